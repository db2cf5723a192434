//! Proves a stored result again, with no search and trusting nothing in it.

use dashu_ratio::RBig;
use serde::{Deserialize, Serialize};

use crate::refine::{certify_covering, refine};
use crate::report::{Description, statement, unknowns_in_order};
use crate::{
    Claim, Enclosure, Error, FORMAT, Inclusion, Method, Monitor, Proved, Report, Status, Step, System, claims,
};
use viss_proof::boxes::{contains, farthest_corner};
use viss_proof::error::quote;
use viss_proof::krawczyk::{Certificate, Guess};
use viss_proof::meter::{Meter, Stop};
use viss_proof::number::Cx;

/// The budgets of the further claims are this many times those of the first proof, so that what
/// one build just managed, another does too.
const EFFORT: u64 = 4;

/// The outcome of [`System::check`].
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[cfg_attr(feature = "openapi", derive(utoipa::ToSchema))]
#[non_exhaustive]
pub struct Verdict {
    /// Whether every claim in the result has been proved again, of this system.
    pub valid: bool,
    /// If not, the first thing that was wrong.
    pub reason: Option<String>,
}

impl Verdict {
    /// The verdict on something that is not even a result.
    pub fn invalid(reason: impl Into<String>) -> Verdict {
        Verdict { valid: false, reason: Some(reason.into()) }
    }
}

enum Refusal {
    Invalid(String),
    Stopped(Stop),
}

impl From<Stop> for Refusal {
    fn from(stop: Stop) -> Refusal {
        Refusal::Stopped(stop)
    }
}

fn require(holds: bool, otherwise: &str) -> Result<(), Refusal> {
    if holds { Ok(()) } else { Err(Refusal::Invalid(otherwise.into())) }
}

/// A stored box, read exactly.
struct Claimed<'a> {
    name: &'a str,
    unknown: usize,
    bounds: Cx<[RBig; 2]>,
}

