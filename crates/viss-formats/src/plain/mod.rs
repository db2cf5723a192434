//! Statements as people type them, and then any points. msolve's files are of this kind.
//!
//! `viss-reader` reads the statements. Here the text is only parted into headings, statements and points.

mod headings;
mod singular;

use std::collections::HashMap;

use headings::Headings;
use viss_core::{Coordinate, Source, System};
use viss_reader::{Assignments, calls_a_solver, canonical_name, without_chores};

use crate::document::{Document, Error, Span};
use crate::{Found, Listed, phcpy, unreadable, values};

const MODULO_A_PRIME: &str = "this is a system modulo a prime, and only complex roots can be verified; if the coefficients are rational, write 0 here, or QQ in Macaulay2";

/// How far off, relatively, a rough root may be.
const ROUGH: f64 = 0.1;

/// One way to part a file.
#[derive(Clone, Copy)]
struct Parting<'t> {
    statements: Span<'t>,
    /// Where its points start, if it has any.
    values: Option<usize>,
}

struct File<'a> {
    document: &'a Document<'a>,
    /// A second file, with the points.
    points: Option<&'a Document<'a>>,
    declared: Option<Vec<Span<'a>>>,
}

/// What speaks against a way to read the points.
#[derive(Clone, Copy, Default, PartialEq, Eq, PartialOrd, Ord)]
struct Doubt {
    /// The line that was taken for their header may be a missing equation, as `x y` is.
    lacks_equations: bool,
    /// With fewer variables, the numbers of a column may be as many points.
    is_a_column: bool,
}

/// With no `needs_a_list`, the points only have to be told from statements.
pub(crate) fn read<'a>(
    document: &'a Document,
    points: Option<&'a Document>,
    needs_a_list: bool,
) -> Result<Found, Error> {
    let mut text = without_chores(&document.text);
    let strings = phcpy::start(Span::whole(&text)).unwrap_or(text.len());
    unreadable::refuse_typesetting(document, Span::whole(&text[..strings]))?;
    let mut headings = Headings::find(document, Span::whole(&text));
    if let Some(offset) = headings.finite_field {
        return Err(document.error(offset, MODULO_A_PRIME));
    }
    if let Some((names, characteristic)) = msolve(document)? {
        document.take_warnings();
        headings = Headings {
            blanked: vec![names.offset..names.end(), characteristic.offset..characteristic.end()],
            variables: Some((names.offset, names.end())),
            finite_field: None,
        };
    }
    for range in &headings.blanked {
        text.replace_range(range.clone(), &" ".repeat(range.len()));
    }
    let all = Span::whole(&text);
    let original = document.all();
    let declared = headings.variables.map(|(start, end)| {
        original.part(&original.text[start..end]).pieces(',').flat_map(Span::words).collect()
    });

    let file = File { document, points, declared };
    let before = document.warnings();
    let whole = Parting { statements: all, values: None };
    // In a program, `x0 = [1, 2]` is a statement.
    let partings = if points.is_some() || calls_a_solver(all.text) { vec![whole] } else { partings(all) };
    let (parting, found) = file.fit(&partings)?;
    let Listed::Read(list) = &found.points else { return Ok(found) };
    if needs_a_list {
        return Ok(found);
    }
    // A line among them that is no point may be an equation, which a solve must not lose.
    if let Some(fault) = list.iter().find_map(|point| point.coordinates().err()) {
        return Err(Error::unplaced(fault));
    }
    let is_an_equation = |line: &Span| {
        line.split_once("=").is_some_and(|(name, _)| {
            canonical_name(name.text).is_some_and(|name| !found.system.variables().contains(&name.into()))
        })
    };
    if let Some(line) = all
        .cut(parting.values.unwrap_or(all.end()))
        .1
        .lines()
        .filter(|line| line.text.ends_with(|c: char| c.is_ascii_digit()))
        .find(is_an_equation)
    {
        return Err(document.error(
            line.offset,
            "this comes after a row of numbers; put every equation and value before the points",
        ));
    }
    document.restore_warnings(before);
    Ok(Found { system: file.system(parting.statements, Assignments::Usual)?, ..found })
}

/// msolve's first two lines: the variables, and the characteristic.
fn msolve<'t>(document: &'t Document) -> Result<Option<(Span<'t>, Span<'t>)>, Error> {
    let mut lines = document.all().lines();
    let (Some(names), Some(characteristic), Some(next)) = (lines.next(), lines.next(), lines.next()) else {
        return Ok(None);
    };
    let has_a_variable = || names.names().any(|stem| next.names().any(|name| name == stem));
    if !characteristic.text.bytes().all(|byte| byte.is_ascii_digit())
        || !names.pieces(',').all(|name| canonical_name(name.text).is_some())
        || !has_a_variable()
    {
        return Ok(None);
    }
    if characteristic.text != "0" {
        return Err(document.error(characteristic.offset, MODULO_A_PRIME));
    }
    Ok(Some((names, characteristic)))
}

