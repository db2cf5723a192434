//! The special functions of a germ that is unbounded, or tends to a place where they are not analytic.

use super::Lack::Unknown;
use super::functions::{Outcome, number, within};
use super::series::{Germ, Reach};
use crate::closed::Closed;
use crate::number::Function::{self, Exp, Log, Recip, Sqrt};
use crate::number::{Elliptic, Span, Special};

/// The gamma family is followed to its poles this far to the left.
const LAST_POLE: f64 = -20.0;

impl Reach {
    /// By Γ(u) = Γ(u + 1)/u.
    fn by_a_step(self, function: Special, u: &Germ) -> Outcome {
        let own = self.call(if function == Special::LogGamma(0) { Log } else { Recip }, u)?;
        let next = self.call(Function::Special(function), &self.sum(u, &number(1, 1)))?;
        Ok(if function == Special::Gamma {
            self.product(&next, &own)
        } else {
            self.sum(&next, &own.negated())
        })
    }

    /// For u ≥ 1, each series is off by less than its next term, 1/12u or −1/12u², and has that term's sign.
    fn by_stirling(self, derivatives: u16, u: &Germ) -> Outcome {
        let (logarithm, over) = (self.call(Log, u)?, self.call(Recip, u)?);
        let rest = self.product(&within(Span { lo: 0.0, hi: 0.084 }), &over);
        let terms = match derivatives {
            0 => vec![
                self.product(&self.sum(u, &number(-1, 2)), &logarithm),
                u.negated(),
                self.product(&number(1, 2), &self.call(Log, &Closed::pi().times(2.into()).into())?),
                rest,
            ],
            _ => vec![logarithm, self.product(&self.sum(&number(1, 2), &rest), &over).negated()],
        };
        Ok(terms.iter().fold(Germ::default(), |sum, term| self.sum(&sum, term)))
    }

    pub(super) fn special(self, function: Special, u: &Germ) -> Outcome {
        let values = self.values(u);
        let one_plus = |u: &Germ| self.sum(&number(1, 1), u);
        match function {
            Special::LogGamma(derivatives @ 0..=1) if values.lo >= 1.0 && !u.is_bounded() => {
                self.by_stirling(derivatives, u)
            }
            Special::Gamma | Special::LogGamma(0..=1)
                if (LAST_POLE..=0.0).contains(&values.lo) && values.width() < 1.0 =>
            {
                self.by_a_step(function, u)
            }
            // For ν > 0 and u ≤ 1, the terms after (u/2)^ν / Γ(ν + 1) add up to less than e^¼ − 1 of it.
            Special::Bessel(bessel)
                if Function::Special(function).has_a_cut()
                    && function.rational_value(&0.into()).is_some()
                    && values.magnitude() <= 1.0 =>
            {
                let order = Germ::from(Closed::rational(bessel.order()));
                let over =
                    self.call(Recip, &self.call(Function::Special(Special::Gamma), &one_plus(&order))?)?;
                let first = self.product(&self.power(&self.product(&number(1, 2), u), &order)?, &over);
                Ok(self.product(&first, &within(Span { lo: 0.7, hi: 1.3 })))
            }
            // With v = 1 + W, 2 (1 + e u) = v² (1 + 2v/3 + v²/4 + …), which for 0 ≤ v ≤ 1 is between v² and 2v².
            Special::LambertW if values.hi <= 0.0 => {
                let gap = one_plus(&self.product(&self.call(Exp, &number(1, 1))?, u));
                let root = self.call(Sqrt, &self.product(&number(2, 1), &gap))?;
                Ok(self.sum(&number(-1, 1), &self.product(&root, &within(Span { lo: 0.7, hi: 1.0 }))))
            }
            // E is concave, so on [0, 1] it is above its chord from π/2 to 1. It has no real value beyond.
            Special::Elliptic(Elliptic::E, 0) if values.lo >= 0.0 && values.hi >= 1.0 => {
                let root = self.call(Sqrt, &one_plus(&u.negated()))?;
                Ok(one_plus(
                    &self.product(&self.product(&root, &root), &within(Span { lo: 0.57, ..Span::ALL })),
                ))
            }
            _ => Err(Unknown),
        }
    }
}
