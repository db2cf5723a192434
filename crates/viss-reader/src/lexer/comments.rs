//! Comments, prompts, and the lines of a program that compute nothing.

use std::borrow::Cow;
use std::cell::OnceCell;
use std::ops::Range;

use rustc_hash::FxHashSet;

use crate::library;
use crate::solvers::calls_a_solver;

/// A spreadsheet's bad cells start with `#` too, and must not go unnoticed.
const BAD_CELLS: [&str; 6] = ["#N/A", "#DIV/0!", "#VALUE!", "#REF!", "#NUM!", "#NAME?"];
/// So many bytes on each side of a `%` or `//` decide what it is, which keeps a long line of them linear.
const LOOKED_AT: usize = 200;
const PROMPTS: [&str; 4] = [">>> ", ">> ", "> ", "julia> "];
const BLOCKS: [(&str, &str); 4] = [("(*", "*)"), ("/*", "*/"), ("%{\n", "%}"), ("\"\"\"", "\"\"\"")];

/// A copy with the same offsets, in which each comment is blank. A `%` or `//` that may be arithmetic stays.
pub fn without_comments(text: &str) -> Cow<'_, str> {
    let names = OnceCell::new();
    let is_used = |name: &str| names.get_or_init(|| names_outside_comments(text)).contains(name);
    let mut copy = Cow::Borrowed(text);
    let mut line = Line::default();
    let mut at = 0;
    while let Some(found) = text[at..].find(['#', '%', '/', '(', '"', '=', '\n']) {
        at += found;
        let rest = &text[at..];
        let block = BLOCKS.iter().find(|(open, _)| rest.starts_with(open));
        // An open block is a syntax error further on, so no later one needs a look.
        let end = match block
            .map(|(open, close)| rest[open.len()..].find(close).map(|end| open.len() + end + close.len()))
        {
            Some(None) if !rest.starts_with('%') => break,
            Some(None) => Some(rest.len()),
            Some(end) => end,
            None => {
                line.opens_a_comment(&text[line.start..at], rest, is_used).then(|| first_line(rest).len())
            }
        };
        match (end, rest.as_bytes()[0]) {
            (Some(end), _) => blank(copy.to_mut(), at..at + end),
            // A sign that stays is an error, unless it is part of a constant or a ratio.
            (None, b'%') if maximas_constant(rest).is_none() => at += first_line(rest).len() - 1,
            (None, b'=') => line.has_an_equals_sign = true,
            (None, b'\n') => line = Line { start: at + 1, has_an_equals_sign: false },
            _ => {}
        }
        at = text.ceil_char_boundary(at + end.unwrap_or(1));
    }
    copy
}

/// As [`without_comments`], for a whole text: prompts, imports and lines that only print are blank too.
pub fn without_chores(text: &str) -> String {
    let code = without_comments(text);
    let mut copy = code.to_string();
    let mut start = 0;
    for piece in code.split_inclusive(['\n', ';']) {
        let indent = piece.len() - piece.trim_start().len();
        let opens_a_line = start == 0 || code.as_bytes()[start - 1] == b'\n';
        let prompt = if opens_a_line { prompt_length(piece) } else { 0 };
        let end = if is_a_chore(piece[prompt.max(indent)..].trim_end_matches(';').trim()) {
            piece.len()
        } else {
            prompt
        };
        blank(&mut copy, start..start + end);
        start += piece.len();
    }
    copy
}

fn prompt_length(line: &str) -> usize {
    let of_a_notebook = || {
        let (number, _) = line.strip_prefix("In[")?.split_once("]:=")?;
        number.parse::<u32>().ok().map(|_| "In[]:=".len() + number.len())
    };
    PROMPTS
        .iter()
        .find(|prompt| line.starts_with(**prompt))
        .map(|prompt| prompt.len())
        .or_else(of_a_notebook)
        .unwrap_or(0)
}

fn is_a_chore(statement: &str) -> bool {
    let (word, rest) =
        statement.split_at(statement.find(|c: char| !c.is_ascii_alphabetic()).unwrap_or(statement.len()));
    let has_only_words =
        || rest.starts_with(' ') && rest.chars().all(|c| c.is_alphanumeric() || " ,._:".contains(c));
    match word {
        "clear" | "clc" | "clearvars" => rest.is_empty() || has_only_words(),
        "import" | "using" | "format" | "close" | "pkg" => has_only_words(),
        "from" => rest.contains(" import "),
        "library" | "require" | "Clear" | "ClearAll" => {
            rest.starts_with(['(', '[']) && rest.ends_with([')', ']'])
        }
        "print" | "disp" | "fprintf" | "printf" | "cat" | "Print" => {
            rest.starts_with(['(', '[']) && !calls_a_solver(rest)
        }
        _ => false,
    }
}

