//! Contractors for a piece of the complex plane.
//!
//! - **Values.** No root is where an equation's values miss 0. A piece on a cut is taken from each side in turn.
//! - **Newton.** Where the equations are analytic, a root z has 0 = f(c) + J (z − c), for a mean J of the Jacobian on the piece.
//! - **Series.** No root is where the constant term of a Taylor model outweighs all the rest.

use super::Examiner;
use crate::meter::{Meter, Metered, if_defined};
use crate::model::{Model, Monomials};
use crate::number::{Ball, Cx, Enclosing, Function, Patch, Ring, Scalar, Span};
use crate::program::{Algebra, Coefficients, Instruction, Program};

/// With more cuts than this in one piece, the further ones are not taken apart.
const MOST_CUTS: u32 = 4;

/// The equations at the middle of a piece, and their Jacobian on it by rows.
pub struct Tangent {
    centre: Vec<Patch>,
    values: Vec<Patch>,
    jacobian: Vec<Vec<Patch>>,
}

impl Tangent {
    fn new(program: &Program, z: &[Patch], meter: &Meter) -> Option<Tangent> {
        let (algebra, coefficients) =
            (Algebra::trivial(), Coefficients::new(constants(program), Patch::one()));
        let mut gradients =
            program.evaluate(&algebra, &coefficients, z, meter).ok()?.gradients(meter).ok()?.into_iter();
        let centre: Vec<Patch> = z.iter().map(|z| z.middle()).collect();
        let at_the_centre = program.evaluate(&algebra, &coefficients, &centre, meter).ok()?;
        let row = |row: usize| {
            let mut slopes = vec![Patch::zero(); z.len()];
            program
                .variables_of(row)
                .iter()
                .zip(&mut gradients)
                .for_each(|(&column, slope)| slopes[column as usize] = slope.convex());
            slopes
        };
        let values = (0..program.size()).map(|row| at_the_centre.equation(row)[0]).collect();
        Some(Tangent { jacobian: (0..program.size()).map(row).collect(), centre, values })
    }

    pub fn jacobian(&self) -> &[Vec<Patch>] {
        &self.jacobian
    }

    pub fn values(&self) -> &[Patch] {
        &self.values
    }
}

fn constants(program: &Program) -> Vec<Patch> {
    let patch = |index: usize| program.constants.spans(index as u32);
    (0..program.constants.list().len()).map(patch).map(|z| Patch::new(z.re, z.im)).collect()
}

/// Whether a root may be there, with the side of each cut in a bit of `sides`. And how many cuts were met.
fn may_vanish(program: &Program, constants: &[Patch], z: &[Patch], sides: u32) -> (bool, u32) {
    let mut cuts = 0;
    let mut primitive = |function: Function, z: Patch| {
        let is_taken_apart = function != Function::Recip && z.meets_the_cut() && cuts < MOST_CUTS;
        let is_above = is_taken_apart.then_some(sides >> cuts & 1 == 1);
        cuts += u32::from(is_taken_apart);
        Some(z.primitive(function, is_above))
    };
    let mut values = [z, &[Patch::one()]].concat();
    for node in values.len() as u32..program.nodes() as u32 {
        let of = |node: u32| values[node as usize];
        let value = match *program.instruction(node) {
            Instruction::Sum(_) => program.terms_of(node).iter().fold(Patch::zero(), |sum, term| {
                sum.add(&constants[term.constant as usize].mul(&of(term.node)))
            }),
            Instruction::Product(a, b) if a == b => of(a).squared(),
            Instruction::Product(a, b) => of(a).mul(&of(b)),
            Instruction::Call(function, a) => of(a).call(function, &mut primitive).unwrap_or(Patch::ALL),
        };
        if value.is_empty() {
            return (false, cuts);
        }
        values.push(value);
    }
    ((0..program.size()).all(|row| values[program.output(row) as usize].contains_zero()), cuts)
}

impl<'a> Examiner<'a> {
    /// The program and the piece, if that is one of the plane.
    fn patches(&self) -> Option<(&'a Program, Vec<Patch>)> {
        let question = self.ledger.account.question;
        let (re, im) = self.sides().split_at(self.sides().len() / 2);
        let patches = re.iter().zip(im).map(|(&re, &im)| Patch::new(re, im));
        (question.is_in_the_plane() && self.is_open).then(|| (question.program(), patches.collect()))
    }

