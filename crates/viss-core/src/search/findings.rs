//! What a search saw that could explain its failure. The report words it.

use viss_proof::number::Cx;

use super::obstacle::Obstacle;
use super::policy::ROUGHLY_A_ROOT;

/// An equation's change or value, relative to its size.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Share {
    pub size: f64,
    pub equation: usize,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Finding {
    /// Doubles cannot hold a coefficient, or a value at the start.
    OutOfRange,
    Obstacle(Obstacle),
    /// The equations only tend to zero.
    Fading,
    /// A parameter that is in no equation.
    AbsentParameter(usize),
    /// The system with the parameters in place of b is singular.
    NotUnfolded,
    /// Newton's method found no solution of that system.
    NoFold,
    /// A corank that the method does not allow.
    NeedsCorank(usize),
    /// A deflation at a root that did not end.
    Endless {
        corank: usize,
        steps: usize,
    },
    /// A singular root whose perturbation is too large.
    Perturbation(Share),
    /// The residual where a deflation did not end, or at the start.
    Residual(Share),
    TooLargeForSvd,
    /// An augmented size that is past its limit or, if `dense`, past the memory for its couplings.
    TooLarge {
        size: usize,
        dense: bool,
    },
    OutOfWork,
    /// The distance of a solution that is too far.
    TooFar(f64),
    /// Newton's method converged somewhere that the test did not confirm.
    Unproved,
}

impl Finding {
    /// The least explains a failure best: first by its kind, and then within that.
    fn rank(&self) -> (u8, f64) {
        match *self {
            Finding::OutOfRange
            | Finding::Obstacle(_)
            | Finding::Fading
            | Finding::AbsentParameter(_)
            | Finding::NotUnfolded
            | Finding::NoFold => (0, 0.0),
            Finding::NeedsCorank(_) => (1, 0.0),
            Finding::Endless { steps, .. } => (2, -(steps as f64)),
            Finding::Perturbation(share) => (3, share.size),
            Finding::Residual(_) => (4, 0.0),
            Finding::TooLargeForSvd => (5, 0.0),
            Finding::TooLarge { .. } => (6, 0.0),
            Finding::OutOfWork => (7, 0.0),
            Finding::TooFar(distance) => (8, distance),
            Finding::Unproved => (9, 0.0),
        }
    }
}

/// A root that is past `max_distance`.
#[derive(Debug)]
pub(crate) struct FarRoot {
    pub point: Vec<Cx<f64>>,
    pub distance: f64,
}

#[derive(Debug, Default)]
pub(crate) struct Findings {
    /// The best of each kind, in order of rank.
    pub(super) list: Vec<Finding>,
    pub far_root: Option<FarRoot>,
    pub highest_bits: u32,
    /// The coranks that a tolerance gave.
    pub coranks: Vec<usize>,
}

impl Findings {
    pub fn note(&mut self, finding: Finding) {
        match self.list.binary_search_by_key(&finding.rank().0, |other| other.rank().0) {
            Ok(place) if finding.rank() < self.list[place].rank() => self.list[place] = finding,
            Ok(_) => {}
            Err(place) => self.list.insert(place, finding),
        }
    }

    /// `residual` is that of the start, or `None` if doubles cannot hold it.
    pub(super) fn note_start(&mut self, residual: Option<Share>) {
        match residual {
            None => self.note(Finding::OutOfRange),
            Some(share) if share.size > ROUGHLY_A_ROOT => self.note(Finding::Residual(share)),
            Some(_) => {}
        }
    }

    pub fn in_order(&self) -> impl Iterator<Item = Finding> {
        self.list.iter().copied()
    }

    /// The one that explains the failure best.
    pub fn foremost(&self) -> Option<Finding> {
        // A method that found a singular root was not the obstacle.
        let method_served = self.list.iter().any(|finding| matches!(finding, Finding::Perturbation(_)));
        self.list
            .iter()
            .copied()
            .find(|finding| !(method_served && matches!(finding, Finding::NeedsCorank(_))))
    }

    /// The distance of the nearest solution that was too far.
    pub fn nearest(&self) -> Option<f64> {
        self.list
            .iter()
            .find_map(|finding| if let Finding::TooFar(distance) = finding { Some(*distance) } else { None })
    }

    pub fn suspects_a_curve(&self) -> bool {
        self.list.iter().any(|finding| matches!(finding, Finding::Endless { .. }))
    }

    /// The root is known to be isolated, so a deflation that did not end was only too deep.
    pub fn rule_out_a_curve(&mut self) {
        self.list.retain(|finding| !matches!(finding, Finding::Endless { .. }));
        self.note(Finding::OutOfWork);
    }
}
