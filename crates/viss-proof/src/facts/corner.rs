//! A box about a kink, a jump, the end of a domain, a pole or 0/0, where no root can be counted with multiplicity.

use std::sync::Arc;

use super::{Boxes, Cluster, Given, Named, OneRoot, RootFact, Subject};
use crate::boxes::{self, Rectangle};
use crate::claims::Facts;
use crate::germ::{Cases, Expansion};
use crate::local::cases::Branches;
use crate::local::{factors, pole, sides};
use crate::meter::{Meter, Metered, within_budget};
use crate::number::{Ring, Span};

/// The system as it is written has no real root in these boxes, or no complex one if `is_complex`.
#[derive(Clone)]
pub struct Clearing {
    pub(crate) subject: Subject,
    point: Arc<Named>,
    boxes: Boxes,
    pub(crate) is_complex: bool,
}

pub enum Corner {
    /// Its cluster counts real roots only.
    Root(RootFact),
    Clear(Clearing),
}

/// `None` unless they are real, one for each variable, and each has some member.
fn real_boxes(given: &Given, boxes: &Boxes) -> Option<Vec<Rectangle>> {
    let is_real = |z: &Rectangle| z.im.iter().all(Ring::is_zero) && z.re[0] <= z.re[1];
    let fits = boxes.len() == given.variables.len()
        && given.parameters.is_empty()
        && given.program.constants.are_real();
    boxes::read_all(boxes, boxes::read).filter(|all| fits && all.iter().all(is_real))
}

/// The roots of quotients of polynomials are counted among the complex ones, so none may be one of these.
fn real_root(given: &Given, [inner, outer]: [Boxes; 2], exact: Option<Named>) -> Option<RootFact> {
    let is_nested = real_boxes(given, &inner)?
        .iter()
        .zip(&real_boxes(given, &outer)?)
        .all(|(a, b)| boxes::lies_within(a, b));
    let one_root = Some(OneRoot { is_real: true, exact: exact.map(Arc::new) });
    (is_nested && !given.program.is_rational()).then(|| RootFact {
        subject: given.subject.clone(),
        facts: Facts {
            real: Some(true),
            isolated: None,
            at_least: 1,
            at_most: None,
            unperturbed: Some(true),
        },
        is_regular: false,
        dimension: None,
        x: inner.clone(),
        exact: None,
        cluster: Some(Cluster { count: 1, inner, outer, errors: None, one_root, is_real_only: true }),
    })
}

/// Whether `point` is a root. Success guarantees that the box, which holds it, has no other real one.
fn is_alone(given: &Given, point: &Named, outer: &[Rectangle], meter: &Meter) -> Metered<Option<bool>> {
    let program = &given.program;
    let Some(expansion) = Expansion::new(program, meter)?.filter(|_| point.is_real) else { return Ok(None) };
    let spans: Vec<Span> = outer.iter().map(|z| boxes::outward(&z.re)).collect();
    let has_no_other = match &point.values[..] {
        [x] => {
            let gaps = x.enclose(0).map_or(Span::ALL, |z| spans[0] - Span::enclosing(&z.re));
            sides::has_no_root((program, &expansion), x, -1, -gaps.lo, meter)?
                && sides::has_no_root((program, &expansion), x, 1, gaps.hi, meter)?
        }
        point => Branches { program, expansion: &expansion, point, sides: &spans }
            .have_no_other_root(&Cases::default(), meter)?,
    };
    if has_no_other { expansion.has_the_root(&point.values, meter) } else { Ok(None) }
}

impl Corner {
    /// About the real point of these texts, which must lie in `inner`. Failure claims nothing.
    pub fn at(
        given: &Given,
        texts: &[String],
        [inner, outer]: [Boxes; 2],
        meter: &Meter,
    ) -> Metered<Option<Corner>> {
        let Some((near, around)) = real_boxes(given, &inner).zip(real_boxes(given, &outer)) else {
            return Ok(None);
        };
        let is_nested = near.iter().zip(&around).all(|(near, around)| boxes::lies_within(near, around));
        let Some(point) = Named::within(texts, &near).filter(|_| is_nested) else { return Ok(None) };
        Ok(within_budget(is_alone(given, &point, &around, meter))?.and_then(|is_a_root| match is_a_root {
            true => real_root(given, [inner, outer], Some(point)).map(Corner::Root),
            false => Some(Corner::Clear(Clearing {
                subject: given.subject.clone(),
                point: point.into(),
                boxes: outer,
                is_complex: false,
            })),
        }))
    }

    /// A simple zero of one factor, under `abs` or a root. Failure claims nothing.
    pub fn of_a_factor(given: &Given, [inner, outer]: [Boxes; 2]) -> Option<RootFact> {
        let (near, around) = real_boxes(given, &inner).zip(real_boxes(given, &outer))?;
        let is_proved = factors::has_one_real_root(
            &given.program,
            boxes::inward(&near[0].re),
            boxes::outward(&around[0].re),
        );
        real_root(given, [inner, outer], None).filter(|_| is_proved)
    }
}

impl Clearing {
    /// In the complex plane, about a point at which a divisor vanishes. Failure claims nothing.
    pub fn of_a_pole(
        given: &Given,
        texts: &[String],
        boxes: Boxes,
        meter: &Meter,
    ) -> Metered<Option<Clearing>> {
        let Some(outer) = boxes::read_all(&boxes, boxes::read).filter(|all| all.len() == 1) else {
            return Ok(None);
        };
        let Some(point) = Named::within(texts, &outer) else { return Ok(None) };
        let is_clear =
            within_budget(pole::has_no_root(&given.program, &point.values[0], &outer[0], meter).map(Some))?;
        Ok((is_clear == Some(true)).then(|| Clearing {
            subject: given.subject.clone(),
            point: point.into(),
            boxes,
            is_complex: true,
        }))
    }

    /// The point that the proof is about.
    pub fn point(&self) -> &[String] {
        self.point.texts()
    }

    pub fn boxes(&self) -> &Boxes {
        &self.boxes
    }
}
