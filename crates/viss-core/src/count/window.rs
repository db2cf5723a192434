//! The radii at which a power is likely to pass the test of the boundary: outside the cluster, and
//! inside the reach of its neighbours.

use viss_proof::meter::{Meter, Metered};
use viss_proof::number::{Approx, Cx};

use super::expansion::Expansion;
use super::region::{Degrees, boundary};

/// The largest radius that is tried: half a unit.
const WIDEST: f64 = -1.0;
/// The defect at the ends of a window. The rest is left for the series' remainder and for the shift.
const AT_THE_EDGE: f64 = 0.6;
/// How many radii are looked at for each power, with several free variables,
const LOOKS: usize = 7;
/// and how many more to find each end of the window.
const EDGE_LOOKS: usize = 4;
/// About an exact root any small radius may do, so these are looked at.
const ABOUT_AN_EXACT_ROOT: [f64; 6] = [-6.0, -10.0, -3.5, -16.0, -26.0, -44.0];

/// The radii from `low` to `high`.
#[derive(Clone, Copy, Debug)]
pub(super) struct Window {
    pub low: f64,
    pub high: f64,
}

/// The point between `good` and `bad` that is nearest to `bad` and still passes, in so many halvings.
fn edge(
    mut good: f64,
    mut bad: f64,
    halvings: usize,
    mut passes: impl FnMut(f64) -> Metered<bool>,
) -> Metered<f64> {
    for _ in 0..halvings {
        if (good - bad).abs() < 0.1 {
            break;
        }
        let middle = (good + bad) / 2.0;
        *(if passes(middle)? { &mut good } else { &mut bad }) = middle;
    }
    Ok(good)
}

impl Expansion<'_> {
    /// For one free variable, no lower than `floor`. The defect is convex in the radius's logarithm.
    pub fn rouche_window(&self, power: usize, floor: f64) -> Option<Window> {
        let terms = &self.equations[0];
        let size = |degree: usize| terms[degree].exponent + terms[degree].fraction.norm().log2() / 2.0;
        let leading = Some(size(power)).filter(|size| size.is_finite())?;
        let others = (0..terms.len()).flat_map(|degree| {
            [
                (degree, terms[degree].noise),
                (degree, if degree == power { f64::NEG_INFINITY } else { size(degree) }),
            ]
        });
        let lines: Vec<(f64, f64)> = others
            .filter(|(_, size)| size.is_finite())
            .map(|(degree, size)| (degree as f64 - power as f64, size - leading))
            .collect();
        // Where each term alone is 1 bounds the window from outside.
        let crossings = |sign: f64| {
            lines.iter().filter(move |(slope, _)| slope * sign > 0.0).map(|(slope, size)| -size / slope)
        };
        let (low, high) = (crossings(-1.0).fold(floor, f64::max), crossings(1.0).fold(WIDEST, f64::min));
        let passes =
            |t: f64| lines.iter().map(|(slope, size)| (size + slope * t).exp2()).sum::<f64>() < AT_THE_EDGE;
        let inside = [0.5, 0.3, 0.7]
            .map(|share| low + share * (high - low))
            .into_iter()
            .find(|&t| low < high && passes(t))?;
        let end = |bad: f64| edge(inside.clamp(bad - 4.0, bad + 4.0), bad, 8, |t| Ok(passes(t))).ok();
        Some(Window { low: end(low)?, high: end(high)? })
    }

    /// Whether rounding, more than the cluster itself, keeps the radius `t` from shrinking.
    pub fn is_blurred(&self, power: usize, t: f64) -> bool {
        let predicted = self.predicted(t);
        let own = |terms: &Vec<Cx<f64>>| {
            terms[..self.monomials.below(power.min(2))].iter().map(Approx::size).sum::<f64>()
        };
        predicted.coefficients.iter().zip(&predicted.deltas).any(|(terms, delta)| 64.0 * delta > own(terms))
    }

    /// The logarithm of how far the equations are from vanishing to second order, relative to their size.
    fn roughness(&self) -> f64 {
        let predicted = self.predicted(0.0);
        let linear = self.monomials.below(2);
        let of = |(terms, delta): (&Vec<Cx<f64>>, &f64)| {
            terms[0].size()
                + delta
                + terms[1..linear]
                    .iter()
                    .map(|z| z.norm())
                    .sum::<f64>()
                    .min(terms[0].size().max(*delta) * 1e4)
        };
        predicted.coefficients.iter().zip(&predicted.deltas).map(of).fold(f64::MIN_POSITIVE, f64::max).log2()
    }

    /// For several free variables. About an `exact` root the lower end is not looked for.
    pub fn window(
        &self,
        degrees: Degrees,
        floor: f64,
        exact: bool,
        meter: &Meter,
    ) -> Metered<Option<Window>> {
        let passes = |t: f64| Ok(boundary(&self.predicted(t), degrees, meter)?.1 < AT_THE_EDGE);
        // A change of ε moves a root of this depth by about its root of this order, or less.
        let lowest =
            (self.roughness() / (degrees.power as f64 - 1.0).max(1.0) - 2.0).clamp(floor.min(WIDEST), WIDEST);
        let spacing = ((WIDEST - lowest) / LOOKS as f64).max(0.75);
        let rough = [3, 2, 4, 1, 5, 0, 6].map(|index| lowest + spacing * (f64::from(index) + 0.5));
        let looks: &[f64] = if exact { &ABOUT_AN_EXACT_ROOT } else { &rough };
        for &t in looks.iter().filter(|&&t| floor <= t && t <= WIDEST) {
            if !passes(t)? {
                continue;
            }
            if exact {
                return Ok(Some(Window { low: floor, high: t }));
            }
            let mut low = t;
            let mut stride = spacing;
            while low - stride > floor && passes(low - stride)? {
                (low, stride) = (low - stride, 2.0 * stride);
            }
            let low = edge(low, (low - stride).max(floor), EDGE_LOOKS, passes)?;
            return Ok(Some(Window {
                low,
                high: edge(t, (t + 2.0 * spacing).min(WIDEST), EDGE_LOOKS - 1, passes)?,
            }));
        }
        Ok(None)
    }
}
