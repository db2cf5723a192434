//! Guesses the algebraic numbers behind a certificate's root, from many digits.

mod lift;
mod multipliers;
mod recognise;
mod relation;

pub(crate) use lift::bound_by_primes;
use recognise::{recognise, root_of};
use viss_proof::claims::Root;
use viss_proof::claims::exact::{Coordinates, Exactly, Identification, Tower};
use viss_proof::claims::polynomial::{Polynomial, expand};
use viss_proof::krawczyk::Guess;
use viss_proof::meter::{Meter, Metered, if_defined};
use viss_proof::number::{Approx, Cx, DOUBLE_BITS, Float, Function, Ring};
use viss_proof::program::{Algebra, Constant, Program, Values};

use crate::refine::refine;

/// The bits from which numbers are guessed: first those at hand, which suit short fractions.
const GUESSING_BITS: [u32; 3] = [80, 400, 1600];
/// Bits computed beyond those that are relied on.
const SPARE_BITS: u32 = 128;

/// The evidence by which `root` has been identified, if any was found.
/// It also gets the square roots of `others`, so that those can be evaluated there.
pub(crate) fn identify(
    program: &Program,
    others: &[&Program],
    root: &mut Root,
    meter: &Meter,
) -> Metered<Option<Identification>> {
    if program.constants.list().contains(&Constant::Pi) {
        return Ok(None);
    }
    let mut guess = root.certificate().guess().clone();
    if !may_have_algebraic_values(program, &guess, meter)? {
        return Ok(None);
    }
    for bits in GUESSING_BITS {
        if bits > GUESSING_BITS[0] {
            guess.residual_bits = guess.residual_bits.max(bits + SPARE_BITS);
            if !refine(program, &mut guess, meter)? {
                break;
            }
        }
        let mut digits = Digits {
            program,
            others,
            guess: &guess,
            bits,
            tower: Tower::rationals(bits + SPARE_BITS),
            meter,
        };
        match digits.identification()? {
            Outcome::Found(evidence) if root.identify(&evidence, meter)? => return Ok(Some(evidence)),
            Outcome::Hopeless => break,
            _ => {}
        }
    }
    Ok(None)
}

/// A transcendental function has one only at 0 or 1, as far as a tower knows.
fn may_have_algebraic_values(program: &Program, guess: &Guess, meter: &Meter) -> Metered<bool> {
    /// Doubles may leave this much of an argument that is exactly 0 or 1.
    const ROUNDING: f64 = 1e-3;
    if program.is_rational() {
        return Ok(true);
    }
    let layout = guess.system.layout();
    let x: Vec<Cx<f64>> =
        (0..program.size()).map(|i| guess.centre[layout.constant_of(i)].to_complex()).collect();
    let (algebra, coefficients) = (Algebra::trivial(), program.coefficients(DOUBLE_BITS, meter)?);
    let is_plain = |(function, argument, _): (Function, &[Cx<f64>], &[Cx<f64>])| match function {
        Function::Special(_) => false,
        _ if function.is_only_real() || matches!(function, Function::Recip | Function::Sqrt) => true,
        Function::Log | Function::Acos | Function::Acosh => argument[0].sub(&Cx::one()).size() < ROUNDING,
        _ => argument[0].size() < ROUNDING,
    };
    Ok(if_defined(program.evaluate(&algebra, &coefficients, &x, meter))?
        .is_none_or(|values| values.calls().all(is_plain)))
}

enum Outcome {
    Found(Identification),
    NeedsMoreDigits,
    /// The system has a constant that is not algebraic, or the digits show that b is not 0.
    Hopeless,
}

/// One try, from a centre that is known to `bits` bits.
struct Digits<'a> {
    program: &'a Program,
    others: &'a [&'a Program],
    guess: &'a Guess,
    bits: u32,
    tower: Tower,
    meter: &'a Meter<'a>,
}

