//! Proves again one root of a square system, and its cluster.

use viss_proof::boxes::{self, Reader};
use viss_proof::claims::{Facts, Property, Root};
use viss_proof::count::{AtLeast, AtMost};
use viss_proof::error::quote;
use viss_proof::facts::{Family, RootFact};
use viss_proof::krawczyk::{Certificate, Guess, Outcome, Test};
use viss_proof::meter::Meter;
use viss_proof::number::DOUBLE_BITS;

use super::verdict::{Refusal, of_witness, require};
use super::{Checker, EFFORT, format1};
use crate::claims::Arguments;
use crate::linear::Numerics;
use crate::report::{Description, bounds_of, statement};
use crate::{
    Claim, Cluster, Enclosure, Inclusion, Method, Proved, Report, Status, Step, Witness, count, prover,
};

/// Another build rounds differently, so a test that it passed is tried again with this many more bits.
pub(super) const MORE_BITS: u32 = 128;

impl Checker<'_> {
    pub(super) fn prove_root(&self, report: &Report) -> Result<RootFact, Refusal> {
        let Checker { system, monitor } = *self;
        require(system.is_square(), "the system is not square, and the result lacks `square_part`")?;
        let is_smooth =
            !report.fixed.is_empty() || report.proved.is_some_and(|proved| proved.dimension.is_some());
        require(!is_smooth, "a smooth point needs `square_part`")?;
        let Report { witness: Some(witness), inclusion: Some(inclusion), proved: Some(proved), .. } = report
        else {
            return Err(Refusal::Invalid(
                "the result lacks `witness`, `inclusion` or `proved`; a check needs the full one".into(),
            ));
        };
        let guess = of_witness(witness.guess(system))?;
        let augmented = guess.system.clone();
        let description = Description::new(system, &augmented);
        let meter = Meter::unlimited(monitor);
        require(report.status == description.status(), "the status is not the one that the witness gives")?;
        self.has_the_boxes(inclusion, &description, guess.real)?;

        let arguments = Arguments { program: &self.system.program, effort: EFFORT, monitor };
        let stored = |root: &Root| {
            RootFact::stored(system, root, proved.facts(), bounds_of(&inclusion.x))
                .ok_or_else(|| not_proved("inclusion"))
        };
        let fact = if report.format == 1 {
            require(
                report.cluster.is_none() && inclusion.fits_doubles.is_none(),
                "the result has fields of a later format",
            )?;
            let certificate = format1::prove_boxes(&system.program, guess, inclusion, &meter)?;
            stored(&format1::prove_claims(arguments, proved, &certificate)?)?
        } else {
            let fits_doubles = inclusion
                .fits_doubles
                .ok_or_else(|| Refusal::Invalid("the result lacks `fits_doubles`".into()))?;
            let readers: &[Reader] = &[boxes::read, boxes::read_as_doubles][..1 + usize::from(fits_doubles)];
            let certificate = self.prove_boxes(guess, witness, inclusion, readers, &meter)?;
            let mut root = Root::new(&system.program, &certificate);
            self.prove_claims(arguments, &mut root, witness, proved)?;
            let mut fact = stored(&root)?;
            match &report.cluster {
                Some(cluster) => {
                    self.prove_cluster(cluster, &mut fact, &root, witness, fits_doubles)?;
                    self.prove_one_root(cluster, &mut fact, report.format)?;
                }
                None => require(
                    of_witness(witness.regions(system))?.iter().all(Option::is_none),
                    "the witness has a region, but there is no cluster",
                )?,
            }
            fact
        };
        describes(report, &description, &meter)?;
        let method_fits = match report.method {
            Method::Krawczyk => report.status == Status::Regular,
            Method::BreadthOne => augmented.deflation().is_breadth_one(),
            method => method == Method::Deflation && report.status == Status::Singular,
        };
        require(method_fits, "the method is not that of the witness")?;
        require(witness.matches(report), "a box or a claim has been changed since the result was made")?;
        Ok(fact)
    }

    fn has_the_boxes(
        &self,
        inclusion: &Inclusion,
        description: &Description,
        real: bool,
    ) -> Result<(), Refusal> {
        let same_names = are_named(&inclusion.x, &self.system.variables)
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
            if let Some(test) = Test::new(&self.system.program, &guess, meter)?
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
        let evidence = of_witness(witness.evidence(self.system, root.certificate().guess()))?;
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
            let past_bezout = self.system.program.bezout_bound().saturating_add(1);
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

    /// Gives `fact` the stored cluster.
    fn prove_cluster(
        &self,
        stored: &Cluster,
        fact: &mut RootFact,
        root: &Root,
        witness: &Witness,
        in_doubles_too: bool,
    ) -> Result<(), Refusal> {
        let Checker { system, monitor } = *self;
        require(
            are_named(&stored.inner, &system.variables) && are_named(&stored.outer, &system.variables),
            "the cluster's boxes are not those of the variables",
        )?;
        require(system.parameters.is_empty(), "a cluster has no meaning with parameters")?;
        let family = Family::new(system, stored.errors())
            .map_err(|error| Refusal::Invalid(format!("the cluster's errors cannot be read: {error}")))?;
        let program = family.as_ref().map_or(&system.program, Family::program);
        let meter = Meter::new(monitor, EFFORT * count::work(program, system.limits.digits as u32));
        let [inner, outer] = of_witness(witness.regions(system))?;
        let at_least = match inner {
            Some(inner) => inner.confirm_at_least(program, &meter)?,
            None => AtLeast::at_root(root),
        };
        let at_most = match outer {
            Some(outer) => outer.confirm_at_most(program, &meter)?,
            None => AtMost::around_simple_root(root.certificate()),
        };
        let boxes = [&stored.inner, &stored.outer].map(|boxes| bounds_of(boxes));
        let holds = at_least.zip(at_most).is_some_and(|(at_least, at_most)| {
            fact.count(system, family.as_ref(), (&at_least, &at_most), boxes)
                && fact.cluster().is_some_and(|own| {
                    own.count() == stored.count
                        && (!in_doubles_too || prover::fits_doubles(program, &at_least, &at_most, own))
                })
        });
        if holds { Ok(()) } else { Err(not_proved("cluster")) }
    }
}

pub(super) fn are_named(boxes: &[Enclosure], names: &[String]) -> bool {
    boxes.iter().map(|z| &z.name).eq(names)
}

pub(super) fn not_proved(claim: &str) -> Refusal {
    Refusal::Invalid(format!("the claim `{claim}` could not be proved"))
}

/// The claims that do not follow from `facts`: the work that could prove each, and its name.
pub(super) fn unproved(claimed: &Proved, facts: Facts) -> Vec<(Claim, &'static str)> {
    let work_and_name = |property| match property {
        Property::Unperturbed => (Claim::Unperturbed, "unperturbed"),
        Property::Real => (Claim::Unperturbed, "real"),
        Property::Isolated => (Claim::Isolated, "isolated"),
        Property::Multiplicity => (Claim::Multiplicity, "multiplicity"),
    };
    claimed.facts().beyond(facts).map(work_and_name).collect()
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
