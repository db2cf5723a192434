//! The search of a region, from its first piece to what it has shown.

use std::ops::ControlFlow;
use std::sync::Mutex;

use dashu_ratio::RBig;
use viss_proof::facts::Corner;
use viss_proof::meter::{Metered, Stop};
use viss_proof::number::{Function, Span};
use viss_proof::region::{Account, Placed, Searched};
use viss_proof::threads;

use super::corners::Corners;
use super::exclusion::{Candidate, Doubt, Exclusion, Job, Oddity, Suspect};
use super::policy::{
    EVENTS_PART, FAILING_WORK, MOST_PATHS, MOST_PERIODIC_ROOTS, MOST_VARIABLES_WITH_DIVISION, ODDITY_WORK,
    SMALL_BESIDE_A_CURVE, SOLVE_AFTER_WORK, VERIFYING_WORK, WORK_FOR_A_PATH, WORK_ON_A_SURFACE,
};
use super::roots::{Known, Roots, Verifier};
use super::{Terrain, unresolved};
use crate::completeness::Completeness;
use crate::problem::Conditions;
use crate::prover::{Asked, Prover, Wants};
use crate::shape::Answer;
use crate::solve::{ByPaths, Plan, Planner, Quiet};
use crate::{Error, Monitor, Options};

/// How often the monitor hears of a point, if all the work is needed.
pub(crate) const PROGRESS: usize = 1000;
/// The most candidates that are verified side by side. After a failure it is 2 again.
const MOST_AT_ONCE: usize = 64;
/// A candidate that has failed is taken to be this near to its root, relative to its place or its unit.
const ROUGH_PLACE: f64 = 1e-7;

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
    /// The work after which to look into solving for all complex roots, unless that is past.
    solve_after: Option<u64>,
    /// With too few equations, the work after which to look for a surface of roots.
    surface_after: Option<u64>,
}

