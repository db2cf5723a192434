//! Members of the ideal of a system, and the bound on its roots that their leading monomials give.
//!
//! Modulo the ideal, a multiple of a member's leading monomial is a sum of lower monomials. So the monomials that are no such
//! multiple span the quotient ring, whose dimension is the number of roots. That holds for *any* members: they need be no
//! Gröbner basis, and which multiples are reduced is the caller's guess. With division, each divisor d adds the equation t d = 1.

mod power;
mod scalars;

use std::collections::BTreeSet;

pub use power::Power;
use rustc_hash::{FxHashMap, FxHashSet};
pub use scalars::{Coefficient, Modular, Whole};

use super::complete::{Argument, Numerators, RootBound};
use crate::expanded::Terms;
use crate::meter::{Meter, Metered, Stop};
use crate::number::{Gaussian, Ring};
use crate::program::Identity;

/// No matrix has more terms than this, which take some tens of megabytes.
const MOST_TERMS: usize = 1 << 23;

/// A member by its index, and a monomial to multiply it by.
pub type Multiple = (usize, Power);

/// Its monomials fall, and its coefficients are normalised.
struct Member<K> {
    powers: Vec<Power>,
    coefficients: Vec<K>,
}

pub struct Ideal<K> {
    program: Identity,
    variables: Vec<Power>,
    members: Vec<Member<K>>,
    /// Those whose leading monomial is no multiple of a later one's.
    active: Vec<usize>,
}

/// The multiples of one step, with a column for each of their monomials.
struct Matrix {
    powers: Vec<Power>,
    columns: FxHashMap<Power, u32>,
    /// For each column that has one: a member, and the columns of its multiple that begins there.
    pivots: Vec<Option<(usize, Vec<u32>)>>,
}

impl<K: Coefficient> Member<K> {
    fn of(terms: &Terms, factor: Power, constant: Option<&Gaussian>) -> Option<Member<K>> {
        let power = |monomial: &[u32]| {
            monomial
                .iter()
                .try_fold(factor, |power, &variable| power.times(Power::of_a_variable(variable as usize)?))
        };
        let mut all: Vec<(Power, &Gaussian)> =
            terms.terms.iter().map(|(monomial, z)| Some((power(monomial)?, z))).collect::<Option<_>>()?;
        all.extend(constant.map(|z| (Power::ONE, z)));
        all.sort_by_key(|(power, _)| std::cmp::Reverse(*power));
        let (powers, numbers): (Vec<Power>, Vec<&Gaussian>) = all.into_iter().unzip();
        let (powers, coefficients) =
            powers.into_iter().zip(K::of_all(&numbers)).filter(|(_, z)| !z.vanishes()).unzip();
        Some(Member { powers, coefficients })
    }

    fn times(&self, factor: Power) -> Metered<Vec<Power>> {
        self.powers.iter().map(|power| power.times(factor).ok_or(Stop::OutOfWork)).collect()
    }
}

/// Takes the entries that are not zero, normalised, with their columns.
fn take_row<K: Coefficient>(row: &mut [K], meter: &Meter) -> Metered<Option<(Vec<u32>, Vec<K>)>> {
    let entries = (0..).zip(row.iter_mut().map(std::mem::take));
    let (columns, mut coefficients): (Vec<u32>, Vec<K>) = entries.filter(|(_, z)| !z.vanishes()).unzip();
    meter.charge(
        8 * row.len() as u64 + if columns.is_empty() { 0 } else { K::normalise(&mut coefficients) },
    )?;
    Ok((!columns.is_empty()).then_some((columns, coefficients)))
}

impl<K: Coefficient> Ideal<K> {
    /// With the equations as its members. `None` for irrational constants, or too many variables or too high a degree.
    pub fn new(numerators: &Numerators) -> Option<Ideal<K>> {
        let count =
            Some(numerators.variables + numerators.divisors.len()).filter(|_| !numerators.has_atoms())?;
        let variables: Vec<Power> = (0..count).map(Power::of_a_variable).collect::<Option<_>>()?;
        let minus_one = Gaussian::one().neg();
        let equations = numerators.equations.iter().map(|terms| Member::of(terms, Power::ONE, None));
        let divisors = numerators.divisors.iter().zip(&variables[numerators.variables..]);
        let members: Vec<Member<K>> = equations
            .chain(divisors.map(|(terms, &t)| Member::of(terms, t, Some(&minus_one))))
            .collect::<Option<_>>()?;
        let mut ideal =
            Ideal { program: numerators.program, variables, members: Vec::new(), active: Vec::new() };
        for mut member in members.into_iter().filter(|member| !member.powers.is_empty()) {
            K::normalise(&mut member.coefficients);
            ideal.add(member);
        }
        Some(ideal)
    }

    fn add(&mut self, member: Member<K>) {
        self.active.retain(|&index| !member.powers[0].divides(self.members[index].powers[0]));
        self.active.push(self.members.len());
        self.members.push(member);
    }

    /// That of each member.
    pub fn leading_powers(&self) -> impl Iterator<Item = Power> {
        self.members.iter().map(|member| member.powers[0])
    }

