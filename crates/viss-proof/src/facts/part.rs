//! What a root of a square system that is made from the given one says of all the equations.
//!
//! - **Refuted.** An equation that misses 0 on the box of a part's roots shows that none of them is the system's.
//! - **Equivalent.** If every equation is a constant combination of those in the part, both have the same ideal.
//! - **Exact.** Otherwise every equation must vanish at the exact root. A simple root stays simple, and the
//!   multiplicity of any other is that of the dual space of all the equations. That says nothing of the root's
//!   neighbours, so a cluster is passed on only if the root is all of it.
//! - **Smooth.** If r equations give all the others, and have a simple root with n − r variables held, their Jacobian
//!   has rank r there. By the implicit function theorem the roots about it form a manifold of dimension n − r.
//!
//! A root needs every equation to be analytic about it, so one on a cut or at a pole is left undecided.

use std::sync::Arc;

use super::{Boxes, Cluster, Given, RootFact, Subject};
use crate::Error;
use crate::boxes;
use crate::claims::Facts;
use crate::claims::exact::Dimension;
use crate::meter::{Meter, Metered, within_budget};
use crate::number::{Ball, Cx, Ring, decimal};

/// No factor or held value is longer than this.
const LONGEST_NUMBER: usize = 1000;

/// An equation, from 0, times a whole number or a fraction.
#[derive(Clone, Debug, PartialEq)]
pub struct Multiple {
    pub equation: usize,
    pub factor: String,
}

/// A variable, from 0, and the real and imaginary part of its value as decimals.
#[derive(Clone, Debug)]
pub struct Held {
    pub variable: usize,
    pub value: [String; 2],
}

/// A square system of sums of the given equations. It has every root of those.
#[derive(Clone)]
pub struct Part {
    pub(crate) whole: Arc<Given>,
    square: Arc<Given>,
    combinations: Arc<[Vec<Multiple>]>,
}

/// A square system of some given equations, with the other variables held. It misses the roots that have other values.
pub struct Slice {
    whole: Arc<Given>,
    square: Arc<Given>,
    rows: Vec<usize>,
    held: Vec<Held>,
}

/// An equation, from 0, and its values on the box of a part's roots.
#[derive(Clone)]
pub struct Value {
    pub equation: usize,
    pub enclosure: Cx<Ball>,
}

#[derive(Clone)]
pub enum Verdict {
    /// A root of all the equations.
    Root(RootFact),
    /// No root of the system is in the box of the part's root, nor in the outer box of any cluster of that.
    Refuted(Value),
    /// It claims nothing. It has the first equation in doubt, if the part has a root at all.
    Undecided(Option<Value>),
}

/// The verdict on one root of a part.
#[derive(Clone)]
pub struct Lifted {
    pub(crate) whole: Subject,
    pub(crate) part: Subject,
    /// That of the part's own roots.
    pub(crate) cluster: Option<Cluster>,
    verdict: Verdict,
}

impl Lifted {
    pub fn verdict(&self) -> &Verdict {
        &self.verdict
    }

    pub fn root(&self) -> Option<&RootFact> {
        if let Verdict::Root(root) = &self.verdict { Some(root) } else { None }
    }

    /// `true` guarantees that no root of the system is in the outer box of the part's cluster.
    pub fn refutes_a_cluster(&self) -> bool {
        self.cluster.is_some() && matches!(self.verdict, Verdict::Refuted(_))
    }
}

fn is_a_number(text: &str) -> bool {
    decimal::read(text, LONGEST_NUMBER).is_some()
}

fn square_of(whole: &Given, equations: Option<Vec<String>>) -> Result<Arc<Given>, Error> {
    let equations = equations.filter(|all| all.len() == whole.variables.len() && whole.parameters.is_empty());
    Given::compile(whole.declarations(), &equations.ok_or_else(|| Error::invalid("it is malformed"))?)
}

/// The equation that a sum is, if it is one alone.
pub fn lone_equation(terms: &[Multiple]) -> Option<usize> {
    if let [only] = terms { (only.factor == "1").then_some(only.equation) } else { None }
}

/// Success guarantees that every equation is analytic about the boxes, and encloses it on them.
fn analytic_values(whole: &Given, place: &Boxes, meter: &Meter) -> Metered<Option<Vec<Cx<Ball>>>> {
    let Some(place) = boxes::read_all(place, boxes::read) else { return Ok(None) };
    let is_analytic = whole.program.is_rational() || boxes::is_analytic_about(&whole.program, &place, meter)?;
    if is_analytic { boxes::values_on(&whole.program, &place, meter) } else { Ok(None) }
}

impl Part {
    pub fn new(whole: &Arc<Given>, combinations: Vec<Vec<Multiple>>) -> Result<Part, Error> {
        let term = |Multiple { equation, factor }: &Multiple| {
            let text = whole.equations.get(*equation).filter(|_| factor.splitn(2, '/').all(is_a_number))?;
            Some(format!("({factor})*({text})"))
        };
        let sum = |terms: &Vec<Multiple>| match lone_equation(terms) {
            Some(row) => whole.equations.get(row).cloned(),
            None => Some(terms.iter().map(term).collect::<Option<Vec<_>>>()?.join(" + ")),
        };
        let square = square_of(whole, combinations.iter().map(sum).collect())?;
        Ok(Part { whole: whole.clone(), square, combinations: combinations.into() })
    }

    pub fn square(&self) -> &Arc<Given> {
        &self.square
    }

    pub fn combinations(&self) -> &[Vec<Multiple>] {
        &self.combinations
    }

