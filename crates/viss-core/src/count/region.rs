//! One side of a count, as a result stores it, and its confirmation.

use fastrand::Rng;
use viss_proof::count::{AtLeast, AtMost, Frame, Multipliers, Polynomials, Reduced, Reduction, reduce};
use viss_proof::meter::{Meter, Metered};
use viss_proof::model::Monomials;
use viss_proof::number::{Approx, ApproxPart, Cx, Float, largest};
use viss_proof::program::Program;

use super::expansion::follow;
use super::roots;
use super::squares::Fit;
use crate::linear::Numerics;

/// A test is relied on only if its defects are below this, so that another checker passes it too.
pub(super) const SAFE_DEFECT: f64 = 0.9;
/// The shift ε takes this share of the room that the defects leave.
const SHIFT_SHARE: f64 = 0.7;
/// Shifts that are tried, in case one leaves zeros that are hard to find.
const SHIFTS: usize = 2;

/// Which monomials are fitted, and by what.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Degrees {
    /// The order of the series.
    pub order: usize,
    /// The theorem's k.
    pub power: usize,
    /// The multipliers have a lower degree than this.
    pub multipliers: usize,
}

/// With one free variable or none, the last three fields are empty.
#[derive(Clone, Debug)]
pub(crate) struct Region {
    pub frame: Frame,
    pub degrees: Degrees,
    /// For the upper bound, the theorem's B.
    pub kept: Vec<usize>,
    /// For the lower bound, ε in the equations' own units, and the zeros of p − ε.
    pub shift: Vec<Cx<Float>>,
    pub zeros: Vec<Vec<Cx<f64>>>,
}

/// The multipliers of the pure powers, and their largest defect.
pub(super) fn boundary(
    polynomials: &Polynomials,
    degrees: Degrees,
    meter: &Meter,
) -> Metered<(Vec<Multipliers>, f64)> {
    let powers = polynomials.monomials.pure_powers(degrees.power);
    let multipliers = Fit::new(polynomials, degrees.multipliers, powers.clone(), meter)?.multipliers(&[]);
    let defects = polynomials.defects(powers.into_iter().zip(&multipliers), &[], degrees.power, meter)?;
    Ok((multipliers, largest(defects)))
}

/// Whether the upper bound's test would pass for these polynomials.
pub(super) fn spans(polynomials: &Polynomials, degrees: Degrees, meter: &Meter) -> Metered<bool> {
    let all = polynomials.monomials;
    let power = degrees.power;
    let highest = all.below(power)..all.below(power + 1);
    let multipliers =
        Fit::new(polynomials, degrees.multipliers, highest.clone().collect(), meter)?.multipliers(&[]);
    Ok(largest(polynomials.defects(highest.zip(&multipliers), &[], power, meter)?) < SAFE_DEFECT)
}

/// With one free variable, how much of the coefficient of this degree the rest takes up.
pub(super) fn rouche_defect(polynomials: &Polynomials, power: usize) -> f64 {
    let (Some(terms), Some(delta)) = (polynomials.coefficients.first(), polynomials.deltas.first()) else {
        return 0.0;
    };
    largest([
        (terms.iter().map(|term| term.norm().sqrt()).sum::<f64>() + delta) / terms[power].norm().sqrt() - 1.0
    ])
}

impl Region {
    pub(super) fn new(frame: Frame, degrees: Degrees) -> Region {
        Region { frame, degrees, kept: Vec::new(), shift: Vec::new(), zeros: Vec::new() }
    }

    /// The upper bound. If `choose`, it sets `kept` and leaves a margin.
    pub(super) fn at_most(
        &mut self,
        reduced: &Reduced,
        choose: bool,
        meter: &Meter,
    ) -> Metered<Option<AtMost>> {
        let polynomials = reduced.polynomials();
        let Degrees { power, multipliers, .. } = self.degrees;
        if self.frame.columns.len() <= 1 {
            let safe = !choose || rouche_defect(polynomials, power) < SAFE_DEFECT;
            return Ok(reduced.count_exactly(power).filter(|_| safe).map(|(_, at_most)| at_most));
        }
        let all = polynomials.monomials;
        let mut fit = Fit::new(polynomials, multipliers, (0..all.below(power + 1)).collect(), meter)?;
        self.kept = fit.keep(all.below(power), (!choose).then_some(&self.kept));
        let multipliers = fit.multipliers(&self.kept);
        reduced.count_at_most(power, &self.kept, &multipliers, if choose { SAFE_DEFECT } else { 1.0 }, meter)
    }

