//! PHCpack: a system with its solutions appended, or the full report of `phc -b`.

use std::collections::HashSet;

use viss_core::{Coordinate, Point, System};

use crate::document::{Document, Error, Span, point_or_fault};
use crate::draft::Draft;
use crate::{Found, Listed, phcpy};

/// The line that counts the equations, after any title.
fn heading<'t>(document: &'t Document) -> Option<Span<'t>> {
    let heading = document.all().lines().find(|line| line.counts().is_some())?;
    let (before, after) = document.all().cut(heading.offset);
    let (polynomial, _) = after.split_once(";")?;
    (!polynomial.is_numeric() && !before.lines().any(|line| line.text.ends_with(';'))).then_some(heading)
}

pub(crate) fn recognises(document: &Document) -> bool {
    heading(document).is_some()
}

pub(crate) fn read(document: &Document, points: Option<&Document>) -> Result<Found, Error> {
    let heading = heading(document).ok_or_else(|| document.error(0, "expected the number of equations"))?;
    let (count, unknowns) = heading.counts().unwrap_or_default();
    let unknowns = unknowns.unwrap_or(count);
    let body = document.all().cut(heading.end()).1;
    let ended = body.text.split_inclusive(';').filter_map(|piece| piece.strip_suffix(';'));
    let equations: Vec<Span> =
        ended.take(count.min(document.limits.variables + 1)).map(|text| body.part(text.trim())).collect();
    if equations.len() < count.min(document.limits.variables + 1) {
        let cause = format!("{count} polynomials are announced, but only {} end in `;`", equations.len());
        return Err(document.error(heading.offset, cause));
    }

    let list = Solutions::find(points.unwrap_or(document), unknowns).transpose();
    let mut draft = Draft { equations, ..Draft::default() };
    draft.variables = list.as_ref().and_then(|list| list.as_ref().ok()?.names());
    let mut system = draft.compile(document)?;
    if system.variables().len() != unknowns {
        let cause = format!(
            "{unknowns} unknowns are announced, but the polynomials have {}",
            system.variables().len()
        );
        return Err(document.error(heading.offset, cause));
    }
    let points = match (list, points) {
        (None, None) if phcpy::has_solutions(document) => phcpy::read(document, &system).into(),
        (Some(list), _) => list.and_then(|list| list.points(&system)).into(),
        (None, Some(points)) => {
            // PHCpack orders the variables as they first appear.
            let mut unseen: HashSet<&str> = system.variables().iter().map(String::as_str).collect();
            let names =
                draft.equations.iter().flat_map(|equation| equation.names().map(|name| equation.part(name)));
            let in_order = names.filter(|name| unseen.remove(name.text)).collect();
            draft.variables = unseen.is_empty().then_some(in_order);
            system = draft.compile(document)?;
            Listed::Read(crate::read_points(points, &system)?.list)
        }
        (None, None) => {
            let cause = "the file has no list of solutions; `phc -b` appends one to its input";
            Listed::Absent(document.error(document.text.trim_end().len(), cause))
        }
    };
    Ok(Found { system, points })
}

/// The end points in a file.
pub(crate) struct Solutions<'t> {
    document: &'t Document<'t>,
    /// For each point, its `name : re im` lines.
    points: Vec<Vec<Span<'t>>>,
}

struct List<'t> {
    heading: Span<'t>,
    /// Whether it holds the start of a homotopy, which solves another system.
    is_start: bool,
    is_refined: bool,
    /// Whether the path tracker wrote it.
    is_raw: bool,
    points: Vec<Vec<Span<'t>>>,
}

