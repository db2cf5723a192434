//! The evaluator: values forward and gradients in reverse, over any ring and any [`Algebra`].

use std::ops::Range;
use std::sync::Arc;

use rustc_hash::FxHashMap;

use super::{Algebra, Instruction, Node, Program};
use crate::meter::{Meter, Metered, Stop};
use crate::number::{Approx, DOUBLE_BITS, Disc, Function, Part, Ring, Scalar, add_multiple, with_its_toll};

/// Up to this cost of a product, the loops over an algebra's coefficients cost as much. So they get
/// a copy for the trivial algebra, from which the compiler removes them.
const CHEAP: u64 = 40;

/// The program's constants in one kind of number.
pub struct Coefficients<T> {
    values: Arc<Vec<T>>,
    /// Whether each term has a value of its own, even where terms share a constant.
    per_term: bool,
    /// The number 1, and the precision of functions.
    one: T,
    bits: u32,
}

impl<T: Ring> Coefficients<T> {
    /// One value for each of the program's constants, in a ring that needs no precision.
    pub fn new(values: Vec<T>, one: T) -> Self {
        Coefficients { values: values.into(), per_term: false, one, bits: DOUBLE_BITS }
    }

    pub fn map<U>(&self, mut f: impl FnMut(&T) -> U) -> Coefficients<U> {
        let Coefficients { ref values, per_term, ref one, bits } = *self;
        Coefficients { one: f(one), values: Arc::new(values.iter().map(f).collect()), per_term, bits }
    }

    pub fn with_one(self, one: T) -> Self {
        Coefficients { one, ..self }
    }

    /// The first `count` Taylor coefficients of `function` at `a`, where it has `value`.
    fn taylor(
        &self,
        function: Function,
        (a, value): (&T, Option<T>),
        count: usize,
        meter: &Meter,
    ) -> Metered<Vec<T>> {
        let (taylor, toll) = with_its_toll(|| {
            let value = value.or_else(|| a.apply(function, self.bits))?;
            function.taylor(a, value, count, &self.one, self.bits)
        });
        // The usual cost of a call has been charged already.
        if toll > T::CALL_COST {
            meter.charge(toll - T::CALL_COST)?;
        }
        taylor.ok_or(Stop::Undefined(function))
    }

    /// Out of line, to keep the evaluator's loop small.
    #[inline(never)]
    fn call(&self, function: Function, a: &[T], algebra: &Algebra, meter: &Meter) -> Metered<Vec<T>> {
        meter.charge(self.cost_of_call(algebra, &a[0]))?;
        Ok(algebra.series(&self.taylor(function, (&a[0], None), algebra.nilpotency(), meter)?, a))
    }

    fn cost_of_call(&self, algebra: &Algebra, a: &T) -> u64 {
        let value = T::CALL_COST * a.weight() * (1 + u64::from(self.bits / 256).pow(2));
        value + T::COST * a.weight().pow(2) * (algebra.nilpotency() * algebra.products()) as u64
    }
}

/// The value of every node.
pub struct Values<'a, T> {
    program: &'a Program,
    algebra: &'a Algebra,
    coefficients: &'a Coefficients<T>,
    nodes: Vec<T>,
}

impl Program {
    /// The constants enclosed in, or approximated by, `T` at a precision of `bits`.
    pub fn coefficients<T: Scalar>(&self, bits: u32, meter: &Meter) -> Metered<Coefficients<T>> {
        let values = if T::Part::ARBITRARY {
            Arc::new(self.constants.balls(bits, meter)?.iter().map(|z| T::from_ball(z, bits)).collect())
        } else {
            self.constants.converted(|z| z.convert(|part| Part::from_twofold(part, bits)))
        };
        Ok(Coefficients { values, per_term: false, one: T::one(), bits })
    }

    /// The constants enclosed in discs.
    pub fn discs<K: Approx<Part = f64>>(&self) -> Coefficients<Disc<K>> {
        let values = self.constants.converted(|z| Disc::around(z, 0.0));
        Coefficients { values, per_term: false, one: Disc::one(), bits: DOUBLE_BITS }
    }

