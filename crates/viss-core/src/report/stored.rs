//! The evidence in a result, as it is stored. `docs/certificate.md` specifies it.

use serde::{Deserialize, Serialize};

pub(super) fn is_zero(number: &usize) -> bool {
    *number == 0
}

/// The evidence for a result. Checking trusts none of it.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[cfg_attr(feature = "openapi", derive(utoipa::ToSchema))]
pub struct Witness {
    /// Whether the test ran over the reals.
    pub(super) real: bool,
    /// The variables of the truncated algebra.
    pub(super) factors: Vec<WitnessFactor>,
    /// For each column of the first factor, the point that its powers are centred on, as `[re, im]`.
    pub(super) anchors: Vec<[f64; 2]>,
    /// x, λ and b. `3p-2` is 3 · 2⁻², and a comma comes before an imaginary part.
    pub(super) centre: Vec<String>,
    /// The radius of the region for each of those, as a power of 2. Format 1 lacks it, and all below
    /// that may be absent.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub(super) radii: Vec<i32>,
    /// The precision of the residual.
    pub(super) residual_bits: u32,
    /// The precision of the Jacobian.
    pub(super) jacobian_bits: u32,
    /// The order of the Taylor models that enclosed the Jacobian, if any did.
    #[serde(default, skip_serializing_if = "is_zero")]
    pub(super) jacobian_order: usize,
    /// The solution in algebraic numbers.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub(super) exact: Option<Box<WitnessExact>>,
    /// Whether the forms of top degree prove isolation.
    #[serde(default, skip_serializing_if = "std::ops::Not::not")]
    pub(super) isolated_at_infinity: bool,
    /// The order of a Macaulay matrix that proves it.
    #[serde(default, skip_serializing_if = "is_zero")]
    pub(super) isolated_at_order: usize,
    /// Where the cluster has at least its count, unless the root's multiplicity shows that.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub(super) inner: Option<Box<WitnessRegion>>,
    /// Where it has at most its count, unless it is a simple root.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub(super) outer: Option<Box<WitnessRegion>>,
    /// A checksum of the boxes and the statement. It shows edits that leave them true.
    pub(super) checksum: String,
}

/// One variable t of the algebra, with t^order = 0.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[cfg_attr(feature = "openapi", derive(utoipa::ToSchema))]
pub(super) struct WitnessFactor {
    pub(super) order: usize,
    pub(super) columns: Vec<usize>,
    pub(super) rows: Vec<usize>,
    pub(super) direction: Vec<f64>,
}

/// An element of the tower is its coordinates, as fractions with spaces between them.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[cfg_attr(feature = "openapi", derive(utoipa::ToSchema))]
pub(super) struct WitnessExact {
    /// The precision of the generators.
    pub(super) bits: u32,
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub(super) generators: Vec<WitnessGenerator>,
    /// Every square root that the system has, and i if it has that.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub(super) square_roots: Vec<String>,
    /// x, λ and b.
    pub(super) unknowns: Vec<String>,
}

/// The root near a point of g^m = Σ relation[i] · g^i.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[cfg_attr(feature = "openapi", derive(utoipa::ToSchema))]
pub(super) struct WitnessGenerator {
    pub(super) relation: Vec<String>,
    pub(super) near: String,
}

/// A polydisc in which the roots are bounded from one side.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[cfg_attr(feature = "openapi", derive(utoipa::ToSchema))]
pub(super) struct WitnessRegion {
    pub(super) centre: Vec<String>,
    pub(super) radii: Vec<String>,
    /// The free variables, and the equations that are left.
    pub(super) columns: Vec<usize>,
    pub(super) rows: Vec<usize>,
    /// The order of the series, the power that is tested, and a degree above the multipliers'.
    pub(super) order: usize,
    pub(super) power: usize,
    pub(super) multipliers: usize,
    pub(super) bits: u32,
    pub(super) jacobian_bits: u32,
    #[serde(default, skip_serializing_if = "is_zero")]
    pub(super) jacobian_order: usize,
    /// For an upper bound, the monomials that span the quotient.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub(super) kept: Vec<usize>,
    /// For a lower bound, a constant for each equation, and the zeros once those are subtracted.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub(super) shift: Vec<String>,
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub(super) zeros: Vec<Vec<[f64; 2]>>,
}
