//! A refusal or a warning, before its place is told as a line and a column.

use viss_proof::Error;

#[derive(Clone)]
pub(crate) struct Fault {
    pub error: Error,
    /// In all the texts of the request, one after another.
    pub offset: usize,
}

pub(crate) type Located<T> = Result<T, Fault>;

impl Fault {
    pub fn new(offset: usize, cause: impl Into<String>) -> Fault {
        Fault { error: Error::invalid(cause), offset }
    }
}

pub(crate) fn refuse<T>(offset: usize, cause: impl Into<String>) -> Located<T> {
    Err(Fault::new(offset, cause))
}

pub(crate) fn past_a_limit<T>(offset: usize, cause: impl Into<String>) -> Located<T> {
    Err(Fault { error: Error::limit(cause), offset })
}

pub(crate) const DECIMAL_COMMA: &str =
    "a comma inside a number is ambiguous; write a decimal point, as in 1.5";
