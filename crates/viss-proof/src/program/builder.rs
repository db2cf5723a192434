//! Builds a program from a parser's sums and products. It shares equal products, and holds the
//! program to the limits.

use dashu_base::UnsignedAbs;
use dashu_ratio::RBig;
use rustc_hash::FxHashMap;

use super::fold::Folder;
use super::{Instruction, Node, Number, Output, Program, Term, Written};
use crate::number::{Cx, Function};
use crate::{Error, Limits};

/// Stands for the node of the number 1, whose index depends on the number of variables.
pub(super) const ONE: Node = Node::MAX;

/// A constant times a node.
#[derive(Clone, Debug)]
pub struct Value {
    pub coefficient: Number,
    pub(super) node: Node,
    /// A function counts as a variable.
    degree: usize,
    has_call: bool,
}

/// A sum that is still being read.
pub struct Sum {
    constant: Option<Number>,
    terms: Vec<Term>,
    degree: usize,
    has_call: bool,
}

/// ± whole / 2^square_roots.
pub struct Exponent {
    pub negative: bool,
    pub whole: usize,
    pub square_roots: usize,
}

pub struct Builder {
    pub(super) program: Program,
    /// Whether a branch may have left calls that nothing reads.
    pub(super) has_choices: bool,
    products: FxHashMap<(Node, Node), Node>,
    /// Whether equal sums and calls are shared too.
    pub shares_all: bool,
    sums: FxHashMap<Vec<Term>, Node>,
    calls: FxHashMap<(Function, Node), Node>,
    /// For each node, the last output that reached it, from 1.
    reached: Vec<u32>,
    pub folder: Folder,
    limits: Limits,
}

impl Value {
    fn constant(coefficient: Number) -> Value {
        Value { coefficient, node: ONE, degree: 0, has_call: false }
    }

    pub(super) fn of_call(node: Node) -> Value {
        Value { coefficient: Number::One, node, degree: 1, has_call: true }
    }

    pub fn is_constant(&self) -> bool {
        self.node == ONE
    }
}

impl Builder {
    pub fn new(variables: usize, limits: Limits, source_bytes: usize) -> Builder {
        Builder {
            program: Program { variables, ..Program::default() },
            products: FxHashMap::default(),
            shares_all: false,
            has_choices: false,
            sums: FxHashMap::default(),
            calls: FxHashMap::default(),
            reached: Vec::new(),
            folder: Folder::new(limits.number_digits, source_bytes),
            limits,
        }
    }

    pub fn limits(&self) -> &Limits {
        &self.limits
    }

    pub fn finish(mut self) -> Program {
        if self.has_choices {
            self.drop_unread_calls();
        }
        Program { constants: self.folder.constants, ..self.program }
    }

    pub fn variable(index: usize) -> Value {
        Value { coefficient: Number::One, node: index as Node, degree: 1, has_call: false }
    }

    pub fn imaginary_unit() -> Value {
        Value::constant(Number::Rational(Box::new(Cx { re: RBig::ZERO, im: RBig::ONE })))
    }

    pub fn pi(&mut self) -> Result<Value, Error> {
        self.folder.pi().map(Value::constant)
    }

    pub fn literal(&mut self, digits: &str) -> Result<Value, Error> {
        self.folder.literal(digits).map(Value::constant)
    }

    pub fn negate(&mut self, value: Value) -> Result<Value, Error> {
        Ok(Value { coefficient: self.folder.product(Number::MinusOne, value.coefficient)?, ..value })
    }

    pub fn product(&mut self, a: Value, b: Value) -> Result<Value, Error> {
        let degree = a.degree + b.degree;
        let has_call = a.has_call || b.has_call;
        if degree > self.limits.degree {
            let limit = self.limits.degree;
            return Err(Error::limit(format!("the degree is past the limit of {limit}")));
        }
        let node = match (a.node.min(b.node), a.node.max(b.node)) {
            (node, ONE) => node,
            pair => match self.products.get(&pair) {
                Some(&node) => node,
                None => {
                    let node = self.push(Instruction::Product(pair.0, pair.1))?;
                    *self.products.entry(pair).or_insert(node)
                }
            },
        };
        Ok(Value { coefficient: self.folder.product(a.coefficient, b.coefficient)?, node, degree, has_call })
    }

