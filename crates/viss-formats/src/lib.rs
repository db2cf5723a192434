//! Reads the files that solvers write: PHCpack, Bertini, alphaCertified, and plain equations with
//! a table of points. The format and the encoding are recognised from the content.
//!
//! ```
//! use viss_core::Limits;
//!
//! let problem = viss_formats::read(b"x^2 + y = 3\nx + y^2/8 = 3/2\n\n1.0003 1.9996\n", None, Limits::default())?;
//! assert_eq!(problem.system.variables(), ["x", "y"]);
//! assert_eq!(problem.points.len(), 1);
//! # Ok::<(), viss_formats::Error>(())
//! ```

mod alpha;
mod bertini;
mod counted;
mod decode;
mod document;
mod draft;
mod phc;
mod phcpy;
mod plain;
mod unreadable;
mod values;

pub use decode::decode;
use document::Document;
pub use document::Error;
use viss_core::{Limits, Monitor, Point, System};

/// A system and its points.
#[derive(Debug)]
#[non_exhaustive]
pub struct Problem {
    /// The system, within the region of any inequalities.
    pub system: System,
    /// The points, in the order of the file. One that cannot be read keeps its place.
    pub points: Vec<Point>,
    /// Whether the file has a list of points, which may still be empty.
    pub has_points: bool,
    /// A sentence for each part of the file that had two meanings, or was left out.
    pub warnings: Vec<String>,
}

/// Reads a system and its points from one file, or from two in either order.
///
/// Every number and name in a file is used, or is part of something that is recognised and left out on
/// purpose, or causes an error or a warning.
pub fn read(first: &[u8], second: Option<&[u8]>, limits: Limits) -> Result<Problem, Error> {
    Reader::new(limits).read(first, second)
}

/// For reading that needs more than [`read`].
#[derive(Clone, Copy)]
pub struct Reader<'a> {
    limits: Limits,
    monitor: &'a dyn Monitor,
    needs_points: bool,
}

impl<'a> Reader<'a> {
    /// One that works as [`read`] does.
    pub fn new(limits: Limits) -> Reader<'a> {
        Reader { limits, monitor: &(), needs_points: true }
    }

    /// Lets `monitor` stop it.
    #[must_use]
    pub fn monitor(self, monitor: &'a dyn Monitor) -> Reader<'a> {
        Reader { monitor, ..self }
    }

    /// Takes a file with no points too.
    #[must_use]
    pub fn optional_points(self) -> Reader<'a> {
        Reader { needs_points: false, ..self }
    }

    /// As [`read`].
    pub fn read(&self, first: &[u8], second: Option<&[u8]>) -> Result<Problem, Error> {
        let document = |bytes, name| Document::new(bytes, name, self.limits, self.monitor);
        let mut system = document(first, second.map(|_| "the first file"));
        let mut points = second.map(|bytes| document(bytes, Some("the second file")));
        [&system].into_iter().chain(&points).try_for_each(unreadable::refuse_colour)?;
        let only_points = |document: &Document| {
            counted::is_all_of(document) || values::is_all_of(document) || phcpy::is_all_of(document)
        };
        if let Some(points) = points.as_mut().filter(|points| only_points(&system) && !only_points(points)) {
            std::mem::swap(&mut system, points);
        }
        let found = if bertini::recognises(&system) {
            bertini::read(&system, points.as_ref())
        } else if phc::recognises(&system) {
            phc::read(&system, points.as_ref())
        } else if alpha::recognises(&system) {
            alpha::read(&system, points.as_ref())
        } else {
            plain::read(&system, points.as_ref())
        }?;
        let has_points = found.points.is_ok();
        let mut warnings: Vec<String> =
            [system].into_iter().chain(points).flat_map(Document::into_warnings).collect();
        if has_points && found.system.has_a_region() {
            warnings.push("The inequalities hold only for a solve. Points are verified without them.".into());
        }
        let points = match found.points {
            Ok(points) => understood(points)?,
            Err(absence) if self.needs_points => {
                return Err(Error::unplaced(format!(
                    "{absence}. With no start, use `viss solve` or /v1/solve"
                )));
            }
            Err(_) => Vec::new(),
        };
        Ok(Problem { system: found.system, points, has_points, warnings })
    }
}

/// What the reader of one format found.
struct Found {
    system: System,
    /// The error says that the file has none.
    points: Result<Vec<Point>, Error>,
}

/// With no good point at all, the file was misunderstood, and saying so is more useful.
fn understood(points: Vec<Point>) -> Result<Vec<Point>, Error> {
    let mut faults = points.iter().map(|point| point.coordinates().err());
    match faults.next().flatten() {
        Some(first) if faults.all(|fault| fault.is_some()) => Err(Error::unplaced(first)),
        _ => Ok(points),
    }
}

/// The points of a file that holds nothing else, in whichever layout.
fn read_points(document: &Document, system: &System) -> Result<values::Points, Error> {
    let list = match phc::Solutions::find(document, system.variables().len())? {
        Some(list) => list.points(system)?,
        None if phcpy::has_solutions(document) => phcpy::read(document, system)?,
        None if counted::fits(document, system.variables().len()) => counted::read_all(document, system)?,
        None => return values::read(document, document.all(), system),
    };
    Ok(values::Points { list, is_a_column: false })
}
