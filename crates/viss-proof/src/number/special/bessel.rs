//! Bessel functions of a real order ν, in balls: by their power series, and far out by Hankel's.
//!
//! **Far out.** K(z) = √(π/2z) e^(−z) S(z), where S is the mean of (1 + t/2z)^(ν−½) with the weight e^(−t) t^(ν−½). Up to an
//! angle of 3π/4, |1 + t/2z| ≥ 1/√2. So by Taylor's formula, l ≥ |ν| terms of S leave at most 2^(l/2+1) times the next.
//! With ω = z − νπ/2 − π/4, J ± iY = √(2/πz) e^(±iω) S(∓iz).
//!
//! **Over a disc.** f″ = −f′/z − (±1 − ν²/z²) f. Let P ≥ 1/|z| and λ = 1 + |ν| P. Along a ray, E = |f′| + λ|f| grows at a
//! rate of at most P + λ, and |f″| ≤ (P + λ) E.

use dashu_base::{Abs, Signed};
use dashu_ratio::RBig;

use super::{Series, Special, gamma, growth, number, power, scaled, with_error};
use crate::number::Function::{self, Cos, Exp, Log, Recip, Sin, Sqrt};
use crate::number::series::{Z, at_precision, times_i, widened};
use crate::number::{Ball, Cx, Magnitude, Ring};

/// The largest size of an order in an equation.
pub const LARGEST_ORDER: i16 = 900;
/// The power series is summed up to this size of the argument, or as far as Hankel's is too rough.
pub(super) const LONGEST_SERIES: f64 = 4000.0;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub enum Cylinder {
    J,
    Y,
    I,
    K,
}

use Cylinder::{I, J, K, Y};

/// Its order is `floor` plus a fraction below 1.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Bessel {
    pub kind: Cylinder,
    pub(super) floor: i16,
    pub(super) numerator: u32,
    pub(super) denominator: u32,
}

impl Cylinder {
    pub fn called(name: &str) -> Option<Cylinder> {
        [J, Y, I, K].into_iter().find(|kind| kind.name() == name)
    }

    pub(super) fn name(self) -> &'static str {
        match self {
            J => "besselj",
            Y => "bessely",
            I => "besseli",
            K => "besselk",
        }
    }

    pub(super) fn oscillates(self) -> bool {
        matches!(self, J | Y)
    }

    /// Twice the derivative is the sum of the orders below and above, with these negated.
    pub fn signs_of_the_slope(self) -> [bool; 2] {
        [self == K, self != I]
    }
}

/// A function and its derivative at a centre, and the function's change over a disc.
pub(super) struct Local {
    pub value: Z,
    pub slope: Z,
    pub spread: Magnitude,
}

impl Bessel {
    pub(super) fn new(kind: Cylinder, order: &RBig) -> Option<Bessel> {
        let floor = i16::try_from(order.floor()).ok().filter(|floor| floor.unsigned_abs() <= 1000)?;
        let fraction = order - RBig::from(floor);
        Some(Bessel {
            kind,
            floor,
            numerator: fraction.numerator().try_into().ok()?,
            denominator: fraction.denominator().try_into().ok()?,
        })
    }

    pub fn order(self) -> RBig {
        RBig::from(self.floor) + RBig::from(self.numerator) / RBig::from(self.denominator)
    }

    /// With its order moved by a few steps.
    #[must_use]
    pub fn moved(self, steps: i16) -> Bessel {
        Bessel { floor: self.floor + steps, ..self }
    }

    pub(super) fn is_whole(self) -> bool {
        self.numerator == 0
    }

    pub(super) fn is_entire(self) -> bool {
        self.is_whole() && matches!(self.kind, J | I)
    }

    pub(super) fn is_bounded_at_zero(self) -> bool {
        matches!(self.kind, J | I) && (self.is_whole() || self.floor >= 0)
    }

