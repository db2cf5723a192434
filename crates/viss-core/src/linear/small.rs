//! Small full matrices, on which the general routines spend most of their time setting up. A solver's list
//! has one for each point.

use viss_proof::number::{Approx, add_multiple, largest};

use super::Sparse;

/// Sweeps for each singular value, after which the general routine takes over.
const MOST_SWEEPS: usize = 30;

fn by_rows<K: Approx>(matrix: &Sparse<K>) -> Vec<K> {
    let order = matrix.rows();
    let mut entries = vec![K::zero(); order * order];
    for (row, full) in entries.chunks_exact_mut(order).enumerate() {
        matrix.row(row).for_each(|(column, value)| full[column] = full[column].add(value));
    }
    entries
}

/// With the pivots of the sparse factorisation. Both factors are stored negated, and the diagonal inverted.
pub(crate) struct SmallLu<K> {
    entries: Vec<K>,
    /// The original column in each place.
    columns: Vec<usize>,
}

impl<K: Approx> SmallLu<K> {
    pub fn new(matrix: &Sparse<K>, column_sizes: &[f64]) -> Option<SmallLu<K>> {
        SmallLu::of_rows(by_rows(matrix), column_sizes)
    }

    /// From the entries, row by row. A pivot is chosen relative to its column's size.
    pub fn of_rows(mut entries: Vec<K>, column_sizes: &[f64]) -> Option<SmallLu<K>> {
        let order = column_sizes.len();
        let mut columns: Vec<usize> = (0..order).collect();
        for step in 0..order {
            let scaled =
                |place: usize| (entries[step * order + place].size() / column_sizes[columns[place]], place);
            let (_, best) = (step..order).map(scaled).max_by(|a, b| a.0.total_cmp(&b.0))?;
            columns.swap(step, best);
            entries.chunks_exact_mut(order).for_each(|row| row.swap(step, best));
            let (pivot, below) = entries[step * order..].split_at_mut(order);
            pivot[step] = Some(&pivot[step]).filter(|value| value.size().is_normal())?.recip();
            pivot[step + 1..].iter_mut().for_each(|value| *value = value.neg());
            for row in below.chunks_exact_mut(order).filter(|row| !row[step].is_zero()) {
                let multiplier = row[step].mul(&pivot[step]);
                add_multiple(&mut row[step + 1..], &multiplier, &pivot[step + 1..]);
                row[step] = multiplier.neg();
            }
        }
        Some(SmallLu { entries, columns })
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
        let (rows, mut work) = (self.entries.chunks_exact(self.order()).enumerate(), vectors.to_vec());
        for (index, row) in rows.clone() {
            let (earlier, rest) = work.split_at_mut(index * width);
            earlier
                .chunks_exact(width)
                .zip(row)
                .for_each(|(known, factor)| add_multiple(&mut rest[..width], factor, known));
        }
        for (index, row) in rows.rev() {
            let (own, later) = work[index * width..].split_at_mut(width);
            later
                .chunks_exact(width)
                .zip(&row[index + 1..])
                .for_each(|(known, factor)| add_multiple(own, factor, known));
            own.iter_mut().for_each(|value| *value = value.mul(&row[index]));
            vectors[self.columns[index] * width..][..width].clone_from_slice(own);
        }
    }
}

/// Reflects the rows of `rows`, each of that `length`, so that the first has only its first entry. Returns
/// that entry's modulus, and the other rows transposed.
fn reflect<K: Approx<Part = f64>>(rows: &[K], length: usize) -> (f64, Vec<K>) {
    let (first, others) = rows.split_at(length);
    let squared = |z: &K| z.to_complex().norm();
    let (norm, lead) = (first.iter().map(squared).sum::<f64>().sqrt(), squared(&first[0]).sqrt());
    let mut mirror = first.to_vec();
    mirror[0] = if lead > 0.0 { first[0].scale(1.0 + norm / lead) } else { K::one().scale(norm) };
    let (weight, count) =
        (if norm > 0.0 { -1.0 / (norm * (norm + lead)) } else { 0.0 }, others.len() / length);
    let mut transposed = vec![K::zero(); others.len()];
    for (index, row) in others.chunks_exact(length).enumerate() {
        let mut share = K::zero();
        row.iter().zip(&mirror).for_each(|(value, mirror)| share.add_product(value, &mirror.conjugate()));
        let share = share.scale(weight);
        for ((value, mirror), column) in row.iter().zip(&mirror).zip(transposed.chunks_exact_mut(count)) {
            column[index] = value.add(&share.mul(mirror));
        }
    }
    (norm, transposed)
}

