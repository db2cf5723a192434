//! The Krawczyk test. Only this module can make a [`Certificate`], and it trusts nothing that it
//! is given: a wrong centre or a wrong inverse only makes it fail.
//!
//! **Theorem.** Let c be a point, r > 0 a vector, and H analytic on the polydisc
//! D = {y ∈ ℂᴺ : |yᵢ − cᵢ| ≤ rᵢ}. Let R be any matrix, and let
//!
//! ```text
//! z ≥ |R| |H(c)|,     d ≥ |I − R H′(y)| r  for every y in D.
//! ```
//!
//! If z + d < r, then H has exactly one zero y* in D, H′(y*) is regular, and
//! |y* − c| ≤ z + d · max(z/r) / (1 − max(d/r)).
//!
//! **Proof.** Put g(y) = y − R H(y), and ‖v‖ = max |vᵢ|/rᵢ. D is convex, so g(y) − g(y′) is the
//! mean of (I − R H′)(y − y′) along the segment.
//! Hence |g(y) − g(y′)| ≤ d ‖y − y′‖. So g maps D into itself and contracts by θ = max(d/r) < 1,
//! and has exactly one fixed point. As ‖I − R H′(y)‖ ≤ θ, both R and H′(y) are regular, so the
//! fixed points are the zeros. Lastly e = y* − c has |e| ≤ z + d ‖e‖, so ‖e‖ ≤ ‖z‖ / (1 − θ). ∎
//!
//! If c and the constants of H are real, the conjugate of y* is a zero in D too, so y* is real.
//! Uniqueness holds in the polydisc only, so a reported rectangle must lie within it: see [`Certificate::is_unique_within`].

mod defect;
mod jacobian;
mod matrix;
mod tangent;
#[cfg(test)]
mod tests;

use std::sync::Arc;

use defect::Bounds;
pub(crate) use defect::{Scaled, Split, bound};
pub(crate) use jacobian::{Jacobian, Polydisc};
pub use matrix::{enclose_solution, is_regular};
pub use tangent::{Start, Tangent};

use crate::augmented::{At, Augmented};
use crate::meter::{Meter, Metered, if_defined};
use crate::number::{Ball, Cx, Enclosing, Float, Magnitude, Ring, Twofold, arithmetic_is_standard};
use crate::program::{Identity, Program};
use crate::{Hints, with_number};

/// What to try.
#[derive(Clone, Debug)]
pub struct Guess {
    pub system: Arc<Augmented>,
    pub centre: Vec<Cx<Float>>,
    /// Compute in real numbers. The test refuses this unless every number involved is real.
    pub real: bool,
    /// The precision of H(c).
    pub residual_bits: u32,
    /// The precision of H′ and R.
    pub jacobian_bits: u32,
    /// The order of the Taylor models that enclose H′, where plain discs are too coarse; or 0.
    pub jacobian_order: usize,
}

/// Proof that the augmented system has exactly one solution in a region, that the solution is
/// regular, and that it lies in small balls. It is real, if the guess was.
#[derive(Clone, Debug)]
pub struct Certificate {
    program: Identity,
    guess: Guess,
    errors: Vec<Magnitude>,
    region: Vec<f64>,
}

impl Certificate {
    pub(crate) fn program(&self) -> Identity {
        self.program
    }

    /// Whether the augmented system is made from this program.
    pub fn is_of(&self, program: &Program) -> bool {
        self.program == program.identity()
    }

    pub fn guess(&self) -> &Guess {
        &self.guess
    }

    pub fn system(&self) -> &Augmented {
        &self.guess.system
    }

    /// Contains that unknown of the solution.
    pub fn enclosure(&self, unknown: usize) -> Cx<Ball> {
        let centre = &self.guess.centre[unknown];
        let radius = self.errors[unknown];
        let im = if self.guess.real { Ball::zero() } else { Ball { mid: centre.im.clone(), radius } };
        Cx { re: Ball { mid: centre.re.clone(), radius }, im }
    }

