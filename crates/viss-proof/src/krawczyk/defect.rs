//! Rigorous bounds on |R| u and |I − R A| r for every A in an interval matrix, where R is an
//! approximate inverse. The one matrix product is in midpoint–radius form, rounded to nearest,
//! with its error bounded beforehand.
//!
//! With A = M ± E and P the computed R M, |I − R A| r ≤ |I − P| r + |R| (E + γ |M|) r. Each part of
//! an entry of P is a sum of at most 2k products, k the length of a column of M. So its error is
//! within γ = (2k + 2) · 4 · 2^−bits of |R| |M|, apart from underflow, whatever the order of the
//! sum and whether or not products are fused. Here |z| is |re| + |im|, which bounds the modulus.

use crate::meter::{Meter, Metered};
use crate::number::{Approx, Disc, Magnitude, Part, largest, power_of_two};
use crate::sparse::Sparse;
use crate::{Hints, Inverse, Shape, threads};

/// More than a sum of any length here can lose to underflow, and more than any size that reads as 0.
const UNDERFLOW: f64 = power_of_two(-960);
/// Rows of R that are made, used and dropped together, so R is never held whole.
const ROWS_AT_ONCE: usize = 32;
/// From this order the rows are shared among threads.
const PARALLEL_FROM: usize = 192;

/// Errors are not told apart below 2^this, so that a bound can be written out.
const LEAST_SCALE: i64 = -200_000;

/// Upper bounds. An overflow leaves an entry infinite or NaN, which fails every comparison.
pub struct Bounds {
    /// At least |R| u.
    pub newton: Vec<f64>,
    /// At least |I − R A| r, for every A in the matrix.
    pub defect: Vec<f64>,
}

impl Bounds {
    /// Bounds on every e with |e| ≤ newton + defect · max(|e| / r). `None` unless defect < r.
    pub fn errors(&self, r: &[f64]) -> Option<Vec<f64>> {
        let norm = |v: &[f64]| largest(v.iter().zip(r).map(|(v, r)| (v / r).next_up()));
        let gap = (1.0 - norm(&self.defect)).next_down();
        let error = (norm(&self.newton) / gap).next_up();
        let errors = self.newton.iter().zip(&self.defect).map(|(z, d)| (z + (d * error).next_up()).next_up());
        (gap > 0.0 && error.is_finite()).then(|| errors.collect())
    }
}

/// Sizes in units of 2^`scale`, since they can be far below the range of doubles.
pub struct Scaled {
    pub sizes: Vec<f64>,
    /// `None` if all are exactly zero.
    scale: Option<i64>,
}

impl Scaled {
    pub fn new(sizes: &[Magnitude]) -> Scaled {
        let scale = sizes.iter().filter_map(|size| size.log2()).max().map(|scale| scale.max(LEAST_SCALE));
        Scaled {
            sizes: sizes.iter().map(|size| size.shifted(-scale.unwrap_or(0)).to_double()).collect(),
            scale,
        }
    }

    /// A bound that was computed in these units, and is 0 where the sizes all are.
    pub fn unscaled(&self, size: f64) -> Option<Magnitude> {
        self.scale.map_or(Some(Magnitude::ZERO), |scale| Some(Magnitude::from_finite(size)?.shifted(scale)))
    }
}

/// An upper bound on Σ aᵢ wᵢ, from its value in doubles, for at most `terms` non-negative terms.
/// Each aᵢ may itself have been rounded a few times, or have lost up to [`UNDERFLOW`].
fn round_up(sum: f64, terms: usize, total_weight: f64) -> f64 {
    (sum + UNDERFLOW * (1.0 + total_weight)) * (1.0 + (terms + 16) as f64 * f64::EPSILON * 2.0)
}

/// A matrix as M ± E.
pub struct Split<K> {
    pub entries: Sparse<Disc<K>>,
    /// The precision of M, and of the arithmetic on it.
    pub bits: u32,
    pub shape: Shape,
}

/// The bounds for one R, with r = `weights` and u = `sizes`. `None` if no inverse could be guessed.
pub fn bound<H: Hints, K: Approx>(
    matrix: &Split<K>,
    weights: &[f64],
    sizes: &[f64],
    meter: &Meter,
) -> Metered<Option<Bounds>> {
    let Split { ref entries, bits, shape } = *matrix;
    let order = entries.rows();
    let bits = bits.min(<K::Part as Part>::BITS);
    let columns = entries.map(|entry| entry.mid.clone()).transposed();
    let Some(solver) = H::invert(&columns, shape, meter)? else { return Ok(None) };

    let longest = (0..order).map(|column| columns.row(column).len()).max().unwrap_or(0);
    let gamma = (2 * longest + 2) as f64 * power_of_two(2 - i64::from(bits.min(900)));
    let spread: Vec<f64> = (0..order)
        .map(|row| {
            let mut sum = 0.0;
            let mut weight = 0.0;
            for (column, Disc { mid, radius }) in entries.row(row) {
                sum += (radius + gamma * mid.size()) * weights[column];
                weight += weights[column];
            }
            round_up(sum, entries.row(row).len(), weight)
        })
        .collect();
    let total_size: f64 = sizes.iter().sum();
    let total_weight: f64 = weights.iter().chain(&spread).sum();

    let rows_from = |first: usize| -> Metered<Vec<(f64, f64)>> {
        let width = ROWS_AT_ONCE.min(order - first);
        let mut inverse = vec![K::zero(); width * order];
        (0..width).for_each(|row| inverse[(first + row) * width + row] = K::one());
        solver.solve(&mut inverse, width, meter)?;
        meter.charge(K::COST * (width * columns.entries()) as u64 / 2)?;

        let mut newton = vec![0.0; width];
        let mut defect = vec![0.0; width];
        let mut product = vec![K::zero(); width];
        for (column, entries) in inverse.chunks(width).enumerate() {
            product.fill(K::zero());
            columns.add_row_times(column, &inverse, &mut product);
            if let Some(diagonal) = column.checked_sub(first).and_then(|row| product.get_mut(row)) {
                *diagonal = diagonal.sub(&K::one());
            }
            let size = sizes[column];
            let spread = spread[column];
            let weight = weights[column];
            for (((newton, defect), entry), product) in
                newton.iter_mut().zip(&mut defect).zip(entries).zip(&product)
            {
                *newton += entry.size() * size;
                *defect += entry.size() * spread + product.size() * weight;
            }
        }
        let rounded = |(newton, defect)| {
            (round_up(newton, order, total_size), round_up(defect, 2 * order, total_weight))
        };
        Ok(newton.into_iter().zip(defect).map(rounded).collect())
    };
    let blocks: Vec<_> = if order >= PARALLEL_FROM {
        threads::map(order.div_ceil(ROWS_AT_ONCE), |block| rows_from(block * ROWS_AT_ONCE))?
    } else {
        (0..order).step_by(ROWS_AT_ONCE).map(rows_from).collect::<Metered<_>>()?
    };
    let (newton, defect) = blocks.into_iter().flatten().unzip();
    Ok(Some(Bounds { newton, defect }))
}
