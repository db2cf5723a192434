//! Every choice that steers the search of a region. None of it bears on what is proved. Work is in about nanoseconds.

use std::ops::RangeInclusive;

use viss_proof::number::Span;
use viss_proof::region::Effort;

// Budgets and rounds.

/// The work for each unit of `Limits::region_work`.
pub(super) const WORK_OF_A_UNIT: u64 = 1_000_000_000;
/// What seems to lead nowhere gets this much work for each unit of the limit, and never less than the next: pieces in doubt since the last new
/// root, all pieces since then if there is a curve of roots, and verifications that fail.
const PATIENCE_OF_A_UNIT: u64 = 20_000_000;
const LEAST_PATIENCE: u64 = 400_000_000;
/// What it costs in the end to put each side of a piece that is left into an unresolved box.
pub(super) const LEAVING_WORK: u64 = 600;
/// Pieces that are searched side by side. It is fixed, so that the results do not depend on the threads.
pub(super) const TASKS_IN_A_ROUND: usize = 32;
/// The work of one of them is this part of all so far, between the next two.
pub(super) const TASK_PART: u64 = 128;
pub(super) const LEAST_TASK_WORK: u64 = 300_000;
pub(super) const MOST_TASK_WORK: u64 = 8_000_000;
/// With workers, a search is spread once it has done this much work and so many pieces wait as there are errands in a round.
pub(super) const SPREAD_AFTER_WORK: u64 = 100_000_000;
pub(super) const ERRANDS_IN_A_ROUND: usize = 16;
pub(super) const TASKS_IN_AN_ERRAND: usize = 16;
/// Such a round is as long as all before it, and its tasks at most so long.
pub(super) const MOST_SPREAD_TASK_WORK: u64 = 100_000_000;
/// What a verification costs beside its arithmetic, as for its decimals.
pub(super) const VERIFYING_WORK: u64 = 600_000;
/// It may take what is left for failures, times the square of its variables and its digits in these units.
pub(super) const VARIABLES_FOR_MORE_PATIENCE: u64 = 4;
pub(super) const DIGITS_FOR_MORE_PATIENCE: u32 = 100;
/// The work allowed for the conditions at one root.
pub(super) const PLACING_WORK: u64 = 400_000_000;
/// After so many failures, only roots that seem simple are verified;
pub(super) const FAILURES: usize = 24;
/// among the events of a diagram after so many,
pub(super) const FAILURES_AT_EVENTS: usize = 2;
/// and after so many on a curve, no other there.
pub(super) const FAILURES_ON_A_CURVE: usize = 2;
/// After so many failures, no further corner is tried, and no further stretch.
pub(super) const FAILURES_AT_ODDITIES: usize = 8;
/// A piece is tried again where another has failed, once it is this share of that.
pub(super) const SHRUNK_FOR_A_CORNER: f64 = 1e-4;
/// The same for a corner or a stretch, as for the guesses at closed forms.
pub(super) const ODDITY_WORK: u64 = 10_000_000;
/// The work of showing that the odd root of a negative number would give no root.
pub(super) const NEGATIVE_BASE_WORK: u64 = 200_000_000;
/// With too few equations, the search looks for a root after this much work. With one it cannot finish, and ends.
pub(super) const WORK_ON_A_SURFACE: u64 = 20_000_000;
/// A descent has found that root if the equations are this near to vanishing: about their rounding.
pub(super) const ON_A_SURFACE: f64 = 1e-14;
/// In showing that the branches of a diagram are tame, a piece is left once its parameter is pinned to this share of its place or of its range.
pub(super) const ONE_VALUE: f64 = 1e-13;
/// An unbounded region of a periodic system can have roots without end. It stops at this many.
pub(super) const MOST_PERIODIC_ROOTS: usize = 200;
/// No more pieces wait than this many sides take: some tens of megabytes.
pub(super) const MOST_SIDES: usize = 1 << 21;

// Solving for all complex roots instead.

/// It is looked into after this much work,
pub(super) const SOLVE_AFTER_WORK: u64 = 4_000_000;
/// for at most so many paths,
pub(super) const MOST_PATHS: usize = 20_000;
/// and with division for at most so many variables.
pub(super) const MOST_VARIABLES_WITH_DIVISION: usize = 10;
/// It is tried once the search has had this much work for each path.
pub(super) const WORK_FOR_A_PATH: u64 = 200_000;
/// Exact elimination gets so many times the work that it has for a list. That of a solve would outlast most searches.
pub(super) const ELIMINATION_EFFORT: u64 = 10;

// Contractors.

