//! From a good approximation to a certificate with narrow boxes: Newton's method with a residual
//! in higher precision, and then the proof. Nothing here needs to be right.

use crate::linear::{Numerics, Solver};
use viss_proof::augmented::At;
use viss_proof::boxes::Style;
use viss_proof::krawczyk::{self, Certificate, Guess, Outcome, Test};
use viss_proof::meter::{Meter, Metered, if_defined, within_budget};
use viss_proof::model::Monomials;
use viss_proof::number::{Approx, Ball, Cx, DOUBLE_BITS, Float, Magnitude, Ring, largest, power_of_two};
use viss_proof::program::Program;
use viss_proof::{Inverse, with_number};

/// A region of this radius, relative to the centre, holds a box whose ends are doubles.
const ROOM_FOR_DOUBLES: f64 = power_of_two(-47);
/// That of a simple root is tried first with this radius, which makes its `outer` box.
const ROOM_AROUND_A_SIMPLE_ROOT: f64 = power_of_two(-26);
/// Coordinates that are all within 2^`SNAP.1` of multiples of 2^`SNAP.0` are tried there.
const SNAP: (i64, i64) = (-20, -36);
/// A step that leaves more than 2^this of the error calls for a new Jacobian.
const SLOW_CONTRACTION: i64 = -8;
/// With a Jacobian that doubles can invert, the residual's noise moves the centre by less than
/// 2^this. Steps that stall above it are creeping toward a singular root.
const STALLED_AT_NOISE: i64 = -44;
/// New Jacobians allowed before the iteration counts as lost.
const MOST_JACOBIANS: usize = 6;
/// Bits of the residual beyond those wanted of the root, for cancellation and conditioning.
const GUARD_BITS: u32 = 46;
/// How often a region is inflated before the test is given up.
const INFLATIONS: usize = 6;
/// The first try gives every unknown at least this share of the largest radius, so that unknowns
/// at zero have room for the rounding errors of the others.
const EVEN_SHARE: f64 = power_of_two(-20);
/// A radius below this share of the largest is worth widening, for a region that is to be cut out.
const NARROW_SHARE: f64 = power_of_two(-12);
/// The least radius of a region. It keeps the test well clear of underflow.
const LEAST_RADIUS: f64 = power_of_two(-600);
/// The accuracy that fills a double, with two bits to spare.
pub(crate) const DOUBLE_ACCURACY: u32 = 56;

/// Improves the centre as far as the precision of the residual allows. `false` if that diverges.
pub(crate) fn refine(program: &Program, guess: &mut Guess, meter: &Meter) -> Metered<bool> {
    with_number!(guess.jacobian_bits, guess.real, [f64, Float], K => iterate::<K>(program, guess, meter))
}

/// Proves a refined guess, if it can in a region large enough for boxes of doubles.
pub(crate) fn certify(program: &Program, guess: &Guess, meter: &Meter) -> Metered<Option<Certificate>> {
    certify_from(program, guess, &[], Room::AroundASimpleRoot, meter)
}

/// The widest region that is tried.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Room {
    /// For a simple root in doubles, and otherwise as the next.
    AroundASimpleRoot,
    ForDoubles,
}

/// The order of Taylor models for a Jacobian in so many unknowns, or 0 if they would cost too much.
pub(crate) fn taylor_order(unknowns: usize) -> usize {
    /// Products of coefficients for each product of models.
    const AFFORDABLE: f64 = 600.0;
    (1..=6)
        .take_while(|&order| {
            Monomials::products_for(unknowns, order) <= if order == 1 { 50.0 } else { AFFORDABLE }
        })
        .last()
        .unwrap_or(0)
}

