//! Where a counted cluster lies, and how many of its roots are real.
//!
//! The constants are real, so the conjugate of a root is a root. If a cluster's outer box holds the mirror image of
//! its inner one, its roots pair off but for the real ones, and an odd count has one.

use std::sync::Arc;

use dashu_ratio::RBig;

use super::{Inequalities, value};
use crate::boxes::{self, Rectangle, inward};
use crate::claims::exact::ExactRoot;
use crate::facts::{Boxes, Cluster, Family, Given, Lifted, OneRoot, RootFact, StatedErrors};
use crate::meter::{Meter, Metered, within_budget};
use crate::number::decimal::{self, Round};
use crate::number::{Float, Magnitude, Span};
use crate::program::{Identity, Program};
use crate::totals::{Holding, Place};

/// The real roots in a region, or the complex ones in its rectangles: of a system as written, or of every one within its errors.
#[derive(Clone, Copy)]
pub struct Question<'a> {
    pub(super) given: &'a Given,
    pub(super) family: Option<&'a Family>,
    pub(super) region: &'a Inequalities,
}

/// A cluster, and where it lies for one question.
#[derive(Clone)]
pub struct Placed {
    region: Identity,
    errors: Option<StatedErrors>,
    inner: Arc<[Rectangle]>,
    outer: Arc<[Rectangle]>,
    pub(super) holding: Holding,
    /// Whether the count is of the system's own roots. That of a refuted cluster is of a square part's.
    pub(super) is_of_the_system: bool,
    inside: Option<bool>,
    pub(crate) has_a_real_root: bool,
    /// The inner box as it is printed.
    pub(crate) boxes: Boxes,
    /// Its one root, where that is known.
    pub(crate) exact: Option<Arc<ExactRoot>>,
    /// An upper bound on its distinct roots.
    pub(super) most_roots: usize,
    is_in_the_plane: bool,
    /// Whether its count is of real roots only.
    pub(super) is_real_only: bool,
}

/// Rounded outward, to a few digits of the width.
pub fn written_side(side: Span) -> [Option<String>; 2] {
    let end = |x: f64, round| {
        let scale =
            Magnitude::from_finite(side.width().min(x.abs()).max(1e-15 * x.abs()))?.log2().unwrap_or(0);
        Some(decimal::at_place(&Float::from_finite(x)?, decimal::place_below(scale - 5), round))
    };
    [end(side.lo, Round::Down), end(side.hi, Round::Up)]
}

fn meets_the_real_line(z: &Rectangle) -> bool {
    z.im[0] <= RBig::ZERO && RBig::ZERO <= z.im[1]
}

pub(super) fn cover_of(boxes: &[Rectangle], is_in_the_plane: bool) -> Option<Vec<Span>> {
    let imaginary = boxes.iter().filter(|_| is_in_the_plane).map(|z| &z.im);
    let sides = boxes.iter().map(|z| &z.re).chain(imaginary).map(inward);
    (is_in_the_plane || boxes.iter().all(meets_the_real_line)).then(|| sides.collect())
}

