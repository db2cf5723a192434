//! Bertini's input file. Its points come in a second file, or after the last `END;`.

use std::collections::HashMap;

use crate::document::{Document, Error, Span};
use crate::draft::Draft;
use crate::{Found, Listed, counted};

const OPENERS: [&str; 6] =
    ["CONFIG", "INPUT", "variable_group", "hom_variable_group", "variable", "function"];

/// `function F = f(x, y)`.
fn is_matlabs(line: &str) -> bool {
    line.split(';').next().is_some_and(|statement| statement.contains(['=', '(']))
}

/// The first line that only Bertini's input has.
fn opening(span: Span) -> Option<Span> {
    span.lines().find(|line| {
        let first = line.text.split(|c: char| c.is_whitespace() || c == ';').next().unwrap_or_default();
        OPENERS.contains(&first)
            && (line.text == first || line.text.contains([';', ',']) && !is_matlabs(line.text))
    })
}

pub(crate) fn recognises(document: &Document) -> bool {
    document.text.contains("function")
        && opening(document.all()).is_some()
        && document.all().names().any(|name| name == "function")
}

pub(crate) fn read(document: &Document, points: Option<&Document>) -> Result<Found, Error> {
    let text = document.without_comments();
    let all = Span::whole(&text);
    // A title has no statement in it.
    let first_statement = all.lines().find(|line| line.text.contains(';'));
    let start = [opening(all), first_statement].into_iter().flatten().map(|line| line.offset).min();
    let mut draft = Draft { variables: Some(Vec::new()), ..Draft::default() };
    let mut functions = Vec::new();
    let mut in_config = false;
    let mut end = text.len();
    for mut statement in all.cut(start.unwrap_or(0)).1.pieces(';') {
        let keyword = |statement: Span| statement.words().next().map_or(0, |word| word.text.len());
        if let word @ ("CONFIG" | "INPUT") = &statement.text[..keyword(statement)] {
            in_config = word == "CONFIG";
            statement = statement.cut(statement.offset + word.len()).1.trim();
        }
        let (keyword, names) = statement.cut(statement.offset + keyword(statement));
        match keyword.text {
            "END" if in_config => in_config = false,
            _ if in_config => {}
            "END" => {
                end = names.offset + usize::from(text[names.offset..].starts_with(';'));
                break;
            }
            "variable_group" | "variable" => {
                draft.variables.get_or_insert_default().extend(names.pieces(','))
            }
            "function" => functions.extend(names.pieces(',')),
            "" | "constant" | "subfunction" => {}
            "hom_variable_group" => {
                let cause = "a homogeneous variable group is not supported; choose an affine chart";
                return Err(document.error(keyword.offset, cause));
            }
            kind @ ("parameter" | "pathvariable" | "random" | "random_real") => {
                let cause = format!(
                    "a `{kind}` has no fixed value in the file; declare it as a constant and give one"
                );
                return Err(document.error(keyword.offset, cause));
            }
            _ => match statement.split_once("=") {
                Some((name, _)) if name.text.contains('(') => {
                    return Err(document.error(name.offset, "a subfunction with arguments is not supported"));
                }
                Some(assignment) => draft.definitions.push(assignment),
                None => {
                    return Err(document.error(statement.offset, "expected a declaration or `name = value`"));
                }
            },
        }
    }
    let values: HashMap<&str, Span> =
        draft.definitions.iter().map(|(name, value)| (name.text, *value)).collect();
    for name in functions {
        let value = values
            .get(name.text)
            .ok_or_else(|| document.error(name.offset, "this function is never given a value"))?;
        draft.equations.push(*value);
    }
    let system = draft.compile(document)?;
    let rest = all.cut(end).1.trim();
    if let Some(line) = rest.lines().find(|line| points.is_some() && line.is_numeric()) {
        document.warn(
            line.offset,
            "the numbers after the last `END;` are left out, since the points come in a file of their own",
        );
    }
    let points = match points {
        Some(points) if points.text.contains("Number of variables:") => {
            return Err(points.error(0, "Bertini's `main_data` is not read; send `finite_solutions` or another of its files of points"));
        }
        Some(points)
            if counted::is_all_of(points)
                || points
                    .all()
                    .lines()
                    .next()
                    .is_none_or(|line| line.counts().is_some_and(|(_, second)| second.is_none())) =>
        {
            counted::read_all(points, &system).into()
        }
        Some(points) => Listed::Read(crate::read_points(points, &system)?.list),
        None if rest.lines().any(Span::is_numeric) => counted::read(document, rest, &system).into(),
        None => Listed::Absent(
            document.error(rest.offset, "Bertini's input has no points; send its points file too"),
        ),
    };
    Ok(Found { system, points })
}