impl Digits<'_> {
    fn identification(&mut self) -> Metered<Outcome> {
        let Digits { program, guess, bits, meter, .. } = *self;
        let layout = guess.system.layout();
        if !self.offer(&self.constant_roots(program)?)? {
            return Ok(Outcome::NeedsMoreDigits);
        }
        if Exactly::new(program, &self.tower, meter)?.is_none() {
            return Ok(if bits > GUESSING_BITS[0] { Outcome::Hopeless } else { Outcome::NeedsMoreDigits });
        }
        let point: Vec<Cx<Float>> = (0..program.size())
            .map(|i| guess.centre[layout.constant_of(i)].map(|x| x.with_precision(bits + SPARE_BITS)))
            .collect();
        let Some(x) = self.coordinates(&point)? else { return Ok(Outcome::NeedsMoreDigits) };
        if !self.offer(&self.roots_at(program, &point)?)? {
            return Ok(Outcome::NeedsMoreDigits);
        }
        for other in self.others.iter().filter(|other| !other.constants.list().contains(&Constant::Pi)) {
            let roots = [self.constant_roots(other)?, self.roots_at(other, &point)?].concat();
            if !self.offer(&roots)? && bits < GUESSING_BITS[1] {
                return Ok(Outcome::NeedsMoreDigits);
            }
        }

        // b is to be 0. Short fractions are read off the λ, and anything else is solved for.
        let mut unknowns = vec![Coordinates::new(); layout.size()];
        x.into_iter().enumerate().for_each(|(i, value)| unknowns[layout.constant_of(i)] = value);
        let read_off = |index| Some((index, vec![recognise::rational(&guess.centre[index], bits as usize)?]));
        match layout.multipliers().map(read_off).collect::<Option<Vec<_>>>() {
            Some(all) => all.into_iter().for_each(|(index, value)| unknowns[index] = value),
            None if multipliers::solve(program, &self.tower, &guess.system, &mut unknowns, meter)? => {}
            None => return Ok(Outcome::NeedsMoreDigits),
        }
        Ok(Outcome::Found(Identification { tower: self.tower.clone(), unknowns }))
    }

    /// The square roots among the constants, with i if the augmented system has it.
    fn constant_roots(&self, program: &Program) -> Metered<Vec<Cx<Float>>> {
        let constants = program.constants.list();
        let complex = |constant: &Constant| matches!(constant, Constant::Rational(z) if !z.im.is_zero());
        let needs_i = constants.iter().any(complex) || !self.guess.system.deflation().is_real();
        let mut roots: Vec<_> =
            needs_i.then(|| Cx { re: Float::zero(), im: Float::one() }).into_iter().collect();
        let is_root = |constant: &Constant| matches!(constant, Constant::Call(Function::Sqrt, _));
        if constants.iter().any(is_root) {
            let balls = program.constants.balls(self.bits + SPARE_BITS, self.meter)?;
            roots.extend(
                constants
                    .iter()
                    .zip(balls)
                    .filter(|(c, _)| is_root(c))
                    .map(|(_, ball)| ball.map(|x| x.mid.clone())),
            );
        }
        Ok(roots)
    }

    /// The values of the square roots and the absolute values at a point.
    fn roots_at(&self, program: &Program, point: &[Cx<Float>]) -> Metered<Vec<Cx<Float>>> {
        if program.is_polynomial() {
            return Ok(Vec::new());
        }
        let algebra = Algebra::trivial();
        let coefficients = program.coefficients(self.bits + SPARE_BITS, self.meter)?;
        let values = if_defined(program.evaluate(&algebra, &coefficients, point, self.meter))?;
        let calls = values.iter().flat_map(Values::calls);
        let roots = calls.filter(|(function, ..)| matches!(function, Function::Sqrt | Function::Abs));
        Ok(roots.map(|(.., value)| value[0].clone()).collect())
    }

    fn offer(&mut self, roots: &[Cx<Float>]) -> Metered<bool> {
        for root in roots {
            let Some(root) = recognise(&mut self.tower, root, self.bits as usize, true, self.meter)? else {
                return Ok(false);
            };
            self.tower.offer_square_root(root);
        }
        Ok(true)
    }

    /// What lattice reduction cannot recognise may be the last unknown of an equation.
    fn coordinates(&mut self, point: &[Cx<Float>]) -> Metered<Option<Vec<Coordinates>>> {
        let mut x: Vec<Option<Coordinates>> =
            point.iter().map(|z| recognise::rational(z, self.bits as usize).map(|q| vec![q])).collect();
        for variable in 0..point.len() {
            if x[variable].is_none() {
                x[variable] =
                    recognise(&mut self.tower, &point[variable], self.bits as usize, true, self.meter)?;
            }
            if x[variable].is_none() && self.bits > GUESSING_BITS[0] {
                x[variable] = self.by_an_equation(&x, variable, &point[variable])?;
            }
            if x[variable].is_none() {
                return Ok(None);
            }
        }
        Ok(x.into_iter().collect())
    }

    fn by_an_equation(
        &mut self,
        x: &[Option<Coordinates>],
        variable: usize,
        near: &Cx<Float>,
    ) -> Metered<Option<Coordinates>> {
        let Digits { program, meter, .. } = *self;
        let is_last = |&row: &usize| {
            let mut unknown = program.variables_of(row).iter().filter(|&&other| x[other as usize].is_none());
            unknown.next() == Some(&(variable as u32)) && unknown.next().is_none()
        };
        let rows: Vec<usize> = (0..program.size()).filter(is_last).collect();
        let tower = self.tower.clone();
        let Some(exactly) =
            Exactly::new(program, &tower, meter)?.filter(|_| program.is_polynomial() && !rows.is_empty())
        else {
            return Ok(None);
        };
        let input = |(index, value): (usize, &Option<Coordinates>)| match index == variable {
            true => Polynomial::shifted_variable(&Ring::zero(), 0, usize::MAX),
            false => Polynomial::constant(&tower.element(value.clone().unwrap_or_default())),
        };
        let equations = expand(
            program,
            &exactly.coefficients,
            &x.iter().enumerate().map(input).collect::<Vec<_>>(),
            meter,
        )?;
        for row in rows {
            if let Some(root) = root_of(&mut self.tower, &equations[row], near, meter)? {
                return Ok(Some(root));
            }
        }
        Ok(None)
    }
}
