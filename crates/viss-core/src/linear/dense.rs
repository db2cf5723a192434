//! Dense decompositions in doubles, by faer on nalgebra's storage. Each runs on one thread, so
//! that its result does not depend on the machine's load.

use faer::dyn_stack::{MemBuffer, MemStack};
use faer::linalg::lu::partial_pivoting::{factor, solve};
use faer::linalg::svd::{self, ComputeSvdVectors, SvdParams};
use faer::perm::PermRef;
use faer::traits::ComplexField;
use faer::{Auto, MatMut, MatRef, Par, c64};
use nalgebra::DMatrix;

use super::Sparse;
use viss_proof::number::{Approx, Cx, DOUBLE_BITS, largest};

/// A number type of faer's that an approximate type rounds to.
trait Native: ComplexField<Real = f64> + nalgebra::Scalar + Copy + std::ops::AddAssign {
    fn from(z: Cx<f64>) -> Self;
    fn into(self) -> Cx<f64>;
}

impl Native for f64 {
    fn from(z: Cx<f64>) -> f64 {
        z.re
    }
    fn into(self) -> Cx<f64> {
        Cx::real(self)
    }
}

impl Native for c64 {
    fn from(z: Cx<f64>) -> c64 {
        c64::new(z.re, z.im)
    }
    fn into(self) -> Cx<f64> {
        Cx { re: self.re, im: self.im }
    }
}

fn densify<T: Native, K: Approx>(matrix: &Sparse<K>, row_scale: impl Fn(usize) -> f64) -> DMatrix<T> {
    let mut dense = DMatrix::from_element(matrix.rows(), matrix.rows(), T::zero_impl());
    for row in 0..matrix.rows() {
        for (column, value) in matrix.row(row) {
            dense[(row, column)] += <T as Native>::from(value.to_complex().scale(row_scale(row)));
        }
    }
    dense
}

fn view<T: Native>(matrix: &DMatrix<T>) -> MatRef<'_, T> {
    MatRef::from_column_major_slice(matrix.as_slice(), matrix.nrows(), matrix.ncols())
}

pub(crate) enum DenseLu {
    Real(Factors<f64>),
    Complex(Factors<c64>),
}

pub(crate) struct Factors<T: nalgebra::Scalar> {
    lu: DMatrix<T>,
    row_scales: Vec<f64>,
    permutation: [Vec<usize>; 2],
}

impl DenseLu {
    /// `None` if a pivot vanishes or overflows.
    pub fn new<K: Approx>(matrix: &Sparse<K>) -> Option<DenseLu> {
        if K::COMPLEX {
            factorise(matrix).map(DenseLu::Complex)
        } else {
            factorise(matrix).map(DenseLu::Real)
        }
    }

    pub fn order(&self) -> usize {
        match self {
            DenseLu::Real(factors) => factors.row_scales.len(),
            DenseLu::Complex(factors) => factors.row_scales.len(),
        }
    }

    pub fn solve<K: Approx>(&self, vectors: &mut [K], width: usize) {
        match self {
            DenseLu::Real(factors) => substitute(factors, vectors, width),
            DenseLu::Complex(factors) => substitute(factors, vectors, width),
        }
    }
}

fn factorise<T: Native, K: Approx>(matrix: &Sparse<K>) -> Option<Factors<T>> {
    let order = matrix.rows();
    let row_size = |row| largest(matrix.row(row).map(|(_, value)| value.size()));
    let row_scales: Vec<f64> = (0..order).map(|row| row_size(row).recip()).collect();
    let mut lu = densify::<T, K>(matrix, |row| row_scales[row]);
    let [mut forward, mut inverse] = [vec![0; order], vec![0; order]];
    let scratch = factor::lu_in_place_scratch::<usize, T>(order, order, Par::Seq, Default::default());
    factor::lu_in_place(
        MatMut::from_column_major_slice_mut(lu.as_mut_slice(), order, order),
        &mut forward,
        &mut inverse,
        Par::Seq,
        MemStack::new(&mut MemBuffer::new(scratch)),
        Default::default(),
    );
    let regular = (0..order).all(|i| Native::into(lu[(i, i)]).size().is_normal());
    regular.then_some(Factors { lu, row_scales, permutation: [forward, inverse] })
}

