//! The contractors for many coupled variables, as in a discretised differential equation.

use viss_proof::meter::Meter;
use viss_proof::number::{Span, largest};
use viss_proof::region::{Relaxation, Slopes};

use super::{Costly, Task, gain};
use crate::linear::{Lu, Simplex, Sparse};
use crate::region::policy::{
    FEW_VARIABLES, IN_A_SLICE, MOST_REPEATS, PROPAGATION, SLICES, TINY, VARIABLES_FOR_RELAXING,
    WORTH_RELAXING, WORTH_REPEATING,
};

/// A bound is not sought if some vertex has come this near to it, as a share of its side.
const REACHED: f64 = 0.01;
/// A reach by dominance has this much room for rounding, as a share of the largest.
const ROOM: f64 = 1e-6;
const MOST_HALVINGS: i32 = 8;

fn matrix_of(slopes: &Slopes, rows: &[usize], entry: impl Fn(bool, Span) -> f64) -> Sparse<f64> {
    let mut matrix = Sparse::with_capacity(rows.len(), slopes.matrix.entries());
    for (variable, &row) in rows.iter().enumerate() {
        slopes
            .matrix
            .row(row)
            .for_each(|(column, &slope)| matrix.push(column, entry(column == variable, slope)));
        matrix.end_row();
    }
    matrix
}

fn solved(matrix: &Sparse<f64>, mut sides: Vec<f64>, meter: &Meter) -> Option<Vec<f64>> {
    Lu::new(matrix, meter).ok()??.solve(&mut sides, 1);
    sides.iter().all(|x| x.is_finite()).then_some(sides)
}

/// For each variable, a row in which its slope is the surest.
fn leading_rows(slopes: &Slopes, size: usize) -> Option<Vec<usize>> {
    let mut rows = vec![None; size];
    for row in 0..slopes.values.len() {
        let (column, _) = slopes.matrix.row(row).max_by(|a, b| a.1.abs().lo.total_cmp(&b.1.abs().lo))?;
        rows[column].get_or_insert(row);
    }
    rows.into_iter().collect()
}

/// The distances that those rows may allow.
fn reach(slopes: &Slopes, rows: &[usize], meter: &Meter) -> Option<Vec<f64>> {
    let matrix =
        matrix_of(slopes, rows, |is_own, slope| if is_own { slope.abs().lo } else { -slope.magnitude() });
    let sizes: Vec<f64> = rows.iter().map(|&row| slopes.values[row].magnitude()).collect();
    let room = ROOM * largest(sizes.iter().copied()) + 1e-200;
    solved(&matrix, sizes.iter().map(|size| 1.01 * size + room).collect(), meter)
        .filter(|all| all.iter().all(|&own| own > 0.0))
}

/// The rows that cut the piece, in shares of its sides, and for each its index and its scale.
fn on_the_unit_cube(relaxation: &Relaxation, sides: &[Span]) -> (Simplex, Vec<(usize, f64)>) {
    let (mut rows, mut bounds, mut scales) = (Vec::new(), Vec::new(), Vec::new());
    for (index, &bound) in relaxation.bounds.iter().enumerate() {
        let terms =
            || relaxation.rows.row(index).map(|(column, factor)| (column, factor * sides[column].width()));
        let bound =
            bound - relaxation.rows.row(index).map(|(column, factor)| factor * sides[column].lo).sum::<f64>();
        let size = largest(terms().map(|(_, term)| term.abs()));
        if size.is_normal() && terms().map(|(_, term)| term.max(0.0)).sum::<f64>() > bound {
            let start = rows.len();
            rows.resize(start + sides.len(), 0.0);
            terms().for_each(|(column, term)| rows[start + column] = term / size);
            bounds.push(bound / size);
            scales.push((index, size.recip()));
        }
    }
    (Simplex::new(rows, &bounds, sides.len()), scales)
}

