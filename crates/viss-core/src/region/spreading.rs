//! A round of a search on other machines. A worker examines its pieces in a ledger of its own, in which the caller's covers are
//! just boxes that it need not look at. The caller believes what it leaves, and verifies every root itself.

use viss_proof::diagram::Sought;
use viss_proof::meter::{Metered, Stop};
use viss_proof::region::Account;

use super::Terrain;
use super::examine::overlaps;
use super::exclusion::{Job, Leftovers, Setting};
use super::policy::ERRANDS_IN_A_ROUND;
use crate::errand::{self, Errand, OfADiagram, Share, Sides};
use crate::solve::{Done, Task, Workers};
use crate::{Error, Monitor};

#[derive(Clone, Copy)]
pub(crate) struct Remote<'a> {
    pub workers: &'a dyn Workers,
    /// Which of a diagram's searches it is.
    pub sought: Option<&'a Sought>,
}

impl Remote<'_> {
    fn errand(&self, setting: &Setting, jobs: &[Job], share: Share) -> Task {
        let covers =
            setting.covers().iter().filter(|cover| jobs.iter().any(|job| overlaps(job.piece.sides(), cover)));
        Task::of_an_errand(Errand {
            search: self.sought.cloned().map(OfADiagram),
            covers: covers.map(|cover| Sides::of(cover)).collect(),
            mood: setting.mood.clone(),
            share,
            jobs: jobs.iter().map(|job| job.with(Sides::of(job.piece.sides()))).collect(),
        })
    }

    /// As [`Setting::examine`]. An answer that does not fit its errand ends the search.
    pub(super) fn examine(&self, setting: &Setting, jobs: Vec<Job>, share: Share) -> Metered<Vec<Leftovers>> {
        let mut hands: Vec<Vec<Job>> = (0..ERRANDS_IN_A_ROUND.min(jobs.len())).map(|_| Vec::new()).collect();
        jobs.into_iter().zip((0..hands.len()).cycle()).for_each(|(job, hand)| hands[hand].push(job));
        let outcomes = self.workers.run(hands.iter().map(|jobs| self.errand(setting, jobs, share)).collect());
        let mut outcomes = outcomes.ok_or(Stop::Cancelled)?.into_iter().map(Done::leftovers);
        let mut all = Vec::new();
        for jobs in hands {
            let own = outcomes.next().filter(|own| own.len() == jobs.len()).ok_or(Stop::Cancelled)?;
            for (job, left) in jobs.into_iter().zip(own) {
                all.push(
                    left.converted(|sides| setting.ledger.another_piece(sides.spans()))
                        .ok_or(Stop::Cancelled)?,
                );
                setting.ledger.close_on_trust(job.piece);
            }
        }
        Ok(all)
    }
}

impl Terrain<'_> {
    /// A worker's side of it.
    pub fn run_an_errand(&self, errand: &Errand, monitor: &dyn Monitor) -> Result<Done, Error> {
        let foreign = || Error::invalid("the task is not one of this request's");
        let mut account = Account::new(self.question);
        for cover in errand.covers.iter().map(Sides::spans) {
            account.leave_unresolved(
                Some(cover).filter(|cover| cover.len() == self.question.sides()).ok_or_else(foreign)?,
            );
        }
        let square = if errand.mood.leaves_single_values {
            None
        } else {
            self.square_part(monitor).map_err(|_| Error::cancelled())?
        };
        let exclusion =
            self.exclusion(account, square.as_ref(), 0, monitor).map_err(|_| Error::cancelled())?;
        let mut setting = exclusion.ok_or_else(foreign)?.setting;
        setting.mood = errand.mood.clone();
        let job = |job: &errand::Job<Sides>| Some(job.with(setting.ledger.another_piece(job.piece.spans())?));
        let jobs = errand.jobs.iter().map(job).collect::<Option<_>>().ok_or_else(foreign)?;
        let all = setting.examine(jobs, errand.share).map_err(|_| Error::cancelled())?;
        Ok(Done::of_an_errand(
            all.into_iter()
                .filter_map(|left| left.converted(|piece| Some(Sides::of(piece.sides()))))
                .collect(),
        ))
    }
}
