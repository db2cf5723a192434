//! That a system has no root beyond some isolated ones that are known, counted with multiplicity.
//!
//! With division the bounds are for the numerators, which vanish at every root, with the same multiplicity. With
//! more equations than variables the first two are for n of them, which have every root with no less multiplicity.
//!
//! **Bézout.** The isolated roots, and the degrees of any other components, add up to at most the product of the
//! degrees. So once the isolated roots reach that, there is no other root of any kind.
//!
//! **Mixed volume.** The same holds of M > 0, the mixed volume of the supports with 0 added. For the toric variety
//! of those and a simplex holds ℂⁿ, and each support spans a line bundle on it with no base point. So the roots,
//! over all coefficients, form a vector bundle over it, which is irreducible. That maps properly and with degree M
//! (Bernstein) onto the space of coefficients, which is smooth. So each connected part of a fibre takes at least
//! 1 of M, and an isolated root takes its multiplicity.
//!
//! **Elimination.** Order the monomials by falling degree, and bring the multiples of the equations up to some degree
//! to echelon form. If every monomial of some degree k is a pivot, the others below k span the quotient ring. Its
//! dimension is then finite, and is the number of roots. With division, t · (the divisors) = 1 is one more equation.
//! `ideal` has the same argument with the multiples that a caller chooses, which goes much further in few variables.

use std::ops::{ControlFlow, Deref};

use rustc_hash::FxHashMap;

use super::cells::{Cell, Ending, Lifted, mixed_volume};
use crate::claims::exact::free_columns;
use crate::claims::polynomial::{Monomial, monomial_product, monomials};
use crate::expanded::{Expanded, Terms};
use crate::meter::{Meter, Metered};
use crate::number::{Gaussian, Ring};
use crate::program::{Identity, Program};

/// Exact elimination on more monomials than this takes too long.
const MOST_MONOMIALS: usize = 1000;

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Argument {
    Bezout,
    MixedVolume,
    Elimination,
    /// A square part has no other root, and each of its roots is decided.
    SquarePart,
}

/// Isolated roots of one program that reach `count`, with multiplicity, are all its roots. It has no more isolated ones.
#[derive(Clone, Copy, Debug)]
pub struct RootBound {
    program: Identity,
    count: usize,
    argument: Argument,
}

impl RootBound {
    pub(super) fn new(program: Identity, count: usize, argument: Argument) -> RootBound {
        RootBound { program, count, argument }
    }

    /// `None` unless the system is square and polynomial.
    pub fn of_bezout(program: &Program) -> Option<RootBound> {
        let count = program.bezout_bound();
        (program.size() == program.inputs() && count < usize::MAX)
            .then(|| RootBound::new(program.identity(), count, Argument::Bezout))
    }

    pub fn count(&self) -> usize {
        self.count
    }

    pub fn argument(&self) -> Argument {
        self.argument
    }

    /// `true` guarantees that `program` has no root but these `found` ones.
    pub(crate) fn is_reached(&self, program: Identity, found: usize) -> bool {
        // A product of degrees or a volume that is 0 leaves room for curves.
        let leaves_curves =
            self.count == 0 && matches!(self.argument, Argument::Bezout | Argument::MixedVolume);
        program == self.program && found >= self.count && !leaves_curves
    }
}

/// A program's equations with their fractions cleared.
pub struct Numerators {
    pub(super) program: Identity,
    expanded: Expanded,
}

impl Deref for Numerators {
    type Target = Expanded;

    fn deref(&self) -> &Expanded {
        &self.expanded
    }
}

impl Numerators {
    /// Fails as [`Expanded::numerators`] does.
    pub fn new(program: &Program, meter: &Meter) -> Metered<Numerators> {
        Ok(Numerators { program: program.identity(), expanded: Expanded::numerators(program, meter)? })
    }

    /// Failure claims nothing, and is sure if the mixed volume is above `most`.
    pub fn bound_by_mixed_volume(&self, most: usize, meter: &Meter) -> Metered<Option<RootBound>> {
        let rows = match self.equations.len() {
            count if count > self.variables => self.independent(meter)?,
            count => (0..count).collect(),
        };
        if rows.len() != self.variables {
            return Ok(None);
        }
        let supports: Vec<_> = rows.iter().map(|&row| self.support(row)).collect();
        let volume = mixed_volume(&supports, most, meter)?;
        Ok(volume.map(|volume| RootBound::new(self.program, volume, Argument::MixedVolume)))
    }

