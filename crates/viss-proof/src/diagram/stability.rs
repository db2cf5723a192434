//! Whether a root of some rates is stable, by the signs that `model` explains.

use super::derivatives::{Derivatives, Hurwitz};
use crate::Error;
use crate::boxes::{self, Rectangle};
use crate::facts::{Given, RootFact, Subject};
use crate::meter::{Meter, Metered};
use crate::number::Ring;
use crate::program::Program;

/// Of a system in which equation k is the rate of variable k.
#[derive(Debug)]
pub struct Stability {
    subject: Subject,
    /// Each aₖ and each Δₖ, and last w.
    signs: Program,
}

impl Stability {
    pub(super) fn of(given: &Given, hurwitz: &Hurwitz) -> Result<Stability, Error> {
        let texts: Vec<&String> = hurwitz.positive.iter().chain([&hurwitz.frequency]).collect();
        Ok(Stability { subject: given.subject.clone(), signs: given.declarations().compile(&texts)?.program })
    }

    /// `None` unless the system is square and real, and small enough.
    pub fn new(given: &Given) -> Option<Stability> {
        (given.is_square() && given.parameters.is_empty() && given.program.constants.are_real())
            .then_some(())?;
        Stability::of(given, &Derivatives::new(given).ok()?.hurwitz().ok()?).ok()
    }

    /// For a real root of the system as written. `None` claims nothing.
    pub fn of_a_root(&self, root: &RootFact, meter: &Meter) -> Metered<Option<bool>> {
        let is_own = root.subject == self.subject && root.is_unperturbed() && root.facts.real == Some(true);
        boxes::read_all(&root.x, boxes::read).filter(|_| is_own).map_or(Ok(None), |x| self.on(&x, meter))
    }

    /// Whether every eigenvalue has a negative real part, at each real point of the box. `None` claims nothing.
    pub(super) fn on(&self, x: &[Rectangle], meter: &Meter) -> Metered<Option<bool>> {
        let Some(values) = boxes::real_values_on(&self.signs, x, meter)? else { return Ok(None) };
        let values = &values[..values.len() - 1];
        let fails = values.iter().any(|value| value.is_zero() || value.neg().is_positive());
        Ok(if fails { Some(false) } else { values.iter().all(|value| value.is_positive()).then_some(true) })
    }

    /// `true` guarantees that w > 0 on the box.
    pub(super) fn has_a_frequency(&self, x: &[Rectangle], meter: &Meter) -> Metered<bool> {
        let values = boxes::real_values_on(&self.signs, x, meter)?;
        Ok(values.is_some_and(|values| values.last().is_some_and(|w| w.is_positive())))
    }
}
