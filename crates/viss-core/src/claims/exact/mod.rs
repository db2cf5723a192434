//! That the given system itself has the root.
//!
//! **Theorem.** If algebraic numbers solve the augmented system exactly, with b = 0, and lie in
//! the region where its solution is unique, then they are that solution.
//!
//! The numbers are guessed from many digits. The three conditions are then verified.

mod dual;
mod echelon;
mod recognise;
mod relation;
mod tower;

use dashu_ratio::RBig;
pub(super) use dual::Dimension;
use echelon::Exact;
use recognise::recognise;
use tower::{Algebraic, Coordinates, Tower};

use crate::augmented::At;
use crate::meter::{Meter, Metered};
use crate::number::{ApproxPart, Ball, Cx, Float, Ring};
use crate::program::{Coefficients, Constant, Program};
use crate::proof::{self, Certificate, Guess};
use crate::refine::refine;

/// The bits from which numbers are guessed: first those at hand, which suit short fractions.
const GUESSING_BITS: [u32; 3] = [80, 400, 1600];
/// Bits computed beyond those that are relied on.
const SPARE_BITS: u32 = 128;

/// The certificate's root, known exactly, with b = 0.
pub(super) struct ExactRoot {
    tower: Tower,
    constants: Vec<Coordinates>,
    x: Vec<Coordinates>,
}

/// Success guarantees that the certificate's solution has b = 0. Failure claims nothing.
pub(super) fn identify(
    program: &Program,
    certificate: &Certificate,
    meter: &Meter,
) -> Metered<Option<ExactRoot>> {
    if program.constants.list().contains(&Constant::Pi) {
        return Ok(None);
    }
    let mut guess = certificate.guess().clone();
    for bits in GUESSING_BITS {
        let at_hand = bits == GUESSING_BITS[0];
        if !at_hand {
            guess.residual_bits = guess.residual_bits.max(bits + SPARE_BITS);
            if !refine(program, &mut guess, meter)? {
                break;
            }
        }
        if let Some(root) = attempt(program, certificate, &guess.centre, bits, meter)? {
            return Ok(Some(root));
        }
    }
    Ok(None)
}

fn attempt(
    program: &Program,
    certificate: &Certificate,
    centre: &[Cx<Float>],
    bits: u32,
    meter: &Meter,
) -> Metered<Option<ExactRoot>> {
    let layout = certificate.system().layout();
    let mut tower = Tower::rationals(bits + SPARE_BITS);
    let mut guess = |z: &Cx<Float>, may_grow| recognise(&mut tower, z, bits as usize, may_grow, meter);

    let balls = program.constants.balls(bits + SPARE_BITS, meter)?;
    let complex = |constant: &Constant| matches!(constant, Constant::Rational(z) if !z.im.is_zero());
    let needs_i = program.constants.list().iter().any(complex) || !certificate.system().deflation().is_real();
    let i = Cx { re: Float::zero(), im: Float::one() };
    let Some(i) = (if needs_i { guess(&i, true)? } else { Some(Vec::new()) }) else { return Ok(None) };
    let mut square_roots = Vec::new();
    for (_, ball) in
        program.constants.list().iter().zip(&balls).filter(|(c, _)| matches!(c, Constant::Sqrt(_)))
    {
        let Some(root) = guess(&ball.map(|x| x.mid.clone()), true)? else { return Ok(None) };
        square_roots.push(root);
    }
    // The λ are rational in x, and b is to be 0.
    let mut unknowns = vec![Coordinates::new(); layout.size()];
    let x = (0..program.size()).map(|i| (layout.constant_of(i), true));
    for (index, may_grow) in x.chain(layout.multipliers().map(|index| (index, false))) {
        let Some(value) = guess(&centre[index], may_grow)? else { return Ok(None) };
        unknowns[index] = value;
    }

    // From here on nothing is guessed.
    let i = tower.element(i);
    let is_i = i.mul(&i).add(&Ring::one()).is_zero() && is_positive(&tower.enclose(&i.coordinates).im);
    let gaussian =
        |z: &Cx<RBig>| tower.element(vec![z.re.clone()]).add(&i.mul(&tower.element(vec![z.im.clone()])));
    if needs_i && !is_i {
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
    if !residual.iter().all(Ring::is_zero) || !lies_in_region(program, certificate, &enclosures, meter)? {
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
fn lies_in_region(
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
    Ok(proof::prove(program, Guess { real: false, ..guess.clone() }, certificate.region(), meter)?.is_some())
}

impl ExactRoot {
    pub fn is_rational(&self) -> bool {
        self.x.iter().flat_map(|value| value.iter().skip(1)).all(RBig::is_zero)
    }

    /// Raises `found` for as long as the work lasts.
    pub fn dual_space(&self, program: &Program, found: &mut Dimension, meter: &Meter) -> Metered<()> {
        fn over<T: Exact>(
            (root, program, found, meter): (&ExactRoot, &Program, &mut Dimension, &Meter),
            number: impl Fn(&Coordinates) -> T,
        ) -> Metered<()> {
            let coefficients = Coefficients::new(root.constants.iter().map(&number).collect());
            dual::dual_space(
                program,
                &coefficients,
                &root.x.iter().map(number).collect::<Vec<_>>(),
                found,
                meter,
            )
        }
        let problem = (self, program, found, meter);
        match self.tower.degree() {
            1 => over(problem, |value| value.first().cloned().unwrap_or(RBig::ZERO)),
            _ => over(problem, |value| self.tower.element(value.clone())),
        }
    }
}
