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
mod plain;
mod table;

pub use decode::decode;
use document::Document;
pub use document::Error;
use viss_core::{Limits, Point, System};

/// A system and its points.
#[derive(Debug)]
#[non_exhaustive]
pub struct Problem {
    /// The system.
    pub system: System,
    /// The points, in the order of the file. One that cannot be read keeps its place.
    pub points: Vec<Point>,
}

/// Reads a system and its points from one file, or from two in either order.
pub fn read(first: &[u8], second: Option<&[u8]>, limits: Limits) -> Result<Problem, Error> {
    let mut system = Document::new(first, second.map(|_| "the first file"));
    let mut points = second.map(|bytes| Document::new(bytes, Some("the second file")));
    if let Some(points) =
        points.as_mut().filter(|points| counted::is_all_of(&system) && !counted::is_all_of(points))
    {
        std::mem::swap(&mut system, points);
    }
    let points = points.as_ref();
    let problem = if bertini::recognises(&system) {
        bertini::read(&system, points, limits)
    } else if phc::recognises(&system) {
        phc::read(&system, points, limits)
    } else if alpha::recognises(&system) {
        alpha::read(&system, points, limits)
    } else {
        plain::read(&system, points, limits)
    }?;
    // With no good point at all, the file was misunderstood, and saying so is more useful.
    let mut faults = problem.points.iter().map(|point| point.coordinates().err());
    match faults.next().flatten() {
        Some(first) if faults.all(|fault| fault.is_some()) => Err(Error::unplaced(first)),
        _ => Ok(problem),
    }
}

/// The points of a file that holds nothing else, in whichever layout.
fn read_points(document: &Document, system: &System, limits: Limits) -> Result<Vec<Point>, Error> {
    if let Some(list) = phc::Solutions::find(document, limits)? {
        return Ok(list.points(system));
    }
    match counted::fits(document, system.variables().len()) {
        true => counted::read(document, document.all(), system, limits),
        false => table::read(document, document.all(), system, limits),
    }
}
