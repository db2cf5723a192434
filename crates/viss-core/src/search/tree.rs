//! One attempt: a best-first search over sequences of coranks, in one precision.

use std::cell::Cell;
use std::cmp::Reverse;
use std::collections::BinaryHeap;
use std::rc::Rc;

use super::curve;
use super::findings::Finding;
use super::judge::{Candidate, Judge};
use super::level::{Level, Newton, Setting, exactly};
use super::policy::{
    DISTURBANCE_BITS, HOPELESS, MOST_BYTES, PLAIN_STEP, POLISH_PENALTY, SUSPICIOUS_RUN, VANISHING,
    WORTH_A_LOOK, distance_penalty,
};
use super::rank::{Ranks, Views, analyse};
use super::trail::Trail;
use crate::{Directions, Method};
use viss_proof::augmented::{Deflation, Factor, Layout, Slot};
use viss_proof::meter::{Metered, Stop};
use viss_proof::number::{Approx, largest, power_of_two};
use viss_proof::program::Coefficients;

pub(super) struct Tree<'a, 'j, K> {
    setting: &'a Setting<'a, K>,
    judge: &'a mut Judge<'j>,
    /// Whether a step of the same corank raises the last order, in place of adding a factor.
    linear_growth: bool,
    rng: fastrand::Rng,
    disturbed: Option<Coefficients<K>>,
    /// Indices of `moves`, by penalty in thousandths.
    frontier: BinaryHeap<Reverse<(u32, usize)>>,
    moves: Vec<Option<(Rc<Node<K>>, usize)>>,
    ceiling: f64,
    /// The matrices of all the levels that have been queued.
    bytes: usize,
}

/// A level that has been analysed.
struct Node<K> {
    level: Level<K>,
    ranks: Ranks,
    /// The level of the same corank again, which gave the slope.
    repeated: Cell<Option<Level<K>>>,
    /// The levels above this one.
    trail: Trail,
}

impl<'a, 'j, K: Approx> Tree<'a, 'j, K> {
    pub fn new(
        setting: &'a Setting<'a, K>,
        judge: &'a mut Judge<'j>,
        linear_growth: bool,
        seed: u64,
    ) -> Self {
        let frontier = BinaryHeap::new();
        let moves = Vec::new();
        let rng = fastrand::Rng::with_seed(seed);
        let ceiling = if judge.has_fallback() { WORTH_A_LOOK } else { HOPELESS };
        Tree { setting, judge, linear_growth, rng, disturbed: None, frontier, moves, ceiling, bytes: 0 }
    }

    fn top(&self) -> Metered<Option<Level<K>>> {
        let layout = Layout::essential(&Deflation::default(), self.setting.program.size());
        self.setting.settle(Deflation::default(), Rc::new(layout), self.setting.start.clone())
    }

    /// Searches until the judge is content or nothing is left. Past `allowance`, work goes only to
    /// a descent that leaves no doubt. Before each move, `is_needless` can end it.
    pub fn search(
        mut self,
        nudged: bool,
        allowance: u64,
        is_needless: &mut dyn FnMut() -> Metered<bool>,
    ) -> Metered<()> {
        let Some(top) = self.top()? else { return Ok(()) };
        self.visit(top, Trail::default(), nudged, 0.0)?;
        while let Some(Reverse((penalty, index))) = self.frontier.pop() {
            let penalty = f64::from(penalty) / 1000.0;
            if self.judge.is_content() || penalty > self.ceiling || is_needless()? {
                break;
            }
            let (node, corank) = self.moves[index].take().expect("each move is queued once");
            let steps = (node.level.deflation.steps() + 1) as f64;
            let is_plain = corank > 0 && !node.ranks.noisy && penalty <= PLAIN_STEP * steps;
            if self.setting.meter.spent() > allowance && !is_plain || self.bytes > MOST_BYTES {
                return Err(Stop::OutOfWork);
            }
            let refused = self.judge.refused_a_size;
            if corank == 0 {
                self.polish(&node, penalty)?;
            } else if let Some(child) = self.deflate(&node, corank)? {
                self.visit(child, node.trail.with(&node.level, Some(&node.ranks)), false, penalty)?;
            }
            if is_plain && penalty < WORTH_A_LOOK && refused != self.judge.refused_a_size {
                self.judge.plainly_too_large = true;
                break;
            }
            if self.judge.has_fallback() || self.judge.has_seen_a_curve() {
                self.ceiling = self.ceiling.min(penalty + WORTH_A_LOOK);
            }
        }
        Ok(())
    }

