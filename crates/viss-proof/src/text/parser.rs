//! Recursive descent. One pass builds the program and writes the canonical text.

use rustc_hash::FxHashMap;

use super::lexer::{Kind, Token};
use super::{Errors, Located, invalid, is_a_later_function};
use crate::error::quote;
use crate::number::Function;
use crate::program::{Builder, Spelling, Value};
use crate::{Error, Limits};

/// What the equations of one system share.
pub(super) struct Scope<'d> {
    pub builder: Builder,
    variables: FxHashMap<&'d str, usize>,
    errors: Errors,
    pub has_errors: bool,
    pub has_lost_decimals: bool,
}

impl<'d> Scope<'d> {
    pub fn new(variables: FxHashMap<&'d str, usize>, errors: Errors, limits: Limits, bytes: usize) -> Self {
        let mut builder = Builder::new(variables.len(), limits, bytes);
        builder.folder.constants.spelling = Spelling::beside(|name| variables.contains_key(name));
        Scope { builder, variables, errors, has_errors: false, has_lost_decimals: false }
    }
}

pub(super) struct Parser<'s, 'd, 't> {
    pub scope: &'s mut Scope<'d>,
    text: &'t str,
    pub token: Token<'t>,
    /// The canonical text so far.
    pub echo: String,
    nesting: usize,
    /// The named parts of the brackets that are open, and whether each has been used.
    parts: FxHashMap<&'t str, (Value, bool)>,
}

impl<'s, 'd, 't> Parser<'s, 'd, 't> {
    /// The value of a whole text, and its canonical form.
    pub fn read(scope: &'s mut Scope<'d>, text: &'t str) -> Located<(Value, String)> {
        let echo = String::with_capacity(text.len());
        let token = Token::at(text, 0);
        let mut parser = Parser { scope, text, token, echo, nesting: 0, parts: FxHashMap::default() };
        let value = parser.expression()?;
        if parser.token.kind == Kind::End {
            Ok((value, parser.echo))
        } else {
            parser.unexpected("an operator")
        }
    }

