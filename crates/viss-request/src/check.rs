//! Proving a stored result or batch again. A field that the check does not know makes it invalid, so
//! nothing in a file can pass for checked that was not.

use serde::de::DeserializeOwned;
use serde_json::value::RawValue;
use viss_core::{
    Batch, BatchVerdict, Detail, Diagram, Limits, Monitor, Report, Status, System, Vary, Verdict,
};

use crate::Refusal;
use crate::json::{self, Object};
use crate::region::REGION_FIELDS;
use crate::system::SYSTEM_FIELDS;
use crate::vary::{VARY_FIELDS, Varied};

/// The fields of a job beside its result. They claim nothing of any system.
const JOB_FIELDS: [&str; 9] =
    ["id", "status", "progress", "attempts", "created_at", "started_at", "finished_at", "error", "result"];

/// Calling a brief result invalid would read as if it were false.
const NEEDS_THE_FULL_ONE: &str =
    "a brief result has no evidence, so a check needs the full one; ask again with `detail` set to `full`";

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
    Diagram(Box<Diagram>),
}

/// As `T`, which must know every field but `besides`.
fn strictly<T: DeserializeOwned>(text: &str, besides: &[&str]) -> Result<T, Refusal> {
    let mut unknown = None;
    let note = |path: serde_ignored::Path| {
        unknown = unknown
            .take()
            .or(Some(path.to_string().replace(".?", "")).filter(|path| !besides.contains(&&**path)))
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
        if object.has("ranges") {
            return strictly(text, &[]).map(Stored::Diagram);
        }
        if object.has("status") || !object.has("results") {
            // It may have been taken out of a list. What it overlapped there says nothing of its system.
            return strictly(text, &["overlaps"]).map(Stored::One);
        }
        // Within a batch, serde does not say which of a result's fields it passes over.
        let batch = strictly(text, &[])?;
        for (index, result) in object.take::<Vec<&RawValue>>("results")?.into_iter().flatten().enumerate() {
            strictly::<Report>(result.get(), &["overlaps", "inside"])
                .map_err(|refusal| refusal.about(&format!("result {index}")))?;
        }
        Ok(Stored::Many(batch))
    }

    fn first(&self) -> Option<&Report> {
        match self {
            Stored::One(report) => Some(report),
            Stored::Many(batch) => batch.results.first().map(|entry| &entry.report),
            Stored::Diagram(_) => None,
        }
    }

    fn system(&self, limits: Limits) -> Result<System, Refusal> {
        Ok(match self {
            Stored::One(report) => report.system(limits)?,
            Stored::Many(batch) => batch.system(limits)?,
            Stored::Diagram(diagram) => diagram.system(limits)?,
        })
    }

    /// Its variables and its parameters, if it names them.
    fn names(&self) -> Option<(&[String], &[String])> {
        match (self.first(), self) {
            (Some(first), _) => Some((&first.variables, &first.parameters)),
            (None, Stored::Many(batch)) => Some((batch.variables.as_ref()?, &[])),
            (None, Stored::Diagram(diagram)) => Some((&diagram.variables, &[])),
            (None, Stored::One(_)) => None,
        }
    }

    fn check(&self, system: &System, monitor: &dyn Monitor) -> Result<Checked, Refusal> {
        Ok(match self {
            Stored::One(report) => Checked::One(system.check(report, monitor)?),
            Stored::Diagram(diagram) => Checked::One(system.check_diagram(diagram, monitor)?),
            Stored::Many(batch) => {
                let verified = batch.results.iter().map(|entry| entry.report.status != Status::NotVerified);
                Checked::Many(system.check_batch(batch, monitor)?, verified.collect())
            }
        })
    }
}

fn is_brief(text: &str) -> bool {
    json::read::<Object>(text)
        .is_ok_and(|mut object| matches!(object.take("detail"), Ok(Some(Detail::Brief))))
}

fn unreadable(fault: &Refusal) -> Checked {
    Checked::One(Verdict::invalid(format!("the result cannot be read: {fault}")))
}

/// Reads `{variables, equations, constants, parameters, within, constraints, result}`, and judges the result.
pub fn check(body: &[u8], limits: Limits, monitor: &dyn Monitor) -> Result<Checked, Refusal> {
    let text = viss_formats::decode(body);
    let mut object = Object::of_body(&text)?;
    object.allow(&[&SYSTEM_FIELDS[..], &REGION_FIELDS, &VARY_FIELDS, &["result"]].concat())?;
    let result: &RawValue = object.take("result")?.ok_or_else(|| json::missing("result"))?;
    json::read::<Object>(result.get()).map_err(|refusal| refusal.about("result"))?;
    if is_brief(result.get()) {
        return Err(Refusal::invalid(NEEDS_THE_FULL_ONE));
    }
    let stored = Stored::read(result.get());
    let mut varied = Varied::default().or_from(&mut object)?;
    if let Ok(Stored::Diagram(own)) = &stored {
        varied.vary.get_or_insert_with(|| Vary::new(&own.parameter, &own.vary[0], &own.vary[1]));
        varied.has_rates |= own.rates;
    }
    let system = object.system(stored.as_ref().ok().and_then(Stored::names), varied.vary, limits)?;
    let system = if varied.has_rates { system.with_rates()? } else { system };
    let system = object.confine(system)?;
    stored.map_or_else(|fault| Ok(unreadable(&fault)), |stored| stored.check(&system, monitor))
}

/// The picture of a stored diagram, which is not checked.
pub fn picture(body: &[u8], variable: Option<&str>) -> Result<String, Refusal> {
    let diagram: Diagram =
        json::read(&viss_formats::decode(body)).map_err(|refusal| refusal.about("the body is no diagram"))?;
    Ok(diagram.svg(variable)?)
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
        Ok(stored) => stored.check(&stored.system(limits)?, monitor),
        Err(_) if is_brief(text) => Err(Refusal::invalid(NEEDS_THE_FULL_ONE)),
        Err(fault) => Ok(unreadable(&fault)),
    }
}
