//! Approximate linear algebra. Nothing here bounds its errors, and no proof depends on it being
//! right.
//!
//! Several right-hand sides are interleaved: with `width` of them, entry i of each lies in
//! `[i * width..][..width]`. That is the storage of a `width` × n nalgebra matrix.

mod bordered;
mod dense;
mod lu;
mod sparse;

pub(crate) use bordered::{Elimination, Solver, eliminate};
pub(crate) use dense::{pivots_above, singular_values};
pub(crate) use lu::Lu;
pub(crate) use sparse::Sparse;
