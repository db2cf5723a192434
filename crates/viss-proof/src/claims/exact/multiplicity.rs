//! The dual space's recursion at an exactly known root: over its field, or modulo a number.

use dashu_ratio::RBig;

use super::dual::{Basis, Functional};
use super::{Coordinates, Exact, Exactly, Residue, Tower};
use crate::claims::polynomial::{Polynomial, expand};
use crate::meter::{Meter, Metered, Stop, if_defined};
use crate::number::{Ring, Twofold};
use crate::program::{Algebra, Program};

/// How far a recursion came. It stays true if the work runs out.
#[derive(Clone, Copy, Debug, Default)]
pub struct Dimension {
    /// The dual space has at least this dimension, over the numbers that were used.
    pub at_least: usize,
    /// It has exactly that dimension.
    pub complete: bool,
    /// The corank of the Jacobian, or 0 if not even that was reached.
    pub breadth: usize,
    /// The last order that was tried.
    pub order: usize,
}

/// A point in a tower. Whatever is said of it as a root assumes that it is one.
pub struct ExactRoot {
    tower: Tower,
    x: Vec<Coordinates>,
}

impl ExactRoot {
    pub(super) fn new(tower: Tower, x: Vec<Coordinates>) -> ExactRoot {
        ExactRoot { tower, x }
    }

    pub(crate) fn coordinate(&self, index: usize) -> (&Tower, &Coordinates) {
        (&self.tower, &self.x[index])
    }

    pub fn is_rational(&self) -> bool {
        self.x.iter().flat_map(|value| value.iter().skip(1)).all(RBig::is_zero)
    }

    /// For each equation of any program in the same variables, whether it is proved to vanish there.
    pub fn vanishing(&self, program: &Program, meter: &Meter) -> Metered<Vec<bool>> {
        let mut vanishing = vec![false; program.size()];
        let exactly = Exactly::new(program, &self.tower, meter)?;
        if let Some(exactly) = exactly.filter(|_| program.inputs() == self.x.len()) {
            let point: Vec<_> = self.x.iter().map(|value| self.tower.element(value.clone())).collect();
            let algebra = Algebra::trivial();
            if let Some(values) =
                if_defined(program.evaluate(&algebra, &exactly.coefficients, &point, meter))?
            {
                vanishing
                    .iter_mut()
                    .enumerate()
                    .for_each(|(row, zero)| *zero = values.equation(row)[0].is_zero());
            }
        }
        Ok(vanishing)
    }

    /// `true` guarantees that the equations vanish wherever that one variable is moved to.
    pub fn lies_on_a_line(&self, program: &Program, variable: usize, meter: &Meter) -> Metered<bool> {
        let Some(exactly) = Exactly::new(program, &self.tower, meter)?.filter(|_| program.is_polynomial())
        else {
            return Ok(false);
        };
        let input = |(i, value): (usize, &Coordinates)| match self.tower.element(value.clone()) {
            value if i == variable => Polynomial::shifted_variable(&value, i, usize::MAX),
            value => Polynomial::constant(&value),
        };
        let inputs: Vec<_> = self.x.iter().enumerate().map(input).collect();
        Ok(expand(program, &exactly.coefficients, &inputs, meter)?.iter().all(Ring::is_zero))
    }

    /// The equations about the root, up to `order`, with each coefficient mapped by `image`.
    fn taylor<T: Ring>(
        &self,
        program: &Program,
        order: usize,
        image: &impl Fn(&[RBig]) -> Option<T>,
        meter: &Meter,
    ) -> Metered<Vec<Polynomial<T>>> {
        let exactly = Exactly::new(program, &self.tower, meter)?.ok_or(Stop::OutOfWork)?;
        let shifted = |(i, value): (usize, &Coordinates)| {
            Polynomial::shifted_variable(&self.tower.element(value.clone()), i, order)
        };
        let inputs: Vec<_> = self.x.iter().enumerate().map(shifted).collect();
        let mut equations = Vec::new();
        for equation in expand(program, &exactly.coefficients, &inputs, meter)? {
            let mut mapped = Polynomial::zero();
            for (monomial, value) in equation.terms {
                mapped.add_term(monomial, image(&value.coordinates).ok_or(Stop::OutOfWork)?);
            }
            equations.push(mapped);
        }
        Ok(equations)
    }

    /// Raises `found` order by order, until it is complete or `enough`.
    fn recurse<T: Exact>(
        &self,
        program: &Program,
        image: impl Fn(&[RBig]) -> Option<T>,
        enough: usize,
        found: &mut Dimension,
        meter: &Meter,
    ) -> Metered<Vec<Functional<T>>> {
        let mut basis = Basis::new(self.x.len());
        let mut equations = Vec::new();
        let mut expanded_to = 0;
        while !found.complete && found.at_least < enough {
            if basis.order == expanded_to {
                expanded_to += 2 + expanded_to / 2;
                equations = self.taylor(program, expanded_to, &image, meter)?;
            }
            let Some(added) = basis.extend(&equations, meter)? else { break };
            let breadth = if basis.order == 1 { added } else { found.breadth };
            *found = Dimension {
                at_least: basis.functionals.len(),
                complete: added == 0,
                breadth,
                order: basis.order,
            };
        }
        Ok(basis.functionals.split_off(1))
    }

    /// The recursion over the root's own field.
    pub fn dual_space(
        &self,
        program: &Program,
        enough: usize,
        found: &mut Dimension,
        meter: &Meter,
    ) -> Metered<()> {
        match self.tower.degree() {
            1 => self.recurse(program, rational, enough, found, meter).map(drop),
            _ => self
                .recurse(program, |value| Some(self.tower.element(value.to_vec())), enough, found, meter)
                .map(drop),
        }
    }

