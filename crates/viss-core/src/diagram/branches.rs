//! Points along a branch, for drawing it. Within a range every root is regular, so it is followed in the parameter itself.

use std::f64::consts::PI;

use viss_proof::meter::{Meter, Metered};
use viss_proof::program::Program;
use viss_proof::region::Placed;

use crate::linear::{Linear, Lu, Sparse};

/// A range has at least so many steps. They are closer at its ends, where a fold makes a branch steep.
const STEPS: usize = 48;
/// The ends are approached to this share of the range.
const NEAREST: f64 = 1e-9;
/// Newton's method may move a predicted point by this share of the step, or the step is halved.
const MOST_BEND: f64 = 0.1;
const NEWTON_STEPS: usize = 8;
/// Steps that are tried in each direction, with those that fail.
const MOST_ATTEMPTS: usize = 600;

/// A point on the branch, with the parameter last, and the derivative of the variables by that.
struct Spot {
    point: Vec<f64>,
    tangent: Vec<f64>,
}

struct Follower<'a> {
    program: &'a Program,
    /// The size of each variable at the start.
    sizes: Vec<f64>,
    meter: &'a Meter<'a>,
}

impl Follower<'_> {
    /// The largest change of a variable, relative to its size.
    fn distance(&self, change: impl Iterator<Item = f64>, at: &[f64]) -> f64 {
        let relative =
            change.zip(self.sizes.iter().zip(at)).map(|(change, (size, x))| change.abs() / size.max(x.abs()));
        relative.fold(0.0, f64::max)
    }

    /// By Newton's method at a fixed parameter.
    fn corrected(&self, mut point: Vec<f64>) -> Metered<Option<Spot>> {
        let size = self.sizes.len();
        for _ in 0..NEWTON_STEPS {
            let Some(Linear { mut values, jacobian }) = Linear::at(self.program, &point, self.meter)? else {
                break;
            };
            let (mut square, mut tangent) = (Sparse::default(), vec![0.0; size]);
            for (row, slope) in tangent.iter_mut().enumerate() {
                for (column, &entry) in jacobian.row(row) {
                    if column < size { square.push(column, entry) } else { *slope = -entry }
                }
                square.end_row();
            }
            let Some(lu) = Lu::new(&square, self.meter)? else { break };
            lu.solve(&mut values, 1);
            lu.solve(&mut tangent, 1);
            point.iter_mut().zip(&values).for_each(|(x, step)| *x -= step);
            if point.iter().chain(&tangent).all(|x| x.is_finite())
                && self.distance(values.into_iter(), &point) < 1e-9
            {
                return Ok(Some(Spot { point, tangent }));
            }
        }
        Ok(None)
    }

    fn step(&self, from: &Spot, to: f64) -> Metered<Option<Spot>> {
        let step = to - from.point[self.sizes.len()];
        let predicted: Vec<f64> =
            from.point.iter().zip(&from.tangent).map(|(x, slope)| x + step * slope).chain([to]).collect();
        let moved = self.distance(from.tangent.iter().map(|slope| step * slope), &from.point);
        let is_near = |spot: &Spot| {
            let bend = self.distance(spot.point.iter().zip(&predicted).map(|(a, b)| a - b), &from.point);
            bend <= MOST_BEND * moved + 1e-4
        };
        Ok(self.corrected(predicted.clone())?.filter(is_near))
    }

    /// Through `targets` in turn, for as long as it can.
    fn through(&self, start: &[f64], targets: impl Iterator<Item = f64>) -> Metered<Vec<Vec<f64>>> {
        let mut points = Vec::new();
        let Some(mut spot) = self.corrected(start.to_vec())? else { return Ok(points) };
        let mut waiting: Vec<f64> = targets.collect();
        waiting.reverse();
        for _ in 0..MOST_ATTEMPTS {
            let Some(&target) = waiting.last() else { break };
            match self.step(&spot, target)? {
                Some(next) => {
                    points.push(next.point.clone());
                    spot = next;
                    waiting.pop();
                }
                None => waiting.push(f64::midpoint(spot.point[self.sizes.len()], target)),
            }
        }
        Ok(points)
    }
}

/// From one end of the range to the other, through `root`. Each point has the parameter first.
pub(super) fn follow(
    program: &Program,
    root: &Placed,
    ends: &[String; 2],
    meter: &Meter,
) -> Metered<Vec<Vec<f64>>> {
    let start: Vec<f64> = root.inner().iter().map(|z| (&z.re[0] + &z.re[1]).to_f64().value() / 2.0).collect();
    let (x, at) = (&start[..program.size()], start[program.size()]);
    let largest = x.iter().fold(0.0, |largest, x| x.abs().max(largest));
    let sizes =
        x.iter().map(|x| if x.abs() > 1e-12 * largest { x.abs() } else { largest.max(1e-3) }).collect();
    let follower = Follower { program, sizes, meter };
    let [lo, hi] = ends.each_ref().map(|end| end.parse().unwrap_or(at));
    let share =
        |step: usize| (0.5 - 0.5 * (PI * step as f64 / STEPS as f64).cos()).clamp(NEAREST, 1.0 - NEAREST);
    let targets = || (0..=STEPS).map(|step| lo + (hi - lo) * share(step));
    let mut points = follower.through(&start, targets().rev().filter(|&p| p < at))?;
    points.reverse();
    points.push(start.clone());
    points.extend(follower.through(&start, targets().filter(|&p| p > at))?);
    points.iter_mut().for_each(|point| point.rotate_right(1));
    Ok(points)
}
