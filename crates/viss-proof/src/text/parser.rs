//! Recursive descent. One pass builds the program and writes the canonical text.

use super::builtin::{Builtin, builtin};
use super::lexer::{Kind, Lexer, Token};
use super::names::did_you_mean;
use super::scope::{Definition, Scope};
use super::{Located, invalid};
use crate::Error;
use crate::error::quote;
use crate::program::{Builder, Value};

pub(super) struct Parser<'s, 't> {
    scope: &'s mut Scope,
    text: &'t str,
    lexer: Lexer<'t>,
    pub token: Token<'t>,
    /// The canonical text so far.
    pub echo: String,
    nesting: usize,
    deepest: usize,
}

impl<'s, 't> Parser<'s, 't> {
    pub fn new(scope: &'s mut Scope, text: &'t str) -> Located<Self> {
        let mut lexer = Lexer::new(text);
        let token = lexer.next()?;
        let echo = String::with_capacity(text.len());
        Ok(Parser { scope, text, lexer, token, echo, nesting: 0, deepest: 0 })
    }

    pub fn finish(self, value: Value) -> Located<Definition> {
        match self.token.kind {
            Kind::End => Ok(Definition { value, text: self.echo, nesting: self.deepest }),
            _ => self.unexpected("an operator"),
        }
    }

