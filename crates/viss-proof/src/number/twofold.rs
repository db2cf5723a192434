//! Enclosures with a 106-bit midpoint: the fast way to a residual beyond double precision.
//!
//! Below, u = 2⁻⁵³. An overflow leaves a field infinite or NaN, and [`Twofold::to_ball`] refuses it.

use dashu_ratio::RBig;

use super::{
    ApproxPart, Ball, Cx, EnclosingPart, Float, Interval, Magnitude, PAIR_BITS, Pair, Part, Ring,
    power_of_two,
};

/// Makes up for the rounding in a formula for a radius: no term is rounded more than 24 times.
const ROUND_UP: f64 = 1.0 + power_of_two(-48);
/// More than all that the products in one operation can lose to underflow.
const UNDERFLOW: f64 = power_of_two(-1020);
/// The low part of a product of doubles at least this large is itself a double.
const EXACT_PRODUCT_FROM: f64 = power_of_two(-900);

/// The reals within `radius` of `mid.hi + mid.lo`.
#[derive(Clone, Copy, Debug)]
pub struct Twofold {
    pub mid: Pair,
    pub radius: f64,
}

impl Twofold {
    #[inline]
    pub fn exact(value: f64) -> Twofold {
        Twofold { mid: Pair { hi: value, lo: 0.0 }, radius: 0.0 }
    }

    pub fn enclosing(ball: &Ball) -> Twofold {
        let exponent = ball.mid.exponent();
        if let (Some(whole), -900..=800) = (ball.mid.small_mantissa(), exponent) {
            // Each part is floored to 53 bits, so it is a double, and what is left is not negative.
            let leading = |part: i128| {
                let places = (128 - part.unsigned_abs().leading_zeros()).saturating_sub(53);
                let kept = part >> places;
                (
                    kept as i64 as f64 * power_of_two(exponent + i64::from(places)),
                    part - (kept << places),
                    places,
                )
            };
            if whole.unsigned_abs() < 1 << 53 {
                return Twofold {
                    radius: ball.radius.to_double(),
                    ..Twofold::exact(whole as i64 as f64 * power_of_two(exponent))
                };
            }
            let (hi, rest, _) = leading(whole);
            let (lo, left, places) = leading(rest);
            let lost =
                if left == 0 { Magnitude::ZERO } else { Magnitude::power(exponent + i64::from(places)) };
            return Twofold { mid: Pair::sum(hi, lo), radius: ball.radius.add(lost).to_double() };
        }
        let (hi, rest) = ball.mid.split_double();
        let (lo, rest) = rest.split_double();
        let radius = ball.radius.add(Magnitude::above(&rest)).to_double();
        Twofold { mid: Pair::sum(hi, lo), radius }
    }

    pub fn from_rational(q: &RBig) -> Twofold {
        let small = |n: Option<i64>| n.filter(|n| n.unsigned_abs() < 1 << 53).map(|n| n as f64);
        let numerator = small(q.numerator().try_into().ok());
        let Some((n, d)) = numerator.zip(small(q.denominator().try_into().ok())) else {
            return Twofold::enclosing(&Ball::from_rational(q, PAIR_BITS + 16));
        };
        Twofold::quotient(n, d)
    }

    /// Of whole numbers below 2⁵³. The remainder of a rounded quotient is a double, so only the last division rounds.
    pub(super) fn quotient(n: f64, d: f64) -> Twofold {
        let hi = n / d;
        let lo = (-hi).mul_add(d, n) / d;
        Twofold { mid: Pair { hi, lo }, radius: lo.abs() * f64::EPSILON }
    }

    #[inline]
    fn is_double(&self) -> bool {
        self.mid.lo == 0.0 && self.radius == 0.0
    }
}

/// The sizes of a factor's three fields, each summed over its real and imaginary part.
#[derive(Clone, Copy)]
struct Sizes {
    hi: f64,
    lo: f64,
    radius: f64,
}

impl Sizes {
    #[inline(always)]
    fn of(x: &Twofold) -> Sizes {
        Sizes { hi: x.mid.hi.abs(), lo: x.mid.lo.abs(), radius: x.radius }
    }

    /// With the larger radius only, since each part of a product meets each radius once.
    #[inline(always)]
    fn of_complex(z: &Cx<Twofold>) -> Sizes {
        let (re, im) = (Sizes::of(&z.re), Sizes::of(&z.im));
        // An overflow's NaN must stay, so it also goes to `lo`.
        let radius = if re.radius > im.radius { re.radius } else { im.radius };
        Sizes { hi: re.hi + im.hi, lo: re.lo + im.lo + 0.0 * re.radius, radius }
    }

    /// Whether the product may be exact, as one of doubles or with zero can be.
    #[inline(always)]
    fn may_be_exact(self, other: Sizes) -> bool {
        let own = self.lo + self.radius;
        let others = other.lo + other.radius;
        own + others == 0.0 || own + self.hi == 0.0 || others + other.hi == 0.0
    }

