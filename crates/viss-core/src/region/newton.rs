//! The combinations of the equations for a Newton step on a piece.

use viss_proof::number::Span;
use viss_proof::region::Slopes;

use crate::linear::DenseLu;

/// Slopes whose widths are below this share of a row are as good as a matrix, and are inverted.
const NARROW: f64 = 1e-3;

/// A row of which less than this share is not known is as good as linear, and gains little by a split.
const NEARLY_LINEAR: f64 = 0.1;

/// The slopes' midpoints, with each variable in units of its side and each row scaled to 1.
pub(super) struct Scaled {
    pub variables: usize,
    pub entries: Vec<f64>,
    /// For each row, its factor, and the share of it that is not known. One that is unbounded has the factor 0.
    pub rows: Vec<(f64, f64)>,
    /// For each variable, its share of the rows, summed.
    pub smears: Vec<f64>,
}

impl Scaled {
    pub fn new(slopes: &Slopes, sides: &[Span]) -> Scaled {
        let variables = sides.len();
        let mut entries = vec![0.0; slopes.values.len() * variables];
        let mut smears = vec![0.0; variables];
        let scale = |(row, (own, value)): (usize, (&mut [f64], &Span))| {
            let change = |(column, slope): (usize, &Span)| slope.magnitude() * sides[column].width();
            let size = slopes.matrix.row(row).map(change).sum::<f64>() + value.width();
            if !size.is_normal() {
                return (0.0, 1.0);
            }
            let mut noise = value.width();
            for (column, slope) in slopes.matrix.row(row) {
                own[column] = slope.mid() * sides[column].width() / size;
                noise += 0.5 * slope.width() * sides[column].width();
            }
            let weight = (noise / size).clamp(NARROW, NEARLY_LINEAR) / size;
            slopes.matrix.row(row).for_each(|entry| smears[entry.0] += weight * change(entry));
            (size.recip(), noise / size)
        };
        let rows = entries.chunks_mut(variables).zip(&slopes.values).enumerate().map(scale).collect();
        Scaled { variables, entries, rows, smears }
    }

    /// For each variable in turn, the weights of the rows. They are Mᵀ (M Mᵀ + D²)⁻¹, for the midpoints M and the rows'
    /// noise D: those that leave least of the other variables and of the noise together.
    pub fn weights(&self) -> Option<Vec<f64>> {
        let Scaled { variables, ref entries, ref rows, .. } = *self;
        let count = rows.len();
        let row = |index: usize| &entries[index * variables..][..variables];
        let mut sides = entries.clone();
        let mut matrix = vec![0.0; count * count];
        if count == variables && rows.iter().all(|&(_, noise)| noise < NARROW) {
            // The same, without squaring the condition.
            (0..count * count).for_each(|entry| matrix[entry] = row(entry % count)[entry / count]);
            sides
                .iter_mut()
                .enumerate()
                .for_each(|(entry, side)| *side = f64::from(entry / count == entry % count));
        } else {
            for i in 0..count {
                for j in 0..=i {
                    matrix[i * count + j] = row(i).iter().zip(row(j)).map(|(a, b)| a * b).sum();
                    matrix[j * count + i] = matrix[i * count + j];
                }
                matrix[i * count + i] += rows[i].1.powi(2) + 1e-15;
            }
        }
        DenseLu::of_rows(matrix, &vec![1.0; count], &|| true)?.solve(&mut sides, variables);
        Some(
            (0..variables * count)
                .map(|entry| sides[entry % count * variables + entry / count] * rows[entry % count].0)
                .collect(),
        )
    }

    /// About the work of [`Scaled::weights`].
    pub fn cost(&self) -> u64 {
        (600 + self.rows.len().pow(2)
            * (20 + (self.variables + self.rows.len() / 4) * (1 + self.variables / 200))) as u64
    }
}
