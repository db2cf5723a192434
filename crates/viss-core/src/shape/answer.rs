//! What was proved at one point, whatever the shape of the system.

use viss_proof::facts::{Lifted, Multiple, Part, RootFact, Slice, Verdict};

use super::words;
use crate::problem::Problem;
use crate::prover::Proof;
use crate::{Error, Reason};

/// A square part, ready to be solved.
pub(crate) struct Square {
    pub part: Part,
    pub system: Problem,
}

impl Square {
    pub(super) fn new(whole: &Problem, combinations: Vec<Vec<Multiple>>) -> Result<Square, Error> {
        let part = Part::new(&whole.given, combinations)?;
        Ok(Square { system: part.square().clone().into(), part })
    }
}

pub(crate) enum Answer {
    Square(Box<Proof>),
    ByAPart(Box<ByAPart>),
    Smooth(Box<Smooth>),
    /// A real root at which the equations are not analytic.
    Corner(Box<RootFact>),
}

/// A root of a square part, and the verdict of the other equations on it.
pub(crate) struct ByAPart {
    pub part: Part,
    pub proof: Proof,
    pub lifted: Lifted,
}

/// A smooth point of a curve or surface of roots.
pub(crate) struct Smooth {
    pub slice: Slice,
    pub proof: Proof,
    pub root: RootFact,
    /// What the equations conserve, in words.
    pub conserved: Option<String>,
}

impl From<Proof> for Answer {
    fn from(proof: Proof) -> Answer {
        Answer::Square(proof.into())
    }
}

impl From<ByAPart> for Answer {
    fn from(own: ByAPart) -> Answer {
        Answer::ByAPart(own.into())
    }
}

impl Answer {
    /// The root of all the equations, if that is proved.
    pub fn root(&self) -> Option<&RootFact> {
        match self {
            Answer::Square(proof) => Some(&proof.root),
            Answer::ByAPart(own) => own.lifted.root(),
            Answer::Smooth(smooth) => Some(&smooth.root),
            Answer::Corner(root) => Some(root),
        }
    }

    /// The root that was found first, which may be only of a square part.
    pub fn found(&self) -> &RootFact {
        match self {
            Answer::Square(proof) => &proof.root,
            Answer::ByAPart(own) => &own.proof.root,
            Answer::Smooth(smooth) => &smooth.proof.root,
            Answer::Corner(root) => root,
        }
    }

    pub fn lifted(&self) -> Option<&Lifted> {
        if let Answer::ByAPart(own) = self { Some(&own.lifted) } else { None }
    }

    pub fn is_refuted(&self) -> bool {
        self.lifted().is_some_and(|lifted| matches!(lifted.verdict(), Verdict::Refuted(_)))
    }
}

impl ByAPart {
    /// Why it is no root of the system, or not proved to be one.
    pub fn reason(&self, has_errors: bool) -> Reason {
        match self.lifted.verdict() {
            Verdict::Refuted(value) => words::refuted(value, has_errors),
            Verdict::Undecided(value) => words::undecided(value.as_ref()),
            Verdict::Root(_) => words::undecided(None),
        }
    }
}
