//! All the systems within the stated errors of a given one.

use std::sync::Arc;

use viss_proof::number::Magnitude;
use viss_proof::program::{Constant, Program};
use viss_proof::text::{Declarations, Errors};

use crate::{Error, Limits, System};

/// Brackets that the canonical grammar can add for each level of its source.
const NESTING_GROWTH: usize = 5;

pub(crate) struct Family {
    /// Its uncertain constants are intervals.
    pub program: Program,
    /// The relative error, as a decimal.
    pub relative: Option<String>,
    /// The equations with `±`, if they have it.
    pub equations: Option<Arc<[String]>>,
}

/// Limits under which the canonical text of any system within `limits` can be read again.
pub(crate) fn for_canonical_text(mut limits: Limits) -> Limits {
    limits.nesting = limits.nesting.saturating_mul(NESTING_GROWTH);
    limits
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
        let texts: Vec<&str> =
            equations.as_ref().unwrap_or(&system.equations).iter().map(String::as_str).collect();
        let (variables, limits) = (Some(system.variables.to_vec()), for_canonical_text(system.limits));
        let as_written = Declarations { variables, canonical: true, limits, ..Declarations::default() };
        if equations.is_some() && as_written.compile(&texts)?.equations != system.equations {
            return Err(Error::invalid("the equations with errors are not those of the system"));
        }
        let program = Declarations { errors: Errors::Kept { relative: relative.clone() }, ..as_written }
            .compile(&texts)
            .map_err(|error| {
                Error::new(error.kind(), format!("within the stated errors, {}", error.cause()))
            })?
            .program;
        Ok((!program.constants.are_certain()).then_some(Family { program, relative, equations }))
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
