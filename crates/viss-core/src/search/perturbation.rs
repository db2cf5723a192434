//! Where a perturbation is centred, and how large it is.

use crate::augmented::Deflation;
use crate::meter::{Meter, Metered};
use crate::number::{Approx, Cx, DOUBLE_BITS, Ring, power_of_two};
use crate::program::{Algebra, Program};
use crate::proof::Guess;

/// Powers of x serve while expanding the highest about the root grows coefficients by no more.
const TOLERABLE_GROWTH: f64 = 16.0;
/// Leading bits of a coordinate that its anchor keeps, if it is below 1.
const ANCHOR_BITS: i64 = 6;

/// For each column of the first factor: 0, or far from the origin a short number near `x`.
pub(super) fn anchors(deflation: &Deflation, x: &[Cx<f64>]) -> Vec<Cx<f64>> {
    let anchor = |&column: &usize| {
        let depth: usize = deflation.factors.iter().filter(|f| f.columns.contains(&column)).map(|f| f.order - 1).sum();
        let size = x[column].size();
        if (1.0 + size).powi(depth as i32 - 1) <= TOLERABLE_GROWTH {
            return Cx::zero();
        }
        let unit = power_of_two((size.log2().floor() as i64).min(0) - ANCHOR_BITS);
        // Adding zero turns −0 into 0.
        x[column].map(|part| (part / unit).round() * unit + 0.0)
    };
    deflation.factors.first().map_or(Vec::new(), |first| first.columns.iter().map(anchor).collect())
}

/// The largest change to an equation relative to that equation's size, and which equation.
///
/// Both are measured by adding the absolute values of all terms, with each variable at the size
/// of its coordinate. A coordinate that the start does not give to one bit is taken for a rough
/// zero, which has no size of its own, and counts as at least 1.
pub(super) fn relative_perturbation(
    program: &Program,
    guess: &Guess,
    start: &[Cx<f64>],
    meter: &Meter,
) -> Metered<(f64, usize)> {
    let (layout, variables) = (guess.system.layout(), program.size());
    let value = |component| guess.centre[layout.constant_of(component)].to_complex();
    if (variables..layout.components()).all(|b| value(b).is_zero()) {
        return Ok((0.0, 0));
    }
    let scale = |(i, start): (usize, &Cx<f64>)| {
        let size = value(i).size();
        if 2.0 * value(i).sub(start).size() < size { size } else { size.max(1.0) }
    };
    let scales: Vec<f64> = start.iter().enumerate().map(scale).collect();
    let mut changes = vec![0.0; variables];
    for (term, b) in layout.smoothing.iter().zip(variables..) {
        changes[term.equation] += value(b).size() * (scales[term.variable] + term.anchor.size()).powi(term.power as i32);
    }
    let coefficients = program.coefficients::<Cx<f64>>(DOUBLE_BITS, meter)?.map(Approx::size);
    let algebra = Algebra::trivial();
    let sizes = program.evaluate(&algebra, &coefficients, &scales, meter)?;
    let changed = changes.iter().enumerate().filter(|(_, change)| **change != 0.0);
    let relative = changed.map(|(equation, change)| (change / sizes.equation(equation)[0], equation));
    Ok(relative.max_by(|a, b| a.0.total_cmp(&b.0)).unwrap_or((0.0, 0)))
}
