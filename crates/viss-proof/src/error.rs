//! Why a request was refused or stopped.

use std::fmt;

/// Input that cannot be worked on, or work that the caller stopped. A proof that merely fails
/// is not an error: it is a report that says `not_verified`.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
pub struct Error {
    kind: ErrorKind,
    cause: String,
    place: Option<Place>,
}

/// The broad cause of an [`Error`].
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum ErrorKind {
    /// The input is malformed, ambiguous or unsupported.
    Invalid,
    /// The input is past one of the [`Limits`](crate::Limits).
    Limit,
    /// The [`Monitor`](crate::Monitor) asked to stop.
    Cancelled,
}

/// Where in the input an [`Error`] lies.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Place {
    /// Which text.
    pub source: Source,
    /// The offset in that text, in bytes.
    pub offset: usize,
    /// The line in that text, from 1.
    pub line: usize,
    /// The character in that line, from 1.
    pub column: usize,
}

/// One of the texts of a request, by its index from 0.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Source {
    /// An equation.
    Equation(usize),
    /// The value of a named constant or subexpression.
    Definition(usize),
    /// The name of a variable.
    Variable(usize),
    /// A number that was read on its own.
    Number,
    /// A constraint of a region.
    Constraint(usize),
    /// A whole text of statements.
    Text,
}

impl Error {
    #[doc(hidden)]
    pub fn new(kind: ErrorKind, cause: impl Into<String>) -> Error {
        Error { kind, cause: cause.into(), place: None }
    }

    #[doc(hidden)]
    pub fn invalid(cause: impl Into<String>) -> Error {
        Error::new(ErrorKind::Invalid, cause)
    }

    #[doc(hidden)]
    pub fn limit(cause: impl Into<String>) -> Error {
        Error::new(ErrorKind::Limit, cause)
    }

    #[doc(hidden)]
    pub fn cancelled() -> Error {
        Error::new(ErrorKind::Cancelled, "the computation was cancelled")
    }

    #[doc(hidden)]
    pub fn at(self, source: Source, text: &str, offset: usize) -> Error {
        let before = &text[..offset];
        let line = 1 + before.matches('\n').count();
        let column = 1 + before.chars().rev().take_while(|&c| c != '\n').count();
        Error { place: Some(Place { source, offset, line, column }), ..self }
    }

    /// The broad cause.
    pub fn kind(&self) -> ErrorKind {
        self.kind
    }

    /// What is wrong, without the place.
    pub fn cause(&self) -> &str {
        &self.cause
    }

    /// Where it is wrong, if that is one place.
    pub fn place(&self) -> Option<&Place> {
        self.place.as_ref()
    }
}

impl fmt::Display for Error {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        if let Some(place) = &self.place {
            match place.source {
                Source::Equation(index) => write!(f, "equation {}, ", index + 1)?,
                Source::Definition(index) => write!(f, "constant {}, ", index + 1)?,
                Source::Variable(index) => write!(f, "variable {}, ", index + 1)?,
                Source::Constraint(index) => write!(f, "constraint {}, ", index + 1)?,
                Source::Number | Source::Text => {}
            }
            if place.line > 1 || place.source == Source::Text {
                write!(f, "line {}, ", place.line)?;
            }
            write!(f, "column {}: ", place.column)?;
        }
        f.write_str(&self.cause)
    }
}

/// A user's text for a message: in backticks, short, and with control characters escaped.
pub fn quote(text: &str) -> String {
    const LONGEST: usize = 40;
    let escaped = |c: char| if "'\"\\".contains(c) { c.to_string() } else { c.escape_debug().to_string() };
    let shown: String = text.chars().take(LONGEST).map(escaped).collect();
    format!("`{shown}{}`", if text.chars().nth(LONGEST).is_some() { "…" } else { "" })
}

/// "1 root", "2 roots".
pub fn count(how_many: usize, noun: &str) -> String {
    format!("{how_many} {noun}{}", if how_many == 1 { "" } else { "s" })
}
