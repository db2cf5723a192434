//! An upper bound on the nullity of a Macaulay matrix with enclosed entries.

use rustc_hash::FxHashMap;

use super::polynomial::{Enclosure, Monomial, Polynomial, monomial_product};
use crate::Hints;
use crate::krawczyk::is_regular;
use crate::meter::{Meter, Metered};
use crate::sparse::Sparse;

/// Beyond this many columns the elimination would take more than a second.
pub(super) const MOST_COLUMNS: usize = 800;
/// Pivots below the first are left out as zero; should the proof fail, those below the second.
const PIVOT_THRESHOLDS: [f64; 2] = [1e-11, 1e-6];

/// The matrix has a row for each product of a polynomial and a monomial in `rows`, and a column
/// for each of `columns`; other terms are dropped. No matrix within the enclosure has a larger
/// nullity than is returned, because a square part of it has been proved regular.
pub(super) fn nullity_at_most<'a, H: Hints>(
    rows: impl Iterator<Item = (&'a Polynomial<Enclosure>, &'a Monomial)>,
    columns: &[Monomial],
    meter: &Meter,
) -> Metered<usize> {
    let places: FxHashMap<&Monomial, usize> = columns.iter().zip(0..).collect();
    let mut matrix = Sparse::default();
    for (polynomial, multiplier) in rows {
        meter.charge((100 * polynomial.terms.len() + columns.len().pow(2) * 2) as u64)?;
        for (monomial, value) in &polynomial.terms {
            if let Some(&column) = places.get(&monomial_product(monomial, multiplier)) {
                matrix.push(column, *value);
            }
        }
        matrix.end_row();
    }
    let certain = matrix.map(|z| z.map(|x| if x.mid.hi.abs() > 2.0 * x.radius { x.mid.hi } else { 0.0 }));
    for threshold in PIVOT_THRESHOLDS.into_iter().filter(|_| matrix.entries() > 0) {
        let (rows, chosen) = H::pivots(&certain, columns.len(), threshold);
        let renumbered: FxHashMap<usize, usize> = chosen.iter().copied().zip(0..).collect();
        let mut square = Sparse::default();
        // A row that is named twice only makes the square singular.
        for row in rows.into_iter().filter(|&row| row < matrix.rows()) {
            for (column, value) in matrix.row(row) {
                renumbered.get(&column).inspect(|&&column| square.push(column, *value));
            }
            square.end_row();
        }
        if square.rows() > 0 && square.rows() == chosen.len() && is_regular::<H>(&square, meter)? {
            return Ok(columns.len() - square.rows());
        }
    }
    Ok(columns.len())
}
