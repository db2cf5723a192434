//! Enclosures of any precision, as a midpoint and a radius.

use dashu_int::IBig;
use dashu_ratio::RBig;

use super::{ApproxPart, Cx, EnclosingPart, Float, Magnitude, Part, Ring, Twofold};

/// The reals within `radius` of `mid`. Every operation also holds for the complex discs of those radii.
#[derive(Clone, Debug)]
pub struct Ball {
    pub mid: Float,
    pub radius: Magnitude,
}

impl Ball {
    #[inline]
    pub fn point(mid: &Float) -> Ball {
        Ball { mid: mid.clone(), radius: Magnitude::ZERO }
    }

    fn new((mid, radius): (Float, Magnitude)) -> Ball {
        Ball { mid, radius }
    }

    pub fn from_rational(q: &RBig, bits: u32) -> Ball {
        let numerator = Float::exact(q.numerator().clone(), 0);
        if q.is_int() {
            return Ball::new(numerator.rounded(bits));
        }
        Ball::new(numerator.quotient(&Float::exact(q.denominator().clone().into(), 0), bits))
    }

    /// Machin's formula: π = 16 arctan(1/5) − 4 arctan(1/239).
    pub fn pi(bits: u32) -> Ball {
        let places = bits as usize + 32;
        let mut terms = 0;
        let mut arctan_of_reciprocal = |n: u32| {
            let mut power = (IBig::ONE << places) / n;
            let mut sum = IBig::ZERO;
            let mut k = 0u32;
            while !power.is_zero() {
                let term = &power / (2 * k + 1);
                sum = if k.is_multiple_of(2) { sum + term } else { sum - term };
                power /= n * n;
                k += 1;
            }
            terms += k + 1;
            sum
        };
        let scaled = arctan_of_reciprocal(5) * 16 - arctan_of_reciprocal(239) * 4;
        // Nested floors equal one floor, so each term and each tail is off by less than one unit.
        let error = Float::exact(IBig::from(terms) * 16, -(places as i64));
        Ball::new(Float::exact(scaled, -(places as i64)).rounded(bits)).widened(Magnitude::above(&error))
    }

    pub fn widened(self, by: Magnitude) -> Ball {
        Ball { radius: self.radius.add(by), ..self }
    }

    pub fn shifted(&self, places: i64) -> Ball {
        Ball { mid: self.mid.shifted(places), radius: self.radius.shifted(places) }
    }

    /// An upper bound on the absolute value of every member.
    #[inline]
    pub fn magnitude(&self) -> Magnitude {
        Magnitude::above(&self.mid).add(self.radius)
    }

    #[inline]
    pub fn contains_zero(&self) -> bool {
        self.radius.is_unbounded() || self.mid.abs() <= self.radius.to_float()
    }

    pub fn is_positive(&self) -> bool {
        !self.contains_zero() && !self.mid.is_negative()
    }

    /// The quotient by a whole number other than zero.
    pub fn over(&self, divisor: u32, bits: u32) -> Ball {
        let quotient = self.mid.quotient(&Float::exact(divisor.into(), 0), bits);
        let share =
            Magnitude::from_finite(f64::from(divisor).recip().next_up()).expect("the divisor is not zero");
        Ball::new(quotient).widened(self.radius.mul(share))
    }

    /// The exact ends.
    pub fn ends(&self) -> [Float; 2] {
        let (mid, radius) = (self.mid.with_precision(0), self.radius.to_float());
        [mid.sub(&radius), mid.add(&radius)]
    }

    /// An e with |x| ≥ 2^e for every member x, if the ball keeps well away from zero.
    fn floor_exponent(&self) -> Option<i64> {
        let exponent = self.mid.top() - 2;
        (!self.mid.is_zero() && self.radius <= Magnitude::power(exponent)).then_some(exponent)
    }

    /// `None` if the ball comes near zero.
    pub fn recip(&self, bits: u32) -> Option<Ball> {
        // |1/x − 1/m| = |x − m| / |x m|.
        let spread = self.radius.shifted(-2 * self.floor_exponent()?);
        Some(Ball::new(Float::one().quotient(&self.mid, bits)).widened(spread))
    }

