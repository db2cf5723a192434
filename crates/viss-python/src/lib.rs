//! The service's requests, answered in the caller's process. `python/viss` gives them their Python form.
#![cfg(feature = "extension")]

mod background;

use background::{Link, in_the_background};
use pyo3::prelude::*;
use viss_core::{Limits, Task, Verdict};
use viss_request::{Answer, Expect, Overrides, Piece, Refusal, Submission, Work};

type Json = Vec<u8>;

fn limits(region_work: Option<usize>) -> Limits {
    let mut limits = Limits::default();
    limits.region_work = region_work.unwrap_or(limits.region_work);
    limits
}

/// A request that has been read.
#[pyclass(frozen)]
struct Prepared(Work);

#[pymethods]
impl Prepared {
    #[new]
    #[pyo3(signature = (route, query, files, region_work=None))]
    fn new(
        py: Python,
        route: &str,
        query: String,
        files: Vec<Json>,
        region_work: Option<usize>,
    ) -> PyResult<Prepared> {
        let expect = match route {
            "verify" => Expect::One,
            "batch" => Expect::Many,
            "diagram" => Expect::Diagram,
            _ => Expect::NoPoint,
        };
        let mut files = files.into_iter().map(Into::into);
        let submission = Submission { query, body: files.next().unwrap_or_default(), second: files.next() };
        let prepare =
            |link: &Link| submission.prepare(expect, &Overrides::default(), limits(region_work), link);
        in_the_background(py, None, None, prepare).map(Prepared)
    }

    /// How many points or paths there are.
    fn steps(&self) -> usize {
        self.0.points()
    }

    /// The JSON that the route would give. `parts` are what `results_alone` gave for its first points, and `workers` does the
    /// tasks of a solve. `progress` is told how many steps are done.
    #[pyo3(signature = (progress=None, workers=None, parts=Vec::new()))]
    fn answer(
        &self,
        py: Python,
        progress: Option<Py<PyAny>>,
        workers: Option<Py<PyAny>>,
        parts: Vec<Json>,
    ) -> PyResult<Json> {
        let has_workers = workers.is_some();
        in_the_background(py, progress, workers, |link| {
            if self.0.is_a_diagram() {
                return Ok(self.0.diagram_json(usize::MAX, has_workers.then_some(link as _), link)?.json);
            }
            let request = self.0.request()?;
            let mut answer = Answer::new(&self.0, &request, usize::MAX);
            if has_workers {
                answer = answer.with_workers(link);
            }
            let mut json = Vec::new();
            let mut sink = |piece: Piece| {
                json.extend(piece.json);
                Ok::<_, Refusal>(())
            };
            parts.into_iter().try_for_each(|part| answer.adopt(&part, &mut sink))?;
            let (last, _) = answer.write(link, &mut sink)?;
            sink(last).map(|()| json)
        })
    }

    /// The results of a list, with nothing that depends on other results.
    fn results_alone(&self, py: Python) -> PyResult<Json> {
        in_the_background(py, None, None, |link| self.0.results_alone(link))
    }

    /// Does one task of a solve or a diagram.
    fn perform(&self, py: Python, task: Json) -> PyResult<Json> {
        in_the_background(py, None, None, |link| {
            let task: Task = serde_json::from_slice(&task)
                .map_err(|_| Refusal::invalid("the task is from another release"))?;
            Ok(serde_json::to_vec(&self.0.perform(&task, link)?).expect("an outcome is plain data"))
        })
    }
}

#[pyfunction]
#[pyo3(signature = (body, region_work=None))]
fn check(py: Python, body: Json, region_work: Option<usize>) -> PyResult<Json> {
    in_the_background(py, None, None, |link| {
        let verdict = Verdict::from(viss_request::check(&body, limits(region_work), link)?);
        Ok(serde_json::to_vec(&verdict).expect("a verdict is plain data"))
    })
}

/// The SVG of a diagram.
#[pyfunction]
#[pyo3(signature = (diagram, variable=None))]
fn picture(py: Python, diagram: Json, variable: Option<String>) -> PyResult<String> {
    in_the_background(py, None, None, |_| viss_request::picture(&diagram, variable.as_deref()))
}

#[pymodule]
fn _native(module: &Bound<PyModule>) -> PyResult<()> {
    module.add("__version__", env!("CARGO_PKG_VERSION"))?;
    module.add_class::<Prepared>()?;
    module.add_function(wrap_pyfunction!(picture, module)?)?;
    module.add_function(wrap_pyfunction!(check, module)?)
}
