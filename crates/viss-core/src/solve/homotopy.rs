//! The total-degree homotopy (1 − s) F(z) + s γ (zᵢ^dᵢ − z₀^dᵢ) in projective space, from s = 1 to 0.
//! The last coordinate is z₀. Each row is divided by its power of z₀, so F is evaluated as it is given.

use fastrand::Rng;
use viss_proof::meter::{Meter, Metered};
use viss_proof::number::{Approx, Cx, DOUBLE_BITS, Ring, largest};
use viss_proof::program::{Algebra, Coefficients, Program};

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
    matrix: Vec<K>,
    pivots: Vec<usize>,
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
        let mut linear = Linear {
            matrix: zeros(size * size),
            pivots: Vec::with_capacity(size),
            values: zeros(size),
            slopes: zeros(size),
        };
        for (row, entries) in linear.matrix.chunks_mut(size).enumerate().take(size - 1) {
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
            (linear.values[row], linear.slopes[row]) =
                (value.mul(&z[size - 1]), start.sub(target).mul(&z[size - 1]));
            let scale = largest(entries.iter().map(K::size)).recip();
            entries
                .iter_mut()
                .chain([&mut linear.values[row], &mut linear.slopes[row]])
                .for_each(|entry| *entry = entry.scale(scale));
        }
        linear.matrix[(size - 1) * size + fixed] = K::one();
        Ok(linear.factorise(size).then_some(linear))
    }
}

impl<K: Approx> Linear<K> {
    /// By partial pivoting. The diagonal is left as its reciprocals.
    fn factorise(&mut self, size: usize) -> bool {
        for column in 0..size {
            let sizes = (column..size).map(|row| (self.matrix[row * size + column].size(), row));
            let (best, row) =
                sizes.fold((0.0, column), |best, next| if next.0 > best.0 { next } else { best });
            if !best.is_normal() {
                return false;
            }
            self.pivots.push(row);
            (0..size).for_each(|place| self.matrix.swap(column * size + place, row * size + place));
            let (pivot, below) = self.matrix[column * size..].split_at_mut(size);
            pivot[column] = pivot[column].recip();
            for entries in below.chunks_mut(size).filter(|entries| !entries[column].is_zero()) {
                entries[column] = entries[column].mul(&pivot[column]).neg();
                let (factor, rest) = entries[column..].split_first_mut().expect("the column is there");
                rest.iter_mut()
                    .zip(&pivot[column + 1..])
                    .for_each(|(entry, other)| entry.add_product(factor, other));
            }
        }
        true
    }

    pub fn solve(&self, side: &[K]) -> Vec<K> {
        let (size, mut side) = (side.len(), side.to_vec());
        self.pivots.iter().enumerate().for_each(|(row, &other)| side.swap(row, other));
        let dot = |entries: &[K], values: &[K]| {
            entries.iter().zip(values).fold(K::zero(), |mut sum, (entry, value)| {
                sum.add_product(entry, value);
                sum
            })
        };
        for (row, entries) in self.matrix.chunks(size).enumerate() {
            side[row] = side[row].add(&dot(&entries[..row], &side));
        }
        for (row, entries) in self.matrix.chunks(size).enumerate().rev() {
            side[row] = side[row].sub(&dot(&entries[row + 1..], &side[row + 1..])).mul(&entries[row]);
        }
        side
    }
}
