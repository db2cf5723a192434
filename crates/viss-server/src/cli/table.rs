//! Results for reading in a terminal.

use std::cmp::Ordering;
use std::collections::HashMap;

use viss_core::{Batch, Cluster, Enclosure, Inside, Multiplicity, Report, RetryWith, Side, Unresolved};

use viss_request::Outcome;

use super::reading;

/// The digits in a row of a batch: at first, and for rows that still look alike.
const DIGITS: [usize; 4] = [6, 10, 15, usize::MAX];
/// With more variables than this, they come last in a row, where a long one can wrap.
const MOST_IN_A_COLUMN: usize = 4;

pub fn write(outcome: &Outcome) -> String {
    match outcome {
        Outcome::One(report) => [reading::of_a_result(report), one(report)].join("\n\n"),
        Outcome::Many(batch) => [reading::of_a_batch(batch), many(batch)].join("\n\n"),
    }
}

fn boxes<'a>(boxes: impl Iterator<Item = &'a Enclosure>) -> String {
    let row = |z: &Enclosure| {
        let im = if z.im == ["0", "0"] { String::new() } else { format!(" + [{}]i", z.im.join(", ")) };
        vec![format!("  {}", z.name), format!("[{}]{im}", z.re.join(", "))]
    };
    aligned(boxes.map(row).collect())
}

pub(super) fn warnings(warnings: &[String]) -> impl Iterator<Item = String> {
    warnings.iter().map(|warning| format!("Warning: {warning}"))
}

fn one(report: &Report) -> String {
    let mut lines = Vec::new();
    if report.inclusion.is_some() {
        lines.push(format!("Near {}: {}.\n", place(report, 15), finding(report)));
    }
    lines.push(report.statement.clone());
    if let Some(reason) = &report.reason {
        lines.push(reason.message.clone());
        lines.extend(reason.retry_with.map(advice));
    }
    lines.extend(warnings(&report.warnings));
    if let Some(system) =
        report.perturbed_system.as_ref().filter(|system| system.parameters.len() > report.parameters.len())
    {
        lines.push("\nPerturbed system:".into());
        lines.extend(system.equations.iter().map(|equation| format!("  {equation} = 0")));
    }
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
        lines.extend((report.corank_trace.len() > 1).then(|| format!("\nCorank trace: {}", trace(report))));
    }
    lines.join("\n")
}

fn advice(retry: RetryWith) -> String {
    let flags = [
        retry.max_distance.map(|distance| format!("--max-distance {distance:?}")),
        retry.max_perturbation.map(|change| format!("--max-perturbation {change:?}")),
        retry
            .method
            .map(|method| format!("--method {}", serde_json::json!(method).as_str().unwrap_or_default())),
    ];
    let flags: Vec<String> = flags.into_iter().flatten().collect();
    let or_far = if retry.max_distance.is_some() && flags.len() == 1 { ", or --far" } else { "" };
    format!("It is verified with {}{or_far}.", flags.join(" "))
}

