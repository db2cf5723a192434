//! That a region has no real root outside some boxes.
//!
//! A *root* here is a real point that meets every condition, at which every function has a real value and every
//! equation vanishes, for some choice of the uncertain constants. In rectangles it is a complex point, and a piece has two
//! sides for each variable.
//!
//! **Theorem.** Every root lies in a piece that is still open, or in a cover that was cut out.
//!
//! **Proof.** At first the one piece is all of ℝⁿ, or holds the rectangles. A piece changes only by a split into two halves, which keep their
//! common face; by a cut, which takes away only what lies in the cover; or by a contractor, which keeps every root:
//!
//! | Contractor | Why it keeps them |
//! |---|---|
//! | `propagation` | At a root each node's value is in its span, and is its operation on its operands' values |
//! | `slopes` | At a root x, 0 = f(c) + S (x − c) for some S in the slopes, and so for any combination of the rows |
//! | `relaxation` | The same slopes give linear inequalities that every root meets, or bound its distance from c |
//! | `growth` | Far out or near zero, an equation is a positive function times a factor that misses 0 |
//! | `ends` | The same, by an equation's germ, in which its leading terms can cancel |
//! | `plane` | As `propagation`, `slopes` and `series`, in complex numbers |
//! | `series` | The roots are the zeros of a few functions that are near known polynomials |
//!
//! A piece is closed only when a contractor or a cut leaves nothing of it, or if it is `tame` and such roots do not count.
//! The ledger counts the others, so
//! none can be lost on the way. ∎
//!
//! Which contractor, which split and which combination are the caller's guesses. `account` says which covers may be
//! cut out, and `placed` how many real roots are in them.

mod account;
mod conditions;
mod ends;
mod growth;
mod period;
mod placed;
mod plane;
mod propagation;
mod rectangles;
mod relaxation;
mod series;
mod slopes;
mod stretch;
mod tame;
mod tape;
#[cfg(test)]
mod tests;
mod value;

use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};

pub use account::{Account, Searched};
pub(crate) use conditions::Comparison;
pub use conditions::{Bounds, Condition, Inequalities, Relation};
pub use period::{Period, Repetition};
pub use placed::{Placed, Question, written_side};
pub use plane::Tangent;
use propagation::Domains;
pub use propagation::Effort;
pub use rectangles::Rectangles;
pub use relaxation::Relaxation;
pub use slopes::Slopes;
pub use stretch::{Outline, Stretch};
pub use tape::Tape;
pub use value::may_vanish;

use crate::facts::Part;
use crate::number::{Span, arithmetic_is_standard};
use crate::program::{Identity, Program};

/// A closed box that is not yet accounted for. It cannot be copied, or made anywhere else.
#[derive(Debug)]
pub struct Piece {
    ledger: Identity,
    sides: Vec<Span>,
}

impl Piece {
    pub fn sides(&self) -> &[Span] {
        &self.sides
    }
}

pub struct Ledger<'a> {
    account: Account<'a>,
    /// That of the account, and of the pieces.
    identity: Identity,
    tape: Tape,
    /// A square system that has every root, if the question's own is not.
    part: Option<Part>,
    /// One more equation, in one variable, that every root solves.
    eliminant: Option<Program>,
    open: AtomicUsize,
}

impl<'a> Ledger<'a> {
    /// With the one piece. `part` serves a system that is not square, unless it is of another or there are errors.
    pub fn new(account: Account<'a>, part: Option<&Part>) -> Option<(Ledger<'a>, Piece)> {
        let Question { given, family, region } = account.question;
        let program = account.question.program();
        let part = part.filter(|part| part.whole.subject == given.subject && family.is_none()).cloned();
        let (tape, sides) = match region.rectangles() {
            Some(rectangles) => (Tape::of_sides(rectangles.sides.len()), rectangles.sides.clone()),
            None => (
                Tape::with_consequences(program, region.consequences.as_deref(), region.conditions())?,
                vec![Span::ALL; program.inputs()],
            ),
        };
        let eliminant = ends::eliminant(account.question);
        let identity = account.identity;
        let piece = Piece { ledger: identity, sides };
        Some((Ledger { account, identity, tape, part, eliminant, open: AtomicUsize::new(1) }, piece))
    }

    fn square(&self) -> Option<&Program> {
        let question = self.account.question;
        if question.given.is_square() {
            Some(question.program())
        } else {
            Some(&self.part.as_ref()?.square().program)
        }
    }

    pub fn account(&self) -> &Account<'a> {
        &self.account
    }

    /// For adding to it. A ledger whose account is swapped for another does not close.
    pub fn account_mut(&mut self) -> &mut Account<'a> {
        &mut self.account
    }

    pub fn tape(&self) -> &Tape {
        &self.tape
    }

    /// The two parts on either side of the member nearest to `at`.
    pub fn split(&self, mut piece: Piece, variable: usize, at: f64) -> [Piece; 2] {
        assert!(piece.ledger == self.identity, "the piece is of another search");
        let side = piece.sides[variable];
        let at = if at.is_finite() { at.clamp(side.lo, side.hi) } else { side.mid() };
        let mut upper = Piece { ledger: piece.ledger, sides: piece.sides.clone() };
        piece.sides[variable].hi = at;
        upper.sides[variable].lo = at;
        self.open.fetch_add(1, Relaxed);
        [piece, upper]
    }

    /// One more to account for, which can lose no root. `None` unless it is a box of this search.
    pub fn another_piece(&self, sides: Vec<Span>) -> Option<Piece> {
        let is_a_box = sides.len() == self.tape.variables && sides.iter().all(|side| side.lo <= side.hi);
        is_a_box.then(|| self.open.fetch_add(1, Relaxed)).map(|_| Piece { ledger: self.identity, sides })
    }

    /// The theorem holds afterwards only if every root of the piece is in a cover or in another open piece. That is the word
    /// of a worker, which has examined the piece in a ledger of its own.
    pub fn close_on_trust(&self, piece: Piece) {
        assert!(piece.ledger == self.identity, "the piece is of another search");
        self.open.fetch_sub(1, Relaxed);
    }

    /// `None` unless `left` are all the pieces that are open, and each lies in an unresolved box of the account.
    pub fn close(self, left: Vec<Piece>) -> Option<Searched<'a>> {
        let balances = self.account.identity == self.identity
            && left.iter().all(|piece| piece.ledger == self.identity)
            && self.open.into_inner() == left.len();
        self.account.close(left.iter().map(Piece::sides)).filter(|_| balances)
    }
}

/// Examines one piece after another, on one thread. Each contractor returns whether anything is left.
pub struct Examiner<'a> {
    ledger: &'a Ledger<'a>,
    domains: Domains<'a>,
    slopes: Slopes,
    relaxation: Relaxation,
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
            relaxation: Relaxation::default(),
            is_open: false,
        })
    }

    /// Takes up a piece.
    pub fn begin(&mut self, piece: Piece) {
        assert!(piece.ledger == self.ledger.identity, "the piece is of another search");
        self.domains.reset(&piece.sides);
        self.slopes.values.clear();
        self.relaxation.clear();
        self.is_open = true;
    }

    /// What is left of it.
    pub fn finish(&mut self) -> Option<Piece> {
        std::mem::take(&mut self.is_open)
            .then(|| Piece { ledger: self.ledger.identity, sides: self.sides().to_vec() })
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

    /// Takes away what lies in the account's cover of this index, where that leaves a box.
    pub fn cut(&mut self, cover: usize) -> bool {
        let cover = &self.ledger.account.covers()[cover];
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