    /// A root of any other system, or one whose cluster has errors, is left undecided.
    pub fn lift(&self, root: &RootFact, meter: &Meter) -> Metered<Lifted> {
        let is_own = root.subject == self.square.subject
            && root.dimension.is_none()
            && root.cluster.as_ref().is_none_or(|cluster| cluster.errors.is_none() && !cluster.is_real_only);
        let verdict = if is_own { within_budget(self.decide(root, meter))? } else { None };
        Ok(Lifted {
            whole: self.whole.subject.clone(),
            part: self.square.subject.clone(),
            cluster: root.cluster.clone().filter(|_| is_own),
            verdict: verdict.unwrap_or(Verdict::Undecided(None)),
        })
    }

    fn decide(&self, root: &RootFact, meter: &Meter) -> Metered<Option<Verdict>> {
        let whole = &*self.whole;
        let place = root.cluster.as_ref().map(Cluster::inner).or(root.is_unperturbed().then_some(&root.x));
        let Some(exactly) = place.and_then(|place| boxes::read_all(place, boxes::read)) else {
            return Ok(None);
        };
        let Some(values) = boxes::values_on(&whole.program, &exactly, meter)? else { return Ok(None) };
        let value = |equation: usize| Value { equation, enclosure: values[equation].clone() };
        if let Some(equation) = values.iter().position(|value| !value.contains_zero()) {
            return Ok(Some(Verdict::Refuted(value(equation))));
        }
        let at_the_root = analytic_values(whole, &root.x, meter)?.filter(|_| root.is_unperturbed());
        let Some(at_the_root) = at_the_root else { return Ok(None) };
        let rows: Vec<usize> = self.combinations.iter().filter_map(|terms| lone_equation(terms)).collect();
        let lifted = RootFact { subject: whole.subject.clone(), ..root.clone() };
        if rows.len() == self.combinations.len() && whole.follows_from(&rows, meter)? {
            let is_analytic =
                place == Some(&root.x) || boxes::is_analytic_about(&whole.program, &exactly, meter)?;
            return Ok(is_analytic.then_some(Verdict::Root(lifted)));
        }
        let vanishing =
            root.exact.as_ref().map(|exact| exact.vanishing(&whole.program, meter)).transpose()?;
        let vanishes = |&row: &usize| {
            rows.contains(&row)
                || at_the_root[row].is_zero()
                || vanishing.as_ref().is_some_and(|all| all[row])
        };
        if let Some(equation) = (0..values.len()).find(|row| !vanishes(row)) {
            return Ok(Some(Verdict::Undecided(Some(value(equation)))));
        }
        Ok(self.with_its_own_multiplicity(lifted, meter)?.map(Verdict::Root))
    }

    /// `root` is one of all the equations, and still has the multiplicity and the cluster of the part.
    fn with_its_own_multiplicity(&self, root: RootFact, meter: &Meter) -> Metered<Option<RootFact>> {
        let cluster = root.cluster.clone().filter(|_| root.is_all_of_its_cluster());
        if root.is_regular {
            return Ok(Some(RootFact { cluster, ..root }));
        }
        let Some(exact) = &root.exact else { return Ok(None) };
        let mut dual = Dimension::default();
        exact.dual_space(&self.whole.program, usize::MAX, &mut dual, meter)?;
        let count = dual.at_least;
        // A regular root is the only one in its box, which takes a cluster with just that box to show.
        let cluster = cluster.filter(|cluster| cluster.inner == root.x).map(|own| Cluster { count, ..own });
        let facts = Facts { isolated: Some(true), at_least: count, at_most: Some(count), ..root.facts };
        let is_decided = dual.complete && (count > 1 || cluster.is_some());
        Ok(is_decided.then_some(RootFact { facts, is_regular: count == 1, cluster, ..root }))
    }
}

impl Slice {
    pub fn new(whole: &Arc<Given>, rows: Vec<usize>, held: Vec<Held>) -> Result<Slice, Error> {
        let holding = |Held { variable, value: [re, im] }: &Held| {
            let name = whole.variables.get(*variable).filter(|_| is_a_number(re) && is_a_number(im))?;
            let unit = whole.program.constants.spelling.of_i();
            Some(if im == "0" {
                format!("{name} - ({re})")
            } else {
                format!("{name} - ({re}) - ({im})*{unit}")
            })
        };
        let equations =
            rows.iter().map(|&row| whole.equations.get(row).cloned()).chain(held.iter().map(holding));
        let square = square_of(whole, equations.collect::<Option<_>>().filter(|_| !held.is_empty()))?;
        Ok(Slice { whole: whole.clone(), square, rows, held })
    }

    pub fn square(&self) -> &Arc<Given> {
        &self.square
    }

    pub fn rows(&self) -> &[usize] {
        &self.rows
    }

    pub fn held(&self) -> &[Held] {
        &self.held
    }

    /// Success guarantees that `root` is a smooth point of the given system's roots. Failure claims nothing.
    pub fn smooth_point(&self, root: &RootFact, meter: &Meter) -> Metered<Option<RootFact>> {
        let whole = &*self.whole;
        let is_smooth = root.subject == self.square.subject
            && root.is_regular
            && root.is_unperturbed()
            && root.dimension.is_none()
            && analytic_values(whole, &root.x, meter)?.is_some()
            && whole.follows_from(&self.rows, meter)?;
        Ok(is_smooth.then(|| RootFact {
            subject: whole.subject.clone(),
            facts: Facts { isolated: Some(false), at_least: 1, at_most: None, ..root.facts },
            is_regular: self.rows.len() == whole.equations.len(),
            dimension: Some(self.held.len()),
            cluster: None,
            ..root.clone()
        }))
    }
}