/// What is proved of the user's own system, and nothing of a nearby one.
fn finding(report: &Report) -> String {
    let Some(proved) = report.proved else { return "not verified".into() };
    let real = |cluster: &Cluster| if cluster.real { "real " } else { "" };
    match &report.cluster {
        Some(cluster) if cluster.real_only => return "real root, with no claim on its multiplicity".into(),
        Some(cluster) if cluster.one_root && cluster.count > 1 => {
            return format!("{}root of multiplicity {}", real(cluster), cluster.count);
        }
        _ => {}
    }
    let is_own = proved.unperturbed == Some(true) || !report.parameters.is_empty();
    let count = report.cluster.as_ref().map(|cluster| cluster.count);
    let has_errors = report
        .cluster
        .as_ref()
        .is_some_and(|cluster| cluster.uncertainty.is_some() || cluster.equations.is_some());
    let Multiplicity { min, max, .. } = proved.multiplicity;
    let root = match proved.real {
        Some(true) => "real root",
        Some(false) => "non-real root",
        None => "root",
    };
    let of_the_root = match (proved.dimension, proved.isolated, max) {
        (Some(dimension), ..) => format!("{root} on a smooth set of roots of dimension {dimension}"),
        (_, Some(false), _) => format!("{root} that is not isolated"),
        (_, _, Some(1)) => match report.stable {
            None => format!("simple {root}"),
            Some(None) => format!("simple {root}, stability not proved"),
            Some(Some(true)) => format!("simple {root}, stable"),
            Some(Some(false)) => format!("simple {root}, not stable"),
        },
        (_, _, Some(max)) if max == min => format!("{root} of multiplicity {min}"),
        _ => format!("{root} of multiplicity at least {min}"),
    };
    let roots = |count: usize| if count == 1 { "1 root".into() } else { format!("{count} roots") };
    match (is_own, count) {
        (true, Some(count)) if has_errors => {
            format!("{of_the_root} as written; {} within the errors", roots(count))
        }
        (true, Some(count)) if Some(count) != max => format!("{of_the_root}, in a cluster of {count}"),
        (true, _) if report.errors_left_out => {
            format!("{of_the_root} as written; nothing proved within the errors")
        }
        (true, _) if !report.parameters.is_empty() => format!("{of_the_root} at these parameters"),
        (true, _) => of_the_root,
        (false, Some(count)) if has_errors => format!("{} within the errors, real or not", roots(count)),
        (false, Some(count)) => format!("{} with multiplicity, real or not", roots(count)),
        (false, None) => "nothing proved of this system; a nearby one has a singular root".into(),
    }
}

fn many(batch: &Batch) -> String {
    let mut rows = vec![["#", "near", "proved of the given system"].map(String::from).to_vec()];
    let mut entries: Vec<_> = batch.results.iter().enumerate().zip(places(batch)).collect();
    if batch.paths.is_some() {
        entries.sort_by(|((_, a), _), ((_, b), _)| {
            turn(&a.report).partial_cmp(&turn(&b.report)).unwrap_or(Ordering::Equal)
        });
    }
    for ((index, entry), near) in entries {
        let remarks = [
            entry.report.reason.as_ref().map(|reason| format!(": {}", reason.message)),
            entry.overlaps.map(|earlier| format!("; overlaps #{earlier}")),
            (entry.inside == Inside::Undecided)
                .then(|| "; at the edge, and perhaps outside the region".into()),
        ];
        let finding =
            remarks.into_iter().flatten().fold(finding(&entry.report), |text, remark| text + &remark);
        rows.push(vec![index.to_string(), near, finding]);
    }
    let variables = batch.variables.as_ref().map_or(0, |variables| variables.len());
    if variables > MOST_IN_A_COLUMN && batch.summary.not_verified == 0 {
        rows.iter_mut().for_each(|row| row.swap(1, 2));
    }
    // Too few equations are likely a slip, which the warnings name, so those come first.
    let lacks_equations = batch.equations.as_ref().is_some_and(|equations| equations.len() < variables);
    let (early, late) = batch.warnings.split_at(if lacks_equations { batch.warnings.len() } else { 0 });
    let table = (rows.len() > 1).then(|| aligned(rows) + "\n");
    let unresolved = batch
        .region
        .iter()
        .flat_map(|region| &region.unresolved)
        .filter(|own| !own.described)
        .map(unresolved);
    let lines =
        warnings(early).chain(table).chain([batch.statement.clone()]).chain(unresolved).chain(warnings(late));
    lines.collect::<Vec<_>>().join("\n")
}

/// The roots of a solve read best with the real ones first, from left to right.
fn turn(report: &Report) -> (bool, [f64; 2]) {
    let x = report.inclusion.as_ref().map_or(&[][..], |inclusion| &inclusion.x);
    let lower = |bounds: &[String; 2]| bounds[0].parse().unwrap_or(0.0);
    (x.iter().any(|z| z.im != ["0", "0"]), x.first().map_or([0.0; 2], |z| [lower(&z.re), lower(&z.im)]))
}

