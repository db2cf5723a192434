//! The two proofs of a count, within a window of radii.

use viss_proof::count::{AtMost, Reduced};
use viss_proof::meter::Metered;
use viss_proof::number::{Ball, Cx, Magnitude};

use super::expansion::{Expansion, log2, short_power};
use super::policy::{CURVED_REACH, GAP, INNER_STRIDE, OUTER_STRIDE, ROOM_FOR_DOUBLES};
use super::window::Window;
use super::{Counter, Degrees, Outcome, Region};

/// An upper bound, and where it was proved.
type Upper = (AtMost, Region);

/// The radii that an outer region needs, to be `gap` beyond the roots of an inner one.
pub(super) fn room_around(inner: &Reduced, gap: f64) -> Vec<Magnitude> {
    inner.reach().iter().map(|reach| reach.mul(short_power(gap))).collect()
}

/// The radii to try for an outer region with room for `least`, around an inner one at `t`.
fn window_around(expansion: &Expansion, window: Window, t: f64, least: &[Magnitude]) -> Window {
    let low = t + GAP;
    if !expansion.frame.columns.is_empty() {
        return Window { low, high: window.high.max(low) };
    }
    // A simple root's reach comes from its errors alone.
    let radius = |(&least, &unit): (&Magnitude, &Magnitude)| log2(least) - log2(unit) + expansion.reference();
    let spread = least.iter().zip(&expansion.frame.radii).map(radius).fold(f64::MIN, f64::max);
    Window { low, high: window.high.max(spread + 3.0) }
}

impl Counter<'_> {
    pub(super) fn within(&self, expansion: &Expansion, degrees: Degrees, window: Window) -> Metered<Outcome> {
        let Some(known) = &self.known else { return self.both_bounds(expansion, degrees, window) };
        let reach = |z: &Cx<Ball>| z.magnitude().shifted(ROOM_FOR_DOUBLES as i64).add(z.re.radius.shifted(3));
        let least: Vec<Magnitude> = known.place().iter().map(reach).collect();
        let upper = self.upper_bound(expansion, degrees, window, &least)?;
        Ok(upper.map_or(Outcome::Unproved, |upper| Outcome::counted(known.clone(), None, upper)))
    }

    /// The proof can need a larger inner radius than was predicted, and zeros are easier to find there.
    fn both_bounds(&self, expansion: &Expansion, degrees: Degrees, window: Window) -> Metered<Outcome> {
        let next = |&(t, stride): &(f64, f64)| Some((t + stride, INNER_STRIDE.1 * stride));
        let radii = std::iter::successors(Some((window.low, INNER_STRIDE.0)), next).map(|(t, _)| t);
        let mut known: Option<Upper> = None;
        for t in radii.take_while(|&t| t + GAP <= window.high || t == window.low) {
            let Some((frame, reduced)) = expansion.reduce(t, &[], self.meter)? else {
                if expansion.frame.columns.is_empty() || t > window.low {
                    break;
                }
                continue;
            };
            let least = room_around(&reduced, GAP);
            let has_room = |(_, outer): &Upper| {
                least.iter().zip(&outer.frame.radii).all(|(least, radius)| least <= radius)
            };
            let upper = match known.take().filter(has_room) {
                None => {
                    self.upper_bound(expansion, degrees, window_around(expansion, window, t, &least), &least)?
                }
                upper => upper,
            };
            let Some(upper) = upper else { break };
            let mut inner = Region::new(frame, degrees);
            if let Some(at_least) = inner.find_at_least(&reduced, upper.0.count(), self.meter)? {
                return Ok(Outcome::counted(at_least, Some(inner), upper));
            }
            known = Some(upper);
        }
        Ok(Outcome::Unproved)
    }

    /// At the first radius that passes, from the largest down.
    fn upper_bound(
        &self,
        expansion: &Expansion,
        degrees: Degrees,
        Window { low, high }: Window,
        least: &[Magnitude],
    ) -> Metered<Option<Upper>> {
        let is_curved = expansion.frame.columns.len() < self.program.size();
        let first = if is_curved { high.min(((high + low) / 2.0).max(CURVED_REACH)) } else { high };
        let next = |&(t, stride): &(f64, f64)| {
            let lower = if t - low < 0.6 { low } else { (t - stride).max((t + low) / 2.0) };
            (t > low).then_some((lower, OUTER_STRIDE.1 * stride))
        };
        for (t, _) in std::iter::successors(Some((first, OUTER_STRIDE.0)), next) {
            if let Some(upper) = self.upper_bound_at(expansion, degrees, t, least)? {
                return Ok(Some(upper));
            }
        }
        Ok(None)
    }

    pub(super) fn upper_bound_at(
        &self,
        expansion: &Expansion,
        degrees: Degrees,
        t: f64,
        least: &[Magnitude],
    ) -> Metered<Option<Upper>> {
        let Some((frame, reduced)) = expansion.reduce(t, least, self.meter)? else { return Ok(None) };
        let mut region = Region::new(frame, degrees);
        let is_sharp =
            |at_most: &AtMost| self.known.as_ref().is_none_or(|known| known.count() == at_most.count());
        Ok(region.at_most(&reduced, true, self.meter)?.filter(is_sharp).map(|at_most| (at_most, region)))
    }
}
