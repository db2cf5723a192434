//! The boxes of a count.

use viss_proof::boxes::{self, Style};
use viss_proof::count::{self, AtLeast, AtMost};
use viss_proof::number::{Ball, Cx, Float, Magnitude};

use super::{Cluster, Count, Enclosure, Proof, Reader};
use crate::count::{Counted, INNER_MARGIN, SQUARE_IN_A_DISC};

/// Rounding moves a bound by less than 2^−this of its box's radius.
const CLOSENESS: i64 = 6;

/// The two proofs of a count.
pub(crate) struct Bounds<'a> {
    pub at_least: &'a AtLeast,
    pub at_most: &'a AtMost,
}

impl Bounds<'_> {
    /// Whether they prove `cluster`, with its bounds read that way.
    pub fn prove(&self, cluster: &Cluster, read: Reader) -> bool {
        let all = |boxes: &[Enclosure]| boxes.iter().map(|z| read(&z.re, &z.im)).collect::<Option<Vec<_>>>();
        let count = all(&cluster.inner)
            .zip(all(&cluster.outer))
            .and_then(|(inner, outer)| count::confirm(self.at_least, self.at_most, &inner, &outer));
        count == Some(cluster.count)
    }
}

impl Cluster {
    /// Whether it holds for every system within some stated errors.
    pub fn has_errors(&self) -> bool {
        self.uncertainty.is_some() || self.equations.is_some()
    }

    /// Whether it is about the root in `x`, and not about some other: its outer box meets that.
    pub(crate) fn is_around(&self, x: &[Enclosure]) -> bool {
        let meet = |(x, outer): (&Enclosure, &Enclosure)| {
            x.read().zip(outer.read()).is_some_and(|(a, b)| boxes::meet(&a, &b))
        };
        x.iter().zip(&self.outer).all(meet)
    }

    /// With whether it also holds in doubles. `x` are the boxes of the certificate's root.
    pub(super) fn new(proof: &Proof, style: Style, x: &[Enclosure]) -> Option<(Cluster, bool)> {
        let named = |boxes: &mut dyn Iterator<Item = Cx<[String; 2]>>| {
            x.iter().zip(boxes).map(|(x, z)| Enclosure::new(x.name.clone(), z)).collect()
        };
        let (uncertainty, equations) =
            proof.family.map_or((None, None), |family| (family.relative.clone(), family.equations.clone()));
        let certificate = proof.root.certificate();
        let Counted { at_least, at_most, inner, outer } = match &proof.count {
            Count::None => return None,
            Count::Regions(counted) => &**counted,
            Count::Simple => {
                let outer = named(&mut (0..x.len()).map(|unknown| style.write_outer(certificate, unknown)));
                let cluster = Cluster { count: 1, inner: x.to_vec(), outer, uncertainty, equations };
                let in_doubles = || {
                    let (at_least, at_most) =
                        (AtLeast::at_root(proof.root)?, AtMost::around_simple_root(certificate)?);
                    Some(
                        Bounds { at_least: &at_least, at_most: &at_most }
                            .prove(&cluster, boxes::read_as_doubles),
                    )
                };
                let fits = style == Style::Doubles || in_doubles() == Some(true);
                return Some((cluster, fits));
            }
        };
        let square = |centre: Cx<Float>, radius: Magnitude, factor: f64| {
            let radius = radius.mul(Magnitude::from_finite(factor).unwrap_or(Magnitude::ZERO));
            centre.map(|mid| boxes::shortly(&Ball { mid: mid.clone(), radius }, CLOSENESS))
        };
        let inner = match inner {
            Some(_) => named(
                &mut at_least
                    .place()
                    .iter()
                    .map(|z| square(z.map(|x| x.mid.clone()), z.re.radius, INNER_MARGIN)),
            ),
            None => x.to_vec(),
        };
        let discs = outer.frame.centre.iter().zip(&outer.frame.radii);
        let outer =
            named(&mut discs.map(|(centre, &radius)| square(centre.clone(), radius, SQUARE_IN_A_DISC)));
        let cluster = Cluster { count: at_least.count(), inner, outer, uncertainty, equations };
        let bounds = Bounds { at_least, at_most };
        let fits = bounds.prove(&cluster, boxes::read_as_doubles);
        (bounds.prove(&cluster, boxes::read) && cluster.is_around(x)).then_some((cluster, fits))
    }
}
