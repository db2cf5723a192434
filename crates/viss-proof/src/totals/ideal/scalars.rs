//! The coefficients of an ideal's members: Gaussian integers for a proof, and residues for a guess.

use dashu_base::{BitTest, Gcd};
use dashu_int::{IBig, UBig};

use crate::number::{Cx, Gaussian};

/// Each operation changes a row only by a factor that is not zero, and by multiples of other rows. It returns its work.
pub trait Coefficient: Clone + Default {
    /// Some multiple of these numbers.
    fn of_all(numbers: &[&Gaussian]) -> Vec<Self>;
    fn vanishes(&self) -> bool;
    /// Clears the entry of `row` in the first of `columns`, by the normalised row that has `pivot` in those.
    fn eliminate(row: &mut [Self], columns: &[u32], pivot: &[Self]) -> u64;
    /// For a row that starts with an entry that is not zero.
    fn normalise(row: &mut [Self]) -> u64;
}

#[derive(Clone, Default)]
pub struct Whole {
    re: IBig,
    im: IBig,
}

fn words(n: &IBig) -> u64 {
    n.bit_len().div_ceil(64) as u64
}

impl Whole {
    fn words(&self) -> u64 {
        words(&self.re) + words(&self.im)
    }

    /// Karatsuba's method takes over at some tens of words.
    fn cost_of_a_product(a: u64, b: u64) -> u64 {
        let least = a.min(b);
        80 + a.max(b) * (2 + least.min(6 * least.isqrt()))
    }

    fn times(&self, other: &Whole) -> Whole {
        match self.im.is_zero() && other.im.is_zero() {
            true => Whole { re: &self.re * &other.re, im: IBig::ZERO },
            false => Whole {
                re: &self.re * &other.re - &self.im * &other.im,
                im: &self.re * &other.im + &self.im * &other.re,
            },
        }
    }

    /// Of `start`, which is not zero, and both parts.
    fn common_factor(&self, start: IBig) -> IBig {
        [&self.re, &self.im]
            .into_iter()
            .filter(|part| !part.is_zero())
            .fold(start, |common, part| if common.is_one() { common } else { (&common).gcd(part).into() })
    }

    fn over(&self, factor: &IBig) -> Whole {
        Whole { re: &self.re / factor, im: &self.im / factor }
    }
}

/// A normalised row starts with a real number, and has no common factor.
impl Coefficient for Whole {
    fn of_all(numbers: &[&Gaussian]) -> Vec<Whole> {
        let denominators = numbers.iter().flat_map(|z| [z.re.denominator(), z.im.denominator()]);
        let multiple = denominators.fold(UBig::ONE, |multiple, own| own / own.gcd(&multiple) * multiple);
        let whole = |z: &&Gaussian| z.map(|q| q.numerator() * (&multiple / q.denominator()));
        numbers.iter().map(whole).map(|Cx { re, im }| Whole { re, im }).collect()
    }

    fn vanishes(&self) -> bool {
        self.re.is_zero() && self.im.is_zero()
    }

    fn eliminate(row: &mut [Whole], columns: &[u32], pivot: &[Whole]) -> u64 {
        let entry = &row[columns[0] as usize];
        let common = entry.common_factor(pivot[0].re.clone());
        let mut work = 4 * entry.words() * (20 + pivot[0].words());
        // The scale is real, as the pivot's first entry is.
        let (scale, factor) = (pivot[0].over(&common), entry.over(&common));
        for own in row.iter_mut().filter(|own| !scale.re.is_one() && !own.vanishes()) {
            work += Whole::cost_of_a_product(own.words(), scale.words());
            own.re *= &scale.re;
            own.im *= &scale.re;
        }
        for (&column, term) in columns.iter().zip(pivot) {
            work += Whole::cost_of_a_product(term.words(), factor.words());
            let (own, product) = (&mut row[column as usize], term.times(&factor));
            own.re -= product.re;
            own.im -= product.im;
        }
        work
    }

    fn normalise(row: &mut [Whole]) -> u64 {
        if !row[0].im.is_zero() || row[0].re < IBig::ZERO {
            let conjugate = match row[0].im.is_zero() {
                true => Whole { re: IBig::NEG_ONE, im: IBig::ZERO },
                false => Whole { re: row[0].re.clone(), im: -&row[0].im },
            };
            row.iter_mut().for_each(|own| *own = own.times(&conjugate));
        }
        let size = row[0].words();
        let common = row.iter().fold(row[0].re.clone(), |common, own| own.common_factor(common));
        row.iter_mut().filter(|_| !common.is_one()).for_each(|own| *own = own.over(&common));
        (8 + 2 * row.len() as u64) * Whole::cost_of_a_product(size, size)
    }
}

/// A residue, perhaps not yet reduced. No bound rests on these.
#[derive(Clone, Copy, Default)]
pub struct Modular(u64);

impl Modular {
    /// It is 5 modulo 8, so 2 is no square and a power of it is a root of −1.
    const PRIME: u64 = 2_147_483_629;

    fn power(base: u64, exponent: u64) -> u64 {
        let bits = (0..31).rev().map(|place| exponent >> place & 1);
        bits.fold(1, |power, bit| {
            power * power % Modular::PRIME * if bit == 1 { base } else { 1 } % Modular::PRIME
        })
    }
}

impl Coefficient for Modular {
    fn of_all(numbers: &[&Gaussian]) -> Vec<Modular> {
        let (prime, unit) = (IBig::from(Modular::PRIME), Modular::power(2, Modular::PRIME / 4));
        let residue = |z: &Whole| u64::try_from((&z.re + &z.im * unit) % &prime + &prime).unwrap_or(0);
        Whole::of_all(numbers).iter().map(|z| Modular(residue(z) % Modular::PRIME)).collect()
    }

    fn vanishes(&self) -> bool {
        self.0.is_multiple_of(Modular::PRIME)
    }

    fn eliminate(row: &mut [Modular], columns: &[u32], pivot: &[Modular]) -> u64 {
        let factor = Modular::PRIME - row[columns[0] as usize].0 % Modular::PRIME;
        for (&column, term) in columns.iter().zip(pivot) {
            let own = &mut row[column as usize].0;
            let sum = own.wrapping_add(factor.wrapping_mul(term.0));
            *own = sum.min(sum.wrapping_sub(Modular::PRIME * Modular::PRIME));
        }
        2 * columns.len() as u64
    }

    fn normalise(row: &mut [Modular]) -> u64 {
        let inverse = Modular::power(row[0].0 % Modular::PRIME, Modular::PRIME - 2);
        row.iter_mut().for_each(|own| own.0 = own.0 % Modular::PRIME * inverse % Modular::PRIME);
        300 + 8 * row.len() as u64
    }
}
