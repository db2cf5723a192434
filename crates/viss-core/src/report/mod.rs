//! From certificates to the result that users read.

mod brief;
mod cluster;
mod description;
mod evidence;
mod reason;
mod region;
mod statement;
mod stored;
mod summary;
mod symbolic;
mod types;
mod witness;

pub use brief::{Brief, BriefCluster, BriefInclusion};
pub(crate) use cluster::Bounds;
pub(crate) use description::Description;
pub use region::{RegionReport, RootCount, Side, Unresolved};
pub(crate) use statement::{NOTHING_PROVED, statement};
pub use stored::Witness;
pub use summary::{Argument, Paths, Summary, WithinErrors};
pub use types::{
    AugmentedSystem, Cluster, Definition, DualBasis, Enclosure, FORMAT, Inclusion, Multiplicity,
    PerturbedSystem, Proved, Reading, Reason, ReasonCode, Report, RetryWith, SquarePart, Status, Step,
};
pub(crate) use types::{Held, Multiple};
use viss_proof::augmented::Layout;
use viss_proof::boxes::{self, Rectangle, Style};
use viss_proof::claims::{Facts, Root};
use viss_proof::krawczyk::Certificate;
use viss_proof::meter::{Meter, Metered};
use viss_proof::number::Cx;
pub(crate) use witness::checksum_of;

use crate::claims::Evidence;
use crate::count::Counted;
use crate::family::Family;
use crate::search::Spectrum;
use crate::{Detail, Method, Options, System};

/// Boxes of doubles meet any request for this many digits.
pub(crate) const DOUBLE_DIGITS: u32 = 15;

/// How a bound is read: exactly, or as the nearest double.
pub(crate) type Reader = fn(&[String; 2], &[String; 2]) -> Option<Rectangle>;

/// How the roots of the given system were counted.
pub(crate) enum Count {
    None,
    /// The Krawczyk test of a simple root has done it.
    Simple,
    Regions(Box<Counted>),
}

/// All that was proved about one point.
pub(crate) struct Proof<'a> {
    pub root: &'a Root<'a>,
    pub evidence: Evidence,
    pub count: Count,
    pub family: Option<&'a Family>,
    pub spectra: Vec<Spectrum>,
    pub detail: Detail,
}

impl Enclosure {
    fn new(name: String, Cx { re, im }: Cx<[String; 2]>) -> Enclosure {
        Enclosure { name, re, im }
    }

    /// The exact bounds, if they are numbers.
    pub(crate) fn read(&self) -> Option<Rectangle> {
        boxes::read(&self.re, &self.im)
    }
}

/// The exact bounds of each box, if they are numbers.
pub(crate) fn read_boxes(boxes: &[Enclosure]) -> Option<Vec<Rectangle>> {
    boxes.iter().map(Enclosure::read).collect()
}

impl Inclusion {
    /// Each box with the index of its unknown.
    pub(crate) fn placed<'a>(&'a self, layout: &'a Layout) -> impl Iterator<Item = (&'a Enclosure, usize)> {
        let constants = self
            .x
            .iter()
            .chain(&self.b)
            .zip((0..layout.components()).map(|component| layout.constant_of(component)));
        constants.chain(self.lambda.iter().flatten().zip(layout.multipliers()))
    }

    /// The first box that the certificate does not prove.
    pub(crate) fn unproved<'a>(
        &'a self,
        certificate: &'a Certificate,
        read: Reader,
    ) -> Option<&'a Enclosure> {
        let is_proved = |z: &Enclosure, unknown| {
            read(&z.re, &z.im).is_some_and(|z| boxes::is_proved_by(&z, certificate, unknown))
        };
        self.placed(certificate.system().layout())
            .find(|&(z, unknown)| !is_proved(z, unknown))
            .map(|(z, _)| z)
    }
}