    pub fn test_the_values(&mut self) -> bool {
        let Some((program, z)) = self.patches() else { return self.is_open };
        let constants = constants(program);
        // The first bits of a case decide which cuts it meets, so those beyond them may be anything.
        let mut waiting = vec![(0, 0)];
        while let Some((sides, decided)) = waiting.pop() {
            self.charge(program.cost_in_the_plane());
            let (may_be_there, cuts) = may_vanish(program, &constants, &z, sides);
            if may_be_there {
                return true;
            }
            waiting.extend((decided..cuts).map(|cut| (sides | 1 << cut, cut + 1)));
        }
        self.contract(|_| false)
    }

    /// `None` unless the equations are analytic on the piece.
    pub fn tangent(&mut self) -> Option<Tangent> {
        let (program, z) = self.patches()?;
        let meter = Meter::unlimited(&());
        let tangent = Tangent::new(program, &z, &meter);
        self.charge(meter.spent() + 3 * program.cost_in_the_plane());
        tangent
    }

    /// Takes the tangent of the piece, and narrows each variable by every sum of its rows that `weights` gives. `None`
    /// if there is no tangent.
    pub fn narrow_by_newton(&mut self, weights: impl FnOnce(&Tangent) -> Vec<Vec<Cx<f64>>>) -> Option<bool> {
        let tangent = self.tangent()?;
        let size = tangent.centre.len();
        for weights in weights(&tangent).iter().filter(|all| all.iter().all(|z| (z.re + z.im).is_finite())) {
            let Some((_, z)) = self.patches() else { break };
            self.charge(Patch::COST * (size * (weights.len() + size + 4)) as u64);
            let sum = |of_a_row: &dyn Fn(usize) -> Patch| {
                let terms = weights.iter().zip(0..tangent.values.len());
                terms.fold(Patch::zero(), |sum, (w, row)| {
                    sum.add(&Patch::new(Span::point(w.re), Span::point(w.im)).mul(&of_a_row(row)))
                })
            };
            let slopes: Vec<Patch> =
                (0..size).map(|column| sum(&|row| tangent.jacobian[row][column])).collect();
            let value = sum(&|row| tangent.values[row]);
            let without = |own: usize| {
                let others = (0..size).filter(|&column| column != own);
                others.fold(value, |sum, column| {
                    sum.add(&slopes[column].mul(&z[column].sub(&tangent.centre[column])))
                })
            };
            self.contract(|own| {
                without(size).contains_zero()
                    && (0..size).filter(|&column| !slopes[column].contains_zero()).all(|column| {
                        let place = tangent.centre[column]
                            .sub(&without(column).mul(&slopes[column].primitive(Function::Recip, None)));
                        own.domains.narrow(column, place.re) && own.domains.narrow(size + column, place.im)
                    })
            });
        }
        Some(self.is_open)
    }

    /// With so many `bits`.
    pub fn test_the_series(&mut self, monomials: &Monomials, bits: u32, meter: &Meter) -> Metered<bool> {
        let Some((program, z)) = self.patches().filter(|(_, z)| z.len() == monomials.variables()) else {
            return Ok(self.is_open);
        };
        let variable = |(index, z): (usize, &Patch)| {
            let (re, im) = (z.re.to_ball()?, z.im.to_ball()?);
            let centre = Cx::<Ball>::from_point(&Cx { re: re.mid, im: im.mid }, bits);
            Some(Model::variable(centre, re.radius.hypot(im.radius), index, monomials, bits))
        };
        let Some(inputs) = z.iter().enumerate().map(variable).collect::<Option<Vec<_>>>() else {
            return Ok(true);
        };
        let (algebra, coefficients) =
            (Algebra::trivial(), program.coefficients::<Cx<Ball>>(bits, meter)?.map(Model::constant));
        let Some(values) = if_defined(program.evaluate(&algebra, &coefficients, &inputs, meter))? else {
            return Ok(true);
        };
        let misses_zero = |row: usize| {
            let model = &values.equation(row)[0];
            let (first, rest) = model.terms.split_first()?;
            let reach = rest.iter().fold(model.tail?, |sum, term| sum.add(term.modulus()));
            let reach = Ball::point(&reach.bounded()?.to_float().with_precision(bits));
            Some(first.to_balls()?.norm().sub(&reach.mul(&reach)).is_positive())
        };
        Ok(self.contract(|_| (0..program.size()).all(|row| misses_zero(row) != Some(true))))
    }
}
