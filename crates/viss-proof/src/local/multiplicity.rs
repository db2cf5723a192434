//! The multiplicity of a root in closed form.
//!
//! The multiples of the equations, cut off after some degree, are the rows of a Macaulay matrix. Its nullity is at most
//! the multiplicity. A row that comes to zero by identities lowers the rank, and one that is not decided is taken to raise it.

use std::collections::BTreeMap;

use crate::claims::polynomial::{Monomial, Polynomial, expand, monomial_product, monomials};
use crate::closed::Closed;
use crate::meter::{Meter, Metered};
use crate::number::{Function, Ring};
use crate::program::{Algebra, Coefficients, Program};

const MOST_COLUMNS: usize = 130;

type Row = BTreeMap<Monomial, Closed>;

fn rank_at_most(rows: Vec<Row>, meter: &Meter) -> Metered<usize> {
    let mut pivots: Vec<(Monomial, Row)> = Vec::new();
    let mut undecided = 0;
    for mut row in rows {
        for (column, pivot) in &pivots {
            let Some(factor) = row.remove(column) else { continue };
            for (other, entry) in pivot {
                meter.charge(Closed::COST * factor.weight() * entry.weight())?;
                let own = row.entry(other.clone()).or_insert_with(Closed::zero);
                *own = own.sub(&factor.mul(entry));
            }
        }
        meter.charge(Closed::CALL_COST * row.len() as u64)?;
        row.retain(|_, entry| !entry.vanishes());
        match row.iter().find_map(|(column, entry)| Some((column.clone(), entry.apply(Function::Recip, 0)?)))
        {
            Some((column, over)) => {
                row.remove(&column);
                pivots.push((
                    column,
                    row.into_iter().map(|(other, entry)| (other, entry.mul(&over))).collect(),
                ));
            }
            None => undecided += usize::from(!row.is_empty()),
        }
    }
    Ok(pivots.len() + undecided)
}

/// `true` guarantees that `point` is a root of at least this multiplicity, if the equations are analytic there.
pub(crate) fn is_at_least(program: &Program, point: &[Closed], count: usize, meter: &Meter) -> Metered<bool> {
    let Some(constants) = Closed::constants(program) else { return Ok(false) };
    let coefficients = Coefficients::new(constants, Closed::one());
    let algebra = Algebra::trivial();
    let values = program.evaluate(&algebra, &coefficients, point, meter)?;
    if !(0..program.size()).all(|row| values.equation(row)[0].vanishes()) {
        return Ok(false);
    }
    let mut columns = vec![Monomial::new()];
    let mut nullity = 1;
    for order in 1..count {
        let Some(highest) = monomials(point.len(), order, MOST_COLUMNS.saturating_sub(columns.len())) else {
            break;
        };
        let variable = |(index, value)| Polynomial::shifted_variable(value, index, order);
        let equations = expand(
            program,
            &coefficients,
            &point.iter().enumerate().map(variable).collect::<Vec<_>>(),
            meter,
        )?;
        let multiple = |(factor, equation): (&Monomial, &Polynomial<Closed>)| {
            let terms =
                equation.terms.iter().filter(|(own, _)| !own.is_empty() && own.len() + factor.len() <= order);
            terms.map(|(own, value)| (monomial_product(own, factor), value.clone())).collect()
        };
        let rows = columns
            .iter()
            .flat_map(|factor| equations.iter().map(move |equation| (factor, equation)))
            .map(multiple)
            .collect();
        columns.extend(highest);
        let before =
            std::mem::replace(&mut nullity, columns.len().saturating_sub(rank_at_most(rows, meter)?));
        if nullity >= count || nullity <= before {
            break;
        }
    }
    Ok(nullity >= count)
}
