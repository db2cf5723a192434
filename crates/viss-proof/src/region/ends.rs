//! An equation in one variable, as that grows without bound or falls to zero, by its germ.
//!
//! Two equations a·x + b and c·x + d in which only y is in a, b, c and d give one more in y alone, a·d − c·b. That is how
//! a law with a factor and a rate is fitted to two readings.

use super::{Examiner, Question};
use crate::germ::{Expansion, Germ, Reach};
use crate::meter::Meter;
use crate::number::Span;
use crate::program::{Instruction, Program};
use crate::text::substituted;

/// The work allowed for one look.
const WORK: u64 = 60_000_000;

/// Whether every equation is of degree at most 1 in the variable.
fn is_linear(program: &Program, variable: usize) -> bool {
    let mut degrees: Vec<usize> = (0..=program.inputs()).map(|node| usize::from(node == variable)).collect();
    for node in degrees.len() as u32..program.nodes() as u32 {
        let operands = program.operands(node).map(|operand| degrees[operand as usize]);
        let degree = match program.instruction(node) {
            Instruction::Sum(_) => operands.max().unwrap_or(0),
            Instruction::Product(..) => operands.sum(),
            Instruction::Call(..) => 2 * operands.sum::<usize>(),
        };
        degrees.push(degree.min(2));
    }
    degrees.iter().all(|&degree| degree <= 1)
}

/// It has a value, and vanishes, at every root.
pub(super) fn eliminant(Question { given, family, .. }: Question) -> Option<Program> {
    let program =
        Some(&given.program).filter(|own| own.inputs() == 2 && !own.is_polynomial() && family.is_none())?;
    let variable = (0..2).find(|&variable| program.size() == 2 && is_linear(program, variable))?;
    let at = |row: usize, value: &str| substituted(&given.equations[row], &given.variables[variable], value);
    let text = format!("({})*({}) - ({})*({})", at(0, "1"), at(1, "0"), at(1, "1"), at(0, "0"));
    given.declarations().compile(&[text]).ok().map(|compiled| compiled.program)
}

impl Examiner<'_> {
    /// For a side that is far from zero, or that ends at zero and is near it. The second is narrowed to zero.
    pub fn look_by_a_germ(&mut self, variable: usize) -> bool {
        let (question, side) = (self.ledger.account.question, self.sides()[variable]);
        let is_near_zero = side.lo == 0.0 || side.hi == 0.0;
        let largest = if is_near_zero { side.magnitude() } else { (Span::ONE / side).magnitude() };
        let Some(reach) = Reach::new(largest).filter(|_| !question.is_in_the_plane()) else {
            return self.is_open;
        };
        let mut inputs = vec![Germ::default(); self.sides().len()];
        inputs[variable] = Germ::of_t(if side.hi > 0.0 { 1 } else { -1 }, if is_near_zero { 1 } else { -1 });
        let meter = Meter::new(&(), WORK);
        let has_no_root = [question.program()].into_iter().chain(&self.ledger.eliminant).any(|program| {
            let rows: Vec<usize> =
                (0..program.size()).filter(|&row| program.variables_of(row) == [variable as u32]).collect();
            let expansion =
                (!rows.is_empty()).then(|| Expansion::new(program, &meter).ok().flatten()).flatten();
            expansion.is_some_and(|own| own.has_no_root(&rows, &inputs, reach, &meter) == Ok(true))
        });
        self.charge(meter.spent());
        self.contract(|own| !has_no_root || is_near_zero && own.domains.narrow(variable, Span::ZERO))
    }
}
