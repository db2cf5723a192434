//! Points in JSON.

use serde_json::value::RawValue;
use viss_core::{Coordinate, Point, System};

use super::json::{self, Object};
use crate::problem::Problem;

/// A list of coordinates, or an object of them by name.
pub(super) fn read(point: &RawValue, system: &System) -> Result<Point, Problem> {
    let numbered = |(index, value)| {
        coordinate(value).map_err(|problem| problem.about(&format!("coordinate {}", index + 1)))
    };
    let too_many = |count: usize| {
        let variables = system.variables().len();
        let cause = || {
            Problem::invalid(format!(
                "it has {count} coordinates, but the system has only {variables} variables"
            ))
        };
        if count > variables { Err(cause()) } else { Ok(()) }
    };
    let point = if point.get().starts_with('{') {
        let Object(fields) = json::read(point.get())?;
        let values = fields
            .iter()
            .map(|(_, value)| *value)
            .enumerate()
            .take(system.variables().len() + 1)
            .map(numbered);
        system
            .point_by_name(fields.iter().map(|(name, _)| name).zip(values.collect::<Result<Vec<_>, _>>()?))?
    } else {
        let values: Vec<&RawValue> = json::read(point.get())?;
        too_many(values.len())?;
        values.into_iter().enumerate().map(numbered).collect::<Result<Vec<_>, _>>()?.into()
    };
    system.validate(&point)?;
    Ok(point)
}

fn coordinate(value: &RawValue) -> Result<Coordinate, Problem> {
    let number = |value| Ok::<Coordinate, Problem>(json::number_text(value)?.parse()?);
    let (re, im) = match value.get().as_bytes()[0] {
        b'[' => match json::read::<Vec<&RawValue>>(value.get())?[..] {
            [re, im] => (re, Some(im)),
            _ => return Err(Problem::invalid("expected `[re, im]`")),
        },
        b'{' => {
            let mut parts: Object = json::read(value.get())?;
            parts.allow(&["re", "im"])?;
            (parts.take("re")?.ok_or_else(|| json::missing("re"))?, parts.take("im")?)
        }
        _ => (value, None),
    };
    match im {
        Some(im) => Ok(Coordinate::from_parts(&number(re)?, &number(im)?)),
        None => number(re),
    }
}