    /// For a negative whole order: the one of the opposite order, and whether that is to be negated.
    pub(super) fn mirrored(self) -> Option<(Bessel, bool)> {
        let is_negated = self.kind.oscillates() && self.floor % 2 != 0;
        (self.is_whole() && self.floor < 0).then_some((Bessel { floor: -self.floor, ..self }, is_negated))
    }

    /// ∓z²/4.
    fn step(self, z: &Z) -> Z {
        let square = scaled(&z.mul(z), -2);
        if self.kind.oscillates() { square.neg() } else { square }
    }

    /// (z/2)^ν Σ wᵏ cₖ / (k! Γ(ν + k + 1)), where cₖ is 1, or else `first` less the k-th sums of 1/j and 1/(ν + j). For a whole
    /// ν ≥ 0 each of those steps is at most 2.
    ///
    /// From where k (ν + k) ≥ 4|w| each factor before cₖ is at most a quarter of the last.
    fn series(self, order: &RBig, z: &Z, first: Option<Z>, bits: u32) -> Option<Z> {
        let half = scaled(z, -1);
        let leading = match u32::try_from(order.numerator()).ok().filter(|_| order.is_int()) {
            Some(n) => power(&half, n).mul(&gamma::factorial(n, bits).recip(bits)?),
            None => {
                let of_z = half.apply(Log, bits)?.mul(&number(order.clone(), bits)).apply(Exp, bits)?;
                of_z.mul(&gamma::value(&number(order + RBig::ONE, bits), bits)?.recip(bits)?)
            }
        };
        let w = self.step(z);
        let (size, rough) = (w.magnitude().to_double(), order.to_f64().value());
        let is_weighted = first.is_some();
        let mut weight = first.unwrap_or_else(Z::one);
        let mut sum = Z::zero();
        let mut term = number(1, bits);
        for k in 1u32.. {
            let is_falling = f64::from(k) * (rough + f64::from(k)) > 4.1 * size;
            if is_falling && term.magnitude() < Magnitude::power(-i64::from(bits)) {
                break;
            }
            sum = sum.add(&if is_weighted { term.mul(&weight) } else { term.clone() });
            let over = number(RBig::ONE / (RBig::from(k) * (order + RBig::from(k))), bits);
            term = term.mul(&w).mul(&over);
            if is_weighted {
                weight = weight.sub(&over.mul(&number(order + RBig::from(2 * k), bits)));
            }
        }
        let tail = term.magnitude().mul(weight.magnitude().add(Magnitude::power(1))).shifted(1);
        Some(leading.mul(&with_error(&sum, tail, z)))
    }

    /// For a whole n ≥ 0, Y = (B − A)/π and K = (A − (−1)ⁿ B)/2. A is (z/2)^(−n) Σ (n − k − 1)! (−w)ᵏ / k! for k < n, and B is
    /// the series with the weights 2 log(z/2) − ψ(k + 1) − ψ(n + k + 1).
    fn of_the_second_kind(self, n: u32, z: &Z, bits: u32) -> Option<Z> {
        let half = scaled(z, -1);
        let harmonic = (1..=n).fold(Z::zero(), |sum, j| sum.add(&number(1, bits).map(|x| x.over(j, bits))));
        let first = scaled(&half.apply(Log, bits)?.sub(&gamma::logarithm(1, &number(1, bits), bits)?), 1);
        let b = self.series(&n.into(), z, Some(first.sub(&harmonic)), bits)?;
        let mut a = Z::zero();
        let mut term = gamma::factorial(n.max(1) - 1, bits).mul(&power(&half.recip(bits)?, n));
        for k in 1..=n {
            a = a.add(&term);
            term = term.mul(&self.step(z).neg()).map(|x| x.over(k * (n - k).max(1), bits));
        }
        Some(match self.kind {
            Y => b.sub(&a).mul(&Cx::real(Ball::pi(bits).recip(bits)?)),
            _ => scaled(&if n.is_multiple_of(2) { a.sub(&b) } else { a.add(&b) }, -1),
        })
    }

