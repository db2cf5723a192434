//! Reading a request.

use std::borrow::Cow;
use std::ops::{ControlFlow, Range};
use std::sync::OnceLock;

use bytes::Bytes;
use serde_json::value::RawValue;
use viss_core::{
    Batch, Detail, Diagram, Done, Limits, Monitor, Options, Point, Report, Request, System, Task, Vary,
    Workers,
};

use crate::entry::Entry;
use crate::json::{self, Object, is_json};
use crate::region::{REGION_FIELDS, confine_by_text};
use crate::system::SYSTEM_FIELDS;
use crate::vary::{VARY_FIELDS, Varied};
use crate::{Overrides, Refusal, point};

/// Each coordinate of a batch takes at least this many bytes of its answer.
const BYTES_A_COORDINATE: usize = 200;
/// And the answer has no more than this many, so a list that must pass it is refused before it is read.
const LARGEST_ANSWER: usize = 900 << 20;

const ONLY_FOR_A_SOLVE: &str = "`within` and `constraints` are for a solve, which takes no point";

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
    /// One point or many.
    Points,
    NoPoint,
    Diagram,
    Anything,
}

pub struct Work {
    pub(crate) system: System,
    pub(crate) options: Options,
    pub(crate) points: Points,
    pub(crate) warnings: Vec<String>,
    /// For a solve, the steps of its progress.
    paths: usize,
    equations: OnceLock<Box<RawValue>>,
}

pub(crate) enum Points {
    One(Point),
    Read(Vec<Point>),
    /// JSON, and where each point is in it. One is read only when its turn comes.
    Unread(Bytes, Vec<Range<usize>>),
    /// All roots are wanted.
    None,
}

pub enum Outcome {
    One(Box<Report>),
    Many(Box<Batch>),
}

impl Submission {
    /// Reads and checks everything but a list's points. Options in `overrides` and the query outrank those in a body.
    pub fn prepare(
        &self,
        expect: Expect,
        overrides: &Overrides,
        limits: Limits,
        monitor: &dyn Monitor,
    ) -> Result<Work, Refusal> {
        let text = viss_formats::decode(&self.body);
        let varied = Varied::from_query(&self.query)?;
        let has_rates = varied.has_rates;
        // A diagram takes no point, like a solve.
        let (route, expect) = (expect, if expect == Expect::Diagram { Expect::NoPoint } else { expect });
        let mut work = if self.second.is_none() && (is_json(&text) || expect == Expect::One) {
            let is_part = self.body.as_ptr_range().contains(&text.as_ptr());
            from_json(
                if is_part { self.body.slice_ref(text.as_bytes()) } else { text.into_owned().into() },
                expect,
                varied,
                limits,
            )?
        } else if text.trim().is_empty() {
            return Err(Refusal::malformed("the body is empty; send a JSON request or a solver's file"));
        } else if self.second.is_none() && is_a_json_word(&text) {
            return Err(Refusal::malformed(
                "the body is JSON, but no object; send `{\"equations\": […]}`, or the equations with no quotes",
            ));
        } else {
            drop(text);
            self.of_files(expect, varied.vary.as_ref(), limits, monitor)?
        };
        for layer in [&Overrides::from_query(&self.query)?, overrides] {
            layer.apply(&mut work.options);
        }
        for (field, text) in
            form_urlencoded::parse(self.query.as_bytes()).filter(|(name, _)| REGION_FIELDS.contains(&&**name))
        {
            if !work.is_a_solve() {
                return Err(Refusal::invalid(ONLY_FOR_A_SOLVE));
            }
            work.system = confine_by_text(work.system, &field, &text)?;
        }
        if has_rates {
            work.system = work.system.with_rates()?;
        }
        if route == Expect::Diagram || route == Expect::Anything && work.is_a_diagram() {
            if !work.is_a_solve() {
                return Err(Refusal::invalid("a diagram takes no point"));
            }
            work.paths = work.system.diagram_steps(&work.options, monitor)?;
            return Ok(work);
        }
        work.request()?;
        if work.is_a_solve() {
            work.paths = work.system.paths_monitored(monitor)?;
        }
        work.check_size().map(|()| work)
    }

    /// For a body that is a diagram, and a query that may name the `variable`.
    pub fn picture(&self) -> Result<String, Refusal> {
        let mut variable = None;
        for (name, text) in form_urlencoded::parse(self.query.as_bytes()) {
            if name != "variable" {
                return Err(json::unknown("query parameter", &name, &["variable"]));
            }
            variable = Some(text);
        }
        crate::picture(&self.body, variable.as_deref())
    }

