//! The answer to a check, and the ways in which one ends early.

use serde::{Deserialize, Serialize};
use viss_proof::meter::Stop;

use crate::Error;

/// The outcome of [`System::check`](crate::System::check).
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[cfg_attr(feature = "openapi", derive(utoipa::ToSchema))]
#[non_exhaustive]
pub struct Verdict {
    /// Whether every claim in the result has been proved again, of this system.
    pub valid: bool,
    /// If not, the first thing that was wrong.
    pub reason: Option<String>,
}

impl Verdict {
    /// The verdict on something that is not even a result.
    pub fn invalid(reason: impl Into<String>) -> Verdict {
        Verdict { valid: false, reason: Some(reason.into()) }
    }
}

pub(super) enum Refusal {
    Invalid(String),
    Stopped(Stop),
}

impl From<Stop> for Refusal {
    fn from(stop: Stop) -> Refusal {
        Refusal::Stopped(stop)
    }
}

pub(super) fn require(holds: bool, otherwise: &str) -> Result<(), Refusal> {
    if holds { Ok(()) } else { Err(Refusal::Invalid(otherwise.into())) }
}

/// `fault` says what is wrong with the witness.
pub(super) fn of_witness<T>(read: Result<T, &str>) -> Result<T, Refusal> {
    read.map_err(|fault| Refusal::Invalid(format!("the witness {fault}")))
}

pub(super) fn judge(outcome: Result<(), Refusal>) -> Result<Verdict, Error> {
    match outcome {
        Ok(()) => Ok(Verdict { valid: true, reason: None }),
        Err(Refusal::Invalid(reason)) => Ok(Verdict::invalid(reason)),
        Err(Refusal::Stopped(Stop::Cancelled)) => Err(Error::cancelled()),
        Err(Refusal::Stopped(Stop::OutOfWork)) => {
            Ok(Verdict::invalid("the limit on work or precision was reached"))
        }
        Err(Refusal::Stopped(Stop::Undefined(_))) => {
            Ok(Verdict::invalid("the boxes meet a pole or a branch cut"))
        }
    }
}
