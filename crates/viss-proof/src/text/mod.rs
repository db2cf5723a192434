//! From the grammar of `docs/certificate.md` to a program, and to the one canonical text of that program.
//!
//! The variables are always given, and nothing here has two meanings. What people type goes through `viss-reader` first.

mod calls;
mod compile;
mod lexer;
mod parser;
mod power;

pub use calls::is_a_later_function;
pub use compile::{Compiled, Declarations, Errors, number};

pub(crate) use lexer::substituted;

use crate::Error;

/// An error, and the offset of its place in the text that is being read.
type Located<T> = Result<T, (Error, usize)>;

fn invalid<T>(offset: usize, cause: impl Into<String>) -> Located<T> {
    Err((Error::invalid(cause), offset))
}
