//! The plain test, which settles most points of a solver's list before any search.

use std::sync::Arc;

use viss_proof::augmented::{Augmented, Deflation};
use viss_proof::krawczyk::Guess;
use viss_proof::meter::{Meter, Metered};
use viss_proof::number::{Approx, ApproxPart, Cx, DOUBLE_BITS, Float, PAIR_BITS, Pair, Ring, largest};
use viss_proof::program::Program;
use viss_proof::with_number;

use super::Found;
use super::chord::{Converged, Widest, converge, converge_and_test};
use super::policy::AT_FULL_ACCURACY;
use super::trail::Spectrum;
use crate::Detail;
use crate::refine::{Room, certify, certify_from, refine, snap};

/// A simple root to which Newton's method converges plainly from `start`, with residuals in `bits` bits.
pub(super) fn prove(
    program: &Program,
    start: &[Cx<Float>],
    bits: u32,
    detail: Detail,
    meter: &Meter,
) -> Metered<Option<Found>> {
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
        let converged = match bits <= PAIR_BITS {
            true if real => converge_and_test::<Pair, f64>(program, &mut guess, meter)?,
            true => converge_and_test::<Cx<Pair>, Cx<f64>>(program, &mut guess, meter)?,
            false => with_number!(bits, real, [Float], K => converge::<K, K>(program, &mut guess, meter)?),
        };
        let Some(Converged { jacobian, mut widest }) = converged else {
            if start.iter().all(|z| z.im.is_zero()) {
                break;
            }
            continue;
        };
        if !matches!(widest, Widest::Proved(_)) && snap(program, &mut guess, meter)? {
            widest = Widest::NotTried;
        } else if bits > PAIR_BITS && !refine(program, &mut guess, meter)? {
            break;
        }
        let mut certificate = None;
        if !real && is_real(&guess.centre, f64::EPSILON) {
            let centre = guess.centre.iter().map(|z| Cx::real(z.re.clone())).collect();
            certificate = certify(program, &Guess { centre, real: true, ..guess.clone() }, meter)?;
        }
        let certificate = match (certificate, widest) {
            (Some(certificate), _) | (None, Widest::Proved(certificate)) => Some(certificate),
            (None, Widest::Failed) => certify_from(program, &guess, &[], Room::ForDoubles, meter)?,
            (None, Widest::NotTried) => certify(program, &guess, meter)?,
        };
        let spectrum = || if real { Spectrum::of(&jacobian.map(|z| z.re)) } else { Spectrum::of(&jacobian) };
        let spectra = || (detail == Detail::Full).then(spectrum).into_iter().collect();
        return Ok(certificate.map(|certificate| Found { certificate, spectra: spectra() }));
    }
    Ok(None)
}