fn substitute<T: Native, K: Approx>(factors: &Factors<T>, vectors: &mut [K], width: usize) {
    let Factors { lu, row_scales, permutation: [forward, inverse] } = factors;
    let order = row_scales.len();
    let entry = |row: usize, side: usize| vectors[row * width + side].to_complex().scale(row_scales[row]);
    let mut sides =
        DMatrix::from_fn(order, width, |row: usize, side: usize| <T as Native>::from(entry(row, side)));
    let scratch = solve::solve_in_place_scratch::<usize, T>(order, width, Par::Seq);
    solve::solve_in_place(
        view(lu),
        view(lu),
        PermRef::new_checked(forward, inverse, order),
        MatMut::from_column_major_slice_mut(sides.as_mut_slice(), order, width),
        Par::Seq,
        MemStack::new(&mut MemBuffer::new(scratch)),
    );
    for (row, entries) in vectors.chunks_mut(width).enumerate() {
        for (side, entry) in entries.iter_mut().enumerate() {
            *entry = K::from_doubles(Native::into(sides[(row, side)]), DOUBLE_BITS);
        }
    }
}

/// The singular values of a square matrix in increasing order, or `None` after an overflow.
pub(crate) fn singular_values<K: Approx>(matrix: &Sparse<K>) -> Option<Vec<f64>> {
    if K::COMPLEX {
        spectrum(&densify::<c64, K>(matrix, |_| 1.0))
    } else {
        spectrum(&densify::<f64, K>(matrix, |_| 1.0))
    }
}

fn spectrum<T: Native>(matrix: &DMatrix<T>) -> Option<Vec<f64>> {
    if !largest(matrix.iter().map(|&entry| Native::into(entry).size())).is_finite() {
        return None;
    }
    // faer's divide-and-conquer SVD loses up to 1e-5 on some sparse matrices, so it is turned off.
    let params = SvdParams { recursion_threshold: usize::MAX, ..<SvdParams as Auto<T>>::auto() };
    let (order, none) = (matrix.nrows(), ComputeSvdVectors::No);
    let mut values = faer::diag::Diag::<T>::zeros(order);
    let mut scratch =
        MemBuffer::new(svd::svd_scratch::<T>(order, order, none, none, Par::Seq, params.into()));
    let stack = MemStack::new(&mut scratch);
    svd::svd(view(matrix), values.as_mut(), None, None, Par::Seq, stack, params.into()).ok()?;
    let values: Vec<f64> = values.column_vector().iter().rev().map(|&value| Native::into(value).re).collect();
    values.iter().all(|value| value.is_finite()).then_some(values)
}

/// The rows and columns of complete pivoting, for as long as pivots exceed `threshold` times the
/// largest entry of their row. `matrix` has `columns` columns.
pub(crate) fn pivots_above(
    matrix: &Sparse<Cx<f64>>,
    columns: usize,
    threshold: f64,
) -> (Vec<usize>, Vec<usize>) {
    let mut dense = DMatrix::from_element(matrix.rows(), columns, c64::ZERO);
    for row in 0..matrix.rows() {
        let size = largest(matrix.row(row).map(|(_, value)| value.size()));
        for (column, value) in matrix.row(row).filter(|_| size.is_normal()) {
            dense[(row, column)] += <c64 as Native>::from(value.scale(size.recip()));
        }
    }
    let lu = dense.full_piv_lu();
    let upper = lu.u();
    let rank = (0..upper.nrows()).take_while(|&i| upper[(i, i)].l1_norm() > threshold).count();
    let first = |count: usize, permutation: &nalgebra::PermutationSequence<nalgebra::Dyn>| {
        let mut indices = DMatrix::from_fn(count, 1, |index, _| index);
        permutation.permute_rows(&mut indices);
        indices.as_slice()[..rank].to_vec()
    };
    (first(matrix.rows(), lu.p()), first(columns, lu.q()))
}
