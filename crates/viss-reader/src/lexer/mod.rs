//! From texts to tokens. It hides the differences in spelling between languages.

mod comments;
mod scanner;
mod script;
mod token;
mod tokenise;

pub use comments::without_chores;
pub(crate) use comments::without_comments;
pub use scanner::canonical_name;
pub(crate) use script::Script;
pub(crate) use token::{Gap, Kind, Name, Run};
