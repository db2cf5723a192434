//! A region as it is understood.

use std::collections::BTreeMap;

use viss_proof::facts::Given;
use viss_proof::number::Span;
use viss_proof::region::{Bounds, Inequalities, Repetition};
use viss_proof::text::number;

/// A Newton step on a piece holds a number for each pair of variables.
pub(super) const MOST_VARIABLES: usize = 2000;

/// A region as it was understood. Its texts are canonical, and read again as the same conditions.
#[derive(Debug)]
pub(crate) struct Conditions {
    pub inequalities: Inequalities,
    /// About the bounds, in doubles. It only steers.
    pub hull: Vec<Span>,
    /// The bounds on each variable's imaginary part, if any has them.
    pub imaginary: Vec<Option<[String; 2]>>,
}

impl Conditions {
    pub(super) fn none(given: &Given) -> Conditions {
        Conditions {
            inequalities: Inequalities::none(given),
            hull: vec![Span::ALL; given.variables.len()],
            imaginary: Vec::new(),
        }
    }

    /// All real points, for a system whose complex roots cannot be listed and whose real ones can.
    pub(super) fn implied_by(given: &Given) -> Option<Conditions> {
        let program = &given.program;
        let fits = program.inputs().max(program.size() / 2) <= MOST_VARIABLES && given.parameters.is_empty();
        (fits && !program.is_rational() && program.constants.are_real()).then(|| Conditions::none(given))
    }

    pub fn within(&self, variables: &[String]) -> BTreeMap<String, Bounds> {
        variables.iter().cloned().zip(self.inequalities.bounds().iter().cloned()).collect()
    }

    pub fn imaginary_parts(&self, variables: &[String]) -> BTreeMap<String, [String; 2]> {
        variables
            .iter()
            .zip(&self.imaginary)
            .filter_map(|(name, ends)| Some((name.clone(), ends.clone()?)))
            .collect()
    }

    pub fn constraints(&self) -> &[String] {
        self.inequalities.constraints()
    }
}

/// One period of a region.
pub(crate) struct Window {
    pub repetition: Repetition,
    /// As in [`Conditions`].
    pub hull: Vec<Span>,
}

impl Window {
    pub fn new(repetition: Repetition, conditions: &Conditions) -> Window {
        let mut hull = conditions.hull.clone();
        let value = |text: &str| number(text, 64).map_or(Span::ALL, |z| Span::enclosing(&z.re));
        for period in repetition.periods() {
            hull[period.variable] = value(&period.from).hull(value(&period.to));
        }
        Window { repetition, hull }
    }
}
