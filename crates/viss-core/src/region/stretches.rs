//! Finds the breaks of an interval on which the equations seem to vanish.

use viss_proof::meter::{Meter, Metered};
use viss_proof::number::Span;
use viss_proof::region::{Outline, Stretch, Tape};

use super::Terrain;
use super::corners::first_break;
use crate::{Monitor, naming};

/// The work allowed for one stretch.
const WORK: u64 = 400_000_000;
const MOST_BREAKS: usize = 40;
/// The germs at the breaks reach this share of the shortest gap, if that is proved, and else the next.
const REACHES: [f64; 4] = [0.05, 1e-3, 1e-5, 1e-8];

impl Terrain<'_> {
    /// The breaks on one side of `start`, from near to far, and whether the roots go on beyond the last.
    fn breaks(
        &self,
        tape: &Tape,
        start: f64,
        is_rising: bool,
        meter: &Meter,
    ) -> Option<(Vec<(String, f64)>, bool)> {
        let bounds = self.hull[0]
            + Span::WITHIN_ONE * Span::point(1e-12 * self.hull[0].abs().lo.max(self.hull[0].mid().abs()));
        let direction = if is_rising { 1.0 } else { -1.0 };
        let mut breaks = Vec::new();
        let mut from = start;
        while breaks.len() < MOST_BREAKS {
            let rest = bounds.meet(if is_rising {
                Span { lo: from, ..Span::ALL }
            } else {
                Span { hi: from, ..Span::ALL }
            });
            let Some(place) = Some(rest)
                .filter(|rest| !rest.is_empty())
                .and_then(|rest| first_break(tape, rest, is_rising, meter))
            else {
                return Some((breaks, !rest.is_empty()));
            };
            breaks.push((naming::numbers(place, &self.known_constants()).next()?, place.mid()));
            from = place.mid() + direction * 1e-5 * (place.mid() - from).abs().max(1e-3 * place.magnitude());
            if tape.misses_zero_on(&[Span::point(from)]) {
                return Some((breaks, false));
            }
        }
        None
    }

    /// The one that has this point, in one variable.
    pub(super) fn stretch_about(&self, x: f64, monitor: &dyn Monitor) -> Metered<Option<Stretch>> {
        let meter = Meter::new(monitor, WORK);
        let sides = Tape::new(self.question.program(), &[])
            .and_then(|tape| self.breaks(&tape, x, false, &meter).zip(self.breaks(&tape, x, true, &meter)));
        let Some(((below, goes_down), (above, goes_up))) = sides else { return Ok(None) };
        let (breaks, places): (Vec<String>, Vec<f64>) = below.into_iter().rev().chain(above).unzip();
        let gaps = places
            .windows(2)
            .map(|pair| pair[1] - pair[0])
            .chain(places.iter().map(|place| (place - x).abs().max(place.abs())));
        let shortest = gaps.fold(self.hull[0].width(), f64::min).min(1e100);
        for reach in REACHES.into_iter().take(if breaks.is_empty() { 1 } else { usize::MAX }) {
            let outline =
                Outline { breaks: breaks.clone(), goes_on: [goes_down, goes_up], reach: reach * shortest };
            if let Some(stretch) = Stretch::new(self.question, &outline, &meter)? {
                return Ok(Some(stretch));
            }
        }
        Ok(None)
    }
}
