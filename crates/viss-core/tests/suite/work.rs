//! The limit on the work of a region or a diagram, by counted work.

use std::sync::atomic::{AtomicU64, Ordering::Relaxed};

use viss_core::{Limits, Monitor, Options, Region, System, Vary};

const UNIT: u64 = 1_000_000_000;

#[derive(Default)]
struct Counter {
    work: AtomicU64,
    /// The work at the last report of progress, and the most between two.
    at_the_last_point: AtomicU64,
    longest_silence: AtomicU64,
}

impl Monitor for Counter {
    fn point_done(&self) {
        let work = self.work.load(Relaxed);
        self.longest_silence.fetch_max(work - self.at_the_last_point.swap(work, Relaxed), Relaxed);
    }

    fn charged(&self, work: u64) {
        self.work.fetch_add(work, Relaxed);
    }
}

fn limits(units: usize) -> Limits {
    let mut limits = Limits::default();
    limits.region_work = units;
    limits
}

/// The answer as JSON, and what it has taken.
fn solved(text: &str, units: usize, threads: usize) -> (serde_json::Value, Counter) {
    let system = System::builder().limits(limits(units)).read(text).unwrap();
    let system = if system.has_a_region() { system } else { system.within(&Region::real()).unwrap() };
    let (pool, counter) =
        (rayon::ThreadPoolBuilder::new().num_threads(threads).build().unwrap(), Counter::default());
    let batch = pool.install(|| system.solve(&Options::default(), &counter)).unwrap();
    (serde_json::json!(batch), counter)
}

#[test]
fn a_search_keeps_to_its_limit_reports_its_progress_and_repeats() {
    for text in ["sin(x); 0 <= x <= 1e9", "besselj(0, x) = 0; 0 <= x <= 1e6", "sin(x) + sin(y) = 2; x = y^2"]
    {
        let (answer, counter) = solved(text, 1, 3);
        let work = counter.work.load(Relaxed);
        assert!((UNIT / 2..UNIT * 3 / 2).contains(&work), "{text}: {work}");
        assert!(counter.longest_silence.load(Relaxed) < UNIT / 2, "{text}");
        assert!(answer["region"]["complete"].is_null());
        let (again, counter) = solved(text, 1, 1);
        assert!(again == answer && counter.work.load(Relaxed) == work, "{text}");
    }
}

#[test]
fn a_search_that_gets_nowhere_leaves_most_of_its_work() {
    for text in [
        "x^2 + y^2 + z^2 = 1; 2*x^2 + 2*y^2 + 2*z^2 = 2; (x^2 + y^2 + z^2)^2 = 1",
        "exp(x + y) = exp(x)*exp(y); x = y^2",
        "(exp(x) - 1 - x)/x^2 = 1/2 + y^2; x*y = 0",
        "tanh(x) = tanh(y); x = y + 1",
    ] {
        let work = solved(text, 20, 2).1.work.into_inner();
        assert!(work < 2 * UNIT, "{text}: {work}");
    }
}

#[test]
fn the_searches_of_a_diagram_share_one_limit() {
    let builder = System::builder().limits(limits(1)).vary(Vary::new("a", "0.001", "1"));
    let counter = Counter::default();
    let diagram =
        builder.read("sin(x) = a*x; 1 <= x <= 500").unwrap().diagram(&Options::default(), &counter).unwrap();
    assert!((UNIT / 2..UNIT * 3 / 2).contains(&counter.work.into_inner()));
    assert!(diagram.undecided.iter().any(|gap| gap.reason.contains("limit on work")));
}
