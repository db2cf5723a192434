//! A system's numerators as lists of terms, and the sizes that those suggest for its variables.

use rustc_hash::FxHashMap;
use viss_proof::expanded::{Expanded, Exponents};
use viss_proof::meter::{Meter, Metered, Stop};
use viss_proof::number::{Approx, Ball, Cx, PAIR_BITS, Pair, Ring, Scalar};
use viss_proof::program::Program;

use super::ends::Z;
use crate::Monitor;
use crate::linear::{Lu, Sparse};

/// `fraction` · 2^`exponent`, times a monomial.
#[derive(Clone)]
pub(crate) struct Term {
    pub monomial: usize,
    /// Zero only for a constant term that the equation lacks. Its exponent is then that of the other terms' values.
    pub fraction: Cx<Pair>,
    pub exponent: i64,
}

pub(crate) struct Terms {
    /// The first is 1.
    pub monomials: Vec<Exponents>,
    /// The first term of each is its constant one.
    pub equations: Vec<Vec<Term>>,
    /// For each variable, a power of two that makes the terms of each equation alike in size.
    pub units: Vec<f64>,
}

/// For polynomials and their quotients that are quickly multiplied out, [`Terms::units`].
pub(crate) fn balancing_units(program: &Program, monitor: &dyn Monitor) -> Metered<Option<Vec<f64>>> {
    const WORK: u64 = 50_000_000;
    let meter = Meter::new(monitor, WORK);
    match Expanded::numerators(program, &meter)
        .and_then(|numerators| Terms::new(program, &numerators, &meter))
    {
        Err(Stop::Cancelled) => Err(Stop::Cancelled),
        terms => Ok(terms.ok().map(|terms| terms.units)),
    }
}

impl Terms {
    pub fn new(program: &Program, numerators: &Expanded, meter: &Meter) -> Metered<Terms> {
        let bits = PAIR_BITS + 32;
        let constants =
            if numerators.has_atoms() { program.constants.balls(bits, meter)? } else { Vec::new() };
        let mut monomials = vec![Exponents::new()];
        let mut places = FxHashMap::from_iter([(Exponents::new(), 0)]);
        let mut term = |(exponents, value): (Exponents, Cx<Ball>)| {
            let monomial = *places.entry(exponents).or_insert_with_key(|exponents| {
                monomials.push(exponents.clone());
                monomials.len() - 1
            });
            let exponent = value.magnitude().log2().unwrap_or(0);
            Term {
                monomial,
                fraction: Cx::from_ball(&value.map(|x| x.shifted(-exponent)), PAIR_BITS),
                exponent,
            }
        };
        let rows = 0..numerators.equations.len();
        let equations = rows
            .map(|row| numerators.terms(row, &constants, bits).into_iter().map(&mut term).collect())
            .collect();
        let mut terms = Terms { monomials, equations, units: Vec::new() };
        let scales = terms.scales(numerators.variables, meter)?;
        for row in 0..terms.equations.len() {
            let size = |term: &Term| term.exponent as f64 + terms.dot(term, &scales);
            let others = &terms.equations[row][1..];
            let typical = others.iter().map(size).sum::<f64>() / others.len().max(1) as f64;
            if terms.equations[row][0].fraction.is_zero() {
                terms.equations[row][0].exponent = typical as i64;
            }
        }
        terms.units = scales.iter().map(|scale| scale.round().clamp(-900.0, 900.0).exp2()).collect();
        Ok(terms)
    }

    pub fn dot(&self, term: &Term, vector: &[f64]) -> f64 {
        self.monomials[term.monomial]
            .iter()
            .map(|&(variable, power)| f64::from(power) * vector[variable as usize])
            .sum()
    }

    /// Least squares on the logarithms of the coefficients, with an unknown for each variable and each equation.
    fn scales(&self, variables: usize, meter: &Meter) -> Metered<Vec<f64>> {
        /// Leaves at 1 a scale that the terms do not determine.
        const RIDGE: f64 = 1e-9;
        let size = variables + self.equations.len();
        let mut normal: Vec<FxHashMap<usize, f64>> =
            (0..size).map(|i| FxHashMap::from_iter([(i, RIDGE)])).collect();
        let mut sides = vec![0.0; size];
        for (row, terms) in self.equations.iter().enumerate() {
            for term in terms.iter().filter(|term| !term.fraction.is_zero()) {
                let powers = self.monomials[term.monomial]
                    .iter()
                    .map(|&(variable, power)| (variable as usize, f64::from(power)));
                let entries: Vec<(usize, f64)> = powers.chain([(variables + row, 1.0)]).collect();
                meter.charge(20 * entries.len().pow(2) as u64)?;
                for &(i, a) in &entries {
                    sides[i] -= a * (term.exponent as f64 + term.fraction.size().log2());
                    entries.iter().for_each(|&(j, b)| *normal[i].entry(j).or_default() += a * b);
                }
            }
        }
        let mut matrix = Sparse::default();
        for row in normal {
            row.into_iter().for_each(|(column, entry)| matrix.push(column, entry));
            matrix.end_row();
        }
        match Lu::new(&matrix, meter)? {
            Some(lu) => lu.solve(&mut sides, 1),
            None => sides.fill(0.0),
        }
        sides.truncate(variables);
        Ok(sides)
    }

    /// Whether some equation all but vanishes at a point with this relative error: it is far below its terms.
    pub fn one_vanishes(&self, point: &[Z], error: f64) -> bool {
        self.equations.iter().any(|terms| {
            let value = |term: &Term| {
                let factors = self.monomials[term.monomial]
                    .iter()
                    .flat_map(|&(variable, power)| (0..power).map(move |_| variable));
                factors.fold(term.fraction.to_complex().scale((term.exponent as f64).exp2()), |value, i| {
                    value.mul(&point[i as usize])
                })
            };
            let sum = terms.iter().map(value).fold(Z::zero(), |sum, value| sum.add(&value));
            sum.size()
                <= (100.0 * error).clamp(1e-7, 1e-2)
                    * terms.iter().map(|term| value(term).size()).sum::<f64>()
        })
    }
}
