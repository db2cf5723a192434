//! Why nothing was proved. A reason is a diagnosis, and claims nothing.

mod search;

use serde::{Deserialize, Serialize};

use crate::Method;

/// Why nothing was proved.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[cfg_attr(feature = "openapi", derive(utoipa::ToSchema))]
#[non_exhaustive]
pub struct Reason {
    /// The kind of failure.
    pub code: ReasonCode,
    /// What was tried, and what to do.
    pub message: String,
    /// Options with which the same request is verified, where they ruled a root out.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub retry_with: Option<RetryWith>,
}

/// Options to merge into a request.
#[derive(Clone, Copy, Debug, Default, PartialEq, Serialize, Deserialize)]
#[cfg_attr(feature = "openapi", derive(utoipa::ToSchema))]
#[non_exhaustive]
pub struct RetryWith {
    /// A larger `max_distance`.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub max_distance: Option<f64>,
    /// A larger `max_perturbation`.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub max_perturbation: Option<f64>,
    /// Another `method`.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub method: Option<Method>,
}

/// Its numbers are never NaN.
impl Eq for RetryWith {}

/// The kind of failure. It is a diagnosis, not a proof.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[cfg_attr(feature = "openapi", derive(utoipa::ToSchema))]
#[serde(rename_all = "snake_case")]
#[non_exhaustive]
pub enum ReasonCode {
    /// No root was found within `max_distance`.
    NoRootNear,
    /// A singular root needs a change beyond `max_perturbation`.
    PerturbationTooLarge,
    /// The deflation did not end, as on a curve of roots.
    ProbablyNotIsolated,
    /// A limit on size, work or precision was reached.
    LimitReached,
    /// The root needs a method other than the one asked for.
    MethodNotApplicable,
    /// The Krawczyk test did not confirm what the search found.
    ProofFailed,
    /// This point of a batch could not be read.
    InvalidPoint,
    /// The point is at or near a pole, a cancelled factor or a branch point, or has a root only on another branch.
    NotAnalytic,
    /// The parameters cannot unfold the root that is there.
    ParametersDoNotUnfold,
    /// There are more equations than variables, and one of them is proved not to vanish where the others do.
    EquationRefuted,
    /// One of them may vanish there, but that could not be proved.
    EquationUndecided,
    /// The point is not proved to be a smooth point of a curve or surface of roots.
    NotSmooth,
}
