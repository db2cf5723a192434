//! The kinds of number that the one evaluator runs on.
//!
//! | Precision | Approximate, for guessing | Enclosing, for proving |
//! |---|---|---|
//! | 53 bits | `f64` | [`Disc`], [`Interval`], and in regions [`Span`] and [`Patch`] |
//! | 106 bits | [`Pair`] | [`Twofold`] |
//! | any | [`Float`] | [`Ball`] |
//!
//! [`Cx`] makes any of them complex, but for a disc, which is so already.

/// [`Ring::apply`] and [`Ring::apply_complex`] by one of the functions of [`elementary`].
macro_rules! apply_by {
    ($how:ident) => {
        fn apply(&self, function: super::Function, bits: u32) -> Option<Self> {
            super::elementary::$how(function, self, bits)
        }
        fn apply_complex(
            z: &super::Cx<Self>,
            function: super::Function,
            bits: u32,
        ) -> Option<super::Cx<Self>> {
            super::elementary::$how(function, z, bits)
        }
    };
}

mod ball;
mod complex;
pub mod decimal;
mod disc;
pub mod elementary;
mod float;
mod function;
mod interval;
mod magnitude;
mod pair;
mod patch;
mod rational;
mod series;
mod span;
mod special;
#[cfg(test)]
pub mod tests;
mod toll;
mod twofold;

pub use ball::Ball;
pub use complex::Cx;
pub use disc::Disc;
pub use float::Float;
pub use function::Function;
pub use interval::Interval;
pub use magnitude::{Magnitude, power_of_two};
pub use pair::Pair;
pub use patch::Patch;
pub use rational::{Gaussian, rational_bits};
pub use span::Span;
pub use special::{Bessel, Cylinder, Elliptic, HIGHEST_DERIVATIVE, LARGEST_ORDER, Special};
pub use toll::{toll_so_far, with_its_toll};
pub use twofold::Twofold;

/// Bits in a double.
pub const DOUBLE_BITS: u32 = 53;
/// Bits in a pair of doubles.
pub const PAIR_BITS: u32 = 106;

/// Runs `$body` with `$T` as the first of the parts that has `$bits` bits, or else the last, and
/// made complex unless `$real`.
#[macro_export]
macro_rules! with_number {
    ($bits:expr, $real:expr, [$part:ty], $T:ident => $body:expr) => {
        if $real {
            type $T = $part;
            $body
        } else {
            type $T = $crate::number::Cx<$part>;
            $body
        }
    };
    ($bits:expr, $real:expr, [$part:ty, $($wider:ty),+], $T:ident => $body:expr) => {
        if $bits <= <$part as $crate::number::Part>::BITS {
            $crate::with_number!($bits, $real, [$part], $T => $body)
        } else {
            $crate::with_number!($bits, $real, [$($wider),+], $T => $body)
        }
    };
}

/// What evaluating a polynomial needs. For an enclosing type, each result contains the exact
/// result for every choice of operands.
pub trait Ring: Clone {
    /// The work of one product and one sum, where doubles take 1.
    const COST: u64;

    /// The work of one [`Ring::apply`] at a low precision.
    const CALL_COST: u64 = 10_000;

    fn zero() -> Self;
    fn one() -> Self;
    /// Whether this is exactly zero. An enclosure that merely contains zero is not.
    fn is_zero(&self) -> bool;
    fn add(&self, other: &Self) -> Self;
    fn mul(&self, other: &Self) -> Self;
    fn neg(&self) -> Self;

    /// `None` where this ring has no value for it. For an enclosure that is more than a point, success
    /// guarantees that the function is analytic on all of it.
    fn apply(&self, _function: Function, _bits: u32) -> Option<Self> {
        None
    }

    /// [`Ring::apply`] for the complex numbers over this ring.
    fn apply_complex(_z: &Cx<Self>, _function: Function, _bits: u32) -> Option<Cx<Self>> {
        None
    }

    /// How many times [`Ring::COST`] it takes to multiply by this value.
    #[inline]
    fn weight(&self) -> u64 {
        1
    }

    #[inline]
    fn sub(&self, other: &Self) -> Self {
        self.add(&other.neg())
    }

    #[inline]
    fn add_product(&mut self, a: &Self, b: &Self) {
        if !a.is_zero() && !b.is_zero() {
            let product = a.mul(b);
            *self = if self.is_zero() { product } else { self.add(&product) };
        }
    }

    /// [`Ring::add_product`] within a long sum. It may leave the number in an awkward form until [`Ring::tidy`].
    #[inline(always)]
    fn accumulate(&mut self, a: &Self, b: &Self) {
        self.add_product(a, b);
    }

