//! Names: unknowns, values, constants, and calls of the user's functions and the library's.

use viss_proof::error::{count, quote};
use viss_proof::program::Spelling;

use super::translator::{Cursor, Frame, Style, Translator};
use crate::fault::{Located, refuse};
use crate::lexer::{Gap, Kind, Name, Run};
use crate::library::{self, Constant, Formula};
use crate::meaning::Meaning;
use crate::names::did_you_mean;
use crate::statement::Function;

impl Translator<'_> {
    pub(super) fn has_a_meaning(&self, name: &str) -> bool {
        self.script.find(name).is_some_and(|name| self.vocabulary.meanings.contains_key(&name))
    }

    /// Whether the text that is being written has this name for one of the user's.
    fn is_taken(&self, name: &str) -> bool {
        let is_taken = |name| self.locals.contains(&name) || self.vocabulary.is_unknown(name);
        self.script.find(name).is_some_and(is_taken) || self.style == Style::Shown && self.has_a_meaning(name)
    }

    pub(super) fn pi(&self) -> &'static str {
        Spelling::beside(|name| self.is_taken(name)).of_pi()
    }

    fn imaginary_unit(&self) -> &'static str {
        Spelling::beside(|name| self.is_taken(name)).of_i()
    }

    pub(super) fn name(&mut self, name: Name, cursor: &mut Cursor) -> Located<()> {
        let (script, vocabulary) = (self.script, self.vocabulary);
        let index = self.advance(cursor);
        if let Some((frame, place)) = cursor
            .frame
            .and_then(|frame| Some((frame, frame.parameters.iter().position(|&own| own == name)?)))
        {
            return self.argument(Cursor { frame: frame.outer, ..cursor.within(&frame.arguments[place]) });
        }
        match vocabulary.meanings.get(&name) {
            _ if self.locals.contains(&name) => self.out.push_str(script.name(name)),
            Some(Meaning::Unknown) => {
                if cursor.at + 1 < cursor.end && vocabulary.is_an_argument_of_time(script, cursor.at + 1) {
                    cursor.at = script.after(cursor.at);
                }
                return self.unknown(name, index);
            }
            Some(Meaning::Value(_)) if self.style == Style::Shown => self.out.push_str(script.name(name)),
            Some(Meaning::Value(body)) => return self.write_out(name, index, Cursor::over(body, true)),
            Some(Meaning::Function(function)) => return self.own_function(function, index, cursor),
            None => return self.builtin(script.name(name), index, cursor),
        }
        Ok(())
    }

    fn unknown(&mut self, name: Name, index: usize) -> Located<()> {
        match self.vocabulary.pinned.get(&name) {
            Some(body) if self.unpins => return self.write_out(name, index, Cursor::over(body, false)),
            Some(_) => self.written.pinned += 1,
            None => self.written.free += 1,
        }
        self.out.push_str(self.script.name(name));
        Ok(())
    }

    /// What a parameter stands for. It is no part of the definition that it stands in.
    fn argument(&mut self, cursor: Cursor) -> Located<()> {
        let own = self.active.pop();
        let is_plain = cursor.end == cursor.at + 1;
        let outcome = if is_plain {
            self.nested(cursor, |own, cursor| own.whole(cursor, Self::expression))
        } else {
            self.bracketed(cursor)
        };
        self.active.extend(own);
        outcome
    }

    fn write_out(&mut self, name: Name, index: usize, body: Cursor) -> Located<()> {
        if self.active.contains(&name) {
            return refuse(
                self.script.offset(index),
                format!("{} is defined in terms of itself", self.script.quoted(name)),
            );
        }
        self.active.push(name);
        self.bracketed(body)?;
        self.active.pop();
        Ok(())
    }

    /// What is between the commas of the brackets at hand.
    fn arguments(&mut self, cursor: &mut Cursor) -> Option<Vec<Run>> {
        matches!(self.peek(cursor)?, Kind::Open(_)).then_some(())?;
        let open = cursor.at;
        cursor.at = self.script.after(open);
        Some(self.script.parted(&(open + 1..cursor.at - 1), Kind::Comma))
    }

    fn own_function(&mut self, function: &Function, index: usize, cursor: &mut Cursor) -> Located<()> {
        let script = self.script;
        let fault =
            |words: &str| refuse(script.offset(index), format!("{} {words}", script.quoted(function.name)));
        let Some(arguments) = self.arguments(cursor) else {
            return fault("is a function, and needs its arguments");
        };
        let parameters = &function.parameters[..];
        if arguments.len() != parameters.len() {
            return fault(&format!("takes {}, not {}", count(parameters.len(), "argument"), arguments.len()));
        }
        let [value] = &function.values[..] else {
            return fault("gives a list, which cannot be part of an expression");
        };
        // An argument must not be lost, nor a parameter be taken for an unknown of the same name.
        let is_lost = |(argument, &parameter): (&Run, &Name)| {
            (script.lone_name(argument) != Some(parameter) || cursor.frame.is_some())
                && (function.has_locals || !script.mentions(value, parameter))
        };
        if arguments.iter().zip(parameters).any(is_lost) {
            return fault(
                "can be called only with its own parameters, since its formula does not have each of them",
            );
        }
        if self.style == Style::Shown {
            self.out.push_str(script.name(function.name));
            return self.list_of(&arguments, *cursor);
        }
        let frame = Frame { parameters, arguments: &arguments, outer: cursor.frame };
        self.write_out(
            function.name,
            index,
            Cursor { frame: Some(&frame), ..Cursor::over(value, cursor.allows_errors) },
        )
    }

    fn list_of(&mut self, arguments: &[Run], cursor: Cursor) -> Located<()> {
        for (place, argument) in arguments.iter().enumerate() {
            self.out.push_str(if place == 0 { "(" } else { ", " });
            self.nested(cursor.within(argument), |own, cursor| own.whole(cursor, Self::expression))?;
        }
        self.out.push(')');
        Ok(())
    }

    fn builtin(&mut self, name: &str, index: usize, cursor: &mut Cursor) -> Located<()> {
        let script = self.script;
        let is_called = matches!(self.peek(cursor), Some(Kind::Open(_)));
        let is_raised = matches!(self.peek(cursor), Some(Kind::Power | Kind::Superscript));
        if let Some(constant) = library::constant(name) {
            return self.constant(constant, index, is_raised);
        }
        let cause = match library::function(name) {
            Some(formula) if is_called => return self.library_function(formula, name, index, cursor),
            Some(formula) if is_raised => return self.power_of_a_function(formula, name, index, cursor),
            Some(_) if library::is_always_a_function(name) => {
                format!("`{name}` needs brackets around its argument, as in `{name}(x)`")
            }
            None if is_called && matches!(name, "Eq" | "Equal") => {
                "an equation cannot be part of an expression".into()
            }
            None if is_called && (script.is_called(index) || library::is_foreign(name)) => {
                library::unknown_function(name)
            }
            _ => {
                let known = self.vocabulary.meanings.keys().map(|&known| script.name(known));
                format!("{} is neither a variable nor a constant{}", quote(name), did_you_mean(name, known))
            }
        };
        refuse(script.offset(index), cause)
    }

    fn constant(&mut self, constant: Constant, index: usize, is_raised: bool) -> Located<()> {
        let script = self.script;
        match constant {
            // Python and MATLAB read 2j^2 as (2j)^2, and Julia as 2(j^2).
            Constant::ImaginaryUnit
                if is_raised && script.gap(index) == Gap::None && script.kind(index - 1) == Kind::Number =>
            {
                return refuse(
                    script.offset(index),
                    "a power of an imaginary literal is ambiguous; add brackets",
                );
            }
            Constant::ImaginaryUnit => self.out.push_str(self.imaginary_unit()),
            Constant::Pi => self.out.push_str(self.pi()),
            Constant::Degree => self.out.extend(["(", self.pi(), "/180)"]),
            Constant::Euler => {
                let letter = script.spelling(index);
                if letter == "E" || letter == "e" && !is_raised {
                    self.warn_once("e", index, || format!("`{letter}` is read as Euler's number; declare it if it is a variable or a constant of yours"));
                }
                if self.style == Style::Shown && !self.is_taken("e") {
                    self.out.push('e');
                } else {
                    self.function_name("exp", index).map(|()| self.out.push_str("(1)"))?;
                }
            }
        }
        Ok(())
    }

    /// Writes it, unless it would be read as a variable.
    pub(super) fn function_name(&mut self, name: &str, index: usize) -> Located<()> {
        if self.script.find(name).is_some_and(|name| self.vocabulary.is_unknown(name)) {
            return refuse(
                self.script.offset(index),
                format!("this function cannot be used beside a variable called `{name}`"),
            );
        }
        self.out.push_str(name);
        Ok(())
    }

    /// `sin^2(x)`.
    fn power_of_a_function(
        &mut self,
        formula: Formula,
        name: &str,
        index: usize,
        cursor: &mut Cursor,
    ) -> Located<()> {
        let script = self.script;
        cursor.at += usize::from(self.peek(cursor) == Some(Kind::Power));
        let exponent = matches!(self.peek(cursor), Some(Kind::Number | Kind::Superscript))
            .then(|| script.digits(cursor.at));
        cursor.at += 1;
        let has_an_argument = matches!(self.peek(cursor), Some(Kind::Open(_)))
            && !matches!(
                script.next_kind(script.after(cursor.at) - 1),
                Some(Kind::Power | Kind::Superscript)
            );
        let Some(exponent) = exponent.filter(|digits| has_an_argument && digits.parse::<u32>().is_ok())
        else {
            let cause = format!(
                "this power of `{name}` cannot be read; write `{name}(x)^2` or `1/{name}(x)`, and an inverse by its name, such as `asin(x)`"
            );
            return refuse(script.offset(index), cause);
        };
        self.library_function(formula, name, index, cursor).map(|()| self.out.extend(["^", &exponent]))
    }

    fn library_function(
        &mut self,
        formula: Formula,
        name: &str,
        index: usize,
        cursor: &mut Cursor,
    ) -> Located<()> {
        let script = self.script;
        let arguments = self.arguments(cursor).unwrap_or_default();
        self.check_the_call(name, &arguments, index)?;
        let to_a_base = || format!("(log(#0)/log({}))", library::base_of(name).unwrap_or_default());
        match (formula, &arguments[..]) {
            // `gamma(1)` would be read again as an entry of a vector.
            (Formula::Plain("gamma"), [only]) if self.script.typed(only) == "1" => {
                self.fill_in("gamma((#0))", &arguments, index, *cursor)
            }
            (Formula::Plain(name), [argument]) => {
                self.function_name(name, index).and_then(|()| self.bracketed(cursor.within(argument)))
            }
            (Formula::Logarithm(_), [_]) => self.fill_in("log(#0)", &arguments, index, *cursor),
            (Formula::ToABase, [_]) => self.fill_in(&to_a_base(), &arguments, index, *cursor),
            (Formula::OneArgument(template), [_])
            | (Formula::TwoArguments(template) | Formula::Logarithm(template), [_, _]) => {
                self.fill_in(template, &arguments, index, *cursor)
            }
            (Formula::Extreme(name), [_, _, ..]) => {
                self.function_name(name, index).and_then(|()| self.list_of(&arguments, *cursor))
            }
            (Formula::ByCount(templates), _)
                if let Some((_, template)) = templates.iter().find(|(own, _)| *own == arguments.len()) =>
            {
                self.fill_in(template, &arguments, index, *cursor)
            }
            (Formula::Choice(layout), _) => self.choice(layout, &arguments, index, *cursor),
            (Formula::OfADistribution(function), [distribution, x]) => {
                self.of_a_distribution(function, [distribution, x], index, *cursor)
            }
            (Formula::Refused(advice), _) => {
                refuse(script.offset(index), format!("`{name}` cannot be read here; {advice}"))
            }
            (_, [first, _, ..]) if script.is_a_comma_in_a_number(first.end) => {
                self.unexpected(&cursor.within(&(first.end..first.end + 1)), "")
            }
            _ => refuse(
                script.offset(index),
                format!("`{name}` does not take {}", count(arguments.len(), "argument")),
            ),
        }
    }

    /// Refuses one that has two meanings.
    fn check_the_call(&self, name: &str, arguments: &[Run], index: usize) -> Located<()> {
        let script = self.script;
        let is_of_a_whole_number = matches!(arguments, [only] if script.typed(only).parse::<u32>().is_ok());
        let cause = match name {
            "EllipticK" | "EllipticE" if script.spelling(index + 1) == "(" => {
                "Maple's takes the modulus k, and Mathematica's the parameter m = k^2; write `ellipk(m)` or `ellipe(m)`".into()
            }
            _ if library::is_often_a_vector(name) && is_of_a_whole_number && script.find(&format!("{name}_1")).is_some() => {
                format!("this may be the function or an entry of a vector; write `{name}_{}`, or give the number a point", script.typed(&arguments[0]))
            }
            _ => return Ok(()),
        };
        refuse(script.offset(index), cause)
    }

    fn of_a_distribution(
        &mut self,
        function: &str,
        [distribution, x]: [&Run; 2],
        index: usize,
        cursor: Cursor,
    ) -> Located<()> {
        let script = self.script;
        let mut arguments = vec![x.clone()];
        if let (Some(("NormalDistribution", inside)), Some(Formula::ByCount(templates))) =
            (script.call(distribution), library::function(function))
        {
            arguments.extend(script.parted(&inside, Kind::Comma).into_iter().filter(|_| !inside.is_empty()));
            if let Some((_, template)) = templates.iter().find(|(own, _)| *own == arguments.len()) {
                return self.fill_in(template, &arguments, index, cursor);
            }
        }
        refuse(script.offset(distribution.start), "the only distribution is `NormalDistribution[m, s]`")
    }

    /// Writes a [`Formula`].
    fn fill_in(&mut self, template: &str, arguments: &[Run], index: usize, cursor: Cursor) -> Located<()> {
        let mut rest = template;
        while let Some(at) = rest.find(|c: char| c == '#' || c.is_ascii_alphabetic()) {
            self.out.push_str(&rest[..at]);
            let length =
                if rest[at..].starts_with('#') { 2 } else { rest[at..].find('(').unwrap_or(rest.len() - at) };
            match &rest[at..at + length] {
                "#I" => self.out.push_str(self.imaginary_unit()),
                "#P" => self.out.push_str(self.pi()),
                slot @ ("#0" | "#1" | "#2") => {
                    let argument = cursor.within(&arguments[usize::from(slot.as_bytes()[1] - b'0')]);
                    self.nested(argument, |own, cursor| own.whole(cursor, Self::uncertain))?;
                }
                function => self.function_name(function, index)?,
            }
            rest = &rest[at + length..];
        }
        self.out.push_str(rest);
        Ok(())
    }
}
