//! From a cluster of a system with exact coefficients to its own roots, by Newton's method in enough bits to tell
//! them apart. Dividing by those that are known keeps the steps away from them (Maehly).

use std::sync::Arc;

use viss_proof::augmented::{At, Augmented, Deflation};
use viss_proof::boxes;
use viss_proof::facts::RootFact;
use viss_proof::krawczyk::Guess;
use viss_proof::meter::{Meter, Metered, within_budget};
use viss_proof::number::{Approx, Ball, Cx, DOUBLE_BITS, Float, PAIR_BITS, Ring, Scalar};

use super::{Proof, Prover, settled};
use crate::linear::Lu;
use crate::paths::homotopy::on_the_circle;
use crate::refine::{certify, refine};
use crate::search::{Found, Look};

/// The work allowed for a cluster: a second or two.
const WORK: u64 = 2_000_000_000;
/// Roots are told apart down to 2^−this of the cluster's box: at first, and then for polynomials.
const DEPTHS: [i64; 2] = [48, 500];
const MOST_BITS: u32 = 4096;
/// A step that gains this many bits on the last shows a simple root.
const QUADRATIC: i64 = 24;
/// The precisions of the Jacobian in which a simple root is proved.
const PROVING_BITS: [u32; 5] = [DOUBLE_BITS, 128, 256, 640, 1600];
/// Starts that may lead nowhere.
const SPARE_STARTS: usize = 24;

type Point = Vec<Cx<Float>>;

struct Splitter<'a> {
    prover: Prover<'a>,
    system: Arc<Augmented>,
    centre: Point,
    /// The logarithm of each variable's radius.
    radii: Vec<i64>,
    count: usize,
    depth: i64,
    bits: u32,
    meter: &'a Meter<'a>,
}

/// A simple root, or the result for some roots that stay together.
enum Part {
    Simple,
    Several(Box<Proof>),
}

impl Prover<'_> {
    /// Results for disjoint parts of a cluster that have all its roots, if it is more than one root and they are found.
    pub fn split(&self, root: &RootFact) -> Metered<Option<Vec<Proof>>> {
        let count = root.roots();
        let cluster = root.cluster().filter(|_| count > 1 && !root.is_one_root() && self.family.is_none());
        let Some(inner) = cluster.and_then(|cluster| boxes::read_all(cluster.inner(), boxes::read)) else {
            return Ok(None);
        };
        let balls: Vec<Cx<Ball>> = inner.iter().map(|z| z.map(boxes::ball)).collect();
        let meter = Meter::new(self.monitor, WORK);
        for &depth in DEPTHS.iter().take(if self.system.program.is_polynomial() { 2 } else { 1 }) {
            let radii: Vec<i64> = balls.iter().map(|z| z.re.radius.log2().unwrap_or(-50)).collect();
            let smallness = balls
                .iter()
                .zip(&radii)
                .map(|(z, radius)| z.magnitude().log2().unwrap_or(0).max(0) - radius)
                .max()
                .unwrap_or(0);
            let splitter = Splitter {
                prover: *self,
                system: Arc::new(
                    Augmented::new(Deflation::default(), inner.len()).expect("no deflation is well formed"),
                ),
                centre: balls.iter().map(|z| z.map(|x| x.mid.clone())).collect(),
                radii,
                count,
                depth,
                bits: ((smallness + depth) as u32)
                    .saturating_mul(count as u32)
                    .saturating_add(4 * DOUBLE_BITS)
                    .min(MOST_BITS),
                meter: &meter,
            };
            if let Some(parts) = within_budget(splitter.parts())? {
                return Ok(Some(parts));
            }
        }
        Ok(None)
    }
}

