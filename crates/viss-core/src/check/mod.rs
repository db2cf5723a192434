//! Proves a stored result again from its evidence, with no search and trusting nothing in it.

mod batch;
mod format1;
mod format2;
mod region;
mod square_part;
mod verdict;

pub use batch::BatchVerdict;
use std::sync::Arc;
pub use verdict::Verdict;
use verdict::{Refusal, judge, of_witness, require};

use viss_proof::boxes;
use viss_proof::claims::{Facts, Root};
use viss_proof::count::{AtLeast, AtMost};
use viss_proof::error::quote;
use viss_proof::krawczyk::{Certificate, Guess, Outcome, Test};
use viss_proof::meter::Meter;
use viss_proof::number::DOUBLE_BITS;
use viss_proof::text::Declarations;

use crate::claims::Arguments;
use crate::family::Family;
use crate::linear::Numerics;
use crate::report::{Bounds, Description, Reader, statement};
use crate::{
    Claim, Cluster, Enclosure, Error, FORMAT, Inclusion, Limits, Method, Monitor, Proved, Reading, Report,
    Status, Step, System, Witness,
};

/// The budgets of the further claims are this many times those of the first proof, so that what
/// one build just managed, another does too.
const EFFORT: u64 = 4;
/// Another build rounds differently, so a test that it passed is tried again with this many more bits.
const MORE_BITS: u32 = 128;

impl Report {
    /// The system that this result names, for [`System::check`].
    pub fn system(&self, limits: Limits) -> Result<System, Error> {
        let declarations = Declarations {
            variables: self.variables.clone(),
            parameters: self.parameters.clone(),
            limits,
            ..Declarations::default()
        };
        System::of_canonical(declarations, &self.equations)
    }
}

impl System {
    /// Proves every claim of `report` again, of this system.
    ///
    /// A valid verdict guarantees the report's statement, boxes, systems, `cluster` and `proved`. An invalid
    /// one says that the report was changed or could not be confirmed, not that it is false.
    ///
    /// ```
    /// use viss_core::{Options, System};
    ///
    /// let system = System::parse(["(x^2 - 2)^2"])?;
    /// let mut report = system.verify([1.414], &Options::default())?;
    /// assert!(system.check(&report, &())?.valid);
    ///
    /// report.inclusion.as_mut().unwrap().x[0].re[1] = "1.414".into();
    /// assert!(!system.check(&report, &())?.valid);
    /// # Ok::<(), viss_core::Error>(())
    /// ```
    pub fn check(&self, report: &Report, monitor: &dyn Monitor) -> Result<Verdict, Error> {
        // Before format 3 a system was proved with its parts repeated, unless it named them.
        if report.format < 3 && self.is_square() {
            let as_it_was = self.with_equations(&self.equations, true)?;
            let errors = self.has_the_errors_of(report);
            if judge(errors.and_then(|()| as_it_was.prove_again(report, monitor)))?.valid {
                return judge(Ok(()));
            }
        }
        judge(self.has_the_errors_of(report).and_then(|()| self.prove_again(report, monitor)))
    }

    /// Whether a claim about errors is about those of this system, as it was written.
    fn has_these_errors(
        &self,
        uncertainty: &Option<String>,
        equations: &Option<Arc<[String]>>,
    ) -> Result<(), Refusal> {
        let own = self
            .equations_with_errors(uncertainty.clone())
            .map_err(|error| Refusal::Invalid(error.to_string()))?;
        require(own.is_none() || own == *equations, "the cluster is about other errors")
    }

    fn has_the_errors_of(&self, report: &Report) -> Result<(), Refusal> {
        match &report.cluster {
            _ if report.errors_left_out => require(
                report.format >= 3 && !report.cluster.as_ref().is_some_and(Cluster::has_errors),
                "the errors are both counted and left out",
            ),
            Some(cluster) => self.has_these_errors(&cluster.uncertainty, &cluster.equations),
            None => Ok(()),
        }
    }