    /// The paper's algorithm: takes exactly the coranks that `tolerance` gives.
    pub fn follow(mut self, tolerance: f64) -> Metered<()> {
        /// Enough for Newton's method to cross any region where it only halves the error.
        const ROUNDS: usize = 5;
        let mut next = self.top()?;
        let mut trail = Trail::default();
        while let Some(mut level) = next.take() {
            let Some(corank) = self.judge.corank_by_tolerance(&trail.with(&level, None), tolerance)? else {
                break;
            };
            if corank == 0 {
                let trail = trail.with(&level, None);
                for _ in 0..ROUNDS {
                    match self.setting.newton(&level, true)? {
                        Newton::Converged(unknowns) => return self.offer(&level, &unknowns, trail, false),
                        Newton::Moved(unknowns) => {
                            match self.setting.settle(level.deflation, level.layout, unknowns)? {
                                Some(moved) => level = moved,
                                None => break,
                            }
                        }
                        Newton::Failed => break,
                    }
                }
            } else if corank <= level.layout.free
                && let Some(node) = self.analyse(level, trail)?
            {
                next = self.deflate(&node, corank)?;
                trail = node.trail.with(&node.level, Some(&node.ranks));
                continue;
            }
            break;
        }
        Ok(())
    }

    fn visit(&mut self, level: Level<K>, trail: Trail, polished: bool, penalty: f64) -> Metered<()> {
        let mut converged = false;
        if let Newton::Converged(unknowns) = self.setting.newton(&level, false)? {
            self.offer(&level, &unknowns, trail.with(&level, None), polished)?;
            converged = true;
            if self.judge.is_content() {
                return Ok(());
            }
        }
        let Some(node) = self.analyse(level, trail)? else { return Ok(()) };
        // The repeated level is about as large again.
        self.bytes += 2 * node.level.reduced.elimination.entries() * size_of::<K>();
        let node = Rc::new(node);
        let resolution = power_of_two(DISTURBANCE_BITS + 2 - i64::from(self.setting.bits.min(900)));
        for (corank, doubt) in node.ranks.candidates(resolution) {
            let doubt = match corank {
                0 if converged => continue,
                0 => doubt.clamp(1.0, POLISH_PENALTY),
                _ => doubt + distance_penalty(node.ranks.distance(corank)),
            };
            // Small doubts must not add up along a deep root, or every level of it would be tried afresh.
            let doubt =
                if doubt < PLAIN_STEP && node.trail.run_of(corank) >= SUSPICIOUS_RUN { 0.0 } else { doubt };
            self.frontier.push(Reverse((((penalty + doubt) * 1000.0) as u32, self.moves.len())));
            self.moves.push(Some((node.clone(), corank)));
        }
        Ok(())
    }

    fn polish(&mut self, node: &Node<K>, penalty: f64) -> Metered<()> {
        let level = &node.level;
        // Newton's method has nothing to show at a start that is already within rounding noise.
        if node.ranks.is_solved() {
            return self.offer(level, &level.unknowns, node.trail.with(level, Some(&node.ranks)), true);
        }
        let unknowns = match self.setting.newton(level, true)? {
            Newton::Failed => return Ok(()),
            Newton::Moved(unknowns) => unknowns,
            Newton::Converged(unknowns) => {
                self.offer(level, &unknowns, node.trail.with(level, Some(&node.ranks)), true)?;
                return Ok(());
            }
        };
        match self.setting.settle(level.deflation.clone(), level.layout.clone(), unknowns)? {
            Some(moved) => self.visit(moved, node.trail.clone(), true, penalty),
            None => Ok(()),
        }
    }

    fn offer(&mut self, level: &Level<K>, unknowns: &[K], trail: Trail, wandered: bool) -> Metered<()> {
        let Some(unknowns) = exactly(unknowns) else { return Ok(()) };
        let candidate = Candidate { trail, unknowns, real: !K::COMPLEX, bits: self.setting.bits, wandered };
        let wasted = self.judge.consider(&level.deflation, &level.layout, candidate)?;
        if self.judge.is_content() { Ok(()) } else { self.setting.meter.charge(wasted) }
    }

    fn analyse(&mut self, level: Level<K>, trail: Trail) -> Metered<Option<Node<K>>> {
        let setting = self.setting;
        let columns = free_variables(&level, &level.layout.unknowns);
        let rows = free_variables(&level, &level.layout.equations);
        let units: Vec<f64> = columns.iter().map(|&column| setting.units[column]).collect();
        let again = self.extended(&level.deflation, columns, rows, true);
        if !level.deflation.factors.is_empty() && !self.judge.admits_size(&again) {
            return Ok(None);
        }
        // The new level's S is the derivative of this one's along the direction, over order − 1.
        let last = again.factors.last().expect("it has just been extended");
        let speed = largest(last.direction.iter().zip(&units).map(|(entry, unit)| entry.abs() / unit));
        let length = (last.order - 1) as f64 / speed;
        let Some(repeated) = setting.descend(&level, again)? else { return Ok(None) };

        let size = power_of_two(DISTURBANCE_BITS - i64::from(setting.bits.min(900)));
        let rng = &mut self.rng;
        let mut disturb = |value: &K| {
            value.add(&value.scale(size * (2.0 * f64::from(rng.u32(..)) / f64::from(u32::MAX) - 1.0)))
        };
        let disturbed = self
            .disturbed
            .get_or_insert_with(|| setting.program.disturbed(&setting.coefficients, &mut disturb));
        let mut unknowns: Vec<K> = level.unknowns.iter().map(disturb).collect();
        let Some(mut shadow) = setting.reduce(&level.layout, disturbed, &unknowns)? else { return Ok(None) };
        if level.layout.free < level.layout.size() {
            setting.correct(&level.layout, &mut unknowns, &mut shadow);
            let Some(corrected) = setting.reduce(&level.layout, disturbed, &unknowns)? else {
                return Ok(None);
            };
            shadow = corrected;
        }
        let slope = &repeated.reduced.elimination.schur;
        let mut ranks = analyse(
            &Views { reduced: &level.reduced, shadow: &shadow, slope, length, units: &units },
            setting.meter,
        )?;
        // Noise that shrinks at each level underflows in the end, and then looks like an exact zero.
        ranks.noisy |= trail.ended_in_noise() && ranks.distance(1) == 0.0;
        self.judge.noisy |= ranks.noisy;
        Ok(Some(Node { level, ranks, repeated: Some(repeated).into(), trail }))
    }

