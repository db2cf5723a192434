//! All roots of a polynomial in one variable, by Aberth's method from the circles of its Newton polygon. The
//! iterates are doubles, and each evaluates the polynomial in as many bits as it needs.

use viss_proof::claims::exact::Exact;
use viss_proof::expanded::Expanded;
use viss_proof::meter::{Meter, Metered, within_budget};
use viss_proof::number::{Approx, Ball, Cx, DOUBLE_BITS, Float, Gaussian, Ring};
use viss_proof::program::Program;

use super::ends::{End, Spot, Z};
use super::homotopy::on_the_circle;
use crate::Monitor;

const PRECISIONS: [u32; 4] = [DOUBLE_BITS, 128, 384, 1536];
/// Sweeps in each precision. A multiple root would take many more, and is left rough.
const SWEEPS: usize = 80;
const CONVERGED: f64 = 1e-14;
/// The work allowed for finding the repeated factors exactly.
const REPEATED_WORK: u64 = 100_000_000;

/// From the constant term up, with no leading zero.
type Dense<T> = Vec<T>;

/// The quotient, and in `top` the remainder.
fn divide(top: &mut Dense<Gaussian>, bottom: &[Gaussian], meter: &Meter) -> Metered<Dense<Gaussian>> {
    let over = bottom[bottom.len() - 1].inverse(meter)?.unwrap_or_else(Gaussian::one);
    let mut quotient = vec![Gaussian::zero(); (top.len() + 1).saturating_sub(bottom.len())];
    for place in (0..quotient.len()).rev() {
        quotient[place] = top[place + bottom.len() - 1].mul(&over);
        let factor = quotient[place].neg();
        meter.charge(Gaussian::COST * factor.weight().pow(2) * bottom.len() as u64)?;
        top[place..].iter_mut().zip(bottom).for_each(|(sum, term)| sum.add_product(&factor, term));
    }
    top.truncate(top.iter().rposition(|z| !z.is_zero()).map_or(0, |last| last + 1));
    Ok(quotient)
}

/// The same roots, each once.
fn without_repeats(polynomial: &[Gaussian], meter: &Meter) -> Metered<Dense<Gaussian>> {
    let mut a = polynomial.to_vec();
    let mut b: Dense<Gaussian> =
        polynomial.iter().enumerate().skip(1).map(|(k, z)| z.mul(&Cx::real(k.into()))).collect();
    while !b.is_empty() {
        divide(&mut a, &b, meter)?;
        std::mem::swap(&mut a, &mut b);
    }
    divide(&mut polynomial.to_vec(), &a, meter)
}

fn coefficients(program: &Program, numerators: &Expanded, monitor: &dyn Monitor) -> Metered<Dense<Cx<Ball>>> {
    let bits = PRECISIONS[PRECISIONS.len() - 1];
    if !numerators.has_atoms() {
        let mut exact = vec![Gaussian::zero(); numerators.degree(0) + 1];
        numerators.equations[0].terms.iter().for_each(|(monomial, z)| exact[monomial.len()] = z.clone());
        let reduced = within_budget(without_repeats(&exact, &Meter::new(monitor, REPEATED_WORK)).map(Some))?;
        return Ok(reduced
            .unwrap_or(exact)
            .iter()
            .map(|z| z.map(|q| Ball::from_rational(q, bits)))
            .collect());
    }
    let mut dense = vec![Cx::zero(); numerators.degree(0) + 1];
    for (exponents, value) in
        numerators.terms(0, &program.constants.balls(bits, &Meter::unlimited(monitor))?, bits)
    {
        dense[exponents.first().map_or(0, |&(_, power)| power as usize)] =
            if value.contains_zero() { Cx::zero() } else { value };
    }
    dense.truncate(dense.iter().rposition(|z| !z.is_zero()).map_or(0, |last| last + 1));
    Ok(dense)
}

/// Each edge of the upper hull of (k, log |c_k|) gives as many roots as it is long, of about one size.
fn starts(sizes: &[Option<i64>]) -> Vec<Z> {
    let mut hull: Vec<(f64, f64)> = Vec::new();
    for point in sizes.iter().enumerate().filter_map(|(k, size)| Some((k as f64, (*size)? as f64))) {
        while matches!(hull[..], [.., a, b] if (b.1 - a.1) * (point.0 - a.0) <= (point.1 - a.1) * (b.0 - a.0))
        {
            hull.pop();
        }
        hull.push(point);
    }
    let circle = |edge: &[(f64, f64)]| {
        let first = edge[0].0;
        let count = edge[1].0 - edge[0].0;
        let radius = ((edge[0].1 - edge[1].1) / count).clamp(-1000.0, 1000.0).exp2();
        (0..count as usize)
            .map(move |k| on_the_circle((k as f64 + 0.37) / count + 0.11 * first).scale(radius))
    };
    hull.windows(2).flat_map(circle).collect()
}

