//! A large dual space: found modulo primes, where numbers do not grow, and then lifted to the rationals.

use dashu_base::{BitTest, RemEuclid};
use dashu_int::IBig;
use dashu_ratio::RBig;
use viss_proof::claims::Root;
use viss_proof::claims::exact::{Coordinates, Functional, Residue};
use viss_proof::meter::{Meter, Metered};
use viss_proof::number::Ring;

/// A fraction is believed if it has this many bits fewer than the modulus.
const SPARE_BITS: usize = 16;

/// Large primes, as far as Fermat's test can tell. No proof needs them to be prime.
fn primes() -> impl Iterator<Item = i64> {
    let passes = |&n: &i64| {
        let two = Residue::new(&RBig::from(2), n).expect("it is within range");
        let power = (0..i64::BITS).rev().fold(Residue::one(), |power, bit| {
            let square = power.mul(&power);
            if (n - 1) >> bit & 1 == 1 { square.mul(&two) } else { square }
        });
        power.value == 1
    };
    (1 << 49..1 << 50).rev().step_by(2).filter(passes)
}

/// Bounds the multiplicity of an identified root from both sides, or shows that it is `enough`.
pub(crate) fn bound_by_primes(root: &mut Root, enough: usize, meter: &Meter) -> Metered<()> {
    let mut known: Vec<Functional<Vec<IBig>>> = Vec::new();
    let mut modulus = IBig::ONE;
    for prime in primes() {
        let found = root.bound_modulo(prime, enough, meter)?;
        let same_shape = |(a, b): (&Functional<Vec<IBig>>, &Functional<Vec<Residue>>)| {
            a.entries
                .iter()
                .map(|(place, value)| (place, value.len()))
                .eq(b.entries.iter().map(|(place, value)| (place, value.len())))
        };
        if found.is_empty() {
            break;
        }
        // One of the primes divided a pivot or an entry, so this one starts anew.
        if known.len() != found.len() || !known.iter().zip(&found).all(same_shape) {
            (known, modulus) =
                (found.iter().map(|f| f.map(|value| vec![IBig::ZERO; value.len()])).collect(), IBig::ONE);
        }
        let residue = |n: &IBig| Residue::new(&RBig::from(n.clone()), prime).expect("it is within range");
        let Some(reciprocal) = residue(&modulus).reciprocal() else { continue };
        let numbers = known.iter_mut().flat_map(|f| &mut f.entries).flat_map(|(_, value)| value);
        for (number, new) in numbers.zip(found.iter().flat_map(|f| &f.entries).flat_map(|(_, value)| value)) {
            meter.charge(200 + modulus.bit_len() as u64)?;
            *number += &modulus * new.sub(&residue(number)).mul(&reciprocal).value;
        }
        modulus *= prime;
        if let Some(lifted) = lift(&known, &modulus)
            && root.bound_by_functionals(&lifted, meter)?
        {
            break;
        }
    }
    Ok(())
}

fn lift(functionals: &[Functional<Vec<IBig>>], modulus: &IBig) -> Option<Vec<Functional<Coordinates>>> {
    let one = |functional: &Functional<Vec<IBig>>| {
        let entry = |(place, value): &(usize, Vec<IBig>)| {
            Some((*place, value.iter().map(|n| fraction(n, modulus)).collect::<Option<_>>()?))
        };
        Some(Functional {
            entries: functional.entries.iter().map(entry).collect::<Option<_>>()?,
            own: functional.own,
        })
    };
    // The last have the longest numbers, so they fail soonest.
    let mut lifted: Vec<_> = functionals.iter().rev().map(one).collect::<Option<_>>()?;
    lifted.reverse();
    Some(lifted)
}

/// The first fraction congruent to `n`, along Euclid's algorithm, that is too short to be chance.
fn fraction(n: &IBig, modulus: &IBig) -> Option<RBig> {
    let [mut a, mut b] = [modulus.clone(), IBig::from(n.rem_euclid(modulus))];
    let [mut x, mut y] = [IBig::ZERO, IBig::ONE];
    while b.bit_len() + y.bit_len() + SPARE_BITS > modulus.bit_len() {
        let quotient = (!b.is_zero()).then(|| &a / &b)?;
        (a, x) = (a - &quotient * &b, x - &quotient * &y);
        std::mem::swap(&mut a, &mut b);
        std::mem::swap(&mut x, &mut y);
    }
    Some(RBig::from_parts_signed(b, y))
}
