//! A program's equations multiplied out exactly, for the arguments that read their terms.
//!
//! What is not a rational number or a variable is an *atom*: one more variable, which stands for an irrational
//! or uncertain constant, or for a call of a function. An identity that holds for all values of the atoms holds
//! for their true ones.

use std::collections::BTreeMap;

use crate::claims::exact::{Exact, null_space};
use crate::claims::polynomial::{Monomial, Polynomial};
use crate::meter::{Meter, Metered, Stop};
use crate::number::{Ball, Cx, Function, Gaussian, Ring};
use crate::program::{Constant, Instruction, Node, Program};

/// No polynomial is carried on with more terms than this: some tens of megabytes.
const MOST_TERMS: usize = 200_000;

pub type Terms = Polynomial<Gaussian>;
/// The variables of a monomial in increasing order, each with its power.
pub type Exponents = Vec<(u32, u32)>;
/// Equations by their index, each with a factor.
pub type Combination = Vec<(usize, Gaussian)>;

/// Wherever the program is defined, no divisor is zero, and each of its equations is the polynomial here times
/// powers of the divisors. Constant k is the atom `variables` + k.
pub struct Expanded {
    pub variables: usize,
    pub equations: Vec<Terms>,
    pub divisors: Vec<Terms>,
}

#[derive(Clone)]
struct Fraction {
    top: Terms,
    /// The power of each divisor.
    bottom: BTreeMap<usize, u32>,
}

impl From<Terms> for Fraction {
    fn from(top: Terms) -> Fraction {
        Fraction { top, bottom: BTreeMap::new() }
    }
}

fn variable(index: usize) -> Terms {
    Terms::shifted_variable(&Gaussian::zero(), index, usize::MAX)
}

struct Expander<'a> {
    program: &'a Program,
    divisors: Vec<Terms>,
    meter: &'a Meter<'a>,
}

