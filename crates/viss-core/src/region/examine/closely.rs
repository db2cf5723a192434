//! The costly looks at a piece that the contractors leave: Taylor models, and the hunt for a root.

use viss_proof::meter::{Metered, within_budget};
use viss_proof::number::{PAIR_BITS, Span};
use viss_proof::region::Slopes;

use crate::errand::Candidate;
use crate::linear::{apart, descend, goes_on};
use crate::region::exclusion::Setting;
use crate::region::policy::{
    CANCELLATION, MOST_REPEATS, MOST_VARIABLES_FOR_SERIES, SMALL, TINY, WORTH_REPEATING,
};
use crate::region::series::Series;

use super::{Task, gain};

/// The precisions of the series, and the work allowed for one try.
const SERIES_BITS: [u32; 3] = [PAIR_BITS, 320, 1200];
const SERIES_WORK: u64 = 200_000_000;
/// A look for a root takes so many steps, and goes so many sides away.
const HUNT: (usize, f64) = (60, 2.5);
/// It has found one if the equations are this share of a side from vanishing.
const FOUND: f64 = 1e-3;
/// On a curve of roots a descent ends within so many roundings of one.
const ROUNDINGS: f64 = 16.0;

impl Task<'_> {
    /// The slopes at a point this share of the way along each side, if the equations are defined there.
    fn sample(&mut self, share: f64) -> Option<&Slopes> {
        let along = |side: &Span| {
            if side.is_bounded() { side.lo * (1.0 - share) + side.hi * share } else { side.mid() }
        };
        let point: Vec<f64> = self.examiner.sides().iter().map(along).collect();
        self.examiner.charge(self.setting.slopes_work);
        self.at_a_point.compute(self.setting.ledger.tape(), &point, None).then_some(&self.at_a_point)
    }

    /// Whether doubles cannot tell the equations from zero at two points of the piece.
    pub(super) fn is_all_rounding(&mut self) -> bool {
        let is_zero = |slopes: &Slopes| slopes.values.iter().all(|value| value.contains(0.0));
        self.examiner.last_slopes().is_some_and(is_zero) && self.sample(0.31).is_some_and(is_zero)
    }

    /// Whether the slopes of some equation are far wider than its true ones, as where large terms cancel.
    fn has_cancellation(&mut self) -> bool {
        let widths: Vec<f64> = self.examiner.sides().iter().map(|side| side.width()).collect();
        let changes = |slopes: &Slopes| -> Vec<f64> {
            let change =
                |row| slopes.matrix.row(row).map(|(column, slope)| slope.magnitude() * widths[column]).sum();
            (0..slopes.values.len()).map(change).collect()
        };
        let Some(enclosed) =
            self.examiner.last_slopes().map(changes).filter(|_| widths.len() <= MOST_VARIABLES_FOR_SERIES)
        else {
            return false;
        };
        let [Some(low), Some(high)] = [0.05, 0.95].map(|share| self.sample(share).map(changes)) else {
            return false;
        };
        (0..enclosed.len())
            .any(|row| enclosed[row].is_finite() && enclosed[row] > CANCELLATION * (low[row] + high[row]))
    }

    pub(super) fn narrow_by_series(&mut self, size: f64, is_noise: bool) -> Metered<bool> {
        let Setting { square: Some((square, orders)), .. } = self.setting else { return Ok(true) };
        let is_last_chance = is_noise && size < TINY;
        let is_bounded = self.examiner.sides().iter().all(|side| side.is_bounded());
        if !is_bounded
            || self.credit < 0 && !is_last_chance
            || !(is_noise || size < SMALL || self.has_cancellation())
        {
            return Ok(true);
        }
        let meter = self.meter(SERIES_WORK);
        let mut precisions = SERIES_BITS
            .into_iter()
            .take(if is_noise && !self.setting.has_errors { SERIES_BITS.len() } else { 1 })
            .peekable();
        let mut has_gained = false;
        for _ in 0..MOST_REPEATS {
            let Some(&bits) = precisions.peek() else { break };
            let before = self.examiner.sides().to_vec();
            let is_blurred = within_budget(
                Series { square, orders, bits, meter: &meter }.narrow(&mut self.examiner).map(Some),
            )?;
            let has_gained_now = !self.cut()
                || !self.examiner.is_open()
                || gain(&before, self.examiner.sides()) > 2.0 * WORTH_REPEATING;
            has_gained |= has_gained_now;
            if !self.examiner.is_open() || !has_gained_now && is_blurred != Some(true) {
                break;
            }
            precisions.next_if(|_| !has_gained_now);
        }
        let work = meter.spent() + 20_000;
        self.examiner.charge(work);
        self.credit += if has_gained { work as i64 } else { -(work as i64) };
        Ok(self.examiner.is_open())
    }

    /// A point in or beside the piece that seems to be a root, and that no cover has.
    pub(super) fn hunt(&mut self) -> Metered<Option<Candidate>> {
        let sides = self.examiner.sides();
        if !sides.iter().all(|side| side.is_bounded()) {
            return Ok(None);
        }
        let middle: Vec<f64> = sides.iter().map(|side| side.mid()).collect();
        let units: Vec<f64> =
            sides.iter().map(|side| side.width().max(1e-13 * side.magnitude()).max(1e-280)).collect();
        let has_converged =
            sides.iter().all(|side| side.width() <= 1e-9 * side.magnitude() || side.contains(0.0))
                && self.setting.size(sides) < 1e-9;
        let meter = self.meter(SERIES_WORK);
        let program = self.setting.program;
        let mut candidate =
            Candidate { point: middle.clone(), is_likely_simple: has_converged, is_on_a_curve: false };
        if has_converged {
            candidate
                .point
                .iter_mut()
                .zip(sides)
                .filter(|(_, side)| side.contains(0.0))
                .for_each(|(x, _)| *x = 0.0);
        } else {
            let lowest = within_budget(descend(program, &middle, &units, HUNT, &meter))?;
            self.examiner.charge(2 * meter.spent());
            let Some(lowest) = lowest.filter(|lowest| apart(&lowest.point, &middle, &units) < HUNT.1 - 1.0)
            else {
                return Ok(None);
            };
            let is_rounding = |slopes: &Slopes| slopes.values.iter().all(|value| value.contains(0.0));
            if lowest.gap > FOUND
                && !(self.at_a_point.compute(self.setting.ledger.tape(), &lowest.point, None)
                    && is_rounding(&self.at_a_point))
            {
                return Ok(None);
            }
            candidate.point = lowest.point;
        }
        if self.setting.is_covered(&candidate.point) {
            return Ok(None);
        }
        if !has_converged && units.len() > 1 {
            let before = meter.spent();
            candidate.is_on_a_curve =
                within_budget(goes_on(program, &candidate.point, &units, &meter).map(Some))? == Some(true);
            self.examiner.charge(2 * (meter.spent() - before));
        }
        // A valley beside a multiple root looks like a curve of roots, but for its height.
        let is_a_valley = candidate.is_on_a_curve && !self.vanishes_to_rounding(&candidate.point);
        Ok((!is_a_valley).then_some(candidate))
    }

    fn vanishes_to_rounding(&mut self, point: &[f64]) -> bool {
        let slopes = &mut self.at_a_point;
        let vanishes = |(row, value): (usize, &Span), slopes: &Slopes| {
            let size: f64 = slopes
                .matrix
                .row(row)
                .map(|(column, slope)| {
                    slope.magnitude() * point[column].abs().max(self.setting.units[column])
                })
                .sum();
            value.abs().lo <= ROUNDINGS * f64::EPSILON * size
        };
        !slopes.compute(self.setting.ledger.tape(), point, None)
            || slopes.values.iter().enumerate().all(|own| vanishes(own, slopes))
    }
}