    /// [`Ring::accumulate`] for the complex numbers over this ring.
    #[inline(always)]
    fn accumulate_complex(sum: &mut Cx<Self>, a: &Cx<Self>, b: &Cx<Self>) {
        sum.add_product(a, b);
    }

    /// Changes the form, and not the value.
    #[inline(always)]
    fn tidy(&mut self) {}
}

/// A real number type that can be made from an enclosure: approximate types take its midpoint.
pub trait Part: Ring + Send + Sync + 'static {
    /// The most precision that it can have.
    const BITS: u32;
    /// Whether the precision is chosen at run time.
    const ARBITRARY: bool = Self::BITS == u32::MAX;

    fn from_twofold(value: &Twofold, bits: u32) -> Self;

    fn from_ball(value: &Ball, bits: u32) -> Self {
        Self::from_twofold(&Twofold::enclosing(value), bits)
    }
}

/// A real enclosing type.
pub trait EnclosingPart: Part {
    /// The approximate type of its midpoints.
    type Mid: ApproxPart;

    /// `None` after an overflow.
    fn to_ball(&self) -> Option<Ball>;
    /// At least the size of every member. `None` after an overflow.
    fn bound(&self) -> Option<Magnitude>;
    /// A midpoint of at most `bits` bits, and a radius that covers the enclosure from there.
    fn split(&self, bits: u32) -> (Self::Mid, f64);
}

/// A real or complex enclosing type.
pub trait Enclosing: Scalar<Part: EnclosingPart> {
    type Mid: Approx<Part = <Self::Part as EnclosingPart>::Mid>;

    /// At least the modulus of every member. `None` after an overflow.
    fn size_bound(&self) -> Option<Magnitude> {
        Some(self.re().bound()?.add(self.im().map_or(Some(Magnitude::ZERO), EnclosingPart::bound)?))
    }

    /// A midpoint of at most `bits` bits, and a radius that covers the enclosure from there.
    fn to_disc(&self, bits: u32) -> Disc<Self::Mid> {
        let (re, im) = (self.re().split(bits), self.im().map_or((Ring::zero(), 0.0), |im| im.split(bits)));
        Disc { radius: re.1 + im.1, mid: Scalar::from_parts(re.0, || im.0) }
    }

    /// `None` after an overflow.
    fn to_balls(&self) -> Option<Cx<Ball>> {
        Some(Cx {
            re: self.re().to_ball()?,
            im: self.im().map_or(Some(Ball::zero()), EnclosingPart::to_ball)?,
        })
    }
}

impl<T: EnclosingPart> Enclosing for T {
    type Mid = T::Mid;
}

impl<T: EnclosingPart> Enclosing for Cx<T> {
    type Mid = Cx<T::Mid>;
}

/// A real or complex number.
pub trait Scalar: Ring + Send + Sync + 'static {
    type Part: Part;
    const COMPLEX: bool;

    /// A real type drops `im`, so it is used only where that is zero.
    fn from_parts(re: Self::Part, im: impl FnOnce() -> Self::Part) -> Self;
    fn re(&self) -> &Self::Part;
    fn im(&self) -> Option<&Self::Part>;

    fn from_doubles(z: Cx<f64>, bits: u32) -> Self {
        z.convert(|&part| Part::from_twofold(&Twofold::exact(part), bits))
    }

    fn from_ball(z: &Cx<Ball>, bits: u32) -> Self {
        Self::from_parts(Part::from_ball(&z.re, bits), || Part::from_ball(&z.im, bits))
    }

    fn from_point(z: &Cx<Float>, bits: u32) -> Self {
        Scalar::from_ball(&z.map(Ball::point), bits)
    }

    /// Applies `f` to each part, keeping real numbers real.
    #[inline]
    fn convert<T: Scalar>(&self, f: impl Fn(&Self::Part) -> T::Part) -> T {
        T::from_parts(f(self.re()), || self.im().map_or_else(Ring::zero, &f))
    }
}

impl<T: Part> Scalar for T {
    type Part = T;
    const COMPLEX: bool = false;

    #[inline]
    fn from_parts(re: T, _: impl FnOnce() -> T) -> T {
        re
    }
    #[inline]
    fn re(&self) -> &T {
        self
    }
    #[inline]
    fn im(&self) -> Option<&T> {
        None
    }
}

/// A real approximate type.
pub trait ApproxPart: Part + PartialEq + std::fmt::Debug {
    /// Whether this is `f64`, for which there are fast dense kernels.
    const DOUBLE: bool = false;

    fn to_double(&self) -> f64;
    /// `None` after an overflow.
    fn to_float(&self) -> Option<Float>;
    fn times(&self, factor: f64) -> Self;
    /// The caller has ruled out zero.
    fn reciprocal(&self) -> Self;
}

