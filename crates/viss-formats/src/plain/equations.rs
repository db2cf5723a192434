//! Finding the equations in a text.

use viss_core::Limits;

use crate::document::Span;

/// Calls that only gather a list of equations.
const WRAPPERS: [&str; 5] = ["ideal", "Matrix", "matrix", "System", "List"];

/// Whether `bracket` after this opens a list: `ideal(`, `eqs = [` or `I = ideal(`.
fn opens_a_list(before: &str, bracket: char) -> bool {
    let assigned = before
        .split_once('=')
        .filter(|(name, _)| is_name(name.trim_end_matches(':').trim()))
        .map(|(_, rest)| rest.trim());
    WRAPPERS.contains(&assigned.unwrap_or(before)) || assigned == Some("") && bracket != '('
}

/// Whether it is a name, with or without an index.
pub(super) fn is_name(text: &str) -> bool {
    let (stem, index) = text.split_at(text.find(['[', '(']).unwrap_or(text.len()));
    stem.starts_with(|c: char| c.is_alphabetic() || c == '_')
        && stem.chars().all(|c| c.is_alphanumeric() && !"²³".contains(c) || c == '_')
        && (index.is_empty()
            || index.ends_with([']', ')']) && index[1..index.len() - 1].parse::<u32>().is_ok())
}

/// Whether it compares. An arrow or a line of dashes does not.
pub(crate) fn is_inequality(text: &str) -> bool {
    let without_arrows = || text.replace("->", "").replace("=>", "");
    text.contains(['<', '≤', '≥', '≠'])
        || text.contains("!=")
        || text.contains('>') && without_arrows().contains('>')
}

/// Where the first comma is in the bracket that opens `text`, outside any other.
fn first_comma(text: &str) -> Option<usize> {
    let mut depth = 0;
    let end = text.find(|c| {
        depth += i32::from(matches!(c, '(' | '[' | '{')) - i32::from(matches!(c, ')' | ']' | '}'));
        depth == 0 || depth == 1 && c == ','
    })?;
    text[end..].starts_with(',').then_some(end)
}

fn is_tuple(text: &str) -> bool {
    first_comma(text).is_some()
}

/// Without its quotes, or SymPy's `Poly(…, x, y, domain=…)` around it.
fn unwrapped(equation: Span) -> Span {
    let quoted =
        ['"', '\''].into_iter().find_map(|quote| equation.text.strip_prefix(quote)?.strip_suffix(quote));
    let polynomial = || {
        let call = equation
            .text
            .strip_prefix("Poly")
            .filter(|call| call.starts_with('(') && !call.contains("modulus") && !call.contains("GF("))?;
        Some(&call[1..first_comma(call).filter(|_| call.ends_with("')"))?])
    };
    quoted.or_else(polynomial).map_or(equation, |inside| equation.part(inside.trim()))
}

/// Splits at `;` and `,` outside a formula's own brackets, and at line ends unless the text uses
/// `;` or the line plainly goes on. The brackets of a list count as separators, and a comma
/// between digits does only if `between_digits`.
pub(super) fn split(span: Span<'_>, between_digits: bool, limits: Limits) -> Vec<Span<'_>> {
    let by_lines = !span.lines().any(|line| line.text.ends_with(';'));
    let bytes = span.text.as_bytes();
    let mut equations = Vec::new();
    let mut start = 0;
    let mut depth = 0usize;
    // The last character of the equation at hand that is not white space.
    let mut last: Option<usize> = None;
    for (at, c) in span.text.char_indices().chain([(bytes.len(), '\0')]) {
        let wrapped =
            || last.is_some_and(|last| last - start < 64 && opens_a_list(span.text[start..at].trim(), c));
        let goes_on = || {
            last.is_some_and(|last| b"+-*/^=<\\".contains(&bytes[last]) || bytes[..=last].ends_with(b"..."))
        };
        let in_number =
            || at > 0 && bytes[at - 1].is_ascii_digit() && bytes.get(at + 1).is_some_and(u8::is_ascii_digit);
        let separates = match c {
            _ if at == bytes.len() => true,
            '[' | '{' | '('
                if depth == 0
                    && (wrapped() || last.is_none() && (c != '(' || is_tuple(&span.text[at..]))) =>
            {
                last = None;
                true
            }
            ']' | '}' | ')' | ';' if depth == 0 => {
                c != ')'
                    || last.is_none()
                    || span.text[at + 1..].trim_start().trim_start_matches(';').trim_start().is_empty()
            }
            ',' => depth == 0 && (between_digits || !in_number()),
            '\n' => depth == 0 && by_lines && !goes_on(),
            _ => false,
        };
        if separates {
            if last.take().is_some() && equations.len() <= 3 * limits.variables {
                equations.push(unwrapped(span.part(span.text[start..at].trim())));
            }
            start = at + 1;
        } else if !c.is_whitespace() {
            depth = match c {
                '[' | '{' | '(' => depth + 1,
                ']' | '}' | ')' => depth.saturating_sub(1),
                _ => depth,
            };
            last = Some(at);
        }
    }
    equations
}
