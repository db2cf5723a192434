//! A count within errors so large that the roots move by a good part of their size. Its windows are narrow, so
//! the series are long, and the radii are tried one by one.

use std::ops::RangeInclusive;

use viss_proof::count::Frame;
use viss_proof::meter::Metered;
use viss_proof::number::{Approx, Ball, Cx, Magnitude, PAIR_BITS, Ring, Scalar, largest};
use viss_proof::program::Algebra;

use super::bounds::room_around;
use super::expansion::{Expansion, jacobian_at};
use super::policy::{MOST_PIVOTED, WIDE_GAPS, WIDE_ORDERS, WIDE_RADII, WIDE_TRIES};
use super::region::{SAFE_DEFECT, boundary, rouche_defect};
use super::{Counted, Counter, Degrees, Outcome, Region};
use crate::linear::Lu;
use crate::refine::taylor_order;

/// No variable's unit is below this share of the largest, each relative to its own size.
const LEAST_SHARE: f64 = 0.125;
/// The unit at a singular root, relative to its size.
const SINGULAR_UNIT: f64 = 1.0 / 16.0;

impl Counter<'_> {
    /// A count of 1 about a simple root: by the Krawczyk test where that reaches, and otherwise by series.
    pub(super) fn alone(&self, frame: &Frame) -> Metered<Option<Counted>> {
        let radii =
            frame.centre.iter().map(|z| Magnitude::power(z.size().max(1.0).log2().floor() as i64)).collect();
        match self.over_powers(&Frame { radii, ..frame.clone() }, 1, false)? {
            Outcome::Counted(counted) => Ok(Some(*counted)),
            _ => self.widely(frame.clone(), 1..=1),
        }
    }

    pub(super) fn widely(&self, mut frame: Frame, powers: RangeInclusive<usize>) -> Metered<Option<Counted>> {
        let corank = frame.columns.len();
        frame.radii = self.units(&frame)?;
        frame.jacobian_order = taylor_order(self.program.size());
        for (free, order) in (0..=self.program.size()).zip(WIDE_ORDERS).skip(corank) {
            if free > corank && !self.free_more(&mut frame, free)? {
                break;
            }
            for power in powers.clone().filter(|&power| free > 0 || power == 1) {
                let degrees = Degrees { order: power + order, power, multipliers: power };
                if let Some(counted) = self.scan(frame.clone(), degrees)? {
                    return Ok(Some(counted));
                }
            }
        }
        Ok(None)
    }

    /// For each variable, about how far the errors move it.
    fn units(&self, frame: &Frame) -> Metered<Vec<Magnitude>> {
        let sizes: Vec<f64> =
            frame.centre.iter().map(|z| if z.size() > 1e-12 { z.size() } else { 1.0 }).collect();
        let moves = if frame.columns.is_empty() { self.first_order_moves(frame)? } else { None };
        let moves = moves.unwrap_or_else(|| sizes.iter().map(|size| SINGULAR_UNIT * size).collect());
        let least = LEAST_SHARE
            * largest(moves.iter().zip(&sizes).map(|(moved, size)| moved / size)).clamp(1e-15, 1.0);
        let unit = |(moved, size): (&f64, &f64)| {
            Magnitude::power(moved.max(least * size).log2().round().clamp(-900.0, 900.0) as i64)
        };
        Ok(moves.iter().zip(&sizes).map(unit).collect())
    }

    fn first_order_moves(&self, frame: &Frame) -> Metered<Option<Vec<f64>>> {
        let size = self.program.size();
        let jacobian = jacobian_at(self.program, &frame.centre, self.meter)?.filter(|_| size <= MOST_PIVOTED);
        let Some(lu) = jacobian.map(|jacobian| Lu::new(&jacobian, self.meter)).transpose()?.flatten() else {
            return Ok(None);
        };
        let centre: Vec<Cx<Ball>> = frame.centre.iter().map(|z| Cx::from_point(z, PAIR_BITS)).collect();
        let algebra = Algebra::trivial();
        let coefficients = self.program.coefficients(PAIR_BITS, self.meter)?;
        let values = self.program.evaluate(&algebra, &coefficients, &centre, self.meter)?;
        let mut moves = vec![Cx::zero(); size * size];
        (0..size).for_each(|row| {
            moves[row * size + row] = Cx::real(values.equation(row)[0].magnitude().to_double())
        });
        lu.solve(&mut moves, size);
        Ok(Some(moves.chunks(size).map(|row| row.iter().map(Approx::size).sum()).collect()))
    }

    /// Proves both bounds at the least radius that seems to pass.
    fn scan(&self, mut frame: Frame, degrees: Degrees) -> Metered<Option<Counted>> {
        let free = frame.columns.len();
        let Some(monomials) = self.monomials(free, degrees) else { return Ok(None) };
        let expand = |frame: &Frame| Expansion::new(self.program, frame.clone(), &monomials, self.meter);
        let Some(mut expansion) = expand(&frame)? else { return Ok(None) };
        if free == 1
            && degrees.power > 1
            && let Some(centre) = expansion.mean_of_the_roots(degrees.power, WIDE_RADII.0)
        {
            frame.centre = centre;
            expansion = expand(&frame)?.unwrap_or(expansion);
        }
        if free > 0 && !expansion.measure_noise(self.meter)? {
            return Ok(None);
        }
        let (first, last, step) = WIDE_RADII;
        // With no free variable there is nothing to predict, and the roots move by about the unit.
        let radii = (0..).map(|index| f64::from(index) * step + if free == 0 { 2.5 } else { first });
        let mut tries = 0;
        for t in radii.take_while(|&t| t <= last) {
            let defect = match free {
                0 | 1 => rouche_defect(&expansion.predicted(t), degrees.power),
                _ => boundary(&expansion.predicted(t), degrees, self.meter)?.1,
            };
            if defect < SAFE_DEFECT {
                tries += 1;
                let counted = self.bounds_from(&expansion, degrees, t)?;
                if counted.is_some() || tries == WIDE_TRIES {
                    return Ok(counted);
                }
            }
        }
        Ok(None)
    }

    fn bounds_from(&self, expansion: &Expansion, degrees: Degrees, t: f64) -> Metered<Option<Counted>> {
        let Some((frame, reduced)) = expansion.reduce(t, &[], self.meter)? else { return Ok(None) };
        let least = room_around(&reduced, WIDE_GAPS[WIDE_GAPS.len() - 1]);
        for gap in WIDE_GAPS {
            if let Some((at_most, outer)) = self.upper_bound_at(expansion, degrees, t + gap, &least)? {
                let mut inner = Region::new(frame, degrees);
                let at_least = inner.find_at_least(&reduced, at_most.count(), self.meter)?;
                return Ok(at_least.map(|at_least| Counted { at_least, at_most, inner: Some(inner), outer }));
            }
        }
        Ok(None)
    }
}