impl<'a> Survey<'a> {
    pub fn new(asked: &'a Asked, planner: &Planner, monitor: &dyn Monitor) -> Result<Survey<'a>, Error> {
        let no_region = || {
            Error::invalid("within the stated errors the coefficients are not real, so there is no region")
        };
        let system = asked.system;
        let terrain = asked.conditions().and_then(|own| Terrain::new(system, asked.family.as_ref(), own));
        let whole = terrain.ok_or_else(no_region)?;
        let window = asked.window.get_or_init(|| (!asked.is_of_a_diagram).then(|| whole.window()).flatten());
        let terrain = window
            .as_ref()
            .and_then(|window| whole.in_the_window(asked.family.as_ref(), window))
            .unwrap_or(whole);
        let square = terrain.square_part(monitor).map_err(|_| Error::cancelled())?;
        // Nothing can be cut out without a count.
        let options = Options { prove: Options::default().prove, ..asked.options.clone() };
        let wants = Wants { natural_units: true, even_room: true, names: Some(!asked.is_of_a_diagram) };
        let prover = Prover { options: &options, wants, ..asked.prover(monitor) };
        let verifier =
            Verifier { prover, terrain, square: square.as_ref(), wants_exact_roots: asked.seeks_events };
        let budget = terrain.budget() / if asked.seeks_events { EVENTS_PART } else { 1 };
        let exclusion = terrain.exclusion(Account::new(terrain.question), verifier.square, budget, monitor);
        let mut search = Search {
            terrain,
            planner,
            verifier: &verifier,
            monitor,
            exclusion: exclusion.map_err(|_| Error::cancelled())?.ok_or_else(no_region)?,
            roots: Roots::default(),
            at_once: 2,
            solve_after: None,
            surface_after: (system.equations.len() < system.variables.len()).then_some(WORK_ON_A_SURFACE),
        };
        search.exclusion.setting.is_hunting = true;
        search.exclusion.setting.seeks_events = asked.seeks_events;
        search.exclusion.setting.seeks_oddities = !asked.is_of_a_diagram && asked.family.is_none();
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
        let step = (self.terrain.budget() / PROGRESS as u64).max(1);
        let mut progress = 0;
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
            while progress < (self.exclusion.work / step).min(PROGRESS as u64) {
                self.monitor.point_done();
                progress += 1;
            }
        }
        if (self.exclusion.is_stuck() || self.exclusion.has_pieces_waiting())
            && let Some(survey) = self.by_solving_at_last()?
        {
            return Ok(Some(survey));
        }
        let troubles = std::mem::take(&mut self.exclusion.setting.troubles);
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

    /// It looks each time that the work has doubled.
    fn stop_on_a_surface(&mut self) -> Metered<()> {
        if self.surface_after.is_none_or(|work| self.exclusion.work < work) {
            return Ok(());
        }
        self.surface_after = Some(2 * self.exclusion.work);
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

    /// Returns whether that has given a cover.
    fn add_a_corner(&mut self, sides: &[Span], has_a_break: bool) -> Metered<bool> {
        let Search { terrain, monitor, .. } = *self;
        let setting = &mut self.exclusion.setting;
        let corners =
            Corners { terrain, units: &setting.units, digits: self.verifier.prover.options.digits, monitor };
        let before = setting.covers().len();
        match corners.within(sides, has_a_break)? {
            Some(Corner::Clear(clearing)) => drop(setting.ledger.account_mut().clear(clearing)),
            Some(Corner::Root(root)) => {
                if let Some(placed) = terrain.place(Some(&root), None, monitor)? {
                    self.roots.add((Answer::Corner(root.into()), placed), setting.ledger.account_mut());
                }
            }
            None => {}
        }
        Ok(setting.covers().len() > before)
    }

    /// Unless a cover has come to meet the piece since, or the same has failed. It queues the piece again.
    fn try_an_oddity(&mut self, oddity: Oddity, job: Job) -> Metered<()> {
        let (setting, sides) = (&self.exclusion.setting, job.piece.sides());
        let middle: Vec<f64> = sides.iter().map(|side| side.mid()).collect();
        if !setting.is_covered(&middle) && setting.is_worth_trying(oddity, sides) {
            self.exclusion.work += ODDITY_WORK;
            let is_new = match oddity {
                Oddity::Corner => self.add_a_corner(sides, true)?,
                Oddity::Stretch => {
                    let stretch = self.terrain.stretch_about(middle[0], self.monitor)?;
                    stretch.is_some_and(|stretch| {
                        self.exclusion.setting.ledger.account_mut().add_stretch(stretch)
                    })
                }
            };
            let setting = &mut self.exclusion.setting;
            let covers = setting.covers();
            let is_the_same_again = covers.split_last().is_some_and(|(last, earlier)| earlier.contains(last));
            setting.failed_oddities.extend((!is_new || is_the_same_again).then(|| (oddity, sides.to_vec())));
        }
        self.exclusion.queue(job);
        Ok(())
    }

    /// Verifies the candidates that are still new when their turn comes, and queues their pieces again.
    fn verify(&mut self, parked: Vec<(Candidate, Job)>) -> Metered<()> {
        let mut waiting = std::collections::VecDeque::from(parked);
        while !waiting.is_empty() {
            let mut chosen: Vec<(Candidate, Job)> = Vec::new();
            let mut later = Vec::new();
            while chosen.len() < self.at_once
                && let Some((candidate, job)) = waiting.pop_front()
            {
                let setting = &self.exclusion.setting;
                let is_beside = |(other, _): &(Candidate, Job)| {
                    let is_near = |((a, b), side): ((&f64, &f64), &Span)| {
                        (a - b).abs() <= side.width().max(1e-9 * a.abs())
                    };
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
            let verifier = self.verifier;
            let outcomes = threads::map(chosen.len(), |index| verifier.at(&chosen[index].0))?;
            self.at_once = (2 * self.at_once).min(MOST_AT_ONCE);
            for ((candidate, job), outcome) in chosen.into_iter().zip(outcomes) {
                let why = outcome
                    .map(|verified| self.roots.add_all(verified, self.exclusion.setting.ledger.account_mut()))
                    .err();
                if why.is_some()
                    && let [x] = candidate.point[..]
                    && self.exclusion.setting.seeks_oddities
                {
                    // Its germs may show more than its count, as for two equations in one variable.
                    self.add_a_corner(
                        &[Span::point(x)
                            + Span::WITHIN_ONE
                                * Span::point(ROUGH_PLACE * x.abs().max(self.exclusion.setting.units[0]))],
                        false,
                    )?;
                }
                self.note(candidate, why);
                self.exclusion.queue(job);
            }
        }
        Ok(())
    }

    /// Charges for a candidate, and remembers it if it has got no cover.
    fn note(&mut self, candidate: Candidate, why: Option<String>) {
        let setting = &mut self.exclusion.setting;
        self.exclusion.work += if why.is_some() { FAILING_WORK } else { VERIFYING_WORK };
        if setting.is_covered(&candidate.point) {
            return;
        }
        if candidate.is_on_a_curve {
            setting.small = SMALL_BESIDE_A_CURVE;
        }
        setting.troubles.push((
            candidate,
            why.unwrap_or_else(|| "The equations cannot be told from zero here, beside a root.".into()),
        ));
        self.at_once = 2;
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

    /// Every complex root, once the search has cost about as much as those would.
    fn by_solving(&mut self, goes_on: bool) -> Metered<Option<Survey<'a>>> {
        if !goes_on || self.solve_after.is_none_or(|work| self.exclusion.work < work) {
            return Ok(None);
        }
        self.solve_after = self.plan()?.map(|plan| WORK_FOR_A_PATH.saturating_mul(plan.paths() as u64));
        if self.solve_after.is_some_and(|work| self.exclusion.work >= work) {
            self.by_solving_at_last()
        } else {
            Ok(None)
        }
    }

    fn plan(&self) -> Metered<Option<&Plan>> {
        let plan = self.planner.plan(self.terrain.system, self.monitor).ok();
        if self.monitor.cancelled() {
            Err(Stop::Cancelled)
        } else {
            Ok(plan.filter(|plan| plan.paths() <= MOST_PATHS))
        }
    }

    /// The same at once, unless it has been tried.
    fn by_solving_at_last(&mut self) -> Metered<Option<Survey<'a>>> {
        let setting = &self.exclusion.setting;
        // The paths would lead to the same hard roots again.
        let is_in_vain = setting.seeks_events && setting.is_past_failures(false);
        let plan = if self.solve_after.take().is_some() && !is_in_vain { self.plan()? } else { None };
        let (system, verifier, quiet) = (self.terrain.system, self.verifier, Quiet(self.monitor));
        let Some((plan, asked)) = plan.zip(Asked::new(system, verifier.prover.options).ok()) else {
            return Ok(None);
        };
        let mut by_paths = ByPaths::new(&asked, plan);
        let keep = |answer| Ok(ControlFlow::Continue(Mutex::new(Some(answer))));
        let mut answers = Vec::new();
        while let Some(group) = by_paths.next_results(&keep, &quiet).map_err(|_| Stop::Cancelled)? {
            answers.extend(group);
        }
        let Some(bound) = by_paths.bound(Completeness::new(&system.program, by_paths.found(), &quiet))?
        else {
            return Ok(None);
        };
        let place = |index: usize| {
            let answer = answers[index].lock().ok().and_then(|mut answer| answer.take());
            answer.map_or(Ok(None), |answer| verifier.place(answer))
        };
        let (mut roots, mut account) = (Roots::default(), Account::new(self.terrain.question));
        threads::map(answers.len(), place)?
            .into_iter()
            .flatten()
            .for_each(|known| roots.add(known, &mut account));
        Ok(account
            .close_by(&bound)
            .map(|searched| Survey::of(searched, self.terrain.conditions, roots, Vec::new())))
    }
}
