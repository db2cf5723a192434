//! Two more uses of the slopes, for systems in which a preconditioned row still has too many wide terms.
//!
//! **Relaxation.** About a corner c, each xⱼ − cⱼ has one sign. So the ends of the slopes give each equation a linear function
//! below it and one above, and every root meets two linear inequalities. It meets every sum of those with factors ≥ 0.
//!
//! **Dominance.** Let each variable j have a row in which |Sⱼ| vⱼ − Σ |Sₖ| vₖ > |f(c)| for all slopes, summed over the other k,
//! where v > 0. At a root take the j with the largest t = |xⱼ − cⱼ|/vⱼ. That row gives t (|Sⱼ| vⱼ − Σ |Sₖ| vₖ) ≤ |f(c)|, so t < 1.

use super::Examiner;
use crate::number::Span;
use crate::sparse::Sparse;

/// At every root in the piece, each row times the variables is at most its bound.
#[derive(Default)]
pub struct Relaxation {
    pub rows: Sparse<f64>,
    pub bounds: Vec<f64>,
}

impl Relaxation {
    pub(super) fn clear(&mut self) {
        self.rows.clear();
        self.bounds.clear();
    }
}

impl Examiner<'_> {
    /// Replaces the inequalities by those about some corners. Each says of every variable whether it is at its upper end.
    pub fn relax(&mut self, corners: &[Vec<bool>]) -> &Relaxation {
        self.relaxation.clear();
        for is_upper in corners {
            let end = |(side, &is_upper): (&Span, &bool)| if is_upper { side.hi } else { side.lo };
            let corner: Vec<f64> = self.sides().iter().zip(is_upper).map(end).collect();
            if self.linearise(&corner).is_none() {
                continue;
            }
            for (row, sign) in (0..self.slopes.values.len()).flat_map(|row| [(row, false), (row, true)]) {
                let signed = |x: Span| if sign { -x } else { x };
                let factor = |(column, &slope): (usize, &Span)| {
                    (column, if is_upper[column] { signed(slope).hi } else { signed(slope).lo })
                };
                let (factors, least) =
                    (self.slopes.matrix.row(row).map(factor), signed(self.slopes.values[row]).lo);
                if !(least.is_finite() && factors.clone().all(|(_, factor)| factor.is_finite())) {
                    continue;
                }
                let terms =
                    factors.clone().map(|(column, factor)| Span::point(factor) * Span::point(corner[column]));
                let bound = terms.fold(Span::point(-least), |sum, term| sum + term).hi;
                if bound.is_finite() {
                    factors.for_each(|(column, factor)| self.relaxation.rows.push(column, factor));
                    self.relaxation.rows.end_row();
                    self.relaxation.bounds.push(bound);
                }
            }
        }
        &self.relaxation
    }

    /// Narrows each variable by the sum of some of the last inequalities, each with its factor.
    pub fn combine_inequalities(&mut self, factors: &[(usize, f64)]) -> bool {
        self.contract(|own| {
            let Relaxation { rows, bounds } = &own.relaxation;
            let (mut sum, mut bound) = (vec![Span::ZERO; own.sides().len()], Span::ZERO);
            for &(row, factor) in factors
                .iter()
                .filter(|(row, factor)| *row < bounds.len() && factor.is_finite() && *factor > 0.0)
            {
                own.domains.work += 12 * rows.row(row).len() as u64;
                rows.row(row).for_each(|(column, &entry)| {
                    sum[column] = sum[column] + Span::point(factor) * Span::point(entry)
                });
                bound = bound + Span::point(factor) * Span::point(bounds[row]);
            }
            own.domains.work += 40 * sum.len() as u64;
            let least: Vec<f64> =
                sum.iter().zip(own.sides()).map(|(&factor, &side)| (factor * side).lo).collect();
            if !(bound.hi.is_finite() && least.iter().all(|term| term.is_finite())) {
                return true;
            }
            // No term is above its least value by more than this.
            let room = least.iter().fold(bound, |room, &term| room - Span::point(term)).hi;
            room >= 0.0
                && (0..sum.len()).filter(|&variable| room.is_finite() && !sum[variable].contains(0.0)).all(
                    |variable| {
                        let term = Span::point(least[variable]) + Span { lo: 0.0, hi: room };
                        own.domains.narrow(variable, term / sum[variable])
                    },
                )
        })
    }

    /// Keeps each variable within its `reach` of the last slopes' centre, if its one of `rows` dominates.
    pub fn narrow_by_dominance(&mut self, rows: &[usize], reach: &[f64]) -> bool {
        let (slopes, size) = (&self.slopes, self.sides().len());
        let dominates = |(variable, &row): (usize, &usize)| {
            let term = |(column, slope): (usize, &Span)| {
                (if column == variable { slope.abs() } else { -slope.abs() }) * Span::point(reach[column])
            };
            row < slopes.values.len()
                && slopes.matrix.row(row).map(term).fold(-slopes.values[row].abs(), |sum, term| sum + term).lo
                    > 0.0
                && slopes.matrix.row(row).all(|(_, slope)| !slope.is_empty())
                && !slopes.values[row].is_empty()
        };
        let is_proved = rows.len() == size
            && reach.len() == size
            && reach.iter().all(|&own| own > 0.0 && own.is_finite())
            && rows.iter().enumerate().all(dominates);
        self.domains.work += 20 * (slopes.matrix.entries() + size) as u64;
        self.contract(|own| {
            !is_proved
                || (0..size).all(|variable| {
                    let about = Span { lo: -reach[variable], hi: reach[variable] };
                    own.domains.narrow(variable, own.slopes.centre[variable] + about)
                })
        })
    }
}
