//! The total-degree homotopy (1 − s) F(z) + s γ (zᵢ^dᵢ − z₀^dᵢ) in projective space, from s = 1 to 0.
//! The last coordinate is z₀. Each row is divided by its power of z₀, so F is evaluated as it is given.

use fastrand::Rng;
use viss_proof::meter::{Meter, Metered};
use viss_proof::number::{Approx, Cx, DOUBLE_BITS, Ring, largest};
use viss_proof::program::{Algebra, Coefficients, Program};

use crate::linear::SmallLu;

pub(super) type Z = Cx<f64>;

pub(super) fn on_the_circle(turns: f64) -> Z {
    let (im, re) = (std::f64::consts::TAU * turns).sin_cos();
    Cx { re, im }
}

pub(super) struct Homotopy<'a, K> {
    program: &'a Program,
    degrees: &'a [usize],
    coefficients: Coefficients<K>,
    /// For each equation, γ times its size.
    factors: Vec<K>,
    algebra: Algebra,
    bits: u32,
}

/// The Jacobian at a point, with the chart's row last, as LU factors.
pub(super) struct Linear<K> {
    lu: SmallLu<K>,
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
    pub fn new(
        program: &'a Program,
        degrees: &'a [usize],
        seed: u64,
        bits: u32,
        meter: &Meter,
    ) -> Metered<Self> {
        let (mut rng, algebra) = (Rng::with_seed(seed), Algebra::trivial());
        let mut draw = || on_the_circle(f64::from(rng.u32(..)) / f64::from(u32::MAX));
        let probe: Vec<Z> = (0..program.size()).map(|_| draw()).collect();
        let rough = program.coefficients::<Z>(DOUBLE_BITS, meter)?;
        let gradients = program.evaluate(&algebra, &rough, &probe, meter)?.gradients(meter)?;
        let factor = |row: usize| {
            let size = largest(
                gradients[program.first_entry(row)..][..program.variables_of(row).len()]
                    .iter()
                    .map(Approx::size),
            );
            K::from_doubles(
                draw().scale(if size.is_normal() { size / degrees[row] as f64 } else { 1.0 }),
                bits,
            )
        };
        let factors = (0..program.size()).map(factor).collect();
        Ok(Homotopy {
            program,
            degrees,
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
        let (size, program) = (z.len(), self.program);
        let over_height = z[size - 1].recip();
        let x: Vec<K> = z[..size - 1].iter().map(|value| value.mul(&over_height)).collect();
        let values = program.evaluate(&self.algebra, &self.coefficients, &x, meter)?;
        let gradients = values.gradients(meter)?;
        let near_end = K::from_doubles(Cx::real(s), self.bits);
        let rest = K::one().sub(&near_end);
        let zeros = |count| vec![K::zero(); count];
        let (mut matrix, mut sides, mut slopes) = (zeros(size * size), zeros(size), zeros(size));
        for (row, entries) in matrix.chunks_mut(size).enumerate().take(size - 1) {
            for (&variable, gradient) in
                program.variables_of(row).iter().zip(&gradients[program.first_entry(row)..])
            {
                entries[variable as usize] = gradient.mul(&rest);
            }
            let (degree, target) = (self.degrees[row], &values.equation(row)[0]);
            let lower = power(&x[row], degree - 1).mul(&self.factors[row]);
            let start = lower.mul(&x[row]).sub(&self.factors[row]);
            entries[row].add_product(&lower.scale(degree as f64), &near_end);
            let value = target.mul(&rest).add(&start.mul(&near_end));
            // Euler's identity gives the derivative in z₀.
            let mut last = value.scale(-(degree as f64));
            entries.iter().zip(&x).for_each(|(entry, x)| last.add_product(entry, x));
            entries[size - 1] = last.neg();
            (sides[row], slopes[row]) = (value.mul(&z[size - 1]), start.sub(target).mul(&z[size - 1]));
            let scale = largest(entries.iter().map(K::size)).recip();
            entries
                .iter_mut()
                .chain([&mut sides[row], &mut slopes[row]])
                .for_each(|entry| *entry = entry.scale(scale));
        }
        matrix[(size - 1) * size + fixed] = K::one();
        Ok(SmallLu::of_rows(matrix, &vec![1.0; size]).map(|lu| Linear { lu, values: sides, slopes }))
    }
}

impl<K: Approx> Linear<K> {
    pub fn solve(&self, side: &[K]) -> Vec<K> {
        let mut solution = side.to_vec();
        self.lu.solve(&mut solution, 1);
        solution
    }
}