    pub fn power(&mut self, base: Value, exponent: usize) -> Result<Value, Error> {
        match exponent {
            // It is 1 only where the base is defined.
            0 if base.has_call => {
                let nothing = self.literal("0").and_then(|zero| self.product(zero, base))?;
                self.sum_of(Value::constant(Number::One), nothing)
            }
            0 => Ok(Value::constant(Number::One)),
            1 => Ok(base),
            _ => {
                let half = self.power(base.clone(), exponent / 2)?;
                let even = self.product(half.clone(), half)?;
                if exponent.is_multiple_of(2) { Ok(even) } else { self.product(even, base) }
            }
        }
    }

    /// The exponent, if its power needs no logarithm.
    pub fn exponent(&self, value: &Value) -> Result<Option<Exponent>, Error> {
        const MOST_SQUARE_ROOTS: usize = 3;
        let rational = value.coefficient.rational().filter(|z| value.is_constant() && z.im.is_zero());
        let Some(Cx { re: q, .. }) = rational else { return Ok(None) };
        let Some(square_roots) =
            (0..=MOST_SQUARE_ROOTS).find(|&roots| *q.denominator() == (1u32 << roots).into())
        else {
            return Ok(None);
        };
        let limit = self.limits.degree;
        match usize::try_from(q.numerator().unsigned_abs()) {
            Ok(whole) if whole <= limit => {
                Ok(Some(Exponent { negative: q < RBig::ZERO, whole, square_roots }))
            }
            _ => Err(Error::limit(format!("an exponent is past the degree limit of {limit}"))),
        }
    }

    pub fn call(&mut self, function: Function, value: Value) -> Result<Value, Error> {
        if value.is_constant() {
            return self.folder.call(function, value.coefficient).map(Value::constant);
        }
        let argument = self.argument(value)?;
        let node = match self.calls.get(&(function, argument)) {
            Some(&node) => node,
            None => self.push(Instruction::Call(function, argument))?,
        };
        self.calls.extend(self.shares_all.then_some(((function, argument), node)));
        Ok(Value::of_call(node))
    }

    /// A node for a value that is not constant.
    pub(super) fn argument(&mut self, value: Value) -> Result<Node, Error> {
        if matches!(value.coefficient, Number::One) {
            return Ok(value.node);
        }
        let sum = self.start_sum(value)?;
        Ok(self.push_sum(sum)?.node)
    }

    /// exp(`exponent` · log `base`).
    pub fn real_power(&mut self, base: Value, exponent: Value) -> Result<Value, Error> {
        let written = (!base.is_constant()).then(|| Written::Power(self.term(&base), self.term(&exponent)));
        let logarithm = self.call(Function::Log, base)?;
        let product = self.product(exponent, logarithm)?;
        let Some(written) = written else { return self.call(Function::Exp, product) };
        // A node of its own, since the same call written out has a smaller domain.
        let argument = self.argument(product)?;
        let node = self.push(Instruction::Call(Function::Exp, argument))?;
        self.program.written.insert(node, written);
        Ok(Value::of_call(node))
    }

    /// (a + b ± |a − b|) / 2, with + for the larger.
    pub fn extreme(&mut self, a: Value, b: Value, larger: bool) -> Result<Value, Error> {
        let written = if larger { Written::Max } else { Written::Min }(self.term(&a), self.term(&b));
        let minus_b = self.negate(b.clone())?;
        let difference = self.sum_of(a.clone(), minus_b)?;
        let gap = self.call(Function::Abs, difference)?;
        let gap = if larger { gap } else { self.negate(gap)? };
        let half = self.literal("0.5")?;
        let first = self.product(half.clone(), a)?;
        let mut sum = self.start_sum(first)?;
        for term in [b, gap] {
            let term = self.product(half.clone(), term)?;
            self.add_term(&mut sum, term)?;
        }
        let value = self.finish_sum(sum)?;
        self.program.written.extend((!value.is_constant()).then_some((value.node, written)));
        Ok(value)
    }

    pub(super) fn term(&mut self, value: &Value) -> Term {
        let node = if value.is_constant() { self.program.variables as Node } else { value.node };
        Term { constant: self.folder.index(value.coefficient.clone()), node }
    }

    /// Any constant within `error` of `value`.
    pub fn within(&mut self, value: Value, error: Value) -> Result<Value, Error> {
        self.folder.within(value.coefficient, error.coefficient).map(Value::constant)
    }

