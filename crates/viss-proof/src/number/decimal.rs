//! Exact conversions between binary numbers and decimal text.

use dashu_int::{IBig, UBig};
use dashu_ratio::RBig;

use super::{Float, Ring};

#[derive(Clone, Copy, PartialEq)]
pub enum Round {
    Down,
    Up,
}

impl Round {
    /// `small` / 2^`places`, for a number of at most 126 bits.
    #[inline(always)]
    pub(super) fn shift(self, small: i128, places: u32) -> i128 {
        let places = places.min(127);
        if self == Round::Up { -(-small >> places) } else { small >> places }
    }
}

/// Those that fit in a word.
const POWERS_OF_FIVE: [u64; 28] = {
    let mut powers = [1; 28];
    let mut index = 1;
    while index < powers.len() {
        powers[index] = 5 * powers[index - 1];
        index += 1;
    }
    powers
};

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
#[inline]
pub fn at_place(x: &Float, place: i64, round: Round) -> String {
    match small_at_place(x, place, round) {
        Some(digits) => write(itoa::Buffer::new().format(digits), place),
        None => write(&long_at_place(x, place, round).to_string(), place),
    }
}

fn long_at_place(x: &Float, place: i64, round: Round) -> IBig {
    let x = if round == Round::Up { x.neg() } else { x.clone() }.with_precision(0);
    let ten = IBig::from(power_of_ten(place));
    let floor = if place <= 0 {
        x.mul(&Float::exact(ten, 0)).floor_at(0)
    } else {
        dashu_base::DivEuclid::div_euclid(x.floor_at(0), ten)
    };
    if round == Round::Up { -floor } else { floor }
}

/// The same in machine integers, where they suffice: x · 10^p is its mantissa times 5^p, shifted.
#[inline(always)]
fn small_at_place(x: &Float, place: i64, round: Round) -> Option<i64> {
    let mantissa = i64::try_from(x.small_mantissa()?).ok()?;
    let power = POWERS_OF_FIVE.get(usize::try_from(-place).ok()?)?;
    let scaled = i128::from(mantissa) * i128::from(*power);
    match u32::try_from(place - x.exponent()) {
        Ok(places) => round.shift(scaled, places).try_into().ok(),
        Err(_) => i64::try_from(scaled)
            .ok()?
            .checked_mul(2i64.checked_pow(u32::try_from(x.exponent() - place).ok()?)?),
    }
}

/// `x` rounded to `digits` significant digits, or to one more.
#[inline]
pub fn significant(x: &Float, digits: i64, round: Round) -> String {
    at_place(x, place_below(x.top() - 1) + 1 - digits, round)
}

/// Every digit of `x`.
pub fn exactly(x: &Float) -> String {
    at_place(x, x.reduced().1.min(0), Round::Down)
}

/// `digits · 10^place`, with an exponent only if it is very large or small.
fn write(digits: &str, place: i64) -> String {
    let (sign, all) = digits.split_at(usize::from(digits.starts_with('-')));
    let Some(last) = all.bytes().rposition(|digit| digit != b'0') else { return "0".into() };
    let kept = &all[..=last];
    let point = place + all.len() as i64;
    let mut text = String::with_capacity(kept.len() + 8);
    if !sign.is_empty() {
        text.push('-');
    }
    match point {
        -4..=0 => {
            text.push_str(&"0.0000"[..(2 - point) as usize]);
            text.push_str(kept);
        }
        1..=17 if kept.len() <= point as usize => {
            text.push_str(kept);
            text.extend((kept.len()..point as usize).map(|_| '0'));
        }
        1..=17 => text.extend([&kept[..point as usize], ".", &kept[point as usize..]]),
        _ => {
            let (first, rest) = kept.split_at(1);
            text.extend([first, if rest.is_empty() { "" } else { "." }, rest, "e"]);
            text.push_str(itoa::Buffer::new().format(point - 1));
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
