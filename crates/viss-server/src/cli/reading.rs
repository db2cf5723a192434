//! The question as it was understood, which stands above its answer.

use std::collections::BTreeMap;

use viss_core::{Batch, Diagram, Reading, Report};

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
        Some(own) if !own.imaginary.is_empty() => {
            let sides = own.imaginary.iter().zip(own.within.values()).map(|((name, [bottom, top]), re)| {
                let [left, right] = re.each_ref().map(|end| end.as_deref().unwrap_or_default());
                format!("{left} <= Re {name} <= {right}, {bottom} <= Im {name} <= {top}")
            });
            rows.push((
                "Region",
                vec![format!("complex numbers with {}", sides.collect::<Vec<_>>().join(", "))],
            ));
        }
        Some(own) => rows.push(("Region", vec![region(&own.within, &own.constraints, variables)])),
        None => rows.extend(batch.paths.map(|_| ("Region", vec!["all complex numbers".into()]))),
    }
    written(rows)
}

pub fn of_a_diagram(diagram: &Diagram) -> String {
    let Diagram { variables, parameter, vary: [from, to], reading, .. } = diagram;
    let mut rows = system(variables, &diagram.equations, reading.as_ref());
    let has_no_names =
        |lines: &[String]| lines.len() == variables.len() && !lines.iter().any(|line| line.contains("' = "));
    // Which rate belongs to which variable decides what is stable.
    if let Some((_, lines)) = rows.last_mut().filter(|(_, lines)| diagram.rates && has_no_names(lines)) {
        *lines = variables
            .iter()
            .zip(diagram.equations.iter())
            .map(|(name, rate)| format!("{name}' = {rate} = 0"))
            .collect();
    }
    rows.insert(1, ("Parameter", vec![format!("{parameter}, from {from} to {to}")]));
    rows.push((
        "Region",
        vec![region(
            &diagram.within,
            &diagram.constraints,
            &[&variables[..], std::slice::from_ref(parameter)].concat(),
        )],
    ));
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

fn region(
    within: &BTreeMap<String, [Option<String>; 2]>,
    constraints: &[String],
    variables: &[String],
) -> String {
    let bounds = variables.iter().filter_map(|name| match within.get(name)? {
        [Some(lower), Some(upper)] => Some(format!("{lower} <= {name} <= {upper}")),
        [Some(lower), None] => Some(format!("{name} >= {lower}")),
        [None, upper] => Some(format!("{name} <= {}", upper.as_ref()?)),
    });
    match bounds.chain(constraints.iter().cloned()).collect::<Vec<_>>().join(", ") {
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
