//! From text to a program: one tolerant grammar in, the canonical grammar out.

mod builtin;
mod calls;
mod compile;
mod inference;
mod lexer;
mod names;
mod parser;
mod power;
mod scope;

pub use compile::{Compiled, Declarations, number};
pub use names::{canonical_name, did_you_mean};
pub use scope::Errors;

use crate::Error;

/// An error, and the offset of its place in the text that is being read.
type Located<T> = Result<T, (Error, usize)>;

fn invalid<T>(offset: usize, cause: impl Into<String>) -> Located<T> {
    Err((Error::invalid(cause), offset))
}
