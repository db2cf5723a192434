//! Roots that repeat.
//!
//! Moving a variable by T moves each node by a constant, if only sums, and sines of what moves by whole turns, read a
//! node that moves. If no equation and no condition moves, a point is a root just when its image is. So every root is the
//! image of one in a *window* of length T. One bound on the variable may stay, and then the window starts there.

use dashu_ratio::RBig;

use super::{Comparison, Inequalities, Question, Searched};
use crate::closed::Closed;
use crate::number::{Function, Ring, Span};
use crate::program::{Instruction, Program};

/// One variable's period, and its window. `from` is in the window and `to` is not, or else the reverse.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Period {
    pub variable: usize,
    pub length: String,
    pub from: String,
    pub to: String,
    pub has_its_lower_end: bool,
    /// The region's points that are not in the window lie in these.
    pub beyond: Vec<Span>,
}

/// The roots of a region are those in the window, and their images under whole periods that are in the region.
pub struct Repetition {
    periods: Vec<Period>,
    window: Inequalities,
}

/// `true` guarantees that no equation changes, nor where it has a value.
fn has_the_period(program: &Program, variable: usize, period: &Closed) -> bool {
    let Some(constants) = Closed::constants(program) else { return false };
    let mut moves = vec![Closed::zero(); program.nodes()];
    moves[variable] = period.clone();
    let half_turn = Closed::pi().apply(Function::Recip, 0);
    for node in program.needed_by(0..program.size()) {
        let stays = |operand: u32| moves[operand as usize].vanishes();
        let is_a_multiple = |a: u32, half_turns: u8| {
            let turns = half_turn.as_ref().and_then(|over| over.mul(&moves[a as usize]).as_rational());
            turns.is_some_and(|turns| (turns / RBig::from(half_turns)).is_int())
        };
        let is_constant = match (program.written_as(node), program.instruction(node)) {
            (Some(written), _) => written.operands().iter().all(|term| stays(term.node)),
            (_, Instruction::Sum(_)) => {
                let moving =
                    program.terms_of(node).iter().filter(|term| !moves[term.node as usize].is_zero());
                let sum = moving.fold(Closed::zero(), |sum, term| {
                    sum.add(&constants[term.constant as usize].mul(&moves[term.node as usize]))
                });
                moves[node as usize] = sum;
                true
            }
            (_, &Instruction::Call(Function::Sin | Function::Cos, a)) => is_a_multiple(a, 2),
            (_, &Instruction::Call(Function::Tan, a)) => is_a_multiple(a, 1),
            _ => program.operands(node).all(stays),
        };
        if !is_constant {
            return false;
        }
    }
    (0..program.size()).all(|row| moves[program.output(row) as usize].vanishes())
}

impl Period {
    /// Success guarantees that the question has it. Failure claims nothing.
    pub fn new(question: Question, variable: usize, length: &str) -> Option<Period> {
        let real = |text: &str| Closed::read(text).filter(|(_, is_real)| *is_real).map(|(value, _)| value);
        let period = real(length).filter(|period| period.sign().is_some_and(|sign| sign.is_gt()))?;
        let region =
            Some(question.region).filter(|own| !question.is_in_the_plane() && own.edges().is_none())?;
        let name = question
            .given
            .variables
            .get(variable)
            .filter(|_| has_the_period(question.program(), variable, &period))?;
        let conditions = region.conditions().iter().zip(region.comparisons());
        let mut others =
            conditions.filter(|(condition, _)| !has_the_period(&condition.program, variable, &period));
        // The end that the region has, whether that is its lower one, and whether it is in the region.
        let (end, is_lower, is_closed) = match (others.next(), others.next()) {
            (None, _) => ("0", true, true),
            (Some((_, Comparison { left, sign, right, .. })), None)
                if sign != "!=" && (left == name || right == name) =>
            {
                (
                    &**if left == name { right } else { left },
                    sign.starts_with('>') == (left == name),
                    sign.ends_with('='),
                )
            }
            _ => return None,
        };
        let is_bounded = region
            .conditions()
            .iter()
            .any(|condition| !has_the_period(&condition.program, variable, &period));
        let other = match (end, is_lower) {
            ("0", true) => length.into(),
            ("0", false) => format!("-({length})"),
            _ => format!("{end} {} ({length})", if is_lower { '+' } else { '-' }),
        };
        let [from, to] = if is_lower { [end.into(), other] } else { [other, end.into()] };
        let place = |text: &str| Some(Span::enclosing(&real(text)?.enclose(0)?.re));
        let sides = [
            (!is_bounded || !is_lower, Span { hi: place(&from)?.hi, ..Span::ALL }),
            (!is_bounded || is_lower, Span { lo: place(&to)?.lo, ..Span::ALL }),
        ];
        let beyond = sides.into_iter().filter(|(goes_on, _)| *goes_on).map(|(_, side)| side).collect();
        Some(Period {
            variable,
            length: length.into(),
            from,
            to,
            has_its_lower_end: is_lower == is_closed,
            beyond,
        })
    }
}

impl Repetition {
    /// With the length of the period of each of some variables, which are in order. Failure claims nothing.
    pub fn new(question: Question, lengths: &[(usize, String)]) -> Option<Repetition> {
        (!lengths.is_empty() && lengths.is_sorted_by(|a, b| a.0 < b.0)).then_some(())?;
        let periods: Vec<Period> = lengths
            .iter()
            .map(|(variable, length)| Period::new(question, *variable, length))
            .collect::<Option<_>>()?;
        let mut window = Inequalities::none(question.given);
        question.region.comparisons().iter().try_for_each(|own| window.add(own.clone())).ok()?;
        for Period { variable, from, to, has_its_lower_end, .. } in &periods {
            let name = &question.given.variables[*variable];

            window
                .bound(*variable, 0, from.clone())
                .and_then(|()| window.bound(*variable, 1, to.clone()))
                .ok()?;
            if *has_its_lower_end {
                window.constrain(name, "<", to)
            } else {
                window.constrain(name, ">", from)
            }
            .ok()?;
        }
        Some(Repetition { periods, window })
    }

    pub fn periods(&self) -> &[Period] {
        &self.periods
    }

    /// The region within the window.
    pub fn window(&self) -> &Inequalities {
        &self.window
    }

    /// Whether this is a search of its window.
    pub fn is_searched_by(&self, searched: &Searched) -> bool {
        searched.question().region.identity == self.window.identity
    }
}
