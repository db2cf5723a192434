//! Names that are likely to be slips of the pen: `sinx`, `xy`, `X` for `x`, a unit.

use rustc_hash::FxHashMap;

use super::unknowns::Reach;
use crate::fault::Fault;
use crate::lexer::{Gap, Kind, Name, Run, Script};
use crate::library;

/// No more names than this are pointed out.
const MOST_NAMED: usize = 8;

/// `sin(x)` for `sinx`.
fn as_a_call(name: &str) -> Option<String> {
    const FUNCTIONS: [&str; 11] =
        ["sinh", "cosh", "tanh", "sqrt", "sin", "cos", "tan", "log", "exp", "abs", "ln"];
    const WORDS: [&str; 6] = ["cost", "tank", "sink", "sing", "expr", "logs"];
    let (function, argument) =
        FUNCTIONS.iter().find_map(|function| Some((function, name.strip_prefix(function)?)))?;
    let letters = argument.trim_start_matches(|c: char| c.is_ascii_digit());
    let is_short = letters.chars().count() <= 1 && letters != "_" || letters == "theta";
    (is_short && !argument.is_empty() && !WORDS.contains(&name)).then(|| format!("{function}({argument})"))
}

/// `x*y` for `xy`, if `is_enough` says so of which of its letters are names in the text.
fn as_a_product(script: &Script, name: &str, is_enough: impl Fn(&[Option<Name>]) -> bool) -> Option<String> {
    let factors: Vec<String> = match name.strip_prefix("pi") {
        Some(rest) if rest.len() == 1 => vec!["pi".into(), rest.into()],
        _ => name.chars().take(5).map(String::from).collect(),
    };
    let is_short = (2..=4).contains(&factors.len()) && name.chars().all(char::is_alphabetic);
    (is_short && is_enough(&factors.iter().map(|factor| script.find(factor)).collect::<Vec<_>>()))
        .then(|| factors.join("*"))
}

/// For the `unknowns` that look like something else. `is_idle` tells of a name that it has a value and no use.
pub(super) fn lookalikes(
    script: &Script,
    reach: &Reach,
    unknowns: &[Name],
    is_idle: impl Fn(Name) -> bool,
) -> Vec<Fault> {
    let warning = |&name: &Name| {
        // A chemist's `XZ` beside X and Z stands in several places.
        let is_a_product = |letters: &[Option<Name>]| {
            letters.iter().all(Option::is_some) && reach.free.get(&name).is_some_and(|usage| usage.times == 1)
                || letters.iter().flatten().any(|&name| is_idle(name))
        };
        let text = script.name(name);
        let advice =
            as_a_call(text).map(|call| format!("for the function, write `{call}`")).or_else(|| {
                as_a_product(script, text, is_a_product)
                    .map(|product| format!("for a product, write `{product}`"))
            })?;
        Some(Fault::new(
            script.offset(reach.free.get(&name)?.first),
            format!("`{text}` is read as one unknown; {advice}"),
        ))
    };
    unknowns.iter().filter_map(warning).take(MOST_NAMED).collect()
}

/// For a value such as `2 m`, where m is a mass too.
pub(super) fn unit_in(script: &Script, value: &Run) -> Option<Fault> {
    const UNITS: &str = "m s g K N V A W J C L F H T h l kg km cm mm Pa Hz mol";
    let has_its_form = script.kind_in(value, 0) == Some(Kind::Number)
        && script.gap(value.start + 1.min(value.len() - 1)) == Gap::Space;
    let unit = script
        .first_word(&(value.start + 1..value.end))
        .filter(|word| has_its_form && UNITS.split(' ').any(|unit| unit == *word))?;
    let has_only_units =
        script.names_in(value).all(|(_, name)| UNITS.split(' ').any(|unit| unit == script.name(name)));
    has_only_units.then(|| {
        Fault::new(
            script.offset(value.start + 1),
            format!("`{unit}` is read as a factor; if it is a unit, leave it out"),
        )
    })
}

/// For a system with too few equations: the unknowns that occur only once, and what each may have been meant for.
pub(crate) fn likely_slip(script: &Script, reach: &Reach, unknowns: &[Name]) -> Option<String> {
    let mut by_lower_case: FxHashMap<String, Vec<Name>> = FxHashMap::default();
    for &name in reach.free.keys().chain(&reach.defined) {
        by_lower_case.entry(script.name(name).to_lowercase()).or_default().push(name);
    }
    let described = |&name: &Name| {
        let text = script.name(name);
        let first = reach.free.get(&name).filter(|usage| usage.times == 1)?.first;
        let twin = by_lower_case[&text.to_lowercase()].iter().filter(|&&other| other != name).min();
        let follows_a_number = script.gap(first) == Gap::Space && script.kind(first - 1) == Kind::Number;
        let guess = twin.map(|&twin| format!("for {}?", script.quoted(twin))).or_else(|| {
            let product = || {
                as_a_product(script, text, |letters| letters.iter().any(Option::is_some))
                    .filter(|_| library::function(text).is_none())
            };
            as_a_call(text)
                .or_else(product)
                .map(|meant| format!("for `{meant}`?"))
                .or(follows_a_number.then(|| "a unit?".into()))
        });
        Some(format!("{}{}", script.quoted(name), guess.map_or(String::new(), |guess| format!(" ({guess})"))))
    };
    let mut names: Vec<String> = unknowns.iter().filter_map(described).collect();
    names.sort_by_key(|name| !name.ends_with(')'));
    let more = names.len().saturating_sub(MOST_NAMED);
    names.truncate(MOST_NAMED);
    names.extend((more > 0).then(|| format!("and {more} more")));
    (!names.is_empty()).then(|| {
        format!("{} {} only once", names.join(", "), if names.len() == 1 { "occurs" } else { "occur" })
    })
}
