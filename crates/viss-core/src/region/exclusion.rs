//! The pieces of a region that wait, and the rounds in which they are examined on all cores.

use std::cmp::Reverse;
use std::collections::BTreeMap;
use std::sync::Mutex;

use viss_proof::meter::Metered;
use viss_proof::number::{Function, Span, largest};
use viss_proof::program::Program;
use viss_proof::region::{Account, Ledger, Piece, Searched, Slopes};
use viss_proof::threads;

use super::examine::Task;
use super::policy::{
    ERRANDS_IN_A_ROUND, FAILURES, FAILURES_AT_EVENTS, FAILURES_AT_ODDITIES, FAILURES_ON_A_CURVE,
    LEAST_TASK_WORK, LEAVING_WORK, MOST_SIDES, MOST_SPREAD_TASK_WORK, MOST_TASK_WORK, NEVER_HUNTED,
    ONE_VALUE, SHRUNK_FOR_A_CORNER, SMALL, SPREAD_AFTER_WORK, TASK_PART, TASKS_IN_A_ROUND,
    TASKS_IN_AN_ERRAND, TINY,
};
use super::purse::{Purse, Use};
use super::series::Orders;
use super::spreading::Remote;
use crate::Monitor;
use crate::allowance::Uncharged;
use crate::errand::{Candidate, Doubt, Mood, Oddity, Share, Suspect};
use crate::shape::Square;

pub(super) type Job = crate::errand::Job<Piece>;
pub(super) type Leftovers = crate::errand::Leftovers<Piece>;

/// What all tasks of a round share.
pub(super) struct Setting<'a, 's> {
    pub ledger: Ledger<'a>,
    pub program: &'a Program,
    pub square: Option<(&'s Program, Orders)>,
    /// A task adds up its own work.
    pub monitor: Uncharged<'s>,
    pub hull: &'a [Span],
    /// The size that counts as 1 for each variable.
    pub units: Vec<f64>,
    pub has_errors: bool,
    pub mood: Mood,
    pub slopes_work: u64,
}

impl Setting<'_, '_> {
    pub fn covers(&self) -> &[Vec<Span>] {
        self.ledger.account().covers()
    }

    /// One task for each job, on all cores.
    pub fn examine(&self, jobs: Vec<Job>, share: Share) -> Metered<Vec<Leftovers>> {
        let jobs: Vec<_> = jobs.into_iter().map(|job| Mutex::new(Some(job))).collect();
        threads::map(jobs.len(), |index| match jobs[index].lock().ok().and_then(|mut job| job.take()) {
            Some(job) => Task::run(self, job, share),
            None => Ok(Leftovers::default()),
        })
    }

    /// A side's width, relative to its place or to the region.
    pub fn share(&self, variable: usize, side: Span) -> f64 {
        let scale = side.magnitude().min(self.hull[variable].width()).max(self.units[variable]);
        if !side.is_bounded() {
            2.0
        } else if side.width() <= 1e-13 * side.magnitude() {
            0.0
        } else {
            side.width() / scale
        }
    }

    pub fn size(&self, sides: &[Span]) -> f64 {
        largest(sides.iter().enumerate().map(|(variable, &side)| self.share(variable, side)))
    }

    /// Whether a piece has one value of the parameter. Its other sides must be far out or narrow too, or a split may yet settle it.
    pub fn is_at_one_value(&self, sides: &[Span]) -> bool {
        let (p, x) = (sides.len() - 1, &sides[..sides.len() - 1]);
        let is_pinned = sides[p].width() <= ONE_VALUE * sides[p].magnitude().max(0.1 * self.hull[p].width());
        is_pinned && (x.iter().any(|side| side.abs().lo > 1e9) || self.size(x) < TINY)
    }

    /// Whether so many candidates have failed that one is not worth verifying.
    pub fn is_past_failures(&self, is_likely_simple: bool) -> bool {
        let most = match (self.mood.seeks_events, is_likely_simple) {
            (_, false) if self.mood.is_out_of_patience => 0,
            (false, true) if !self.mood.is_out_of_patience => usize::MAX,
            (false, _) => FAILURES,
            (true, false) => FAILURES_AT_EVENTS,
            (true, true) => 3 * FAILURES_AT_EVENTS,
        };
        self.mood.troubles.len() >= most
    }

