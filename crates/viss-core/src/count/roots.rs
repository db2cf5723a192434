//! All the zeros of a few polynomials in the unit polydisc, by Newton's method from many starts.

use fastrand::Rng;
use viss_proof::count::{Polynomials, SimpleRoot};
use viss_proof::meter::{Meter, Metered};
use viss_proof::number::{Approx, Cx, Ring, largest};

use crate::linear::{Lu, Numerics};

/// The search gives up after this many starts in a row that find nothing new, and as many more for each zero.
const PATIENCE: (usize, usize) = (60, 6);
/// From outside a cluster, Newton's method closes in only linearly.
const NEWTON_STEPS: usize = 60;
const VALLEY_STEPS: usize = 24;
const LONGEST_STEP: f64 = 0.4;
/// A step this short has converged, and zeros within a hundred of them are the same.
const CONVERGED: f64 = 1e-10;
/// The radii that are tried about a zero, from the well to the badly conditioned.
const RADII: [f64; 4] = [1e-9, 1e-11, 1e-13, 1e-7];

pub(super) fn in_the_disc(rng: &mut Rng, radius: f64) -> Cx<f64> {
    let angle = std::f64::consts::TAU * f64::from(rng.u32(..)) / f64::from(u32::MAX);
    Cx { re: radius * angle.cos(), im: radius * angle.sin() }
}

/// Up to `wanted` different zeros.
pub(super) fn find(
    polynomials: &Polynomials,
    wanted: usize,
    rng: &mut Rng,
    meter: &Meter,
) -> Metered<Vec<Vec<Cx<f64>>>> {
    let mut found: Vec<Vec<Cx<f64>>> = Vec::new();
    let mut in_vain = 0;
    while found.len() < wanted && in_vain < PATIENCE.0 + PATIENCE.1 * wanted {
        in_vain += 1;
        // Zeros lie at several scales, so half of the starts are spread over those.
        let radius =
            f64::from(rng.u8(1..=16)) / 20.0 * if rng.bool() { 1.0 } else { 0.5f64.powi(rng.i32(0..12)) };
        let mut start: Vec<_> =
            (0..polynomials.coefficients.len()).map(|_| in_the_disc(rng, radius)).collect();
        if in_vain % 3 == 2 {
            start.iter_mut().for_each(|value| *value = value.scale(0.5f64.powi(rng.i32(0..5))));
            into_a_valley(polynomials, &mut start, radius, meter)?;
        }
        let avoided = if in_vain % 2 == 1 { &found[..] } else { &[] };
        let Some(zero) = newton(polynomials, start, avoided, meter)? else { continue };
        let apart =
            |other: &Vec<Cx<f64>>| zero.iter().zip(other).any(|(a, b)| a.sub(b).size() > 100.0 * CONVERGED);
        if zero.iter().all(|z| z.norm() < 1.0) && found.iter().all(apart) {
            in_vain = 0;
            found.push(zero);
        }
    }
    Ok(found)
}

/// Where the lowest terms vanish on a curve, some zeros lie far out along it, and Newton's method
/// passes them by. This makes the equations small at a fixed distance, by Gauss–Newton steps across the radius.
fn into_a_valley(
    polynomials: &Polynomials,
    point: &mut [Cx<f64>],
    radius: f64,
    meter: &Meter,
) -> Metered<()> {
    for _ in 0..VALLEY_STEPS {
        meter.charge(2 * step_work(polynomials))?;
        let (mut step, jacobian) = polynomials.linearise(point, |z| z);
        let transposed = jacobian.map(Approx::conjugate).transposed();
        let (Some(lu), Some(adjoint)) = (Lu::new(&jacobian, meter)?, Lu::new(&transposed, meter)?) else {
            break;
        };
        let mut easiest = point.to_vec();
        adjoint.solve(&mut easiest, 1);
        lu.solve(&mut easiest, 1);
        lu.solve(&mut step, 1);
        let radial = |vector: &[Cx<f64>]| {
            point.iter().zip(vector).fold(Cx::zero(), |sum, (a, b)| sum.add(&a.conjugate().mul(b)))
        };
        let share = radial(&step).mul(&radial(&easiest).recip()).neg();
        step.iter_mut().zip(&easiest).for_each(|(step, easiest)| step.add_product(&share, easiest));
        point.iter_mut().zip(&step).for_each(|(value, step)| *value = value.sub(step));
        let factor = radius / largest(point.iter().map(Cx::norm)).sqrt();
        point.iter_mut().for_each(|value| *value = value.scale(factor));
        if largest(step.iter().map(Approx::size)) < CONVERGED.sqrt() {
            break;
        }
    }
    Ok(())
}

fn step_work(polynomials: &Polynomials) -> u64 {
    600 + (4 * polynomials.monomials.count() * polynomials.coefficients.len().pow(2)) as u64
}

/// Dividing the equations by the distance to each of `avoided` keeps the steps away from those.
fn newton(
    polynomials: &Polynomials,
    mut point: Vec<Cx<f64>>,
    avoided: &[Vec<Cx<f64>>],
    meter: &Meter,
) -> Metered<Option<Vec<Cx<f64>>>> {
    for _ in 0..NEWTON_STEPS {
        meter.charge(step_work(polynomials) + 20 * avoided.len() as u64)?;
        let (mut step, jacobian) = polynomials.linearise(&point, |z| z);
        let Some(lu) = Lu::new(&jacobian, meter)? else { break };
        lu.solve(&mut step, 1);
        let length = largest(step.iter().map(Approx::size));
        let mut divisor = Cx::<f64>::one();
        for zero in avoided.iter().filter(|_| length > CONVERGED) {
            let offset: Vec<Cx<f64>> = point.iter().zip(zero).map(|(a, b)| a.sub(b)).collect();
            let reciprocal = -offset.iter().map(Cx::norm).sum::<f64>().recip();
            offset
                .iter()
                .zip(&step)
                .for_each(|(offset, step)| divisor.add_product(&offset.conjugate_times(&reciprocal), step));
        }
        let factor = divisor.recip();
        let factor = factor.scale((LONGEST_STEP / (length * factor.size())).min(1.0)).neg();
        point.iter_mut().zip(&step).for_each(|(value, step)| value.add_product(&factor, step));
        if length <= CONVERGED {
            return Ok(Some(point));
        }
        if largest(point.iter().map(Cx::norm)) > 2.0 {
            break;
        }
    }
    Ok(None)
}

/// Each of `zeros` with a radius that passes the test, if all have one.
pub(super) fn enclose(
    polynomials: &Polynomials,
    zeros: &[Vec<Cx<f64>>],
    meter: &Meter,
) -> Metered<Option<Vec<SimpleRoot>>> {
    let mut enclosed = Vec::new();
    'zeros: for centre in zeros {
        for root in RADII.map(|radius| SimpleRoot { centre: centre.clone(), radius }) {
            if polynomials.has_zero_in::<Numerics>(&root, meter)? {
                enclosed.push(root);
                continue 'zeros;
            }
        }
        return Ok(None);
    }
    Ok(Some(enclosed))
}
