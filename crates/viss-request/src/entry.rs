//! The JSON of one result of a list.

use std::sync::Arc;

use serde::Serialize;
use serde_json::value::RawValue;
use viss_core::{Brief, Contribution, Detail, FORMAT, Inside, Report, Tally};

use crate::{Refusal, json};

/// A result, before it has its place in a list.
pub(crate) struct Entry {
    json: Vec<u8>,
    /// Most of a full result is its equations, twice. They are the same in each, so they are escaped once, and copied
    /// only into the answer.
    lacks: Lacks,
    pub contribution: Contribution,
}

enum Lacks {
    Nothing,
    Equations,
    /// Also a perturbed system that has no parameters, with this bound.
    BothSystems(String),
}

/// A full result of a simple root takes about so many bytes, and so many more for each variable.
const USUAL_BYTES: usize = 1024;
const USUAL_BYTES_A_VARIABLE: usize = 512;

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
    bound: &'a str,
}

/// What its place adds to it.
#[derive(Serialize)]
struct Place {
    overlaps: Option<usize>,
    #[serde(skip_serializing_if = "Inside::has_no_region")]
    inside: Inside,
}

pub(crate) fn to_json(value: &impl Serialize) -> Vec<u8> {
    to_json_with_room(value, 4096)
}

fn to_json_with_room(value: &impl Serialize, room: usize) -> Vec<u8> {
    let mut json = Vec::with_capacity(room);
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
    pub fn new(mut report: Report, contribution: Contribution, detail: Detail) -> Entry {
        if detail == Detail::Full {
            report.equations = Arc::default();
            let unperturbed = report.perturbed_system.take_if(|system| system.parameters.is_empty());
            let lacks = unperturbed.map_or(Lacks::Equations, |system| Lacks::BothSystems(system.bound));
            let room = USUAL_BYTES + USUAL_BYTES_A_VARIABLE * report.variables.len();
            return Entry { json: to_json_with_room(&report, room), lacks, contribution };
        }
        let mut brief = Brief::from(report);
        brief.statement.clear();
        Entry { json: to_json(&brief), lacks: Lacks::Nothing, contribution }
    }

    /// About how many bytes it adds to an answer. Here and below, `equations` are the system's, in JSON.
    pub fn length(&self, equations: &RawValue) -> usize {
        let copies = match self.lacks {
            Lacks::Nothing => 0,
            Lacks::Equations => 1,
            Lacks::BothSystems(_) => 2,
        };
        self.json.len() + copies * equations.get().len()
    }

    /// Adds it to `json`, with nothing that depends on its place.
    pub fn write(&self, equations: &RawValue, json: &mut Vec<u8>) {
        json.extend_from_slice(&self.json);
        let perturbed_system = match &self.lacks {
            Lacks::Nothing => return,
            Lacks::Equations => None,
            Lacks::BothSystems(bound) => Some(Unperturbed { parameters: [], equations, bound }),
        };
        add_fields(json, &Shared { equations, perturbed_system });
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
            let entry = (format == FORMAT).then(|| Entry {
                json: entry.get().into(),
                lacks: Lacks::Nothing,
                contribution,
            });
            entry.ok_or_else(|| Refusal::invalid("the results are from another release"))
        };
        serde_json::from_slice::<Vec<&RawValue>>(list).map_err(json::refusal)?.into_iter().map(read).collect()
    }

    /// Adds it to the tally and to `json`.
    pub fn append(self, equations: &RawValue, inside: Inside, tally: &mut Tally, json: &mut Vec<u8>) {
        self.write(equations, json);
        add_fields(json, &Place { overlaps: tally.add(self.contribution), inside });
    }
}
