//! All the systems within the stated errors of a given one.

use std::sync::Arc;

use viss_proof::number::Magnitude;
use viss_proof::program::{Constant, Program};
use viss_proof::text::{Declarations, Errors};

use crate::{Error, System};

pub(crate) struct Family {
    /// Its uncertain constants are intervals.
    pub program: Program,
    /// The relative error, as a decimal.
    pub relative: Option<String>,
    /// The equations with their errors, if those are another text.
    pub equations: Option<Arc<[String]>>,
}

impl System {
    /// The canonical text that keeps every number of the request which has an error, unless `equations` do.
    pub(crate) fn equations_with_errors(
        &self,
        relative: Option<String>,
    ) -> Result<Option<Arc<[String]>>, Error> {
        let Some(source) = self.source.as_ref().filter(|_| self.has_errors || relative.is_some()) else {
            return Ok(None);
        };
        let kept = Declarations { errors: Errors::Kept { relative }, ..self.declarations() };
        let equations = kept.compile(source).map_err(within_errors)?.equations;
        Ok((equations != self.equations).then_some(equations))
    }
}

fn within_errors(error: Error) -> Error {
    Error::new(error.kind(), format!("within the stated errors, {}", error.cause()))
}

impl Family {
    /// `None` if no number in the system has an error.
    pub fn new(
        system: &System,
        relative: Option<String>,
        equations: Option<Arc<[String]>>,
    ) -> Result<Option<Family>, Error> {
        if relative.is_none() && equations.is_none() {
            return Ok(None);
        }
        if !system.parameters.is_empty() {
            return Err(Error::invalid("`uncertainty` and `±` cannot be combined with `parameters`"));
        }
        let texts = equations.as_ref().unwrap_or(&system.equations);
        let as_written = system.declarations();
        if equations.is_some() && as_written.compile(texts)?.equations != system.equations {
            return Err(Error::invalid("the equations with errors are not those of the system"));
        }
        let program = Declarations { errors: Errors::Kept { relative: relative.clone() }, ..as_written }
            .compile(texts)
            .map_err(within_errors)?
            .program;
        Ok((!program.constants.are_certain()).then_some(Family { program, relative, equations }))
    }

    /// That of a request with this `uncertainty`.
    pub fn of_request(system: &System, uncertainty: Option<f64>) -> Result<Option<Family>, Error> {
        let relative = uncertainty.filter(|&error| error > 0.0).map(|error| format!("{error:e}"));
        Family::new(system, relative.clone(), system.equations_with_errors(relative)?)
    }

    /// The largest error, relative to its number.
    pub fn largest_error(&self) -> f64 {
        let size = |index| Magnitude::to_double(self.program.constants.decided(index).magnitude());
        let relative = |constant: &Constant| match *constant {
            Constant::Within(value, error) if size(value) > 0.0 => size(error) / size(value),
            Constant::Within(_, error) => size(error),
            _ => 0.0,
        };
        self.program.constants.list().iter().map(relative).fold(0.0, f64::max)
    }
}
