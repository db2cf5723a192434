//! Proves a stored diagram again: each of its searches, and then the theorem for each range.

use viss_proof::diagram::{Covering, Exceptions, Model, Sought};
use viss_proof::meter::{Meter, Metered};
use viss_proof::region::{Account, Searched};

use super::region::{EFFORT, cover};
use super::verdict::{Refusal, judge, require};
use super::{Checker, Verdict};
use crate::diagram::{exceptions, model_of, problem_of};
use crate::region::Terrain;
use crate::report::diagram_statement;
use crate::{Batch, Diagram, Error, Event, FORMAT, Options, Range, Unresolved};

fn invalid(what: &str, cause: impl std::fmt::Display) -> Refusal {
    Refusal::Invalid(format!("{what}: {cause}"))
}

impl Checker<'_> {
    pub fn diagram_verdict(&self, stored: &Diagram) -> Result<Verdict, Error> {
        judge(self.prove_diagram(stored))
    }

    fn is_asked_by(&self, stored: &Diagram) -> Result<(), Refusal> {
        require(self.system.range.is_some(), "the system has no parameter that is varied")?;
        let own = Diagram::claiming_nothing(self.system);
        require(
            (4..=FORMAT).contains(&stored.format),
            "the diagram is in a format that this release does not know",
        )?;
        let names =
            |own: &Diagram| (own.variables.clone(), own.parameter.clone(), own.equations.clone(), own.rates);
        require(names(&own) == names(stored), "the diagram is about another system")?;
        require(own.vary == stored.vary, "the diagram is about another range")?;
        require(
            own.within == stored.within && own.constraints == stored.constraints,
            "the diagram is about another region",
        )?;
        self.is_read_from(stored.reading.as_ref(), stored.format)
    }

    fn prove_diagram(&self, stored: &Diagram) -> Result<(), Refusal> {
        self.is_asked_by(stored)?;
        let evidence = stored.evidence.as_ref().filter(|_| stored.detail.is_none());
        let evidence =
            evidence.ok_or_else(|| invalid("the diagram lacks `evidence`", "a check needs the full one"))?;
        let model = &model_of(self.system, &Options::default(), self.monitor)
            .map_err(|error| invalid("it has no diagram", error))?;
        let events_of = |sought: Sought, search: &Batch, what: &str| {
            self.searched(model, &sought, search, what, |own| {
                exceptions(model, sought.clone(), own, self.monitor)
            })
        };
        let untame = self.untame(model, &evidence.untame)?;
        let singular = events_of(Sought::Singular, &evidence.singular, "the search for singular roots")?;
        let hopf = evidence
            .hopf
            .as_ref()
            .map(|own| events_of(Sought::Hopf, own, "the search for Hopf points"))
            .transpose()?;
        let edges = evidence
            .edges
            .iter()
            .map(|own| events_of(Sought::Edge(own.condition), &own.search, "the search of an edge"));
        let edges = edges.collect::<Result<Vec<_>, _>>()?;
        let events = Event::all([&singular].into_iter().chain(&hopf).chain(&edges), &stored.variables);
        require(events == stored.events, "the events are not what the searches give")?;

        let covering = Covering { model, untame: &untame, singular: &singular, hopf: hopf.as_ref() };
        require(evidence.counts.len() == stored.ranges.len(), "there is not one count for each range")?;
        let mut branches = Vec::new();
        for (index, (range, count)) in stored.ranges.iter().zip(&evidence.counts).enumerate() {
            let (what, meter) = (format!("range {index}"), Meter::unlimited(self.monitor));
            let conclude = |own: &Searched| covering.range([&range.from, &range.to], &count.at, own, &meter);
            let proved =
                self.searched(model, &Sought::At(count.at.clone()), &count.search, &what, conclude)?;
            require(Range::of(&proved, stored.rates) == *range, &format!("{what} has other counts"))?;
            branches.extend(proved.branches.iter().map(|&stable| (index, stored.rates.then_some(stable))));
        }
        let mut drawn: Vec<_> = stored.branches.iter().map(|branch| (branch.range, branch.stable)).collect();
        drawn.sort_unstable();
        branches.sort_unstable();
        require(drawn == branches, "the branches are not those of the ranges")?;
        require(stored.has_ranges_in_order(), "the ranges are not in order and disjoint")?;
        require(
            stored.statement == diagram_statement(stored),
            "the statement does not say what the ranges say",
        )
    }

    /// What `conclude` makes of one stored search, once that is proved again.
    fn searched<T>(
        &self,
        model: &Model,
        sought: &Sought,
        search: &Batch,
        what: &str,
        conclude: impl Fn(&Searched) -> Metered<Option<T>>,
    ) -> Result<T, Refusal> {
        let problem = problem_of(self.system, model, sought).map_err(|error| invalid(what, error))?;
        let mut concluded = None;
        let mut keep = |searched: &Searched| conclude(searched).map(|own| concluded = own);
        let verdict = Checker { system: &problem, ..*self }.batch_verdict_with(search, &mut keep);
        match Verdict::from(verdict.map_err(|_| viss_proof::meter::Stop::Cancelled)?).reason {
            Some(reason) => Err(invalid(what, reason)),
            None => concluded.ok_or_else(|| invalid(what, "it does not follow from the searches")),
        }
    }

    fn untame(&self, model: &Model, boxes: &[Unresolved]) -> Result<Exceptions, Refusal> {
        let failure = || invalid("the untame boxes", "a branch may end or leave the region elsewhere");
        let problem = problem_of(self.system, model, &Sought::Untame).map_err(|_| failure())?;
        let terrain = problem
            .region
            .as_ref()
            .and_then(|region| Terrain::new(&problem, None, region))
            .ok_or_else(failure)?;
        let mut account = Account::new(terrain.question);
        for stored in boxes {
            account.leave_unresolved(
                cover(stored, &problem.variables)
                    .filter(|sides| sides.len() == problem.variables.len())
                    .ok_or_else(failure)?,
            );
        }
        let searched = terrain.exclude_the_rest(account, EFFORT, self.monitor)?.ok_or_else(failure)?;
        exceptions(model, Sought::Untame, &searched, self.monitor)?.ok_or_else(failure)
    }
}
