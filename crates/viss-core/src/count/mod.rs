//! Looks for the evidence of how many roots the given system has about a certificate's root.
//!
//! For each way to split the variables, and each power k from the least: expand the reduced equations,
//! predict the radii that pass, and prove an upper bound at a large one and a lower bound at a small one.

mod expansion;
mod region;
mod roots;
mod squares;
mod window;

use expansion::{Expansion, jacobian_at, log2, short_power};
pub(crate) use region::{Degrees, Region};
use squares::Fit;
use viss_proof::Hints;
use viss_proof::claims::Root;
use viss_proof::count::{AtLeast, AtMost, Frame};
use viss_proof::meter::{Meter, Metered, within_budget};
use viss_proof::model::Monomials;
use viss_proof::number::{Approx, Ball, Cx, DOUBLE_BITS, Float, Magnitude, PAIR_BITS, Ring};
use viss_proof::program::Program;
use window::Window;

use crate::Monitor;
use crate::linear::Numerics;
use crate::refine::taylor_order;

/// The work allowed for a count on a small system: about a second.
const WORK: u64 = 1_200_000_000;
/// And on a large one, as much more as this many passes over its Jacobian's inverse.
const PASSES: u64 = 60;
/// No fit is begun that would take more than this part of that.
const LARGEST_FIT: u64 = WORK / 12;
/// Powers that are tried beyond the least.
const MORE_POWERS: usize = 20;
/// And beyond the first that has a window.
const MORE_AFTER_A_WINDOW: usize = 3;
/// Variables that may be freed beyond the corank, where the regular part is not regular enough.
const MORE_FREE: usize = 3;
/// Complete pivoting finds those, for up to this many variables.
const MOST_PIVOTED: usize = 200;
/// Terms of the series beyond the power, and whether the Jacobian has Taylor models too, at each try.
const EFFORTS: [(usize, bool); 3] = [(1, false), (3, true), (8, true)];
/// Without `digits`, more precision is spent until the radius is below 2^this: about 1e-8.
const SMALL_ENOUGH: f64 = -27.0;
/// And the radius is at least 2^this, so that its bounds differ as doubles.
const ROOM_FOR_DOUBLES: f64 = -46.0;
/// The square `outer` has this half-side in a disc of radius 1, with room for rounding.
pub(crate) const SQUARE_IN_A_DISC: f64 = 0.68;
/// `inner` is wider than was proved by this factor, so that another checker's bounds fit too.
pub(crate) const INNER_MARGIN: f64 = 1.06;
/// So the outer radius must be 2^this times the inner, with what rounding adds to both.
const GAP: f64 = 0.82;

pub(crate) struct Counted {
    pub at_least: AtLeast,
    pub at_most: AtMost,
    /// `None` if the root's own multiplicity is the lower bound.
    pub inner: Option<Region>,
    pub outer: Region,
}

pub(crate) struct Counter<'a> {
    program: &'a Program,
    /// The lower bound that the root itself gives, if its multiplicity is known.
    known: Option<AtLeast>,
    /// The radius that more precision is spent to reach, and the least that is tried.
    goal: f64,
    floor: f64,
    meter: &'a Meter<'a>,
}

/// What came of one power.
enum Outcome {
    Counted(Box<Counted>),
    NoWindow,
    /// There was a window, but the proofs failed in it.
    Unproved,
    TooLarge,
}

/// The work allowed for a count.
pub(crate) fn work(program: &Program, digits: u32) -> u64 {
    let size = program.size() as u64;
    WORK * (1 + u64::from(digits) / 1000) + PASSES * size * (size * size.isqrt() + program.operations())
}

/// `program` is the root's own, or that with uncertain constants.
pub(crate) fn count(
    program: &Program,
    root: &Root,
    digits: Option<u32>,
    monitor: &dyn Monitor,
) -> Metered<Option<Counted>> {
    let (facts, certificate) = (root.facts(), root.certificate());
    let is_exact = facts.at_most == Some(facts.at_least);
    let meter = Meter::new(monitor, work(program, digits.unwrap_or(0)));
    let goal = digits
        .map_or(SMALL_ENOUGH, |digits| -f64::from(digits) * std::f64::consts::LOG2_10 - 1.0)
        .min(SMALL_ENOUGH);
    let known = AtLeast::at_root(root).filter(|_| is_exact && program.constants.are_certain());
    let counter = Counter { program, known, goal, floor: ROOM_FOR_DOUBLES.min(goal), meter: &meter };

    let (layout, deflation) = (certificate.system().layout(), certificate.system().deflation());
    let centre: Vec<Cx<Float>> =
        (0..program.size()).map(|i| certificate.guess().centre[layout.constant_of(i)].clone()).collect();
    let (columns, rows) = deflation
        .factors
        .first()
        .map_or_else(Default::default, |first| (first.columns.clone(), first.rows.clone()));
    let least_power = root.ending_order.unwrap_or(deflation.steps() + 1);
    let frame = Frame {
        radii: Vec::new(),
        centre,
        columns,
        rows,
        bits: PAIR_BITS,
        jacobian_bits: DOUBLE_BITS,
        jacobian_order: 0,
    };
    within_budget(counter.over_splits(frame, least_power))
}

