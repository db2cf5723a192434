//! A limit on all the work that is done under one monitor, whatever meters it goes through.

use std::sync::atomic::{AtomicU64, Ordering::Relaxed};

use viss_proof::meter::{Metered, Stop};
use viss_proof::number::with_its_toll;

use crate::Monitor;

/// Passes on only a cancellation.
pub(crate) struct Uncharged<'a>(pub &'a dyn Monitor);

impl Monitor for Uncharged<'_> {
    fn cancelled(&self) -> bool {
        self.0.cancelled()
    }
}

/// It cancels the work once that is past its limit.
struct Allowance<'a> {
    monitor: &'a dyn Monitor,
    spent: AtomicU64,
    limit: u64,
}

impl Monitor for Allowance<'_> {
    fn cancelled(&self) -> bool {
        self.spent.load(Relaxed) > self.limit || self.monitor.cancelled()
    }

    fn charged(&self, work: u64) {
        self.spent.fetch_add(work.min(self.limit + 1), Relaxed);
    }
}

pub(crate) struct Spent<T> {
    /// `None` if the limit was passed.
    pub outcome: Option<T>,
    /// At most the limit, since how far threads pass it depends on their timing. The caller charges it.
    pub work: u64,
}

/// `work` must end soon after its monitor has cancelled it.
pub(crate) fn within<T>(
    limit: u64,
    monitor: &dyn Monitor,
    work: impl FnOnce(&dyn Monitor) -> T,
) -> Metered<Spent<T>> {
    // No run is this long, and sums of such limits do not overflow.
    let limit = limit.min(1 << 56);
    let allowance = Allowance { monitor, spent: AtomicU64::new(0), limit };
    let (outcome, toll) = with_its_toll(|| work(&allowance));
    let spent = allowance.spent.into_inner();
    match monitor.cancelled() {
        true => Err(Stop::Cancelled),
        false => Ok(Spent { outcome: (spent <= limit).then_some(outcome), work: (spent + toll).min(limit) }),
    }
}
