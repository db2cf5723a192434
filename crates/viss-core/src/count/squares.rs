//! The multipliers g that bring Σ gⱼpⱼ nearest to a monomial, by least squares.
//!
//! The Macaulay matrix is stacked under a diagonal that charges each coefficient of g its share of δ,
//! so no rank need be decided. Householder's method then touches one row of that diagonal at a time.

use viss_proof::count::{Multipliers, Polynomials};
use viss_proof::meter::{Meter, Metered};
use viss_proof::model::Monomials;
use viss_proof::number::{Approx, Cx, DOUBLE_BITS, Ring, add_multiple};
use viss_proof::with_number;

/// The least charge for a unit of g, which stands for the rounding of its product.
const ROUNDING: f64 = 1e-14;
/// A monomial is kept in the basis while more than this of it is left, in the Euclidean norm.
const KEPT_ABOVE: f64 = 0.1;

/// A column is walked by its entries if fewer than one in this many are there.
const SPARSE_BELOW: usize = 8;

/// Monomials with their multipliers, and what is left of each.
pub(crate) struct Fit {
    targets: Vec<usize>,
    /// For each target, the coefficients of every gⱼ, one after another.
    solutions: Vec<Vec<Cx<f64>>>,
    /// In an orthonormal basis.
    residuals: Vec<Vec<Cx<f64>>>,
    each: usize,
}

/// Σ conj(a) · b, in lanes that the processor can run side by side.
fn inner<K: Approx<Part = f64>>(a: &[K], b: &[K]) -> K {
    const LANES: usize = 16;
    let mut sums: [K; LANES] = std::array::from_fn(|_| K::zero());
    let (a, a_rest) = a.as_chunks::<LANES>();
    let (b, b_rest) = b.as_chunks::<LANES>();
    for (a, b) in a.iter().zip(b) {
        (0..LANES).for_each(|lane| sums[lane].add_product(&a[lane].conjugate(), &b[lane]));
    }
    a_rest.iter().zip(b_rest).zip(&mut sums).for_each(|((a, b), sum)| sum.add_product(&a.conjugate(), b));
    sums.iter().fold(K::zero(), |total, sum| total.add(sum))
}

impl Fit {
    /// The work of a fit in real numbers, with multipliers of less than this degree and no targets.
    pub fn least_work(all: &Monomials, below: usize) -> u64 {
        all.count() as u64 * ((all.variables() * all.below(below)) as u64).pow(2) / 5
    }

    /// With multipliers of a degree less than `below`.
    pub fn new(polynomials: &Polynomials, below: usize, targets: Vec<usize>, meter: &Meter) -> Metered<Fit> {
        let all = polynomials.monomials;
        let is_real = polynomials.coefficients.iter().flatten().all(|z| z.im == 0.0);
        let of_targets = (all.count() * all.variables() * all.below(below) * targets.len()) as u64 / 2;
        meter.charge((Fit::least_work(all, below) + of_targets) * if is_real { 1 } else { 4 })?;
        with_number!(DOUBLE_BITS, is_real, [f64], K => Fit::solve::<K>(polynomials, below, targets, meter))
    }

