//! Every choice that steers the search: which attempts are made, what they may cost, which paths
//! come first, and which root is preferred. None of it bears on what is proved.

use viss_proof::number::{DOUBLE_BITS, PAIR_BITS};
use viss_proof::program::Program;

// Attempts and their budgets.

/// Work for one attempt on a small system, about a tenth of a second.
pub(super) const ATTEMPT_WORK: u64 = 60_000_000;
/// And on a larger one, the work of this many evaluations and factorisations.
pub(super) const ATTEMPT_ROUNDS: u64 = 200;
/// The attempts share a reserve of this many times that, for roots that are simply deep.
pub(super) const RESERVE: u64 = 4;
/// The paper's deflation doubles the size at each step, so asking for it buys this much more work.
pub(super) const DOUBLING_ALLOWANCE: u64 = 200;
/// With a fallback in hand, or on what seems a curve, a further attempt gets this share of the work.
pub(super) const SECOND_OPINION_SHARE: u64 = 4;
/// How far off the real line, in the variables' units, the look for complex roots starts.
pub(super) const NUDGE: f64 = 1e-3;

/// The length that counts as 1 for a variable.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Units {
    /// max(1, |x|): for starts with an absolute error near zero and a relative one elsewhere.
    Mixed,
    /// |x|: for physical quantities of very different sizes.
    Relative,
    /// 1: for small features far from the origin.
    Absolute,
}

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Twist {
    None,
    /// New directions at each step, in case repeating one is not generic enough.
    Doubling,
    /// Leave the real line, for a real cluster that has split into complex roots.
    Complex,
    /// Only worthwhile if the attempt before ran into rounding noise.
    AfterNoise,
}

#[derive(Clone, Copy)]
pub(super) struct Attempt {
    pub bits: u32,
    pub units: Units,
    pub twist: Twist,
}

/// In order. Each draws other directions.
pub(super) const ATTEMPTS: [Attempt; 9] = [
    Attempt { bits: DOUBLE_BITS, units: Units::Mixed, twist: Twist::None },
    Attempt { bits: PAIR_BITS, units: Units::Mixed, twist: Twist::None },
    Attempt { bits: 320, units: Units::Mixed, twist: Twist::AfterNoise },
    Attempt { bits: PAIR_BITS, units: Units::Relative, twist: Twist::None },
    Attempt { bits: PAIR_BITS, units: Units::Absolute, twist: Twist::None },
    Attempt { bits: PAIR_BITS, units: Units::Mixed, twist: Twist::Doubling },
    Attempt { bits: PAIR_BITS, units: Units::Mixed, twist: Twist::Complex },
    Attempt { bits: 320, units: Units::Relative, twist: Twist::AfterNoise },
    Attempt { bits: 900, units: Units::Mixed, twist: Twist::AfterNoise },
];
/// How many attempts are made even with a fallback in hand.
pub(super) const ALWAYS_TRIED: usize = 3;

pub(super) fn attempt_work(program: &Program) -> u64 {
    let size = program.size() as u64;
    let round = 8 * program.operations() + size * size.min(program.operations() / size).max(8) * size / 8;
    ATTEMPT_WORK + ATTEMPT_ROUNDS * round
}

/// The work allowed for one proof in high precision: a fifth of a second for a small system, and
/// up to a few seconds as the cube of the number of variables grows.
pub(super) fn wide_proof_work(variables: usize) -> u64 {
    (250_000_000 + 2000 * (variables as u64).pow(3)).min(4_000_000_000)
}

// Paths within an attempt.

/// Paths with more penalty than this are not followed.
pub(super) const HOPELESS: f64 = 16.0;
/// With a fallback in hand, only paths within this much of its penalty are.
pub(super) const WORTH_A_LOOK: f64 = 5.0;
/// The most that a round of Newton's method is put off for: it is cheap, and sharpens what follows.
pub(super) const POLISH_PENALTY: f64 = 2.5;
/// A step with a clear gap, from a start with three digits, has less penalty than this.
pub(super) const PLAIN_STEP: f64 = 0.5;
/// The shadow's numbers are disturbed by up to 2^this rounding errors: enough to outweigh the
/// real ones, and little enough to leave most of the precision.
pub(super) const DISTURBANCE_BITS: i64 = 9;
/// Work alone would let the levels that wait in the queue fill the memory.
pub(super) const MOST_BYTES: usize = 1 << 28;
/// Steps of one corank after which a root is suspected of not being isolated.
pub(super) const SUSPICIOUS_RUN: usize = 12;

