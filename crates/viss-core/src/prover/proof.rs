//! One root as a fact, with the evidence that a check needs to make it again.

use viss_proof::boxes::{self, Style};
use viss_proof::claims::Root;
use viss_proof::count::{self, AtLeast, AtMost};
use viss_proof::facts::{Boxes, Cluster, RootFact};
use viss_proof::krawczyk::Certificate;
use viss_proof::number::{Ball, Cx, Float, Magnitude};
use viss_proof::program::Program;

use super::{DOUBLE_DIGITS, Prover};
use crate::claims::Evidence;
use crate::count::{Counted, INNER_MARGIN, SQUARE_IN_A_DISC};
use crate::search::Spectrum;

/// Rounding moves a bound by less than 2^−this of its box's radius.
const CLOSENESS: i64 = 6;

/// How the roots of the given system were counted.
pub(super) enum Count {
    None,
    /// The Krawczyk test of a simple root has done it.
    Simple,
    Regions(Box<Counted>),
}

pub(crate) struct Proof {
    pub root: RootFact,
    pub certificate: Certificate,
    /// How its boxes are written.
    pub style: Style,
    pub evidence: Evidence,
    /// The regions of the root's cluster, unless the certificate gives that.
    pub counted: Option<Box<Counted>>,
    pub spectra: Vec<Spectrum>,
    /// Whether any cluster still holds with each bound read as a double.
    pub cluster_fits_doubles: bool,
}

impl Proof {
    pub fn is_one_point(&self) -> bool {
        self.root.is_one_root() || self.root.cluster().is_some_and(|own| own.one_root().is_some())
    }

    /// `None` if no decimal boxes fit in the region where the solution is unique.
    pub(super) fn new(prover: &Prover, root: &Root, evidence: Evidence, count: Count) -> Option<Proof> {
        let Prover { system, options, family, .. } = *prover;
        let certificate = root.certificate();
        let wants_long = options.digits.is_some_and(|digits| digits > DOUBLE_DIGITS);
        let (mut fact, style) = RootFact::written(system, root, wants_long, matches!(count, Count::Simple))?;
        let mut counted = if let Count::Regions(counted) = count { Some(counted) } else { None };
        counted.take_if(|own| {
            let boxes = boxes_of(own, fact.x());
            !fact.count(system, family, (&own.at_least, &own.at_most), boxes)
        });
        let program = family.map_or(&system.program, |family| family.program());
        let cluster_fits_doubles = fact.cluster().is_none_or(|cluster| match &counted {
            Some(own) => fits_doubles(program, &own.at_least, &own.at_most, cluster),
            None if style == Style::Doubles => true,
            None => AtLeast::at_root(root)
                .zip(AtMost::around_simple_root(certificate))
                .is_some_and(|(at_least, at_most)| fits_doubles(program, &at_least, &at_most, cluster)),
        });
        let certificate = certificate.clone();
        Some(Proof {
            root: fact,
            certificate,
            style,
            evidence,
            counted,
            spectra: Vec::new(),
            cluster_fits_doubles,
        })
    }
}

/// Whether the two bounds prove the cluster with each of its bounds read as a double.
pub(crate) fn fits_doubles(
    program: &Program,
    at_least: &AtLeast,
    at_most: &AtMost,
    cluster: &Cluster,
) -> bool {
    let [inner, outer] =
        [cluster.inner(), cluster.outer()].map(|all| boxes::read_all(all, boxes::read_as_doubles));
    inner
        .zip(outer)
        .is_some_and(|(inner, outer)| count::confirm(program, at_least, at_most, &inner, &outer).is_some())
}

/// The inner and the outer box of a count about a root in `x`.
fn boxes_of(Counted { at_least, inner, outer, .. }: &Counted, x: &Boxes) -> [Boxes; 2] {
    let square = |centre: Cx<Float>, radius: Magnitude, factor: f64| {
        let radius = radius.mul(Magnitude::from_finite(factor).unwrap_or(Magnitude::ZERO));
        centre.map(|mid| boxes::shortly(&Ball { mid: mid.clone(), radius }, CLOSENESS))
    };
    let around = |z: &Cx<Ball>| square(z.map(|x| x.mid.clone()), z.re.radius, INNER_MARGIN);
    let discs = outer.frame.centre.iter().zip(&outer.frame.radii);
    [
        if inner.is_some() { at_least.place().iter().map(around).collect() } else { x.clone() },
        discs.map(|(centre, &radius)| square(centre.clone(), radius, SQUARE_IN_A_DISC)).collect(),
    ]
}

/// The middle of each box.
pub(crate) fn centre_of(x: &Boxes) -> Vec<Cx<Float>> {
    let x = boxes::read_all(x, boxes::read).unwrap_or_default();
    x.iter().map(|z| z.map(|bounds| boxes::ball(bounds).mid.with_precision(0))).collect()
}
