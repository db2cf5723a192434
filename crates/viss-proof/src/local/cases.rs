//! That a box has no real root but one exact point, in several variables.
//!
//! A root is a zero of the equations on one branch of each kink and jump. Each such system either has no zero in the
//! box, or vanishes at the point and is one to one, because every matrix of its slopes has full column rank.

use super::jets::Jets;
use crate::closed::Closed;
use crate::germ::{Cases, Expansion, Germ};
use crate::meter::{Meter, Metered};
use crate::number::Span;
use crate::program::Program;

/// The branches double with each.
const MOST_SWITCHES: usize = 8;

/// `true` guarantees it of every matrix with entries in these, by elimination.
fn has_full_column_rank(mut rows: Vec<Vec<Span>>, columns: usize) -> bool {
    rows.iter_mut().for_each(|row| row.resize(columns, Span::ZERO));
    let mut open: Vec<usize> = (0..columns).collect();
    while !open.is_empty() {
        let entries = (0..rows.len()).flat_map(|row| (0..open.len()).map(move |place| (row, place)));
        let quality = |&(row, place): &(usize, usize)| {
            rows[row][open[place]].abs().lo
                / open.iter().map(|&column| rows[row][column].magnitude()).sum::<f64>()
        };
        let best =
            entries.filter(|entry| quality(entry) > 0.0).max_by(|a, b| quality(a).total_cmp(&quality(b)));
        let Some((row, place)) = best else { return false };
        let (pivot, column) = (rows.swap_remove(row), open.swap_remove(place));
        for row in &mut rows {
            let factor = row[column] / pivot[column];
            open.iter().for_each(|&other| row[other] = row[other] - factor * pivot[other]);
        }
    }
    true
}

pub(crate) struct Branches<'a> {
    pub program: &'a Program,
    pub expansion: &'a Expansion<'a>,
    /// It is real, and in the box.
    pub point: &'a [Closed],
    pub sides: &'a [Span],
}

impl Branches<'_> {
    /// `true` guarantees that no other point of the box is a root with these `cases`.
    pub fn have_no_other_root(&self, cases: &Cases, meter: &Meter) -> Metered<bool> {
        let program = self.program;
        meter.charge(
            100 * program.operations() * (4 + self.sides.len() as u64)
                + 20 * (self.sides.len() as u64).pow(3),
        )?;
        let Some(jets) = Jets::new(program, self.sides, cases) else { return Ok(true) };
        let equations = (0..program.size()).map(|row| program.output(row));
        if equations.clone().any(|node| !jets.value(node).contains(0.0)) {
            return Ok(true);
        }
        if let Some(&switch) = jets.switches.first() {
            let with = |is_above: bool| {
                cases.iter().map(|(&node, &own)| (node, own)).chain([(switch, is_above)]).collect()
            };
            return Ok(cases.len() < MOST_SWITCHES
                && self.have_no_other_root(&with(true), meter)?
                && self.have_no_other_root(&with(false), meter)?);
        }
        let rows = equations
            .map(|node| jets.nodes[node as usize].slopes.clone())
            .chain(jets.relations.iter().cloned());
        Ok(has_full_column_rank(rows.collect(), self.sides.len() + jets.relations.len())
            && self
                .expansion
                .at(self.point, cases, meter)?
                .is_ok_and(|values| values.iter().all(Germ::is_zero)))
    }
}
