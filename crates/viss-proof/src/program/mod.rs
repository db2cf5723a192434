//! A system compiled to a straight-line program, unexpanded, and its one evaluator.

mod algebra;
mod builder;
mod choice;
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
    /// `atan2`, with y first.
    Angle(Term, Term),
}

impl Written {
    pub fn operands(self) -> [Term; 2] {
        let (Written::Power(a, b) | Written::Min(a, b) | Written::Max(a, b) | Written::Angle(a, b)) = self;
        [a, b]
    }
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

    /// About the nanoseconds of one evaluation on a piece of the plane.
    pub fn cost_in_the_plane(&self) -> u64 {
        let of_a_call = |instruction: &Instruction| match instruction {
            Instruction::Call(Function::Special(_) | Function::Erf, _) => 40_000,
            Instruction::Call(..) => 1000,
            _ => 0,
        };
        150 * self.operations() + self.instructions.iter().map(of_a_call).sum::<u64>()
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

    /// Whether it has a function of its variables that is only of real numbers, or `atan2`.
    pub fn is_only_real(&self) -> bool {
        self.written.values().any(|written| matches!(written, Written::Angle(..)))
            || self
                .instructions
                .iter()
                .any(|own| matches!(own, Instruction::Call(function, _) if function.is_only_real()))
    }

    /// The instructions that these equations rest on as they were written, in order.
    pub(crate) fn needed_by(&self, rows: impl IntoIterator<Item = usize>) -> Vec<Node> {
        self.resting_under(rows.into_iter().map(|row| self.output(row)))
    }

    /// The same for any nodes, with themselves.
    pub(crate) fn resting_under(&self, nodes: impl IntoIterator<Item = Node>) -> Vec<Node> {
        let mut is_needed = vec![false; self.nodes()];
        nodes.into_iter().for_each(|node| is_needed[node as usize] = true);
        let instructions = self.variables as Node + 1..self.nodes() as Node;
        for node in instructions.clone().rev() {
            match self.written_as(node) {
                _ if !is_needed[node as usize] => {}
                Some(written) => {
                    written.operands().iter().for_each(|term| is_needed[term.node as usize] = true)
                }
                None => self.operands(node).for_each(|operand| is_needed[operand as usize] = true),
            }
        }
        instructions.filter(|&node| is_needed[node as usize]).collect()
    }

    /// Those of an instruction, as it is computed.
    pub(crate) fn operands(&self, node: Node) -> impl Iterator<Item = Node> {
        let (terms, pair) = match *self.instruction(node) {
            Instruction::Sum(ref terms) => (self.terms_in(terms), [None; 2]),
            Instruction::Product(a, b) => (&[][..], [Some(a), Some(b)]),
            Instruction::Call(_, a) => (&[][..], [Some(a), None]),
        };
        terms.iter().map(|term| term.node).chain(pair.into_iter().flatten())
    }

    /// The node that is an equation's value.
    pub(crate) fn output(&self, equation: usize) -> Node {
        self.outputs[equation].nodes[0]
    }

    pub(crate) fn terms_in(&self, range: &Range<u32>) -> &[Term] {
        &self.terms[range.start as usize..range.end as usize]
    }

    /// None, unless the node is a sum.
    pub(crate) fn terms_of(&self, node: Node) -> &[Term] {
        if let Instruction::Sum(range) = self.instruction(node) { self.terms_in(range) } else { &[] }
    }

    pub(crate) fn written_as(&self, node: Node) -> Option<Written> {
        self.written.get(&node).copied()
    }

    pub(crate) fn instruction(&self, node: Node) -> &Instruction {
        &self.instructions[node as usize - self.variables - 1]
    }
}
