//! The test for a simple root from a start s that already has a double's digits, where the enclosures
//! that prove it also serve for Newton's method.
//!
//! Let J enclose F′ on a polydisc about s that holds the region about the centre c = s − δ. F(c) − F(s) is the
//! mean of −F′ δ along the segment, so F(c) lies in F(s) − J δ. That spares a second evaluation of F,
//! but is wider.

use std::sync::Arc;

use super::{Certificate, Guess, Outcome, Scaled, Split, Test, bound, conclude};
use crate::augmented::{At, Augmented};
use crate::meter::{Meter, Metered};
use crate::number::{
    Approx, ApproxPart, Cx, DOUBLE_BITS, Disc, Float, Magnitude, PAIR_BITS, Pair, Ring, Scalar, Twofold,
    arithmetic_is_standard, power_of_two,
};
use crate::program::Program;
use crate::sparse::Sparse;
use crate::{Hints, with_number};

/// A relative radius that loses nothing, and spares [`Twofold`] its slow way with exact numbers.
const INEXACT: f64 = power_of_two(-120);

/// A polynomial system at s, which is real or complex as `K` is.
pub struct Start<'a, K> {
    program: &'a Program,
    system: &'a Arc<Augmented>,
    point: &'a [K],
    values: Vec<Cx<Twofold>>,
}

/// A start, and J.
pub struct Tangent<'a, K> {
    start: Start<'a, K>,
    /// The radii of the region. Those of J's polydisc are twice as large.
    region: &'a [f64],
    jacobian: Split<K>,
}

impl<'a, K: Approx<Part = f64>> Start<'a, K> {
    /// `None` for a system with deflation, parameters or functions, or with constants that `K` cannot hold.
    pub fn new(
        program: &'a Program,
        system: &'a Arc<Augmented>,
        point: &'a [K],
        meter: &Meter,
    ) -> Metered<Option<Self>> {
        let layout = system.layout();
        let is_plain = program.is_polynomial()
            && system.deflation().factors.is_empty()
            && [layout.size(), program.inputs(), program.size()] == [point.len(); 3];
        if !is_plain || !K::COMPLEX && !program.constants.are_real() || !arithmetic_is_standard() {
            return Ok(None);
        }
        let values = with_number!(PAIR_BITS, !K::COMPLEX, [Twofold], T => {
            let around = |&x: &f64| Twofold { radius: x.abs() * INEXACT, ..Twofold::exact(x) };
            let point: Vec<T> = point.iter().map(|z| z.convert(around)).collect();
            let values = At::new(program, layout, &program.coefficients(PAIR_BITS, meter)?, &point, PAIR_BITS).residual(meter)?;
            values.iter().map(|value| value.convert(|&part| part)).collect()
        });
        Ok(Some(Start { program, system, point, values }))
    }

    /// Encloses F(s).
    pub fn values(&self) -> &[Cx<Twofold>] {
        &self.values
    }

    /// For a test on a region with these radii. `None` unless they are positive.
    pub fn tangent(self, region: &'a [f64], meter: &Meter) -> Metered<Option<Tangent<'a, K>>> {
        if region.len() != self.point.len()
            || !region.iter().all(|radius| radius.is_normal() && *radius > 0.0)
        {
            return Ok(None);
        }
        let disc = |(mid, radius): (&K, &f64)| Disc { mid: mid.clone(), radius: 2.0 * radius };
        let discs: Vec<Disc<K>> = self.point.iter().zip(region).map(disc).collect();
        let layout = self.system.layout();
        let exactly = |z| Disc::point(K::from_doubles(z, DOUBLE_BITS));
        let entries =
            At::with(self.program, layout, &self.program.discs(), &discs, exactly).jacobian(meter)?;
        let jacobian = Split { entries, bits: DOUBLE_BITS, shape: layout.shape() };
        Ok(Some(Tangent { start: self, region, jacobian }))
    }
}

impl<K: Approx<Part = f64>> Tangent<'_, K> {
    pub fn jacobian(&self) -> &Sparse<Disc<K>> {
        &self.jacobian.entries
    }

    /// Success guarantees what [`Certificate`] says, about s − `step`. Failure claims nothing.
    pub fn prove_by_mean_value<H: Hints>(&self, step: &[K], meter: &Meter) -> Metered<Option<Certificate>> {
        let Start { point, values, .. } = &self.start;
        if step.len() != point.len() || !self.has_room(step.iter().map(K::size)) {
            return Ok(None);
        }
        let back: Vec<Disc<K>> = step.iter().map(|step| Disc::point(step.neg())).collect();
        let size = |(row, value)| {
            let mut sum = Disc::around(value, 0.0);
            self.jacobian().row(row).for_each(|(column, entry)| sum.add_product(entry, &back[column]));
            Magnitude::from_finite(sum.magnitude())
        };
        let moved = |(z, step): (&K, &K)| {
            let z = z.to_complex();
            let step = step.to_complex();
            Some(Cx { re: Pair::sum(z.re, -step.re).to_float()?, im: Pair::sum(z.im, -step.im).to_float()? })
        };
        let sizes: Option<Vec<Magnitude>> = values.iter().enumerate().map(size).collect();
        match sizes.zip(point.iter().zip(step).map(moved).collect()) {
            Some((sizes, centre)) => self.test::<H>(self.guess(centre), &Scaled::new(&sizes), meter),
            None => Ok(None),
        }
    }

    /// Success guarantees what [`Certificate`] says, about `centre`. Failure claims nothing.
    pub fn prove_about<H: Hints>(&self, centre: &[Cx<Float>], meter: &Meter) -> Metered<Option<Certificate>> {
        let distance = |(c, s): (&Cx<Float>, &K)| {
            let difference =
                Cx::<Twofold>::from_point(c, PAIR_BITS).sub(&Cx::from_doubles(s.to_complex(), PAIR_BITS));
            Disc::<Cx<f64>>::around(&difference, 0.0).magnitude()
        };
        if !self.has_room(centre.iter().zip(self.start.point).map(distance)) {
            return Ok(None);
        }
        let guess = self.guess(centre.to_vec());
        match Test::new(self.start.program, &guess, meter)?.map(|test| test.residual) {
            Some(residual) => self.test::<H>(guess, &residual, meter),
            None => Ok(None),
        }
    }

    /// Whether J's polydisc holds the region about a centre this far from s. With half the room, the
    /// rounding of a distance does not matter.
    fn has_room(&self, distances: impl Iterator<Item = f64>) -> bool {
        distances.zip(self.region).all(|(distance, radius)| 2.0 * distance <= *radius)
    }

    fn guess(&self, centre: Vec<Cx<Float>>) -> Guess {
        let system = self.start.system.clone();
        let real = !K::COMPLEX;
        Guess {
            system,
            centre,
            real,
            residual_bits: PAIR_BITS,
            jacobian_bits: DOUBLE_BITS,
            jacobian_order: 0,
        }
    }

    fn test<H: Hints>(&self, guess: Guess, residual: &Scaled, meter: &Meter) -> Metered<Option<Certificate>> {
        let bounds = bound::<H, K>(&self.jacobian, self.region, &residual.sizes, meter)?;
        Ok(match bounds.map(|bounds| conclude(self.start.program, || guess, self.region, residual, bounds)) {
            Some(Outcome::Proved(certificate)) => Some(certificate),
            _ => None,
        })
    }
}
