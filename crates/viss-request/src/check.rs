//! Proving a stored result or batch again. A field that the check does not know makes it invalid, so
//! nothing in a file can pass for checked that was not.

use serde::de::DeserializeOwned;
use serde_json::value::RawValue;
use viss_core::{Batch, BatchVerdict, Limits, Monitor, Report, Status, System, Verdict};

use crate::Refusal;
use crate::json::{self, Object};
use crate::system::SYSTEM_FIELDS;

/// The fields of a job beside its result. They claim nothing of any system.
const JOB_FIELDS: [&str; 9] =
    ["id", "status", "progress", "attempts", "created_at", "started_at", "finished_at", "error", "result"];

pub enum Checked {
    One(Verdict),
    /// With whether each result was verified.
    Many(BatchVerdict, Vec<bool>),
}

impl From<Checked> for Verdict {
    fn from(checked: Checked) -> Verdict {
        match checked {
            Checked::One(verdict) => verdict,
            Checked::Many(verdict, _) => verdict.into(),
        }
    }
}

enum Stored {
    One(Box<Report>),
    Many(Box<Batch>),
}

/// As `T`, which must know every field but `besides`.
fn strictly<T: DeserializeOwned>(text: &str, besides: &str) -> Result<T, Refusal> {
    let mut unknown = None;
    let note = |path: serde_ignored::Path| {
        unknown = unknown.take().or(Some(path.to_string().replace(".?", "")).filter(|path| path != besides))
    };
    let read = serde_ignored::deserialize(&mut serde_json::Deserializer::from_str(text), note)
        .map_err(json::refusal)?;
    unknown.map_or(Ok(read), |path| {
        Err(Refusal::invalid(format!("the field `{}` is not part of the format", json::shortened(&path, 80))))
    })
}

impl Stored {
    fn read(text: &str) -> Result<Stored, Refusal> {
        let mut object: Object = json::read(text)?;
        if object.has("format") || !object.has("results") {
            return strictly(text, "").map(Stored::One);
        }
        // Within a batch, serde does not say which of a result's fields it passes over.
        let batch = strictly(text, "")?;
        for (index, result) in object.take::<Vec<&RawValue>>("results")?.into_iter().flatten().enumerate() {
            strictly::<Report>(result.get(), "overlaps")
                .map_err(|refusal| refusal.about(&format!("result {index}")))?;
        }
        Ok(Stored::Many(batch))
    }

    fn first(&self) -> Option<&Report> {
        match self {
            Stored::One(report) => Some(report),
            Stored::Many(batch) => batch.results.first().map(|entry| &entry.report),
        }
    }

    fn check(&self, system: &System, monitor: &dyn Monitor) -> Result<Checked, Refusal> {
        Ok(match self {
            Stored::One(report) => Checked::One(system.check(report, monitor)?),
            Stored::Many(batch) => {
                let verified = batch.results.iter().map(|entry| entry.report.status != Status::NotVerified);
                Checked::Many(system.check_batch(batch, monitor)?, verified.collect())
            }
        })
    }
}

fn unreadable(fault: &Refusal) -> Checked {
    Checked::One(Verdict::invalid(format!("the result cannot be read: {fault}")))
}

/// Reads `{variables, equations, constants, parameters, result}`, and judges the result.
pub fn check(body: &[u8], limits: Limits, monitor: &dyn Monitor) -> Result<Checked, Refusal> {
    let text = viss_formats::decode(body);
    let mut object = Object::of_body(&text)?;
    object.allow(&[&SYSTEM_FIELDS[..], &["result"]].concat())?;
    let result: &RawValue = object.take("result")?.ok_or_else(|| json::missing("result"))?;
    json::read::<Object>(result.get()).map_err(|refusal| refusal.about("result"))?;
    let stored = Stored::read(result.get());
    let system = object.system(stored.as_ref().ok().and_then(Stored::first), limits)?;
    stored.map_or_else(|fault| Ok(unreadable(&fault)), |stored| stored.check(&system, monitor))
}

/// As [`check`], or for a result, a batch or a finished job alone, against the system that it names.
pub fn check_file(file: &[u8], limits: Limits, monitor: &dyn Monitor) -> Result<Checked, Refusal> {
    let text = viss_formats::decode(file);
    let mut object: Object = json::read(&text).map_err(|refusal| refusal.about("the file is not JSON"))?;
    let text = match (object.has("format") || object.has("results"), object.has("result")) {
        (true, _) => &*text,
        (_, true) if object.has("equations") => return check(file, limits, monitor),
        (_, true) => {
            object.allow(&JOB_FIELDS)?;
            object
                .take::<&RawValue>("result")?
                .ok_or_else(|| Refusal::invalid("the job has no result"))?
                .get()
        }
        _ => return Err(Refusal::invalid("the file is not a result, a batch or a finished job")),
    };
    match Stored::read(text) {
        // An empty batch is about no system, so any will do.
        Ok(stored) => stored.check(
            &stored.first().map_or_else(|| System::parse(["x"]), |first| first.system(limits))?,
            monitor,
        ),
        Err(fault) => Ok(unreadable(&fault)),
    }
}
