//! The augmented system of every method: F̃(X, B) = 0 in a truncated algebra, read coefficient by
//! coefficient. Each unknown is one coefficient of one X_i or B_l.

mod deflation;
mod layout;
#[cfg(test)]
mod tests;

pub use deflation::{Deflation, Factor, Smoothing};
pub use layout::{Layout, Slot};

use crate::meter::{Meter, Metered};
use crate::number::{Cx, Ring, Scalar};
use crate::program::{Coefficients, Program};
use crate::sparse::Sparse;

/// An augmented system at one point, ready to evaluate.
pub struct At<'a, T> {
    program: &'a Program,
    layout: &'a Layout,
    coefficients: &'a Coefficients<T>,
    /// One element of the algebra for each X_i, then for each B_l.
    elements: Vec<T>,
    anchors: Vec<T>,
}

/// One term B · (X_c − a)^p, and its derivatives.
struct Smoothed<T> {
    value: Vec<T>,
    by_parameter: Vec<T>,
    by_variable: Vec<T>,
}

impl<'a, T: Scalar> At<'a, T> {
    pub fn new(
        program: &'a Program,
        layout: &'a Layout,
        coefficients: &'a Coefficients<T>,
        unknowns: &[T],
        bits: u32,
    ) -> Self {
        At::with(program, layout, coefficients, unknowns, |z| T::from_doubles(z, bits))
    }
}

impl<'a, T: Ring> At<'a, T> {
    /// `exactly` turns the directions and anchors into `T`.
    pub fn with(
        program: &'a Program,
        layout: &'a Layout,
        coefficients: &'a Coefficients<T>,
        unknowns: &[T],
        exactly: impl Fn(Cx<f64>) -> T,
    ) -> Self {
        let mut elements = vec![T::zero(); layout.components() * layout.algebra.dimension()];
        for (&slot, value) in layout.unknowns.iter().zip(unknowns) {
            elements[layout.position(slot)] = value.clone();
        }
        for &(slot, value) in &layout.fixed {
            elements[layout.position(slot)] = exactly(Cx::real(value));
        }
        let anchors = layout.smoothing.iter().map(|term| exactly(term.anchor)).collect();
        At { program, layout, coefficients, elements, anchors }
    }

    /// The value of each equation, in the layout's order.
    pub fn residual(&self, meter: &Meter) -> Metered<Vec<T>> {
        Ok(self.evaluate(false, meter)?.0)
    }

    pub fn jacobian(&self, meter: &Meter) -> Metered<Sparse<T>> {
        Ok(self.evaluate(true, meter)?.1)
    }

    /// The residual and the Jacobian.
    pub fn linearise(&self, meter: &Meter) -> Metered<(Vec<T>, Sparse<T>)> {
        self.evaluate(true, meter)
    }

    fn evaluate(&self, with_jacobian: bool, meter: &Meter) -> Metered<(Vec<T>, Sparse<T>)> {
        let At { program, layout, .. } = *self;
        let values = program.evaluate(&layout.algebra, self.coefficients, &self.elements, meter)?;
        let smoothed = self.smoothed(meter)?;
        let residual = layout.equations.iter().map(|&Slot { component, monomial }| {
            let terms = layout.smoothing_of(component).map(|term| &smoothed[term].value[monomial]);
            terms.fold(values.equation(component)[monomial].clone(), |sum, term| sum.sub(term))
        });
        let jacobian = match with_jacobian {
            true => self.assemble(&values.gradients(meter)?, &smoothed, meter)?,
            false => Sparse::default(),
        };
        Ok((residual.collect(), jacobian))
    }

    fn element(&self, component: usize) -> &[T] {
        let dimension = self.layout.algebra.dimension();
        &self.elements[component * dimension..][..dimension]
    }

