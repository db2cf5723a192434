//! One small grammar for the values that programs print: numbers, names, lists in any brackets, names
//! with values, and wrappers such as `array(…)`. A list is split only when it is looked at.

use crate::document::Span;

/// Calls and types that only hold what is in their brackets.
const WRAPPERS: [&str; 22] = [
    "array",
    "Matrix",
    "matrix",
    "Vector",
    "vector",
    "List",
    "list",
    "tuple",
    "Tuple",
    "FiniteSet",
    "set",
    "point",
    "Point",
    "mpf",
    "Float",
    "BigFloat",
    "Decimal",
    "Float64",
    "ComplexF64",
    "Complex",
    "Any",
    "tensor",
];
/// Names that can occur in a number.
const NUMERIC_NAMES: [&str; 24] = [
    "e",
    "E",
    "i",
    "j",
    "I",
    "im",
    "ii",
    "pi",
    "Pi",
    "sqrt",
    "Sqrt",
    "exp",
    "np",
    "complex",
    "Complex",
    "complex128",
    "float64",
    "int64",
    "Rational",
    "toCC",
    "nan",
    "NaN",
    "inf",
    "Inf",
];
/// What joins a name to its value, longest first.
const BINDINGS: [&str; 6] = ["->", "=>", ":=", "==", ":", "="];
/// What programs print in place of rows that they leave out.
const ELLIPSES: [&str; 5] = ["...", "..", "…", "⋮", "⋯"];

#[derive(Clone, Copy)]
pub(super) enum Value<'t> {
    /// Anything that should be a number, whether or not it is.
    Scalar(Span<'t>),
    /// A real and an imaginary part.
    Complex(Span<'t>),
    /// What is between its brackets.
    List(Span<'t>),
    Named(Span<'t>, Span<'t>),
    Ellipsis,
}

fn is_numeric_name(name: &str) -> bool {
    // An exponent or a precision mark runs into the digits around it.
    let digits = |text: &str, marks: &[char]| {
        text.strip_prefix(marks).is_some_and(|rest| rest.starts_with(|c: char| c.is_ascii_digit()))
    };
    let mut stem = name;
    for marks in [&['p'][..], &['e', 'E']] {
        if digits(stem, marks) && (marks != ['p'] || stem.starts_with("p53")) {
            stem = stem[1..].trim_start_matches(|c: char| c.is_ascii_digit());
        }
    }
    stem.is_empty() || NUMERIC_NAMES.contains(&stem)
}

/// Whether the name has no meaning of its own among values.
pub(super) fn is_notation(name: &str) -> bool {
    is_numeric_name(name) || WRAPPERS.contains(&name) || ["mpc", "real", "imag", "dtype"].contains(&name)
}

/// Each character with its offset in `text`, and whether it is outside all brackets. A bracket is inside itself.
pub(super) fn outside(text: &str) -> impl Iterator<Item = (usize, char, bool)> + Clone {
    text.char_indices().scan(0usize, |depth, (at, c)| {
        *depth += usize::from(matches!(c, '(' | '[' | '{'));
        let is_outside = *depth == 0;
        *depth = depth.saturating_sub(usize::from(matches!(c, ')' | ']' | '}')));
        Some((at, c, is_outside))
    })
}

/// The trimmed pieces between separators that are outside all brackets, empty ones too.
pub(super) fn split<'t>(
    span: Span<'t>,
    is_separator: impl Fn(char) -> bool + Clone,
) -> impl Iterator<Item = Span<'t>> + Clone {
    let ends = outside(span.text)
        .filter(move |&(_, c, is_outside)| is_outside && is_separator(c))
        .map(|(at, c, _)| (at, at + c.len_utf8()));
    ends.chain([(span.text.len(), span.text.len())]).scan(0, move |start, (end, next)| {
        let piece = &span.text[std::mem::replace(start, next)..end];
        Some(span.part(piece.trim()))
    })
}

pub(super) fn has_outside(span: Span, wanted: char) -> bool {
    span.text.contains(wanted) && outside(span.text).any(|(_, c, is_outside)| is_outside && c == wanted)
}

