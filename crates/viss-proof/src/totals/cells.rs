//! The mixed cells of n supports in ℕⁿ, by Jensen's tropical homotopy (arXiv:1601.02818), in exact integers.
//!
//! Give each point a height. A *cell* is a pair of points from each support, with independent differences, that
//! are the lowest of their supports under height + ⟨point, ν⟩ for one ν. For generic heights the determinants of
//! the cells add up to the mixed volume.
//!
//! Begin with a simplex in place of each support, and their one cell. Stage k enlarges simplex k until it holds
//! support k, adds that, and raises the simplex's heights by t, from −∞ to ∞. A cell lasts until some point γ comes
//! down to its pair (α, β). Modulo the other differences, γ = α + λ(β − α). If 0 ≤ λ ≤ 1 the cell splits there.
//! Otherwise it merges with its neighbour on that line, and just one of the two goes on. A cell with both points
//! in the support lasts for good, and one with no further event is gone at t = ∞.
//!
//! Every comparison is strict, or the run is given up. So it goes as it would for generic heights nearby.

use std::ops::ControlFlow;

use rustc_hash::FxHashMap;

use crate::expanded::Exponents;
use crate::meter::{Meter, Metered};

/// Heights are below this, which makes a tie rare.
pub const HEIGHTS: i64 = 1 << 34;
/// Products of two entries below this are exact in doubles, and so are their exact quotients.
const LARGEST_ENTRY: i64 = 1 << 25;
/// A sum of four numbers below this does not overflow.
const LARGEST_VALUE: i128 = 1 << 60;
/// A cell takes n² numbers, and a step as many operations.
pub const MOST_SUPPORTS: usize = 200;

#[derive(Clone)]
pub struct Cell {
    /// Indices into each support. While the search goes on, those of a simplex follow its own.
    pub pairs: Vec<[usize; 2]>,
    /// The determinant of the differences β − α, above zero.
    pub volume: i64,
    /// Vector j has the product `volume` with difference j, and 0 with the others.
    pub duals: Vec<i64>,
    stage: usize,
}

/// Why a run ended.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Ending {
    /// Every cell has been visited, once.
    Complete,
    /// The visitor has had enough.
    Stopped,
    /// Other heights may do.
    Tie,
    TooLarge,
}

pub struct Lifted {
    size: usize,
    /// Every distinct point. The first is 0, and the next n are the unit vectors.
    points: Vec<Exponents>,
    /// For each support, the index and the height of its points, and then of the unit simplex's.
    supports: Vec<Vec<(usize, i64)>>,
    degrees: Vec<i64>,
}

/// The next point to come down to a cell's pair, at the time `gap` / `speed`.
struct Event {
    support: usize,
    point: usize,
    gap: i64,
    speed: i64,
}

/// A number below [`HEIGHTS`] that has no simple relation to those of other inputs.
fn height(input: u64) -> i64 {
    const ODD: u64 = 0x9e37_79b9_7f4a_7c15;
    let mixed = (0..3).fold(input, |x, _| (x ^ x >> 29).wrapping_add(ODD).wrapping_mul(ODD));
    1 + (mixed >> 30) as i64 % (HEIGHTS - 1)
}

impl Lifted {
    /// `None` unless there are as many supports as variables, and not too many.
    pub fn new(supports: &[Vec<Exponents>], seed: u16) -> Option<Lifted> {
        let size = Some(supports.len()).filter(|size| (1..=MOST_SUPPORTS).contains(size))?;
        let mut points: Vec<Exponents> =
            [Vec::new()].into_iter().chain((0..size as u32).map(|i| vec![(i, 1)])).collect();
        let mut places: FxHashMap<Exponents, usize> = points.iter().cloned().zip(0..).collect();
        let mut heights = (u64::from(seed) << 40..).map(height);
        let mut lifted = Vec::new();
        for (row, support) in supports.iter().enumerate() {
            let mut place = |point: &Exponents| {
                *places.entry(point.clone()).or_insert_with(|| {
                    points.push(point.clone());
                    points.len() - 1
                })
            };
            let mut own: Vec<(usize, i64)> = support.iter().map(&mut place).zip(&mut heights).collect();
            // So the first cell has 0 and unit vector k from simplex k.
            own.extend(
                (0..=size)
                    .zip(&mut heights)
                    .map(|(i, high)| (i, if i == 0 || i == row + 1 { 0 } else { high })),
            );
            lifted.push(own);
        }
        let degree = |point: &Exponents| point.iter().map(|&(_, power)| i64::from(power)).sum::<i64>();
        let degrees: Vec<i64> =
            supports.iter().map(|all| all.iter().map(degree).max().unwrap_or(0).max(1)).collect();
        let fits = degrees.iter().all(|&degree| degree < LARGEST_ENTRY)
            && points.iter().flatten().all(|&(variable, _)| (variable as usize) < size);
        fits.then_some(Lifted { size, points, supports: lifted, degrees })
    }