    pub fn is_worth_trying(&self, oddity: Oddity, sides: &[Span]) -> bool {
        let failed = self
            .mood
            .failed_oddities
            .iter()
            .filter(|(own, _)| *own == oddity)
            .map(|(_, sides)| sides.spans());
        let is_the_same = |failed: Vec<Span>| {
            let meets = failed.iter().zip(sides).all(|(a, b)| !a.meet(*b).is_empty());
            meets && (sides.len() == 1 || self.size(sides) >= SHRUNK_FOR_A_CORNER * self.size(&failed))
        };
        self.mood.seeks_oddities
            && !self.mood.is_out_of_patience
            && failed.clone().count() < FAILURES_AT_ODDITIES
            && !failed.into_iter().any(is_the_same)
    }

    pub fn is_covered(&self, point: &[f64]) -> bool {
        self.covers().iter().rev().any(|cover| cover.iter().zip(point).all(|(side, &x)| side.contains(x)))
    }

    /// Why a candidate of a piece is not worth verifying, if it is not.
    pub fn doubt_of(&self, candidate: &Candidate, sides: &[Span]) -> Option<Doubt> {
        let troubles = || self.mood.troubles.iter().map(|(trouble, _)| trouble);
        let is_beside = |trouble: &Candidate| {
            let is_near =
                |((a, b), side): ((&f64, &f64), &Span)| (a - b).abs() <= side.width().max(1e-12 * a.abs());
            trouble.point.iter().zip(&candidate.point).zip(sides).all(is_near)
        };
        let is_past_curves = self.square.is_none()
            || troubles().filter(|trouble| trouble.is_on_a_curve).count() >= FAILURES_ON_A_CURVE;
        if candidate.is_on_a_curve && (is_past_curves || troubles().any(is_beside)) {
            Some(Doubt::Curve)
        } else {
            let is_past_failures = self.is_past_failures(candidate.is_likely_simple);
            (self.square.is_none() || is_past_failures || troubles().any(is_beside))
                .then_some(Doubt::Unverified)
        }
    }
}

/// Those in no doubt come first; then where roots may go on for good the nearest; then the largest; then the latest.
type Turn = (bool, i32, u32, Reverse<usize>);

pub(super) struct Exclusion<'a, 's> {
    pub setting: Setting<'a, 's>,
    waiting: BTreeMap<Turn, Job>,
    queued: usize,
    stuck: Vec<Job>,
    is_periodic: bool,
    pub purse: Purse,
    /// The work of the last round's longest task.
    longest_task: u64,
    pub remote: Option<Remote<'s>>,
}

impl<'a: 's, 's> Exclusion<'a, 's> {
    pub fn new(
        account: Account<'a>,
        part: Option<&'s Square>,
        hull: &'a [Span],
        purse: Purse,
        monitor: &'s dyn Monitor,
    ) -> Option<Exclusion<'a, 's>> {
        let program = account.question().program();
        let (ledger, piece) = Ledger::new(account, part.map(|square| &square.part))?;
        let square = if program.size() == program.inputs() {
            Some(program)
        } else {
            part.map(|own| &own.system.program)
        };
        let setting = Setting {
            slopes_work: Slopes::cost(ledger.tape()),
            ledger,
            program,
            square: square.map(|square| (square, Orders::new(square))),
            monitor: Uncharged(monitor),
            hull,
            units: hull.iter().map(|side| side.width().clamp(1e-280, 1.0)).collect(),
            has_errors: !program.constants.are_certain(),
            mood: Mood { small: SMALL, ..Mood::default() },
        };
        let is_periodic =
            [Function::Sin, Function::Cos, Function::Tan].into_iter().any(|function| program.has(function))
                && hull.iter().any(|side| !side.is_bounded());
        let mut exclusion = Exclusion {
            setting,
            waiting: BTreeMap::new(),
            queued: 0,
            stuck: Vec::new(),
            is_periodic,
            purse,
            longest_task: 0,
            remote: None,
        };
        exclusion.queue(Job { piece, depth: 0, hunted: NEVER_HUNTED, doubt: None });
        Some(exclusion)
    }

    pub fn queue(&mut self, job: Job) {
        let distance = largest(job.piece.sides().iter().map(|side| side.abs().lo));
        let ring = if self.is_periodic { (4.0 * distance.max(1.0).log2()) as i32 } else { 0 };
        self.queued += 1;
        self.waiting.insert((job.doubt.is_some(), ring, job.depth, Reverse(self.queued)), job);
    }

    /// Whether a periodic system may have roots without end.
    pub fn is_endless(&self) -> bool {
        self.is_periodic
            && self
                .waiting
                .values()
                .chain(&self.stuck)
                .any(|job| job.piece.sides().iter().any(|side| side.magnitude() > 1e12))
    }

