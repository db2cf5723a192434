//! Functions of a small t > 0, as short sums of terms c · e^(−a/t) · tᵇ · ℓ⁻ᵏ with ℓ = −log t.
//!
//! A sum *equals* its function for every t up to the reach. A coefficient is a closed form, or else some function of t with
//! values in a span, which is how a sum is cut short. Only a form can cancel exactly.

use std::cmp::Ordering;
use std::collections::BTreeMap;

use dashu_ratio::RBig;

use crate::closed::Closed;
use crate::number::Function::{Exp, Log};
use crate::number::{Ball, Ring, Span};

/// So many terms can cancel, less one.
pub(super) const TERMS: usize = 9;

/// a, b and k. A larger order is a smaller function.
#[derive(Clone, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct Order(pub [RBig; 3]);

#[derive(Clone, Debug)]
pub(super) struct Coefficient {
    /// It has the value, which is real.
    pub span: Span,
    pub exact: Option<Closed>,
}

/// With no terms it is zero. Only the last term can be inexact.
#[derive(Clone, Debug, Default)]
pub(crate) struct Germ(pub(super) BTreeMap<Order, Coefficient>);

/// The largest t. It is below 1/e, so that ℓ > 1.
#[derive(Clone, Copy)]
pub(crate) struct Reach(f64);

fn span_of(q: &RBig) -> Span {
    Span::enclosing(&Ball::from_rational(q, 64))
}

impl Order {
    pub fn of(a: i8, b: i8, k: i8) -> Order {
        Order([a, b, k].map(RBig::from))
    }

    pub fn plus(&self, other: &Order) -> Order {
        Order([0, 1, 2].map(|index| &self.0[index] + &other.0[index]))
    }

    pub fn opposite(&self) -> Order {
        Order(self.0.clone().map(|part| -part))
    }
}

impl Coefficient {
    pub fn within(span: Span) -> Coefficient {
        Coefficient { span, exact: None }
    }

    /// `span` is narrowed by the form where it cannot tell the sign.
    pub fn new(span: Span, exact: Closed) -> Coefficient {
        let is_vague = span.contains(0.0) || span.width() > 1e-9 * span.magnitude();
        match is_vague.then(|| exact.enclose(0)).flatten() {
            Some(z) if z.re.contains_zero() && exact.vanishes() => {
                Coefficient { span: Span::ZERO, exact: Some(Closed::zero()) }
            }
            Some(z) => Coefficient { span: span.meet(Span::enclosing(&z.re)), exact: Some(exact) },
            None => Coefficient { span, exact: Some(exact).filter(Closed::is_known) },
        }
    }

    fn combined(
        &self,
        other: &Coefficient,
        span: Span,
        exactly: fn(&Closed, &Closed) -> Closed,
    ) -> Coefficient {
        match self.exact.as_ref().zip(other.exact.as_ref()) {
            Some((a, b)) => Coefficient::new(span, exactly(a, b)),
            None => Coefficient::within(span),
        }
    }
}

impl From<Closed> for Germ {
    /// For a number that is real.
    fn from(value: Closed) -> Germ {
        Germ::term(Order::default(), Coefficient::new(Span::ALL, value))
    }
}

impl Germ {
    pub(super) fn term(order: Order, coefficient: Coefficient) -> Germ {
        Germ((coefficient.span != Span::ZERO).then_some((order, coefficient)).into_iter().collect())
    }

    /// `sign` times t to this power.
    pub fn of_t(sign: i8, power: i8) -> Germ {
        Germ::from(Closed::rational(sign.into())).shifted(&Order::of(0, power, 0))
    }

    pub fn times_t(self) -> Germ {
        self.shifted(&Order::of(0, 1, 0))
    }

    pub fn is_zero(&self) -> bool {
        self.0.is_empty()
    }

    pub(super) fn shifted(self, by: &Order) -> Germ {
        Germ(self.0.into_iter().map(|(order, own)| (order.plus(by), own)).collect())
    }

    pub fn negated(&self) -> Germ {
        let negated =
            |own: &Coefficient| Coefficient { span: -own.span, exact: own.exact.as_ref().map(Closed::neg) };
        Germ(self.0.iter().map(|(order, own)| (order.clone(), negated(own))).collect())
    }
}

