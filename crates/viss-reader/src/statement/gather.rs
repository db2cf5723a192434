//! Gathering the statements of a request.

use viss_proof::error::quote;

use super::forms::{
    Assignment, Equation, Inequality, Rate, Statement, is_an_equations_name, relations, stem,
};
use super::split::Splitter;
use crate::fault::{Fault, Located, past_a_limit, refuse};
use crate::lexer::{Gap, Kind, Name, Run, Script};

/// Calls that only gather a list.
const WRAPPERS: [&str; 10] =
    ["ideal", "Matrix", "matrix", "System", "List", "array", "vector", "Tuple", "And", "assume"];

/// A list of names that is called so is no list of equations.
const LISTS_OF_VARIABLES: [&str; 4] = ["vars", "variables", "unknowns", "unks"];

#[derive(Default)]
pub(crate) struct Statements {
    pub list: Vec<Statement>,
    /// Names that `syms` and the like say are unknowns.
    pub symbols: Vec<Name>,
    /// Those that they say are real.
    pub real: Vec<Name>,
    /// Whether the text calls a solver. Its equations are then just those of that call.
    pub is_a_program: bool,
    /// The variables that the call or a list names.
    pub variables: Vec<Name>,
    /// The names whose meanings it has taken up.
    pub solved: Vec<Name>,
    /// Where each function that it solves is defined, and that function's unknown.
    pub solved_for: Vec<(usize, Name)>,
    /// Whether it asks for real roots only.
    pub is_real: bool,
    pub warnings: Vec<Fault>,
    /// Readings that may be wrong. A system with extra equations is refused for the first of them.
    pub doubts: Vec<Fault>,
}

pub(crate) struct Gatherer<'s> {
    pub(super) script: &'s Script,
    pub(super) splitter: Splitter<'s>,
    pub(super) found: Statements,
    /// Whether the text has an arrow that can only be R's.
    has_arrows: bool,
}

