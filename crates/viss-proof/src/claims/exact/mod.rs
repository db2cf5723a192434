//! That the given system itself has the root.
//!
//! **Theorem.** If algebraic numbers solve the augmented system exactly, with b = 0, and lie in
//! the region where its solution is unique, then they are that solution.
//!
//! The numbers come as evidence, and the three conditions are verified here.

mod dual;
mod echelon;
mod tower;

use dashu_ratio::RBig;
pub(super) use dual::Dimension;
use echelon::Exact;
use tower::Algebraic;
pub use tower::{Coordinates, Tower};

use crate::Hints;
use crate::augmented::At;
use crate::krawczyk::{Certificate, Guess, Outcome, Test};
use crate::meter::{Meter, Metered};
use crate::number::{ApproxPart, Ball, Cx, Float, Ring};
use crate::program::{Coefficients, Constant, Program};

/// A guess at the exact solution, in the elements of a tower.
#[derive(Clone, Debug)]
pub struct Identification {
    pub tower: Tower,
    /// The imaginary unit, if the system has it.
    pub i: Coordinates,
    /// The value of each of the program's square roots.
    pub square_roots: Vec<Coordinates>,
    /// In the layout's order.
    pub unknowns: Vec<Coordinates>,
}

/// Whether the augmented system is written with the imaginary unit.
pub fn needs_i(program: &Program, certificate: &Certificate) -> bool {
    let complex = |constant: &Constant| matches!(constant, Constant::Rational(z) if !z.im.is_zero());
    program.constants.list().iter().any(complex) || !certificate.system().deflation().is_real()
}

/// The certificate's root, known exactly, with b = 0.
pub(super) struct ExactRoot {
    tower: Tower,
    constants: Vec<Coordinates>,
    x: Vec<Coordinates>,
}

/// Success guarantees that the certificate's solution has b = 0. Failure claims nothing.
pub(super) fn confirm<H: Hints>(
    program: &Program,
    certificate: &Certificate,
    evidence: &Identification,
    meter: &Meter,
) -> Metered<Option<ExactRoot>> {
    let Identification { tower, i, square_roots, unknowns } = evidence.clone();
    let layout = certificate.system().layout();
    let b_is_zero = |b| unknowns[layout.constant_of(b)].iter().all(RBig::is_zero);
    if unknowns.len() != layout.size()
        || !(layout.variables()..layout.components()).all(b_is_zero)
        || !unknowns.iter().chain(&square_roots).chain([&i]).all(|value| value.len() <= tower.degree())
    {
        return Ok(None);
    }
    let balls = program.constants.balls(tower.bits(), meter)?;
    let i = tower.element(i);
    let is_i = i.mul(&i).add(&Ring::one()).is_zero() && is_positive(&tower.enclose(&i.coordinates).im);
    let gaussian =
        |z: &Cx<RBig>| tower.element(vec![z.re.clone()]).add(&i.mul(&tower.element(vec![z.im.clone()])));
    if needs_i(program, certificate) && !is_i {
        return Ok(None);
    }
    let Some(constants) = exact_constants(program, &tower, &balls, square_roots, &gaussian, meter)? else {
        return Ok(None);
    };
    let exact_double = |x: &f64| x.to_float().unwrap_or_else(Float::zero).to_rational();
    let values: Vec<Algebraic> = unknowns.iter().map(|value| tower.element(value.clone())).collect();
    let coefficients = Coefficients::new(constants.clone());
    let residual = At::with(program, layout, &coefficients, &values, |z| gaussian(&z.map(exact_double)))
        .residual(meter)?;
    let enclosures: Vec<Cx<Ball>> = unknowns.iter().map(|value| tower.enclose(value)).collect();
    if !residual.iter().all(Ring::is_zero) || !lies_in_region::<H>(program, certificate, &enclosures, meter)?
    {
        return Ok(None);
    }
    let constants = constants.into_iter().map(|constant| constant.coordinates).collect();
    let x = (0..program.size()).map(|i| unknowns[layout.constant_of(i)].clone()).collect();
    Ok(Some(ExactRoot { tower, constants, x }))
}

fn is_positive(x: &Ball) -> bool {
    !x.contains_zero() && !x.mid.is_negative()
}

/// The program's constants in the tower. Success guarantees that they are those constants.
fn exact_constants<'t>(
    program: &Program,
    tower: &'t Tower,
    balls: &[Cx<Ball>],
    square_roots: Vec<Coordinates>,
    gaussian: &impl Fn(&Cx<RBig>) -> Algebraic<'t>,
    meter: &Meter,
) -> Metered<Option<Vec<Algebraic<'t>>>> {
    let mut square_roots = square_roots.into_iter().map(|root| tower.element(root));
    let mut values: Vec<Algebraic> = Vec::new();
    for (constant, ball) in program.constants.list().iter().zip(balls) {
        let value = match *constant {
            Constant::Rational(ref z) => Some(gaussian(z)),
            Constant::Pi => None,
            // It squares to the radicand, and is not minus the principal root.
            Constant::Sqrt(a) => square_roots.next().filter(|root| {
                root.mul(root).sub(&values[a as usize]).is_zero()
                    && (root.is_zero() || !tower.enclose(&root.coordinates).add(ball).contains_zero())
            }),
            Constant::Reciprocal(a) => values[a as usize].inverse(meter)?,
            Constant::Sum(a, b) => Some(values[a as usize].add(&values[b as usize])),
            Constant::Product(a, b) => Some(values[a as usize].mul(&values[b as usize])),
        };
        let Some(value) = value else { return Ok(None) };
        meter.charge(Algebraic::COST * value.weight().pow(2))?;
        values.push(value);
    }
    Ok(Some(values))
}

/// `true` guarantees that any solution within `point` is the certificate's.
fn lies_in_region<H: Hints>(
    program: &Program,
    certificate: &Certificate,
    point: &[Cx<Ball>],
    meter: &Meter,
) -> Metered<bool> {
    let guess = certificate.guess();
    let inside = point.iter().zip(&guess.centre).enumerate().all(|(index, (value, centre))| {
        certificate.is_unique_within(index, value.sub(&centre.map(Ball::point)).magnitude())
    });
    if !inside || !guess.real || point.iter().all(|z| z.im.is_zero()) {
        return Ok(inside);
    }
    // The point is not known to be real, so the solution must be unique over ℂ too.
    let complex = Guess { real: false, ..guess.clone() };
    let Some(test) = Test::new(program, &complex, meter)? else { return Ok(false) };
    Ok(matches!(test.run::<H>(certificate.region(), meter)?, Outcome::Proved(_)))
}

impl ExactRoot {
    pub fn is_rational(&self) -> bool {
        self.x.iter().flat_map(|value| value.iter().skip(1)).all(RBig::is_zero)
    }

    /// Raises `found` for as long as the work lasts.
    pub fn dual_space(&self, program: &Program, found: &mut Dimension, meter: &Meter) -> Metered<()> {
        match self.tower.degree() {
            1 => self.dual_space_in(
                |value| value.first().cloned().unwrap_or(RBig::ZERO),
                program,
                found,
                meter,
            ),
            _ => self.dual_space_in(|value| self.tower.element(value.clone()), program, found, meter),
        }
    }

    fn dual_space_in<T: Exact>(
        &self,
        number: impl Fn(&Coordinates) -> T,
        program: &Program,
        found: &mut Dimension,
        meter: &Meter,
    ) -> Metered<()> {
        let coefficients = Coefficients::new(self.constants.iter().map(&number).collect());
        dual::dual_space(program, &coefficients, &self.x.iter().map(number).collect::<Vec<_>>(), found, meter)
    }
}
