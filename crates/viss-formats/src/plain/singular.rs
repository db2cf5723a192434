//! Singular's short form, in which `3x2y` is 3 · x² · y.

use std::collections::HashSet;

use crate::document::Span;

/// The letters of a monomial in short form with their exponents, if `name` could be one.
fn factors(name: &str) -> Option<Vec<(char, &str)>> {
    let mut rest = name;
    let mut factors = Vec::new();
    while let Some(letter) = rest.chars().next() {
        let after = rest.strip_prefix(|c: char| c.is_ascii_alphabetic())?;
        let exponent = &after[..after.find(|c: char| !c.is_ascii_digit()).unwrap_or(after.len())];
        if exponent == "1"
            || exponent.starts_with('0')
            || factors.iter().any(|(earlier, _)| *earlier == letter)
        {
            return None;
        }
        factors.push((letter, exponent));
        rest = &after[exponent.len()..];
    }
    Some(factors)
}

/// The equations written out, if they have a name that only the short form of the `declared` variables explains.
pub(super) fn written_out<'t>(equations: &[Span<'t>], declared: &[Span]) -> Option<Vec<String>> {
    let declared: HashSet<&str> = declared.iter().map(|name| name.text).collect();
    let short = |name: &'t str| {
        factors(name)
            .filter(|factors| factors.iter().all(|(letter, _)| declared.contains(&*letter.to_string())))
    };
    let needs_it = |name: &'t str| !declared.contains(name) && short(name).is_some();
    if equations.iter().any(|equation| equation.text.contains('^'))
        || !equations.iter().flat_map(|equation| equation.names()).any(needs_it)
    {
        return None;
    }
    let write =
        |equation: &Span<'t>| {
            let mut text = String::new();
            let mut copied = 0;
            for name in equation.names() {
                let start = equation.part(name).offset - equation.offset;
                let factors = if needs_it(name) { short(name) } else { None };
                if factors.is_none() && !declared.contains(name) {
                    continue;
                }
                text.push_str(&equation.text[copied..start]);
                text.extend(text.ends_with(|c: char| c.is_ascii_digit()).then_some('*'));
                let power = |(letter, exponent): (char, &str)| {
                    if exponent.is_empty() { letter.into() } else { format!("{letter}^{exponent}") }
                };
                text.push_str(&factors.map_or(name.into(), |factors| {
                    factors.into_iter().map(power).collect::<Vec<_>>().join("*")
                }));
                copied = start + name.len();
            }
            text + &equation.text[copied..]
        };
    Some(equations.iter().map(write).collect())
}

/// The variables, if the equations would be a square system in short form with some exponent in it.
pub(super) fn possible_variables(equations: &[Span]) -> Option<String> {
    let mut letters = Vec::new();
    let mut has_an_exponent = false;
    for equation in equations {
        let equation = equation.split_once("]=").map_or(*equation, |(_, value)| value);
        for (letter, exponent) in equation
            .names()
            .map(factors)
            .collect::<Option<Vec<_>>>()
            .filter(|_| !equation.text.contains(['^', '*']))?
            .concat()
        {
            has_an_exponent |= !exponent.is_empty();
            letters.extend(Some(letter.to_string()).filter(|letter| !letters.contains(letter)));
        }
    }
    letters.sort();
    (has_an_exponent && letters.len() == equations.len()).then(|| letters.join(", "))
}
