//! Text that cannot be read, recognised so that the refusal can say what to send in its place.

use crate::document::{Document, Error, Span};

/// What marks each, and what to say of it.
const WRAPPERS: [(&str, &str); 3] = [
    ("```json", "this is JSON inside a Markdown fence; send it without the two ``` lines"),
    ("ideal map(", "Macaulay2's `toExternalString` is not read; send what `toString` gives"),
    ("GroebnerBasis(", "SymPy's `GroebnerBasis` is not read; send its `exprs`"),
];

pub(crate) fn refuse_colour(document: &Document) -> Result<(), Error> {
    let cause = "the file has a terminal's colour codes; send what the program writes to a file, or strip them with `sed 's/\\x1b\\[[0-9;]*m//g'`";
    document.text.find('\u{1b}').map_or(Ok(()), |offset| Err(document.error(offset, cause)))
}

/// Fails on LaTeX, on [`WRAPPERS`], and on formulas that are printed in two dimensions.
pub(crate) fn refuse_typesetting(document: &Document, span: Span) -> Result<(), Error> {
    let is_command = |&(at, _): &(usize, &str)| {
        let rest = &span.text[at + 1..];
        // Mathematica writes a letter as `\[Theta]`.
        let is_a_letter = rest
            .strip_prefix('[')
            .is_some_and(|name| name.trim_start_matches(char::is_alphabetic).starts_with(']'));
        rest.starts_with(|c: char| c.is_ascii_alphabetic() || c == '[' || c == '(') && !is_a_letter
    };
    if let Some((at, _)) = span.text.match_indices('\\').find(is_command) {
        let cause = "LaTeX is not read; send plain text such as `x + y^2/8`, as SymPy's `str` or Mathematica's `InputForm` gives";
        return Err(document.error(span.offset + at, cause));
    }
    for (mark, cause) in WRAPPERS {
        if let Some(at) = span.text.find(mark) {
            return Err(document.error(span.offset + at, cause));
        }
    }
    let is_raised = |(above, below): &(&str, &str)| {
        let mut columns = above.chars().zip(below.chars().chain(std::iter::repeat(' ')));
        above.starts_with(' ')
            && above.contains(|c: char| c.is_ascii_digit())
            && below.contains(char::is_alphabetic)
            && columns.all(|(above, below)| above == ' ' || above.is_ascii_digit() && " -─".contains(below))
    };
    let lines = || span.text.split('\n');
    match lines().zip(lines().skip(1)).find(is_raised) {
        None => Ok(()),
        Some((above, _)) => Err(document.error(
            span.part(above.trim_start()).offset,
            "this is printed in two dimensions, with exponents or fractions on the line above; send one line for each \
             equation, as SymPy's `print`, Macaulay2's `toString` or Maple's `lprint` gives",
        )),
    }
}
