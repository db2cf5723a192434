//! The approximate linear algebra that the proofs ask for. No proof relies on an answer being right.

use crate::meter::{Meter, Metered};
use crate::number::{Approx, Cx};
use crate::sparse::Sparse;

/// A matrix starts with `blocks` equal diagonal blocks of order `block`, in a triangular pattern.
#[derive(Clone, Copy, Debug, Default)]
pub struct Shape {
    pub block: usize,
    pub blocks: usize,
}

/// Something like the inverse of a matrix.
pub trait Inverse<K>: Sync {
    /// Replaces `width` interleaved right-hand sides by their solutions: entry i of each lies in
    /// `[i * width..][..width]`.
    fn solve(&self, vectors: &mut [K], width: usize, meter: &Meter) -> Metered<()>;
}

pub trait Hints {
    type Inverse<K: Approx>: Inverse<K>;

    /// For a square matrix whose blocks are upper triangular. `None` if it seems singular.
    fn invert<K: Approx>(
        matrix: &Sparse<K>,
        shape: Shape,
        meter: &Meter,
    ) -> Metered<Option<Self::Inverse<K>>>;

    /// The rows and columns of a large square part that seems regular, where pivots below
    /// `threshold` times the largest entry of their row count as zero.
    fn pivots(matrix: &Sparse<Cx<f64>>, columns: usize, threshold: f64) -> (Vec<usize>, Vec<usize>);
}
