//! How long the runner has been waiting for the database, so that a replica which takes no jobs is not called ready.

use std::collections::BTreeMap;
use std::sync::{Mutex, MutexGuard, PoisonError};
use std::time::{Duration, Instant};

/// The runner counts as stuck once it has waited this long for one answer.
const STUCK_AFTER: Duration = Duration::from_secs(2);

/// When each wait began, in that order.
#[derive(Default)]
pub(super) struct Waits(Mutex<BTreeMap<u64, Instant>>);

/// It ends when it is dropped.
pub(super) struct Wait<'a>(&'a Waits, u64);

impl Waits {
    fn all(&self) -> MutexGuard<'_, BTreeMap<u64, Instant>> {
        self.0.lock().unwrap_or_else(PoisonError::into_inner)
    }

    pub fn begin(&self) -> Wait<'_> {
        let mut all = self.all();
        let turn = all.last_key_value().map_or(0, |(last, _)| last + 1);
        all.insert(turn, Instant::now());
        Wait(self, turn)
    }

    pub fn has_a_long_one(&self) -> bool {
        self.all().first_key_value().is_some_and(|(_, began)| began.elapsed() > STUCK_AFTER)
    }
}

impl Drop for Wait<'_> {
    fn drop(&mut self) {
        self.0.all().remove(&self.1);
    }
}