impl<'a> Question<'a> {
    /// `None` unless all three are of one system, whose constants are all given, and real unless the region has rectangles.
    pub fn new(
        given: &'a Given,
        family: Option<&'a Family>,
        region: &'a Inequalities,
    ) -> Option<Question<'a>> {
        let question = Question { given, family, region };
        let fits = region.subject == given.subject
            && family.is_none_or(|family| family.subject == given.subject)
            && given.parameters.is_empty()
            && if question.is_in_the_plane() {
                !question.program().is_only_real()
            } else {
                question.program().constants.are_real()
            };
        fits.then_some(question)
    }

    pub fn program(&self) -> &'a Program {
        self.family.map_or(&self.given.program, Family::program)
    }

    pub fn is_in_the_plane(&self) -> bool {
        self.region.rectangles().is_some()
    }

    /// How many sides a box has: in the plane, the real parts and then the imaginary ones.
    pub fn sides(&self) -> usize {
        self.given.variables.len() << usize::from(self.is_in_the_plane())
    }

    pub fn errors(&self) -> Option<&'a StatedErrors> {
        self.family.map(Family::errors)
    }

    pub fn region(&self) -> &'a Inequalities {
        self.region
    }

    /// Whether it is about this system as written, in just this region.
    pub(crate) fn is(&self, given: &Given, region: &Inequalities) -> bool {
        self.given.subject == given.subject && self.family.is_none() && self.region.is(region)
    }

    pub(super) fn has_placed(&self, placed: &Placed) -> bool {
        placed.region == self.region.identity && placed.errors.as_ref() == self.errors()
    }

    /// With nothing decided of it. `None` unless it is for just the question's errors.
    fn undecided(&self, cluster: &Cluster) -> Option<Placed> {
        (cluster.errors() == self.errors() && !(cluster.is_real_only && self.is_in_the_plane()))
            .then_some(())?;
        Some(Placed {
            region: self.region.identity,
            errors: cluster.errors.clone(),
            inner: boxes::read_all(&cluster.inner, boxes::read)?.into(),
            outer: boxes::read_all(&cluster.outer, boxes::read)?.into(),
            holding: Holding::of_a_cluster(&cluster.inner, cluster.count)?,
            is_of_the_system: true,
            inside: None,
            has_a_real_root: false,
            boxes: cluster.inner.clone(),
            exact: None,
            most_roots: cluster.count,
            is_in_the_plane: self.is_in_the_plane(),
            is_real_only: cluster.is_real_only,
        })
    }

    /// `None` unless `root` has a cluster of this system, for just these errors.
    pub fn place(&self, root: &RootFact, meter: &Meter) -> Metered<Option<Placed>> {
        let cluster = root.cluster().filter(|_| root.subject == self.given.subject);
        let Some(placed) = cluster.and_then(|cluster| self.undecided(cluster)) else { return Ok(None) };
        let one_root = cluster.and_then(Cluster::one_root);
        let is_one_point = root.is_all_of_its_cluster() || one_root.is_some();
        let has_one_left_over = (is_one_point || placed.count() % 2 == 1)
            && self.program().constants.are_real()
            && boxes::holds_the_mirror_image(&placed.outer, &placed.inner);
        let has_a_real_root = has_one_left_over
            || one_root.is_some_and(|own| own.is_real)
            || root.facts.real == Some(true) && root.is_in_its_cluster();
        let exact = root.exact.clone().filter(|_| root.is_all_of_its_cluster());
        let most_roots = if is_one_point { 1 } else { placed.count() };
        let placed = Placed { exact, has_a_real_root, most_roots, ..placed };
        Ok(Some(Placed { inside: within_budget(self.is_inside(&placed, one_root, meter))?, ..placed }))
    }

    /// The cluster of a square part that has no root of this system. `None` for anything else.
    pub fn place_refuted(&self, lifted: &Lifted) -> Option<Placed> {
        let is_refuted = lifted.whole == self.given.subject && lifted.refutes_a_cluster();
        let placed = self.undecided(lifted.cluster.as_ref().filter(|_| is_refuted)?)?;
        Some(Placed { is_of_the_system: false, inside: Some(false), ..placed })
    }

    fn is_inside(&self, placed: &Placed, one_root: Option<&OneRoot>, meter: &Meter) -> Metered<Option<bool>> {
        let x = &*placed.inner;
        let named = one_root.and_then(|own| own.exact.as_deref());
        let is_real = placed.has_a_real_root && placed.most_roots == 1;
        if let Some(rectangles) = self.region.rectangles() {
            return Ok(rectangles.hold(x, named, is_real));
        }
        let exact = value::Exact { algebraic: placed.exact.as_deref(), closed: named.filter(|_| is_real) };
        if !x.iter().all(meets_the_real_line) {
            return Ok(Some(false));
        }
        // A quotient of real polynomials is real wherever it is defined, as it is at a cluster's roots.
        let program = self.program();
        let mut is_inside = if program.is_rational() || placed.is_real_only {
            Some(true)
        } else {
            value::is_defined(program, x, meter)?
        };
        for condition in self.region.conditions() {
            match condition.holds(x, exact, meter)? {
                Some(true) => {}
                Some(false) => return Ok(Some(false)),
                None => is_inside = is_inside.filter(|&is_inside| !is_inside),
            }
        }
        Ok(is_inside)
    }
}

impl Placed {
    /// `true` guarantees that its real roots are all in the region, and `false` that it has none there.
    pub fn is_inside(&self) -> Option<bool> {
        self.inside
    }

    /// The same, with no claim on where it lies.
    #[must_use]
    pub fn left_undecided(self) -> Placed {
        Placed { inside: None, ..self }
    }

    pub fn count(&self) -> usize {
        self.holding.isolated
    }

    pub fn inner(&self) -> &[Rectangle] {
        &self.inner
    }

    pub fn place(&self) -> &Place {
        &self.holding.place
    }

    /// Whether its inner box lies in the other's outer one.
    pub fn lies_within(&self, other: &Placed) -> bool {
        self.inner.iter().zip(other.outer.iter()).all(|(inner, outer)| boxes::lies_within(inner, outer))
    }

    /// The doubles in its outer box, if it has points of the kind that is sought.
    pub fn cover(&self) -> Option<Vec<Span>> {
        cover_of(&self.outer, self.is_in_the_plane)
    }

    /// `true` guarantees that each of its roots is one of `parts`: those within it are disjoint, and reach its count.
    pub fn is_made_of<'p>(&self, parts: impl Iterator<Item = &'p Placed>) -> bool {
        let meet =
            |a: &Placed, b: &Placed| a.inner.iter().zip(b.inner.iter()).all(|(a, b)| boxes::meet(a, b));
        let mut apart: Vec<&Placed> = Vec::new();
        for part in parts.filter(|part| part.is_of_the_system && !part.is_real_only && part.lies_within(self))
        {
            if apart.iter().all(|other| !meet(other, part)) {
                apart.push(part);
            }
        }
        self.is_of_the_system
            && !self.is_real_only
            && apart.iter().map(|part| part.count()).sum::<usize>() == self.count()
    }
}
