//! A system compiled to a straight-line program, unexpanded, and its one evaluator.

mod algebra;
mod builder;
mod constants;
mod evaluate;
mod fold;

use std::ops::Range;
use std::sync::atomic::{AtomicU64, Ordering::Relaxed};

use rustc_hash::FxHashMap;

use crate::number::Function;

pub use algebra::Algebra;
pub use builder::{Builder, Value};
pub use constants::{Constant, Constants, Spelling};
pub use evaluate::{Coefficients, Values};
pub use fold::{Number, REAL_FUNCTIONS};

/// Nodes 0 to n − 1 are the variables and then any parameters, node n is the number 1, and instructions follow.
pub(crate) type Node = u32;

/// Operands always come before the instruction.
#[derive(Clone, Debug)]
pub(crate) enum Instruction {
    /// A range of [`Program::terms`].
    Sum(Range<u32>),
    Product(Node, Node),
    Call(Function, Node),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Term {
    pub constant: u32,
    pub node: Node,
}

/// What a node was written as, where the program computes that in a roundabout way.
#[derive(Clone, Copy, Debug)]
pub(crate) enum Written {
    /// The base and the exponent.
    Power(Term, Term),
    Min(Term, Term),
    Max(Term, Term),
}

/// What one equation depends on.
#[derive(Debug)]
struct Output {
    /// Its instructions, last first: the first is the sum that is its value.
    nodes: Vec<Node>,
    variables: Vec<u32>,
    /// How many variables the earlier outputs have between them.
    first_entry: usize,
    /// An upper bound on the total degree, or `None` if it is not written as a polynomial.
    degree: Option<usize>,
}

/// Ties a proof to what it is about. Each default is a new one.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Identity(u64);

impl Default for Identity {
    fn default() -> Identity {
        static NEXT: AtomicU64 = AtomicU64::new(0);
        Identity(NEXT.fetch_add(1, Relaxed))
    }
}

#[derive(Debug, Default)]
pub struct Program {
    identity: Identity,
    variables: usize,
    instructions: Vec<Instruction>,
    terms: Vec<Term>,
    outputs: Vec<Output>,
    written: FxHashMap<Node, Written>,
    pub constants: Constants,
}

impl Program {
    pub(crate) fn identity(&self) -> Identity {
        self.identity
    }

    /// The number of equations. The tests of a root need as many variables.
    pub fn size(&self) -> usize {
        self.outputs.len()
    }

    /// The number of variables and parameters.
    pub fn inputs(&self) -> usize {
        self.variables
    }

    pub fn is_polynomial(&self) -> bool {
        self.outputs.iter().all(|output| output.degree.is_some())
    }

    /// Whether it has no function of its variables but division.
    pub fn is_rational(&self) -> bool {
        self.instructions
            .iter()
            .all(|own| !matches!(own, Instruction::Call(function, _) if *function != Function::Recip))
    }

    /// Upper bounds on the equations' degrees, if they are polynomials.
    pub fn degrees(&self) -> Option<Vec<usize>> {
        self.outputs.iter().map(|output| output.degree).collect()
    }

    pub fn nodes(&self) -> usize {
        self.variables + 1 + self.instructions.len()
    }

    pub fn operations(&self) -> u64 {
        (self.instructions.len() + self.terms.len()) as u64
    }

    /// Bézout's bound on the multiplicity of an isolated root, or `usize::MAX` if there is none.
    pub fn bezout_bound(&self) -> usize {
        self.degrees().map_or(usize::MAX, |degrees| degrees.into_iter().fold(1, usize::saturating_mul))
    }

    /// The variables that occur in an equation, in increasing order.
    pub fn variables_of(&self, equation: usize) -> &[u32] {
        &self.outputs[equation].variables
    }

    /// Where an equation's derivatives start among those of all equations.
    pub fn first_entry(&self, equation: usize) -> usize {
        self.outputs[equation].first_entry
    }

    /// Whether an equation has this function of its variables.
    pub fn has(&self, function: Function) -> bool {
        self.instructions
            .iter()
            .any(|instruction| matches!(instruction, Instruction::Call(f, _) if *f == function))
    }

    /// The node that is an equation's value.
    pub(crate) fn output(&self, equation: usize) -> Node {
        self.outputs[equation].nodes[0]
    }

    pub(crate) fn terms_in(&self, range: &Range<u32>) -> &[Term] {
        &self.terms[range.start as usize..range.end as usize]
    }

    pub(crate) fn written_as(&self, node: Node) -> Option<Written> {
        self.written.get(&node).copied()
    }

    pub(crate) fn instruction(&self, node: Node) -> &Instruction {
        &self.instructions[node as usize - self.variables - 1]
    }
}
