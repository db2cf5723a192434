//! The total-degree homotopy (1 − s) F(z) + s γ (zᵢ^dᵢ − z₀^dᵢ) in projective space, from s = 1 to 0.
//! The last coordinate is z₀. Each row is divided by its power of z₀, so F is evaluated as it is given.

use fastrand::Rng;
use viss_proof::meter::{Meter, Metered};
use viss_proof::number::{Approx, Cx, DOUBLE_BITS, Part, Ring, largest};
use viss_proof::program::{Algebra, Coefficients, Program};

use super::ends::Z;
use crate::linear::{DenseLu, Lu, Sparse};

/// Up to this order the Jacobian is written out in full, which is quicker than finding its sparsity.
const SMALL: usize = 20;

pub(crate) fn on_the_circle(turns: f64) -> Z {
    let (im, re) = (std::f64::consts::TAU * turns).sin_cos();
    Cx { re, im }
}

pub(crate) struct Homotopy<'a, K> {
    program: &'a Program,
    degrees: Vec<usize>,
    /// The path is of each variable over its unit.
    pub units: &'a [f64],
    coefficients: Coefficients<K>,
    /// For each equation, γ times its size.
    factors: Vec<K>,
    algebra: Algebra,
    bits: u32,
}

/// The Jacobian at a point, with the chart's row last, as LU factors.
pub(crate) struct Linear<K> {
    lu: Lu<K>,
    /// H, and its derivative in s.
    pub values: Vec<K>,
    pub slopes: Vec<K>,
}

fn power<K: Ring>(z: &K, exponent: usize) -> K {
    (0..usize::BITS - exponent.leading_zeros()).rev().fold(K::one(), |power, bit| {
        let square = power.mul(&power);
        if exponent >> bit & 1 == 1 { square.mul(z) } else { square }
    })
}

impl<'a, K: Approx> Homotopy<'a, K> {
    pub fn new(program: &'a Program, units: &'a [f64], seed: u64, bits: u32, meter: &Meter) -> Metered<Self> {
        let mut rng = Rng::with_seed(seed);
        let algebra = Algebra::trivial();
        let mut draw = || on_the_circle(f64::from(rng.u32(..)) / f64::from(u32::MAX));
        let degrees = program.degrees().unwrap_or_default();
        let probe: Vec<Z> = units.iter().map(|&unit| draw().scale(unit)).collect();
        let rough = program.coefficients::<Z>(DOUBLE_BITS, meter)?;
        let gradients = program.evaluate(&algebra, &rough, &probe, meter)?.gradients(meter)?;
        let factor = |row: usize| {
            let slopes = gradients[program.first_entry(row)..].iter().zip(program.variables_of(row));
            let size = largest(slopes.map(|(slope, &variable)| slope.size() * units[variable as usize]));
            K::from_doubles(
                draw().scale(if size.is_normal() { size / degrees[row] as f64 } else { 1.0 }),
                bits,
            )
        };
        let factors = (0..program.size()).map(factor).collect();
        Ok(Homotopy {
            program,
            degrees,
            units,
            coefficients: program.coefficients(bits, meter)?,
            factors,
            algebra,
            bits,
        })
    }

    /// Where the path of this number starts.
    pub fn start(&self, mut path: usize) -> Vec<K> {
        let root = |&degree: &usize| {
            let turn = path % degree;
            path /= degree;
            on_the_circle(turn as f64 / degree as f64)
        };
        self.degrees.iter().map(root).chain([Z::one()]).map(|z| K::from_doubles(z, self.bits)).collect()
    }

    /// At `z`, in the chart that holds coordinate `fixed`. `None` if the Jacobian is singular.
    pub fn linearise(&self, z: &[K], s: f64, fixed: usize, meter: &Meter) -> Metered<Option<Linear<K>>> {
        let program = self.program;
        let height = z.len() - 1;
        let over_height = z[height].recip();
        let x: Vec<K> = z[..height].iter().map(|value| value.mul(&over_height)).collect();
        let point: Vec<K> = x.iter().zip(self.units).map(|(x, &unit)| x.scale(unit)).collect();
        let values = program.evaluate(&self.algebra, &self.coefficients, &point, meter)?;
        let gradients = values.gradients(meter)?;
        let near_end = K::from_doubles(Cx::real(s), self.bits);
        let rest = K::one().sub(&near_end);
        let is_small = z.len() <= SMALL && !K::Part::ARBITRARY;
        let mut full = vec![K::zero(); if is_small { z.len().pow(2) } else { 0 }];
        let mut matrix = Sparse::default();
        let mut sides = vec![K::zero(); z.len()];
        let mut slopes = sides.clone();
        let mut entries = Vec::with_capacity(z.len() + 1);
        for (row, &degree) in self.degrees.iter().enumerate() {
            let target = &values.equation(row)[0];
            let lower = power(&x[row], degree - 1).mul(&self.factors[row]);
            let start = lower.mul(&x[row]).sub(&self.factors[row]);
            let value = target.mul(&rest).add(&start.mul(&near_end));
            let own = program.variables_of(row).iter().zip(&gradients[program.first_entry(row)..]);
            entries.extend(own.map(|(&variable, slope)| {
                (variable as usize, slope.mul(&rest).scale(self.units[variable as usize]))
            }));
            entries.push((row, lower.scale(degree as f64).mul(&near_end)));
            // Euler's identity gives the derivative in z₀.
            let mut last = value.scale(-(degree as f64));
            entries.iter().for_each(|(column, entry)| last.add_product(entry, &x[*column]));
            entries.push((height, last.neg()));
            let scale = largest(entries.iter().map(|(_, entry)| entry.size())).recip();
            if is_small {
                let own = &mut full[row * z.len()..][..z.len()];
                entries
                    .iter()
                    .for_each(|(column, entry)| own[*column] = own[*column].add(&entry.scale(scale)));
            } else {
                entries.iter().for_each(|(column, entry)| matrix.push(*column, entry.scale(scale)));
                matrix.end_row();
            }
            entries.clear();
            sides[row] = value.mul(&z[height]).scale(scale);
            slopes[row] = start.sub(target).mul(&z[height]).scale(scale);
        }
        let lu = if is_small {
            full[height * z.len() + fixed] = K::one();
            meter.charge(K::COST * (z.len() as u64).pow(3) / 3)?;
            DenseLu::of_rows(full, &[1.0; SMALL][..z.len()], &|| true).map(Lu::Dense)
        } else {
            matrix.push(fixed, K::one());
            matrix.end_row();
            Lu::new(&matrix, meter)?
        };
        Ok(lu.map(|lu| Linear { lu, values: sides, slopes }))
    }
}

impl<K: Approx> Linear<K> {
    pub fn solve(&self, side: &[K]) -> Vec<K> {
        let mut solution = side.to_vec();
        self.lu.solve(&mut solution, 1);
        solution
    }
}