    /// S(z).
    fn hankel_sum(self, z: &Z, bits: u32) -> Option<Z> {
        let over = scaled(&z.recip(bits)?, -3);
        let square = RBig::from(4) * self.order().sqr();
        let least = u32::from(self.floor.unsigned_abs()) + 1;
        let mut sum = Z::zero();
        let mut term = number(1, bits);
        for l in 0..=least + 2 * bits {
            let error = term.magnitude().shifted(i64::from(l) / 2 + 2);
            if l >= least && (error < Magnitude::power(-i64::from(bits)) || l == least + 2 * bits) {
                return Some(widened(&sum, error));
            }
            sum = sum.add(&term);
            let factor = (&square - RBig::from(2 * l + 1).sqr()) / RBig::from(l + 1);
            term = term.mul(&over).mul(&number(factor, bits));
        }
        None
    }

    /// Within half a right angle of the positive axis, and not for I.
    fn far_out(self, z: &Z, bits: u32) -> Option<Z> {
        let pi = Cx::real(Ball::pi(bits));
        let height = scaled(&pi.mul(z), 1).apply(Sqrt, bits)?.recip(bits)?;
        if self.kind == K {
            return Some(height.mul(&pi).mul(&z.neg().apply(Exp, bits)?).mul(&self.hankel_sum(z, bits)?));
        }
        let angle =
            times_i(&z.sub(&scaled(&pi.mul(&number(self.order() * RBig::from(2) + RBig::ONE, bits)), -2)));
        let first = angle.apply(Exp, bits)?.mul(&self.hankel_sum(&times_i(z).neg(), bits)?);
        let second = angle.neg().apply(Exp, bits)?.mul(&self.hankel_sum(&times_i(z), bits)?);
        Some(height.mul(&if self.kind == J { first.add(&second) } else { times_i(&second.sub(&first)) }))
    }

    /// At a point. On the cut it is the limit from above.
    fn value(self, z: &Z, bits: u32) -> Option<Z> {
        let signed = |z: Z, is_negated: bool| if is_negated { z.neg() } else { z };
        if let Some((other, is_negated)) = self.mirrored() {
            return Some(signed(other.value(z, bits)?, is_negated));
        }
        if self.is_entire() && z.re.mid.is_negative() {
            return Some(signed(self.value(&z.neg(), bits)?, self.floor % 2 != 0));
        }
        if z.is_zero() {
            return Special::Bessel(self).rational_value(&RBig::ZERO).map(|value| number(value, bits));
        }
        let order = self.order();
        let (size, rough) = (z.modulus().to_double(), order.to_f64().value().abs());
        let is_in_the_sector = z.re.is_positive() && z.mul(z).re.is_positive();
        if self.kind != I && is_in_the_sector && size > f64::from(bits) + 2.0 * rough {
            // The terms first rise to about e^(ν²/2z), and ω cancels the bits of z.
            let bits = bits + 16 + (rough * rough / size) as u32 + z.magnitude().log2()?.min(4000) as u32;
            return self.far_out(&at_precision(z, bits), bits);
        }
        (size <= LONGEST_SERIES.max(f64::from(bits) + 2.0 * rough)).then_some(())?;
        // The terms rise to about e^|z|, and K falls as much.
        let cancelled = match self.kind {
            I if z.im.is_zero() && !order.is_negative() => 0.0,
            K => 3.0 * size,
            _ => 1.5 * size,
        };
        let bits = bits + 16 + cancelled as u32 + self.denominator.ilog2();
        let z = &at_precision(z, bits);
        if matches!(self.kind, J | I) {
            return self.series(&order, z, None, bits);
        }
        if self.is_whole() {
            return self.of_the_second_kind(self.floor.unsigned_abs().into(), z, bits);
        }
        let pi = Cx::real(Ball::pi(bits));
        let angle = pi.mul(&number(order.clone(), bits));
        let (own, opposite) = (self.series(&order, z, None, bits)?, self.series(&-order, z, None, bits)?);
        let numerator = match self.kind {
            // The cosine is exactly 0, and its rounding could outweigh the other term.
            Y if self.denominator == 2 => opposite.neg(),
            Y => own.mul(&angle.apply(Cos, bits)?).sub(&opposite),
            _ => scaled(&opposite.sub(&own).mul(&pi), -1),
        };
        Some(numerator.mul(&angle.apply(Sin, bits)?.recip(bits)?))
    }

