//! Arguments about one small box, for the roots that a Krawczyk test and a count leave undecided.
//!
//! | Module | Shows |
//! |---|---|
//! | `multiplicity` | That an exact point is a root of at least some multiplicity |
//! | `factors` | The same of a root of the factors that are written |
//! | `sides` | That in one variable, no real root is beside an exact point |
//! | `cases` | The same in several, branch by branch |
//! | `pole` | That no complex root is at or beside an exact pole, or 0/0 |

pub(crate) mod cases;
pub(crate) mod factors;
mod jets;
pub(crate) mod multiplicity;
pub(crate) mod pole;
pub(crate) mod sides;
