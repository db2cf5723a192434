//! A long way from a poor start to the neighbourhood of some root.

use viss_proof::augmented::{At, Deflation, Layout};
use viss_proof::meter::{Meter, Metered, if_defined};
use viss_proof::number::{Approx, DOUBLE_BITS, largest};
use viss_proof::program::Program;

use super::policy::REACH;
use crate::linear::Lu;

const STEPS: usize = 150;
/// The search takes over once a Newton step is this short, relative to the point.
const ARRIVED: f64 = 1e-6;
/// A step that must be cut to less than this has met a minimum that is no root.
const STUCK: f64 = 1e-7;

/// Where Newton's method with a trust region ends.
pub(super) fn walk<K: Approx>(
    program: &Program,
    mut point: Vec<K>,
    meter: &Meter,
) -> Metered<Option<Vec<K>>> {
    let layout = Layout::full(&Deflation::default(), program.size());
    let coefficients = program.coefficients(DOUBLE_BITS, meter)?;
    let at = |point: &[K]| At::new(program, &layout, &coefficients, point, DOUBLE_BITS);
    let length = |step: &[K]| largest(step.iter().map(Approx::size));
    let mut trust = REACH;
    for _ in 0..STEPS {
        let Some((mut step, jacobian)) = if_defined(at(&point).linearise(meter))? else { break };
        let Some(lu) = Lu::new(&jacobian, meter)? else { break };
        lu.solve(&mut step, 1);
        let full = length(&step);
        let scale = length(&point).max(1.0);
        if full <= ARRIVED * scale {
            return Ok(Some(point));
        }
        // A step is taken if the same Jacobian then asks for no longer a one.
        loop {
            let share = (trust * scale / full).min(1.0);
            let next: Vec<K> =
                point.iter().zip(&step).map(|(value, step)| value.sub(&step.scale(share))).collect();
            let mut again = if_defined(at(&next).residual(meter))?
                .unwrap_or_else(|| vec![K::one().scale(f64::INFINITY); next.len()]);
            lu.solve(&mut again, 1);
            if length(&again) <= full && full.is_finite() {
                (point, trust) = (next, (1.5 * trust).min(4.0));
                break;
            }
            trust = trust.min(full / scale) / 4.0;
            if trust < STUCK {
                // Beside a cluster this is as near as doubles come.
                return Ok((full < REACH * scale).then_some(point));
            }
        }
    }
    Ok(None)
}
