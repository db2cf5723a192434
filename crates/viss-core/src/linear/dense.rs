//! LU factorisation of a full matrix, by rows and in panels, so that the long sums stay in registers.

use viss_proof::number::{Approx, add_multiple};

use super::Sparse;

/// Rows in a panel.
const PANEL: usize = 32;
/// So many complex doubles, or twice as many real ones, fit in the registers.
const LANES: usize = 16;

/// With the pivots of the sparse factorisation. Both factors are stored negated, and the diagonal inverted.
pub(crate) struct DenseLu<K> {
    entries: Vec<K>,
    /// The original column in each place.
    columns: Vec<usize>,
}

/// Adds to `sum` each of `factors` times a row of `rows`. Those are `stride` apart.
#[inline(always)]
fn add_combination<K: Approx>(sum: &mut [K], factors: &[K], rows: &[K], stride: usize) {
    let done = if K::COMPLEX {
        in_lanes::<K, LANES>(sum, factors, rows, stride)
    } else {
        in_lanes::<K, { 2 * LANES }>(sum, factors, rows, stride)
    };
    if done < sum.len() {
        for (factor, row) in factors.iter().zip(rows.chunks(stride)) {
            add_multiple(&mut sum[done..], factor, &row[done..]);
        }
    }
}

/// The same for as many whole runs of entries as there are. It returns how many entries those have.
#[inline(always)]
fn in_lanes<K: Approx, const RUN: usize>(sum: &mut [K], factors: &[K], rows: &[K], stride: usize) -> usize {
    let (runs, _) = sum.as_chunks_mut::<RUN>();
    for (index, run) in runs.iter_mut().enumerate() {
        let mut lanes = run.clone();
        for (factor, row) in factors.iter().zip(rows.chunks(stride)) {
            lanes
                .iter_mut()
                .zip(&row[index * RUN..][..RUN])
                .for_each(|(sum, entry)| sum.add_product(factor, entry));
        }
        *run = lanes;
    }
    runs.len() * RUN
}

impl<K: Approx> DenseLu<K> {
    pub fn new(matrix: &Sparse<K>, column_sizes: &[f64], may_go_on: &dyn Fn() -> bool) -> Option<DenseLu<K>> {
        let order = matrix.rows();
        let mut entries = vec![K::zero(); order * order];
        for (row, full) in entries.chunks_exact_mut(order).enumerate() {
            matrix.row(row).for_each(|(column, value)| full[column] = full[column].add(value));
        }
        DenseLu::of_rows(entries, column_sizes, may_go_on)
    }

    /// From the entries, row by row. A pivot is chosen relative to its column's size.
    pub fn of_rows(
        entries: Vec<K>,
        column_sizes: &[f64],
        may_go_on: &dyn Fn() -> bool,
    ) -> Option<DenseLu<K>> {
        let order = column_sizes.len();
        let mut lu = DenseLu { entries, columns: (0..order).collect() };
        for first in (0..order).step_by(PANEL) {
            let end = order.min(first + PANEL);
            (first..end).try_for_each(|step| lu.pivot(step, end, column_sizes))?;
            if end < order {
                may_go_on().then(|| lu.update_below(first, end))?;
            }
        }
        Some(lu)
    }

    /// Chooses a row's pivot, and clears its column in the rows of the panel, which ends at `end`.
    #[inline(always)]
    fn pivot(&mut self, step: usize, end: usize, column_sizes: &[f64]) -> Option<()> {
        let order = self.order();
        let DenseLu { entries, columns } = self;
        let scaled =
            |place: usize| (entries[step * order + place].size() / column_sizes[columns[place]], place);
        let (_, best) = (step..order).map(scaled).max_by(|a, b| a.0.total_cmp(&b.0))?;
        if best != step {
            columns.swap(step, best);
            entries.chunks_exact_mut(order).for_each(|row| row.swap(step, best));
        }
        let (pivot, below) = entries[step * order..end * order].split_at_mut(order);
        pivot[step] = Some(&pivot[step]).filter(|value| value.size().is_normal())?.recip();
        pivot[step + 1..].iter_mut().for_each(|value| *value = value.neg());
        for row in below.chunks_exact_mut(order).filter(|row| !row[step].is_zero()) {
            let multiplier = row[step].mul(&pivot[step]);
            add_multiple(&mut row[step + 1..], &multiplier, &pivot[step + 1..]);
            row[step] = multiplier.neg();
        }
        Some(())
    }

    /// Clears a finished panel's columns in all later rows.
    fn update_below(&mut self, first: usize, end: usize) {
        let order = self.order();
        let (panel, below) = self.entries[first * order..].split_at_mut((end - first) * order);
        for row in below.chunks_exact_mut(order) {
            let (multipliers, rest) = row[first..].split_at_mut(end - first);
            if multipliers.iter().all(K::is_zero) {
                continue;
            }
            for (index, pivot) in panel.chunks_exact(order).enumerate() {
                let multiplier = multipliers[index].mul(&pivot[first + index]);
                add_multiple(&mut multipliers[index + 1..], &multiplier, &pivot[first + index + 1..end]);
                multipliers[index] = multiplier;
            }
            add_combination(rest, multipliers, &panel[end..], order);
            multipliers.iter_mut().for_each(|value| *value = value.neg());
        }
    }

    pub fn order(&self) -> usize {
        self.columns.len()
    }

    pub fn solve(&self, vectors: &mut [K], width: usize) {
        match width {
            1 => self.solve_for(vectors, 1),
            _ => self.solve_for(vectors, width),
        }
    }

    /// Inlined, so that a single vector has no inner loops.
    #[inline(always)]
    fn solve_for(&self, vectors: &mut [K], width: usize) {
        let rows = self.entries.chunks_exact(self.order()).enumerate();
        let mut work = vectors.to_vec();
        for (index, row) in rows.clone() {
            let (earlier, rest) = work.split_at_mut(index * width);
            add_combination(&mut rest[..width], &row[..index], earlier, width);
        }
        for (index, row) in rows.rev() {
            let (own, later) = work[index * width..].split_at_mut(width);
            add_combination(own, &row[index + 1..], later, width);
            own.iter_mut().for_each(|value| *value = value.mul(&row[index]));
            vectors[self.columns[index] * width..][..width].clone_from_slice(own);
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn planted_solutions_are_found_across_panels_and_lanes() {
        let rng = &mut fastrand::Rng::with_seed(1);
        for (order, width) in [(1, 1), (7, 3), (32, 32), (33, 1), (70, 37), (131, 64)] {
            let mut draw =
                |count: usize| (0..count).map(|_| f64::from(rng.i32(1..99)) - 49.5).collect::<Vec<f64>>();
            let entries = draw(order * order);
            let planted = draw(order * width);
            let side = |place: usize| {
                (0..order)
                    .map(|k| entries[place / width * order + k] * planted[k * width + place % width])
                    .sum()
            };
            let mut solved: Vec<f64> = (0..order * width).map(side).collect();
            DenseLu::of_rows(entries, &vec![1.0; order], &|| true).unwrap().solve(&mut solved, width);
            assert!(solved.iter().zip(&planted).all(|(a, b)| (a - b).abs() < 1e-7), "order {order}");
        }
    }
}
