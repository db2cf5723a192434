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
//! This crate guesses, and prints. Only the crate `viss-proof` makes a fact. Each layer here uses only those before it.

// The problem.
mod options;
mod point;
mod problem;

// Numerics.
mod allowance;
mod linear;
mod paths;
mod refine;

// One root.
mod claims;
mod count;
mod exact;
mod naming;
mod prover;
mod reason;
mod search;
mod shape;
mod units;

// Many roots.
mod completeness;
mod diagram;
mod elimination;
mod errand;
mod region;
mod solve;

// Words.
mod report;

// The entry.
mod check;
mod entry;

pub use check::{BatchVerdict, Verdict};
pub use completeness::Argument;
pub use entry::{Request, Solver, System, SystemBuilder};
pub use options::{Claim, Detail, Directions, Method, Options};
pub use point::{Coordinate, Point};
pub use problem::{Definition, Reading, Region, Vary};
pub use reason::{Reason, ReasonCode, RetryWith};
pub use report::{
    AugmentedSystem, Batch, BatchEntry, Brief, BriefCluster, BriefInclusion, Clearing, Cluster, Contribution,
    DualBasis, Enclosure, FORMAT, Inclusion, Inside, Multiplicity, Period, PerturbedSystem, Proved,
    RegionReport, Report, RootCount, Side, SquarePart, Status, Step, Stretch, Summary, Tally, Unresolved,
    WithinErrors, Witness,
};
pub use report::{Branch, Diagram, DiagramEvidence, Event, EventKind, Extent, Range, Undecided};
pub use solve::{Done, Paths, Task, Workers};
pub use viss_proof::{Error, ErrorKind, Limits, Monitor, Place, Source};
