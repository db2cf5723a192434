//! One level of a deflation, reduced to its few free variables.
//!
//! All of a level's essential system but d equations and d variables is known to be regular, d
//! being the last corank. Solving that part leaves d equations h with a d × d Jacobian S, whose
//! corank is that of the whole augmented system. No decision needs more than S.

use std::rc::Rc;

use crate::linear::{Elimination, Lu, Solver, eliminate};
use viss_proof::Inverse;
use viss_proof::augmented::{At, Deflation, Layout, Slot};
use viss_proof::meter::{Meter, Metered, if_defined};
use viss_proof::number::{Approx, Cx, Float, largest, power_of_two};
use viss_proof::program::{Coefficients, Program};

/// The work of one linearisation that its loops do not count.
const OVERHEAD: u64 = 1500;
/// Newton steps allowed for the regular part.
const SETTLING_STEPS: usize = 10;
/// Newton steps in one go on a whole level.
const NEWTON_STEPS: usize = 12;
/// At a singular root each Newton step is at least half the last, so anything clearly less is
/// the start of quadratic convergence.
const REGULAR_CONTRACTION: f64 = 0.35;
/// A contraction that leaves no doubt of quadratic convergence.
const QUADRATIC_CONTRACTION: f64 = 0.02;

/// What all levels of one attempt share.
pub(super) struct Setting<'a, K> {
    pub program: &'a Program,
    pub meter: &'a Meter<'a>,
    pub bits: u32,
    pub coefficients: Coefficients<K>,
    /// For each variable, the length that counts as 1.
    pub units: Vec<f64>,
    pub start: Vec<K>,
    /// How far from the start any coordinate may go.
    pub reach: f64,
}

pub(super) struct Level<K> {
    pub deflation: Deflation,
    pub layout: Rc<Layout>,
    pub unknowns: Vec<K>,
    pub reduced: Reduced<K>,
}

pub(super) struct Reduced<K> {
    /// Holds S.
    pub elimination: Elimination<K>,
    /// Minus the Newton step of the regular part, and then h.
    sides: Vec<K>,
}

/// Where Newton's method ended.
pub(super) enum Newton<K> {
    Converged(Vec<K>),
    /// It crept, as at a singular root or from afar.
    Moved(Vec<K>),
    Failed,
}

impl<K: Approx> Reduced<K> {
    pub fn values(&self) -> &[K] {
        &self.sides[self.sides.len() - self.elimination.schur.rows()..]
    }
}

