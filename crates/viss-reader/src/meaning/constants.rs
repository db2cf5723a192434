//! Which definitions have no unknown in them, in whatever order they stand.

use std::collections::VecDeque;

use rustc_hash::{FxHashMap, FxHashSet};

use crate::lexer::{Name, Run, Script};

/// A statement that would give `name` a meaning.
pub(super) struct Candidate<'a> {
    pub statement: usize,
    pub name: Name,
    pub runs: &'a [Run],
    pub parameters: &'a [Name],
    /// Whether a constant on its right makes the name one.
    pub may_fix: bool,
}

#[derive(Default)]
pub(super) struct Constants {
    /// For each name that is a constant, the first statement that makes it one.
    pub fixed_by: FxHashMap<Name, usize>,
    /// The statements that have a constant on their right.
    pub statements: FxHashSet<usize>,
}

impl Constants {
    /// `is_builtin` tells of a token whether it is a constant or a function already.
    pub fn find(
        script: &Script,
        candidates: &[Candidate],
        is_builtin: impl Fn(usize, Name) -> bool,
    ) -> Constants {
        let mut waiting: FxHashMap<Name, Vec<usize>> = FxHashMap::default();
        let mut missing = vec![0usize; candidates.len()];
        for (place, candidate) in candidates.iter().enumerate() {
            let parameters: FxHashSet<&Name> = candidate.parameters.iter().collect();
            for (index, name) in candidate.runs.iter().flat_map(|run| script.names_in(run)) {
                if !parameters.contains(&name) && !is_builtin(index, name) {
                    waiting.entry(name).or_default().push(place);
                    missing[place] += 1;
                }
            }
        }
        let mut ready: VecDeque<usize> = (0..candidates.len()).filter(|&place| missing[place] == 0).collect();
        let mut constants = Constants::default();
        while let Some(place) = ready.pop_front() {
            let Candidate { statement, name, may_fix, .. } = candidates[place];
            constants.statements.insert(statement);
            if !may_fix {
                continue;
            }
            constants.fixed_by.entry(name).or_insert(statement);
            for user in waiting.remove(&name).into_iter().flatten() {
                missing[user] -= 1;
                ready.extend((missing[user] == 0).then_some(user));
            }
        }
        constants
    }
}
