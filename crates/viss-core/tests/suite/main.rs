//! The core through its public interface, against published and planted roots.

mod check;
mod claims;
mod failures;
mod field;
mod notation;
mod paper;
mod planted;
mod support;
