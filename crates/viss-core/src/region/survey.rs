//! The search of a region, from its first piece to what it has shown.

use std::collections::VecDeque;
use std::ops::ControlFlow;
use std::sync::Mutex;

use dashu_ratio::RBig;
use viss_proof::facts::Corner;
use viss_proof::meter::{Metered, Stop};
use viss_proof::number::{Function, Span};
use viss_proof::region::{Account, Placed, Searched};
use viss_proof::threads;

use super::corners::Corners;
use super::exclusion::{Exclusion, Job};
use super::policy::{
    DIGITS_FOR_MORE_PATIENCE, ELIMINATION_EFFORT, MOST_PATHS, MOST_PERIODIC_ROOTS,
    MOST_VARIABLES_WITH_DIVISION, ODDITY_WORK, SMALL_BESIDE_A_CURVE, SOLVE_AFTER_WORK,
    VARIABLES_FOR_MORE_PATIENCE, VERIFYING_WORK, WORK_FOR_A_PATH, WORK_ON_A_SURFACE,
};
use super::purse::Use;
use super::roots::{Known, Roots, Verified, Verifier};
use super::{Remote, Terrain, unresolved};
use crate::allowance::{Spent, within};
use crate::completeness::Completeness;
use crate::errand::{Candidate, Doubt, Oddity, Sides, Suspect};
use crate::problem::Conditions;
use crate::prover::{Asked, Prover, Wants};
use crate::shape::Answer;
use crate::solve::{ByPaths, Plan, Planner};
use crate::{Error, Monitor, Options};

/// How often the monitor hears of a point, if all the work is needed.
pub(crate) const PROGRESS: usize = 1000;
/// The most candidates that are verified side by side. After a failure it is 1 again.
const MOST_AT_ONCE: usize = 64;
/// A candidate that has failed is taken to be this near to its root, relative to its place or its unit.
const ROUGH_PLACE: f64 = 1e-7;
const TOO_HARD: &str = "There seems to be a root here, but it could not be proved within the limit on work.";

pub(crate) struct Survey<'a> {
    pub searched: Searched<'a>,
    /// The region as it was asked for. Only one period of it may have been searched.
    pub conditions: &'a Conditions,
    /// Its results with their proofs, in the order of their coordinates.
    pub results: Vec<(Answer, Placed)>,
    pub evidence: Vec<Answer>,
    /// The likely one of each unresolved box.
    pub causes: Vec<String>,
    pub warnings: Vec<String>,
}

struct Search<'a, 's> {
    terrain: Terrain<'a>,
    planner: &'s Planner,
    verifier: &'s Verifier<'s>,
    monitor: &'s dyn Monitor,
    exclusion: Exclusion<'a, 's>,
    roots: Roots,
    at_once: usize,
    /// How often the monitor has heard of a point.
    progress: u64,
    /// The work after which to look into solving for all complex roots, unless that is past.
    solve_after: Option<u64>,
    /// With too few equations, the work after which to look for a surface of roots.
    surface_after: Option<u64>,
}