    fn is_named_by(&self, report: &Report) -> Result<(), Refusal> {
        require(
            (1..=FORMAT).contains(&report.format),
            "the result is in a format that this release does not know",
        )?;
        require(report.variables == self.variables, "the result is about other variables")?;
        require(report.parameters == self.parameters, "the result is about other parameters")?;
        require(report.equations == self.equations, "the result is about another system")?;
        self.is_read_from(report.reading.as_ref(), report.format)
    }

    /// People see the reading in place of the equations, so it must give just those.
    fn is_read_from(&self, reading: Option<&Reading>, format: u32) -> Result<(), Refusal> {
        let Some(Reading { values, equations }) = reading else { return Ok(()) };
        let builder = System::builder().limits(self.limits).variables(self.variables.iter());
        let builder = self.parameters.iter().fold(builder, |builder, name| builder.parameter(name, 0.0));
        let read = values
            .iter()
            .fold(builder, |builder, own| builder.constant(&own.name, &own.value))
            .parse(equations);
        let is_the_same = read.is_ok_and(|read| read.equations == self.equations && !read.has_a_region());
        require(format >= 4 && is_the_same, "the reading does not give the equations")
    }

    fn prove_again(&self, report: &Report, monitor: &dyn Monitor) -> Result<(), Refusal> {
        self.is_named_by(report)?;
        require(
            report.status != Status::NotVerified,
            "the result is `not_verified`, so there is nothing to prove",
        )?;
        require(report.reason.is_none(), "a verified result has a reason for failure")?;
        if let Some(part) = &report.square_part {
            return self.prove_by_square_part(report, part, monitor);
        }
        require(self.is_square(), "the system is not square, and the result lacks `square_part`")?;
        let is_smooth =
            !report.fixed.is_empty() || report.proved.is_some_and(|proved| proved.dimension.is_some());
        require(!is_smooth, "a smooth point needs `square_part`")?;
        let Report { witness: Some(witness), inclusion: Some(inclusion), proved: Some(proved), .. } = report
        else {
            return require(
                false,
                "the result lacks `witness`, `inclusion` or `proved`; a check needs the full one",
            );
        };
        let guess = of_witness(witness.guess(self))?;
        let augmented = guess.system.clone();
        let description = Description::new(self, &augmented);
        let meter = Meter::unlimited(monitor);
        require(report.status == description.status(), "the status is not the one that the witness gives")?;
        self.has_the_boxes(inclusion, &description, guess.real)?;

        let arguments = Arguments { program: &self.program, effort: EFFORT, monitor };
        if report.format == 1 {
            require(
                report.cluster.is_none() && inclusion.fits_doubles.is_none(),
                "the result has fields of a later format",
            )?;
            let certificate = format1::prove_boxes(&self.program, guess, inclusion, &meter)?;
            format1::prove_claims(arguments, proved, &certificate)?;
        } else {
            let fits_doubles = inclusion
                .fits_doubles
                .ok_or_else(|| Refusal::Invalid("the result lacks `fits_doubles`".into()))?;
            let readers: &[Reader] = &[boxes::read, boxes::read_as_doubles][..1 + usize::from(fits_doubles)];
            let certificate = self.prove_boxes(guess, witness, inclusion, readers, &meter)?;
            let mut root = Root::new(&self.program, &certificate);
            self.prove_claims(arguments, &mut root, witness, proved)?;
            match &report.cluster {
                Some(cluster) => {
                    require(cluster.is_around(&inclusion.x), "the cluster is not around the box of x")?;
                    self.prove_cluster(cluster, &root, witness, readers, monitor)?;
                }
                None => require(
                    of_witness(witness.regions(self))?.iter().all(Option::is_none),
                    "the witness has a region, but there is no cluster",
                )?,
            }
        }
        describes(report, &description, &meter)?;
        let method_fits = match report.method {
            Method::Krawczyk => report.status == Status::Regular,
            Method::BreadthOne => augmented.deflation().is_breadth_one(),
            method => method == Method::Deflation && report.status == Status::Singular,
        };
        require(method_fits, "the method is not that of the witness")?;
        require(witness.matches(report), "a box or a claim has been changed since the result was made")
    }

