//! The work that is done in balls, counted as it is done: a function's can grow a thousandfold with its argument. It bears on no value.

use std::cell::{Cell, RefCell};

use rustc_hash::FxHashSet;

thread_local! {
    static SPENT: Cell<u64> = const { Cell::new(0) };
    /// The kept values that have been charged for.
    static PAID: RefCell<FxHashSet<u64>> = RefCell::default();
}

/// In about nanoseconds.
fn spend(work: u64) {
    SPENT.set(SPENT.get().saturating_add(work));
}

/// For a product of so many bits, with the sum that mostly goes with it.
#[inline]
pub(super) fn spend_on_a_product(bits: u32) {
    spend(400 + u64::from(bits) / 4 + u64::from(bits).pow(2) / 12_000);
}

/// For a value that a thread may have kept. It is charged at its first use in each count, so that all threads count alike.
pub(super) fn spend_once(key: u64, work: u64) {
    if PAID.with_borrow_mut(|paid| paid.insert(key)) {
        spend(work);
    }
}

/// What `work` gives, and what it has spent in balls. A call around this one does not count that again.
pub fn with_its_toll<T>(work: impl FnOnce() -> T) -> (T, u64) {
    let (outer, paid) = (SPENT.replace(0), PAID.take());
    let value = work();
    PAID.set(paid);
    (value, SPENT.replace(outer))
}

/// That of the innermost [`with_its_toll`].
pub fn toll_so_far() -> u64 {
    SPENT.get()
}
