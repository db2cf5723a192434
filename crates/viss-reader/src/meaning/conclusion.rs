//! Once every statement has its role: the variables, and what must be refused or warned of.

use rustc_hash::{FxHashMap, FxHashSet};
use viss_proof::error::quote;

use super::casting::Casting;
use super::plan::Plan;
use super::slips::lookalikes;
use super::unknowns::{Reach, is_a_builtin_function};
use super::vocabulary::Meaning;
use crate::fault::{Located, refuse};
use crate::lexer::Name;
use crate::library;
use crate::statement::{Assignment, Equation, stem};

impl Casting<'_> {
    /// The offset of an equation that has only numbers, values and the library's functions.
    pub fn first_without_an_unknown(&self) -> Option<usize> {
        let script = self.script;
        let is_constant = |(index, name): (usize, Name)| match self.meaning(name) {
            Some(Meaning::Unknown) => false,
            Some(_) => self.constants.fixed_by.contains_key(&name),
            None if self.owned.contains(&name) => false,
            None => {
                let text = script.name(name);
                library::constant(text).is_some() && !library::is_a_letter_with_two_meanings(text)
                    || is_a_builtin_function(script, index, name)
            }
        };
        self.equations.iter().find_map(|(_, equation)| match equation {
            Equation::Written(run) if !run.is_empty() && script.names_in(run).all(is_constant) => {
                Some(script.offset(run.start))
            }
            _ => None,
        })
    }

    pub fn conclude(mut self) -> Located<Plan> {
        let script = self.script;
        self.equations.sort_by_key(|(place, _)| *place);
        self.plan.equations =
            std::mem::take(&mut self.equations).into_iter().map(|(_, equation)| equation).collect();
        if let Some(&(head, name)) =
            self.statements.solved_for.iter().find(|(_, name)| self.sites.contains_key(name))
        {
            return refuse(
                script.offset(head),
                format!(
                    "{} is this function's unknown, and has a value too; give the value another name",
                    script.quoted(name)
                ),
            );
        }
        let reach =
            Reach::of(script, &self.plan.vocabulary, self.plan.equations.iter().flat_map(Equation::runs));
        self.refuse_time(&reach)?;
        self.plan.variables = self.variables(&reach)?;
        self.plan
            .vocabulary
            .meanings
            .extend(self.plan.variables.iter().map(|&name| (name, Meaning::Unknown)));
        if self.plan.equations.len() > self.plan.variables.len() {
            self.doubt_extra_equations()?;
        }
        self.keep_definitions(&reach);
        self.find_stand_ins();
        let is_not_real = |name: &&Name| !self.statements.real.iter().any(|real| real == *name);
        if let Some(&name) =
            self.plan.variables.iter().filter(|_| !self.statements.real.is_empty()).find(is_not_real)
        {
            self.warn(
                reach.free.get(&name).map_or(0, |usage| usage.first),
                format!("{} is taken to be real, as other unknowns are", script.quoted(name)),
            );
        }
        Ok(Plan { reach, ..self.plan })
    }

    fn refuse_time(&self, reach: &Reach) -> Located<()> {
        let times =
            self.plan.vocabulary.times.values().filter(|time| !self.plan.vocabulary.is_unknown(**time));
        match times.filter_map(|time| Some((reach.free.get(time)?.first, *time))).min() {
            Some((index, time)) => refuse(
                self.script.offset(index),
                format!(
                    "a rate depends on {} itself, so it has no steady state to find",
                    self.script.quoted(time)
                ),
            ),
            None => Ok(()),
        }
    }

    fn variables(&mut self, reach: &Reach) -> Located<Vec<Name>> {
        let script = self.script;
        let equations = &self.plan.equations;
        if equations.iter().any(|equation| matches!(equation, Equation::Coefficients(_))) {
            return Ok(script.find("x").into_iter().collect());
        }
        let declared = self.declared.clone().unwrap_or_default();
        if self.declared.is_some() && (!self.has_rates || equations.len() == declared.len()) {
            return Ok(declared);
        }
        self.owned.extend(declared.iter().chain(self.given.parameters));
        let unknowns = reach.unknowns(
            script,
            &self.owned,
            self.given.parameters,
            equations.len(),
            &mut self.plan.warnings,
        )?;
        let is_idle = |name| self.plan.vocabulary.pinned.contains_key(&name) && !self.is_used(name);
        let warnings = lookalikes(script, reach, &unknowns, is_idle);
        self.plan.warnings.extend(warnings);
        let others = unknowns.into_iter().filter(|&name| self.meaning(name).is_none());
        Ok(declared.into_iter().chain(others).collect())
    }

    /// An extra equation is likely to leave no root, so it must not come from a doubtful reading.
    fn doubt_extra_equations(&mut self) -> Located<()> {
        let script = self.script;
        if let Some(doubt) = self.statements.doubts.first() {
            return Err(doubt.clone());
        }
        if let Some(function) = self.uncalled.iter().find(|function| !function.is_chained) {
            let name = script.name(function.name);
            let sentence = format!(
                "{} is never called, so it is set to 0, which gives more equations than unknowns",
                script.quoted(function.name)
            );
            if !self.given.is_a_list && (function.as_an_equation.is_none() || stem(name) == name) {
                return refuse(
                    script.offset(function.head),
                    format!(
                        "{sentence}; write the equations that you mean, such as `f(x) = g(x)` or `f(x) = 0`"
                    ),
                );
            }
            self.warn(function.head, sentence);
        }
        let pinned = self.plan.vocabulary.pinned.iter().filter(|(name, _)| self.is_a_coordinate(**name));
        if let Some(body) = pinned.map(|(_, body)| body.clone()).min_by_key(|body| body.start) {
            let line = quote(script.typed(&(body.start - 2..body.end)));
            self.warn(
                body.start - 2,
                format!(
                    "{line} is read as one more equation; if it is a rough root, leave it out of a solve"
                ),
            );
        }
        Ok(())
    }

    /// Warns of those that nothing uses.
    fn keep_definitions(&mut self, of_the_equations: &Reach) {
        let script = self.script;
        let of_the_region = Reach::of(
            script,
            &self.plan.vocabulary,
            self.plan.inequalities.iter().map(|inequality| &inequality.run),
        );
        let taken_up: FxHashSet<Name> = self
            .uncalled
            .iter()
            .map(|function| function.name)
            .chain(self.statements.solved.iter().copied())
            .collect();
        let mut sites: Vec<_> = self.sites.iter().map(|(&name, &site)| (name, site)).collect();
        sites.sort_by_key(|(_, site)| site.statement);
        for (name, site) in sites {
            if site.statement < self.given.constants
                || of_the_equations.defined.contains(&name)
                || of_the_region.defined.contains(&name)
            {
                self.plan.definitions.push(name);
            } else if !taken_up.contains(&name) {
                let values = self.meaning(name).map_or(&[][..], |meaning| meaning.parts().0);
                let values: Vec<&str> = values.iter().map(|value| script.typed(value)).collect();
                let definition = quote(&format!("{} = {}", script.name(name), values.join(", ")));
                self.warn(site.head, format!("{definition} is not used in any equation"));
            }
        }
    }

    /// The pinned unknowns, and in a text those that a formula gives in terms of what comes before.
    fn find_stand_ins(&mut self) {
        let pinned = &self.plan.vocabulary.pinned;
        let has_a_free_unknown = self.plan.variables.iter().any(|name| !pinned.contains_key(name));
        let mut heads: FxHashMap<Name, Vec<usize>> = FxHashMap::default();
        self.formulas.iter().for_each(|own| heads.entry(own.name).or_default().push(own.head));
        let is_a_definition = |own: &&&Assignment| {
            let comes_later =
                |(_, name): (usize, Name)| heads.get(&name).is_some_and(|all| all[0] >= own.head);
            !self.given.is_a_list
                && heads[&own.name].len() == 1
                && !self.is_a_coordinate(own.name)
                && !self.script.names_in(&own.body).any(comes_later)
        };
        let defined = self.formulas.iter().filter(is_a_definition).map(|own| own.name);
        let is_a_value =
            |name: &Name| self.is_used(*name) || has_a_free_unknown && !self.is_a_coordinate(*name);
        let mut stand_ins: Vec<Name> = pinned.keys().copied().filter(is_a_value).chain(defined).collect();
        stand_ins.sort_unstable();
        self.plan.stand_ins = stand_ins;
    }
}
