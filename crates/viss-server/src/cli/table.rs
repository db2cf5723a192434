//! Results for reading in a terminal.

use std::collections::HashMap;

use viss_core::{Batch, Enclosure, Report};

use viss_request::Outcome;

/// The digits and the coordinates in a row of a batch: at first, and for rows that still look alike.
const DETAIL: [(usize, usize); 5] =
    [(6, 4), (6, usize::MAX), (10, usize::MAX), (15, usize::MAX), (usize::MAX, usize::MAX)];

pub fn write(outcome: &Outcome) -> String {
    match outcome {
        Outcome::One(report) => one(report),
        Outcome::Many(batch) => many(batch),
    }
}

fn boxes<'a>(boxes: impl Iterator<Item = &'a Enclosure>) -> String {
    let row = |z: &Enclosure| {
        let im = if z.im == ["0", "0"] { String::new() } else { format!(" + [{}]i", z.im.join(", ")) };
        vec![format!("  {}", z.name), format!("[{}]{im}", z.re.join(", "))]
    };
    aligned(boxes.map(row).collect())
}

fn warnings(warnings: &[String]) -> impl Iterator<Item = String> {
    warnings.iter().map(|warning| format!("Warning: {warning}"))
}

fn one(report: &Report) -> String {
    let mut lines = vec![report.statement.clone()];
    if let Some(reason) = &report.reason {
        lines.push(reason.message.clone());
        lines.extend(
            reason
                .retry_with
                .map(|options| format!("It is verified with the options {}.", serde_json::json!(options))),
        );
    }
    lines.extend(warnings(&report.warnings));
    let equations = report.perturbed_system.as_ref().map_or(&*report.equations, |system| &system.equations);
    lines.push(String::new());
    lines.extend(equations.iter().map(|equation| format!("  {equation} = 0")));
    if let Some(inclusion) = &report.inclusion {
        lines.extend([String::new(), boxes(inclusion.x.iter().chain(&inclusion.b))]);
        if let Some(cluster) = &report.cluster {
            let inner = if cluster.inner == inclusion.x {
                "  the box of x".into()
            } else {
                boxes(cluster.inner.iter())
            };
            lines.extend(["\nInner box:".into(), inner, "Outer box:".into(), boxes(cluster.outer.iter())]);
        }
        lines.extend([String::new(), format!("Corank trace: {}", trace(report))]);
    }
    lines.join("\n")
}

fn many(batch: &Batch) -> String {
    let headings = [
        "#",
        "status",
        "roots",
        "multiplicity",
        "isolated",
        "real",
        "unperturbed",
        "trace",
        "overlaps",
        "near",
    ];
    let mut rows = vec![headings.map(String::from).to_vec()];
    for ((index, entry), near) in batch.results.iter().enumerate().zip(places(batch)) {
        let report = &entry.report;
        let mut row =
            vec![index.to_string(), serde_json::json!(report.status).as_str().unwrap_or_default().into()];
        if let Some(proved) = report.proved {
            let answer =
                |claim: Option<bool>| claim.map_or("?", |holds| if holds { "yes" } else { "no" }).into();
            let multiplicity = match (proved.multiplicity.min, proved.multiplicity.max) {
                _ if proved.isolated == Some(false) => "not isolated".into(),
                (min, Some(max)) if min == max => min.to_string(),
                (min, Some(max)) => format!("{min} to {max}"),
                (min, None) => format!("at least {min}"),
            };
            row.extend([
                report.cluster.as_ref().map_or("?".into(), |cluster| cluster.count.to_string()),
                multiplicity,
            ]);
            row.extend([proved.isolated, proved.real, proved.unperturbed].map(answer));
            row.extend([
                trace(report),
                entry.overlaps.map_or("-".into(), |earlier| earlier.to_string()),
                near,
            ]);
        }
        row.extend(report.reason.iter().map(|reason| reason.message.clone()));
        rows.push(row);
    }
    let legend = "`roots` counts those of the given system nearby. Where `unperturbed` is not yes, the other columns speak of a nearby system.";
    let needs_legend = batch.results.iter().any(|entry| {
        entry.report.proved.is_some_and(|proved| proved.unperturbed != Some(true))
            && entry.report.parameters.is_empty()
    });
    let notes = [batch.statement.clone()]
        .into_iter()
        .chain(needs_legend.then(|| legend.into()))
        .chain(warnings(&batch.warnings));
    format!("{}\n\n{}", aligned(rows), notes.collect::<Vec<_>>().join("\n"))
}

/// Where each result is, with as many digits and coordinates as tell it from those that it does not overlap.
fn places(batch: &Batch) -> Vec<String> {
    let write = |report: &Report, (digits, coordinates): (usize, usize)| {
        let boxes = report
            .inclusion
            .iter()
            .flat_map(|inclusion| inclusion.x.iter().chain(inclusion.b.iter().take(report.parameters.len())));
        let mut near: Vec<String> = boxes.clone().take(coordinates).map(|z| rough(z, digits)).collect();
        near.extend((boxes.count() > coordinates).then(|| "…".into()));
        near.join(", ")
    };
    let mut places: Vec<String> = batch.results.iter().map(|entry| write(&entry.report, DETAIL[0])).collect();
    for detail in &DETAIL[1..] {
        let mut distinct: HashMap<String, usize> = HashMap::new();
        for (place, _) in places
            .iter()
            .zip(&batch.results)
            .filter(|(place, entry)| entry.overlaps.is_none() && !place.is_empty())
        {
            *distinct.entry(place.clone()).or_default() += 1;
        }
        for (place, entry) in
            places.iter_mut().zip(&batch.results).filter(|(place, _)| distinct.get(*place) > Some(&1))
        {
            *place = write(&entry.report, *detail);
        }
    }
    places
}

fn trace(report: &Report) -> String {
    report.corank_trace.iter().map(usize::to_string).collect::<Vec<_>>().join("→")
}

/// A lower bound to so many digits, or as it is written if a double has fewer.
fn rough(z: &Enclosure, digits: usize) -> String {
    let short = |bounds: &[String; 2]| match bounds.each_ref().map(|bound| bound.parse().unwrap_or(f64::NAN))
    {
        [lo, hi] if lo <= 0.0 && 0.0 <= hi => "0".into(),
        _ if digits > 16 => bounds[0].clone(),
        [lo, _] => format!("{:?}", format!("{lo:.*e}", digits - 1).parse().unwrap_or(lo))
            .trim_end_matches(".0")
            .to_string(),
    };
    match (short(&z.re), short(&z.im)) {
        (re, im) if im == "0" => format!("{}={re}", z.name),
        (re, im) => format!("{}={re}{}{im}i", z.name, if im.starts_with('-') { "" } else { "+" }),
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
