//! Recursive descent. One pass builds the program and writes the canonical text.

use super::builtin::{Builtin, builtin, needs_a_bracket, unknown_function};
use super::lexer::{Kind, Lexer, Token};
use super::names::did_you_mean;
use super::scope::{Definition, Errors, Scope};
use super::{Located, invalid};
use crate::Error;
use crate::error::quote;
use crate::number::Function;
use crate::program::{Builder, Value};

pub(super) struct Parser<'s, 't> {
    pub scope: &'s mut Scope,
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
            Kind::End => Ok(Definition { value, text: self.echo, nesting: self.deepest, used: false }),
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
            Kind::PlusOrMinus => {
                "`±` may only give the error of a named constant, as in `2.05 ± 0.05`".into()
            }
            _ => format!("expected {wanted}, found {}", quote(&self.text[start..end])),
        };
        invalid(start, cause)
    }

    pub fn expect(&mut self, kind: Kind, wanted: &str) -> Located<()> {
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
        let start = self.token.start;
        let mark = self.echo.len();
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

    /// An expression, and perhaps its error.
    pub fn uncertain(&mut self) -> Located<Value> {
        let value = self.expression()?;
        if self.token.kind != Kind::PlusOrMinus || !self.scope.allows_errors {
            return Ok(value);
        }
        let start = self.advance()?.start;
        let mark = self.echo.len();
        self.echo.push_str(" ± ");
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

    /// A number can end in what is also a name of this system.
    fn check_for_a_name(&mut self, start: usize, end: usize) -> Located<()> {
        let number = &self.text[start..end];
        let Some(ending) = number.find(char::is_alphabetic).map(|at| &number[at..]) else { return Ok(()) };
        if ending.starts_with("p53") && self.scope.is_declared("p53") {
            return invalid(
                start,
                format!(
                    "{} could be a product with `p53`, or Macaulay2's mark of precision; write `*`",
                    quote(number)
                ),
            );
        }
        let name = ending.split(['+', '-']).next().unwrap_or(ending);
        if self.scope.is_declared(name)
            && !self.scope.warnings.iter().any(|warning| warning.ends_with("write `*`."))
        {
            self.warn(
                start,
                format!(
                    "{} is read as one number, though {} is a name; for a product, write `*`",
                    quote(number),
                    quote(name)
                ),
            );
        }
        Ok(())
    }

    fn warn(&mut self, offset: usize, sentence: String) {
        self.scope
            .warnings
            .push(format!("{}.", Error::invalid(sentence).at(self.scope.source, self.text, offset)));
    }

    /// Whether the number just read is one side of a `±`, which overrides the relative error.
    fn is_stated(&self) -> bool {
        self.token.kind == Kind::PlusOrMinus
            || self.echo.trim_end_matches(|c: char| c.is_ascii_digit() || ".eE+-".contains(c)).ends_with("± ")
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
                let factor = if divide { b.call(Function::Recip, factor)? } else { factor };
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
        let Token { kind, start, end, .. } = self.advance()?;
        match kind {
            Kind::Number(digits) => {
                self.check_for_a_name(start, end)?;
                self.echo.push_str(&digits);
                let value = self.build(start, |b| b.literal(&digits))?;
                match self.scope.errors.clone() {
                    Errors::Kept { relative: Some(error) }
                        if digits.contains(['.', 'e', 'E']) && !self.is_stated() =>
                    {
                        self.build(start, |b| {
                            let error =
                                b.literal(&error).and_then(|error| b.product(error, value.clone()))?;
                            b.within(value, error)
                        })
                    }
                    _ => Ok(value),
                }
            }
            Kind::Name(name) => self.name(&name, start),
            Kind::Root => {
                self.echo.push_str("sqrt(");
                let radicand = self.nested(Self::atom)?;
                self.echo.push(')');
                self.build(start, |b| b.call(Function::Sqrt, radicand))
            }
            _ => self.bracketed(')'),
        }
    }

    pub fn open(&mut self) -> Located<char> {
        match self.token.kind {
            Kind::Open(close) => self.advance().map(|_| close),
            _ => self.unexpected("`(`"),
        }
    }

    pub fn close(&mut self, close: char) -> Located<()> {
        if self.token.kind == Kind::Close(close) {
            return self.advance().map(drop);
        }
        self.unexpected(&format!("`{close}`"))
    }

    /// An expression and the bracket that closes it.
    pub fn bracketed(&mut self, close: char) -> Located<Value> {
        self.echo.push('(');
        let value = self.nested(Self::uncertain)?;
        self.echo.push(')');
        self.close(close).map(|()| value)
    }

    fn name(&mut self, name: &str, start: usize) -> Located<Value> {
        if let Some(&index) = self.scope.variables.get(name) {
            self.echo.push_str(name);
            return Ok(Builder::variable(index));
        }
        if let Some(definition) = self.scope.definitions.get_mut(name) {
            definition.used = true;
            let Some(room) = self.scope.room.checked_sub(definition.text.len()) else {
                let cause = "with its named parts written out, the system is past the limit on length";
                return Err((Error::limit(cause), start));
            };
            self.scope.room = room;
            self.echo.extend(["(", &definition.text, ")"]);
            let value = definition.value.clone();
            let nesting = definition.nesting;
            return self.reach(self.nesting + 1 + nesting).map(|()| value);
        }
        let unit = self.scope.spelling().of_i();
        let called = matches!(self.token.kind, Kind::Open(_)) && !self.token.spaced;
        let is_euler = name == "e" && self.token.kind == Kind::Power;
        match builtin(name).or(is_euler.then_some(Builtin::E)) {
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
            Some(Builtin::E) => {
                if name == "E" && !self.scope.warnings.iter().any(|warning| warning.contains("Euler")) {
                    self.warn(start, "`E` is read as Euler's number; declare it if it is a variable or a constant of yours".into());
                }
                self.write_function(Function::Exp.name(), start)?;
                self.echo.push_str("(1)");
                self.build(start, |b| b.literal("1").and_then(|one| b.call(Function::Exp, one)))
            }
            None if name == "e" => invalid(start, "`e` is Euler's number only in `e^x`; write `exp(1)`"),
            None if called => invalid(start, unknown_function(name)),
            Some(function) if called || !needs_a_bracket(name) => self.function(function, name, start),
            _ => {
                let known = self.scope.variables.keys().chain(self.scope.definitions.keys());
                let hint = did_you_mean(name, known.map(String::as_str));
                invalid(start, format!("{} is neither a variable nor a constant{hint}", quote(name)))
            }
        }
    }
}
