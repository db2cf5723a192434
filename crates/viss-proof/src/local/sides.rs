//! In one variable, the germs on each side of an exact point.

use crate::closed::Closed;
use crate::germ::{Expansion, Germ, Reach};
use crate::meter::{Meter, Metered};
use crate::number::Ring;
use crate::program::Program;

/// So that t is below 1/e, its unit is at least this many times the distance.
const UNITS: f64 = 4.0;

/// The variable as `point` ± t times a unit, as far as `distance`. `None` unless that is positive and finite.
pub(crate) fn beside(point: &Closed, sign: i8, distance: f64) -> Option<(Germ, Reach)> {
    let unit = crate::number::power_of_two((UNITS * distance).log2().ceil().clamp(0.0, 1000.0) as i64);
    let reach = Reach::new(distance / unit)?;
    let step = Closed::rational(unit.try_into().ok()?);
    let step = Germ::from(if sign < 0 { step.neg() } else { step }).times_t();
    Some((reach.sum(&point.clone().into(), &step), reach))
}

/// `true` guarantees that no real root is on this side of a real `point`, as far as `distance`.
pub(crate) fn has_no_root(
    (program, expansion): (&Program, &Expansion),
    point: &Closed,
    sign: i8,
    distance: f64,
    meter: &Meter,
) -> Metered<bool> {
    let Some((x, reach)) = beside(point, sign, distance).filter(|_| program.inputs() == 1) else {
        return Ok(false);
    };
    expansion.has_no_root(&(0..program.size()).collect::<Vec<_>>(), &[x], reach, meter)
}
