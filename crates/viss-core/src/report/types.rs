//! The result of a verification, as it is written in JSON.

use std::sync::Arc;

use serde::{Deserialize, Serialize};

use super::stored::Witness;
use crate::{Definition, Method, Reading, Reason};

/// The version of the format that [`Report`]s are written in.
pub const FORMAT: u32 = 4;

/// What was proved about one point. The parts that claim something are there only if it was
/// verified.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[cfg_attr(feature = "openapi", derive(utoipa::ToSchema))]
#[non_exhaustive]
pub struct Report {
    /// The version of this format.
    pub format: u32,
    /// The verdict.
    pub status: Status,
    /// Exactly what was proved, and of which system, in plain words.
    pub statement: String,
    /// Why nothing was proved.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub reason: Option<Reason>,
    /// Input that had two meanings, or was left out.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub warnings: Vec<String>,
    /// How many roots the given system has nearby, if that was proved.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub cluster: Option<Cluster>,
    /// Whether errors were stated, and nothing could be proved of the systems within them.
    #[serde(default, skip_serializing_if = "std::ops::Not::not")]
    pub errors_left_out: bool,
    /// What is proved of the root of the perturbed system.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub proved: Option<Proved>,
    /// For a simple real root of rates: whether every eigenvalue has a negative real part, or `null` if that is not proved.
    #[serde(default, skip_serializing_if = "Option::is_none", deserialize_with = "super::diagram::present")]
    pub stable: Option<Option<bool>>,
    /// With `proved.dimension`, the variables that were held.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub fixed: Vec<String>,
    /// The method that made the augmented system.
    pub method: Method,
    /// The variables, in order.
    #[cfg_attr(feature = "openapi", schema(value_type = Vec<String>))]
    pub variables: Arc<[String]>,
    /// The constants that were to be found. They take the place of b.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub parameters: Vec<String>,
    /// The given system as it was understood, in the canonical grammar.
    // A writer of many results empties it, and adds the text that they share.
    #[serde(skip_serializing_if = "<[String]>::is_empty")]
    #[cfg_attr(feature = "openapi", schema(value_type = Vec<String>, required = true))]
    pub equations: Arc<[String]>,
    /// The same with the user's own names, if that says more. A result in a batch leaves it to the batch.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub reading: Option<Reading>,
    /// The corank before each step of deflation, and last 0. A numerical decision, not proved.
    pub corank_trace: Vec<usize>,
    /// One for each entry of the trace. Not proved.
    pub steps: Vec<Step>,
    /// The system that has the root.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub perturbed_system: Option<PerturbedSystem>,
    /// The square system whose regular solution was proved.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub augmented_system: Option<AugmentedSystem>,
    /// Boxes that hold that solution.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub inclusion: Option<Inclusion>,
    /// A basis of the root's local dual space, for breadth one and with the augmented system.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub dual_basis: Option<DualBasis>,
    /// What checking this result needs.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub witness: Option<Witness>,
    /// In place of that, where the system is not square or its equations depend on each other.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub square_part: Option<Box<SquarePart>>,
}

/// The verdict.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[cfg_attr(feature = "openapi", derive(utoipa::ToSchema))]
#[serde(rename_all = "snake_case")]
#[non_exhaustive]
pub enum Status {
    /// Some b in its boxes gives the perturbed system a singular root in the boxes of x.
    Singular,
    /// The given system has exactly one root in the boxes of x, and its Jacobian has full rank there. With no fewer
    /// equations than variables, that root is simple.
    Regular,
    /// Nothing is claimed.
    NotVerified,
    /// The given system has exactly one real root in the boxes of x. Nothing is claimed of its multiplicity or of complex
    /// roots, as it is at a kink, a jump or the end of a domain. Only a solve in a region gives it.
    RealOnly,
}

/// The given system has exactly `count` complex roots in `inner`, counted with multiplicity, and no
/// other in `outer`. With `uncertainty` or `equations`, so has every system within those errors.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[cfg_attr(feature = "openapi", derive(utoipa::ToSchema))]
#[non_exhaustive]
pub struct Cluster {
    /// The number of roots.
    pub count: usize,
    /// A box for each variable.
    pub inner: Vec<Enclosure>,
    /// Boxes that hold those.
    pub outer: Vec<Enclosure>,
    /// The relative error of each number with a decimal point or an exponent, as a decimal.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub uncertainty: Option<String>,
    /// The equations with each `±` and each decimal exponent of the request, if the result's own have lost any.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    #[cfg_attr(feature = "openapi", schema(value_type = Option<Vec<String>>))]
    pub equations: Option<Arc<[String]>>,
    /// Whether those roots are proved to be all one point, whose multiplicity is then the count.
    #[serde(default, skip_serializing_if = "std::ops::Not::not")]
    pub one_root: bool,
    /// Whether that point is proved to be real.
    #[serde(default, skip_serializing_if = "std::ops::Not::not")]
    pub real: bool,
    /// Its coordinates in closed form, such as `pi/2`.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub exact: Option<Vec<String>>,
    /// Whether the count is of real roots only, with no multiplicity.
    #[serde(default, skip_serializing_if = "std::ops::Not::not")]
    pub real_only: bool,
}