fn blank(text: &mut String, range: Range<usize>) {
    let spaces: String =
        text[range.clone()].bytes().map(|byte| if byte == b'\n' { '\n' } else { ' ' }).collect();
    text.replace_range(range, &spaces);
}

fn first_line(text: &str) -> &str {
    &text[..text.find('\n').unwrap_or(text.len())]
}

fn words(text: &str) -> impl Iterator<Item = &str> {
    let runs = text.split(|c: char| !c.is_alphanumeric() && c != '_');
    runs.map(|run| run.trim_start_matches(|c: char| c.is_ascii_digit())).filter(|word| !word.is_empty())
}

fn names_outside_comments(text: &str) -> FxHashSet<&str> {
    let code =
        |line: &'_ str| line.find(['#', '%']).into_iter().chain(line.find("//")).min().unwrap_or(line.len());
    text.lines().flat_map(|line| words(&line[..code(line)])).collect()
}

/// The `pi` of a text that starts with Maxima's or Scilab's `%pi`, and likewise for `%e` and `%i`.
pub(super) fn maximas_constant(text: &str) -> Option<&str> {
    let rest = text.strip_prefix('%')?;
    let (name, after) =
        rest.split_at(rest.find(|c: char| !c.is_alphanumeric() && c != '_').unwrap_or(rest.len()));
    let is_a_sentence =
        after.starts_with(' ') && after.trim_start_matches(' ').starts_with(char::is_alphabetic);
    (matches!(name, "pi" | "e" | "i") && !is_a_sentence && !after.starts_with('.')).then_some(name)
}

#[derive(Default)]
struct Line {
    start: usize,
    has_an_equals_sign: bool,
}

impl Line {
    /// Whether `rest` starts with a comment that goes to the end of the line, after the `code` of this one.
    fn opens_a_comment(&self, code: &str, rest: &str, is_used: impl Fn(&str) -> bool) -> bool {
        let remark = match rest.as_bytes() {
            [b'#', ..] => return !BAD_CELLS.iter().any(|cell| rest.starts_with(cell)),
            [b'%', ..] if maximas_constant(rest).is_none() => rest.trim_start_matches('%'),
            [b'/', b'/', ..] => &rest[2..],
            _ => return false,
        };
        let is_spaced = code.ends_with([' ', '\t']);
        let code = code.trim_end();
        if code.is_empty() || code.ends_with([';', ',', ':', '[', '{', '(']) || code.ends_with("...") {
            return true;
        }
        // `1//8` is a ratio, and `10% of` is no comment.
        if !is_spaced && (rest.starts_with('/') || !remark.starts_with(char::is_alphabetic)) {
            return false;
        }
        let remark = first_line(&remark[..remark.floor_char_boundary(LOOKED_AT)]).trim();
        let code = &code[code.ceil_char_boundary(code.len().saturating_sub(LOOKED_AT))..];
        if remark.is_empty() {
            return !rest.starts_with('%') || !code.ends_with(|c: char| c.is_ascii_digit());
        }
        let takes_the_equation = remark.contains('=') && !self.has_an_equals_sign;
        // What follows a plain value is its unit, even if `m` is a mass too.
        let is_a_value = || {
            code.rsplit_once(['=', '<']).is_some_and(|(name, value)| {
                words(name).count() == 1
                    && !name.contains(['^', '*'])
                    && value.trim_start_matches('-').trim().parse::<f64>().is_ok()
            })
        };
        !takes_the_equation
            && (is_in_words(remark, is_used) || remark.starts_with(char::is_alphabetic) && is_a_value())
    }
}

/// Whether it cannot be the right side of a remainder or a quotient.
fn is_in_words(remark: &str, is_used: impl Fn(&str) -> bool) -> bool {
    let is_a_word = |piece: &str| {
        let piece = piece.trim_end_matches(['.', ',', ':', ')']);
        piece.chars().count() > 1 && piece.chars().all(char::is_alphabetic) && !is_used(piece)
    };
    let opens_with_a_number =
        remark.trim_start_matches(['(', '-', '.']).starts_with(|c: char| c.is_ascii_digit());
    let is_an_equations_number = remark
        .strip_prefix('(')
        .and_then(|rest| rest.strip_suffix(')'))
        .is_some_and(|number| number.parse::<u32>().is_ok());
    let has_a_word = remark.split_whitespace().any(|piece| is_a_word(piece) && piece != "and");
    has_a_word
        || is_an_equations_number
        || !opens_with_a_number
            && words(remark)
                .next()
                .is_none_or(|first| !is_used(first) && library::function(first).is_none() && first != "pi")
}