impl System {
    /// Proves every claim of `report` again, of this system.
    ///
    /// A valid verdict guarantees the report's statement, boxes, systems and `proved`. An invalid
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
        match self.prove_again(report, monitor) {
            Ok(()) => Ok(Verdict { valid: true, reason: None }),
            Err(Refusal::Invalid(reason)) => Ok(Verdict::invalid(reason)),
            Err(Refusal::Stopped(Stop::OutOfWork)) => {
                Ok(Verdict::invalid("the limit on precision was reached"))
            }
            Err(Refusal::Stopped(Stop::Cancelled)) => Err(Error::cancelled()),
        }
    }

    fn prove_again(&self, report: &Report, monitor: &dyn Monitor) -> Result<(), Refusal> {
        require(report.format == FORMAT, "the result is in a format that this release does not know")?;
        require(
            report.status != Status::NotVerified,
            "the result is `not_verified`, so there is nothing to prove",
        )?;
        require(report.variables == self.variables, "the result is about other variables")?;
        require(report.equations == self.equations, "the result is about another system")?;
        let Report { witness: Some(witness), inclusion: Some(inclusion), proved: Some(proved), .. } = report
        else {
            return require(false, "the result lacks `witness`, `inclusion` or `proved`");
        };
        let guess = witness.guess(self).map_err(|fault| Refusal::Invalid(format!("the witness {fault}")))?;
        let augmented = guess.system.clone();
        let (description, meter) = (Description::new(self, &augmented), Meter::unlimited(monitor));
        require(report.status == description.status(), "the status is not the one that the witness gives")?;

        let boxes = self.read_boxes(inclusion, &description, &guess)?;
        let certificate = self.prove_boxes(guess, &boxes, &meter)?;
        self.prove_claims(proved, &certificate, monitor)?;

        let perturbed = description.perturbed_system(proved, &inclusion.b);
        let words = statement(proved, (report.status == Status::Singular).then_some(&perturbed.bound));
        require(
            report.perturbed_system == Some(perturbed),
            "the perturbed system is not the one that was proved",
        )?;
        if let Some(stored) = &report.augmented_system {
            require(
                *stored == description.augmented_system(&meter)?,
                "the augmented system is not the one that was proved",
            )?;
        }
        require(
            report.dual_basis.is_none() || report.dual_basis == description.dual_basis(inclusion),
            "the dual basis is not the one that the boxes give",
        )?;
        require(report.statement == words, "the statement does not say what `proved` says")?;
        let steps = description.steps();
        let bare = |step: &Step| Step { singular_values: Vec::new(), estimated: false, ..step.clone() };
        let same_steps = report.steps.iter().map(bare).eq(steps.iter().cloned())
            && steps.iter().map(|step| &step.corank).eq(&report.corank_trace);
        require(same_steps, "the corank trace or the steps are not those of the witness")?;
        let method_fits = match report.method {
            Method::Krawczyk => report.status == Status::Regular,
            Method::BreadthOne => augmented.deflation().is_breadth_one(),
            method => method == Method::Deflation && report.status == Status::Singular,
        };
        require(method_fits, "the method is not that of the witness")?;
        require(witness.matches(report), "a box or a claim has been changed since the result was made")
    }

    fn read_boxes<'a>(
        &self,
        inclusion: &'a Inclusion,
        description: &Description,
        guess: &Guess,
    ) -> Result<Vec<Claimed<'a>>, Refusal> {
        let named = |boxes: &[Enclosure], names: &[String]| boxes.iter().map(|z| &z.name).eq(names);
        let multipliers = description.multipliers();
        let same_names = named(&inclusion.x, &self.variables)
            && named(&inclusion.b, &description.parameters())
            && inclusion.lambda.as_ref().is_none_or(|lambda| named(lambda, &multipliers));
        require(same_names, "the boxes are not those of the augmented system's unknowns")?;
        let lambda =
            (0..multipliers.len()).map(|index| inclusion.lambda.as_ref().map(|lambda| &lambda[index]));
        let boxes = inclusion.x.iter().map(Some).chain(lambda).chain(inclusion.b.iter().map(Some));
        let read = |(stored, unknown): (&'a Enclosure, usize)| match stored.read() {
            Some(bounds) => Ok(Claimed { name: &stored.name, unknown, bounds }),
            None => {
                Err(Refusal::Invalid(format!("a bound of {} is not a decimal number", quote(&stored.name))))
            }
        };
        let placed = boxes.zip(unknowns_in_order(guess.system.layout()));
        placed.filter_map(|(stored, unknown)| Some((stored?, unknown))).map(read).collect()
    }

    /// Success guarantees that the boxes hold the certificate's solution and no other.
    fn prove_boxes(
        &self,
        mut guess: Guess,
        boxes: &[Claimed],
        meter: &Meter,
    ) -> Result<Certificate, Refusal> {
        let about = |claimed: &Claimed, fault: &str| {
            Refusal::Invalid(format!("the box of {} {fault}", quote(claimed.name)))
        };
        if let Some(complex) = boxes.iter().find(|z| guess.real && !z.bounds.im.iter().all(RBig::is_zero)) {
            return Err(about(complex, "is not real, but the proof is over the reals"));
        }
        // Another build rounds differently, so its own balls may need to be narrower to fit.
        let mut narrowed = false;
        loop {
            let mut reach = vec![0.0; guess.centre.len()];
            boxes.iter().for_each(|z| {
                reach[z.unknown] = farthest_corner(&z.bounds, &guess.centre[z.unknown]).to_double()
            });
            let Some(certificate) = certify_covering(&self.program, &guess, &reach, meter)? else {
                return Err(Refusal::Invalid(
                    "the Krawczyk test fails on a region that holds the boxes".into(),
                ));
            };
            let Some(missing) =
                boxes.iter().find(|z| !contains(&z.bounds, &certificate.enclosure(z.unknown)))
            else {
                return Ok(certificate);
            };
            guess.residual_bits += 128;
            if std::mem::replace(&mut narrowed, true) || !refine(&self.program, &mut guess, meter)? {
                return Err(about(missing, "does not hold the proved solution"));
            }
        }
    }

    fn prove_claims(
        &self,
        claimed: &Proved,
        certificate: &Certificate,
        monitor: &dyn Monitor,
    ) -> Result<(), Refusal> {
        let unproved = |found: &Proved| {
            let follows = |claimed: Option<bool>, found| claimed.is_none() || claimed == found;
            let (bounds, known) = (claimed.multiplicity, found.multiplicity);
            let bounded = bounds.min <= known.min
                && bounds.max.is_none_or(|max| known.max.is_some_and(|known| known <= max));
            let claims = [
                (follows(claimed.unperturbed, found.unperturbed), Claim::Unperturbed, "unperturbed"),
                (follows(claimed.real, found.real), Claim::Unperturbed, "real"),
                (follows(claimed.isolated, found.isolated), Claim::Isolated, "isolated"),
                (bounded, Claim::Multiplicity, "multiplicity"),
            ];
            claims
                .into_iter()
                .filter(|(holds, ..)| !holds)
                .map(|(_, claim, name)| (claim, name))
                .collect::<Vec<_>>()
        };
        // More work only for what less did not prove.
        let mut missing = Vec::new();
        for effort in [1, 1, EFFORT] {
            let wanted: Vec<Claim> = missing.iter().map(|&(claim, _)| claim).collect();
            let found = claims::establish(&self.program, certificate, &wanted, effort, monitor)?;
            let still = unproved(&found.into());
            if still.is_empty() {
                return Ok(());
            }
            missing.splice(0..0, still);
        }
        Err(Refusal::Invalid(format!("the claim `{}` could not be proved", missing[0].1)))
    }
}