    pub fn spend(&mut self, work: u64, on: Use) {
        self.purse.spend(work, on);
        self.setting.mood.spent = self.purse.spent;
        self.setting.monitor.0.charged(work);
    }

    /// What the next round would be spent on, and how much is left for that.
    fn next_round(&self) -> Option<(Use, u64)> {
        let (_, job) = self.waiting.first_key_value()?;
        let sides = (self.waiting.len() + self.stuck.len()) * job.piece.sides().len();
        let purpose = if job.doubt.is_some() { Use::Doubt } else { Use::Search };
        let left = self.purse.left_for(purpose).saturating_sub(LEAVING_WORK * sides as u64);
        (sides <= MOST_SIDES && left > 0).then_some((purpose, left))
    }

    /// Whether a piece waits, and there is work left for it.
    pub fn goes_on(&self) -> bool {
        self.next_round().is_some()
    }

    /// The sides of the pieces whose turn is next.
    pub fn next_pieces(&self) -> impl Iterator<Item = &[Span]> {
        self.waiting.values().take(TASKS_IN_A_ROUND).map(|job| job.piece.sides())
    }

    /// Ends the search, and gives every piece that is left this cause.
    pub fn give_up(&mut self, doubt: Doubt) {
        self.waiting.values_mut().chain(&mut self.stuck).for_each(|job| job.doubt = Some(doubt));
        self.purse.close();
    }

    pub fn has_pieces_waiting(&self) -> bool {
        !self.waiting.is_empty()
    }

    pub fn is_stuck(&self) -> bool {
        !self.stuck.is_empty()
    }

    /// Examines some pieces, and returns those that wait for something to be proved.
    pub fn round(&mut self) -> Metered<Vec<(Suspect, Job)>> {
        let Some((purpose, left)) = self.next_round() else { return Ok(Vec::new()) };
        let is_doubtful = purpose == Use::Doubt;
        let is_large =
            self.purse.spent >= SPREAD_AFTER_WORK && self.waiting.len() >= ERRANDS_IN_A_ROUND && !is_doubtful;
        let remote = self.remote.filter(|_| is_large);
        let tasks = if remote.is_some() { ERRANDS_IN_A_ROUND * TASKS_IN_AN_ERRAND } else { TASKS_IN_A_ROUND };
        let next = || {
            self.waiting
                .first_entry()
                .filter(|entry| entry.key().0 == is_doubtful)
                .map(|entry| entry.remove())
        };
        let affordable = (left / self.longest_task.max(1)).clamp(1, tasks as u64);
        let jobs: Vec<Job> = std::iter::from_fn(next).take(affordable as usize).collect();
        let usual = match remote {
            _ if is_doubtful => LEAST_TASK_WORK,
            Some(_) => (self.purse.spent / jobs.len() as u64).min(MOST_SPREAD_TASK_WORK),
            None => (self.purse.spent / TASK_PART).clamp(LEAST_TASK_WORK, MOST_TASK_WORK),
        };
        let each = (left / jobs.len() as u64).max(LEAST_TASK_WORK);
        let share = Share { usual: usual.min(each), most: each.saturating_mul(2) };
        let all = match remote {
            Some(remote) => remote.examine(&self.setting, jobs, share)?,
            None => self.setting.examine(jobs, share)?,
        };
        let mut parked = Vec::new();
        self.longest_task = all.iter().map(|left| left.work).max().unwrap_or(0);
        for left in all {
            self.spend(left.work, purpose);
            self.setting.mood.waste.iter_mut().zip(left.waste).for_each(|(sum, own)| *sum += own);
            left.jobs.into_iter().for_each(|job| self.queue(job));
            self.stuck.extend(left.stuck);
            parked.extend(left.parked);
        }
        Ok(parked)
    }

    /// `unresolved` gives boxes that hold the pieces which are left. Each of those comes with whether it could have been
    /// split further.
    pub fn close(self, unresolved: impl FnOnce(&[(Job, bool)]) -> Vec<Vec<Span>>) -> Option<Searched<'a>> {
        let waiting = self.waiting.into_values().map(|job| (job, true));
        let left: Vec<(Job, bool)> = self.stuck.into_iter().map(|job| (job, false)).chain(waiting).collect();
        let mut ledger = self.setting.ledger;
        unresolved(&left).into_iter().for_each(|sides| ledger.account_mut().leave_unresolved(sides));
        ledger.close(left.into_iter().map(|(job, _)| job.piece).collect())
    }
}