    /// The level below `node`, for a corank.
    fn deflate(&mut self, node: &Node<K>, corank: usize) -> Metered<Option<Level<K>>> {
        let Node { level, ranks, .. } = node;
        let allowed = match self.judge.options().method {
            Method::Krawczyk => 0,
            Method::BreadthOne => 1,
            _ => corank,
        };
        if corank > allowed {
            self.judge.findings.note(Finding::NeedsCorank(corank));
            return Ok(None);
        }
        let last = |order: &[usize], slots| {
            let free = free_variables(level, slots);
            let mut chosen: Vec<usize> =
                order[order.len() - corank..].iter().map(|&place| free[place]).collect();
            chosen.sort_unstable();
            chosen
        };
        let (columns, rows) =
            (last(&ranks.columns, &level.layout.unknowns), last(&ranks.rows, &level.layout.equations));
        let same = corank == level.layout.free && (self.linear_growth || level.deflation.factors.is_empty());
        let repeated = if same { node.repeated.take() } else { None };
        let deflation = match &repeated {
            Some(repeated) => repeated.deflation.clone(),
            None => self.extended(&level.deflation, columns, rows, same),
        };
        // No isolated root needs more steps than its multiplicity.
        let endless = deflation.steps() >= self.setting.program.bezout_bound().max(1);
        let run = node.trail.run_of(corank) + 1;
        if (endless || run >= SUSPICIOUS_RUN) && ranks.distance(corank) <= VANISHING {
            let coordinate = |i| level.unknowns[level.layout.constant_of(i)].to_complex();
            let x: Vec<_> = (0..level.layout.variables()).map(coordinate).collect();
            let is_a_root = self.judge.note_long_run(corank, deflation.steps(), &x)?;
            if is_a_root
                && (endless || run == SUSPICIOUS_RUN)
                && self.judge.may_look_for_a_curve(&x)
                && curve::goes_on(self.setting, level)?
            {
                self.judge.note_curve(&x);
            }
            if self.judge.has_seen_a_curve_at(&x) {
                return Ok(None);
            }
        }
        if endless || !self.judge.admits_size(&deflation) {
            return Ok(None);
        }
        match repeated {
            Some(repeated) => Ok(Some(repeated)),
            None => self.setting.descend(level, deflation),
        }
    }

    /// `deflation` with one more step. If `repeat`, the step goes along the last direction.
    fn extended(
        &mut self,
        deflation: &Deflation,
        columns: Vec<usize>,
        rows: Vec<usize>,
        repeat: bool,
    ) -> Deflation {
        let mut deflation = deflation.clone();
        match deflation.factors.last_mut().filter(|_| repeat) {
            Some(last) => last.order += 1,
            None => {
                let direction = self.direction(&columns);
                deflation.factors.push(Factor { order: 2, columns, rows, direction });
            }
        }
        deflation
    }

    /// Entries between ½ and 1 in size, in multiples of 1/64 of the variables' units.
    fn direction(&mut self, columns: &[usize]) -> Vec<f64> {
        if self.judge.options().directions == Directions::Ones {
            return vec![1.0; columns.len()];
        }
        let units = &self.setting.units;
        let longest = largest(columns.iter().map(|&column| units[column])).max(1.0);
        let mut entry = |column: usize| {
            let generic = f64::from(self.rng.u32(24..=64)) / if self.rng.bool() { 64.0 } else { -64.0 };
            units[column] / longest * if columns.len() == 1 { 1.0 } else { generic }
        };
        columns.iter().map(|&column| entry(column)).collect()
    }
}

/// The components of the last of `slots`: the free variables, or their equations.
fn free_variables<K>(level: &Level<K>, slots: &[Slot]) -> Vec<usize> {
    slots[slots.len() - level.layout.free..].iter().map(|slot| slot.component).collect()
}
