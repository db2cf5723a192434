//! The points files of Bertini and alphaCertified: a count, then one `re im` line a coordinate.

use viss_core::{Point, System};

use crate::document::{Document, Error, Span, opens_a_comment, point_or_fault};

fn is_count(line: &Span) -> bool {
    matches!(line.counts(), Some((_, None)))
}

/// The count and the lines of coordinates. Titles, and the path numbers of `raw_solutions`, are
/// passed over.
fn split(span: Span<'_>) -> Option<(Span<'_>, impl Iterator<Item = Span<'_>> + Clone)> {
    let mut lines =
        span.lines().filter(|line| !opens_a_comment(line.text)).skip_while(|line| !line.is_numeric());
    Some((lines.next().filter(is_count)?, lines.filter(|line| !is_count(line))))
}

/// Whether the document looks like nothing but such points.
pub(crate) fn is_all_of(document: &Document) -> bool {
    split(document.all())
        .is_some_and(|(_, mut lines)| lines.all(|line| line.is_numeric() && line.words().count() == 2))
}

/// Whether it is also the right length for that many variables.
pub(crate) fn fits(document: &Document, variables: usize) -> bool {
    let announced = |count: Span| count.counts().and_then(|(count, _)| count.checked_mul(variables));
    let complete = |(count, lines)| {
        announced(count).is_some_and(|wanted| wanted > 0 && wanted == Iterator::count(lines))
    };
    is_all_of(document) && split(document.all()).is_some_and(complete)
}

pub(crate) fn read_all(document: &Document, system: &System) -> Result<Vec<Point>, Error> {
    read(document, Span::whole(&document.without_comments()), system)
}

pub(crate) fn read(document: &Document, span: Span, system: &System) -> Result<Vec<Point>, Error> {
    if span.trim().text.is_empty() {
        return Ok(Vec::new());
    }
    let (heading, lines) =
        split(span).ok_or_else(|| document.error(span.trim().offset, "expected the number of points"))?;
    document.refuse_decimal_comma(span.cut(heading.offset).1)?;
    let (count, _) = heading.counts().unwrap_or_default();
    let variables = system.variables().len();
    document.admit_point(count.saturating_sub(1), variables, heading.offset)?;
    for title in span.cut(heading.offset).0.lines() {
        crate::values::warn_of_title(document, title);
    }
    let found = lines.clone().count();
    if found != count * variables {
        let hint = if found == count * (variables + 1) {
            "; a homogenising coordinate is not supported"
        } else {
            ""
        };
        let cause = format!(
            "this count needs {} lines, one for each coordinate, but there are {found}{hint}",
            count * variables
        );
        return Err(document.error(heading.offset, cause));
    }
    let lines: Vec<Span> = lines.map(|line| line.part(line.text.trim_end_matches(';'))).collect();
    let point = |lines: &[Span]| lines.iter().map(|&line| document.pair(line)).collect::<Result<Vec<_>, _>>();
    Ok(lines.chunks(variables).map(point).map(point_or_fault).collect())
}
