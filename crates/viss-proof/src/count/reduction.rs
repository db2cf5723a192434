//! From n equations on a polydisc to d polynomials on the unit polydisc.
//!
//! Split the variables into d free ones, c + r·v with |vᵢ| ≤ 1, and the others w, which lie in a polydisc
//! W of radii ρ. Split the equations into d and the rest, E. Let w̃(v) be any polynomial curve.
//!
//! **Theorem.** Let z ≥ |R| |E(v, w̃(v))| and d ≥ |I − R ∂E/∂w| ρ all over the polydisc, with d < ρ,
//! and put e = z + d · max(z/ρ) / (1 − max(d/ρ)). If everything within e of w̃(v) lies in W, then for
//! each v, E has exactly one zero w(v) in W. It is within e of w̃(v), and analytic in v. So the roots
//! in the polydisc are those of f(v), the other d equations at w(v), with the same multiplicities.
//!
//! **Proof.** As for the Krawczyk test, w − R E contracts on W, and maps what is within e of w̃(v) to
//! itself. ∂E/∂w is regular, so the implicit function theorem applies. ∎
//!
//! f differs from its value at w̃(v) by at most |∂f/∂w| e.

use super::polynomials::Polynomials;
use super::{AtLeast, AtMost};
use crate::Hints;
use crate::augmented::{Deflation, Layout};
use crate::krawczyk::{Jacobian, Polydisc, Scaled};
use crate::meter::{Meter, Metered, if_defined};
use crate::model::{Model, Monomials};
use crate::number::{
    Ball, Cx, Enclosing, Float, Magnitude, PAIR_BITS, Ring, Twofold, arithmetic_is_standard,
};
use crate::program::{Algebra, Identity, Program};

/// The polydisc, and how it is split.
#[derive(Clone, Debug)]
pub struct Frame {
    pub centre: Vec<Cx<Float>>,
    pub radii: Vec<Magnitude>,
    /// The free variables and the equations that are left, in increasing order.
    pub columns: Vec<usize>,
    pub rows: Vec<usize>,
    /// The precision of the Taylor models.
    pub bits: u32,
    /// As for the Krawczyk test.
    pub jacobian_bits: u32,
    pub jacobian_order: usize,
}

/// Proof that the system's roots in a frame are those of d functions near these polynomials.
#[derive(Clone)]
pub struct Reduced<'m> {
    program: Identity,
    pub(super) polynomials: Polynomials<'m>,
    centre: Vec<Cx<Float>>,
    radii: Vec<Magnitude>,
    /// No root in the frame is farther from the centre.
    reach: Vec<Magnitude>,
}

pub enum Reduction<'m> {
    Proved(Reduced<'m>),
    /// For each variable, a radius that would have been enough had the bounds stayed the same. It claims nothing.
    Missed(Vec<f64>),
    Failed,
}

impl Frame {
    pub fn is_well_formed(&self, variables: usize) -> bool {
        let indices =
            |list: &[usize]| list.is_sorted_by(|a, b| a < b) && list.iter().all(|&index| index < variables);
        [self.centre.len(), self.radii.len()] == [variables; 2]
            && self.columns.len() == self.rows.len()
            && indices(&self.columns)
            && indices(&self.rows)
            && !self.radii.iter().any(|radius| radius.is_zero())
    }

    /// The rows and the columns of ∂E/∂w.
    pub fn regular(&self) -> [Vec<usize>; 2] {
        [&self.rows, &self.columns]
            .map(|taken| (0..self.centre.len()).filter(|i| taken.binary_search(i).is_err()).collect())
    }

    /// The equations along a curve, which has the terms of w̃ − c for each regular variable.
    /// `None` if they are not defined all along it.
    pub fn equations<'m, T: Enclosing>(
        &self,
        program: &Program,
        monomials: &'m Monomials,
        curve: &[Vec<Cx<Float>>],
        meter: &Meter,
    ) -> Metered<Option<Vec<Model<'m, T>>>> {
        let bits = self.bits;
        let mut curve = curve.iter();
        let input = |(index, centre)| match self.columns.binary_search(&index) {
            Ok(free) => {
                Model::variable(T::from_point(centre, bits), self.radii[index], free, monomials, bits)
            }
            Err(_) => {
                let terms = curve.next().into_iter().flatten().map(|term| T::from_point(term, bits));
                Model::polynomial(terms.collect(), monomials)
                    .add(&Model::constant(&T::from_point(centre, bits)))
            }
        };
        let inputs: Vec<Model<T>> = self.centre.iter().enumerate().map(input).collect();
        let algebra = Algebra::trivial();
        let coefficients = program.coefficients::<T>(bits, meter)?.map(Model::constant);
        let values = if_defined(program.evaluate(&algebra, &coefficients, &inputs, meter))?;
        Ok(values.map(|values| (0..program.size()).map(|row| values.equation(row)[0].clone()).collect()))
    }
}

