//! The order in which to eliminate a sparse matrix's rows, so that little fills in.

use super::Sparse;

/// Below this order, or within this mean bandwidth, no order is much better than the given one.
const WORTH_ORDERING: (usize, usize) = (200, 8);
/// A column with more entries than this would join too many rows, and fills in whatever is done.
const DENSE_COLUMN: usize = 64;

/// By approximate minimum degree. `None` leaves the rows as they are.
pub(super) fn row_order<K: Clone>(matrix: &Sparse<K>) -> Option<Vec<usize>> {
    let order = matrix.rows();
    let columns = |row: usize| matrix.row(row).map(|(column, _)| column);
    let reach = |row: usize| columns(row).map(|column| row.saturating_sub(column)).max().unwrap_or(0);
    if order < WORTH_ORDERING.0 || (0..order).map(reach).sum::<usize>() <= WORTH_ORDERING.1 * order {
        return None;
    }
    // Pivots on the diagonal fill the graph of A + Aᵀ. Any others stay within that of A Aᵀ.
    let has_diagonal = (0..order).all(|row| columns(row).any(|column| column == row));
    let transposed = (!has_diagonal).then(|| matrix.map(|_| 1.0f64).transposed());
    let mut starts = vec![0];
    let mut neighbours = Vec::new();
    for row in 0..order {
        let mut joined: Vec<usize> = match &transposed {
            None => columns(row).collect(),
            Some(transposed) => {
                let sparse = columns(row)
                    .map(|column| transposed.row(column))
                    .filter(|rows| rows.len() <= DENSE_COLUMN);
                sparse.flatten().map(|(other, _)| other).collect()
            }
        };
        joined.sort_unstable();
        joined.dedup();
        neighbours.append(&mut joined);
        starts.push(neighbours.len());
    }
    amd::order(order, &starts, &neighbours, &amd::Control::default()).ok().map(|(rows, ..)| rows)
}
