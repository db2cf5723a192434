//! The special functions. Each family has a file, with its values in balls, its change over a disc, its Taylor
//! coefficients in any ring, its real enclosures, and the derivation of each bound.

mod bessel;
mod bessel_spans;
mod elliptic;
mod gamma;
pub(super) mod gamma_patches;
mod gamma_spans;
mod inverse;
mod lambert;
mod normal;

pub use bessel::{Bessel, Cylinder, LARGEST_ORDER};
use dashu_ratio::RBig;
pub use elliptic::Elliptic;

use super::series::Z;
use super::{Ball, Cx, Function, Magnitude, Ring, Span};

/// The highest derivative of the gamma function's logarithm, or of an elliptic integral.
pub const HIGHEST_DERIVATIVE: u16 = 200;

/// Each on its principal branch.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub enum Special {
    Erfc,
    /// These two are enclosed only about their real domains.
    Erfinv,
    Erfcinv,
    Gamma,
    /// So many derivatives of the logarithm of the gamma function, which is cut along the negative axis.
    LogGamma(u16),
    Bessel(Bessel),
    LambertW,
    /// So many derivatives, by the parameter m.
    Elliptic(Elliptic, u16),
}

use Special::{Erfc, Erfcinv, Erfinv, Gamma, LambertW, LogGamma};

impl Special {
    /// The one that has this name in the canonical grammar, and one argument.
    pub fn called(name: &str) -> Option<Special> {
        let elliptic = [Elliptic::K, Elliptic::E].map(|kind| Special::Elliptic(kind, 0));
        [Erfc, Erfinv, Erfcinv, Gamma, LogGamma(0), LogGamma(1), LambertW]
            .into_iter()
            .chain(elliptic)
            .find(|function| function.name() == name)
    }

    /// The same for those that take an order first. `None` for an order that it cannot have.
    pub fn of_order(name: &str, order: &RBig) -> Option<Special> {
        let derivatives = || {
            let whole = u16::try_from(order.numerator()).ok().filter(|_| order.is_int());
            whole.filter(|&whole| whole <= HIGHEST_DERIVATIVE)
        };
        Some(match name {
            "polygamma" => LogGamma(derivatives()? + 1),
            "dellipk" => Special::Elliptic(Elliptic::K, derivatives()?),
            "dellipe" => Special::Elliptic(Elliptic::E, derivatives()?),
            _ => Special::Bessel(Bessel::new(Cylinder::called(name)?, order)?),
        })
    }