    /// `coefficients` with every term's changed separately.
    pub fn disturbed<T: Approx>(
        &self,
        coefficients: &Coefficients<T>,
        mut disturb: impl FnMut(&T) -> T,
    ) -> Coefficients<T> {
        let values = self.terms.iter().map(|term| disturb(&coefficients.values[term.constant as usize]));
        Coefficients {
            values: Arc::new(values.collect()),
            per_term: true,
            one: T::one(),
            bits: coefficients.bits,
        }
    }

    /// Runs the program on `inputs`, which holds one element of the algebra for each variable.
    pub fn evaluate<'a, T: Ring>(
        &'a self,
        algebra: &'a Algebra,
        coefficients: &'a Coefficients<T>,
        inputs: &[T],
        meter: &Meter,
    ) -> Metered<Values<'a, T>> {
        match algebra.dimension() {
            1 if T::COST <= CHEAP => self.evaluate_in(1, algebra, coefficients, inputs, meter),
            dimension => self.evaluate_in(dimension, algebra, coefficients, inputs, meter),
        }
    }

    #[inline(always)]
    fn evaluate_in<'a, T: Ring>(
        &'a self,
        dimension: usize,
        algebra: &'a Algebra,
        coefficients: &'a Coefficients<T>,
        inputs: &[T],
        meter: &Meter,
    ) -> Metered<Values<'a, T>> {
        let mut nodes = Vec::with_capacity(self.nodes() * dimension);
        nodes.extend_from_slice(&inputs[..self.variables * dimension]);
        nodes.push(coefficients.one.clone());
        nodes.resize_with(self.nodes() * dimension, T::zero);
        let mut tab = meter.tab();
        for (instruction, node) in self.instructions.iter().zip(self.variables + 1..) {
            let (earlier, rest) = nodes.split_at_mut(node * dimension);
            let value = &mut rest[..dimension];
            let of = |node| element(earlier, node, dimension);
            match instruction {
                Instruction::Sum(terms) => {
                    let mut sum = T::zero();
                    for (coefficient, operand) in self.terms(coefficients, terms) {
                        let operand = of(operand);
                        tab.charge(T::COST * coefficient.weight() * operand[0].weight() * dimension as u64)?;
                        sum.accumulate(coefficient, &operand[0]);
                        if dimension > 1 {
                            add_multiple(&mut value[1..], coefficient, &operand[1..]);
                        }
                    }
                    sum.tidy();
                    value[0] = sum;
                }
                &Instruction::Product(a, b) => {
                    let weight = of(a)[0].weight() * of(b)[0].weight();
                    tab.charge(T::COST * weight * algebra.products() as u64)?;
                    algebra.add_product(value, of(a), of(b));
                }
                &Instruction::Call(function, a) => {
                    value.clone_from_slice(&coefficients.call(function, of(a), algebra, meter)?);
                }
            }
        }
        tab.settle()?;
        Ok(Values { program: self, algebra, coefficients, nodes })
    }

    /// The coefficient and the operand of each term of a sum.
    #[inline(always)]
    fn terms<'c, T>(
        &'c self,
        coefficients: &'c Coefficients<T>,
        range: &Range<u32>,
    ) -> impl Iterator<Item = (&'c T, Node)> {
        let values = &coefficients.values[..];
        let per_term = coefficients.per_term;
        let terms = self.terms[range.start as usize..range.end as usize].iter().zip(range.clone());
        terms.map(move |(term, index)| {
            (&values[if per_term { index } else { term.constant } as usize], term.node)
        })
    }
}

