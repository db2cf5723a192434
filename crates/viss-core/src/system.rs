//! A square polynomial system, read and compiled once.

use std::sync::Arc;

use rustc_hash::FxHashMap;
use viss_proof::error::quote;
use viss_proof::program::Program;
use viss_proof::text::{Compiled, Declarations, canonical_name, did_you_mean};

use crate::{Coordinate, Error, Limits, Point};

/// A square polynomial system, compiled once for any number of points.
///
/// ```
/// use viss_core::System;
///
/// let system = System::parse(["x10² = 2x2", "x2 + 1//8"])?;
/// assert_eq!(system.variables(), ["x2", "x10"]);
/// assert_eq!(system.equations(), ["x10^2 - (2*x2)", "x2 + 1/8"]);
///
/// let error = System::parse(["x + sin(x)"]).unwrap_err();
/// assert!(error.to_string().starts_with("equation 1, column 5: the function `sin`"));
/// # Ok::<(), viss_core::Error>(())
/// ```
#[derive(Debug)]
pub struct System {
    pub(crate) variables: Arc<[String]>,
    pub(crate) equations: Arc<[String]>,
    pub(crate) program: Program,
    pub(crate) limits: Limits,
}

/// Reads a [`System`] with declared variables, named constants or other limits.
///
/// ```
/// use viss_core::System;
///
/// let system = System::builder().variables(["y", "x"]).constant("a", "1/3").parse(["x - a", "y^2"])?;
/// assert_eq!(system.equations(), ["x - (1/3)", "y^2"]);
/// # Ok::<(), viss_core::Error>(())
/// ```
#[derive(Clone, Debug, Default)]
pub struct SystemBuilder(Declarations);

impl SystemBuilder {
    /// The variables, in the order of a point's coordinates. Without this they are the names in
    /// the equations, in natural order: `x2` comes before `x10`.
    #[must_use]
    pub fn variables(mut self, names: impl IntoIterator<Item = impl Into<String>>) -> Self {
        self.0.variables = Some(names.into_iter().map(Into::into).collect());
        self
    }

    /// Names a constant or a subexpression, for the equations and for later constants.
    #[must_use]
    pub fn constant(mut self, name: impl Into<String>, value: impl Into<String>) -> Self {
        self.0.definitions.push((name.into(), value.into()));
        self
    }

    /// Replaces the default limits, for reading and for all later work on the system.
    #[must_use]
    pub fn limits(mut self, limits: Limits) -> Self {
        self.0.limits = limits;
        self
    }

    /// Reads the equations. Each is an expression that is to vanish, or `lhs = rhs`.
    pub fn parse(self, equations: impl IntoIterator<Item = impl AsRef<str>>) -> Result<System, Error> {
        let equations: Vec<_> = equations.into_iter().collect();
        let Compiled { variables, equations, program } =
            self.0.compile(&equations.iter().map(AsRef::as_ref).collect::<Vec<_>>())?;
        Ok(System { variables, equations, program, limits: self.0.limits })
    }
}

impl System {
    /// Reads equations, taking the names in them for the variables.
    pub fn parse(equations: impl IntoIterator<Item = impl AsRef<str>>) -> Result<System, Error> {
        System::builder().parse(equations)
    }

    /// For a system that needs more than [`System::parse`].
    pub fn builder() -> SystemBuilder {
        SystemBuilder::default()
    }

    /// The variables, in the order of a point's coordinates.
    pub fn variables(&self) -> &[String] {
        &self.variables
    }

    /// The equations as they were understood, in the canonical grammar.
    pub fn equations(&self) -> &[String] {
        &self.equations
    }

    /// Puts coordinates that are given by name in the order of the variables.
    pub fn point_by_name(
        &self,
        coordinates: impl IntoIterator<Item = (impl AsRef<str>, Coordinate)>,
    ) -> Result<Point, Error> {
        let places: FxHashMap<&str, usize> = self.variables.iter().map(String::as_str).zip(0..).collect();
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
