//! Equations and conditions as operations on sets of real numbers.

use std::ops::Range;

use super::{Condition, Relation};
use crate::number::{Function, Span};
use crate::program::{Instruction, Program, Term, Written};

/// Operands are earlier slots. The first slots are the variables.
#[derive(Clone, Debug)]
pub(super) enum Operation {
    Variable,
    /// A constant, and a range of [`Tape::terms`].
    Sum(Span, Range<usize>),
    Product(usize, usize),
    /// The exponent is at least 2.
    Power(usize, u32),
    /// a^b, which also has a value at a = 0 if b ≥ 0, and at a < 0 if b is whole.
    RealPower(usize, usize),
    Min(usize, usize),
    Max(usize, usize),
    /// `atan2`, with y first. It has no value at the origin.
    Angle(usize, usize),
    Call(Function, usize),
}

pub struct Tape {
    pub(super) variables: usize,
    pub(super) operations: Vec<Operation>,
    pub(super) terms: Vec<(Span, usize)>,
    pub(super) equations: Vec<usize>,
    pub(super) conditions: Vec<(usize, Relation)>,
    /// The slots that are steps.
    pub(super) steps: Vec<usize>,
    /// For each slot, the operations that read it.
    pub(super) readers: Vec<Vec<u32>>,
    /// For each equation, the slots that it rests on, last first.
    pub(super) reach: Vec<Vec<u32>>,
}

/// A term's value. Most factors are ±1, and cost nothing.
#[inline(always)]
pub(super) fn times(factor: Span, x: Span) -> Span {
    match factor {
        Span { lo: 1.0, hi: 1.0 } => x,
        Span { lo: -1.0, hi: -1.0 } => -x,
        _ => factor * x,
    }
}

impl Tape {
    /// `None` unless every program has real constants, and the same variables.
    pub fn new(equations: &Program, conditions: &[Condition]) -> Option<Tape> {
        Tape::with_consequences(equations, None, conditions)
    }

    /// With no equation and no condition.
    pub(super) fn of_sides(variables: usize) -> Tape {
        Tape {
            variables,
            operations: vec![Operation::Variable; variables],
            terms: Vec::new(),
            equations: Vec::new(),
            conditions: Vec::new(),
            steps: Vec::new(),
            readers: vec![Vec::new(); variables],
            reach: Vec::new(),
        }
    }

    /// As [`Tape::new`], with more equations, which come last.
    pub(super) fn with_consequences(
        equations: &Program,
        more: Option<&Program>,
        conditions: &[Condition],
    ) -> Option<Tape> {
        let mut tape = Tape::of_sides(equations.inputs());
        for program in [equations].into_iter().chain(more) {
            let slots = tape.append(program)?;
            tape.equations.extend(slots);
        }
        for Condition { program, relation } in conditions {
            let slots = tape.append(program)?;
            tape.conditions.extend(slots.into_iter().map(|slot| (slot, *relation)));
        }
        tape.drop_unread_powers();
        let mut readers = vec![Vec::new(); tape.operations.len()];
        for slot in 0..readers.len() {
            tape.operands(slot).for_each(|operand| readers[operand].push(slot as u32));
        }
        tape.readers = readers;
        let is_a_step = |&slot: &usize| matches!(tape.operations[slot], Operation::Call(Function::Step, _));
        tape.steps = (0..tape.operations.len()).filter(is_a_step).collect();
        tape.reach = tape.equations.iter().map(|&slot| tape.rests_on(slot)).collect();
        Some(tape)
    }

    /// Adds what a program's equations rest on, and returns their slots.
    fn append(&mut self, program: &Program) -> Option<Vec<usize>> {
        (program.constants.are_real() && program.inputs() == self.variables).then_some(())?;
        let mut slots: Vec<usize> = (0..program.nodes()).collect();
        for node in program.needed_by(0..program.size()) {
            let mut operand = |term: Term| self.push_sum(program, &[term], &slots);
            slots[node as usize] = match (program.written_as(node), program.instruction(node)) {
                (Some(written), _) => {
                    let operation = match written {
                        Written::Power(a, b) => Operation::RealPower(operand(a), operand(b)),
                        Written::Min(a, b) => Operation::Min(operand(a), operand(b)),
                        Written::Max(a, b) => Operation::Max(operand(a), operand(b)),
                        Written::Angle(y, x) => Operation::Angle(operand(y), operand(x)),
                    };
                    self.push(operation)
                }
                (_, Instruction::Sum(terms)) => self.push_sum(program, program.terms_in(terms), &slots),
                (_, &Instruction::Product(a, b)) => self.push_product(slots[a as usize], slots[b as usize]),
                (_, &Instruction::Call(function, a)) => {
                    self.push(Operation::Call(function, slots[a as usize]))
                }
            };
        }
        Some((0..program.size()).map(|row| slots[program.output(row) as usize]).collect())
    }

    /// The steps to x⁵ are of no use once it is one operation, and have no domain of their own.
    fn drop_unread_powers(&mut self) {
        let mut is_read = vec![false; self.operations.len()];
        for slot in (0..is_read.len()).rev() {
            if !is_read[slot] && matches!(self.operations[slot], Operation::Power(..)) {
                self.operations[slot] = Operation::Sum(Span::ZERO, 0..0);
            }
            self.operands(slot).for_each(|operand| is_read[operand] = true);
        }
    }

    fn push(&mut self, operation: Operation) -> usize {
        self.operations.push(operation);
        self.operations.len() - 1
    }