impl<T: Ring> Values<'_, T> {
    pub fn equation(&self, equation: usize) -> &[T] {
        self.node(self.program.outputs[equation].nodes[0])
    }

    pub(crate) fn node(&self, node: Node) -> &[T] {
        element(&self.nodes, node, self.algebra.dimension())
    }

    /// Each call of a function, with its node and that of its argument.
    fn call_nodes(&self) -> impl Iterator<Item = (Function, Node, Node)> {
        let first = self.program.variables as Node + 1;
        let instructions = if self.program.is_polynomial() { &[][..] } else { &self.program.instructions };
        instructions.iter().zip(first..).filter_map(|(instruction, node)| match *instruction {
            Instruction::Call(function, a) => Some((function, node, a)),
            _ => None,
        })
    }

    /// Each call of a function, with its argument and its value.
    pub fn calls(&self) -> impl Iterator<Item = (Function, &[T], &[T])> {
        let of = |node| element(&self.nodes, node, self.algebra.dimension());
        self.call_nodes().map(move |(function, node, a)| (function, of(a), of(node)))
    }

    /// For the node of each call, the function's derivative at its argument.
    fn slopes(&self, meter: &Meter) -> Metered<FxHashMap<Node, Vec<T>>> {
        let Values { algebra, coefficients, .. } = *self;
        let slope = |(function, node, a)| {
            let [a, value] = [a, node].map(|node| element(&self.nodes, node, algebra.dimension()));
            meter.charge(coefficients.cost_of_call(algebra, &a[0]))?;
            let taylor = coefficients.taylor(
                function,
                (&a[0], Some(value[0].clone())),
                algebra.nilpotency() + 1,
                meter,
            )?;
            let powers = std::iter::successors(Some(T::one()), |power| Some(power.add(&T::one())));
            let derivative: Vec<T> = taylor[1..].iter().zip(powers).map(|(c, power)| c.mul(&power)).collect();
            Ok((node, algebra.series(&derivative, a)))
        };
        self.call_nodes().map(slope).collect()
    }

    /// For each equation in turn, its derivative in each of [`Program::variables_of`] it.
    pub fn gradients(&self, meter: &Meter) -> Metered<Vec<T>> {
        match self.algebra.dimension() {
            1 if T::COST <= CHEAP => self.gradients_in(1, meter),
            dimension => self.gradients_in(dimension, meter),
        }
    }

    #[inline(always)]
    fn gradients_in(&self, dimension: usize, meter: &Meter) -> Metered<Vec<T>> {
        let Values { program, algebra, coefficients, .. } = *self;
        let entries: usize = program.outputs.iter().map(|output| output.variables.len()).sum();
        let mut gradients = Vec::with_capacity(entries * dimension);
        let slopes = self.slopes(meter)?;
        let mut adjoints = vec![T::zero(); self.nodes.len()];
        let mut tab = meter.tab();
        let varies = |(_, operand): &(&T, Node)| *operand as usize != program.variables;
        for output in &program.outputs {
            // The equation's own sum passes its coefficients on as they are.
            let Instruction::Sum(terms) = program.instruction(output.nodes[0]) else {
                unreachable!("an equation is a sum")
            };
            tab.charge(T::COST * (terms.len() * dimension) as u64)?;
            for (coefficient, operand) in program.terms(coefficients, terms).filter(varies) {
                let adjoint = &mut adjoints[operand as usize * dimension];
                *adjoint = if adjoint.is_zero() { coefficient.clone() } else { adjoint.add(coefficient) };
            }
            for &node in &output.nodes[1..] {
                let (earlier, rest) = adjoints.split_at_mut(node as usize * dimension);
                let adjoint = &mut rest[..dimension];
                match program.instruction(node) {
                    Instruction::Sum(terms) => {
                        tab.charge(T::COST * (terms.len() * dimension) as u64)?;
                        for (coefficient, operand) in program.terms(coefficients, terms).filter(varies) {
                            add_multiple(element_mut(earlier, operand, dimension), coefficient, adjoint);
                        }
                    }
                    &Instruction::Call(_, a) => {
                        tab.charge(T::COST * algebra.products() as u64)?;
                        algebra.add_product(element_mut(earlier, a, dimension), adjoint, &slopes[&node]);
                    }
                    &Instruction::Product(a, b) => {
                        tab.charge(2 * T::COST * algebra.products() as u64)?;
                        let of = |node| element(&self.nodes, node, dimension);
                        algebra.add_product(element_mut(earlier, a, dimension), adjoint, of(b));
                        algebra.add_product(element_mut(earlier, b, dimension), adjoint, of(a));
                    }
                }
                adjoint.iter_mut().for_each(|part| *part = T::zero());
            }
            for &variable in &output.variables {
                let adjoint = element_mut(&mut adjoints, variable, dimension);
                gradients.extend(adjoint.iter_mut().map(|part| std::mem::replace(part, T::zero())));
            }
        }
        tab.settle()?;
        Ok(gradients)
    }
}

#[inline]
fn element<T>(all: &[T], node: Node, dimension: usize) -> &[T] {
    &all[node as usize * dimension..(node as usize + 1) * dimension]
}

#[inline]
fn element_mut<T>(all: &mut [T], node: Node, dimension: usize) -> &mut [T] {
    &mut all[node as usize * dimension..(node as usize + 1) * dimension]
}
