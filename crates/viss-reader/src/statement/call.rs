//! The call of another program's solver: `Solve[…]`, `fzero(…)`, `uniroot(…)`.

use rustc_hash::FxHashSet;
use viss_proof::error::quote;

use super::forms::{Bracket, Equation, Function, Inequality, Statement, relations};
use super::gather::Gatherer;
use crate::fault::{Located, past_a_limit, refuse};
use crate::lexer::{Gap, Kind, Name, Run};
use crate::solvers::{Arguments, arguments_of};

/// Options that only steer the other program's search.
const STEERING: &str = "tol xtol rtol ftol atol maxiter maxfev method Method WorkingPrecision AccuracyGoal PrecisionGoal \
    MaxIterations x0 start fprime jac full_output dict control";
const NO_USE_FOR_IT: &str = "since all roots are sought, with no start and nothing to tune";

impl Gatherer<'_> {
    /// The call in `solve(…)`, `x = solve(…)`, `print(solve(…))` or `uniroot(…)$root`.
    pub(super) fn solver_call(&self, run: &Run) -> Option<Run> {
        let script = self.script;
        let sign =
            script.find_outside(run, |kind| matches!(kind, Kind::Equals | Kind::Define | Kind::TightArrow));
        let is_a_target = |index: usize| {
            matches!(script.kind(index), Kind::Name(_) | Kind::Comma) || script.spelling(index) == "["
        };
        let is_assigned = |&sign: &usize| {
            script.spelling(sign) != "==" && script.outside(&(run.start..sign)).all(is_a_target)
        };
        let mut call = sign.filter(is_assigned).map_or(run.start, |sign| sign + 1)..run.end;
        if let Some(("print" | "disp" | "N" | "double" | "vpa", inside)) = script.call(&call) {
            call = inside;
        }
        if call.len() > 2 && script.typed(&(call.end - 2..call.end)) == "$root" {
            call.end -= 2;
        }
        let (name, inside) = script.call(&call)?;
        // `root(x, 3)` is a cube root.
        let is_a_radical = || {
            name == "root"
                && !script
                    .first_word(&inside)
                    .is_some_and(|word| word == "lambda" || script.functions.contains(word))
        };
        (arguments_of(name).is_some() && !is_a_radical()).then_some(call)
    }

    pub(super) fn read_call(&mut self, call: &Run) -> Located<()> {
        let script = self.script;
        let Some((kind, inside)) =
            script.call(call).and_then(|(name, inside)| Some((arguments_of(name)?, inside)))
        else {
            return Ok(());
        };
        let mut arguments = script.parted(&inside, Kind::Comma);
        if arguments.iter().any(Run::is_empty) {
            return refuse(script.offset(call.start), "an argument of this call is missing");
        }
        if kind == Arguments::StartFirst && arguments.len() > 1 {
            arguments.swap(0, 1);
        }
        let first = arguments.remove(0);
        if let Arguments::Coefficients { highest_first } = kind
            && let Some(mut coefficients) = self.numbers(&first).filter(|_| arguments.is_empty())
        {
            if !highest_first {
                coefficients.reverse();
            }
            self.push_equation(Equation::Coefficients(coefficients));
            return Ok(());
        }
        let function = self.solved(&first, 0)?;
        match kind {
            Arguments::Symbolic | Arguments::Coefficients { .. } => {
                arguments.iter().try_for_each(|argument| self.variables_or_domain(argument))
            }
            Arguments::Bracketing => self.interval(&first, function.as_ref(), &arguments),
            _ => arguments
                .iter()
                .enumerate()
                .try_for_each(|(place, argument)| self.steering(argument, place == 0)),
        }
    }

    /// Takes the equations of an argument, and returns the function that it is or names.
    fn solved(&mut self, argument: &Run, depth: usize) -> Located<Option<Function>> {
        let script = self.script;
        if depth > script.limits.nesting || self.found.list.len() > 4 * script.limits.variables {
            return past_a_limit(
                script.offset(argument.start),
                "these names stand for one another without end, or for too many equations",
            );
        }
        let is_a_handle = argument.len() == 2 && script.spelling(argument.start) == "@";
        let name = script.lone_name(&(argument.start + usize::from(is_a_handle)..argument.end));
        let defined =
            self.found.list.iter().filter(|_| name.is_some()).find_map(|statement| match statement {
                Statement::Function(function) if Some(function.name) == name => Some(Ok(function.clone())),
                Statement::Assignment(assignment) if Some(assignment.name) == name => {
                    Some(Err(assignment.body.clone()))
                }
                _ => None,
            });
        let function = match defined {
            Some(Ok(function)) => Some(function),
            Some(Err(body)) => {
                return self.solved(&body, depth + 1).inspect(|_| self.found.solved.extend(name));
            }
            None => self.anonymous_function(Name::MAX, argument.start, argument)?,
        };
        if let Some(function) = &function {
            self.found.solved.push(function.name);
            self.found.symbols.extend(&function.parameters);
            self.found.solved_for.extend(function.parameters.first().map(|&name| (function.head, name)));
            self.found.list.extend(function.values.iter().flat_map(|value| relations(script, value)));
            return Ok(function.clone().into());
        }
        let parts = script.parted(argument, Kind::And);
        let items = if parts.len() > 1 { parts } else { self.items(argument, depth)? };
        if items == std::slice::from_ref(argument) {
            self.found.list.extend(relations(script, argument));
        } else {
            items
                .iter()
                .filter(|item| !item.is_empty())
                .try_for_each(|item| self.solved(item, depth + 1).map(drop))?;
        }
        Ok(None)
    }

    /// The name of an argument such as `tol = 1e-9` or `Method -> "Newton"`, and its value.
    fn keyword(&self, argument: &Run) -> Option<(&str, Run)> {
        let script = self.script;
        let is_bound = argument.len() > 2 && matches!(script.spelling(argument.start + 1), "=" | "->");
        script.first_word(argument).filter(|_| is_bound).map(|name| (name, argument.start + 2..argument.end))
    }

    fn steering(&mut self, argument: &Run, is_the_start: bool) -> Located<()> {
        let name = self
            .keyword(argument)
            .map(|(name, _)| name)
            .or(self.script.first_word(argument).filter(|word| word.starts_with("opt")));
        if !name.map_or(is_the_start, |name| {
            name.starts_with("opt") || STEERING.split_whitespace().any(|own| own == name)
        }) {
            let cause = format!(
                "{} cannot be read as an argument; give any values on lines of their own",
                quote(self.script.typed(argument))
            );
            return refuse(self.script.offset(argument.start), cause);
        }
        self.found.solved.extend(self.script.lone_name(argument));
        self.leave_out(argument, NO_USE_FOR_IT);
        Ok(())
    }

    fn variables_or_domain(&mut self, argument: &Run) -> Located<()> {
        let script = self.script;
        let value = self
            .keyword(argument)
            .filter(|(name, _)| *name == "domain")
            .map_or(argument.clone(), |(_, value)| value);
        let defined: FxHashSet<Name> = self
            .found
            .list
            .iter()
            .filter_map(|statement| match statement {
                Statement::Assignment(assignment) => Some(assignment.name),
                _ => None,
            })
            .collect();
        let names: Option<Vec<Name>> = self
            .entries(&value)
            .iter()
            .map(|entry| script.lone_name(entry).filter(|name| !defined.contains(name)))
            .collect();
        match (script.lone_name(&value).map(|name| script.name(name)), names) {
            (Some("Reals"), _) => self.found.is_real = true,
            (Some("Complexes"), _) => {}
            (
                Some(
                    "Integers" | "Rationals" | "Primes" | "PositiveReals" | "NonNegativeReals"
                    | "PositiveIntegers",
                ),
                _,
            ) => {
                return refuse(
                    script.offset(argument.start),
                    "the domain can be `Reals` or `Complexes`, with any inequalities among the equations",
                );
            }
            (_, Some(names)) => self.found.variables.extend(names),
            _ if self.keyword(argument).is_some() || script.names_in(argument).next().is_none() => {
                self.steering(argument, false)?
            }
            _ => drop(self.solved(argument, 0)?),
        }
        Ok(())
    }

    /// The entries of a vector, with MATLAB's spaces or with commas. Anything else is a vector of one.
    fn entries(&self, run: &Run) -> Vec<Run> {
        let script = self.script;
        let unwrapped =
            script.call(run).filter(|(name, _)| *name == "array").map_or(run.clone(), |(_, inside)| inside);
        let of_r = script.call(run).filter(|(name, _)| *name == "c").map(|(_, inside)| inside);
        let Some(inside) = of_r.or(script.inside(&unwrapped)) else { return vec![run.clone()] };
        let parts = script.parted(&inside, Kind::Comma);
        if parts.len() > 1 || script.spelling(inside.start - 1) != "[" {
            return parts;
        }
        let mut entries: Vec<Run> = Vec::new();
        for index in script.outside(&inside).filter(|&index| script.kind(index) != Kind::Semicolon) {
            let kind = script.kind(index);
            let is_a_sign = matches!(kind, Kind::Plus | Kind::Minus) && script.gap(index + 1) == Gap::None;
            let may_start = script.gap(index) != Gap::None && (is_a_sign || !kind.is_an_operator());
            match entries
                .last_mut()
                .filter(|last| last.end == index && (!may_start || script.kind(index - 1).is_an_operator()))
            {
                Some(last) => last.end = script.after(index),
                None => entries.push(index..script.after(index)),
            }
        }
        entries
    }

    /// The entries of a vector of two or more, which may have a name.
    fn numbers(&mut self, argument: &Run) -> Option<Vec<Run>> {
        let name = self.script.lone_name(argument);
        let body = self.found.list.iter().find_map(|statement| match statement {
            Statement::Assignment(assignment) if Some(assignment.name) == name => Some(&assignment.body),
            _ => None,
        });
        let entries = Some(self.entries(body.unwrap_or(argument)))
            .filter(|entries| entries.len() > 1 && !entries.iter().any(Run::is_empty))?;
        self.found.solved.extend(name);
        Some(entries)
    }

    /// Its ends become the region.
    fn interval(&mut self, first: &Run, function: Option<&Function>, arguments: &[Run]) -> Located<()> {
        let script = self.script;
        let mut ends = [None, None];
        let has_two_ends = arguments
            .iter()
            .take(2)
            .filter(|argument| {
                self.keyword(argument).is_none()
                    && script.first_word(argument).is_none_or(|word| !word.starts_with("opt"))
            })
            .count()
            == 2;
        for (place, argument) in arguments.iter().enumerate() {
            let (name, value) = self
                .keyword(argument)
                .map_or((None, argument.clone()), |(name, value)| (Some(name.to_string()), value));
            match (name.as_deref(), place) {
                (Some("interval" | "bracket"), _) | (None, 0)
                    if let Some([lower, upper]) = self.numbers(&value).as_deref() =>
                {
                    ends = [Some(lower.clone()), Some(upper.clone())];
                }
                (Some("lower" | "a"), _) => ends[0] = Some(value),
                (Some("upper" | "b"), _) => ends[1] = Some(value),
                (None, 0 | 1) if has_two_ends && ends[1].is_none() => ends[place] = Some(value),
                _ => self.steering(argument, place == 0)?,
            }
        }
        match (ends, function.map(|function| &function.parameters[..])) {
            ([None, None], _) => {}
            ([Some(lower), Some(upper)], Some(&[variable])) => {
                let ends = [lower, upper];
                for (end, signs) in ends.iter().zip([["<=", ">="], [">=", "<="]]) {
                    let [text, reversed] =
                        signs.map(|sign| format!("{} {sign} {}", script.typed(end), script.name(variable)));
                    let bracket = Some(Bracket { ends: ends.clone(), reversed });
                    self.push(Statement::Inequality(Inequality { text, run: end.clone(), bracket }));
                }
            }
            _ => {
                return refuse(
                    script.offset(first.start),
                    "an interval needs two ends, and a function of one variable",
                );
            }
        }
        Ok(())
    }
}