    pub fn name(self) -> &'static str {
        match self {
            Erfc => "erfc",
            Erfinv => "erfinv",
            Erfcinv => "erfcinv",
            Gamma => "gamma",
            LogGamma(0) => "loggamma",
            LogGamma(1) => "digamma",
            LogGamma(_) => "polygamma",
            Special::Bessel(bessel) => bessel.kind.name(),
            LambertW => "lambertw",
            Special::Elliptic(Elliptic::K, 0) => "ellipk",
            Special::Elliptic(Elliptic::E, 0) => "ellipe",
            Special::Elliptic(Elliptic::K, _) => "dellipk",
            Special::Elliptic(Elliptic::E, _) => "dellipe",
        }
    }

    /// The argument that comes before its variable, if it has one.
    pub(super) fn order(self) -> Option<RBig> {
        match self {
            LogGamma(derivatives @ 2..) => Some((derivatives - 1).into()),
            Special::Elliptic(_, derivatives @ 1..) => Some(derivatives.into()),
            Special::Bessel(bessel) => Some(bessel.order()),
            _ => None,
        }
    }

    pub(super) fn has_a_cut(self) -> bool {
        match self {
            Erfc | Gamma | LogGamma(1..) => false,
            Special::Bessel(bessel) => !bessel.is_entire(),
            _ => true,
        }
    }

    /// As [`super::elementary::on_disc`], about the point `m`.
    pub(super) fn on_disc(self, m: &Z, radius: Magnitude, bits: u32) -> Option<(Z, Magnitude)> {
        let (value, spread) = match self {
            Erfc => normal::erfc_on_disc(m, radius, bits),
            Erfinv | Erfcinv => normal::inverse_on_disc(self, m, radius, bits),
            Gamma => gamma::on_disc(m, radius, bits),
            LogGamma(derivatives) => gamma::logarithm_on_disc(derivatives, m, radius, bits),
            Special::Bessel(bessel) => bessel.on_disc(m, radius, bits),
            LambertW => lambert::on_disc(m, radius, bits),
            Special::Elliptic(kind, derivatives) => kind.on_disc(derivatives, m, radius, bits),
        }?;
        value.magnitude().add(spread).bounded()?;
        let is_real = m.im.is_zero() && self.is_real_at(&m.re);
        Some((if is_real { Cx::real(value.re) } else { value }, spread))
    }

    /// For a real point at which it has been enclosed. The others are refused on their cuts.
    fn is_real_at(self, x: &Ball) -> bool {
        !matches!(self, Special::Bessel(bessel) if !bessel.is_entire() && x.mid.is_negative())
    }

    /// As [`Function::taylor`].
    pub(super) fn taylor<T: Ring>(self, a: &T, value: T, count: usize, one: &T, bits: u32) -> Option<Vec<T>> {
        let series = Series::new(count, one, bits)?;
        let derivatives = |own: u16, higher: &dyn Fn(u16) -> Special| {
            let derivative = |k: usize| {
                let higher = higher(own.checked_add(k.try_into().ok()?)?);
                Some(a.apply(Function::Special(higher), bits)?.mul(&series.over_factorials[k]))
            };
            (1..count).map(derivative).collect::<Option<Vec<T>>>()
        };
        let rest = match self {
            Erfc => Function::Erf.taylor(a, T::zero(), count, one, bits)?[1..].iter().map(T::neg).collect(),
            Erfinv | Erfcinv => normal::inverse_taylor(self, &value, &series)?,
            Gamma => series.exponential(&value, &derivatives(0, &LogGamma)?),
            LogGamma(own) => derivatives(own, &LogGamma)?,
            Special::Bessel(bessel) => bessel.taylor(a, &value, &series)?,
            LambertW => lambert::taylor(&value, &series)?,
            Special::Elliptic(kind, own) => derivatives(own, &|higher| Special::Elliptic(kind, higher))?,
        };
        Some([value].into_iter().chain(rest).collect())
    }

    /// The closure of the set where it has a real value.
    pub(super) fn domain(self) -> Span {
        match self {
            Erfinv => Span::WITHIN_ONE,
            Erfcinv => Span { lo: 0.0, hi: 2.0 },
            LambertW => Span { lo: lambert::BRANCH_POINT.lo, ..Span::ALL },
            Special::Elliptic(..) => Span { hi: 1.0, ..Span::ALL },
            _ if self.has_a_cut() => Span::NOT_NEGATIVE,
            _ => Span::ALL,
        }
    }

    /// As [`Span::is_inside`].
    pub(super) fn is_defined_on(self, x: Span) -> bool {
        match self {
            Gamma | LogGamma(1..) => x.lo > 0.0 || x.lo.ceil() > x.hi,
            LambertW => x.lo >= lambert::BRANCH_POINT.hi,
            Special::Elliptic(Elliptic::E, 0) => x.hi <= 1.0,
            Special::Bessel(bessel) if bessel.is_bounded_at_zero() => x.lies_within(self.domain()),
            _ => {
                let Span { lo, hi } = self.domain();
                (lo < x.lo || lo.is_infinite()) && (x.hi < hi || hi.is_infinite())
            }
        }
    }

    /// As [`Span::image`], for a span in its domain.
    pub(super) fn image(self, x: Span) -> Span {
        match self {
            _ if x.lo == x.hi && self != LambertW && !self.is_defined_on(x) => Span::EMPTY,
            Erfc => normal::erfc_image(x),
            Erfinv => normal::erfinv_image(x),
            Erfcinv => normal::erfcinv_image(x),
            Gamma => gamma_spans::image(x),
            LogGamma(derivatives) => gamma_spans::logarithm(derivatives, x),
            Special::Bessel(bessel) => bessel.image(x),
            LambertW => lambert::image(x),
            Special::Elliptic(kind, derivatives) => kind.image(derivatives, x),
        }
    }

    /// As [`Span::slopes`].
    pub(super) fn slopes(self, x: Span) -> Span {
        let of = |function: Special| x.image(Function::Special(function));
        let over = |x: Span| if x.contains(0.0) { Span::ALL } else { Span::ONE / x };
        match self {
            _ if !self.is_defined_on(x) => Span::ALL,
            Erfc => -x.image(Function::Bell),
            Erfinv => over(of(self).image(Function::Bell)),
            Erfcinv => -over(of(self).image(Function::Bell)),
            Gamma => of(Gamma) * of(LogGamma(1)),
            LogGamma(derivatives) => of(LogGamma(derivatives + 1)),
            Special::Bessel(bessel) => bessel.slopes(x),
            LambertW => over((Span::ONE + of(self)) * of(self).image(Function::Exp)),
            Special::Elliptic(kind, derivatives) => kind.image(derivatives + 1, x),
        }
    }

    /// As [`Span::with_value`].
    pub(super) fn with_value(self, x: Span, value: Span) -> Span {
        let x = x.meet(self.domain());
        match self {
            _ if x.is_empty() => x,
            Erfc => x.meet(value.image(Function::Special(Erfcinv))),
            Erfinv => x.meet(value.image(Function::Erf)),
            Erfcinv => x.meet(value.image(Function::Special(Erfc))),
            LambertW => x.meet(value * value.image(Function::Exp)),
            // Across a pole the image is the whole line, and on each side of it only a ray.
            Gamma | LogGamma(1..) if !self.is_defined_on(x) && x.is_bounded() => {
                let pole = x.lo.ceil();
                let sides = [Span { hi: pole, ..x }, Span { lo: pole, ..x }];
                let may_have_it = |side: &Span| !self.image(*side).meet(value).is_empty();
                sides.into_iter().filter(may_have_it).fold(Span::EMPTY, Span::hull)
            }
            _ => x,
        }
    }

    /// Its value at a fraction, where that is a fraction by a simple rule.
    pub fn rational_value(self, x: &RBig) -> Option<RBig> {
        match self {
            Erfc if x.is_zero() => Some(RBig::ONE),
            Erfinv | LambertW if x.is_zero() => Some(RBig::ZERO),
            Erfcinv if x.is_one() => Some(RBig::ZERO),
            Special::Elliptic(Elliptic::E, 0) if x.is_one() => Some(RBig::ONE),
            Special::Bessel(bessel) if x.is_zero() && bessel.is_bounded_at_zero() => {
                Some(u8::from(bessel.order().is_zero()).into())
            }
            _ => None,
        }
    }
}