    fn solve<K: Approx<Part = f64>>(
        polynomials: &Polynomials,
        below: usize,
        targets: Vec<usize>,
        meter: &Meter,
    ) -> Metered<Fit> {
        let all = polynomials.monomials;
        let each = polynomials.monomials.below(below);
        let mut columns = Vec::new();
        let mut charges = Vec::new();
        for (terms, delta) in polynomials.coefficients.iter().zip(&polynomials.deltas) {
            for places in (0..each).map(|monomial| all.products(monomial)) {
                let mut column = vec![K::zero(); all.count()];
                places
                    .iter()
                    .zip(terms)
                    .for_each(|(&place, &term)| column[place as usize] = K::from_doubles(term, DOUBLE_BITS));
                columns.push(column);
                charges.push(ROUNDING + delta + terms[places.len()..].iter().map(Approx::size).sum::<f64>());
            }
        }
        let unit = |&target: &usize| {
            (0..all.count()).map(|place| if place == target { K::one() } else { K::zero() }).collect()
        };
        columns.extend(targets.iter().map(unit));

        // The triangular factor, column by column, with its diagonal apart.
        let mut upper = vec![Vec::new(); columns.len()];
        let mut diagonal = Vec::new();
        for (index, charge) in charges.iter().enumerate() {
            meter.charge(0)?;
            let pivot = std::mem::take(&mut columns[index]);
            let length = (charge * charge + inner(&pivot, &pivot).re()).sqrt();
            let places: Vec<usize> = (0..pivot.len()).filter(|&place| !pivot[place].is_zero()).collect();
            let is_sparse = SPARSE_BELOW * places.len() < pivot.len();
            for (column, upper) in columns.iter_mut().zip(&mut upper).skip(index + 1) {
                let mut share = if is_sparse { K::zero() } else { inner(&pivot, column) };
                for &place in places.iter().filter(|_| is_sparse) {
                    share.add_product(&pivot[place].conjugate(), &column[place]);
                }
                let (share, factor) =
                    (share.scale(length.recip()), share.scale(-(length * (length + charge)).recip()));
                match is_sparse {
                    _ if share.is_zero() => {}
                    true => {
                        places.iter().for_each(|&place| column[place].add_product(&factor, &pivot[place]))
                    }
                    false => add_multiple(column, &factor, &pivot),
                }
                upper.push(share);
            }
            diagonal.push(length);
        }
        let solve = |mut side: Vec<K>| {
            for (index, length) in diagonal.iter().enumerate().rev() {
                side[index] = side[index].scale(length.recip());
                let factor = side[index].neg();
                if !factor.is_zero() {
                    add_multiple(&mut side[..index], &factor, &upper[index]);
                }
            }
            side.iter().map(K::to_complex).collect()
        };
        let solutions = upper[charges.len()..].iter().cloned().map(solve).collect();
        let residuals = columns[charges.len()..]
            .iter()
            .map(|column| column.iter().map(K::to_complex).collect())
            .collect();
        Ok(Fit { targets, solutions, residuals, each })
    }

    /// The multipliers of each target that is not `kept`.
    pub fn multipliers(&self, kept: &[usize]) -> Vec<Multipliers> {
        let others = self.targets.iter().zip(&self.solutions).filter(|(target, _)| !kept.contains(target));
        others.map(|(_, solution)| solution.chunks(self.each).map(<[_]>::to_vec).collect()).collect()
    }

    /// For a fit of every monomial in order: lets the first `among` fall back on a basis, which is
    /// `given` or else chosen by pivoting, and is returned in increasing order.
    pub fn keep(&mut self, among: usize, given: Option<&[usize]>) -> Vec<usize> {
        let mut kept: Vec<usize> = Vec::new();
        loop {
            let left = |monomial: usize| inner(&self.residuals[monomial], &self.residuals[monomial]).re;
            let candidates = (0..among).filter(|monomial| {
                !kept.contains(monomial) && given.is_none_or(|given| given.contains(monomial))
            });
            let best =
                candidates.map(|monomial| (left(monomial), monomial)).max_by(|a, b| a.0.total_cmp(&b.0));
            let Some((length, pivot)) =
                best.filter(|(length, _)| given.is_some() || length.sqrt() > KEPT_ABOVE)
            else {
                break;
            };
            kept.push(pivot);
            let residual = self.residuals[pivot].clone();
            let solution = self.solutions[pivot].clone();
            for monomial in (0..among).filter(|monomial| !kept.contains(monomial)) {
                let factor = inner(&residual, &self.residuals[monomial]).scale(-length.recip());
                if factor.is_zero() {
                    continue;
                }
                add_multiple(&mut self.residuals[monomial], &factor, &residual);
                add_multiple(&mut self.solutions[monomial], &factor, &solution);
            }
        }
        kept.sort_unstable();
        kept
    }
}