impl Splitter<'_> {
    /// The logarithm of a vector's size, in the cluster's radii.
    fn size(&self, vector: impl Iterator<Item = Cx<Float>>) -> i64 {
        let sizes = vector
            .zip(&self.radii)
            .filter_map(|(z, radius)| Some(z.map(Ball::point).magnitude().log2()? - radius));
        sizes.max().unwrap_or(-2 * i64::from(MOST_BITS))
    }

    fn apart(&self, a: &Point, b: &Point) -> i64 {
        self.size(a.iter().zip(b).map(|(a, b)| a.sub(b)))
    }

    /// A linear form of no special direction.
    fn along(&self, vector: impl Iterator<Item = Cx<Float>>) -> Cx<Float> {
        let weight = |index: usize| Cx::<Float>::from_doubles(on_the_circle(0.37 * index as f64), self.bits);
        let terms = vector
            .zip(&self.radii)
            .enumerate()
            .map(|(index, (z, radius))| z.map(|x| x.shifted(-radius)).mul(&weight(index)));
        terms.fold(Cx::zero(), |sum, term| sum.add(&term))
    }

    fn parts(&self) -> Metered<Option<Vec<Proof>>> {
        let mut found: Vec<(Point, usize, Part)> = Vec::new();
        for start in 0..self.count + SPARE_STARTS {
            if found.iter().map(|(_, weight, _)| weight).sum::<usize>() >= self.count {
                break;
            }
            match self.newton(start, &found)? {
                Some((point, true)) => found.push((point, 1, Part::Simple)),
                Some((point, false)) => {
                    let Ok(proof) = self.prover.verify(&point, Look::Nearby)? else { return Ok(None) };
                    match proof.root.roots() {
                        weight if (1..self.count).contains(&weight) => {
                            found.push((point, weight, Part::Several(proof.into())))
                        }
                        _ => return Ok(None),
                    }
                }
                None => {}
            }
        }
        if found.iter().map(|(_, weight, _)| weight).sum::<usize>() != self.count {
            return Ok(None);
        }
        let points: Vec<Point> = found.iter().map(|(point, ..)| point.clone()).collect();
        let proof = |(index, (point, _, part)): (usize, (Point, usize, Part))| match part {
            Part::Several(proof) => Ok(Some(*proof)),
            Part::Simple => {
                let others = points.iter().enumerate().filter(|(other, _)| *other != index);
                self.prove(&point, others.map(|(_, other)| self.apart(&point, other)).min().unwrap_or(0))
            }
        };
        found.into_iter().enumerate().map(proof).collect()
    }

    /// A root other than those `known`, and whether it is simple.
    fn newton(&self, start: usize, known: &[(Point, usize, Part)]) -> Metered<Option<(Point, bool)>> {
        let program = &self.prover.system.program;
        let coefficients = program.coefficients(self.bits, self.meter)?;
        let aside = |(index, (z, &radius)): (usize, (&Cx<Float>, &i64))| {
            let offset =
                on_the_circle(0.13 + 0.618 * start as f64 + 0.29 * (index * (start + 1)) as f64).scale(0.3);
            Cx::<Float>::from_point(z, self.bits)
                .add(&Cx::<Float>::from_doubles(offset, self.bits).map(|x| x.shifted(radius)))
        };
        let mut point: Point = self.centre.iter().zip(&self.radii).enumerate().map(aside).collect();
        let mut last = 0;
        let mut is_simple = false;
        for _ in 0..(self.depth as usize + 40) * self.count {
            self.meter.charge(u64::from(self.bits / 64).pow(2) * 20 * program.operations())?;
            let (mut step, jacobian) =
                At::new(program, self.system.layout(), &coefficients, &point, self.bits)
                    .linearise(self.meter)?;
            let Some(lu) = Lu::new(&jacobian, self.meter)? else { return Ok(Some((point, false))) };
            lu.solve(&mut step, 1);
            let pull = |(root, weight, _): &(Point, usize, Part)| {
                self.along(point.iter().zip(root).map(|(a, b)| a.sub(b))).recip().scale(*weight as f64)
            };
            // In several variables the division has poles of its own, so every other start does without.
            let divided = if point.len() > 1 && start % 2 == 1 { &[] } else { known };
            let pull = divided.iter().map(pull).fold(Cx::zero(), |sum, pull| sum.add(&pull));
            let factor = Cx::one().sub(&pull.mul(&self.along(step.iter().cloned()))).recip();
            step.iter_mut().for_each(|step| *step = step.mul(&factor));
            point.iter_mut().zip(&step).for_each(|(value, step)| *value = value.sub(step));
            let size = self.size(step.into_iter());
            // One more step after the first quadratic one leaves many digits.
            if is_simple && size < last || size < -self.depth - 2 * QUADRATIC {
                let is_new = known
                    .iter()
                    .all(|(root, ..)| self.apart(&point, root) > size.max(-self.depth - QUADRATIC));
                return Ok((is_new && self.apart(&point, &self.centre) <= 1)
                    .then_some((point, is_simple || size < last - QUADRATIC)));
            }
            if size > 12 {
                break;
            }
            is_simple = size < last - QUADRATIC;
            last = size;
        }
        Ok(None)
    }

    /// In as few bits as tell it from its neighbour, which is 2^`gap` radii away.
    fn prove(&self, point: &Point, gap: i64) -> Metered<Option<Proof>> {
        let units = self.prover.units()?;
        let program = &units.map_or(self.prover.system, |units| &units.system).program;
        let real =
            program.constants.are_real() && self.size(point.iter().map(|z| Cx::real(z.im.clone()))) < gap - 8;
        let centre: Point =
            point.iter().map(|z| if real { Cx::real(z.re.clone()) } else { z.clone() }).collect();
        let centre = units.map_or_else(|| centre.clone(), |units| units.inward(&centre));
        let outward = |own: &Point| units.map_or_else(|| own.clone(), |units| units.outward(own));
        let proof = |certificate| match units {
            Some(units) => self.prover.prove_from(units, certificate),
            None => self.prover.prove(Found { certificate, spectra: Vec::new() }),
        };
        for jacobian_bits in PROVING_BITS {
            let residual_bits = (2 * jacobian_bits).max(PAIR_BITS);
            let centre = centre
                .iter()
                .map(|z| Cx::<Float>::from_point(z, residual_bits).map(|x| x.with_precision(0)))
                .collect();
            let mut guess = Guess {
                system: self.system.clone(),
                centre,
                real,
                residual_bits,
                jacobian_bits,
                jacobian_order: 0,
            };
            if refine(program, &mut guess, self.meter)?
                && self.apart(point, &outward(&guess.centre)) < gap - 8
                && let Some(certificate) = certify(program, &guess, self.meter)?
                && let Ok(proof) = settled(proof(certificate))?
            {
                return Ok(Some(proof).filter(|proof| proof.root.is_regular()));
            }
        }
        Ok(None)
    }
}
