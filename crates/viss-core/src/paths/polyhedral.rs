//! The polyhedral homotopy of Huber and Sturmfels, from the mixed cells to the system in one stage.
//!
//! A term c·xᵃ becomes (c + s·r) · e^(−s·w) · xᵃ, from a large s down to 0. Here r is random and as large
//! as c, and w is the term's height above its cell. The path is of z = log x. So nothing depends on the units, a
//! step's error is relative, and a coordinate that goes to 0 or to infinity does so along a straight line.

use std::f64::consts::{LN_2, TAU};
use std::ops::ControlFlow;

use fastrand::Rng;
use rustc_hash::FxHashSet;
use viss_proof::expanded::Exponents;
use viss_proof::meter::{Meter, Metered};
use viss_proof::number::{Approx, ApproxPart, Cx, PAIR_BITS, Ring, largest, power_of_two};
use viss_proof::totals::cells::{self, Ending, HEIGHTS, Lifted};
use viss_proof::totals::complete::{Numerators, RootBound};

use super::ends::Z;
use super::homotopy::on_the_circle;
use super::step::{Care, State, length};
use super::terms::Terms;
use crate::linear::DenseLu;

/// At its start, the terms outside a cell are below e^−this of those in it.
const FADED: f64 = 12.0;

struct Cell {
    pairs: Vec<[usize; 2]>,
    /// Its starts are by whole turns of each binomial, fewer than these.
    turns: Vec<u32>,
    /// The number of its first path.
    first: usize,
}

pub(crate) struct Cells {
    lifted: Lifted,
    cells: Vec<Cell>,
    pub volume: RootBound,
}

pub(crate) enum Enumerated {
    All(Box<Cells>),
    TooMany,
    Failed,
}

/// For each dual vector, how many of its multiples are new modulo the volume and the earlier ones.
fn turns(cell: &cells::Cell) -> Vec<u32> {
    let size = cell.pairs.len();
    let mut group: FxHashSet<Vec<i64>> = FxHashSet::from_iter([vec![0; size]]);
    let order = |dual: &[i64]| {
        let moved = |member: &[i64], times: i64| -> Vec<i64> {
            member
                .iter()
                .zip(dual)
                .map(|(entry, step)| (entry + times * step).rem_euclid(cell.volume))
                .collect()
        };
        let order = (1..cell.volume)
            .find(|&times| group.contains(&moved(&vec![0; size], times)))
            .unwrap_or(cell.volume);
        if order > 1 {
            group = group.iter().flat_map(|member| (0..order).map(|times| moved(member, times))).collect();
        }
        order as u32
    };
    cell.duals.chunks(size).map(order).collect()
}

impl Cells {
    /// The points of each cell are numbered as the [`Terms`] of these numerators are.
    pub fn enumerate(numerators: &Numerators, most: usize, meter: &Meter) -> Metered<Enumerated> {
        for seed in 0..cells::SEEDS {
            let mut found = Vec::new();
            let mut volume = 0;
            let mut add = |cell: &cells::Cell| {
                if volume + cell.volume as usize > most {
                    return ControlFlow::Break(());
                }
                found.push(Cell { pairs: cell.pairs.clone(), turns: turns(cell), first: volume });
                volume += cell.volume as usize;
                ControlFlow::Continue(())
            };
            match numerators.bound_by_cells(seed, &mut add, meter)? {
                Ok((volume, lifted)) => {
                    return Ok(Enumerated::All(Box::new(Cells { lifted, cells: found, volume })));
                }
                Err(Ending::Stopped) => return Ok(Enumerated::TooMany),
                Err(Ending::Tie) => {}
                Err(_) => break,
            }
        }
        Ok(Enumerated::Failed)
    }
}

