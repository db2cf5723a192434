//! What each column of a table holds.

use std::collections::HashMap;

use viss_core::System;

use super::grammar::unquoted;
use crate::document::Span;

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Column {
    Whole(usize),
    Real(usize),
    Imaginary(usize),
    /// The rows' numbers or labels.
    Index,
    Other,
}

/// Finds a variable by its name, in any spelling and, unless that is ambiguous, in any case.
pub(super) struct Names {
    exact: HashMap<String, usize>,
    /// `None` where two variables have the same one.
    loose: HashMap<String, Option<usize>>,
}

/// `X[1]`, `x(1)`, `x_1` and `x₁` are all `x1`.
fn loosely(name: &str) -> String {
    let plain = |c: char| {
        if ('₀'..='₉').contains(&c) {
            char::from_digit(c as u32 - '₀' as u32, 10).unwrap_or(c)
        } else {
            c
        }
    };
    name.chars().filter(|c| !"[](){}_ ".contains(*c)).map(plain).flat_map(char::to_lowercase).collect()
}

impl Names {
    pub fn new(system: &System) -> Names {
        let mut loose = HashMap::new();
        for (index, name) in system.variables().iter().enumerate() {
            loose.entry(loosely(name)).and_modify(|earlier| *earlier = None).or_insert(Some(index));
        }
        Names { exact: system.variables().iter().cloned().zip(0..).collect(), loose }
    }

    pub fn find(&self, name: &str) -> Option<usize> {
        self.exact.get(name).copied().or_else(|| *self.loose.get(&loosely(name))?)
    }

    pub fn column(&self, name: Span) -> Column {
        let name = unquoted(name).text;
        let part = |marks: [&str; 2]| {
            let stem = |mark: &str| {
                let [start, end] = [
                    name.get(..mark.len()),
                    name.len().checked_sub(mark.len()).and_then(|at| name.get(at..)),
                ]
                .map(|part| part.is_some_and(|part| part.eq_ignore_ascii_case(mark)));
                let stems =
                    [start.then(|| &name[mark.len()..]), end.then(|| &name[..name.len() - mark.len()])];
                stems
                    .into_iter()
                    .flatten()
                    .find_map(|stem| self.find(stem.trim_matches(['_', '.', ' ', '(', ')'])))
            };
            marks.into_iter().find_map(stem)
        };
        let is_index = ["", "index", "#", "Unnamed: 0"].contains(&name);
        (self.find(name).map(Column::Whole))
            .or_else(|| part(["real", "re"]).map(Column::Real))
            .or_else(|| part(["imag", "im"]).map(Column::Imaginary))
            .unwrap_or(if is_index { Column::Index } else { Column::Other })
    }
}
