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

/// The text written out, if it has a name that only the short form of the `declared` variables explains.
pub(super) fn written_out<'t>(text: Span<'t>, declared: &[Span]) -> Option<String> {
    let declared: HashSet<&str> = declared.iter().map(|name| name.text).collect();
    let short = |name: &'t str| {
        let is_declared = |(letter, _): &(char, &str)| declared.contains(&*letter.to_string());
        factors(name).filter(|factors| !declared.contains(name) && factors.iter().all(is_declared))
    };
    if text.text.contains('^') || !text.names().any(|name| short(name).is_some()) {
        return None;
    }
    let power = |(letter, exponent): (char, &str)| {
        if exponent.is_empty() { letter.into() } else { format!("{letter}^{exponent}") }
    };
    let mut copy = String::new();
    let mut copied = 0;
    for name in text.names().filter(|&name| short(name).is_some() || declared.contains(name)) {
        let start = text.part(name).offset - text.offset;
        copy.push_str(&text.text[copied..start]);
        copy.extend(copy.ends_with(|c: char| c.is_ascii_digit()).then_some('*'));
        copy.push_str(
            &short(name)
                .map_or(name.into(), |factors| factors.into_iter().map(power).collect::<Vec<_>>().join("*")),
        );
        copied = start + name.len();
    }
    Some(copy + &text.text[copied..])
}

/// The variables, if the text would be a square system in short form with some exponent in it.
pub(super) fn possible_variables(text: Span) -> Option<String> {
    let mut letters = Vec::new();
    let mut has_an_exponent = false;
    let equations = text.lines().flat_map(|line| line.pieces(',')).flat_map(|piece| piece.pieces(';'));
    for equation in equations.clone() {
        let equation = equation.split_once("]=").map_or(equation, |(_, value)| value);
        let monomials = equation.names().map(factors).collect::<Option<Vec<_>>>();
        for (letter, exponent) in monomials.filter(|_| !equation.text.contains(['^', '*']))?.concat() {
            has_an_exponent |= !exponent.is_empty();
            letters.extend(Some(letter.to_string()).filter(|letter| !letters.contains(letter)));
        }
    }
    letters.sort();
    (has_an_exponent && letters.len() == equations.count()).then(|| letters.join(", "))
}
