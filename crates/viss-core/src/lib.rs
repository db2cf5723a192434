//! Proves things about the roots of systems of equations: near a start, all of them, or all the real ones in a region.
//!
//! A rough root is deflated with smoothing parameters, after Nan Li and Lihong Zhi, *Verified Error
//! Bounds for Isolated Singular Solutions of Polynomial Systems* (arXiv:1212.4699), and the
//! augmented system goes through a Krawczyk test in interval arithmetic. The crate does no I/O and
//! reads no clock, and the same input gives the same result.
//!
//! ```
//! use viss_core::{Options, Status, System};
//!
//! let system = System::parse(["x^2 + y - 3", "x + y^2/8 - 3/2"])?;
//! let report = system.verify([1.0003, 1.9996], &Options::default())?;
//!
//! assert_eq!(report.status, Status::Singular);
//! assert_eq!(report.corank_trace, [1, 1, 0]);
//! assert_eq!(report.cluster.unwrap().count, 3);
//! assert!(report.statement.ends_with("It has an isolated real singular root of multiplicity 3 in the box of x."));
//! # Ok::<(), viss_core::Error>(())
//! ```
//!
//! This crate guesses, and words results: `search` and `refine` → `claims` → `report`. Only the
//! crate `viss-proof` makes a certificate.

mod batch;
mod check;
mod claims;
mod count;
mod exact;
mod family;
mod linear;
mod options;
mod paths;
mod point;
mod prover;
mod refine;
mod region;
mod report;
mod search;
mod shape;
mod solve;
mod system;
mod units;
mod verify;

pub use batch::{Batch, BatchEntry, Contribution, Inside, Tally};
pub use check::{BatchVerdict, Verdict};
pub use options::{Claim, Detail, Directions, Method, Options};
pub use point::{Coordinate, Point};
pub use region::Region;
pub use report::{Argument, Paths, RegionReport, RootCount, Side, Summary, Unresolved, WithinErrors};
pub use report::{
    AugmentedSystem, Brief, BriefCluster, BriefInclusion, Cluster, Definition, DualBasis, Enclosure, FORMAT,
    Inclusion, Multiplicity, PerturbedSystem, Proved, Reading, Reason, ReasonCode, Report, RetryWith,
    SquarePart, Status, Step, Witness,
};
pub use solve::{Done, Solver, Task, Workers};
pub use system::{System, SystemBuilder};
pub use verify::Request;
pub use viss_proof::{Error, ErrorKind, Limits, Monitor, Place, Source};