impl Task<'_> {
    fn linearise_at(&mut self, point: &[f64]) -> Option<&Slopes> {
        self.examiner.charge(self.setting.slopes_work);
        self.examiner.linearise(point)
    }

    /// The size of these rows' values at a point, whose Jacobian it keeps.
    fn residual(&mut self, point: &[f64], rows: &[usize]) -> f64 {
        self.examiner.charge(self.setting.slopes_work);
        match self.at_a_point.compute(self.setting.ledger.tape(), point, None) {
            true => rows.iter().map(|&row| self.at_a_point.values[row].mid().powi(2)).sum(),
            false => f64::INFINITY,
        }
    }

    /// By Newton's method within the piece, where each step is halved until it gains.
    fn approach_a_root(&mut self, point: &mut Vec<f64>, rows: &[usize], meter: &Meter) -> Option<()> {
        let mut residual = Some(self.residual(point, rows)).filter(|own| own.is_finite())?;
        for _ in 0..MOST_REPEATS {
            let values = rows.iter().map(|&row| self.at_a_point.values[row].mid()).collect();
            let step = solved(&matrix_of(&self.at_a_point, rows, |_, slope| slope.mid()), values, meter)?;
            (*point, residual) = (0..MOST_HALVINGS).find_map(|halvings| {
                let moved = |((x, step), side): ((&f64, &f64), &Span)| {
                    (x - step * 0.5f64.powi(halvings)).clamp(side.lo, side.hi)
                };
                let next: Vec<f64> = point.iter().zip(&step).zip(self.examiner.sides()).map(moved).collect();
                let own = Some(self.residual(&next, rows)).filter(|&own| own < 0.99 * residual)?;
                Some((next, own))
            })?;
        }
        Some(())
    }

    /// Proves, where the slopes are dominated by a diagonal, that any root is near the one that seems to be there. `None` if not.
    fn dominate(&mut self, meter: &Meter) -> Option<bool> {
        let mut centre: Vec<f64> = self.examiner.sides().iter().map(|side| side.mid()).collect();
        let slopes = self.linearise_at(&centre)?;
        let rows = leading_rows(slopes, centre.len())?;
        reach(slopes, &rows, meter)?;
        self.approach_a_root(&mut centre, &rows, meter);
        let reach = reach(self.linearise_at(&centre)?, &rows, meter)?;
        Some(self.examiner.narrow_by_dominance(&rows, &reach) && self.examiner.propagate(PROPAGATION))
    }

    pub(super) fn narrow_by_dominance(&mut self) -> bool {
        for _ in (0..MOST_REPEATS).take_while(|_| self.setting.hull.len() >= FEW_VARIABLES) {
            let (before, meter) = (self.examiner.sides().to_vec(), self.meter(u64::MAX));
            let is_open = self.dominate(&meter);
            self.examiner.charge(2 * meter.spent());
            if is_open != Some(true) || gain(&before, self.examiner.sides()) < WORTH_REPEATING {
                break;
            }
        }
        self.examiner.is_open()
    }

    /// Shaves every variable in turn, so that a gain can run along a whole chain of them.
    pub(super) fn sweep(&mut self, is_forward: bool) -> bool {
        let (size, began) = (self.setting.hull.len(), self.work());
        let mut total = 0.0;
        for index in 0..if size >= FEW_VARIABLES && self.can_afford(Costly::Sweeping) { size } else { 0 } {
            for _ in 0..MOST_REPEATS {
                let variable = if is_forward { index } else { size - 1 - index };
                let Some(loss) = self.examiner.shave(variable, SLICES, IN_A_SLICE) else { return false };
                total += loss;
                if self.work_left() == 0 {
                    return true;
                } else if loss < WORTH_REPEATING {
                    break;
                }
            }
        }
        if total < WORTH_REPEATING * FEW_VARIABLES as f64 {
            self.note_waste(Costly::Sweeping, began);
        }
        true
    }

    fn bound_by_linear_programs(&mut self) -> bool {
        let (sides, work) = (self.examiner.sides().to_vec(), self.work_left());
        self.examiner.charge(3 * self.setting.slopes_work);
        let relaxation = self.examiner.relax(&[vec![false; sides.len()], vec![true; sides.len()]]);
        let (mut simplex, scales) = on_the_unit_cube(relaxation, &sides);
        let mut combine = |factors: Vec<(usize, f64)>| {
            let unscaled: Vec<_> =
                factors.iter().map(|&(row, factor)| (scales[row].0, factor * scales[row].1)).collect();
            self.examiner.combine_inequalities(&unscaled)
        };
        if let Err(factors) = simplex.find_a_vertex(work) {
            combine(factors);
        } else {
            for sign in [1.0, -1.0] {
                let mut is_reached = vec![false; sides.len()];
                for variable in 0..sides.len() {
                    let gaps =
                        simplex.point().iter().map(|&share| if sign > 0.0 { share } else { 1.0 - share });
                    is_reached
                        .iter_mut()
                        .zip(gaps)
                        .for_each(|(is_reached, gap)| *is_reached |= gap < REACHED);
                    if !is_reached[variable] && simplex.work < work {
                        combine(simplex.bound(variable, sign, work));
                    }
                }
            }
        }
        self.examiner.charge(simplex.work);
        self.examiner.propagate(PROPAGATION)
    }

    /// Bounds each variable over a polytope that holds the roots, for as long as that gains much.
    pub(super) fn narrow_by_relaxing(&mut self) -> bool {
        for _ in 0..MOST_REPEATS {
            let (before, began) = (self.examiner.sides().to_vec(), self.work());
            let applies = VARIABLES_FOR_RELAXING.contains(&before.len())
                && before.iter().all(|side| side.is_bounded())
                && self.setting.size(&before) > TINY;
            if !(applies && self.can_afford(Costly::Relaxing)) {
                break;
            }
            if !self.bound_by_linear_programs() {
                return false;
            }
            if gain(&before, self.examiner.sides()) < WORTH_RELAXING {
                self.note_waste(Costly::Relaxing, began);
                break;
            }
        }
        true
    }
}
