//! Approximate linear algebra. Nothing here bounds its errors, and no proof depends on it being
//! right.
//!
//! Several right-hand sides are interleaved: with `width` of them, entry i of each lies in
//! `[i * width..][..width]`. That is the storage of a `width` × n nalgebra matrix.

mod bordered;
mod dense;
mod descent;
mod lu;
mod ordering;
mod simplex;
mod spectrum;

pub(crate) use bordered::{Elimination, Solver, eliminate};
pub(crate) use dense::DenseLu;
pub(crate) use descent::{Linear, apart, descend, goes_on};
pub(crate) use lu::Lu;
pub(crate) use simplex::Simplex;
pub(crate) use spectrum::singular_values;
use viss_proof::meter::{Meter, Metered};
use viss_proof::number::{Approx, Cx};
pub(crate) use viss_proof::sparse::Sparse;
use viss_proof::{Hints, Shape};

/// What the proofs are given.
pub(crate) struct Numerics;

impl Hints for Numerics {
    type Inverse<K: Approx> = Solver<K>;

    fn invert<K: Approx>(matrix: &Sparse<K>, shape: Shape, meter: &Meter) -> Metered<Option<Solver<K>>> {
        Solver::new(matrix, shape, matrix.rows(), true, meter)
    }

    fn pivots(matrix: &Sparse<Cx<f64>>, columns: usize, threshold: f64) -> (Vec<usize>, Vec<usize>) {
        spectrum::pivots_above(matrix, columns, threshold)
    }
}
