//! LU factorisation in any precision, at a cost that follows the sparsity.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use super::Sparse;
use super::dense::DenseLu;
use super::ordering::row_order;
use viss_proof::meter::{Meter, Metered};
use viss_proof::number::{Approx, ApproxPart, Part, largest};

/// A matrix is taken as full if this share of it is, or from this order on a tenth.
const FULL: (f64, usize) = (1.0 / 3.0, 40);

pub(crate) enum Lu<K> {
    Sparse(SparseLu<K>),
    Dense(DenseLu<K>),
}

/// Row by row, pivoting on columns. Both factors are stored negated, so that solving only adds.
pub(crate) struct SparseLu<K> {
    /// The matrix's rows in the order of elimination, if that is not their own.
    rows: Option<Vec<usize>>,
    /// Below the unit diagonal, by row.
    lower: Sparse<K>,
    /// Without the pivots, by original column.
    upper: Sparse<K>,
    /// For each row, the column of its pivot and the pivot's reciprocal.
    pivots: Vec<(usize, K)>,
}

impl<K: Approx> Lu<K> {
    /// `None` if a pivot vanishes or overflows.
    pub fn new(matrix: &Sparse<K>, meter: &Meter) -> Metered<Option<Lu<K>>> {
        let order = matrix.rows();
        let (share, gain) = if order < FULL.1 { (FULL.0, 3) } else { (0.1, 32) };
        if !K::Part::ARBITRARY
            && (K::Part::DOUBLE || order < FULL.1)
            && order > 0
            && matrix.entries() as f64 >= share * (order * order) as f64
        {
            meter.charge(K::COST * (order as u64).pow(3) / gain)?;
            let lu = DenseLu::new(matrix, &column_sizes(matrix), &|| meter.charge(0).is_ok());
            return meter.charge(0).map(|()| lu.map(Lu::Dense));
        }
        Ok(SparseLu::new(matrix, meter)?.map(Lu::Sparse))
    }

    /// The work of solving for one right-hand side.
    pub fn cost(&self) -> u64 {
        K::COST
            * match self {
                Lu::Sparse(lu) => lu.lower.entries() + lu.upper.entries() + lu.pivots.len(),
                Lu::Dense(lu) if lu.order() < FULL.1 => lu.order().pow(2),
                Lu::Dense(lu) => lu.order().pow(2) / 4,
            } as u64
    }

    pub fn solve(&self, vectors: &mut [K], width: usize) {
        match self {
            Lu::Sparse(lu) => lu.solve(vectors, width),
            Lu::Dense(lu) => lu.solve(vectors, width),
        }
    }
}

/// The largest entry of each column, where each row's is 1. A pivot is chosen relative to it.
fn column_sizes<K: Approx>(matrix: &Sparse<K>) -> Vec<f64> {
    let order = matrix.rows();
    let mut column_sizes = vec![f64::MIN_POSITIVE; order];
    for row in (0..order).map(|row| matrix.row(row)) {
        let size = largest(row.clone().map(|(_, value)| value.size()));
        row.for_each(|(column, value)| column_sizes[column] = column_sizes[column].max(value.size() / size));
    }
    column_sizes
}

impl<K: Approx> SparseLu<K> {
    fn new(matrix: &Sparse<K>, meter: &Meter) -> Metered<Option<SparseLu<K>>> {
        const NO_PIVOT: usize = usize::MAX;
        let order = matrix.rows();
        let column_sizes = column_sizes(matrix);
        let mut lu = SparseLu {
            rows: row_order(matrix),
            lower: Sparse::with_capacity(order, matrix.entries()),
            upper: Sparse::with_capacity(order, matrix.entries()),
            pivots: Vec::with_capacity(order),
        };
        // For each column: its value in the row at hand, the last row that had it, its pivot row.
        let mut work = vec![(K::zero(), NO_PIVOT, NO_PIVOT); order];
        let mut to_eliminate = BinaryHeap::new();
        let mut remaining = Vec::new();
        let mut tab = meter.tab();
        for row in 0..order {
            let mut add =
                |work: &mut [(K, usize, usize)], heap: &mut BinaryHeap<_>, column: usize, a: &K, b: &K| {
                    let (value, seen, pivot_row) = &mut work[column];
                    if std::mem::replace(seen, row) != row {
                        *value = K::zero();
                        if *pivot_row == NO_PIVOT {
                            remaining.push(column)
                        } else {
                            heap.push(Reverse(*pivot_row))
                        }
                    }
                    value.add_product(a, b);
                };
            let one = K::one();
            matrix
                .row(lu.rows.as_ref().map_or(row, |rows| rows[row]))
                .for_each(|(column, value)| add(&mut work, &mut to_eliminate, column, value, &one));
            while let Some(Reverse(earlier)) = to_eliminate.pop() {
                let (column, reciprocal) = &lu.pivots[earlier];
                let multiplier = work[*column].0.mul(reciprocal);
                tab.charge(8 + (K::COST + 1) * lu.upper.row(earlier).len() as u64)?;
                if !multiplier.is_zero() {
                    for (column, value) in lu.upper.row(earlier) {
                        add(&mut work, &mut to_eliminate, column, value, &multiplier);
                    }
                    lu.lower.push(earlier, multiplier.neg());
                }
            }
            let scaled = |&column: &usize| work[column].0.size() / column_sizes[column];
            let best = remaining.iter().copied().max_by(|a, b| scaled(a).total_cmp(&scaled(b)));
            let Some(pivot) = best.filter(|&column| work[column].0.size().is_normal()) else {
                return Ok(None);
            };
            for column in remaining.drain(..).filter(|&c| c != pivot && !work[c].0.is_zero()) {
                lu.upper.push(column, work[column].0.neg());
            }
            lu.pivots.push((pivot, work[pivot].0.recip()));
            work[pivot].2 = row;
            lu.lower.end_row();
            lu.upper.end_row();
        }
        tab.settle()?;
        Ok(Some(lu))
    }

    fn solve(&self, vectors: &mut [K], width: usize) {
        let mut forward = match &self.rows {
            Some(rows) => rows.iter().flat_map(|row| &vectors[row * width..][..width]).cloned().collect(),
            None => vectors.to_vec(),
        };
        for row in 0..self.pivots.len() {
            let (earlier, rest) = forward.split_at_mut(row * width);
            self.lower.add_row_times(row, earlier, &mut rest[..width]);
        }
        for (row, (column, reciprocal)) in self.pivots.iter().enumerate().rev() {
            let sums = &mut forward[row * width..][..width];
            self.upper.add_row_times(row, vectors, sums);
            for (solution, sum) in vectors[column * width..].iter_mut().zip(sums) {
                *solution = sum.mul(reciprocal);
            }
        }
    }
}
