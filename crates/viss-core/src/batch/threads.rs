//! Work on a list, on all cores.

use std::ops::ControlFlow;
use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};

use crate::Error;

/// `work` on the numbers from 0 to `count`, and its outcomes in order. After an error or a break no
/// further one is begun. On rayon's shared threads a long batch would keep all other work waiting;
/// threads of its own get only their share of the processor.
pub(crate) fn on_own_threads<T: Send>(
    count: usize,
    work: impl Fn(usize) -> Result<ControlFlow<T, T>, Error> + Sync,
) -> Result<Vec<T>, Error> {
    let next = AtomicUsize::new(0);
    let take_turns = || {
        let turns = std::iter::repeat_with(|| next.fetch_add(1, Relaxed)).take_while(|&index| index < count);
        let turn = |index| {
            let outcome = work(index);
            if !matches!(outcome, Ok(ControlFlow::Continue(_))) {
                next.store(count, Relaxed);
            }
            (index, outcome.map(|(ControlFlow::Continue(value) | ControlFlow::Break(value))| value))
        };
        turns.map(turn).collect::<Vec<_>>()
    };
    let mut outcomes = std::thread::scope(|scope| {
        // If no thread can be had, this one does the work.
        let spawn = |_| std::thread::Builder::new().spawn_scoped(scope, take_turns).ok();
        let others: Vec<_> = (1..rayon::current_num_threads().min(count)).filter_map(spawn).collect();
        let mut outcomes = take_turns();
        for other in others {
            outcomes.extend(other.join().unwrap_or_else(|panic| std::panic::resume_unwind(panic)));
        }
        outcomes
    });
    outcomes.sort_unstable_by_key(|(index, _)| *index);
    outcomes.into_iter().map(|(_, outcome)| outcome).collect()
}
