//! Complex numbers over any ring. Over an enclosing type they are rectangles.

use super::{Function, Part, Ring, Scalar};

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Cx<T> {
    pub re: T,
    pub im: T,
}

impl<T> Cx<T> {
    pub fn map<U>(&self, f: impl Fn(&T) -> U) -> Cx<U> {
        Cx { re: f(&self.re), im: f(&self.im) }
    }
}

impl<T: Ring> Cx<T> {
    pub fn real(re: T) -> Self {
        Cx { re, im: T::zero() }
    }

    /// The square of the modulus.
    pub fn norm(&self) -> T {
        self.re.mul(&self.re).add(&self.im.mul(&self.im))
    }

    /// The conjugate times `factor`: the reciprocal, when `factor` is that of the norm.
    pub fn conjugate_times(&self, factor: &T) -> Self {
        Cx { re: self.re.mul(factor), im: self.im.mul(factor).neg() }
    }
}

impl<T: Ring> Ring for Cx<T> {
    const COST: u64 = 3 * T::COST;
    const CALL_COST: u64 = 3 * T::CALL_COST;

    fn apply(&self, function: Function, bits: u32) -> Option<Self> {
        T::apply_complex(self, function, bits)
    }

    #[inline]
    fn zero() -> Self {
        Self::real(T::zero())
    }
    #[inline]
    fn one() -> Self {
        Self::real(T::one())
    }
    #[inline]
    fn is_zero(&self) -> bool {
        self.re.is_zero() && self.im.is_zero()
    }
    #[inline]
    fn weight(&self) -> u64 {
        self.re.weight().max(self.im.weight())
    }
    #[inline]
    fn add(&self, other: &Self) -> Self {
        Cx { re: self.re.add(&other.re), im: self.im.add(&other.im) }
    }
    #[inline]
    fn mul(&self, other: &Self) -> Self {
        let mut product = Self::zero();
        product.add_product(self, other);
        product
    }
    #[inline]
    fn neg(&self) -> Self {
        self.map(T::neg)
    }
    #[inline(always)]
    fn add_product(&mut self, a: &Self, b: &Self) {
        self.re.add_product(&a.re, &b.re);
        self.re.add_product(&a.im.neg(), &b.im);
        self.im.add_product(&a.re, &b.im);
        self.im.add_product(&a.im, &b.re);
    }
    #[inline(always)]
    fn accumulate(&mut self, a: &Self, b: &Self) {
        T::accumulate_complex(self, a, b);
    }
    #[inline(always)]
    fn tidy(&mut self) {
        self.re.tidy();
        self.im.tidy();
    }
}

impl<T: Part> Scalar for Cx<T> {
    type Part = T;
    const COMPLEX: bool = true;

    #[inline]
    fn from_parts(re: T, im: impl FnOnce() -> T) -> Self {
        Cx { re, im: im() }
    }
    #[inline]
    fn re(&self) -> &T {
        &self.re
    }
    #[inline]
    fn im(&self) -> Option<&T> {
        Some(&self.im)
    }
}