    /// Looks for a lower bound of `count`, and sets `shift` and `zeros`.
    pub(super) fn find_at_least(
        &mut self,
        reduced: &Reduced,
        count: usize,
        meter: &Meter,
    ) -> Metered<Option<AtLeast>> {
        let polynomials = reduced.polynomials();
        if self.frame.columns.len() <= 1 {
            let safe = rouche_defect(polynomials, self.degrees.power) < SAFE_DEFECT;
            return Ok(reduced
                .count_exactly(self.degrees.power)
                .filter(|_| safe)
                .map(|(at_least, _)| at_least));
        }
        let (multipliers, defect) = boundary(polynomials, self.degrees, meter)?;
        let room = SHIFT_SHARE * (SAFE_DEFECT - defect) / multipliers.len() as f64;
        let weight = |row: usize| {
            largest(multipliers.iter().map(|g| g[row].iter().map(|z| z.norm().sqrt()).sum::<f64>()))
        };
        let mut rng = Rng::with_seed(count as u64);
        for _ in (0..SHIFTS).filter(|_| room > 0.0) {
            let shift: Vec<Cx<f64>> = (0..multipliers.len())
                .map(|row| roots::in_the_disc(&mut rng, room / weight(row).max(1.0)))
                .collect();
            self.zeros = roots::find(&polynomials.shifted(&shift), count, &mut rng, meter)?;
            let unscaled = |(z, &scale): (&Cx<f64>, &i64)| Some(z.to_point()?.map(|x| x.shifted(scale)));
            self.shift = shift
                .iter()
                .zip(&polynomials.scales)
                .map(unscaled)
                .collect::<Option<_>>()
                .unwrap_or_default();
            if self.zeros.len() == count {
                return self.at_least_by(reduced, &multipliers, meter);
            }
        }
        Ok(None)
    }

    fn at_least_by(
        &self,
        reduced: &Reduced,
        multipliers: &[Multipliers],
        meter: &Meter,
    ) -> Metered<Option<AtLeast>> {
        let scaled = |(z, &scale): (&Cx<Float>, &i64)| z.map(|x| x.shifted(-scale).to_double());
        let shift: Vec<Cx<f64>> = self.shift.iter().zip(&reduced.polynomials().scales).map(scaled).collect();
        let Some(zeros) = roots::enclose(&reduced.polynomials().shifted(&shift), &self.zeros, meter)? else {
            return Ok(None);
        };
        reduced.count_at_least::<Numerics>(self.degrees.power, multipliers, &shift, &zeros, meter)
    }

    /// Runs `test` on the reduction in this region, if that is proved.
    fn reduced<T>(
        &self,
        program: &Program,
        meter: &Meter,
        test: impl FnOnce(&Reduced) -> Metered<Option<T>>,
    ) -> Metered<Option<T>> {
        let Degrees { order, power, multipliers } = self.degrees;
        let is_usable = |all: &Monomials| {
            self.frame.is_well_formed(program.size())
                && all.fit(program, 1)
                && (1..=order).contains(&power)
                && (1..=power).contains(&multipliers)
        };
        let Some(monomials) = Monomials::new(self.frame.columns.len(), order).filter(is_usable) else {
            return Ok(None);
        };
        let Some((curve, _)) = follow(program, &self.frame, &monomials, meter)? else { return Ok(None) };
        match reduce::<Numerics>(program, &self.frame, &monomials, &curve, meter)? {
            Reduction::Proved(reduced) => test(&reduced),
            _ => Ok(None),
        }
    }

    /// The upper bound from the stored evidence, with no search.
    pub fn confirm_at_most(&self, program: &Program, meter: &Meter) -> Metered<Option<AtMost>> {
        self.reduced(program, meter, |reduced| self.clone().at_most(reduced, false, meter))
    }

    /// The lower bound from the stored evidence, with no search.
    pub fn confirm_at_least(&self, program: &Program, meter: &Meter) -> Metered<Option<AtLeast>> {
        self.reduced(program, meter, |reduced| match self.frame.columns.len() {
            0 | 1 => Ok(reduced.count_exactly(self.degrees.power).map(|(at_least, _)| at_least)),
            _ => self.at_least_by(reduced, &boundary(reduced.polynomials(), self.degrees, meter)?.0, meter),
        })
    }
}
