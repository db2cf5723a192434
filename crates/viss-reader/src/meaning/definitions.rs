//! Rates, functions, and the values that cannot be equations.

use rustc_hash::{FxHashMap, FxHashSet};

use super::casting::{Casting, Site};
use super::vocabulary::Meaning;
use crate::fault::{Located, refuse};
use crate::lexer::{Kind, Name};
use crate::library;
use crate::statement::{
    Assignment, Equation, Function, Rate, Statement, is_a_residuals_name, relations, stem,
};

impl<'a> Casting<'a> {
    /// `dx/dt` is a quotient only if `dx` or `dt` is a name elsewhere too.
    pub fn rates(&mut self) -> Located<()> {
        let script = self.script;
        let as_a_rate = |(place, statement): (usize, &'a Statement)| {
            if let Statement::Rate(rate) = statement { Some((place, rate)) } else { None }
        };
        let rates: Vec<(usize, &Rate)> = self.all().filter_map(as_a_rate).collect();
        let mut in_heads: FxHashMap<Name, u32> = FxHashMap::default();
        for (_, name) in rates.iter().flat_map(|(_, rate)| script.names_in(&rate.head)) {
            *in_heads.entry(name).or_default() += 1;
        }
        let mut variables = Vec::new();
        let mut seen = FxHashSet::default();
        for (place, rate) in rates {
            let stands_elsewhere = |(_, name): (usize, Name)| {
                self.occurrences[name as usize] > in_heads[&name] || self.meaning(name).is_some()
            };
            let is_a_quotient = script.kind(rate.head.start + 1) == Kind::Divide
                && script.names_in(&rate.head).any(stands_elsewhere);
            let Some(variable) = script.find(&rate.variable).filter(|_| !is_a_quotient) else {
                self.add_equation(place, rate.head.start..rate.body.end);
                continue;
            };
            let offset = script.offset(rate.head.start);
            if script.functions.contains(&rate.variable) {
                return refuse(
                    offset,
                    "derivatives of functions are not supported; write the derivative's formula out",
                );
            }
            if !seen.insert(variable) {
                return refuse(
                    offset,
                    format!("{} has two rates; each rate is set to 0 already", script.quoted(variable)),
                );
            }
            variables.push(variable);
            self.plan
                .vocabulary
                .times
                .extend(rate.time.as_ref().and_then(|time| script.find(time)).map(|time| (variable, time)));
            self.equations.push((place, Equation::Steady(variable, rate.body.clone())));
        }
        if self.declared.is_none() && !variables.is_empty() {
            self.plan.vocabulary.meanings.extend(variables.iter().map(|&name| (name, Meaning::Unknown)));
            self.declared = Some(variables);
            self.has_rates = true;
        }
        Ok(())
    }

    pub fn firm_definitions(&mut self) -> Located<()> {
        for (statement, own) in self.all() {
            match own {
                &Statement::Assignment(Assignment { name, head, ref body, is_firm: true }) => {
                    self.define(name, Site { statement, head }, Meaning::Value(body.clone()))?;
                }
                Statement::Function(function @ Function { as_an_equation: None, .. }) => {
                    self.define_function(statement, function)?
                }
                _ => {}
            }
        }
        Ok(())
    }

    fn define_function(&mut self, statement: usize, function: &Function) -> Located<()> {
        self.define(
            function.name,
            Site { statement, head: function.head },
            Meaning::Function(function.clone()),
        )
    }

    /// The first `f(x) = …` with x on its right defines f, unless f has a meaning here or in the common libraries.
    pub fn headings(&mut self) -> Located<()> {
        let script = self.script;
        for (place, statement) in self.all() {
            let Statement::Function(function @ Function { as_an_equation: Some(whole), .. }) = statement
            else {
                continue;
            };
            let name = script.name(function.name);
            let is_taken = self.meaning(function.name).is_some()
                || library::function(name).is_some()
                || library::is_foreign(name)
                || library::constant(name).is_some() && !library::is_a_letter_with_two_meanings(name);
            let names = function
                .values
                .iter()
                .flat_map(|value| script.names_in(value))
                .map(|(_, name)| script.name(name));
            let names: FxHashSet<&str> = names.flat_map(|name| [name, stem(name)]).collect();
            let uses_a_parameter =
                function.parameters.iter().any(|&parameter| names.contains(script.name(parameter)));
            // `foo(x) = x` asks for a fixed point of something.
            let is_the_identity = function.values.iter().all(|value| value.len() == 1)
                && !self.is_used(function.name)
                && !is_a_residuals_name(name);
            if is_taken || !uses_a_parameter || is_the_identity {
                self.add_equation(place, whole.clone());
            } else {
                self.define_function(place, function)?;
            }
        }
        Ok(())
    }

    /// A function that is never called names an equation.
    pub fn uncalled_functions(&mut self) -> Located<()> {
        let script = self.script;
        for (place, statement) in self.all().skip(self.given.constants) {
            let Statement::Function(function) = statement else { continue };
            if self.statements.is_a_program
                || self.is_used(function.name)
                || !self.sites.contains_key(&function.name)
            {
                continue;
            }
            let has_a_value = |name: &Name| {
                self.sites.contains_key(name)
                    || self.plan.vocabulary.pinned.contains_key(name) && !self.given.is_a_list
            };
            if function.parameters.iter().all(has_a_value) {
                let [name, parameter] =
                    [function.name, function.parameters[0]].map(|name| script.quoted(name));
                return refuse(
                    script.offset(function.head),
                    format!("{parameter} has a value, so {name} has no unknown; a solve needs no start"),
                );
            }
            self.owned.extend(&function.parameters);
            self.uncalled.push(function);
            if function.is_chained {
                continue;
            }
            let name = script.name(function.name);
            if function.as_an_equation.is_some()
                && stem(name).chars().count() > 1
                && !is_a_residuals_name(name)
            {
                self.warn(
                    function.head,
                    format!(
                        "{} is no function here, so it names the equation, and the right side is set to 0",
                        script.quoted(function.name)
                    ),
                );
            }
            for statement in function.values.iter().flat_map(|value| relations(script, value)) {
                self.add(place, &statement);
            }
        }
        Ok(())
    }
}
