//! Exact arithmetic on constants while a system is read, within limits of size and work.

use dashu_base::BitTest;
use dashu_ratio::RBig;

use super::{Constant, Constants};
use crate::Error;
use crate::number::{Cx, Function, Gaussian, Ring, decimal, rational_bits};

/// Work allowed, in about nanoseconds, for each byte of source and in all. It keeps the time and
/// memory of reading in proportion to the text.
const WORK: (usize, usize) = (100, 200_000_000);
/// The work of one operation on irrational constants.
const IRRATIONAL_WORK: usize = 1000;
/// And of a function that needs a series.
const SERIES_WORK: usize = 4000;
/// And of a special function.
const SPECIAL_WORK: usize = 100_000;

pub const REAL_FUNCTIONS: &str = "`abs`, `min`, `max`, `cbrt`, `sign`, `atan2` and `ifelse` are functions of real numbers, and cannot be used with complex constants";

#[derive(Clone, Debug)]
pub enum Number {
    One,
    MinusOne,
    Rational(Box<Gaussian>),
    /// An index among the [`Constants`].
    Irrational(u32),
}

impl Number {
    pub fn rational(&self) -> Option<Gaussian> {
        match self {
            Number::One => Some(Gaussian::one()),
            Number::MinusOne => Some(Gaussian::one().neg()),
            Number::Rational(z) => Some((**z).clone()),
            Number::Irrational(_) => None,
        }
    }
}

pub struct Folder {
    pub constants: Constants,
    /// The indices of 1 and −1, which most terms have.
    signs: [Option<u32>; 2],
    most_digits: usize,
    work_left: usize,
}

impl Folder {
    pub fn new(most_digits: usize, source_bytes: usize) -> Folder {
        let work_left = WORK.0 * source_bytes + WORK.1;
        Folder { constants: Constants::default(), signs: [None; 2], most_digits, work_left }
    }

    pub fn literal(&mut self, digits: &str) -> Result<Number, Error> {
        if digits.bytes().filter(|&byte| byte == b'.').count() > 1 {
            return Err(Error::invalid("a number has two decimal points"));
        }
        let q = decimal::read(digits, self.most_digits).ok_or_else(|| self.too_large())?;
        self.rational(Cx::real(q))
    }

    pub fn pi(&mut self) -> Result<Number, Error> {
        self.irrational(Constant::Pi)
    }

    pub fn sum(&mut self, a: Number, b: Number) -> Result<Number, Error> {
        self.combine(a, b, Gaussian::add, Constant::Sum)
    }

    pub fn product(&mut self, a: Number, b: Number) -> Result<Number, Error> {
        match (a, b) {
            (Number::One, other) | (other, Number::One) => Ok(other),
            (Number::MinusOne, Number::MinusOne) => Ok(Number::One),
            (Number::MinusOne, Number::Rational(mut z)) => {
                *z = z.neg();
                Ok(Number::Rational(z))
            }
            (a, b) => self.combine(a, b, Gaussian::mul, Constant::Product),
        }
    }

    pub fn call(&mut self, function: Function, a: Number) -> Result<Number, Error> {
        if function.is_only_real() {
            let index = self.index(a.clone());
            let value = self.constants.decided(index);
            if !value.im.is_zero() {
                return Err(Error::invalid(REAL_FUNCTIONS));
            }
            if function == Function::Step {
                let is_decided = value.is_zero() || !value.re.contains_zero();
                let cause = "the two sides of this comparison of constants cannot be told apart";
                return if is_decided {
                    self.rational(Cx::real(u8::from(value.re.is_positive()).into()))
                } else {
                    Err(Error::invalid(cause))
                };
            }
            if function == Function::Abs && (value.is_zero() || !value.re.contains_zero()) {
                return self
                    .product(if value.re.mid.is_negative() { Number::MinusOne } else { Number::One }, a);
            }
        }
        match a.rational().filter(|_| function == Function::Recip) {
            Some(z) if z.is_zero() => Err(Error::invalid("division by zero")),
            Some(z) if z.im.is_zero() => self.rational(Cx::real(RBig::ONE / z.re)),
            Some(z) => self.rational(z.conjugate_times(&(RBig::ONE / z.norm()))),
            None => {
                self.spend(match function {
                    Function::Recip | Function::Sqrt => 0,
                    Function::Special(_) => SPECIAL_WORK,
                    _ => SERIES_WORK,
                })?;
                let operand = self.index(a);
                self.irrational(Constant::Call(function, operand))
            }
        }
    }

