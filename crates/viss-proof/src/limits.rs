//! Bounds on the size of a problem.

/// Bounds on the size of a problem, set well above real use. Going past one gives an error or a
/// `not_verified` result that names it.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Limits {
    /// Variables in a system.
    pub variables: usize,
    /// Sums and products in a system, all equations together.
    pub operations: usize,
    /// Total degree of an equation, and the largest exponent.
    pub degree: usize,
    /// Depth of brackets, signs and powers inside one another.
    pub nesting: usize,
    /// Decimal digits of a number when written out in full.
    pub number_digits: usize,
    /// Unknowns in the augmented system.
    pub augmented_size: usize,
    /// The largest `digits` that may be asked for.
    pub digits: usize,
    /// Points in a batch.
    pub points: usize,
    /// Paths that solving a system may follow: about its mixed volume.
    pub paths: usize,
    /// The work of searching a region, in units of about a second of one core.
    pub region_work: usize,
}

impl Limits {
    /// Limits under which the canonical text of any system within these can be read again.
    #[doc(hidden)]
    #[must_use]
    pub fn for_canonical_text(self) -> Limits {
        /// Brackets that the canonical grammar can add for each level of its source.
        const NESTING_GROWTH: usize = 5;
        Limits { nesting: self.nesting.saturating_mul(NESTING_GROWTH), ..self }
    }
}

impl Default for Limits {
    fn default() -> Limits {
        Limits {
            variables: 10_000,
            operations: 5_000_000,
            degree: 10_000,
            nesting: 200,
            number_digits: 20_000,
            augmented_size: 40_000,
            digits: 5_000,
            points: 250_000,
            paths: 200_000,
            region_work: 20,
        }
    }
}
