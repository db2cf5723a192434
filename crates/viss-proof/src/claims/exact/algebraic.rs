//! Arithmetic modulo a tower's relations, over the rationals or over residues.

use super::echelon::{Exact, null_space};
use crate::meter::{Meter, Metered};
use crate::number::{Function, Ring};

#[derive(Clone, Debug)]
pub struct Relations<F> {
    /// For each generator g, g^m in terms of 1, g, …, g^(m−1).
    pub(super) powers: Vec<Vec<Vec<F>>>,
    /// Elements whose real part is positive.
    pub(super) principal_roots: Vec<Vec<F>>,
}

impl<F> Default for Relations<F> {
    fn default() -> Self {
        Relations { powers: Vec::new(), principal_roots: Vec::new() }
    }
}

impl<F: Exact> Relations<F> {
    pub fn element(&self, coordinates: Vec<F>) -> Algebraic<'_, F> {
        Algebraic { coordinates: trimmed(coordinates), relations: Some(self) }
    }

    /// That of the real part, for a rational number or one of the principal roots.
    fn sign_of(&self, coordinates: &[F]) -> Option<F> {
        let is_positive = |sign: &F| {
            let signed = self.element(coordinates.iter().map(|q| q.mul(sign)).collect());
            matches!(&signed.coordinates[..], [only] if only.is_positive())
                || self.principal_roots.iter().any(|root| self.element(root.clone()).sub(&signed).is_zero())
        };
        [F::one(), F::one().neg()].into_iter().find(is_positive)
    }

    /// The same relations over another ring, if `image` maps every coefficient there.
    pub(super) fn map<G>(&self, image: impl Fn(&[F]) -> Option<Vec<G>>) -> Option<Relations<G>> {
        let powers = self.powers.iter().map(|relation| relation.iter().map(|lower| image(lower)).collect());
        Some(Relations { powers: powers.collect::<Option<_>>()?, ..Relations::default() })
    }
}

pub(super) fn trimmed<F: Ring>(mut coordinates: Vec<F>) -> Vec<F> {
    coordinates.truncate(coordinates.iter().rposition(|q| !q.is_zero()).map_or(0, |last| last + 1));
    coordinates
}

fn add_at<F: Ring>(sum: &mut Vec<F>, offset: usize, term: &[F]) {
    if sum.len() < offset + term.len() {
        sum.resize(offset + term.len(), F::zero());
    }
    sum[offset..].iter_mut().zip(term).filter(|(_, q)| !q.is_zero()).for_each(|(sum, q)| *sum = sum.add(q));
}

/// `a · b` in the tower of these relations.
fn product<F: Ring>(relations: &[Vec<Vec<F>>], a: &[F], b: &[F]) -> Vec<F> {
    let (short, long) = if a.len() <= b.len() { (a, b) } else { (b, a) };
    let Some((relation, lower)) = relations.split_last().filter(|_| short.len() > 1) else {
        return short.first().map_or(Vec::new(), |q| long.iter().map(|other| q.mul(other)).collect());
    };
    let stride = lower.iter().map(Vec::len).product();
    let order = relation.len();
    let mut powers = vec![Vec::new(); 2 * order - 1];
    for (i, a) in a.chunks(stride).enumerate().filter(|(_, a)| !a.iter().all(F::is_zero)) {
        for (j, b) in b.chunks(stride).enumerate() {
            add_at(&mut powers[i + j], 0, &product(lower, a, b));
        }
    }
    while powers.len() > order {
        let top = trimmed(powers.pop().unwrap_or_default());
        let first = powers.len() - order;
        for (power, coefficient) in powers[first..].iter_mut().zip(relation) {
            add_at(power, 0, &product(lower, &top, coefficient));
        }
    }
    let mut result = Vec::new();
    powers.iter().enumerate().for_each(|(i, power)| add_at(&mut result, i * stride, power));
    trimmed(result)
}

/// An element of a tower. Whole numbers need none.
#[derive(Clone, Debug)]
pub struct Algebraic<'t, F> {
    pub coordinates: Vec<F>,
    relations: Option<&'t Relations<F>>,
}

