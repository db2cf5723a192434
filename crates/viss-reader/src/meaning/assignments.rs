//! `name = …`, which may be a value, an equation, or an equation's name.

use rustc_hash::FxHashSet;

use super::casting::{Casting, Site, TWICE};
use super::constants::{Candidate, Constants};
use super::plan::Assignments;
use super::slips::unit_in;
use super::unknowns::{Reach, is_a_builtin_function, looks_like_a_constant};
use super::vocabulary::Meaning;
use crate::fault::{Located, refuse};
use crate::lexer::{Kind, Name, Run};
use crate::library;
use crate::statement::{Assignment, Function, Statement, is_a_residuals_name, is_an_equations_name, stem};

enum Role {
    Value,
    /// An equation that fixes its name at a constant.
    Pin,
    /// An equation that gives its name by a formula.
    Formula,
    /// The same, if the name stands nowhere else and is not the equation's.
    Lone,
    Equation,
}

impl<'a> Casting<'a> {
    pub fn assignments(&mut self) -> Located<()> {
        self.constants = self.find_constants();
        for (place, statement) in self.all() {
            let Statement::Assignment(assignment @ Assignment { is_firm: false, name, head, body }) =
                statement
            else {
                self.add(place, statement);
                continue;
            };
            let role = self.role(place, assignment)?;
            self.plan.warnings.extend(unit_in(self.script, body));
            match role {
                Role::Value => {
                    self.define(*name, Site { statement: place, head: *head }, Meaning::Value(body.clone()))?
                }
                Role::Pin => drop(self.plan.vocabulary.pinned.insert(*name, body.clone())),
                Role::Formula => self.formulas.push(assignment),
                Role::Lone => self.lone.push((place, assignment)),
                Role::Equation => {}
            }
            self.owned.extend(matches!(role, Role::Pin | Role::Formula | Role::Lone).then_some(*name));
            if !matches!(role, Role::Value | Role::Lone) {
                self.add_equation(place, *head..body.end);
            }
        }
        Ok(())
    }

    fn role(&mut self, place: usize, assignment: &Assignment) -> Located<Role> {
        let script = self.script;
        let Assignment { name, head, ref body, .. } = *assignment;
        let fault = |words: &str| refuse(script.offset(head), format!("{} {words}", script.quoted(name)));
        let is_a_list = self.given.is_a_list;
        let is_constant = self.constants.statements.contains(&place);
        let is_used = self.is_used(name) || self.has_rates;
        // Where the variables are known, no other name can be one.
        let must_define = self.declared.is_some() || self.given.assignments == Assignments::Definitions;
        let is_the_librarys = library::constant(script.name(name)).is_some()
            && (is_a_list || !matches!(script.name(name), "E" | "I"));
        Ok(match (self.constants.fixed_by.get(&name), self.meaning(name)) {
            (_, Some(Meaning::Function(_))) => return fault("is a function, and needs its arguments"),
            (_, Some(Meaning::Unknown))
                if self.has_rates && is_constant && self.given.parameters.contains(&name) =>
            {
                return fault("is the parameter, so it takes no value; leave this out");
            }
            (_, Some(Meaning::Unknown)) if self.has_rates && is_constant => {
                return fault("has a rate, so it is an unknown; leave its initial value out");
            }
            (Some(&first), _) if first == place => match must_define {
                _ if self.has_errors(body) && is_used => Role::Value,
                true if is_used || !is_a_list => Role::Value,
                false if is_used && self.given.assignments == Assignments::Usual => Role::Value,
                _ => Role::Pin,
            },
            (Some(_), _) if is_constant && !is_a_list => return fault(TWICE),
            (Some(_), _) if is_constant => {
                self.warn(
                    head,
                    format!("{} has two values, and each is read as an equation", script.quoted(name)),
                );
                Role::Equation
            }
            (Some(_), _) | (_, Some(_)) => Role::Equation,
            _ if is_constant && self.is_a_coordinate(name) => {
                if is_a_list {
                    Role::Equation
                } else {
                    Role::Pin
                }
            }
            _ if is_the_librarys || !self.may_be_own(assignment) => Role::Equation,
            _ if !is_used => Role::Lone,
            _ if must_define && !script.mentions(body, name) => Role::Value,
            _ => Role::Formula,
        })
    }

    /// x, y and z, and x1 or x_2 where there is no x.
    pub fn is_a_coordinate(&self, name: Name) -> bool {
        let stem = stem(self.script.name(name));
        matches!(stem, "x" | "y" | "z")
            && self
                .script
                .find(stem)
                .is_none_or(|plain| plain == name || self.occurrences[plain as usize] == 0)
            && self.declared.is_none()
            && self.given.assignments != Assignments::Definitions
    }