/// p/p′ at z, and about how much of that is rounding. Outside the unit circle it goes by the reversed polynomial.
fn correction<K: Approx>(coefficients: &[K], sizes: &[Option<i64>], z: Z, bits: u32) -> (Z, f64) {
    let point = K::from_doubles(z, bits);
    let is_outside = z.norm() > 1.0;
    let at = if is_outside { point.recip() } else { point.clone() };
    let degree = coefficients.len() - 1;
    let mut value = K::zero();
    let mut slope = K::zero();
    for k in 0..=degree {
        slope = slope.mul(&at).add(&value);
        value = value.mul(&at).add(&coefficients[if is_outside { k } else { degree - k }]);
    }
    if is_outside {
        slope = value.scale(degree as f64).sub(&slope.mul(&at)).mul(&at);
    }
    let log_z = z.re.hypot(z.im).log2();
    let term = |(k, size): (usize, &Option<i64>)| {
        Some((*size)? as f64 + log_z * (k as f64 - if is_outside { degree as f64 } else { 0.0 }))
    };
    let largest = sizes.iter().enumerate().filter_map(term).fold(f64::MIN, f64::max);
    let scale = slope.to_point().and_then(|slope| slope.map(Ball::point).magnitude().log2()).unwrap_or(0);
    let scaled = |x: &K| x.to_point().map_or(Z::zero(), |x| x.map(|part| part.shifted(-scale)).to_complex());
    let noise = (largest + 2.0 - f64::from(bits) - scale as f64).exp2() * (degree as f64).sqrt();
    (scaled(&value).mul(&scaled(&slope).recip()), noise)
}

/// Sweeps in one precision over the roots whose `errors` are not yet small, until those are rounding.
fn sweep<K: Approx>(
    balls: &[Cx<Ball>],
    sizes: &[Option<i64>],
    roots: &mut [Z],
    errors: &mut [f64],
    bits: u32,
    meter: &Meter,
) -> Metered<()> {
    let coefficients: Vec<K> = balls.iter().map(|z| K::from_ball(z, bits)).collect();
    let mut open: Vec<usize> = (0..roots.len()).filter(|&i| errors[i] > CONVERGED).collect();
    for _ in 0..SWEEPS {
        let mut still_open = Vec::new();
        for &i in &open {
            meter.charge(4 * K::COST * roots.len() as u64)?;
            let (newton, noise) = correction(&coefficients, sizes, roots[i], bits);
            let others = roots.iter().filter(|other| **other != roots[i]);
            let pull =
                others.fold(Z::zero(), |sum, other| sum.add(&newton.mul(&roots[i].sub(other).recip())));
            let step = newton.mul(&Z::one().sub(&pull).recip());
            if step.size().is_finite() && noise.is_finite() {
                errors[i] = newton.size().max(step.size()).max(noise) / roots[i].size();
                if newton.size() > noise {
                    roots[i] = roots[i].sub(&step);
                    still_open.extend((errors[i] > CONVERGED).then_some(i));
                }
            }
        }
        open = still_open;
    }
    Ok(())
}

/// An end for each root, or with exact coefficients for each distinct one.
pub(crate) fn roots(program: &Program, numerators: &Expanded, monitor: &dyn Monitor) -> Metered<Vec<End>> {
    let all = coefficients(program, numerators, monitor)?;
    let zeros = all.iter().take_while(|z| z.is_zero()).count();
    let top = all.iter().filter_map(|z| z.magnitude().log2()).max().unwrap_or(0);
    let balls: Dense<Cx<Ball>> = all[zeros..].iter().map(|z| z.map(|x| x.shifted(-top))).collect();
    let sizes: Vec<Option<i64>> = balls.iter().map(|z| z.magnitude().log2()).collect();
    let mut roots = starts(&sizes);
    let mut errors = vec![1.0; roots.len()];
    let meter = Meter::unlimited(monitor);
    if sizes.iter().flatten().all(|&size| size > -900) {
        sweep::<Z>(&balls, &sizes, &mut roots, &mut errors, PRECISIONS[0], &meter)?;
    }
    for &bits in &PRECISIONS[1..] {
        sweep::<Cx<Float>>(&balls, &sizes, &mut roots, &mut errors, bits, &meter)?;
    }
    let found = roots.into_iter().zip(errors).chain((zeros > 0).then_some((Z::zero(), 0.0)));
    Ok(found
        .map(|(z, error)| Spot::new(&[z], error, |_| z.size()).map_or(End::Lost(None), End::Near))
        .collect())
}
