//! Sparse Gaussian elimination in exact arithmetic.

use std::cmp::Reverse;
use std::collections::{BTreeMap, BinaryHeap};

use dashu_ratio::RBig;

use crate::meter::{Meter, Metered};
use crate::number::{Gaussian, Ring};

/// Numbers whose arithmetic and test for zero are exact.
pub trait Exact: Ring {
    /// `None` if there is none. An inverse shows that a number is not zero, in any field that the ring maps to.
    fn inverse(&self, meter: &Meter) -> Metered<Option<Self>>;

    /// `true` guarantees that it is a rational number above zero.
    fn is_positive(&self) -> bool {
        false
    }
}

impl Exact for RBig {
    fn inverse(&self, _: &Meter) -> Metered<Option<RBig>> {
        Ok((!self.is_zero()).then(|| RBig::ONE / self))
    }

    fn is_positive(&self) -> bool {
        *self > RBig::ZERO
    }
}

impl Exact for Gaussian {
    fn inverse(&self, meter: &Meter) -> Metered<Option<Gaussian>> {
        Ok(self.norm().inverse(meter)?.map(|factor| self.conjugate_times(&factor)))
    }
}

/// The least number of rows that add nothing, after which the echelon is reduced.
const MOST_IN_VAIN: usize = 256;

/// Nonzero entries by increasing column.
pub type Vector<T> = Vec<(usize, T)>;
/// Each vector with its own column, where it is 1 and the others are 0.
pub type Basis<T> = Vec<(usize, Vector<T>)>;

/// A basis of the null space of `rows` within `columns`, which are increasing and include all that
/// occur. `None` if a pivot has no inverse.
pub fn null_space<T: Exact>(
    rows: Vec<Vector<T>>,
    columns: impl Iterator<Item = usize>,
    meter: &Meter,
) -> Metered<Option<Basis<T>>> {
    let columns: Vec<usize> = columns.collect();
    let Some(mut echelon) = Echelon::new(rows, &columns, meter)? else { return Ok(None) };
    let free = columns.iter().filter(|&&column| echelon.solved[column].is_none());
    let mut basis: BTreeMap<usize, Vector<T>> =
        free.map(|&column| (column, vec![(column, T::one())])).collect();
    if !basis.is_empty() {
        echelon.reduce(&columns, meter)?;
        for &pivot in columns.iter().rev() {
            for (free, value) in echelon.solved[pivot].iter().flatten() {
                basis.entry(*free).or_default().push((pivot, value.clone()));
            }
        }
    }
    basis.values_mut().for_each(|vector| vector.reverse());
    Ok(Some(basis.into_iter().collect()))
}

/// The columns below `width` that have no pivot. A row's pivot is its first entry. `None` as for [`null_space`].
pub fn free_columns<T: Exact>(
    rows: Vec<Vector<T>>,
    width: usize,
    meter: &Meter,
) -> Metered<Option<Vec<usize>>> {
    let echelon = Echelon::new(rows, &(0..width).collect::<Vec<_>>(), meter)?;
    Ok(echelon.map(|echelon| (0..width).filter(|&column| echelon.solved[column].is_none()).collect()))
}

struct Echelon<T> {
    /// For each pivot column, its unknown as a combination of later ones.
    solved: Vec<Option<Vector<T>>>,
    /// The row at hand, by column.
    pending: Vec<Option<T>>,
}

impl<T: Exact> Echelon<T> {
    fn new(mut rows: Vec<Vector<T>>, columns: &[usize], meter: &Meter) -> Metered<Option<Echelon<T>>> {
        let width = columns.last().map_or(0, |last| last + 1);
        let mut echelon = Echelon { solved: vec![None; width], pending: vec![None; width] };
        rows.sort_by_key(Vec::len);
        let mut in_vain = 0;
        for row in rows {
            let mut row = echelon.substitute(row, meter)?.into_iter();
            let Some((column, pivot)) = row.next() else {
                // Most rows follow from earlier ones, and show that soonest against a reduced echelon.
                in_vain += 1;
                if in_vain % (MOST_IN_VAIN + columns.len() / 8) == 0 {
                    echelon.reduce(columns, meter)?;
                }
                continue;
            };
            let Some(factor) = pivot.neg().inverse(meter)? else { return Ok(None) };
            echelon.solved[column] = Some(row.map(|(column, value)| (column, value.mul(&factor))).collect());
        }
        Ok(Some(echelon))
    }

    /// Writes every solved unknown in the free ones alone.
    fn reduce(&mut self, columns: &[usize], meter: &Meter) -> Metered<()> {
        for &pivot in columns.iter().rev() {
            if let Some(combination) = self.solved[pivot].take() {
                self.solved[pivot] = Some(self.substitute(combination, meter)?);
            }
        }
        Ok(())
    }

    /// `row` with every solved unknown replaced.
    fn substitute(&mut self, row: Vector<T>, meter: &Meter) -> Metered<Vector<T>> {
        let mut queue: BinaryHeap<_> = row.iter().map(|&(column, _)| Reverse(column)).collect();
        row.into_iter().for_each(|(column, value)| self.pending[column] = Some(value));
        let mut result = Vec::new();
        let mut tab = meter.tab();
        while let Some(Reverse(column)) = queue.pop() {
            tab.charge(20)?;
            let Some(value) = self.pending[column].take().filter(|value| !value.is_zero()) else { continue };
            let Some(combination) = &self.solved[column] else {
                result.push((column, value));
                continue;
            };
            for (later, factor) in combination {
                tab.charge(T::COST * value.weight() * factor.weight())?;
                let sum = self.pending[*later].get_or_insert_with(|| {
                    queue.push(Reverse(*later));
                    T::zero()
                });
                sum.add_product(&value, factor);
            }
        }
        tab.settle().map(|()| result)
    }
}