impl From<Facts> for Proved {
    fn from(Facts { real, isolated, at_least, at_most, unperturbed }: Facts) -> Proved {
        Proved {
            real,
            isolated,
            multiplicity: Multiplicity { min: at_least, max: at_most },
            unperturbed,
            dimension: None,
        }
    }
}

impl Report {
    pub(crate) fn not_verified(system: &System, options: &Options, reason: Reason) -> Report {
        Report {
            reason: Some(reason),
            statement: NOTHING_PROVED.into(),
            ..Report::claiming_nothing(system, options.method)
        }
    }

    pub(crate) fn claiming_nothing(system: &System, method: Method) -> Report {
        Report {
            format: FORMAT,
            status: Status::NotVerified,
            statement: String::new(),
            reason: None,
            warnings: Vec::new(),
            cluster: None,
            errors_left_out: false,
            proved: None,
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

    /// `None` if no decimal boxes fit in the region where the solution is unique.
    pub(crate) fn verified(
        system: &System,
        options: &Options,
        proof: Proof,
        meter: &Meter,
    ) -> Metered<Option<Report>> {
        let certificate = proof.root.certificate();
        let proved = Proved::from(proof.root.facts());
        let wants_long = options.digits.is_some_and(|digits| digits > DOUBLE_DIGITS);
        let Some(style) = Style::choose(certificate, wants_long) else { return Ok(None) };
        let description = Description::new(system, certificate.system());
        let layout = certificate.system().layout();
        let write = |(name, unknown)| Enclosure::new(name, style.write(&certificate.enclosure(unknown)));
        let components = |names: Vec<String>, first: usize| {
            names
                .into_iter()
                .zip((first..layout.components()).map(|i| layout.constant_of(i)))
                .map(write)
                .collect()
        };
        let is_augmented = options.augmented_system && proof.detail == Detail::Full;
        let mut inclusion = Inclusion {
            x: components(system.variables.to_vec(), 0),
            b: components(description.parameters(), layout.variables()),
            lambda: is_augmented.then(|| {
                description.multipliers().into_iter().zip(layout.multipliers()).map(write).collect()
            }),
            fits_doubles: None,
        };
        let cluster = Cluster::new(&proof, style, &inclusion.x);
        let boxes_fit =
            style == Style::Doubles || inclusion.unproved(certificate, boxes::read_as_doubles).is_none();
        inclusion.fits_doubles = Some(boxes_fit && cluster.as_ref().is_none_or(|(_, fits)| *fits));

        let mut steps = description.steps();
        for (step, spectrum) in steps.iter_mut().zip(proof.spectra) {
            (step.singular_values, step.estimated) = (spectrum.values, spectrum.estimated);
        }
        let status = description.status();
        let method = match status {
            Status::Regular => Method::Krawczyk,
            _ if certificate.system().deflation().is_breadth_one() && options.method != Method::Deflation => {
                Method::BreadthOne
            }
            _ => Method::Deflation,
        };
        let is_full = proof.detail == Detail::Full;
        let mut report = Report {
            status,
            errors_left_out: proof.family.is_some() && cluster.is_none(),
            cluster: cluster.map(|(cluster, _)| cluster),
            proved: Some(proved),
            corank_trace: steps.iter().map(|step| step.corank).collect(),
            steps,
            perturbed_system: (is_full || status == Status::Singular)
                .then(|| description.perturbed_system(&proved, &inclusion.b)),
            augmented_system: is_augmented.then(|| description.augmented_system(meter)).transpose()?,
            dual_basis: description.dual_basis(&inclusion),
            inclusion: Some(inclusion),
            ..Report::claiming_nothing(system, method)
        };
        report.statement = statement(&report);
        let counted = match &proof.count {
            Count::Regions(counted) if report.cluster.is_some() => Some(&**counted),
            _ => None,
        };
        report.witness = is_full.then(|| Witness::new(certificate, &proof.evidence, counted, &report));
        Ok(Some(report))
    }
}
