//! A solve by paths: follow them all, verify their ends, and follow again those that are left in doubt.
//!
//! The plain test settles most ends. A search that fails costs a thousand times as much, so the other ends take turns,
//! those that seem to lie on a curve come last, and only so many may fail.

use std::collections::VecDeque;
use std::ops::ControlFlow;

use viss_proof::meter::{Meter, Metered, within_budget};
use viss_proof::number::{Approx, Cx, Float};
use viss_proof::threads;
use viss_proof::totals::Decided;

use super::found::{Found, News, Sighting};
use super::plan::{Manner, Method, Starts};
use super::tasks::{Task, Workers};
use super::{Keep, Paths};
use crate::linear::goes_on;
use crate::paths::ends::{End, LARGEST_ERROR, Spot, Spots};
use crate::problem::Problem;
use crate::prover::{Asked, Prover, Wants};
use crate::search::Look;
use crate::shape::{Answer, Square};
use crate::{Error, Monitor};

/// Each round's manner, and whether it follows only the paths that the one before left in doubt.
const ROUNDS: [(Manner, bool); 5] = [
    (Manner { seed: 0, in_pairs: false, care: 1.0, by_total_degree: false }, false),
    (Manner { seed: 0, in_pairs: true, care: 0.1, by_total_degree: false }, true),
    (Manner { seed: 1, in_pairs: false, care: 0.2, by_total_degree: false }, false),
    (Manner { seed: 1, in_pairs: true, care: 0.02, by_total_degree: false }, true),
    (Manner { seed: 2, in_pairs: true, care: 0.3, by_total_degree: true }, false),
];
/// The last round is only for systems with no more paths by total degree than this.
const MOST_BY_TOTAL_DEGREE: usize = 512;
/// Paths that seemed to go to infinity before rounding stopped them are followed again if they are no more than this,
const FEW_AT_INFINITY: usize = 8;
/// and this share of all. Where many do, the system has roots at infinity.
const SMALL_SHARE_AT_INFINITY: f64 = 0.1;
/// Searches that may fail: at ends that seem isolated, at several ends on a curve, and the lighter ones at a lone end there.
const FAILURES: [usize; 3] = [12, 2, 60];
/// Ends that are searched side by side. It is fixed, so that the results do not depend on the threads.
const AT_ONCE: usize = 4;
/// How far along a suspected curve it is looked for, relative to each coordinate.
const ALONG_A_CURVE: f64 = 0.05;
const CURVE_WORK: u64 = 20_000_000;
/// Paths in a task for other workers.
const TASK_SIZE: usize = 32;
/// Refuted roots of a square part are kept as evidence up to this many.
const MOST_EVIDENCE: usize = 5000;

#[derive(Clone, Copy, PartialEq)]
enum Fate {
    InDoubt,
    Root,
    /// Or a pole. With whether that is sure.
    Infinite(bool),
    Curve,
}

/// The results at one end of a path: several, where a cluster was split.
type AtAnEnd<T> = Vec<(Sighting, Kept<T>)>;

/// An end that the plain test did not settle.
struct Hard {
    path: usize,
    spot: Spot,
    /// Its index in [`FAILURES`].
    kind: usize,
}

/// A result as the caller wants it, unless it is only evidence.
enum Kept<T> {
    Result(T),
    Refuted(Answer),
}

pub(crate) struct Rounds<'a> {
    asked: &'a Asked<'a>,
    pub square: Option<&'a Square>,
    pub starts: &'a Starts,
    pub workers: Option<&'a dyn Workers>,
    /// The next one.
    round: usize,
    fates: Vec<Fate>,
    plain: VecDeque<(usize, Spot)>,
    unsorted: Vec<(usize, Spot)>,
    hard: VecDeque<Hard>,
    failed: Spots<'a, Fate>,
    failures: [usize; 3],
    pub(super) found: Found<'a>,
    /// What the rounds by the plan's own paths said of them.
    at_infinity: usize,
    on_curves: usize,
    /// For a square part: its refuted roots, and those with its confirmed ones.
    pub evidence: Vec<Answer>,
    pub decided: Vec<Decided>,
}

/// Hears of no points, since a solve counts the paths of its first round.
struct Quiet<'a>(pub &'a dyn Monitor);

impl Monitor for Quiet<'_> {
    fn charged(&self, work: u64) {
        self.0.charged(work);
    }

    fn cancelled(&self) -> bool {
        self.0.cancelled()
    }
}

