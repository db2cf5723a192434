//! The work that a search has done, and what it may still do.

/// What some work was spent on.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Use {
    Search,
    /// Pieces that splitting is unlikely to settle.
    Doubt,
    /// A verification that has failed.
    Failure,
}

pub(super) struct Purse {
    budget: u64,
    /// What each thing that seems to lead nowhere may take.
    pub patience: u64,
    pub spent: u64,
    /// Since the last new root.
    in_doubt: u64,
    on_failures: u64,
    /// What had been spent when the last new root was found, or a curve of them was first seen.
    at_the_last_news: u64,
    has_a_curve: bool,
}

impl Purse {
    pub fn new(budget: u64, patience: u64) -> Purse {
        Purse {
            budget,
            patience,
            spent: 0,
            in_doubt: 0,
            on_failures: 0,
            at_the_last_news: 0,
            has_a_curve: false,
        }
    }

    pub fn spend(&mut self, work: u64, on: Use) {
        self.spent += work;
        self.in_doubt += if on == Use::Doubt { work } else { 0 };
        self.on_failures += if on == Use::Failure { work } else { 0 };
    }

    pub fn note_a_root(&mut self) {
        (self.in_doubt, self.at_the_last_news) = (0, self.spent);
    }

    /// The search cannot finish then, and goes on only while it finds other roots.
    pub fn note_a_curve(&mut self) {
        if !std::mem::replace(&mut self.has_a_curve, true) {
            self.at_the_last_news = self.spent;
        }
    }

    pub fn budget(&self) -> u64 {
        self.budget
    }

    pub fn close(&mut self) {
        self.budget = 0;
    }

    /// Whether the search has met what it is unlikely to settle.
    pub fn is_discouraged(&self) -> bool {
        self.has_a_curve || self.in_doubt >= self.patience / 2
    }

    pub fn left_for(&self, purpose: Use) -> u64 {
        let end = if self.has_a_curve {
            self.budget.min(self.at_the_last_news + self.patience)
        } else {
            self.budget
        };
        end.saturating_sub(self.spent).min(match purpose {
            Use::Search => u64::MAX,
            Use::Doubt => self.patience.saturating_sub(self.in_doubt),
            Use::Failure => (2 * self.patience).saturating_sub(self.on_failures),
        })
    }
}
