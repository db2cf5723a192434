//! Discs in the complex plane, as a midpoint in doubles and a radius: the fast way to a Jacobian.
//!
//! The midpoint may be of a real type. The disc is complex all the same, so one real computation
//! serves every complex point nearby. Below, |z| is |re| + |im|, which bounds the modulus.

use super::{Approx, Cx, Function, Magnitude, Ring, Scalar, Twofold, elementary, power_of_two};

/// Makes up for the rounding in a formula for a radius: none has more than 16 operations.
const ROUND_UP: f64 = 1.0 + power_of_two(-48);
/// More than all that the products in one operation can lose to underflow.
const UNDERFLOW: f64 = power_of_two(-1020);
/// Each part of c + ab is rounded at most three times, which moves it by less than this times |c| + |a||b|.
const ROUNDING: f64 = power_of_two(-51);

/// An overflow leaves the radius infinite or NaN, which fails every test.
#[derive(Clone, Copy, Debug)]
pub struct Disc<K> {
    pub mid: K,
    pub radius: f64,
}

impl<K: Approx<Part = f64>> Disc<K> {
    pub fn point(mid: K) -> Self {
        Disc { mid, radius: 0.0 }
    }

    /// Holds every number within `radius` of one in `z`.
    pub fn around(z: &Cx<Twofold>, radius: f64) -> Self {
        let dropped = if K::COMPLEX { 0.0 } else { z.im.mid.hi.abs() };
        let reach = z.re.mid.lo.abs() + z.re.radius + z.im.mid.lo.abs() + z.im.radius + dropped + radius;
        Disc { mid: K::from_parts(z.re.mid.hi, || z.im.mid.hi), radius: reach * ROUND_UP }
    }

    /// At least the modulus of every member.
    pub fn magnitude(&self) -> f64 {
        (self.mid.size() + self.radius) * ROUND_UP
    }
}

impl<K: Approx<Part = f64>> Ring for Disc<K> {
    const COST: u64 = 3 + K::COST;

    #[inline]
    fn zero() -> Self {
        Disc::point(K::zero())
    }
    #[inline]
    fn one() -> Self {
        Disc::point(K::one())
    }
    #[inline]
    fn is_zero(&self) -> bool {
        self.radius == 0.0 && self.mid.is_zero()
    }
    #[inline]
    fn add(&self, other: &Self) -> Self {
        let mid = self.mid.add(&other.mid);
        Disc {
            radius: (self.radius + other.radius + ROUNDING * mid.size()) * ROUND_UP
                + f64::from(u8::from(!mid.is_zero())) * UNDERFLOW,
            mid,
        }
    }
    #[inline]
    fn mul(&self, other: &Self) -> Self {
        let mut product = Self::zero();
        product.add_product(self, other);
        product
    }
    #[inline]
    fn neg(&self) -> Self {
        Disc { mid: self.mid.neg(), radius: self.radius }
    }
    #[inline(always)]
    fn add_product(&mut self, a: &Self, b: &Self) {
        let (left, right) = (a.mid.size(), b.mid.size());
        if left + a.radius != 0.0 && right + b.radius != 0.0 {
            let spread = left * b.radius + (right + b.radius) * a.radius + UNDERFLOW;
            self.radius = (self.radius + (spread + ROUNDING * (self.mid.size() + left * right))) * ROUND_UP;
            self.mid.add_product(&a.mid, &b.mid);
        }
    }

    fn apply(&self, function: Function, bits: u32) -> Option<Self> {
        let centre = self.mid.to_point()?;
        let radius = Magnitude::from_finite(self.radius)?;
        let (value, spread) = elementary::on_disc(function, &centre, radius, bits)?;
        Some(Disc::around(&Cx::<Twofold>::from_ball(&value, bits), spread.to_double()))
    }
}