/// At least e^(−cs) sᵐ for all s ≥ `least`. It rises up to s = m/c, and then falls.
fn peak(c: Span, m: Span, least: Span) -> f64 {
    let s = if m.hi <= 0.0 { least } else { least.max(m / c) };
    (m * s.image(Log) - c * s).image(Exp).hi
}

impl Reach {
    pub fn new(largest: f64) -> Option<Reach> {
        (0.0 < largest && largest < 0.36).then_some(Reach(largest))
    }

    /// Holds the function of this order.
    fn range(self, order: &Order) -> Span {
        let [a, b, k] = order.0.each_ref().map(span_of);
        let t = Span::point(self.0);
        match order.cmp(&Order::default()) {
            Ordering::Equal => Span::ONE,
            Ordering::Less => Span::ONE / self.range(&order.opposite()),
            // With s = 1/t, ℓ is between 1 and s.
            _ if a != Span::ZERO => Span { lo: 0.0, hi: peak(a, (-k).max(Span::ZERO) - b, Span::ONE / t) },
            _ => Span { lo: 0.0, hi: peak(b, -k, -t.image(Log)) },
        }
    }

    /// Holds the sum of these terms over the function of `order`.
    fn relative<'g>(self, terms: impl Iterator<Item = (&'g Order, &'g Coefficient)>, order: &Order) -> Span {
        let opposite = order.opposite();
        terms.fold(Span::ZERO, |sum, (own, c)| {
            sum.exact_sum(c.span.exact_product(self.range(&own.plus(&opposite))))
        })
    }

    /// Holds its values.
    pub(super) fn values(self, germ: &Germ) -> Span {
        let Some(first) = germ.0.keys().next() else { return Span::ZERO };
        self.relative(germ.0.iter(), first).exact_product(self.range(first))
    }

    /// The sign that it has for every t.
    pub fn sign(self, germ: &Germ) -> Option<Ordering> {
        let Some(first) = germ.0.keys().next() else { return Some(Ordering::Equal) };
        let factor = self.relative(germ.0.iter(), first);
        (!factor.contains(0.0)).then(|| factor.lo.total_cmp(&0.0))
    }

    /// The terms after an inexact one, or after too many, go into its span.
    fn gathered(self, terms: impl Iterator<Item = (Order, Coefficient)>) -> Germ {
        let mut sum: BTreeMap<Order, Coefficient> = BTreeMap::new();
        for (order, term) in terms {
            let added =
                sum.get(&order).map(|known| known.combined(&term, known.span + term.span, Closed::add));
            sum.insert(order, added.unwrap_or(term));
        }
        sum.retain(|_, own| own.span != Span::ZERO);
        let last = sum.iter().enumerate().find(|(index, (_, own))| own.exact.is_none() || index + 1 == TERMS);
        if let Some(last) =
            last.filter(|(index, _)| index + 1 < sum.len()).map(|(_, (order, _))| order.clone())
        {
            let rest = self.relative(sum.split_off(&last).iter(), &last);
            sum.insert(last, Coefficient::within(rest));
        }
        Germ(sum)
    }

    pub fn sum(self, a: &Germ, b: &Germ) -> Germ {
        self.gathered(a.0.iter().chain(&b.0).map(|(order, own)| (order.clone(), own.clone())))
    }

    pub(super) fn product(self, a: &Germ, b: &Germ) -> Germ {
        // From the first inexact order on, no form is of any use.
        let first_inexact = |own: &Germ, other: &Germ| {
            let (last, _) = own.0.last_key_value().filter(|(_, last)| last.exact.is_none())?;
            Some(last.plus(other.0.keys().next()?))
        };
        let limit = first_inexact(a, b).into_iter().chain(first_inexact(b, a)).min();
        let pairs = a.0.iter().flat_map(|left| b.0.iter().map(move |right| (left, right)));
        self.gathered(pairs.map(|((first, a), (second, b))| {
            let (order, span) = (first.plus(second), a.span.exact_product(b.span));
            let is_exact = limit.as_ref().is_none_or(|limit| order < *limit);
            (order, if is_exact { a.combined(b, span, Closed::mul) } else { Coefficient::within(span) })
        }))
    }
}
