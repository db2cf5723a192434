//! All real roots for every value of one parameter: search for the events, cut their values out, and count once in each
//! range that is left. `viss-proof` has the theorem, and writes the systems that are searched.

mod branches;
mod gaps;

use std::cell::Cell;

use dashu_ratio::RBig;
use gaps::{Gaps, OpenStretch};
use viss_proof::diagram::{Covering, Exceptions, Model, Range, Sought};
use viss_proof::error::quote;
use viss_proof::meter::{Meter, Metered};
use viss_proof::number::Span;
use viss_proof::region::{Searched, may_vanish};
use viss_proof::text::Declarations;

use crate::allowance::{Spent, within};
use crate::errand::Errand;
use crate::problem::Problem;
use crate::prover::Asked;
use crate::region::{Remote, Survey, Terrain, budget};
use crate::shape::conserved;
use crate::solve::{Done, Workers};
use crate::{Error, Monitor, Options};

/// How often the monitor hears of a point: a quarter for each of the three searches, and for the ranges.
pub(crate) const PROGRESS: usize = 100;
/// Where a range is counted, as shares of it. The next is tried if a count is left open.
const SAMPLES: [(u8, u8); 3] = [(47, 100), (29, 100), (71, 100)];
/// With more events than this, the counts between them would take too long.
const MOST_RANGES: usize = 200;
/// Each search for events gets this part of the work that is left, and the one for what is not tame at most the next.
const EVENTS_PART: u64 = 4;
const TAMING_WORK: u64 = 3_000_000_000;

/// Its sides, and the likely cause.
type UntameBox = (Vec<Span>, String);

/// What was proved. Each `E` is what the caller has made of one search, as evidence.
pub(crate) struct Charted<E> {
    pub untame: Vec<UntameBox>,
    pub singular: (Exceptions, E),
    pub hopf: Option<(Exceptions, E)>,
    /// With the index of the condition.
    pub edges: Vec<(usize, Exceptions, E)>,
    pub ranges: Vec<Counted<E>>,
    /// Stretches that are neither a range nor an event, each with its likely cause.
    pub undecided: Vec<OpenStretch>,
}

pub(crate) struct Counted<E> {
    pub range: Range,
    pub at: String,
    pub evidence: E,
    /// For each root, points of the parameter and the variables along its branch.
    pub branches: Vec<Vec<Vec<f64>>>,
}

/// The model of a system that is varied, or why it has none.
pub(crate) fn model_of(system: &Problem, options: &Options, monitor: &dyn Monitor) -> Result<Model, Error> {
    options.validate(&system.limits)?;
    if options.uncertainty.is_some_and(|error| error > 0.0) {
        return Err(Error::invalid("a diagram is of exact numbers, and takes no `uncertainty`"));
    }
    let range = system.range.clone();
    let range =
        range.ok_or_else(|| Error::invalid("a diagram needs `vary`: one parameter, and its range"))?;
    let size = system.equations.len();
    let (variables, parameter) = system.variables.split_at(size);
    let region = system.region.as_ref().ok_or_else(|| Error::invalid("a diagram needs real coefficients"))?;
    let programs =
        region.inequalities.conditions().iter().map(|condition| &condition.program).chain([&system.program]);
    if !programs
        .into_iter()
        .any(|own| (0..own.size()).any(|row| own.variables_of(row).contains(&(size as u32))))
    {
        return Err(Error::invalid(format!(
            "the parameter {} does not occur in the equations",
            quote(&parameter[0])
        )));
    }
    let declarations =
        Declarations { variables: variables.into(), parameters: parameter.into(), ..system.declarations() };
    let square = Problem::of_canonical(declarations, &system.equations)?;
    if let Some(sentence) = conserved(&square, &[], monitor).map_err(|_| Error::cancelled())? {
        return Err(Error::invalid(format!("no root is isolated, so there is no diagram. {sentence}")));
    }
    Model::new(&system.given, &region.inequalities, range, system.has_rates)
}

/// The system and the region of one of a model's searches.
pub(crate) fn problem_of(system: &Problem, model: &Model, sought: &Sought) -> Result<Problem, Error> {
    let (given, inequalities) = model.search_for(sought)?;
    let mut hull = system.region.as_ref().map_or_else(Vec::new, |region| region.hull.clone());
    let [lo, hi] = model.range().each_ref().map(|end| end.to_f64().value());
    hull[model.variables()] = Span { lo: lo.next_down(), hi: hi.next_up() };
    Ok(Problem::with_region(given, inequalities, hull))
}

