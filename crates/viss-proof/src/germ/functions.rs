//! The real functions of a germ: by Taylor's formula where one is analytic, and otherwise by the germ's leading term.

use std::cmp::Ordering::{Equal, Greater, Less};

use dashu_base::Signed;
use dashu_ratio::RBig;

use super::Lack::{self, Nowhere, Unknown};
use super::series::{Coefficient, Germ, Order, Reach, TERMS};
use crate::closed::Closed;
use crate::number::Function::{self, Abs, Asin, Atan, Cos, Cosh, Exp, Log, Recip, Sin, Sinh, Sqrt};
use crate::number::{Ball, Magnitude, Ring, Span};

pub(super) type Outcome = Result<Germ, Lack>;

/// The precision of a remainder.
const BITS: u32 = 96;
/// What falls faster than every power is bounded by this one.
const HIGHEST_POWER: f64 = 64.0;

pub(super) fn number(numerator: i8, denominator: u8) -> Germ {
    Closed::rational(RBig::from(numerator) / RBig::from(denominator)).into()
}

fn right_angles(count: i8) -> Germ {
    Closed::pi().times(RBig::from(count) / RBig::from(2)).into()
}

pub(super) fn within(span: Span) -> Germ {
    Germ::term(Order::default(), Coefficient::within(span))
}

impl Germ {
    /// Its value, if it does not depend on t.
    fn constant(&self) -> Option<Closed> {
        match self.0.last_key_value() {
            Some((order, own)) => {
                own.exact.clone().filter(|_| self.0.len() == 1 && *order == Order::default())
            }
            None => Some(Closed::zero()),
        }
    }

    pub(super) fn is_bounded(&self) -> bool {
        self.0.keys().all(|order| *order >= Order::default())
    }
}

impl Reach {
    fn signed(self, germ: &Germ) -> Result<i8, Lack> {
        self.sign(germ).map(|sign| sign as i8).ok_or(Unknown)
    }

    /// About an exact constant term. The remainder is the next coefficient at some point between.
    fn by_taylor(self, function: Function, u: &Germ) -> Option<Germ> {
        let mut rest = Some(u).filter(|u| u.is_bounded())?.clone();
        let first = rest.0.remove(&Order::default()).unwrap_or(Coefficient::new(Span::ZERO, Closed::zero()));
        let centre = first.exact?;
        let value = || centre.apply(function, BITS);
        if rest.is_zero() {
            let is_plain = first.span.is_inside(function) && !function.is_only_real();
            return is_plain
                .then(|| Some(Germ::term(Order::default(), Coefficient::new(Span::ALL, value()?))))?;
        }
        let between = Some(self.values(u).hull(first.span))
            .filter(|between| between.is_analytic(function))?
            .to_ball()?;
        let between = Ball {
            mid: between.mid.with_precision(BITS),
            radius: between.radius.add(Magnitude::power(-1000)),
        };
        let next =
            function.taylor(&between, between.apply(function, BITS)?, TERMS, &Ball::one(), BITS)?.pop()?;
        let coefficients = function.taylor(&centre, value()?, TERMS - 1, &Closed::one(), BITS)?;
        let step = |sum: Germ, own: Closed| self.sum(&self.product(&sum, &rest), &own.into());
        Some(coefficients.into_iter().rev().fold(within(Span::enclosing(&next)), step))
    }

    /// For a function that is analytic on all of its values.
    fn by_its_values(self, function: Function, u: &Germ) -> Outcome {
        let values = self.values(u);
        match values.image(function) {
            image if image.is_empty() => Err(Nowhere),
            image if values.is_analytic(function) => Ok(within(image)),
            _ => Err(Unknown),
        }
    }

    fn where_analytic(self, function: Function, u: &Germ) -> Outcome {
        self.by_taylor(function, u).map_or_else(|| self.by_its_values(function, u), Ok)
    }

    /// u = c · m · (1 + w) for its leading term c · m. That order, and `function` of c and of 1 + w.
    fn by_factors(self, function: Function, u: &Germ) -> Result<(Order, [Germ; 2]), Lack> {
        let (order, first) = u.0.first_key_value().ok_or(Nowhere)?;
        let factor = Germ::term(Order::default(), first.clone());
        let rest = match u.0.len() {
            1 => number(1, 1),
            _ => self.product(&u.clone().shifted(&order.opposite()), &self.where_analytic(Recip, &factor)?),
        };
        Ok((order.clone(), [self.where_analytic(function, &factor)?, self.where_analytic(function, &rest)?]))
    }

    fn reciprocal(self, u: &Germ) -> Outcome {
        let (order, [first, rest]) = self.by_factors(Recip, u)?;
        Ok(self.product(&first, &rest).shifted(&order.opposite()))
    }

    fn logarithm(self, u: &Germ) -> Outcome {
        if self.signed(u)? <= 0 {
            return Err(Nowhere);
        }
        let (Order([a, b, k]), [first, rest]) = self.by_factors(Log, u)?;
        let part = |q: RBig, order: Order| Germ::from(Closed::rational(-q)).shifted(&order);
        let large = self.sum(&part(a, Order::of(0, -1, 0)), &part(b, Order::of(0, 0, -1)));
        k.is_zero().then(|| self.sum(&large, &self.sum(&first, &rest))).ok_or(Unknown)
    }