    /// What a part's radius gains from [`Pair::gather`], which returned `rounded`.
    ///
    /// With ε = 2u and c = a.hi b.lo + a.lo b.hi, its `low` is off by at most 2εc + ε² a.hi b.hi, and
    /// a.lo b.lo is dropped. All that is within ε² (a.hi + a.lo/u)(b.hi + b.lo/u).
    #[inline(always)]
    fn loss(self, other: Sizes, rounded: f64) -> f64 {
        let weighted = |x: Sizes| x.hi + x.lo * (2.0 / f64::EPSILON);
        let rounding = (weighted(self) * weighted(other) * f64::EPSILON + rounded) * f64::EPSILON;
        let spread =
            (self.hi + self.lo) * other.radius + (other.hi + other.lo + 2.0 * other.radius) * self.radius;
        rounding + spread + UNDERFLOW
    }
}

impl Ring for Twofold {
    const COST: u64 = 8;

    apply_by!(enclose);

    #[inline]
    fn zero() -> Twofold {
        Twofold::exact(0.0)
    }
    #[inline]
    fn one() -> Twofold {
        Twofold::exact(1.0)
    }
    #[inline]
    fn is_zero(&self) -> bool {
        self.mid.hi == 0.0 && self.is_double()
    }

    #[inline]
    fn add(&self, other: &Twofold) -> Twofold {
        // Every two-sum is exact, so the error is just the two parts that are dropped.
        let high = Pair::sum(self.mid.hi, other.mid.hi);
        let low = Pair::sum(self.mid.lo, other.mid.lo);
        let middle = Pair::sum(high.lo, low.hi);
        let radius = self.radius + other.radius + low.lo.abs() + middle.lo.abs();
        Twofold { mid: Pair::sum(high.hi, middle.hi), radius: radius * ROUND_UP }
    }

    #[inline]
    fn mul(&self, other: &Twofold) -> Twofold {
        if self.is_zero() || other.is_zero() {
            return Twofold::zero();
        }
        let (a, b) = (self.mid, other.mid);
        let high = Pair::product(a.hi, b.hi);
        if self.is_double() && other.is_double() && high.hi.abs() >= EXACT_PRODUCT_FROM {
            return Twofold { mid: high, radius: 0.0 };
        }
        // Two products and two sums round, each by at most u times its result.
        let (left, right) = (a.hi * b.lo, a.lo * b.hi);
        let low = high.lo + (left + right);
        let rounding = (left.abs() + right.abs() + low.abs()) * f64::EPSILON + (a.lo * b.lo).abs();
        let spread =
            (a.hi.abs() + a.lo.abs()) * other.radius + (b.hi.abs() + b.lo.abs() + other.radius) * self.radius;
        let radius = (rounding + spread + UNDERFLOW) * ROUND_UP;
        Twofold { mid: Pair::sum(high.hi, low), radius }
    }

    #[inline(always)]
    fn add_product(&mut self, a: &Twofold, b: &Twofold) {
        if !a.is_zero() && !b.is_zero() {
            *self = self.add(&a.mul(b));
        }
    }

    #[inline(always)]
    fn accumulate(&mut self, a: &Twofold, b: &Twofold) {
        let (left, right) = (Sizes::of(a), Sizes::of(b));
        if left.may_be_exact(right) {
            return *self = exactly_if_possible(*self, a, b);
        }
        let rounded = self.mid.gather(a.mid, b.mid);
        self.radius = (self.radius + left.loss(right, rounded)) * ROUND_UP;
    }

    #[inline(always)]
    fn accumulate_complex(sum: &mut Cx<Twofold>, a: &Cx<Twofold>, b: &Cx<Twofold>) {
        let (left, right) = (Sizes::of_complex(a), Sizes::of_complex(b));
        if left.may_be_exact(right) {
            return *sum = exactly_if_possible(*sum, a, b);
        }
        let rounded =
            Pair::gather_complex(&mut sum.re.mid, &mut sum.im.mid, a.map(|x| x.mid), b.map(|x| x.mid));
        let loss = left.loss(right, rounded);
        sum.re.radius = (sum.re.radius + loss) * ROUND_UP;
        sum.im.radius = (sum.im.radius + loss) * ROUND_UP;
    }

    #[inline(always)]
    fn tidy(&mut self) {
        self.mid.tidy();
    }

    #[inline]
    fn neg(&self) -> Twofold {
        Twofold { mid: self.mid.neg(), radius: self.radius }
    }
}

/// Out of line, so that a long sum stays in registers.
#[cold]
#[inline(never)]
fn exactly_if_possible<T: Ring>(mut sum: T, a: &T, b: &T) -> T {
    sum.add_product(a, b);
    sum
}

impl Part for Twofold {
    const BITS: u32 = PAIR_BITS;

    fn from_twofold(value: &Twofold, _: u32) -> Twofold {
        *value
    }
}

impl EnclosingPart for Twofold {
    type Mid = f64;

    fn to_ball(&self) -> Option<Ball> {
        let radius = Magnitude::above(&Float::from_finite(self.radius)?);
        Some(Ball { mid: self.mid.to_float()?, radius })
    }

    #[inline]
    fn bound(&self) -> Option<Magnitude> {
        Magnitude::from_finite((self.mid.hi.abs() + self.mid.lo.abs() + self.radius) * ROUND_UP)
    }

    fn split(&self, bits: u32) -> (f64, f64) {
        Interval::from_twofold(self, bits).mid_radius()
    }
}
