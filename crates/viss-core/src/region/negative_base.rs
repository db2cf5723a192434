//! Whether a root may be lost because `(-8)^(1/3)` has no real value here, where a textbook gives it one.
//!
//! The system is written again with the real odd root, and with one base held below zero. If that has no root in the
//! region, nothing was lost. It only decides a warning.

use std::ops::Range;

use viss_proof::meter::Metered;
use viss_proof::number::Span;
use viss_proof::region::Account;
use viss_proof::text::number;

use super::Terrain;
use super::policy::NEGATIVE_BASE_WORK;
use crate::problem::Problem;
use crate::{Monitor, Region};

const WARNING: &str = "A negative number to a power that is not whole has no real value here, so no root is counted where \
    the base is negative. There may be one with a real odd root; for that, write `cbrt(x)^2` or `abs(x)^(2/3)`.";
/// An exponent is taken for a fraction with an odd denominator up to this, if it is as near to one as 0.333 is.
const ODD_FRACTION: (u32, f64) = (101, 5e-4);
/// More powers than this are not looked at one by one.
const MOST_POWERS: usize = 64;

/// `base^(exponent)` in a canonical text.
struct Power {
    base: Range<usize>,
    /// With its brackets.
    exponent: Range<usize>,
    /// Whether its real value has the sign of the base.
    is_odd: bool,
}

/// The numerator of the fraction with an odd denominator that `exponent` is, or is rounded from.
fn odd_fraction(exponent: &str) -> Option<i64> {
    let value = Span::enclosing(&number(exponent, 64).ok()?.re).mid();
    let is_rounded = exponent.contains("333") || exponent.contains("666");
    let near = |denominator: u32| {
        let scaled = value * f64::from(denominator);
        let room = if is_rounded && denominator == 3 { 3.0 * ODD_FRACTION.1 } else { 1e-9 };
        ((scaled - scaled.round()).abs() <= room).then(|| scaled.round() as i64)
    };
    (3..=ODD_FRACTION.0).step_by(2).find_map(near)
}

/// How many of `bytes` it takes to close the bracket that the first opens.
fn bracket_length<'t>(mut bytes: impl Iterator<Item = &'t u8>) -> usize {
    let mut depth = 0;
    let last = bytes.position(|&byte| {
        depth += i32::from(byte == b'(') - i32::from(byte == b')');
        depth == 0
    });
    last.map_or(0, |last| last + 1)
}

/// The last of them that starts before `end`.
fn last_power(text: &str, end: usize) -> Option<Power> {
    text[..end].rmatch_indices("^(").find_map(|(at, _)| {
        let exponent = at + 1..at + 1 + bracket_length(text.as_bytes()[at + 1..].iter());
        let numerator = odd_fraction(&text[exponent.clone()])?;
        let brackets =
            if text[..at].ends_with(')') { bracket_length(text.as_bytes()[..at].iter().rev()) } else { 0 };
        let start = text[..at - brackets].trim_end_matches(|c: char| c.is_alphanumeric() || c == '_').len();
        let is_constant = number(&text[start..at], 64).is_ok() || text[..start].ends_with('.');
        (!is_constant).then_some(Power { base: start..at, exponent, is_odd: numerator % 2 != 0 })
    })
}

fn bases(text: &str) -> impl Iterator<Item = &str> {
    std::iter::successors(last_power(text, text.len()), |power| last_power(text, power.base.end))
        .map(|power| &text[power.base])
}

/// With real odd roots, and defined only where `negative` is below zero if it is one of their bases.
fn with_odd_roots(text: &str, negative: &str) -> String {
    let Some(Power { base, exponent, is_odd }) = last_power(text, text.len()) else { return text.into() };
    let (before, after, exponent) = (&text[..base.start], &text[exponent.end..], &text[exponent]);
    let own = with_odd_roots(&text[base.clone()], negative);
    let power = match (&text[base] == negative, is_odd) {
        (true, _) => {
            format!("({}(-{own})^{exponent} + 0*sqrt(-{own} - 1e-30))", if is_odd { "-" } else { "" })
        }
        (false, true) => format!("({own}*abs({own})^({exponent} - 1))"),
        (false, false) => format!("abs({own})^{exponent}"),
    };
    format!("{}{power}{after}", with_odd_roots(before, negative))
}

impl Terrain<'_> {
    pub(super) fn warning_of_a_negative_base(&self, monitor: &dyn Monitor) -> Metered<Option<String>> {
        let Terrain { system, conditions, .. } = *self;
        let texts = system.equations.iter().chain(conditions.constraints());
        let mut all: Vec<&str> = texts.flat_map(|text| bases(text)).take(MOST_POWERS + 1).collect();
        all.retain(|_| !self.question.is_in_the_plane());
        let is_too_many = all.len() > MOST_POWERS;
        all.sort_unstable();
        all.dedup();
        for base in &all {
            let may_cost_a_root = match is_too_many {
                true => conditions.hull.iter().any(|side| side.lo < 0.0),
                false => {
                    self.may_have_a_root_below_zero(base, NEGATIVE_BASE_WORK / all.len() as u64, monitor)?
                }
            };
            if may_cost_a_root {
                return Ok(Some(WARNING.into()));
            }
        }
        Ok(None)
    }

    fn may_have_a_root_below_zero(&self, base: &str, work: u64, monitor: &dyn Monitor) -> Metered<bool> {
        let Terrain { system, conditions, .. } = *self;
        let rewritten =
            |texts: &[String]| texts.iter().map(|text| with_odd_roots(text, base)).collect::<Vec<_>>();
        let region = Region::as_understood(
            &conditions.within(&system.variables),
            &rewritten(conditions.constraints()),
        );
        let other = Problem::of_canonical(system.declarations(), &rewritten(&system.equations));
        let Ok(other) = other.and_then(|other| other.within(&region)) else { return Ok(true) };
        let Some(terrain) =
            other.region.as_ref().and_then(|conditions| Terrain::new(&other, None, conditions))
        else {
            return Ok(true);
        };
        Ok(terrain.exclude_within(Account::new(terrain.question), work, monitor)?.is_none())
    }
}