    /// If one of two files is a JSON request: that, and the other.
    fn json_beside_points(&self) -> Option<(Cow<'_, str>, &[u8])> {
        let second = self.second.as_ref()?;
        let has_equations = |text: &str| {
            is_json(text) && json::read::<Object>(text).is_ok_and(|object| object.has("equations"))
        };
        let orders = [(&self.body, second), (second, &self.body)].into_iter();
        orders
            .map(|(json, points)| (viss_formats::decode(json), &points[..]))
            .find(|(json, _)| has_equations(json))
    }

    fn of_files(
        &self,
        expect: Expect,
        vary: Option<&Vary>,
        limits: Limits,
        monitor: &dyn Monitor,
    ) -> Result<Work, Refusal> {
        let reader = viss_formats::Reader::new(limits).monitor(monitor);
        let reader = vary.into_iter().fold(reader, viss_formats::Reader::vary);
        let reader = match expect {
            Expect::NoPoint if self.second.is_some() => {
                return Err(Refusal::invalid("solving takes one file, with no points"));
            }
            Expect::NoPoint => reader.without_points(),
            Expect::Anything => reader.optional_points(),
            _ => reader,
        };
        if let Some((json, points)) = self.json_beside_points() {
            let mut object = Object::of_body(&json)?;
            object.allow(&[&SYSTEM_FIELDS[..], &Overrides::FIELDS].concat())?;
            let overrides = Overrides::from_object(&mut object)?;
            let file = reader.read_points(object.system(None, None, limits)?, points)?;
            let mut work = Work::new(file.system, Points::Read(file.points), file.warnings);
            overrides.apply(&mut work.options);
            return Ok(work);
        }
        let file = reader.read(&self.body, self.second.as_deref())?;
        let points = if file.has_points { Points::Read(file.points) } else { Points::None };
        Ok(Work::new(file.system, points, file.warnings))
    }
}

/// A lone string, `true`, `false` or `null`, which would otherwise pass for an equation.
fn is_a_json_word(text: &str) -> bool {
    text.trim_start().starts_with(['"', 't', 'f', 'n']) && serde_json::from_str::<&RawValue>(text).is_ok()
}

fn from_json(body: Bytes, expect: Expect, varied: Varied, limits: Limits) -> Result<Work, Refusal> {
    let text = str::from_utf8(&body).expect("it has been decoded");
    let mut object = Object::of_body(text)?;
    object.allow(
        &[&SYSTEM_FIELDS[..], &REGION_FIELDS, &VARY_FIELDS, &["point", "points"], &Overrides::FIELDS]
            .concat(),
    )?;
    let overrides = Overrides::from_object(&mut object)?;
    let Varied { vary, has_rates } = varied.or_from(&mut object)?;
    let system = object.system(None, vary, limits)?;
    let system = if has_rates { system.with_rates()? } else { system };
    let system = object.confine(system)?;
    let refuse = |cause: &str| Err(Refusal::invalid(cause));
    let points = match (object.take::<&RawValue>("point")?, object.take::<&RawValue>("points")?, expect) {
        (Some(_), Some(_), _) => return refuse("give `point` or `points`, not both"),
        (None, None, Expect::NoPoint | Expect::Diagram | Expect::Anything) => Points::None,
        _ if system.is_varied() => return refuse("a diagram takes no point"),
        _ if system.has_a_region() => return refuse(ONLY_FOR_A_SOLVE),
        (None, None, Expect::Points) => {
            return refuse("the field `point` is missing; with no start, use `viss solve`");
        }
        (None, None, Expect::Many) => return Err(json::missing("points")),
        (None, None, Expect::One) => return Err(json::missing("point")),
        (_, _, Expect::NoPoint) => {
            return refuse(
                "solving takes no point; one `point` goes to /v1/verify, and `points` go to /v1/batch",
            );
        }
        (Some(_), _, Expect::Many) => {
            return refuse("this route takes `points`; one `point` goes to /v1/verify");
        }
        (_, Some(_), Expect::One) => return refuse("this route takes one `point`; `points` go to /v1/batch"),
        (Some(point), ..) => {
            Points::One(point::read(point.get(), &system).map_err(|refusal| refusal.about("point"))?)
        }
        (_, Some(points), _) => {
            let (points, count) = json::first_of_list(points.get(), limits.points)
                .map_err(|refusal| refusal.about("points"))?;
            if count > limits.points {
                return refuse(&format!("`points` is past the limit of {} points", limits.points));
            }
            let start = |point: &RawValue| point.get().as_ptr().addr() - text.as_ptr().addr();
            Points::Unread(
                body.clone(),
                points.iter().map(|point| start(point)..start(point) + point.get().len()).collect(),
            )
        }
    };
    let mut work = Work::new(system, points, Vec::new());
    overrides.apply(&mut work.options);
    Ok(work)
}