/// The first `most` cells of a row or a list: between commas, semicolons or tabs if it has them, and otherwise
/// between spaces, where a sign or an imaginary part does not start a new one.
pub(super) fn cells(span: Span<'_>, most: usize) -> Vec<Span<'_>> {
    let span = span.part(span.text.trim_matches(' ').trim_end().trim_end_matches([',', ';']));
    if [',', ';', '\t'].into_iter().any(|separator| has_outside(span, separator)) {
        return split(span, |c| matches!(c, ',' | ';' | '\t')).take(most).collect();
    }
    let is_imaginary = |text: &str| text.ends_with(['i', 'j', 'I']) || text.ends_with("im");
    let has_a_real_part = |text: &str| {
        text.as_bytes()
            .windows(2)
            .any(|pair| b"+-".contains(&pair[1]) && (pair[0].is_ascii_digit() || pair[0] == b'.'))
    };
    let mut cells: Vec<Span> = Vec::new();
    for word in split(span, char::is_whitespace).filter(|word| !word.text.is_empty()) {
        let goes_on = |last: &Span| {
            let completes = word.text.starts_with(['+', '-'])
                && is_imaginary(word.text)
                && !has_a_real_part(word.text)
                && !is_imaginary(last.text)
                && word.text.contains(|c: char| c.is_ascii_digit());
            let is_joint = ["+", "-", "−", "*", "/"].contains(&word.text)
                || BINDINGS.iter().any(|binding| word.text.starts_with(binding));
            let is_unit = word.text == "I" && last.text.ends_with(|c: char| c.is_ascii_digit() || c == '.');
            completes
                || is_joint
                || is_unit
                || last.text.ends_with(['+', '-', '−', '>', '=', ':', '*', '/'])
                || WRAPPERS.contains(&last.text)
        };
        let is_full = cells.len() == most;
        match cells.last_mut() {
            Some(last) if goes_on(last) => *last = span.cut(last.offset).1.cut(word.end()).0,
            _ if is_full => break,
            _ => cells.push(word),
        }
    }
    cells
}

pub(super) fn unquoted(cell: Span) -> Span {
    let inside = ['"', '\''].into_iter().find_map(|quote| cell.text.strip_prefix(quote)?.strip_suffix(quote));
    inside.map_or(cell, |inside| cell.part(inside.trim()))
}

/// What comes before the bracket that closes at the end of the cell, and what is in it.
fn call(cell: Span<'_>) -> Option<(&str, Span<'_>)> {
    let inside = cell.text.strip_suffix([')', ']', '}'])?;
    let mut depth = 1;
    let open = inside.rfind(|c| {
        depth += i32::from(matches!(c, ')' | ']' | '}')) - i32::from(matches!(c, '(' | '[' | '{'));
        depth == 0
    })?;
    Some((inside[..open].trim(), cell.part(&inside[open + 1..])))
}

pub(super) fn value(cell: Span) -> Value {
    let cell = unquoted(cell);
    if cell.text.bytes().all(|byte| byte.is_ascii_digit() || b"+-.eE".contains(&byte))
        && !ELLIPSES.contains(&cell.text)
    {
        return Value::Scalar(cell);
    }
    let binding = |(at, _, is_outside): (usize, char, bool)| {
        Some((
            at,
            BINDINGS.iter().find(|binding| is_outside && cell.text[at..].starts_with(**binding))?.len(),
        ))
    };
    if let Some((at, length)) = outside(cell.text).find_map(binding) {
        return Value::Named(
            unquoted(cell.part(cell.text[..at].trim())),
            cell.part(cell.text[at + length..].trim()),
        );
    }
    let Some((head, inside)) = call(cell) else {
        return if ELLIPSES.contains(&cell.text) { Value::Ellipsis } else { Value::Scalar(cell) };
    };
    // `np.array`, and Julia's `Vector{Float64}`.
    let name = head.split('{').next().unwrap_or(head);
    let name = name
        .rsplit_once('.')
        .filter(|(module, _)| module.chars().all(char::is_alphabetic))
        .map_or(name, |(_, name)| name);
    let is_round = cell.text.ends_with(')');
    match name {
        "mpc" => Value::Complex(inside),
        "" if is_round
            && !has_outside(inside, ',')
            && cells(inside, 2).len() == 1
            && matches!(value_within(inside), Value::Scalar(_)) =>
        {
            Value::Scalar(cell)
        }
        "Complex" if head == name => Value::Scalar(cell),
        name if name.is_empty() && head.is_empty() || WRAPPERS.contains(&name) => Value::List(inside),
        _ => Value::Scalar(cell),
    }
}

/// As [`value`], but without looking into further round brackets.
fn value_within(inside: Span) -> Value {
    let inside = inside.trim();
    if inside.text.starts_with(['[', '{']) || has_outside(inside, '=') {
        Value::List(inside)
    } else {
        Value::Scalar(inside)
    }
}

/// The first `most` items of a list, without a wrapper's keyword arguments.
pub(super) fn items(inside: Span<'_>, most: usize) -> Vec<Span<'_>> {
    let is_keyword =
        |item: &Span| ["dtype=", "shape=", "precision="].iter().any(|keyword| item.text.starts_with(keyword));
    let mut items = cells(inside.trim(), most);
    items.retain(|item| !is_keyword(item));
    items
}
