//! Results for reading in a terminal.

use viss_core::{Batch, Enclosure, Report};

use crate::request::Outcome;

/// Coordinates shown in a row of a batch.
const MOST_COORDINATES: usize = 4;

pub fn write(outcome: &Outcome) -> String {
    match outcome {
        Outcome::One(report) => one(report),
        Outcome::Many(batch) => many(batch),
    }
}

fn one(report: &Report) -> String {
    let mut lines = vec![report.statement.clone()];
    lines.extend(report.reason.iter().map(|reason| reason.message.clone()));
    let equations = report.perturbed_system.as_ref().map_or(&*report.equations, |system| &system.equations);
    lines.push(String::new());
    lines.extend(equations.iter().map(|equation| format!("  {equation} = 0")));
    if let Some(inclusion) = &report.inclusion {
        let row = |z: &Enclosure| {
            let im = if z.im == ["0", "0"] { String::new() } else { format!(" + [{}]i", z.im.join(", ")) };
            vec![format!("  {}", z.name), format!("[{}]{im}", z.re.join(", "))]
        };
        lines.extend([String::new(), aligned(inclusion.x.iter().chain(&inclusion.b).map(row).collect())]);
        lines.extend([String::new(), format!("Corank trace: {}", trace(report))]);
    }
    lines.join("\n")
}

fn many(batch: &Batch) -> String {
    let headings =
        ["#", "status", "multiplicity", "isolated", "real", "unperturbed", "trace", "overlaps", "near"];
    let mut rows = vec![headings.map(String::from).to_vec()];
    for (index, entry) in batch.results.iter().enumerate() {
        let report = &entry.report;
        let mut row =
            vec![index.to_string(), serde_json::json!(report.status).as_str().unwrap_or_default().into()];
        if let Some((proved, inclusion)) = report.proved.zip(report.inclusion.as_ref()) {
            let answer =
                |claim: Option<bool>| claim.map_or("?", |holds| if holds { "yes" } else { "no" }).into();
            let multiplicity = match (proved.multiplicity.min, proved.multiplicity.max) {
                (min, Some(max)) if min == max => min.to_string(),
                (min, max) => format!("{min}..{}", max.map_or(String::new(), |max| max.to_string())),
            };
            let mut near: Vec<String> = inclusion.x.iter().take(MOST_COORDINATES).map(rough).collect();
            near.extend((inclusion.x.len() > MOST_COORDINATES).then(|| "…".into()));
            row.extend([
                multiplicity,
                answer(proved.isolated),
                answer(proved.real),
                answer(proved.unperturbed),
            ]);
            row.extend([
                trace(report),
                entry.overlaps.map_or("-".into(), |earlier| earlier.to_string()),
                near.join(", "),
            ]);
        }
        row.extend(report.reason.iter().map(|reason| reason.message.clone()));
        rows.push(row);
    }
    let summary = batch.summary;
    format!(
        "{}\n\nPoints: {} ({} singular, {} regular, {} not verified). Distinct roots: {} ({} proved real).",
        aligned(rows),
        summary.points,
        summary.singular,
        summary.regular,
        summary.not_verified,
        summary.distinct,
        summary.real
    )
}

fn trace(report: &Report) -> String {
    report.corank_trace.iter().map(usize::to_string).collect::<Vec<_>>().join("→")
}

/// About six digits of the middle of a box.
fn rough(z: &Enclosure) -> String {
    let middle = |bounds: &[String; 2]| match bounds.each_ref().map(|bound| bound.parse().unwrap_or(f64::NAN))
    {
        [lo, hi] if lo <= 0.0 && 0.0 <= hi => 0.0,
        [lo, _] => format!("{lo:.5e}").parse().unwrap_or(lo),
    };
    let short = |x: f64| format!("{x:?}").trim_end_matches(".0").to_string();
    match (middle(&z.re), middle(&z.im)) {
        (re, 0.0) => format!("{}={}", z.name, short(re)),
        (re, im) => {
            format!("{}={}{}{}i", z.name, short(re), if im < 0.0 { '-' } else { '+' }, short(im.abs()))
        }
    }
}

/// Pads every cell but the last of its row.
fn aligned(rows: Vec<Vec<String>>) -> String {
    let mut widths = Vec::new();
    for row in &rows {
        widths.resize(widths.len().max(row.len()), 0);
        widths
            .iter_mut()
            .zip(&row[..row.len() - 1])
            .for_each(|(width, cell)| *width = cell.chars().count().max(*width));
    }
    let line = |row: &Vec<String>| {
        let cells: Vec<String> =
            row.iter().zip(&widths).map(|(cell, &width)| format!("{cell:width$}")).collect();
        cells.join("  ").trim_end().to_string()
    };
    rows.iter().map(line).collect::<Vec<_>>().join("\n")
}