    pub fn advance(&mut self) -> Located<Token<'t>> {
        Ok(std::mem::replace(&mut self.token, self.lexer.next()?))
    }

    /// Runs one step of the builder, and puts any error at `offset`.
    pub fn build<T>(
        &mut self,
        offset: usize,
        step: impl FnOnce(&mut Builder) -> Result<T, Error>,
    ) -> Located<T> {
        step(&mut self.scope.builder).map_err(|error| (error, offset))
    }

    fn unexpected<T>(&self, wanted: &str) -> Located<T> {
        let Token { start, end, .. } = self.token;
        let digit = |c: char| c.is_ascii_digit();
        let cause = match self.token.kind {
            Kind::End => format!("expected {wanted}, but the text ends"),
            Kind::Comma if self.text[..start].ends_with(digit) && self.text[end..].starts_with(digit) => {
                "a comma inside a number is ambiguous; write a decimal point, as in 1.5".into()
            }
            _ => format!("expected {wanted}, found {}", quote(&self.text[start..end])),
        };
        invalid(start, cause)
    }

    fn expect(&mut self, kind: Kind, wanted: &str) -> Located<()> {
        if self.token.kind == kind { self.advance().map(drop) } else { self.unexpected(wanted) }
    }

    fn reach(&mut self, nesting: usize) -> Located<()> {
        let limit = self.scope.builder.limits().nesting;
        self.deepest = self.deepest.max(nesting);
        if nesting > limit {
            let cause = format!("the nesting is deeper than the limit of {limit}");
            return Err((Error::limit(cause), self.token.start));
        }
        Ok(())
    }

    /// All recursion goes through here, which bounds the stack.
    pub fn nested(&mut self, rule: impl FnOnce(&mut Self) -> Located<Value>) -> Located<Value> {
        self.nesting += 1;
        self.reach(self.nesting)?;
        let value = rule(self);
        self.nesting -= 1;
        value
    }

    fn builtin(&self, name: &str) -> Option<Builtin> {
        builtin(name).filter(|_| !self.scope.is_declared(name))
    }

    pub fn equation(&mut self) -> Located<Value> {
        let call = matches!(&self.token.kind, Kind::Name(name)
            if self.builtin(name) == Some(Builtin::Equation));
        let close = if call { Some(self.advance().and_then(|_| self.open())?) } else { None };
        let left = self.expression()?;
        match close {
            Some(_) => self.expect(Kind::Comma, "`,`")?,
            None if self.token.kind == Kind::Equals => drop(self.advance()?),
            None => return Ok(left),
        }
        let (start, mark) = (self.token.start, self.echo.len());
        self.echo.push_str(" - (");
        let right = self.nested(Self::expression)?;
        self.echo.push(')');
        if let Some(close) = close {
            self.close(close)?;
        }
        if &self.echo[mark..] == " - (0)" {
            self.echo.truncate(mark);
            return Ok(left);
        }
        self.build(start, |b| b.negate(right).and_then(|right| b.sum_of(left, right)))
    }

    pub fn expression(&mut self) -> Located<Value> {
        let start = self.token.start;
        let first = self.product()?;
        if !matches!(self.token.kind, Kind::Plus | Kind::Minus) {
            return Ok(first);
        }
        let mut sum = self.build(start, |b| b.start_sum(first))?;
        while matches!(self.token.kind, Kind::Plus | Kind::Minus) {
            let sign = self.advance()?;
            let minus = sign.kind == Kind::Minus;
            self.echo.push_str(if minus { " - " } else { " + " });
            let term = self.product()?;
            self.build(sign.start, |b| {
                let term = if minus { b.negate(term)? } else { term };
                b.add_term(&mut sum, term)
            })?;
        }
        self.build(start, |b| b.finish_sum(sum))
    }

    fn product(&mut self) -> Located<Value> {
        let mut value = self.signed()?;
        let mut after_division = false;
        loop {
            let start = self.token.start;
            let divide = matches!(self.token.kind, Kind::Divide | Kind::Ratio);
            match self.token.kind {
                Kind::Ratio if after_division => {
                    return invalid(start, "`a/b//c` is ambiguous; add brackets");
                }
                Kind::Times | Kind::Divide | Kind::Ratio => drop(self.advance()?),
                Kind::Name(_) | Kind::Open(')') | Kind::Root => {
                    if after_division && !self.token.spaced {
                        let cause = "`1/2x` is ambiguous; write `1/2*x` or `1/(2*x)`";
                        return invalid(start, cause);
                    }
                }
                _ => return Ok(value),
            }
            self.echo.push(if divide { '/' } else { '*' });
            let operand = self.token.start;
            let factor = self.signed()?;
            value = self.build(operand, |b| {
                let factor = if divide { b.reciprocal(factor)? } else { factor };
                b.product(value, factor)
            })?;
            after_division = divide;
        }
    }

    pub fn signed(&mut self) -> Located<Value> {
        match self.token.kind {
            Kind::Plus => self.advance().and_then(|_| self.nested(Self::signed)),
            Kind::Minus => {
                let start = self.advance()?.start;
                self.echo.push('-');
                let value = self.nested(Self::signed)?;
                self.build(start, |b| b.negate(value))
            }
            _ => self.power(),
        }
    }

    pub fn atom(&mut self) -> Located<Value> {
        if !matches!(self.token.kind, Kind::Number(_) | Kind::Name(_) | Kind::Open(')') | Kind::Root) {
            return self.unexpected("a number, a name or `(`");
        }
        let Token { kind, start, .. } = self.advance()?;
        match kind {
            Kind::Number(digits) => {
                self.echo.push_str(&digits);
                self.build(start, |b| b.literal(&digits))
            }
            Kind::Name(name) => self.name(&name, start),
            Kind::Root => {
                self.echo.push_str("sqrt(");
                let radicand = self.nested(Self::atom)?;
                self.echo.push(')');
                self.build(start, |b| b.sqrt(radicand))
            }
            _ => self.bracketed(')'),
        }
    }

    fn open(&mut self) -> Located<char> {
        match self.token.kind {
            Kind::Open(close) => self.advance().map(|_| close),
            _ => self.unexpected("`(`"),
        }
    }

    fn close(&mut self, close: char) -> Located<()> {
        if self.token.kind == Kind::Close(close) {
            return self.advance().map(drop);
        }
        self.unexpected(&format!("`{close}`"))
    }

    /// An expression and the bracket that closes it.
    pub fn bracketed(&mut self, close: char) -> Located<Value> {
        self.echo.push('(');
        let value = self.nested(Self::expression)?;
        self.echo.push(')');
        self.close(close).map(|()| value)
    }

    /// `(a, b)`, echoed as `((a)` + `joint` + `(b))`.
    fn two_arguments(&mut self, joint: &str) -> Located<(Value, Value)> {
        let close = self.open()?;
        self.echo.push_str("((");
        let first = self.nested(|parser| parser.nested(Self::expression))?;
        self.expect(Kind::Comma, "`,`")?;
        self.echo.extend([")", joint]);
        let second = self.nested(|parser| parser.bracketed(close))?;
        self.echo.push(')');
        Ok((first, second))
    }

    fn name(&mut self, name: &str, start: usize) -> Located<Value> {
        if let Some(&index) = self.scope.variables.get(name) {
            self.echo.push_str(name);
            return Ok(Builder::variable(index));
        }
        if let Some(definition) = self.scope.definitions.get(name) {
            let Some(room) = self.scope.room.checked_sub(definition.text.len()) else {
                let cause = "with its named parts written out, the system is past the limit on length";
                return Err((Error::limit(cause), start));
            };
            self.scope.room = room;
            self.echo.extend(["(", &definition.text, ")"]);
            let value = definition.value.clone();
            return self.reach(self.nesting + 1 + definition.nesting).map(|()| value);
        }
        let unit = self.scope.spelling().of_i();
        let called = matches!(self.token.kind, Kind::Open(_)) && !self.token.spaced;
        match builtin(name) {
            Some(Builtin::ImaginaryUnit) => {
                // Python and MATLAB read 2j^2 as (2j)^2, and Julia as 2(j^2).
                let suffix = self.text[..start].ends_with(|c: char| c.is_ascii_digit() || c == '.');
                if suffix && matches!(self.token.kind, Kind::Power | Kind::Superscript(_)) {
                    return invalid(start, "a power of an imaginary literal is ambiguous; add brackets");
                }
                self.echo.push_str(unit);
                Ok(Builder::imaginary_unit())
            }
            Some(Builtin::Pi) => {
                self.echo.push_str(self.scope.spelling().of_pi());
                self.build(start, Builder::pi)
            }
            Some(Builtin::Sqrt) => {
                let close = self.open()?;
                self.echo.push_str("sqrt");
                let radicand = self.bracketed(close)?;
                self.build(start, |b| b.sqrt(radicand))
            }
            Some(Builtin::Wrapper) => self.open().and_then(|close| self.bracketed(close)),
            Some(Builtin::Ratio) => {
                let (top, bottom) = self.two_arguments("/")?;
                self.build(start, |b| b.reciprocal(bottom).and_then(|bottom| b.product(top, bottom)))
            }
            Some(Builtin::Complex) => {
                let (re, im) = self.two_arguments(&format!(" + {unit}*"))?;
                self.build(start, |b| {
                    b.product(im, Builder::imaginary_unit()).and_then(|im| b.sum_of(re, im))
                })
            }
            Some(Builtin::Equation) => invalid(start, "an equation cannot be part of an expression"),
            Some(Builtin::Unsupported) | None if called => invalid(
                start,
                format!("the function {} is not supported: equations must be polynomials", quote(name)),
            ),
            _ => {
                let known = self.scope.variables.keys().chain(self.scope.definitions.keys());
                let hint = did_you_mean(name, known.map(String::as_str));
                invalid(start, format!("{} is neither a variable nor a constant{hint}", quote(name)))
            }
        }
    }
}
