//! Functions in pieces: `ifelse`, `sign` and `atan2`.
//!
//! A choice is s·a + (1 − s)·b, for a *switch* s that is 1 or 0. The branch that is not taken need not have a value. So in
//! a copy of each branch, every function has the argument s·u + (1 − s)·c, for a constant c at which it is analytic.

use std::collections::BTreeSet;

use rustc_hash::FxHashMap;

use super::builder::ONE;
use super::{Builder, Instruction, Node, Number, Term, Value, Written};
use crate::Error;
use crate::number::Function;

impl Builder {
    fn constant(&mut self, digits: &str, factor: Value) -> Result<Value, Error> {
        self.literal(digits).and_then(|constant| self.product(constant, factor))
    }

    pub fn difference(&mut self, a: Value, b: Value) -> Result<Value, Error> {
        self.negate(b).and_then(|b| self.sum_of(a, b))
    }

    /// The opposite switch.
    pub fn not(&mut self, switch: Value) -> Result<Value, Error> {
        self.literal("1").and_then(|one| self.difference(one, switch))
    }

    /// The switch that is 1 where `a` is above `b`.
    pub fn above(&mut self, a: Value, b: Value) -> Result<Value, Error> {
        self.difference(a, b).and_then(|gap| self.call(Function::Step, gap))
    }

    pub fn sign(&mut self, value: Value) -> Result<Value, Error> {
        let below = self.negate(value.clone()).and_then(|opposite| self.call(Function::Step, opposite))?;
        self.call(Function::Step, value).and_then(|above| self.difference(above, below))
    }

    pub fn choose(&mut self, switch: Value, then: Value, otherwise: Value) -> Result<Value, Error> {
        self.has_choices = true;
        if let Some(fixed) = switch.coefficient.rational().filter(|_| switch.is_constant()) {
            return Ok(if fixed.re.is_zero() { otherwise } else { then });
        }
        let switches = [self.argument(switch.clone())?, self.not(switch).and_then(|not| self.argument(not))?];
        let mut branch = |value: Value, [on, off]: [Node; 2]| {
            let guarded = self.guarded(value, [on, off])?;
            self.product(Value::of_call(on), guarded)
        };
        let (then, otherwise) = (branch(then, switches)?, branch(otherwise, [switches[1], switches[0]])?);
        self.sum_of(then, otherwise)
    }

    /// The term where the first switch is on, and a harmless argument of `function` where the second is.
    fn guard(&mut self, term: Term, function: Function, [on, off]: [Node; 2]) -> Result<Node, Error> {
        let mut value =
            Value::of_call(if term.node as usize == self.program.variables { ONE } else { term.node });
        value.coefficient = Number::Irrational(term.constant);
        let own = self.product(Value::of_call(on), value)?;
        let harmless =
            self.constant(if function == Function::Acosh { "2" } else { "0.5" }, Value::of_call(off))?;
        Ok(self.sum_of(own, harmless)?.node)
    }

    /// A copy that is `value` where the first switch is on, and has some value where the second is.
    fn guarded(&mut self, mut value: Value, switches: [Node; 2]) -> Result<Value, Error> {
        let is_an_instruction = |node: &Node| (self.program.variables as Node + 1..ONE).contains(node);
        let mut waiting: BTreeSet<Node> = [value.node].into_iter().filter(is_an_instruction).collect();
        let mut nodes = Vec::new();
        while let Some(node) = waiting.pop_last() {
            nodes.push(node);
            waiting.extend(self.program.operands(node).filter(is_an_instruction));
        }
        let one = self.folder.index(Number::One);
        let mut copies: FxHashMap<Node, Node> = FxHashMap::default();
        for node in nodes.into_iter().rev() {
            let copy = |node: Node| copies.get(&node).copied().unwrap_or(node);
            let copied = |term: Term| Term { node: copy(term.node), ..term };
            let instruction = match self.program.instruction(node).clone() {
                Instruction::Call(function, a) => Instruction::Call(
                    function,
                    self.guard(Term { constant: one, node: copy(a) }, function, switches)?,
                ),
                _ if self.program.operands(node).all(|operand| copy(operand) == operand) => continue,
                Instruction::Product(a, b) => Instruction::Product(copy(a), copy(b)),
                Instruction::Sum(range) => {
                    let terms: Vec<Term> =
                        self.program.terms_in(&range).iter().copied().map(copied).collect();
                    let start = self.program.terms.len() as u32;
                    self.program.terms.extend(terms);
                    Instruction::Sum(start..self.program.terms.len() as u32)
                }
            };
            let written = self.program.written_as(node);
            let mut guard = |term| {
                self.guard(copied(term), Function::Log, switches).map(|node| Term { constant: one, node })
            };
            let written = match written {
                None => None,
                Some(Written::Min(a, b)) => Some(Written::Min(copied(a), copied(b))),
                Some(Written::Max(a, b)) => Some(Written::Max(copied(a), copied(b))),
                Some(Written::Power(a, b)) => Some(Written::Power(guard(a)?, copied(b))),
                Some(Written::Angle(y, x)) => Some(Written::Angle(guard(y)?, guard(x)?)),
            };
            let own = self.push(instruction)?;
            self.program.written.extend(written.map(|written| (own, written)));
            copies.insert(node, own);
        }
        value.node = copies.get(&value.node).copied().unwrap_or(value.node);
        Ok(value)
    }

    /// The evaluator computes every instruction, and the originals of the copies need not have a value.
    pub(super) fn drop_unread_calls(&mut self) {
        let program = &mut self.program;
        let mut is_read = vec![false; program.nodes()];
        program
            .outputs
            .iter()
            .flat_map(|output| &output.nodes)
            .for_each(|&node| is_read[node as usize] = true);
        for (instruction, node) in program.instructions.iter_mut().zip(program.variables + 1..) {
            if !is_read[node] && matches!(instruction, Instruction::Call(..)) {
                *instruction = Instruction::Sum(0..0);
            }
        }
        program.written.retain(|&node, _| is_read[node as usize]);
    }

    /// 2 atan(y / (√(x² + y²) + x)), which is analytic just where the angle is.
    pub fn angle(&mut self, y: Value, x: Value) -> Result<Value, Error> {
        let is_on_the_cut = y.is_constant() && y.coefficient.rational().is_some_and(|y| y.re.is_zero());
        if is_on_the_cut && x.is_constant() {
            let sign = self.call(Function::Recip, x).and_then(|over| self.call(Function::Step, over))?;
            let (is_left, pi) = (self.not(sign)?, self.pi()?);
            return self.product(is_left, pi);
        }
        let written = Written::Angle(self.term(&y), self.term(&x));
        let (across, along) = (self.power(y.clone(), 2)?, self.power(x.clone(), 2)?);
        let size = self.sum_of(across, along).and_then(|square| self.call(Function::Sqrt, square))?;
        let over = self.sum_of(size, x).and_then(|sum| self.call(Function::Recip, sum))?;
        let half = self.product(y, over).and_then(|ratio| self.call(Function::Atan, ratio))?;
        let angle = self.constant("2", half)?;
        if angle.is_constant() {
            return Ok(angle);
        }
        // A node of its own, since the same formula written out has no value on the cut.
        let (start, term) = (self.program.terms.len() as u32, self.term(&angle));
        self.program.terms.push(term);
        let node = self.push(Instruction::Sum(start..start + 1))?;
        self.program.written.insert(node, written);
        Ok(Value::of_call(node))
    }
}