/// As [`certify`], in a region with at least these radii.
pub(crate) fn certify_from(
    program: &Program,
    guess: &Guess,
    radii: &[f64],
    widest: Room,
    meter: &Meter,
) -> Metered<Option<Certificate>> {
    let attempt = |room: f64, jacobian_order, inflations| {
        let mut least: Vec<f64> = guess.centre.iter().map(|z| z.size() * room).collect();
        least.iter_mut().zip(radii).for_each(|(least, radius)| *least = least.max(*radius));
        if jacobian_order == guess.jacobian_order {
            return inflate(program, guess, &least, inflations, meter);
        }
        inflate(program, &Guess { jacobian_order, ..guess.clone() }, &least, inflations, meter)
    };
    let is_simple = guess.system.deflation().factors.is_empty();
    let is_wide = guess.jacobian_bits > DOUBLE_BITS;
    let order = taylor_order(guess.centre.len());
    let least_room = power_of_two(-i64::from(guess.jacobian_bits.min(700)) * 3 / 4);
    if is_simple
        && widest == Room::AroundASimpleRoot
        && !is_wide
        && let Some(certificate) = attempt(ROOM_AROUND_A_SIMPLE_ROOT, 0, 1)?
    {
        return Ok(Some(certificate));
    }
    let plain = attempt(ROOM_FOR_DOUBLES, 0, INFLATIONS)?;
    if plain.is_some() || !is_wide {
        return Ok(plain);
    }
    let narrow = attempt(least_room, 0, INFLATIONS)?;
    // Plain discs forget that the terms of an expanded polynomial cancel. Models can take all the work that is left.
    let modelled =
        if order > 0 { within_budget(attempt(ROOM_FOR_DOUBLES, order, INFLATIONS))? } else { None };
    Ok(modelled.or(narrow))
}

/// The least power of two that is at least `radius`, which is how a result stores it.
fn storable(radius: f64) -> f64 {
    f64::from_bits((radius.min(f64::MAX).next_down().to_bits() | ((1 << 52) - 1)) + 1)
}

fn even_radius(least: &[f64]) -> f64 {
    let widest = largest(least.iter().copied());
    (EVEN_SHARE * if widest > 0.0 { widest } else { f64::EPSILON }).max(LEAST_RADIUS)
}

fn first_region(least: &[f64], floor: f64) -> Vec<f64> {
    least.iter().map(|least| storable(least.max(floor))).collect()
}

/// The region that is tried first for a simple root whose coordinates have these sizes.
pub(crate) fn region_of_a_simple_root(sizes: impl Iterator<Item = f64>) -> Vec<f64> {
    let least: Vec<f64> = sizes.map(|size| size * ROOM_AROUND_A_SIMPLE_ROOT).collect();
    first_region(&least, even_radius(&least))
}

/// Looks for a region that passes the test, by ε-inflation from radii of at least `least`.
fn inflate(
    program: &Program,
    guess: &Guess,
    least: &[f64],
    inflations: usize,
    meter: &Meter,
) -> Metered<Option<Certificate>> {
    let Some(test) = Test::new(program, guess, meter)? else { return Ok(None) };
    let even = even_radius(least);
    let floors = [even, LEAST_RADIUS];
    // The second is another region only if some radius is below the first.
    for floor in
        floors.into_iter().take(if inflations > 1 && least.iter().any(|&least| least < even) { 2 } else { 1 })
    {
        let mut region = first_region(least, floor);
        for _ in 0..inflations {
            let (image, defect) = match test.run::<Numerics>(&region, meter)? {
                Outcome::Proved(certificate) => return Ok(Some(certificate)),
                Outcome::Missed { image, defect } => (image, defect),
                Outcome::Failed => break,
            };
            // No inflation helps once every radius is too small for its own image.
            if defect.iter().zip(&region).all(|(defect, radius)| defect >= radius) {
                break;
            }
            region
                .iter_mut()
                .zip(image)
                .for_each(|(radius, image)| *radius = storable(largest([*radius, 4.0 * image])));
        }
    }
    Ok(None)
}

/// A certificate whose boxes have radius at most 2^−`accuracy` · max(1, |value|), if one of a few
/// precisions gives that, and otherwise the narrowest that was had.
pub(crate) fn sharpen(
    program: &Program,
    mut best: Certificate,
    accuracy: u32,
    meter: &Meter,
) -> Metered<Certificate> {
    const DOUBLINGS: usize = 5;
    let mut extra = GUARD_BITS;
    for _ in 0..DOUBLINGS {
        if is_accurate(&best, accuracy) {
            break;
        }
        let mut guess = best.guess().clone();
        guess.residual_bits = (accuracy + extra).max(guess.residual_bits + extra);
        extra = 2 * extra + GUARD_BITS;
        if refine(program, &mut guess, meter)? {
            best = certify(program, &guess, meter)?.unwrap_or(best);
        }
    }
    Ok(best)
}

