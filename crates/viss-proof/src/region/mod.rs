//! That a region has no real root outside some boxes.
//!
//! A *root* here is a real point that meets every condition, at which every function has a real value and every
//! equation vanishes, for some choice of the uncertain constants.
//!
//! **Theorem.** Every root lies in a piece that is still open, or in a cover that was cut out.
//!
//! **Proof.** At first the one piece is all of ℝⁿ. A piece changes only by a split into two halves, which keep their
//! common face; by a cut, which takes away only what lies in the cover; or by a contractor, which keeps every root:
//!
//! | Contractor | Why it keeps them |
//! |---|---|
//! | `propagation` | At a root each node's value is in its span, and is its operation on its operands' values |
//! | `slopes` | At a root x, 0 = f(c) + S (x − c) for some S in the slopes, and so for any combination of the rows |
//! | `growth` | Far out or near zero, an equation is a positive function times a factor that misses 0 |
//! | `series` | The roots are the zeros of a few functions that are near known polynomials |
//!
//! A piece is closed only when a contractor or a cut leaves nothing of it. The ledger counts the others, so
//! none can be lost on the way. ∎
//!
//! Which contractor, which split and which combination are the caller's guesses. `account` says which covers may be
//! cut out, and how many real roots are in them.

pub mod account;
mod growth;
mod propagation;
mod series;
mod slopes;
mod tape;
#[cfg(test)]
mod tests;

use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};

use propagation::Domains;
pub use propagation::Effort;
pub use slopes::Slopes;
pub use tape::Tape;

use crate::number::{Span, arithmetic_is_standard};
use crate::program::Program;

/// How a condition's value compares with zero.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Relation {
    AtLeast,
    Above,
    Unequal,
}

/// A bound or a constraint.
#[derive(Debug)]
pub struct Condition {
    /// It has one equation.
    pub program: Program,
    pub relation: Relation,
}

/// A closed box that is not yet accounted for. It cannot be copied, or made anywhere else.
#[derive(Debug)]
pub struct Piece {
    sides: Vec<Span>,
}

impl Piece {
    pub fn sides(&self) -> &[Span] {
        &self.sides
    }
}

pub struct Ledger<'a> {
    tape: Tape,
    square: Option<&'a Program>,
    open: AtomicUsize,
}

impl<'a> Ledger<'a> {
    /// With the one piece. Every root must also be one of `square`. `None` unless the constants are real.
    pub fn new(
        equations: &Program,
        square: Option<&'a Program>,
        conditions: &[Condition],
    ) -> Option<(Ledger<'a>, Piece)> {
        let tape = Tape::new(equations, conditions)?;
        let sides = vec![Span::ALL; equations.inputs()];
        Some((Ledger { tape, square, open: AtomicUsize::new(1) }, Piece { sides }))
    }

    pub fn tape(&self) -> &Tape {
        &self.tape
    }

    /// The two parts on either side of the member nearest to `at`.
    pub fn split(&self, mut piece: Piece, variable: usize, at: f64) -> [Piece; 2] {
        let side = piece.sides[variable];
        let at = if at.is_finite() { at.clamp(side.lo, side.hi) } else { side.mid() };
        let mut upper = Piece { sides: piece.sides.clone() };
        piece.sides[variable].hi = at;
        upper.sides[variable].lo = at;
        self.open.fetch_add(1, Relaxed);
        [piece, upper]
    }

    /// `true` guarantees that every root lies in one of `left`, or in a cover that was cut out.
    pub fn balances<'p>(self, left: impl Iterator<Item = &'p Piece>) -> bool {
        self.open.into_inner() == left.count()
    }
}

/// Examines one piece after another, on one thread. Each contractor returns whether anything is left.
pub struct Examiner<'a> {
    ledger: &'a Ledger<'a>,
    domains: Domains<'a>,
    slopes: Slopes,
    /// Whether a piece is at hand, and is not yet proved empty.
    is_open: bool,
}

impl<'a> Examiner<'a> {
    /// `None` on a thread that does not round as the bounds assume.
    pub fn new(ledger: &'a Ledger<'a>) -> Option<Examiner<'a>> {
        let domains = Domains::new(&ledger.tape);
        arithmetic_is_standard().then(|| Examiner {
            ledger,
            domains,
            slopes: Slopes::default(),
            is_open: false,
        })
    }

    /// Takes up a piece.
    pub fn begin(&mut self, piece: Piece) {
        self.domains.reset(&piece.sides);
        self.slopes.values.clear();
        self.is_open = true;
    }

    /// What is left of it.
    pub fn finish(&mut self) -> Option<Piece> {
        std::mem::take(&mut self.is_open).then(|| Piece { sides: self.sides().to_vec() })
    }

    pub fn sides(&self) -> &[Span] {
        &self.domains.spans[..self.ledger.tape.variables]
    }

    /// About the nanoseconds spent so far.
    pub fn work(&self) -> u64 {
        self.domains.work
    }

    /// Counts work that was done beside it.
    pub fn charge(&mut self, work: u64) {
        self.domains.work += work;
    }

    fn contract(&mut self, contractor: impl FnOnce(&mut Self) -> bool) -> bool {
        if self.is_open && !contractor(self) {
            self.is_open = false;
            self.ledger.open.fetch_sub(1, Relaxed);
        }
        self.is_open
    }

    /// Takes away what lies in `cover`, where that leaves a box.
    pub fn cut(&mut self, cover: &[Span]) -> bool {
        self.contract(|own| {
            let sides = own.sides();
            let mut beyond = (0..sides.len()).filter(|&i| !sides[i].lies_within(cover[i]));
            let Some(variable) = beyond.next() else { return false };
            let side = sides[variable];
            let taken = cover[variable];
            match beyond.next() {
                None if taken.contains(side.lo) => {
                    own.domains.narrow(variable, Span { lo: taken.hi, ..side })
                }
                None if taken.contains(side.hi) => {
                    own.domains.narrow(variable, Span { hi: taken.lo, ..side })
                }
                _ => true,
            }
        })
    }
}
