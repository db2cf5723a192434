//! From tokens to statements. Each is known by its form, and gets its meaning only once all have been seen.

mod call;
mod forms;
mod functions;
mod gather;
mod split;

pub(crate) use forms::{
    Assignment, Equation, Function, Inequality, Rate, Statement, is_a_residuals_name, is_an_equations_name,
    relations, stem,
};
pub(crate) use functions::function_names;
pub(crate) use gather::{Gatherer, Statements};
