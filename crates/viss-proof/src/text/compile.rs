//! From the texts of a system to its program and its canonical text.

use std::sync::Arc;

use rustc_hash::FxHashMap;

use super::lexer::{Kind, Token};
use super::parser::{Parser, Scope};
use crate::error::quote;
use crate::number::{Ball, Cx, Ring};
use crate::program::{Number, Program, REAL_FUNCTIONS};
use crate::{Error, Limits, Source};

/// What becomes of a number's stated error.
#[derive(Clone, Debug, Default, PartialEq)]
pub enum Errors {
    /// `a ± e` is a.
    #[default]
    Ignored,
    /// It is any number within e of a. Any other number with a decimal point or an exponent has this
    /// relative error, if there is one.
    Kept { relative: Option<String> },
}

/// What is said of a system beside its equations.
#[derive(Clone, Debug, Default)]
pub struct Declarations {
    pub variables: Arc<[String]>,
    /// Constants that are to be found. They follow the variables among the program's inputs.
    pub parameters: Vec<String>,
    pub errors: Errors,
    /// Whether a sum or a call that is written twice is computed twice, as it was for results before format 3.
    pub repeats_parts: bool,
    pub limits: Limits,
}

/// With the same declarations, the canonical equations give the same program.
#[derive(Debug)]
pub struct Compiled {
    pub equations: Arc<[String]>,
    /// Whether a `±` was read.
    pub has_errors: bool,
    /// Whether the canonical text has lost an exponent with a decimal point, as `x^2.5` does in `sqrt(x)^5`.
    pub has_lost_decimals: bool,
    pub program: Program,
}

impl Declarations {
    pub fn compile(&self, equations: &[impl AsRef<str>]) -> Result<Compiled, Error> {
        if equations.is_empty() {
            return Err(Error::invalid("there are no equations"));
        }
        let limit = self.limits.variables;
        if self.variables.len().max(equations.len()) > limit {
            return Err(Error::limit(format!(
                "the system is past the limit of {limit} variables or equations"
            )));
        }
        let bytes = equations.iter().map(|text| text.as_ref().len()).sum();
        let mut scope =
            Scope::new(self.inputs()?, self.errors.clone(), self.limits.for_canonical_text(), bytes);
        scope.builder.shares_all = !self.repeats_parts;
        let mut canonical = Vec::with_capacity(equations.len());
        for (index, text) in equations.iter().map(AsRef::as_ref).enumerate() {
            let (value, echo) = Parser::read(&mut scope, text)
                .map_err(|(error, offset)| error.at(Source::Equation(index), text, offset))?;
            scope.builder.output(value)?;
            canonical.push(echo);
        }
        if self.variables.is_empty() {
            return Err(Error::invalid("the equations have no variable"));
        }
        let Scope { builder, has_errors, has_lost_decimals, .. } = scope;
        let program = builder.finish();
        if !program.constants.are_real() && program.is_only_real() {
            return Err(Error::invalid(REAL_FUNCTIONS));
        }
        Ok(Compiled { equations: canonical.into(), has_errors, has_lost_decimals, program })
    }

    /// The place of each variable and parameter among the program's inputs.
    fn inputs(&self) -> Result<FxHashMap<&str, usize>, Error> {
        let mut inputs = FxHashMap::default();
        for (index, name) in self.variables.iter().chain(&self.parameters).enumerate() {
            let token = Token::at(name, 0);
            let fault = match inputs.insert(name.as_str(), index) {
                Some(_) => "is declared twice",
                None if token.kind != Kind::Name || token.text != name => "is not a name",
                // The imaginary unit needs it where `I` is a variable.
                None if name == "sqrt" => "cannot be a variable",
                None => continue,
            };
            let error = Error::invalid(format!("{} {fault}", quote(name)));
            return Err(if index < self.variables.len() {
                error.at(Source::Variable(index), name, 0)
            } else {
                error
            });
        }
        Ok(inputs)
    }
}

/// Encloses a constant expression, without any errors that it states. A rational one has `bits` bits.
pub fn number(text: &str, bits: u32) -> Result<Cx<Ball>, Error> {
    let limits = Limits::default().for_canonical_text();
    let mut scope = Scope::new(Default::default(), Errors::Ignored, limits, text.len());
    let (value, _) =
        Parser::read(&mut scope, text).map_err(|(error, offset)| error.at(Source::Number, text, offset))?;
    Ok(match value.coefficient {
        Number::Irrational(index) => scope.builder.folder.constants.decided(index),
        number => number.rational().map_or_else(Cx::zero, |z| z.map(|q| Ball::from_rational(q, bits))),
    })
}