impl<F: Exact> Ring for Algebraic<'_, F> {
    const COST: u64 = F::COST + 40;

    fn zero() -> Self {
        Algebraic { coordinates: Vec::new(), relations: None }
    }
    fn one() -> Self {
        Algebraic { coordinates: vec![F::one()], relations: None }
    }
    fn is_zero(&self) -> bool {
        self.coordinates.is_empty()
    }
    fn weight(&self) -> u64 {
        self.coordinates.iter().filter(|q| !q.is_zero()).map(Ring::weight).sum::<u64>().max(1)
    }
    fn add(&self, other: &Self) -> Self {
        let mut sum = self.coordinates.clone();
        add_at(&mut sum, 0, &other.coordinates);
        Algebraic { coordinates: trimmed(sum), relations: self.relations.or(other.relations) }
    }
    fn mul(&self, other: &Self) -> Self {
        let relations = self.relations.or(other.relations);
        let powers = relations.map_or(&[][..], |relations| &relations.powers);
        Algebraic { coordinates: product(powers, &self.coordinates, &other.coordinates), relations }
    }
    fn neg(&self) -> Self {
        Algebraic { coordinates: self.coordinates.iter().map(Ring::neg).collect(), ..*self }
    }

    /// `None` for any value that is not plainly in the tower.
    fn apply(&self, function: Function, _: u32) -> Option<Self> {
        let with = |coordinates| Algebraic { coordinates, ..*self };
        match function {
            Function::Recip => self.inverse(&Meter::unlimited(&())).ok()?,
            Function::Sqrt => {
                let mut roots = self.relations?.principal_roots.iter().cloned().map(with);
                roots.find(|root| root.mul(root).sub(self).is_zero())
            }
            Function::Abs => self.apply(Function::Sign, 0).map(|sign| sign.mul(self)),
            Function::Sign => self.relations?.sign_of(&self.coordinates).map(|sign| with(vec![sign])),
            Function::Cbrt => self.mul(self).sub(&Self::one()).is_zero().then(|| self.clone()),
            Function::Step => {
                let sign = self.apply(Function::Sign, 0)?;
                Some(if sign.add(&Self::one()).is_zero() { with(Vec::new()) } else { sign })
            }
            Function::Bell | Function::Special(_) => None,
            Function::Log | Function::Acos | Function::Acosh => {
                self.sub(&Self::one()).is_zero().then(|| with(Vec::new()))
            }
            Function::Exp | Function::Cos | Function::Cosh => self.is_zero().then(|| with(vec![F::one()])),
            Function::Sin
            | Function::Tan
            | Function::Asin
            | Function::Atan
            | Function::Sinh
            | Function::Tanh
            | Function::Asinh
            | Function::Atanh
            | Function::Erf => self.is_zero().then(|| self.clone()),
        }
    }
}

impl<F: Exact> Exact for Algebraic<'_, F> {
    fn inverse(&self, meter: &Meter) -> Metered<Option<Self>> {
        let Some(relations) = self.relations.filter(|_| self.coordinates.len() > 1) else {
            let inverse = self.coordinates.first().map(|q| q.inverse(meter)).transpose()?.flatten();
            return Ok(inverse.map(|q| Algebraic { coordinates: vec![q], ..*self }));
        };
        // Solves self · y − 1 · y_last = 0, one equation for each basis element.
        let degree: usize = relations.powers.iter().map(Vec::len).product();
        let mut rows = vec![Vec::new(); degree];
        for column in 0..degree {
            let unit = (0..=column).map(|i| if i == column { F::one() } else { F::zero() }).collect();
            let image = self.mul(&relations.element(unit)).coordinates.into_iter().enumerate();
            image.filter(|(_, q)| !q.is_zero()).for_each(|(row, q)| rows[row].push((column, q)));
        }
        rows[0].push((degree, F::one().neg()));
        let solutions = null_space(rows, 0..=degree, meter)?.unwrap_or_default();
        Ok(solutions.into_iter().find(|(own, _)| *own == degree).map(|(_, solution)| {
            let mut coordinates = vec![F::zero(); degree + 1];
            solution.into_iter().for_each(|(column, q)| coordinates[column] = q);
            coordinates.pop();
            relations.element(coordinates)
        }))
    }
}