    pub fn start_sum(&mut self, first: Value) -> Result<Sum, Error> {
        let mut sum = Sum { constant: None, terms: Vec::new(), degree: 0, has_call: false };
        self.add_term(&mut sum, first).map(|()| sum)
    }

    pub fn add_term(&mut self, sum: &mut Sum, term: Value) -> Result<(), Error> {
        if term.is_constant() {
            sum.constant = Some(match sum.constant.take() {
                Some(earlier) => self.folder.sum(earlier, term.coefficient)?,
                None => term.coefficient,
            });
            return Ok(());
        }
        (sum.degree, sum.has_call) = (sum.degree.max(term.degree), sum.has_call || term.has_call);
        sum.terms.push(Term { constant: self.folder.index(term.coefficient), node: term.node });
        self.check_operations(sum.terms.len())
    }

    pub fn finish_sum(&mut self, mut sum: Sum) -> Result<Value, Error> {
        match sum.constant.take_if(|_| sum.terms.is_empty()) {
            Some(constant) => Ok(Value::constant(constant)),
            None => self.push_sum(sum),
        }
    }

    pub fn sum_of(&mut self, a: Value, b: Value) -> Result<Value, Error> {
        let mut sum = self.start_sum(a)?;
        self.add_term(&mut sum, b)?;
        self.finish_sum(sum)
    }

    /// Makes `value` the next equation.
    pub fn output(&mut self, mut value: Value) -> Result<(), Error> {
        let variables = self.program.variables as Node;
        let is_sum = matches!(value.coefficient, Number::One)
            && (variables + 1..ONE).contains(&value.node)
            && matches!(self.program.instruction(value.node), Instruction::Sum(_));
        if !is_sum {
            value = self.start_sum(value).and_then(|sum| self.push_sum(sum))?;
        }
        let stamp = self.program.outputs.len() as u32 + 1;
        self.reached.resize(self.program.nodes(), 0);
        let first_entry =
            self.program.outputs.last().map_or(0, |last| last.first_entry + last.variables.len());
        let mut output = Output {
            nodes: vec![value.node],
            variables: Vec::new(),
            first_entry,
            degree: (!value.has_call).then_some(value.degree),
        };
        let mut next = 0;
        while let Some(&node) = output.nodes.get(next) {
            next += 1;
            let mut reach = |operand: Node| {
                if std::mem::replace(&mut self.reached[operand as usize], stamp) != stamp {
                    match operand.cmp(&variables) {
                        std::cmp::Ordering::Less => output.variables.push(operand),
                        std::cmp::Ordering::Equal => {}
                        std::cmp::Ordering::Greater => output.nodes.push(operand),
                    }
                }
            };
            match self.program.instruction(node) {
                Instruction::Sum(terms) => {
                    terms.clone().for_each(|term| reach(self.program.terms[term as usize].node));
                }
                &Instruction::Product(a, b) => [a, b].into_iter().for_each(reach),
                &Instruction::Call(_, a) => reach(a),
            }
        }
        output.nodes.sort_unstable_by(|a, b| b.cmp(a));
        output.variables.sort_unstable();
        self.program.outputs.push(output);
        Ok(())
    }

    pub(super) fn push_sum(&mut self, mut sum: Sum) -> Result<Value, Error> {
        if let Some(constant) = sum.constant {
            sum.terms
                .push(Term { constant: self.folder.index(constant), node: self.program.variables as Node });
        }
        let node = match self.sums.get(&sum.terms) {
            Some(&node) => node,
            None => {
                let start = self.program.terms.len() as u32;
                self.program.terms.extend(&sum.terms);
                self.push(Instruction::Sum(start..self.program.terms.len() as u32))?
            }
        };
        self.sums.extend(self.shares_all.then_some((sum.terms, node)));
        Ok(Value { coefficient: Number::One, node, degree: sum.degree, has_call: sum.has_call })
    }

    pub(super) fn push(&mut self, instruction: Instruction) -> Result<Node, Error> {
        self.program.instructions.push(instruction);
        self.check_operations(0).map(|()| self.program.nodes() as Node - 1)
    }

    fn check_operations(&self, pending: usize) -> Result<(), Error> {
        let limit = self.limits.operations;
        if self.program.operations() as usize + pending > limit {
            return Err(Error::limit(format!("the system is past the limit of {limit} operations")));
        }
        Ok(())
    }
}