impl<'t> Solutions<'t> {
    /// A report has several lists, and the last can lack a singular root that was found apart. So all
    /// refined lists are merged or, if there are none, all lists. Each that is left out gets a warning.
    pub fn find(document: &'t Document<'t>, variables: usize) -> Result<Option<Solutions<'t>>, Error> {
        let mut lists = Self::lists(document, variables)?;
        let has_own_size =
            |list: &List| list.heading.counts().is_some_and(|(_, size)| size == Some(variables));
        let any_has_own_size = lists.iter().any(has_own_size);
        // Only a report also has the raw ends of its paths.
        let is_report = lists.iter().any(|list| list.is_refined && !list.is_start)
            && lists.iter().any(|list| list.is_start || list.is_raw);
        lists.retain(|list| {
            let why = match list {
                List { is_start: true, .. } => "they are where the paths or a refinement start",
                List { is_refined: false, .. } if is_report => "the file also has them refined",
                _ if any_has_own_size && !has_own_size(list) => "they have another number of unknowns",
                _ => return true,
            };
            document.warn(
                list.heading.offset,
                format!("the {} solutions of this list are left out, since {why}", list.points.len()),
            );
            false
        });
        let mut points = Vec::new();
        let mut earlier = HashSet::new();
        let key = |point: &Vec<Span<'t>>| point.iter().map(|line| line.text).collect::<Vec<_>>();
        for list in &lists {
            let (count, _) = list.heading.counts().unwrap_or_default();
            if list.points.len() != count {
                let cause =
                    format!("{count} solutions are announced, but the list has {}", list.points.len());
                return Err(document.error(list.heading.offset, cause));
            }
            points.extend(
                list.points
                    .iter()
                    .filter(|point| earlier.is_empty() || !earlier.contains(&key(point)))
                    .cloned(),
            );
            earlier.extend(list.points.iter().filter(|_| lists.len() > 1).map(key));
        }
        Ok((!lists.is_empty()).then_some(Solutions { document, points }))
    }

    fn lists(document: &'t Document<'t>, variables: usize) -> Result<Vec<List<'t>>, Error> {
        let mut lists = Vec::<List>::new();
        let mut in_point = false;
        let [mut banner, mut previous] = [Span::whole(""); 2];
        for line in document.all().lines() {
            if (line.text.starts_with("===") || line.text.starts_with("solution 1 "))
                && matches!(previous.counts(), Some((_, Some(_))))
            {
                let banner = banner.text.to_lowercase();
                let is_start = ["start", "on input"].iter().any(|word| banner.contains(word));
                lists.push(List {
                    heading: previous,
                    is_start,
                    is_refined: false,
                    is_raw: false,
                    points: Vec::new(),
                });
            }
            (banner, previous) = (previous, line);
            let Some(list) = lists.last_mut() else {
                continue;
            };
            // Going by position, since an unknown may be called t or m.
            in_point &= !line.text.starts_with("==") && !line.text.starts_with("solution ");
            if let Some(point) = list.points.last_mut().filter(|_| in_point) {
                document.refuse_decimal_comma(line.split_once(":").map_or(line, |(_, value)| value))?;
                point.push(line);
            } else if line.text.starts_with("the solution for t") {
                document.admit_point(list.points.len(), variables, line.offset)?;
                list.points.push(Vec::new());
                in_point = true;
            } else {
                list.is_refined |= line.text.contains("start residual");
                list.is_raw |= line.text.contains("#step");
            }
        }
        Ok(lists)
    }

    /// The unknowns of the fullest point, since one may be cut short.
    fn names(&self) -> Option<Vec<Span<'t>>> {
        let fullest = self.points.iter().rev().max_by_key(|point| point.len())?;
        fullest.iter().map(|line| Some(line.split_once(":")?.0)).collect()
    }

    pub fn points(&self, system: &System) -> Result<Vec<Point>, Error> {
        let document = self.document;
        let coordinate = |line: &Span<'t>| -> Result<(&str, Coordinate), Error> {
            let (name, value) =
                line.split_once(":").ok_or_else(|| document.error(line.offset, "expected `name : re im`"))?;
            Ok((name.text, document.pair(value)?))
        };
        let point = |lines: &Vec<Span<'t>>| {
            let named = lines.iter().map(coordinate).collect::<Result<Vec<_>, _>>()?;
            system
                .point_by_name(named)
                .map_err(|error| document.error(lines.first().map_or(0, |line| line.offset), error))
        };
        let points = self.points.iter().map(point).map(point_or_fault).collect();
        document
            .admit_point(self.points.len().saturating_sub(1), system.variables().len(), 0)
            .map(|()| points)
    }
}