    /// Any number within `error` of `value`.
    pub fn within(&mut self, value: Number, error: Number) -> Result<Number, Error> {
        // Reading the system as written has paid for this number, and for its sign and a product.
        self.work_left += 4 * IRRATIONAL_WORK;
        let constant = Constant::Within(self.index(value), self.index(error));
        self.irrational(constant)
    }

    /// Where `number` is among the constants.
    pub fn index(&mut self, number: Number) -> u32 {
        let constants = &mut self.constants;
        let mut insert = |z| constants.insert(Constant::Rational(z)).expect("rationals always fit");
        match number {
            Number::One => *self.signs[0].get_or_insert_with(|| insert(Gaussian::one())),
            Number::MinusOne => *self.signs[1].get_or_insert_with(|| insert(Gaussian::one().neg())),
            Number::Rational(z) => insert(*z),
            Number::Irrational(index) => index,
        }
    }

    fn combine(
        &mut self,
        a: Number,
        b: Number,
        exactly: fn(&Gaussian, &Gaussian) -> Gaussian,
        later: fn(u32, u32) -> Constant,
    ) -> Result<Number, Error> {
        if let Some((a, b)) = a.rational().zip(b.rational()) {
            return self.rational(exactly(&a, &b));
        }
        let constant = later(self.index(a), self.index(b));
        self.irrational(constant)
    }

    fn rational(&mut self, z: Gaussian) -> Result<Number, Error> {
        let longest = |q: &RBig| q.numerator().bit_len().max(q.denominator().bit_len());
        self.check_size(longest(&z.re).max(longest(&z.im)))?;
        // A greatest common divisor takes quadratic time.
        let bits = rational_bits(&z.re) + rational_bits(&z.im);
        self.spend(bits + bits * bits / 1024)?;
        Ok(Number::Rational(Box::new(z)))
    }

    fn irrational(&mut self, constant: Constant) -> Result<Number, Error> {
        self.spend(IRRATIONAL_WORK)?;
        let cause = match constant {
            Constant::Call(Function::Sqrt, _) => {
                "this radicand cannot be told from zero or from a negative number"
            }
            Constant::Call(Function::Recip, _) => "this divisor cannot be told from zero",
            Constant::Call(Function::Log, _) => {
                "a logarithm or a real power needs a number that can be told from zero"
            }
            _ => "this argument is too large, or cannot be told from a pole or a branch cut",
        };
        let index = self.constants.insert(constant).ok_or_else(|| Error::invalid(cause))?;
        let scale = self.constants.decided(index).magnitude().log2().unwrap_or(0);
        self.check_size(scale.unsigned_abs() as usize).map(|()| Number::Irrational(index))
    }

    fn check_size(&self, bits: usize) -> Result<(), Error> {
        let digits = decimal::place_below(bits as i64) as usize;
        if digits > self.most_digits { Err(self.too_large()) } else { Ok(()) }
    }

    fn too_large(&self) -> Error {
        Error::limit(format!("the size of a number is past the limit of {} digits", self.most_digits))
    }

    fn spend(&mut self, work: usize) -> Result<(), Error> {
        let cause = "the constants are past the limit on the total size of numbers";
        self.work_left = self.work_left.checked_sub(work).ok_or_else(|| Error::limit(cause))?;
        Ok(())
    }
}
