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
use viss_core::{Limits, Monitor, Point, System, Vary};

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
    points: Wanted,
    vary: Option<&'a Vary>,
}

/// What is wanted of a file's points.
#[derive(Clone, Copy, PartialEq)]
enum Wanted {
    Needed,
    Optional,
    Not,
}

impl<'a> Reader<'a> {
    /// One that works as [`read`] does.
    pub fn new(limits: Limits) -> Reader<'a> {
        Reader { limits, monitor: &(), points: Wanted::Needed, vary: None }
    }

    /// Lets `monitor` stop it.
    #[must_use]
    pub fn monitor(self, monitor: &'a dyn Monitor) -> Reader<'a> {
        Reader { monitor, ..self }
    }

    /// Reads a plain file for a diagram, with this parameter.
    #[must_use]
    pub fn vary(self, vary: &'a Vary) -> Reader<'a> {
        Reader { vary: Some(vary), points: Wanted::Not, ..self }
    }

    /// Takes a file with no points too.
    #[must_use]
    pub fn optional_points(self) -> Reader<'a> {
        Reader { points: Wanted::Optional, ..self }
    }

    /// Reads just the system, as for a solve. Any points are left out with a warning, and a fault in a solver's list of
    /// them is no error.
    #[must_use]
    pub fn without_points(self) -> Reader<'a> {
        Reader { points: Wanted::Not, ..self }
    }

    /// Reads a file that has only points, for a system that came another way.
    pub fn read_points(&self, system: System, file: &[u8]) -> Result<Problem, Error> {
        let document = Document::new(file, Some("the file of points"), self.limits, self.monitor);
        unreadable::refuse_colour(&document)?;
        let points = understood(read_points(&document, &system)?.list)?;
        Ok(Problem { system, points, has_points: true, warnings: document.into_warnings() })
    }

    /// As [`read`].
    pub fn read(&self, first: &[u8], second: Option<&[u8]>) -> Result<Problem, Error> {
        let document = |bytes, name| Document::new(bytes, name, self.limits, self.monitor);
        let mut system = document(first, second.map(|_| "the first file"));
        system.vary = self.vary;
        let mut points = second.map(|bytes| document(bytes, Some("the second file")));
        [&system].into_iter().chain(&points).try_for_each(unreadable::refuse_colour)?;
        let only_points = |document: &Document| {
            counted::is_all_of(document) || values::is_all_of(document) || phcpy::is_all_of(document)
        };
        if let Some(points) = points.as_mut().filter(|points| only_points(&system) && !only_points(points)) {
            std::mem::swap(&mut system, points);
        }
        let needs_a_list = self.points != Wanted::Not;
        let found = if bertini::recognises(&system) {
            bertini::read(&system, points.as_ref())
        } else if phc::recognises(&system) {
            phc::read(&system, points.as_ref())
        } else if alpha::recognises(&system) {
            alpha::read(&system, points.as_ref())
        } else {
            plain::read(&system, points.as_ref(), needs_a_list)
        }?;
        if self.vary.is_some() && !found.system.is_varied() {
            return Err(Error::unplaced("a diagram needs a plain file of equations, and this is a solver's"));
        }
        let mut warnings: Vec<String> =
            [system].into_iter().chain(points).flat_map(Document::into_warnings).collect();
        let points = match (found.points, self.points) {
            (Listed::Absent(absence), Wanted::Needed) => {
                return Err(Error::unplaced(format!(
                    "{absence}. With no start, use `viss solve` or /v1/solve"
                )));
            }
            (Listed::Absent(_), _) => None,
            (Listed::Faulty(fault), Wanted::Not) => {
                warnings.push(format!("The file's points are left out, since solving needs none. They could not be verified: {fault}."));
                None
            }
            (Listed::Faulty(fault), _) => return Err(fault),
            (Listed::Read(points), Wanted::Not) => {
                let sentence = || {
                    format!(
                        "The file's {} points are left out, since solving needs none; verify it to use them.",
                        points.len()
                    )
                };
                warnings.extend((!points.is_empty()).then(sentence));
                None
            }
            (Listed::Read(points), _) => Some(understood(points)?),
        };
        if points.is_some() && found.system.has_a_region() {
            warnings.push("The inequalities hold only for a solve. Points are verified without them.".into());
        }
        Ok(Problem {
            system: found.system,
            has_points: points.is_some(),
            points: points.unwrap_or_default(),
            warnings,
        })
    }
}

/// What the reader of one format found.
struct Found {
    system: System,
    points: Listed,
}

enum Listed {
    Read(Vec<Point>),
    /// The error says that the file has none.
    Absent(Error),
    /// A solver's list that cannot be read, beside a system that can.
    Faulty(Error),
}

impl From<Result<Vec<Point>, Error>> for Listed {
    fn from(points: Result<Vec<Point>, Error>) -> Listed {
        points.map_or_else(Listed::Faulty, Listed::Read)
    }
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