/// The homotopy with one choice of r, evaluated in `K`.
pub(crate) struct Polyhedral<'a, K> {
    terms: &'a Terms,
    cells: &'a Cells,
    /// For each term in turn, c and r without their common power of two.
    coefficients: Vec<[K; 2]>,
    /// For each monomial and its divisors, a divisor and the variable that is left. The first is 1.
    factors: Vec<(usize, usize)>,
    /// Where each of the terms' monomials is among those.
    places: Vec<usize>,
}

/// One path, with room for its evaluations.
pub(crate) struct Path<'a, K> {
    homotopy: &'a Polyhedral<'a, K>,
    /// For each term, its w.
    heights: Vec<f64>,
    /// The terms that count at this step: the row, the monomial, the coefficient and its derivative in τ.
    active: Vec<(usize, usize, K, Z)>,
    values: Vec<K>,
    ones: Vec<f64>,
}

impl<'a, K: Approx> Polyhedral<'a, K> {
    pub fn new(terms: &'a Terms, cells: &'a Cells, seed: u64) -> Self {
        let mut rng = Rng::with_seed(seed);
        let mut coefficient = |term: &super::terms::Term| {
            let own = K::from_doubles(term.fraction.map(|x| x.hi), PAIR_BITS)
                .add(&K::from_doubles(term.fraction.map(|x| x.lo), PAIR_BITS));
            let size = if own.is_zero() { 1.0 } else { own.to_complex().norm().sqrt() };
            [
                own,
                K::from_doubles(
                    on_the_circle(f64::from(rng.u32(..)) / f64::from(u32::MAX)).scale(size),
                    PAIR_BITS,
                ),
            ]
        };
        let coefficients = terms.equations.iter().flatten().map(&mut coefficient).collect();
        let mut factors = vec![(0, 0)];
        let mut known = rustc_hash::FxHashMap::default();
        let mut place = |monomial: &Exponents| {
            let variables =
                monomial.iter().flat_map(|&(variable, power)| (0..power).map(move |_| variable as usize));
            variables.fold(0, |divisor, variable| {
                *known.entry((divisor, variable)).or_insert_with(|| {
                    factors.push((divisor, variable));
                    factors.len() - 1
                })
            })
        };
        let places = terms.monomials.iter().map(&mut place).collect();
        Polyhedral { terms, cells, coefficients, factors, places }
    }

    /// The path of this number, with its first τ and z.
    pub fn start(&'a self, path: usize) -> Option<(Path<'a, K>, f64, Vec<Z>)> {
        let Polyhedral { terms, cells, .. } = *self;
        let cell = &cells.cells[cells.cells.partition_point(|cell| cell.first <= path) - 1];
        let size = cell.pairs.len();
        let mut differences = vec![0.0; size * size];
        for (row, pair) in cell.pairs.iter().enumerate() {
            for (&term, sign) in pair.iter().zip([-1.0, 1.0]) {
                let monomial = &terms.monomials[terms.equations[row][term].monomial];
                monomial.iter().for_each(|&(variable, power)| {
                    differences[row * size + variable as usize] += sign * f64::from(power)
                });
            }
        }
        let ones = vec![1.0; size];
        let lu = DenseLu::of_rows(differences, &ones, &|| true)?;
        let height = |row: usize, term: usize| cells.lifted.height(row, term) as f64 / HEIGHTS as f64;
        let mut normal: Vec<f64> =
            cell.pairs.iter().enumerate().map(|(row, &[a, b])| height(row, a) - height(row, b)).collect();
        lu.solve(&mut normal, 1);

        // The start's sizes hardly depend on s, and they say how large that must be.
        let mut logarithms = self.binomial_sides(cell, path, 1e9);
        lu.solve(&mut logarithms, 2);
        let sizes: Vec<f64> = logarithms.iter().copied().step_by(2).collect();
        let mut heights = Vec::with_capacity(self.coefficients.len());
        let mut s = FADED;
        for (row, (own, pair)) in terms.equations.iter().zip(&cell.pairs).enumerate() {
            let level = |term: usize| height(row, term) + terms.dot(&own[term], &normal);
            let size = |term: usize| own[term].exponent as f64 * LN_2 + terms.dot(&own[term], &sizes);
            let lowest = level(pair[0]);
            let leading = size(pair[0]);
            for term in 0..own.len() {
                let above = if pair.contains(&term) { 0.0 } else { (level(term) - lowest).max(1e-14) };
                s = if above > 0.0 { s.max((FADED + size(term) - leading) / above) } else { s };
                heights.push(above);
            }
        }
        let mut logarithms = self.binomial_sides(cell, path, s);
        lu.solve(&mut logarithms, 2);
        let z = logarithms.chunks(2).map(|parts| Cx { re: parts[0], im: parts[1] }).collect();
        Some((Path { homotopy: self, heights, active: Vec::new(), values: Vec::new(), ones }, -s.ln(), z))
    }

