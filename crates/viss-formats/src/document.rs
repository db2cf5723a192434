//! A file's text, pieces of it that know their place, and errors that name it.

use std::borrow::Cow;
use std::cell::{Cell, RefCell};

use viss_core::{Coordinate, Limits, Monitor, Point, Vary};

const MOST_WARNINGS: usize = 50;
/// Coordinates in all of a file's points: more than fit in the largest answer.
const MOST_COORDINATES: usize = 5_000_000;

/// Why a file could not be read. The message starts with the line and column, if there is one.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[error("{0}")]
pub struct Error(String);

impl Error {
    pub(crate) fn unplaced(cause: impl Into<String>) -> Error {
        Error(cause.into())
    }
}

pub(crate) struct Document<'a> {
    pub text: Cow<'a, str>,
    /// Which file this is, if there are two.
    name: Option<&'static str>,
    /// The offset, line and column of the last error, so that many errors take one pass.
    last_place: Cell<(usize, usize, usize)>,
    warnings: RefCell<Vec<String>>,
    pub limits: Limits,
    /// The parameter, if it is read for a diagram.
    pub vary: Option<&'a Vary>,
    monitor: &'a dyn Monitor,
}

/// Text from a document, or from a copy with the same offsets.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Span<'t> {
    pub text: &'t str,
    pub offset: usize,
}

impl<'a> Document<'a> {
    pub fn new(
        bytes: &'a [u8],
        name: Option<&'static str>,
        limits: Limits,
        monitor: &'a dyn Monitor,
    ) -> Document<'a> {
        Document {
            text: crate::decode(bytes),
            name,
            last_place: Cell::new((0, 1, 1)),
            warnings: RefCell::default(),
            limits,
            vary: None,
            monitor,
        }
    }

    pub fn all(&self) -> Span<'_> {
        Span::whole(&self.text)
    }

    pub fn error(&self, offset: usize, cause: impl std::fmt::Display) -> Error {
        let offset = self.text.floor_char_boundary(offset);
        let (from, mut line, mut column) =
            Some(self.last_place.get()).filter(|last| last.0 <= offset).unwrap_or((0, 1, 1));
        for c in self.text[from..offset].chars() {
            (line, column) = if c == '\n' { (line + 1, 1) } else { (line, column + 1) };
        }
        self.last_place.set((offset, line, column));
        self.error_in_line(line, column, cause)
    }

    /// For an error in a copy that has the same lines.
    pub fn error_in_line(&self, line: usize, column: usize, cause: impl std::fmt::Display) -> Error {
        let file = self.name.map_or(String::new(), |name| format!("{name}, "));
        Error(format!("{file}line {line}, column {column}: {cause}"))
    }

    pub fn warn(&self, offset: usize, sentence: impl std::fmt::Display) {
        let count = self.warnings.borrow().len();
        if count <= MOST_WARNINGS {
            let last = "there are more warnings from here on, which are not listed".into();
            let sentence = if count < MOST_WARNINGS { sentence.to_string() } else { last };
            self.warnings.borrow_mut().push(format!("{}.", self.error(offset, sentence)));
        }
    }

    /// Takes back the warnings so far, as those of a reading that was given up.
    pub fn take_warnings(&self) -> Vec<String> {
        self.warnings.take()
    }

    pub fn warnings(&self) -> Vec<String> {
        self.warnings.borrow().clone()
    }

    pub fn restore_warnings(&self, warnings: Vec<String>) {
        self.warnings.replace(warnings);
    }

    pub fn into_warnings(self) -> Vec<String> {
        self.warnings.into_inner()
    }

    /// A copy in which the comments are blank.
    pub fn without_comments(&self) -> String {
        let mut copy = String::with_capacity(self.text.len());
        for line in self.text.split_inclusive('\n') {
            let start = line.match_indices(['#', '%']).find(|&(at, _)| opens_a_comment(&line[at..]));
            let (code, comment) = line.split_at(start.map_or(line.len(), |(at, _)| at));
            copy.push_str(code);
            copy.extend(comment.bytes().map(|byte| if byte == b'\n' { '\n' } else { ' ' }));
        }
        copy
    }

    pub fn number(&self, span: Span) -> Result<Coordinate, Error> {
        if self.monitor.cancelled() {
            return Err(Error::unplaced("reading was cancelled"));
        }
        match span.text.parse::<Coordinate>() {
            Ok(number) if number.re().is_finite() && number.im().is_finite() => Ok(number),
            Ok(_) => Err(self.error(span.offset, "the number is past the limit of 1e308")),
            Err(error) => {
                Err(self.error(span.offset + error.place().map_or(0, |place| place.offset), error.cause()))
            }
        }
    }

    /// A coordinate that is written as two numbers.
    pub fn pair(&self, span: Span) -> Result<Coordinate, Error> {
        // Decoding characters would take as long as reading the numbers.
        let mut ascii = span.text.split_ascii_whitespace().map(|word| span.part(word));
        let mut any = span.words();
        let is_ascii = span.text.is_ascii();
        match [(); 3].map(|()| if is_ascii { ascii.next() } else { any.next() }) {
            [Some(re), Some(im), None] => Ok(Coordinate::from_parts(&self.number(re)?, &self.number(im)?)),
            _ => Err(self.error(span.trim().offset, "expected a real and an imaginary part")),
        }
    }

    /// Fails if `span` has a comma between digits.
    pub fn refuse_decimal_comma(&self, span: Span) -> Result<(), Error> {
        let cause = "a comma inside a number is ambiguous; write a decimal point, as in 1.5";
        span.decimal_comma().map_or(Ok(()), |offset| Err(self.error(offset, cause)))
    }

    /// Fails unless there is room for one more point after `count`, and reading may go on.
    pub fn admit_point(&self, count: usize, variables: usize, offset: usize) -> Result<(), Error> {
        let most = self.limits.points.min(MOST_COORDINATES / variables.max(1));
        match count < most {
            _ if self.monitor.cancelled() => Err(Error::unplaced("reading was cancelled")),
            true => Ok(()),
            false => Err(self.error(offset, format!("the file is past the limit of {most} points"))),
        }
    }
}

