//! Which equations make a square part, and which variables are held.

use fastrand::Rng;
use viss_proof::Hints;
use viss_proof::facts::{Held, Multiple};
use viss_proof::meter::{Meter, Metered};
use viss_proof::number::{Approx, Cx};

use crate::Monitor;
use crate::linear::{Linear, Numerics, Sparse};
use crate::problem::Problem;

/// Complete pivoting is dense, so it is for up to this many entries.
const MOST_PIVOTED: usize = 1 << 18;
/// Equations whose pivots are all above this at a rough start are likely to have a simple root.
const CLEAR_PIVOT: f64 = 1e-3;
/// Equations whose sizes are within 2^this of each other are combined as they are.
const LIKE_SIZES: f64 = 6.0;

/// Equations of a system, each row a sum of multiples of them.
type Combinations = Vec<Vec<Multiple>>;

/// Each of `rows` by itself.
fn alone(rows: &[usize]) -> Combinations {
    rows.iter().map(|&equation| vec![Multiple { equation, factor: "1".into() }]).collect()
}

/// The rows and columns of the pivots of some equations at a point. `None` where they are undefined, or too many.
fn pivots(
    system: &Problem,
    rows: &[usize],
    point: &[Cx<f64>],
    threshold: f64,
    monitor: &dyn Monitor,
) -> Metered<Option<[Vec<usize>; 2]>> {
    let linear = Linear::at(&system.program, point, &Meter::unlimited(monitor))?;
    Ok(linear.filter(|_| rows.len() * point.len() <= MOST_PIVOTED).map(|linear| {
        let mut scaled = Sparse::default();
        for &row in rows {
            linear
                .jacobian
                .row(row)
                .for_each(|(column, entry)| scaled.push(column, entry.scale(point[column].size().max(1.0))));
            scaled.end_row();
        }
        let (chosen, columns) = Numerics::pivots(&scaled, point.len(), threshold);
        [chosen.into_iter().map(|index| rows[index]).collect(), columns]
    }))
}

/// Square parts to try at a point, for at least as many independent `rows` as variables.
pub(super) fn near(
    system: &Problem,
    rows: &[usize],
    point: &[Cx<f64>],
    monitor: &dyn Monitor,
) -> Metered<Vec<Combinations>> {
    let mut parts = Vec::new();
    if rows.len() > point.len()
        && let Some([mut chosen, _]) = pivots(system, rows, point, CLEAR_PIVOT, monitor)?
        && chosen.len() == point.len()
    {
        chosen.sort_unstable();
        parts.push(alone(&chosen));
    }
    parts.push(generic(system, rows, monitor)?);
    Ok(parts)
}

/// A square part in which every isolated root is likely to stay isolated: the linear equations, and those of the
/// highest degrees with multiples of the rest.
pub(super) fn generic(system: &Problem, rows: &[usize], monitor: &dyn Monitor) -> Metered<Combinations> {
    let variables = system.variables.len();
    let degrees = system.program.degrees();
    let mut order = rows.to_vec();
    order.sort_by_key(|&row| degrees.as_ref().map(|all| (all[row] != 1, std::cmp::Reverse(all[row]))));
    let mut leading = order[..variables].to_vec();
    let rest = &order[variables..];
    leading.sort_unstable();
    let mut rng = Rng::with_seed(variables as u64);
    let probe: Vec<Cx<f64>> =
        (0..variables).map(|i| Cx { re: 0.9 + 0.3 * (i as f64).cos(), im: 0.1 }).collect();
    let weights = Linear::at(&system.program, &probe, &Meter::unlimited(monitor))?
        .map(|linear| linear.weights(&vec![1.0; variables]));
    let linear = rows.iter().filter(|&&row| degrees.as_ref().is_some_and(|all| all[row] == 1)).count();
    let mut combinations = alone(&leading);
    for terms in &mut combinations {
        let own = terms[0].equation;
        if linear < variables && degrees.as_ref().is_some_and(|all| all[own] == 1) {
            continue;
        }
        for &equation in rest {
            let ratio = weights.as_ref().map_or(0.0, |weights| (weights[equation] / weights[own]).log2());
            let exponent = if ratio.abs() > LIKE_SIZES {
                (ratio * std::f64::consts::LOG10_2).clamp(-300.0, 300.0) as i32
            } else {
                0
            };
            let whole = rng.i32(23..200) * if rng.bool() { 1 } else { -1 };
            let factor =
                if exponent == 0 { format!("{whole}/128") } else { format!("{whole}e{exponent}/128") };
            terms.push(Multiple { equation, factor });
        }
    }
    Ok(combinations)
}

/// The variables outside the best pivots of fewer `rows` than variables, with their values at the point.
pub(super) fn held(
    system: &Problem,
    rows: &[usize],
    point: &[Cx<f64>],
    monitor: &dyn Monitor,
) -> Metered<Option<Vec<Held>>> {
    let columns = match rows.is_empty() {
        true => Some(Vec::new()),
        false => pivots(system, rows, point, 0.0, monitor)?.map(|[_, columns]| columns),
    };
    // Too many for pivoting: each equation takes the first variable of its own that is still free.
    let by_pattern = || {
        let mut taken = std::collections::BTreeSet::new();
        let take = |&row: &usize| {
            system
                .program
                .variables_of(row)
                .iter()
                .map(|&column| column as usize)
                .find(|&column| taken.insert(column))
        };
        rows.iter().filter_map(take).collect()
    };
    let mut columns: Vec<usize> = columns.unwrap_or_else(by_pattern);
    columns.sort_unstable();
    let text = |x: f64| if x == 0.0 { "0".into() } else { format!("{x:?}") };
    let free = (0..point.len()).filter(|variable| columns.binary_search(variable).is_err());
    let held =
        free.map(|variable| Held { variable, value: [text(point[variable].re), text(point[variable].im)] });
    Ok((columns.len() == rows.len()).then(|| held.collect()))
}
