//! Isolation from the root's own Taylor coefficients, enclosed over the whole box.
//!
//! **Theorem.** Let N_k be the dimension of the functionals of order at most k at the root that
//! vanish on the ideal: the nullity of the Macaulay matrix of order k. N_0 = 1, and N_k grows
//! strictly until it stops for good, at the multiplicity; it never stops at a root that is not
//! isolated. So N_k ≤ k proves that the root is isolated, with multiplicity N_k.
//!
//! **Reduction.** Where the Jacobian's block outside the first step's rows and columns is regular,
//! those equations give their variables as power series in the d others. Putting these in the d
//! other equations leaves the local ring, and so each N_k, unchanged.

use super::macaulay::{MOST_COLUMNS, nullity_at_most};
use super::polynomial::{Enclosure, Monomial, Perturbed, Polynomial, monomials};
use crate::Hints;
use crate::augmented::{At, Deflation, Layout};
use crate::krawczyk::{Certificate, enclose_solution, is_regular};
use crate::meter::{Meter, Metered};
use crate::number::{DOUBLE_BITS, Ring, Scalar};
use crate::sparse::Sparse;

pub(super) struct Reduction<'a> {
    system: Perturbed<'a>,
    /// The equations that are left.
    rows: &'a [usize],
    regular_rows: Vec<usize>,
    regular_columns: Vec<usize>,
    block: Sparse<Enclosure>,
    /// Each variable as a series, right up to the order `solved`.
    series: Vec<Polynomial<Enclosure>>,
    solved: usize,
}

impl<'a> Reduction<'a> {
    pub fn new<H: Hints>(
        system: Perturbed<'a>,
        certificate: &'a Certificate,
        meter: &Meter,
    ) -> Metered<Option<Self>> {
        let program = system.program;
        let Some(first) = certificate.system().deflation().factors.first() else { return Ok(None) };
        let others =
            |taken: &[usize]| (0..program.size()).filter(|i| taken.binary_search(i).is_err()).collect();
        let (regular_rows, regular_columns): (Vec<usize>, Vec<usize>) =
            (others(&first.rows), others(&first.columns));
        let root: Vec<Enclosure> = (0..program.size())
            .map(|i| Enclosure::from_ball(&certificate.component(i), DOUBLE_BITS))
            .collect();

        // The regular rows are not perturbed, so the given system has their derivatives.
        let layout = Layout::full(&Deflation::default(), program.size());
        let coefficients = program.coefficients(DOUBLE_BITS, meter)?;
        let block = At::new(program, &layout, &coefficients, &root, DOUBLE_BITS)
            .jacobian(meter)?
            .part(&regular_rows, &regular_columns);
        let series = root.iter().enumerate().map(|(i, value)| match first.columns.binary_search(&i) {
            Ok(free) => Polynomial::shifted_variable(value, free, 0),
            Err(_) => Polynomial::constant(value),
        });
        let rows = &first.rows[..];
        let series = series.collect();
        let regular = regular_rows.is_empty() || is_regular::<H>(&block, meter)?;
        Ok(regular.then_some(Reduction {
            system,
            rows,
            regular_rows,
            regular_columns,
            block,
            series,
            solved: 0,
        }))
    }

    /// Success guarantees that N_`order` is at most what is returned. Failure claims nothing.
    pub fn nullity_at_most<H: Hints>(&mut self, order: usize, meter: &Meter) -> Metered<Option<usize>> {
        if order >= MOST_COLUMNS {
            return Ok(None);
        }
        let by_degree: Option<Vec<Vec<Monomial>>> =
            (0..=order).map(|degree| monomials(self.rows.len(), degree, MOST_COLUMNS)).collect();
        let Some(columns) = by_degree.map(|all| all.concat()).filter(|all| all.len() <= MOST_COLUMNS) else {
            return Ok(None);
        };
        let Some(equations) = self.up_to::<H>(order, meter)? else { return Ok(None) };
        let multipliers = || columns.iter().filter(|monomial| monomial.len() < order);
        let rows =
            equations.iter().flat_map(|equation| multipliers().map(move |monomial| (equation, monomial)));
        nullity_at_most::<H>(rows, &columns, meter).map(Some)
    }

    fn evaluate(&mut self, order: usize, meter: &Meter) -> Metered<Vec<Polynomial<Enclosure>>> {
        self.series.iter_mut().for_each(|series| series.order = order);
        self.system.at(&self.series, meter)
    }

    /// Encloses the reduced equations up to `order`.
    fn up_to<H: Hints>(
        &mut self,
        order: usize,
        meter: &Meter,
    ) -> Metered<Option<Vec<Polynomial<Enclosure>>>> {
        while self.solved < order && !self.regular_rows.is_empty() {
            self.solved += 1;
            // The terms of this degree, still missing from the series, enter only through the block.
            let values = self.evaluate(self.solved, meter)?;
            for monomial in
                monomials(self.rows.len(), self.solved, MOST_COLUMNS).expect("the caller has counted them")
            {
                let side = |&row: &usize| values[row].terms.get(&monomial).map_or(Ring::zero(), Ring::neg);
                let side: Vec<Enclosure> = self.regular_rows.iter().map(side).collect();
                if side.iter().all(Ring::is_zero) {
                    continue;
                }
                let Some(solution) = enclose_solution::<H>(&self.block, &side, meter)? else {
                    return Ok(None);
                };
                for (&column, value) in self.regular_columns.iter().zip(solution) {
                    self.series[column].add_term(monomial.clone(), value);
                }
            }
        }
        let mut values = self.evaluate(order, meter)?;
        // The equations vanish at the root, whatever their enclosures say.
        values.iter_mut().for_each(|value| value.terms.retain(|monomial, _| !monomial.is_empty()));
        Ok(Some(self.rows.iter().map(|&row| values[row].clone()).collect()))
    }
}
