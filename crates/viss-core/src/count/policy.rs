//! Every choice that steers a count. A radius is written t, and stands for 2^t of each variable's unit.

use viss_proof::program::Program;

/// The work allowed for a count on a small system: about a second.
pub(super) const WORK: u64 = 1_200_000_000;
/// And on a large one, as much more as this many passes over its Jacobian's inverse.
pub(super) const PASSES: u64 = 60;
/// No fit is begun that would take more than this part of that.
pub(super) const LARGEST_FIT: u64 = WORK / 12;
/// Powers that are tried beyond the least.
pub(super) const MORE_POWERS: usize = 20;
/// And beyond the first that has a window.
pub(super) const MORE_AFTER_A_WINDOW: usize = 3;
/// Variables that may be freed beyond the corank, where the regular part is not regular enough.
pub(super) const MORE_FREE: usize = 3;
/// Complete pivoting finds those, for up to this many variables.
pub(super) const MOST_PIVOTED: usize = 200;
/// Terms of the series beyond the power, and whether the Jacobian has Taylor models too, at each try.
pub(super) const EFFORTS: [(usize, bool); 3] = [(1, false), (3, true), (8, true)];
/// Without `digits`, more precision is spent until the radius is below 2^this: about 1e-8.
pub(super) const SMALL_ENOUGH: f64 = -27.0;
/// And the radius is at least 2^this, so that its bounds differ as doubles.
pub(super) const ROOM_FOR_DOUBLES: f64 = -46.0;
/// The square `outer` has this half-side in a disc of radius 1, with room for rounding.
pub(crate) const SQUARE_IN_A_DISC: f64 = 0.68;
/// `inner` is wider than was proved by this factor, so that another checker's bounds fit too.
pub(crate) const INNER_MARGIN: f64 = 1.06;
/// So the outer radius must be 2^this times the inner, with what rounding adds to both.
pub(super) const GAP: f64 = 0.82;

/// Each move of the centre squares its error, or gains a double's digits.
pub(super) const BITS_A_MOVE: u32 = 48;
/// The inner radius rises by this at first, and by this factor more after each failure.
pub(super) const INNER_STRIDE: (f64, f64) = (0.25, 3.0);
/// The outer one falls in the same way.
pub(super) const OUTER_STRIDE: (f64, f64) = (3.0, 1.5);
/// A curved regular part seldom holds beyond this radius, even if the reduced equations do.
pub(super) const CURVED_REACH: f64 = -7.0;

// Errors that are too large for all that.

/// For each number of free variables, the terms of the series beyond the power.
pub(super) const WIDE_ORDERS: [usize; 5] = [1, 14, 7, 4, 3];
/// Powers that are tried beyond the least.
pub(super) const WIDE_POWERS: usize = 3;
/// The radii, in units of how far the errors move the root to first order: the first, the last and the step.
pub(super) const WIDE_RADII: (f64, f64, f64) = (-5.0, 5.0, 0.125);
/// The gaps to the outer radius that are tried. The last leaves no more room than rounding needs.
pub(super) const WIDE_GAPS: [f64; 4] = [2.0, 1.3, 0.9, 0.75];
/// Inner radii that are tried for each power.
pub(super) const WIDE_TRIES: usize = 8;

/// The work allowed for a count.
pub(crate) fn work(program: &Program, digits: u32) -> u64 {
    let size = program.size() as u64;
    WORK * (1 + u64::from(digits) / 1000) + PASSES * size * (size * size.isqrt() + program.operations())
}
