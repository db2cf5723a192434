//! Sums of products of powers, and the identities that show one to be zero.
//!
//! Every rewriting here keeps the value. So a form that comes to no terms is zero, and nothing follows from one that does not.

use std::collections::BTreeMap;
use std::sync::Arc;

use dashu_base::{BitTest, Signed, UnsignedAbs};
use dashu_int::UBig;
use dashu_ratio::RBig;

use crate::number::{Function, rational_bits};

/// A form with more terms, atoms and words of digits than this is given up, and so is a product of more pairs of terms.
const LARGEST_SIZE: usize = 3000;
/// Roots of unity are reduced for the primes up to the first, and square roots written in them up to the second.
const CYCLOTOMIC_PRIMES: (u64, u64) = (61, 13);

#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Atom {
    /// Above 1. Its power is between 0 and 1.
    Whole(UBig),
    Pi,
    /// Any one positive number very near to this.
    Variable(RBig),
    /// The principal logarithm.
    Log(Arc<Atom>),
    Call(Function, Arc<Form>),
    /// A sum that is not zero. Its power is below 1.
    Base(Arc<Form>),
}

/// e^(2πi `turn`) · e^`exponent`, times the principal powers of some atoms.
#[derive(Clone, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct Monomial {
    pub turn: RBig,
    pub powers: BTreeMap<Atom, RBig>,
    pub exponent: Form,
}

#[derive(Clone, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct Form {
    size: usize,
    /// No coefficient is zero.
    terms: BTreeMap<Monomial, RBig>,
}

pub(super) fn fraction(numerator: i64, denominator: u64) -> RBig {
    RBig::from_parts(numerator.into(), denominator.into())
}

/// A turn is a sum of fractions with powers of primes below. Whether that for `prime` has the first digit `prime` − 1.
fn has_the_top_digit(turn: &RBig, prime: u64) -> bool {
    let (Ok(numerator), Ok(denominator)) =
        (u32::try_from(turn.numerator()), u32::try_from(turn.denominator()))
    else {
        return false;
    };
    let (mut own, mut rest) = (1, u64::from(denominator));
    while rest.is_multiple_of(prime) {
        (own, rest) = (own * prime, rest / prime);
    }
    // By Euler's theorem, this power of the rest is its inverse.
    let exponent = (own - own / prime).max(1) - 1;
    let step = |power: u64, bit: u32| {
        power * power % own * if exponent >> bit & 1 == 1 { rest % own } else { 1 } % own
    };
    own > 1 && u64::from(numerator) * (0..32).rev().fold(1, step) % own / (own / prime) == prime - 1
}

impl Atom {
    fn size(&self) -> usize {
        match self {
            Atom::Log(atom) => 1 + atom.size(),
            Atom::Call(_, form) | Atom::Base(form) => 1 + form.size,
            _ => 1,
        }
    }
}

impl Monomial {
    pub fn of(atom: Atom, power: RBig) -> Monomial {
        Monomial { powers: [(atom, power)].into(), ..Monomial::default() }
    }

    pub fn turning(turn: RBig) -> Monomial {
        Monomial { turn, ..Monomial::default() }
    }

    pub fn times(&self, other: &Monomial) -> Option<Monomial> {
        let mut powers = self.powers.clone();
        other.powers.iter().for_each(|(atom, power)| *powers.entry(atom.clone()).or_default() += power);
        Some(Monomial {
            turn: &self.turn + &other.turn,
            powers,
            exponent: self.exponent.plus(&other.exponent)?,
        })
    }
}

impl Form {
    fn sum_of(terms: impl IntoIterator<Item = (Monomial, RBig)>) -> Option<Form> {
        let mut sum: BTreeMap<Monomial, RBig> = BTreeMap::new();
        terms.into_iter().for_each(|(monomial, q)| *sum.entry(monomial).or_default() += q);
        sum.retain(|_, q| !q.is_zero());
        let size = |(own, q): (&Monomial, &RBig)| {
            let atoms = own.powers.iter().map(|(atom, power)| atom.size() + rational_bits(power) / 64);
            1 + (rational_bits(q) + rational_bits(&own.turn)) / 64 + own.exponent.size + atoms.sum::<usize>()
        };
        Some(Form { size: sum.iter().map(size).sum(), terms: sum }).filter(|form| form.size <= LARGEST_SIZE)
    }

    pub fn sum(forms: impl IntoIterator<Item = Option<Form>>) -> Option<Form> {
        let forms: Vec<Form> = forms.into_iter().collect::<Option<_>>()?;
        Form::sum_of(forms.into_iter().flat_map(|form| form.terms))
    }

    pub fn rational(q: RBig) -> Option<Form> {
        Form::sum_of([(Monomial::default(), q)])
    }

    /// Whole powers of numbers and of sums are multiplied out, and half a turn is a sign.
    pub fn term(mut q: RBig, mut monomial: Monomial) -> Option<Form> {
        monomial.turn -= RBig::from(monomial.turn.floor());
        if has_the_top_digit(&monomial.turn, 2) {
            monomial.turn = (&monomial.turn + fraction(1, 2)).fract();
            q = -q;
        }
        let mut factors = Vec::new();
        for (atom, power) in &mut monomial.powers {
            let whole = power.floor();
            let times =
                usize::try_from((&whole).unsigned_abs()).ok().filter(|&times| times <= 64 * LARGEST_SIZE);
            match atom {
                Atom::Whole(base) => {
                    let times = times.filter(|times| times * base.bit_len() <= 64 * LARGEST_SIZE)?;
                    q = if whole.is_negative() {
                        q / RBig::from(base.pow(times))
                    } else {
                        q * RBig::from(base.pow(times))
                    };
                }
                Atom::Base(base) if whole.is_positive() => {
                    factors.extend(std::iter::repeat_n(base.clone(), times?))
                }
                _ => continue,
            }
            *power -= RBig::from(whole);
        }
        monomial.powers.retain(|_, power| !power.is_zero());
        factors.iter().try_fold(Form::sum_of([(monomial, q)])?, |product, factor| product.times(factor))
    }

