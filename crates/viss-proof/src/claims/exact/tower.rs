//! Exact arithmetic with algebraic numbers: ℚ, extended by one generator after another.
//!
//! Each generator has a monic relation over the earlier ones, and a ball that is proved to hold a
//! root of it. Whatever is computed from the relations holds at those roots, so the relations
//! need not be irreducible: a zero is zero there, and what has an inverse is not.

use dashu_ratio::RBig;

use super::algebraic::{Algebraic, Relations, trimmed};
use crate::number::{Ball, Cx, Float, Magnitude, Ring};

/// Arithmetic in a larger tower would take too long.
pub const LARGEST_DEGREE: usize = 256;

/// Rational coefficients of the products of powers of the generators, the first generator's power
/// changing fastest. The last is not zero.
pub type Coordinates = Vec<RBig>;

#[derive(Clone, Debug)]
pub struct Tower {
    relations: Relations<RBig>,
    /// The point near each generator that was given for it.
    generators: Vec<Cx<Float>>,
    /// Guesses at the square roots that the system has.
    square_roots: Vec<Coordinates>,
    /// Encloses each product of powers.
    basis: Vec<Cx<Ball>>,
    bits: u32,
}

impl Tower {
    pub fn rationals(bits: u32) -> Tower {
        Tower {
            relations: Relations::default(),
            generators: Vec::new(),
            square_roots: Vec::new(),
            basis: vec![Cx::one()],
            bits,
        }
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
        if relation.len() < 2
            || relation.len() * self.degree() > LARGEST_DEGREE
            || relation.iter().any(|coefficient| coefficient.len() > self.degree())
        {
            return false;
        }
        let given = near.clone();
        let near = near.map(|x| Ball::point(&x.with_precision(self.bits)));
        let mut value = Cx::<Ball>::one();
        let mut slope = Cx::<Ball>::zero();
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
        self.relations.powers.push(relation.into_iter().map(trimmed).collect());
        self.generators.push(given);
        true
    }

    /// Offers `root` wherever the square root of its square is needed. `false` if it is not an element.
    pub fn offer_square_root(&mut self, root: Coordinates) -> bool {
        let is_element = root.len() <= self.degree();
        let root = trimmed(root);
        if is_element && !self.square_roots.contains(&root) {
            if self.enclose(&root).re.is_positive() {
                self.relations.principal_roots.push(root.clone());
            }
            self.square_roots.push(root);
        }
        is_element
    }

    pub fn square_roots(&self) -> &[Coordinates] {
        &self.square_roots
    }

    /// The relation of each generator, and the point that picks its root.
    pub fn generators(&self) -> impl Iterator<Item = (&Vec<Coordinates>, &Cx<Float>)> {
        self.relations.powers.iter().zip(&self.generators)
    }

    pub fn relations(&self) -> &Relations<RBig> {
        &self.relations
    }

    pub fn element(&self, coordinates: Coordinates) -> Algebraic<'_, RBig> {
        self.relations.element(coordinates)
    }
}