    pub fn height(&self, support: usize, point: usize) -> i64 {
        self.supports[support][point].1
    }

    /// How many points the support itself has.
    fn own(&self, support: usize) -> usize {
        self.supports[support].len() - self.size - 1
    }

    /// The factor of a point and its height: the simplex of the stage is enlarged.
    fn stretch(&self, stage: usize, support: usize, point: usize) -> i64 {
        if support == stage && point >= self.own(support) { self.degrees[stage] } else { 1 }
    }

    fn dot(&self, point: usize, vector: &[i64]) -> i64 {
        self.points[point].iter().map(|&(variable, power)| i64::from(power) * vector[variable as usize]).sum()
    }

    /// Calls `visit` on each cell.
    pub fn cells(&self, visit: &mut dyn FnMut(&Cell) -> ControlFlow<()>, meter: &Meter) -> Metered<Ending> {
        let size = self.size;
        let duals = (0..size * size).map(|entry| i64::from(entry / size == entry % size)).collect();
        let pairs = (0..size).map(|row| [self.own(row), self.own(row) + 1 + row]).collect();
        let mut waiting = vec![self.enlarged(Cell { pairs, volume: 1, duals, stage: 0 })];
        let step = (4 * size * size
            + 4 * self.points.len()
            + 2 * self.supports.iter().map(Vec::len).sum::<usize>()) as u64;
        let mut scratch = vec![[0; 2]; self.points.len()];
        let mut tab = meter.tab();
        while let Some(cell) = waiting.pop() {
            tab.charge(100 + step)?;
            let Some(mut cell) = cell else { return Ok(Ending::TooLarge) };
            if cell.pairs[cell.stage].iter().all(|&point| point < self.own(cell.stage)) {
                cell.stage += 1;
                if cell.stage < size {
                    waiting.push(self.enlarged(cell));
                } else if visit(&cell).is_break() {
                    return Ok(Ending::Stopped);
                }
                continue;
            }
            match self.next_event(&cell, &mut scratch) {
                Ok(Some(event)) => self.cross(cell, &event, &mut waiting),
                Ok(None) => {}
                Err(ending) => return Ok(ending),
            }
        }
        Ok(Ending::Complete)
    }

    /// The same cell once its stage's simplex is enlarged. `None` if its numbers grow too large.
    fn enlarged(&self, mut cell: Cell) -> Option<Cell> {
        let factor = self.degrees[cell.stage];
        let others = cell.duals.chunks_mut(self.size).enumerate().filter(|(row, _)| *row != cell.stage);
        others.flat_map(|(_, dual)| dual).for_each(|entry| *entry *= factor);
        cell.volume *= factor;
        cell.if_small()
    }

    /// Everything here is in units of 1 / volume.
    fn next_event(&self, cell: &Cell, scratch: &mut [[i64; 2]]) -> Result<Option<Event>, Ending> {
        let Cell { ref pairs, volume, ref duals, stage } = *cell;
        let lifted = |row: usize, point: usize| self.height(row, point) * self.stretch(stage, row, point);
        let rises = |row: usize, point: usize| i64::from(row == stage && point >= self.own(row));
        // ν at t = 0, and its rate of change.
        let mut normal = vec![0i128; self.size];
        for (row, (&[alpha, beta], dual)) in pairs.iter().zip(duals.chunks(self.size)).enumerate() {
            let climb = i128::from(lifted(row, beta) - lifted(row, alpha));
            normal.iter_mut().zip(dual).for_each(|(sum, &entry)| *sum -= climb * i128::from(entry));
        }
        let degree = self.degrees.iter().copied().max().unwrap_or(1);
        let largest = normal.iter().map(|entry| entry.abs()).fold(i128::from(volume * HEIGHTS), i128::max);
        if largest * i128::from(degree) >= LARGEST_VALUE {
            return Err(Ending::TooLarge);
        }
        let normal: Vec<i64> = normal.into_iter().map(|entry| entry as i64).collect();
        let sign = rises(stage, pairs[stage][0]) - rises(stage, pairs[stage][1]);
        let drift = &duals[stage * self.size..][..self.size];
        for (point, products) in scratch.iter_mut().enumerate() {
            *products = [self.dot(point, &normal), sign * self.dot(point, drift)];
        }

        let mut first: Option<Event> = None;
        let mut is_tied = false;
        for (row, support) in self.supports.iter().enumerate() {
            let level = |point: usize| {
                let (index, height) = support[point];
                let stretch = self.stretch(stage, row, point);
                let [value, rate] = scratch[index];
                [stretch * (volume * height + value), stretch * rate + volume * rises(row, point)]
            };
            let base = level(pairs[row][0]);
            let from = if row > stage { self.own(row) } else { 0 };
            let to = if row < stage { self.own(row) } else { support.len() };
            for point in from..to {
                let [value, rate] = level(point);
                // A third point that stays level with the pair shows heights that are not generic.
                if [value, rate] == base && !pairs[row].contains(&point) {
                    return Err(Ending::Tie);
                }
                // One that does not fall towards the pair stays above it.
                if rate >= base[1] {
                    continue;
                }
                let event = Event { support: row, point, gap: value - base[0], speed: base[1] - rate };
                let order = first.as_ref().map(|first| {
                    (i128::from(event.gap) * i128::from(first.speed))
                        .cmp(&(i128::from(first.gap) * i128::from(event.speed)))
                });
                if order.is_none_or(|order| order.is_le()) {
                    is_tied = order.is_some_and(|order| order.is_eq());
                    first = Some(event);
                }
            }
        }
        if is_tied { Err(Ending::Tie) } else { Ok(first) }
    }

