//! Newton's method for a simple root, with the start's Jacobian throughout.

use viss_proof::augmented::At;
use viss_proof::krawczyk::{Certificate, Guess, Start, Tangent};
use viss_proof::meter::{Meter, Metered};
use viss_proof::number::{Approx, Cx, DOUBLE_BITS, Scalar, Twofold, largest, power_of_two};
use viss_proof::program::Program;

use super::policy::{AT_FULL_ACCURACY, PLAIN_CONTRACTION};
use crate::linear::{Lu, Numerics, Sparse};
use crate::refine::{DOUBLE_ACCURACY, region_of_a_simple_root, snapped};

/// Each step gains as many digits as the start has.
const STEPS: usize = 4;
/// A step below this, relative to the root, leaves an error far below a double's last place.
const SETTLED: f64 = power_of_two(-72);
/// The radius of a value's enclosure is about 2⁻¹⁰⁴ of its terms, so a value within this many radii is
/// about [`AT_FULL_ACCURACY`] of them.
const RADII_AT_FULL_ACCURACY: f64 = AT_FULL_ACCURACY * power_of_two(104);
/// A bound on an error has no terms that cancel, and so can be this many times an estimate that has.
const BOUND_OVER_ESTIMATE: f64 = 32.0;

/// It has converged plainly, and the guess's centre is moved.
pub(super) struct Converged {
    /// The Jacobian at the start.
    pub jacobian: Sparse<Cx<f64>>,
    pub widest: Widest,
}

/// What came of the widest region on the way.
pub(super) enum Widest {
    NotTried,
    Failed,
    Proved(Certificate),
}

/// With residuals in `R` and the Jacobian in `K`.
pub(super) fn converge<R: Approx, K: Approx>(
    program: &Program,
    guess: &mut Guess,
    meter: &Meter,
) -> Metered<Option<Converged>> {
    let layout = guess.system.layout();
    let bits = guess.jacobian_bits;
    let rough: Vec<K> = guess.centre.iter().map(|z| K::from_point(z, bits)).collect();
    let jacobian =
        At::new(program, layout, &program.coefficients(bits, meter)?, &rough, bits).jacobian(meter)?;
    let Some(lu) = Lu::new(&jacobian, meter)? else { return Ok(None) };
    Ok(iterate::<R, K>(program, guess, &lu, None, meter)?
        .then(|| Converged { jacobian: jacobian.map(K::to_complex), widest: Widest::NotTried }))
}

/// The same in doubles. At a start with all their digits, the proof's own enclosures give the Jacobian and
/// the first step, and the test follows at once.
pub(super) fn converge_and_test<R: Approx, K: Approx<Part = f64>>(
    program: &Program,
    guess: &mut Guess,
    meter: &Meter,
) -> Metered<Option<Converged>> {
    let system = guess.system.clone();
    let point: Vec<K> = guess.centre.iter().map(|z| K::from_point(z, DOUBLE_BITS)).collect();
    // Where every term vanishes, an equation's value says nothing, so a majority decides.
    let is_small = |z: &&Cx<Twofold>| z.map(|x| x.mid.hi).size() <= RADII_AT_FULL_ACCURACY * z.re.radius;
    let is_accurate = |start: &Start<K>| 2 * start.values().iter().filter(is_small).count() > point.len();
    let start = match Start::new(program, &system, &point, meter)?.filter(is_accurate) {
        // A root in short binary fractions gets exact boxes the other way.
        Some(start) if snapped(program, guess, meter)?.is_none() => start,
        _ => return converge::<R, K>(program, guess, meter),
    };
    let mut step: Vec<K> = start.values().iter().map(|z| z.convert(|x| x.mid.hi)).collect();
    let region = region_of_a_simple_root(point.iter().map(K::size));
    let Some(tangent) = start.tangent(&region, meter)? else { return Ok(None) };
    let jacobian = tangent.jacobian().map(|entry| entry.mid.clone());
    let Some(lu) = Lu::new(&jacobian, meter)? else { return Ok(None) };
    lu.solve(&mut step, 1);

    // The mean value serves only if it costs no coordinate a digit.
    let allowed = || point.iter().map(|z| z.size() * power_of_two(-i64::from(DOUBLE_ACCURACY)));
    let lengths: Vec<f64> = step.iter().map(|step| BOUND_OVER_ESTIMATE * step.size()).collect();
    let mut certificate = None;
    if seems_within(&tangent, &lu, &lengths, allowed()) {
        certificate = tangent.prove_by_mean_value::<Numerics>(&step, meter)?.filter(|proved| {
            proved.errors().iter().zip(allowed()).all(|(error, allowed)| error.to_double() <= allowed)
        });
    }
    match &certificate {
        Some(proved) => guess.centre.clone_from(&proved.guess().centre),
        None if !iterate::<R, K>(program, guess, &lu, Some(step), meter)? => return Ok(None),
        None if seems_within(&tangent, &lu, &region, region.iter().copied()) => {
            certificate = tangent.prove_about::<Numerics>(&guess.centre, meter)?;
        }
        None => {}
    }
    Ok(Some(Converged {
        jacobian: jacobian.map(K::to_complex),
        widest: certificate.map_or(Widest::Failed, Widest::Proved),
    }))
}

