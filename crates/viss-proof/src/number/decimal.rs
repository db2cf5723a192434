//! Exact conversions between binary numbers and decimal text.

use dashu_base::UnsignedAbs;
use dashu_int::{IBig, UBig};
use dashu_ratio::RBig;

use super::{Float, Ring};

#[derive(Clone, Copy, PartialEq)]
pub enum Round {
    Down,
    Up,
}

fn power_of_ten(exponent: i64) -> UBig {
    match u32::try_from(exponent.unsigned_abs()) {
        Ok(small @ ..=38) => UBig::from(10u128.pow(small)),
        _ => UBig::from(10u8).pow(exponent.unsigned_abs() as usize),
    }
}

/// The greatest p with 10^p ≤ 2^`exponent`.
pub fn place_below(exponent: i64) -> i64 {
    (exponent as f64 * std::f64::consts::LOG10_2).floor() as i64
}

/// `x` rounded to a multiple of 10^`place`.
pub fn at_place(x: &Float, place: i64, round: Round) -> String {
    if let Some(digits) = small_at_place(x, place, round) {
        return write(&digits.into(), place);
    }
    let x = if round == Round::Up { x.neg() } else { x.clone() }.with_precision(0);
    let ten = IBig::from(power_of_ten(place));
    let floor = if place <= 0 {
        x.mul(&Float::exact(ten, 0)).floor_at(0)
    } else {
        dashu_base::DivEuclid::div_euclid(x.floor_at(0), ten)
    };
    write(&if round == Round::Up { -floor } else { floor }, place)
}

/// The same in machine integers, where they suffice: x · 10^p is its mantissa times 5^p, shifted.
fn small_at_place(x: &Float, place: i64, round: Round) -> Option<i128> {
    let scaled = x.small_mantissa()?.checked_mul(5i128.checked_pow(u32::try_from(-place).ok()?)?)?;
    let places = u32::try_from(place - x.exponent()).ok().filter(|&places| places < 127)?;
    Some(if round == Round::Up { -(scaled.checked_neg()? >> places) } else { scaled >> places })
}

/// `x` rounded to `digits` significant digits, or to one more.
pub fn significant(x: &Float, digits: i64, round: Round) -> String {
    at_place(x, place_below(x.top() - 1) + 1 - digits, round)
}

/// Every digit of `x`.
pub fn exactly(x: &Float) -> String {
    at_place(x, x.reduced().1.min(0), Round::Down)
}

/// `digits · 10^place`, with an exponent only if it is very large or small.
fn write(digits: &IBig, place: i64) -> String {
    if digits.is_zero() {
        return "0".into();
    }
    let (mut short, long) = (itoa::Buffer::new(), std::cell::OnceCell::new());
    let all = match i64::try_from(digits) {
        Ok(small) => short.format(small.unsigned_abs()),
        Err(_) => long.get_or_init(|| digits.unsigned_abs().to_string()),
    };
    let point = place + all.len() as i64;
    let kept = all.trim_end_matches('0');
    let mut text = String::with_capacity(kept.len() + 8);
    if *digits < IBig::ZERO {
        text.push('-');
    }
    let mut with_point = |whole: &str, zeros: i64, fraction: &str| {
        text.push_str(whole);
        if !fraction.is_empty() {
            text.push('.');
        }
        text.extend((0..zeros).map(|_| '0'));
        text.push_str(fraction);
    };
    match point {
        -4..=0 => with_point("0", -point, kept),
        1..=17 => {
            let (whole, fraction) = kept.split_at(kept.len().min(point as usize));
            with_point(whole, point - whole.len() as i64, fraction);
        }
        _ => {
            with_point(&kept[..1], 0, &kept[1..]);
            text.push('e');
            text.push_str(&(point - 1).to_string());
        }
    }
    text
}

/// Reads `[-]digits[.digits][e[±]digits]` exactly. `None` if it is malformed, or if written out
/// in full it would be longer than `most_digits`.
pub fn read(text: &str, most_digits: usize) -> Option<RBig> {
    let (negative, text) = text.strip_prefix('-').map_or((false, text), |rest| (true, rest));
    let (mantissa, exponent) = match text.bytes().position(|byte| byte | 0x20 == b'e') {
        Some(at) => (&text[..at], text[at + 1..].parse::<i32>().ok()?),
        None => (text, 0),
    };
    let (whole, fraction) = mantissa.split_once('.').unwrap_or((mantissa, ""));
    let digits = || whole.bytes().chain(fraction.bytes());
    let length = whole.len() + fraction.len();
    let too_long = length + exponent.unsigned_abs() as usize > most_digits;
    if length == 0 || too_long || !digits().all(|byte| byte.is_ascii_digit()) {
        return None;
    }
    let size: UBig = if length <= 19 {
        digits().fold(0, |value, byte| value * 10 + u64::from(byte - b'0')).into()
    } else {
        [whole, fraction].concat().parse().ok()?
    };
    let integer = if negative { -IBig::from(size) } else { size.into() };
    Some(match i64::from(exponent) - fraction.len() as i64 {
        0 => integer.into(),
        place @ 1.. => (integer * power_of_ten(place)).into(),
        place => RBig::from_parts(integer, power_of_ten(place)),
    })
}
