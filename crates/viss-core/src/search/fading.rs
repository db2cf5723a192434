//! Tells equations that only tend to zero, as exp(x) does far to the left, from those that have a root.

use viss_proof::augmented::{At, Deflation, Layout};
use viss_proof::meter::{Meter, Metered};
use viss_proof::number::{Approx, Ball, Cx, Float, Ring, Scalar, largest};
use viss_proof::program::Program;

use super::perturbation::relative_residual;
use super::policy::VANISHING;
use crate::linear::Lu;

/// Enough to tell tanh(700) from 1.
const BITS: u32 = 2100;
const STEPS: usize = 4;
/// The most variables for which those steps are cheap.
const MOST_VARIABLES: usize = 12;
/// At a root of multiplicity μ each step is 1 − 1/μ of the last. No root that the search could reach has this.
const STEADY: f64 = 0.998;

/// Whether the equations are all but zero at `start`, and yet Newton's steps from there do not shrink.
pub(super) fn only_tends_to_zero(program: &Program, start: &[Cx<f64>], meter: &Meter) -> Metered<bool> {
    let is_flat = relative_residual(program, start, meter)?
        .is_some_and(|share| share.size.is_nan() || share.size <= VANISHING);
    if program.size() > MOST_VARIABLES || !is_flat && !is_tiny(program, start, meter)? {
        return Ok(false);
    }
    let layout = Layout::full(&Deflation::default(), program.size());
    let coefficients = program.coefficients(BITS, meter)?;
    let mut point: Vec<Cx<Float>> = start.iter().map(|&z| Cx::from_doubles(z, BITS)).collect();
    let mut lengths = Vec::new();
    for _ in 0..STEPS {
        let (values, jacobian) = At::new(program, &layout, &coefficients, &point, BITS).linearise(meter)?;
        // The rows may be far below the range of doubles.
        let scale = |row: usize| {
            jacobian.row(row).filter_map(|(_, z)| z.map(Ball::point).magnitude().log2()).max().unwrap_or(0)
        };
        let mut scaled = crate::linear::Sparse::default();
        for row in 0..values.len() {
            jacobian
                .row(row)
                .for_each(|(column, z)| scaled.push(column, z.map(|x| x.shifted(-scale(row))).to_complex()));
            scaled.end_row();
        }
        let mut step: Vec<Cx<f64>> = values
            .iter()
            .enumerate()
            .map(|(row, z)| z.map(|x| x.shifted(-scale(row))).to_complex())
            .collect();
        let Some(lu) = Lu::new(&scaled, meter)? else { return Ok(false) };
        lu.solve(&mut step, 1);
        lengths.push(largest(step.iter().map(Approx::size)));
        point
            .iter_mut()
            .zip(&step)
            .for_each(|(value, &step)| *value = value.sub(&Cx::from_doubles(step, BITS)));
    }
    Ok(lengths[1..].windows(2).all(|pair| pair[0].is_normal() && pair[1] >= STEADY * pair[0]))
}

fn is_tiny(program: &Program, start: &[Cx<f64>], meter: &Meter) -> Metered<bool> {
    let linear = crate::linear::Linear::at(program, start, meter)?;
    Ok(linear.is_some_and(|linear| largest(linear.values.iter().map(Approx::size)) <= VANISHING))
}
