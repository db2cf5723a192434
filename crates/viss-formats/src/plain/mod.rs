//! Plain equations, one a line or in a list, and then values. msolve's files are of this kind.
//!
//! Some lines have two meanings: `k = 2` is an equation or a constant, and `x y` a product or a header.
//! The readings are tried in order, and the first whose system is square and whose points fit is taken. If none is square, the one that
//! is nearest to it.

mod equations;
mod headings;
mod singular;

use std::collections::{HashMap, HashSet};

pub(crate) use equations::is_inequality;
use headings::Headings;
use viss_core::System;

use crate::document::{Document, Error, Span};
use crate::draft::Draft;
use crate::{Found, phcpy, unreadable, values};

const MODULO_A_PRIME: &str = "this is a system modulo a prime, and only complex roots can be verified; if the coefficients are rational, write 0 here, or QQ in Macaulay2";

/// One way to read a file.
struct Reading<'t> {
    draft: Draft<'t>,
    /// Where its values start, if it has any.
    values: Option<usize>,
    /// Whether a comma between digits parts two equations. Only a square system makes that likely.
    splits_numbers: bool,
}

/// What speaks against a reading: how far its system is from square, and whether its points are one column.
type Doubt = (usize, bool);

pub(crate) fn read(document: &Document, points: Option<&Document>) -> Result<Found, Error> {
    let mut text = document.without_comments();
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

    let documents = || [document].into_iter().chain(points);
    let before: Vec<Vec<String>> = documents().map(Document::take_warnings).collect();
    let mut first_error = None;
    let mut best: Option<(Doubt, Found, Vec<Vec<String>>)> = None;
    for reading in readings(all, declared, points.is_none(), document) {
        documents().zip(&before).for_each(|(document, warnings)| document.restore_warnings(warnings.clone()));
        let system = reading.compile(document);
        let from_square = system
            .as_ref()
            .map_or(usize::MAX, |system| system.equations().len().abs_diff(system.variables().len()));
        match system.and_then(|system| reading.read(system, document, points)) {
            Ok((found, false)) if from_square == 0 => return Ok(found),
            Ok(_) if from_square > 0 && reading.splits_numbers => {}
            // With fewer variables, the numbers of a column may be as many points.
            Ok((found, is_a_column))
                if best.as_ref().is_none_or(|(doubt, ..)| (from_square, is_a_column) < *doubt) =>
            {
                best = Some((
                    (from_square, is_a_column),
                    found,
                    documents().map(Document::take_warnings).collect(),
                ));
            }
            Ok(_) => {}
            Err(error) if from_square == 0 && !matches!(first_error, Some((true, _))) => {
                first_error = Some((true, error))
            }
            Err(error) => drop(first_error.get_or_insert((false, error))),
        }
    }
    // Bad points of a square system are likelier than good ones of another.
    let has_bad_points = matches!(first_error, Some((true, _)));
    let (_, found, warnings) =
        best.filter(|((from_square, _), ..)| *from_square == 0 || !has_bad_points).ok_or_else(|| {
            first_error.map_or_else(|| document.error(0, "there are no equations"), |(_, error)| error)
        })?;
    documents().zip(warnings).for_each(|(document, warnings)| document.restore_warnings(warnings));
    Ok(found)
}

/// msolve's first two lines: the variables, and the characteristic.
fn msolve<'t>(document: &'t Document) -> Result<Option<(Span<'t>, Span<'t>)>, Error> {
    let mut lines = document.all().lines();
    let (Some(names), Some(characteristic), Some(next)) = (lines.next(), lines.next(), lines.next()) else {
        return Ok(None);
    };
    let has_a_variable = || names.names().any(|stem| next.names().any(|name| name == stem));
    if !characteristic.text.bytes().all(|byte| byte.is_ascii_digit())
        || !names.pieces(',').all(|name| equations::is_name(name.text))
        || !has_a_variable()
    {
        return Ok(None);
    }
    if characteristic.text != "0" {
        return Err(document.error(characteristic.offset, MODULO_A_PRIME));
    }
    Ok(Some((names, characteristic)))
}