/// A worker's part of one of the searches.
pub(crate) fn run_an_errand(
    system: &Problem,
    sought: &Sought,
    errand: &Errand,
    monitor: &dyn Monitor,
) -> Result<Done, Error> {
    let problem = problem_of(system, &model_of(system, &Options::default(), monitor)?, sought)?;
    let terrain = problem.region.as_ref().and_then(|region| Terrain::new(&problem, None, region));
    terrain.ok_or_else(not_a_search)?.run_an_errand(errand, monitor)
}

pub(crate) fn exceptions(
    model: &Model,
    sought: Sought,
    searched: &Searched,
    monitor: &dyn Monitor,
) -> Metered<Option<Exceptions>> {
    Exceptions::new(model, sought, searched, &Meter::unlimited(monitor))
}

pub(crate) struct Charter<'a, E> {
    pub system: &'a Problem,
    pub model: &'a Model,
    pub options: &'a Options,
    pub keep: &'a dyn Fn(&Asked, &Survey) -> Metered<E>,
    pub monitor: &'a dyn Monitor,
    pub workers: Option<&'a dyn Workers>,
    /// All its searches share one limit.
    pub spent: Cell<u64>,
}

fn not_a_search() -> Error {
    Error::invalid("a search of the diagram does not add up, so nothing is claimed")
}