/// A piece of a file for a message: in backticks, short, and with no control characters.
pub(crate) fn quote(text: &str) -> String {
    const LONGEST: usize = 40;
    let shown: String = text.chars().take(LONGEST).map(|c| if c.is_control() { ' ' } else { c }).collect();
    format!("`{shown}{}`", if text.chars().nth(LONGEST).is_some() { "…" } else { "" })
}

/// A spreadsheet's bad cells start with `#` too, and must not go unnoticed.
pub(crate) fn opens_a_comment(text: &str) -> bool {
    const BAD_CELLS: [&str; 6] = ["#N/A", "#DIV/0!", "#VALUE!", "#REF!", "#NUM!", "#NAME?"];
    text.starts_with(['#', '%']) && !BAD_CELLS.iter().any(|cell| text.starts_with(cell))
}

/// One bad point does not fail the others.
pub(crate) fn point_or_fault(point: Result<impl Into<Point>, Error>) -> Point {
    point.map_or_else(|error| Point::unreadable(error.0), Into::into)
}

impl<'t> Span<'t> {
    pub fn whole(text: &'t str) -> Span<'t> {
        Span { text, offset: 0 }
    }

    /// `part` must be a slice of this span's text.
    pub fn part(self, part: &'t str) -> Span<'t> {
        Span { text: part, offset: self.offset + (part.as_ptr().addr() - self.text.as_ptr().addr()) }
    }

    pub fn end(self) -> usize {
        self.offset + self.text.len()
    }

    /// The parts before and from an offset in the document.
    pub fn cut(self, offset: usize) -> (Span<'t>, Span<'t>) {
        let (before, after) = self.text.split_at(offset - self.offset);
        (self.part(before), self.part(after))
    }

    pub fn trim(self) -> Span<'t> {
        self.part(self.text.trim())
    }

    /// The trimmed pieces between separators that are not blank.
    pub fn pieces(self, separator: char) -> impl Iterator<Item = Span<'t>> + Clone {
        self.text
            .split(separator)
            .map(move |piece| self.part(piece.trim()))
            .filter(|piece| !piece.text.is_empty())
    }

    pub fn lines(self) -> impl Iterator<Item = Span<'t>> + Clone {
        self.pieces('\n')
    }

    pub fn words(self) -> impl Iterator<Item = Span<'t>> + Clone {
        self.text.split_whitespace().map(move |word| self.part(word))
    }

    /// Runs of letters, digits and `_` that start with a letter, also straight after a number.
    pub fn names(self) -> impl Iterator<Item = &'t str> {
        let runs = self.text.split(|c: char| !c.is_alphabetic() && !c.is_ascii_digit() && c != '_');
        runs.map(|run| run.trim_start_matches(|c: char| c.is_ascii_digit())).filter(|name| !name.is_empty())
    }

    pub fn split_once(self, separator: &str) -> Option<(Span<'t>, Span<'t>)> {
        let parts = match separator.as_bytes() {
            // A search for a string is slow to set up.
            &[byte] => self.text.split_once(char::from(byte)),
            _ => self.text.split_once(separator),
        };
        parts.map(|(before, after)| (self.part(before.trim()), self.part(after.trim())))
    }

    /// The whole numbers that are all there is in it, if there are one or two.
    pub fn counts(self) -> Option<(usize, Option<usize>)> {
        let mut numbers = self.text.split_whitespace().map(str::parse::<usize>);
        let counts = (numbers.next()?.ok()?, numbers.next().transpose().ok()?);
        numbers.next().is_none().then_some(counts)
    }

    pub fn decimal_comma(self) -> Option<usize> {
        let between_digits =
            |bytes: &[u8]| bytes[0].is_ascii_digit() && bytes[1] == b',' && bytes[2].is_ascii_digit();
        self.text
            .contains(',')
            .then(|| self.text.as_bytes().windows(3).position(between_digits))?
            .map(|place| self.offset + place + 1)
    }

    /// Whether it compares. An arrow or a line of dashes does not.
    pub fn is_inequality(self) -> bool {
        let without_arrows = || self.text.replace("->", "").replace("=>", "");
        self.text.contains(['<', '≤', '≥', '≠'])
            || self.text.contains("!=")
            || self.text.contains('>') && without_arrows().contains('>')
    }

    pub fn is_underline(self) -> bool {
        self.text.len() >= 3 && self.text.chars().all(|c| "=-_*".contains(c)) || self.text.starts_with("```")
    }

    /// Whether it has only what plain numbers are made of.
    pub fn is_numeric(self) -> bool {
        self.text.chars().all(|c| c.is_ascii_digit() || c.is_whitespace() || "+-−./eE;,".contains(c))
    }
}
