//! The levels that a search went through, and the singular values at each.

use std::rc::Rc;

use super::level::Level;
use super::rank::Ranks;
use crate::linear::{Lu, Sparse, singular_values};
use viss_proof::augmented::{At, Deflation, Layout};
use viss_proof::meter::{Meter, Metered};
use viss_proof::number::{Approx, Cx, DOUBLE_BITS, Ring, Scalar, largest};
use viss_proof::program::Program;
use viss_proof::with_number;

/// Up to this size a step reports all its singular values. Beyond it they cost more than the proof.
const LARGEST_REPORTED_IN_FULL: usize = 24;
/// How many estimates beyond the corank a larger step reports.
const ESTIMATES_BEYOND_CORANK: usize = 4;

/// A list that shares its beginning with the other paths of the search.
#[derive(Clone, Default)]
pub(super) struct Trail(Option<Rc<Waypoint>>);

struct Waypoint {
    above: Trail,
    deflation: Deflation,
    layout: Rc<Layout>,
    unknowns: Vec<Cx<f64>>,
    /// Estimates of the smallest singular values.
    pivots: Vec<f64>,
    noisy: bool,
}

/// The smallest singular values of the Jacobian at one step, in increasing order.
pub(crate) struct Spectrum {
    pub values: Vec<f64>,
    pub estimated: bool,
}

impl Spectrum {
    /// Of a regular matrix.
    pub(super) fn of<K: Approx<Part = f64>>(matrix: &Sparse<K>) -> Spectrum {
        let all = match matrix.rows() {
            rows if rows > LARGEST_REPORTED_IN_FULL => None,
            _ => singular_values(matrix),
        };
        Spectrum {
            estimated: all.is_none(),
            values: all.unwrap_or_else(|| smallest_by_inverse_iteration(matrix).into_iter().collect()),
        }
    }
}

impl Trail {
    pub fn with<K: Approx>(&self, level: &Level<K>, ranks: Option<&Ranks>) -> Trail {
        let pivots = match ranks {
            _ if level.layout.algebra.dimension() * level.layout.variables() <= LARGEST_REPORTED_IN_FULL => {
                Vec::new()
            }
            Some(ranks) => ranks.pivots.clone(),
            None => smallest_by_inverse_iteration(&level.reduced.elimination.schur).into_iter().collect(),
        };
        Trail(Some(Rc::new(Waypoint {
            above: self.clone(),
            deflation: level.deflation.clone(),
            layout: level.layout.clone(),
            unknowns: level.unknowns.iter().map(K::to_complex).collect(),
            pivots,
            noisy: ranks.is_some_and(|ranks| ranks.noisy),
        })))
    }

    /// From the last level up.
    fn waypoints(&self) -> impl Iterator<Item = &Waypoint> {
        std::iter::successors(self.0.as_deref(), |waypoint| waypoint.above.0.as_deref())
    }

    /// How many of the last levels had this many free variables.
    pub fn run_of(&self, corank: usize) -> usize {
        self.waypoints().take_while(|waypoint| waypoint.layout.free == corank).count()
    }

    /// Whether the last level took something for rounding noise.
    pub fn ended_in_noise(&self) -> bool {
        self.waypoints().next().is_some_and(|last| last.noisy)
    }

    /// The size of the last level.
    pub fn size(&self) -> usize {
        self.waypoints().next().map_or(0, Waypoint::size)
    }

    /// All singular values of the last level.
    pub fn last_spectrum(&self, program: &Program, meter: &Meter) -> Metered<Option<Vec<f64>>> {
        self.waypoints().next().map_or(Ok(None), |last| last.singular_values(program, meter))
    }

    /// For each level from the first. `in_full` overrides the limit on size.
    pub fn spectra(&self, program: &Program, in_full: bool, meter: &Meter) -> Metered<Vec<Spectrum>> {
        let mut spectra = Vec::new();
        let mut corank = 0;
        for waypoint in self.waypoints() {
            let small = in_full || waypoint.size() <= LARGEST_REPORTED_IN_FULL;
            let exact = if small { waypoint.singular_values(program, meter)? } else { None };
            let estimates = || {
                let mut pivots: Vec<f64> =
                    waypoint.pivots.iter().copied().filter(|p| p.is_finite()).collect();
                pivots.sort_by(f64::total_cmp);
                pivots.truncate(corank + ESTIMATES_BEYOND_CORANK);
                pivots
            };
            spectra.push(Spectrum { estimated: exact.is_none(), values: exact.unwrap_or_else(estimates) });
            corank = waypoint.layout.free;
        }
        spectra.reverse();
        Ok(spectra)
    }
}

impl Waypoint {
    fn size(&self) -> usize {
        self.layout.algebra.dimension() * self.layout.variables()
    }

    /// Of the full augmented Jacobian, with no perturbation.
    fn singular_values(&self, program: &Program, meter: &Meter) -> Metered<Option<Vec<f64>>> {
        let full =
            (!self.deflation.factors.is_empty()).then(|| Layout::full(&self.deflation, program.size()));
        let layout = full.as_ref().unwrap_or(&self.layout);
        let unknowns = layout.adopt(&self.layout, &self.unknowns, Cx::zero());
        let real = program.constants.are_real() && unknowns.iter().all(|z| z.im == 0.0);
        with_number!(DOUBLE_BITS, real, [f64], K => {
            let coefficients = program.coefficients(DOUBLE_BITS, meter)?;
            let unknowns: Vec<K> = unknowns.iter().map(|&z| K::from_doubles(z, DOUBLE_BITS)).collect();
            Ok(singular_values(&At::new(program, layout, &coefficients, &unknowns, DOUBLE_BITS).jacobian(meter)?))
        })
    }
}

/// One step of inverse iteration, from a fixed vector of no special direction.
fn smallest_by_inverse_iteration<K: Approx>(schur: &Sparse<K>) -> Option<f64> {
    let lu = Lu::new(schur, &Meter::unlimited(&())).ok()??;
    let mut vector: Vec<K> = (1..=schur.rows()).map(|i| K::one().scale((i as f64).sin())).collect();
    let before = largest(vector.iter().map(K::size));
    lu.solve(&mut vector, 1);
    Some(before / largest(vector.iter().map(K::size)))
}
