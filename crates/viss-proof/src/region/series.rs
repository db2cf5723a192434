//! Taylor models, for a piece where terms cancel or the equations nearly touch.
//!
//! `count::reduction` shows that the roots in a polydisc are within its reach, and are the zeros of a few functions,
//! each within δ of a polynomial in the free variables. At a real root those are real, so the real part of each
//! polynomial is within δ of zero there.

use super::Examiner;
use crate::Hints;
use crate::count::{Frame, Polynomials, Reduction, reduce};
use crate::meter::{Meter, Metered};
use crate::model::Monomials;
use crate::number::{Ball, Cx, Float, Ring, Span};

/// The first free variable is cut into this many slices, which are narrowed one by one,
const SLICES: usize = 8;
/// and each this many times.
const ROUNDS: usize = 3;

/// Cuts `v` down to where the polynomials may be within δ of zero. Each is its linear term in one variable plus
/// the rest. `false` if nothing is left.
fn narrow(polynomials: &Polynomials, v: &mut [Span]) -> bool {
    let all = polynomials.monomials;
    let value = |monomial: usize| {
        let powers = all.exponents(monomial).iter().zip(&*v).filter(|(power, _)| **power > 0);
        powers.fold(Span::ONE, |product, (&power, v)| product * v.power(power.into()))
    };
    let values: Vec<Span> = (0..all.count()).map(value).collect();
    for (terms, &delta) in polynomials.coefficients.iter().zip(&polynomials.deltas) {
        let term = |monomial: usize| Span::point(terms[monomial].re) * values[monomial];
        let curved =
            (1 + v.len()..all.count()).fold(term(0) + Span { lo: -delta, hi: delta }, |sum, m| sum + term(m));
        for variable in 0..v.len() {
            let rest = (0..v.len())
                .filter(|&other| other != variable)
                .fold(curved, |sum, other| sum + term(1 + other));
            v[variable] = v[variable].with_product(-rest, Span::point(terms[1 + variable].re));
            if v[variable].is_empty() {
                return false;
            }
        }
    }
    true
}

/// The hull of what is left of each slice.
fn zeros(polynomials: &Polynomials) -> Vec<Span> {
    let free = polynomials.monomials.variables();
    let mut hull = vec![Span::EMPTY; free];
    for slice in (0..SLICES).filter(|_| free > 0) {
        let edge = |index: usize| 2.0 * index as f64 / SLICES as f64 - 1.0;
        let mut v = vec![Span::WITHIN_ONE; free];
        v[0] = Span { lo: edge(slice), hi: edge(slice + 1) };
        if (0..ROUNDS).all(|_| narrow(polynomials, &mut v)) {
            hull.iter_mut().zip(v).for_each(|(hull, v)| *hull = hull.hull(v));
        }
    }
    hull
}

impl Examiner<'_> {
    /// Narrows the piece by the reduction in a `frame` that holds it. What is returned claims nothing.
    pub fn reduce<'m, H: Hints>(
        &mut self,
        frame: &Frame,
        monomials: &'m Monomials,
        curve: &[Vec<Cx<Float>>],
        meter: &Meter,
    ) -> Metered<Reduction<'m>> {
        let holds = |((side, centre), &radius): ((&Span, &Cx<Float>), _)| {
            let [lo, hi] = Ball { mid: centre.re.clone(), radius }.ends();
            let ends = Float::from_finite(side.lo).zip(Float::from_finite(side.hi));
            centre.im.is_zero() && ends.is_some_and(|(from, to)| lo <= from && to <= hi)
        };
        let is_held = self.sides().iter().zip(&frame.centre).zip(&frame.radii).all(holds);
        let Some(program) =
            self.ledger.square().filter(|square| is_held && square.inputs() == self.sides().len())
        else {
            return Ok(Reduction::Failed);
        };
        let reduction = reduce::<H>(program, frame, monomials, curve, meter)?;
        if let Reduction::Proved(reduced) = &reduction {
            let zeros = zeros(reduced.polynomials());
            let side = |variable: usize| {
                let v = frame.columns.binary_search(&variable).map_or(Span::WITHIN_ONE, |free| zeros[free]);
                let reach = Span::enclosing(&Ball::point(&reduced.reach()[variable].to_float()));
                if v.is_empty() {
                    v
                } else {
                    Span::enclosing(&Ball::point(&frame.centre[variable].re)) + reach * v
                }
            };
            self.contract(|own| {
                (0..frame.centre.len()).all(|variable| own.domains.narrow(variable, side(variable)))
            });
        }
        Ok(reduction)
    }

    /// Whether the piece at hand is not yet proved empty.
    pub fn is_open(&self) -> bool {
        self.is_open
    }
}
