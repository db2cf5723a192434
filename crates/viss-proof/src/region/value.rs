//! The one meaning of a real value, for equations, bounds and constraints alike.
//!
//! An expression has a real value at a point only if each of its operations has one. So `sqrt(x)*sqrt(y)` has none at
//! (−1, −1), though the product of the principal values is real. Nothing here computes in complex numbers.

use std::collections::BTreeSet;

use super::tape::Tape;
use super::{Condition, Relation};
use crate::boxes::{self, Rectangle};
use crate::claims::exact::ExactRoot;
use crate::facts::Named;
use crate::germ::{Cases, Expansion, Germ, Lack, Reach};
use crate::meter::{Meter, Metered};
use crate::number::{Ring, Span};
use crate::program::Program;

/// What is known of a cluster's one root.
#[derive(Clone, Copy)]
pub(super) struct Exact<'a> {
    pub algebraic: Option<&'a ExactRoot>,
    /// It is real.
    pub closed: Option<&'a Named>,
}

/// What spans show of a program on a box. They can cross a kink, where balls have more digits.
enum Enclosure {
    /// It has a value nowhere.
    Missing,
    /// It has one everywhere, and this holds those of its first equation.
    Everywhere(Span),
    Unknown,
}

fn by_spans(program: &Program, x: &[Rectangle]) -> Enclosure {
    let mut sides = vec![Span::ALL; x.len()];
    let read: BTreeSet<u32> =
        (0..program.size()).flat_map(|row| program.variables_of(row)).copied().collect();
    read.into_iter().for_each(|variable| {
        sides[variable as usize] = Span::enclosing(&boxes::ball(&x[variable as usize].re))
    });
    let mut spans = Vec::new();
    match Tape::new(program, &[]) {
        Some(tape) if tape.evaluate(&sides, &mut spans) => Enclosure::Everywhere(spans[tape.equations[0]]),
        Some(tape) if tape.has_no_value(&sides) => Enclosure::Missing,
        _ => Enclosure::Unknown,
    }
}

/// `true` guarantees that every equation has a real value at each real point of `x`, and `false` that one has at none.
pub(super) fn is_defined(program: &Program, x: &[Rectangle], meter: &Meter) -> Metered<Option<bool>> {
    Ok(match by_spans(program, x) {
        Enclosure::Missing => Some(false),
        Enclosure::Everywhere(_) => Some(true),
        Enclosure::Unknown => boxes::real_values_on(program, x, meter)?.map(|_| true),
    })
}

/// Whether a condition may be an equality somewhere on a box. It only steers.
pub fn may_vanish(condition: &Condition, sides: &[Span]) -> bool {
    let mut spans = Vec::new();
    Tape::new(&condition.program, &[])
        .is_some_and(|tape| tape.evaluate(sides, &mut spans) && spans[tape.equations[0]].contains(0.0))
}

impl Condition {
    /// Whether it holds at every real point of `x`, or at none; or at `exact`, which is the only one that matters.
    /// Where it has no real value it does not hold.
    pub(super) fn holds(&self, x: &[Rectangle], exact: Exact, meter: &Meter) -> Metered<Option<bool>> {
        match by_spans(&self.program, x) {
            Enclosure::Missing => return Ok(Some(false)),
            Enclosure::Everywhere(value) if self.by_sign(value).is_some() => return Ok(self.by_sign(value)),
            _ => {}
        }
        if let Some((point, expansion)) = exact.closed.zip(Expansion::new(&self.program, meter)?) {
            let sign = |values: Vec<Germ>| Reach::of_a_point().sign(&values[0]);
            match expansion.at(&point.values, &Cases::default(), meter)?.map(sign) {
                Ok(Some(sign)) => return Ok(self.by_sign(Span::point((sign as i8).into()))),
                Err(Lack::Nowhere) => return Ok(Some(false)),
                _ => {}
            }
        }
        let Some(value) = boxes::real_values_on(&self.program, x, meter)?.and_then(|mut all| all.pop())
        else {
            return Ok(None);
        };
        if !value.contains_zero() {
            return Ok(self.by_sign(Span::point(if value.is_positive() { 1.0 } else { -1.0 })));
        }
        let vanishes = value.is_zero()
            || exact.algebraic.map_or(Ok(Vec::new()), |root| root.vanishing(&self.program, meter))? == [true];
        Ok(self.by_sign(Span::ZERO).filter(|_| vanishes))
    }

    fn by_sign(&self, value: Span) -> Option<bool> {
        match self.relation {
            _ if value.lo > 0.0 => Some(true),
            Relation::AtLeast => (value.lo == 0.0 || value.hi < 0.0).then_some(value.lo == 0.0),
            Relation::Above => (value.hi <= 0.0).then_some(false),
            Relation::Unequal => (value.hi < 0.0 || value == Span::ZERO).then_some(value.hi < 0.0),
        }
    }
}
