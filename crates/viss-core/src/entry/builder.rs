//! The ways to read a system.

use viss_reader::{Assignments, Context, Input};

use super::System;
use crate::problem::Problem;
use crate::{Coordinate, Error, Limits, Vary};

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
    vary: Option<Vary>,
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

    /// Names the parameter of a [diagram](System::diagram), with its range. Such a system can be neither solved nor verified.
    #[must_use]
    pub fn vary(self, vary: Vary) -> Self {
        let builder = self.parameter(&vary.name, 0.0);
        SystemBuilder { vary: Some(vary), ..builder }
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
        Problem::read(&self.context, Input::List(&texts), self.rough, self.vary.as_ref()).map(System::new)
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
        Problem::read(&self.context, Input::Text(text, assignments), self.rough, self.vary.as_ref())
            .map(System::new)
    }
}
