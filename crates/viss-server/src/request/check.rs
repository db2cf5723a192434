//! A request to prove a stored result again.

use serde_json::value::RawValue;
use viss_core::{Limits, Monitor, Report, Verdict};

use super::json::{self, Object};
use crate::problem::Problem;

/// Reads `{variables, equations, constants, result}`, and judges the result.
pub fn check(body: &[u8], limits: Limits, monitor: &dyn Monitor) -> Result<Verdict, Problem> {
    let text = viss_formats::decode(body);
    let mut object = Object::of_body(&text)?;
    object.allow(&[&json::SYSTEM_FIELDS[..], &["result"]].concat())?;
    let result: &RawValue = object.take("result")?.ok_or_else(|| json::missing("result"))?;
    json::read::<Object>(result.get()).map_err(|problem| problem.about("result"))?;
    let report = json::read::<Report>(result.get());
    let system = object.system(report.as_ref().ok().map(|report| &*report.variables), limits)?;
    match report {
        Ok(report) => Ok(system.check(&report, monitor)?),
        Err(fault) => Ok(Verdict::invalid(format!("the result cannot be read: {fault}"))),
    }
}
