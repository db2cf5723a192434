//! The ways in which languages define a function.

use std::iter::Peekable;

use rustc_hash::FxHashSet;

use super::forms::{Function, Statement};
use super::gather::Gatherer;
use crate::fault::{Located, refuse};
use crate::lexer::{Gap, Kind, Name, Run, Script};

const NO_FORMULA: &str = "only a function that gives values to names and then returns a formula can be read; for any \
    other, write its equations out, or give the function itself to the Python package";
const CHANGED_RESULT: &str =
    "this uses or changes the function's result; give each step a name of its own, and set the result once";

/// The names that these texts seem to define as functions, and R's `c` if they call a solver of R's.
pub(crate) fn function_names(script: &Script, texts: &[Run]) -> FxHashSet<String> {
    let mut names = FxHashSet::default();
    for (text, (index, name)) in
        texts.iter().flat_map(|text| script.names_in(text).map(move |own| (text, own)))
    {
        let rest = index + 1..text.end;
        let kind = |place| script.kind_in(&rest, place);
        let word = |place| kind(place).map(|_| script.spelling(rest.start + place));
        let is_a_sign = |place| matches!(kind(place), Some(Kind::Equals | Kind::Define | Kind::TightArrow));
        let opens_a_statement = || {
            script.gap(index) == Gap::Line
                || matches!(script.kind(index - 1), Kind::Semicolon | Kind::Comma | Kind::And | Kind::Open(_))
        };
        let has_parameters = |length: u32| {
            (1..length as usize).all(|place| matches!(kind(place), Some(Kind::Name(_) | Kind::Comma)))
        };
        let function = match (script.name(name), kind(0)) {
            ("def", Some(Kind::Name(function))) => script.name(function),
            ("function", Some(Kind::Name(_))) if is_a_sign(1) => word(2).unwrap_or_default(),
            ("uniroot" | "uniroot_all" | "polyroot" | "nleqslv" | "multiroot", _) => "c",
            (name, Some(Kind::Open(length)))
                if is_a_sign(length as usize + 1) && opens_a_statement() && has_parameters(length) =>
            {
                name
            }
            (name, _) if is_a_sign(0) => match (word(1), kind(2)) {
                (Some("@" | "function"), Some(Kind::Open(_)))
                | (Some("lambda"), Some(Kind::Name(_)))
                | (_, Some(Kind::Arrow)) => name,
                _ => continue,
            },
            _ => continue,
        };
        names.insert(function.into());
    }
    names
}