    /// `None` unless the ball is exactly zero or clearly positive.
    pub fn sqrt(&self, bits: u32) -> Option<Ball> {
        if self.is_zero() {
            return Some(Ball::zero());
        }
        // |√x − √m| = |x − m| / (√x + √m).
        let spread = self.radius.shifted(-self.floor_exponent()?.div_euclid(2));
        (!self.mid.is_negative()).then(|| Ball::new(self.mid.square_root(bits)).widened(spread))
    }
}

impl Cx<Ball> {
    #[inline]
    pub fn magnitude(&self) -> Magnitude {
        self.re.magnitude().add(self.im.magnitude())
    }

    /// As [`Cx::magnitude`], but tighter and slower.
    pub fn modulus(&self) -> Magnitude {
        self.re.magnitude().hypot(self.im.magnitude())
    }

    #[inline]
    pub fn contains_zero(&self) -> bool {
        self.re.contains_zero() && self.im.contains_zero()
    }

    pub fn recip(&self, bits: u32) -> Option<Self> {
        if self.im.is_zero() {
            return self.re.recip(bits).map(Cx::real);
        }
        Some(self.conjugate_times(&self.norm().recip(bits)?))
    }

    /// The principal square root. `None` near zero, or astride the negative real axis.
    pub fn sqrt(&self, bits: u32) -> Option<Self> {
        let negative = self.re.mid.is_negative();
        let along = if negative { self.re.neg() } else { self.re.clone() };
        let (large, small) = if self.im.is_zero() {
            (along.sqrt(bits)?, Ball::zero())
        } else {
            // With w = √((|z| ± re) / 2), the other part is im / 2w.
            let large = self.norm().sqrt(bits)?.add(&along).shifted(-1).sqrt(bits)?;
            let small = self.im.mul(&large.recip(bits)?).shifted(-1);
            (large, small)
        };
        if !negative {
            return Some(Cx { re: large, im: small });
        }
        let root = Cx { re: small, im: large };
        let decided = self.im.is_zero() || !self.im.contains_zero();
        decided.then(|| if self.im.mid.is_negative() { root.neg() } else { root })
    }
}

impl Ring for Ball {
    const COST: u64 = 120;

    apply_by!(enclose);

    fn zero() -> Ball {
        Ball::point(&Float::zero())
    }
    fn one() -> Ball {
        Ball::point(&Float::one())
    }
    fn is_zero(&self) -> bool {
        self.mid.is_zero() && self.radius.is_zero()
    }
    fn add(&self, other: &Ball) -> Ball {
        Ball::new(self.mid.sum(&other.mid)).widened(self.radius.add(other.radius))
    }
    fn mul(&self, other: &Ball) -> Ball {
        if !self.is_zero() && !other.is_zero() {
            super::toll::spend_on_a_product(self.mid.precision().max(other.mid.precision()));
        }
        let mut product = Ball::new(self.mid.product(&other.mid));
        if !self.radius.is_zero() {
            product = product.widened(self.radius.mul(other.magnitude()));
        }
        if !other.radius.is_zero() {
            product = product.widened(other.radius.mul(Magnitude::above(&self.mid)));
        }
        product
    }
    fn neg(&self) -> Ball {
        Ball { mid: self.mid.neg(), radius: self.radius }
    }
}

impl Part for Ball {
    const BITS: u32 = u32::MAX;

    /// Only finite doubles come this way: constants reach an arbitrary type as balls.
    fn from_twofold(value: &Twofold, bits: u32) -> Ball {
        let mid = value.mid.to_float().expect("a finite midpoint");
        let radius = Magnitude::from_finite(value.radius).expect("a finite radius");
        Ball::from_ball(&Ball { mid, radius }, bits)
    }

    fn from_ball(value: &Ball, bits: u32) -> Ball {
        Ball::new(value.mid.clone().rounded(bits)).widened(value.radius)
    }
}

impl EnclosingPart for Ball {
    type Mid = Float;

    fn to_ball(&self) -> Option<Ball> {
        self.radius.bounded().map(|_| self.clone())
    }

    fn bound(&self) -> Option<Magnitude> {
        self.magnitude().bounded()
    }

    fn split(&self, bits: u32) -> (Float, f64) {
        let rounded = Ball::from_ball(self, bits);
        (rounded.mid, rounded.radius.to_double())
    }
}
