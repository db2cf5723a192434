//! From tokens to text: in the grammar that `viss-proof` reads, or the same with the user's own names kept.

mod arithmetic;
mod calls;
mod choices;
mod translator;

pub(crate) use translator::{Style, Translator};