/// What is proved of the root of the perturbed system. True and false are both proved; an absent
/// value is not decided.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[cfg_attr(feature = "openapi", derive(utoipa::ToSchema))]
#[non_exhaustive]
pub struct Proved {
    /// Whether the root is real.
    pub real: Option<bool>,
    /// Whether no other root is arbitrarily near.
    pub isolated: Option<bool>,
    /// Bounds on its multiplicity.
    pub multiplicity: Multiplicity,
    /// Whether b is exactly 0, so that everything holds for the given system.
    pub unperturbed: Option<bool>,
    /// About the root, the roots of the given system form a smooth set of this dimension.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub dimension: Option<usize>,
}

/// Bounds on a multiplicity. That of a root that is not isolated is infinite.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[cfg_attr(feature = "openapi", derive(utoipa::ToSchema))]
#[non_exhaustive]
pub struct Multiplicity {
    /// The lower bound.
    pub min: usize,
    /// The upper bound, if one was proved.
    pub max: Option<usize>,
}

/// One rank decision.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[cfg_attr(feature = "openapi", derive(utoipa::ToSchema))]
#[non_exhaustive]
pub struct Step {
    /// The order of the Jacobian.
    pub size: usize,
    /// Its corank.
    pub corank: usize,
    /// Its singular values near the start, in increasing order.
    pub singular_values: Vec<f64>,
    /// Whether those are only rough estimates of the smallest, as for a large Jacobian.
    pub estimated: bool,
    /// The variables whose entries of the null vector are fixed.
    pub columns: Vec<String>,
    /// The equations that are perturbed, from 0.
    pub rows: Vec<usize>,
    /// The fixed entries.
    pub direction: Vec<f64>,
}

/// The given system less the terms in b.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[cfg_attr(feature = "openapi", derive(utoipa::ToSchema))]
#[non_exhaustive]
pub struct PerturbedSystem {
    /// The names of the b.
    pub parameters: Vec<String>,
    /// The equations, in the canonical grammar.
    pub equations: Vec<String>,
    /// A proved bound on the size of every b, in decimal.
    pub bound: String,
}

/// A square system in the canonical grammar.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[cfg_attr(feature = "openapi", derive(utoipa::ToSchema))]
#[non_exhaustive]
pub struct AugmentedSystem {
    /// The unknowns: x, then λ, then b.
    pub variables: Vec<String>,
    /// Named subexpressions, each in terms of earlier ones.
    pub definitions: Vec<Definition>,
    /// The equations.
    pub equations: Vec<String>,
}

/// Boxes that hold the solution of the augmented system.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[cfg_attr(feature = "openapi", derive(utoipa::ToSchema))]
#[non_exhaustive]
pub struct Inclusion {
    /// The root.
    pub x: Vec<Enclosure>,
    /// The perturbation, or the parameters that were to be found.
    pub b: Vec<Enclosure>,
    /// The other unknowns, if the augmented system was asked for.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub lambda: Option<Vec<Enclosure>>,
    /// Whether every claim still holds with each bound read as the nearest double. Format 1 lacks it.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub fits_doubles: Option<bool>,
}

/// The perturbed system vanishes to order μ on a curve X(t) through the root. The functionals that
/// take f to the coefficients of 1, t, …, t^(μ−1) in f(X(t)) are a basis of the local dual space.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[cfg_attr(feature = "openapi", derive(utoipa::ToSchema))]
#[non_exhaustive]
pub struct DualBasis {
    /// For each power of t from 0, a box for its coefficient in each variable.
    pub curve: Vec<Vec<Enclosure>>,
}

/// A rectangle in the complex plane, with decimal bounds that are rounded outward.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[cfg_attr(feature = "openapi", derive(utoipa::ToSchema))]
#[non_exhaustive]
pub struct Enclosure {
    /// The unknown.
    pub name: String,
    /// The lower and upper bound of its real part.
    pub re: [String; 2],
    /// The lower and upper bound of its imaginary part.
    pub im: [String; 2],
}

/// A square system that is made from the given one, and the result for that. Checking trusts none of it.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[cfg_attr(feature = "openapi", derive(utoipa::ToSchema))]
pub struct SquarePart {
    /// Its first equations, each a sum of given ones.
    pub(crate) combinations: Vec<Vec<Multiple>>,
    /// The others each hold a variable at a value.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub(crate) held: Vec<Held>,
    /// Its `statement` is left empty, since it would not be of the given system.
    #[cfg_attr(feature = "openapi", schema(no_recursion))]
    pub(crate) result: Report,
}

/// An equation, from 0, times a whole number or a fraction.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[cfg_attr(feature = "openapi", derive(utoipa::ToSchema))]
pub(crate) struct Multiple {
    pub equation: usize,
    pub factor: String,
}

/// A variable, from 0, and the real and imaginary part of its value as decimals.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[cfg_attr(feature = "openapi", derive(utoipa::ToSchema))]
pub(crate) struct Held {
    pub variable: usize,
    pub value: [String; 2],
}
