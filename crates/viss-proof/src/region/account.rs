//! What counted clusters say of a region: which of their roots are real and inside, and which boxes may be cut out.
//!
//! **Real roots.** The constants are real, so the conjugate of a root is a root. If a cluster's outer box holds the
//! mirror image of its inner one, its roots pair off but for the real ones, and an odd count has one.
//!
//! **Covers.** A cluster is *settled* if it is among the results, or has no root of the region. An outer box may be
//! cut out if its count is reached by settled clusters within it whose inner boxes are disjoint: often itself.

use dashu_ratio::RBig;

use super::tape::Tape;
use super::{Condition, Relation};
use crate::boxes::{self, Rectangle};
use crate::claims::exact::ExactRoot;
use crate::meter::{Meter, Metered};
use crate::number::{Ball, Cx, Ring, Span};

/// Proved: there are exactly `count` roots in `inner`, with multiplicity, and no other in `outer`.
pub struct Cluster {
    pub count: usize,
    pub inner: Vec<Rectangle>,
    pub outer: Vec<Rectangle>,
    /// Whether they are all one root.
    pub is_one_root: bool,
    /// Whether one of them is real, by other means.
    pub has_a_real_root: bool,
    /// That one root, where it is known.
    pub exact: Option<ExactRoot>,
}

/// The doubles between two bounds. It may be empty.
pub fn inward([lo, hi]: &[RBig; 2]) -> Span {
    let end = |q: &RBig| match q.to_f64().value() {
        x if RBig::try_from(x).is_ok_and(|exact| exact == *q) => Span::point(x),
        x => Span { lo: x.next_down(), hi: x.next_up() },
    };
    Span { lo: end(lo).hi, hi: end(hi).lo }
}

fn meets_the_real_line(z: &Rectangle) -> bool {
    z.im[0] <= RBig::ZERO && RBig::ZERO <= z.im[1]
}

impl Condition {
    /// Whether it holds at every real point of `x`, or at none; or at `exact`, which is the only one that matters.
    fn holds(&self, x: &[Rectangle], exact: Option<&ExactRoot>, meter: &Meter) -> Metered<Option<bool>> {
        let by_signs = |value: Span| match self.relation {
            _ if value.lo > 0.0 => Some(true),
            Relation::AtLeast => (value.lo == 0.0 || value.hi < 0.0).then_some(value.lo == 0.0),
            Relation::Above => (value.hi <= 0.0).then_some(false),
            Relation::Unequal => (value.hi < 0.0 || value == Span::ZERO).then_some(value.hi < 0.0),
        };
        // Spans can cross a kink, and balls have more digits.
        let sides: Vec<Span> = x.iter().map(|z| Span::enclosing(&boxes::ball(&z.re))).collect();
        let mut spans = Vec::new();
        let tape = Tape::new(&self.program, &[]).filter(|tape| tape.evaluate(&sides, &mut spans));
        if let Some(holds) = tape.and_then(|tape| by_signs(spans[tape.equations[0]])) {
            return Ok(Some(holds));
        }
        let real: Vec<Rectangle> = x.iter().map(|z| Cx { re: z.re.clone(), im: [RBig::ZERO; 2] }).collect();
        let Some(value) = boxes::values_on(&self.program, &real, meter)?.and_then(|mut values| values.pop())
        else {
            return Ok(None);
        };
        let vanishes = || {
            Ok(value.is_zero()
                || exact.map_or(Ok(Vec::new()), |root| root.vanishing(&self.program, meter))? == [true])
        };
        let sign = |x: &Ball| Span::point(if x.is_positive() { 1.0 } else { -1.0 });
        Ok(match value.re.contains_zero() {
            _ if !value.im.is_zero() => None,
            false => by_signs(sign(&value.re)),
            true => vanishes()?.then(|| by_signs(Span::ZERO)).flatten(),
        })
    }
}

impl Cluster {
    /// `true` guarantees that its real roots are all in the region, and `false` that it has none there.
    pub fn is_inside(&self, conditions: &[Condition], meter: &Meter) -> Metered<Option<bool>> {
        if !self.inner.iter().all(meets_the_real_line) {
            return Ok(Some(false));
        }
        let mut is_inside = Some(true);
        for condition in conditions {
            match condition.holds(&self.inner, self.exact.as_ref().filter(|_| self.is_one_root), meter)? {
                Some(true) => {}
                Some(false) => return Ok(Some(false)),
                None => is_inside = None,
            }
        }
        Ok(is_inside)
    }

    /// Bounds on the number of its distinct real roots.
    pub fn real_roots(&self) -> [usize; 2] {
        let is_mirrored = |(inner, outer): (&Rectangle, &Rectangle)| {
            outer.im[0] <= -&inner.im[1] && -&inner.im[0] <= outer.im[1]
        };
        let has_one_left_over =
            (self.is_one_root || self.count % 2 == 1) && self.inner.iter().zip(&self.outer).all(is_mirrored);
        [
            usize::from(self.has_a_real_root || has_one_left_over),
            if self.is_one_root { 1 } else { self.count },
        ]
    }

    pub fn meets(&self, other: &Cluster) -> bool {
        self.inner.iter().zip(&other.inner).all(|(a, b)| boxes::meet(a, b))
    }

    pub fn lies_within(&self, other: &Cluster) -> bool {
        self.inner.iter().zip(&other.outer).all(|(inner, outer)| boxes::lies_within(inner, outer))
    }

    /// Success guarantees that each root in the box that is returned is one of a `settled` cluster.
    pub fn cover<'a>(&self, settled: impl Iterator<Item = &'a Cluster>) -> Option<Vec<Span>> {
        let mut parts: Vec<&Cluster> = Vec::new();
        for part in settled.filter(|part| part.lies_within(self)) {
            if parts.iter().all(|other| !other.meets(part)) {
                parts.push(part);
            }
        }
        let is_reached = parts.iter().map(|part| part.count).sum::<usize>() == self.count;
        (is_reached && self.outer.iter().all(meets_the_real_line))
            .then(|| self.outer.iter().map(|z| inward(&z.re)).collect())
    }
}
