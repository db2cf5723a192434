//! Damped Gauss–Newton steps, for any number of equations and variables.

use viss_proof::meter::{Meter, Metered, if_defined};
use viss_proof::number::{Approx, DOUBLE_BITS, largest};
use viss_proof::program::{Algebra, Program};

use super::{Lu, Sparse};

/// The damping of a step that is all but Newton's own, and the most that is tried.
const DAMPING: (f64, f64) = (1e-13, 1e6);

/// The values of the equations at a point, and their Jacobian.
pub(crate) struct Linear<K> {
    pub values: Vec<K>,
    pub jacobian: Sparse<K>,
}

impl<K: Approx> Linear<K> {
    /// `None` where they are undefined, or overflow.
    pub fn at(program: &Program, x: &[K], meter: &Meter) -> Metered<Option<Linear<K>>> {
        let algebra = Algebra::trivial();
        let coefficients = program.coefficients(DOUBLE_BITS, meter)?;
        let Some(nodes) = if_defined(program.evaluate(&algebra, &coefficients, x, meter))? else {
            return Ok(None);
        };
        let Some(gradients) = if_defined(nodes.gradients(meter))? else { return Ok(None) };
        let mut jacobian = Sparse::with_capacity(program.size(), gradients.len());
        for row in 0..program.size() {
            let entries = program.variables_of(row).iter().zip(&gradients[program.first_entry(row)..]);
            entries.for_each(|(&variable, entry)| jacobian.push(variable as usize, entry.clone()));
            jacobian.end_row();
        }
        let values: Vec<K> = (0..program.size()).map(|row| nodes.equation(row)[0].clone()).collect();
        let is_finite = largest(values.iter().chain(&gradients).map(K::size)).is_finite();
        Ok(is_finite.then_some(Linear { values, jacobian }))
    }

    /// How much an equation changes when each variable moves by its unit.
    pub fn change(&self, row: usize, units: &[f64]) -> f64 {
        self.jacobian.row(row).map(|(column, entry)| entry.size() * units[column]).sum()
    }

    /// For each equation, one over its value and its change.
    pub fn weights(&self, units: &[f64]) -> Vec<f64> {
        let weight = |row: usize| {
            Some((self.change(row, units) + self.values[row].size()).recip()).filter(|w| w.is_finite())
        };
        (0..self.values.len()).map(|row| weight(row).unwrap_or(1.0)).collect()
    }

    fn residual(&self, weights: &[f64]) -> f64 {
        self.values.iter().zip(weights).map(|(value, weight)| value.to_complex().scale(*weight).norm()).sum()
    }

    /// The s that makes ‖W (f − J s)‖² + ‖`damping` · s / units‖² least. It is solved for together with the
    /// residual, since the normal equations would square the condition.
    pub fn step(
        &self,
        units: &[f64],
        weights: &[f64],
        damping: f64,
        meter: &Meter,
    ) -> Metered<Option<Vec<K>>> {
        let rows = self.values.len();
        let mut matrix = Sparse::with_capacity(rows + units.len(), 2 * self.jacobian.entries());
        let mut columns = vec![Vec::new(); units.len()];
        for (row, weight) in weights.iter().enumerate() {
            matrix.push(row, K::one().scale(damping));
            for (column, entry) in self.jacobian.row(row) {
                let entry = entry.scale(weight * units[column]);
                columns[column].push((row, entry.conjugate()));
                matrix.push(rows + column, entry);
            }
            matrix.end_row();
        }
        for (column, entries) in columns.into_iter().enumerate() {
            entries.into_iter().for_each(|(row, entry)| matrix.push(row, entry));
            matrix.push(rows + column, K::one().scale(-damping));
            matrix.end_row();
        }
        meter.charge(500 + 40 * matrix.entries() as u64)?;
        let Some(lu) = Lu::new(&matrix, meter)? else { return Ok(None) };
        let mut sides: Vec<K> =
            self.values.iter().zip(weights).map(|(value, &weight)| value.scale(weight)).collect();
        sides.resize(matrix.rows(), K::zero());
        lu.solve(&mut sides, 1);
        let step: Vec<K> = sides[rows..].iter().zip(units).map(|(step, &unit)| step.scale(unit)).collect();
        Ok(largest(step.iter().map(K::size)).is_finite().then_some(step))
    }
}

/// Where a descent ended.
pub(crate) struct Lowest<K> {
    pub point: Vec<K>,
    /// How far, in the units, the worst equation seems to be from vanishing.
    pub gap: f64,
}

/// The largest move of a coordinate between two points, in its unit.
pub(crate) fn apart<K: Approx>(a: &[K], b: &[K], units: &[f64]) -> f64 {
    largest(a.iter().zip(b).zip(units).map(|((a, b), unit)| a.sub(b).size() / unit))
}

/// Levenberg and Marquardt's method, for so many steps or until it is more than `reach` units from its start.
/// `None` if the equations are undefined there.
pub(crate) fn descend<K: Approx>(
    program: &Program,
    start: &[K],
    units: &[f64],
    (steps, reach): (usize, f64),
    meter: &Meter,
) -> Metered<Option<Lowest<K>>> {
    let Some(mut linear) = Linear::at(program, start, meter)? else { return Ok(None) };
    let mut point = start.to_vec();
    let mut weights = linear.weights(units);
    let mut damping = DAMPING.0;
    for _ in 0..steps {
        let Some(step) = linear.step(units, &weights, damping, meter)? else { break };
        let next: Vec<K> = point.iter().zip(&step).map(|(value, step)| value.sub(step)).collect();
        if point.iter().zip(&step).all(|(value, step)| step.size() <= f64::EPSILON * value.size()) {
            break;
        }
        let there =
            if apart(&next, start, units) <= reach { Linear::at(program, &next, meter)? } else { None };
        match there.filter(|there| there.residual(&weights) < linear.residual(&weights)) {
            Some(there) => {
                linear = there;
                point = next;
                // Near a multiple root the equations shrink at different rates.
                if damping <= DAMPING.0 {
                    weights = linear.weights(units);
                }
                damping = if damping < 1e-5 { DAMPING.0 } else { damping / 3.0 };
            }
            None if damping > DAMPING.1 || apart(&next, &point, units) < 1e-9 => break,
            None => damping = (4.0 * damping).max(1e-4),
        }
    }
    let gap = |(row, value): (usize, &K)| {
        if value.is_zero() { 0.0 } else { value.size() / linear.change(row, units) }
    };
    Ok(Some(Lowest { gap: largest(linear.values.iter().enumerate().map(gap)), point }))
}

/// Whether the roots seem to go on from `root`: from two points aside, a descent ends about as far aside.
pub(crate) fn goes_on<K: Approx>(
    program: &Program,
    root: &[K],
    units: &[f64],
    meter: &Meter,
) -> Metered<bool> {
    const STEPS: usize = 40;
    for length in [1.0, 0.125] {
        let aside = |(index, (x, unit)): (usize, (&K, &f64))| {
            x.add(&K::one().scale(length * unit * (2.4 * index as f64 + 0.7).cos()))
        };
        let start: Vec<K> = root.iter().zip(units).enumerate().map(aside).collect();
        let lowest = descend(program, &start, units, (STEPS, 4.0 * length), meter)?;
        if !lowest.is_some_and(|lowest| {
            lowest.gap < 1e-4 * length && apart(&lowest.point, root, units) > 0.02 * length
        }) {
            return Ok(false);
        }
    }
    Ok(true)
}
