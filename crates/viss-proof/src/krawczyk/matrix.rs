//! The linear case of the theorem, for the arguments about isolation.

use super::defect::{Split, bound};
use crate::meter::{Meter, Metered};
use crate::number::{Approx, Cx, DOUBLE_BITS, Enclosing, Interval, Part, Ring, Scalar, Twofold, largest};
use crate::sparse::Sparse;
use crate::{Hints, Inverse, Shape};

/// Bounds on |A⁻¹ v| for every A in `matrix` and |v| ≤ `sizes`. Success also proves each A regular.
fn inverse_times<H: Hints>(
    matrix: &Sparse<Cx<Twofold>>,
    sizes: &[f64],
    meter: &Meter,
) -> Metered<Option<Vec<f64>>> {
    let mut weights = vec![1.0; matrix.rows()];
    let matrix =
        Split { entries: matrix.map(|z| z.to_disc(DOUBLE_BITS)), bits: DOUBLE_BITS, shape: Shape::default() };
    // The defect itself is a better guess at weights that suit a badly scaled matrix.
    for _ in 0..3 {
        let Some(bounds) = bound::<H, _>(&matrix, &weights, sizes, meter)? else {
            break;
        };
        let top = largest(bounds.defect.iter().copied());
        match bounds.errors(&weights) {
            None if top.is_normal() => {
                weights = bounds.defect.iter().map(|d| d / top + f64::EPSILON).collect()
            }
            errors => return Ok(errors),
        }
    }
    Ok(None)
}

/// `true` guarantees that every matrix in the enclosure is regular. `false` claims nothing.
pub fn is_regular<H: Hints>(matrix: &Sparse<Cx<Twofold>>, meter: &Meter) -> Metered<bool> {
    Ok(inverse_times::<H>(matrix, &vec![0.0; matrix.rows()], meter)?.is_some())
}

/// Success guarantees that every A in `matrix` is regular, and that the result encloses A⁻¹ v for
/// every v in `side`. Failure claims nothing.
pub fn enclose_solution<H: Hints>(
    matrix: &Sparse<Cx<Twofold>>,
    side: &[Cx<Twofold>],
    meter: &Meter,
) -> Metered<Option<Vec<Cx<Twofold>>>> {
    let midpoint = |z: &Cx<Twofold>| z.map(|x| x.mid.hi);
    let Some(inverse) = H::invert(&matrix.map(midpoint), Shape::default(), meter)? else { return Ok(None) };
    let mut guess: Vec<Cx<f64>> = side.iter().map(midpoint).collect();
    inverse.solve(&mut guess, 1, meter)?;
    let guess: Vec<Cx<Twofold>> = guess.iter().map(|&z| Cx::from_doubles(z, DOUBLE_BITS)).collect();
    let residual = |(row, side): (usize, &Cx<Twofold>)| {
        let mut sum = [side.neg()];
        matrix.add_row_times(row, &guess, &mut sum);
        sum[0].map(|x| Interval::from_twofold(x, DOUBLE_BITS).magnitude()).size().next_up()
    };
    let sizes: Vec<f64> = side.iter().enumerate().map(residual).collect();
    let widen = |(z, radius): (&Cx<Twofold>, f64)| z.map(|x| Twofold { radius, ..*x });
    Ok(inverse_times::<H>(matrix, &sizes, meter)?.map(|errors| guess.iter().zip(errors).map(widen).collect()))
}