impl<K: Approx> Setting<'_, K> {
    /// Steps below this are rounding errors in a well-conditioned problem.
    fn negligible(&self) -> f64 {
        power_of_two(10 - i64::from(self.bits.min(900)))
    }

    pub fn reduce(
        &self,
        layout: &Layout,
        coefficients: &Coefficients<K>,
        unknowns: &[K],
    ) -> Metered<Option<Reduced<K>>> {
        let meter = self.meter;
        meter.charge(OVERHEAD)?;
        let linear =
            if_defined(At::new(self.program, layout, coefficients, unknowns, self.bits).linearise(meter))?;
        let Some((mut sides, jacobian)) = linear else { return Ok(None) };
        let leading = layout.size() - layout.free;
        let Some(solver) = Solver::new(&jacobian, layout.shape(), leading, false, meter)? else {
            return Ok(None);
        };
        let elimination =
            eliminate(&jacobian, leading, layout.size(), |v, width| solver.solve(v, width, meter), meter)?;
        let (regular, free) = sides.split_at_mut(leading);
        solver.solve(regular, 1, meter)?;
        elimination.reduce(regular, free, 1);
        Ok(largest(sides.iter().map(K::size)).is_finite().then_some(Reduced { elimination, sides }))
    }

    /// Takes the Newton step of the regular part, and returns its size.
    pub fn correct(&self, layout: &Layout, unknowns: &mut [K], reduced: &mut Reduced<K>) -> f64 {
        let step = &mut reduced.sides[..layout.size() - layout.free];
        unknowns.iter_mut().zip(&*step).for_each(|(value, step)| *value = value.sub(step));
        let size = |((slot, value), step): ((&Slot, &K), &K)| {
            step.size() / self.units[slot.component].max(value.size())
        };
        let size = largest(layout.unknowns.iter().zip(&*unknowns).zip(&*step).map(size));
        step.fill(K::zero());
        size
    }

    /// Solves the regular part, with the free variables held. `None` if it is not so regular.
    pub fn settle(
        &self,
        deflation: Deflation,
        layout: Rc<Layout>,
        mut unknowns: Vec<K>,
    ) -> Metered<Option<Level<K>>> {
        let mut last = f64::INFINITY;
        for _ in 0..SETTLING_STEPS {
            let Some(mut reduced) = self.reduce(&layout, &self.coefficients, &unknowns)? else { break };
            let size = self.correct(&layout, &mut unknowns, &mut reduced);
            if self.distance(&layout, &unknowns) > 2.0 * self.reach {
                break;
            }
            let at_noise = size > REGULAR_CONTRACTION * last && size < self.negligible().cbrt();
            if size <= self.negligible() || at_noise {
                return Ok(Some(Level { deflation, layout, unknowns, reduced }));
            }
            last = size;
        }
        Ok(None)
    }

    /// The level that `deflation` makes of `parent`.
    pub fn descend(&self, parent: &Level<K>, deflation: Deflation) -> Metered<Option<Level<K>>> {
        let layout = Layout::essential(&deflation, self.program.size());
        let unknowns = layout.adopt(&parent.layout, &parent.unknowns, K::zero());
        self.settle(deflation, Rc::new(layout), unknowns)
    }

    pub fn distance(&self, layout: &Layout, unknowns: &[K]) -> f64 {
        let moved = |(variable, start): (usize, &K)| unknowns[layout.constant_of(variable)].sub(start).size();
        largest(self.start.iter().enumerate().map(moved))
    }

    /// Newton's method on the whole level. Unless `patient`, it gives up at the first sign that
    /// the level is not regular.
    pub fn newton(&self, level: &Level<K>, patient: bool) -> Metered<Newton<K>> {
        let layout = &*level.layout;
        let mut unknowns = level.unknowns.clone();
        let mut latest = None;
        let mut last = f64::INFINITY;
        let mut best_contraction = f64::INFINITY;
        for round in 0..NEWTON_STEPS {
            let reduced = latest.as_ref().unwrap_or(&level.reduced);
            let Some(lu) = Lu::new(&reduced.elimination.schur, self.meter)? else { break };
            let mut step = reduced.sides.clone();
            let (regular, free) = step.split_at_mut(layout.size() - layout.free);
            lu.solve(free, 1);
            reduced.elimination.follow(regular, free, 1);

            let moves = || (0..self.units.len()).map(|variable| step[layout.constant_of(variable)].size());
            let size = largest(moves().zip(&self.units).map(|(moved, unit)| moved / unit));
            let contraction = if round == 0 { 1.0 } else { size / last };
            let slow = round > 0 && contraction > REGULAR_CONTRACTION;
            if slow && best_contraction < QUADRATIC_CONTRACTION && size < self.negligible().sqrt() {
                return Ok(Newton::Converged(unknowns));
            }
            let damping = (0.5 * self.reach / largest(moves())).min(1.0);
            if !size.is_finite() || !patient && (slow || damping < 0.5) || round > 3 && contraction > 8.0 {
                break;
            }
            let damping = if patient { damping } else { 1.0 };
            unknowns.iter_mut().zip(&step).for_each(|(value, step)| *value = value.sub(&step.scale(damping)));
            if self.distance(layout, &unknowns) > 2.0 * self.reach {
                return Ok(Newton::Failed);
            }
            // The next step would be about size · contraction².
            let finished =
                contraction < QUADRATIC_CONTRACTION && size * contraction.powi(2) <= self.negligible() / 64.0;
            if finished || size <= self.negligible() / 64.0 && !slow {
                return Ok(Newton::Converged(unknowns));
            }
            latest = self.reduce(layout, &self.coefficients, &unknowns)?;
            if latest.is_none() {
                break;
            }
            (last, best_contraction) = (size, best_contraction.min(contraction));
        }
        Ok(if latest.is_some() { Newton::Moved(unknowns) } else { Newton::Failed })
    }
}

/// `None` after an overflow.
pub(super) fn exactly<K: Approx>(unknowns: &[K]) -> Option<Vec<Cx<Float>>> {
    unknowns.iter().map(K::to_point).collect()
}
