//! The λ of an exactly known root, by linear algebra in its field.

use std::collections::BTreeMap;

use viss_proof::augmented::{Augmented, Deflation, Layout};
use viss_proof::claims::exact::{Coordinates, Exactly, Tower, null_space};
use viss_proof::meter::{Meter, Metered};
use viss_proof::number::Ring;
use viss_proof::program::Program;

/// Fills in the λ of `unknowns`, which has x. Each step's equations are linear in that step's λ.
/// `false` if some have no solution with b = 0.
pub(super) fn solve(
    program: &Program,
    tower: &Tower,
    system: &Augmented,
    unknowns: &mut [Coordinates],
    meter: &Meter,
) -> Metered<bool> {
    let Some(exactly) = Exactly::new(program, tower, meter)? else { return Ok(false) };
    let mut so_far = Deflation::default();
    for factor in &system.deflation().factors {
        let stride = so_far.dimension();
        so_far.factors.push(factor.clone());
        for order in 2..=factor.order {
            so_far.factors.last_mut().expect("it has just been pushed").order = order;
            let layout = Layout::full(&so_far, program.size());
            let first = stride * (order - 1);
            let values = layout.adopt(system.layout(), unknowns, Coordinates::new());
            let Some(at) = exactly.at(&layout, &values) else { return Ok(false) };
            let (residual, jacobian) = at.linearise(meter)?;
            let is_new = |&column: &usize| {
                layout.unknowns[column].monomial >= first
                    && layout.unknowns[column].component < program.size()
            };
            // The residual is one more column, whose unknown is to be 1.
            let last = layout.size();
            let row = |index: usize| {
                let mut sums = BTreeMap::from([(last, residual[index].clone())]);
                for (column, entry) in jacobian.row(index).filter(|(column, _)| is_new(column)) {
                    sums.entry(column).or_insert_with(Ring::zero).add_product(entry, &Ring::one());
                }
                sums.into_iter().filter(|(_, sum)| !sum.is_zero()).collect()
            };
            let rows =
                (0..last).filter(|&index| layout.equations[index].monomial >= first).map(row).collect();
            let solutions =
                null_space(rows, (0..last).filter(is_new).chain([last]), meter)?.unwrap_or_default();
            let Some((_, solution)) = solutions.into_iter().find(|(own, _)| *own == last) else {
                return Ok(false);
            };
            for (column, value) in solution.into_iter().filter(|(column, _)| *column < last) {
                let slot = layout.unknowns[column];
                unknowns[system.layout().columns_of(slot.component)[slot.monomial] as usize] =
                    value.coordinates;
            }
        }
    }
    Ok(true)
}
