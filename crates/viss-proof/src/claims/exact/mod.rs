//! That the given system itself has the root.
//!
//! **Theorem.** If algebraic numbers solve the augmented system exactly, with b = 0, and lie in
//! the region where its solution is unique, then they are that solution.
//!
//! The numbers come as evidence, and the three conditions are verified here.

mod algebraic;
mod dual;
mod echelon;
mod multiplicity;
mod residue;
mod tower;

pub use algebraic::Algebraic;
use dashu_ratio::RBig;
pub use dual::Functional;
pub use echelon::{Exact, free_columns, null_space};
pub use multiplicity::{Dimension, ExactRoot};
pub use residue::Residue;
pub use tower::{Coordinates, LARGEST_DEGREE, Tower};

use crate::augmented::{At, Layout};
use crate::krawczyk::Certificate;
use crate::meter::{Meter, Metered, if_defined};
use crate::number::{ApproxPart, Ball, Cx, Float, Function, Ring};
use crate::program::{Coefficients, Constant, Program};

/// A guess at the exact solution, in the elements of a tower.
#[derive(Clone, Debug)]
pub struct Identification {
    pub tower: Tower,
    /// In the layout's order.
    pub unknowns: Vec<Coordinates>,
}

/// A program in a tower, whose constants are proved to be the program's.
pub struct Exactly<'t> {
    program: &'t Program,
    tower: &'t Tower,
    /// The imaginary unit, if the tower was offered it.
    i: Option<Algebraic<'t, RBig>>,
    pub coefficients: Coefficients<Algebraic<'t, RBig>>,
}

impl<'t> Exactly<'t> {
    /// `None` if a constant is not in the tower, or is a square root that the tower was not offered.
    pub fn new(program: &'t Program, tower: &'t Tower, meter: &Meter) -> Metered<Option<Exactly<'t>>> {
        // It squares to the radicand, and is not minus the principal root.
        let square_root = |radicand: &Algebraic<RBig>, principal: &Cx<Ball>| {
            let mut roots = tower.square_roots().iter().map(|root| tower.element(root.clone()));
            roots.find(|root| {
                root.mul(root).sub(radicand).is_zero()
                    && (root.is_zero() || !tower.enclose(&root.coordinates).add(principal).contains_zero())
            })
        };
        let one = tower.element(vec![RBig::ONE]);
        let i = square_root(&one.neg(), &Cx { re: Ball::zero(), im: Ball::one() });
        let mut exactly =
            Exactly { program, tower, i, coefficients: Coefficients::new(Vec::new(), one.clone()) };
        let mut values: Vec<Algebraic<RBig>> = Vec::new();
        for (constant, index) in program.constants.list().iter().zip(0..) {
            let value = match *constant {
                Constant::Rational(ref z) => exactly.gaussian(z),
                Constant::Pi | Constant::Within(..) => None,
                Constant::Call(Function::Sqrt, a) => {
                    square_root(&values[a as usize], &program.constants.decided(index))
                }
                Constant::Call(function, a) => values[a as usize].apply(function, 0),
                Constant::Sum(a, b) => Some(values[a as usize].add(&values[b as usize])),
                Constant::Product(a, b) => Some(values[a as usize].mul(&values[b as usize])),
            };
            let Some(value) = value else { return Ok(None) };
            meter.charge(RBig::COST * value.weight().pow(2))?;
            values.push(value);
        }
        exactly.coefficients = Coefficients::new(values, one);
        Ok(Some(exactly))
    }

    fn gaussian(&self, z: &Cx<RBig>) -> Option<Algebraic<'t, RBig>> {
        let part = |q: &RBig| self.tower.element(vec![q.clone()]);
        Some(if z.im.is_zero() { part(&z.re) } else { part(&z.re).add(&self.i.as_ref()?.mul(&part(&z.im))) })
    }

    /// The augmented system at these unknowns. `None` if it needs an imaginary unit that is not there.
    pub fn at<'a>(
        &'a self,
        layout: &'a Layout,
        unknowns: &[Coordinates],
    ) -> Option<At<'a, Algebraic<'t, RBig>>> {
        let rational = |x: &f64| x.to_float().unwrap_or_else(Float::zero).to_rational();
        let values: Vec<_> = unknowns.iter().map(|value| self.tower.element(value.clone())).collect();
        let exactly = |z: Cx<f64>| self.gaussian(&z.map(rational)).expect("i is there if it is needed");
        let possible = self.i.is_some() || layout.smoothing.iter().all(|term| term.anchor.im == 0.0);
        possible.then(|| At::with(self.program, layout, &self.coefficients, &values, exactly))
    }
}

/// Success guarantees that the certificate's solution is the one that `evidence` gives, with b = 0.
/// Failure claims nothing.
pub(super) fn confirm(
    program: &Program,
    certificate: &Certificate,
    evidence: &Identification,
    meter: &Meter,
) -> Metered<Option<ExactRoot>> {
    let Identification { tower, unknowns } = evidence;
    let layout = certificate.system().layout();
    let b_is_zero = |b| unknowns[layout.constant_of(b)].iter().all(RBig::is_zero);
    let lies_in_region = |(index, (value, centre)): (usize, (&Coordinates, &Cx<Float>))| {
        let distance = tower.enclose(value).sub(&centre.map(Ball::point)).magnitude();
        value.len() <= tower.degree() && certificate.is_unique_within(index, distance)
    };
    if unknowns.len() != layout.size()
        || layout.inputs() != layout.variables()
        || !(layout.variables()..layout.components()).all(b_is_zero)
        || !unknowns.iter().zip(&certificate.guess().centre).enumerate().all(lies_in_region)
    {
        return Ok(None);
    }
    let Some(exactly) = Exactly::new(program, tower, meter)? else { return Ok(None) };
    let Some(at) = exactly.at(layout, unknowns) else { return Ok(None) };
    let solves = if_defined(at.residual(meter))?.is_some_and(|residual| residual.iter().all(Ring::is_zero));
    let x = (0..program.size()).map(|i| unknowns[layout.constant_of(i)].clone()).collect();
    Ok(solves.then(|| ExactRoot::new(tower.clone(), x)))
}
