//! Follows one path of the polyhedral homotopy, and reads from its last stretch where it goes.

use viss_proof::meter::{Meter, Metered};
use viss_proof::number::{Approx, Cx, Ring, largest};

use super::ends::{End, Spot, Z};
use super::homotopy::on_the_circle;
use super::polyhedral::Polyhedral;
use super::step::{Care, MOST_STEPS, SHORTEST_STEP, State, length};

/// From this τ the terms have their own coefficients to a few digits, and the path nears its end.
const LATE: f64 = 6.0;
/// A coordinate that still falls here is zero: s is about 1e-87.
const LAST: f64 = 200.0;
/// One that still grows here, where s is about 1e-13, is infinite for all that doubles can tell.
const SURELY: f64 = 30.0;
/// Before the end, a term can grow from nothing within about this much of τ.
const LONGEST_EARLY_STEP: f64 = 0.8;
/// A path that will move no more than this has arrived.
const ARRIVED: f64 = 1e-7;
/// A logarithm that moves faster than this, and slows by less than that for each unit of τ, goes on for good.
const DRIFT: (f64, f64) = (0.01, 0.015);
/// Late steps that are refused in a row, after which rounding has ended the path.
const REFUSALS: usize = 4;

pub(crate) fn track<K: Approx>(
    homotopy: &Polyhedral<K>,
    number: usize,
    care: Care,
    meter: &Meter,
) -> Metered<End> {
    let Some((mut path, tau, z)) = homotopy.start(number) else { return Ok(End::Lost(None)) };
    let Some((mut state, _)) = path.correct(&z, tau, care) else { return Ok(End::Lost(None)) };
    let mut before: Option<State<Z>> = None;
    // The velocities along the late stretch.
    let mut trail: Vec<(f64, Vec<Z>)> = Vec::new();
    let mut step = 0.3;
    let mut rate = 0.02;
    let mut refusals = 0;
    for _ in 0..MOST_STEPS {
        meter.charge(path.cost())?;
        let predicted = state.predict(before.as_ref(), step, rate);
        let Some((next, error)) = path.correct(&predicted, state.tau + step, care) else {
            step /= 2.5;
            refusals += 1;
            if step < SHORTEST_STEP || state.tau > 2.0 * LATE && refusals >= REFUSALS && step < 1e-2 {
                break;
            }
            continue;
        };
        refusals = refusals.saturating_sub(1);
        let slowing = (length(&state.velocity) / length(&next.velocity)).ln() / step;
        rate = if next.tau > 1.0 && !slowing.is_nan() { slowing.clamp(0.02, 1.0) } else { 0.02 };
        before = Some(std::mem::replace(&mut state, next));
        if state.tau > LATE / 2.0 {
            trail.push((state.tau, state.velocity.clone()));
        }
        if state.tau > LAST || state.tau > 2.0 * LATE && length(&state.velocity) / rate < ARRIVED {
            break;
        }
        let longest = if state.tau < 2.0 { LONGEST_EARLY_STEP } else { state.tau / 2.0 };
        step = (step * care.growth(error)).min(longest);
    }
    Ok(end_of(&state, &trail))
}

fn end_of(last: &State<Z>, trail: &[(f64, Vec<Z>)]) -> End {
    let earlier = trail.iter().rfind(|(tau, _)| *tau <= last.tau - 2.0).filter(|_| last.tau > LATE);
    let slowing = |i: usize| {
        earlier.map_or(1.0, |(tau, velocity)| {
            (velocity[i].size() / last.velocity[i].size()).ln() / (last.tau - tau)
        })
    };
    let drifts = |&i: &usize| last.velocity[i].re.abs() > DRIFT.0 && slowing(i) < DRIFT.1;
    let coordinates = || 0..last.z.len();
    if coordinates().filter(drifts).any(|i| last.velocity[i].re > 0.0) {
        return End::Infinite(last.tau > SURELY);
    }
    // What is left of an exponential approach.
    let left = |i: usize| {
        last.velocity[i].scale(if slowing(i).is_nan() { 1.0 } else { slowing(i).clamp(0.02, 1.0).recip() })
    };
    let error = largest(coordinates().filter(|i| !drifts(i)).map(|i| left(i).size()));
    let is_near = earlier.is_some() && error < 0.05;
    let coordinate = |i: usize| {
        let z = if is_near { last.z[i].add(&left(i)) } else { last.z[i] };
        if drifts(&i) { Cx::zero() } else { on_the_circle(z.im / std::f64::consts::TAU).scale(z.re.exp()) }
    };
    let point: Vec<Z> = coordinates().map(coordinate).collect();
    match Spot::new(&point, error, |i| point[i].size()) {
        Some(spot) if is_near => End::Near(spot),
        spot => End::Lost(spot.filter(|_| earlier.is_some())),
    }
}
