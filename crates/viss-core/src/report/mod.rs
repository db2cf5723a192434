//! From facts to the result that users read, and from a stored result back to its evidence.

mod batch;
mod brief;
mod description;
mod diagram;
mod diagram_words;
mod evidence;
mod picture;
mod print;
mod region;
mod region_words;
mod sets;
mod square_part;
mod statement;
mod stored;
mod summary;
mod symbolic;
mod tally;
mod types;
mod witness;

pub use batch::{Batch, BatchEntry, Inside};
pub use brief::{Brief, BriefCluster, BriefInclusion};
pub(crate) use description::Description;
pub use diagram::{Branch, Diagram, DiagramEvidence, Event, EventKind, Extent, Range, Undecided};
pub(crate) use diagram_words::statement as diagram_statement;
pub(crate) use print::Printer;
pub use region::{RegionReport, RootCount, Side, Unresolved};
pub use sets::{Clearing, Period, Stretch};
pub(crate) use square_part::MadeFrom;
pub(crate) use statement::{NOTHING_PROVED, statement};
pub use stored::Witness;
pub use summary::{Summary, WithinErrors};
pub use tally::{Contribution, Tally};
pub use types::{
    AugmentedSystem, Cluster, DualBasis, Enclosure, FORMAT, Inclusion, Multiplicity, PerturbedSystem, Proved,
    Report, SquarePart, Status, Step,
};
use viss_proof::augmented::Layout;
use viss_proof::boxes::{self, Reader, Rectangle};
use viss_proof::claims::Facts;
use viss_proof::facts::{self, Boxes, RootFact, StatedErrors};
use viss_proof::krawczyk::Certificate;
use viss_proof::number::Cx;

impl Enclosure {
    fn new(name: String, Cx { re, im }: Cx<[String; 2]>) -> Enclosure {
        Enclosure { name, re, im }
    }

    /// The exact bounds, if they are numbers.
    pub(crate) fn read(&self) -> Option<Rectangle> {
        boxes::read(&self.re, &self.im)
    }
}

fn named(names: &[String], boxes: &Boxes) -> Vec<Enclosure> {
    names.iter().zip(boxes.iter()).map(|(name, z)| Enclosure::new(name.clone(), z.clone())).collect()
}

/// The boxes without their names.
pub(crate) fn bounds_of(boxes: &[Enclosure]) -> Boxes {
    boxes.iter().map(|z| Cx { re: z.re.clone(), im: z.im.clone() }).collect()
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

impl Status {
    pub(crate) fn of(root: &RootFact) -> Status {
        match root.cluster() {
            Some(cluster) if cluster.is_real_only() => Status::RealOnly,
            _ if root.is_regular() => Status::Regular,
            _ => Status::Singular,
        }
    }
}

impl Proved {
    fn of(root: &RootFact) -> Proved {
        let Facts { real, isolated, at_least, at_most, unperturbed } = root.facts();
        let multiplicity = Multiplicity { min: at_least, max: at_most };
        Proved { real, isolated, multiplicity, unperturbed, dimension: root.dimension() }
    }

    /// As claims that are still to be proved.
    pub(crate) fn facts(self) -> Facts {
        let Proved { real, isolated, multiplicity, unperturbed, .. } = self;
        Facts { real, isolated, at_least: multiplicity.min, at_most: multiplicity.max, unperturbed }
    }
}

impl Cluster {
    pub(crate) fn of(cluster: &facts::Cluster, variables: &[String]) -> Cluster {
        let StatedErrors { relative, equations } = cluster.errors().cloned().unwrap_or_default();
        let [inner, outer] = [cluster.inner(), cluster.outer()].map(|boxes| named(variables, boxes));
        let one_root = cluster.one_root();
        Cluster {
            count: cluster.count(),
            inner,
            outer,
            uncertainty: relative,
            equations,
            one_root: one_root.is_some(),
            real: one_root.is_some_and(|own| own.is_real),
            exact: one_root.and_then(|own| own.exact.as_ref()).map(|named| named.texts().to_vec()),
            real_only: cluster.is_real_only(),
        }
    }

    /// Whether it holds for every system within some stated errors.
    pub fn has_errors(&self) -> bool {
        self.uncertainty.is_some() || self.equations.is_some()
    }

    pub(crate) fn errors(&self) -> StatedErrors {
        StatedErrors { relative: self.uncertainty.clone(), equations: self.equations.clone() }
    }
}