impl<'a> Survey<'a> {
    pub fn new(asked: &'a Asked, remote: Option<Remote>, monitor: &dyn Monitor) -> Result<Survey<'a>, Error> {
        let no_region = || {
            Error::invalid("within the stated errors the coefficients are not real, so there is no region")
        };
        let system = asked.system;
        let [whole, terrain] = Terrain::of_a_request(asked).ok_or_else(no_region)?;
        let square = terrain.square_part(monitor).map_err(|_| Error::cancelled())?;
        // Nothing can be cut out without a count.
        let options = Options { prove: Options::default().prove, ..asked.options.clone() };
        let wants = Wants { natural_units: true, even_room: true, names: Some(!asked.is_of_a_diagram) };
        let prover = Prover { options: &options, wants, ..asked.prover(monitor) };
        let verifier =
            Verifier { prover, terrain, square: square.as_ref(), wants_exact_roots: asked.seeks_events };
        let budget = asked.work.unwrap_or(super::budget(system));
        let exclusion = terrain.exclusion(Account::new(terrain.question), verifier.square, budget, monitor);
        // One that had its plan already would leave more work for the rest.
        let planner = Planner::default();
        let mut search = Search {
            terrain,
            planner: &planner,
            verifier: &verifier,
            monitor,
            exclusion: exclusion.map_err(|_| Error::cancelled())?.ok_or_else(no_region)?,
            roots: Roots::default(),
            at_once: 1,
            progress: 0,
            solve_after: None,
            surface_after: (system.equations.len() < system.variables.len()).then_some(WORK_ON_A_SURFACE),
        };
        search.exclusion.remote = remote;
        search.exclusion.setting.mood.is_hunting = true;
        search.exclusion.setting.mood.seeks_events = asked.seeks_events;
        search.exclusion.setting.mood.seeks_oddities = !asked.is_of_a_diagram && asked.family.is_none();
        // A determinant with division has many paths that end at poles, so for that a solve is the last resort.
        let solves_last = asked.seeks_events && !system.program.is_polynomial();
        search.solve_after =
            search.may_solve().then_some(if solves_last { u64::MAX } else { SOLVE_AFTER_WORK });
        let survey = search.run().map_err(|_| Error::cancelled())?;
        let mut survey = survey
            .ok_or_else(|| Error::invalid("the pieces of the region do not add up, so nothing is claimed"))?;
        let only_real = "No region is given, and the equations are not polynomials or their quotients, so they are solved over the reals.";
        survey.warnings.extend(system.region.is_none().then(|| only_real.into()));
        survey.warnings.extend(whole.warning_of_a_negative_base(monitor).map_err(|_| Error::cancelled())?);
        Ok(survey)
    }

    fn of(
        searched: Searched<'a>,
        conditions: &'a Conditions,
        Roots { mut results, evidence, .. }: Roots,
        causes: Vec<String>,
    ) -> Survey<'a> {
        // Coordinates that agree to within their boxes count as equal.
        let key = |(_, placed): &Known| -> Vec<i64> {
            let rough = |[lo, hi]: &[RBig; 2]| {
                if *lo <= RBig::ZERO && *hi >= RBig::ZERO { 0.0 } else { lo.to_f32().value() }
            };
            let parts = placed.inner().iter().flat_map(|z| [&z.re, &z.im]);
            parts.map(|ends| viss_proof::totals::rank(rough(ends).into())).collect()
        };
        results.sort_by_cached_key(|known| (key(known), known.1.inner()[0].re[0].clone()));
        Survey { searched, conditions, results, evidence, causes, warnings: Vec::new() }
    }
}

