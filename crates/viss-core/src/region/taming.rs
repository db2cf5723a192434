//! The search for what is not tame in a diagram: where a branch may leave the region, end, or escape.

use viss_proof::meter::Metered;
use viss_proof::number::{Function, Span};
use viss_proof::region::{Account, Searched, may_vanish};

use super::{Remote, Terrain, unresolved};
use crate::Monitor;

impl<'a> Terrain<'a> {
    /// With the likely cause of each box that is left.
    pub fn tame(
        &self,
        budget: u64,
        remote: Option<Remote>,
        monitor: &dyn Monitor,
    ) -> Metered<Option<(Searched<'a>, Vec<String>)>> {
        let Some(mut exclusion) = self.exclusion(Account::new(self.question), None, budget, monitor)? else {
            return Ok(None);
        };
        exclusion.setting.mood.leaves_single_values = true;
        exclusion.remote = remote;
        while exclusion.goes_on() {
            exclusion.round()?;
        }
        let is_unfinished = exclusion.has_pieces_waiting();
        let searched = exclusion.close(|left| {
            let boxes = unresolved::boxes(left, self.question.program(), &self.conditions.hull, &[]);
            boxes.into_iter().map(|(sides, _)| sides).collect()
        });
        let causes =
            searched.iter().flat_map(Searched::unresolved).map(|sides| self.cause(sides, is_unfinished));
        let causes = causes.collect();
        Ok(searched.map(|searched| (searched, causes)))
    }

    fn cause(&self, sides: &[Span], is_unfinished: bool) -> String {
        let region = self.question.region();
        let mut edges = region.conditions().iter().take(region.edges().unwrap_or(0));
        let is_far = sides.iter().any(|side| side.magnitude() > 1e100);
        let cause = match unresolved::obstacle(self.question.program(), sides) {
            _ if is_far && is_unfinished => "Roots could not be ruled out far away. Give bounds.",
            _ if is_far => "A root seems to escape to infinity here.",
            Some(Function::Recip) => "A root may run into a pole, or into 0/0, here.",
            Some(Function::Abs) => "A root seems to pass a kink of `abs`, `min` or `max` here.",
            Some(Function::Step) => "A root seems to meet a jump of `ifelse` or `sign` here.",
            Some(_) => "A root seems to reach the end of a function's domain here.",
            None if edges.any(|edge| may_vanish(edge, sides)) => {
                "A root seems to be on the region's edge here."
            }
            None => "The limit on work was reached. Ask for a smaller region.",
        };
        cause.into()
    }
}
