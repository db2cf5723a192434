//! Whole numbers modulo a large number.

use dashu_int::IBig;
use dashu_ratio::RBig;

use super::echelon::Exact;
use crate::meter::{Meter, Metered};
use crate::number::Ring;

/// A value between −modulus and modulus. 0 and ±1 need no modulus, and have 0 for it.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Residue {
    pub value: i64,
    modulus: i64,
}

impl Residue {
    /// `None` unless the modulus is between 2 and 2^50, and shares no factor with the denominator.
    pub fn new(q: &RBig, modulus: i64) -> Option<Residue> {
        let reduced = |n: IBig| Some(Residue { value: (n % IBig::from(modulus)).try_into().ok()?, modulus });
        (2..1 << 50).contains(&modulus).then_some(())?;
        Some(reduced(q.numerator().clone())?.mul(&reduced(q.denominator().clone().into())?.reciprocal()?))
    }

    /// By Euclid's algorithm.
    pub fn reciprocal(&self) -> Option<Residue> {
        let [mut a, mut b] = [self.value, self.modulus];
        let [mut x, mut y] = [1, 0];
        while b != 0 {
            (a, b, x, y) = (b, a % b, y, x - a / b * y);
        }
        (a.abs() == 1).then_some(Residue { value: x * a, ..*self })
    }
}

impl Ring for Residue {
    const COST: u64 = 8;

    fn zero() -> Residue {
        Residue { value: 0, modulus: 0 }
    }
    fn one() -> Residue {
        Residue { value: 1, modulus: 0 }
    }
    #[inline]
    fn is_zero(&self) -> bool {
        self.value == 0
    }
    #[inline]
    fn add(&self, other: &Residue) -> Residue {
        let sum = self.value + other.value;
        let modulus = self.modulus.max(other.modulus);
        Residue { value: if sum.abs() >= modulus { sum - sum.signum() * modulus } else { sum }, modulus }
    }
    #[inline]
    fn mul(&self, other: &Residue) -> Residue {
        let modulus = self.modulus.max(other.modulus);
        // The quotient is below 2^50 and rounds twice, so it is within ¾ of the true one. What is left
        // is then smaller than the modulus, and wrapping loses nothing of it.
        let quotient = if modulus == 0 {
            0
        } else {
            (self.value as f64 * other.value as f64 / modulus as f64).round_ties_even() as i64
        };
        Residue {
            value: self.value.wrapping_mul(other.value).wrapping_sub(quotient.wrapping_mul(modulus)),
            modulus,
        }
    }
    #[inline]
    fn add_product(&mut self, a: &Residue, b: &Residue) {
        *self = self.add(&a.mul(b));
    }
    #[inline]
    fn neg(&self) -> Residue {
        Residue { value: -self.value, ..*self }
    }
}

impl Exact for Residue {
    fn inverse(&self, _: &Meter) -> Metered<Option<Residue>> {
        Ok(self.reciprocal())
    }
}
