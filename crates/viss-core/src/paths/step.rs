//! One step along a path, for either homotopy.
//!
//! A path is followed in τ = −log s, where the approach to a singular root or to infinity is a
//! plain exponential and steps stay long. No endgame is needed, since verifying takes a rough point.

use viss_proof::number::{Approx, largest};

/// A step is aimed at this error of its prediction, and refused at a few times as much.
pub(crate) const AIMED_AT: f64 = 2e-3;
/// A step is refused unless the second correction is at most this share of the first, which keeps
/// a path from jumping to its neighbour.
const CONTRACTION: f64 = 0.15;
pub(crate) const MOST_STEPS: usize = 3000;
pub(crate) const SHORTEST_STEP: f64 = 1e-7;

/// A point of the path, and its derivative in τ.
#[derive(Clone)]
pub(crate) struct State<K> {
    pub tau: f64,
    pub z: Vec<K>,
    pub velocity: Vec<K>,
}

pub(crate) fn length<K: Approx>(vector: &[K]) -> f64 {
    largest(vector.iter().map(K::size))
}

/// How much error a step may have.
#[derive(Clone, Copy)]
pub(crate) struct Care {
    pub aim: f64,
    /// Corrections below this are rounding errors.
    pub noise: f64,
}

impl Care {
    pub fn admits(self, first: f64) -> bool {
        first <= 8.0 * self.aim
    }

    /// The error of a step with these two corrections, unless it is refused. The contraction, too, says how much
    /// room there is.
    pub fn error(self, first: f64, second: f64) -> Option<f64> {
        let crowding = if second > self.noise { second / first / CONTRACTION * 3.0 * self.aim } else { 0.0 };
        (second <= (CONTRACTION * first).max(self.noise)).then_some(first.max(crowding))
    }

    /// The factor for the next step's length.
    pub fn growth(self, error: f64) -> f64 {
        (self.aim / error).powf(0.25).clamp(0.5, 2.0)
    }
}

impl<K: Approx> State<K> {
    /// By the cubic through this point and the one `before`, in the variable e^(−rate · τ), in which
    /// the path's end is a straight line.
    pub fn predict(&self, before: Option<&State<K>>, step: f64, rate: f64) -> Vec<K> {
        let stretched = |tau: f64| -(-rate * tau).exp_m1() / rate;
        let ahead = stretched(step);
        let Some(before) = before else {
            return self.z.iter().zip(&self.velocity).map(|(z, v)| z.add(&v.scale(ahead))).collect();
        };
        let back = before.tau - self.tau;
        let t = ahead / stretched(back);
        let span = stretched(back);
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
}