impl<'s> Gatherer<'s> {
    pub fn new(script: &'s Script, is_a_list: bool) -> Gatherer<'s> {
        let splitter = Splitter { script, is_one_equation: is_a_list, doubts: Vec::new() };
        Gatherer { script, splitter, found: Statements::default(), has_arrows: false }
    }

    pub fn finish(self) -> Statements {
        let mut found = self.found;
        found.doubts.splice(..0, self.splitter.doubts);
        found
    }

    pub(super) fn push(&mut self, statement: Statement) {
        self.found.list.push(statement);
    }

    /// A constant that was given apart from the equations. `false` if `head` is neither a name nor `f(x)`.
    pub fn constant(&mut self, head: &Run, body: Run) -> Located<bool> {
        if let Some(name) = self.script.lone_name(head) {
            self.push(Statement::Assignment(Assignment { name, head: head.start, body, is_firm: true }));
            return Ok(true);
        }
        let function = self.heading(head, &body)?;
        Ok(function.map(|function| self.push(Statement::Function(function))).is_some())
    }

    pub fn text(&mut self, run: &Run) -> Located<()> {
        let script = self.script;
        let runs = self.splitter.split(run)?;
        if runs.is_empty() && self.splitter.is_one_equation {
            return refuse(script.offset(run.start), "expected a number, a name or `(`");
        }
        self.has_arrows =
            run.clone().any(|index| script.kind(index) == Kind::Define && script.spelling(index) == "<-");
        let is_a_text = !self.splitter.is_one_equation;
        self.found.is_a_program = is_a_text && runs.iter().any(|run| self.solver_call(run).is_some());
        let mut call = None;
        let mut runs = runs.into_iter().peekable();
        while let Some(run) = runs.next() {
            match (self.solver_call(&run).filter(|_| is_a_text), &call) {
                _ if self.block_function(&run, &mut runs)? => {}
                (Some(_), Some(_)) => {
                    return refuse(
                        script.offset(run.start),
                        "this is a second call of a solver; ask one question at a time",
                    );
                }
                (Some(first), None) => call = Some(first),
                (None, Some(_)) => self.leave_out(&run, "since it comes after the solver's call"),
                (None, None) => self.statement(run, 0)?,
            }
        }
        call.map_or(Ok(()), |call| self.read_call(&call))
    }

    pub(super) fn leave_out(&mut self, run: &Run, why: &str) {
        let sentence = format!("{} is left out, {why}", quote(self.script.typed(run)));
        self.found.warnings.push(Fault::new(self.script.offset(run.start), sentence));
    }

    pub(super) fn statement(&mut self, run: Run, depth: usize) -> Located<()> {
        let script = self.script;
        let second = script.kind_in(&run, 1);
        let word = script.first_word(&run);
        if matches!(second, Some(Kind::Name(_) | Kind::Number)) && script.gap(run.start + 1) == Gap::Space {
            match word {
                Some("syms") => return self.symbols(&(run.start + 1..run.end)),
                Some("let" | "Let" | "solve" | "Solve") => {
                    return self.statement(run.start + 1..run.end, self.deeper(&run, depth)?);
                }
                _ => {}
            }
        }
        let rest = run.start + 2..run.end;
        if matches!(second, Some(Kind::Colon | Kind::Equals | Kind::Define))
            && word.is_some_and(|word| LISTS_OF_VARIABLES.contains(&word))
        {
            let names: Option<Vec<Name>> =
                self.list(&rest)?.and_then(|items| items.iter().map(|item| script.lone_name(item)).collect());
            if let Some(names) = names.filter(|_| !self.found.is_a_program) {
                self.found.variables = names;
                return Ok(());
            }
        }
        if word.is_some() && second == Some(Kind::Colon) {
            return if rest.is_empty() {
                self.push_relations(&run)
            } else {
                self.statement(rest, self.deeper(&run, depth)?)
            };
        }
        if let Some(items) = self.list(&run)? {
            let depth = self.deeper(&run, depth)?;
            return items.into_iter().try_for_each(|item| self.statement(item, depth));
        }
        let Some(sign) = script.find_outside(&run, Kind::is_a_relation) else { return self.bare(&run) };
        let (head, body) = (run.start..sign, sign + 1..run.end);
        if let Some((_, names)) =
            script.call(&body).filter(|(name, _)| matches!(*name, "symbols" | "Symbol" | "var"))
        {
            return self.sympys_symbols(&head, &names);
        }
        let is_firm = match script.kind(sign) {
            Kind::Define => true,
            Kind::TightArrow if self.is_an_arrow(&head)? => true,
            Kind::Equals => {
                self.found.is_a_program && script.spelling(sign) == "=" && script.call(&head).is_none()
            }
            _ => return self.push_relations(&run),
        };
        if script.find_outside(&head, |kind| kind == Kind::Comma).is_some() {
            return self.several_values(&head, &body);
        }
        if let Some(name) = script.lone_name(&head).filter(|_| script.spelling(sign) != "==")
            && self.named(Assignment { name, head: head.start, body: body.clone(), is_firm }, depth)?
        {
            return Ok(());
        }
        match is_firm {
            true if self.constant(&head, body)? => Ok(()),
            true => {
                refuse(script.offset(run.start), "only a name, or a function such as `f(x)`, can be defined")
            }
            false if script.find_outside(&run, |kind| kind == Kind::Compare).is_some() => {
                self.push_relations(&run)
            }
            false => self.chain(&run),
        }
    }

    fn deeper(&self, run: &Run, depth: usize) -> Located<usize> {
        let limit = self.script.limits.nesting;
        if depth >= limit {
            return past_a_limit(
                self.script.offset(run.start),
                format!("the nesting is deeper than the limit of {limit}"),
            );
        }
        Ok(depth + 1)
    }

    /// A statement with no sign of equality or comparison.
    fn bare(&mut self, run: &Run) -> Located<()> {
        if self.found.is_a_program {
            self.leave_out(run, "since the solver's call does not have it");
            return Ok(());
        }
        if self.script.lone_name(run).is_some() && !self.splitter.is_one_equation {
            let name = self.script.typed(run);
            let cause = format!(
                "a name alone may be an equation or what to solve for; write `{name} = 0`, or leave it out"
            );
            self.found.doubts.push(Fault::new(self.script.offset(run.start), cause));
        }
        self.push_relations(run)
    }

    fn push_relations(&mut self, run: &Run) -> Located<()> {
        let statements = relations(self.script, run);
        if self.found.is_a_program && matches!(statements[..], [Statement::Equation(_), ..]) {
            return refuse(
                self.script.offset(run.start),
                "this equation is not in the solver's call; put it there, or leave the call out",
            );
        }
        self.found.list.extend(statements);
        Ok(())
    }

    /// What follows an equation's name.
    fn labelled(&mut self, body: &Run, depth: usize) -> Located<()> {
        self.items(body, depth)?.iter().try_for_each(|item| {
            if self.script.lone_name(item).is_some() { self.bare(item) } else { self.push_relations(item) }
        })
    }

    /// `k<-4`, with no space.
    fn is_an_arrow(&self, head: &Run) -> Located<bool> {
        let script = self.script;
        let Some(name) = script.lone_name(head) else { return Ok(false) };
        if self.has_arrows || self.found.is_a_program {
            return Ok(true);
        }
        if matches!(stem(script.name(name)), "x" | "y" | "z") || script.mentions(&(0..head.start), name) {
            return Ok(false);
        }
        let name = script.name(name);
        refuse(
            script.offset(head.end),
            format!("`<-` may be R's arrow, or a bound; write `{name} <- 1` for a value, or `{name} < -1`"),
        )
    }

    /// `name = …` where that is no plain equation. `false` if it may be one.
    fn named(&mut self, assignment: Assignment, depth: usize) -> Located<bool> {
        let script = self.script;
        let Assignment { name, head, ref body, is_firm } = assignment;
        if let Some(function) = self.anonymous_function(name, head, body)? {
            self.push(Statement::Function(function));
            return Ok(true);
        }
        let inner = script.find_outside(body, Kind::is_a_relation);
        let is_a_label = match inner {
            Some(inner) => {
                is_firm || script.spelling(inner) == "==" || is_an_equations_name(script.name(name))
            }
            None if matches!(script.call(body), Some(("Eq", _))) => true,
            None => script.names_in(body).next().is_some() && self.list(body)?.is_some(),
        };
        if is_a_label && !self.found.is_a_program {
            self.labelled(body, depth)?;
        } else if is_firm || inner.is_none() && self.list(body)?.is_some() {
            self.push(Statement::Assignment(Assignment { is_firm: true, ..assignment }));
        } else {
            return Ok(false);
        }
        Ok(true)
    }

    /// `a = b = c` is `a = b` and `b = c`, each of which has its own form.
    fn chain(&mut self, run: &Run) -> Located<()> {
        let script = self.script;
        let sides = script.parted(run, Kind::Equals);
        for (place, pair) in sides.windows(2).enumerate() {
            let (head, body) = (pair[0].clone(), pair[1].clone());
            let whole = head.start..body.end;
            let is_chained = place + 2 < sides.len();
            if let Some(name) = script.lone_name(&head).filter(|_| script.spelling(head.end) == "=") {
                self.push(Statement::Assignment(Assignment { name, head: head.start, body, is_firm: false }));
            } else if let Some(rate) = Rate::of(script, head.clone(), body.clone()) {
                self.push(Statement::Rate(rate));
                if sides[place + 2..].iter().map(|side| script.typed(side)).eq(["0"]) {
                    break;
                }
            } else if let Some(function) = self.heading(&head, &body)? {
                self.push(Statement::Function(super::Function {
                    as_an_equation: Some(whole),
                    is_chained,
                    ..function
                }));
            } else {
                self.push_relations(&whole)?;
            }
        }
        Ok(())
    }

    /// `a, b = 1, 2`.
    pub(super) fn several_values(&mut self, head: &Run, body: &Run) -> Located<()> {
        let script = self.script;
        let names = script.parted(head, Kind::Comma);
        let values = script.parted(&script.inside(body).unwrap_or(body.clone()), Kind::Comma);
        if names.len() != values.len() {
            return refuse(
                script.offset(head.start),
                format!("{} names need as many values, with commas between them", names.len()),
            );
        }
        for (name, value) in names.iter().zip(values) {
            if !self.constant(name, value)? {
                return refuse(script.offset(name.start), "expected a name");
            }
        }
        Ok(())
    }

    /// The entries of `[f, g]`, `(f, g)`, `ideal(f, g)` and the like.
    fn list(&mut self, run: &Run) -> Located<Option<Vec<Run>>> {
        let script = self.script;
        let has_commas = |inside: &Run| {
            script
                .outside(inside)
                .any(|index| script.kind(index) == Kind::Comma && !script.is_a_comma_in_a_number(index))
        };
        let inside = match (script.inside(run), script.call(run)) {
            (Some(inside), _) if script.spelling(run.start) != "(" || has_commas(&inside) => inside,
            (_, Some((name, inside))) if WRAPPERS.contains(&name) || name == "c" && has_commas(&inside) => {
                inside
            }
            (_, Some(("Poly", inside))) => {
                if let Some((index, _)) =
                    script.names_in(&inside).find(|&(_, name)| matches!(script.name(name), "modulus" | "GF"))
                {
                    return refuse(
                        script.offset(index),
                        "this is a polynomial modulo a prime, and only complex roots can be verified",
                    );
                }
                script.parted(&inside, Kind::Comma).swap_remove(0)
            }
            _ => return Ok(None),
        };
        self.splitter.split(&inside).map(Some)
    }

    /// The entries of a list and of the lists in it. Anything else is a list of one.
    pub(super) fn items(&mut self, run: &Run, depth: usize) -> Located<Vec<Run>> {
        let Some(entries) = self.list(run)? else {
            return Ok(Vec::from_iter((!run.is_empty()).then(|| run.clone())));
        };
        let depth = self.deeper(run, depth)?;
        Ok(entries.iter().map(|entry| self.items(entry, depth)).collect::<Located<Vec<_>>>()?.concat())
    }

    /// What follows MATLAB's `syms`.
    fn symbols(&mut self, run: &Run) -> Located<()> {
        let last = self
            .script
            .first_word(&(run.end - 1..run.end))
            .filter(|word| ["real", "positive", "integer", "rational"].contains(word));
        self.declare(
            &(run.start..run.end - usize::from(last.is_some())),
            last.map(|word| (run.end - 1, word)),
        )
    }

    /// `x, y = symbols('x y', real=True)`.
    fn sympys_symbols(&mut self, head: &Run, arguments: &Run) -> Located<()> {
        let script = self.script;
        let Some(equals) = script.find_outside(arguments, |kind| kind == Kind::Equals) else {
            return self.declare(head, None);
        };
        let is_plain = script.typed(&(equals + 1..arguments.end)) == "True";
        self.declare(head, Some((equals - 1, if is_plain { script.spelling(equals - 1) } else { "" })))
    }

    fn declare(&mut self, names: &Run, assumption: Option<(usize, &str)>) -> Located<()> {
        let script = self.script;
        for index in names.clone().filter(|&index| script.kind(index) != Kind::Comma) {
            let Some(name) = script.name_at(index) else {
                return refuse(script.offset(index), "expected the name of an unknown");
            };
            self.found.symbols.push(name);
            match assumption {
                None => continue,
                Some((_, "real")) => {}
                Some((_, "positive")) => {
                    self.push(Statement::Inequality(Inequality {
                        text: format!("{} > 0", script.name(name)),
                        run: index..index + 1,
                        bracket: None,
                    }));
                }
                Some((at, _)) => {
                    return refuse(script.offset(at), "only `real` and `positive` can be assumed");
                }
            }
            self.found.real.push(name);
        }
        Ok(())
    }

    pub(super) fn push_equation(&mut self, equation: Equation) {
        self.push(Statement::Equation(equation));
    }
}
