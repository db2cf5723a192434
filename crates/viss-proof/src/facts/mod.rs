//! What has been proved, as values that no other crate can make. A result is printed from these, and a check makes them again.
//!
//! | Fact | What holds |
//! |---|---|
//! | [`Given`] | This program is that of these equations, as they are written |
//! | [`Family`] | And this one is that of every system within their stated errors |
//! | [`RootFact`] | One root lies in these boxes, with these properties |
//! | [`Cluster`] | So many roots lie in a box, and no other in a larger one |
//! | [`OneRoot`] | Those are all one point, which may have a closed form |
//! | [`Corner`] | Where the equations are not analytic, a box has just one real root, or none |
//! | [`Part`] | This square system has every root of the given one |
//! | [`Slice`] | This one has only those at which some variables are held |
//! | [`Lifted`] | What a root of a part is to all the equations |
//!
//! `totals` and `region` add these up. Each fact knows its system, and is refused where another system is meant.

mod corner;
mod given;
mod one_root;
mod part;
mod root;

pub use corner::{Clearing, Corner};
pub use given::{Family, Given, StatedErrors, Subject};
pub use one_root::{Named, OneRoot};
pub use part::{Held, Lifted, Multiple, Part, Slice, Value, Verdict, lone_equation};
pub use root::{Boxes, Cluster, RootFact};