    /// Success guarantees that the disc misses 0, and any cut.
    pub(super) fn local(self, m: &Z, radius: Magnitude, bits: u32) -> Option<Local> {
        let disc = widened(m, radius);
        (self.is_entire() || disc.re.is_positive() || !disc.im.contains_zero()).then_some(())?;
        let (over, change) =
            crate::number::elementary::on_disc(Recip, &m.map(|x| x.mid.clone()), radius, bits)?;
        let order = number(self.order(), bits);
        let (value, next) = (self.value(m, bits)?, self.moved(1).value(m, 64)?);
        let own = order.mul(&over).mul(&value);
        let slope = if self.kind == I { own.add(&next) } else { own.sub(&next) };
        let p = over.modulus().add(change);
        let lambda = Magnitude::power(0).add(order.magnitude().mul(p));
        let reach = p.add(lambda).mul(radius);
        let energy =
            slope.modulus().add(lambda.mul(value.modulus())).mul(growth(reach)?.add(Magnitude::power(0)));
        Some(Local { spread: radius.mul(slope.modulus().add(reach.mul(energy).shifted(-1))), value, slope })
    }

    /// For an entire function. Term by term, |fₙ(z)| ≤ |z/2|ⁿ e^|z| / n!.
    fn change_near_zero(self, m: &Z, radius: Magnitude) -> Option<Magnitude> {
        let size = m.modulus().add(radius);
        let half = Cx::real(Ball::point(&size.shifted(-1).to_float().with_precision(64)));
        let bound = |step: i16| {
            let n = u32::try_from(RBig::from(self.floor + step).abs().numerator()).ok()?;
            Some(power(&half, n).mul(&gamma::factorial(n, 64).recip(64)?).magnitude())
        };
        Some(bound(-1)?.add(bound(1)?).shifted(-1).mul(growth(size)?.add(Magnitude::power(0))).mul(radius))
    }

    pub(super) fn on_disc(self, m: &Z, radius: Magnitude, bits: u32) -> Option<(Z, Magnitude)> {
        if radius.is_zero() {
            return Some((self.value(m, bits)?, radius));
        }
        let near_zero = self.is_entire().then(|| self.change_near_zero(m, radius)).flatten();
        match (self.local(m, radius, bits), near_zero) {
            (Some(Local { value, spread, .. }), other) => {
                Some((value, other.filter(|&other| other < spread).unwrap_or(spread)))
            }
            (None, spread) => Some((self.value(m, bits)?, spread?)),
        }
    }

    /// Each derivative is half a sum of those before it in the two neighbouring orders, which needs no division by z.
    pub(super) fn taylor<T: Ring>(self, a: &T, value: &T, series: &Series<T>) -> Option<Vec<T>> {
        let reach = i16::try_from(series.count - 1).ok().filter(|&reach| reach <= 200)?;
        let at = |step: i16| match step {
            0 => Some(value.clone()),
            _ => a.apply(Function::Special(Special::Bessel(self.moved(step))), series.bits),
        };
        let mut row: Vec<T> = (-reach..=reach).map(at).collect::<Option<_>>()?;
        let [below, above] = self.kind.signs_of_the_slope();
        let signed = |x: &T, is_negated: bool| if is_negated { x.neg() } else { x.clone() };
        let coefficient = |k: usize| {
            let factor = series.overs[2].mul(&series.overs[k]);
            row = row
                .windows(3)
                .map(|own| signed(&own[0], below).add(&signed(&own[2], above)).mul(&factor))
                .collect();
            row[row.len() / 2].clone()
        };
        Some((1..series.count).map(coefficient).collect())
    }
}
