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

use defect::{Bounds, Split, bound};
pub use matrix::{enclose_solution, is_regular};

use crate::augmented::{At, Augmented};
use crate::meter::{Meter, Metered};
use crate::number::{
    Ball, Cx, DOUBLE_BITS, Enclosing, Float, Interval, Magnitude, Ring, Scalar, Twofold,
    arithmetic_is_standard,
};
use crate::program::Program;
use crate::{Hints, with_number};

/// What to try.
#[derive(Clone, Debug)]
pub struct Guess {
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
pub struct Certificate {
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

/// Encloses H at the centre. `None` after an overflow, or if `real` is claimed falsely.
pub fn residual(program: &Program, guess: &Guess, meter: &Meter) -> Metered<Option<Vec<Cx<Ball>>>> {
    let (bits, layout) = (guess.residual_bits, guess.system.layout());
    let all_real = program.constants.are_real()
        && guess.system.deflation().is_real()
        && guess.centre.iter().all(|z| z.im.is_zero());
    if guess.real && !all_real || guess.centre.len() != layout.size() || layout.variables() != program.size()
    {
        return Ok(None);
    }
    with_number!(bits, guess.real, [Twofold, Ball], T => {
        let coefficients = program.coefficients::<T>(bits, meter)?;
        let centre: Vec<T> = guess.centre.iter().map(|z| T::from_point(z, bits)).collect();
        let values = At::new(program, layout, &coefficients, &centre, bits).residual(meter)?;
        Ok(values.iter().map(T::to_balls).collect())
    })
}

/// The test about one centre, for any number of regions.
pub struct Test<'a> {
    program: &'a Program,
    guess: &'a Guess,
    /// At least |H(c)|, in units of 2^`scale`, since it can be far below the range of doubles.
    residual: Vec<f64>,
    /// `None` if H(c) is exactly zero.
    scale: Option<i64>,
}

pub enum Outcome {
    Proved(Certificate),
    /// The theorem's z + d and d, which claim nothing but suggest another region.
    Missed {
        image: Vec<f64>,
        defect: Vec<f64>,
    },
    Failed,
}

impl<'a> Test<'a> {
    /// `None` where [`residual`] is, or on a processor that does not round as the bounds assume.
    pub fn new(program: &'a Program, guess: &'a Guess, meter: &Meter) -> Metered<Option<Test<'a>>> {
        let Some(residual) = residual(program, guess, meter)?.filter(|_| arithmetic_is_standard()) else {
            return Ok(None);
        };
        let sizes: Vec<Magnitude> = residual.iter().map(Cx::<Ball>::magnitude).collect();
        let scale = sizes.iter().filter_map(|size| size.log2()).max();
        let residual = sizes.iter().map(|size| size.shifted(-scale.unwrap_or(0)).to_double()).collect();
        Ok(Some(Test { program, guess, residual, scale }))
    }

    /// Success guarantees what [`Certificate`] says, for the radii `region`. Failure claims nothing.
    pub fn run<H: Hints>(&self, region: &[f64], meter: &Meter) -> Metered<Outcome> {
        if region.len() != self.residual.len()
            || !region.iter().all(|radius| radius.is_normal() && *radius > 0.0)
        {
            return Ok(Outcome::Failed);
        }
        let Some(bounds) = self.bounds::<H>(region, meter)? else { return Ok(Outcome::Failed) };
        let unscaled = |size: f64| match self.scale {
            Some(scale) => Magnitude::from_finite(size).map(|size| size.shifted(scale)),
            None => Some(Magnitude::ZERO),
        };
        let reach =
            |(&z, &d): (&f64, &f64)| unscaled(z).map_or(f64::INFINITY, |z| (z.to_double() + d).next_up());
        let image: Vec<f64> = bounds.newton.iter().zip(&bounds.defect).map(reach).collect();
        if !image.iter().zip(region).all(|(image, radius)| image < radius) {
            return Ok(Outcome::Missed { image, defect: bounds.defect });
        }
        Ok(match bounds.errors(region).and_then(|errors| errors.into_iter().map(unscaled).collect()) {
            Some(errors) => {
                Outcome::Proved(Certificate { guess: self.guess.clone(), errors, region: region.to_vec() })
            }
            None => Outcome::Failed,
        })
    }

    /// The theorem's z, in the units of the residual, and d.
    fn bounds<H: Hints>(&self, region: &[f64], meter: &Meter) -> Metered<Option<Bounds>> {
        let Test { program, guess, .. } = *self;
        let (bits, layout) = (guess.jacobian_bits.max(DOUBLE_BITS), guess.system.layout());
        with_number!(bits, guess.real, [Interval, Ball], T => {
            let rectangle = |(centre, &radius): (&Cx<Float>, &f64)| {
                let radius = Magnitude::from_finite(radius).expect("the region is finite");
                T::from_ball(&centre.map(|mid| Ball { mid: mid.clone(), radius }), bits)
            };
            let rectangles: Vec<T> = guess.centre.iter().zip(region).map(rectangle).collect();
            let coefficients = program.coefficients::<T>(bits, meter)?;
            let jacobian = At::new(program, layout, &coefficients, &rectangles, bits).jacobian(meter)?;
            bound::<H, _>(&Split::new(&jacobian, bits, layout.shape()), region, &self.residual, meter)
        })
    }
}