/// Those of a regular matrix, in increasing order, by Golub and Kahan's method. `None` if it does not converge.
pub(crate) fn small_singular_values<K: Approx<Part = f64>>(matrix: &Sparse<K>) -> Option<Vec<f64>> {
    let (order, mut rest) = (matrix.rows(), by_rows(matrix));
    let scale = largest(rest.iter().map(K::size));
    rest.iter_mut().for_each(|value| *value = value.scale(scale.recip()));
    // The diagonal of the bidiagonal form, and what is beside it.
    let (mut d, mut e) = (vec![0.0; order], vec![0.0; order]);
    for step in 0..order {
        (d[step], rest) = reflect(&rest, order - step);
        if step + 1 < order {
            (e[step], rest) = reflect(&rest, order - step - 1);
        }
    }
    let rotation = |a: f64, b: f64| {
        let length = (a * a + b * b).sqrt();
        (a / length, b / length, length)
    };
    for last in (1..order).rev() {
        for sweep in 0.. {
            let is_split = |at: usize| e[at].abs() <= f64::EPSILON * (d[at].abs() + d[at + 1].abs());
            if is_split(last - 1) {
                break;
            } else if sweep == MOST_SWEEPS {
                return None;
            }
            let first = (0..last).rfind(|&at| is_split(at)).map_or(0, |at| at + 1);
            // The square of the smaller singular value of the last two rows.
            let (p, q, r) = (d[last - 1].abs(), e[last - 1], d[last].abs());
            let shift = (2.0 * p * r / (rotation(p + r, q).2 + rotation(p - r, q).2)).powi(2);
            let (mut a, mut b) = (d[first] * d[first] - shift, d[first] * e[first]);
            for at in first..last {
                let (cos, sin, length) = rotation(a, b);
                if at > first {
                    e[at - 1] = length;
                }
                let (beside, below) = (cos * e[at] - sin * d[at], cos * d[at + 1]);
                let (cos, sin, length) = rotation(cos * d[at] + sin * e[at], sin * d[at + 1]);
                (d[at], d[at + 1]) = (length, cos * below - sin * beside);
                (a, b) = (cos * beside + sin * below, sin * e[at + 1]);
                e[at + 1] *= if at + 1 < last { cos } else { 1.0 };
            }
            e[last - 1] = a;
        }
    }
    d.iter_mut().for_each(|value| *value = value.abs() * scale);
    d.sort_by(f64::total_cmp);
    d.iter().all(|value| value.is_normal()).then_some(d)
}

#[cfg(test)]
mod tests {
    use viss_proof::number::Cx;

    use super::*;

    #[test]
    fn singular_values_are_those_of_the_general_routine() {
        let rng = &mut fastrand::Rng::with_seed(1);
        for order in (1..=24).cycle().take(240) {
            let mut matrix = Sparse::default();
            for row in 0..order {
                let (size, share) = (10f64.powi(rng.i32(-3..=3)), rng.u8(20..));
                for column in 0..order {
                    if column == row || rng.u8(..) < share {
                        matrix.push(
                            column,
                            Cx {
                                re: f64::from(rng.i32(1..99)) * size,
                                im: f64::from(rng.i32(-99..99)) * size,
                            },
                        );
                    }
                }
                matrix.end_row();
            }
            let (own, general) =
                (small_singular_values(&matrix).unwrap(), crate::linear::singular_values(&matrix).unwrap());
            assert!(
                own.iter().zip(&general).all(|(a, b)| (a - b).abs() <= 1e-13 * general[order - 1]),
                "{own:?} {general:?}"
            );
        }
    }
}