pub(super) const PROPAGATION: Effort = Effort { share: 0.95, sweeps: 12 };
pub(super) const IN_A_SLICE: Effort = Effort { share: 0.9, sweeps: 8 };
pub(super) const SLICES: usize = 4;
/// Shaving goes on to the next variable until so many in a row
pub(super) const SHAVES_IN_VAIN: usize = 2;
/// have gained less than this.
pub(super) const WORTH_SHAVING: f64 = 0.02;
/// A contractor is run again if the sides have lost this share on average.
pub(super) const WORTH_REPEATING: f64 = 0.15;
pub(super) const MOST_REPEATS: usize = 30;
/// With more variables than this, a gain counts by its sum over the sides, since it is often in a few of them.
pub(super) const FEW_VARIABLES: usize = 20;
/// Linear programs are tried for so many variables, and dominance from the first. With fewer, splitting is quicker, and with
/// more the dense tableau is too slow.
pub(super) const VARIABLES_FOR_RELAXING: RangeInclusive<usize> = FEW_VARIABLES..=300;
/// They are tried again if the sides have lost this share on average.
pub(super) const WORTH_RELAXING: f64 = 0.04;
/// From so many variables, a Newton step on all of them is costly too.
pub(super) const VARIABLES_FOR_A_COSTLY_STEP: usize = 48;
/// Each costly contractor may waste this part of all the work.
pub(super) const WASTED_PART: u64 = 6;
/// Charts that are looked at far out or near zero, for each variable.
pub(super) const CHARTS: usize = 12;
/// A side is far out from this size,
pub(super) const FAR: f64 = 3.0;
/// and near zero up to this.
pub(super) const NEAR_ZERO: f64 = 0.25;
/// From this size it is also looked at by itself.
pub(super) const VERY_FAR: f64 = 1e100;
/// Germs are tried for so many variables.
pub(super) const MOST_VARIABLES_FOR_GERMS: usize = 4;
/// Series are tried on large pieces with up to this many variables,
pub(super) const MOST_VARIABLES_FOR_SERIES: usize = 4;
/// if the slopes are this many times too wide.
pub(super) const CANCELLATION: f64 = 64.0;

// Sizes of a piece, relative to its place.

/// Below this it is searched for a root,
pub(super) const SMALL: f64 = 1.0 / 256.0;
/// and again each time that it has shrunk by this.
pub(super) const SHRUNK: f64 = 1.0 / 64.0;
/// Above every size, for a piece that has not been searched.
pub(super) const NEVER_HUNTED: f64 = f64::MAX;
/// In the plane it is searched sooner, as each halving takes four pieces.
pub(super) const SMALL_IN_THE_PLANE: f64 = 1.0 / 16.0;
/// What is small once there seems to be a curve of roots.
pub(super) const SMALL_BESIDE_A_CURVE: f64 = 1.0 / 16.0;
/// Below this, one whose values are all rounding is in doubt.
pub(super) const TINY: f64 = 1e-6;

/// A piece that is not analytic is in doubt once each of its sides has been split about so many times.
pub(super) const SPLITS_AT_A_POLE: u32 = 12;

pub(super) fn patience(units: usize) -> u64 {
    PATIENCE_OF_A_UNIT.saturating_mul(units as u64).max(LEAST_PATIENCE)
}

/// Whether doubles can still tell its parts apart.
pub(super) fn can_be_split(side: Span) -> bool {
    side.width() > 1e-290
        && (side.width() > 1e-14 * side.magnitude() || !side.is_bounded() && side.abs().lo < 1e300)
}

/// Where to split a side: in its logarithm if it spans many decades. `unit` is the size that counts as 1. A side is split
/// at zero only if it `has_a_pole` or is wide, since many roots lie there.
pub(super) fn split_point(side: Span, unit: f64, has_a_pole: bool) -> f64 {
    /// Beside the middle, where roots are often found.
    const SHARE: f64 = 0.47;
    const DECADES: f64 = 1000.0;
    if side.hi <= 0.0 {
        return -split_point(-side, unit, has_a_pole);
    }
    let Span { lo, hi } = side;
    if lo < 0.0 && (has_a_pole || side.magnitude() > DECADES * unit) {
        0.0
    } else if hi == f64::INFINITY {
        (lo.max(unit) * (lo / unit).clamp(4.0, 1e30)).min(f64::MAX)
    } else if lo >= 0.0 && hi > DECADES * lo.max(unit) {
        hi.sqrt() * lo.max(unit).sqrt()
    } else if lo > 0.0 && hi > DECADES * lo {
        hi.sqrt() * lo.sqrt()
    } else if lo == 0.0 && hi < unit / DECADES {
        hi * (hi / unit).max(1e-30)
    } else {
        lo * (1.0 - SHARE) + hi * SHARE
    }
}
