//! Where a piece is split.

use viss_proof::number::{Span, largest};

use crate::region::policy::{can_be_split, split_point};

use super::{Task, overlaps};

impl Task<'_> {
    /// The variable to split, and where. `None` if none can be.
    pub(super) fn choose_a_cut(&self, depth: u32) -> Option<(usize, f64)> {
        let sides = self.examiner.sides();
        if let Some(face) = self
            .covers
            .iter()
            .filter(|(_, cover)| overlaps(sides, cover))
            .find_map(|(_, cover)| face_to_cut(sides, cover))
        {
            return Some(face);
        }
        let open: Vec<usize> = (0..sides.len()).filter(|&i| can_be_split(sides[i])).collect();
        let has_a_pole = self.examiner.is_out_of_range();
        // What keeps a piece from being tame need not show in the slopes.
        let is_by_size = has_a_pole
            || self.setting.ledger.account().question().region().edges().is_some() && depth.is_multiple_of(2);
        let has_smears =
            !is_by_size && largest(open.iter().filter_map(|&i| self.smears.get(i).copied())).is_normal();
        let variable = match has_smears {
            true => *open.iter().max_by(|&&a, &&b| self.smears[a].total_cmp(&self.smears[b]))?,
            // Every other time the widest, so that no variable waits for good.
            false if depth.is_multiple_of(2) => *open.iter().max_by(|&&a, &&b| {
                self.setting.share(a, sides[a]).total_cmp(&self.setting.share(b, sides[b]))
            })?,
            false => *open.get(depth as usize / 2 % open.len().max(1))?,
        };
        Some((variable, split_point(sides[variable], self.setting.units[variable], has_a_pole)))
    }
}

/// The face of a cover beyond which the piece reaches farthest, unless the cover is a mere speck in it.
fn face_to_cut(sides: &[Span], cover: &[Span]) -> Option<(usize, f64)> {
    const SPECK: f64 = 8.0;
    if sides.iter().zip(cover).any(|(side, cover)| side.width() > SPECK * cover.width()) {
        return None;
    }
    let faces = sides.iter().zip(cover).enumerate().flat_map(|(variable, (side, cover))| {
        [(cover.lo - side.lo, cover.lo), (side.hi - cover.hi, cover.hi)]
            .map(|(beyond, at)| (beyond / side.width(), variable, at))
    });
    faces
        .filter(|(beyond, ..)| *beyond > 0.0)
        .max_by(|a, b| a.0.total_cmp(&b.0))
        .map(|(_, variable, at)| (variable, at))
}
