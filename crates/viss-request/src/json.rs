//! JSON objects, read field by field so that every error names its field.

use std::borrow::Cow;
use std::fmt;

use serde::de::{Deserialize, Deserializer, MapAccess, SeqAccess, Visitor};
use serde_json::value::RawValue;

use crate::Refusal;

/// No object or list of a request needs more entries than this, and each takes memory before it is looked at.
const MOST_ENTRIES: usize = 1 << 20;

/// Whether a body is meant as a JSON request. Mathematica's lists open with a brace too.
pub fn is_json(text: &str) -> bool {
    let rest = text.trim_start().strip_prefix('{').map(str::trim_start);
    rest.is_some_and(|rest| rest.is_empty() || rest.starts_with(['"', '\'', '}']))
}

/// The fields that have not been taken yet, in order.
pub(crate) struct Object<'a>(pub Vec<(String, &'a RawValue)>);

impl<'de> Deserialize<'de> for Object<'de> {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        struct Fields;
        impl<'de> Visitor<'de> for Fields {
            type Value = Object<'de>;

            fn expecting(&self, f: &mut fmt::Formatter) -> fmt::Result {
                f.write_str("an object")
            }

            fn visit_map<A: MapAccess<'de>>(self, mut map: A) -> Result<Object<'de>, A::Error> {
                let fields: Vec<_> = std::iter::from_fn(|| map.next_entry().transpose())
                    .take(MOST_ENTRIES + 1)
                    .collect::<Result<_, _>>()?;
                if fields.len() > MOST_ENTRIES {
                    return Err(serde::de::Error::custom(format!(
                        "an object is past the limit of {MOST_ENTRIES} fields"
                    )));
                }
                Ok(Object(fields))
            }
        }
        deserializer.deserialize_map(Fields)
    }
}

/// A string that is copied only if it has escapes.
#[derive(serde::Deserialize)]
struct Text<'a>(#[serde(borrow)] Cow<'a, str>);

/// A user's text for a message: short, and with control characters escaped.
pub(crate) fn shortened(text: &str, longest: usize) -> String {
    let shown = text
        .chars()
        .take(longest)
        .flat_map(|c| if c.is_control() { c.escape_default().collect() } else { vec![c] });
    shown.chain(text.chars().nth(longest).map(|_| '…')).collect()
}

/// Reads a part of a body.
pub(crate) fn read<'a, T: Deserialize<'a>>(json: &'a str) -> Result<T, Refusal> {
    serde_json::from_str(json).map_err(refusal)
}

/// serde's own line and column would count from the part, so they go.
pub(crate) fn refusal(error: serde_json::Error) -> Refusal {
    let message = error.to_string();
    Refusal::invalid(shortened(message.rsplit_once(" at line ").map_or(&message, |(cause, _)| cause), 200))
}

/// The first `most` entries of a list, and how many it has.
pub(crate) fn first_of_list(json: &str, most: usize) -> Result<(Vec<&RawValue>, usize), Refusal> {
    struct First(usize);
    impl<'de> Visitor<'de> for First {
        type Value = (Vec<&'de RawValue>, usize);

        fn expecting(&self, f: &mut fmt::Formatter) -> fmt::Result {
            f.write_str("a sequence")
        }

        fn visit_seq<A: SeqAccess<'de>>(self, mut list: A) -> Result<Self::Value, A::Error> {
            let mut first = Vec::new();
            let mut count = 0;
            while let Some(entry) = list.next_element()? {
                first.extend((count < self.0).then_some::<&RawValue>(entry));
                count += 1;
            }
            Ok((first, count))
        }
    }
    serde_json::Deserializer::from_str(json).deserialize_seq(First(most)).map_err(refusal)
}

/// The text of a string, or the digits of a number exactly as they were sent.
pub(crate) fn number_text(value: &RawValue) -> Result<Cow<'_, str>, Refusal> {
    match value.get().as_bytes()[0] {
        b'"' => read(value.get()).map(|Text(text)| text),
        b'-' | b'0'..=b'9' => Ok(value.get().into()),
        _ => Err(Refusal::invalid("expected a number or a string")),
    }
}

pub(crate) fn missing(field: &str) -> Refusal {
    Refusal::invalid(format!("the field `{field}` is missing"))
}

pub(crate) fn unknown(kind: &str, name: &str, known: &[&str]) -> Refusal {
    let name = shortened(name, 40);
    let nearest =
        known.iter().max_by(|a, b| strsim::jaro_winkler(&name, a).total_cmp(&strsim::jaro_winkler(&name, b)));
    Refusal::invalid(format!(
        "unknown {kind} `{name}`; the nearest known one is `{}`",
        nearest.unwrap_or(&"")
    ))
}

impl<'a> Object<'a> {
    pub fn of_body(text: &'a str) -> Result<Object<'a>, Refusal> {
        serde_json::from_str(text).map_err(|error| {
            let hint = if is_json(text) { "" } else { "; a solver's file goes to /v1/batch" };
            Refusal::malformed(format!(
                "the body is not a JSON object: {}{hint}",
                shortened(&error.to_string(), 200)
            ))
        })
    }

    /// Fails on a field that is not one of `known`, or that comes twice.
    pub fn allow(&self, known: &[&str]) -> Result<(), Refusal> {
        for (index, (name, _)) in self.0.iter().enumerate() {
            if !known.contains(&name.as_str()) {
                return Err(unknown("field", name, known));
            }
            if self.0[..index].iter().any(|(earlier, _)| earlier == name) {
                return Err(Refusal::invalid(format!("the field `{name}` is given twice")));
            }
        }
        Ok(())
    }

    pub fn has(&self, field: &str) -> bool {
        self.0.iter().any(|(name, _)| name == field)
    }

    /// A list of at most `most` strings, or one more to show that it has more.
    pub fn take_texts(&mut self, field: &str, most: usize) -> Result<Option<Vec<Cow<'a, str>>>, Refusal> {
        let texts = |list: &'a RawValue| {
            first_of_list(list.get(), most + 1)?
                .0
                .into_iter()
                .map(|text| read(text.get()).map(|Text(text)| text))
                .collect::<Result<_, _>>()
        };
        self.take(field)?.map(texts).transpose().map_err(|refusal| refusal.about(field))
    }

    /// `null` counts as absent.
    pub fn take<T: Deserialize<'a>>(&mut self, field: &str) -> Result<Option<T>, Refusal> {
        let Some(place) = self.0.iter().position(|(name, _)| name == field) else { return Ok(None) };
        read(self.0.swap_remove(place).1.get()).map_err(|refusal| refusal.about(field))
    }
}