    fn exponential(self, u: &Germ) -> Outcome {
        let mut rest = u.clone();
        let mut take = |order: Order| {
            let q = rest.0.get(&order)?.exact.as_ref()?.as_rational()?;
            rest.0.remove(&order).map(|_| -q)
        };
        let order = Order(
            [take(Order::of(0, -1, 0)), take(Order::of(0, 0, -1)), None].map(Option::unwrap_or_default),
        );
        if rest.is_bounded() {
            return Ok(self.where_analytic(Exp, &rest)?.shifted(&order));
        }
        // If u ≤ −qℓ, then eᵘ ≤ t^q.
        let rate = -self.values(&u.clone().shifted(&Order::of(0, 0, 1))).hi;
        match RBig::try_from(rate.min(HIGHEST_POWER)).ok().filter(Signed::is_positive) {
            Some(q) => Ok(within(Span { lo: 0.0, hi: 1.0 }).shifted(&Order([RBig::ZERO, q, RBig::ZERO]))),
            None => self.by_its_values(Exp, u),
        }
    }

    /// With the domain of [`Span::real_power`].
    pub(super) fn power(self, base: &Germ, exponent: &Germ) -> Outcome {
        let of_the_size = |size: &Germ| self.exponential(&self.product(exponent, &self.logarithm(size)?));
        match self.sign(base).ok_or(Unknown)? {
            Greater => of_the_size(base),
            Equal => match self.sign(exponent).ok_or(Unknown)? {
                Greater => Ok(Germ::default()),
                Equal => Ok(number(1, 1)),
                Less => Err(Nowhere),
            },
            Less => {
                let nearest = RBig::try_from(self.values(exponent).mid().round()).map_err(|_| Unknown)?;
                let gap = self.sum(exponent, &Closed::rational(-&nearest).into());
                match self.signed(&gap)? {
                    0 if (nearest / RBig::from(2)).is_int() => of_the_size(&base.negated()),
                    0 => Ok(of_the_size(&base.negated())?.negated()),
                    _ => Err(if self.values(&gap).magnitude() < 1.0 { Nowhere } else { Unknown }),
                }
            }
        }
    }

    pub(super) fn angle(self, y: &Germ, x: &Germ) -> Outcome {
        let slope = |a: &Germ, b: &Germ| self.call(Atan, &self.product(a, &self.reciprocal(b)?));
        match (self.sign(y), self.sign(x)) {
            (_, Some(Greater)) => slope(y, x),
            (Some(Equal), Some(Less)) => Ok(right_angles(2)),
            (Some(Equal), Some(Equal)) => Err(Nowhere),
            (Some(sign @ (Greater | Less)), _) => {
                Ok(self.sum(&right_angles(sign as i8), &slope(x, y)?.negated()))
            }
            _ => Err(Unknown),
        }
    }

    /// For one whose argument is unbounded, or tends to a place where it is not analytic.
    fn by_a_formula(self, function: Function, u: &Germ) -> Outcome {
        let of = |function: Function, u: &Germ| self.call(function, u);
        let half = |u: Germ| self.product(&number(1, 2), &u);
        let one_plus = |u: &Germ| self.sum(&number(1, 1), u);
        let over = |a: &Germ, b: Germ| Ok(self.product(a, &self.reciprocal(&b)?));
        let with_its_sign = |size: Germ| Ok(self.product(&number(self.signed(u)?, 1), &size));
        let square = || self.product(u, u);
        match function {
            Function::Tan => over(&of(Sin, u)?, of(Cos, u)?),
            Cosh => Ok(half(self.sum(&of(Exp, u)?, &of(Exp, &u.negated())?))),
            Sinh => Ok(half(self.sum(&of(Exp, u)?, &of(Exp, &u.negated())?.negated()))),
            Function::Tanh => over(&of(Sinh, u)?, of(Cosh, u)?),
            Atan if !u.is_bounded() => {
                Ok(self.sum(&right_angles(self.signed(u)?), &of(Atan, &self.reciprocal(u)?)?.negated()))
            }
            Asin => Ok(self.product(
                &number(2, 1),
                &of(Atan, &over(u, one_plus(&of(Sqrt, &one_plus(&square().negated()))?))?)?,
            )),
            Function::Acos => Ok(self.sum(&right_angles(1), &of(Asin, u)?.negated())),
            Function::Asinh => {
                with_its_sign(of(Log, &self.sum(&of(Abs, u)?, &of(Sqrt, &one_plus(&square()))?))?)
            }
            Function::Acosh => {
                let root =
                    self.product(&of(Sqrt, &one_plus(&u.negated()).negated())?, &of(Sqrt, &one_plus(u))?);
                of(Log, &self.sum(u, &root))
            }
            Function::Atanh => {
                Ok(half(self.sum(&of(Log, &one_plus(u))?, &of(Log, &one_plus(&u.negated()))?.negated())))
            }
            Function::Special(special) => self.special(special, u),
            _ => Err(Unknown),
        }
    }

    /// Success guarantees that the value is real for every t, and analytic in t if `u` is.
    pub(super) fn call(self, function: Function, u: &Germ) -> Outcome {
        if u.constant().is_some()
            && let Some(value) = self.by_taylor(function, u)
        {
            return Ok(value);
        }
        match function {
            Recip => self.reciprocal(u),
            Log => self.logarithm(u),
            Exp => self.exponential(u),
            Sqrt => self.power(u, &number(1, 2)),
            Function::Step => Ok(number(self.signed(u)?.max(0), 1)),
            Abs => Ok(self.product(&number(self.signed(u)?, 1), u)),
            Function::Cbrt => {
                Ok(self
                    .product(&number(self.signed(u)?, 1), &self.power(&self.call(Abs, u)?, &number(1, 3))?))
            }
            _ => self.by_taylor(function, u).map_or_else(
                || match self.by_a_formula(function, u) {
                    Err(Unknown) => self.by_its_values(function, u),
                    outcome => outcome,
                },
                Ok,
            ),
        }
    }
}
