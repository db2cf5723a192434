//! The one reader of what people type. It turns a text or a list of strings into variables, and equations in the
//! grammar that `viss-proof` parses. `docs/formats.md` has its rules.
//!
//! This crate is internal to `viss-core`: their versions move together, and nothing here is a stable interface.
//!
//! Data flows one way: `lexer` → `statement` → `meaning` → `translate` → `problem`. Each token ends in the problem, in
//! a comment, in a warning or in a refusal.

#![allow(missing_docs, reason = "the crate is internal, and most names explain themselves")]

mod fault;
mod glossary;
mod lexer;
mod library;
mod meaning;
mod names;
mod parsed;
mod problem;
mod solvers;
mod statement;
mod translate;

pub use glossary::{Glossary, number};
pub use lexer::{canonical_name, without_chores};
pub use meaning::Assignments;
pub use names::did_you_mean;
pub use parsed::{Context, Input};
pub use problem::{Definition, Inequality, Problem, StandIn};
pub use solvers::calls_a_solver;
