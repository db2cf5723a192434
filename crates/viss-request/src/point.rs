//! Points in JSON.

use serde_json::value::RawValue;
use viss_core::{Coordinate, Point, System};

use crate::Refusal;
use crate::json::{self, Object};

/// A list of coordinates, or an object of them by name.
pub(crate) fn read(point: &str, system: &System) -> Result<Point, Refusal> {
    let numbered = |(index, value)| {
        coordinate(value).map_err(|refusal| refusal.about(&format!("coordinate {}", index + 1)))
    };
    let too_many = |count: usize| {
        let variables = system.variables().len();
        let cause = || {
            Refusal::invalid(format!(
                "it has {count} coordinates, but the system has only {variables} variables"
            ))
        };
        if count > variables { Err(cause()) } else { Ok(()) }
    };
    let point = if point.starts_with('{') {
        let Object(fields) = json::read(point)?;
        let values = fields
            .iter()
            .map(|(_, value)| *value)
            .enumerate()
            .take(system.variables().len() + 1)
            .map(numbered);
        system
            .point_by_name(fields.iter().map(|(name, _)| name).zip(values.collect::<Result<Vec<_>, _>>()?))?
    } else {
        let (values, count) = json::first_of_list(point, system.variables().len())?;
        too_many(count)?;
        values.into_iter().enumerate().map(numbered).collect::<Result<Vec<_>, _>>()?.into()
    };
    system.validate(&point)?;
    Ok(point)
}

pub(crate) fn coordinate(value: &RawValue) -> Result<Coordinate, Refusal> {
    let number = |value| Ok::<Coordinate, Refusal>(json::number_text(value)?.parse()?);
    let (re, im) = match value.get().as_bytes()[0] {
        b'[' => match json::first_of_list(value.get(), 3)?.0[..] {
            [re, im] => (re, Some(im)),
            _ => return Err(Refusal::invalid("expected `[re, im]`")),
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
