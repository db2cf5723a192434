//! Solving with an augmented Jacobian: block triangular with one repeated diagonal block, inside
//! a thin border. One factorisation of that block serves every monomial.

use nalgebra::DMatrix;
use viss_proof::{Inverse, Shape};

use super::{Lu, Sparse};
use viss_proof::meter::{Meter, Metered};
use viss_proof::number::Approx;

/// Solves with the leading part of a matrix.
pub(crate) struct Solver<K> {
    core: Triangular<K>,
    border: Option<Border<K>>,
}

struct Triangular<K> {
    diagonal: Lu<K>,
    block: usize,
    /// Minus what lies outside the diagonal blocks.
    coupling: Sparse<K>,
    upper: bool,
}

struct Border<K> {
    elimination: Elimination<K>,
    schur: Lu<K>,
}

/// For the matrix [A B; C D], where A is known to be regular.
pub(crate) struct Elimination<K> {
    /// −A⁻¹B, transposed: how the leading unknowns follow each of the others.
    response: DMatrix<K>,
    /// C.
    rows: Sparse<K>,
    /// D − CA⁻¹B.
    pub schur: Sparse<K>,
}

/// Eliminates the first `leading` of the first `order` unknowns. `solve` applies A⁻¹.
pub(crate) fn eliminate<K: Approx>(
    matrix: &Sparse<K>,
    leading: usize,
    order: usize,
    solve: impl FnOnce(&mut [K], usize) -> Metered<()>,
    meter: &Meter,
) -> Metered<Elimination<K>> {
    let width = order - leading;
    let mut response = DMatrix::from_element(width, leading, K::zero());
    if leading == 0 {
        return Ok(Elimination {
            response,
            rows: Sparse::default(),
            schur: matrix.block(0..order, 0..order),
        });
    }
    let scatter = |row: usize, dense: &mut [K], sign: fn(&K, &K) -> K| {
        for (column, value) in matrix.row(row).filter(|(column, _)| (leading..order).contains(column)) {
            dense[column - leading] = sign(&dense[column - leading], value);
        }
    };
    for (row, dense) in response.as_mut_slice().chunks_mut(width).enumerate() {
        scatter(row, dense, K::sub);
    }
    solve(response.as_mut_slice(), width)?;
    let rows = matrix.block(leading..order, 0..leading);
    let mut schur = Sparse::with_capacity(width, width * width);
    let mut dense = vec![K::zero(); width];
    let mut tab = meter.tab();
    for row in 0..width {
        tab.charge(K::COST * (width * (1 + rows.row(row).len())) as u64)?;
        scatter(leading + row, &mut dense, K::add);
        rows.add_row_times(row, response.as_slice(), &mut dense);
        for (column, value) in dense.iter_mut().enumerate().filter(|(_, value)| !value.is_zero()) {
            schur.push(column, std::mem::replace(value, K::zero()));
        }
        schur.end_row();
    }
    Ok(Elimination { response, rows, schur })
}

impl<K: Approx> Elimination<K> {
    pub fn entries(&self) -> usize {
        self.response.len() + self.rows.entries() + self.schur.entries()
    }

    /// Turns the trailing right-hand sides into those of the Schur complement, given A⁻¹ times
    /// the leading ones.
    pub fn reduce(&self, leading: &[K], trailing: &mut [K], width: usize) {
        let mut sum = vec![K::zero(); width];
        for (row, sides) in trailing.chunks_mut(width).enumerate().take(self.rows.rows()) {
            self.rows.add_row_times(row, leading, &mut sum);
            for (side, sum) in sides.iter_mut().zip(&mut sum) {
                *side = side.sub(&std::mem::replace(sum, K::zero()));
            }
        }
    }

    /// Adds to the leading unknowns their response to the trailing ones.
    pub fn follow(&self, leading: &mut [K], trailing: &[K], width: usize) {
        let responses = self.response.as_slice().chunks(self.response.nrows());
        for (sums, responses) in leading.chunks_mut(width).zip(responses) {
            for (response, values) in responses.iter().zip(trailing.chunks(width)) {
                if !response.is_zero() {
                    sums.iter_mut().zip(values).for_each(|(sum, value)| sum.add_product(response, value));
                }
            }
        }
    }
}

impl<K: Approx> Solver<K> {
    /// For the first `order` rows and columns of `matrix`. Its blocks are lower triangular,
    /// unless `upper`.
    /// `None` if the matrix is singular to working precision.
    pub fn new(
        matrix: &Sparse<K>,
        shape: Shape,
        order: usize,
        upper: bool,
        meter: &Meter,
    ) -> Metered<Option<Solver<K>>> {
        // A matrix that is all border is as well one block.
        let Shape { block, blocks } =
            if shape.block * shape.blocks == 0 { Shape { block: order, blocks: 1 } } else { shape };
        let leading = block * blocks;
        let part = (block < matrix.rows()).then(|| matrix.block(0..block, 0..block));
        let Some(diagonal) = Lu::new(part.as_ref().unwrap_or(matrix), meter)? else {
            return Ok(None);
        };
        let mut coupling = Sparse::with_capacity(leading, 2 * leading);
        for row in 0..leading {
            let start = row / block * block;
            let outside = if upper { start + block..leading } else { 0..start };
            if !outside.is_empty() {
                let entries = matrix.row(row).filter(|(column, _)| outside.contains(column));
                entries.for_each(|(column, value)| coupling.push(column, value.neg()));
            }
            coupling.end_row();
        }
        let core = Triangular { diagonal, block, coupling, upper };
        if order == leading {
            return Ok(Some(Solver { core, border: None }));
        }
        let mut elimination =
            eliminate(matrix, leading, order, |v, width| core.solve(v, width, meter), meter)?;
        let schur = Lu::new(&std::mem::take(&mut elimination.schur), meter)?;
        Ok(schur.map(|schur| Solver { core, border: Some(Border { elimination, schur }) }))
    }
}

impl<K: Approx> Inverse<K> for Solver<K> {
    fn solve(&self, vectors: &mut [K], width: usize, meter: &Meter) -> Metered<()> {
        let (leading, trailing) = vectors.split_at_mut(self.core.coupling.rows() * width);
        self.core.solve(leading, width, meter)?;
        if let Some(Border { elimination, schur }) = &self.border {
            meter.charge(width as u64 * (schur.cost() + K::COST * elimination.response.len() as u64))?;
            elimination.reduce(leading, trailing, width);
            schur.solve(trailing, width);
            elimination.follow(leading, trailing, width);
        }
        Ok(())
    }
}

impl<K: Approx> Triangular<K> {
    fn solve(&self, vectors: &mut [K], width: usize, meter: &Meter) -> Metered<()> {
        let blocks = self.coupling.rows().checked_div(self.block).unwrap_or(0);
        let mut sum = vec![K::zero(); if blocks > 1 { width } else { 0 }];
        let mut tab = meter.tab();
        for step in 0..blocks {
            let first = self.block * if self.upper { blocks - 1 - step } else { step };
            tab.charge(width as u64 * self.diagonal.cost())?;
            for row in (first..first + self.block).filter(|&row| self.coupling.row(row).len() > 0) {
                tab.charge(K::COST * (width * self.coupling.row(row).len()) as u64)?;
                sum.clone_from_slice(&vectors[row * width..][..width]);
                self.coupling.add_row_times(row, vectors, &mut sum);
                vectors[row * width..][..width].clone_from_slice(&sum);
            }
            self.diagonal.solve(&mut vectors[first * width..][..self.block * width], width);
        }
        tab.settle()
    }
}