impl Gatherer<'_> {
    /// The names in `x, y`, or in Mathematica's `x_, y_`.
    fn parameters(&self, run: &Run) -> Option<Vec<Name>> {
        let script = self.script;
        let parameter = |run: &Run| {
            let name = script.lone_name(run)?;
            Some(script.name(name).strip_suffix('_').and_then(|plain| script.find(plain)).unwrap_or(name))
        };
        script.parted(run, Kind::Comma).iter().map(parameter).collect()
    }

    fn function(
        &mut self,
        (name, head): (Name, usize),
        parameters: &Run,
        values: &[Run],
    ) -> Located<Function> {
        let Some(parameters) = self.parameters(parameters) else {
            return refuse(
                self.script.offset(parameters.start - 1),
                "a function's parameters must be plain names, with no defaults",
            );
        };
        let values = values.iter().map(|value| self.items(value, 0)).collect::<Located<Vec<_>>>()?.concat();
        if values.is_empty() {
            return refuse(self.script.offset(head), "this function has no value");
        }
        Ok(Function {
            name,
            head,
            parameters,
            values,
            as_an_equation: None,
            is_chained: false,
            has_locals: false,
        })
    }

    /// `f(x, y)`, and its value.
    pub(super) fn heading(&mut self, head: &Run, body: &Run) -> Located<Option<Function>> {
        let script = self.script;
        match script
            .call(head)
            .filter(|(_, inside)| self.parameters(inside).is_some())
            .zip(head.clone().next().and_then(|at| script.name_at(at)))
        {
            Some(((_, inside), name)) if !body.is_empty() => {
                self.function((name, head.start), &inside, std::slice::from_ref(body)).map(Some)
            }
            _ => Ok(None),
        }
    }

    /// `@(x) …`, `lambda x: …`, `function(x) …` or `x -> …`.
    pub(super) fn anonymous_function(
        &mut self,
        name: Name,
        head: usize,
        run: &Run,
    ) -> Located<Option<Function>> {
        let script = self.script;
        let Some(second) = script.kind_in(run, 1) else { return Ok(None) };
        let sign = script.find_outside(run, |kind| matches!(kind, Kind::Colon | Kind::Arrow));
        let (parameters, body) = match (script.spelling(run.start), second, sign) {
            ("@" | "function", Kind::Open(_), _) => {
                let end = script.after(run.start + 1);
                (run.start + 2..end - 1, end..run.end)
            }
            ("lambda", Kind::Name(_), Some(colon)) => (run.start + 1..colon, colon + 1..run.end),
            (_, _, Some(arrow)) if script.kind(arrow) == Kind::Arrow && arrow == script.after(run.start) => {
                (script.inside(&(run.start..arrow)).unwrap_or(run.start..arrow), arrow + 1..run.end)
            }
            _ => return Ok(None),
        };
        let mut locals = match script.inside(&body) {
            Some(block) if script.spelling(run.start) == "function" && script.spelling(body.start) == "{" => {
                self.splitter.split(&block)?
            }
            _ => vec![body],
        };
        let last = locals.pop().unwrap_or_default();
        let value = script.call(&last).filter(|(word, _)| *word == "return").map_or(last, |(_, value)| value);
        let function = self.function((name, head), &parameters, &[value])?;
        self.with_locals(function, &locals).map(Some)
    }

    /// Python's `def` and MATLAB's `function`, which take their statements from `rest`. `false` for anything else.
    pub(super) fn block_function(
        &mut self,
        run: &Run,
        rest: &mut Peekable<impl Iterator<Item = Run>>,
    ) -> Located<bool> {
        let script = self.script;
        let output = script.kind_in(run, 1).and_then(|_| script.name_at(run.start + 1));
        let (signature, output) = match (script.first_word(run), output) {
            (Some("def"), Some(_)) if script.kind(run.end - 1) == Kind::Colon => {
                (run.start + 1..run.end - 1, None)
            }
            (Some("function"), Some(output)) if script.kind_in(run, 2) == Some(Kind::Equals) => {
                (run.start + 3..run.end, Some(script.name(output)))
            }
            _ => return Ok(false),
        };
        let Some(((_, parameters), name)) =
            script.call(&signature).and_then(|call| Some((call, script.name_at(signature.start)?)))
        else {
            return refuse(script.offset(run.start), NO_FORMULA);
        };
        let mut locals = Vec::new();
        let mut values = Vec::new();
        let mut assigned = FxHashSet::default();
        // `F` or `F(1)`. `F1` is a name of its own.
        let is_output = |index: usize| script.spelling(index).split('(').next() == output;
        while let Some(line) = rest.next_if(|line| script.first_word(line) != Some("function")) {
            let is_an_assignment = script.kind_in(&line, 1) == Some(Kind::Equals);
            match (script.first_word(&line), output) {
                (Some("return"), None) => {
                    values = script.parted(&(line.start + 1..line.end), Kind::Comma);
                    break;
                }
                (Some("end" | "endfunction"), Some(_)) if line.len() == 1 => break,
                _ if script.names_in(&(line.start + 1..line.end)).any(|(index, _)| is_output(index)) => {
                    return refuse(script.offset(line.start), CHANGED_RESULT);
                }
                (Some(word), Some(output)) if is_an_assignment && is_output(line.start) => {
                    let value = line.start + 2..line.end;
                    if script.first_word(&value).is_some_and(|word| word.starts_with("zeros")) {
                        continue;
                    }
                    if assigned.contains(output)
                        || !assigned.insert(word)
                        || word == output && assigned.len() > 1
                    {
                        return refuse(script.offset(line.start), CHANGED_RESULT);
                    }
                    values.push(value);
                }
                _ => locals.push(line),
            }
        }
        let function = self.function((name, signature.start), &parameters, &values)?;
        let function = self.with_locals(function, &locals)?;
        self.push(Statement::Function(function));
        Ok(true)
    }

    /// Its own names stand among those of the whole text. `x, y = v` only says what the entries of v are called.
    fn with_locals(&mut self, mut function: Function, locals: &[Run]) -> Located<Function> {
        let script = self.script;
        for line in locals {
            let sign = script
                .find_outside(line, |kind| matches!(kind, Kind::Equals | Kind::Define | Kind::TightArrow));
            let Some((head, body, names)) = sign.and_then(|sign| {
                Some((line.start..sign, sign + 1..line.end, self.parameters(&(line.start..sign))?))
            }) else {
                return refuse(script.offset(line.start), NO_FORMULA);
            };
            if names.iter().any(|name| function.parameters.contains(name)) {
                return refuse(
                    script.offset(line.start),
                    "this changes a parameter of its function; give the new value a name of its own",
                );
            }
            match script.lone_name(&body) {
                Some(vector) if names.len() > 1 && function.parameters.first() == Some(&vector) => {
                    drop(function.parameters.splice(..1, names))
                }
                _ if names.len() > 1 => self.several_values(&head, &body)?,
                _ => drop(self.constant(&head, body)?),
            }
            function.has_locals = true;
        }
        Ok(function)
    }
}
