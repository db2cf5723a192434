//! The names in force while a system is read, and the program that is being built from it.

use rustc_hash::FxHashMap;

use super::canonical_name;
use super::parser::Parser;
use crate::error::quote;
use crate::program::{Builder, Number, Spelling, Value};
use crate::{Error, Limits, Source};

/// How much longer than its source a system may grow when named subexpressions are written out,
/// as a factor and an allowance in bytes. Without a bound, a few lines could fill the memory.
const GROWTH: (usize, usize) = (8, 1 << 22);

/// A named constant or subexpression.
pub(super) struct Definition {
    pub value: Value,
    pub text: String,
    pub nesting: usize,
}

pub(crate) struct Scope {
    pub builder: Builder,
    pub(super) variables: FxHashMap<String, usize>,
    pub(super) definitions: FxHashMap<String, Definition>,
    /// Bytes that writing out definitions may still take.
    pub(super) room: usize,
}

impl Scope {
    pub fn new(variables: &[String], limits: Limits, source_bytes: usize) -> Scope {
        let mut builder = Builder::new(variables.len(), limits, source_bytes);
        let taken = |name| variables.iter().any(|variable| variable == name);
        builder.folder.constants.spelling = Spelling { i_is_taken: taken("I"), pi_is_taken: taken("pi") };
        Scope {
            builder,
            variables: variables.iter().cloned().zip(0..).collect(),
            definitions: FxHashMap::default(),
            room: GROWTH.0 * source_bytes + GROWTH.1,
        }
    }

    pub fn define(&mut self, index: usize, name: &str, text: &str) -> Result<(), Error> {
        let canonical = canonical_name(name)
            .ok_or_else(|| Error::invalid(format!("the constant {} is not a name", quote(name))))?;
        if self.is_declared(&canonical) {
            return Err(Error::invalid(format!("{} is declared twice", quote(name))));
        }
        let definition = self.read(Source::Definition(index), text, |parser| parser.expression())?;
        self.definitions.insert(canonical.into(), definition);
        Ok(())
    }

    /// Adds an equation to the program, and returns its canonical text.
    pub fn equation(&mut self, index: usize, text: &str) -> Result<String, Error> {
        let read = self.read(Source::Equation(index), text, |parser| parser.equation())?;
        self.builder.output(read.value)?;
        Ok(read.text)
    }

    /// Reads an expression in a scope with no variables.
    pub fn number(&mut self, text: &str) -> Result<Number, Error> {
        Ok(self.read(Source::Number, text, |parser| parser.expression())?.value.coefficient)
    }

    pub(super) fn spelling(&self) -> Spelling {
        self.builder.folder.constants.spelling
    }

    pub(super) fn is_declared(&self, name: &str) -> bool {
        self.variables.contains_key(name) || self.definitions.contains_key(name)
    }

    fn read(
        &mut self,
        source: Source,
        text: &str,
        rule: impl FnOnce(&mut Parser) -> super::Located<Value>,
    ) -> Result<Definition, Error> {
        let read = Parser::new(self, text).and_then(|mut parser| {
            let value = rule(&mut parser)?;
            parser.finish(value)
        });
        read.map_err(|(error, offset)| error.at(source, text, offset))
    }
}
