//! Follows one path to near its end. Like every search, this only guesses.
//!
//! The path is followed in τ = −log s, where the approach to a singular root or to infinity is a
//! plain exponential and steps stay long. No endgame is needed, since verifying takes a rough point.

use viss_proof::meter::{Meter, Metered};
use viss_proof::number::{Approx, largest};

use super::homotopy::{Homotopy, Z};

const MOST_STEPS: usize = 3000;
/// A step is aimed at this error of its prediction, and refused at a few times as much.
const AIMED_AT: f64 = 2e-3;
/// A step is refused unless the second correction is at most this share of the first, which keeps
/// a path from jumping to its neighbour.
const CONTRACTION: f64 = 0.15;
const SHORTEST_STEP: f64 = 1e-7;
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

pub(super) enum End {
    /// The point, and about how far it still is from the root.
    Near(Vec<Z>, f64),
    Infinite,
    /// Precision ran out before either was clear.
    Lost(Vec<Z>, f64),
}

/// A point of the path, and its derivative in τ.
struct State<K> {
    tau: f64,
    z: Vec<K>,
    velocity: Vec<K>,
}

fn length<K: Approx>(vector: &[K]) -> f64 {
    largest(vector.iter().map(K::size))
}

impl<K: Approx> State<K> {
    /// The same in the chart where coordinate `fixed` is 1.
    fn in_chart(&mut self, fixed: usize) {
        let factor = self.z[fixed].recip();
        let drift = self.velocity[fixed].mul(&factor);
        for (value, velocity) in self.z.iter_mut().zip(&mut self.velocity) {
            (*value, *velocity) = (value.mul(&factor), velocity.sub(&value.mul(&drift)).mul(&factor));
        }
    }

    /// By the cubic through this point and the one `before`, in the variable e^(−rate · τ), in which
    /// the path's end is a straight line.
    fn predict(&self, before: Option<&State<K>>, step: f64, rate: f64) -> Vec<K> {
        let stretched = |tau: f64| -(-rate * tau).exp_m1() / rate;
        let ahead = stretched(step);
        let Some(before) = before else {
            return self.z.iter().zip(&self.velocity).map(|(z, v)| z.add(&v.scale(ahead))).collect();
        };
        let back = before.tau - self.tau;
        let (t, span) = (ahead / stretched(back), stretched(back));
        let weights = [
            t * t * (3.0 - 2.0 * t),
            ahead * (1.0 - t) * (1.0 - t),
            span * t * t * (t - 1.0) * (rate * back).exp(),
        ];
        let coordinate = |i: usize| {
            let terms = [before.z[i].sub(&self.z[i]), self.velocity[i].clone(), before.velocity[i].clone()];
            terms
                .iter()
                .zip(weights)
                .fold(self.z[i].clone(), |sum, (term, weight)| sum.add(&term.scale(weight)))
        };
        (0..self.z.len()).map(coordinate).collect()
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

pub(super) struct Tracker<'a, K> {
    pub homotopy: &'a Homotopy<'a, K>,
    /// Multiplies the error that is allowed.
    pub care: f64,
    /// Corrections below this are rounding errors.
    pub noise: f64,
    pub meter: &'a Meter<'a>,
}

impl<K: Approx> Tracker<'_, K> {
    /// The point of the path at `tau` near `z`, and the size of the first correction.
    fn correct(&self, mut z: Vec<K>, tau: f64, fixed: usize) -> Metered<Option<(State<K>, f64)>> {
        let (s, mut first) = ((-tau).exp(), None);
        loop {
            let Some(linear) = self.homotopy.linearise(&z, s, fixed, self.meter)? else { return Ok(None) };
            let step = linear.solve(&linear.values);
            z.iter_mut().zip(&step).for_each(|(value, step)| *value = value.sub(step));
            let size = length(&step);
            match first {
                None if size <= 8.0 * AIMED_AT * self.care => first = Some(size),
                Some(first) if size <= (CONTRACTION * first).max(self.noise) => {
                    let velocity = linear.solve(&linear.slopes).iter().map(|slope| slope.scale(s)).collect();
                    // The contraction, too, says how much room there is.
                    let crowding = if size > self.noise {
                        size / first / CONTRACTION * 3.0 * AIMED_AT * self.care
                    } else {
                        0.0
                    };
                    return Ok(Some((State { tau, z, velocity }, first.max(crowding))));
                }
                _ => return Ok(None),
            }
        }
    }

    pub fn track(&self, path: usize) -> Metered<End> {
        let start = self.homotopy.start(path);
        let mut fixed = start.len() - 1;
        let Some((mut state, _)) = self.correct(start, 0.0, fixed)? else { return Ok(End::Infinite) };
        let (mut before, mut step, mut rate, mut steady_since) = (None::<State<K>>, 0.02, 1.0, f64::INFINITY);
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
            let (height, fall) = (next.z[next.z.len() - 1].size(), next.fall());
            let is_steady = fall > 0.02 && (fall - state.fall()).abs() < 0.02 * fall * step.min(2.0);
            steady_since = if is_steady { steady_since.min(state.tau) } else { f64::INFINITY };
            if height < INFINITE && next.tau > LATE
                || height < FAR * FAR && next.tau > 2.0 * LATE && next.tau - steady_since > LATE
            {
                return Ok(End::Infinite);
            }
            let left = length(&next.velocity) / rate / height;
            if next.tau > LATE && left < ARRIVED {
                return Ok(End::Near(next.affine(), left));
            }
            step = (step * (AIMED_AT * self.care / error).powf(0.25).clamp(0.5, 2.0)).min(LONGEST_STEP);
            before = Some(std::mem::replace(&mut state, next));
        }
        let (height, left) = (state.z[state.z.len() - 1].size(), length(&state.velocity) / rate);
        Ok(match state.tau > LATE / 2.0 {
            true if state.tau - steady_since > 1.0 && height < 0.3 || state.fall() > 0.03 && height < FAR => {
                End::Infinite
            }
            // Beside a component at infinity, rounding stops the fall of z₀ and leaves the path to wander.
            true if state.tau > LATE
                && (height < FAR && left > WANDERING * height || state.fall() > 0.1 && height < 0.1) =>
            {
                End::Infinite
            }
            true if left / height < if height < FAR { FAR * FAR } else { FAR } => {
                End::Near(state.affine(), left / height)
            }
            _ => End::Lost(state.affine(), left / height),
        })
    }
}
