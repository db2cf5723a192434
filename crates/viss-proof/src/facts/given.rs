//! The system that a fact is about: as it is written, or within its stated errors.

use std::sync::{Arc, OnceLock};

use crate::expanded::Expanded;
use crate::meter::{Meter, Metered, within_budget};
use crate::program::Program;
use crate::text::{Compiled, Declarations, Errors};
use crate::{Error, Limits};

#[derive(Debug, PartialEq)]
struct Texts {
    variables: Arc<[String]>,
    parameters: Vec<String>,
    equations: Arc<[String]>,
}

/// Names a system by its canonical text, without keeping its program alive.
#[derive(Clone, Debug)]
pub struct Subject(Arc<Texts>);

impl PartialEq for Subject {
    fn eq(&self, other: &Subject) -> bool {
        Arc::ptr_eq(&self.0, &other.0) || self.0 == other.0
    }
}

/// A system as it is written. `program` is that of `equations`, with no error in any number.
#[derive(Debug)]
pub struct Given {
    pub variables: Arc<[String]>,
    /// The constants that are to be found.
    pub parameters: Vec<String>,
    pub equations: Arc<[String]>,
    pub program: Program,
    pub limits: Limits,
    /// Whether a constant has a `±`.
    pub has_errors: bool,
    pub(crate) subject: Subject,
    /// The equations with every number of the request, if the canonical ones have lost a `±` or a decimal.
    source: Option<Vec<String>>,
    independent: OnceLock<Vec<usize>>,
}

impl Given {
    /// From texts in the canonical grammar.
    pub fn compile(declarations: Declarations, texts: &[String]) -> Result<Arc<Given>, Error> {
        let declarations = Declarations { errors: Errors::Ignored, ..declarations };
        let Compiled { equations, has_errors, has_lost_decimals, program } = declarations.compile(texts)?;
        let Declarations { variables, parameters, limits, .. } = declarations;
        let names = Texts {
            variables: variables.clone(),
            parameters: parameters.clone(),
            equations: equations.clone(),
        };
        Ok(Arc::new(Given {
            subject: Subject(Arc::new(names)),
            source: (has_errors || has_lost_decimals).then(|| texts.to_vec()),
            independent: OnceLock::new(),
            variables,
            parameters,
            equations,
            program,
            limits,
            has_errors,
        }))
    }

    /// Its variables, parameters and limits, for other texts in them.
    pub fn declarations(&self) -> Declarations {
        Declarations {
            variables: self.variables.clone(),
            parameters: self.parameters.clone(),
            limits: self.limits,
            ..Declarations::default()
        }
    }

    /// Whether it has as many equations as variables.
    pub fn is_square(&self) -> bool {
        self.equations.len() == self.variables.len()
    }

    /// Every equation is a constant combination of these. They are all, if the work does not reach.
    pub fn independent(&self, meter: &Meter) -> Metered<&[usize]> {
        if let Some(rows) = self.independent.get() {
            return Ok(rows);
        }
        let rows =
            Expanded::as_written(&self.program, meter).and_then(|expanded| expanded.independent(meter));
        let rows = within_budget(rows.map(Some))?.unwrap_or_else(|| (0..self.equations.len()).collect());
        Ok(self.independent.get_or_init(|| rows))
    }

    /// `true` guarantees that every equation is a constant combination of `rows`.
    pub(super) fn follows_from(&self, rows: &[usize], meter: &Meter) -> Metered<bool> {
        match self.independent.get() {
            Some(independent) if independent.len() > rows.len() => Ok(false),
            Some(independent) if independent == rows => Ok(true),
            _ if (0..self.equations.len()).all(|row| rows.contains(&row)) => Ok(true),
            _ => Expanded::as_written(&self.program, meter)?.follow_from(rows, meter),
        }
    }

    /// Its own errors, and this `relative` one on every other decimal.
    pub fn stated_errors(&self, relative: Option<String>) -> Result<StatedErrors, Error> {
        let Some(source) = self.source.as_ref().filter(|_| self.has_errors || relative.is_some()) else {
            return Ok(StatedErrors { relative, equations: None });
        };
        let equations = self.keeping_errors(source, &relative)?.equations;
        Ok(StatedErrors { relative, equations: (equations != self.equations).then_some(equations) })
    }

    fn keeping_errors(&self, texts: &[String], relative: &Option<String>) -> Result<Compiled, Error> {
        Declarations { errors: Errors::Kept { relative: relative.clone() }, ..self.declarations() }
            .compile(texts)
            .map_err(|error| Error::new(error.kind(), format!("within the stated errors, {}", error.cause())))
    }
}

/// The errors of a system, as a result names them. The default is none.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct StatedErrors {
    /// The relative error of each decimal.
    pub relative: Option<String>,
    /// The equations with each `±` and each decimal, if the canonical ones have lost any.
    pub equations: Option<Arc<[String]>>,
}

/// All the systems within the stated errors of a given one, which is among them.
pub struct Family {
    pub(crate) subject: Subject,
    errors: StatedErrors,
    program: Program,
}

impl Family {
    /// `None` if no number in the system has an error.
    pub fn new(given: &Given, errors: StatedErrors) -> Result<Option<Family>, Error> {
        if errors == StatedErrors::default() {
            return Ok(None);
        }
        if !given.parameters.is_empty() {
            return Err(Error::invalid("`uncertainty` and `±` cannot be combined with `parameters`"));
        }
        let texts = errors.equations.as_ref().unwrap_or(&given.equations);
        if errors.equations.is_some() && given.declarations().compile(texts)?.equations != given.equations {
            return Err(Error::invalid("the equations with errors are not those of the system"));
        }
        let program = given.keeping_errors(texts, &errors.relative)?.program;
        Ok((!program.constants.are_certain()).then(|| Family {
            subject: given.subject.clone(),
            errors,
            program,
        }))
    }

    pub fn errors(&self) -> &StatedErrors {
        &self.errors
    }

    /// Its uncertain constants are intervals.
    pub fn program(&self) -> &Program {
        &self.program
    }
}
