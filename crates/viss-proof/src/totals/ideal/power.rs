//! Monomials in the graded reverse lexicographic order, which products keep.

/// The degree, and then what each exponent lacks of 255, from the last variable to the first.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Power(u8, [u8; Power::MOST_VARIABLES]);

impl Power {
    pub const MOST_VARIABLES: usize = 31;
    pub const ONE: Power = Power(0, [u8::MAX; Power::MOST_VARIABLES]);

    pub fn of_a_variable(variable: usize) -> Option<Power> {
        let mut own = Power(1, Power::ONE.1);
        own.1[Power::MOST_VARIABLES.checked_sub(variable + 1)?] -= 1;
        Some(own)
    }

    pub fn degree(self) -> u8 {
        self.0
    }

    /// `None` past the degree 255. No exponent is above the degree, so none overflows.
    pub fn times(self, other: Power) -> Option<Power> {
        let degree = self.0.checked_add(other.0)?;
        Some(Power(degree, std::array::from_fn(|k| self.1[k].wrapping_sub(!other.1[k]))))
    }

    pub fn divides(self, other: Power) -> bool {
        self.0 <= other.0 && self.1.iter().zip(other.1).fold(true, |all, (&own, other)| all & (own >= other))
    }

    /// What `other` must be multiplied by for this to divide it.
    pub fn beyond(self, other: Power) -> Power {
        let lacks = std::array::from_fn(|k| !other.1[k].saturating_sub(self.1[k]));
        Power(lacks.iter().map(|lack| !lack).sum(), lacks)
    }
}
