//! What a small matrix says of its rank, by nalgebra.

use nalgebra::{Complex, DMatrix};
use viss_proof::number::{Approx, Cx, largest};

use super::Sparse;

/// Sweeps for each singular value, which takes two or three.
const MOST_SWEEPS: usize = 40;

fn densify<K: Approx>(
    matrix: &Sparse<K>,
    columns: usize,
    row_scale: impl Fn(usize) -> f64,
) -> DMatrix<Complex<f64>> {
    let mut dense = DMatrix::zeros(matrix.rows(), columns);
    for row in 0..matrix.rows() {
        let scale = row_scale(row);
        for (column, value) in matrix.row(row) {
            let Cx { re, im } = value.to_complex().scale(scale);
            dense[(row, column)] += Complex { re, im };
        }
    }
    dense
}

/// The singular values of a square matrix in increasing order, or `None` after an overflow.
pub(crate) fn singular_values<K: Approx>(matrix: &Sparse<K>) -> Option<Vec<f64>> {
    let dense = densify(matrix, matrix.rows(), |_| 1.0);
    largest(dense.iter().map(Complex::l1_norm)).is_finite().then_some(())?;
    let sweeps = MOST_SWEEPS * matrix.rows();
    let values = match K::COMPLEX {
        true => dense.try_svd_unordered(false, false, f64::EPSILON, sweeps)?.singular_values,
        false => dense.map(|z| z.re).try_svd_unordered(false, false, f64::EPSILON, sweeps)?.singular_values,
    };
    let mut values = values.as_slice().to_vec();
    values.sort_by(f64::total_cmp);
    values.iter().all(|value| value.is_finite()).then_some(values)
}

/// The rows and columns of complete pivoting, for as long as pivots exceed `threshold` times the
/// largest entry of their row. `matrix` has `columns` columns.
pub(crate) fn pivots_above(
    matrix: &Sparse<Cx<f64>>,
    columns: usize,
    threshold: f64,
) -> (Vec<usize>, Vec<usize>) {
    let row_scale = |row: usize| match largest(matrix.row(row).map(|(_, value)| value.size())) {
        size if size.is_normal() => size.recip(),
        _ => 0.0,
    };
    let lu = densify(matrix, columns, row_scale).full_piv_lu();
    let upper = lu.u();
    let rank = (0..upper.nrows()).take_while(|&i| upper[(i, i)].l1_norm() > threshold).count();
    let first = |count: usize, permutation: &nalgebra::PermutationSequence<nalgebra::Dyn>| {
        let mut indices = DMatrix::from_fn(count, 1, |index, _| index);
        permutation.permute_rows(&mut indices);
        indices.as_slice()[..rank].to_vec()
    };
    (first(matrix.rows(), lu.p()), first(columns, lu.q()))
}