/// Whether the Jacobian's radii, over steps of these `lengths`, seem to move a root by no more than `allowed`.
fn seems_within<K: Approx<Part = f64>>(
    tangent: &Tangent<K>,
    lu: &Lu<K>,
    lengths: &[f64],
    allowed: impl Iterator<Item = f64>,
) -> bool {
    let spread =
        |row| tangent.jacobian().row(row).map(|(column, entry)| entry.radius * lengths[column]).sum();
    let mut moves: Vec<K> = (0..lengths.len()).map(|row| K::one().scale(spread(row))).collect();
    lu.solve(&mut moves, 1);
    moves.iter().zip(allowed).all(|(moved, allowed)| moved.size() <= allowed)
}

/// Moves the centre if the steps converge plainly. The `first` may be known.
fn iterate<R: Approx, K: Approx>(
    program: &Program,
    guess: &mut Guess,
    lu: &Lu<K>,
    mut first: Option<Vec<K>>,
    meter: &Meter,
) -> Metered<bool> {
    let layout = guess.system.layout();
    let bits = guess.residual_bits;
    let is_wide = guess.jacobian_bits > DOUBLE_BITS;
    let coefficients = program.coefficients(bits, meter)?;
    let mut last = f64::NAN;
    // A known step is from the start in doubles.
    let begin = |z| match first {
        Some(_) => R::from_doubles(K::from_point(z, DOUBLE_BITS).to_complex(), bits),
        None => R::from_point(z, bits),
    };
    let mut point: Vec<R> = guess.centre.iter().map(begin).collect();
    let scale = largest(point.iter().map(R::size));
    let step_at = |point: &[R]| {
        let residual = At::new(program, layout, &coefficients, point, bits).residual(meter)?;
        let mut step: Vec<K> =
            residual.iter().map(|value| K::from_doubles(value.to_complex(), guess.jacobian_bits)).collect();
        lu.solve(&mut step, 1);
        Ok(step)
    };
    for round in 0..STEPS {
        let step = first.take().map_or_else(|| step_at(&point), Ok)?;
        point
            .iter_mut()
            .zip(&step)
            .for_each(|(value, step)| *value = value.sub(&R::from_doubles(step.to_complex(), bits)));
        let length = largest(step.iter().map(K::size));
        let contraction = length / last;
        if !length.is_finite() || contraction > PLAIN_CONTRACTION && length > SETTLED * scale {
            break;
        }
        // Where doubles suffice, a region far wider than this step will show that no other root is near.
        let is_accurate = round == 0 && (length == 0.0 || length <= AT_FULL_ACCURACY * scale && !is_wide);
        if is_accurate || length * contraction <= SETTLED * scale || round > 0 && is_wide {
            let Some(centre) = point.iter().map(R::to_point).collect() else { break };
            guess.centre = centre;
            return Ok(true);
        }
        last = length;
    }
    Ok(false)
}
