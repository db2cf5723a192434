//! The clusters of a region that are settled, the boxes that they let a search cut out, and the count at the end.
//!
//! A cluster is *settled* if it is among the results, or has no root of the region. Every root of the region in a
//! *cover* is in a result, in a stretch, or in a box that is stated to be unresolved.

use super::placed::cover_of;
use super::{Placed, Question, Stretch};
use crate::boxes;
use crate::facts::Clearing;
use crate::number::Span;
use crate::program::Identity;
use crate::totals::Totals;
use crate::totals::complete::{Argument, RootBound};

pub struct Account<'a> {
    pub(super) identity: Identity,
    pub(super) question: Question<'a>,
    results: Vec<Placed>,
    outside: Vec<Placed>,
    covers: Vec<Vec<Span>>,
    unresolved: Vec<Vec<Span>>,
    clearings: Vec<Clearing>,
    stretches: Vec<Stretch>,
}

/// Every root of the question lies in one of the account's results, stretches or unresolved boxes.
pub struct Searched<'a> {
    account: Account<'a>,
    complete_by: Option<Argument>,
}

impl<'a> Account<'a> {
    pub fn new(question: Question<'a>) -> Account<'a> {
        Account {
            identity: Identity::default(),
            question,
            results: Vec::new(),
            outside: Vec::new(),
            covers: Vec::new(),
            unresolved: Vec::new(),
            clearings: Vec::new(),
            stretches: Vec::new(),
        }
    }

    pub fn question(&self) -> Question<'a> {
        self.question
    }

    pub fn results(&self) -> &[Placed] {
        &self.results
    }

    pub fn outside(&self) -> &[Placed] {
        &self.outside
    }

    pub fn covers(&self) -> &[Vec<Span>] {
        &self.covers
    }

    /// Adds a result. Like the next four, it returns `false` and does nothing for what does not qualify.
    pub fn list(&mut self, placed: Placed) -> bool {
        let qualifies = self.question.has_placed(&placed) && placed.is_of_the_system;
        if qualifies {
            self.covers.extend(placed.cover());
            self.results.push(placed);
        }
        qualifies
    }

    /// Adds a cluster that has no root of the region.
    pub fn set_aside(&mut self, placed: Placed) -> bool {
        let qualifies = self.question.has_placed(&placed) && placed.is_inside() == Some(false);
        if qualifies {
            self.covers.extend(placed.cover());
            self.outside.push(placed);
        }
        qualifies
    }

    /// Adds the cover of a cluster whose roots are all in settled ones.
    pub fn cover_around(&mut self, whole: &Placed) -> bool {
        let qualifies =
            self.question.has_placed(whole) && whole.is_made_of(self.results.iter().chain(&self.outside));
        let cover = whole.cover().filter(|_| qualifies);
        cover.map(|cover| self.covers.push(cover)).is_some()
    }

    /// Adds the cover of a box that has no root.
    pub fn clear(&mut self, clearing: Clearing) -> bool {
        let Question { given, family, .. } = self.question;
        let is_in_the_plane = self.question.is_in_the_plane();
        let qualifies =
            clearing.subject == given.subject && family.is_none() && clearing.is_complex == is_in_the_plane;
        let cover =
            boxes::read_all(clearing.boxes(), boxes::read).and_then(|own| cover_of(&own, is_in_the_plane));
        let Some(cover) = cover.filter(|_| qualifies) else { return false };
        self.covers.push(cover);
        self.clearings.push(clearing);
        true
    }

    pub fn add_stretch(&mut self, stretch: Stretch) -> bool {
        let qualifies = stretch.region == self.question.region.identity && self.question.family.is_none();
        if qualifies {
            self.covers.push(vec![stretch.cover]);
            let place = self.stretches.partition_point(|known| known.cover.lo <= stretch.cover.lo);
            self.stretches.insert(place, stretch);
        }
        qualifies
    }

    /// Claims nothing of this box.
    pub fn leave_unresolved(&mut self, sides: Vec<Span>) {
        assert_eq!(sides.len(), self.question.sides());
        self.covers.push(sides.clone());
        self.unresolved.push(sides);
    }

    /// The system's complex roots in the settled clusters, with multiplicity.
    pub fn settled_roots(&self) -> usize {
        let settled = self.results.iter().chain(&self.outside).filter(|placed| placed.is_of_the_system);
        Totals::new(settled.map(|placed| &placed.holding)).with_multiplicity
    }

    /// With no search, if the settled clusters have every complex root. A real root must then be a complex one too,
    /// as it is for quotients of polynomials.
    pub fn close_by(self, bound: &RootBound) -> Option<Searched<'a>> {
        let program = self.question.program();
        let has_all = program.is_rational() && bound.is_reached(program.identity(), self.settled_roots());
        has_all.then(|| Searched { account: self, complete_by: Some(bound.argument()) })
    }

    /// Every root must be in a cover or in one of `left`. `None` unless each of those is in an unresolved box.
    pub(super) fn close<'p>(self, mut left: impl Iterator<Item = &'p [Span]>) -> Option<Searched<'a>> {
        let is_stated = |sides: &[Span]| {
            self.unresolved
                .iter()
                .any(|stated| sides.iter().zip(stated).all(|(side, own)| side.lies_within(*own)))
        };
        left.all(is_stated).then_some(Searched { account: self, complete_by: None })
    }
}

impl<'a> Searched<'a> {
    pub fn question(&self) -> Question<'a> {
        self.account.question
    }

    pub fn results(&self) -> &[Placed] {
        &self.account.results
    }

    pub fn unresolved(&self) -> &[Vec<Span>] {
        &self.account.unresolved
    }

    /// The argument by which the settled clusters have every complex root, if that took the place of a search.
    pub fn complete_by(&self) -> Option<Argument> {
        self.complete_by
    }

    pub fn clearings(&self) -> &[Clearing] {
        &self.account.clearings
    }

    /// From left to right.
    pub fn stretches(&self) -> &[Stretch] {
        &self.account.stretches
    }

    /// Whether each root that it has proved is in a cluster that is counted with multiplicity.
    pub(crate) fn has_only_clusters(&self) -> bool {
        self.stretches().is_empty() && self.results().iter().all(|placed| !placed.is_real_only)
    }

    /// A lower bound on the distinct roots in the region.
    pub fn least_roots(&self) -> usize {
        let certain = self.results().iter().filter(|own| {
            own.is_inside() == Some(true) && (own.has_a_real_root || self.question().is_in_the_plane())
        });
        Totals::new(certain.map(|placed| &placed.holding)).distinct
    }

    /// An upper bound, if nothing is unresolved and there is no stretch.
    pub fn most_roots(&self) -> Option<usize> {
        self.most_listed_roots().filter(|_| self.stretches().is_empty())
    }

    /// The same for the roots that are in no stretch.
    pub fn most_listed_roots(&self) -> Option<usize> {
        let counts_all = self.unresolved().is_empty() && self.question().region.edges().is_none();
        counts_all.then(|| self.results().iter().map(|placed| placed.most_roots).sum())
    }
}
