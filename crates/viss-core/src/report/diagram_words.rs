//! A diagram's ranges in words. Checking a stored diagram compares them, so they belong to the format.

use viss_proof::error::count;

use super::diagram::{Diagram, Range};

/// More ranges than this are summed up.
const MOST_LISTED: usize = 6;
/// A stretch of up to this share of the whole range is spoken of as one value.
const ONE_VALUE: f64 = 1e-9;
/// A value below this share of the whole range is about 0.
const ABOUT_ZERO: f64 = 1e-13;

pub(super) fn number(decimal: &str) -> f64 {
    decimal.parse().unwrap_or(f64::NAN)
}

impl Diagram {
    fn width(&self) -> f64 {
        number(&self.vary[1]) - number(&self.vary[0])
    }

    /// Whether a stretch is too narrow to be told from one value.
    pub fn is_one_value(&self, [from, to]: [&str; 2]) -> bool {
        number(to) - number(from) <= ONE_VALUE * self.width()
    }

    /// A value of the parameter to seven digits, or to more where that tells it from the other ends of ranges.
    pub fn rounded(&self, value: &str) -> String {
        let own = number(value);
        let ends = self
            .ranges
            .iter()
            .flat_map(|range| [&range.from, &range.to])
            .map(|end| (number(end) - own).abs());
        let nearest =
            ends.filter(|&gap| gap > ABOUT_ZERO * own.abs().max(self.width())).fold(f64::INFINITY, f64::min);
        let decimals = (6..16).find(|&decimals| own.abs() < nearest * 10f64.powi(decimals - 1)).unwrap_or(16);
        let short = if own.abs() <= ABOUT_ZERO * self.width() {
            0.0
        } else {
            number(&format!("{own:.*e}", decimals as usize))
        };
        if short == 0.0 || (1e-4..1e9).contains(&short.abs()) {
            format!("{short}")
        } else {
            format!("{short:e}")
        }
    }
}

/// "3 real roots, 2 of them stable,".
fn roots(range: &Range, is_first: bool) -> String {
    let roots = match (range.roots, is_first) {
        (0, true) => "no real root".into(),
        (0, false) => "none".into(),
        (roots, true) => count(roots, "real root"),
        (roots, false) => count(roots, "root"),
    };
    let stable = match (range.roots, range.stable.flatten()) {
        (0, _) | (_, None) => return roots,
        (1, Some(1)) => "which is stable".into(),
        (1, _) => "which is not stable".into(),
        (_, Some(0)) => "none of them stable".into(),
        (_, Some(stable)) => format!("{stable} of them stable"),
    };
    format!("{roots}, {stable},")
}

pub(crate) fn statement(diagram: &Diagram) -> String {
    let Diagram { parameter, vary, ranges, within, constraints, .. } = diagram;
    let has_a_region = !constraints.is_empty() || within.values().flatten().any(Option::is_some);
    let subject = if has_a_region { "In the region, the given system" } else { "The given system" };
    let end = |value: &String| {
        if vary.contains(value) { value.clone() } else { format!("about {}", diagram.rounded(value)) }
    };
    let clause = |(index, range): (usize, &Range)| {
        let name = if index == 0 { format!("for {parameter} ") } else { String::new() };
        let and = if index > 0 && index + 1 == ranges.len() { "and " } else { "" };
        format!("{and}{} {name}from {} to {}", roots(range, index == 0), end(&range.from), end(&range.to))
    };
    let counts = || ranges.iter().map(|range| range.roots);
    let first = match counts().min().zip(counts().max()) {
        None => return format!("The roots could not be counted for any range of {parameter}."),
        Some((least, most)) if ranges.len() > MOST_LISTED => {
            format!(
                "{subject} has from {least} to {most} real roots in each of {} ranges of {parameter}.",
                ranges.len()
            )
        }
        _ => {
            format!("{subject} has {}.", ranges.iter().enumerate().map(clause).collect::<Vec<_>>().join("; "))
        }
    };
    let starts = [&vary[0]].into_iter().chain(ranges.iter().map(|range| &range.to));
    let gaps = starts.zip(ranges.iter().map(|range| &range.from).chain([&vary[1]]));
    match gaps.filter(|(from, to)| !diagram.is_one_value([from, to])).count() {
        0 => first,
        1 => format!("{first} 1 stretch is undecided."),
        stretches => format!("{first} {stretches} stretches are undecided."),
    }
}