impl<E> Charter<'_, E> {
    pub fn chart(&self) -> Result<Charted<E>, Error> {
        let Charter { model, monitor, .. } = *self;
        let mut gaps = Gaps::new(model);
        let singular = self.events(Sought::Singular, &mut gaps)?;
        self.advance(PROGRESS / 4);
        let (untame, boxes) = self.untame()?;
        let edges = self.edges(&boxes, &gaps)?;
        boxes.iter().for_each(|(sides, cause)| gaps.add_a_box(sides, cause, false));
        self.advance(PROGRESS / 4);
        let hopf = model.may_oscillate().then(|| self.events(Sought::Hopf, &mut gaps)).transpose()?;
        self.advance(PROGRESS / 4);

        let hopf_points = hopf.as_ref().map(|(hopf, _)| hopf);
        let covering = Covering { model, untame: &untame, singular: &singular.0, hopf: hopf_points };
        let found = [&singular.0].into_iter().chain(hopf_points).chain(edges.iter().map(|(_, own, _)| own));
        let (stretches, mut undecided) = gaps.close(found.flat_map(Exceptions::events));
        let mut ranges = Vec::new();
        for (index, ends) in stretches.into_iter().enumerate() {
            match if index < MOST_RANGES { self.count(&covering, &ends)? } else { None } {
                Some(counted) => ranges.push(counted),
                None if self.work_left() < budget(self.system) / 100 => {
                    undecided.push((ends, "The limit on work was reached. Ask for a smaller range.".into()))
                }
                None if index < MOST_RANGES => {
                    undecided.push((ends, "The roots could not be counted here.".into()))
                }
                None => undecided.push((ends, "There are too many events. Ask for a smaller range.".into())),
            }
        }
        undecided.sort_by_key(|([from, _], _)| gaps::value(from));
        self.advance(PROGRESS / 4);
        if monitor.cancelled() {
            return Err(Error::cancelled());
        }
        Ok(Charted { untame: boxes, singular, hopf, edges, ranges, undecided })
    }

    fn advance(&self, steps: usize) {
        (0..steps).for_each(|_| self.monitor.point_done());
    }

    fn remote<'r>(&'r self, sought: &'r Sought) -> Option<Remote<'r>> {
        self.workers.map(|workers| Remote { workers, sought: Some(sought) })
    }

    fn work_left(&self) -> u64 {
        budget(self.system).saturating_sub(self.spent.get())
    }

    /// Runs `work`, and charges it. `None` if it has needed more than `limit`.
    fn spend<T>(
        &self,
        limit: u64,
        work: impl FnOnce(&dyn Monitor) -> Result<Option<T>, Error>,
    ) -> Result<Option<T>, Error> {
        let Spent { outcome, work } = within(limit, self.monitor, work).map_err(|_| Error::cancelled())?;
        self.spent.set(self.spent.get() + work);
        self.monitor.charged(work);
        outcome.unwrap_or(Ok(None))
    }

    /// Runs one search with so much `work`, and gives `conclude` what it has shown.
    fn search<T>(
        &self,
        (sought, work): (&Sought, u64),
        monitor: &dyn Monitor,
        conclude: impl FnOnce(&Survey) -> Metered<Option<T>>,
    ) -> Result<Option<(T, E)>, Error> {
        let problem = problem_of(self.system, self.model, sought)?;
        let mut asked = Asked::new(&problem, self.options)?;
        asked.is_of_a_diagram = true;
        asked.seeks_events = !matches!(sought, Sought::At(_));
        asked.work = Some(work);
        let survey = Survey::new(&asked, self.remote(sought), monitor)?;
        let Some(concluded) = conclude(&survey).map_err(|_| Error::cancelled())? else { return Ok(None) };
        Ok(Some((concluded, (self.keep)(&asked, &survey).map_err(|_| Error::cancelled())?)))
    }

    fn events(&self, sought: Sought, gaps: &mut Gaps) -> Result<(Exceptions, E), Error> {
        let search = |monitor: &dyn Monitor| {
            self.search((&sought, self.work_left() / EVENTS_PART), monitor, |survey| {
                gaps.add_a_search(survey, sought == Sought::Hopf);
                exceptions(self.model, sought.clone(), &survey.searched, monitor)
            })
        };
        self.spend(u64::MAX, search)?.ok_or_else(not_a_search)
    }

    /// With the boxes that are not proved tame, and their likely causes.
    fn untame(&self) -> Result<(Exceptions, Vec<UntameBox>), Error> {
        let problem = problem_of(self.system, self.model, &Sought::Untame)?;
        let terrain = problem.region.as_ref().and_then(|region| Terrain::new(&problem, None, region));
        let (terrain, work) = (terrain.ok_or_else(not_a_search)?, TAMING_WORK.min(self.work_left() / 2));
        let tamed = self.spend(u64::MAX, |monitor| {
            terrain.tame(work, self.remote(&Sought::Untame), monitor).map_err(|_| Error::cancelled())
        })?;
        let (searched, causes) = tamed.ok_or_else(not_a_search)?;
        let untame = exceptions(self.model, Sought::Untame, &searched, self.monitor)
            .map_err(|_| Error::cancelled())?;
        Ok((untame.ok_or_else(not_a_search)?, searched.unresolved().iter().cloned().zip(causes).collect()))
    }

    /// The searches that prove where a branch meets the edge, for each condition that some box suggests.
    fn edges(&self, untame: &[UntameBox], singular: &Gaps) -> Result<Vec<(usize, Exceptions, E)>, Error> {
        let (_, region) = self.model.search_for(&Sought::Untame)?;
        let conditions = region.conditions().iter().take(region.edges().unwrap_or(0));
        let mut edges = Vec::new();
        for (index, condition) in conditions.enumerate() {
            let suggests =
                |(sides, _): &(Vec<Span>, _)| singular.is_a_new_point(sides) && may_vanish(condition, sides);
            if untame.iter().any(suggests) {
                let (found, evidence) = self.events(Sought::Edge(index), &mut Gaps::new(self.model))?;
                edges.push((index, found, evidence));
            }
        }
        Ok(edges)
    }

    fn count(&self, covering: &Covering, ends: &[String; 2]) -> Result<Option<Counted<E>>, Error> {
        for (part, whole) in SAMPLES.into_iter().take_while(|_| self.work_left() > 0) {
            let at = gaps::sample(ends, &(RBig::from(part) / RBig::from(whole)));
            // The other half is for following the branches, and for the later ranges.
            let search = |monitor: &dyn Monitor| {
                self.search((&Sought::At(at.clone()), self.work_left() / 2), monitor, |survey| {
                    let meter = Meter::unlimited(monitor);
                    let Some(range) = covering.range([&ends[0], &ends[1]], &at, &survey.searched, &meter)?
                    else {
                        return Ok(None);
                    };
                    let follow = |root| branches::follow(&self.system.program, root, ends, &meter);
                    Ok(Some((range, survey.searched.results().iter().map(follow).collect::<Metered<_>>()?)))
                })
            };
            if let Some(((range, branches), evidence)) = self.spend(self.work_left(), search)? {
                return Ok(Some(Counted { range, at, evidence, branches }));
            }
        }
        Ok(None)
    }
}