    pub fn advance(&mut self) -> Token<'t> {
        let next = Token::at(self.text, self.token.end());
        std::mem::replace(&mut self.token, next)
    }

    /// Takes the sign at hand, which must be `sign`, and writes it as `echo`.
    pub fn expect(&mut self, sign: &str, echo: &str) -> Located<()> {
        if self.token.text != sign {
            return self.unexpected(&quote(sign));
        }
        self.advance();
        self.echo.push_str(echo);
        Ok(())
    }

    pub fn unexpected<T>(&self, wanted: &str) -> Located<T> {
        let found = if self.token.kind == Kind::End { "the end".into() } else { quote(self.token.text) };
        invalid(self.token.start, format!("expected {wanted}, found {found}"))
    }

    /// Runs one step of the builder, and puts any error at `offset`.
    pub fn build<T>(
        &mut self,
        offset: usize,
        step: impl FnOnce(&mut Builder) -> Result<T, Error>,
    ) -> Located<T> {
        step(&mut self.scope.builder).map_err(|error| (error, offset))
    }

    /// All recursion goes through here, which bounds the stack.
    pub fn nested(&mut self, rule: impl FnOnce(&mut Self) -> Located<Value>) -> Located<Value> {
        let limit = self.scope.builder.limits().nesting;
        if self.nesting == limit {
            let cause = format!("the nesting is deeper than the limit of {limit}");
            return Err((Error::limit(cause), self.token.start));
        }
        self.nesting += 1;
        let value = rule(self);
        self.nesting -= 1;
        value
    }

    pub fn is_declared(&self, name: &str) -> bool {
        self.scope.variables.contains_key(name)
    }

    pub fn expression(&mut self) -> Located<Value> {
        let start = self.token.start;
        let first = self.product()?;
        if !matches!(self.token.text, "+" | "-") {
            return Ok(first);
        }
        let mut sum = self.build(start, |b| b.start_sum(first))?;
        while matches!(self.token.text, "+" | "-") {
            let sign = self.advance();
            self.echo.extend([" ", sign.text, " "]);
            let term = self.product()?;
            self.build(sign.start, |b| {
                let term = if sign.text == "-" { b.negate(term)? } else { term };
                b.add_term(&mut sum, term)
            })?;
        }
        self.build(start, |b| b.finish_sum(sum))
    }

    fn product(&mut self) -> Located<Value> {
        let mut value = self.signed()?;
        while matches!(self.token.text, "*" | "/") {
            let sign = self.advance().text;
            self.echo.push_str(sign);
            let start = self.token.start;
            let factor = self.signed()?;
            value = self.build(start, |b| {
                let factor = if sign == "/" { b.call(Function::Recip, factor)? } else { factor };
                b.product(value, factor)
            })?;
        }
        Ok(value)
    }

    pub fn signed(&mut self) -> Located<Value> {
        if self.token.text != "-" {
            return self.power();
        }
        let start = self.advance().start;
        self.echo.push('-');
        let value = self.nested(Self::signed)?;
        self.build(start, |b| b.negate(value))
    }

    pub fn atom(&mut self) -> Located<Value> {
        match self.token.kind {
            Kind::Number => self.number(),
            Kind::Name => self.name(),
            _ => self.bracketed(),
        }
    }

    fn number(&mut self) -> Located<Value> {
        let Token { text, start, .. } = self.advance();
        // One side of a `±` has no relative error besides.
        let is_stated = self.token.text == "±" || self.echo.trim_end_matches('-').ends_with("± ");
        self.echo.push_str(text);
        let value = self.build(start, |b| b.literal(text))?;
        match self.scope.errors.clone() {
            Errors::Kept { relative: Some(error) } if text.contains(['.', 'e', 'E']) && !is_stated => self
                .build(start, |b| {
                    let error = b.literal(&error).and_then(|error| b.product(error, value.clone()))?;
                    b.within(value, error)
                }),
            _ => Ok(value),
        }
    }

    /// An expression in brackets, after any named parts: `(a := x + 1; a*a)`.
    pub fn bracketed(&mut self) -> Located<Value> {
        self.expect("(", "(")?;
        let mut own = Vec::new();
        while self.token.kind == Kind::Name && Token::at(self.text, self.token.end()).text == ":=" {
            let Token { text: name, start, .. } = self.advance();
            self.echo.push_str(name);
            self.expect(":=", " := ")?;
            let value = self.nested(Self::expression)?;
            self.expect(";", "; ")?;
            if self.is_declared(name)
                || is_reserved(name)
                || self.parts.insert(name, (value, false)).is_some()
            {
                return invalid(start, format!("{} has a meaning already", quote(name)));
            }
            own.push((name, start));
        }
        let value = self.nested(Self::uncertain)?;
        // Otherwise it would be unclear whether its domain restricts the equation's.
        if let Some((name, start)) =
            own.into_iter().find(|(name, _)| self.parts.remove(name).is_some_and(|(_, is_used)| !is_used))
        {
            return invalid(start, format!("the part {} is not used", quote(name)));
        }
        self.expect(")", ")").map(|()| value)
    }

    /// An expression, and perhaps its error.
    fn uncertain(&mut self) -> Located<Value> {
        let value = self.expression()?;
        if self.token.text != "±" {
            return Ok(value);
        }
        let start = self.token.start;
        let mark = self.echo.len();
        self.expect("±", " ± ")?;
        let error = self.product()?;
        if !value.is_constant() || !error.is_constant() {
            return invalid(start, "`±` needs a constant on each side");
        }
        self.scope.has_errors = true;
        if self.scope.errors == Errors::Ignored {
            self.echo.truncate(mark);
            return Ok(value);
        }
        self.build(start, |b| b.within(value, error))
    }

    fn name(&mut self) -> Located<Value> {
        let Token { text: name, start, .. } = self.advance();
        if self.token.text == "(" && is_a_later_function(name) {
            self.echo.push_str(name);
            return self.later_function(name, start);
        }
        if let Some(&index) = self.scope.variables.get(name) {
            self.echo.push_str(name);
            return Ok(Builder::variable(index));
        }
        if Spelling::OF_PI.contains(&name) {
            self.echo.push_str(self.scope.builder.folder.constants.spelling.of_pi());
            return self.build(start, Builder::pi);
        }
        self.echo.push_str(name);
        match (name, Function::called(name)) {
            (_, Some(function)) => {
                let argument = self.bracketed()?;
                self.build(start, |b| b.call(function, argument))
            }
            ("I", _) => Ok(Builder::imaginary_unit()),
            ("cot", _) => {
                let angle = self.bracketed()?;
                self.build(start, |b| {
                    let cosine = b.call(Function::Cos, angle.clone())?;
                    let cosecant =
                        b.call(Function::Sin, angle).and_then(|sine| b.call(Function::Recip, sine))?;
                    b.product(cosine, cosecant)
                })
            }
            ("min" | "max", _) => self.extreme(name == "max", start),
            _ => match self.parts.get_mut(name) {
                Some((value, is_used)) => {
                    *is_used = true;
                    Ok(value.clone())
                }
                None => invalid(start, format!("{} is neither a variable nor a constant", quote(name))),
            },
        }
    }

    /// The least or the largest of two or more.
    fn extreme(&mut self, larger: bool, start: usize) -> Located<Value> {
        self.expect("(", "(")?;
        let mut value = self.nested(Self::expression)?;
        loop {
            self.expect(",", ", ")?;
            let other = self.nested(Self::expression)?;
            value = self.build(start, |b| b.extreme(value, other, larger))?;
            if self.token.text != "," {
                return self.expect(")", ")").map(|()| value);
            }
        }
    }
}

fn is_reserved(name: &str) -> bool {
    Function::called(name).is_some()
        || Spelling::OF_PI.contains(&name)
        || ["I", "cot", "min", "max"].contains(&name)
}