impl<'a: 's, 's> Search<'a, 's> {
    fn run(mut self) -> Metered<Option<Survey<'a>>> {
        while self.exclusion.goes_on() && !self.has_enough_roots() {
            let mut parked = Vec::new();
            for (suspect, job) in self.exclusion.round()? {
                match suspect {
                    Suspect::Root(candidate) => parked.push((candidate, job)),
                    Suspect::Oddity(oddity) => self.try_an_oddity(oddity, job)?,
                }
            }
            self.verify(parked)?;
            self.stop_on_a_surface()?;
            if let Some(survey) = self.by_solving(self.exclusion.goes_on())? {
                return Ok(Some(survey));
            }
            self.spend(0, Use::Search);
        }
        if (self.exclusion.is_stuck() || self.exclusion.has_pieces_waiting())
            && let Some(survey) = self.by_solving_at_last()?
        {
            return Ok(Some(survey));
        }
        let troubles = std::mem::take(&mut self.exclusion.setting.mood.troubles);
        let Terrain { question, hull, .. } = self.terrain;
        let mut causes = Vec::new();
        let searched = self.exclusion.close(|left| {
            let boxes;
            (boxes, causes) =
                unresolved::boxes(left, question.program(), hull, &troubles).into_iter().unzip();
            boxes
        });
        Ok(searched.map(|searched| Survey::of(searched, self.terrain.conditions, self.roots, causes)))
    }

    /// Also tells the monitor of all progress so far.
    fn spend(&mut self, work: u64, on: Use) {
        self.exclusion.spend(work, on);
        let purse = &self.exclusion.purse;
        self.exclusion.setting.mood.is_out_of_patience = purse.left_for(Use::Failure) == 0;
        let reached =
            purse.spent.checked_div(purse.budget() / PROGRESS as u64).unwrap_or(0).min(PROGRESS as u64);
        while self.progress < reached {
            self.monitor.point_done();
            self.progress += 1;
        }
    }

    /// It looks each time that the work has doubled.
    fn stop_on_a_surface(&mut self) -> Metered<()> {
        if self.surface_after.is_none_or(|work| self.exclusion.purse.spent < work) {
            return Ok(());
        }
        self.surface_after = Some(2 * self.exclusion.purse.spent);
        let found = self
            .exclusion
            .next_pieces()
            .map(|sides| self.terrain.meets_a_surface(sides, self.monitor))
            .find(|met| *met != Ok(false));
        if found.transpose()?.is_some() {
            self.exclusion.give_up(Doubt::Curve);
        }
        Ok(())
    }

    fn has_enough_roots(&self) -> bool {
        let found = self.roots.results.len();
        found >= self.terrain.system.limits.points
            || found >= MOST_PERIODIC_ROOTS && self.exclusion.is_endless()
    }

    /// Runs `prove`, which says whether it has given a new cover, and charges what it has taken.
    fn attempt_a_cover(
        &mut self,
        prove: impl FnOnce(&mut Self, &dyn Monitor) -> Metered<bool>,
    ) -> Metered<bool> {
        let purse = &self.exclusion.purse;
        let (limit, covers) =
            (purse.left_for(Use::Failure).min(purse.patience), self.exclusion.setting.covers().len());
        let Spent { outcome, work } = within(limit, self.monitor, |monitor| prove(self, monitor))?;
        // What was added before the limit was met stays.
        let is_new = outcome.transpose()?.unwrap_or(self.exclusion.setting.covers().len() > covers);
        self.spend(work + ODDITY_WORK, if is_new { Use::Search } else { Use::Failure });
        Ok(is_new)
    }

    /// Returns whether that has given a cover.
    fn add_a_corner(&mut self, sides: &[Span], has_a_break: bool) -> Metered<bool> {
        self.attempt_a_cover(|search, monitor| {
            let (terrain, setting) = (search.terrain, &mut search.exclusion.setting);
            let digits = search.verifier.prover.options.digits;
            let before = setting.covers().len();
            match (Corners { terrain, units: &setting.units, digits, monitor }).within(sides, has_a_break)? {
                Some(Corner::Clear(clearing)) => drop(setting.ledger.account_mut().clear(clearing)),
                Some(Corner::Root(root)) => {
                    if let Some(placed) = terrain.place(Some(&root), None, monitor)? {
                        search.roots.add((Answer::Corner(root.into()), placed), setting.ledger.account_mut());
                    }
                }
                None => {}
            }
            Ok(setting.covers().len() > before)
        })
    }

    /// Unless a cover has come to meet the piece since, or the same has failed. It queues the piece again.
    fn try_an_oddity(&mut self, oddity: Oddity, job: Job) -> Metered<()> {
        let (setting, sides) = (&self.exclusion.setting, job.piece.sides());
        let middle: Vec<f64> = sides.iter().map(|side| side.mid()).collect();
        let can_pay = self.exclusion.purse.left_for(Use::Search) > 0;
        if can_pay && !setting.is_covered(&middle) && setting.is_worth_trying(oddity, sides) {
            let is_new = match oddity {
                Oddity::Corner => self.add_a_corner(sides, true)?,
                Oddity::Stretch => self.attempt_a_cover(|search, monitor| {
                    let stretch = search.terrain.stretch_about(middle[0], monitor)?;
                    Ok(stretch
                        .is_some_and(|own| search.exclusion.setting.ledger.account_mut().add_stretch(own)))
                })?,
            };
            let setting = &mut self.exclusion.setting;
            let covers = setting.covers();
            let is_the_same_again = covers.split_last().is_some_and(|(last, earlier)| earlier.contains(last));
            setting
                .mood
                .failed_oddities
                .extend((!is_new || is_the_same_again).then(|| (oddity, Sides::of(sides))));
        }
        self.exclusion.queue(job);
        Ok(())
    }

    /// The next candidates that are still new, and not beside one another. It queues the pieces of those that are not new.
    fn choose(&mut self, waiting: &mut VecDeque<(Candidate, Job)>) -> Vec<(Candidate, Job)> {
        let mut chosen: Vec<(Candidate, Job)> = Vec::new();
        let mut later = Vec::new();
        while chosen.len() < self.at_once
            && let Some((candidate, job)) = waiting.pop_front()
        {
            let setting = &self.exclusion.setting;
            let is_beside = |(other, _): &(Candidate, Job)| {
                let is_near =
                    |((a, b), side): ((&f64, &f64), &Span)| (a - b).abs() <= side.width().max(1e-9 * a.abs());
                candidate.point.iter().zip(&other.point).zip(job.piece.sides()).all(is_near)
            };
            if setting.is_covered(&candidate.point)
                || setting.doubt_of(&candidate, job.piece.sides()).is_some()
            {
                self.exclusion.queue(job);
            } else if chosen.iter().any(is_beside) {
                later.push((candidate, job));
            } else {
                chosen.push((candidate, job));
            }
        }
        waiting.extend(later);
        chosen
    }

    /// The most that one verification may take. It grows as the arithmetic of one that succeeds does.
    fn limit_for(&self, candidate: &Candidate) -> u64 {
        let purse = &self.exclusion.purse;
        let for_the_size = 1 + self.terrain.system.variables.len() as u64 / VARIABLES_FOR_MORE_PATIENCE;
        let for_the_digits = 1 + self.verifier.prover.options.digits.unwrap_or(0) / DIGITS_FOR_MORE_PATIENCE;
        let most = match candidate.is_on_a_curve {
            true => purse.patience / 4,
            false => purse
                .left_for(Use::Failure)
                .max(purse.patience / 16)
                .saturating_mul((for_the_size * u64::from(for_the_digits)).pow(2)),
        };
        purse.left_for(Use::Search).min(most)
    }

    /// Verifies the candidates while there is work left, and queues their pieces again.
    fn verify(&mut self, parked: Vec<(Candidate, Job)>) -> Metered<()> {
        let mut waiting = VecDeque::from(parked);
        while !waiting.is_empty()
            && self.exclusion.purse.left_for(Use::Search) > 0
            && !self.has_enough_roots()
        {
            let chosen = self.choose(&mut waiting);
            // Those that run side by side share a limit, and one that needs more is run again alone.
            let limits: Vec<u64> =
                chosen.iter().map(|(own, _)| self.limit_for(own) / chosen.len() as u64).collect();
            let (verifier, monitor) = (*self.verifier, self.monitor);
            let outcomes = threads::map(chosen.len(), |index| {
                within(limits[index], monitor, |monitor| verifier.under(monitor).at(&chosen[index].0))
            })?;
            self.at_once = (2 * self.at_once).min(MOST_AT_ONCE);
            for ((candidate, job), Spent { outcome, work }) in chosen.into_iter().zip(outcomes) {
                let work = work + VERIFYING_WORK + 10 * self.exclusion.setting.covers().len() as u64;
                if outcome.is_none() && limits.len() > 1 {
                    self.spend(work, Use::Search);
                    self.at_once = 1;
                    waiting.push_front((candidate, job));
                    continue;
                }
                self.note(candidate, outcome.transpose()?.unwrap_or_else(|| Err(TOO_HARD.into())), work)?;
                self.exclusion.queue(job);
            }
        }
        waiting.into_iter().for_each(|(_, job)| self.exclusion.queue(job));
        Ok(())
    }

    /// Adds what was verified at a candidate with so much `work`, and remembers the candidate if it has got no cover.
    fn note(&mut self, candidate: Candidate, outcome: Result<Verified, String>, work: u64) -> Metered<()> {
        let setting = &mut self.exclusion.setting;
        let why = outcome.map(|verified| self.roots.add_all(verified, setting.ledger.account_mut())).err();
        if let ([x], true) = (&candidate.point[..], why.is_some() && setting.mood.seeks_oddities) {
            // Its germs may show more than its count, as for two equations in one variable.
            let reach = Span::point(ROUGH_PLACE * x.abs().max(setting.units[0]));
            self.add_a_corner(&[Span::point(*x) + Span::WITHIN_ONE * reach], false)?;
        }
        if self.exclusion.setting.is_covered(&candidate.point) {
            self.spend(work, Use::Search);
            self.exclusion.purse.note_a_root();
            return Ok(());
        }
        self.spend(work, Use::Failure);
        if candidate.is_on_a_curve {
            self.exclusion.setting.mood.small = SMALL_BESIDE_A_CURVE;
            self.exclusion.purse.note_a_curve();
        }
        let why = why.unwrap_or_else(|| "The equations cannot be told from zero here, beside a root.".into());
        self.exclusion.setting.mood.troubles.push((candidate, why));
        self.at_once = 1;
        Ok(())
    }

    fn may_solve(&self) -> bool {
        let system = self.terrain.system;
        let is_small = match system.program.degrees() {
            Some(_) => system.program.bezout_bound() <= MOST_PATHS,
            None => {
                system.variables.len() <= MOST_VARIABLES_WITH_DIVISION && system.program.has(Function::Recip)
            }
        };
        is_small && system.is_square() && self.terrain.question.errors().is_none()
    }

    /// The most that solving may take. Where the search has met a curve or the like, the paths are likely to as well.
    fn limit_for_solving(&self) -> u64 {
        let purse = &self.exclusion.purse;
        let most = purse.left_for(Use::Search).max(purse.budget() / 2);
        if purse.is_discouraged() { most.min(purse.patience) } else { most }
    }

    /// Every complex root, once the search has cost about as much as those would.
    fn by_solving(&mut self, goes_on: bool) -> Metered<Option<Survey<'a>>> {
        if !goes_on || self.solve_after.is_none_or(|work| self.exclusion.purse.spent < work) {
            return Ok(None);
        }
        self.solve_after = self.plan()?.map(|plan| WORK_FOR_A_PATH.saturating_mul(plan.paths() as u64));
        if self.solve_after.is_some_and(|work| self.exclusion.purse.spent >= work) {
            self.by_solving_at_last()
        } else {
            Ok(None)
        }
    }

    fn plan(&mut self) -> Metered<Option<&'s Plan>> {
        let (planner, system) = (self.planner, self.terrain.system);
        let limit = self.limit_for_solving();
        let Spent { outcome, work } =
            within(limit, self.monitor, |monitor| planner.plan(system, monitor).ok())?;
        self.spend(work, Use::Search);
        let most = MOST_PATHS.min((limit / WORK_FOR_A_PATH) as usize);
        Ok(outcome.flatten().filter(|plan| plan.paths() <= most))
    }

    /// The same at once, unless it has been tried.
    fn by_solving_at_last(&mut self) -> Metered<Option<Survey<'a>>> {
        let setting = &self.exclusion.setting;
        // The paths would lead to the same hard roots again.
        let is_in_vain = setting.mood.seeks_events && setting.is_past_failures(false);
        let plan = if self.solve_after.take().is_some() && !is_in_vain { self.plan()? } else { None };
        let Some(plan) = plan else { return Ok(None) };
        let (terrain, verifier) = (self.terrain, *self.verifier);
        let solve = |monitor: &dyn Monitor| by_paths(terrain, verifier.under(monitor), plan);
        let Spent { outcome, work } = within(self.limit_for_solving(), self.monitor, solve)?;
        self.spend(work, Use::Search);
        outcome.unwrap_or(Ok(None))
    }
}