impl Work {
    fn new(system: System, points: Points, of_the_file: Vec<String>) -> Work {
        let mut options = Options::default();
        options.augmented_system = matches!(points, Points::One(_));
        Work { system, options, points, warnings: of_the_file, paths: 0, equations: OnceLock::new() }
    }

    pub fn request(&self) -> Result<Request<'_>, Refusal> {
        Ok(self.system.request(&self.options)?)
    }

    pub fn is_a_diagram(&self) -> bool {
        self.system.is_varied()
    }

    pub fn perform(&self, task: &Task, monitor: &dyn Monitor) -> Result<Done, Refusal> {
        Ok(self.system.perform(task, &self.options, monitor)?)
    }

    pub fn diagram(&self, workers: Option<&dyn Workers>, monitor: &dyn Monitor) -> Result<Diagram, Refusal> {
        let mut diagram = self.system.diagram_with(&self.options, workers, monitor)?;
        diagram.warnings.extend(self.warnings.iter().cloned());
        Ok(diagram)
    }

    pub fn has_a_region(&self) -> bool {
        self.is_a_solve() && (self.system.has_a_region() || self.system.is_solved_over_the_reals())
    }

    /// How many points there are, or paths to follow.
    pub fn points(&self) -> usize {
        match &self.points {
            Points::One(_) => 1,
            Points::Read(points) => points.len(),
            Points::Unread(_, places) => places.len(),
            Points::None => self.paths,
        }
    }

    pub fn is_a_list(&self) -> bool {
        matches!(self.points, Points::Read(_) | Points::Unread(..))
    }

    pub fn is_a_solve(&self) -> bool {
        matches!(self.points, Points::None)
    }

    pub(crate) fn equations_in_json(&self) -> &RawValue {
        self.equations.get_or_init(|| {
            serde_json::value::to_raw_value(self.system.equations()).expect("they are strings")
        })
    }

    pub(crate) fn point(&self, index: usize) -> Point {
        match &self.points {
            Points::One(point) => point.clone(),
            Points::Read(points) => points[index].clone(),
            Points::Unread(body, places) => {
                let text = str::from_utf8(&body[places[index].clone()]).expect("it has been decoded");
                point::read(text, &self.system).unwrap_or_else(|fault| Point::unreadable(fault.to_string()))
            }
            Points::None => Point::unreadable("there is no point"),
        }
    }

    /// Each result repeats the system and has a box for each variable. The real bytes are counted later.
    fn check_size(&self) -> Result<(), Refusal> {
        let text: usize = self.system.equations().iter().map(String::len).sum();
        let copies = if self.options.augmented_system { 4 } else { 2 };
        let boxes = self.system.variables().len()
            * (BYTES_A_COORDINATE + 6 * self.options.digits.unwrap_or(0) as usize);
        // A full result has three boxes for each variable, and a brief one has one.
        let each =
            if self.options.detail == Detail::Full { 600 + copies * text + boxes } else { 200 + boxes / 3 };
        match LARGEST_ANSWER / each {
            most if self.points() > most.max(1) && !self.is_a_solve() => Err(Refusal::invalid(format!(
                "the results would be past the limit of {} MB; send at most {most} points of this system at a time",
                LARGEST_ANSWER >> 20
            ))),
            _ => Ok(()),
        }
    }

    /// The results of a list in JSON, with nothing that depends on the others. `Answer::adopt` adds up such parts.
    pub fn results_alone(&self, monitor: &dyn Monitor) -> Result<Vec<u8>, Refusal> {
        let keep = |report, contribution| {
            ControlFlow::Continue(Entry::new(report, contribution, self.options.detail))
        };
        let results =
            self.request()?.verify_each_counted(self.points(), |index| self.point(index), keep, monitor)?;
        let mut json = vec![b'['];
        for (index, entry) in results.into_iter().enumerate() {
            json.extend((index > 0).then_some(b','));
            entry.write(self.equations_in_json(), &mut json);
        }
        json.push(b']');
        Ok(json)
    }

    /// The whole outcome at once, for a table.
    pub fn outcome(&self, monitor: &dyn Monitor) -> Result<Outcome, Refusal> {
        let mut batch = match &self.points {
            Points::One(point) => {
                return Ok(Outcome::One(self.system.verify_monitored(point, &self.options, monitor)?.into()));
            }
            Points::None => self.system.solve(&self.options, monitor)?,
            _ => {
                let points: Vec<Point> = (0..self.points()).map(|index| self.point(index)).collect();
                self.system.verify_batch(&points, &self.options, monitor)?
            }
        };
        batch.warnings.extend(self.warnings.iter().cloned());
        Ok(Outcome::Many(batch.into()))
    }
}
