//! Homotopies, and the following of their paths. All of it is a guess at where roots are.

pub(crate) mod aberth;
pub(crate) mod ends;
pub(crate) mod homotopy;
pub(crate) mod logarithmic;
pub(crate) mod polyhedral;
pub(crate) mod step;
pub(crate) mod terms;
pub(crate) mod track;
