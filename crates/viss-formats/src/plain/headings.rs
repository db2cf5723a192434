//! The lines of a plain file that are neither equations nor points.

use std::collections::HashSet;

use crate::document::{Document, Span, quote};

#[derive(Default)]
pub(super) struct Headings {
    pub blanked: Vec<std::ops::Range<usize>>,
    /// Where the list of a `variables: x, y` line is.
    pub variables: Option<(usize, usize)>,
    /// Where a ring is declared modulo a prime.
    pub finite_field: Option<usize>,
}

impl Headings {
    pub fn find(document: &Document, all: Span) -> Headings {
        let mut headings = Headings::default();
        let mut used: Option<HashSet<&str>> = None;
        let mut at_top = true;
        for line in all.lines() {
            let label =
                line.split_once(":").filter(|(label, _)| label.text.to_lowercase().ends_with("variables"));
            if let Some((_, list)) = label {
                headings.variables = Some((list.offset, list.end()));
            }
            if let Some((field, list)) = ring(line) {
                if field.text.starts_with("ZZ/")
                    || field.text.parse().is_ok_and(|characteristic: u64| characteristic > 0)
                {
                    headings.finite_field = Some(field.offset);
                }
                headings.variables = Some((list.offset, list.end()));
                headings.blanked.push(line.offset..line.end());
                continue;
            }
            // Singular's declarations: what follows the sign is the equations.
            if let Some((declaration, list)) =
                line.split_once("=").filter(|(left, _)| left.text.starts_with("ideal "))
            {
                headings.blanked.push(declaration.offset..list.offset);
                at_top = false;
                continue;
            }
            // A title has a word that no formula uses, and cannot be a formula with a variable of its own.
            let is_title = at_top && {
                let formulas = || all.lines().filter(|line| has_operator(*line) && !is_prose(*line));
                let used = used.get_or_insert_with(|| formulas().flat_map(Span::names).collect());
                let own_word = line.names().any(|name| {
                    name.chars().filter(|c| c.is_alphabetic()).count() >= 3 && !used.contains(name)
                });
                own_word && !used.is_empty() && !is_code(line)
            };
            let is_a_heading = at_top && line.text.ends_with(':') && !is_code(line);
            if label.is_some() || line.is_underline() || is_title || is_a_heading {
                // A formula that was taken for a title would change the system, and "positive roots:" the question.
                if label.is_none() && !line.is_underline() && !(is_a_heading && line.words().count() == 1) {
                    document.warn(
                        line.offset,
                        format!("{} is taken for a title, and left out", quote(line.text)),
                    );
                }
                headings.blanked.push(line.offset..line.end());
            } else {
                at_top = false;
            }
        }
        headings
    }
}

/// The field and the variables of Singular's `ring r = 0,(x,y),dp;` or Macaulay2's `R = QQ[x,y]`.
fn ring(line: Span<'_>) -> Option<(Span<'_>, Span<'_>)> {
    let (name, value) = line.split_once("=")?;
    if name.text.starts_with("ring ") {
        let (field, rest) = value.split_once(",")?;
        return Some((field, rest.split_once("(")?.1.split_once(")")?.0));
    }
    let (field, rest) = value.split_once("[")?;
    let is_a_field = ["QQ", "RR", "CC"].contains(&field.text) || field.text.starts_with("ZZ/");
    rest.split_once("]")
        .filter(|(_, after)| is_a_field && ["", ";"].contains(&after.text))
        .map(|(list, _)| (field, list))
}

fn has_operator(line: Span) -> bool {
    line.text.contains(['+', '-', '−', '*', '/', '^', '=', '²', '³', '(', '[']) || line.is_inequality()
}

/// Whether it has words, and is a statement all the same.
fn is_code(line: Span) -> bool {
    let is_labelled = line.split_once(":").is_some_and(|(label, formula)| {
        (label.words().count() == 1 || label.text.contains("lambda"))
            && formula.text.contains(['+', '*', '^', '=', '²', '³'])
    });
    // A colon after the first `=` belongs to a lambda or a remark.
    let opens_with_an_equation = line.split_once("=").is_some_and(|(left, right)| {
        !left.text.contains(':')
            && (left.words().count() == 1 || has_operator(left))
            && right.text.contains(':')
    });
    is_labelled
        || opens_with_an_equation
        || line.words().next().is_some_and(|word| ["syms", "def"].contains(&word.text))
}

/// Whether a line with an operator in it is nevertheless words: it has a colon, or no arithmetic
/// but hyphens and slashes and two words in a row.
fn is_prose(line: Span) -> bool {
    let is_word = |word: &Span| word.text.chars().filter(|c| c.is_alphabetic()).count() >= 3;
    let words: Vec<Span> = line.words().collect();
    let wordy =
        words.windows(2).any(|pair| pair.iter().any(is_word) && pair.iter().all(|word| word.text.len() >= 2));
    !is_code(line)
        && (line.text.contains(": ")
            || wordy && !line.text.contains(['+', '*', '^', '=', '²', '³', '<', '>']))
}
