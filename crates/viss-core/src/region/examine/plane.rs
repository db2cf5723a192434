//! A piece of the complex plane: its contractors, and the hunt for a root by Newton's method.

use viss_proof::meter::{Meter, Metered, within_budget};
use viss_proof::model::Monomials;
use viss_proof::number::{Approx, Cx, DOUBLE_BITS, Patch, Ring, Span, largest};
use viss_proof::program::{Algebra, Program};
use viss_proof::region::Tangent;

use super::{Task, gain};
use crate::errand::Candidate;
use crate::linear::DenseLu;
use crate::region::policy::{MOST_REPEATS, WORTH_REPEATING};

type Z = Cx<f64>;

/// A hunt takes so many steps, and has found a root once they are this share of the piece.
const HUNT: (usize, f64) = (60, 1e-3);
/// It goes no more sides away than this.
const FARTHEST: f64 = 2.0;
/// The order of the series in one variable and in more, their precisions, and the work allowed.
const SERIES_ORDERS: [usize; 2] = [8, 3];
const SERIES_BITS: [u32; 2] = [128, 512];
const SERIES_WORK: u64 = 50_000_000;

/// What can be said of a piece once its contractors have run.
#[derive(Default)]
pub(super) struct Look {
    pub is_analytic: bool,
    /// Whether doubles cannot tell the equations from zero at its middle.
    pub is_noise: bool,
}

fn middle(z: &Patch) -> Z {
    Cx { re: z.re.mid(), im: z.im.mid() }
}

/// The rows of the least-squares inverse of a matrix that has these rows.
fn inverse(rows: &[Vec<Z>]) -> Option<Vec<Vec<Z>>> {
    let (count, size) = (rows.len(), rows.first()?.len());
    let unit = |entry: usize| Cx::real(f64::from(entry / count == entry % count));
    let (matrix, mut sides): (Vec<Z>, Vec<Z>) = if count == size {
        (rows.concat(), (0..size * count).map(unit).collect())
    } else {
        let product = |entry: usize| {
            rows.iter()
                .fold(Z::zero(), |sum, row| sum.add(&row[entry / size].conjugate().mul(&row[entry % size])))
        };
        (
            (0..size * size).map(product).collect(),
            (0..size * count).map(|entry| rows[entry % count][entry / count].conjugate()).collect(),
        )
    };
    DenseLu::of_rows(matrix, &vec![1.0; size], &|| true)?.solve(&mut sides, count);
    Some(sides.chunks(count).map(<[Z]>::to_vec).collect())
}

/// Each row alone, and those of the inverse.
fn weights(tangent: &Tangent) -> Vec<Vec<Z>> {
    let rows: Vec<Vec<Z>> = tangent.jacobian().iter().map(|row| row.iter().map(middle).collect()).collect();
    let alone =
        (0..rows.len()).map(|own| (0..rows.len()).map(|row| Cx::real(f64::from(row == own))).collect());
    alone.chain(inverse(&rows).filter(|_| rows.len() > 1).unwrap_or_default()).collect()
}

fn newton_step(program: &Program, z: &[Z], meter: &Meter) -> Metered<Option<Vec<Z>>> {
    let (algebra, coefficients) = (Algebra::trivial(), program.coefficients::<Z>(DOUBLE_BITS, meter)?);
    let values = program.evaluate(&algebra, &coefficients, z, meter)?;
    if (0..program.size()).all(|row| values.equation(row)[0].is_zero()) {
        return Ok(Some(vec![Z::zero(); z.len()]));
    }
    let mut gradients = values.gradients(meter)?.into_iter();
    let row = |row: usize| {
        let mut slopes = vec![Z::zero(); z.len()];
        program
            .variables_of(row)
            .iter()
            .zip(&mut gradients)
            .for_each(|(&column, slope)| slopes[column as usize] = slope);
        slopes
    };
    let step = |weights: &Vec<Z>| {
        weights.iter().enumerate().fold(Z::zero(), |sum, (row, w)| sum.add(&w.mul(&values.equation(row)[0])))
    };
    Ok(inverse(&(0..program.size()).map(row).collect::<Vec<_>>()).map(|rows| rows.iter().map(step).collect()))
}

