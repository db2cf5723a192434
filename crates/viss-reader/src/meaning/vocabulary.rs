//! What the user's own names stand for.

use rustc_hash::FxHashMap;

use crate::lexer::{Kind, Name, Run, Script};
use crate::statement::Function;

#[derive(Clone)]
pub(crate) enum Meaning {
    /// A variable, or a parameter that is to be found.
    Unknown,
    /// A constant or a formula, which is written out where it is used.
    Value(Run),
    Function(Function),
}

impl Meaning {
    /// The tokens that it stands for, and the names in them that are its own.
    pub fn parts(&self) -> (&[Run], &[Name]) {
        match self {
            Meaning::Unknown => (&[], &[]),
            Meaning::Value(run) => (std::slice::from_ref(run), &[]),
            Meaning::Function(function) => (&function.values, &function.parameters),
        }
    }
}

#[derive(Default)]
pub(crate) struct Vocabulary {
    pub meanings: FxHashMap<Name, Meaning>,
    /// The unknowns that an equation `name = constant` fixes, and that constant.
    pub pinned: FxHashMap<Name, Run>,
    /// For each variable that has a rate, the name of time.
    pub times: FxHashMap<Name, Name>,
}

impl Vocabulary {
    pub fn is_unknown(&self, name: Name) -> bool {
        matches!(self.meanings.get(&name), Some(Meaning::Unknown))
    }

    /// Whether this token is the t of `x(t)`, for an x that has a rate.
    pub fn is_an_argument_of_time(&self, script: &Script, index: usize) -> bool {
        let time = || self.times.get(&script.name_at(index - 2)?).copied();
        !self.times.is_empty()
            && index >= 2
            && script.kind(index - 1) == Kind::Open(2)
            && time().is_some()
            && time() == script.name_at(index)
    }
}
