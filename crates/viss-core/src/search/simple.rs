//! The plain test, which settles most points of a solver's list before any search.

use std::sync::Arc;

use viss_proof::augmented::{At, Augmented, Deflation};
use viss_proof::krawczyk::{Certificate, Guess};
use viss_proof::meter::{Meter, Metered};
use viss_proof::number::{
    Approx, ApproxPart, Cx, DOUBLE_BITS, Float, PAIR_BITS, Pair, Ring, largest, power_of_two,
};
use viss_proof::program::Program;
use viss_proof::with_number;

use super::policy::{AT_FULL_ACCURACY, PLAIN_CONTRACTION};
use super::trail::Spectrum;
use crate::linear::{Lu, Sparse};
use crate::refine::{certify, refine, snap};

/// Steps with the start's Jacobian. Each gains as many digits as the start has.
const STEPS: usize = 4;
/// A step below this, relative to the root, leaves an error far below a double's last place.
const SETTLED: f64 = power_of_two(-72);

/// A simple root to which Newton's method converges plainly from `start`, with residuals in `bits` bits.
pub(super) fn prove(
    program: &Program,
    start: &[Cx<Float>],
    bits: u32,
    meter: &Meter,
) -> Metered<Option<(Certificate, Spectrum)>> {
    let system =
        Arc::new(Augmented::new(Deflation::default(), program.size()).expect("no deflation is well formed"));
    let scale = largest(start.iter().map(Approx::size));
    let is_real = |point: &[Cx<Float>], within: f64| {
        program.constants.are_real() && point.iter().all(|z| z.im.to_double().abs() <= within * scale)
    };
    let (residual_bits, jacobian_bits) =
        if bits <= PAIR_BITS { (PAIR_BITS, DOUBLE_BITS) } else { (2 * bits, bits) };
    // Solvers leave a real root with some noise in its imaginary parts.
    for real in [true, false].into_iter().skip(usize::from(!is_real(start, AT_FULL_ACCURACY))) {
        let mut guess = Guess {
            system: system.clone(),
            centre: start.to_vec(),
            real,
            residual_bits,
            jacobian_bits,
            jacobian_order: 0,
        };
        let jacobian = match bits <= PAIR_BITS {
            true if real => newton::<Pair, f64>(program, &mut guess, meter)?,
            true => newton::<Cx<Pair>, Cx<f64>>(program, &mut guess, meter)?,
            false => with_number!(bits, real, [Float], K => newton::<K, K>(program, &mut guess, meter)?),
        };
        let Some(jacobian) = jacobian else {
            if start.iter().all(|z| z.im.is_zero()) {
                break;
            }
            continue;
        };
        if !snap(program, &mut guess, meter)? && bits > PAIR_BITS && !refine(program, &mut guess, meter)? {
            break;
        }
        let mut certificate = None;
        if !real && is_real(&guess.centre, f64::EPSILON) {
            let centre = guess.centre.iter().map(|z| Cx::real(z.re.clone())).collect();
            certificate = certify(program, &Guess { centre, real: true, ..guess.clone() }, meter)?;
        }
        if certificate.is_none() {
            certificate = certify(program, &guess, meter)?;
        }
        return Ok(certificate.map(|certificate| (certificate, Spectrum::of(&jacobian))));
    }
    Ok(None)
}

/// The chord method, with residuals in `R` and the Jacobian in `K`. If it converges plainly, the centre
/// is moved and that Jacobian is returned.
fn newton<R: Approx, K: Approx>(
    program: &Program,
    guess: &mut Guess,
    meter: &Meter,
) -> Metered<Option<Sparse<Cx<f64>>>> {
    let (layout, bits) = (guess.system.layout(), guess.jacobian_bits);
    let rough: Vec<K> = guess.centre.iter().map(|z| K::from_point(z, bits)).collect();
    let jacobian =
        At::new(program, layout, &program.coefficients(bits, meter)?, &rough, bits).jacobian(meter)?;
    let Some(lu) = Lu::new(&jacobian, meter)? else { return Ok(None) };
    let (bits, is_wide) = (guess.residual_bits, bits > DOUBLE_BITS);
    let (coefficients, mut last) = (program.coefficients(bits, meter)?, f64::NAN);
    let mut point: Vec<R> = guess.centre.iter().map(|z| R::from_point(z, bits)).collect();
    let scale = largest(point.iter().map(R::size));
    for round in 0..STEPS {
        let residual = At::new(program, layout, &coefficients, &point, bits).residual(meter)?;
        let mut step: Vec<K> =
            residual.iter().map(|value| K::from_doubles(value.to_complex(), guess.jacobian_bits)).collect();
        lu.solve(&mut step, 1);
        point
            .iter_mut()
            .zip(&step)
            .for_each(|(value, step)| *value = value.sub(&R::from_doubles(step.to_complex(), bits)));
        let length = largest(step.iter().map(K::size));
        let contraction = length / last;
        if !length.is_finite() || contraction > PLAIN_CONTRACTION && length > SETTLED * scale {
            return Ok(None);
        }
        // Where doubles suffice, a region far wider than this step will show that no other root is near.
        let is_accurate = round == 0 && (length == 0.0 || length <= AT_FULL_ACCURACY * scale && !is_wide);
        if is_accurate || length * contraction <= SETTLED * scale || round > 0 && is_wide {
            let Some(centre) = point.iter().map(R::to_point).collect() else { break };
            guess.centre = centre;
            return Ok(Some(jacobian.map(K::to_complex)));
        }
        last = length;
    }
    Ok(None)
}