    /// Queues the cells that follow `cell`.
    fn cross(&self, cell: Cell, event: &Event, waiting: &mut Vec<Option<Cell>>) {
        let Event { support: row, point: gamma, .. } = *event;
        let [alpha, beta] = cell.pairs[row];
        let along = |point: usize, dual: &[i64]| {
            self.stretch(cell.stage, row, point) * self.dot(self.supports[row][point].0, dual)
        };
        // γ − α in terms of the differences, times the volume.
        let mut shares: Vec<i64> =
            cell.duals.chunks(self.size).map(|dual| along(gamma, dual) - along(alpha, dual)).collect();
        let lambda = shares[row];
        let keeps_alpha = lambda > 0 && (lambda <= cell.volume || alpha < gamma);
        let keeps_beta = lambda < cell.volume && (lambda >= 0 || beta < gamma);
        if keeps_alpha && keeps_beta {
            waiting.push(cell.clone().with_second(row, gamma, &shares));
        }
        let mut cell = cell;
        if keeps_beta {
            cell.pairs[row].reverse();
            cell.duals[row * self.size..][..self.size].iter_mut().for_each(|entry| *entry = -*entry);
            shares[row] = cell.volume - lambda;
        }
        if keeps_alpha || keeps_beta {
            waiting.push(cell.with_second(row, gamma, &shares));
        }
    }
}

impl Cell {
    fn if_small(self) -> Option<Cell> {
        (self.volume < LARGEST_ENTRY && self.duals.iter().all(|entry| entry.abs() < LARGEST_ENTRY))
            .then_some(self)
    }

    /// With `point` as the second of a pair. Its difference is `shares` / volume of the present ones.
    fn with_second(mut self, row: usize, point: usize, shares: &[i64]) -> Option<Cell> {
        shares.iter().all(|share| share.abs() < LARGEST_ENTRY).then_some(())?;
        let size = shares.len();
        let pivot = self.duals[row * size..][..size].to_vec();
        for (other, dual) in self.duals.chunks_mut(size).enumerate() {
            if other != row && (shares[other] != 0 || shares[row] != self.volume) {
                for (entry, pivot) in dual.iter_mut().zip(&pivot) {
                    *entry =
                        ((shares[row] * *entry - shares[other] * pivot) as f64 / self.volume as f64) as i64;
                }
            }
        }
        self.pairs[row][1] = point;
        self.volume = shares[row];
        self.if_small()
    }
}

/// Heights that are tried, in case of a tie.
pub const SEEDS: u16 = 4;

/// Success guarantees that this is the mixed volume. Failure claims nothing, and is sure if that is above `most`.
pub fn mixed_volume(supports: &[Vec<Exponents>], most: usize, meter: &Meter) -> Metered<Option<usize>> {
    for lifted in (0..SEEDS).filter_map(|seed| Lifted::new(supports, seed)) {
        let mut volume = 0usize;
        let mut add = |cell: &Cell| {
            volume = volume.saturating_add(cell.volume as usize);
            if volume > most { ControlFlow::Break(()) } else { ControlFlow::Continue(()) }
        };
        match lifted.cells(&mut add, meter)? {
            Ending::Complete => return Ok(Some(volume)),
            Ending::Tie => {}
            Ending::Stopped | Ending::TooLarge => break,
        }
    }
    Ok(None)
}
