//! All monomials up to a degree, numbered degree by degree, with their table of products.

use rustc_hash::FxHashMap;

use crate::program::Program;

const MOST_COEFFICIENTS: usize = 1 << 21;
/// The largest table that is made: 32 megabytes.
const MOST_PRODUCTS: f64 = 8e6;

/// Monomial 0 is 1, and monomial 1 + i is variable i. Within a degree, the order is that of their
/// variables written out in increasing order, as in a dictionary.
#[derive(Debug)]
pub struct Monomials {
    variables: usize,
    exponents: Vec<Vec<u16>>,
    /// For each degree and one more, its first monomial.
    starts: Vec<usize>,
    /// For each monomial but 1, a divisor and the variable that is left.
    factors: Vec<(usize, usize)>,
    /// For each monomial, its product with each of those that keep it within the order.
    products: Vec<Vec<u32>>,
}

impl Monomials {
    /// The size of the table of products.
    pub fn products_for(variables: usize, order: usize) -> f64 {
        (1..=order.min(2 * variables)).map(|i| (order.max(2 * variables) + i) as f64 / i as f64).product()
    }

    /// `None` if there are too many, or if the order is 0.
    pub fn new(variables: usize, order: usize) -> Option<Monomials> {
        if !(1..4000).contains(&order) || Monomials::products_for(variables, order) > MOST_PRODUCTS {
            return None;
        }
        let mut exponents = vec![vec![0; variables]];
        let mut starts = vec![0, 1];
        let mut factors = vec![(0, 0)];
        for degree in 0..order {
            for divisor in starts[degree]..starts[degree + 1] {
                for variable in factors[divisor].1..variables {
                    exponents.push(raised(&exponents[divisor], variable));
                    factors.push((divisor, variable));
                }
            }
            starts.push(exponents.len());
        }
        let places: FxHashMap<&[u16], u32> = exponents.iter().map(Vec::as_slice).zip(0..).collect();
        let times_each =
            |lower: &Vec<u16>| (0..variables).map(|variable| places[&*raised(lower, variable)]).collect();
        let times: Vec<Vec<u32>> = exponents[..starts[order]].iter().map(times_each).collect();
        let mut products = Vec::with_capacity(exponents.len());
        for degree in 0..=order {
            for monomial in starts[degree]..starts[degree + 1] {
                let mut row = vec![monomial as u32];
                for &(divisor, variable) in &factors[1..starts[order - degree + 1]] {
                    row.push(times[row[divisor] as usize][variable]);
                }
                products.push(row);
            }
        }
        Some(Monomials { variables, exponents, starts, factors, products })
    }

    /// Whether so many models for each node of a program stay within some hundred megabytes.
    pub fn fit(&self, program: &Program, each: usize) -> bool {
        self.count().saturating_mul(each).saturating_mul(program.nodes()) <= MOST_COEFFICIENTS
    }

    pub fn variables(&self) -> usize {
        self.variables
    }

    /// The highest degree.
    pub fn order(&self) -> usize {
        self.starts.len() - 2
    }

    pub fn count(&self) -> usize {
        self.exponents.len()
    }

    /// How many have less than this degree.
    pub fn below(&self, degree: usize) -> usize {
        self.starts[degree.min(self.order() + 1)]
    }

    pub fn exponents(&self, monomial: usize) -> &[u16] {
        &self.exponents[monomial]
    }

    pub fn degree(&self, monomial: usize) -> usize {
        self.starts.partition_point(|&start| start <= monomial) - 1
    }

    #[inline]
    pub fn products(&self, monomial: usize) -> &[u32] {
        &self.products[monomial]
    }

    /// Each variable to this power, which is within the order.
    pub fn pure_powers(&self, degree: usize) -> Vec<usize> {
        let is_pure = |&monomial: &usize| self.exponents[monomial].contains(&(degree as u16));
        (self.below(degree)..self.below(degree + 1)).filter(is_pure).collect()
    }

    /// The value of each monomial at `point`.
    pub fn values<T: Clone>(&self, point: &[T], one: T, product: impl Fn(&T, &T) -> T) -> Vec<T> {
        let mut values = Vec::with_capacity(self.count());
        values.push(one);
        for &(divisor, variable) in &self.factors[1..] {
            values.push(product(&values[divisor], &point[variable]));
        }
        values
    }
}

fn raised(exponents: &[u16], variable: usize) -> Vec<u16> {
    let mut raised = exponents.to_vec();
    raised[variable] += 1;
    raised
}
