//! Expanded polynomials and truncated power series, as one more ring for the evaluator.

use std::collections::BTreeMap;
use std::collections::btree_map::Entry;

use crate::krawczyk::Certificate;
use crate::meter::{Meter, Metered};
use crate::number::{Cx, DOUBLE_BITS, Function, Ring, Scalar, Twofold};
use crate::program::{Algebra, Coefficients, Program};

/// Its variables in increasing order, each as often as its exponent.
pub type Monomial = Vec<u32>;

pub(crate) fn monomial_product(a: &[u32], b: &[u32]) -> Monomial {
    let mut product = [a, b].concat();
    product.sort_unstable();
    product
}

/// All monomials of one degree, or `None` if there are more than `most`.
pub(crate) fn monomials(variables: usize, degree: usize, most: usize) -> Option<Vec<Monomial>> {
    let mut all = vec![Monomial::new()];
    for _ in 0..degree {
        let longer = all.iter().flat_map(|monomial| {
            (monomial.last().map_or(0, |&last| last)..variables as u32)
                .map(|next| [monomial, &[next][..]].concat())
        });
        all = longer.take(most + 1).collect();
    }
    (all.len() <= most).then_some(all)
}

#[derive(Clone, Debug)]
pub struct Polynomial<T> {
    /// None of the coefficients is exactly zero.
    pub terms: BTreeMap<Monomial, T>,
    /// Products drop terms of a higher degree.
    pub order: usize,
}

impl<T: Ring> Polynomial<T> {
    pub fn constant(value: &T) -> Self {
        let mut constant = Self::zero();
        constant.add_term(Monomial::new(), value.clone());
        constant
    }

    /// `value` plus a variable.
    pub fn shifted_variable(value: &T, variable: usize, order: usize) -> Self {
        let mut sum = Polynomial { order, ..Self::constant(value) };
        sum.add_term(vec![variable as u32], T::one());
        sum
    }

    pub fn add_term(&mut self, monomial: Monomial, value: T) {
        match self.terms.entry(monomial) {
            Entry::Vacant(place) if !value.is_zero() => drop(place.insert(value)),
            Entry::Vacant(_) => {}
            Entry::Occupied(mut term) => match term.get().add(&value) {
                sum if sum.is_zero() => drop(term.remove()),
                sum => drop(term.insert(sum)),
            },
        }
    }
}

impl<T: Ring> Ring for Polynomial<T> {
    const COST: u64 = T::COST + 100;

    fn zero() -> Self {
        Polynomial { terms: BTreeMap::new(), order: usize::MAX }
    }
    fn one() -> Self {
        Self::constant(&T::one())
    }
    fn is_zero(&self) -> bool {
        self.terms.is_empty()
    }
    fn weight(&self) -> u64 {
        self.terms.iter().map(|(monomial, value)| value.weight() + monomial.len() as u64 / 16).sum()
    }
    fn add(&self, other: &Self) -> Self {
        let mut sum = self.clone();
        sum.add_product(other, &Self::one());
        sum
    }
    fn mul(&self, other: &Self) -> Self {
        let mut product = Self::zero();
        product.add_product(self, other);
        product
    }
    fn neg(&self) -> Self {
        self.mul(&Self::constant(&T::one().neg()))
    }
    /// The function's series about the constant term, up to the order.
    fn apply(&self, function: Function, bits: u32) -> Option<Self> {
        let mut rest = self.clone();
        let constant = rest.terms.remove(&Monomial::new()).unwrap_or_else(T::zero);
        let count = if rest.is_zero() { 1 } else { self.order.checked_add(1)? };
        let mut sum = Polynomial { order: self.order, ..Self::zero() };
        for coefficient in function
            .taylor(&constant, constant.apply(function, bits)?, count, &T::one(), bits)?
            .into_iter()
            .rev()
        {
            sum = sum.mul(&rest);
            sum.add_term(Monomial::new(), coefficient);
        }
        Some(sum)
    }
    fn add_product(&mut self, a: &Self, b: &Self) {
        self.order = self.order.min(a.order).min(b.order);
        for (left, a) in &a.terms {
            for (right, b) in &b.terms {
                if left.len() + right.len() <= self.order {
                    self.add_term(monomial_product(left, right), a.mul(b));
                }
            }
        }
    }
}

/// The given equations at `inputs`.
pub fn expand<T: Ring>(
    program: &Program,
    coefficients: &Coefficients<T>,
    inputs: &[Polynomial<T>],
    meter: &Meter,
) -> Metered<Vec<Polynomial<T>>> {
    let algebra = Algebra::trivial();
    let coefficients = coefficients.map(Polynomial::constant);
    let values = program.evaluate(&algebra, &coefficients, inputs, meter)?;
    Ok((0..program.size()).map(|equation| values.equation(equation)[0].clone()).collect())
}

pub(super) type Enclosure = Cx<Twofold>;

/// The perturbed system, with coefficients that enclose those of the one that was proved.
pub(super) struct Perturbed<'a> {
    pub program: &'a Program,
    /// `None` stands for b = 0.
    pub certificate: Option<&'a Certificate>,
}

impl Perturbed<'_> {
    pub fn at(&self, inputs: &[Polynomial<Enclosure>], meter: &Meter) -> Metered<Vec<Polynomial<Enclosure>>> {
        let coefficients = self.program.coefficients(DOUBLE_BITS, meter)?;
        let mut equations = expand(self.program, &coefficients, inputs, meter)?;
        let Some(certificate) = self.certificate else { return Ok(equations) };
        for (term, component) in certificate.system().layout().smoothing.iter().zip(inputs.len()..) {
            let anchor = Polynomial::constant(&Enclosure::from_doubles(term.anchor, DOUBLE_BITS));
            let base = inputs[term.variable].sub(&anchor);
            let mut product =
                Polynomial::constant(&Enclosure::from_ball(&certificate.component(component), DOUBLE_BITS));
            for _ in 0..term.power {
                meter.charge(Polynomial::<Enclosure>::COST * product.weight() * base.weight())?;
                product = product.mul(&base);
            }
            equations[term.equation] = equations[term.equation].sub(&product);
        }
        Ok(equations)
    }
}
