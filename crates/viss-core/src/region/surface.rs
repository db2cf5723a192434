//! Whether a system with too few equations has a root in its region. Then its search cannot finish, and need not go on.

use viss_proof::meter::{Meter, Metered, within_budget};
use viss_proof::number::Span;
use viss_proof::region::{Condition, Relation};

use super::Terrain;
use super::policy::{ON_A_SURFACE, WORK_ON_A_SURFACE};
use crate::Monitor;
use crate::linear::{Linear, descend};

const DESCENT_STEPS: usize = 40;

/// A member of moderate size, beside the middle where equations are often flat.
fn member(side: Span, variable: usize) -> f64 {
    let share = 0.4 + 0.1 * (variable as f64 + 1.0).cos();
    let reach = side.abs().lo.max(1.0);
    let lo = if side.lo.is_finite() { side.lo } else { side.hi.min(0.0) - reach };
    let hi = if side.hi.is_finite() { side.hi } else { lo.max(0.0) + 3.0 * reach };
    lo * (1.0 - share) + hi * share
}

impl Terrain<'_> {
    /// Whether a descent from this piece seems to end at a root in the region.
    pub(super) fn meets_a_surface(&self, sides: &[Span], monitor: &dyn Monitor) -> Metered<bool> {
        if self.question.is_in_the_plane() {
            return Ok(true);
        }
        let meter = Meter::new(monitor, WORK_ON_A_SURFACE);
        let start: Vec<f64> =
            sides.iter().enumerate().map(|(variable, &side)| member(side, variable)).collect();
        let units: Vec<f64> =
            start.iter().zip(sides).map(|(x, side)| x.abs().max(side.width().clamp(1e-280, 1.0))).collect();
        let lowest = within_budget(descend(
            &self.system.program,
            &start,
            &units,
            (DESCENT_STEPS, f64::INFINITY),
            &meter,
        ))?;
        let Some(lowest) = lowest.filter(|lowest| lowest.gap < ON_A_SURFACE) else { return Ok(false) };
        for Condition { program, relation, .. } in self.question.region().conditions() {
            let value =
                within_budget(Linear::at(program, &lowest.point, &meter))?.map(|linear| linear.values[0]);
            if !value.is_some_and(|value| value > 0.0 || value < 0.0 && *relation == Relation::Unequal) {
                return Ok(false);
            }
        }
        Ok(true)
    }
}
