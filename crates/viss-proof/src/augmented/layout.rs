//! Which coefficients are unknowns and which are equations, and in what order.
//!
//! Say that a variable or equation has *depth* j if it is among the columns or rows of the first j
//! factors. A variable of depth j is linear in t₁ … t_j with fixed coefficients, so its unknowns
//! are its coefficients in the later factors alone. The same goes for the B of factor j.
//!
//! Those of depth 0 come first, monomial by monomial. Their part of the Jacobian is block lower
//! triangular with one repeated diagonal block, and the rest is a thin border.

use super::deflation::{Deflation, Factor, Smoothing};
use crate::Shape;
use crate::program::Algebra;

/// One coefficient of one X_i, B_l or equation.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Slot {
    pub component: usize,
    pub monomial: usize,
}

#[derive(Debug)]
pub struct Layout {
    pub algebra: Algebra,
    pub unknowns: Vec<Slot>,
    pub equations: Vec<Slot>,
    /// The coefficients that are neither unknown nor zero.
    pub fixed: Vec<(Slot, f64)>,
    pub smoothing: Vec<Smoothing>,
    /// The order of the repeated diagonal block.
    pub block: usize,
    /// The variables of the greatest depth. In an essential layout they are the last unknowns.
    pub free: usize,
    variables: usize,
    /// For each coefficient, its index among the unknowns.
    columns: Vec<u32>,
    /// For each equation, its terms of `smoothing`.
    smoothing_by_equation: Vec<Vec<usize>>,
}

impl Layout {
    /// In [`Layout::columns_of`], a coefficient that is not an unknown.
    pub const FIXED: u32 = u32::MAX;

    /// The whole augmented system: what is proved and reported.
    pub fn full(deflation: &Deflation, variables: usize) -> Layout {
        Layout::new(deflation, variables, true)
    }

    /// The square part that determines X. In an equation of depth j, the B absorb every
    /// coefficient but those of the highest powers of t₁ … t_j, and do not occur in these.
    pub fn essential(deflation: &Deflation, variables: usize) -> Layout {
        Layout::new(deflation, variables, false)
    }

    fn new(deflation: &Deflation, variables: usize, full: bool) -> Layout {
        let factors = &deflation.factors;
        let algebra = Algebra::new(factors.iter().map(|factor| factor.order));
        let dimension = algebra.dimension();
        // The index of t_j, and last the dimension.
        let mut strides = vec![1];
        let mut column_depth = vec![0; variables];
        let mut row_depth = vec![0; variables];
        let mut fixed = Vec::new();
        for (index, factor) in factors.iter().enumerate() {
            for ((&component, &row), &entry) in factor.columns.iter().zip(&factor.rows).zip(&factor.direction)
            {
                column_depth[component] += 1;
                row_depth[row] += 1;
                fixed.push((Slot { component, monomial: strides[index] }, entry));
            }
            strides.push(strides[index] * factor.order);
        }

        let slots = |depths: &[usize], monomials: &dyn Fn(usize) -> (usize, usize)| {
            let mut slots = Vec::with_capacity(variables * dimension);
            for (depth, &stride) in strides.iter().enumerate() {
                let (first, step) = monomials(stride);
                for monomial in (first..dimension).step_by(step) {
                    let components = (0..variables).filter(|&component| depths[component] == depth);
                    slots.extend(components.map(|component| Slot { component, monomial }));
                }
            }
            slots
        };
        let mut unknowns = slots(&column_depth, &|stride| (0, stride));
        let equations = slots(&row_depth, &|stride| if full { (0, 1) } else { (stride - 1, stride) });

        let smoothing = if full { deflation.smoothing() } else { Vec::new() };
        let mut smoothing_by_equation = vec![Vec::new(); if smoothing.is_empty() { 0 } else { variables }];
        for (index, term) in smoothing.iter().enumerate() {
            let monomials = (0..dimension).step_by(strides[term.factor + 1]);
            unknowns.extend(monomials.map(|monomial| Slot { component: variables + index, monomial }));
            smoothing_by_equation[term.equation].push(index);
        }

        unknowns.extend(
            (0..deflation.parameters).map(|index| Slot { component: variables + index, monomial: 0 }),
        );

        let mut columns =
            vec![Layout::FIXED; (variables + smoothing.len() + deflation.parameters) * dimension];
        for (slot, index) in unknowns.iter().zip(0..) {
            columns[slot.component * dimension + slot.monomial] = index;
        }
        let corank = |factor: Option<&Factor>| factor.map_or(variables, |f| f.columns.len());
        let block = variables - corank(factors.first());
        let free = corank(factors.last());
        Layout {
            algebra,
            unknowns,
            equations,
            fixed,
            smoothing,
            block,
            free,
            variables,
            columns,
            smoothing_by_equation,
        }
    }

    pub fn size(&self) -> usize {
        self.unknowns.len()
    }

    /// How many of the components are the program's inputs.
    pub fn inputs(&self) -> usize {
        self.components() - self.smoothing.len()
    }

    /// The pattern of the Jacobian.
    pub fn shape(&self) -> Shape {
        Shape { block: self.block, blocks: self.algebra.dimension() }
    }

    /// How many X_i and B_l there are.
    pub fn components(&self) -> usize {
        self.columns.len() / self.algebra.dimension()
    }

    pub fn variables(&self) -> usize {
        self.variables
    }

    pub(super) fn position(&self, slot: Slot) -> usize {
        slot.component * self.algebra.dimension() + slot.monomial
    }

    /// For each monomial, the index of that coefficient among the unknowns.
    #[inline]
    pub fn columns_of(&self, component: usize) -> &[u32] {
        let dimension = self.algebra.dimension();
        &self.columns[component * dimension..][..dimension]
    }

    /// The index among the unknowns of x_i, or of b_l at component n + l.
    pub fn constant_of(&self, component: usize) -> usize {
        self.columns_of(component)[0] as usize
    }

    /// The indices of the λ, monomial by monomial as in the paper.
    pub fn multipliers(&self) -> impl Iterator<Item = usize> {
        let of = move |monomial| (0..self.components()).map(move |c| self.columns_of(c)[monomial]);
        let all = (1..self.algebra.dimension()).flat_map(of);
        all.filter(|&column| column != Layout::FIXED).map(|column| column as usize)
    }

    pub(super) fn smoothing_of(&self, equation: usize) -> impl Iterator<Item = usize> {
        self.smoothing_by_equation.get(equation).into_iter().flatten().copied()
    }

    /// `values` of the unknowns of `other`, moved to this layout. New unknowns are `zero`.
    pub fn adopt<T: Clone>(&self, other: &Layout, values: &[T], zero: T) -> Vec<T> {
        let value = |slot: &Slot| {
            let known = slot.component < other.components();
            let column = known.then(|| other.columns_of(slot.component).get(slot.monomial))??;
            values.get(*column as usize).cloned()
        };
        self.unknowns.iter().map(|slot| value(slot).unwrap_or_else(|| zero.clone())).collect()
    }
}