impl Expander<'_> {
    fn add_product(&self, sum: &mut Terms, a: &Terms, b: &Terms) -> Metered<()> {
        self.meter.charge(Terms::COST.saturating_mul(a.weight()).saturating_mul(b.weight()))?;
        if sum.terms.len().max(a.terms.len().saturating_mul(b.terms.len())) > MOST_TERMS {
            return Err(Stop::OutOfWork);
        }
        sum.add_product(a, b);
        Ok(())
    }

    fn product(&self, a: &Terms, b: &Terms) -> Metered<Terms> {
        let mut product = Terms::zero();
        self.add_product(&mut product, a, b).map(|()| product)
    }

    fn times_divisors(&self, mut terms: Terms, powers: impl Iterator<Item = (usize, u32)>) -> Metered<Terms> {
        for (divisor, power) in powers {
            for _ in 0..power {
                terms = self.product(&terms, &self.divisors[divisor])?;
            }
        }
        Ok(terms)
    }

    /// Rational factors are kept apart from the atom, so that −√2 and √2 share one.
    fn constant(&self, mut index: u32) -> Terms {
        let constants = self.program.constants.list();
        let mut factor = Gaussian::one();
        loop {
            let operands = match constants[index as usize] {
                Constant::Rational(ref z) => return Terms::constant(&z.mul(&factor)),
                Constant::Product(a, b) => Some([(a, b), (b, a)]),
                _ => None,
            };
            let rational =
                operands.into_iter().flatten().find_map(|(one, other)| match &constants[one as usize] {
                    Constant::Rational(z) => Some((z, other)),
                    _ => None,
                });
            let Some((z, other)) = rational else {
                return variable(self.program.inputs() + index as usize).mul(&Terms::constant(&factor));
            };
            factor = factor.mul(z);
            index = other;
        }
    }

    fn sum<'f>(&self, terms: impl Iterator<Item = (u32, &'f Fraction)> + Clone) -> Metered<Fraction> {
        let mut sum = Fraction::from(Terms::zero());
        for (&divisor, &power) in terms.clone().flat_map(|(_, term)| &term.bottom) {
            let common = sum.bottom.entry(divisor).or_default();
            *common = power.max(*common);
        }
        for (constant, term) in terms {
            let lacking = sum.bottom.iter().map(|(&d, power)| (d, power - term.bottom.get(&d).unwrap_or(&0)));
            let factor = self.times_divisors(self.constant(constant), lacking)?;
            self.add_product(&mut sum.top, &factor, &term.top)?;
        }
        Ok(sum)
    }

    fn times(&self, a: &Fraction, b: &Fraction) -> Metered<Fraction> {
        let mut bottom = a.bottom.clone();
        for (&divisor, &power) in &b.bottom {
            let own = bottom.entry(divisor).or_default();
            *own = own.checked_add(power).ok_or(Stop::OutOfWork)?;
        }
        Ok(Fraction { top: self.product(&a.top, &b.top)?, bottom })
    }

    /// One over a node. A product gives a divisor for each factor, so that 1/(1 + r)² and 1/(1 + r)³ share one.
    fn reciprocal(&mut self, node: Node, nodes: &[Fraction]) -> Metered<Fraction> {
        let mut result = Fraction::from(Terms::one());
        let mut factors = vec![node];
        while let Some(node) = factors.pop() {
            if node as usize > self.program.inputs()
                && let &Instruction::Product(a, b) = self.program.instruction(node)
            {
                factors.extend([a, b]);
                continue;
            }
            let Fraction { top, bottom } = &nodes[node as usize];
            let leading =
                top.terms.values().next_back().map(|z| z.inverse(self.meter)).transpose()?.flatten();
            let scale = Terms::constant(&leading.ok_or(Stop::Undefined(Function::Recip))?);
            let divisor = self.product(top, &scale)?;
            self.meter.charge(self.divisors.len() as u64)?;
            let index =
                self.divisors.iter().position(|known| known.terms == divisor.terms).unwrap_or_else(|| {
                    self.divisors.push(divisor);
                    self.divisors.len() - 1
                });
            let top = self.times_divisors(scale, bottom.iter().map(|(&divisor, &power)| (divisor, power)))?;
            result = self.times(&result, &Fraction { top, bottom: BTreeMap::from([(index, 1)]) })?;
        }
        Ok(result)
    }

    fn run(mut self, clears_fractions: bool) -> Metered<Expanded> {
        let program = self.program;
        let variables = program.inputs();
        let mut nodes: Vec<Fraction> =
            (0..variables).map(variable).chain([Terms::one()]).map(Fraction::from).collect();
        for node in variables + 1..program.nodes() {
            nodes.push(match program.instruction(node as Node) {
                Instruction::Sum(terms) => self.sum(
                    program.terms_in(terms).iter().map(|term| (term.constant, &nodes[term.node as usize])),
                )?,
                &Instruction::Product(a, b) => self.times(&nodes[a as usize], &nodes[b as usize])?,
                &Instruction::Call(Function::Recip, a) if clears_fractions => self.reciprocal(a, &nodes)?,
                &Instruction::Call(function, _) if clears_fractions => return Err(Stop::Undefined(function)),
                Instruction::Call(..) => variable(variables + program.constants.list().len() + node).into(),
            });
        }
        let equations =
            (0..program.size()).map(|row| nodes[program.output(row) as usize].top.clone()).collect();
        Ok(Expanded { variables, equations, divisors: self.divisors })
    }
}

impl Expanded {
    /// With fractions cleared. [`Stop::Undefined`] names any other function.
    pub fn numerators(program: &Program, meter: &Meter) -> Metered<Expanded> {
        let mut expanded = Expander { program, divisors: Vec::new(), meter }.run(true)?;
        let lone = |divisor: &Terms| {
            divisor.terms.keys().next().filter(|m| m.len() == 1 && divisor.terms.len() == 1).cloned()
        };
        for factor in expanded.divisors.iter().filter_map(lone) {
            expanded.equations.iter_mut().for_each(|equation| divide_out(equation, factor[0]));
        }
        Ok(expanded)
    }

    /// With every call as an atom, and so with no divisor.
    pub fn as_written(program: &Program, meter: &Meter) -> Metered<Expanded> {
        Expander { program, divisors: Vec::new(), meter }.run(false)
    }

