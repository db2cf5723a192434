//! Guesses the exact algebraic number behind many digits. The caller verifies the guess.

use dashu_ratio::RBig;

use super::relation::{CONFIRMING_BITS, integer_relation};
use viss_proof::claims::exact::{Algebraic, Coordinates, Exact, Tower};
use viss_proof::claims::polynomial::Polynomial;
use viss_proof::meter::{Meter, Metered};
use viss_proof::number::{Cx, Float, Magnitude, Ring, rational_bits};

/// The largest degree over ℚ that is tried.
const LARGEST_DEGREE: usize = 24;

/// The simplest rational within 2^−`bits` of `z`, if it is too simple to be chance.
pub(super) fn rational(z: &Cx<Float>, bits: usize) -> Option<RBig> {
    let error = Magnitude::power(Magnitude::above(&z.re).log2().unwrap_or(0).max(0) - bits as i64);
    if Magnitude::above(&z.im) > error {
        return None;
    }
    if Magnitude::above(&z.re) <= error {
        return Some(RBig::ZERO);
    }
    let mid = z.re.with_precision(0);
    let error = error.to_float();
    let q = RBig::simplest_in(mid.sub(&error).to_rational(), mid.add(&error).to_rational());
    (rational_bits(&q) + CONFIRMING_BITS / 2 < bits).then_some(q)
}

/// `z`, known to `bits` bits, as an element of `tower`. If `may_grow`, and `z` seems to be
/// algebraic over the tower, it becomes the next generator.
pub(super) fn recognise(
    tower: &mut Tower,
    z: &Cx<Float>,
    bits: usize,
    may_grow: bool,
    meter: &Meter,
) -> Metered<Option<Coordinates>> {
    meter.charge(40 * bits as u64)?;
    if let Some(q) = rational(z, bits) {
        return Ok(Some(vec![q]));
    }
    let degree = tower.degree();
    let z = z.map(|x| x.with_precision(tower.bits()));
    let mut numbers: Vec<Cx<Float>> = tower.basis().iter().map(|ball| ball.map(|x| x.mid.clone())).collect();
    for order in 1..=if may_grow { LARGEST_DEGREE / degree } else { 1 } {
        for index in (order - 1) * degree..order * degree {
            numbers.push(numbers[index].mul(&z));
        }
        // The products of the basis with lower powers of z, and z^order alone.
        let known = &numbers[..=order * degree];
        let size =
            known.iter().filter_map(|z| Magnitude::above(&z.re).add(Magnitude::above(&z.im)).log2()).max();
        let reliable = bits.saturating_sub(size.unwrap_or(0).max(0) as usize + 8);
        let Some(mut relation) = integer_relation(known, reliable, meter)? else { continue };
        let Some(leading) = relation.pop().filter(|leading| !leading.is_zero()) else { break };
        let lower: Coordinates =
            relation.into_iter().map(|c| RBig::from_parts_signed(-c, leading.clone())).collect();
        if order == 1 {
            return Ok(Some(lower));
        }
        return Ok(tower
            .adjoin(lower.chunks(degree).map(<[RBig]>::to_vec).collect(), &z)
            .then(|| generator(degree)));
    }
    Ok(None)
}

/// The generator that comes after a tower of this degree.
fn generator(degree: usize) -> Coordinates {
    (0..=degree).map(|index| RBig::from(u8::from(index == degree))).collect()
}

/// The root near `z` of a polynomial in one variable, which becomes the next generator if it is simple.
pub(super) fn root_of(
    tower: &mut Tower,
    polynomial: &Polynomial<Algebraic<RBig>>,
    z: &Cx<Float>,
    meter: &Meter,
) -> Metered<Option<Coordinates>> {
    let Some((highest, leading)) = polynomial.terms.last_key_value() else { return Ok(None) };
    let Some(factor) = leading.neg().inverse(meter)? else { return Ok(None) };
    let lower = |power| {
        polynomial.terms.get(&vec![0; power]).map_or(Vec::new(), |term| term.mul(&factor).coordinates)
    };
    let mut relation: Vec<Coordinates> = (0..highest.len()).map(lower).collect();
    let degree = tower.degree();
    Ok(match relation.len() {
        0 | 1 => relation.pop(),
        _ => tower.adjoin(relation, z).then(|| generator(degree)),
    })
}
