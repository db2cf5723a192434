//! Only the thread that called may handle signals. So another does the work, and the caller runs any Python for it.

use std::sync::atomic::{AtomicBool, AtomicUsize, Ordering::Relaxed};
use std::sync::mpsc::{Receiver, RecvTimeoutError, Sender, channel};
use std::time::Duration;

use pyo3::exceptions::{PyRuntimeError, PyValueError};
use pyo3::prelude::*;
use viss_core::{Done, Monitor, Task, Workers};
use viss_request::Refusal;

use crate::Json;

/// How long Ctrl-C can go unnoticed.
const SIGNALS_EVERY: Duration = Duration::from_millis(50);
/// Reading recurses as deep as the limit on nesting. This is what a main thread has.
const STACK: usize = 8 << 20;

/// Tasks for Python's workers, and where their outcomes go.
type Errand = (Vec<Task>, Sender<Vec<Done>>);

#[derive(Default)]
struct Progress {
    is_interrupted: AtomicBool,
    steps: AtomicUsize,
}

/// The work's end of its link to the caller. Dropping it tells the caller that the work has ended.
pub struct Link<'a> {
    progress: &'a Progress,
    errands: Sender<Errand>,
}

impl Monitor for Link<'_> {
    fn cancelled(&self) -> bool {
        self.progress.is_interrupted.load(Relaxed)
    }

    fn point_done(&self) {
        self.progress.steps.fetch_add(1, Relaxed);
    }
}

impl Workers for Link<'_> {
    fn run(&self, tasks: Vec<Task>) -> Option<Vec<Done>> {
        let (reply, outcomes) = channel();
        self.errands.send((tasks, reply)).ok()?;
        outcomes.recv().ok()
    }
}

/// Meanwhile `on_progress` is called with the number of steps done, and `workers` with each list of tasks.
pub fn in_the_background<T: Send>(
    py: Python,
    on_progress: Option<Py<PyAny>>,
    workers: Option<Py<PyAny>>,
    work: impl FnOnce(&Link) -> Result<T, Refusal> + Send,
) -> PyResult<T> {
    let progress = Progress::default();
    let caller = Caller { progress: &progress, on_progress, workers };
    py.detach(|| {
        std::thread::scope(|scope| {
            let (errands, inbox) = channel();
            let link = Link { progress: &progress, errands };
            let worker =
                std::thread::Builder::new().stack_size(STACK).spawn_scoped(scope, move || work(&link))?;
            caller.attend(inbox).inspect_err(|_| progress.is_interrupted.store(true, Relaxed))?;
            let outcome = worker.join().unwrap_or_else(|panic| std::panic::resume_unwind(panic));
            outcome.map_err(|refusal| PyValueError::new_err(refusal.to_string()))
        })
    })
}

struct Caller<'a> {
    progress: &'a Progress,
    on_progress: Option<Py<PyAny>>,
    workers: Option<Py<PyAny>>,
}

impl Caller<'_> {
    /// Until the work ends, or Python raises.
    fn attend(&self, inbox: Receiver<Errand>) -> PyResult<()> {
        loop {
            match inbox.recv_timeout(SIGNALS_EVERY) {
                Ok((tasks, reply)) => drop(reply.send(self.delegate(&tasks)?)),
                Err(RecvTimeoutError::Timeout) => {}
                Err(RecvTimeoutError::Disconnected) => return Ok(()),
            }
            Python::attach(|py| {
                let steps = self.progress.steps.load(Relaxed);
                self.on_progress.iter().try_for_each(|tell| tell.call1(py, (steps,)).map(drop))?;
                py.check_signals()
            })?;
        }
    }

    fn delegate(&self, tasks: &[Task]) -> PyResult<Vec<Done>> {
        let workers = self.workers.as_ref().ok_or_else(|| PyRuntimeError::new_err("there are no workers"))?;
        let tasks: Vec<Json> =
            tasks.iter().map(|task| serde_json::to_vec(task).expect("a task is plain data")).collect();
        let outcomes: Vec<Json> = Python::attach(|py| workers.call1(py, (tasks,))?.extract(py))?;
        let foreign = |error| PyRuntimeError::new_err(format!("a worker's answer cannot be read: {error}"));
        outcomes.iter().map(|outcome| serde_json::from_slice(outcome).map_err(foreign)).collect()
    }
}