    /// Terms in the same slot are gathered, so that x − x is 0.
    fn push_sum(&mut self, program: &Program, terms: &[Term], slots: &[usize]) -> usize {
        let mut constant = Span::ZERO;
        let mut gathered = Vec::new();
        for term in terms {
            let factor = program.constants.span(term.constant);
            match term.node as usize {
                node if node != self.variables => gathered.push((factor, slots[node])),
                _ => constant = constant.exact_sum(factor),
            }
        }
        gathered.sort_by_key(|&(_, slot)| slot);
        let start = self.terms.len();
        for run in gathered.chunk_by(|a, b| a.1 == b.1) {
            self.terms.push((run.iter().fold(Span::ZERO, |sum, term| sum.exact_sum(term.0)), run[0].1));
        }
        self.push(Operation::Sum(constant, start..self.terms.len()))
    }

    fn push_product(&mut self, a: usize, b: usize) -> usize {
        let as_power = |slot: usize| match self.operations[slot] {
            Operation::Power(base, exponent) => (base, exponent),
            _ => (slot, 1),
        };
        let (base, first) = as_power(a);
        let (other, second) = as_power(b);
        self.push(if base == other {
            Operation::Power(base, first + second)
        } else {
            Operation::Product(a, b)
        })
    }

    pub(super) fn operands(&self, slot: usize) -> impl Iterator<Item = usize> {
        let (terms, pair) = match self.operations[slot] {
            Operation::Variable => (0..0, [None; 2]),
            Operation::Sum(_, ref terms) => (terms.clone(), [None; 2]),
            Operation::Power(a, _) | Operation::Call(_, a) => (0..0, [Some(a), None]),
            Operation::Product(a, b)
            | Operation::RealPower(a, b)
            | Operation::Min(a, b)
            | Operation::Max(a, b)
            | Operation::Angle(a, b) => (0..0, [Some(a), Some(b)]),
        };
        self.terms[terms].iter().map(|&(_, slot)| slot).chain(pair.into_iter().flatten())
    }

    fn rests_on(&self, slot: usize) -> Vec<u32> {
        let mut waiting = std::collections::BTreeSet::from([slot]);
        let mut slots = Vec::new();
        while let Some(slot) = waiting.pop_last() {
            slots.push(slot as u32);
            waiting.extend(self.operands(slot));
        }
        slots
    }

    /// `true` guarantees that every operation is real and analytic on the box.
    pub fn is_analytic_on(&self, sides: &[Span]) -> bool {
        self.analytic_spans(sides).is_some()
    }

    /// `true` guarantees that an equation vanishes nowhere on the box.
    pub fn misses_zero_on(&self, sides: &[Span]) -> bool {
        let spans = self.images(sides);
        spans.is_none_or(|spans| self.equations.iter().any(|&slot| !spans[slot].contains(0.0)))
    }

    /// Every slot's values on the box. `None` if one has none.
    fn images(&self, sides: &[Span]) -> Option<Vec<Span>> {
        let mut spans = sides.to_vec();
        for slot in self.variables..self.operations.len() {
            spans.push(Some(self.image(slot, &spans)).filter(|image| !image.is_empty())?);
        }
        Some(spans)
    }

    pub fn variables(&self) -> usize {
        self.variables
    }

    pub fn equations(&self) -> usize {
        self.equations.len()
    }

    /// Holds every value of a slot, for operands in `spans`.
    #[inline(always)]
    pub(super) fn image(&self, slot: usize, spans: &[Span]) -> Span {
        match self.operations[slot] {
            Operation::Variable => spans[slot],
            Operation::Sum(constant, ref terms) => self.terms[terms.clone()]
                .iter()
                .fold(constant, |sum, &(factor, slot)| sum + times(factor, spans[slot])),
            Operation::Product(a, b) => spans[a] * spans[b],
            Operation::Power(a, exponent) => spans[a].power(exponent),
            Operation::RealPower(a, b) => spans[a].real_power(spans[b]),
            Operation::Min(a, b) => spans[a].min(spans[b]),
            Operation::Max(a, b) => spans[a].max(spans[b]),
            Operation::Angle(y, x) => spans[y].angle(spans[x]),
            Operation::Call(function, a) => spans[a].image(function),
        }
    }

    /// About the nanoseconds that an operation takes.
    #[inline(always)]
    pub(super) fn cost(&self, slot: usize) -> u64 {
        match self.operations[slot] {
            Operation::Sum(_, ref terms) => 12 + 8 * terms.len() as u64,
            Operation::Call(Function::Erf, _) => 800,
            Operation::Call(Function::Special(_), _) => 3000,
            Operation::Call(Function::Recip | Function::Abs | Function::Sqrt | Function::Step, _) => 30,
            Operation::Call(..) => 120,
            Operation::RealPower(..) | Operation::Angle(..) => 200,
            _ => 25,
        }
    }

    /// Puts the span of each slot of the equations on a box in `spans`. `true` guarantees that each has a real
    /// value all over it.
    pub(super) fn evaluate(&self, sides: &[Span], spans: &mut Vec<Span>) -> bool {
        spans.clear();
        spans.extend(sides);
        for slot in self.variables..=self.equations.iter().copied().max().unwrap_or(0) {
            let is_defined = match self.operations[slot] {
                Operation::Call(function, a) => spans[a].is_inside(function),
                Operation::RealPower(a, _) => spans[a].lo > 0.0,
                Operation::Angle(y, x) => !spans[y].contains(0.0) || !spans[x].contains(0.0),
                _ => true,
            };
            if !is_defined {
                return false;
            }
            let image = self.image(slot, spans);
            spans.push(image);
        }
        true
    }

    /// `true` guarantees that some operation has a real value nowhere on the box.
    pub fn has_no_value(&self, sides: &[Span]) -> bool {
        self.images(sides).is_none()
    }
}
