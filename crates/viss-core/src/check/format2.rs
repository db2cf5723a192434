//! A batch's totals and words before format 3.

use viss_proof::error::count;

use crate::{Batch, Paths, Summary};

/// What that format had of a summary. In format 1, `distinct` counted the verified results that overlap no earlier
/// one, of whichever system.
pub(super) fn summary(format: u32, batch: &Batch, now: Summary) -> Summary {
    if format > 1 {
        return Summary {
            not_real: 0,
            complete_by: None,
            distinct_is_exact: false,
            within_errors: None,
            ..now
        };
    }
    let apart = || {
        batch.results.iter().filter(|entry| entry.overlaps.is_none()).filter_map(|entry| entry.report.proved)
    };
    let Summary { points, singular, regular, not_verified, .. } = now;
    let real = apart().filter(|proved| proved.real == Some(true)).count();
    Summary { points, singular, regular, not_verified, distinct: apart().count(), real, ..Summary::default() }
}

pub(super) fn statement(summary: &Summary, paths: Option<Paths>) -> String {
    let Summary {
        points, singular, regular, not_verified, distinct, real, positive, with_multiplicity, ..
    } = *summary;
    let mut sentences = Vec::new();
    if let Some(Paths { total, at_infinity, unresolved, .. }) = paths {
        sentences.push(format!(
            "Paths: {total} ({at_infinity} seemed to go to infinity, {unresolved} unresolved)."
        ));
    }
    sentences.push(format!(
        "Points: {points} ({singular} singular, {regular} regular, {not_verified} not verified)."
    ));
    let roots =
        format!("{} ({real} proved real, {positive} proved positive)", count(distinct, "distinct root"));
    let isolated = count(with_multiplicity, "isolated root");
    sentences.push(match summary.complete {
        Some(true) => format!("The given system has exactly {isolated}, counted with multiplicity, and no other: at least {roots}."),
        _ => format!("The given system has at least {roots}, and at least {isolated}, counted with multiplicity. It may have others."),
    });
    if summary.nearby_only > 0 {
        sentences.push(format!("Results that speak only of a nearby system: {}.", summary.nearby_only));
    }
    if summary.not_proved_isolated > 0 {
        sentences.push(format!("Results that are not proved isolated: {}.", summary.not_proved_isolated));
    }
    sentences.join(" ")
}