fn unresolved(open: &Unresolved) -> String {
    let interval = |[lower, upper]: &[Option<String>; 2]| {
        format!("[{}, {}]", lower.as_deref().unwrap_or("-inf"), upper.as_deref().unwrap_or("inf"))
    };
    let side = |Side { name, re, im, .. }: &Side| {
        format!(
            "{name} in {}{}",
            interval(re),
            im.as_ref().map_or(String::new(), |im| format!(" + {}i", interval(im)))
        )
    };
    format!("Unresolved: {}. {}", open.sides.iter().map(side).collect::<Vec<_>>().join(", "), open.reason)
}

fn place(report: &Report, digits: usize) -> String {
    let boxes = report
        .inclusion
        .iter()
        .flat_map(|inclusion| inclusion.x.iter().chain(inclusion.b.iter().take(report.parameters.len())));
    let exact = report.cluster.as_ref().and_then(|cluster| cluster.exact.as_ref());
    let coordinate = |(index, z): (usize, &Enclosure)| match exact.and_then(|exact| exact.get(index)) {
        Some(text) if text.parse::<f64>().is_ok() => format!("{}={text}", z.name),
        Some(text) => format!("{} ({text})", rough(z, digits)),
        None => rough(z, digits),
    };
    boxes.enumerate().map(coordinate).collect::<Vec<_>>().join(", ")
}

/// Where each result is, with as many digits as tell it from those that it does not overlap.
fn places(batch: &Batch) -> Vec<String> {
    let is_narrow = batch.variables.as_ref().is_some_and(|variables| variables.len() <= 2);
    let first = DIGITS[usize::from(is_narrow)];
    let mut places: Vec<String> = batch.results.iter().map(|entry| place(&entry.report, first)).collect();
    for digits in &DIGITS[1..] {
        let mut distinct: HashMap<String, usize> = HashMap::new();
        for (place, _) in places
            .iter()
            .zip(&batch.results)
            .filter(|(place, entry)| entry.overlaps.is_none() && !place.is_empty())
        {
            *distinct.entry(place.clone()).or_default() += 1;
        }
        for (near, entry) in
            places.iter_mut().zip(&batch.results).filter(|(place, _)| distinct.get(*place) > Some(&1))
        {
            *near = place(&entry.report, *digits);
        }
    }
    places
}

fn trace(report: &Report) -> String {
    report.corank_trace.iter().map(usize::to_string).collect::<Vec<_>>().join("→")
}

/// The middle to so many digits, or the lower bound as it is written if a double cannot give those.
pub(super) fn short(bounds: &[String; 2], digits: usize) -> String {
    match bounds.each_ref().map(|bound| bound.parse().unwrap_or(f64::NAN)) {
        _ if bounds.contains(&"0".into()) || bounds[0].starts_with('-') != bounds[1].starts_with('-') => {
            "0".into()
        }
        [lo, _] if digits > 16 || !lo.is_normal() => bounds[0].clone(),
        [lo, hi] => {
            format!("{:?}", format!("{:.*e}", digits - 1, f64::midpoint(lo, hi)).parse().unwrap_or(lo))
                .trim_end_matches(".0")
                .to_string()
        }
    }
}

fn rough(z: &Enclosure, digits: usize) -> String {
    match (short(&z.re, digits), short(&z.im, digits)) {
        (re, im) if im == "0" => format!("{}={re}", z.name),
        (re, im) if re == "0" => format!("{}={im}i", z.name),
        (re, im) => format!("{}={re}{}{im}i", z.name, if im.starts_with('-') { "" } else { "+" }),
    }
}

/// Pads every cell but the last of its row.
pub(super) fn aligned(rows: Vec<Vec<String>>) -> String {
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
