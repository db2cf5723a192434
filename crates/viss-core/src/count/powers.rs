//! The splits and the powers of a count in turn, and for each the centre and the precision.

use viss_proof::Hints;
use viss_proof::count::Frame;
use viss_proof::meter::Metered;
use viss_proof::model::Monomials;
use viss_proof::number::{Approx, Cx, DOUBLE_BITS, Float, Magnitude, Ring};

use super::expansion::{Expansion, jacobian_at};
use super::policy::{
    BITS_A_MOVE, EFFORTS, LARGEST_FIT, MORE_AFTER_A_WINDOW, MORE_FREE, MORE_POWERS, MOST_PIVOTED,
    ROOM_FOR_DOUBLES, SMALL_ENOUGH,
};
use super::squares::Fit;
use super::window::Window;
use super::{Counted, Counter, Degrees, Outcome, region};
use crate::linear::Numerics;
use crate::refine::taylor_order;

impl Counter<'_> {
    pub(super) fn over_splits(&self, mut frame: Frame, least_power: usize) -> Metered<Option<Counted>> {
        let size = self.program.size();
        let corank = frame.columns.len();
        let power_near = |size: f64| Magnitude::power(size.log2().floor() as i64);
        let mixed: Vec<Magnitude> = frame.centre.iter().map(|z| power_near(z.size().max(1.0))).collect();
        // A coordinate that is all but zero has no size of its own.
        let relative: Vec<Magnitude> =
            frame.centre.iter().map(|z| power_near(if z.size() > 1e-12 { z.size() } else { 1.0 })).collect();
        let differ = mixed.iter().zip(&relative).any(|(mixed, relative)| relative.shifted(4) < *mixed);
        for free in corank..=size.min(corank + MORE_FREE) {
            if free > corank && !self.free_more(&mut frame, free)? {
                break;
            }
            for units in [&mixed, &relative].into_iter().take(1 + usize::from(differ)) {
                frame.radii.clone_from(units);
                match self.over_powers(&frame, least_power, free > corank)? {
                    Outcome::Counted(counted) => return Ok(Some(*counted)),
                    Outcome::TooLarge => return Ok(None),
                    _ => {}
                }
            }
        }
        Ok(None)
    }

    /// Leaves regular only the best `size − free` rows and columns.
    pub(super) fn free_more(&self, frame: &mut Frame, free: usize) -> Metered<bool> {
        let size = self.program.size();
        let Some(jacobian) =
            jacobian_at(self.program, &frame.centre, self.meter)?.filter(|_| size <= MOST_PIVOTED)
        else {
            return Ok(false);
        };
        let (rows, columns) = Numerics::pivots(&jacobian, size, 0.0);
        let others = |pivots: &[usize]| {
            (0..size).filter(|index| !pivots.iter().take(size - free).any(|pivot| pivot == index)).collect()
        };
        (frame.rows, frame.columns) = (others(&rows), others(&columns));
        Ok(frame.rows.len() == free)
    }

    /// `has_linear_terms` if more variables are free than the corank.
    pub(super) fn over_powers(
        &self,
        frame: &Frame,
        least: usize,
        has_linear_terms: bool,
    ) -> Metered<Outcome> {
        let free = frame.columns.len();
        let mut last = match (free, &self.known) {
            (0, _) | (1, Some(_)) => least,
            (_, Some(_)) => least + MORE_AFTER_A_WINDOW,
            _ => (least + MORE_POWERS).min(self.program.bezout_bound().max(least)),
        };
        let mut power = if free == 0 { 1 } else { least.max(2) };
        while power <= last {
            let multipliers = if has_linear_terms || free == 0 { power } else { power - 1 };
            for (extra, tight) in EFFORTS {
                let jacobian_order = if tight { taylor_order(self.program.size()) } else { 0 };
                let degrees = Degrees { order: power + extra, power, multipliers };
                match self.at_power(Frame { jacobian_order, ..frame.clone() }, degrees)? {
                    Outcome::NoWindow => break,
                    Outcome::TooLarge if tight => break,
                    Outcome::Unproved => last = last.min(power + MORE_AFTER_A_WINDOW),
                    outcome => return Ok(outcome),
                }
            }
            power += 1;
        }
        Ok(Outcome::Unproved)
    }

    /// The monomials of the series, unless they or their fit would be too large.
    pub(super) fn monomials(&self, free: usize, degrees: Degrees) -> Option<Monomials> {
        let fits = |all: &Monomials| {
            all.fit(self.program, 1) && Fit::least_work(all, degrees.multipliers) <= LARGEST_FIT
        };
        Monomials::new(free, degrees.order).filter(fits)
    }

    /// Centres the frame on the cluster, raises the precision as far as that helps, and proves the count.
    fn at_power(&self, mut frame: Frame, degrees: Degrees) -> Metered<Outcome> {
        let free = frame.columns.len();
        let is_exact = self.known.is_some();
        let Some(monomials) = self.monomials(free, degrees) else { return Ok(Outcome::TooLarge) };
        let mut moves_left = 2;
        loop {
            let Some(mut expansion) = Expansion::new(self.program, frame.clone(), &monomials, self.meter)?
            else {
                return Ok(Outcome::NoWindow);
            };
            if !is_exact && free > 0 && !expansion.measure_noise(self.meter)? {
                return Ok(Outcome::Unproved);
            }
            let window = self.window(&expansion, degrees)?;
            if let Some(centre) =
                self.better_centre(&expansion, degrees.power, window).filter(|_| moves_left > 0)
            {
                frame.centre = centre;
                moves_left -= 1;
            } else if let Some(bits) = self.better_precision(&expansion, degrees.power, window) {
                frame.bits = bits;
                moves_left = 2 + bits / BITS_A_MOVE;
            } else {
                let Some(window) = window else { return Ok(Outcome::NoWindow) };
                // The pure powers can pass at a lower degree than the mixed ones do.
                let middle = (window.low + window.high) / 2.0;
                if free > 1 && !is_exact && !region::spans(&expansion.predicted(middle), degrees, self.meter)?
                {
                    return Ok(Outcome::NoWindow);
                }
                return self.within(&expansion, degrees, window);
            }
        }
    }

    fn window(&self, expansion: &Expansion, degrees: Degrees) -> Metered<Option<Window>> {
        let is_exact = self.known.is_some();
        Ok(match expansion.frame.columns.len() {
            0 => Some(Window { low: self.floor, high: SMALL_ENOUGH / 2.0 }),
            1 => expansion.rouche_window(degrees.power, if is_exact { 4.0 * self.floor } else { self.floor }),
            _ => expansion.window(degrees, self.floor, is_exact, self.meter)?,
        })
    }

    fn better_centre(
        &self,
        expansion: &Expansion,
        power: usize,
        window: Option<Window>,
    ) -> Option<Vec<Cx<Float>>> {
        let may_move = expansion.frame.columns.len() == 1 && self.known.is_none();
        expansion
            .mean_of_the_roots(power, window.filter(|window| may_move && window.low > self.floor + 0.5)?.low)
    }

    /// Enough bits for the goal, if rounding is what keeps the window from it.
    fn better_precision(&self, expansion: &Expansion, power: usize, window: Option<Window>) -> Option<u32> {
        let free = expansion.frame.columns.len();
        let is_exact = self.known.is_some();
        let enough =
            (power as f64 * -if is_exact { ROOM_FOR_DOUBLES } else { self.goal }) as u32 + 2 * DOUBLE_BITS;
        let is_wide = window.map_or(is_exact || free == 1, |window| !is_exact && window.low > self.goal);
        let may_help = expansion.frame.bits < enough
            && (self.program.constants.are_certain() || self.goal < SMALL_ENOUGH);
        let low = window.map_or(SMALL_ENOUGH, |window| window.low);
        (free > 0 && is_wide && may_help && expansion.is_blurred(power, low)).then_some(enough)
    }
}

impl Expansion<'_> {
    /// To first order, for one free variable. `None` if that is the centre already, as seen at the radius `t`.
    pub(super) fn mean_of_the_roots(&self, power: usize, t: f64) -> Option<Vec<Cx<Float>>> {
        let terms = &self.predicted(t).coefficients[0];
        let step = terms[power - 1].mul(&terms[power].scale(-(power as f64)).recip());
        self.moved(step, t).filter(|_| step.size() * power as f64 > 0.1)
    }
}
