//! Counting work, and stopping it. Budgets count operations, not seconds, so that results repeat.

use std::sync::atomic::{AtomicU64, Ordering::Relaxed};

use crate::number::Function;

/// Lets the caller stop a computation and follow a batch. `()` does neither.
pub trait Monitor: Sync {
    /// Asked very often, so it should be cheap. Once it is true, the call soon ends with
    /// [`ErrorKind::Cancelled`](crate::ErrorKind::Cancelled).
    fn cancelled(&self) -> bool {
        false
    }

    /// Another point of a batch is finished.
    fn point_done(&self) {}

    /// So much more work has been done, in about nanoseconds. The sum is the same on every run.
    #[doc(hidden)]
    fn charged(&self, _work: u64) {}
}

impl Monitor for () {}

/// Why work ended early.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Stop {
    Cancelled,
    OutOfWork,
    /// An argument of this function may meet a pole or a cut, or is too large.
    Undefined(Function),
}

pub type Metered<T> = Result<T, Stop>;

/// A budget, in units of about one product and sum of doubles.
pub struct Meter<'a> {
    monitor: &'a dyn Monitor,
    spent: AtomicU64,
    budget: u64,
}

impl<'a> Meter<'a> {
    pub fn new(monitor: &'a dyn Monitor, budget: u64) -> Meter<'a> {
        Meter { monitor, spent: AtomicU64::new(0), budget }
    }

    /// For work that is known to be worthwhile, and that only the caller stops.
    pub fn unlimited(monitor: &'a dyn Monitor) -> Meter<'a> {
        Meter::new(monitor, u64::MAX)
    }

    /// At most the budget, since how far threads overshoot it depends on their timing.
    pub fn spent(&self) -> u64 {
        self.spent.load(Relaxed).min(self.budget)
    }

    pub fn charge(&self, work: u64) -> Metered<()> {
        let add = |spent: u64| Some(spent.saturating_add(work));
        let (Ok(before) | Err(before)) = self.spent.fetch_update(Relaxed, Relaxed, add);
        let spent = before.saturating_add(work);
        self.monitor.charged(spent.min(self.budget) - before.min(self.budget));
        if self.monitor.cancelled() {
            Err(Stop::Cancelled)
        } else if spent > self.budget {
            Err(Stop::OutOfWork)
        } else {
            Ok(())
        }
    }

    /// Gathers small charges in a hot loop.
    #[inline]
    pub fn tab(&self) -> Tab<'_> {
        Tab { meter: self, owed: 0 }
    }
}

/// Charges that are passed on to a [`Meter`] only now and then.
pub struct Tab<'a> {
    meter: &'a Meter<'a>,
    owed: u64,
}

impl Tab<'_> {
    /// Some tens of microseconds.
    const SETTLE_AT: u64 = 1 << 15;

    #[inline(always)]
    pub fn charge(&mut self, work: u64) -> Metered<()> {
        self.owed += work;
        if self.owed < Self::SETTLE_AT {
            return Ok(());
        }
        Self::pass_on(self.meter, std::mem::take(&mut self.owed))
    }

    #[cold]
    #[inline(never)]
    fn pass_on(meter: &Meter, owed: u64) -> Metered<()> {
        meter.charge(owed)
    }

    #[inline]
    pub fn settle(self) -> Metered<()> {
        self.meter.charge(self.owed)
    }
}

/// Treats a spent budget or an undefined value as an ordinary failure.
pub fn within_budget<T>(outcome: Metered<Option<T>>) -> Metered<Option<T>> {
    match outcome {
        Err(Stop::OutOfWork | Stop::Undefined(_)) => Ok(None),
        other => other,
    }
}

/// Treats an undefined value as an ordinary failure.
pub fn if_defined<T>(outcome: Metered<T>) -> Metered<Option<T>> {
    match outcome {
        Err(Stop::Undefined(_)) => Ok(None),
        other => other.map(Some),
    }
}