/// The same solution in a larger region, if this one's has no room for a box around the errors.
pub(crate) fn with_room_for_boxes(
    program: &Program,
    certificate: Certificate,
    meter: &Meter,
) -> Metered<Certificate> {
    /// A box reaches to four times the error, and the errors grow a little with the region.
    const ERRORS_IN_A_RADIUS: f64 = 16.0;
    let radii = || certificate.errors().iter().map(|error| ERRORS_IN_A_RADIUS * error.to_double());
    let is_roomy = radii().zip(certificate.region()).all(|(wanted, radius)| wanted <= *radius);
    if is_roomy || Style::choose(&certificate, true).is_some() {
        return Ok(certificate);
    }
    let roomier = certify_from(
        program,
        certificate.guess(),
        &radii().collect::<Vec<_>>(),
        Room::AroundASimpleRoot,
        meter,
    )?;
    Ok(roomier.unwrap_or(certificate))
}

/// A simple root in a region that is about as wide in each variable, if it has one. A coordinate at zero otherwise gets a
/// mere speck.
pub(crate) fn with_even_room(
    program: &Program,
    certificate: Certificate,
    meter: &Meter,
) -> Metered<Certificate> {
    let guess = certificate.guess();
    let size =
        Some(largest(guess.centre.iter().map(Approx::size))).filter(|size| size.is_normal()).unwrap_or(1.0);
    let radii = vec![size * ROOM_AROUND_A_SIMPLE_ROOT; guess.centre.len()];
    let is_narrow = certificate.region().iter().any(|&radius| radius < radii[0] * NARROW_SHARE);
    if !is_narrow || !guess.system.deflation().factors.is_empty() {
        return Ok(certificate);
    }
    Ok(inflate(program, guess, &radii, 1, meter)?.unwrap_or(certificate))
}

pub(crate) fn is_accurate(certificate: &Certificate, accuracy: u32) -> bool {
    let allowed = |size: Magnitude| size.shifted(-i64::from(accuracy));
    certificate.errors().iter().enumerate().all(|(unknown, &error)| {
        error <= allowed(Magnitude::power(0)) || error <= allowed(certificate.enclosure(unknown).magnitude())
    })
}

