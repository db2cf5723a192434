//! Exact arithmetic with algebraic numbers: ℚ, extended by one generator after another.
//!
//! Each generator has a monic relation over the earlier ones, and a ball that is proved to hold a
//! root of it. Whatever is computed from the relations holds at those roots, so the relations
//! need not be irreducible: a zero is zero there, and what has an inverse is not.

use dashu_ratio::RBig;

use super::echelon::{Exact, null_space};
use crate::meter::{Meter, Metered};
use crate::number::{Ball, Cx, Float, Magnitude, Ring};

/// Rational coefficients of the products of powers of the generators, the first generator's power
/// changing fastest. The last is not zero.
pub type Coordinates = Vec<RBig>;

#[derive(Clone, Debug)]
pub struct Tower {
    /// For each generator g, g^m in terms of 1, g, …, g^(m−1).
    relations: Vec<Vec<Coordinates>>,
    /// Encloses each product of powers.
    basis: Vec<Cx<Ball>>,
    bits: u32,
}

fn trimmed(mut coordinates: Coordinates) -> Coordinates {
    coordinates.truncate(coordinates.iter().rposition(|q| !q.is_zero()).map_or(0, |last| last + 1));
    coordinates
}

fn add_at(sum: &mut Coordinates, offset: usize, term: &[RBig]) {
    if sum.len() < offset + term.len() {
        sum.resize(offset + term.len(), RBig::ZERO);
    }
    sum[offset..].iter_mut().zip(term).filter(|(_, q)| !q.is_zero()).for_each(|(sum, q)| *sum += q);
}

impl Tower {
    pub fn rationals(bits: u32) -> Tower {
        Tower { relations: Vec::new(), basis: vec![Cx::one()], bits }
    }

    pub fn degree(&self) -> usize {
        self.basis.len()
    }

    pub fn bits(&self) -> u32 {
        self.bits
    }

    pub fn basis(&self) -> &[Cx<Ball>] {
        &self.basis
    }

    pub fn enclose(&self, coordinates: &[RBig]) -> Cx<Ball> {
        let mut sum = Cx::zero();
        for (q, basis) in coordinates.iter().zip(&self.basis) {
            sum.add_product(&Cx::real(Ball::from_rational(q, self.bits)), basis);
        }
        sum
    }

    /// Adds a generator g near `near`, with g^m = Σ `relation[i]` g^i. `false` if that fails.
    pub fn adjoin(&mut self, relation: Vec<Coordinates>, near: &Cx<Float>) -> bool {
        if relation.len() < 2 || relation.iter().any(|coefficient| coefficient.len() > self.degree()) {
            return false;
        }
        let near = near.map(|x| Ball::point(&x.with_precision(self.bits)));
        let (mut value, mut slope) = (Cx::<Ball>::one(), Cx::<Ball>::zero());
        for coefficient in relation.iter().rev() {
            slope = slope.mul(&near).add(&value);
            value = value.mul(&near).sub(&self.enclose(coefficient));
        }
        // p′/p is the sum of 1/(z − root), so some root is within m |p/p′| of z.
        let Some(reciprocal) = slope.recip(self.bits) else { return false };
        let degree = Magnitude::above(&Float::exact(relation.len().into(), 0));
        let radius = value.mul(&reciprocal).magnitude().mul(degree);
        let generator = near.map(|x| x.clone().widened(radius));
        for index in 0..self.degree() * (relation.len() - 1) {
            self.basis.push(self.basis[index].mul(&generator));
        }
        self.relations.push(relation.into_iter().map(trimmed).collect());
        true
    }

    pub fn element(&self, coordinates: Coordinates) -> Algebraic<'_> {
        Algebraic { coordinates: trimmed(coordinates), tower: Some(self) }
    }
}

/// `a · b` in the tower of these relations.
fn product(relations: &[Vec<Coordinates>], a: &[RBig], b: &[RBig]) -> Coordinates {
    let (short, long) = if a.len() <= b.len() { (a, b) } else { (b, a) };
    let Some((relation, lower)) = relations.split_last().filter(|_| short.len() > 1) else {
        return short.first().map_or(Vec::new(), |q| long.iter().map(|other| q * other).collect());
    };
    let (stride, order) = (lower.iter().map(Vec::len).product(), relation.len());
    let mut powers = vec![Coordinates::new(); 2 * order - 1];
    for (i, a) in a.chunks(stride).enumerate().filter(|(_, a)| !a.iter().all(RBig::is_zero)) {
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
    let mut result = Coordinates::new();
    powers.iter().enumerate().for_each(|(i, power)| add_at(&mut result, i * stride, power));
    trimmed(result)
}

/// An element of a tower. 0 and 1 need none.
#[derive(Clone, Debug)]
pub struct Algebraic<'t> {
    pub coordinates: Coordinates,
    tower: Option<&'t Tower>,
}

impl Ring for Algebraic<'_> {
    const COST: u64 = RBig::COST;

    fn zero() -> Self {
        Algebraic { coordinates: Vec::new(), tower: None }
    }
    fn one() -> Self {
        Algebraic { coordinates: vec![RBig::ONE], tower: None }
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
        Algebraic { coordinates: trimmed(sum), tower: self.tower.or(other.tower) }
    }
    fn mul(&self, other: &Self) -> Self {
        let tower = self.tower.or(other.tower);
        let relations = tower.map_or(&[][..], |tower| &tower.relations);
        Algebraic { coordinates: product(relations, &self.coordinates, &other.coordinates), tower }
    }
    fn neg(&self) -> Self {
        Algebraic { coordinates: self.coordinates.iter().map(Ring::neg).collect(), tower: self.tower }
    }
}

impl Exact for Algebraic<'_> {
    fn inverse(&self, meter: &Meter) -> Metered<Option<Self>> {
        let Some(tower) = self.tower.filter(|_| self.coordinates.len() > 1) else {
            let inverse = self.coordinates.first().map(|q| vec![RBig::ONE / q]);
            return Ok(inverse.map(|coordinates| Algebraic { coordinates, tower: self.tower }));
        };
        // Solves self · y − 1 · y_last = 0, one rational equation for each basis element.
        let degree = tower.degree();
        let mut rows = vec![Vec::new(); degree];
        for column in 0..degree {
            let unit = (0..=column).map(|i| RBig::from(u8::from(i == column))).collect();
            let image = self.mul(&tower.element(unit)).coordinates.into_iter().enumerate();
            image.filter(|(_, q)| !q.is_zero()).for_each(|(row, q)| rows[row].push((column, q)));
        }
        rows[0].push((degree, -RBig::ONE));
        let solutions = null_space(rows, 0..=degree, meter)?.unwrap_or_default();
        Ok(solutions.into_iter().find(|(own, _)| *own == degree).map(|(_, solution)| {
            let mut coordinates = vec![RBig::ZERO; degree + 1];
            solution.into_iter().for_each(|(column, q)| coordinates[column] = q);
            coordinates.pop();
            tower.element(coordinates)
        }))
    }
}
