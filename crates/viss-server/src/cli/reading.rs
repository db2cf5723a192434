//! The question as it was understood, which stands above its answer.

use viss_core::{Batch, Reading, RegionReport, Report};

/// Longer equations would push the answer out of sight.
const MOST_CHARACTERS: usize = 4000;

pub fn of_a_result(report: &Report) -> String {
    let mut rows = system(&report.variables, &report.equations, report.reading.as_ref());
    rows.insert(
        1,
        ("Parameters", Vec::from_iter((!report.parameters.is_empty()).then(|| report.parameters.join(", ")))),
    );
    written(rows)
}

pub fn of_a_batch(batch: &Batch) -> String {
    let (variables, equations) =
        (batch.variables.as_deref().unwrap_or_default(), batch.equations.as_deref().unwrap_or_default());
    let mut rows = system(variables, equations, batch.reading.as_ref());
    match &batch.region {
        Some(own) => rows.push(("Region", vec![region(own, variables)])),
        None => rows.extend(batch.paths.map(|_| ("Region", vec!["all complex numbers".into()]))),
    }
    written(rows)
}

/// A title, and its lines.
type Row = (&'static str, Vec<String>);

fn system(variables: &[String], canonical: &[String], reading: Option<&Reading>) -> Vec<Row> {
    let values = reading
        .iter()
        .flat_map(|reading| &reading.values)
        .map(|value| format!("{} = {}", value.name, value.value));
    let whole = |equation: &String| match equation.split_once(" = ") {
        Some((rate, _)) if !rate.ends_with('\'') => equation.clone(),
        _ => format!("{equation} = 0"),
    };
    let equations = reading.map_or(canonical, |reading| &reading.equations).iter().map(whole);
    let if_short = |lines: Vec<String>| match lines.iter().map(String::len).sum::<usize>() {
        ..=MOST_CHARACTERS => lines,
        _ => vec![format!("{}, too long to show here; --json has them", lines.len())],
    };
    vec![
        ("Unknowns", vec![variables.join(", ")]),
        ("Values", if_short(values.collect())),
        ("Equations", if_short(equations.collect())),
    ]
}

fn region(region: &RegionReport, variables: &[String]) -> String {
    let bounds = variables.iter().filter_map(|name| match region.within.get(name)? {
        [Some(lower), Some(upper)] => Some(format!("{lower} <= {name} <= {upper}")),
        [Some(lower), None] => Some(format!("{name} >= {lower}")),
        [None, upper] => Some(format!("{name} <= {}", upper.as_ref()?)),
    });
    match bounds.chain(region.constraints.iter().cloned()).collect::<Vec<_>>().join(", ") {
        conditions if conditions.is_empty() => "all real numbers".into(),
        conditions => format!("real numbers with {conditions}"),
    }
}

fn written(rows: Vec<Row>) -> String {
    let lines = rows.iter().flat_map(|(title, lines)| {
        lines.iter().enumerate().map(move |(place, line)| {
            format!("{:11} {line}", if place == 0 { format!("{title}:") } else { String::new() })
        })
    });
    lines.collect::<Vec<_>>().join("\n")
}