fn iterate<K: Approx>(program: &Program, guess: &mut Guess, meter: &Meter) -> Metered<bool> {
    let bits = guess.jacobian_bits;
    let system = guess.system.clone();
    let layout = system.layout();
    // A step this small leaves an error near the residual's precision.
    let enough = -i64::from(guess.residual_bits - GUARD_BITS) + 12;
    let mut solver = None;
    let mut jacobians = 0;
    let mut last = i64::MAX;
    for round in 0..guess.residual_bits / 4 {
        if round == 0 && snap(program, guess, meter)? {
            return Ok(true);
        }
        let Some(residual) = krawczyk::residual(program, guess, meter)? else { return Ok(false) };
        let is_noise = |x: &Ball| Magnitude::above(&x.mid) <= x.radius;
        if residual.iter().all(|z| is_noise(&z.re) && is_noise(&z.im)) {
            return Ok(true);
        }
        if solver.is_none() {
            let coefficients = program.coefficients::<K>(bits, meter)?;
            let centre: Vec<K> = guess.centre.iter().map(|z| K::from_point(z, bits)).collect();
            let Some(jacobian) =
                if_defined(At::new(program, layout, &coefficients, &centre, bits).jacobian(meter))?
            else {
                return Ok(false);
            };
            solver = Solver::new(&jacobian, layout.shape(), layout.size(), false, meter)?;
            jacobians += 1;
        }
        let Some(solver_now) = &solver else { return Ok(false) };
        let scale = residual.iter().filter_map(|z| z.magnitude().log2()).max().unwrap_or(0);
        let mut step: Vec<K> =
            residual.iter().map(|z| K::from_ball(&z.map(|x| x.shifted(-scale)), bits)).collect();
        solver_now.solve(&mut step, 1, meter)?;
        if !largest(step.iter().map(K::size)).is_finite() {
            return Ok(false);
        }

        // Exponents of the step: relative to max(1, |y|), and to |y| for those not headed for 0.
        let mut absolute = i64::MIN;
        let mut relative = i64::MIN;
        for ((value, step), slot) in
            guess.centre.iter_mut().zip(&step).zip(&layout.unknowns).filter(|((_, step), _)| !step.is_zero())
        {
            let step = step.to_point().unwrap_or_else(Cx::zero).map(|x| x.shifted(scale));
            *value =
                value.map(|x| x.with_precision(guess.residual_bits)).sub(&step).map(|x| x.with_precision(0));
            let step = exponent(&step);
            let value = exponent(value);
            // A perturbation has its equation's scale, and follows the variables.
            if slot.component < layout.inputs() {
                absolute = absolute.max(step - value.max(0));
            }
            relative = relative.max(if value < step - 16 { step } else { step - value });
        }
        if relative <= enough || absolute <= enough && round >= 2 {
            // The λ of the perturbation start at zero, so only now may the whole centre snap.
            return Ok(round == 0 || snap(program, guess, meter).map(|_| true)?);
        }
        // The first step only finds the perturbation, so the second can be as large.
        if round >= 2 && absolute > last.saturating_add(SLOW_CONTRACTION) {
            if absolute < -i64::from(DOUBLE_ACCURACY) / 2 && absolute >= last.saturating_sub(1) {
                return Ok(bits > DOUBLE_BITS || absolute < STALLED_AT_NOISE);
            }
            if jacobians == MOST_JACOBIANS {
                return Ok(false);
            }
            solver = None;
        }
        last = absolute;
    }
    Ok(true)
}

fn exponent(z: &Cx<Float>) -> i64 {
    Magnitude::above(&z.re).max(Magnitude::above(&z.im)).log2().unwrap_or(i64::MIN / 2)
}

/// Moves the centre to short binary fractions nearby, if they solve the system as far as can be
/// seen. Newton's method alone would only approach a root such as 0 for ever.
pub(crate) fn snap(program: &Program, guess: &mut Guess, meter: &Meter) -> Metered<bool> {
    Ok(snapped(program, guess, meter)?.map(|snapped| *guess = snapped).is_some())
}

pub(crate) fn snapped(program: &Program, guess: &Guess, meter: &Meter) -> Metered<Option<Guess>> {
    let short = |z: &Cx<Float>| {
        let short = z.map(|x| x.round_at(SNAP.0));
        let moved = z.map(|x| x.with_precision(DOUBLE_BITS)).sub(&short);
        (exponent(&moved) <= SNAP.1 + exponent(z).max(0)).then_some(short)
    };
    let Some(centre) = guess.centre.iter().map(short).collect() else { return Ok(None) };
    let snapped = Guess { centre, system: guess.system.clone(), ..*guess };
    let solves =
        krawczyk::residual(program, &snapped, meter)?.is_some_and(|all| all.iter().all(Cx::contains_zero));
    if !solves || snapped.centre == guess.centre {
        return Ok(solves.then_some(snapped));
    }
    // A centre that is another root, however near, has a rise in between.
    let halfway =
        guess.centre.iter().zip(&snapped.centre).map(|(a, b)| a.add(b).map(|x| x.shifted(-1))).collect();
    let halfway = Guess { centre: halfway, system: guess.system.clone(), ..*guess };
    let Some((own, between)) =
        krawczyk::residual(program, guess, meter)?.zip(krawczyk::residual(program, &halfway, meter)?)
    else {
        return Ok(Some(snapped));
    };
    let own = own.iter().map(Cx::magnitude).fold(Magnitude::ZERO, Magnitude::max);
    let rises = between.iter().any(|z| !z.contains_zero() && z.magnitude() > own.shifted(2));
    Ok((!rises).then_some(snapped))
}
