//! The result for one point, printed from what was proved.

use viss_proof::boxes::{self, Style};
use viss_proof::facts::{Given, RootFact, Verdict};
use viss_proof::meter::{Meter, Metered, within_budget};

use super::{
    Cluster, Description, Enclosure, FORMAT, Inclusion, NOTHING_PROVED, Proved, Report, SquarePart, Status,
    Witness, named, statement,
};
use crate::prover::Proof;
use crate::shape::Answer;
use crate::{Detail, Method, Monitor, Options, Reason};

impl Report {
    pub(crate) fn not_verified(system: &Given, method: Method, reason: Reason) -> Report {
        Report {
            reason: Some(reason),
            statement: NOTHING_PROVED.into(),
            ..Report::claiming_nothing(system, method)
        }
    }

    /// Its cluster is all the evidence that it needs.
    pub(crate) fn of_a_corner(system: &Given, root: &RootFact) -> Report {
        let x = named(&system.variables, root.x());
        let report = Report {
            status: Status::of(root),
            cluster: root.cluster().map(|cluster| Cluster::of(cluster, &system.variables)),
            proved: Some(Proved::of(root)),
            inclusion: Some(Inclusion { x, b: Vec::new(), lambda: None, fits_doubles: Some(false) }),
            ..Report::claiming_nothing(system, Method::Auto)
        };
        Report { statement: statement(&report), ..report }
    }

    pub(crate) fn claiming_nothing(system: &Given, method: Method) -> Report {
        Report {
            format: FORMAT,
            status: Status::NotVerified,
            statement: String::new(),
            reason: None,
            warnings: Vec::new(),
            cluster: None,
            errors_left_out: false,
            proved: None,
            stable: None,
            fixed: Vec::new(),
            method,
            variables: system.variables.clone(),
            parameters: system.parameters.clone(),
            equations: system.equations.clone(),
            reading: None,
            corank_trace: Vec::new(),
            steps: Vec::new(),
            perturbed_system: None,
            augmented_system: None,
            inclusion: None,
            dual_basis: None,
            witness: None,
            square_part: None,
        }
    }
}

#[derive(Clone, Copy)]
pub(crate) struct Printer<'a> {
    pub system: &'a Given,
    pub options: &'a Options,
    /// Whether the request states errors.
    pub has_errors: bool,
    pub monitor: &'a dyn Monitor,
}

impl Printer<'_> {
    /// A root of a square part that is not proved to be the system's is `not_verified`, and keeps its `square_part`.
    pub fn answer(&self, answer: &Answer) -> Metered<Report> {
        match answer {
            Answer::Square(proof) => self.proof(proof),
            Answer::Corner(root) => Ok(Report::of_a_corner(self.system, root)),
            Answer::Smooth(smooth) => {
                let part = SquarePart::of_a_slice(
                    &smooth.slice,
                    self.of_a_part(smooth.slice.square(), &smooth.proof)?,
                );
                let report = Report::by_a_square_part(self.system, &smooth.root, part, self.has_errors);
                Ok(Report { warnings: smooth.conserved.iter().cloned().collect(), ..report })
            }
            Answer::ByAPart(own) => {
                let part = SquarePart::of_a_part(&own.part, self.of_a_part(own.part.square(), &own.proof)?);
                if let Verdict::Root(root) = own.lifted.verdict() {
                    return Ok(Report::by_a_square_part(self.system, root, part, self.has_errors));
                }
                let failure =
                    Report::not_verified(self.system, self.options.method, own.reason(self.has_errors));
                Ok(Report { square_part: Some(part.into()), ..failure })
            }
        }
    }

    /// Its statement is left empty, since it would not be of the given system.
    fn of_a_part(&self, square: &Given, proof: &Proof) -> Metered<Report> {
        let result = Printer { system: square, has_errors: false, ..*self }.proof(proof)?;
        Ok(Report { statement: String::new(), ..result })
    }

    fn proof(&self, proof: &Proof) -> Metered<Report> {
        let Printer { system, options, has_errors, monitor } = *self;
        let Proof { root, certificate, .. } = proof;
        let description = Description::new(system, certificate.system());
        let is_full = options.detail == Detail::Full;
        let is_augmented = options.augmented_system && is_full;
        let inclusion = self.inclusion(proof, &description, is_augmented);
        let mut steps = description.steps();
        for (step, spectrum) in steps.iter_mut().zip(&proof.spectra) {
            (step.singular_values, step.estimated) = (spectrum.values.clone(), spectrum.estimated);
        }
        let (status, proved) = (Status::of(root), Proved::of(root));
        let method = match status {
            Status::Regular => Method::Krawczyk,
            _ if certificate.system().deflation().is_breadth_one() && options.method != Method::Deflation => {
                Method::BreadthOne
            }
            _ => Method::Deflation,
        };
        let augmented_system = is_augmented.then(|| description.augmented_system(&Meter::unlimited(monitor)));
        let mut report = Report {
            status,
            errors_left_out: has_errors && root.cluster().is_none(),
            cluster: root.cluster().map(|cluster| Cluster::of(cluster, &system.variables)),
            proved: Some(proved),
            corank_trace: steps.iter().map(|step| step.corank).collect(),
            steps,
            perturbed_system: (is_full || status == Status::Singular)
                .then(|| description.perturbed_system(&proved, &inclusion.b)),
            augmented_system: within_budget(augmented_system.transpose())?,
            dual_basis: description.dual_basis(&inclusion),
            inclusion: Some(inclusion),
            ..Report::claiming_nothing(system, method)
        };
        report.statement = statement(&report);
        report.witness =
            is_full.then(|| Witness::new(certificate, &proof.evidence, proof.counted.as_deref(), &report));
        Ok(report)
    }

    fn inclusion(&self, proof: &Proof, description: &Description, is_augmented: bool) -> Inclusion {
        let Proof { root, certificate, style, .. } = proof;
        let layout = certificate.system().layout();
        let write = |(name, unknown)| Enclosure::new(name, style.write(&certificate.enclosure(unknown)));
        let b = (layout.variables()..layout.components()).map(|component| layout.constant_of(component));
        let mut inclusion = Inclusion {
            x: named(&self.system.variables, root.x()),
            b: description.parameters().into_iter().zip(b).map(write).collect(),
            lambda: is_augmented.then(|| {
                description.multipliers().into_iter().zip(layout.multipliers()).map(write).collect()
            }),
            fits_doubles: None,
        };
        let boxes_fit =
            *style == Style::Doubles || inclusion.unproved(certificate, boxes::read_as_doubles).is_none();
        inclusion.fits_doubles = Some(boxes_fit && proof.cluster_fits_doubles);
        inclusion
    }
}