    fn matrix(&self, rows: &[Vec<Power>], meter: &Meter) -> Metered<Matrix> {
        let mut waiting: Vec<Power> = rows.concat();
        let (mut seen, mut pivots, mut terms) = (FxHashSet::default(), Vec::new(), 0);
        while let Some(power) = waiting.pop() {
            let divides = |index: &&usize| self.members[**index].powers[0].divides(power);
            let Some(&index) = seen.insert(power).then(|| self.active.iter().rev().find(divides)).flatten()
            else {
                continue;
            };
            let member = &self.members[index];
            let factor = power.beyond(member.powers[0]);
            terms += member.powers.len();
            meter.charge(if terms > MOST_TERMS {
                u64::MAX
            } else {
                (60 * member.powers.len() + 4 * self.active.len()) as u64
            })?;
            waiting.extend(member.times(factor)?.into_iter().filter(|power| !seen.contains(power)));
            pivots.push((power, index, factor));
        }
        let mut powers: Vec<Power> = seen.into_iter().collect();
        powers.sort_unstable_by(|a, b| b.cmp(a));
        let mut matrix = Matrix {
            columns: powers.iter().copied().zip(0..).collect(),
            pivots: vec![None; powers.len()],
            powers,
        };
        for (power, index, factor) in pivots {
            let columns =
                self.members[index].times(factor)?.iter().map(|power| matrix.columns[power]).collect();
            matrix.pivots[matrix.columns[&power] as usize] = Some((index, columns));
        }
        Ok(matrix)
    }

    /// Reduces these multiples by the members and by one another, and adds what is left, from the highest leading monomial
    /// down. It returns those that have left something.
    pub fn extend(&mut self, multiples: &[Multiple], meter: &Meter) -> Metered<Vec<Multiple>> {
        let powers =
            |&(index, factor): &Multiple| self.members.get(index).ok_or(Stop::OutOfWork)?.times(factor);
        let rows: Vec<Vec<Power>> = multiples.iter().map(powers).collect::<Metered<_>>()?;
        let matrix = self.matrix(&rows, meter)?;
        let mut found: Vec<Option<(Vec<u32>, Vec<K>)>> = vec![None; matrix.powers.len()];
        let mut row = vec![K::default(); matrix.powers.len()];
        let reduce = |row: &mut [K], found: &[Option<(Vec<u32>, Vec<K>)>]| {
            for column in 0..row.len() {
                match (&matrix.pivots[column], &found[column]) {
                    _ if row[column].vanishes() => {}
                    (Some((index, columns)), _) => {
                        meter.charge(K::eliminate(row, columns, &self.members[*index].coefficients))?
                    }
                    (_, Some((columns, coefficients))) => {
                        meter.charge(K::eliminate(row, columns, coefficients))?
                    }
                    _ => {}
                }
            }
            take_row(row, meter)
        };
        let mut useful = Vec::new();
        for (&multiple, powers) in multiples.iter().zip(&rows) {
            for (power, z) in powers.iter().zip(&self.members[multiple.0].coefficients) {
                row[matrix.columns[power] as usize] = z.clone();
            }
            if let Some(left) = reduce(&mut row, &found)? {
                let first = left.0[0] as usize;
                found[first] = Some(left);
                useful.push(multiple);
            }
        }
        // Each is reduced by the later ones too, which leaves fewer terms for the next steps.
        for column in (0..found.len()).rev() {
            if let Some((columns, coefficients)) = found[column].take() {
                columns.iter().zip(coefficients).for_each(|(&column, z)| row[column as usize] = z);
                found[column] = reduce(&mut row, &found)?;
            }
        }
        for (columns, coefficients) in found.into_iter().flatten() {
            self.add(Member {
                powers: columns.iter().map(|&column| matrix.powers[column as usize]).collect(),
                coefficients,
            });
        }
        Ok(useful)
    }

    /// Whether at most so many monomials are no multiple of a leading one.
    pub fn leaves_at_most(&self, most: usize, meter: &Meter) -> Metered<bool> {
        let is_free =
            |power: &Power| !self.active.iter().any(|&index| self.members[index].powers[0].divides(*power));
        let (mut layer, mut count) = (BTreeSet::from([Power::ONE]), 0);
        loop {
            meter.charge((layer.len() * (100 + 4 * self.active.len())) as u64)?;
            layer.retain(is_free);
            count += layer.len();
            if layer.is_empty() || count > most {
                return Ok(count <= most);
            }
            let next =
                layer.iter().flat_map(|power| self.variables.iter().map(|&variable| power.times(variable)));
            layer = next.collect::<Option<_>>().ok_or(Stop::OutOfWork)?;
        }
    }
}

impl Ideal<Whole> {
    /// Success guarantees that there are at most `found` roots, with multiplicity. Failure claims nothing.
    pub fn bound(&self, found: usize, meter: &Meter) -> Metered<Option<RootBound>> {
        Ok(self
            .leaves_at_most(found, meter)?
            .then(|| RootBound::new(self.program, found, Argument::Elimination)))
    }
}
