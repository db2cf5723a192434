//! A function's arguments, once its name has been read. What is not in the canonical grammar is echoed as a
//! formula that is.

use super::builtin::{Builtin, Formula, unknown_function};
use super::lexer::Kind;
use super::parser::Parser;
use super::{Located, invalid};
use crate::number::Function;
use crate::program::{Builder, Value};

impl Parser<'_, '_> {
    pub(super) fn function(&mut self, builtin: Builtin, name: &str, start: usize) -> Located<Value> {
        match builtin {
            Builtin::Function(Function::Log) => self.logarithm(name == "Log", start),
            Builtin::Function(function) => self.call(function, start),
            Builtin::Formula(formula) => self.formula(formula, start),
            Builtin::Cotangent => {
                let close = self.open()?;
                self.write_function("cot", start)?;
                let angle = self.bracketed(close)?;
                self.build(start, |b| {
                    let cosine = b.call(Function::Cos, angle.clone())?;
                    let sine = b.call(Function::Sin, angle)?;
                    quotient(b, cosine, sine)
                })
            }
            Builtin::Hypotenuse => {
                self.echo.push_str("sqrt");
                let (first, second) = self.two_arguments("^2 + ", "^2")?;
                self.build(start, |b| {
                    let first = b.power(first, 2)?;
                    let second = b.power(second, 2)?;
                    b.sum_of(first, second).and_then(|sum| b.call(Function::Sqrt, sum))
                })
            }
            Builtin::Min | Builtin::Max => self.extreme(builtin == Builtin::Max, start),
            Builtin::Power => self.power_by_name(start),
            Builtin::Wrapper => self.open().and_then(|close| self.bracketed(close)),
            Builtin::Ratio => {
                let (top, bottom) = self.two_arguments("/", "")?;
                self.build(start, |b| quotient(b, top, bottom))
            }
            Builtin::Complex => {
                let (re, im) = self.two_arguments(&format!(" + {}*", self.scope.spelling().of_i()), "")?;
                self.build(start, |b| {
                    b.product(im, Builder::imaginary_unit()).and_then(|im| b.sum_of(re, im))
                })
            }
            Builtin::Equation => invalid(start, "an equation cannot be part of an expression"),
            _ => invalid(start, unknown_function(name)),
        }
    }

    /// Writes the function's name, unless that would be read as a variable.
    pub(super) fn write_function(&mut self, name: &str, start: usize) -> Located<()> {
        if self.scope.variables.contains_key(name) {
            return invalid(start, format!("this function cannot be used beside a variable called `{name}`"));
        }
        self.echo.push_str(name);
        Ok(())
    }

    fn call(&mut self, function: Function, start: usize) -> Located<Value> {
        let close = self.open()?;
        self.write_function(function.name(), start)?;
        let argument = self.bracketed(close)?;
        self.build(start, |b| b.call(function, argument))
    }

    /// `(a, b)`, echoed as `((a)` + `joint` + `(b)` + `ending` + `)`.
    fn two_arguments(&mut self, joint: &str, ending: &str) -> Located<(Value, Value)> {
        let close = self.open()?;
        self.echo.push_str("((");
        let first = self.nested(|parser| parser.nested(Self::expression))?;
        self.expect(Kind::Comma, "`,`")?;
        self.echo.extend([")", joint]);
        let second = self.nested(|parser| parser.bracketed(close))?;
        self.echo.extend([ending, ")"]);
        Ok((first, second))
    }

