//! The core through its public interface, against published and planted roots.

mod analytic;
mod check;
mod claims;
mod counts;
mod diagrams;
mod errors;
mod failures;
mod field;
mod large;
mod meaning;
mod notation;
mod paper;
mod planted;
mod regions;
mod shapes;
mod solve;
mod starts;
mod support;
mod textbook;
mod work;