/// Success guarantees what [`Reduced`] says. Failure claims nothing.
pub fn reduce<'m, H: Hints>(
    program: &Program,
    frame: &Frame,
    monomials: &'m Monomials,
    curve: &[Vec<Cx<Float>>],
    meter: &Meter,
) -> Metered<Reduction<'m>> {
    let well_formed = frame.is_well_formed(program.size())
        && program.inputs() == program.size()
        && monomials.variables() == frame.columns.len()
        && monomials.fit(program, 1)
        && curve.len() + frame.columns.len() == program.size();
    let reduction = match frame.bits {
        _ if !well_formed || !arithmetic_is_standard() => None,
        ..=PAIR_BITS => reduce_in::<H, Cx<Twofold>>(program, frame, monomials, curve, meter)?,
        _ => reduce_in::<H, Cx<Ball>>(program, frame, monomials, curve, meter)?,
    };
    Ok(reduction.unwrap_or(Reduction::Failed))
}

fn reduce_in<'m, H: Hints, T: Enclosing>(
    program: &Program,
    frame: &Frame,
    monomials: &'m Monomials,
    curve: &[Vec<Cx<Float>>],
    meter: &Meter,
) -> Metered<Option<Reduction<'m>>> {
    let Some(equations) = frame.equations::<T>(program, monomials, curve, meter)? else { return Ok(None) };
    let [rows, columns] = frame.regular();
    let mut reach = frame.radii.clone();
    let mut left: Vec<Model<T>> = frame.rows.iter().map(|&row| equations[row].clone()).collect();
    if !rows.is_empty() {
        let Some(residual) = rows.iter().map(|&row| equations[row].bound()).collect::<Option<Vec<_>>>()
        else {
            return Ok(None);
        };
        let residual = Scaled::new(&residual);
        let layout = Layout::full(&Deflation::default(), program.size());
        let radii: Vec<f64> = frame.radii.iter().map(|radius| radius.to_double()).collect();
        let real = program.constants.are_real() && frame.centre.iter().all(|z| z.im.is_zero());
        let over = Polydisc {
            centre: &frame.centre,
            radii: &radii,
            real,
            bits: frame.jacobian_bits,
            order: frame.jacobian_order,
        };
        let Some(mut jacobian) = Jacobian::over(program, &layout, over, meter)? else { return Ok(None) };
        let sizes = jacobian.sizes();
        jacobian.restrict(&rows, &columns);
        let weights: Vec<f64> = columns.iter().map(|&column| radii[column]).collect();
        let Some(bounds) = jacobian.bound::<H>(&weights, &residual.sizes, meter)? else { return Ok(None) };

        let errors = bounds
            .errors(&weights)
            .and_then(|all| all.into_iter().map(|e| residual.unscaled(e)).collect::<Option<Vec<_>>>());
        let mut wanted = radii.clone();
        for (place, (&column, terms)) in columns.iter().zip(curve).enumerate() {
            let size = |term: &Cx<Float>| Magnitude::above(&term.re).add(Magnitude::above(&term.im));
            let along = terms.iter().map(size).fold(Magnitude::ZERO, Magnitude::add);
            reach[column] = errors.as_ref().map_or(along, |errors| along.add(errors[place]));
            let newton = residual.unscaled(bounds.newton[place]).map_or(f64::INFINITY, Magnitude::to_double);
            wanted[column] = reach[column].to_double().max(along.to_double() + newton + bounds.defect[place]);
        }
        let Some(errors) =
            errors.filter(|_| reach.iter().zip(&frame.radii).all(|(reach, radius)| reach <= radius))
        else {
            return Ok(Some(Reduction::Missed(wanted)));
        };
        for (equation, &row) in left.iter_mut().zip(&frame.rows) {
            for (column, size) in sizes.row(row) {
                if let Ok(place) = columns.binary_search(&column) {
                    equation.tail =
                        equation.tail.zip(*size).map(|(tail, size)| tail.add(size.mul(errors[place])));
                }
            }
        }
    }
    let reduced = |polynomials| Reduced {
        program: program.identity(),
        polynomials,
        centre: frame.centre.clone(),
        radii: frame.radii.clone(),
        reach,
    };
    Ok(Polynomials::enclosing(&left, monomials).map(reduced).map(Reduction::Proved))
}

impl<'m> Reduced<'m> {
    pub fn polynomials(&self) -> &Polynomials<'m> {
        &self.polynomials
    }

    pub fn reach(&self) -> &[Magnitude] {
        &self.reach
    }

    pub(super) fn at_least(&self, count: usize) -> AtLeast {
        let holding =
            |(centre, &radius): (&Cx<Float>, &Magnitude)| centre.map(|mid| Ball { mid: mid.clone(), radius });
        AtLeast {
            program: self.program,
            count,
            place: self.centre.iter().zip(&self.reach).map(holding).collect(),
        }
    }

    pub(super) fn at_most(&self, count: usize) -> AtMost {
        AtMost { program: self.program, count, centre: self.centre.clone(), radii: self.radii.clone() }
    }
}
