//! The Krawczyk test. Only this module can make a [`Certificate`], and it trusts nothing that it
//! is given: a wrong centre or a wrong inverse only makes it fail.
//!
//! **Theorem.** Let H be a polynomial map on ℝᴺ or ℂᴺ, c a point, r > 0 a vector, and
//! D = {y : |yᵢ − cᵢ| ≤ rᵢ} a box or, over ℂ, a polydisc. Let R be any matrix, and let
//!
//! ```text
//! z ≥ |R| |H(c)|,     d ≥ |I − R H′(y)| r  for every y in D.
//! ```
//!
//! If z + d < r, then H has exactly one zero y* in D, H′(y*) is regular, and
//! |y* − c| ≤ z + d · max(z/r) / (1 − max(d/r)).
//!
//! **Proof.** Put g(y) = y − R H(y), and ‖v‖ = max |vᵢ|/rᵢ. D is convex, so g(y) − g(y′) is the
//! mean of (I − R H′)(y − y′) along the segment; over ℂ too, where no mean value theorem holds.
//! Hence |g(y) − g(y′)| ≤ d ‖y − y′‖. So g maps D into itself and contracts by θ = max(d/r) < 1,
//! and has exactly one fixed point. As ‖I − R H′(y)‖ ≤ θ, both R and H′(y) are regular, so the
//! fixed points are the zeros. Lastly e = y* − c has |e| ≤ z + d ‖e‖, so ‖e‖ ≤ ‖z‖ / (1 − θ). ∎
//!
//! H′ is evaluated over rectangles that contain the discs. Uniqueness holds in the polydisc only,
//! so a reported rectangle must lie within it: see [`Certificate::is_unique_within`].

mod defect;
mod matrix;
#[cfg(test)]
mod tests;

use std::sync::Arc;

use defect::{Bounds, bound};
pub(crate) use matrix::{enclose_solution, is_regular};

use crate::augmented::{At, Augmented};
use crate::meter::{Meter, Metered};
use crate::number::{
    Approx, Ball, Cx, DOUBLE_BITS, Float, Interval, Magnitude, PAIR_BITS, Part, Ring, Scalar, Twofold,
    largest, power_of_two,
};
use crate::program::Program;

/// How often a region is inflated before the test gives up.
const INFLATIONS: usize = 6;
/// The first try gives every unknown at least this share of the largest radius, so that unknowns
/// at zero have room for the rounding errors of the others.
const EVEN_SHARE: f64 = power_of_two(-20);
/// The least radius of a region. It keeps the test well clear of underflow.
const LEAST_RADIUS: f64 = power_of_two(-600);

/// What to try.
#[derive(Clone, Debug)]
pub(crate) struct Guess {
    pub system: Arc<Augmented>,
    pub centre: Vec<Cx<Float>>,
    /// Work over ℝ. The test refuses this unless every number involved is real.
    pub real: bool,
    /// The precision of H(c).
    pub residual_bits: u32,
    /// The precision of H′ and R.
    pub jacobian_bits: u32,
}

/// Proof that the augmented system has exactly one solution in a region, that the solution is
/// regular, and that it lies in small balls. Over ℝ, if the guess was real.
#[derive(Clone, Debug)]
pub(crate) struct Certificate {
    guess: Guess,
    errors: Vec<Magnitude>,
    region: Vec<f64>,
}

impl Certificate {
    pub fn guess(&self) -> &Guess {
        &self.guess
    }

    pub fn system(&self) -> &Augmented {
        &self.guess.system
    }

    /// Contains that unknown of the solution.
    pub fn enclosure(&self, unknown: usize) -> Cx<Ball> {
        let (centre, radius) = (&self.guess.centre[unknown], self.errors[unknown]);
        let im = if self.guess.real { Ball::zero() } else { Ball { mid: centre.im.clone(), radius } };
        Cx { re: Ball { mid: centre.re.clone(), radius }, im }
    }

    /// Contains x_i, or b_l at component n + l.
    pub fn component(&self, component: usize) -> Cx<Ball> {
        self.enclosure(self.system().layout().constant_of(component))
    }

    /// The radii of the region where the solution is unique.
    pub fn region(&self) -> &[f64] {
        &self.region
    }

    /// Whether a value of that unknown at most `distance` from the centre is within the region
    /// where the solution is unique.
    pub fn is_unique_within(&self, unknown: usize, distance: Magnitude) -> bool {
        distance.to_double() <= self.region[unknown]
    }
}

/// Encloses H at `centre`. `None` after an overflow, or if `real` is claimed falsely.
pub(crate) fn residual(program: &Program, guess: &Guess, meter: &Meter) -> Metered<Option<Vec<Cx<Ball>>>> {
    fn over<T: Scalar>(
        program: &Program,
        guess: &Guess,
        to_ball: fn(&T::Part) -> Option<Ball>,
        meter: &Meter,
    ) -> Metered<Option<Vec<Cx<Ball>>>> {
        let bits = guess.residual_bits;
        let coefficients = program.coefficients::<T>(bits, meter)?;
        let centre: Vec<T> = guess.centre.iter().map(|z| T::from_point(z, bits)).collect();
        let values = At::new(program, guess.system.layout(), &coefficients, &centre, bits).residual(meter)?;
        let ball = |z: &T| Some(Cx { re: to_ball(z.re())?, im: z.im().map_or(Some(Ball::zero()), to_ball)? });
        Ok(values.iter().map(ball).collect())
    }
    let all_real = program.constants.are_real()
        && guess.system.deflation().is_real()
        && guess.centre.iter().all(|z| z.im.is_zero());
    if guess.real && !all_real || guess.centre.len() != guess.system.layout().size() {
        return Ok(None);
    }
    match (guess.residual_bits <= PAIR_BITS, guess.real) {
        (true, true) => over::<Twofold>(program, guess, |x| x.to_ball(), meter),
        (true, false) => over::<Cx<Twofold>>(program, guess, |x| x.to_ball(), meter),
        (false, true) => over::<Ball>(program, guess, |x| Some(x.clone()), meter),
        (false, false) => over::<Cx<Ball>>(program, guess, |x| Some(x.clone()), meter),
    }
}