/// The small numbers that `count` Taylor coefficients need, in some ring.
struct Series<T> {
    count: usize,
    bits: u32,
    /// For each k up to `count`: k, 1/k and 1/k!.
    wholes: Vec<T>,
    overs: Vec<T>,
    over_factorials: Vec<T>,
}

impl<T: Ring> Series<T> {
    fn new(count: usize, one: &T, bits: u32) -> Option<Series<T>> {
        let mut series = Series {
            count,
            bits,
            wholes: vec![T::zero(), one.clone()],
            overs: vec![one.clone(); 2],
            over_factorials: vec![one.clone(); 2],
        };
        for k in 2..=count.max(2) {
            series.wholes.push(series.wholes[k - 1].add(one));
            series.overs.push(series.wholes[k].apply(Function::Recip, bits)?);
            series.over_factorials.push(series.over_factorials[k - 1].mul(&series.overs[k]));
        }
        Some(series)
    }

    /// The coefficients after the first of `value` · exp g, from those of g after its constant 0. By f′ = g′ f.
    fn exponential(&self, value: &T, g: &[T]) -> Vec<T> {
        let slopes: Vec<T> = g.iter().zip(&self.wholes[1..]).map(|(g, k)| g.mul(k)).collect();
        let mut f = vec![value.clone()];
        for k in 1..self.count {
            f.push(coefficient_of_a_product(&slopes, &f, k - 1).mul(&self.overs[k]));
        }
        f.split_off(1)
    }
}

fn coefficient_of_a_product<T: Ring>(a: &[T], b: &[T], power: usize) -> T {
    (0..=power).fold(T::zero(), |sum, k| sum.add(&a[k].mul(&b[power - k])))
}

fn number(q: impl Into<RBig>, bits: u32) -> Z {
    Cx::real(Ball::from_rational(&q.into(), bits))
}

fn scaled(z: &Z, places: i64) -> Z {
    z.map(|x| x.shifted(places))
}

fn power(z: &Z, exponent: u32) -> Z {
    match exponent {
        0 => Z::one(),
        1 => z.clone(),
        _ if exponent.is_multiple_of(2) => power(&z.mul(z), exponent / 2),
        _ => power(z, exponent - 1).mul(z),
    }
}

/// Widened by `error`, which is real if the function's `argument` is.
fn with_error(z: &Z, error: Magnitude, argument: &Z) -> Z {
    if argument.im.is_zero() && z.im.is_zero() {
        Cx::real(z.re.clone().widened(error))
    } else {
        z.map(|x| x.clone().widened(error))
    }
}

/// At least eˣ − 1.
fn growth(x: Magnitude) -> Option<Magnitude> {
    match x.to_double() {
        ..=1.0 => Some(x.mul(x.add(Magnitude::power(0)))),
        large => (large < 1e6).then(|| Magnitude::power((1.5 * large) as i64 + 1)),
    }
}

/// Holds a real value, and keeps the sign of one that is beyond the doubles.
fn span_of(value: Option<&Z>) -> Span {
    const HUGE: Span = Span { lo: 1e299, hi: f64::INFINITY };
    let Some(x) = value.map(|z| &z.re) else { return Span::ALL };
    let is_huge = x.magnitude().to_double() > 4e299;
    match (is_huge, x.radius < x.magnitude().shifted(-3)) {
        (false, _) => Span::enclosing(x),
        (true, true) if x.mid.is_negative() => -HUGE,
        (true, true) => HUGE,
        (true, false) => Span::ALL,
    }
}

/// At a double, by way of balls.
fn value_at(function: Special, x: f64) -> Span {
    let centre = super::Float::from_finite(x).map(Cx::real);
    let value =
        centre.and_then(|x| super::elementary::on_disc(Function::Special(function), &x, Magnitude::ZERO, 0));
    span_of(value.as_ref().map(|(value, _)| value))
}