    fn has_the_boxes(
        &self,
        inclusion: &Inclusion,
        description: &Description,
        real: bool,
    ) -> Result<(), Refusal> {
        let same_names = are_named(&inclusion.x, &self.variables)
            && are_named(&inclusion.b, &description.parameters())
            && inclusion.lambda.as_ref().is_none_or(|lambda| are_named(lambda, &description.multipliers()));
        require(same_names, "the boxes are not those of the augmented system's unknowns")?;
        for stored in inclusion.x.iter().chain(&inclusion.b).chain(inclusion.lambda.iter().flatten()) {
            let name = quote(&stored.name);
            let bounds = stored
                .read()
                .ok_or_else(|| Refusal::Invalid(format!("a bound of {name} is not a decimal number")))?;
            require(
                !real || bounds.im.iter().all(|bound| bound.is_zero()),
                &format!("the box of {name} is not real, but the proof is over the reals"),
            )?;
        }
        Ok(())
    }

    /// Success guarantees that the boxes hold the certificate's solution and no other.
    fn prove_boxes(
        &self,
        mut guess: Guess,
        witness: &Witness,
        inclusion: &Inclusion,
        readers: &[Reader],
        meter: &Meter,
    ) -> Result<Certificate, Refusal> {
        let region = of_witness(witness.region(&guess))?;
        let mut fault = String::from("the Krawczyk test fails on the witness's region");
        for _ in 0..2 {
            if let Some(test) = Test::new(&self.program, &guess, meter)?
                && let Outcome::Proved(certificate) = test.run::<Numerics>(&region, meter)?
            {
                let Some((index, unproved)) = readers
                    .iter()
                    .enumerate()
                    .find_map(|(index, &read)| Some((index, inclusion.unproved(&certificate, read)?)))
                else {
                    return Ok(certificate);
                };
                let manner = ["", " when it is read as doubles"][index];
                fault = format!(
                    "the box of {} does not hold the proved solution, or leaves the region where that is unique{manner}",
                    quote(&unproved.name)
                );
            }
            guess.residual_bits += MORE_BITS;
            guess.jacobian_bits +=
                if guess.jacobian_bits > DOUBLE_BITS || region.len() <= 64 { MORE_BITS } else { 0 };
        }
        Err(Refusal::Invalid(fault))
    }

    fn prove_claims(
        &self,
        arguments: Arguments,
        root: &mut Root,
        witness: &Witness,
        claimed: &Proved,
    ) -> Result<(), Refusal> {
        let evidence = of_witness(witness.evidence(self, root.certificate().guess()))?;
        if let Some(exact) = &evidence.exact {
            require(arguments.identify(root, exact)?, "the witness's exact root is not the proved solution")?;
        }
        if let Some(isolation) = evidence.isolation {
            require(
                arguments.confirm_isolation(root, isolation)?,
                "the witness's argument for isolation fails",
            )?;
        }
        // The dual space is what exact linear algebra gives again. A lower bound alone needs only part of it.
        for dual_space in [Arguments::small_dual_space, Arguments::large_dual_space] {
            let without_lower_bound = Facts { at_least: usize::MAX, ..root.facts() };
            let past_bezout = self.program.bezout_bound().saturating_add(1);
            let enough = if unproved(claimed, without_lower_bound).is_empty() {
                claimed.multiplicity.min
            } else {
                past_bezout
            };
            if !unproved(claimed, root.facts()).is_empty() {
                dual_space(&arguments, root, enough)?;
            }
        }
        unproved(claimed, root.facts()).first().map_or(Ok(()), |(_, name)| Err(not_proved(name)))
    }

