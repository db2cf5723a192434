//! A request as it was read, with the user's own names.

use serde::{Deserialize, Serialize};

/// How the request was read. With the same variables, it is itself a request for the same equations.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[cfg_attr(feature = "openapi", derive(utoipa::ToSchema))]
#[non_exhaustive]
pub struct Reading {
    /// The values and the functions that the equations use. A function's name is like `f(x)`.
    pub values: Vec<Definition>,
    /// The equations, with those names and with their `=`. One that has no `=` is to vanish, and so is a rate.
    pub equations: Vec<String>,
}

/// A named subexpression.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[cfg_attr(feature = "openapi", derive(utoipa::ToSchema))]
#[non_exhaustive]
pub struct Definition {
    /// The name.
    pub name: String,
    /// What it stands for.
    pub value: String,
}
