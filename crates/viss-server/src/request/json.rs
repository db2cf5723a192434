//! JSON objects, read field by field so that every error names its field.

use std::borrow::Cow;
use std::fmt;

use serde::de::{Deserialize, Deserializer, MapAccess, Visitor};
use serde_json::value::RawValue;
use viss_core::{Limits, System};

use crate::problem::Problem;

pub(super) const SYSTEM_FIELDS: [&str; 3] = ["equations", "variables", "constants"];

/// Whether a body is meant as a JSON request. Mathematica's lists open with a brace too.
pub fn is_json(text: &str) -> bool {
    let rest = text.trim_start().strip_prefix('{').map(str::trim_start);
    rest.is_some_and(|rest| rest.is_empty() || rest.starts_with(['"', '\'', '}']))
}

/// The fields that have not been taken yet, in order.
pub(super) struct Object<'a>(pub Vec<(String, &'a RawValue)>);

impl<'de> Deserialize<'de> for Object<'de> {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        struct Fields;
        impl<'de> Visitor<'de> for Fields {
            type Value = Object<'de>;

            fn expecting(&self, f: &mut fmt::Formatter) -> fmt::Result {
                f.write_str("an object")
            }

            fn visit_map<A: MapAccess<'de>>(self, mut map: A) -> Result<Object<'de>, A::Error> {
                std::iter::from_fn(|| map.next_entry().transpose()).collect::<Result<_, _>>().map(Object)
            }
        }
        deserializer.deserialize_map(Fields)
    }
}

/// A string that is copied only if it has escapes.
#[derive(serde::Deserialize)]
struct Text<'a>(#[serde(borrow)] Cow<'a, str>);

/// A user's text for a message: short, and with control characters escaped.
fn shortened(text: &str, longest: usize) -> String {
    let shown = text
        .chars()
        .take(longest)
        .flat_map(|c| if c.is_control() { c.escape_default().collect() } else { vec![c] });
    shown.chain(text.chars().nth(longest).map(|_| '…')).collect()
}

/// Reads a part of a body. serde's own line and column would count from the part, so they go.
pub(super) fn read<'a, T: Deserialize<'a>>(json: &'a str) -> Result<T, Problem> {
    serde_json::from_str(json).map_err(|error| {
        let message = error.to_string();
        Problem::invalid(shortened(
            message.rsplit_once(" at line ").map_or(&message, |(cause, _)| cause),
            200,
        ))
    })
}

/// The text of a string, or the digits of a number exactly as they were sent.
pub(super) fn number_text(value: &RawValue) -> Result<Cow<'_, str>, Problem> {
    match value.get().as_bytes()[0] {
        b'"' => read(value.get()).map(|Text(text)| text),
        b'-' | b'0'..=b'9' => Ok(value.get().into()),
        _ => Err(Problem::invalid("expected a number or a string")),
    }
}

pub(super) fn missing(field: &str) -> Problem {
    Problem::invalid(format!("the field `{field}` is missing"))
}

pub(super) fn unknown(kind: &str, name: &str, known: &[&str]) -> Problem {
    let name = shortened(name, 40);
    let nearest =
        known.iter().max_by(|a, b| strsim::jaro_winkler(&name, a).total_cmp(&strsim::jaro_winkler(&name, b)));
    Problem::invalid(format!(
        "unknown {kind} `{name}`; the nearest known one is `{}`",
        nearest.unwrap_or(&"")
    ))
}

impl<'a> Object<'a> {
    pub fn of_body(text: &'a str) -> Result<Object<'a>, Problem> {
        serde_json::from_str(text).map_err(|error| {
            let hint = if is_json(text) { "" } else { "; a solver's file goes to /v1/batch" };
            Problem::malformed(format!(
                "the body is not a JSON object: {}{hint}",
                shortened(&error.to_string(), 200)
            ))
        })
    }

    /// Fails on a field that is not one of `known`, or that comes twice.
    pub fn allow(&self, known: &[&str]) -> Result<(), Problem> {
        for (index, (name, _)) in self.0.iter().enumerate() {
            if !known.contains(&name.as_str()) {
                return Err(unknown("field", name, known));
            }
            if self.0[..index].iter().any(|(earlier, _)| earlier == name) {
                return Err(Problem::invalid(format!("the field `{name}` is given twice")));
            }
        }
        Ok(())
    }

    /// `null` counts as absent.
    pub fn take<T: Deserialize<'a>>(&mut self, field: &str) -> Result<Option<T>, Problem> {
        let Some(place) = self.0.iter().position(|(name, _)| name == field) else { return Ok(None) };
        read(self.0.swap_remove(place).1.get()).map_err(|problem| problem.about(field))
    }

    /// Takes [`SYSTEM_FIELDS`]. `variables` serve if the object has none.
    pub fn system(&mut self, variables: Option<&[String]>, limits: Limits) -> Result<System, Problem> {
        let mut builder = System::builder().limits(limits);
        if let Some(names) = self.take::<Vec<String>>("variables")?.as_deref().or(variables) {
            builder = builder.variables(names);
        }
        for (name, value) in self.take::<Object>("constants")?.map_or(Vec::new(), |constants| constants.0) {
            builder =
                builder.constant(name, number_text(value).map_err(|problem| problem.about("constants"))?);
        }
        let equations: Vec<Text> = self.take("equations")?.ok_or_else(|| missing("equations"))?;
        Ok(builder.parse(equations.iter().map(|Text(text)| text))?)
    }
}
