//! The solutions of phcpy: a string each, printed one after another or as a Python list.

use viss_core::{Point, System};

use crate::document::{Document, Error, Span, point_or_fault};

/// Each solution's coordinates come after this, and before a line that starts with `==`.
const OPENING: &str = "the solution for t";

pub(crate) fn has_solutions(document: &Document) -> bool {
    document.text.contains(OPENING)
}

/// Whether they come with no system.
pub(crate) fn is_all_of(document: &Document) -> bool {
    has_solutions(document) && !document.text.contains(';')
}

/// Where the first starts, in a text that opens with equations.
pub(crate) fn start(span: Span) -> Option<usize> {
    let opening = span.text.find(OPENING)?;
    let time = span.text[..opening].rfind("t :").unwrap_or(opening);
    Some(span.offset + span.text[..time].rfind('\n').map_or(0, |end| end + 1))
}

pub(crate) fn read(document: &Document, system: &System) -> Result<Vec<Point>, Error> {
    // A list writes each line's end as two characters, and the copy must keep its offsets.
    let text = document.text.replace("\\n", " \n");
    let all = Span::whole(&text);
    let mut points = Vec::new();
    for solution in text.split(OPENING).skip(1).map(|solution| all.part(solution)) {
        document.admit_point(points.len(), system.variables().len(), solution.offset)?;
        points.push(point_or_fault(point(document, solution, system)));
    }
    Ok(points)
}

fn point(document: &Document, solution: Span, system: &System) -> Result<Point, Error> {
    let lines = solution.lines().skip(1).take_while(|line| !line.text.starts_with("=="));
    let coordinate = |line: Span<'_>| {
        let (name, value) =
            line.split_once(":").ok_or_else(|| document.error(line.offset, "expected `name : re im`"))?;
        Ok((name.text.to_string(), document.pair(value)?))
    };
    let named = lines
        .take_while(|line| !line.text.starts_with(['\'', '"']))
        .map(coordinate)
        .collect::<Result<Vec<_>, Error>>()?;
    system.point_by_name(named).map_err(|error| document.error(solution.offset, error))
}
