//! Plain equations, one a line or separated by `;` or `,`, and then a table of points.

use std::collections::HashSet;

use viss_core::Limits;

use crate::document::{Document, Error, Span};
use crate::draft::Draft;
use crate::{Problem, table};

/// Calls that only gather a list of equations.
const WRAPPERS: [&str; 5] = ["ideal", "Matrix", "matrix", "System", "List"];

pub(crate) fn read(document: &Document, points: Option<&Document>, limits: Limits) -> Result<Problem, Error> {
    let mut text = document.without_comments();
    let headings = Headings::find(Span::whole(&text));
    for range in &headings.blanked {
        text.replace_range(range.clone(), &" ".repeat(range.len()));
    }
    let (all, original) = (Span::whole(&text), document.all());
    let table_start = if points.is_none() { table::start(all) } else { None };
    let mut equations = split_equations(all.cut(table_start.unwrap_or(text.len())).0, limits);
    let mut rows = all.cut(table_start.unwrap_or(text.len())).1;

    // A last line of names heads the table, unless the system needs it as a product.
    let mut variables = headings.variables.map(|(start, end)| original.part(&original.text[start..end]));
    if let Some(header) =
        all.cut(rows.offset).0.lines().last().filter(|line| table_start.is_some() && table::is_header(*line))
    {
        let above = equations.partition_point(|equation| equation.end() <= header.offset);
        if [above, 2 * above].contains(&table::header_names(header).len()) {
            equations.truncate(above);
            rows = all.cut(header.offset).1;
        }
    }
    let names = variables.take().map(|list| list.pieces(',').flat_map(Span::words).collect());
    let system = Draft { variables: names, equations, ..Draft::default() }.compile(document, limits)?;
    let points = match (points, table_start) {
        (Some(points), _) => crate::read_points(points, &system, limits)?,
        (None, Some(_)) => table::read(document, rows, &system, limits)?,
        (None, None) => {
            let cause = "there are no points; put a row of numbers for each after the equations";
            return Err(document.error(document.text.trim_end().len(), cause));
        }
    };
    Ok(Problem { system, points })
}

/// The lines that are neither equations nor points.
struct Headings {
    blanked: Vec<std::ops::Range<usize>>,
    /// Where the list of a `variables: x, y` line is.
    variables: Option<(usize, usize)>,
}

impl Headings {
    fn find(all: Span) -> Headings {
        let mut headings = Headings { blanked: Vec::new(), variables: None };
        let mut used: Option<HashSet<&str>> = None;
        let mut at_top = true;
        for line in all.lines() {
            let label =
                line.split_once(":").filter(|(label, _)| label.text.to_lowercase().ends_with("variables"));
            if let Some((_, list)) = label {
                headings.variables = Some((list.offset, list.end()));
            }
            // A title has a word that no formula uses, and cannot be a formula with a variable of its own.
            let is_title = at_top && {
                let formulas = || all.lines().filter(|line| has_operator(line.text) && !is_prose(*line));
                let used = used.get_or_insert_with(|| formulas().flat_map(Span::names).collect());
                let own_word = line.names().any(|name| {
                    name.chars().filter(|c| c.is_alphabetic()).count() >= 3 && !used.contains(name)
                });
                own_word && !used.is_empty()
            };
            if label.is_some() || line.is_underline() || is_title || line.text.ends_with(':') {
                headings.blanked.push(line.offset..line.end());
            } else {
                at_top = false;
            }
        }
        headings
    }
}

fn has_operator(text: &str) -> bool {
    text.contains(['+', '-', '−', '*', '/', '^', '=', '²', '³', '(', '['])
}

/// Whether a line with an operator in it is nevertheless words: it has a colon, or no arithmetic
/// but hyphens and slashes and two words in a row.
fn is_prose(line: Span) -> bool {
    let is_word = |word: &Span| word.text.chars().filter(|c| c.is_alphabetic()).count() >= 3;
    let words: Vec<Span> = line.words().collect();
    let wordy =
        words.windows(2).any(|pair| pair.iter().any(is_word) && pair.iter().all(|word| word.text.len() >= 2));
    line.text.contains(": ") || wordy && !line.text.contains(['+', '*', '^', '=', '²', '³'])
}

/// Splits at `;` and `,` outside a formula's own brackets, and at line ends unless the text uses
/// `;` or the line plainly goes on. The brackets of a list count as separators.
fn split_equations(span: Span, limits: Limits) -> Vec<Span> {
    let by_lines = !span.lines().any(|line| line.text.ends_with(';'));
    let bytes = span.text.as_bytes();
    let (mut equations, mut start, mut depth) = (Vec::new(), 0, 0usize);
    // The last character of the equation at hand that is not white space.
    let mut last: Option<usize> = None;
    for (at, c) in span.text.char_indices().chain([(bytes.len(), '\0')]) {
        let wrapped =
            || last.is_some_and(|last| last - start < 64 && WRAPPERS.contains(&span.text[start..at].trim()));
        let goes_on = || {
            last.is_some_and(|last| b"+-*/^=\\".contains(&bytes[last]) || bytes[..=last].ends_with(b"..."))
        };
        let in_number =
            || at > 0 && bytes[at - 1].is_ascii_digit() && bytes.get(at + 1).is_some_and(u8::is_ascii_digit);
        let separates = match c {
            _ if at == bytes.len() => true,
            '[' | '{' | '(' if depth == 0 && (wrapped() || last.is_none() && c != '(') => {
                last = None;
                true
            }
            ']' | '}' | ')' | ';' if depth == 0 => {
                c != ')'
                    || last.is_none()
                    || span.text[at + 1..].trim_start().trim_start_matches(';').trim_start().is_empty()
            }
            ',' => depth == 0 && !in_number(),
            '\n' => depth == 0 && by_lines && !goes_on(),
            _ => false,
        };
        if separates {
            if last.take().is_some() && equations.len() <= 3 * limits.variables {
                equations.push(span.part(span.text[start..at].trim()));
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
