//! A region's bounds and constraints: their texts, and the programs of just those.

use crate::Error;
use crate::facts::{Given, Subject};
use crate::program::{Identity, Program};
use crate::text::{Compiled, Declarations, Errors};

/// A lower and an upper bound in the canonical grammar, where there is one.
pub type Bounds = [Option<String>; 2];

/// How a condition's value compares with zero.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Relation {
    AtLeast,
    Above,
    Unequal,
}

/// A bound or a constraint.
#[derive(Debug)]
#[non_exhaustive]
pub struct Condition {
    /// It has one equation.
    pub program: Program,
    pub relation: Relation,
}

/// A set of real points in the variables of one system. What is said of it holds for every value within any `±`.
#[derive(Debug)]
pub struct Inequalities {
    pub(super) subject: Subject,
    /// It changes with every condition.
    pub(super) identity: Identity,
    declarations: Declarations,
    bounds: Vec<Bounds>,
    constraints: Vec<String>,
    conditions: Vec<Condition>,
}

impl Inequalities {
    /// All real points.
    pub fn none(given: &Given) -> Inequalities {
        Inequalities {
            subject: given.subject.clone(),
            identity: Identity::default(),
            declarations: Declarations { errors: Errors::Kept { relative: None }, ..given.declarations() },
            bounds: vec![Bounds::default(); given.variables.len()],
            constraints: Vec::new(),
            conditions: Vec::new(),
        }
    }

    /// For each variable.
    pub fn bounds(&self) -> &[Bounds] {
        &self.bounds
    }

    pub fn constraints(&self) -> &[String] {
        &self.constraints
    }

    /// Those of the bounds and the constraints together.
    pub fn conditions(&self) -> &[Condition] {
        &self.conditions
    }

    /// One side of a comparison, in the canonical grammar.
    pub fn compile(&self, text: &str) -> Result<Compiled, Error> {
        let compiled = self.declarations.compile(&[text])?;
        if compiled.program.constants.are_real() {
            Ok(compiled)
        } else {
            Err(Error::invalid("it is not real"))
        }
    }

    /// At the lower `end` 0 or the upper 1. A second bound at the same end becomes a constraint.
    pub fn bound(&mut self, variable: usize, end: usize, text: String) -> Result<(), Error> {
        let name = self.declarations.variables[variable].clone();
        let sign = [">=", "<="][end];
        match &self.bounds[variable][end] {
            Some(known) if *known == text => Ok(()),
            Some(_) => self.constrain(&name, sign, &text),
            None => self.add(&name, sign, &text).map(|()| self.bounds[variable][end] = Some(text)),
        }
    }

    pub fn constrain(&mut self, left: &str, sign: &str, right: &str) -> Result<(), Error> {
        self.add(left, sign, right).map(|()| self.constraints.push(format!("{left} {sign} {right}")))
    }

    fn add(&mut self, left: &str, sign: &str, right: &str) -> Result<(), Error> {
        let (larger, smaller) = if sign.starts_with('<') { (right, left) } else { (left, right) };
        let relation = match sign {
            "!=" => Relation::Unequal,
            "<" | ">" => Relation::Above,
            "<=" | ">=" => Relation::AtLeast,
            _ => return Err(Error::invalid("it is no comparison")),
        };
        let program = self.compile(&format!("{larger} - ({smaller})"))?.program;
        self.conditions.push(Condition { program, relation });
        self.identity = Identity::default();
        Ok(())
    }
}
