//! Rank decisions that do not depend on scale.
//!
//! Whether an entry of S is small cannot be asked of its size. It can be asked how far the point
//! must move for the entry to vanish: its size over its slope. And an entry that changes when
//! every number is disturbed by some hundred rounding errors is noise. So Gaussian elimination
//! with complete pivoting runs on S, its slope and a disturbed shadow of it together.

use super::level::Reduced;
use super::policy::rank_penalty;
use crate::linear::Sparse;
use viss_proof::meter::{Meter, Metered};
use viss_proof::number::{Approx, largest};

/// A value counts only if it is this many times its distance from its shadow.
const ABOVE_NOISE: f64 = 4.0;

/// Until this few rows are left, a pivot of this share of the largest will do, if it fills in less.
const PIVOTED_COMPLETELY: usize = 128;
const GOOD_PIVOT: f64 = 0.125;

/// After a step of this much work, about a millisecond, the next is shared among threads.
const PARALLEL_FROM: u64 = 1_000_000;

/// What elimination shows of a d × d matrix.
pub(super) struct Ranks {
    /// Rows and columns in the order of elimination: the last q are those for corank q.
    pub rows: Vec<usize>,
    pub columns: Vec<usize>,
    /// At q − 1, how far the point is from where the last q × q block vanishes.
    pub distances: Vec<f64>,
    /// At q − 1, the largest entry of that block, unscaled. These estimate the singular values.
    pub pivots: Vec<f64>,
    /// About the length of a Newton step.
    pub newton_step: f64,
    /// How long it could be, if rounding noise hides the equations' values.
    hidden_step: f64,
    /// Whether something that was not exactly zero was taken for noise.
    pub noisy: bool,
}

#[derive(Clone)]
struct Entry<K> {
    column: usize,
    value: K,
    slope: K,
    shadow: K,
}

struct Row<K> {
    index: usize,
    scale: f64,
    /// By increasing column.
    entries: Vec<Entry<K>>,
    /// The equation's value, as a last column.
    side: Entry<K>,
    /// The place and size of the largest value. The size is 0 if the row is noise.
    best: (usize, f64),
    steepest: f64,
}

impl<K: Approx> Entry<K> {
    fn zero(column: usize) -> Self {
        Entry { column, value: K::zero(), slope: K::zero(), shadow: K::zero() }
    }

    fn noise(&self) -> f64 {
        self.value.sub(&self.shadow).size()
    }

    fn extent(&self) -> f64 {
        self.value.size() + self.slope.size() + self.shadow.size()
    }

    fn scale(&mut self, factor: f64) {
        for part in [&mut self.value, &mut self.slope, &mut self.shadow] {
            *part = part.scale(factor);
        }
    }

    /// `self += a · b`, with the product rule for the slope.
    #[inline]
    fn add_product(&mut self, a: &Self, b: &Self) {
        self.value.add_product(&a.value, &b.value);
        self.slope.add_product(&a.value, &b.slope);
        self.slope.add_product(&a.slope, &b.value);
        self.shadow.add_product(&a.shadow, &b.shadow);
    }

    fn negative_reciprocal(&self) -> Self {
        let value = self.value.recip();
        let slope = self.slope.mul(&value).mul(&value);
        Entry { column: self.column, value: value.neg(), slope, shadow: self.shadow.recip().neg() }
    }
}

impl<K: Approx> Row<K> {
    fn survey(&mut self) {
        let mut best = (0, 0.0);
        let mut noise = 0f64;
        let mut steepest = 0f64;
        for (place, entry) in self.entries.iter().enumerate() {
            if entry.value.size() > best.1 {
                best = (place, entry.value.size());
            }
            // Branches that are rarely taken cost less here than a chain of maxima.
            if entry.noise() > noise || entry.slope.size() > steepest {
                (noise, steepest) = (noise.max(entry.noise()), steepest.max(entry.slope.size()));
            }
        }
        self.best = if best.1 > ABOVE_NOISE * noise && best.1.is_normal() { best } else { (0, 0.0) };
        self.steepest = steepest;
    }