    /// With any base as a second argument, or for Mathematica as the first.
    fn logarithm(&mut self, base_is_first: bool, start: usize) -> Located<Value> {
        let close = self.open()?;
        let mark = self.echo.len();
        self.write_function(Function::Log.name(), start)?;
        self.echo.push('(');
        let first = self.nested(Self::uncertain)?;
        self.echo.push(')');
        if self.token.kind != Kind::Comma {
            self.close(close)?;
            return self.build(start, |b| b.call(Function::Log, first));
        }
        self.advance()?;
        let first_text = self.echo.split_off(mark);
        self.echo.push_str(Function::Log.name());
        let second = self.nested(|parser| parser.bracketed(close))?;
        let mut parts = [(first_text, first), (self.echo.split_off(mark), second)];
        if base_is_first {
            parts.reverse();
        }
        let [(top_text, top), (base_text, base)] = parts;
        self.echo.extend(["(", &top_text, "/", &base_text, ")"]);
        self.build(start, |b| {
            let top = b.call(Function::Log, top)?;
            b.call(Function::Log, base).and_then(|unit| quotient(b, top, unit))
        })
    }

    fn formula(&mut self, formula: Formula, start: usize) -> Located<Value> {
        let degree = format!("*{}/180)", self.scope.spelling().of_pi());
        let (before, function, inner, after) = match formula {
            Formula::Logarithm(base) => ("(", Function::Log, "", format!("/log({base}))")),
            Formula::Over(function) => ("(1/", function, "", ")".into()),
            Formula::ExpLessOne => ("(", Function::Exp, "", " - 1)".into()),
            Formula::InDegrees(function) => ("", function, "(", degree),
            Formula::LogOfOnePlus => ("", Function::Log, "(1 + ", ")".into()),
        };
        let close = self.open()?;
        self.echo.push_str(before);
        self.write_function(function.name(), start)?;
        self.echo.push_str(inner);
        let argument = self.nested(|parser| parser.bracketed(close))?;
        self.echo.push_str(&after);
        self.build(start, |b| {
            let one = b.literal("1")?;
            match formula {
                Formula::Logarithm(base) => {
                    let natural = b.call(function, argument)?;
                    let unit = b.literal(base).and_then(|base| b.call(function, base))?;
                    quotient(b, natural, unit)
                }
                Formula::Over(_) => b.call(function, argument).and_then(|value| quotient(b, one, value)),
                Formula::ExpLessOne => {
                    let power = b.call(function, argument)?;
                    b.negate(one).and_then(|minus_one| b.sum_of(power, minus_one))
                }
                Formula::InDegrees(_) => {
                    let turned = b.pi().and_then(|pi| b.product(argument, pi))?;
                    let angle = b.literal("180").and_then(|straight| quotient(b, turned, straight))?;
                    b.call(function, angle)
                }
                Formula::LogOfOnePlus => b.sum_of(one, argument).and_then(|sum| b.call(function, sum)),
            }
        })
    }

    /// The least or the largest of two or more.
    fn extreme(&mut self, larger: bool, start: usize) -> Located<Value> {
        let close = self.open()?;
        self.write_function(if larger { "max" } else { "min" }, start)?;
        self.echo.push('(');
        let mut value = self.nested(Self::expression)?;
        loop {
            self.expect(Kind::Comma, "`,`")?;
            self.echo.push_str(", ");
            let other = self.nested(Self::expression)?;
            value = self.build(start, |b| b.extreme(value, other, larger))?;
            if self.token.kind != Kind::Comma {
                self.echo.push(')');
                return self.close(close).map(|()| value);
            }
        }
    }

    fn power_by_name(&mut self, start: usize) -> Located<Value> {
        let close = self.open()?;
        let mark = self.echo.len();
        self.echo.push_str("((");
        let base = self.nested(|parser| parser.nested(Self::expression))?;
        self.echo.push(')');
        self.expect(Kind::Comma, "`,`")?;
        let marks = [mark + 1, self.echo.len()];
        let exponent = self.nested(|parser| parser.bracketed(close))?;
        self.raise(base, exponent, marks, start).inspect(|_| self.echo.push(')'))
    }
}

fn quotient(builder: &mut Builder, top: Value, bottom: Value) -> Result<Value, crate::Error> {
    let factor = builder.call(Function::Recip, bottom)?;
    builder.product(top, factor)
}