fn readings<'t>(
    all: Span<'t>,
    variables: Option<Vec<Span<'t>>>,
    has_values: bool,
    document: &Document,
) -> Vec<Reading<'t>> {
    let start = if has_values { phcpy::start(all).or_else(|| values::start(all)) } else { None };
    let above = all.cut(start.unwrap_or(all.end())).0;
    let header = above
        .lines()
        .filter(|line| !line.text.chars().all(|c| "|-: ".contains(c)))
        .last()
        .filter(|&line| start.is_some() && values::is_header(line));
    let mut readings = Vec::new();
    for (end, has_header) in header.map(|line| (line.offset, true)).into_iter().chain([(above.end(), false)])
    {
        let text = all.cut(end).0;
        // Comments are blank here, and the last may be a header.
        let values =
            start.map(|start| if has_header { end } else { text.lines().last().map_or(start, Span::end) });
        for between_digits in [false, true].into_iter().take(1 + usize::from(text.decimal_comma().is_some()))
        {
            let lines = equations::split(text, between_digits, document.limits);
            let (inequalities, equations) = lines.into_iter().partition(|line| is_inequality(line.text));
            let draft = Draft { variables: variables.clone(), equations, inequalities, ..Draft::default() };
            let named = with_names(&draft);
            readings.extend([Some(draft), named].into_iter().flatten().map(|draft| Reading {
                draft,
                values,
                splits_numbers: between_digits,
            }));
        }
    }
    readings
}

/// With each `name = …` as a constant or a subexpression if the name is used later, and otherwise as a
/// named equation. `None` if there is no such line.
fn with_names<'t>(draft: &Draft<'t>) -> Option<Draft<'t>> {
    let declared: HashSet<&str> = draft.variables.iter().flatten().map(|name| name.text).collect();
    let mut first_use = HashMap::new();
    let assignment = |equation: Span<'t>| {
        let (name, value) =
            equation.split_once(":=").or(equation.split_once("=")).or(equation.split_once(":"))?;
        (equations::is_name(name.text) && !value.text.starts_with('=') && !declared.contains(name.text))
            .then_some((name, value))
    };
    for (index, &equation) in draft.equations.iter().enumerate() {
        for name in assignment(equation).map_or(equation, |(_, value)| value).names() {
            first_use.entry(name).or_insert(index);
        }
    }
    let mut named = Draft { equations: Vec::new(), ..draft.clone() };
    let mut changed = false;
    for (index, &equation) in draft.equations.iter().enumerate() {
        let is_constant = |value: Span| {
            value.names().all(|name| {
                !first_use.contains_key(name)
                    || values::is_notation(name)
                    || named.definitions.iter().any(|(earlier, _)| earlier.text == name)
            })
        };
        match assignment(equation).map(|(name, value)| (name, value, first_use.get(name.text))) {
            Some((name, value, used)) if used.is_some_and(|&used| used > index) || is_constant(value) => {
                named.definitions.push((name, value))
            }
            Some((_, value, None)) => named.equations.push(value),
            _ => {
                named.equations.push(equation);
                continue;
            }
        }
        changed = true;
    }
    changed.then_some(named)
}

impl Reading<'_> {
    fn compile(&self, document: &Document) -> Result<System, Error> {
        let Draft { variables, equations, .. } = &self.draft;
        if let Some(texts) =
            variables.as_ref().and_then(|declared| singular::written_out(equations, declared))
        {
            return self.draft.compile_as(document, &texts.iter().map(String::as_str).collect::<Vec<_>>());
        }
        let system = self.draft.compile(document);
        let Some(letters) = singular::possible_variables(equations).filter(|_| variables.is_none()) else {
            return system;
        };
        let advice = format!(
            "if `x2` means x^2, as in Singular's short form, put a line `variables: {letters}` first"
        );
        document.warn(equations[0].offset, format!("names with digits are read as variables; {advice}"));
        match system {
            Ok(system) if !system.is_square() => {
                Err(document.error(equations[0].offset, format!("the system is not square; {advice}")))
            }
            system => system.map_err(|error| Error::unplaced(format!("{error}; {advice}"))),
        }
    }

    /// With whether its point was a column.
    fn read(
        &self,
        system: System,
        document: &Document,
        points: Option<&Document>,
    ) -> Result<(Found, bool), Error> {
        let points = match (points, self.values) {
            (Some(points), _) => crate::read_points(points, &system)?,
            (None, Some(_)) if phcpy::has_solutions(document) => crate::read_points(document, &system)?,
            (None, Some(start)) => values::read(document, document.all().cut(start).1, &system)?,
            (None, None) => {
                let cause = "there are no points; put a row of numbers for each after the equations";
                return Ok((
                    Found { system, points: Err(document.error(document.text.trim_end().len(), cause)) },
                    false,
                ));
            }
        };
        Ok((Found { system, points: Ok(crate::understood(points.list)?) }, points.is_a_column))
    }
}
