//! A region's bounds and constraints: their texts, and the programs of just those.

use std::sync::Arc;

use super::Rectangles;
use crate::Error;
use crate::facts::{Given, Subject};
use crate::program::{Identity, Program};
use crate::text::{Compiled, Declarations, Errors};

const ONLY_RECTANGLES: &str =
    "complex numbers have no order, so a rectangle takes no inequality and no other bound";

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

/// A condition as it was written.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Comparison {
    pub left: String,
    pub sign: String,
    pub right: String,
    /// The variable and the end, if it is their bound.
    pub bound: Option<(usize, usize)>,
}

impl Comparison {
    /// One that holds at every limit of the points at which this does, where it is continuous.
    pub fn closure(&self) -> Option<Comparison> {
        (self.sign != "!=").then(|| Comparison { sign: format!("{}=", &self.sign[..1]), ..self.clone() })
    }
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
    comparisons: Vec<Comparison>,
    edges: Option<usize>,
    rectangles: Option<Rectangles>,
    /// Equations that hold at every root of the system, and help to rule out boxes.
    pub(crate) consequences: Option<Arc<Program>>,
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
            comparisons: Vec::new(),
            edges: None,
            rectangles: None,
            consequences: None,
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

    /// As they were added, like [`Inequalities::conditions`].
    pub(crate) fn comparisons(&self) -> &[Comparison] {
        &self.comparisons
    }

    /// `Some` for a region in which only the roots count that are in no tame box: then so many conditions are its edges.
    pub fn edges(&self) -> Option<usize> {
        self.edges
    }

    /// Makes it such a region. The conditions that follow must only bound the parameter.
    pub(crate) fn end_the_edges(&mut self) {
        self.edges = Some(self.conditions.len());
        self.identity = Identity::default();
    }

    /// Then the region is of complex points, and the bounds are those of their real parts.
    pub fn rectangles(&self) -> Option<&Rectangles> {
        self.rectangles.as_ref()
    }

    /// Makes it such a region, with these bounds on the imaginary parts. It takes no further condition.
    pub fn give_rectangles(&mut self, imaginary: Vec<[String; 2]>) -> Result<(), Error> {
        if !self.constraints.is_empty() || self.edges.is_some() || self.rectangles.is_some() {
            return Err(Error::invalid(ONLY_RECTANGLES));
        }
        self.rectangles = Some(Rectangles::new(&self.bounds, imaginary)?);
        self.identity = Identity::default();
        Ok(())
    }

    /// Whether both are real, and have the same conditions.
    pub(super) fn is(&self, other: &Inequalities) -> bool {
        self.comparisons == other.comparisons
            && self.edges == other.edges
            && self.rectangles.is_none()
            && other.rectangles.is_none()
    }

    /// At the lower `end` 0 or the upper 1. A second bound at the same end becomes a constraint.
    pub fn bound(&mut self, variable: usize, end: usize, text: String) -> Result<(), Error> {
        let left = self.declarations.variables[variable].clone();
        let sign = [">=", "<="][end].into();
        match &self.bounds[variable][end] {
            Some(known) if *known == text => Ok(()),
            known => self.add(Comparison {
                left,
                sign,
                right: text,
                bound: known.is_none().then_some((variable, end)),
            }),
        }
    }

    pub fn constrain(&mut self, left: &str, sign: &str, right: &str) -> Result<(), Error> {
        self.add(Comparison { left: left.into(), sign: sign.into(), right: right.into(), bound: None })
    }

    pub(crate) fn add(&mut self, comparison: Comparison) -> Result<(), Error> {
        if self.rectangles.is_some() {
            return Err(Error::invalid(ONLY_RECTANGLES));
        }
        let Comparison { left, sign, right, bound } = &comparison;
        let (larger, smaller) = if sign.starts_with('<') { (right, left) } else { (left, right) };
        let relation = match &**sign {
            "!=" => Relation::Unequal,
            "<" | ">" => Relation::Above,
            "<=" | ">=" => Relation::AtLeast,
            _ => return Err(Error::invalid("it is no comparison")),
        };
        let program = self.compile(&format!("{larger} - ({smaller})"))?.program;
        match *bound {
            Some((variable, end)) => self.bounds[variable][end] = Some(right.clone()),
            None => self.constraints.push(format!("{left} {sign} {right}")),
        }
        self.conditions.push(Condition { program, relation });
        self.comparisons.push(comparison);
        self.identity = Identity::default();
        Ok(())
    }
}