/// With the line above the points as their header, if it can be, and then without.
fn partings(all: Span<'_>) -> Vec<Parting<'_>> {
    let Some(start) = phcpy::start(all).or_else(|| values::start(all)) else {
        return vec![Parting { statements: all, values: None }];
    };
    let above = all.cut(start).0;
    let last = above.lines().filter(|line| !line.text.chars().all(|c| "|-: ".contains(c))).last();
    let with_a_header = last
        .filter(|&line| values::is_header(line))
        .map(|header| Parting { statements: all.cut(header.offset).0, values: Some(header.offset) });
    // Comments are blank here, and the last may be a header.
    let without = Parting { statements: above, values: Some(above.lines().last().map_or(start, Span::end)) };
    with_a_header.into_iter().chain([without]).collect()
}

/// Whether the first point has about 2 for the a of each `a = 2`. Otherwise its numbers may be meant for the other unknowns.
fn repeats_its_values(Found { system, points }: &Found) -> bool {
    let Some(point) = (if let Listed::Read(points) = points {
        points.iter().find_map(|point| point.coordinates().ok())
    } else {
        None
    }) else {
        return false;
    };
    let places: HashMap<&str, &Coordinate> =
        system.variables().iter().map(String::as_str).zip(point).collect();
    let is_repeated = |equation: &String| {
        let (name, value) = equation.split_once(" - ")?;
        let (own, value) = (places.get(name)?, value.parse::<Coordinate>().ok()?);
        Some((own.re() - value.re()).abs() <= ROUGH * value.re().abs())
    };
    system.equations().iter().filter_map(is_repeated).all(|is_repeated| is_repeated)
}

impl File<'_> {
    /// The first of `partings` whose points fit. Those also say whether `a = 2` gives a a coordinate, which changes no root.
    fn fit<'t>(&self, partings: &[Parting<'t>]) -> Result<(Parting<'t>, Found), Error> {
        let documents = || [self.document].into_iter().chain(self.points);
        let before: Vec<Vec<String>> = documents().map(Document::warnings).collect();
        let mut first_error = None;
        let mut best: Option<(Doubt, Parting, Found, Vec<Vec<String>>)> = None;
        for &parting in partings {
            let has_points = self.points.is_some() || parting.values.is_some();
            let ways = match has_points && parting.statements.text.contains('=') {
                true => &[Assignments::Usual, Assignments::Equations, Assignments::Definitions][..],
                false => &[Assignments::Usual],
            };
            let mut fitting = Vec::new();
            for &assignments in ways {
                documents()
                    .zip(&before)
                    .for_each(|(document, warnings)| document.restore_warnings(warnings.clone()));
                let system = match self.system(parting.statements, assignments) {
                    Err(error) if assignments == Assignments::Usual => {
                        first_error.get_or_insert(error);
                        break;
                    }
                    system => system,
                };
                match system.and_then(|system| self.with_points(system, parting)) {
                    Ok((found, doubt)) => {
                        let has_own_values =
                            assignments == Assignments::Equations && repeats_its_values(&found);
                        fitting.push((
                            !has_own_values,
                            doubt,
                            found,
                            documents().map(Document::warnings).collect(),
                        ));
                    }
                    Err(error) => drop(first_error.get_or_insert(error)),
                }
            }
            let Some((_, doubt, found, warnings)) =
                fitting.into_iter().min_by_key(|(lacks_values, doubt, ..)| (*doubt, *lacks_values))
            else {
                continue;
            };
            if best.as_ref().is_none_or(|(least, ..)| doubt < *least) {
                best = Some((doubt, parting, found, warnings));
            }
            if doubt == Doubt::default() {
                break;
            }
        }
        let (_, parting, found, warnings) = best
            .ok_or_else(|| first_error.unwrap_or_else(|| self.document.error(0, "there are no equations")))?;
        documents().zip(warnings).for_each(|(document, warnings)| document.restore_warnings(warnings));
        Ok((parting, found))
    }

    fn system(&self, statements: Span, assignments: Assignments) -> Result<System, Error> {
        let document = self.document;
        let start = statements.trim().offset;
        let builder = System::builder().limits(document.limits);
        let builder = document.vary.into_iter().fold(builder, |builder, vary| builder.vary(vary.clone()));
        let builder = self
            .declared
            .iter()
            .fold(builder, |builder, names| builder.variables(names.iter().map(|name| name.text)));
        let written_out =
            self.declared.as_ref().and_then(|declared| singular::written_out(statements, declared));
        let system = builder
            .read_with(written_out.as_deref().unwrap_or(statements.text), assignments)
            .map_err(|error| match error.place().map(|place| (place, place.source, &self.declared)) {
                Some((_, Source::Variable(index), Some(names))) => {
                    document.error(names[index].offset, error.cause())
                }
                Some((place, ..)) if written_out.is_some() => {
                    document.error_in_line(place.line, place.column, error.cause())
                }
                place => document.error(place.map_or(start, |(place, ..)| place.offset), error.cause()),
            });
        let Some(letters) = singular::possible_variables(statements).filter(|_| self.declared.is_none())
        else {
            return system;
        };
        let advice = format!(
            "if `x2` means x^2, as in Singular's short form, put a line `variables: {letters}` first"
        );
        document.warn(start, format!("names with digits are read as variables; {advice}"));
        match system {
            Ok(system) if !system.is_square() => {
                Err(document.error(start, format!("the system is not square; {advice}")))
            }
            system => system.map_err(|error| Error::unplaced(format!("{error}; {advice}"))),
        }
    }

    fn with_points(&self, system: System, parting: Parting) -> Result<(Found, Doubt), Error> {
        let document = self.document;
        let points = match (self.points, parting.values) {
            (Some(points), _) => crate::read_points(points, &system)?,
            (None, Some(_)) if phcpy::has_solutions(document) => crate::read_points(document, &system)?,
            (None, Some(start)) => values::read(document, document.all().cut(start).1, &system)?,
            (None, None) => {
                let cause = "there are no points; put a row of numbers for each after the equations";
                let points = Listed::Absent(document.error(document.text.trim_end().len(), cause));
                return Ok((Found { system, points }, Doubt::default()));
            }
        };
        let doubt = Doubt {
            lacks_equations: system.equations().len() < system.variables().len(),
            is_a_column: points.is_a_column,
        };
        Ok((Found { system, points: Listed::Read(crate::understood(points.list)?) }, doubt))
    }
}
