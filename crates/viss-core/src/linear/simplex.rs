//! The primal simplex method on the unit cube, for one objective after another from the last vertex.
//!
//! Its answers are the factors of a sum of the inequalities, and whoever uses those checks them. The crates that were looked at
//! either need a C++ compiler, or start afresh for each objective.

/// A variable may be past its bound by this much, and a smaller entry or cost counts as zero.
const FEASIBLE: f64 = 1e-9;
const NEGLIGIBLE: f64 = 1e-11;

/// Variable j < n is a coordinate, between 0 and 1. Variable n + i is the excess of row i over its bound, at most 0.
pub(crate) struct Simplex {
    /// How each basic variable changes with each of the others.
    tableau: Vec<f64>,
    basic: Vec<usize>,
    others: Vec<usize>,
    values: Vec<f64>,
    pub work: u64,
}

impl Simplex {
    /// For `rows`, one after another with `size` entries each.
    pub fn new(rows: Vec<f64>, bounds: &[f64], size: usize) -> Simplex {
        let values = std::iter::repeat_n(0.0, size).chain(bounds.iter().map(|bound| -bound)).collect();
        Simplex {
            tableau: rows,
            basic: (size..size + bounds.len()).collect(),
            others: (0..size).collect(),
            values,
            work: 0,
        }
    }

    /// The coordinates of the vertex at hand.
    pub fn point(&self) -> &[f64] {
        &self.values[..self.others.len()]
    }

    fn range(&self, variable: usize) -> [f64; 2] {
        if variable < self.others.len() { [0.0, 1.0] } else { [f64::NEG_INFINITY, 0.0] }
    }

    /// 1 if it is above its range, and −1 if it is below.
    fn excess(&self, variable: usize) -> f64 {
        let ([lo, hi], value) = (self.range(variable), self.values[variable]);
        f64::from(value > hi + FEASIBLE) - f64::from(value < lo - FEASIBLE)
    }

    /// How a sum of the variables changes with each that is not basic.
    fn costs(&mut self, weight: &dyn Fn(&Simplex, usize) -> f64) -> Vec<f64> {
        let mut costs: Vec<f64> = self.others.iter().map(|&variable| weight(self, variable)).collect();
        let mut work = 4 * self.basic.len();
        for (&variable, row) in self.basic.iter().zip(self.tableau.chunks(costs.len())) {
            let weight = weight(self, variable);
            if weight != 0.0 {
                costs.iter_mut().zip(row).for_each(|(cost, entry)| *cost += weight * entry);
                work += row.len() / 3;
            }
        }
        self.work += work as u64;
        costs
    }

    /// Moves one variable as far as it may go, and swaps it for the one that stops it.
    fn step(&mut self, column: usize, direction: f64) -> Option<()> {
        let size = self.others.len();
        // Harris's rule: of the rows that nearly come first, the one with the largest entry.
        let room = |row: usize| {
            let (variable, rate) = (self.basic[row], direction * self.tableau[row * size + column]);
            let ([lo, hi], excess) = (self.range(variable), self.excess(variable));
            let end = if (rate > 0.0) == (excess == 0.0) { hi } else { lo };
            (rate.abs() > NEGLIGIBLE && rate * excess <= 0.0)
                .then(|| (row, (end - self.values[variable]) / rate, rate.abs()))
        };
        let rooms: Vec<(usize, f64, f64)> =
            (0..self.basic.len()).filter_map(room).filter(|own| own.1.is_finite()).collect();
        let own = if self.others[column] < size { 1.0 } else { f64::INFINITY };
        let farthest =
            rooms.iter().map(|(_, length, rate)| length + 0.5 * FEASIBLE / rate).fold(own, f64::min).max(0.0);
        let leaving = rooms
            .iter()
            .filter(|own| own.1 <= farthest)
            .max_by(|a, b| a.2.total_cmp(&b.2))
            .filter(|_| farthest < own);
        let length = direction
            * Some(leaving.map_or(own, |own| own.1.max(0.0))).filter(|length| length.is_finite())?;
        self.values[self.others[column]] += length;
        for (&variable, row) in self.basic.iter().zip(self.tableau.chunks(size)) {
            self.values[variable] += length * row[column];
        }
        self.work += 12 * self.basic.len() as u64;
        if let Some(&(row, ..)) = leaving {
            self.pivot(row, column);
        }
        Some(())
    }

    fn pivot(&mut self, row: usize, column: usize) {
        let size = self.others.len();
        let over = self.tableau[row * size + column].recip();
        let mut solved: Vec<f64> =
            self.tableau[row * size..][..size].iter().map(|entry| -entry * over).collect();
        solved[column] = over;
        for other in self.tableau.chunks_mut(size) {
            let factor = std::mem::take(&mut other[column]);
            if factor.abs() > f64::EPSILON * NEGLIGIBLE {
                other.iter_mut().zip(&solved).for_each(|(entry, term)| *entry += factor * term);
                self.work += size as u64 / 3;
            }
        }
        self.tableau[row * size..][..size].copy_from_slice(&solved);
        std::mem::swap(&mut self.basic[row], &mut self.others[column]);
    }

    /// Lowers a sum of the variables until `work` is reached. It returns the factor of each row that holds it there.
    fn descend(&mut self, weight: &dyn Fn(&Simplex, usize) -> f64, work: u64) -> Vec<(usize, f64)> {
        let size = self.others.len();
        let mut steps = 0..4 * (size + self.basic.len());
        loop {
            let costs = self.costs(weight);
            let may_move = |column: &usize| {
                let (variable, cost) = (self.others[*column], costs[*column]);
                let is_at_the_top = variable >= size || self.values[variable] > 0.5;
                cost.abs() > NEGLIGIBLE && (cost > 0.0) == is_at_the_top
            };
            let best = (0..size).filter(may_move).max_by(|&a, &b| costs[a].abs().total_cmp(&costs[b].abs()));
            let best = best.filter(|_| self.work < work && steps.next().is_some());
            if best.and_then(|column| self.step(column, -costs[column].signum())).is_none() {
                let held = self.others.iter().zip(costs).map(|(&variable, cost)| (variable, -cost));
                let all = held.chain(self.basic.iter().map(|&variable| (variable, weight(self, variable))));
                return all
                    .filter(|&(variable, factor)| variable >= size && factor > 0.0)
                    .map(|(own, factor)| (own - size, factor))
                    .collect();
            }
        }
    }

    /// Goes to a vertex that meets every row. If there seems to be none, it returns the factors that should show that.
    pub fn find_a_vertex(&mut self, work: u64) -> Result<(), Vec<(usize, f64)>> {
        let factors = self.descend(&Simplex::excess, work);
        if self.basic.iter().all(|&variable| self.excess(variable) == 0.0) { Ok(()) } else { Err(factors) }
    }

    /// From such a vertex: the factors that bound a coordinate from below, or with `sign` −1 from above.
    pub fn bound(&mut self, coordinate: usize, sign: f64, work: u64) -> Vec<(usize, f64)> {
        self.descend(&|_, variable| if variable == coordinate { sign } else { 0.0 }, work)
    }
}
