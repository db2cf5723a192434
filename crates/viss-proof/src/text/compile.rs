//! From the texts of a system to its program and its canonical text.

use std::borrow::Cow;
use std::sync::Arc;

use rustc_hash::FxHashSet;

use super::names::{canonical_name, infer_variables};
use super::parser::Parser;
use super::scope::{Definition, Errors, Scope};
use crate::error::{count, quote};
use crate::number::{Ball, Cx, Ring};
use crate::program::{Number, Program, Value};
use crate::{Error, Limits, Source};

/// What is said of a system beside its equations.
#[derive(Clone, Debug, Default)]
pub struct Declarations {
    /// With none, they are the names in the equations, in natural order.
    pub variables: Option<Vec<String>>,
    /// Names and their texts, each in terms of earlier ones.
    pub definitions: Vec<(String, String)>,
    /// Constants that are to be found. They follow the variables among the program's inputs.
    pub parameters: Vec<String>,
    pub errors: Errors,
    /// Whether the equations themselves may have `±`, as canonical ones do where a constant had it.
    pub canonical: bool,
    /// Whether a sum or a call that is written twice is computed once, as a named one is.
    pub shares_all: bool,
    pub limits: Limits,
}

/// A square system. With these variables, the canonical equations read as the same system.
#[derive(Debug)]
pub struct Compiled {
    pub variables: Arc<[String]>,
    pub parameters: Vec<String>,
    pub equations: Arc<[String]>,
    /// Whether a `±` was read.
    pub has_errors: bool,
    /// Whether the program shares named subexpressions, which the equations have written out.
    pub has_named_parts: bool,
    /// About notation that had two meanings.
    pub warnings: Vec<String>,
    pub program: Program,
}

impl Declarations {
    pub fn compile(&self, equations: &[&str]) -> Result<Compiled, Error> {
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
                let defined: FxHashSet<Cow<str>> = self
                    .definitions
                    .iter()
                    .map(|(name, _)| name)
                    .chain(&self.parameters)
                    .filter_map(|name| canonical_name(name))
                    .collect();
                infer_variables(texts.clone(), |name| defined.contains(name), equations.len())?
            }
        };
        if variables.len().max(equations.len()) > limits.variables {
            let limit = limits.variables;
            return Err(Error::limit(format!("the system is past the limit of {limit} variables")));
        }
        let inputs = canonical_variables(&[&variables[..], &self.parameters].concat())
            .map_err(|error| Error::invalid(format!("the parameter {}", error.cause())))?;
        let mut scope = Scope::new(&inputs, limits, texts.map(|(_, text)| text.len()).sum());
        scope.builder.shares_all = self.shares_all;
        (scope.errors, scope.allows_errors) = (self.errors.clone(), true);
        for (index, (name, text)) in self.definitions.iter().enumerate() {
            scope.define(index, name, text)?;
        }
        scope.allows_errors = self.canonical;
        let read = equations.iter().enumerate().map(|(index, text)| scope.equation(index, text));
        let equations: Arc<[String]> = read.collect::<Result<_, _>>()?;
        if variables.len() != equations.len() {
            return Err(not_square(&variables, equations.len()));
        }
        let (parameters, has_errors) = (inputs[variables.len()..].to_vec(), scope.has_errors);
        // An unused definition could still have a pole, or make the system complex.
        if scope.definitions.values().any(|definition| !definition.used) {
            let (variables, definitions) = (Some(variables), Vec::new());
            let again = Declarations { variables, definitions, canonical: true, ..self.clone() };
            let again = again.compile(&equations.iter().map(String::as_str).collect::<Vec<_>>())?;
            return Ok(Compiled { has_errors, warnings: scope.warnings, ..again });
        }
        Ok(Compiled {
            variables: variables.into(),
            parameters,
            equations,
            has_errors,
            has_named_parts: scope.definitions.values().any(|definition| !definition.value.is_constant()),
            warnings: scope.warnings,
            program: scope.builder.finish(),
        })
    }
}

/// Encloses a constant expression. A rational one has `bits` bits.
pub fn number(text: &str, bits: u32) -> Result<Cx<Ball>, Error> {
    let mut scope = Scope::new(&[], Limits::default(), text.len());
    Ok(match scope.read(Source::Number, text, |parser| parser.expression())?.value.coefficient {
        Number::Irrational(index) => scope.builder.folder.constants.decided(index),
        number => number.rational().map_or_else(Cx::zero, |z| z.map(|q| Ball::from_rational(q, bits))),
    })
}

impl Scope {
    fn define(&mut self, index: usize, name: &str, text: &str) -> Result<(), Error> {
        let canonical = canonical_name(name)
            .ok_or_else(|| Error::invalid(format!("the constant {} is not a name", quote(name))))?;
        if self.is_declared(&canonical) {
            return Err(Error::invalid(format!("{} is declared twice", quote(name))));
        }
        let definition = self.read(Source::Definition(index), text, |parser| parser.uncertain())?;
        self.definitions.insert(canonical.into(), definition);
        Ok(())
    }

    /// Adds an equation to the program, and returns its canonical text.
    fn equation(&mut self, index: usize, text: &str) -> Result<String, Error> {
        let read = self.read(Source::Equation(index), text, |parser| parser.equation())?;
        self.builder.output(read.value)?;
        Ok(read.text)
    }

    fn read(
        &mut self,
        source: Source,
        text: &str,
        rule: impl FnOnce(&mut Parser) -> super::Located<Value>,
    ) -> Result<Definition, Error> {
        self.source = source;
        let read = Parser::new(self, text).and_then(|mut parser| {
            let value = rule(&mut parser)?;
            parser.finish(value)
        });
        read.map_err(|(error, offset)| error.at(source, text, offset))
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
    let advice = match equations > variables.len() {
        true => {
            "; send as many as there are variables, by leaving some out or adding multiples of them to the others"
        }
        false => "",
    };
    let (equations, variables) = (count(equations, "equation"), count(variables.len(), "variable"));
    Error::invalid(format!("the system is not square: it has {equations} in {variables}{names}{advice}"))
}
