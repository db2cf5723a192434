//! A system, read and compiled once.

use std::sync::{Arc, OnceLock};

use rustc_hash::FxHashMap;
use viss_proof::error::{count, quote};
use viss_proof::number::{Cx, Float};
use viss_proof::program::Program;
use viss_proof::text::{Compiled, Declarations, canonical_name, did_you_mean};

use crate::region::Conditions;
use crate::solve::Plan;
use crate::units::Units;
use crate::{Coordinate, Error, Limits, Point};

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
    pub(crate) variables: Arc<[String]>,
    pub(crate) equations: Arc<[String]>,
    pub(crate) program: Program,
    pub(crate) limits: Limits,
    pub(crate) warnings: Vec<String>,
    /// The constants that are to be found, and their rough values.
    pub(crate) parameters: Vec<String>,
    pub(crate) parameter_start: Vec<Cx<Float>>,
    /// What was declared, for reading a region and the numbers that have errors.
    pub(crate) declarations: Declarations,
    /// The equations as they were sent, if the canonical ones have lost a `±` or a decimal of those.
    pub(crate) source: Option<Vec<String>>,
    /// Whether a constant has a `±`.
    pub(crate) has_errors: bool,
    pub(crate) region: Option<Conditions>,
    /// How to solve it, once that has been asked.
    pub(crate) plan: OnceLock<Result<Plan, Error>>,
    /// Its equations that do not follow from others, once that has been asked.
    pub(crate) independent: OnceLock<Vec<usize>>,
    /// And its natural units, if they are far from 1.
    pub(crate) units: OnceLock<Option<Box<Units>>>,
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
pub struct SystemBuilder(Declarations, Vec<Coordinate>);

impl SystemBuilder {
    pub(crate) fn of(declarations: Declarations) -> SystemBuilder {
        SystemBuilder(declarations, Vec::new())
    }

    /// The variables, in the order of a point's coordinates. Without this they are the names in
    /// the equations, in natural order: `x2` comes before `x10`.
    #[must_use]
    pub fn variables(mut self, names: impl IntoIterator<Item = impl Into<String>>) -> Self {
        self.0.variables = Some(names.into_iter().map(Into::into).collect());
        self
    }

    /// Names a constant or a subexpression, for the equations and for later constants. A constant
    /// may have an error, as in `2.05 ± 0.05`.
    #[must_use]
    pub fn constant(mut self, name: impl Into<String>, value: impl Into<String>) -> Self {
        self.0.definitions.push((name.into(), value.into()));
        self
    }

    /// Names a constant that is to be found, with a rough value. With m of them, [`System::verify`]
    /// looks for values at which the system has a root of multiplicity m + 1.
    ///
    /// ```
    /// use viss_core::{Options, System};
    ///
    /// let system = System::builder().parameter("a", 0.38).parse(["x^3 - x + a"])?;
    /// let fold = system.verify([0.58], &Options::default())?.inclusion.unwrap();
    /// assert!(fold.b[0].re[0].starts_with("0.38490017945975"));
    /// # Ok::<(), viss_core::Error>(())
    /// ```
    #[must_use]
    pub fn parameter(mut self, name: impl Into<String>, rough: impl Into<Coordinate>) -> Self {
        self.0.parameters.push(name.into());
        self.1.push(rough.into());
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
        let texts: Vec<&str> = equations.iter().map(AsRef::as_ref).collect();
        let SystemBuilder(mut declarations, rough) = self;
        let Compiled { variables, parameters, equations, has_errors, has_lost_decimals, warnings, program } =
            declarations.compile(&texts)?;
        if !parameters.is_empty() && equations.len() != variables.len() {
            return Err(Error::invalid(format!(
                "`parameters` need as many equations as variables, and there are {} in {}",
                count(equations.len(), "equation"),
                count(variables.len(), "variable")
            )));
        }
        declarations.variables = Some(variables.to_vec());
        Ok(System {
            parameter_start: Point::from(rough).values(&parameters)?,
            source: (has_errors || has_lost_decimals)
                .then(|| texts.iter().map(|&text| text.into()).collect()),
            limits: declarations.limits,
            variables,
            equations,
            program,
            warnings,
            parameters,
            declarations,
            has_errors,
            region: None,
            plan: OnceLock::new(),
            independent: OnceLock::new(),
            units: OnceLock::new(),
        })
    }
}

impl System {
    /// Reads equations, taking the names in them for the variables.
    pub fn parse(equations: impl IntoIterator<Item = impl AsRef<str>>) -> Result<System, Error> {
        System::builder().parse(equations)
    }

    /// Another system in the same variables and parameters, from canonical texts.
    pub(crate) fn with_equations(&self, equations: &[String], repeats_parts: bool) -> Result<System, Error> {
        let declarations = Declarations {
            variables: Some(self.variables.to_vec()),
            parameters: self.parameters.clone(),
            repeats_parts,
            limits: self.limits.for_canonical_text(),
            ..Declarations::default()
        };
        SystemBuilder(declarations, vec![0.0.into(); self.parameters.len()]).parse(equations)
    }

    /// Whether it has as many equations as variables.
    pub fn is_square(&self) -> bool {
        self.equations.len() == self.variables.len()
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

    /// Sentences about notation in the equations that had two meanings.
    pub fn warnings(&self) -> &[String] {
        &self.warnings
    }

    /// The names of the constants that are to be found.
    pub fn parameters(&self) -> &[String] {
        &self.parameters
    }

    /// Puts coordinates that are given by name in the order of the variables.
    pub fn point_by_name(
        &self,
        coordinates: impl IntoIterator<Item = (impl AsRef<str>, Coordinate)>,
    ) -> Result<Point, Error> {
        let coordinates: Vec<_> = coordinates.into_iter().collect();
        if coordinates.iter().map(|(name, _)| name.as_ref()).eq(self.variables.iter()) {
            return Ok(coordinates.into_iter().map(|(_, coordinate)| coordinate).into());
        }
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
