//! From a start that is near no root to the neighbourhood of one, by global methods in turn. For a real start on a
//! real system they stay on the real line, but for the last.

use fastrand::Rng;
use viss_proof::meter::{Meter, Metered};
use viss_proof::number::{Approx, Cx, DOUBLE_BITS, Function, largest};
use viss_proof::program::Program;
use viss_proof::with_number;

use super::policy::{MOST_FAR_WORK, NUDGE};
use super::walk::walk;
use crate::linear::{Linear, Lu, Sparse, apart, descend};

/// A point whose equations are this near to vanishing, in its units, is left to the search nearby.
const ARRIVED: f64 = 1e-7;
const DESCENT_STEPS: usize = 200;
const HOMOTOPY_STEPS: usize = 1500;
const FACTOR_STEPS: usize = 120;
/// A step in logarithms changes no coordinate by more than e to this.
const LARGEST_FACTOR: f64 = 3.0;
const DISTURBED_STARTS: u64 = 24;

#[derive(Clone, Copy)]
pub(super) enum Method {
    /// Newton's method with a trust region.
    Walk,
    /// Levenberg and Marquardt's.
    Descent,
    /// Newton's method on the logarithms, for quantities of very different sizes that keep their signs.
    ByFactors,
    /// The curve on which the equations keep their ratios, through its turning points, in this direction.
    Homotopy(f64),
    /// The first three from another start, which is farther off as the seed grows.
    Disturbed(u64),
    OffTheRealLine,
}

pub(super) fn methods(program: &Program, start: &[Cx<f64>]) -> impl Iterator<Item = Method> {
    let first =
        [Method::Walk, Method::Descent, Method::ByFactors, Method::Homotopy(-1.0), Method::Homotopy(1.0)];
    let last = is_real(program, start).then_some(Method::OffTheRealLine);
    first.into_iter().chain((0..DISTURBED_STARTS).map(Method::Disturbed)).chain(last)
}

fn is_real(program: &Program, start: &[Cx<f64>]) -> bool {
    program.constants.are_real() && start.iter().all(|z| z.im == 0.0)
}

fn units<K: Approx>(point: &[K]) -> Vec<f64> {
    point.iter().map(|z| z.size().max(1.0)).collect()
}

impl Method {
    /// Its share of an `attempt`'s work.
    pub fn work(self, attempt: u64) -> u64 {
        match self {
            Method::Walk | Method::OffTheRealLine => attempt,
            Method::Disturbed(_) => attempt.min(MOST_FAR_WORK) / 20,
            _ => attempt.min(MOST_FAR_WORK) / 4,
        }
    }

    pub fn run(self, program: &Program, start: &[Cx<f64>], meter: &Meter) -> Metered<Option<Vec<Cx<f64>>>> {
        if let Method::OffTheRealLine = self {
            let nudge = |(index, z): (usize, &Cx<f64>)| Cx {
                im: NUDGE * z.size().max(1.0) * (index as f64).cos(),
                ..*z
            };
            return walk(program, start.iter().enumerate().map(nudge).collect(), meter);
        }
        with_number!(DOUBLE_BITS, is_real(program, start), [f64], K => {
            let start: Vec<K> = start.iter().map(|&z| viss_proof::number::Scalar::from_doubles(z, DOUBLE_BITS)).collect();
            Ok(self.from(program, start, meter)?.map(|end| end.iter().map(K::to_complex).collect()))
        })
    }

    fn from<K: Approx>(self, program: &Program, start: Vec<K>, meter: &Meter) -> Metered<Option<Vec<K>>> {
        match self {
            Method::Walk | Method::OffTheRealLine => walk(program, start, meter),
            Method::Descent => by_descent(program, &start, meter),
            Method::ByFactors => by_factors(program, start, meter),
            Method::Homotopy(_) if K::COMPLEX => Ok(None),
            Method::Homotopy(direction) => by_homotopy(program, start, direction, meter),
            Method::Disturbed(seed) => {
                let mut rng = Rng::with_seed(seed);
                let radius = 0.1 * 1.4f64.powi(seed as i32);
                let mut draw = || f64::from(rng.i32(-1000..=1000)) / 1000.0;
                let moved = |(z, unit): (&K, f64)| match seed % 3 {
                    2 => z
                        .add(&K::one().scale(f64::from(z.is_zero())))
                        .scale((draw() * seed as f64 / 2.0).exp()),
                    _ => z.add(&K::one().scale(radius * unit * draw())),
                };
                let start = start.iter().zip(units(&start)).map(moved).collect();
                [Method::Descent, Method::Walk, Method::ByFactors][seed as usize % 3]
                    .from(program, start, meter)
            }
        }
    }
}

