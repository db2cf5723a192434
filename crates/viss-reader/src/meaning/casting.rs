//! The statements while they get their roles.

use rustc_hash::{FxHashMap, FxHashSet};

use super::constants::Constants;
use super::plan::{Given, Plan};
use super::vocabulary::Meaning;
use crate::fault::{Fault, Located, refuse};
use crate::lexer::{Name, Run, Script};
use crate::statement::{Assignment, Equation, Function, Statement, Statements};

/// Where a name is defined.
#[derive(Clone, Copy)]
pub(super) struct Site {
    pub statement: usize,
    /// The index of the name's token.
    pub head: usize,
}

pub(super) struct Casting<'a> {
    pub script: &'a Script,
    pub statements: &'a Statements,
    pub given: &'a Given<'a>,
    pub plan: Plan,
    /// How often each name stands in the request.
    pub occurrences: Vec<u32>,
    /// The names that are the user's own, whatever the library has.
    pub owned: FxHashSet<Name>,
    /// The variables, if a list of them, the rates or a solver's call gives them.
    pub declared: Option<Vec<Name>>,
    pub has_rates: bool,
    pub sites: FxHashMap<Name, Site>,
    pub constants: Constants,
    /// Each with the place of its statement.
    pub equations: Vec<(usize, Equation)>,
    /// Each `name = formula` whose name stands nowhere else.
    pub lone: Vec<(usize, &'a Assignment)>,
    /// Each `name = formula` that is an equation for its name.
    pub formulas: Vec<&'a Assignment>,
    /// The functions that are never called, and so are set to 0.
    pub uncalled: Vec<&'a Function>,
}

impl<'a> Casting<'a> {
    pub fn new(script: &'a Script, statements: &'a Statements, given: &'a Given<'a>) -> Casting<'a> {
        let of_the_call = Some(&statements.variables[..]).filter(|names| !names.is_empty());
        let declared = given.variables.or(of_the_call).map(<[Name]>::to_vec);
        let mut plan = Plan::default();
        plan.vocabulary
            .meanings
            .extend(declared.iter().flatten().chain(given.parameters).map(|&name| (name, Meaning::Unknown)));
        Casting {
            script,
            statements,
            given,
            plan,
            occurrences: script.occurrences(),
            owned: statements.symbols.iter().copied().collect(),
            declared,
            has_rates: false,
            sites: FxHashMap::default(),
            constants: Constants::default(),
            equations: Vec::new(),
            lone: Vec::new(),
            formulas: Vec::new(),
            uncalled: Vec::new(),
        }
    }

    /// Each statement with its place.
    pub fn all(&self) -> impl Iterator<Item = (usize, &'a Statement)> + use<'a> {
        self.statements.list.iter().enumerate()
    }

    pub fn meaning(&self, name: Name) -> Option<&Meaning> {
        self.plan.vocabulary.meanings.get(&name)
    }

    /// Whether it stands in more than one place.
    pub fn is_used(&self, name: Name) -> bool {
        self.occurrences[name as usize] > 1
    }

    pub fn warn(&mut self, index: usize, sentence: String) {
        self.plan.warnings.push(Fault::new(self.script.offset(index), sentence));
    }

    pub fn add_equation(&mut self, place: usize, run: Run) {
        self.equations.push((place, Equation::Written(run)));
    }

    /// Takes a statement that has only one meaning.
    pub fn add(&mut self, place: usize, statement: &Statement) {
        match statement {
            Statement::Equation(equation) => self.equations.push((place, equation.clone())),
            Statement::Inequality(inequality) => self.plan.inequalities.push(inequality.clone()),
            _ => {}
        }
    }

    pub fn define(&mut self, name: Name, site: Site, meaning: Meaning) -> Located<()> {
        self.sites.insert(name, site);
        let fault = match self.plan.vocabulary.meanings.insert(name, meaning) {
            None => return Ok(()),
            Some(_) if site.statement < self.given.constants => "is declared twice",
            Some(Meaning::Unknown) => "is an unknown, and cannot also be defined",
            Some(_) => TWICE,
        };
        refuse(self.script.offset(site.head), format!("{} {fault}", self.script.quoted(name)))
    }
}

pub(super) const TWICE: &str =
    "is given a value twice; give each value a name of its own, or write `==` for an equation";
