//! The combinations of the equations for a Newton step on a piece.

use viss_proof::meter::Meter;
use viss_proof::number::Span;
use viss_proof::region::Slopes;

use crate::linear::{DenseLu, Lu, Sparse};

/// Slopes whose widths are below this share of a row are as good as a matrix, and are inverted.
const NARROW: f64 = 1e-3;

/// A row of which less than this share is not known is as good as linear, and gains little by a split.
const NEARLY_LINEAR: f64 = 0.1;

/// The slopes' midpoints, with each variable in units of its side and each row scaled to 1.
pub(super) struct Scaled {
    variables: usize,
    matrix: Sparse<f64>,
    /// For each row, its factor, and the share of it that is not known. One that is unbounded has the factor 0.
    pub rows: Vec<(f64, f64)>,
    /// For each variable, its share of the rows, summed.
    pub smears: Vec<f64>,
    /// How far apart two rows with a variable in common can be.
    band: usize,
}

impl Scaled {
    pub fn new(slopes: &Slopes, sides: &[Span]) -> Scaled {
        let variables = sides.len();
        let mut matrix = Sparse::with_capacity(slopes.values.len(), slopes.matrix.entries());
        let (mut smears, mut first_rows, mut band) = (vec![0.0; variables], vec![usize::MAX; variables], 0);
        let scale = |(row, value): (usize, &Span)| {
            let change = |(column, slope): (usize, &Span)| slope.magnitude() * sides[column].width();
            let size = slopes.matrix.row(row).map(change).sum::<f64>() + value.width();
            if !size.is_normal() {
                matrix.end_row();
                return (0.0, 1.0);
            }
            let mut noise = value.width();
            for (column, slope) in slopes.matrix.row(row) {
                matrix.push(column, slope.mid() * sides[column].width() / size);
                noise += 0.5 * slope.width() * sides[column].width();
                first_rows[column] = first_rows[column].min(row);
                band = band.max(row - first_rows[column]);
            }
            matrix.end_row();
            let weight = (noise / size).clamp(NARROW, NEARLY_LINEAR) / size;
            slopes.matrix.row(row).for_each(|entry| smears[entry.0] += weight * change(entry));
            (size.recip(), noise / size)
        };
        let rows = slopes.values.iter().enumerate().map(scale).collect();
        Scaled { variables, matrix, rows, smears, band }
    }

    fn is_banded(&self) -> bool {
        8 * (self.band + 4) < self.rows.len()
    }

    /// For each variable in turn, the weights of the rows. They are Mᵀ (M Mᵀ + D²)⁻¹, for the midpoints M and the rows'
    /// noise D: those that leave least of the other variables and of the noise together.
    pub fn weights(&self) -> Option<Vec<f64>> {
        let Scaled { variables, ref rows, .. } = *self;
        let count = rows.len();
        let mut entries = vec![0.0; count * variables];
        for (row, own) in entries.chunks_mut(variables).enumerate() {
            self.matrix.row(row).for_each(|(column, &entry)| own[column] = entry);
        }
        // If there is no noise to speak of, M⁻¹ is the same without squaring the condition.
        let is_inverted = count == variables && rows.iter().all(|&(_, noise)| noise < NARROW);
        let entry = |i: usize, j: usize| match is_inverted {
            true => entries[j * variables + i],
            false => {
                let product: f64 =
                    self.matrix.row(i).map(|(column, own)| own * entries[j * variables + column]).sum();
                if i == j { product + (rows[i].1.powi(2) + 1e-15) } else { product }
            }
        };
        let unit = |entry: usize| f64::from(entry / count == entry % count);
        let mut sides = if is_inverted { (0..count * count).map(unit).collect() } else { entries.clone() };
        if self.is_banded() {
            let mut matrix = Sparse::with_capacity(count, count * (2 * self.band + 1));
            for i in 0..count {
                let near = if is_inverted {
                    0..count
                } else {
                    i.saturating_sub(self.band)..count.min(i + self.band + 1)
                };
                near.map(|j| (j, entry(i, j)))
                    .filter(|own| own.1 != 0.0)
                    .for_each(|(j, own)| matrix.push(j, own));
                matrix.end_row();
            }
            Lu::new(&matrix, &Meter::unlimited(&())).ok()??.solve(&mut sides, variables);
        } else {
            let mut matrix = vec![0.0; count * count];
            for (i, j) in (0..count).flat_map(|i| (0..=i).map(move |j| (i, j))) {
                matrix[i * count + j] = entry(i, j);
                matrix[j * count + i] = if is_inverted { entry(j, i) } else { matrix[i * count + j] };
            }
            DenseLu::of_rows(matrix, &vec![1.0; count], &|| true)?.solve(&mut sides, variables);
        }
        Some(
            (0..variables * count)
                .map(|entry| sides[entry % count * variables + entry / count] * rows[entry % count].0)
                .collect(),
        )
    }

    /// About the work of [`Scaled::weights`].
    pub fn cost(&self) -> u64 {
        let dense = (self.variables + self.rows.len() / 4) * (1 + self.variables / 200);
        (600 + self.rows.len().pow(2) * (20 + if self.is_banded() { 2 * self.band } else { dense })) as u64
    }
}