    /// Clears the pivot's column. `pivot` no longer holds the pivot itself.
    fn eliminate(&mut self, pivot: &Row<K>, reciprocal: &Entry<K>) -> bool {
        let Ok(place) = self.entries.binary_search_by_key(&reciprocal.column, |entry| entry.column) else {
            return false;
        };
        let mut multiplier = Entry::zero(0);
        multiplier.add_product(&self.entries.remove(place), reciprocal);
        self.side.add_product(&multiplier, &pivot.side);
        // Dense rows match entry for entry.
        let pairs =
            self.entries.iter_mut().zip(&pivot.entries).take_while(|(own, other)| own.column == other.column);
        let matched = pairs.map(|(own, other)| own.add_product(&multiplier, other)).count();
        let known = self.entries.len();
        let mut place = matched;
        for other in &pivot.entries[matched..] {
            while place < known && self.entries[place].column < other.column {
                place += 1;
            }
            if place < known && self.entries[place].column == other.column {
                self.entries[place].add_product(&multiplier, other);
            } else {
                let mut fill = Entry::zero(other.column);
                fill.add_product(&multiplier, other);
                self.entries.push(fill);
            }
        }
        if self.entries.len() > known {
            self.entries.sort_by_key(|entry| entry.column);
        }
        self.survey();
        true
    }
}

/// Three views of one S.
pub(super) struct Views<'a, K> {
    pub reduced: &'a Reduced<K>,
    pub shadow: &'a Reduced<K>,
    /// Times `length`, the change in S over a unit distance.
    pub slope: &'a Sparse<K>,
    pub length: f64,
    /// Those of S's columns.
    pub units: &'a [f64],
}

pub(super) fn analyse<K: Approx>(views: &Views<K>, meter: &Meter) -> Metered<Ranks> {
    let units = views.units;
    let order = views.units.len();
    let mut rows: Vec<Row<K>> = (0..order).map(|index| gather(index, views)).collect();
    let mut extents = vec![0f64; order];
    for entry in rows.iter().flat_map(|row| &row.entries) {
        extents[entry.column] = extents[entry.column].max(entry.extent());
    }
    let stretch =
        |column: usize| if extents[column].is_normal() { extents[column].recip().sqrt() } else { 1.0 };
    for row in &mut rows {
        row.entries.iter_mut().for_each(|entry| entry.scale(stretch(entry.column)));
        row.survey();
    }

    let distances = vec![0.0; order];
    let pivots = vec![0.0; order];
    let mut ranks = Ranks {
        rows: Vec::new(),
        columns: Vec::new(),
        distances,
        pivots,
        newton_step: 0.0,
        hidden_step: 0.0,
        noisy: false,
    };
    let mut tab = meter.tab();
    let mut work = 0;
    while let Some(place) = (0..rows.len()).rev().max_by(|&a, &b| rows[a].best.1.total_cmp(&rows[b].best.1)) {
        let corank = rows.len();
        let size = rows[place].best.1;
        if size == 0.0 {
            break;
        }
        ranks.distances[corank - 1] = size / largest(rows.iter().map(|row| row.steepest)).max(size);
        let place = if corank > PIVOTED_COMPLETELY { sparsest(&rows, size).unwrap_or(place) } else { place };
        let mut row = rows.swap_remove(place);
        let (entry, size) = row.best;
        let pivot = row.entries.remove(entry);
        ranks.pivots[corank - 1] = size / (row.scale * units[pivot.column] * stretch(pivot.column));
        let value = row.side.value.size();
        let noise = row.side.noise();
        let step = if value > ABOVE_NOISE * noise { &mut ranks.newton_step } else { &mut ranks.hidden_step };
        *step = step.max(value.max(noise) / size * stretch(pivot.column));
        ranks.rows.push(row.index);
        ranks.columns.push(pivot.column);
        let reciprocal = pivot.negative_reciprocal();
        let eliminate = |other: &mut Row<K>| match other.eliminate(&row, &reciprocal) {
            true => 6 * K::COST * other.entries.len() as u64,
            false => 2,
        };
        work = match work >= PARALLEL_FROM {
            true => viss_proof::threads::sum_over(&mut rows, eliminate),
            false => rows.iter_mut().map(eliminate).sum(),
        };
        tab.charge(work)?;
    }
    ranks.noisy = rows
        .iter()
        .flat_map(|row| &row.entries)
        .any(|entry| !entry.value.is_zero() || !entry.shadow.is_zero());
    ranks.rows.extend(rows.iter().map(|row| row.index));
    let mut pivoted = vec![false; order];
    ranks.columns.iter().for_each(|&column| pivoted[column] = true);
    ranks.columns.extend((0..order).filter(|&column| !pivoted[column]));
    Ok(ranks)
}

