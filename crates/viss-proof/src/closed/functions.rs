//! Reciprocals, logarithms and exponentials of forms. Where a value looks simple in its ball, an identity must confirm that.

use std::sync::Arc;

use dashu_base::{Abs, Signed, UnsignedAbs};
use dashu_int::UBig;
use dashu_ratio::RBig;

use super::BITS;
use super::form::{Atom, Form, Monomial, fraction};
use crate::number::{Ball, Function, Ring, rational_bits};

/// Whole numbers are split into the primes below this, and a rest.
const TRIAL_DIVISORS: u32 = 1000;
/// A fraction of no more bits than this is taken to be no accident.
const SIMPLE_BITS: usize = 64;

fn simple_fraction(x: &Ball) -> Option<RBig> {
    let margin = RBig::ONE / RBig::from(UBig::ONE << (BITS as usize - 32));
    let [lo, hi] =
        Some(x).filter(|x| x.magnitude().log2().is_none_or(|size| size.abs() < 2 * i64::from(BITS)))?.ends();
    Some(RBig::simplest_in(lo.to_rational() - &margin, hi.to_rational() + margin))
        .filter(|q| rational_bits(q) <= SIMPLE_BITS)
}

fn logarithm_of(atom: Atom, factor: RBig) -> Option<Form> {
    Form::term(factor, Monomial::of(Atom::Log(atom.into()), RBig::ONE))
}

/// Of its size.
fn logarithm_of_a_fraction(q: &RBig) -> Option<Form> {
    let mut terms = Vec::new();
    for (mut rest, sign) in [(q.numerator().unsigned_abs(), 1), (q.denominator().clone(), -1)] {
        for divisor in 2..TRIAL_DIVISORS {
            let times = if rest.is_one() { break } else { rest.remove(&divisor.into()).unwrap_or(0) };
            terms.extend(
                (times > 0).then(|| logarithm_of(Atom::Whole(divisor.into()), (sign * times as i64).into())),
            );
        }
        // A large rest may still be a square.
        let (root, remainder) = dashu_base::SquareRootRem::sqrt_rem(&rest);
        let (base, times) = if remainder.is_zero() { (root, 2) } else { (rest, 1) };
        terms.extend((!base.is_one()).then(|| logarithm_of(Atom::Whole(base), (sign * times).into())));
    }
    Form::sum(terms)
}

/// 2πi times `turns`.
fn angle(turns: RBig) -> Option<Form> {
    Form::term(turns * RBig::from(2), Monomial { turn: fraction(1, 4), ..Monomial::of(Atom::Pi, RBig::ONE) })
}

impl Form {
    fn equals(&self, other: &Form) -> bool {
        other
            .scaled(&RBig::NEG_ONE)
            .and_then(|opposite| self.plus(&opposite))
            .is_some_and(|gap| gap.vanishes())
    }

    /// As a fraction or the square root of one, if it is that.
    pub fn simplified(&self) -> Form {
        let simple = || {
            let value = Some(self).filter(|form| form.terms().len() > 1)?.enclose(BITS)?;
            let square = simple_fraction(&value.re.mul(&value.re)).filter(|_| value.im.contains_zero())?;
            let size = if square.is_zero() {
                Form::default()
            } else {
                Form::rational(square)?.power(&fraction(1, 2))?
            };
            size.scaled(&if value.re.mid.is_negative() { RBig::NEG_ONE } else { RBig::ONE })
                .filter(|own| self.equals(own))
        };
        simple().unwrap_or_else(|| self.clone())
    }

    /// A positive fraction, and the sum that is left.
    fn as_a_base(&self) -> Option<(RBig, Atom)> {
        let factor = self.terms().first_key_value()?.1.clone().abs();
        Some((factor.clone(), Atom::Base(Arc::new(self.scaled(&(RBig::ONE / factor))?))))
    }

