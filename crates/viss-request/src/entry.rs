//! The JSON of one result of a list.

use std::sync::Arc;

use serde::Serialize;
use serde_json::value::RawValue;
use viss_core::{Brief, Contribution, Detail, FORMAT, Inside, Report, Tally};

use crate::{Refusal, json};

/// A result, before it has its place in a list.
pub(crate) struct Entry {
    pub json: Vec<u8>,
    pub contribution: Contribution,
}

/// Most of a full result is its equations, twice. They are the same in each, so they are escaped only once.
#[derive(Serialize)]
struct Shared<'a> {
    equations: &'a RawValue,
    #[serde(skip_serializing_if = "Option::is_none")]
    perturbed_system: Option<Unperturbed<'a>>,
}

#[derive(Serialize)]
struct Unperturbed<'a> {
    parameters: [String; 0],
    equations: &'a RawValue,
    bound: String,
}

/// What its place adds to it.
#[derive(Serialize)]
struct Place {
    overlaps: Option<usize>,
    #[serde(skip_serializing_if = "Inside::has_no_region")]
    inside: Inside,
}

pub(crate) fn to_json(value: &impl Serialize) -> Vec<u8> {
    let mut json = Vec::with_capacity(4096);
    serde_json::to_writer(&mut json, value).expect("results are plain data");
    json
}

/// Gives the object at the end of `json` the fields of `more`. Results are written in parallel, and their places in order.
pub(crate) fn add_fields(json: &mut Vec<u8>, more: &impl Serialize) {
    json.pop();
    let seam = json.len();
    serde_json::to_writer(&mut *json, more).expect("results are plain data");
    json[seam] = b',';
}

impl Entry {
    /// `equations` are the system's, in JSON.
    pub fn new(
        mut report: Report,
        contribution: Contribution,
        detail: Detail,
        equations: &RawValue,
    ) -> Entry {
        if detail == Detail::Full {
            report.equations = Arc::default();
            let unperturbed = report.perturbed_system.take_if(|system| system.parameters.is_empty());
            let perturbed_system =
                unperturbed.map(|system| Unperturbed { parameters: [], equations, bound: system.bound });
            let mut json = to_json(&report);
            add_fields(&mut json, &Shared { equations, perturbed_system });
            return Entry { json, contribution };
        }
        let mut brief = Brief::from(report);
        brief.statement.clear();
        Entry { json: to_json(&brief), contribution }
    }

    /// Those of a list that this release wrote.
    pub fn read_all(list: &[u8], detail: Detail) -> Result<Vec<Entry>, Refusal> {
        let read = |entry: &RawValue| {
            let (format, contribution) = match detail {
                Detail::Full => {
                    json::read(entry.get()).map(|report: Report| (report.format, (&report).into()))?
                }
                _ => json::read(entry.get()).map(|brief: Brief| (brief.format, (&brief).into()))?,
            };
            let entry = (format == FORMAT).then(|| Entry { json: entry.get().into(), contribution });
            entry.ok_or_else(|| Refusal::invalid("the results are from another release"))
        };
        serde_json::from_slice::<Vec<&RawValue>>(list).map_err(json::refusal)?.into_iter().map(read).collect()
    }

    /// Adds it to the tally and to `json`.
    pub fn append(self, inside: Inside, tally: &mut Tally, json: &mut Vec<u8>) {
        json.extend_from_slice(&self.json);
        add_fields(json, &Place { overlaps: tally.add(self.contribution), inside });
    }
}
