//! The core through its public interface, against published and planted roots.

mod analytic;
mod check;
mod claims;
mod counts;
mod failures;
mod field;
mod notation;
mod paper;
mod planted;
mod solve;
mod starts;
mod support;
