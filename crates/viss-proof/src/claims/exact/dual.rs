//! The multiplicity of an exactly known root, as the dimension of its local dual space.
//!
//! **Theorem.** Put the root at 0, and write (x_k·Λ)(f) for Λ(x_k f). Let Λ_0, …, Λ_s span the
//! functionals of order below t that vanish on the ideal. Those of order up to t with Λ(1) = 0
//! correspond one to one to the arrays ν, by x_k·Λ = Σ_j ν_kj Λ_j, for which
//! x_l·(x_k·Λ) = x_k·(x_l·Λ) for all k and l, and Λ(f) = 0 for each equation f. When an order
//! adds none, no later one does: the root is isolated, and their number is its multiplicity.

use std::collections::{BTreeMap, BTreeSet};

use rustc_hash::FxHashMap;

use super::echelon::{Exact, Vector, null_space};
use crate::claims::polynomial::{Monomial, Polynomial, expand};
use crate::meter::{Meter, Metered};
use crate::program::{Coefficients, Program};

/// What is proved so far. It stays true if the work runs out.
#[derive(Clone, Copy, Debug, Default)]
pub struct Dimension {
    /// The dual space has at least this dimension.
    pub at_least: usize,
    /// It has exactly that dimension.
    pub complete: bool,
    /// The corank of the Jacobian, or 0 if not even that was reached.
    pub breadth: usize,
}

struct Basis<T> {
    variables: usize,
    /// For each functional, its ν as (k, j, value).
    derivatives: Vec<Vec<(usize, usize, T)>>,
    /// For each functional but the first, the (k, j) where it is 1 and all later ones are 0.
    own: BTreeSet<(usize, usize)>,
    /// For some monomials, their value under each of the first functionals.
    values: FxHashMap<Monomial, Vec<T>>,
}

/// Raises `found` order by order, until it is complete or past Bézout's bound. `root` must be a
/// root of the program.
pub(super) fn dual_space<T: Exact>(
    program: &Program,
    coefficients: &Coefficients<T>,
    root: &[T],
    found: &mut Dimension,
    meter: &Meter,
) -> Metered<()> {
    let mut basis = Basis {
        variables: root.len(),
        derivatives: vec![Vec::new()],
        own: BTreeSet::new(),
        values: FxHashMap::default(),
    };
    let (mut equations, mut expanded_to) = (Vec::new(), 0);
    for order in 1.. {
        if order > expanded_to {
            expanded_to = order + order / 3;
            let shifted = |(i, value)| Polynomial::shifted_variable(value, i, expanded_to);
            equations = expand(
                program,
                coefficients,
                &root.iter().enumerate().map(shifted).collect::<Vec<_>>(),
                meter,
            )?;
        }
        let Some(added) = basis.extend(&equations, order, meter)? else { break };
        let breadth = if order == 1 { added } else { found.breadth };
        *found = Dimension { at_least: basis.derivatives.len(), complete: added == 0, breadth };
        if found.complete || found.at_least > program.bezout_bound() {
            break;
        }
    }
    Ok(())
}

impl<T: Exact> Basis<T> {
    /// Adds the functionals of order `order`, and returns their number.
    fn extend(&mut self, equations: &[Polynomial<T>], order: usize, meter: &Meter) -> Metered<Option<usize>> {
        let (variables, known) = (self.variables, self.derivatives.len());
        let column = |k: usize, j: usize| j * variables + k;
        let mut conditions: BTreeMap<(usize, usize, usize), Vector<T>> = BTreeMap::new();
        for (j, derivative) in self.derivatives.iter().enumerate() {
            for (l, i, value) in derivative {
                meter.charge(2 * T::COST * variables as u64)?;
                for k in (0..variables).filter(|k| k != l) {
                    let condition =
                        conditions.entry((k.min(*l), k.max(*l), *i)).or_insert_with(|| Vec::with_capacity(1));
                    condition.push((column(k, j), if k < *l { value.clone() } else { value.neg() }));
                }
            }
        }
        let mut rows: Vec<Vector<T>> = conditions.into_values().collect();
        for equation in equations {
            let mut row = BTreeMap::new();
            for (monomial, coefficient) in
                equation.terms.iter().filter(|(m, _)| (1..=order).contains(&m.len()))
            {
                self.evaluate(&monomial[1..], meter)?;
                for (j, value) in self.values[&monomial[1..]].iter().enumerate().filter(|(_, v)| !v.is_zero())
                {
                    meter.charge(T::COST * coefficient.weight() * value.weight())?;
                    row.entry(column(monomial[0] as usize, j))
                        .or_insert_with(T::zero)
                        .add_product(coefficient, value);
                }
            }
            rows.push(row.into_iter().collect());
        }

        // Holding the known functionals' own entries at 0 leaves only the new ones.
        let open = |column: &usize| !self.own.contains(&(column % variables, column / variables));
        for row in &mut rows {
            row.retain(|(column, value)| open(column) && !value.is_zero());
            row.sort_unstable_by_key(|&(column, _)| column);
        }
        let Some(added) = null_space(rows, (0..known * variables).filter(open), meter)? else {
            return Ok(None);
        };
        for (own, vector) in added {
            self.own.insert((own % variables, own / variables));
            self.derivatives
                .push(vector.into_iter().map(|(c, value)| (c % variables, c / variables, value)).collect());
        }
        Ok(Some(self.derivatives.len() - known))
    }

    /// Brings the values of `monomial` and of its tails up to date, by Λ(x_k m) = Σ ν_kj Λ_j(m).
    fn evaluate(&mut self, monomial: &[u32], meter: &Meter) -> Metered<()> {
        let known = self.derivatives.len();
        let current =
            |start: &usize| self.values.get(&monomial[*start..]).is_some_and(|values| values.len() == known);
        let stale = (0..=monomial.len()).find(current).unwrap_or(monomial.len() + 1);
        for tail in (0..stale).rev().map(|start| &monomial[start..]) {
            let mut values = self.values.remove(tail).unwrap_or_default();
            for (index, derivative) in self.derivatives.iter().enumerate().skip(values.len()) {
                let mut value = if tail.is_empty() && index == 0 { T::one() } else { T::zero() };
                if let Some((&first, rest)) = tail.split_first() {
                    let (lower, mut work) = (&self.values[rest], 30 + derivative.len() as u64);
                    for (_, j, factor) in
                        derivative.iter().filter(|(k, j, _)| *k == first as usize && !lower[*j].is_zero())
                    {
                        work += T::COST * factor.weight() * lower[*j].weight();
                        value.add_product(factor, &lower[*j]);
                    }
                    meter.charge(work)?;
                }
                values.push(value);
            }
            self.values.insert(tail.to_vec(), values);
        }
        Ok(())
    }
}
