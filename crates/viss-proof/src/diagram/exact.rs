//! A short text for one coordinate of an exact root: a fraction, a root of a quadratic, or a root of a fraction.

use dashu_base::{Abs, Signed};
use dashu_int::UBig;
use dashu_ratio::RBig;

use crate::claims::exact::ExactRoot;
use crate::number::{Ball, Ring};

/// A longer text says less than the digits do.
const LONGEST: usize = 40;
const HIGHEST_ROOT: usize = 8;
/// Square factors are taken out of a radicand up to the square of this.
const LARGEST_FACTOR: u32 = 1000;

/// √q as a fraction times the root of a whole number.
fn square_root(q: &RBig) -> String {
    let mut radicand = UBig::try_from(q.numerator().clone()).unwrap_or_default() * q.denominator();
    let mut factor = RBig::ONE / RBig::from(q.denominator().clone());
    for small in 2..=LARGEST_FACTOR {
        while radicand > UBig::ONE && &radicand % (small * small) == 0 {
            radicand /= small * small;
            factor *= RBig::from(small);
        }
    }
    let times = if factor.numerator().is_one() { String::new() } else { format!("{}*", factor.numerator()) };
    let over =
        if factor.denominator().is_one() { String::new() } else { format!("/{}", factor.denominator()) };
    format!("{times}sqrt({radicand}){over}")
}

/// Success guarantees that the coordinate, which must be real, has the value of the text.
pub(super) fn coordinate(root: &ExactRoot, index: usize) -> Option<String> {
    let (tower, own) = root.coordinate(index);
    let value = tower.element(own.clone());
    let entry = |coordinates: &[RBig], k: usize| coordinates.get(k).cloned().unwrap_or_default();
    let rational =
        |coordinates: &[RBig]| coordinates.iter().skip(1).all(RBig::is_zero).then(|| entry(coordinates, 0));
    let is_above = |q: &RBig| {
        let gap = tower.enclose(own).re.sub(&Ball::from_rational(q, tower.bits()));
        (!gap.contains_zero()).then(|| gap.is_positive())
    };
    let quadratic = || {
        // If value² = 2m·value + c, the value is m ± √(m² + c).
        let last = value.coordinates.len() - 1;
        let m = entry(&value.mul(&value).coordinates, last) / &value.coordinates[last] / RBig::from(2);
        let centred = value.sub(&tower.element(vec![m.clone()]));
        let radicand = rational(&centred.mul(&centred).coordinates).filter(Signed::is_positive)?;
        let signs =
            if m.is_zero() { ["-".into(), String::new()] } else { [format!("{m} - "), format!("{m} + ")] };
        Some(format!("{}{}", signs[usize::from(is_above(&m)?)], square_root(&radicand)))
    };
    let radical = || {
        let powers = std::iter::successors(Some(value.clone()), |power| Some(power.mul(&value)));
        let (q, order) =
            powers.zip(1..=HIGHEST_ROOT).find_map(|(power, k)| Some((rational(&power.coordinates)?, k)))?;
        Some(format!("{}({})^(1/{order})", if is_above(&RBig::ZERO)? { "" } else { "-" }, q.abs()))
    };
    let text = rational(&value.coordinates).map(|q| q.to_string()).or_else(quadratic).or_else(radical);
    text.filter(|text| text.len() <= LONGEST)
}