/// The shortest row whose best entry is not much below `size`. One that is full is no better than another.
fn sparsest<K>(rows: &[Row<K>], size: f64) -> Option<usize> {
    let sparse = |&place: &usize| {
        rows[place].best.1 >= GOOD_PIVOT * size && 2 * rows[place].entries.len() < rows.len()
    };
    (0..rows.len()).filter(sparse).min_by_key(|&place| rows[place].entries.len())
}

/// One row of the three matrices, in the variables' units and scaled to an extent of 1.
fn gather<K: Approx>(index: usize, views: &Views<K>) -> Row<K> {
    let Views { reduced, shadow, slope, length, units } = *views;
    let values =
        reduced.elimination.schur.row(index).map(|(c, x)| Entry { value: x.clone(), ..Entry::zero(c) });
    let slopes = slope.row(index).map(|(c, x)| Entry { slope: x.scale(length), ..Entry::zero(c) });
    let shadows =
        shadow.elimination.schur.row(index).map(|(c, x)| Entry { shadow: x.clone(), ..Entry::zero(c) });
    let mut entries: Vec<Entry<K>> = values.chain(slopes).chain(shadows).collect();
    entries.sort_by_key(|entry| entry.column);
    entries.dedup_by(|part, kept| {
        let same = part.column == kept.column;
        if same {
            (kept.slope, kept.shadow) = (kept.slope.add(&part.slope), kept.shadow.add(&part.shadow));
        }
        same
    });
    let extent = largest(entries.iter().map(|entry| entry.extent() * units[entry.column]));
    let scale = if extent.is_normal() { extent.recip() } else { 0.0 };
    entries.iter_mut().for_each(|entry| entry.scale(scale * units[entry.column]));
    let value = reduced.values()[index].clone();
    let shadow = shadow.values()[index].clone();
    let mut side = Entry { value, shadow, ..Entry::zero(0) };
    side.scale(scale);
    Row { index, scale, entries, side, best: (0, 0.0), steepest: 0.0 }
}

impl Ranks {
    /// How far the last `corank` rows and columns are from vanishing.
    pub fn distance(&self, corank: usize) -> f64 {
        self.distances[corank - 1]
    }

    /// Whether S is regular, and the equations' values are no more than noise.
    pub fn is_solved(&self) -> bool {
        self.newton_step == 0.0 && self.distances.iter().all(|&distance| distance > 0.0)
    }

    /// Every corank that is possible, with a penalty that is 0 where nothing speaks against it.
    /// `resolution` is the least distance that the precision can see.
    pub fn candidates(&self, resolution: f64) -> Vec<(usize, f64)> {
        let step = self.newton_step.clamp(resolution, 1.0);
        let mut kept = 1f64;
        let mut candidates = Vec::new();
        for corank in (0..=self.distances.len()).rev() {
            let dropped = if corank == 0 { step } else { self.distances[corank - 1].max(resolution) };
            candidates.push((corank, rank_penalty(dropped, kept, step, self.hidden_step)));
            kept = kept.min(if corank == 0 { 0.0 } else { self.distances[corank - 1] });
            if kept == 0.0 {
                break;
            }
        }
        candidates
    }
}