impl Counter<'_> {
    fn over_splits(&self, mut frame: Frame, least_power: usize) -> Metered<Option<Counted>> {
        let (size, corank) = (self.program.size(), frame.columns.len());
        let power_near = |size: f64| Magnitude::power(size.log2().floor() as i64);
        let mixed: Vec<Magnitude> = frame.centre.iter().map(|z| power_near(z.size().max(1.0))).collect();
        // A coordinate that is all but zero has no size of its own.
        let relative: Vec<Magnitude> =
            frame.centre.iter().map(|z| power_near(if z.size() > 1e-12 { z.size() } else { 1.0 })).collect();
        let differ = mixed.iter().zip(&relative).any(|(mixed, relative)| relative.shifted(4) < *mixed);
        for free in corank..=size.min(corank + MORE_FREE) {
            if free > corank && !self.free_more(&mut frame, free)? {
                break;
            }
            for units in [&mixed, &relative].into_iter().take(1 + usize::from(differ)) {
                frame.radii.clone_from(units);
                match self.over_powers(&frame, least_power, free > corank)? {
                    Outcome::Counted(counted) => return Ok(Some(*counted)),
                    Outcome::TooLarge => return Ok(None),
                    _ => {}
                }
            }
        }
        Ok(None)
    }

    /// Leaves regular only the best `size − free` rows and columns.
    fn free_more(&self, frame: &mut Frame, free: usize) -> Metered<bool> {
        let size = self.program.size();
        let Some(jacobian) =
            jacobian_at(self.program, &frame.centre, self.meter)?.filter(|_| size <= MOST_PIVOTED)
        else {
            return Ok(false);
        };
        let (rows, columns) = Numerics::pivots(&jacobian, size, 0.0);
        let others = |pivots: &[usize]| {
            (0..size).filter(|index| !pivots.iter().take(size - free).any(|pivot| pivot == index)).collect()
        };
        (frame.rows, frame.columns) = (others(&rows), others(&columns));
        Ok(frame.rows.len() == free)
    }

    /// `has_linear_terms` if more variables are free than the corank.
    fn over_powers(&self, frame: &Frame, least: usize, has_linear_terms: bool) -> Metered<Outcome> {
        let free = frame.columns.len();
        let mut last = match (free, &self.known) {
            (0, _) | (1, Some(_)) => least,
            (_, Some(_)) => least + MORE_AFTER_A_WINDOW,
            _ => (least + MORE_POWERS).min(self.program.bezout_bound().max(least)),
        };
        let mut power = if free == 0 { 1 } else { least.max(2) };
        while power <= last {
            let multipliers = if has_linear_terms || free == 0 { power } else { power - 1 };
            for (extra, tight) in EFFORTS {
                let jacobian_order = if tight { taylor_order(self.program.size()) } else { 0 };
                let degrees = Degrees { order: power + extra, power, multipliers };
                match self.at_power(Frame { jacobian_order, ..frame.clone() }, degrees)? {
                    Outcome::NoWindow => break,
                    Outcome::TooLarge if tight => break,
                    Outcome::Unproved => last = last.min(power + MORE_AFTER_A_WINDOW),
                    outcome => return Ok(outcome),
                }
            }
            power += 1;
        }
        Ok(Outcome::Unproved)
    }

    /// Centres the frame on the cluster, raises the precision as far as that helps, and proves the count.
    fn at_power(&self, mut frame: Frame, degrees: Degrees) -> Metered<Outcome> {
        /// Each move of the centre squares its error, or gains a double's digits.
        const BITS_A_MOVE: u32 = 48;
        let (free, power, exact) = (frame.columns.len(), degrees.power, self.known.is_some());
        let Some(monomials) = Monomials::new(free, degrees.order).filter(|all| all.fit(self.program, 1))
        else {
            return Ok(Outcome::TooLarge);
        };
        if Fit::least_work(&monomials, degrees.multipliers) > LARGEST_FIT {
            return Ok(Outcome::TooLarge);
        }
        let enough_bits =
            (power as f64 * -if exact { ROOM_FOR_DOUBLES } else { self.goal }) as u32 + 2 * DOUBLE_BITS;
        let may_sharpen = |frame: &Frame| {
            frame.bits < enough_bits && (self.program.constants.are_certain() || self.goal < SMALL_ENOUGH)
        };
        let mut moves = 2;
        loop {
            let Some(mut expansion) = Expansion::new(self.program, frame.clone(), &monomials, self.meter)?
            else {
                return Ok(Outcome::NoWindow);
            };
            if !exact && free > 0 && !expansion.measure_noise(self.meter)? {
                return Ok(Outcome::Unproved);
            }
            let window = match free {
                0 => Some(Window { low: self.floor, high: SMALL_ENOUGH / 2.0 }),
                1 => expansion.rouche_window(power, if exact { 4.0 * self.floor } else { self.floor }),
                _ => expansion.window(degrees, self.floor, exact, self.meter)?,
            };
            let low = window.map_or(SMALL_ENOUGH, |window| window.low);
            if free == 1 && !exact && window.is_some() && moves > 0 && low > self.floor + 0.5 {
                // The mean of the roots, to first order.
                let terms = &expansion.predicted(low).coefficients[0];
                let step = terms[power - 1].mul(&terms[power].scale(-(power as f64)).recip());
                if let Some(centre) = expansion.moved(step, low).filter(|_| step.size() * power as f64 > 0.1)
                {
                    (frame.centre, moves) = (centre, moves - 1);
                    continue;
                }
            }
            let is_wide =
                window.is_none() && (exact || free == 1) || !exact && low > self.goal && window.is_some();
            if free > 0 && is_wide && may_sharpen(&frame) && expansion.is_blurred(power, low) {
                (frame.bits, moves) = (enough_bits, 2 + enough_bits / BITS_A_MOVE);
                continue;
            }
            let Some(window) = window else { return Ok(Outcome::NoWindow) };
            // The pure powers can pass at a lower degree than the mixed ones do.
            let middle = (window.low + window.high) / 2.0;
            if free > 1 && !exact && !region::spans(&expansion.predicted(middle), degrees, self.meter)? {
                return Ok(Outcome::NoWindow);
            }
            return self.within(&expansion, degrees, window);
        }
    }

    fn within(&self, expansion: &Expansion, degrees: Degrees, window: Window) -> Metered<Outcome> {
        let counted = |at_least, inner, (at_most, outer)| {
            Outcome::Counted(Box::new(Counted { at_least, at_most, inner, outer }))
        };
        if let Some(known) = &self.known {
            let reach =
                |z: &Cx<Ball>| z.magnitude().shifted(ROOM_FOR_DOUBLES as i64).add(z.re.radius.shifted(3));
            let least: Vec<Magnitude> = known.place().iter().map(reach).collect();
            let outer = self.outer(expansion, degrees, window, &least)?;
            return Ok(outer.map_or(Outcome::Unproved, |outer| counted(known.clone(), None, outer)));
        }
        // The proof can need a larger radius than was predicted, and zeros are easier to find there.
        let (mut t, mut stride, mut upper) = (window.low, 0.25, None::<(AtMost, Region)>);
        while t + GAP <= window.high || t == window.low {
            if let Some((frame, reduced)) = expansion.reduce(t, &[], self.meter)? {
                let margin = short_power(GAP);
                let least: Vec<Magnitude> = reduced.reach().iter().map(|reach| reach.mul(margin)).collect();
                if !upper.as_ref().is_some_and(|(_, outer)| {
                    least.iter().zip(&outer.frame.radii).all(|(least, radius)| least <= radius)
                }) {
                    // A simple root's reach comes from its errors alone.
                    let spread = least
                        .iter()
                        .zip(&expansion.frame.radii)
                        .map(|(&least, &unit)| log2(least) - log2(unit) + expansion.reference())
                        .fold(f64::MIN, f64::max);
                    let low = t + GAP;
                    let high = if frame.columns.is_empty() {
                        window.high.max(spread + 3.0)
                    } else {
                        window.high.max(low)
                    };
                    upper = self.outer(expansion, degrees, Window { low, high }, &least)?;
                }
                let Some((at_most, _)) = &upper else { break };
                let mut inner = Region::new(frame, degrees);
                if let Some(at_least) = inner.find_at_least(&reduced, at_most.count(), self.meter)? {
                    return Ok(upper.map_or(Outcome::Unproved, |outer| counted(at_least, Some(inner), outer)));
                }
            } else if expansion.frame.columns.is_empty() || t > window.low {
                break;
            }
            (t, stride) = (t + stride, 3.0 * stride);
        }
        Ok(Outcome::Unproved)
    }

    /// The upper bound at the first radius that passes, from the largest down.
    fn outer(
        &self,
        expansion: &Expansion,
        degrees: Degrees,
        Window { low, high }: Window,
        least: &[Magnitude],
    ) -> Metered<Option<(AtMost, Region)>> {
        // A curved regular part seldom holds as far as the reduced equations do.
        let first = if expansion.frame.columns.len() < self.program.size() {
            high.min(((high + low) / 2.0).max(-7.0))
        } else {
            high
        };
        let (mut t, mut stride) = (first, 3.0);
        loop {
            if let Some((frame, reduced)) = expansion.reduce(t, least, self.meter)? {
                let mut region = Region::new(frame, degrees);
                let is_sharp = |at_most: &AtMost| {
                    self.known.as_ref().is_none_or(|known| known.count() == at_most.count())
                };
                if let Some(at_most) = region.at_most(&reduced, true, self.meter)?.filter(is_sharp) {
                    return Ok(Some((at_most, region)));
                }
            }
            if t <= low {
                return Ok(None);
            }
            t = if t - low < 0.6 { low } else { (t - stride).max((t + low) / 2.0) };
            stride *= 1.5;
        }
    }
}
