//! Results of format 1 hold less evidence, so the rest is guessed again for them.

use viss_proof::boxes::{contains, farthest_corner};
use viss_proof::claims::Root;
use viss_proof::error::quote;
use viss_proof::krawczyk::{Certificate, Guess};
use viss_proof::meter::Meter;
use viss_proof::number::DOUBLE_BITS;
use viss_proof::program::Program;

use super::root::{MORE_BITS, not_proved, unproved};
use super::verdict::Refusal;
use crate::claims::Arguments;
use crate::refine::{Room, certify_from, refine};
use crate::{Claim, Inclusion, Proved};

/// Success guarantees that the boxes hold the certificate's solution and no other.
pub(super) fn prove_boxes(
    program: &Program,
    mut guess: Guess,
    inclusion: &Inclusion,
    meter: &Meter,
) -> Result<Certificate, Refusal> {
    let system = guess.system.clone();
    let boxes: Vec<_> = inclusion
        .placed(system.layout())
        .filter_map(|(stored, unknown)| Some((&stored.name, unknown, stored.read()?)))
        .collect();
    let mut fault = String::new();
    // First as it was made, then with narrower balls, and then with finer Jacobians too.
    let finer = |times: u32| guess.jacobian_bits.max(DOUBLE_BITS + times * MORE_BITS);
    for (round, jacobian_bits) in
        [guess.jacobian_bits, guess.jacobian_bits, finer(1), finer(6)].into_iter().enumerate()
    {
        let residual_bits = (guess.residual_bits + MORE_BITS).max(jacobian_bits);
        let mut refined = Guess { residual_bits, jacobian_bits, ..guess.clone() };
        match round > 0 && refine(program, &mut refined, meter)? {
            true => guess = refined,
            false if round > 0 => continue,
            false => {}
        }
        let mut reach = vec![0.0; guess.centre.len()];
        boxes.iter().for_each(|(_, unknown, bounds)| {
            reach[*unknown] = farthest_corner(bounds, &guess.centre[*unknown]).to_double()
        });
        fault = match certify_from(program, &guess, &reach, Room::AroundASimpleRoot, meter)? {
            None => "the Krawczyk test fails on a region that holds the boxes".into(),
            Some(certificate) => match boxes
                .iter()
                .find(|(_, unknown, bounds)| !contains(bounds, &certificate.enclosure(*unknown)))
            {
                Some((name, ..)) => format!("the box of {} does not hold the proved solution", quote(name)),
                None => return Ok(certificate),
            },
        };
    }
    Err(Refusal::Invalid(fault))
}

pub(super) fn prove_claims<'a>(
    arguments: Arguments<'a>,
    claimed: &Proved,
    certificate: &'a Certificate,
) -> Result<Root<'a>, Refusal> {
    let mut root = Root::new(arguments.program, certificate);
    let wanted: Vec<Claim> = unproved(claimed, root.facts()).into_iter().map(|(claim, _)| claim).collect();
    arguments.establish(&mut root, &wanted, &[])?;
    // A lower bound on a curve is a part of the dual space, and an upper one may have come from any argument.
    if !unproved(claimed, root.facts()).is_empty() {
        arguments.large_dual_space(&mut root, claimed.multiplicity.min)?;
    }
    if !unproved(claimed, root.facts()).is_empty() {
        arguments.isolate_locally(&mut root)?;
    }
    unproved(claimed, root.facts()).first().map_or(Ok(root), |(_, name)| Err(not_proved(name)))
}
