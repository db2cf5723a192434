//! The real values of equations at an exact point, on one side of it, or far out.
//!
//! Each variable is a function of a small t > 0, such as x = 2 − t or x = 1/t. Then so is each equation, and its
//! leading term gives its sign for every t at once. That sees through a kink, 0/0 and ∞ − ∞. A constant is the case with no t.

mod functions;
mod series;
mod special;

use rustc_hash::FxHashMap;
use series::{Coefficient, Order};
pub(crate) use series::{Germ, Reach};

use crate::closed::Closed;
use crate::meter::{Meter, Metered};
use crate::number::Function;
use crate::program::{Instruction, Node, Program, Term, Written};

/// About the work of a product of two terms, and of a function of one term.
const TERM_WORK: u64 = 4000;
const CALL_WORK: u64 = 150_000;

/// Why there is no germ.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Lack {
    /// For no t has every operation a real value.
    Nowhere,
    /// It claims nothing.
    Unknown,
}

/// For a kink or a jump, whether to take the branch on which its argument is above zero. For `min` and `max` that is
/// the difference of the two.
pub(crate) type Cases = FxHashMap<Node, bool>;

/// A program with real constants, ready to be evaluated.
pub(crate) struct Expansion<'a> {
    program: &'a Program,
    constants: Vec<Germ>,
}

impl Reach {
    /// Any will do where nothing depends on t.
    pub fn of_a_point() -> Reach {
        Reach::new(0.25).expect("it is below 1/e")
    }
}

impl<'a> Expansion<'a> {
    pub fn new(program: &'a Program, meter: &Meter) -> Metered<Option<Expansion<'a>>> {
        let Some(exact) = Closed::constants(program).filter(|_| program.constants.are_real()) else {
            return Ok(None);
        };
        meter.charge(10 * TERM_WORK * exact.len() as u64)?;
        let constant = |(exact, index)| {
            Germ::term(Order::default(), Coefficient::new(program.constants.span(index), exact))
        };
        Ok(Some(Expansion { program, constants: exact.into_iter().zip(0..).map(constant).collect() }))
    }

    /// The germs of these equations. Success guarantees that each of their operations has a real value for every t, and
    /// is analytic in t.
    pub fn evaluate(
        &self,
        rows: &[usize],
        inputs: &[Germ],
        (reach, cases): (Reach, &Cases),
        meter: &Meter,
    ) -> Metered<Result<Vec<Germ>, Lack>> {
        let program = self.program;
        let mut values = inputs.to_vec();
        values.push(Germ::of_t(1, 0));
        values.resize(program.nodes(), Germ::default());
        for node in program.needed_by(rows.iter().copied()) {
            let terms =
                program.operands(node).map(|operand| values[operand as usize].0.len() as u64).sum::<u64>();
            let is_a_call = program.written_as(node).is_some()
                || matches!(program.instruction(node), Instruction::Call(..));
            meter.charge(if is_a_call {
                CALL_WORK * (1 + 4 * terms)
            } else {
                TERM_WORK * (1 + terms * terms.min(8))
            })?;
            match self.value_of(node, &values, reach, cases.get(&node).copied()) {
                Ok(value) => values[node as usize] = value,
                Err(lack) => return Ok(Err(lack)),
            }
        }
        Ok(Ok(rows.iter().map(|&row| values[program.output(row) as usize].clone()).collect()))
    }

    /// All the equations, at a point that must be real.
    pub fn at(&self, point: &[Closed], cases: &Cases, meter: &Meter) -> Metered<Result<Vec<Germ>, Lack>> {
        let inputs: Vec<Germ> = point.iter().cloned().map(Germ::from).collect();
        self.evaluate(
            &(0..self.program.size()).collect::<Vec<_>>(),
            &inputs,
            (Reach::of_a_point(), cases),
            meter,
        )
    }

    /// Whether a real point is a root, if that is decided.
    pub fn has_the_root(&self, point: &[Closed], meter: &Meter) -> Metered<Option<bool>> {
        Ok(match self.at(point, &Cases::default(), meter)? {
            Ok(values) if values.iter().all(Germ::is_zero) => Some(true),
            Ok(values) => {
                values.iter().any(|value| Reach::of_a_point().keeps_off_zero(value)).then_some(false)
            }
            Err(lack) => (lack == Lack::Nowhere).then_some(false),
        })
    }

    /// `true` guarantees that for no t is there a root with these `inputs`, by one of these equations.
    pub fn has_no_root(&self, rows: &[usize], inputs: &[Germ], reach: Reach, meter: &Meter) -> Metered<bool> {
        for &row in rows {
            match self.evaluate(&[row], inputs, (reach, &Cases::default()), meter)? {
                Ok(values) if reach.keeps_off_zero(&values[0]) => return Ok(true),
                Err(Lack::Nowhere) => return Ok(true),
                _ => {}
            }
        }
        Ok(false)
    }

    fn value_of(&self, node: Node, values: &[Germ], reach: Reach, case: Option<bool>) -> Result<Germ, Lack> {
        let of = |node: Node| &values[node as usize];
        let term = |term: Term| reach.product(&self.constants[term.constant as usize], of(term.node));
        Ok(match (self.program.written_as(node), self.program.instruction(node), case) {
            (Some(Written::Power(a, b)), ..) => reach.power(&term(a), &term(b))?,
            (Some(Written::Angle(y, x)), ..) => reach.angle(&term(y), &term(x))?,
            (Some(written @ (Written::Min(a, b) | Written::Max(a, b))), ..) => {
                let is_above =
                    case.or_else(|| Some(reach.sign(&reach.sum(&term(a), &term(b).negated()))?.is_gt()));
                term(if is_above.ok_or(Lack::Unknown)? == matches!(written, Written::Max(..)) {
                    a
                } else {
                    b
                })
            }
            (_, Instruction::Sum(terms), _) => self
                .program
                .terms_in(terms)
                .iter()
                .fold(Germ::default(), |sum, &own| reach.sum(&sum, &term(own))),
            (_, &Instruction::Product(a, b), _) => reach.product(of(a), of(b)),
            (_, &Instruction::Call(Function::Abs, a), Some(is_above)) => {
                if is_above {
                    of(a).clone()
                } else {
                    of(a).negated()
                }
            }
            (_, Instruction::Call(Function::Step, _), Some(is_above)) => Germ::of_t(is_above.into(), 0),
            (_, &Instruction::Call(function, a), _) => reach.call(function, of(a))?,
        })
    }
}

impl Reach {
    fn keeps_off_zero(self, germ: &Germ) -> bool {
        self.sign(germ).is_some_and(|sign| sign.is_ne())
    }
}
