//! The multiplicity of an exactly known root, as the dimension of its local dual space.
//!
//! **Theorem.** Put the root at 0, and write (x_k·Λ)(f) for Λ(x_k f). Let Λ_0, …, Λ_s span the
//! functionals of order below t that vanish on the ideal. Those of order up to t with Λ(1) = 0
//! correspond one to one to the arrays ν, by x_k·Λ = Σ_j ν_kj Λ_j, for which
//! x_l·(x_k·Λ) = x_k·(x_l·Λ) for all k and l, and Λ(f) = 0 for each equation f. When an order
//! adds none, no later one does: the root is isolated, and their number is its multiplicity.
//!
//! **Modulo a number.** Ranks can only fall modulo a prime, so a recursion that ends there proves
//! isolation and an upper bound. Every pivot is a unit, so the modulus need not be prime, nor the
//! tower's relations irreducible modulo it: the computation holds in each of their residue fields.

use std::collections::{BTreeMap, BTreeSet};

use rustc_hash::FxHashMap;

use super::echelon::{Exact, Vector, null_space};
use crate::claims::polynomial::{Monomial, Polynomial};
use crate::meter::{Meter, Metered};
use crate::number::Ring;

/// The array ν of one functional, with ν_kj at j · variables + k.
#[derive(Clone, Debug)]
pub struct Functional<T> {
    pub entries: Vector<T>,
    /// A place where it is a unit and all later functionals are 0.
    pub own: usize,
}

impl<T> Functional<T> {
    pub fn map<U>(&self, f: impl Fn(&T) -> U) -> Functional<U> {
        Functional {
            entries: self.entries.iter().map(|(place, value)| (*place, f(value))).collect(),
            own: self.own,
        }
    }
}

/// Independent functionals that vanish on the ideal: all those up to `order`.
pub(super) struct Basis<T> {
    variables: usize,
    /// The first is evaluation at the root.
    pub functionals: Vec<Functional<T>>,
    pub order: usize,
    /// For some monomials, their value under each of the first functionals.
    values: FxHashMap<Monomial, Vec<T>>,
}

impl<T: Ring> Basis<T> {
    pub fn new(variables: usize) -> Self {
        let evaluation = Functional { entries: Vec::new(), own: usize::MAX };
        Basis { variables, functionals: vec![evaluation], order: 0, values: FxHashMap::default() }
    }

    /// Adds the functionals of the next order, and returns their number. `equations` reach that order.
    pub fn extend(&mut self, equations: &[Polynomial<T>], meter: &Meter) -> Metered<Option<usize>>
    where
        T: Exact,
    {
        let mut rows = self.conditions(equations, self.order + 1, meter)?;
        // Holding the known functionals' own entries at 0 leaves only the new ones.
        let mut is_open = vec![true; self.functionals.len() * self.variables];
        self.functionals[1..].iter().for_each(|functional| is_open[functional.own] = false);
        for row in &mut rows {
            row.retain(|(column, value)| is_open[*column] && !value.is_zero());
            row.sort_by_key(|&(column, _)| column);
        }
        let open = (0..is_open.len()).filter(|&column| is_open[column]);
        let Some(added) = null_space(rows, open, meter)? else { return Ok(None) };
        let count = added.len();
        self.functionals.extend(added.into_iter().map(|(own, entries)| Functional { entries, own }));
        self.order += 1;
        Ok(Some(count))
    }

    /// `true` guarantees that `functionals`, with evaluation at the root before them, are independent
    /// and of at most that order.
    pub fn are_independent(
        variables: usize,
        functionals: &[Functional<T>],
        order: usize,
        meter: &Meter,
    ) -> Metered<bool>
    where
        T: Exact,
    {
        let mut orders = vec![0];
        let mut taken = BTreeSet::new();
        for Functional { entries, own } in functionals {
            let lower: Option<Vec<usize>> =
                entries.iter().map(|(place, _)| orders.get(place / variables).copied()).collect();
            let is_new = entries.is_sorted_by(|a, b| a.0 < b.0)
                && entries.iter().all(|(place, _)| !taken.contains(place))
                && match entries.iter().find(|(place, _)| place == own) {
                    Some((_, value)) => value.inverse(meter)?.is_some(),
                    None => false,
                };
            match lower.and_then(|lower| lower.into_iter().max()) {
                Some(highest) if is_new && highest < order => orders.push(highest + 1),
                _ => return Ok(false),
            }
            taken.insert(*own);
        }
        Ok(true)
    }