/// Runs the test with ε-inflation, on a region whose radii are at least `least`. Success
/// guarantees what [`Certificate`] says. Failure claims nothing.
pub(crate) fn prove(
    program: &Program,
    guess: Guess,
    least: &[f64],
    meter: &Meter,
) -> Metered<Option<Certificate>> {
    let Some(residual) = residual(program, &guess, meter)? else { return Ok(None) };
    // The residual can be far below the range of doubles, so it is taken in units of 2^scale.
    let sizes: Vec<Magnitude> = residual.iter().map(Cx::<Ball>::magnitude).collect();
    let scale = sizes.iter().filter_map(|size| size.log2()).max();
    let scaled: Vec<f64> = sizes.iter().map(|size| size.shifted(-scale.unwrap_or(0)).to_double()).collect();
    let unscaled = |size: f64| match scale {
        Some(scale) => Magnitude::from_finite(size).map(|size| size.shifted(scale)),
        None => Some(Magnitude::ZERO),
    };

    let widest = largest(least.iter().copied());
    let even = if widest > 0.0 { widest * EVEN_SHARE } else { f64::EPSILON * EVEN_SHARE };
    for floor in [even.max(LEAST_RADIUS), LEAST_RADIUS] {
        let mut region: Vec<f64> = least.iter().map(|least| least.max(floor)).collect();
        for _ in 0..INFLATIONS {
            if region.len() != residual.len() || !region.iter().all(|radius| radius.is_finite()) {
                break;
            }
            let Some(bounds) = bounds_over(program, &guess, &region, &scaled, meter)? else {
                break;
            };
            let reach =
                |(&z, &d): (&f64, &f64)| unscaled(z).map_or(f64::INFINITY, |z| (z.to_double() + d).next_up());
            let image: Vec<f64> = bounds.newton.iter().zip(&bounds.defect).map(reach).collect();
            if image.iter().zip(&region).all(|(image, radius)| image < radius) {
                let errors =
                    bounds.errors(&region).and_then(|errors| errors.into_iter().map(unscaled).collect());
                return Ok(errors.map(|errors| Certificate { guess, errors, region }));
            }
            // No inflation helps once every radius is too small for its own image.
            if bounds.defect.iter().zip(&region).all(|(defect, radius)| defect >= radius) {
                break;
            }
            region
                .iter_mut()
                .zip(image)
                .for_each(|(radius, image)| *radius = largest([*radius, 4.0 * image]));
        }
    }
    Ok(None)
}

/// The theorem's z, in the units of `residual`, and d.
fn bounds_over(
    program: &Program,
    guess: &Guess,
    region: &[f64],
    residual: &[f64],
    meter: &Meter,
) -> Metered<Option<Bounds>> {
    fn over<T: Scalar, K: Approx>(
        (program, guess, region, residual, meter): (&Program, &Guess, &[f64], &[f64], &Meter),
        split: impl Fn(&T::Part) -> (K::Part, f64),
    ) -> Metered<Option<Bounds>> {
        let (bits, layout) = (guess.jacobian_bits.max(DOUBLE_BITS), guess.system.layout());
        let rectangle = |(centre, &radius): (&Cx<Float>, &f64)| {
            let radius = Magnitude::from_finite(radius).expect("the region is finite");
            T::from_ball(&centre.map(|mid| Ball { mid: mid.clone(), radius }), bits)
        };
        let rectangles: Vec<T> = guess.centre.iter().zip(region).map(rectangle).collect();
        let coefficients = program.coefficients::<T>(bits, meter)?;
        let jacobian = At::new(program, layout, &coefficients, &rectangles, bits).jacobian(meter)?;
        let shape = (layout.block, layout.algebra.dimension());
        bound::<T, K>(&jacobian, split, bits, shape, region, residual, meter)
    }
    let bits = guess.jacobian_bits;
    let split_interval = |x: &Interval| x.mid_radius();
    let split_ball = |x: &Ball| {
        let rounded = <Ball as Part>::from_ball(x, bits);
        (rounded.mid, rounded.radius.to_double())
    };
    let problem = (program, guess, region, residual, meter);
    match (bits <= DOUBLE_BITS, guess.real) {
        (true, true) => over::<Interval, f64>(problem, split_interval),
        (true, false) => over::<Cx<Interval>, Cx<f64>>(problem, split_interval),
        (false, true) => over::<Ball, Float>(problem, split_ball),
        (false, false) => over::<Cx<Ball>, Cx<Float>>(problem, split_ball),
    }
}
