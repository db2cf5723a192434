//! What a caller may ask of one verification.

use serde::{Deserialize, Serialize};

use crate::{Error, Limits};

/// How to search, and what to prove. The defaults need no tuning.
///
/// ```
/// let mut options = viss_core::Options::default();
/// options.digits = Some(100);
/// ```
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Options {
    /// The paper's ε: singular values up to it count as zero. With `None`, ranks are searched for.
    pub tolerance: Option<f64>,
    /// How to deflate.
    pub method: Method,
    /// The fixed entries of the null vectors.
    pub directions: Directions,
    /// The largest change accepted, relative to the size of the equation changed.
    pub max_perturbation: f64,
    /// The farthest the root may be from the point, relative to max(1, the point's size).
    pub max_distance: f64,
    /// Asks for boxes of radius at most 10^−digits · max(1, |x|).
    pub digits: Option<u32>,
    /// The claims to spend extra work on.
    pub prove: Vec<Claim>,
    /// Whether the report holds the augmented system, the boxes of λ and the dual basis.
    pub augmented_system: bool,
    /// The relative error of each number that is written with a decimal point or an exponent. The
    /// cluster then holds for every system within those errors.
    pub uncertainty: Option<f64>,
    /// How much a result says.
    pub detail: Detail,
    /// Gives a solve some seconds more to prove, by exact elimination, that it has found every root.
    pub thorough: bool,
}

impl Default for Options {
    fn default() -> Options {
        Options {
            tolerance: None,
            method: Method::Auto,
            directions: Directions::Generic,
            max_perturbation: 1e-8,
            max_distance: 0.1,
            digits: None,
            prove: vec![Claim::Isolated, Claim::Multiplicity, Claim::Unperturbed, Claim::Count],
            augmented_system: true,
            uncertainty: None,
            detail: Detail::Full,
            thorough: false,
        }
    }
}

impl Options {
    /// A `max_distance` that goes as far as it takes.
    pub const ANY_DISTANCE: f64 = 1e300;

    /// Checks that each value is in its range. Every verification does so first.
    pub fn validate(&self, limits: &Limits) -> Result<(), Error> {
        let sizes = [
            ("tolerance", self.tolerance.unwrap_or(0.0)),
            ("max_perturbation", self.max_perturbation),
            ("max_distance", self.max_distance),
            ("uncertainty", self.uncertainty.unwrap_or(0.0)),
        ];
        if let Some((name, _)) = sizes.iter().find(|(_, size)| !(0.0..f64::INFINITY).contains(size)) {
            return Err(Error::invalid(format!("{name} must be a finite number, 0 or more")));
        }
        if self.uncertainty >= Some(1.0) {
            return Err(Error::invalid("uncertainty is a relative error, and must be below 1"));
        }
        match self.digits {
            Some(0) => Err(Error::invalid("digits must be 1 or more")),
            Some(digits) if digits as usize > limits.digits => {
                Err(Error::limit(format!("digits is past the limit of {}", limits.digits)))
            }
            _ => Ok(()),
        }
    }
}

/// How much a result says.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[cfg_attr(feature = "openapi", derive(utoipa::ToSchema))]
#[serde(rename_all = "snake_case")]
#[non_exhaustive]
pub enum Detail {
    /// Everything, with the evidence that a check needs.
    #[default]
    Full,
    /// What was proved, and where. No evidence is made, so it cannot be checked.
    Brief,
}

/// How to deflate.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[cfg_attr(feature = "openapi", derive(utoipa::ToSchema))]
#[serde(rename_all = "snake_case")]
#[non_exhaustive]
pub enum Method {
    /// Whatever the root needs. The size grows linearly while the corank stays the same.
    #[default]
    Auto,
    /// The paper's deflation, which doubles the size at each step.
    Deflation,
    /// The paper's method for corank one, with size μn.
    BreadthOne,
    /// No deflation: regular roots only.
    Krawczyk,
}

/// The fixed entries of the null vectors.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[cfg_attr(feature = "openapi", derive(utoipa::ToSchema))]
#[serde(rename_all = "snake_case")]
#[non_exhaustive]
pub enum Directions {
    /// Short binary fractions from a fixed seed.
    #[default]
    Generic,
    /// All 1, as in the paper. On some systems the deflation then never ends.
    Ones,
}

/// Something to prove beyond the paper's test.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[cfg_attr(feature = "openapi", derive(utoipa::ToSchema))]
#[serde(rename_all = "snake_case")]
#[non_exhaustive]
pub enum Claim {
    /// No other root is arbitrarily near.
    Isolated,
    /// Bounds on the multiplicity.
    Multiplicity,
    /// The perturbation is exactly zero.
    Unperturbed,
    /// How many roots the given system has nearby.
    Count,
}
