//! Sparse Gaussian elimination in exact arithmetic.

use std::collections::BTreeMap;

use dashu_ratio::RBig;

use crate::meter::{Meter, Metered};
use crate::number::Ring;

/// Numbers whose arithmetic and test for zero are exact.
pub trait Exact: Ring {
    /// `None` if there is none.
    fn inverse(&self, meter: &Meter) -> Metered<Option<Self>>;
}

impl Exact for RBig {
    fn inverse(&self, _: &Meter) -> Metered<Option<RBig>> {
        Ok((!self.is_zero()).then(|| RBig::ONE / self))
    }
}

/// Nonzero entries by increasing column.
pub(super) type Vector<T> = Vec<(usize, T)>;
/// Each vector with its own column, where it is 1 and the others are 0.
type Basis<T> = Vec<(usize, Vector<T>)>;

/// A basis of the null space of `rows` within `columns`, which are increasing and include all that
/// occur. `None` if a pivot has no inverse.
pub(super) fn null_space<T: Exact>(
    mut rows: Vec<Vector<T>>,
    columns: impl Iterator<Item = usize>,
    meter: &Meter,
) -> Metered<Option<Basis<T>>> {
    // For each pivot column, its unknown as a combination of later ones.
    let mut solved: BTreeMap<usize, Vector<T>> = BTreeMap::new();
    rows.sort_by_key(Vec::len);
    for row in rows {
        let mut row = substitute(row, &solved, meter)?.into_iter();
        let Some((column, pivot)) = row.next() else { continue };
        let Some(factor) = pivot.neg().inverse(meter)? else { return Ok(None) };
        solved.insert(column, row.map(|(column, value)| (column, value.mul(&factor))).collect());
    }
    let mut basis: BTreeMap<usize, Vector<T>> = columns
        .filter(|column| !solved.contains_key(column))
        .map(|column| (column, vec![(column, T::one())]))
        .collect();
    let pivots: Vec<usize> = solved.keys().rev().copied().filter(|_| !basis.is_empty()).collect();
    for pivot in pivots {
        let in_free_unknowns = substitute(solved.remove(&pivot).unwrap_or_default(), &solved, meter)?;
        for (free, value) in &in_free_unknowns {
            basis.entry(*free).or_default().push((pivot, value.clone()));
        }
        solved.insert(pivot, in_free_unknowns);
    }
    basis.values_mut().for_each(|vector| vector.reverse());
    Ok(Some(basis.into_iter().collect()))
}

/// `row` with every solved unknown replaced.
fn substitute<T: Exact>(
    row: Vector<T>,
    solved: &BTreeMap<usize, Vector<T>>,
    meter: &Meter,
) -> Metered<Vector<T>> {
    let mut pending: BTreeMap<usize, T> = row.into_iter().collect();
    let (mut result, mut tab) = (Vec::new(), meter.tab());
    while let Some((column, value)) = pending.pop_first() {
        tab.charge(30)?;
        match solved.get(&column) {
            _ if value.is_zero() => {}
            None => result.push((column, value)),
            Some(combination) => {
                for (later, factor) in combination {
                    tab.charge(T::COST * value.weight() * factor.weight())?;
                    pending.entry(*later).or_insert_with(T::zero).add_product(&value, factor);
                }
            }
        }
    }
    tab.settle().map(|()| result)
}