    /// The same for a square system and one `seed` of the heights, where `visit` wants each cell too.
    pub fn bound_by_cells(
        &self,
        seed: u16,
        visit: &mut dyn FnMut(&Cell) -> ControlFlow<()>,
        meter: &Meter,
    ) -> Metered<Result<(RootBound, Lifted), Ending>> {
        let supports: Vec<_> = (0..self.equations.len()).map(|row| self.support(row)).collect();
        let Some(lifted) = Lifted::new(&supports, seed).filter(|_| supports.len() == self.variables) else {
            return Ok(Err(Ending::TooLarge));
        };
        let mut volume = 0usize;
        let mut add = |cell: &Cell| {
            volume = volume.saturating_add(cell.volume as usize);
            visit(cell)
        };
        Ok(match lifted.cells(&mut add, meter)? {
            Ending::Complete => Ok((RootBound::new(self.program, volume, Argument::MixedVolume), lifted)),
            ending => Err(ending),
        })
    }

    /// Success guarantees that there are at most `found` roots, with multiplicity. Failure claims nothing.
    pub fn bound_by_elimination(&self, found: usize, meter: &Meter) -> Metered<Option<RootBound>> {
        Ok(by_elimination(self, found, meter)?
            .then(|| RootBound::new(self.program, found, Argument::Elimination)))
    }
}

fn by_elimination(numerators: &Expanded, found: usize, meter: &Meter) -> Metered<bool> {
    if numerators.has_atoms() {
        return Ok(false);
    }
    let mut equations = numerators.equations.clone();
    let variables = numerators.variables + usize::from(!numerators.divisors.is_empty());
    if !numerators.divisors.is_empty() {
        let mut product = Terms::shifted_variable(&Gaussian::zero(), numerators.variables, usize::MAX);
        for divisor in &numerators.divisors {
            meter.charge(Terms::COST * product.weight() * divisor.weight())?;
            product = product.mul(divisor);
        }
        equations.push(product.sub(&Terms::one()));
    }
    let mut by_degree = vec![vec![Monomial::new()]];
    let mut count = 1;
    while let Some(highest) = monomials(variables, by_degree.len(), MOST_MONOMIALS - count) {
        count += highest.len();
        by_degree.push(highest);
        if roots_at_most(&equations, &by_degree, meter)?.is_some_and(|most| most <= found) {
            return Ok(true);
        }
    }
    Ok(false)
}

/// The theorem, for the multiples within these monomials.
fn roots_at_most(equations: &[Terms], by_degree: &[Vec<Monomial>], meter: &Meter) -> Metered<Option<usize>> {
    let columns: Vec<&Monomial> = by_degree.iter().rev().flatten().collect();
    let places: FxHashMap<&Monomial, usize> = columns.iter().copied().zip(0..).collect();
    meter.charge(100 * columns.len() as u64)?;
    let mut rows = Vec::new();
    for equation in equations {
        let degree = equation.terms.keys().map(Vec::len).max().unwrap_or(usize::MAX);
        for multiplier in by_degree.iter().take(by_degree.len().saturating_sub(degree)).flatten() {
            meter.charge(Terms::COST * equation.weight())?;
            let entry = |(monomial, z): (&Monomial, &Gaussian)| {
                (places[&monomial_product(monomial, multiplier)], z.clone())
            };
            let mut row: Vec<_> = equation.terms.iter().map(entry).collect();
            row.sort_by_key(|(column, _)| *column);
            rows.push(row);
        }
    }
    let Some(free) = free_columns(rows, columns.len(), meter)? else { return Ok(None) };
    let free_of = |degree: usize| free.iter().filter(|&&column| columns[column].len() == degree).count();
    Ok((0..by_degree.len()).find(|&degree| free_of(degree) == 0).map(|k| (0..k).map(free_of).sum()))
}
