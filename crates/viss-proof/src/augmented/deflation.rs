//! The choices that fix an augmented system: which columns, rows and directions, and how often.

use crate::Limits;
use crate::number::Cx;
use crate::program::Program;

/// The most coefficients that evaluating or differentiating an augmented system may hold: a few
/// hundred megabytes.
const MOST_COEFFICIENTS: usize = 1 << 25;

/// One variable t of the algebra, with t^order = 0: `order − 1` steps of the same corank along
/// the same direction. The paper's deflation has order 2 throughout.
#[derive(Clone, Debug, PartialEq)]
pub struct Factor {
    pub order: usize,
    /// The paper's c: variables whose coefficient of t is fixed.
    pub columns: Vec<usize>,
    /// The paper's k: equations that are perturbed, each by powers of the matching column.
    pub rows: Vec<usize>,
    /// The coefficient of t for each column.
    pub direction: Vec<f64>,
}

/// Equation `equation` loses b · (x_variable − anchor)^power.
#[derive(Clone, Copy, Debug)]
pub struct Smoothing {
    pub equation: usize,
    pub variable: usize,
    pub power: usize,
    pub anchor: Cx<f64>,
    /// The index of the factor that brought it in.
    pub factor: usize,
}

/// Each factor's columns and rows are among those of the factor before.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Deflation {
    pub factors: Vec<Factor>,
    /// For each column of the first factor, the point about which its powers are taken. Missing
    /// ones are 0.
    pub anchors: Vec<Cx<f64>>,
    /// How many of the system's own parameters stand in place of the b: none, or all of a breadth-one system's.
    pub parameters: usize,
}

impl Deflation {
    /// The dimension of the algebra.
    pub fn dimension(&self) -> usize {
        self.factors.iter().fold(1, |product, factor| product.saturating_mul(factor.order))
    }

    pub fn steps(&self) -> usize {
        self.factors.iter().map(|factor| factor.order - 1).sum()
    }

    /// Whether this is the breadth-one system, whose order is the multiplicity.
    pub fn is_breadth_one(&self) -> bool {
        matches!(&self.factors[..], [only] if only.columns.len() == 1)
    }

    pub fn is_real(&self) -> bool {
        self.anchors.iter().all(|anchor| anchor.im == 0.0)
    }

    /// The terms of the perturbation, step by step. Step s brings in the power s.
    pub fn smoothing(&self) -> Vec<Smoothing> {
        let mut terms = Vec::new();
        let mut power = 0;
        for (index, factor) in self.factors.iter().enumerate().filter(|_| self.parameters == 0) {
            for _ in 1..factor.order {
                for (&variable, &equation) in factor.columns.iter().zip(&factor.rows) {
                    let place = self.factors[0].columns.binary_search(&variable).ok();
                    let anchor = place.and_then(|place| self.anchors.get(place).copied());
                    let anchor = anchor.unwrap_or(Cx::real(0.0));
                    terms.push(Smoothing { equation, variable, power, anchor, factor: index });
                }
                power += 1;
            }
        }
        terms
    }

    /// Whether the system is within the limits, for this program.
    pub fn fits(&self, program: &Program, limits: &Limits) -> bool {
        if self.dimension().saturating_mul(program.size()) > limits.augmented_size {
            return false;
        }
        let products: usize = self.factors.iter().map(|f| f.order * (f.order + 1) / 2).product();
        let last = program.size() - 1;
        let entries = program.first_entry(last) + program.variables_of(last).len();
        let corank = self.factors.first().map_or(0, |first| first.columns.len());
        let border = (corank * self.dimension()).saturating_mul(self.dimension() * program.size());
        let largest = (products * entries).max(program.nodes() * self.dimension()).max(border);
        self.factors.is_empty() || largest <= MOST_COEFFICIENTS
    }

    /// What the rest of the code relies on, for a deflation that comes from outside.
    pub fn is_well_formed(&self, variables: usize) -> bool {
        let (mut columns, mut rows): (Vec<usize>, Vec<usize>) =
            ((0..variables).collect(), (0..variables).collect());
        let within = |inner: &[usize], outer: &[usize]| {
            inner.is_sorted_by(|a, b| a < b) && inner.iter().all(|i| outer.binary_search(i).is_ok())
        };
        let anchored = self.factors.first().map_or(0, |first| first.columns.len());
        (self.parameters == 0 || self.is_breadth_one() && self.steps() == self.parameters)
            && self.anchors.len() <= anchored
            && self.anchors.iter().all(|anchor| anchor.re.is_finite() && anchor.im.is_finite())
            && self.factors.iter().all(|factor| {
                let corank = factor.columns.len();
                let sound = factor.order >= 2
                    && corank >= 1
                    && [factor.rows.len(), factor.direction.len()] == [corank; 2]
                    && factor.direction.iter().all(|entry| entry.is_normal())
                    && within(&factor.columns, &columns)
                    && within(&factor.rows, &rows);
                (columns, rows) = (factor.columns.clone(), factor.rows.clone());
                sound
            })
    }
}