    fn smoothed(&self, meter: &Meter) -> Metered<Vec<Smoothed<T>>> {
        let algebra = &self.layout.algebra;
        let variables = self.program.size();
        let zero = vec![T::zero(); if self.anchors.is_empty() { 0 } else { algebra.dimension() }];
        let mut smoothed: Vec<Smoothed<T>> = Vec::with_capacity(self.anchors.len());
        // For each variable, its latest term and the derivative of that term's power. A variable's
        // powers come in increasing order from 0, so each follows from the last.
        let mut latest = vec![(0, Vec::new()); if self.anchors.is_empty() { 0 } else { variables }];
        let mut tab = meter.tab();
        for (index, (term, anchor)) in self.layout.smoothing.iter().zip(&self.anchors).enumerate() {
            tab.charge(4 * T::COST * algebra.products() as u64)?;
            let (previous, slope) = &latest[term.variable];
            let mut power = zero.clone();
            let mut new_slope = zero.clone();
            if term.power == 0 {
                power[0] = T::one();
            } else {
                let mut base = self.element(term.variable).to_vec();
                base[0] = base[0].sub(anchor);
                let lower = &smoothed[*previous].by_parameter;
                algebra.add_product(&mut power, &base, lower);
                new_slope.clone_from(lower);
                algebra.add_product(&mut new_slope, &base, slope);
            }
            let parameter = self.element(variables + index);
            smoothed.push(Smoothed {
                value: algebra.product(parameter, &power),
                by_variable: algebra.product(parameter, &new_slope),
                by_parameter: power,
            });
            latest[term.variable] = (index, new_slope);
        }
        Ok(smoothed)
    }

    /// The derivative of coefficient α of an equation in coefficient β of a component is
    /// coefficient α − β of its derivative in that component.
    fn assemble(&self, gradients: &[T], smoothed: &[Smoothed<T>], meter: &Meter) -> Metered<Sparse<T>> {
        let At { program, layout, .. } = *self;
        let dimension = layout.algebra.dimension();
        if dimension == 1 {
            // With no deflation, the unknowns and the equations are the program's, in its order.
            meter.charge(2 * gradients.len() as u64)?;
            let mut jacobian = Sparse::with_capacity(program.size(), gradients.len());
            let mut entries = gradients.iter();
            for equation in 0..program.size() {
                let row = program
                    .variables_of(equation)
                    .iter()
                    .zip(&mut entries)
                    .filter(|(_, entry)| !entry.is_zero());
                row.for_each(|(&variable, entry)| jacobian.push(variable as usize, entry.clone()));
                jacobian.end_row();
            }
            return Ok(jacobian);
        }
        let mut jacobian = Sparse::with_capacity(layout.equations.len(), 2 * gradients.len());
        let mut tab = meter.tab();
        for &Slot { component: equation, monomial } in &layout.equations {
            let divisors = layout.algebra.divisors(monomial);
            let mut add_block = |component: usize, derivative: &[T], negate: bool| {
                let columns = layout.columns_of(component);
                for &divisor in divisors {
                    let column = columns[divisor as usize];
                    let entry = &derivative[monomial - divisor as usize];
                    if column != Layout::FIXED && !entry.is_zero() {
                        jacobian.push(column as usize, if negate { entry.neg() } else { entry.clone() });
                    }
                }
            };
            let variables = program.variables_of(equation);
            tab.charge((variables.len() * divisors.len()) as u64 * 2)?;
            let derivatives = gradients[program.first_entry(equation) * dimension..].chunks(dimension);
            for (&variable, derivative) in variables.iter().zip(derivatives) {
                add_block(variable as usize, derivative, false);
            }
            for term in layout.smoothing_of(equation) {
                add_block(layout.smoothing[term].variable, &smoothed[term].by_variable, true);
                add_block(program.size() + term, &smoothed[term].by_parameter, true);
            }
            jacobian.end_row();
        }
        tab.settle()?;
        Ok(jacobian)
    }
}

/// A deflation and the full layout that follows from it.
#[derive(Debug)]
pub struct Augmented {
    deflation: Deflation,
    layout: Layout,
}

impl Augmented {
    /// `None` unless the deflation is well formed, which every theorem about it assumes.
    pub fn new(deflation: Deflation, variables: usize) -> Option<Augmented> {
        deflation
            .is_well_formed(variables)
            .then(|| Augmented { layout: Layout::full(&deflation, variables), deflation })
    }

    pub fn deflation(&self) -> &Deflation {
        &self.deflation
    }

    pub fn layout(&self) -> &Layout {
        &self.layout
    }
}
