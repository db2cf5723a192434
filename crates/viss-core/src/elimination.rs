//! Finds modulo a prime which multiples of the equations bound the roots, and has just those reduced exactly.
//!
//! It is Faugère's F4, with the criteria of Gebauer and Möller. Most multiples reduce to zero, and the exact run is spared those.

use viss_proof::meter::{Meter, Metered};
use viss_proof::totals::complete::{Numerators, RootBound};
use viss_proof::totals::ideal::{Ideal, Modular, Multiple, Power, Whole};

/// Two members, and the least common multiple of their leading monomials.
struct Pair {
    members: [usize; 2],
    multiple: Power,
}

#[derive(Default)]
struct Pairs {
    leading: Vec<Power>,
    /// The members that no later one has replaced.
    active: Vec<usize>,
    waiting: Vec<Pair>,
}

fn common_multiple(a: Power, b: Power) -> Option<Power> {
    a.times(b.beyond(a))
}

impl Pairs {
    /// Pairs the next member with the others, and drops the pairs that follow from the rest.
    fn add(&mut self, power: Power, meter: &Meter) -> Metered<()> {
        let Pairs { leading, active, waiting } = self;
        meter.charge(10 * (waiting.len() + active.len().pow(2) / 2) as u64)?;
        waiting.retain(|Pair { members, multiple }| {
            !power.divides(*multiple)
                || members.iter().any(|&own| common_multiple(leading[own], power) == Some(*multiple))
        });
        let is_coprime = |other: usize| power.beyond(leading[other]) == power;
        let mut all: Vec<(Power, bool, usize)> = active
            .iter()
            .filter_map(|&other| Some((common_multiple(leading[other], power)?, !is_coprime(other), other)))
            .collect();
        all.sort_unstable();
        let mut least: Vec<Power> = Vec::new();
        for (multiple, is_needed, other) in all {
            if !least.iter().any(|own| own.divides(multiple)) {
                least.push(multiple);
                waiting.extend(is_needed.then_some(Pair { members: [other, leading.len()], multiple }));
            }
        }
        active.retain(|&other| !power.divides(leading[other]));
        active.push(leading.len());
        leading.push(power);
        Ok(())
    }

    /// Both halves of each pair of the lowest degree.
    fn take(&mut self) -> Option<Vec<Multiple>> {
        let degree = self.waiting.iter().map(|pair| pair.multiple.degree()).min()?;
        let lowest = self.waiting.extract_if(.., |pair| pair.multiple.degree() == degree);
        let mut halves: Vec<(Power, usize)> =
            lowest.flat_map(|pair| pair.members.map(|own| (pair.multiple, own))).collect();
        halves.sort_unstable();
        halves.dedup();
        Some(halves.into_iter().map(|(multiple, own)| (own, multiple.beyond(self.leading[own]))).collect())
    }
}

/// The useful multiples of each step, if those leave at most `found` roots modulo the prime.
fn guess(mut ideal: Ideal<Modular>, found: usize, meter: &Meter) -> Metered<Option<Vec<Vec<Multiple>>>> {
    let (mut pairs, mut steps) = (Pairs::default(), Vec::new());
    while !ideal.leaves_at_most(found, meter)? {
        ideal.leading_powers().skip(pairs.leading.len()).try_for_each(|power| pairs.add(power, meter))?;
        let Some(multiples) = pairs.take() else { return Ok(None) };
        steps.push(ideal.extend(&multiples, meter)?);
    }
    Ok(Some(steps))
}

/// `None` if this method does not apply to the system. It may stop with its work spent.
pub(crate) fn bound(
    numerators: &Numerators,
    found: usize,
    meter: &Meter,
) -> Option<Metered<Option<RootBound>>> {
    let (modular, mut exact) = Ideal::<Modular>::new(numerators).zip(Ideal::<Whole>::new(numerators))?;
    let confirm = |steps: Vec<Vec<Multiple>>| {
        steps.iter().try_for_each(|multiples| exact.extend(multiples, meter).map(drop))?;
        exact.bound(found, meter)
    };
    Some(guess(modular, found, meter).and_then(|steps| steps.map_or(Ok(None), confirm)))
}