/// A real or complex approximate type. Nothing here bounds its errors.
pub trait Approx: Scalar<Part: ApproxPart> + PartialEq + std::fmt::Debug {
    /// |re| + |im|, which unlike the modulus neither overflows early nor needs a square root.
    #[inline]
    fn size(&self) -> f64 {
        self.re().to_double().abs() + self.im().map_or(0.0, |im| im.to_double().abs())
    }

    #[inline]
    fn scale(&self, factor: f64) -> Self {
        self.convert(|part| part.times(factor))
    }

    #[inline]
    fn conjugate(&self) -> Self {
        Self::from_parts(self.re().clone(), || self.im().map_or_else(Ring::zero, Ring::neg))
    }

    fn recip(&self) -> Self {
        let Some(im) = self.im().filter(|im| !im.is_zero()) else {
            return Self::from_parts(self.re().reciprocal(), Ring::zero);
        };
        // Scaling first keeps re² + im² in range.
        let factor = power_of_two(-(self.size().log2().clamp(-1000.0, 1000.0) as i64));
        let (re, im) = (self.re().times(factor), im.times(factor));
        let inverse = re.mul(&re).add(&im.mul(&im)).reciprocal().times(factor);
        Self::from_parts(re.mul(&inverse), || im.mul(&inverse).neg())
    }

    fn to_point(&self) -> Option<Cx<Float>> {
        let im = self.im().map_or(Some(Float::zero()), ApproxPart::to_float)?;
        Some(Cx { re: self.re().to_float()?, im })
    }

    fn to_complex(&self) -> Cx<f64> {
        self.convert(ApproxPart::to_double)
    }
}

impl<T: Scalar<Part: ApproxPart> + PartialEq + std::fmt::Debug> Approx for T {}

/// Whether this thread rounds to nearest and keeps subnormals, as every bound here assumes.
/// Another library in the process can change either.
pub fn arithmetic_is_standard() -> bool {
    use std::hint::black_box;
    let one = black_box(1.0);
    let nudge = black_box(0.75 * f64::EPSILON);
    let least = black_box(f64::MIN_POSITIVE);
    let nearest = one + nudge > one && one + nudge / 2.0 == one;
    nearest && black_box(least / 4.0) * 4.0 == least
}

/// `sum += factor · terms`.
#[inline(always)]
pub fn add_multiple<T: Ring>(sum: &mut [T], factor: &T, terms: &[T]) {
    if let ([sum], [term]) = (&mut *sum, terms) {
        return sum.add_product(factor, term);
    }
    sum.iter_mut().zip(terms).for_each(|(sum, term)| sum.add_product(factor, term));
}

/// The largest of some sizes, 0 if there are none, and infinite if one is NaN.
pub fn largest(sizes: impl IntoIterator<Item = f64>) -> f64 {
    let larger = |most: f64, size: f64| if size.is_nan() { f64::INFINITY } else { most.max(size) };
    sizes.into_iter().fold(0.0, larger)
}

impl Ring for f64 {
    const COST: u64 = 1;
    const CALL_COST: u64 = 40;

    fn apply(&self, function: Function, _: u32) -> Option<f64> {
        function.of_double(*self)
    }
    fn apply_complex(z: &Cx<f64>, function: Function, _: u32) -> Option<Cx<f64>> {
        function.of_complex(z)
    }

    #[inline]
    fn zero() -> f64 {
        0.0
    }
    #[inline]
    fn one() -> f64 {
        1.0
    }
    #[inline]
    fn is_zero(&self) -> bool {
        *self == 0.0
    }
    #[inline]
    fn add(&self, other: &f64) -> f64 {
        self + other
    }
    #[inline]
    fn mul(&self, other: &f64) -> f64 {
        self * other
    }
    #[inline]
    fn neg(&self) -> f64 {
        -self
    }
    #[inline]
    fn add_product(&mut self, a: &f64, b: &f64) {
        let fused = cfg!(any(target_feature = "fma", target_arch = "aarch64"));
        *self = if fused { a.mul_add(*b, *self) } else { *self + a * b };
    }
}

impl Part for f64 {
    const BITS: u32 = DOUBLE_BITS;

    #[inline]
    fn from_twofold(value: &Twofold, _: u32) -> f64 {
        value.mid.hi
    }
}

impl ApproxPart for f64 {
    const DOUBLE: bool = true;

    #[inline]
    fn to_double(&self) -> f64 {
        *self
    }
    fn to_float(&self) -> Option<Float> {
        Float::from_finite(*self)
    }
    #[inline]
    fn times(&self, factor: f64) -> f64 {
        self * factor
    }
    #[inline]
    fn reciprocal(&self) -> f64 {
        1.0 / self
    }
}