/// A ratio of distances that leaves no doubt of a rank.
pub(super) const CLEAR_GAP: f64 = 30.0;
/// At a root of multiplicity μ a Newton step covers 1/μ of the way, so the root may be this many steps off.
pub(super) const STEPS_TO_THE_ROOT: f64 = 10.0;
/// The Newton step is a rougher witness than the gap, so it weighs less: against a block that would
/// vanish only beyond the root, and still less against one that is kept though it vanishes nearer.
pub(super) const BEYOND_THE_ROOT_WEIGHT: f64 = 0.5;
pub(super) const NEARER_THAN_THE_ROOT_WEIGHT: f64 = 0.25;
/// Enough to put the wider of two clear gaps first, and no more.
pub(super) const TIE_WEIGHT: f64 = 0.2;
/// A run of steps that each ask for a long way is the mark of having gone too deep. A step over a
/// whole unit costs about what polishing does, and one from three digits stays a plain step.
pub(super) const LONG_WAY: (f64, f64) = (2.4, 0.3);

/// The penalty of a corank, 0 where nothing speaks against it. The block that it drops vanishes
/// `dropped` away, and the nearest that it keeps, `kept` away. The Newton step is `step`, or up to
/// `hidden_step` if noise hides it.
pub(super) fn rank_penalty(dropped: f64, kept: f64, step: f64, hidden_step: f64) -> f64 {
    let excess = |ratio: f64| ratio.ln().max(0.0);
    let gap = kept / dropped;
    excess(CLEAR_GAP / gap)
        + BEYOND_THE_ROOT_WEIGHT * excess(dropped / (STEPS_TO_THE_ROOT * step.max(hidden_step)))
        + NEARER_THAN_THE_ROOT_WEIGHT * excess(step / kept)
        + TIE_WEIGHT / (1.0 + excess(gap))
}

/// The further penalty of a step whose block vanishes `distance` away.
pub(super) fn distance_penalty(distance: f64) -> f64 {
    LONG_WAY.0 * distance.powf(LONG_WAY.1)
}

// The choice among roots, and the explanation of a failure.

/// A simple root is preferred to a cluster that is this many times as far from the start.
pub(super) const MUCH_FARTHER: f64 = 2.0;
/// Candidates of the same depth that are this close, relative to their size, are the same.
pub(super) const SAME_POINT: f64 = 1e-11;
/// With a tolerance, every step takes an SVD, which cannot be interrupted: some tens of seconds at most.
pub(crate) const LARGEST_SVD: usize = 2048;

/// A block or an equation this near to vanishing is taken to vanish when a failure is explained.
pub(super) const VANISHING: f64 = 1e-7;
/// A point whose relative residual is above this is not even roughly a root.
pub(crate) const ROUGHLY_A_ROOT: f64 = 0.1;

// Before and after the attempts.

/// The attempts look this far from their start, relative to its scale, whatever `max_distance` is.
pub(super) const REACH: f64 = 0.1;
/// A start that Newton's method moves by no more than this has all the digits that a solver gives.
pub(super) const AT_FULL_ACCURACY: f64 = 1e-12;
/// If each step is at most this share of the last, no other root is within about ten times the distance.
pub(super) const PLAIN_CONTRACTION: f64 = 0.02;
/// The precisions of the plain test for a root that is too ill-conditioned for doubles.
pub(super) const PLAIN_WIDE_BITS: [u32; 2] = [192, 640];
/// The work allowed for each: large systems are left to the attempts.
pub(super) const PLAIN_WIDE_WORK: u64 = 2 * ATTEMPT_WORK;
/// The first is also tried in the midst of the first attempt, once that has cost this much for each
/// operation of the system, so that a quick search does not pay for it.
pub(super) const PLAIN_WIDE_AFTER: u64 = 8000;
/// Within its allowance it may then take this many times the work so far, as a proof that is under way can.
pub(super) const PLAIN_WIDE_SHARE: u64 = 16;

/// A change of up to this share is taken for the rounding of coefficients, and is advised before a far root is.
pub(crate) const ROUNDING_OF_COEFFICIENTS: f64 = 1e-4;
/// For one point of a list, the global methods get this share of their work, unless it may go far.
pub(super) const LISTED_FAR_SHARE: u64 = 16;
/// The many methods beside Newton's share a few times this, however large the system is.
pub(super) const MOST_FAR_WORK: u64 = 4 * ATTEMPT_WORK;
/// They stop once so many of their ends have had no root near.
pub(super) const FAR_FAILURES: usize = 3;

// Curves of roots.

/// How far along a suspected curve it is looked for, in the variables' units: at the first that can be reached.
pub(super) const ALONG_A_CURVE: [f64; 2] = [1.0 / 32.0, 1.0 / 512.0];
/// The two precisions of that look. Only a root of a depth beyond their mean over 9 bits can pass for a curve.
pub(super) const CURVE_BITS: [u32; 2] = [256, 640];
/// How many such looks a search may take.
pub(super) const CURVE_LOOKS: usize = 3;
/// Once a curve is seen, no root is taken that is this many times as far from the start.
pub(super) const BEYOND_A_CURVE: f64 = 30.0;
/// A start this near to a curve is on it, and no further attempt is made.
pub(super) const ON_A_CURVE: f64 = 1e-8;
