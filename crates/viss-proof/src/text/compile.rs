//! From the texts of a system to its program and its canonical text.

use std::borrow::Cow;
use std::sync::Arc;

use rustc_hash::FxHashSet;

use super::inference::{Heading, Names};
use super::names::canonical_name;
use super::parser::Parser;
use super::scope::{Definition, Errors, Scope};
use crate::error::quote;
use crate::number::{Ball, Cx, Function, Ring};
use crate::program::{Number, Program, REAL_FUNCTIONS, Value};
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
    /// Whether a sum or a call that is written twice is computed twice, as it was for results before format 3.
    pub repeats_parts: bool,
    pub limits: Limits,
}

/// With these variables, the canonical equations read as the same system.
#[derive(Debug)]
pub struct Compiled {
    pub variables: Arc<[String]>,
    pub parameters: Vec<String>,
    pub equations: Arc<[String]>,
    /// Whether a `±` was read.
    pub has_errors: bool,
    /// Whether the canonical text has lost an exponent with a decimal point, as `x^2.5` does in `sqrt(x)^5`.
    pub has_lost_decimals: bool,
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
        let (texts, arguments) = self.without_headings(equations)?;
        let equations: Vec<&str> = texts.iter().map(Cow::as_ref).collect();
        let (variables, warnings) = match &self.variables {
            Some(names) => (canonical_variables(names)?, Vec::new()),
            None => {
                let defined = self.defined_names();
                let names = Names::of(self.texts(&equations), true)?;
                names.variables(|name| defined.contains(name), &arguments, equations.len())?
            }
        };
        if variables.len().max(equations.len()) > limits.variables {
            let limit = limits.variables;
            return Err(Error::limit(format!(
                "the system is past the limit of {limit} variables or equations"
            )));
        }
        let inputs = canonical_variables(&[&variables[..], &self.parameters].concat())
            .map_err(|error| Error::invalid(format!("the parameter {}", error.cause())))?;
        let mut scope = Scope::new(&inputs, limits, self.texts(&equations).map(|(_, text)| text.len()).sum());
        scope.builder.shares_all = !self.repeats_parts;
        scope.errors = self.errors.clone();
        scope.warnings = warnings;
        scope.allows_errors = true;
        for (index, (name, text)) in self.definitions.iter().enumerate() {
            scope.define(index, name, text)?;
        }
        scope.allows_errors = self.canonical;
        let read = equations.iter().enumerate().map(|(index, text)| scope.equation(index, text));
        let equations: Arc<[String]> = read.collect::<Result<_, _>>()?;
        if variables.is_empty() {
            return Err(Error::invalid("the equations have no variable"));
        }
        let Scope { has_errors, has_lost_decimals, warnings, .. } = scope;
        // A result names only the canonical text, so the program must be the one which that gives.
        let is_its_own = |definition: &Definition| definition.used && definition.value.is_constant();
        if !scope.definitions.values().all(is_its_own) {
            let again = Declarations {
                variables: Some(variables),
                definitions: Vec::new(),
                canonical: true,
                limits: limits.for_canonical_text(),
                ..self.clone()
            };
            let again = again.compile(&equations.iter().map(String::as_str).collect::<Vec<_>>())?;
            return Ok(Compiled { has_errors, has_lost_decimals, warnings, ..again });
        }
        let program = scope.builder.finish();
        if !program.constants.are_real() && (program.has(Function::Abs) || program.has(Function::Cbrt)) {
            return Err(Error::invalid(REAL_FUNCTIONS));
        }
        let parameters = inputs[variables.len()..].to_vec();
        Ok(Compiled {
            variables: variables.into(),
            parameters,
            equations,
            has_errors,
            has_lost_decimals,
            warnings,
            program,
        })
    }

    fn texts<'t>(&'t self, equations: &'t [&'t str]) -> impl Iterator<Item = (Source, &'t str)> {
        let definitions =
            self.definitions.iter().enumerate().map(|(i, (_, text))| (Source::Definition(i), text.as_str()));
        definitions.chain(equations.iter().enumerate().map(|(i, &text)| (Source::Equation(i), text)))
    }

    fn defined_names(&self) -> FxHashSet<Cow<'_, str>> {
        let names = self.definitions.iter().map(|(name, _)| name).chain(&self.parameters);
        names.filter_map(|name| canonical_name(name)).collect()
    }

    /// Blanks each `f(x) =` whose f means nothing else, and gives the names in those brackets.
    fn without_headings<'t>(&self, equations: &[&'t str]) -> Result<(Vec<Cow<'t, str>>, Vec<String>), Error> {
        let mut texts: Vec<Cow<str>> = equations.iter().map(|&text| text.into()).collect();
        let mut arguments = Vec::new();
        let headings: Vec<Option<Heading>> = equations.iter().map(|text| Heading::of(text)).collect();
        if headings.iter().all(Option::is_none) {
            return Ok((texts, arguments));
        }
        let mut declared = self.defined_names();
        declared.extend(self.variables.iter().flatten().filter_map(|name| canonical_name(name)));
        let names = Names::of(self.texts(equations), false)?;
        for (text, heading) in texts.iter_mut().zip(headings) {
            let Some(heading) = heading.filter(|heading| !declared.contains(&heading.function)) else {
                continue;
            };
            let usage = &names.0[&heading.function];
            if usage.times == 1 {
                text.to_mut().replace_range(..heading.end, &" ".repeat(heading.end));
                arguments.extend(heading.arguments.iter().map(Cow::to_string));
            } else if usage.is_called {
                let function = quote(&heading.function);
                return Err(usage.error(format!(
                    "{function} is defined as a function and then used; write its formula out, or name it with no brackets"
                )));
            }
        }
        Ok((texts, arguments))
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
