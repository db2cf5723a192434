//! Equations that follow from the given ones, and have lost some of their leading terms or their variables.
//!
//! Far out, leading terms often cancel between equations, as they do in the sum of two rates or in an energy. Intervals cannot
//! see that. Each equation here is a sum of multiples of the numerators, so it holds at every root.

use std::cmp::Reverse;

use crate::claims::exact::Exact;
use crate::claims::polynomial::Monomial;
use crate::expanded::{Expanded, Terms};
use crate::facts::Given;
use crate::meter::{Meter, Metered, Stop};
use crate::number::{Gaussian, Ring};

/// A few hundredths of a second.
const WORK: u64 = 100_000_000;

/// The term of the highest degree in the first `size` variables.
fn leading(terms: &Terms, size: usize) -> Option<(usize, &Monomial)> {
    let degree =
        |monomial: &Monomial| monomial.iter().filter(|&&variable| (variable as usize) < size).count();
    terms
        .terms
        .keys()
        .map(|monomial| (degree(monomial), monomial))
        .max_by_key(|&(degree, own)| (degree, Reverse(own)))
}

fn reduced(given: &Given, meter: &Meter) -> Metered<Vec<Terms>> {
    let size = given.equations.len();
    let numerators = Expanded::numerators(&given.program, meter)?;
    if numerators.has_atoms() {
        return Ok(Vec::new());
    }
    let degree = |terms: &Terms| leading(terms, size).map_or(0, |(degree, _)| degree);
    let highest = numerators.equations.iter().map(degree).max().unwrap_or(0);
    let variables =
        (0..size).map(|variable| Terms::shifted_variable(&Gaussian::zero(), variable, usize::MAX));
    let multiples = [Terms::one()]
        .into_iter()
        .chain(variables)
        .flat_map(|factor| numerators.equations.iter().map(move |equation| equation.mul(&factor)));
    let (mut pivots, mut found) = (Vec::<(Monomial, Terms)>::new(), Vec::new());
    for mut row in multiples {
        let before = degree(&row);
        while let Some((monomial, pivot)) =
            leading(&row, size).and_then(|(_, own)| pivots.iter().find(|(monomial, _)| monomial == own))
        {
            meter.charge(Terms::COST * pivot.weight() * row.terms[monomial].weight())?;
            row = row.sub(&pivot.mul(&Terms::constant(&row.terms[monomial])));
        }
        let Some((after, monomial)) = leading(&row, size) else { continue };
        let scale = row.terms[monomial].inverse(meter)?.ok_or(Stop::OutOfWork)?;
        let scaled = row.mul(&Terms::constant(&scale));
        found.extend((after < before && after <= highest).then(|| scaled.clone()));
        pivots.push((monomial.clone(), scaled));
    }
    found.sort_by_key(|terms| (degree(terms), terms.terms.len()));
    found.truncate(size);
    found.extend(without_linear_variables(numerators.equations, size, meter)?);
    Ok(found)
}

/// What is left once each variable that occurs only by itself has been eliminated, if there is one.
fn without_linear_variables(mut rows: Vec<Terms>, size: usize, meter: &Meter) -> Metered<Vec<Terms>> {
    let mut is_new = vec![false; rows.len()];
    for variable in 0..size as u32 {
        let alone = vec![variable];
        let is_linear =
            rows.iter().flat_map(|row| row.terms.keys()).all(|own| *own == alone || !own.contains(&variable));
        let Some(index) = rows.iter().position(|row| is_linear && row.terms.contains_key(&alone)) else {
            continue;
        };
        let pivot = rows.remove(index);
        is_new.remove(index);
        let scale = pivot.terms[&alone].inverse(meter)?.ok_or(Stop::OutOfWork)?;
        for (row, is_new) in rows.iter_mut().zip(&mut is_new) {
            let Some(factor) = row.terms.get(&alone).map(|own| own.mul(&scale)) else { continue };
            meter.charge(Terms::COST * pivot.weight() * factor.weight())?;
            (*row, *is_new) = (row.sub(&pivot.mul(&Terms::constant(&factor))), true);
        }
    }
    Ok(rows
        .into_iter()
        .zip(is_new)
        .filter(|(row, is_new)| *is_new && !row.is_zero())
        .map(|(row, _)| row)
        .collect())
}

/// In the canonical grammar. The constants must be real. There are none unless the equations are rational.
pub(super) fn consequences(given: &Given) -> Vec<String> {
    let term = |(monomial, z): (&Monomial, &Gaussian)| {
        let factors = monomial
            .chunk_by(|a, b| a == b)
            .map(|run| format!("*{}^{}", given.variables[run[0] as usize], run.len()));
        format!("({}){}", z.re, factors.collect::<String>())
    };
    let text = |terms: &Terms| terms.terms.iter().map(term).collect::<Vec<_>>().join(" + ");
    reduced(given, &Meter::new(&(), WORK)).unwrap_or_default().iter().map(text).collect()
}
