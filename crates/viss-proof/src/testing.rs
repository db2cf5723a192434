//! What this crate's tests need of a guesser.

use crate::meter::{Meter, Metered};
use crate::number::{Approx, Cx};
use crate::program::Program;
use crate::sparse::Sparse;
use crate::text::Declarations;
use crate::{Hints, Inverse, Shape};

/// In as many of x, y and z as there are equations.
pub fn program(equations: &[&str]) -> Program {
    let variables = ["x", "y", "z"][..equations.len()].iter().map(|&name| name.into()).collect();
    Declarations { variables, ..Declarations::default() }.compile(equations).unwrap().program
}

/// Gauss–Jordan elimination on the whole matrix, for each solve anew.
pub struct Schoolbook<K = f64>(Vec<Vec<K>>);

impl<K: Approx> Inverse<K> for Schoolbook<K> {
    fn solve(&self, vectors: &mut [K], width: usize, _: &Meter) -> Metered<()> {
        let joined = |(row, sides): (&Vec<K>, &[K])| [row, sides].concat();
        let mut rows: Vec<Vec<K>> = self.0.iter().zip(vectors.chunks(width)).map(joined).collect();
        let order = rows.len();
        for k in 0..order {
            let best = (k..order).max_by(|&a, &b| rows[a][k].size().total_cmp(&rows[b][k].size())).unwrap();
            let reciprocal = rows[best][k].recip();
            let pivot: Vec<K> = rows[best].iter().map(|entry| entry.mul(&reciprocal)).collect();
            rows.swap(k, best);
            for row in &mut rows {
                let factor = row[k].neg();
                row.iter_mut().zip(&pivot).for_each(|(entry, other)| entry.add_product(&factor, other));
            }
            rows[k] = pivot;
        }
        vectors.chunks_mut(width).zip(rows).for_each(|(sides, row)| sides.clone_from_slice(&row[order..]));
        Ok(())
    }
}

impl Hints for Schoolbook {
    type Inverse<K: Approx> = Schoolbook<K>;

    fn invert<K: Approx>(matrix: &Sparse<K>, _: Shape, _: &Meter) -> Metered<Option<Schoolbook<K>>> {
        let mut rows = vec![vec![K::zero(); matrix.rows()]; matrix.rows()];
        for (index, row) in rows.iter_mut().enumerate() {
            matrix.row(index).for_each(|(column, value)| row[column] = row[column].add(value));
        }
        Ok(Some(Schoolbook(rows)))
    }

    fn pivots(_: &Sparse<Cx<f64>>, _: usize, _: f64) -> (Vec<usize>, Vec<usize>) {
        Default::default()
    }
}
