//! Guesses the algebraic numbers behind a certificate's root, from many digits.

mod recognise;
mod relation;

use recognise::recognise;
use viss_proof::claims::Root;
use viss_proof::claims::exact::{Coordinates, Identification, Tower, needs_i};
use viss_proof::krawczyk::Certificate;
use viss_proof::meter::{Meter, Metered};
use viss_proof::number::{Cx, Float, Ring};
use viss_proof::program::{Constant, Program};

use crate::linear::Numerics;
use crate::refine::refine;

/// The bits from which numbers are guessed: first those at hand, which suit short fractions.
const GUESSING_BITS: [u32; 3] = [80, 400, 1600];
/// Bits computed beyond those that are relied on.
const SPARE_BITS: u32 = 128;

/// The evidence by which `root` has been identified, if any was found.
pub(crate) fn identify(
    program: &Program,
    certificate: &Certificate,
    root: &mut Root,
    meter: &Meter,
) -> Metered<Option<Identification>> {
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
        if let Some(evidence) = from_digits(program, certificate, &guess.centre, bits, meter)?
            && root.identify::<Numerics>(&evidence, meter)?
        {
            return Ok(Some(evidence));
        }
    }
    Ok(None)
}

fn from_digits(
    program: &Program,
    certificate: &Certificate,
    centre: &[Cx<Float>],
    bits: u32,
    meter: &Meter,
) -> Metered<Option<Identification>> {
    let layout = certificate.system().layout();
    let mut tower = Tower::rationals(bits + SPARE_BITS);
    let mut guess = |z: &Cx<Float>, may_grow| recognise(&mut tower, z, bits as usize, may_grow, meter);

    let balls = program.constants.balls(bits + SPARE_BITS, meter)?;
    let i = Cx { re: Float::zero(), im: Float::one() };
    let Some(i) = (if needs_i(program, certificate) { guess(&i, true)? } else { Some(Vec::new()) }) else {
        return Ok(None);
    };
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
    Ok(Some(Identification { tower, i, square_roots, unknowns }))
}
