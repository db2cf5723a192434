//! Work on all cores, on threads that live only as long as it does. A shared pool would keep all other work
//! waiting behind a long batch, and a forked process would wait for its threads for good.

use std::ops::ControlFlow;
use std::sync::OnceLock;
use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};

/// As many as rayon would use: those of the pool that the caller is in, or `RAYON_NUM_THREADS`, or the cores.
pub fn available() -> usize {
    static DEFAULT: OnceLock<usize> = OnceLock::new();
    if rayon_core::current_thread_index().is_some() {
        return rayon_core::current_num_threads();
    }
    *DEFAULT.get_or_init(|| {
        let asked = std::env::var("RAYON_NUM_THREADS").ok().and_then(|text| text.parse().ok());
        asked
            .filter(|&threads| threads > 0)
            .unwrap_or(std::thread::available_parallelism().map_or(1, usize::from))
    })
}

/// Runs `work` on up to so many threads at once, this one among them.
fn on_threads(most: usize, work: &(dyn Fn() + Sync)) {
    std::thread::scope(|scope| {
        // If no thread can be had, this one does the work.
        let spawn = |_| std::thread::Builder::new().spawn_scoped(scope, work).ok();
        let others: Vec<_> = (1..available().min(most)).filter_map(spawn).collect();
        work();
        for other in others {
            other.join().unwrap_or_else(|panic| std::panic::resume_unwind(panic));
        }
    });
}

/// `work` on the numbers from 0 to `count`, and its outcomes in order. After an error or a break no
/// further one is begun.
pub fn map_until<T: Send, E: Send>(
    count: usize,
    work: impl Fn(usize) -> Result<ControlFlow<T, T>, E> + Sync,
) -> Result<Vec<T>, E> {
    let next = AtomicUsize::new(0);
    let gathered = std::sync::Mutex::new(Vec::new());
    on_threads(count, &|| {
        let turns = std::iter::repeat_with(|| next.fetch_add(1, Relaxed)).take_while(|&index| index < count);
        let turn = |index| {
            let outcome = work(index);
            if !matches!(outcome, Ok(ControlFlow::Continue(_))) {
                next.store(count, Relaxed);
            }
            (index, outcome.map(|(ControlFlow::Continue(value) | ControlFlow::Break(value))| value))
        };
        let own: Vec<_> = turns.map(turn).collect();
        gathered.lock().expect("no thread panics while it holds this").push(own);
    });
    let mut in_order: Vec<Option<Result<T, E>>> = Vec::new();
    for (index, outcome) in gathered.into_inner().expect("no thread has panicked").into_iter().flatten() {
        in_order.resize_with(in_order.len().max(index + 1), || None);
        in_order[index] = Some(outcome);
    }
    in_order.into_iter().flatten().collect()
}

/// As [`map_until`], to the end.
pub fn map<T: Send, E: Send>(count: usize, work: impl Fn(usize) -> Result<T, E> + Sync) -> Result<Vec<T>, E> {
    map_until(count, |index| work(index).map(ControlFlow::Continue))
}

/// The sum of `work` on each item.
pub fn sum_over<T: Send>(items: &mut [T], work: impl Fn(&mut T) -> u64 + Sync) -> u64 {
    /// Items that a thread takes at a time.
    const AT_ONCE: usize = 16;
    let parts = std::sync::Mutex::new(items.chunks_mut(AT_ONCE));
    let total = std::sync::atomic::AtomicU64::new(0);
    on_threads(usize::MAX, &|| {
        while let Some(part) = { parts.lock().expect("no thread panics while it holds this").next() } {
            total.fetch_add(part.iter_mut().map(&work).sum(), Relaxed);
        }
    });
    total.into_inner()
}