    /// The recursion modulo a number, and the functionals that it found.
    pub fn dual_space_modulo(
        &self,
        program: &Program,
        modulus: i64,
        enough: usize,
        found: &mut Dimension,
        meter: &Meter,
    ) -> Metered<Vec<Functional<Vec<Residue>>>> {
        let residues =
            |value: &[RBig]| value.iter().map(|q| Residue::new(q, modulus)).collect::<Option<Vec<_>>>();
        if self.tower.degree() == 1 {
            let functionals = self.recurse(
                program,
                |value| Residue::new(&rational(value)?, modulus),
                enough,
                found,
                meter,
            )?;
            return Ok(functionals.iter().map(|functional| functional.map(|&value| vec![value])).collect());
        }
        let relations = self.tower.relations().map(residues).ok_or(Stop::OutOfWork)?;
        let functionals =
            self.recurse(program, |value| Some(relations.element(residues(value)?)), enough, found, meter)?;
        Ok(functionals.iter().map(|functional| functional.map(|value| value.coordinates.clone())).collect())
    }

    /// `true` guarantees that the dual space has a dimension of more than their number.
    pub fn confirm_functionals(
        &self,
        program: &Program,
        functionals: &[Functional<Coordinates>],
        meter: &Meter,
    ) -> Metered<bool> {
        let is_element = |(_, value): &(usize, Coordinates)| value.len() <= self.tower.degree();
        if !functionals.iter().flat_map(|functional| &functional.entries).all(is_element) {
            return Ok(false);
        }
        if self.tower.degree() > 1 {
            let image = |value: &[RBig]| Some(self.tower.element(value.to_vec()));
            return self
                .independent(program, functionals, image, meter)?
                .map_or(Ok(false), |dual| dual.vanishes(meter));
        }
        let Some(dual) = self.independent(program, functionals, rational, meter)? else { return Ok(false) };
        Ok(dual.in_twofolds().vanishes(meter)? || dual.vanishes(meter)?)
    }

    /// The functionals and the equations in `T`, if the functionals are independent.
    fn independent<T: Exact>(
        &self,
        program: &Program,
        functionals: &[Functional<Coordinates>],
        image: impl Fn(&[RBig]) -> Option<T>,
        meter: &Meter,
    ) -> Metered<Option<Dual<T>>> {
        let mut orders = vec![0];
        for functional in functionals {
            let lower = functional.entries.iter().filter_map(|(place, _)| orders.get(place / self.x.len()));
            orders.push(1 + lower.max().unwrap_or(&0));
        }
        let order = orders.into_iter().max().unwrap_or(0);
        // Whole numbers are much faster. Arrays that are L times as large belong to the system f(x / L).
        let fractions =
            functionals.iter().flat_map(|functional| &functional.entries).flat_map(|(_, value)| value);
        let common = common_denominator(fractions);
        let scaled = |value: &Coordinates| {
            image(&value.iter().map(|q| q * &common).collect::<Vec<_>>()).unwrap_or_else(T::zero)
        };
        let mut equations = self.taylor(program, order, &image, meter)?;
        for (monomial, value) in equations.iter_mut().flat_map(|equation| &mut equation.terms) {
            let factor = RBig::ONE / RBig::from(common.numerator().pow(monomial.len()));
            *value = value.mul(&image(&[factor]).ok_or(Stop::OutOfWork)?);
        }
        let functionals: Vec<_> = functionals.iter().map(|functional| functional.map(scaled)).collect();
        let independent = Basis::are_independent(self.x.len(), &functionals, order, meter)?;
        Ok(independent.then_some(Dual { functionals, equations, order }))
    }
}

/// Independent functionals of at most this order, and the square system about the root.
struct Dual<T> {
    functionals: Vec<Functional<T>>,
    equations: Vec<Polynomial<T>>,
    order: usize,
}

impl<T: Ring> Dual<T> {
    fn vanishes(self, meter: &Meter) -> Metered<bool> {
        Basis::vanish(self.equations.len(), self.functionals, &self.equations, self.order, meter)
    }
}

impl Dual<RBig> {
    /// Enclosures, with each equation cleared of fractions. On whole numbers that are not too long, their
    /// arithmetic is exact, and several times as fast.
    fn in_twofolds(&self) -> Dual<Twofold> {
        let cleared = |equation: &Polynomial<RBig>| {
            let common = common_denominator(equation.terms.values());
            let mut cleared = Polynomial::zero();
            for (monomial, value) in &equation.terms {
                cleared.add_term(monomial.clone(), Twofold::from_rational(&(value * &common)));
            }
            cleared
        };
        Dual {
            functionals: self
                .functionals
                .iter()
                .map(|functional| functional.map(Twofold::from_rational))
                .collect(),
            equations: self.equations.iter().map(cleared).collect(),
            order: self.order,
        }
    }
}

/// The least one if it is short, and otherwise 1.
fn common_denominator<'a>(mut fractions: impl Iterator<Item = &'a RBig>) -> RBig {
    let common = fractions.try_fold(RBig::ONE, |common, q| {
        Some(RBig::from((q * &common).denominator().clone()) * common).filter(|common| common.weight() == 1)
    });
    common.unwrap_or(RBig::ONE)
}

/// An element of the tower of degree 1.
fn rational(value: &[RBig]) -> Option<RBig> {
    Some(value.first().cloned().unwrap_or(RBig::ZERO))
}
