//! Boxes in which a branch of roots can neither end nor cross the region's edge. The last variable is the parameter.
//! The first equations are one for each other variable, and any more must follow from those.
//!
//! A box is *tame* if it is bounded, every function is analytic on it, and each of the region's conditions is either
//! strict all over it, or is that of a *face* xᵢ = c to which the roots on it keep.
//!
//! **Faces.** Let as many equations E as there are variables Z vanish wherever those variables are on their faces. There
//! ∂E/∂x is 0 outside Z. So at a regular root on those faces the other equations are regular in the other variables, and
//! its branch keeps to the faces. With one variable that is all, as for x·g(x) at x = 0. With several, a root on one face
//! must be on all of them: E(x) = A (x_Z − c) for a mean A of ∂E/∂x_Z, so it is enough that every such A is regular.

use super::Examiner;
use super::tape::{Operation, Tape, times};
use crate::number::Span;

/// The determinant of a block is expanded, so no more faces than this are taken together.
const MOST_FACES: usize = 6;

/// A variable, and its value on the face.
type Face = (usize, f64);

fn determinant(rows: &[Vec<Span>]) -> Span {
    let Some((first, rest)) = rows.split_first() else { return Span::ONE };
    let term = |(column, &entry): (usize, &Span)| {
        let minor: Vec<Vec<Span>> =
            rest.iter().map(|row| [&row[..column], &row[column + 1..]].concat()).collect();
        (if column % 2 == 0 { entry } else { -entry }) * determinant(&minor)
    };
    first.iter().enumerate().map(term).fold(Span::ZERO, |sum, term| sum + term)
}

impl Tape {
    /// The span of every slot, if every operation is analytic all over the box.
    pub(super) fn analytic_spans(&self, sides: &[Span]) -> Option<Vec<Span>> {
        let mut spans = sides.to_vec();
        for slot in self.variables..self.operations.len() {
            let is_analytic = match self.operations[slot] {
                Operation::Call(function, a) => spans[a].is_analytic(function),
                Operation::RealPower(a, _) => spans[a].lo > 0.0,
                Operation::Angle(y, x) => spans[y].is_off_the_cut(spans[x]),
                Operation::Min(a, b) | Operation::Max(a, b) => spans[a].meet(spans[b]).is_empty(),
                _ => true,
            };
            spans.push(is_analytic.then(|| self.image(slot, &spans))?);
        }
        Some(spans)
    }

    /// Where a condition is 0, if it is ±(xᵢ − c) for a double c.
    fn face_of(&self, slot: usize) -> Option<Face> {
        let Operation::Sum(constant, ref terms) = self.operations[slot] else { return None };
        let [(factor, variable)] = self.terms[terms.clone()] else { return None };
        let is_plain =
            variable + 1 < self.variables && factor.abs() == Span::ONE && constant.lo == constant.hi;
        is_plain.then(|| (variable, -constant.lo * factor.lo))
    }

    /// The equations that vanish on these faces, all over a neighbourhood of the box.
    fn vanishing_on(&self, faces: &[Face], sides: &[Span]) -> Vec<usize> {
        let mut sides: Vec<Span> =
            sides.iter().map(|side| Span { lo: side.lo.next_down(), hi: side.hi.next_up() }).collect();
        faces.iter().for_each(|&(variable, value)| sides[variable] = Span::point(value));
        let spans = self.analytic_spans(&sides);
        let vanishes = |&slot: &usize| spans.as_ref().is_some_and(|spans| spans[slot] == Span::ZERO);
        self.equations.iter().take(self.variables - 1).copied().filter(vanishes).collect()
    }

    /// Holds each slot's derivative by one variable. `None` for an operation that this does not know.
    fn derivatives(&self, spans: &[Span], variable: usize) -> Option<Vec<Span>> {
        let mut slopes: Vec<Span> = Vec::new();
        for (slot, operation) in self.operations.iter().enumerate() {
            slopes.push(match *operation {
                Operation::Variable => Span::point(f64::from(slot == variable)),
                Operation::Sum(_, ref terms) => self.terms[terms.clone()]
                    .iter()
                    .fold(Span::ZERO, |sum, &(factor, a)| sum + times(factor, slopes[a])),
                Operation::Product(a, b) => slopes[a] * spans[b] + spans[a] * slopes[b],
                Operation::Power(a, exponent) => {
                    Span::point(exponent.into()) * spans[a].power(exponent - 1) * slopes[a]
                }
                Operation::Call(function, a) => spans[a].slopes(function, spans[slot]) * slopes[a],
                _ if self.operands(slot).all(|a| slopes[a] == Span::ZERO) => Span::ZERO,
                _ => return None,
            });
        }
        Some(slopes)
    }

    /// `true` guarantees that every root in the box is on all of these faces, and keeps to them if it is regular.
    fn keeps_to_all(&self, faces: &[Face], spans: &[Span]) -> bool {
        let mut variables: Vec<usize> = faces.iter().map(|&(variable, _)| variable).collect();
        variables.dedup();
        let equations = self.vanishing_on(faces, &spans[..self.variables]);
        let is_a_block =
            variables.len() == faces.len() && equations.len() == faces.len() && faces.len() <= MOST_FACES;
        let column = |variable: usize| {
            self.derivatives(spans, variable)
                .map(|slopes| equations.iter().map(|&slot| slopes[slot]).collect())
        };
        let block = || variables.iter().copied().map(column).collect::<Option<Vec<_>>>();
        is_a_block && block().is_some_and(|block| !determinant(&block).contains(0.0))
    }

    /// The first `edges` of the conditions are the region's. The others only bound the parameter.
    fn is_tame(&self, sides: &[Span], edges: usize) -> bool {
        let spans = sides.iter().all(|side| side.is_bounded()).then(|| self.analytic_spans(sides));
        let Some(spans) = spans.flatten() else { return false };
        let met = self.conditions[..edges].iter().filter(|&&(slot, _)| spans[slot].contains(0.0));
        let face =
            |&(slot, _): &(usize, _)| self.face_of(slot).filter(|&(variable, c)| sides[variable].contains(c));
        let Some(mut faces) = met.map(face).collect::<Option<Vec<Face>>>() else { return false };
        faces.sort_by_key(|&(variable, _)| variable);
        faces.dedup();
        let others: Vec<Face> =
            faces.iter().copied().filter(|&face| self.vanishing_on(&[face], sides).is_empty()).collect();
        others.is_empty() || self.keeps_to_all(&others, &spans) || self.keeps_to_all(&faces, &spans)
    }
}

impl Examiner<'_> {
    /// Closes a tame piece, if the region is one whose tame roots do not count. Returns whether the piece is still open.
    pub fn pass_over_if_tame(&mut self) -> bool {
        let Some(edges) = self.ledger.account.question.region.edges() else { return self.is_open };
        self.charge(60 * self.ledger.tape.operations.len() as u64);
        self.contract(|own| !own.ledger.tape.is_tame(own.sides(), edges))
    }
}