    /// The part of a monomial that is in the variables, and the atoms.
    fn split<'m>(&self, monomial: &'m [u32]) -> (&'m [u32], &'m [u32]) {
        monomial.split_at(monomial.partition_point(|&index| (index as usize) < self.variables))
    }

    pub fn has_atoms(&self) -> bool {
        let mut monomials = self.equations.iter().chain(&self.divisors).flat_map(|terms| terms.terms.keys());
        monomials.any(|monomial| !self.split(monomial).1.is_empty())
    }

    pub fn degree(&self, equation: usize) -> usize {
        self.equations[equation].terms.keys().map(|monomial| self.split(monomial).0.len()).max().unwrap_or(0)
    }

    /// The terms of one of the [`Expanded::numerators`] in the variables alone, given enclosures of the program's
    /// constants. The first is the constant term, even if that is zero.
    pub fn terms(&self, equation: usize, constants: &[Cx<Ball>], bits: u32) -> Vec<(Exponents, Cx<Ball>)> {
        let mut terms: BTreeMap<&[u32], Cx<Ball>> = BTreeMap::from([(&[][..], Cx::zero())]);
        for (monomial, z) in &self.equations[equation].terms {
            let (own, atoms) = self.split(monomial);
            let times = |value: Cx<Ball>, &atom: &u32| value.mul(&constants[atom as usize - self.variables]);
            let value = atoms.iter().fold(z.map(|q| Ball::from_rational(q, bits)), times);
            let sum = terms.entry(own).or_insert_with(Cx::zero);
            *sum = sum.add(&value);
        }
        terms.into_iter().map(|(monomial, value)| (exponents(monomial), value)).collect()
    }

    /// The monomials of [`Expanded::terms`].
    pub fn support(&self, equation: usize) -> Vec<Exponents> {
        let own = self.equations[equation].terms.keys().map(|monomial| self.split(monomial).0);
        let all: std::collections::BTreeSet<&[u32]> = own.chain([&[][..]]).collect();
        all.into_iter().map(exponents).collect()
    }

    /// Each equation that is a constant combination of those before it in `order`, with a combination that
    /// vanishes and has it with the factor 1. The other equations in that are not such equations themselves.
    pub fn relations(&self, order: &[usize], meter: &Meter) -> Metered<Vec<(usize, Combination)>> {
        let mut rows: BTreeMap<&Monomial, Combination> = BTreeMap::new();
        for (column, &equation) in order.iter().enumerate() {
            for (monomial, z) in &self.equations[equation].terms {
                rows.entry(monomial).or_default().push((column, z.clone()));
            }
        }
        let relations = null_space(rows.into_values().collect(), 0..order.len(), meter)?.unwrap_or_default();
        let renumbered =
            |vector: Combination| vector.into_iter().map(|(column, z)| (order[column], z)).collect();
        Ok(relations.into_iter().map(|(own, vector)| (order[own], renumbered(vector))).collect())
    }

    /// `true` guarantees that every equation is a constant combination of `rows`.
    pub fn follow_from(&self, rows: &[usize], meter: &Meter) -> Metered<bool> {
        let others: Vec<usize> = (0..self.equations.len()).filter(|row| !rows.contains(row)).collect();
        let relations = self.relations(&[rows, &others].concat(), meter)?;
        Ok(others.iter().all(|other| relations.iter().any(|(row, _)| row == other)))
    }

    /// Equations of the least degrees from which the others follow, in increasing order.
    pub fn independent(&self, meter: &Meter) -> Metered<Vec<usize>> {
        let mut order: Vec<usize> = (0..self.equations.len()).collect();
        order.sort_by_cached_key(|&row| self.degree(row));
        let relations = self.relations(&order, meter)?;
        Ok((0..order.len()).filter(|row| relations.iter().all(|(dependent, _)| dependent != row)).collect())
    }
}

fn exponents(monomial: &[u32]) -> Exponents {
    monomial.chunk_by(|a, b| a == b).map(|run| (run[0], run.len() as u32)).collect()
}

/// Divides by the highest power of a variable that every term has.
fn divide_out(equation: &mut Terms, variable: u32) {
    let power = |monomial: &Monomial| monomial.iter().filter(|&&index| index == variable).count();
    let common = equation.terms.keys().map(power).min().unwrap_or(0);
    let lowered = |(mut monomial, z): (Monomial, Gaussian)| {
        let first = monomial.partition_point(|&index| index < variable);
        monomial.drain(first..first + common);
        (monomial, z)
    };
    equation.terms = std::mem::take(&mut equation.terms).into_iter().map(lowered).collect();
}
