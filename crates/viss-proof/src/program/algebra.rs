//! The truncated algebra ℂ[t₁, …, t_r] / (t₁^m₁, …, t_r^m_r).
//!
//! An element is a slice of coefficients. The monomial t^α has the index α₁ + m₁α₂ + m₁m₂α₃ + …,
//! so a product of monomials that does not vanish has the sum of their indices.

use crate::number::Ring;

#[derive(Debug)]
pub struct Algebra {
    /// For each monomial, a range of `partners`.
    starts: Vec<usize>,
    partners: Vec<u32>,
    /// The least power at which every element with no constant term vanishes.
    nilpotency: usize,
}

impl Algebra {
    pub fn new(orders: impl Iterator<Item = usize>) -> Algebra {
        let mut algebra = Algebra { starts: vec![0, 1], partners: vec![0], nilpotency: 1 };
        for order in orders {
            let stride = algebra.dimension();
            let mut starts = Vec::with_capacity(stride * order + 1);
            let mut partners = Vec::with_capacity(algebra.products() * order * (order + 1) / 2);
            starts.push(0);
            for power in 0..order {
                for monomial in 0..stride {
                    for shift in (0..order - power).map(|other| (other * stride) as u32) {
                        partners.extend(algebra.partners(monomial).iter().map(|p| p + shift));
                    }
                    starts.push(partners.len());
                }
            }
            algebra = Algebra { starts, partners, nilpotency: algebra.nilpotency + order - 1 };
        }
        algebra
    }

    /// The numbers themselves.
    pub fn trivial() -> Algebra {
        Algebra::new(std::iter::empty())
    }

    pub fn dimension(&self) -> usize {
        self.starts.len() - 1
    }

    /// How many products of coefficients one product of elements takes.
    pub fn products(&self) -> usize {
        self.partners.len()
    }

    /// The monomials whose product with this one does not vanish.
    #[inline]
    fn partners(&self, monomial: usize) -> &[u32] {
        &self.partners[self.starts[monomial]..self.starts[monomial + 1]]
    }

    /// The monomials that divide this one, in increasing order.
    #[inline]
    pub fn divisors(&self, monomial: usize) -> &[u32] {
        self.partners(self.dimension() - 1 - monomial)
    }

    /// `sum += a · b`.
    #[inline(always)]
    pub fn add_product<T: Ring>(&self, sum: &mut [T], a: &[T], b: &[T]) {
        match (&mut *sum, a, b) {
            ([sum], [a], [b]) => {
                sum.accumulate(a, b);
                sum.tidy();
            }
            _ => self.add_product_of_series(sum, a, b),
        }
    }

    fn add_product_of_series<T: Ring>(&self, sum: &mut [T], a: &[T], b: &[T]) {
        for (monomial, a) in a.iter().enumerate().filter(|(_, a)| !a.is_zero()) {
            for &partner in self.partners(monomial) {
                sum[monomial + partner as usize].add_product(a, &b[partner as usize]);
            }
        }
    }

    pub fn nilpotency(&self) -> usize {
        self.nilpotency
    }

    /// The power series with these coefficients, at `a` less its constant term.
    pub fn series<T: Ring>(&self, coefficients: &[T], a: &[T]) -> Vec<T> {
        let mut sum = vec![T::zero(); a.len()];
        let mut rest = a.to_vec();
        rest[0] = T::zero();
        for coefficient in coefficients.iter().rev() {
            sum = self.product(&rest, &sum);
            sum[0] = coefficient.clone();
        }
        sum
    }

    pub fn product<T: Ring>(&self, a: &[T], b: &[T]) -> Vec<T> {
        let mut product = vec![T::zero(); a.len()];
        self.add_product(&mut product, a, b);
        product
    }
}
