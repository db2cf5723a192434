//! Follows one path of the total-degree homotopy to near its end.

use viss_proof::meter::{Meter, Metered};
use viss_proof::number::Approx;

use super::ends::{End, Spot, Z};
use super::homotopy::Homotopy;
use super::step::{Care, MOST_STEPS, SHORTEST_STEP, State, length};

const LONGEST_STEP: f64 = 4.0;
/// A path that will move no more than this has arrived.
const ARRIVED: f64 = 1e-7;
/// Below this, z₀ is as good as 0.
const INFINITE: f64 = 1e-11;
/// Beyond this τ, a z₀ that falls at a steady rate is taken to go on falling,
const LATE: f64 = 12.0;
/// once it is below this.
const FAR: f64 = 1e-2;

/// A point that is far out, and still has this share of its size to go, is not settling.
const WANDERING: f64 = 0.1;

impl<K: Approx> State<K> {
    /// The same in the chart where coordinate `fixed` is 1.
    fn in_chart(&mut self, fixed: usize) {
        let factor = self.z[fixed].recip();
        let drift = self.velocity[fixed].mul(&factor);
        for (value, velocity) in self.z.iter_mut().zip(&mut self.velocity) {
            (*value, *velocity) = (value.mul(&factor), velocity.sub(&value.mul(&drift)).mul(&factor));
        }
    }

    fn affine(&self) -> Vec<Z> {
        let (last, others) = self.z.split_last().expect("there is z₀");
        let factor = last.recip();
        others.iter().map(|value| value.mul(&factor).to_complex()).collect()
    }

    /// How fast the logarithm of z₀ falls.
    fn fall(&self) -> f64 {
        let last = self.z.len() - 1;
        -self.velocity[last].mul(&self.z[last].recip()).to_complex().re
    }
}

pub(crate) struct Tracker<'a, K> {
    pub homotopy: &'a Homotopy<'a, K>,
    pub care: Care,
    pub meter: &'a Meter<'a>,
}

impl<K: Approx> Tracker<'_, K> {
    /// The point of the path at `tau` near `z`, and the error of the step.
    fn correct(&self, mut z: Vec<K>, tau: f64, fixed: usize) -> Metered<Option<(State<K>, f64)>> {
        let s = (-tau).exp();
        let mut first = None;
        while let Some(linear) = self.homotopy.linearise(&z, s, fixed, self.meter)? {
            let step = linear.solve(&linear.values);
            z.iter_mut().zip(&step).for_each(|(value, step)| *value = value.sub(step));
            if let Some(first) = first {
                let velocity = linear.solve(&linear.slopes).iter().map(|slope| slope.scale(s)).collect();
                return Ok(self
                    .care
                    .error(first, length(&step))
                    .map(|error| (State { tau, z, velocity }, error)));
            }
            first = Some(length(&step)).filter(|&first| self.care.admits(first));
            if first.is_none() {
                break;
            }
        }
        Ok(None)
    }

    /// Its error is relative to the largest coordinate, in the homotopy's units.
    fn spot(&self, state: &State<K>, error: f64) -> Option<Spot> {
        let scaled = state.affine();
        let units = self.homotopy.units;
        let point: Vec<Z> = scaled.iter().zip(units).map(|(z, &unit)| z.scale(unit)).collect();
        let size = length(&scaled).max(1.0);
        Spot::new(&point, error, |i| units[i] * size)
    }

    pub fn track(&self, path: usize) -> Metered<End> {
        let start = self.homotopy.start(path);
        let mut fixed = start.len() - 1;
        let Some((mut state, _)) = self.correct(start, 0.0, fixed)? else { return Ok(End::Lost(None)) };
        let mut before = None::<State<K>>;
        let mut step = 0.02;
        let mut rate = 1.0;
        let mut steady_since = f64::INFINITY;
        for _ in 0..MOST_STEPS {
            let predicted = state.predict(before.as_ref(), step, rate);
            let Some((mut next, error)) = self.correct(predicted, state.tau + step, fixed)? else {
                step /= 2.5;
                if step < SHORTEST_STEP || state.tau > LATE && step < 1e-2 && length(&state.velocity) < 1e-1 {
                    break;
                }
                continue;
            };
            let longest = (0..next.z.len())
                .max_by(|&a, &b| next.z[a].size().total_cmp(&next.z[b].size()))
                .unwrap_or(fixed);
            if next.z[longest].size() > 2.0 {
                fixed = longest;
                next.in_chart(fixed);
                state.in_chart(fixed);
            }
            let slowing = (length(&state.velocity) / length(&next.velocity)).ln() / step;
            rate = if next.tau > 3.0 { slowing.clamp(0.02, 1.0) } else { 1.0 };
            let height = next.z[next.z.len() - 1].size();
            let fall = next.fall();
            let is_steady = fall > 0.02 && (fall - state.fall()).abs() < 0.02 * fall * step.min(2.0);
            steady_since = if is_steady { steady_since.min(state.tau) } else { f64::INFINITY };
            if height < INFINITE && next.tau > LATE
                || height < FAR * FAR && next.tau > 2.0 * LATE && next.tau - steady_since > LATE
            {
                return Ok(End::Infinite(true));
            }
            let left = length(&next.velocity) / rate / height;
            if next.tau > LATE && left < ARRIVED {
                return Ok(self.spot(&next, left).map_or(End::Lost(None), End::Near));
            }
            step = (step * self.care.growth(error)).min(LONGEST_STEP);
            before = Some(std::mem::replace(&mut state, next));
        }
        let height = state.z[state.z.len() - 1].size();
        let left = length(&state.velocity) / rate;
        Ok(match state.tau > LATE / 2.0 {
            true if state.tau - steady_since > 1.0 && height < 0.3 || state.fall() > 0.03 && height < FAR => {
                End::Infinite(true)
            }
            // Beside a component at infinity, rounding stops the fall of z₀ and leaves the path to wander.
            true if state.tau > LATE
                && (height < FAR && left > WANDERING * height || state.fall() > 0.1 && height < 0.1) =>
            {
                End::Infinite(true)
            }
            true if left / height < if height < FAR { FAR * FAR } else { FAR } => {
                self.spot(&state, left / height).map_or(End::Lost(None), End::Near)
            }
            _ => End::Lost(self.spot(&state, left / height)),
        })
    }
}