    /// Whether it may be about a name of the user's own. `pi = 3.14` is, and `pi = 2*x` is not.
    fn may_be_own(&self, assignment: &Assignment) -> bool {
        let name = self.script.name(assignment.name);
        let is_literal = || self.script.names_in(&assignment.body).next().is_none();
        !library::is_always_a_function(name)
            && (library::constant(name).is_none()
                || library::is_a_letter_with_two_meanings(name)
                || is_literal())
    }

    fn has_errors(&self, body: &Run) -> bool {
        body.clone().any(|index| self.script.kind(index) == Kind::PlusOrMinus)
    }

    fn find_constants(&self) -> Constants {
        let script = self.script;
        let candidate = |(statement, own): (usize, &'a Statement)| match own {
            Statement::Assignment(assignment @ Assignment { name, body, is_firm, .. }) => {
                let is_free = self.meaning(*name).is_none()
                    && self.may_be_own(assignment)
                    && (!self.is_a_coordinate(*name) || self.has_errors(body));
                Some(Candidate {
                    statement,
                    name: *name,
                    runs: std::slice::from_ref(body),
                    parameters: &[],
                    may_fix: *is_firm || is_free,
                })
            }
            Statement::Function(Function { name, values, parameters, .. })
                if self.sites.get(name).is_some_and(|site| site.statement == statement) =>
            {
                Some(Candidate { statement, name: *name, runs: values, parameters, may_fix: true })
            }
            _ => None,
        };
        let candidates: Vec<Candidate> = self.all().filter_map(candidate).collect();
        let heads: FxHashSet<Name> =
            candidates.iter().filter(|candidate| candidate.may_fix).map(|candidate| candidate.name).collect();
        let is_builtin = |index: usize, name: Name| {
            let text = script.name(name);
            let may_be_unknown = || {
                library::is_a_letter_with_two_meanings(text)
                    && self.declared.is_none()
                    && !looks_like_a_constant(script, index, name)
            };
            let is_the_librarys = library::constant(text).is_some() && !may_be_unknown()
                || is_a_builtin_function(script, index, name);
            is_the_librarys
                && !heads.contains(&name)
                && !self.owned.contains(&name)
                && self.meaning(name).is_none()
        };
        Constants::find(script, &candidates, is_builtin)
    }

    /// `name = formula` asks for that quantity where the other equations fix the formula's unknowns. Where they do not,
    /// that reading has no isolated root, so it can only be the equation's name or a mistake.
    pub fn lone_names(&mut self) {
        if self.lone.is_empty() {
            return;
        }
        let script = self.script;
        let lone = std::mem::take(&mut self.lone);
        let runs = self
            .equations
            .iter()
            .flat_map(|(_, equation)| equation.runs())
            .chain(lone.iter().map(|(_, own)| &own.body));
        let reach = Reach::of(script, &self.plan.vocabulary, runs);
        let unknowns =
            reach.certain(script, &self.owned).filter(|name| !self.given.parameters.contains(name)).count();
        let are_asked_for = self.declared.is_none() && self.equations.len() >= unknowns;
        // `A = pi*r^2` and `d = 5 m` are not meant to vanish, and nor are the `x = …` and `y = …` of a curve.
        let may_vanish = |own: &Assignment| {
            let has_terms = own
                .body
                .clone()
                .skip(1)
                .any(|index| matches!(script.kind(index), Kind::Plus | Kind::Minus | Kind::Open(_)));
            let name = script.name(own.name);
            has_terms
                && !is_a_residuals_name(name)
                && name != "x"
                && (lone.len() == 1 || !matches!(name, "y" | "z"))
        };
        let are_all_there_is =
            !self.given.is_a_list && self.equations.is_empty() && lone.iter().all(|(_, own)| may_vanish(own));
        for &(place, assignment) in &lone {
            let Assignment { name, head, ref body, .. } = *assignment;
            let text = script.name(name);
            let is_a_residual = is_a_residuals_name(text)
                && (!self.given.is_a_list || self.declared.is_some() || stem(text) != text);
            if is_an_equations_name(text) || !are_asked_for && is_a_residual {
                self.add_equation(place, body.clone());
            } else if !are_asked_for && are_all_there_is {
                self.warn(
                    head,
                    format!(
                        "{} is used nowhere else, so it names the equation, and the right side is set to 0",
                        script.quoted(name)
                    ),
                );
                self.add_equation(place, body.clone());
            } else {
                self.formulas.push(assignment);
                self.add_equation(place, head..body.end);
            }
        }
    }
}
