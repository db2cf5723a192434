//! A system, read and compiled once.

use std::sync::{Arc, OnceLock};

use rustc_hash::FxHashMap;
use viss_proof::error::{count, quote};
use viss_proof::number::{Cx, Float, Ring};
use viss_proof::program::Program;
use viss_proof::text::{Compiled, Declarations};
use viss_reader::{Assignments, Context, Input, Problem, StandIn, canonical_name, did_you_mean};

use crate::region::Conditions;
use crate::solve::Plan;
use crate::units::Units;
use crate::{Coordinate, Definition, Error, Limits, Point, Reading, Region, Source};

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
    /// The values and functions that have names, which a region may use.
    pub(crate) definitions: Vec<(String, String)>,
    pub(crate) reading: Option<Reading>,
    /// The variables that a region which names none is not meant for.
    pub(crate) stand_ins: Vec<StandIn>,
    /// If there are too few equations, the names that may be the cause.
    pub(crate) likely_slip: Option<String>,
    /// The equations with every number of the request, if the canonical ones have lost a `±` or a decimal.
    pub(crate) source: Option<Vec<String>>,
    /// Whether a constant has a `±`.
    pub(crate) has_errors: bool,
    pub(crate) region: Option<Conditions>,
    /// The region of a solve that is given none, where only real roots can be sought.
    pub(crate) implied_region: Option<Conditions>,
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
pub struct SystemBuilder {
    context: Context,
    /// A value for each parameter.
    rough: Vec<Coordinate>,
}

impl SystemBuilder {
    /// The variables, in the order of a point's coordinates. Without this they are the names in
    /// the equations, in natural order: `x2` comes before `x10`.
    #[must_use]
    pub fn variables(mut self, names: impl IntoIterator<Item = impl Into<String>>) -> Self {
        self.context.variables = Some(names.into_iter().map(Into::into).collect());
        self
    }

    /// Names a constant or a subexpression, or with a name such as `f(x)` a function. A constant may have an error, as
    /// in `2.05 ± 0.05`.
    #[must_use]
    pub fn constant(mut self, name: impl Into<String>, value: impl Into<String>) -> Self {
        self.context.constants.push((name.into(), value.into()));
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
        self.context.parameters.push(name.into());
        self.rough.push(rough.into());
        self
    }

    /// Replaces the default limits, for reading and for all later work on the system.
    #[must_use]
    pub fn limits(mut self, limits: Limits) -> Self {
        self.context.limits = limits;
        self
    }

    /// Reads the equations. Each is an expression that is to vanish, or `lhs = rhs`.
    pub fn parse(self, equations: impl IntoIterator<Item = impl AsRef<str>>) -> Result<System, Error> {
        let equations: Vec<_> = equations.into_iter().collect();
        let texts: Vec<&str> = equations.iter().map(AsRef::as_ref).collect();
        let problem = self.context.read(Input::List(&texts))?;
        System::of_problem(problem, self.rough, |source| {
            if let Source::Equation(index) = source { texts[index] } else { "" }
        })
    }

    /// Reads a whole text: equations, values, functions, rates and inequalities, one to a line.
    ///
    /// ```
    /// use viss_core::System;
    ///
    /// let system = System::builder().read("a = 5\na*x = 1\n0 <= x <= 1")?;
    /// assert!(system.variables() == ["x"] && system.has_a_region());
    /// # Ok::<(), viss_core::Error>(())
    /// ```
    pub fn read(self, text: &str) -> Result<System, Error> {
        self.read_with(text, Assignments::Usual)
    }

    /// As [`SystemBuilder::read`], for a text whose points say which names are coordinates.
    #[doc(hidden)]
    pub fn read_with(self, text: &str, assignments: Assignments) -> Result<System, Error> {
        System::of_problem(self.context.read(Input::Text(text, assignments))?, self.rough, |_| text)
    }
}

impl System {
    /// Reads equations, taking the names in them for the variables.
    pub fn parse(equations: impl IntoIterator<Item = impl AsRef<str>>) -> Result<System, Error> {
        System::builder().parse(equations)
    }

    /// `text_of` gives the text in which an inequality stands.
    fn of_problem<'t>(
        problem: Problem,
        rough: Vec<Coordinate>,
        text_of: impl Fn(Source) -> &'t str,
    ) -> Result<System, Error> {
        let Problem {
            declarations,
            texts,
            compiled,
            inequalities,
            is_real,
            definitions,
            shown,
            stand_ins,
            warnings,
            likely_slip,
        } = problem;
        let values = definitions.iter().filter(|definition| definition.is_in_the_equations);
        let values = values
            .map(|definition| Definition { name: definition.head.clone(), value: definition.text.clone() })
            .collect();
        let system = System {
            parameter_start: Point::from(rough).values(&declarations.parameters)?,
            reading: shown.map(|equations| Reading { values, equations }),
            definitions: definitions
                .into_iter()
                .map(|definition| (definition.head, definition.text))
                .collect(),
            stand_ins,
            likely_slip,
            warnings,
            ..System::new(declarations, &texts, compiled)?
        };
        if inequalities.is_empty() && !is_real {
            return Ok(system);
        }
        let region = inequalities
            .iter()
            .fold(Region::real(), |region, inequality| region.constraint(&inequality.text));
        system.within(&region).map_err(|error| {
            match error.place().map(|place| (place.source, place.offset)) {
                Some((Source::Constraint(index), offset)) => {
                    let inequality = &inequalities[index];
                    let text = text_of(inequality.source);
                    error.at(inequality.source, text, text.floor_char_boundary(inequality.offset + offset))
                }
                _ => error,
            }
        })
    }

    /// From texts in the canonical grammar, with no reader in between. Each parameter starts from 0.
    pub(crate) fn of_canonical(declarations: Declarations, equations: &[String]) -> Result<System, Error> {
        let compiled = declarations.compile(equations)?;
        System::new(declarations, equations, compiled)
    }

    fn new(declarations: Declarations, texts: &[String], compiled: Compiled) -> Result<System, Error> {
        let Declarations { variables, parameters, limits, .. } = declarations;
        let Compiled { equations, has_errors, has_lost_decimals, program } = compiled;
        if !parameters.is_empty() && equations.len() != variables.len() {
            return Err(Error::invalid(format!(
                "`parameters` need as many equations as variables, and there are {} in {}",
                count(equations.len(), "equation"),
                count(variables.len(), "variable")
            )));
        }
        Ok(System {
            parameter_start: vec![Cx::zero(); parameters.len()],
            source: (has_errors || has_lost_decimals).then(|| texts.to_vec()),
            implied_region: Conditions::implied_by(&program),
            limits,
            variables,
            equations,
            program,
            parameters,
            has_errors,
            warnings: Vec::new(),
            definitions: Vec::new(),
            reading: None,
            stand_ins: Vec::new(),
            likely_slip: None,
            region: None,
            plan: OnceLock::new(),
            independent: OnceLock::new(),
            units: OnceLock::new(),
        })
    }

    /// Its variables, parameters and limits, for other texts in them.
    pub(crate) fn declarations(&self) -> Declarations {
        Declarations {
            variables: self.variables.clone(),
            parameters: self.parameters.clone(),
            limits: self.limits,
            ..Declarations::default()
        }
    }

    /// Another system in the same variables and parameters, from canonical texts.
    pub(crate) fn with_equations(&self, equations: &[String], repeats_parts: bool) -> Result<System, Error> {
        System::of_canonical(Declarations { repeats_parts, ..self.declarations() }, equations)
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
