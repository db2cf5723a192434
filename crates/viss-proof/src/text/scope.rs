//! The names in force while a system is read, and the program that is being built from it.

use rustc_hash::FxHashMap;

use crate::program::{Builder, Spelling, Value};
use crate::{Limits, Source};

/// How much longer than its source a system may grow when named subexpressions are written out,
/// as a factor and an allowance in bytes. Without a bound, a few lines could fill the memory.
const GROWTH: (usize, usize) = (8, 1 << 22);

/// What becomes of a number's stated error.
#[derive(Clone, Debug, Default, PartialEq)]
pub enum Errors {
    /// `a ± e` is a.
    #[default]
    Ignored,
    /// It is any number within e of a. Any other number with a decimal point or an exponent has this
    /// relative error, if there is one.
    Kept { relative: Option<String> },
}

/// A named constant or subexpression.
pub(super) struct Definition {
    pub value: Value,
    pub text: String,
    pub nesting: usize,
    pub used: bool,
}

pub(super) struct Scope {
    pub builder: Builder,
    pub(super) variables: FxHashMap<String, usize>,
    pub(super) definitions: FxHashMap<String, Definition>,
    /// Bytes that writing out definitions may still take.
    pub(super) room: usize,
    pub(super) errors: Errors,
    /// Whether `±` may occur in the text at hand, and whether it has in any.
    pub(super) allows_errors: bool,
    pub(super) has_errors: bool,
    pub(super) has_lost_decimals: bool,
    pub(super) warnings: Vec<String>,
    /// The text at hand.
    pub(super) source: Source,
}

impl Scope {
    pub fn new(variables: &[String], limits: Limits, source_bytes: usize) -> Scope {
        let mut builder = Builder::new(variables.len(), limits, source_bytes);
        let taken = |name| variables.iter().any(|variable| variable == name);
        builder.folder.constants.spelling = Spelling {
            i_is_taken: taken("I"),
            pis_taken: Spelling::OF_PI.into_iter().take_while(|&name| taken(name)).count(),
        };
        Scope {
            builder,
            variables: variables.iter().cloned().zip(0..).collect(),
            definitions: FxHashMap::default(),
            room: GROWTH.0 * source_bytes + GROWTH.1,
            errors: Errors::Ignored,
            allows_errors: false,
            has_errors: false,
            has_lost_decimals: false,
            warnings: Vec::new(),
            source: Source::Number,
        }
    }

    pub(super) fn spelling(&self) -> Spelling {
        self.builder.folder.constants.spelling
    }

    pub(super) fn is_declared(&self, name: &str) -> bool {
        self.variables.contains_key(name) || self.definitions.contains_key(name)
    }
}
