//! A square polynomial system, read and compiled once.

use std::borrow::Cow;
use std::sync::Arc;

use rustc_hash::{FxHashMap, FxHashSet};

use crate::error::{count, quote};
use crate::program::Program;
use crate::text::{Scope, canonical_name, did_you_mean, infer_variables};
use crate::{Coordinate, Error, Limits, Point, Source};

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
pub struct SystemBuilder {
    variables: Option<Vec<String>>,
    definitions: Vec<(String, String)>,
    limits: Limits,
}

impl SystemBuilder {
    /// The variables, in the order of a point's coordinates. Without this they are the names in
    /// the equations, in natural order: `x2` comes before `x10`.
    #[must_use]
    pub fn variables(mut self, names: impl IntoIterator<Item = impl Into<String>>) -> Self {
        self.variables = Some(names.into_iter().map(Into::into).collect());
        self
    }

    /// Names a constant or a subexpression, for the equations and for later constants.
    #[must_use]
    pub fn constant(mut self, name: impl Into<String>, value: impl Into<String>) -> Self {
        self.definitions.push((name.into(), value.into()));
        self
    }

    /// Replaces the default limits, for reading and for all later work on the system.
    #[must_use]
    pub fn limits(mut self, limits: Limits) -> Self {
        self.limits = limits;
        self
    }

    /// Reads the equations. Each is an expression that is to vanish, or `lhs = rhs`.
    pub fn parse(self, equations: impl IntoIterator<Item = impl AsRef<str>>) -> Result<System, Error> {
        let equations: Vec<_> = equations.into_iter().collect();
        self.compile(&equations.iter().map(AsRef::as_ref).collect::<Vec<_>>())
    }

    fn compile(self, equations: &[&str]) -> Result<System, Error> {
        let limits = self.limits;
        if equations.is_empty() {
            return Err(Error::invalid("there are no equations"));
        }
        let definitions = self.definitions.iter().zip(0..);
        let texts = definitions.map(|((_, text), index)| (Source::Definition(index), text.as_str()));
        let texts = texts.chain(equations.iter().zip(0..).map(|(&text, i)| (Source::Equation(i), text)));
        let variables = match &self.variables {
            Some(names) => canonical_variables(names)?,
            None => {
                let defined: FxHashSet<Cow<str>> =
                    self.definitions.iter().filter_map(|(name, _)| canonical_name(name)).collect();
                infer_variables(texts.clone(), |name| defined.contains(name), equations.len())?
            }
        };
        if variables.len().max(equations.len()) > limits.variables {
            let limit = limits.variables;
            return Err(Error::limit(format!("the system is past the limit of {limit} variables")));
        }
        let mut scope = Scope::new(&variables, limits, texts.map(|(_, text)| text.len()).sum());
        for (index, (name, text)) in self.definitions.iter().enumerate() {
            scope.define(index, name, text)?;
        }
        let read = equations.iter().enumerate().map(|(index, text)| scope.equation(index, text));
        let equations: Arc<[String]> = read.collect::<Result<_, _>>()?;
        if variables.len() != equations.len() {
            return Err(not_square(&variables, equations.len()));
        }
        Ok(System { variables: variables.into(), equations, program: scope.builder.finish(), limits })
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

fn canonical_variables(names: &[String]) -> Result<Vec<String>, Error> {
    let mut seen = FxHashSet::default();
    let canonical = |(index, name): (usize, &String)| {
        let refuse =
            |why| Error::invalid(format!("{} {why}", quote(name))).at(Source::Variable(index), name, 0);
        match canonical_name(name).map(String::from) {
            None => Err(refuse("is not a name: a name is a letter and then letters, digits or `_`")),
            Some(name) if name == "sqrt" => Err(refuse("cannot be a variable")),
            Some(name) if !seen.insert(name.clone()) => Err(refuse("is declared twice")),
            Some(name) => Ok(name),
        }
    };
    names.iter().enumerate().map(canonical).collect()
}

fn not_square(variables: &[String], equations: usize) -> Error {
    const MOST_NAMED: usize = 12;
    let mut names: Vec<String> = variables.iter().take(MOST_NAMED).map(|name| quote(name)).collect();
    names.extend((variables.len() > MOST_NAMED).then(|| "…".into()));
    let names = if names.is_empty() { String::new() } else { format!(" ({})", names.join(", ")) };
    let (equations, variables) = (count(equations, "equation"), count(variables.len(), "variable"));
    Error::invalid(format!("the system is not square: it has {equations} in {variables}{names}"))
}