/// The region by all the complex roots, if those are proved to be all.
fn by_paths<'a>(terrain: Terrain<'a>, verifier: Verifier, plan: &Plan) -> Metered<Option<Survey<'a>>> {
    let (system, monitor) = (terrain.system, verifier.prover.monitor);
    let Ok(asked) = Asked::new(system, verifier.prover.options) else { return Ok(None) };
    let mut by_paths = ByPaths::new(&asked, plan);
    let keep = |answer| {
        monitor.charged(VERIFYING_WORK);
        Ok(ControlFlow::Continue(Mutex::new(Some(answer))))
    };
    let mut answers = Vec::new();
    while let Some(group) = by_paths.next_results(&keep, monitor).map_err(|_| Stop::Cancelled)? {
        answers.extend(group);
    }
    let Some(bound) = by_paths.bound(
        Completeness::new(&system.program, by_paths.found(), monitor).with_effort(ELIMINATION_EFFORT),
    )?
    else {
        return Ok(None);
    };
    let place = |index: usize| {
        let answer = answers[index].lock().ok().and_then(|mut answer| answer.take());
        answer.map_or(Ok(None), |answer| verifier.place(answer))
    };
    let (mut roots, mut account) = (Roots::default(), Account::new(terrain.question));
    threads::map(answers.len(), place)?
        .into_iter()
        .flatten()
        .for_each(|known| roots.add(known, &mut account));
    Ok(account.close_by(&bound).map(|searched| Survey::of(searched, terrain.conditions, roots, Vec::new())))
}
