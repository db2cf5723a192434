//! Exact rationals and Gaussian rationals.

use dashu_base::BitTest;
use dashu_ratio::RBig;

use super::{Cx, Ring};

pub type Gaussian = Cx<RBig>;

/// The storage that `q` takes.
pub fn rational_bits(q: &RBig) -> usize {
    q.numerator().bit_len() + q.denominator().bit_len()
}

impl Ring for RBig {
    const COST: u64 = 150;

    fn zero() -> Self {
        RBig::ZERO
    }
    fn one() -> Self {
        RBig::ONE
    }
    fn is_zero(&self) -> bool {
        RBig::is_zero(self)
    }
    fn weight(&self) -> u64 {
        1 + rational_bits(self) as u64 / 96
    }
    fn add(&self, other: &Self) -> Self {
        self + other
    }
    fn mul(&self, other: &Self) -> Self {
        self * other
    }
    fn neg(&self) -> Self {
        -self
    }
    #[inline]
    fn add_product(&mut self, a: &Self, b: &Self) {
        let whole =
            |q: &RBig| i64::try_from(q.numerator()).ok().filter(|_| q.denominator().is_one()).map(i128::from);
        match (whole(self), whole(a), whole(b)) {
            (Some(sum), Some(a), Some(b)) => *self = RBig::from(sum + a * b),
            _ if a.is_zero() || b.is_zero() => {}
            _ => *self += a * b,
        }
    }
}
