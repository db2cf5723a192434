//! The service's requests, answered in the caller's process. `python/viss` gives them their Python form.
#![cfg(feature = "extension")]

use std::sync::atomic::{AtomicBool, Ordering::Relaxed};
use std::time::Duration;

use pyo3::exceptions::PyValueError;
use pyo3::prelude::*;
use viss_core::{Limits, Monitor, Verdict};
use viss_request::{Answer, Expect, Overrides, Refusal, Submission};

/// How long Ctrl-C can go unnoticed.
const SIGNALS_EVERY: Duration = Duration::from_millis(50);
/// Reading recurses as deep as the limit on nesting. This is what a main thread has.
const STACK: usize = 8 << 20;

#[derive(Default)]
struct Interrupted(AtomicBool);

impl Monitor for Interrupted {
    fn cancelled(&self) -> bool {
        self.0.load(Relaxed)
    }
}

fn answer(route: &str, submission: &Submission, monitor: &dyn Monitor) -> Result<Vec<u8>, Refusal> {
    let expect = match route {
        "verify" => Expect::One,
        "batch" => Expect::Many,
        "solve" => Expect::NoPoint,
        _ => {
            let verdict = Verdict::from(viss_request::check(&submission.body, Limits::default(), monitor)?);
            return Ok(serde_json::to_vec(&verdict).expect("a verdict is plain data"));
        }
    };
    let (work, mut json) =
        (submission.prepare(expect, &Overrides::default(), Limits::default(), monitor)?, Vec::new());
    let (last, _) = Answer::new(&work, usize::MAX).write::<Refusal>(monitor, &mut |piece| {
        json.extend(piece.json);
        Ok(())
    })?;
    json.extend(last.json);
    Ok(json)
}

/// The JSON that the route would give. Only the thread that called may handle signals, so another does the work.
#[pyfunction]
fn call(py: Python, route: &str, query: String, files: Vec<Vec<u8>>) -> PyResult<Vec<u8>> {
    let mut files = files.into_iter().map(Into::into);
    let submission = Submission { query, body: files.next().unwrap_or_default(), second: files.next() };
    let (interrupted, is_done, caller) =
        (Interrupted::default(), AtomicBool::new(false), std::thread::current());
    py.detach(|| {
        std::thread::scope(|scope| {
            let worker = std::thread::Builder::new().stack_size(STACK).spawn_scoped(scope, || {
                let json = answer(route, &submission, &interrupted);
                is_done.store(true, Relaxed);
                caller.unpark();
                json
            })?;
            loop {
                std::thread::park_timeout(SIGNALS_EVERY);
                if is_done.load(Relaxed) || worker.is_finished() {
                    break;
                }
                Python::attach(|py| py.check_signals())
                    .inspect_err(|_| interrupted.0.store(true, Relaxed))?;
            }
            let json = worker.join().unwrap_or_else(|panic| std::panic::resume_unwind(panic));
            json.map_err(|refusal| PyValueError::new_err(refusal.to_string()))
        })
    })
}

#[pymodule]
fn _native(module: &Bound<PyModule>) -> PyResult<()> {
    module.add("__version__", env!("CARGO_PKG_VERSION"))?;
    module.add_function(wrap_pyfunction!(call, module)?)
}
