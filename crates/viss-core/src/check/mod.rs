//! Proves a stored result again from its evidence, with no search and trusting nothing in it. That makes the facts
//! again, by the functions that first made them, and the result must be what those print as.

mod batch;
mod corner;
mod diagram;
mod format1;
mod format2;
mod region;
mod root;
mod square_part;
mod verdict;

pub use batch::BatchVerdict;
pub use verdict::Verdict;
use verdict::{Refusal, judge, require};
use viss_proof::facts::{Lifted, RootFact, StatedErrors};
use viss_proof::meter::Meter;
use viss_proof::text::Declarations;
use viss_reader::{Context, Input};

use crate::problem::Problem;
use crate::report::NOTHING_PROVED;
use crate::{Cluster, Error, FORMAT, Monitor, Reading, Report, Status};

/// The budgets of the further claims are this many times those of the first proof, so that what
/// one build just managed, another does too.
const EFFORT: u64 = 4;

#[derive(Clone, Copy)]
pub(crate) struct Checker<'a> {
    pub system: &'a Problem,
    pub monitor: &'a dyn Monitor,
}

/// What one stored result has been shown to say.
#[derive(Default)]
struct Checked {
    /// `None` for a result that is not verified.
    root: Option<RootFact>,
    /// If it rests on a square part.
    lifted: Option<Lifted>,
}

impl Checker<'_> {
    pub fn verdict(&self, report: &Report) -> Result<Verdict, Error> {
        judge(self.check(report).map(drop))
    }

    /// For a result that is verified.
    fn check(&self, report: &Report) -> Result<Checked, Refusal> {
        let system = self.system;
        self.has_the_errors_of(report)?;
        // Before format 3 a system was proved with its parts repeated, unless it named them.
        if report.format < 3 && system.is_square() {
            let declarations = Declarations { repeats_parts: true, ..system.declarations() };
            let as_it_was = Problem::of_canonical(declarations, &system.equations).ok();
            if let Some(Ok(checked)) =
                as_it_was.map(|system| Checker { system: &system, ..*self }.prove_again(report))
            {
                return Ok(checked);
            }
        }
        self.prove_again(report)
    }

    fn prove_again(&self, report: &Report) -> Result<Checked, Refusal> {
        self.is_named_by(report)?;
        require(
            report.status != Status::NotVerified,
            "the result is `not_verified`, so there is nothing to prove",
        )?;
        require(report.reason.is_none(), "a verified result has a reason for failure")?;
        match &report.square_part {
            _ if report.status == Status::RealOnly => {
                Ok(Checked { root: Some(self.prove_corner(report)?), lifted: None })
            }
            Some(part) => self.prove_by_square_part(report, part),
            None => {
                let root = self.prove_root(report)?;
                self.has_the_stability(&root, report)?;
                Ok(Checked { root: Some(root), lifted: None })
            }
        }
    }

    fn has_the_stability(&self, root: &RootFact, report: &Report) -> Result<(), Refusal> {
        require(report.stable.is_none() || report.format >= 4, "the result has fields of a later format")?;
        let Some(claimed) = report.stable.flatten() else { return Ok(()) };
        let stability =
            self.system.stability().filter(|_| root.cluster().is_none_or(|own| own.errors().is_none()));
        let proved = stability.map(|own| own.of_a_root(root, &Meter::unlimited(self.monitor))).transpose()?;
        require(proved.flatten() == Some(claimed), "the claim `stable` could not be proved")
    }

    /// Whether a claim about errors is about those of this system, as it was written.
    fn has_these_errors(&self, stored: StatedErrors) -> Result<(), Refusal> {
        let own = self
            .system
            .stated_errors(stored.relative)
            .map_err(|error| Refusal::Invalid(error.to_string()))?;
        require(
            own.equations.is_none() || own.equations == stored.equations,
            "the cluster is about other errors",
        )
    }

    fn has_the_errors_of(&self, report: &Report) -> Result<(), Refusal> {
        match &report.cluster {
            _ if report.errors_left_out => require(
                report.format >= 3 && !report.cluster.as_ref().is_some_and(Cluster::has_errors),
                "the errors are both counted and left out",
            ),
            Some(cluster) => self.has_these_errors(cluster.errors()),
            None => Ok(()),
        }
    }

    fn is_named_by(&self, report: &Report) -> Result<(), Refusal> {
        require(
            (1..=FORMAT).contains(&report.format),
            "the result is in a format that this release does not know",
        )?;
        require(report.variables == self.system.variables, "the result is about other variables")?;
        require(report.parameters == self.system.parameters, "the result is about other parameters")?;
        require(report.equations == self.system.equations, "the result is about another system")?;
        self.is_read_from(report.reading.as_ref(), report.format)
    }

    /// People see the reading in place of the equations, so it must give just those.
    fn is_read_from(&self, reading: Option<&Reading>, format: u32) -> Result<(), Refusal> {
        let Some(Reading { values, equations }) = reading else { return Ok(()) };
        let system = self.system;
        let context = Context {
            variables: Some(system.variables.to_vec()),
            constants: values.iter().map(|own| (own.name.clone(), own.value.clone())).collect(),
            parameters: system.parameters.clone(),
            limits: system.limits,
        };
        let read = context.read(Input::List(&equations.iter().map(String::as_str).collect::<Vec<_>>()));
        let is_the_same = read.is_ok_and(|read| {
            read.given.equations == system.equations && read.inequalities.is_empty() && !read.is_real
        });
        require(format >= 4 && is_the_same, "the reading does not give the equations")
    }

    fn claims_nothing(&self, report: &Report) -> Result<(), Refusal> {
        self.is_named_by(report)?;
        let Report { format, ref reason, ref warnings, ref reading, method, .. } = *report;
        let silent = Report {
            format,
            statement: NOTHING_PROVED.into(),
            reason: reason.clone(),
            warnings: warnings.clone(),
            reading: reading.clone(),
            ..Report::claiming_nothing(self.system, method)
        };
        require(*report == silent, "it is `not_verified`, but has a claim")
    }
}
