//! From what was sent to work that can be run. The server, the jobs and the command line all come
//! through here.

mod check;
mod json;
mod options;
mod point;

use axum::body::Bytes;
pub use check::check;
use json::Object;
pub use json::is_json;
pub use options::Overrides;
use rayon::prelude::*;
use serde_json::value::RawValue;
use viss_core::{Batch, BatchEntry, Limits, Monitor, Options, Point, Report, System};

use crate::problem::Problem;

/// The most bytes that the results of a batch may be expected to take. The databases hold 1 GB.
const LARGEST_ANSWER: usize = 900 << 20;

/// A request as it was sent, which is also how a job stores it.
#[derive(Clone, Default)]
pub struct Submission {
    pub query: String,
    pub body: Bytes,
    /// The second of two files.
    pub second: Option<Bytes>,
}

/// What a route takes.
#[derive(Clone, Copy, PartialEq)]
pub enum Expect {
    One,
    Many,
    Either,
}

pub struct Work {
    system: System,
    options: Options,
    points: Points,
}

enum Points {
    One(Point),
    Many(Vec<Point>),
}

pub enum Outcome {
    One(Box<Report>),
    Many(Batch),
}

impl Submission {
    /// Reads and checks everything. Options in `overrides` and the query outrank those in a body.
    pub fn prepare(&self, expect: Expect, overrides: &Overrides, limits: Limits) -> Result<Work, Problem> {
        let text = viss_formats::decode(&self.body);
        let (system, points, in_body) = if self.second.is_none() && (is_json(&text) || expect == Expect::One)
        {
            from_json(&text, expect, limits)?
        } else if text.trim().is_empty() {
            return Err(Problem::malformed("the body is empty; send a JSON request or a solver's file"));
        } else {
            let file = viss_formats::read(&self.body, self.second.as_deref(), limits)?;
            (file.system, Points::Many(file.points), Overrides::default())
        };
        let mut options = Options::default();
        options.augmented_system = matches!(points, Points::One(_));
        for layer in [&in_body, &Overrides::from_query(&self.query)?, overrides] {
            layer.apply(&mut options);
        }
        options.validate(&limits)?;
        let work = Work { system, options, points };
        work.check_size().map(|()| work)
    }
}

fn from_json(text: &str, expect: Expect, limits: Limits) -> Result<(System, Points, Overrides), Problem> {
    let mut object = Object::of_body(text)?;
    object.allow(&[&json::SYSTEM_FIELDS[..], &["point", "points"], &Overrides::FIELDS].concat())?;
    let overrides = Overrides::from_object(&mut object)?;
    let system = object.system(None, limits)?;
    let points = match (object.take::<&RawValue>("point")?, object.take::<Vec<&RawValue>>("points")?) {
        (Some(_), Some(_)) => return Err(Problem::invalid("give `point` or `points`, not both")),
        (Some(point), None) if expect != Expect::Many => {
            Points::One(point::read(point, &system).map_err(|problem| problem.about("point"))?)
        }
        (None, Some(points)) if expect != Expect::One => {
            if points.len() > limits.points {
                return Err(Problem::invalid(format!(
                    "`points` is past the limit of {} points",
                    limits.points
                )));
            }
            let read = |point: &&RawValue| {
                point::read(point, &system).unwrap_or_else(|fault| Point::unreadable(fault.to_string()))
            };
            Points::Many(points.par_iter().map(read).collect())
        }
        (Some(_), None) => {
            return Err(Problem::invalid("this route takes `points`; one `point` goes to /v1/verify"));
        }
        (None, Some(_)) => {
            return Err(Problem::invalid("this route takes one `point`; `points` go to /v1/batch"));
        }
        (None, None) if expect == Expect::Many => return Err(json::missing("points")),
        (None, None) => return Err(json::missing("point")),
    };
    Ok((system, points, overrides))
}

impl Work {
    pub fn points(&self) -> usize {
        match &self.points {
            Points::One(_) => 1,
            Points::Many(points) => points.len(),
        }
    }

    /// Each result repeats the system and has a box for each variable.
    fn check_size(&self) -> Result<(), Problem> {
        let text: usize = self.system.equations().iter().map(String::len).sum();
        let copies = if self.options.augmented_system { 4 } else { 2 };
        let box_bytes = 200 + 6 * self.options.digits.unwrap_or(0) as usize;
        let each = 600 + copies * text + self.system.variables().len() * box_bytes;
        match LARGEST_ANSWER / each {
            most if self.points() > most.max(1) => Err(Problem::invalid(format!(
                "the results would be past the limit of {} MB; send at most {most} points of this system at a time",
                LARGEST_ANSWER >> 20
            ))),
            _ => Ok(()),
        }
    }

    pub fn run(&self, monitor: &dyn Monitor) -> Result<Outcome, Problem> {
        let outcome = match &self.points {
            Points::One(point) => {
                Outcome::One(Box::new(self.system.verify_monitored(point, &self.options, monitor)?))
            }
            Points::Many(points) => {
                Outcome::Many(self.system.verify_batch(points, &self.options, monitor)?)
            }
        };
        let (singular, regular, not_verified) = outcome.counts();
        for (status, count) in [("singular", singular), ("regular", regular), ("not_verified", not_verified)]
        {
            if count > 0 {
                metrics::counter!("viss_points_total", "status" => status).increment(count as u64);
            }
        }
        Ok(outcome)
    }
}

impl Outcome {
    /// How many results are singular, regular and not verified.
    pub fn counts(&self) -> (usize, usize, usize) {
        match self {
            Outcome::Many(Batch { summary, .. }) => (summary.singular, summary.regular, summary.not_verified),
            Outcome::One(report) => match report.status {
                viss_core::Status::Singular => (1, 0, 0),
                viss_core::Status::Regular => (0, 1, 0),
                _ => (0, 0, 1),
            },
        }
    }

    /// The JSON, in pieces. A batch is written on all threads.
    pub fn into_json(self) -> Vec<Vec<u8>> {
        const RESULTS_A_PIECE: usize = 128;
        fn write(mut json: Vec<u8>, value: &impl serde::Serialize) -> Vec<u8> {
            serde_json::to_writer(&mut json, value).expect("results are plain data");
            json
        }
        let batch = match self {
            Outcome::One(report) => return vec![write(Vec::with_capacity(4096), &report)],
            Outcome::Many(batch) => batch,
        };
        // Each is written as a list in a buffer that is used again, and then loses its brackets.
        let piece = |buffer: &mut Vec<u8>, (index, results): (usize, &[BatchEntry])| {
            buffer.clear();
            *buffer = write(std::mem::take(buffer), &results);
            buffer[0] = b',';
            buffer[usize::from(index == 0)..buffer.len() - 1].to_vec()
        };
        let mut pieces = vec![br#"{"results":["#.to_vec()];
        pieces.par_extend(batch.results.par_chunks(RESULTS_A_PIECE).enumerate().map_init(Vec::new, piece));
        pieces.extend([write(br#"],"summary":"#.into(), &batch.summary), b"}".into()]);
        // The answer need not wait while the results are freed.
        rayon::spawn(move || drop(batch));
        pieces
    }
}
