//! Matrices in compressed rows.

use std::ops::Range;

use crate::number::Ring;

/// A row's entries are in no order, and entries in the same place add up.
#[derive(Clone, Debug)]
pub struct Sparse<T> {
    ends: Vec<u32>,
    columns: Vec<u32>,
    values: Vec<T>,
}

impl<T> Default for Sparse<T> {
    fn default() -> Self {
        Sparse::with_capacity(0, 0)
    }
}

impl<T> Sparse<T> {
    pub fn with_capacity(rows: usize, entries: usize) -> Self {
        let columns = Vec::with_capacity(entries);
        let values = Vec::with_capacity(entries);
        Sparse { ends: Vec::with_capacity(rows), columns, values }
    }

    pub fn clear(&mut self) {
        self.ends.clear();
        self.columns.clear();
        self.values.clear();
    }

    #[inline]
    pub fn push(&mut self, column: usize, value: T) {
        self.columns.push(column as u32);
        self.values.push(value);
    }

    #[inline]
    pub fn end_row(&mut self) {
        self.ends.push(self.values.len() as u32);
    }

    pub fn rows(&self) -> usize {
        self.ends.len()
    }

    pub fn entries(&self) -> usize {
        self.values.len()
    }

    #[inline]
    pub fn row(&self, row: usize) -> impl ExactSizeIterator<Item = (usize, &T)> + Clone {
        let start = if row == 0 { 0 } else { self.ends[row - 1] };
        let range = start as usize..self.ends[row] as usize;
        self.columns[range.clone()].iter().map(|&column| column as usize).zip(&self.values[range])
    }

    /// These rows and these columns, which are in increasing order, renumbered from 0.
    pub fn part(&self, rows: &[usize], columns: &[usize]) -> Sparse<T>
    where
        T: Clone,
    {
        let mut part = Sparse::with_capacity(rows.len(), self.entries());
        for &row in rows {
            for (column, entry) in self.row(row) {
                columns.binary_search(&column).into_iter().for_each(|place| part.push(place, entry.clone()));
            }
            part.end_row();
        }
        part
    }

    pub fn map<U>(&self, f: impl FnMut(&T) -> U) -> Sparse<U> {
        let values = self.values.iter().map(f).collect();
        Sparse { ends: self.ends.clone(), columns: self.columns.clone(), values }
    }
}

impl<T: Ring> Sparse<T> {
    /// The entries of `rows` whose columns are in `columns`, renumbered from 0.
    pub fn block(&self, rows: Range<usize>, columns: Range<usize>) -> Sparse<T> {
        let mut block = Sparse::with_capacity(rows.len(), 4 * rows.len());
        for row in rows {
            for (column, value) in self.row(row).filter(|(column, _)| columns.contains(column)) {
                block.push(column - columns.start, value.clone());
            }
            block.end_row();
        }
        block
    }

    /// The transpose of a square matrix.
    pub fn transposed(&self) -> Sparse<T> {
        let mut ends = vec![0; self.rows()];
        self.columns.iter().for_each(|&column| ends[column as usize] += 1);
        let mut start = 0;
        for count in &mut ends {
            start += std::mem::replace(count, start);
        }
        let mut columns = vec![0; self.entries()];
        let mut values = vec![T::zero(); self.entries()];
        for row in 0..self.rows() {
            for (column, value) in self.row(row) {
                let place = ends[column] as usize;
                (columns[place], values[place]) = (row as u32, value.clone());
                ends[column] += 1;
            }
        }
        Sparse { ends, columns, values }
    }

    /// Adds row `row` times `vectors` to `sum`, for `sum.len()` interleaved vectors.
    #[inline]
    pub fn add_row_times(&self, row: usize, vectors: &[T], sum: &mut [T]) {
        /// This many doubles fit in the registers, where the sums stay for a whole row.
        const LANES: usize = 32;
        let width = sum.len();
        let (chunks, rest) = sum.as_chunks_mut::<LANES>();
        for (index, chunk) in chunks.iter_mut().enumerate() {
            let mut lanes = chunk.clone();
            for (column, value) in self.row(row) {
                let entries = &vectors[column * width + index * LANES..][..LANES];
                lanes.iter_mut().zip(entries).for_each(|(sum, entry)| sum.add_product(value, entry));
            }
            *chunk = lanes;
        }
        if !rest.is_empty() {
            for (column, value) in self.row(row) {
                let entries = &vectors[(column + 1) * width - rest.len()..(column + 1) * width];
                rest.iter_mut().zip(entries).for_each(|(sum, entry)| sum.add_product(value, entry));
            }
        }
    }
}