    pub fn reciprocal(&self) -> Option<Form> {
        if self
            .as_rational()
            .map_or_else(|| self.enclose(BITS).is_none_or(|z| z.contains_zero()), |q| q.is_zero())
        {
            return None;
        }
        let Some((monomial, q)) = self.only_term() else {
            let (factor, base) = self.as_a_base()?;
            return Form::term(RBig::ONE / factor, Monomial::of(base, RBig::NEG_ONE));
        };
        let powers = monomial.powers.iter().map(|(atom, power)| (atom.clone(), -power)).collect();
        Form::term(
            RBig::ONE / q,
            Monomial { turn: -&monomial.turn, powers, exponent: monomial.exponent.scaled(&RBig::NEG_ONE)? },
        )
    }

    /// The principal one. The sum of the factors' logarithms differs from it by whole turns, which the balls count.
    pub fn logarithm(&self) -> Option<Form> {
        if let Some(q) = self.as_rational() {
            return logarithm_of_a_fraction(Some(&q).filter(|q| !q.is_zero())?)?
                .plus(&angle(fraction(q.is_negative().into(), 2))?);
        }
        let principal = self.enclose(BITS)?.apply(Function::Log, BITS)?;
        let in_turns = |angle: Ball| Some(angle.mul(&Ball::pi(BITS).shifted(1).recip(BITS)?));
        let by_factors = || {
            let (monomial, q) = self.only_term()?;
            let atoms = monomial.powers.iter().map(|(atom, power)| logarithm_of(atom.clone(), power.clone()));
            let turn = angle(&monomial.turn + fraction(q.is_negative().into(), 2));
            let sum =
                Form::sum(atoms.chain([logarithm_of_a_fraction(q), Some(monomial.exponent.clone()), turn]))?;
            let turns = in_turns(principal.im.sub(&sum.enclose(BITS)?.im))
                .filter(|turns| turns.radius.to_double() < 0.25)?;
            sum.plus(&angle(turns.mid.round_at(0).to_rational())?)
        };
        let as_a_root_of_unity = || {
            let turn =
                simple_fraction(&in_turns(principal.im.clone())?).filter(|_| principal.re.contains_zero())?;
            let is_it = turn.clone().abs() < fraction(1, 2)
                && self.equals(&Form::term(RBig::ONE, Monomial::turning(turn.clone()))?);
            angle(turn).filter(|_| is_it)
        };
        by_factors().or_else(as_a_root_of_unity).or_else(|| {
            let (factor, base) = self.as_a_base()?;
            logarithm_of_a_fraction(&factor)?.plus(&logarithm_of(base, RBig::ONE)?)
        })
    }

    /// A fraction times iπ gives a turn, and one times a logarithm gives a power.
    pub fn exponential(&self) -> Option<Form> {
        let factor = |(monomial, q): (&Monomial, &RBig)| {
            let lone = monomial
                .powers
                .first_key_value()
                .filter(|(_, power)| power.is_one() && monomial.powers.len() == 1);
            Some(match lone.filter(|_| monomial.exponent.terms().is_empty()) {
                Some((Atom::Log(atom), _)) if monomial.turn.is_zero() => {
                    Monomial::of((**atom).clone(), q.clone())
                }
                Some((Atom::Pi, _)) if monomial.turn == fraction(1, 4) => {
                    Monomial::turning(q / RBig::from(2))
                }
                _ => Monomial { exponent: Form::term(q.clone(), monomial.clone())?, ..Monomial::default() },
            })
        };
        Form::term(
            RBig::ONE,
            self.terms().iter().try_fold(Monomial::default(), |all, term| all.times(&factor(term)?))?,
        )
    }

    pub fn power(&self, exponent: &RBig) -> Option<Form> {
        self.logarithm()?.scaled(exponent)?.exponential()
    }

    /// `None` unless each atom is plainly real, and positive or to a whole power.
    pub fn conjugate(&self) -> Option<Form> {
        Form::sum(self.terms().iter().map(|(monomial, q)| {
            let is_positive = |atom: &Atom| matches!(atom, Atom::Whole(_) | Atom::Pi);
            let is_real =
                |atom: &Atom| is_positive(atom) || matches!(atom, Atom::Log(inner) if is_positive(inner));
            let (turn, powers) = (-&monomial.turn, monomial.powers.clone());
            powers.keys().all(is_real).then_some(())?;
            Form::term(q.clone(), Monomial { turn, powers, exponent: monomial.exponent.conjugate()? })
        }))
    }
}