    /// For those that [`Basis::are_independent`], `true` guarantees that they vanish on the ideal. `equations`
    /// reach `order`. The numbers may be enclosures, since only an exact zero passes.
    pub fn vanish(
        variables: usize,
        functionals: Vec<Functional<T>>,
        equations: &[Polynomial<T>],
        order: usize,
        meter: &Meter,
    ) -> Metered<bool> {
        let mut basis = Basis::new(variables);
        basis.functionals.extend(functionals);
        let mut by_column = vec![Vec::new(); basis.functionals.len() * variables];
        let rows = basis.conditions(equations, order, meter)?;
        let mut sums = vec![T::zero(); rows.len()];
        for (index, row) in rows.into_iter().enumerate() {
            row.into_iter().for_each(|(column, value)| by_column[column].push((index, value)));
        }
        let mut tab = meter.tab();
        for functional in &basis.functionals {
            tab.charge(sums.len() as u64)?;
            for (column, entry) in &functional.entries {
                for (row, value) in &by_column[*column] {
                    tab.charge(T::COST * entry.weight() * value.weight())?;
                    sums[*row].add_product(entry, value);
                }
            }
            if !sums.iter().all(T::is_zero) {
                return Ok(false);
            }
        }
        Ok(true)
    }

    /// The theorem's linear conditions on the ν of a functional of at most this order.
    fn conditions(
        &mut self,
        equations: &[Polynomial<T>],
        order: usize,
        meter: &Meter,
    ) -> Metered<Vec<Vector<T>>> {
        let variables = self.variables;
        let column = |k: usize, j: usize| j * variables + k;
        // At the place of ν_li, its value in each Λ_j that has one.
        let mut by_place = vec![Vec::new(); self.functionals.len() * variables];
        for (j, functional) in self.functionals.iter().enumerate() {
            meter.charge((60 + T::COST) * (variables * functional.entries.len()) as u64)?;
            functional.entries.iter().for_each(|(place, value)| by_place[*place].push((j, value)));
        }
        // The coefficient of Λ_i in x_l·(x_k·Λ) − x_k·(x_l·Λ), once for each pair with a term.
        let mut conditions = Vec::new();
        for (i, along) in by_place.chunks(variables).enumerate() {
            for own in (0..variables).filter(|&own| !along[own].is_empty()) {
                for other in (0..variables).filter(|&other| other < own || along[other].is_empty()) {
                    let k = own.min(other);
                    let l = own.max(other);
                    let plus = along[l].iter().map(|&(j, value)| (column(k, j), value.clone()));
                    let minus = along[k].iter().map(|&(j, value)| (column(l, j), value.neg()));
                    conditions.push(((k, l, i), plus.chain(minus).collect::<Vector<T>>()));
                }
            }
        }
        conditions.sort_unstable_by_key(|(key, _)| *key);
        let mut rows: Vec<Vector<T>> = conditions.into_iter().map(|(_, row)| row).collect();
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
        Ok(rows)
    }

    /// Brings the values of `monomial` and of its tails up to date, by Λ(x_k m) = Σ ν_kj Λ_j(m).
    fn evaluate(&mut self, monomial: &[u32], meter: &Meter) -> Metered<()> {
        let known = self.functionals.len();
        let variables = self.variables;
        let current =
            |start: &usize| self.values.get(&monomial[*start..]).is_some_and(|values| values.len() == known);
        let stale = (0..=monomial.len()).find(current).unwrap_or(monomial.len() + 1);
        for tail in (0..stale).rev().map(|start| &monomial[start..]) {
            let mut values = self.values.remove(tail).unwrap_or_default();
            for (index, Functional { entries, .. }) in self.functionals.iter().enumerate().skip(values.len())
            {
                let mut value = if tail.is_empty() && index == 0 { T::one() } else { T::zero() };
                if let Some((&first, rest)) = tail.split_first() {
                    let lower = &self.values[rest];
                    let mut work = 30 + entries.len() as u64;
                    let along = entries.iter().filter(|(place, _)| place % variables == first as usize);
                    for (lower, factor) in along
                        .map(|(place, factor)| (&lower[place / variables], factor))
                        .filter(|(lower, _)| !lower.is_zero())
                    {
                        work += T::COST * factor.weight() * lower.weight();
                        value.add_product(factor, lower);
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