impl Task<'_> {
    /// `None` if nothing is left.
    pub(super) fn contract_in_the_plane(&mut self) -> Option<Look> {
        let mut look = Look::default();
        for _ in 0..MOST_REPEATS {
            let before = self.examiner.sides().to_vec();
            (self.cut() && self.examiner.test_the_values()).then_some(())?;
            let note = |tangent: &Tangent| {
                look = Look {
                    is_analytic: true,
                    is_noise: tangent.values().iter().all(|value| value.contains_zero()),
                };
                weights(tangent)
            };
            self.examiner.narrow_by_newton(note).unwrap_or(true).then_some(())?;
            if gain(&before, self.examiner.sides()) < WORTH_REPEATING
                || self.setting.size(self.examiner.sides()) < 1e-13
                || self.work_left() == 0
            {
                break;
            }
        }
        // Pieces do best when they are about square.
        let size = self.setting.program.inputs();
        let extent = |side: usize| {
            largest([side % size, size + side % size].map(|own| self.setting.hull[own].width()))
        };
        self.smears = self
            .examiner
            .sides()
            .iter()
            .enumerate()
            .map(|(index, side)| side.width() / extent(index))
            .collect();
        self.cut().then_some(look)
    }

    pub(super) fn test_the_series(&mut self, is_noise: bool) -> Metered<bool> {
        let size = self.setting.program.inputs();
        let monomials = Monomials::new(size, SERIES_ORDERS[usize::from(size > 1)])
            .filter(|all| all.fit(self.setting.program, 1));
        let Some(monomials) = monomials.filter(|_| self.credit >= 0 || is_noise) else { return Ok(true) };
        let meter = self.meter(SERIES_WORK);
        let is_open = within_budget(
            self.examiner.test_the_series(&monomials, SERIES_BITS[usize::from(is_noise)], &meter).map(Some),
        )?;
        self.examiner.charge(meter.spent());
        self.credit += if is_open == Some(false) { meter.spent() as i64 } else { -(meter.spent() as i64) };
        Ok(self.examiner.is_open())
    }

    pub(super) fn hunt_in_the_plane(&mut self) -> Metered<Option<Candidate>> {
        let program = self.setting.program;
        let (re, im) = self.examiner.sides().split_at(program.inputs());
        let start: Vec<Z> = re.iter().zip(im).map(|(re, im)| Cx { re: re.mid(), im: im.mid() }).collect();
        let width =
            |((re, im), z): ((&Span, &Span), &Z)| largest([re.width(), im.width(), 1e-12 * z.size(), 1e-280]);
        let widths: Vec<f64> = re.iter().zip(im).zip(&start).map(width).collect();
        let relative =
            |steps: &[Z]| largest(steps.iter().zip(&widths).map(|(step, width)| step.size() / width));
        let meter = self.meter(SERIES_WORK);
        let mut z = start.clone();
        let mut last = f64::INFINITY;
        let mut steps = 0;
        while steps < HUNT.0
            && let Some(step) = within_budget(newton_step(program, &z, &meter))?
        {
            if last < HUNT.1 && relative(&step) >= last {
                break;
            }
            z.iter_mut().zip(&step).for_each(|(z, step)| *z = z.sub(step));
            (last, steps) = (relative(&step), steps + 1);
            if relative(&z.iter().zip(&start).map(|(z, start)| z.sub(start)).collect::<Vec<_>>()) > FARTHEST {
                last = f64::INFINITY;
                break;
            }
        }
        self.examiner.charge(20_000 * steps as u64 + 2 * meter.spent());
        // A real root is then proved over the reals, which decides an edge along the axis.
        let is_real = program.constants.are_real()
            && z.iter().zip(&widths).all(|(z, width)| z.im.abs() <= 1e-9 * z.re.abs().max(*width));
        let point: Vec<f64> =
            z.iter().map(|z| z.re).chain(z.iter().map(|z| if is_real { 0.0 } else { z.im })).collect();
        let is_new = last < HUNT.1 && !self.setting.is_covered(&point);
        Ok(is_new.then_some(Candidate { point, is_likely_simple: steps < 12, is_on_a_curve: false }))
    }
}