    /// For each unknown, at least its distance from the centre.
    pub fn errors(&self) -> &[Magnitude] {
        &self.errors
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

/// Encloses H at the centre. `None` after an overflow, at a pole, or if `real` is claimed falsely.
pub fn residual(program: &Program, guess: &Guess, meter: &Meter) -> Metered<Option<Vec<Cx<Ball>>>> {
    with_number!(guess.residual_bits, guess.real, [Twofold, Ball], T => read_residual(program, guess, T::to_balls, meter))
}

fn read_residual<T: Enclosing, U>(
    program: &Program,
    guess: &Guess,
    read: impl Fn(&T) -> Option<U>,
    meter: &Meter,
) -> Metered<Option<Vec<U>>> {
    let bits = guess.residual_bits;
    let layout = guess.system.layout();
    let all_real = program.constants.are_real()
        && guess.system.deflation().is_real()
        && guess.centre.iter().all(|z| z.im.is_zero());
    if guess.real && !all_real
        || guess.centre.len() != layout.size()
        || (layout.variables(), layout.inputs()) != (program.size(), program.inputs())
    {
        return Ok(None);
    }
    let coefficients = program.coefficients::<T>(bits, meter)?;
    let centre: Vec<T> = guess.centre.iter().map(|z| T::from_point(z, bits)).collect();
    let values = if_defined(At::new(program, layout, &coefficients, &centre, bits).residual(meter))?;
    Ok(values.and_then(|values| values.iter().map(read).collect()))
}

/// The test about one centre, for any number of regions.
pub struct Test<'a> {
    program: &'a Program,
    guess: &'a Guess,
    /// At least |H(c)|.
    residual: Scaled,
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
        let sizes = with_number!(guess.residual_bits, guess.real, [Twofold, Ball], T => {
            read_residual(program, guess, T::size_bound, meter)?
        });
        let sizes = sizes.filter(|_| arithmetic_is_standard());
        Ok(sizes.map(|sizes| Test { program, guess, residual: Scaled::new(&sizes) }))
    }

    /// Success guarantees what [`Certificate`] says, for the radii `region`. Failure claims nothing.
    pub fn run<H: Hints>(&self, region: &[f64], meter: &Meter) -> Metered<Outcome> {
        let Guess { ref system, ref centre, real, jacobian_bits: bits, jacobian_order: order, .. } =
            *self.guess;
        if region.len() != centre.len() {
            return Ok(Outcome::Failed);
        }
        let over = Polydisc { centre, radii: region, real, bits, order };
        let Some(jacobian) = Jacobian::over(self.program, system.layout(), over, meter)? else {
            return Ok(Outcome::Failed);
        };
        let Some(bounds) = jacobian.bound::<H>(region, &self.residual.sizes, meter)? else {
            return Ok(Outcome::Failed);
        };
        Ok(conclude(self.program, || self.guess.clone(), region, &self.residual, bounds))
    }
}

/// The theorem, where `bounds` are its z, in the units of `residual`, and its d.
fn conclude(
    program: &Program,
    guess: impl FnOnce() -> Guess,
    region: &[f64],
    residual: &Scaled,
    bounds: Bounds,
) -> Outcome {
    let unscaled = |size| residual.unscaled(size);
    let reach = |(&z, &d): (&f64, &f64)| unscaled(z).map_or(f64::INFINITY, |z| (z.to_double() + d).next_up());
    let image: Vec<f64> = bounds.newton.iter().zip(&bounds.defect).map(reach).collect();
    if !image.iter().zip(region).all(|(image, radius)| image < radius) {
        return Outcome::Missed { image, defect: bounds.defect };
    }
    match bounds.errors(region).and_then(|errors| errors.into_iter().map(unscaled).collect()) {
        Some(errors) => Outcome::Proved(Certificate {
            program: program.identity(),
            guess: guess(),
            errors,
            region: region.to_vec(),
        }),
        None => Outcome::Failed,
    }
}
