//! A system, read and compiled once.

use rustc_hash::FxHashMap;
use viss_proof::error::{count, quote};
use viss_reader::{canonical_name, did_you_mean};

use super::SystemBuilder;
use crate::problem::Problem;
use crate::solve::Planner;
use crate::{Coordinate, Error, Point, Region};

/// A system of polynomial or analytic equations, compiled once for any number of points.
///
/// ```
/// use viss_core::System;
///
/// let system = System::parse(["x10² = 2x2", "x2 + 1//8"])?;
/// assert_eq!(system.variables(), ["x2", "x10"]);
/// assert_eq!(system.equations(), ["x10^2 - (2*x2)", "x2 + 1/8"]);
///
/// let error = System::parse(["x + conj(x)"]).unwrap_err();
/// assert!(error.to_string().starts_with("equation 1, column 5: the function `conj`"));
/// # Ok::<(), viss_core::Error>(())
/// ```
#[derive(Debug)]
pub struct System {
    pub(super) problem: Problem,
    pub(super) planner: Planner,
}

impl System {
    pub(super) fn new(problem: Problem) -> System {
        System { problem, planner: Planner::default() }
    }

    /// Reads equations, taking the names in them for the variables.
    pub fn parse(equations: impl IntoIterator<Item = impl AsRef<str>>) -> Result<System, Error> {
        System::builder().parse(equations)
    }

    /// The same system, for which a solve finds the real roots in `region` and proves that there is no other. If it
    /// has a region already, this narrows that.
    pub fn within(self, region: &Region) -> Result<System, Error> {
        Ok(System { problem: self.problem.within(region)?, ..self })
    }

    /// The same system, in which equation k is the rate of variable k. Lines such as `x' = 1 - x` say that too. A diagram
    /// then counts the stable roots, and each simple real root of a solve says whether it is `stable`.
    pub fn with_rates(mut self) -> Result<System, Error> {
        if self.equations().len() != self.variables().len() {
            return Err(Error::invalid(format!(
                "`rates` needs one equation for each variable, and there are {} for {} ({})",
                count(self.equations().len(), "equation"),
                count(self.variables().len(), "variable"),
                self.variables().join(", ")
            )));
        }
        if self.problem.has_misplaced_rates {
            return Err(Error::invalid(
                "`rates` needs the rates in the order of the variables, and they are written in another",
            ));
        }
        self.problem.has_rates = true;
        Ok(self)
    }

    /// Whether it has a parameter that is varied, and so is for a diagram.
    pub fn is_varied(&self) -> bool {
        self.problem.range.is_some()
    }

    /// Whether a solve finds only real roots: it has a real region, or equations that are not rational.
    pub fn is_solved_over_the_reals(&self) -> bool {
        self.problem.conditions().is_some_and(|conditions| conditions.imaginary.is_empty())
    }

    /// Whether a variable or a named value is called so.
    #[doc(hidden)]
    pub fn has_the_name(&self, name: &str) -> bool {
        self.problem.has_the_name(name)
    }

    /// Whether it has been given a region.
    pub fn has_a_region(&self) -> bool {
        self.problem.region.is_some()
    }

    /// Whether it has as many equations as variables.
    pub fn is_square(&self) -> bool {
        self.problem.is_square()
    }

    /// Checks that `point` has a finite coordinate for each variable, as verifying it would.
    pub fn validate(&self, point: &Point) -> Result<(), Error> {
        point.values(self.variables()).map(drop)
    }

    /// For a system that needs more than [`System::parse`].
    pub fn builder() -> SystemBuilder {
        SystemBuilder::default()
    }

    /// The variables, in the order of a point's coordinates.
    pub fn variables(&self) -> &[String] {
        self.problem.unknowns()
    }

    /// The equations as they were understood, in the canonical grammar.
    pub fn equations(&self) -> &[String] {
        &self.problem.equations
    }

    /// Sentences about notation in the equations that had two meanings.
    pub fn warnings(&self) -> &[String] {
        &self.problem.warnings
    }

    /// The names of the constants that are to be found.
    pub fn parameters(&self) -> &[String] {
        &self.problem.parameters
    }

    /// Puts coordinates that are given by name in the order of the variables.
    pub fn point_by_name(
        &self,
        coordinates: impl IntoIterator<Item = (impl AsRef<str>, Coordinate)>,
    ) -> Result<Point, Error> {
        let coordinates: Vec<_> = coordinates.into_iter().collect();
        if coordinates.iter().map(|(name, _)| name.as_ref()).eq(self.problem.variables.iter()) {
            return Ok(coordinates.into_iter().map(|(_, coordinate)| coordinate).into());
        }
        let places: FxHashMap<&str, usize> =
            self.problem.variables.iter().map(String::as_str).zip(0..).collect();
        let mut point = vec![None; places.len()];
        for (name, coordinate) in coordinates {
            let name = name.as_ref();
            let Some(&place) = canonical_name(name).and_then(|name| places.get(&*name)) else {
                let hint = did_you_mean(name, places.keys().copied());
                return Err(Error::invalid(format!("{} is not a variable{hint}", quote(name))));
            };
            if point[place].replace(coordinate).is_some() {
                return Err(Error::invalid(format!("the point gives {} twice", quote(name))));
            }
        }
        let missing = |name| Error::invalid(format!("the point has no value for {}", quote(name)));
        let values =
            point.into_iter().zip(self.variables()).map(|(value, name)| value.ok_or_else(|| missing(name)));
        values.collect::<Result<Vec<_>, _>>().map(Point::from)
    }
}
