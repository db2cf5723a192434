//! The equations as linear ones with interval coefficients, and Newton's method on those.
//!
//! Let c be a point and x a root. Each slot's change from c to x is a sum of its operands' changes, times
//! factors that depend only on their values at c and at x. Those at x are in the piece's spans. So
//! 0 = f(x) ∈ f(c) + S (x − c), where S is gathered from the factors as a gradient would be.

use super::Examiner;
use super::tape::{Operation, Tape, times};
use crate::number::{Function, Span, power_of_two};
use crate::sparse::Sparse;

/// More than a sum of products here can lose to underflow.
const UNDERFLOW: f64 = power_of_two(-1000);

#[derive(Default)]
pub struct Slopes {
    pub(super) centre: Vec<Span>,
    /// For each slot, its factor of each operand.
    factors: Vec<[Span; 2]>,
    adjoints: Vec<Span>,
    /// f(c), and S.
    pub values: Vec<Span>,
    pub matrix: Sparse<Span>,
    /// S and then f(c), each row as midpoints and radii. A radius allows for the rounding of a sum of the rows.
    rows: Sparse<[f64; 2]>,
    combined: Vec<[f64; 2]>,
    terms: Vec<(Span, Span)>,
}

/// Holds (f(x) − f(c)) / (x − c).
fn chord(function: Function, [x, at_x]: [Span; 2], [c, at_c]: [Span; 2]) -> Span {
    let between = x.hull(c);
    let values = at_x.hull(at_c);
    if function == Function::Recip {
        return -(at_x * at_c);
    }
    if !between.is_inside(function) {
        return Span::ALL;
    }
    // Of a function that is not monotone, the values at the ends need not hold those between.
    let second = match function {
        Function::Sin | Function::Cos => -between.image(function),
        Function::Exp | Function::Sinh => values,
        _ => return between.slopes(function, values),
    };
    let by_taylor = c.slopes(function, at_c) + second * (x - c) * Span::point(0.5);
    if x.width() < 0.5 {
        return by_taylor;
    }
    // The chords of a convex function rise with their far end.
    let to = |end: f64| {
        let step = Some(Span::point(end) - c)
            .filter(|step| function == Function::Exp && end.is_finite() && !step.contains(0.0));
        step.map_or(Span::ALL, |step| (Span::point(end).image(function) - at_c) / step)
    };
    by_taylor.meet(between.slopes(function, values)).meet(Span { lo: to(x.lo).lo, hi: to(x.hi).hi })
}

/// Holds (xᵏ − cᵏ) / (x − c), which is Σ xⁱ cᵏ⁻¹⁻ⁱ.
fn chord_of_power(x: Span, c: Span, exponent: u32) -> Span {
    match exponent {
        2 => x + c,
        3 => (x + c * Span::point(0.5)).squared() + c.squared() * Span::point(0.75),
        4 => (x + c) * (x.squared() + c.squared()),
        _ => x.hull(c).power(exponent - 1) * Span::point(exponent.into()),
    }
}

impl Slopes {
    /// About a point, for slots with values in `spans`; or with none, the Jacobian there. `false` unless the equations
    /// are defined at the point.
    pub fn compute(&mut self, tape: &Tape, point: &[f64], spans: Option<&[Span]>) -> bool {
        let sides: Vec<Span> = point.iter().map(|&x| Span::point(x)).collect();
        self.values.clear();
        let is_a_point = point.len() == tape.variables && point.iter().all(|x| x.is_finite());
        if !is_a_point || !tape.evaluate(&sides, &mut self.centre) {
            return false;
        }
        let c = &self.centre;
        let x = spans.unwrap_or(&self.centre);
        let factors = |(slot, operation): (usize, &Operation)| match *operation {
            Operation::Variable | Operation::Sum(..) => [Span::ZERO; 2],
            Operation::Product(a, b) if x[a].width() * c[b].magnitude() < x[b].width() * c[a].magnitude() => {
                [c[b], x[a]]
            }
            Operation::Product(a, b) => [x[b], c[a]],
            Operation::Power(a, exponent) => [chord_of_power(x[a], c[a], exponent), Span::ZERO],
            Operation::Call(function, a) => [chord(function, [x[a], x[slot]], [c[a], c[slot]]), Span::ZERO],
            Operation::RealPower(a, _) if x[a].lo <= 0.0 => [Span::ALL; 2],
            Operation::RealPower(a, b) => {
                let base = x[a].hull(c[a]);
                let exponent = x[b].hull(c[b]);
                let power = base.real_power(exponent);
                [exponent * power / base, power * base.image(Function::Log)]
            }
            Operation::Angle(a, b) => match (x[a].hull(c[a]), x[b].hull(c[b])) {
                (y, x) if y.is_off_the_cut(x) => [x, -y].map(|side| side / (x.squared() + y.squared())),
                _ => [Span::ALL; 2],
            },
            Operation::Min(a, b) | Operation::Max(a, b) => {
                let lead = (x[a] - x[b]).hull(c[a] - c[b]);
                let lead = if matches!(operation, Operation::Max(..)) { lead } else { -lead };
                let share = |lead: Span| Span { lo: f64::from(lead.lo > 0.0), hi: f64::from(lead.hi >= 0.0) };
                [share(lead), share(-lead)]
            }
        };
        self.factors.clear();
        self.factors.extend(tape.operations[..c.len()].iter().enumerate().map(factors));
        self.values.extend(tape.equations.iter().map(|&slot| c[slot]));
        self.gather(tape);
        true
    }