fn by_descent<K: Approx>(program: &Program, start: &[K], meter: &Meter) -> Metered<Option<Vec<K>>> {
    let lowest = descend(program, start, &units(start), (DESCENT_STEPS, f64::INFINITY), meter)?;
    Ok(lowest.filter(|lowest| lowest.gap < ARRIVED).map(|lowest| lowest.point))
}

fn by_factors<K: Approx>(program: &Program, mut point: Vec<K>, meter: &Meter) -> Metered<Option<Vec<K>>> {
    for _ in 0..FACTOR_STEPS {
        let Some(Linear { values: mut step, jacobian }) = Linear::at(program, &point, meter)? else { break };
        let Some(lu) = Lu::new(&jacobian, meter)? else { break };
        lu.solve(&mut step, 1);
        let shares: Vec<K> = point.iter().zip(&step).map(|(value, step)| step.mul(&value.recip())).collect();
        match largest(shares.iter().map(K::size)) {
            ..ARRIVED => return Ok(Some(point)),
            f64::INFINITY => break,
            _ => {}
        }
        for (value, share) in point.iter_mut().zip(shares) {
            let change = share.scale(-(LARGEST_FACTOR / share.size()).min(1.0));
            *value = value.mul(&change.apply(Function::Exp, DOUBLE_BITS).unwrap_or_else(K::one));
        }
    }
    Ok(None)
}

/// Follows f(x) = t · f(start) by its arc length, from t = 1 until t changes sign. The last coordinate is t.
fn by_homotopy<K: Approx>(
    program: &Program,
    start: Vec<K>,
    direction: f64,
    meter: &Meter,
) -> Metered<Option<Vec<K>>> {
    let size = start.len();
    let Some(Linear { values: first, .. }) = Linear::at(program, &start, meter)? else { return Ok(None) };
    let mut point = [start, vec![K::one()]].concat();
    // A little of every direction, for a start that is itself a turning point.
    let mut tangent: Vec<K> = (0..=size)
        .map(|i| K::one().scale(direction * if i == size { 1.0 } else { 0.01 * (i as f64 + 0.5).cos() }))
        .collect();
    let mut length = 0.0;
    for _ in 0..HOMOTOPY_STEPS {
        let units = units(&point);
        let guess: Vec<K> =
            point.iter().zip(&tangent).map(|(x, along)| x.add(&along.scale(length))).collect();
        let Some((next, along)) = onto_the_curve(program, &first, guess, &tangent, length, meter)? else {
            length /= 3.0;
            if length < ARRIVED {
                break;
            }
            continue;
        };
        if next[size].to_complex().re <= 0.0 {
            return by_descent(program, &next[..size], meter);
        }
        let norm = largest(along.iter().zip(&units).map(|(along, unit)| along.size() / unit));
        tangent = along.iter().map(|along| along.scale(norm.recip())).collect();
        point = next;
        length = (1.6 * length).clamp(1e-3, 0.4);
    }
    Ok(None)
}

/// Corrects `point` across the `tangent`, and gives the tangent there.
fn onto_the_curve<K: Approx>(
    program: &Program,
    first: &[K],
    mut point: Vec<K>,
    tangent: &[K],
    length: f64,
    meter: &Meter,
) -> Metered<Option<(Vec<K>, Vec<K>)>> {
    const CORRECTIONS: usize = 4;
    let size = first.len();
    let units = units(&point);
    let guess = point.clone();
    for _ in 0..CORRECTIONS {
        let Some(Linear { values, jacobian }) = Linear::at(program, &point[..size], meter)? else { break };
        let mut matrix = Sparse::default();
        for (row, first) in first.iter().enumerate() {
            jacobian.row(row).for_each(|(column, entry)| matrix.push(column, entry.clone()));
            matrix.push(size, first.neg());
            matrix.end_row();
        }
        tangent
            .iter()
            .zip(&units)
            .enumerate()
            .for_each(|(column, (along, unit))| matrix.push(column, along.scale(unit.powi(-2))));
        matrix.end_row();
        meter.charge(1000)?;
        let Some(lu) = Lu::new(&matrix, meter)? else { break };
        let residual = values.iter().zip(first).map(|(value, first)| value.sub(&first.mul(&point[size])));
        let mut step: Vec<K> = residual.chain([K::zero()]).collect();
        lu.solve(&mut step, 1);
        let next: Vec<K> = point.iter().zip(&step).map(|(x, step)| x.sub(step)).collect();
        if apart(&next, &guess, &units) > 0.3 * length + ARRIVED {
            break;
        }
        if apart(&next, &point, &units) <= 1e-4 * length + 1e-12 {
            let mut along = [vec![K::zero(); size], vec![K::one()]].concat();
            lu.solve(&mut along, 1);
            return Ok(Some((next, along)));
        }
        point = next;
    }
    Ok(None)
}