    pub fn terms(&self) -> &BTreeMap<Monomial, RBig> {
        &self.terms
    }

    pub fn size(&self) -> usize {
        self.size
    }

    pub fn only_term(&self) -> Option<(&Monomial, &RBig)> {
        self.terms.first_key_value().filter(|_| self.terms.len() == 1)
    }

    pub fn as_rational(&self) -> Option<RBig> {
        match self.only_term() {
            Some((monomial, q)) => (*monomial == Monomial::default()).then(|| q.clone()),
            None => self.terms.is_empty().then_some(RBig::ZERO),
        }
    }

    pub fn plus(&self, other: &Form) -> Option<Form> {
        Form::sum_of(self.terms.iter().chain(&other.terms).map(|(monomial, q)| (monomial.clone(), q.clone())))
    }

    pub fn scaled(&self, factor: &RBig) -> Option<Form> {
        Form::sum_of(self.terms.iter().map(|(monomial, q)| (monomial.clone(), q * factor)))
    }

    fn times_a_term(&self, factor: &RBig, other: &Monomial) -> Option<Form> {
        Form::sum(self.terms.iter().map(|(monomial, q)| Form::term(q * factor, monomial.times(other)?)))
    }

    pub fn times(&self, other: &Form) -> Option<Form> {
        match (self.as_rational(), other.as_rational()) {
            (Some(q), _) => other.scaled(&q),
            (_, Some(q)) => self.scaled(&q),
            _ if self.terms.len() * other.terms.len() > LARGEST_SIZE => None,
            _ => Form::sum(other.terms.iter().map(|(monomial, q)| self.times_a_term(q, monomial))),
        }
    }

    /// Times the largest sum that it divides by, until there is none. That brings in only smaller ones.
    fn without_denominators(&self) -> Option<Form> {
        let is_a_divisor =
            |(atom, power): &(&Atom, &RBig)| matches!(atom, Atom::Base(_)) && power.is_negative();
        let divisors = self.terms.keys().flat_map(|monomial| &monomial.powers).filter(is_a_divisor);
        match divisors.max_by_key(|&(atom, power)| (atom.size(), atom, -power)) {
            Some((atom, power)) => self
                .times_a_term(&RBig::ONE, &Monomial::of(atom.clone(), (-power.floor()).into()))?
                .without_denominators(),
            None => Some(self.clone()),
        }
    }

    /// √2 is the sum of the turns ±1/8. For an odd p, Gauss's sum of the turns k²/p is √p, or i√p if 4 divides p + 1.
    fn with_turns_for_the_root_of(&self, prime: u64) -> Option<Form> {
        let turns: Vec<RBig> = match prime {
            2 => vec![fraction(1, 8), fraction(7, 8)],
            _ => (0..prime as i64)
                .map(|k| fraction(k * k, prime) - fraction(i64::from(prime % 4 == 3), 4))
                .collect(),
        };
        let root = Form::sum(turns.into_iter().map(|turn| Form::term(RBig::ONE, Monomial::turning(turn))))?;
        let atom = Atom::Whole(prime.into());
        Form::sum(self.terms.iter().map(|(monomial, q)| match monomial.powers.get(&atom) {
            Some(power) if *power >= fraction(1, 2) => {
                root.times_a_term(q, &monomial.times(&Monomial::of(atom.clone(), fraction(-1, 2)))?)
            }
            _ => Form::term(q.clone(), monomial.clone()),
        }))
    }

    /// The p turns t + j/p add up to zero, and differ only in their first digit for p.
    fn without_the_top_digit(&self, prime: u64) -> Option<Form> {
        Form::sum(self.terms.iter().map(|(monomial, q)| {
            if !has_the_top_digit(&monomial.turn, prime) {
                return Form::term(q.clone(), monomial.clone());
            }
            Form::sum(
                (1..prime as i64)
                    .map(|j| Form::term(-q, monomial.times(&Monomial::turning(fraction(j, prime)))?)),
            )
        }))
    }

    /// `true` guarantees that it is zero.
    pub fn vanishes(&self) -> bool {
        let reduced = || {
            let primes = |most: u64| (2..=most).filter(|n| (2..*n).all(|divisor| n % divisor != 0));
            let mut form = self.without_denominators()?;
            if form.terms.keys().any(|monomial| !monomial.turn.is_zero()) {
                form = primes(CYCLOTOMIC_PRIMES.1)
                    .try_fold(form, |form, prime| form.with_turns_for_the_root_of(prime))?;
            }
            primes(CYCLOTOMIC_PRIMES.0).skip(1).try_fold(form, |form, prime| {
                let has_it = form.terms.keys().any(|monomial| monomial.turn.denominator() % prime == 0);
                if has_it { form.without_the_top_digit(prime) } else { Some(form) }
            })
        };
        self.terms.is_empty() || self.terms.len() > 1 && reduced().is_some_and(|form| form.terms.is_empty())
    }
}