    /// For each row, the two parts of the logarithm that its pair's quotient must have at this s.
    fn binomial_sides(&self, cell: &Cell, path: usize, s: f64) -> Vec<f64> {
        let mut number = path - cell.first;
        let mut first = 0;
        let mut sides = Vec::new();
        for ((own, &[a, b]), &turns) in self.terms.equations.iter().zip(&cell.pairs).zip(&cell.turns) {
            let mixed = |term: usize| {
                self.coefficients[first + term][0]
                    .add(&self.coefficients[first + term][1].scale(s))
                    .to_complex()
            };
            let ratio = mixed(a).mul(&mixed(b).recip()).neg();
            sides.push(ratio.norm().ln() / 2.0 + (own[a].exponent - own[b].exponent) as f64 * LN_2);
            sides.push(ratio.im.atan2(ratio.re) + TAU * (number % turns as usize) as f64);
            number /= turns as usize;
            first += own.len();
        }
        sides
    }
}

impl<K: Approx> Path<'_, K> {
    /// About the work of a step.
    pub fn cost(&self) -> u64 {
        K::COST * (10 * self.heights.len() + self.ones.len().pow(3)) as u64
    }

    /// Takes the coefficients at `s`, for variables that are 2^`scales` times numbers near the unit circle. Each
    /// equation's largest term is near 1, and those that are far below its rounding are left out.
    fn weigh(&mut self, s: f64, scales: &[f64]) {
        let Polyhedral { terms, coefficients, .. } = self.homotopy;
        let negligible = -f64::from(<K::Part as viss_proof::number::Part>::BITS + 24);
        let of = |monomial: &Exponents| {
            monomial.iter().map(|&(variable, power)| f64::from(power) * scales[variable as usize]).sum()
        };
        let sizes: Vec<f64> = terms.monomials.iter().map(of).collect();
        self.active.clear();
        let mut first = 0;
        for (row, own) in terms.equations.iter().enumerate() {
            let heights = &self.heights[first..][..own.len()];
            let coefficients = &coefficients[first..];
            first += own.len();
            let whole = |term: usize| own[term].exponent as f64 + sizes[own[term].monomial];
            // A constant that the equation lacks fades with s.
            let lacking = if coefficients[0][0].is_zero() { s.log2().min(0.0) } else { 0.0 };
            let level =
                |term: usize| whole(term) - s * heights[term] / LN_2 + if term == 0 { lacking } else { 0.0 };
            let top = (0..own.len())
                .map(level)
                .fold(f64::MIN, |top, level| if level > top { level } else { top })
                .floor();
            for term in (0..own.len()).filter(|&term| level(term) - top > negligible) {
                let [target, random] = &coefficients[term];
                let fading = s * heights[term];
                let mixed = target.add(&random.scale(s));
                // Near the end the factor is 1 less a little, and that little must not be rounded to 1's last place.
                let (coefficient, weight) = if fading < 0.01 && !K::Part::DOUBLE {
                    let weight = power_of_two(((whole(term) - top) as i64).clamp(-1000, 1000));
                    (mixed.add(&mixed.scale((-fading).exp_m1())).scale(weight), weight * (-fading).exp())
                } else {
                    let halvings = (fading / LN_2) as i64;
                    let power = power_of_two(((whole(term) - top) as i64 - halvings).clamp(-1000, 1000));
                    let weight = power * (halvings as f64 * LN_2 - fading).exp();
                    (mixed.scale(weight), weight)
                };
                let drift =
                    coefficient.to_complex().scale(fading).sub(&random.to_complex().scale(s * weight));
                self.active.push((row, own[term].monomial, coefficient, drift));
            }
        }
    }

    /// Newton's step in the logarithms at `y`, and with `wants_velocity` the derivative of the path.
    fn newton(&mut self, y: &[K], wants_velocity: bool) -> Option<(Vec<K>, Vec<K>)> {
        let Polyhedral { terms, factors, places, .. } = self.homotopy;
        let size = y.len();
        self.values.clear();
        self.values.push(K::one());
        factors[1..]
            .iter()
            .for_each(|&(divisor, variable)| self.values.push(self.values[divisor].mul(&y[variable])));
        let mut matrix = vec![K::zero(); size * size];
        let mut step = vec![K::zero(); size];
        let mut drifts = vec![Z::zero(); if wants_velocity { size } else { 0 }];
        for (row, monomial, coefficient, drift) in &self.active {
            let power = &self.values[places[*monomial]];
            let value = coefficient.mul(power);
            step[*row] = step[*row].add(&value);
            let entries = &mut matrix[row * size..][..size];
            for &(variable, power) in &terms.monomials[*monomial] {
                entries[variable as usize] = entries[variable as usize].add(&value.scale(f64::from(power)));
            }
            if wants_velocity {
                drifts[*row].add_product(drift, &power.to_complex());
            }
        }
        let lu = DenseLu::of_rows(matrix, &self.ones, &|| true)?;
        lu.solve(&mut step, 1);
        let mut velocity: Vec<K> =
            drifts.iter().map(|drift| K::from_doubles(drift.neg(), PAIR_BITS)).collect();
        if wants_velocity {
            lu.solve(&mut velocity, 1);
        }
        Some((step, velocity))
    }

    /// The point of the path at `tau` near `z`, and the error of the step.
    pub fn correct(&mut self, z: &[Z], tau: f64, care: Care) -> Option<(State<Z>, f64)> {
        largest(z.iter().map(Z::size)).is_finite().then_some(())?;
        let scales: Vec<f64> = z.iter().map(|z| (z.re / LN_2).round()).collect();
        self.weigh((-tau).exp(), &scales);
        let near_the_circle =
            |(z, scale): (&Z, &f64)| on_the_circle(z.im / TAU).scale((z.re - scale * LN_2).exp());
        let mut y: Vec<K> =
            z.iter().zip(&scales).map(|pair| K::from_doubles(near_the_circle(pair), PAIR_BITS)).collect();
        let (first, _) = self.newton(&y, false).filter(|(first, _)| care.admits(length(first)))?;
        // e^−δ, to the order that a step of this size needs.
        let shrink = |step: &K| {
            K::one()
                .sub(&step.mul(&K::one().sub(&step.scale(0.5).mul(&K::one().sub(&step.scale(1.0 / 3.0))))))
        };
        y.iter_mut().zip(&first).for_each(|(y, step)| *y = y.mul(&shrink(step)));
        let (second, velocity) = self.newton(&y, true)?;
        let error = care.error(length(&first), length(&second))?;
        let z = z
            .iter()
            .zip(first.iter().zip(&second))
            .map(|(z, (first, second))| z.sub(&first.add(second).to_complex()))
            .collect();
        Some((State { tau, z, velocity: velocity.iter().map(K::to_complex).collect() }, error))
    }
}