    fn gather(&mut self, tape: &Tape) {
        self.adjoints.resize(self.centre.len(), Span::ZERO);
        self.matrix.clear();
        for (&output, slots) in tape.equations.iter().zip(&tape.reach) {
            self.adjoints[output] = Span::ONE;
            for slot in slots.iter().map(|&slot| slot as usize) {
                let adjoint = std::mem::replace(&mut self.adjoints[slot], Span::ZERO);
                let mut pass = |operand: usize, factor: Span| {
                    let sum = &mut self.adjoints[operand];
                    let term = times(adjoint, factor);
                    *sum = if *sum == Span::ZERO { term } else { *sum + term };
                };
                match tape.operations[slot] {
                    Operation::Variable => self.matrix.push(slot, adjoint),
                    Operation::Sum(_, ref terms) => {
                        tape.terms[terms.clone()].iter().for_each(|&(factor, operand)| pass(operand, factor));
                    }
                    _ => tape
                        .operands(slot)
                        .zip(self.factors[slot])
                        .for_each(|(operand, factor)| pass(operand, factor)),
                }
            }
            self.matrix.end_row();
        }
    }

    /// A sum of m products is within (m + 2) 2⁻⁵² of the sum of their sizes, and so is each rounding here.
    fn split_rows(&mut self, variables: usize) {
        let rounding = (self.values.len() + 4) as f64 * f64::EPSILON;
        let split = |span: Span| {
            [span.mid(), (0.5 * span.width() + rounding * span.magnitude()) * (1.0 + rounding) + UNDERFLOW]
        };
        self.rows.clear();
        for (row, &value) in self.values.iter().enumerate() {
            self.matrix.row(row).for_each(|(column, &span)| self.rows.push(column, split(span)));
            self.rows.push(variables, split(value));
            self.rows.end_row();
        }
    }

    /// About the nanoseconds that [`Slopes::compute`] takes.
    pub fn cost(tape: &Tape) -> u64 {
        let slots = (0..tape.operations.len()).map(|slot| 3 * tape.cost(slot));
        slots.sum::<u64>() + tape.reach.iter().map(|slots| 25 * slots.len() as u64).sum::<u64>()
    }
}

impl Examiner<'_> {
    /// The slopes about a point, if the equations are defined there.
    pub fn linearise(&mut self, point: &[f64]) -> Option<&Slopes> {
        let tape = &self.ledger.tape;
        let is_defined = self.is_open && self.slopes.compute(tape, point, Some(&self.domains.spans));
        is_defined.then(|| self.slopes.split_rows(tape.variables)).map(|()| &self.slopes)
    }

    /// Those of the piece at hand, if it has had any.
    pub fn last_slopes(&self) -> Option<&Slopes> {
        (!self.slopes.values.is_empty()).then_some(&self.slopes)
    }

    /// Narrows each variable by the sum of the last slopes' rows with these `weights`.
    pub fn combine(&mut self, weights: &[f64]) -> bool {
        self.contract(|own| {
            let variables = own.ledger.tape.variables;
            let Slopes { centre, values, rows, combined, terms, .. } = &mut own.slopes;
            combined.clear();
            combined.resize(variables + 1, [0.0, UNDERFLOW]);
            for (row, &weight) in
                weights.iter().enumerate().take(values.len()).filter(|(_, weight)| **weight != 0.0)
            {
                for (column, [mid, radius]) in rows.row(row) {
                    combined[column][0] += weight * mid;
                    combined[column][1] += weight.abs() * radius;
                }
            }
            own.domains.work += (2 * rows.entries() + 30 * variables) as u64;
            if values.is_empty() || !combined.iter().all(|[mid, radius]| (mid + radius).is_finite()) {
                return true;
            }
            let coefficient = |column: usize| {
                Span::point(combined[column][0]) + Span { lo: -combined[column][1], hi: combined[column][1] }
            };
            // Each term is minus all the others.
            terms.clear();
            let mut after = coefficient(variables);
            for variable in (0..variables).rev() {
                let term = coefficient(variable) * (own.domains.spans[variable] - centre[variable]);
                terms.push((term, after));
                after = after + term;
            }
            let mut before = Span::ZERO;
            after.contains(0.0)
                && terms.iter().rev().enumerate().all(|(variable, &(term, after))| {
                    let allowed = -(before + after);
                    before = before + term;
                    let step = || {
                        (own.domains.spans[variable] - centre[variable])
                            .with_product(allowed, coefficient(variable))
                    };
                    match (!term.lies_within(allowed)).then(step) {
                        Some(step) => {
                            !step.is_empty() && own.domains.narrow(variable, step + centre[variable])
                        }
                        None => true,
                    }
                })
        })
    }
}