    fn prove_cluster(
        &self,
        cluster: &Cluster,
        root: &Root,
        witness: &Witness,
        readers: &[Reader],
        monitor: &dyn Monitor,
    ) -> Result<(), Refusal> {
        require(
            are_named(&cluster.inner, &self.variables) && are_named(&cluster.outer, &self.variables),
            "the cluster's boxes are not those of the variables",
        )?;
        require(self.parameters.is_empty(), "a cluster has no meaning with parameters")?;
        let family = Family::new(self, cluster.uncertainty.clone(), cluster.equations.clone());
        let family = family
            .map_err(|error| Refusal::Invalid(format!("the cluster's errors cannot be read: {error}")))?;
        let program = family.as_ref().map_or(&self.program, |family| &family.program);
        let is_certain = family.is_none();
        let meter = Meter::new(monitor, EFFORT * crate::count::work(program, self.limits.digits as u32));
        let [inner, outer] = of_witness(witness.regions(self))?;
        let at_least = match inner {
            Some(inner) => inner.confirm_at_least(program, &meter)?,
            None => AtLeast::at_root(root).filter(|_| is_certain),
        };
        let at_most = match outer {
            Some(outer) => outer.confirm_at_most(program, &meter)?,
            None => AtMost::around_simple_root(root.certificate()).filter(|_| is_certain),
        };
        let holds = at_least.as_ref().zip(at_most.as_ref()).is_some_and(|(at_least, at_most)| {
            readers.iter().all(|&read| Bounds { at_least, at_most }.prove(cluster, read))
        });
        if holds { Ok(()) } else { Err(not_proved("cluster")) }
    }
}

fn are_named(boxes: &[Enclosure], names: &[String]) -> bool {
    boxes.iter().map(|z| &z.name).eq(names)
}

fn not_proved(claim: &str) -> Refusal {
    Refusal::Invalid(format!("the claim `{claim}` could not be proved"))
}

/// The claims that do not follow from `facts`: the work that could prove each, and its name.
fn unproved(claimed: &Proved, facts: Facts) -> Vec<(Claim, &'static str)> {
    let follows = |claimed: Option<bool>, found| claimed.is_none() || claimed == found;
    let bounds = claimed.multiplicity;
    let bounded = bounds.min <= facts.at_least
        && bounds.max.is_none_or(|max| facts.at_most.is_some_and(|known| known <= max));
    let claims = [
        (follows(claimed.unperturbed, facts.unperturbed), Claim::Unperturbed, "unperturbed"),
        (follows(claimed.real, facts.real), Claim::Unperturbed, "real"),
        (follows(claimed.isolated, facts.isolated), Claim::Isolated, "isolated"),
        (bounded, Claim::Multiplicity, "multiplicity"),
    ];
    claims.into_iter().filter(|(holds, ..)| !holds).map(|(_, claim, name)| (claim, name)).collect()
}

/// The texts of a result must be those that its boxes and claims give.
fn describes(report: &Report, description: &Description, meter: &Meter) -> Result<(), Refusal> {
    let perturbed = report
        .proved
        .as_ref()
        .zip(report.inclusion.as_ref())
        .map(|(proved, inclusion)| description.perturbed_system(proved, &inclusion.b));
    require(report.perturbed_system == perturbed, "the perturbed system is not the one that was proved")?;
    if let Some(stored) = &report.augmented_system {
        require(
            *stored == description.augmented_system(meter)?,
            "the augmented system is not the one that was proved",
        )?;
    }
    let dual_basis = || report.inclusion.as_ref().and_then(|inclusion| description.dual_basis(inclusion));
    require(
        report.dual_basis.is_none() || report.dual_basis == dual_basis(),
        "the dual basis is not the one that the boxes give",
    )?;
    require(
        report.statement == statement(report),
        "the statement does not say what `proved` and `cluster` say",
    )?;
    let steps = description.steps();
    let bare = |step: &Step| Step { singular_values: Vec::new(), estimated: false, ..step.clone() };
    let same_steps = report.steps.iter().map(bare).eq(steps.iter().cloned())
        && steps.iter().map(|step| &step.corank).eq(&report.corank_trace);
    require(same_steps, "the corank trace or the steps are not those of the witness")
}