impl<'a> Rounds<'a> {
    pub fn new(asked: &'a Asked<'a>, square: Option<&'a Square>, starts: &'a Starts) -> Rounds<'a> {
        Rounds {
            asked,
            square,
            starts,
            workers: None,
            round: 0,
            fates: Vec::new(),
            plain: VecDeque::new(),
            unsorted: Vec::new(),
            hard: VecDeque::new(),
            failed: Spots::new(&starts.units),
            failures: [0; 3],
            found: Found::new(&starts.units),
            at_infinity: 0,
            on_curves: 0,
            evidence: Vec::new(),
            decided: Vec::new(),
        }
    }

    pub fn paths(&self) -> Paths {
        let total = self.starts.total;
        let left = total.saturating_sub(self.found.count());
        let unresolved = left.saturating_sub(self.at_infinity);
        Paths { total, at_infinity: left - unresolved, unresolved, on_curves: self.on_curves.min(unresolved) }
    }

    /// The system whose paths are followed.
    fn followed(&self) -> &'a Problem {
        self.square.map_or(self.asked.system, |square| &square.system)
    }

    pub fn next_results<T: Send>(
        &mut self,
        keep: Keep<T>,
        monitor: &dyn Monitor,
    ) -> Result<Option<Vec<T>>, Error> {
        loop {
            if !self.plain.is_empty() {
                return self.verify_plainly(keep, monitor).map(Some);
            }
            if self.round > 0
                && self.hard.len() + self.unsorted.len() > 0
                && self.found.count() < self.starts.total
            {
                self.sort_out(monitor)?;
                return self.search(keep, monitor).map(Some);
            }
            if !self.next_round(monitor)? {
                return Ok(None);
            }
        }
    }

    /// Follows the paths of the next round that is worth it. `false` if there is none.
    fn next_round(&mut self, monitor: &dyn Monitor) -> Result<bool, Error> {
        self.hard.clear();
        self.unsorted.clear();
        self.take_stock();
        while let Some(&(manner, is_a_retry)) = ROUNDS.get(self.round) {
            self.round += 1;
            let paths = self.paths_of_a_round(manner, is_a_retry);
            if paths.is_empty() {
                continue;
            }
            let quiet = Quiet(monitor);
            let ends = self.follow(manner, &paths, if self.round == 1 { monitor } else { &quiet })?;
            if !is_a_retry {
                self.fates = vec![Fate::InDoubt; ends.len()];
                self.found.make_room();
            }
            self.failed = Spots::new(&self.starts.units);
            for (path, end) in paths.into_iter().zip(ends) {
                self.fates[path] = if let End::Infinite(is_sure) = end {
                    Fate::Infinite(is_sure || manner.in_pairs)
                } else {
                    Fate::InDoubt
                };
                match end {
                    End::Near(spot) if self.round > 1 && self.found.absorb(&spot) => {
                        self.fates[path] = Fate::Root
                    }
                    End::Near(spot) => self.plain.push_back((path, spot)),
                    End::Lost(Some(spot)) if manner.in_pairs => self.unsorted.push((path, spot)),
                    _ => {}
                }
            }
            return Ok(true);
        }
        Ok(false)
    }

    fn take_stock(&mut self) {
        if self.round > 0 && !ROUNDS[self.round - 1].0.by_total_degree {
            self.at_infinity = self.fates.iter().filter(|fate| matches!(fate, Fate::Infinite(_))).count();
            self.on_curves =
                self.fates.iter().filter(|fate| **fate == Fate::Curve).count().max(self.on_curves);
        }
    }

    fn paths_of_a_round(&self, manner: Manner, is_a_retry: bool) -> Vec<usize> {
        let total = self.starts.total;
        let Paths { at_infinity, unresolved, on_curves, .. } = self.paths();
        let has_paths = matches!(self.starts.method, Method::Polyhedral(..) | Method::TotalDegree);
        let with = |fate: Fate| (0..self.fates.len()).filter(move |&path| self.fates[path] == fate);
        match self.followed().program.bezout_bound() {
            _ if self.round == 1 => (0..total).collect(),
            _ if at_infinity + unresolved == 0 => Vec::new(),
            _ if is_a_retry && has_paths => {
                let are_few = with(Fate::Infinite(false)).count()
                    <= FEW_AT_INFINITY + (SMALL_SHARE_AT_INFINITY * total as f64) as usize;
                with(Fate::InDoubt)
                    .filter(|_| unresolved > on_curves)
                    .chain(with(Fate::Infinite(false)).filter(|_| are_few))
                    .collect()
            }
            _ if unresolved == 0 || on_curves > 0 => Vec::new(),
            bezout if manner.by_total_degree => {
                (0..bezout).take_while(|_| bezout <= MOST_BY_TOTAL_DEGREE).collect()
            }
            _ => (0..total).take_while(|_| has_paths).collect(),
        }
    }

    fn follow(&self, manner: Manner, paths: &[usize], monitor: &dyn Monitor) -> Result<Vec<End>, Error> {
        let has_paths = manner.by_total_degree
            || matches!(self.starts.method, Method::Polyhedral(..) | Method::TotalDegree);
        let ends: Vec<End> = match self.workers.filter(|_| has_paths) {
            None => {
                self.starts.follow(self.followed(), manner, paths, monitor).map_err(|_| Error::cancelled())?
            }
            Some(workers) => {
                let tasks =
                    paths.chunks(TASK_SIZE).map(|part| Task::of_paths(manner, part.to_vec())).collect();
                workers
                    .run(tasks)
                    .ok_or_else(Error::cancelled)?
                    .into_iter()
                    .flat_map(|done| done.ends)
                    .collect()
            }
        };
        if self.workers.is_some() || !has_paths {
            paths.iter().for_each(|_| monitor.point_done());
        }
        match has_paths && ends.len() != paths.len() {
            true => Err(Error::invalid("the workers did not follow every path")),
            false => Ok(ends),
        }
    }

    /// The root at an end, or the roots of the cluster there.
    fn answers_at(&self, spot: &Spot, look: Look, monitor: &dyn Monitor) -> Metered<Vec<Answer>> {
        let start: Vec<Cx<Float>> = spot.point().iter().filter_map(Approx::to_point).collect();
        let whole =
            Prover { wants: Wants { natural_units: true, ..Wants::default() }, ..self.asked.prover(monitor) };
        let prover = self.square.map_or(whole, |square| whole.on(&square.system, whole.options));
        let Ok(proof) = prover.verify(&start, look)? else { return Ok(Vec::new()) };
        let proofs = prover.split(&proof.root)?.unwrap_or_else(|| vec![proof]).into_iter();
        let Some(square) = self.square else { return Ok(proofs.map(Answer::from).collect()) };
        proofs
            .filter(|proof| proof.root.roots() > 0)
            .map(|proof| Ok(whole.decide(square, proof)?.into()))
            .collect()
    }

    /// The results at the first of these ends, and at as many more as `keep` has room for, or with `all` at every one.
    fn verify<T: Send>(
        &self,
        ends: &[(&Spot, Look)],
        all: bool,
        keep: Keep<T>,
        monitor: &dyn Monitor,
    ) -> Result<Vec<AtAnEnd<T>>, Error> {
        let at = |index: usize| {
            let (spot, look) = ends[index];
            let mut is_full = false;
            let mut results = Vec::new();
            for answer in self.answers_at(spot, look, &Quiet(monitor))? {
                let sighting = Sighting::of(&answer);
                if answer.is_refuted() {
                    results.push((sighting, Kept::Refuted(answer)));
                    continue;
                }
                let kept = keep(answer)?;
                is_full |= kept.is_break();
                let (ControlFlow::Continue(kept) | ControlFlow::Break(kept)) = kept;
                results.push((sighting, Kept::Result(kept)));
            }
            Metered::Ok(if is_full && !all {
                ControlFlow::Break(results)
            } else {
                ControlFlow::Continue(results)
            })
        };
        threads::map_until(ends.len(), at).map_err(|_| Error::cancelled())
    }

    /// Adds the results at one end to `new`, and returns whether it is an isolated root.
    fn merge<T>(&mut self, path: usize, results: AtAnEnd<T>, new: &mut Vec<T>) -> bool {
        let mut is_isolated = false;
        let mut has_its_end = true;
        for (sighting, kept) in results {
            let decided = sighting.decided.clone();
            match self.found.add(sighting, path, has_its_end) {
                News::Nothing => continue,
                // One of two paths to the same root may have jumped.
                News::Known(first) => {
                    self.fates.get_mut(first).into_iter().for_each(|fate| *fate = Fate::InDoubt)
                }
                News::New => {
                    self.fates[path] = Fate::Root;
                    has_its_end = false;
                    is_isolated = true;
                    match kept {
                        Kept::Result(kept) => new.push(kept),
                        Kept::Refuted(answer) if self.evidence.len() < MOST_EVIDENCE => {
                            self.evidence.push(answer)
                        }
                        Kept::Refuted(_) => continue,
                    }
                    self.decided.extend(decided);
                }
            }
            is_isolated = true;
        }
        is_isolated
    }

    fn verify_plainly<T: Send>(&mut self, keep: Keep<T>, monitor: &dyn Monitor) -> Result<Vec<T>, Error> {
        let ends: Vec<(&Spot, Look)> =
            self.plain.iter().map(|(_, spot)| (spot, Look::ForAPlainRoot)).collect();
        let outcomes = self.verify(&ends, false, keep, monitor)?;
        let mut new = Vec::new();
        for ((path, spot), results) in
            self.plain.drain(..outcomes.len()).collect::<Vec<_>>().into_iter().zip(outcomes)
        {
            if !self.merge(path, results, &mut new) {
                self.unsorted.push((path, spot));
            }
        }
        Ok(new)
    }

    /// Sets the poles aside, and queues the other hard ends: the likeliest and most accurate first.
    fn sort_out(&mut self, monitor: &dyn Monitor) -> Result<(), Error> {
        let (poles, ends): (Vec<_>, Vec<_>) =
            std::mem::take(&mut self.unsorted).into_iter().partition(|(_, spot)| self.starts.is_a_pole(spot));
        poles.into_iter().for_each(|(path, _)| self.fates[path] = Fate::Infinite(true));
        let program = &self.followed().program;
        let units = &self.starts.units;
        let seems_a_curve = |index: usize| {
            let point = ends[index].1.point();
            let reach: Vec<f64> =
                point.iter().zip(units).map(|(z, unit)| ALONG_A_CURVE * z.size().max(*unit)).collect();
            let meter = Meter::new(monitor, CURVE_WORK);
            within_budget(if point.len() > 1 {
                goes_on(program, &point, &reach, &meter).map(Some)
            } else {
                Ok(None)
            })
        };
        let on_curves = threads::map(ends.len(), seems_a_curve).map_err(|_| Error::cancelled())?;
        let mut all = Spots::new(units);
        ends.iter().for_each(|(_, spot)| all.add(spot.clone(), ()));
        let mut hard = Vec::new();
        for ((path, spot), on_a_curve) in ends.into_iter().zip(on_curves) {
            let kind =
                if on_a_curve != Some(true) { 0 } else { 2 - all.beside(&spot).take(2).skip(1).count() };
            hard.push(Hard { path, spot, kind });
        }
        hard.sort_by(|a, b| a.kind.cmp(&b.kind).then(a.spot.error.total_cmp(&b.spot.error)));
        self.hard.extend(hard);
        Ok(())
    }

    /// The next few hard ends that no root and no failure accounts for. The paths to one root end side by side.
    fn next_hard(&mut self) -> Vec<Hard> {
        let mut chosen: Vec<Hard> = Vec::new();
        let mut taken = Spots::new(&self.starts.units);
        let mut later = Vec::new();
        while chosen.len() < AT_ONCE
            && let Some(end) = self.hard.pop_front()
        {
            let fate_of_its_kind = if end.kind == 0 { Fate::InDoubt } else { Fate::Curve };
            if self.found.absorb(&end.spot) {
                self.fates[end.path] = Fate::Root;
            } else if let Some(fate) = self.failed.beside(&end.spot).next() {
                self.fates[end.path] = *fate;
            } else if self.failures[end.kind] >= FAILURES[end.kind] {
                self.fates[end.path] = fate_of_its_kind;
            } else if taken.beside(&end.spot).next().is_some() {
                later.push(end);
            } else {
                taken.add(end.spot.clone(), ());
                chosen.push(end);
            }
        }
        later.into_iter().rev().for_each(|end| self.hard.push_front(end));
        chosen
    }

    fn search<T: Send>(&mut self, keep: Keep<T>, monitor: &dyn Monitor) -> Result<Vec<T>, Error> {
        let chosen = self.next_hard();
        let ends: Vec<(&Spot, Look)> = chosen
            .iter()
            .map(|end| (&end.spot, if end.kind == 2 { Look::ForASimpleRoot } else { Look::Nearby }))
            .collect();
        let outcomes = self.verify(&ends, true, keep, monitor)?;
        let mut new = Vec::new();
        for (Hard { path, spot, kind }, results) in chosen.into_iter().zip(outcomes) {
            self.merge(path, results, &mut new);
            if self.fates[path] != Fate::Root {
                // The end of a lost path is the least likely, so it counts for more.
                self.failures[kind] += if spot.error >= LARGEST_ERROR && kind == 0 { 3 } else { 1 };
                self.fates[path] = if kind == 0 { Fate::InDoubt } else { Fate::Curve };
                self.failed.add(spot, self.fates[path]);
            }
        }
        Ok(new)
    }
}
