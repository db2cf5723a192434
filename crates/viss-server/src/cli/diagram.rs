//! A diagram for reading in a terminal: its ranges and its events, in the order of the parameter.

use viss_core::{Diagram, Event, Extent, Range};

use super::reading;
use super::table::{aligned, short, warnings};

fn number(decimal: &str) -> f64 {
    decimal.parse().unwrap_or(f64::NAN)
}

fn counts(range: &Range) -> String {
    let roots = match range.roots {
        0 => return "no root".into(),
        1 => "1 root".into(),
        roots => format!("{roots} roots"),
    };
    match range.stable {
        None => roots,
        Some(None) => format!("{roots}, stability not proved"),
        Some(Some(stable)) => format!("{roots}, {stable} stable"),
    }
}

/// Whether a fraction is this decimal of ten digits.
fn is_just(exact: &str, digits: &str) -> bool {
    let (top, bottom) = exact.split_once('/').unwrap_or((exact, "1"));
    bottom.parse::<u64>().is_ok_and(|bottom| 10u64.pow(10).is_multiple_of(bottom))
        && top.len() < 12
        && number(top) / number(bottom) == number(digits)
}

fn event(diagram: &Diagram, event: &Event) -> Vec<String> {
    let digits = short(&event.parameter, 10);
    let value = match &event.exact {
        Some(exact) if is_just(exact, &digits) => format!("exactly {digits}"),
        Some(exact) => format!("{exact} ≈ {}", diagram.rounded(&event.parameter[0])),
        None => digits,
    };
    let place: Vec<String> =
        event.x.iter().map(|Extent { name, re, .. }| format!("{name}={}", short(re, 7))).collect();
    vec![format!("  {value}"), format!("{}: {}", event.kind.name(), place.join(", "))]
}

pub fn write(diagram: &Diagram) -> String {
    let stretch = |from: &str, to: &str| match diagram.is_one_value([from, to])
        && diagram.rounded(from) == diagram.rounded(to)
    {
        true => format!("  about {}", diagram.rounded(from)),
        false => format!("{} to {}", diagram.rounded(from), diagram.rounded(to)),
    };
    // A row's turn is its lower end. Among equal doubles, what lies between two ranges comes before the second.
    let events = diagram.events.iter().map(|own| (number(&own.parameter[0]), event(diagram, own)));
    let open = diagram.undecided.iter().map(|own| {
        (number(&own.from), vec![stretch(&own.from, &own.to), format!("undecided: {}", own.reason)])
    });
    let ranges =
        diagram.ranges.iter().map(|own| (number(&own.from), vec![stretch(&own.from, &own.to), counts(own)]));
    let mut rows: Vec<(f64, Vec<String>)> = open.chain(events).chain(ranges).collect();
    rows.sort_by(|a, b| a.0.total_cmp(&b.0));
    let head = vec![diagram.parameter.clone(), "proved of the given system".into()];
    let table = aligned([head].into_iter().chain(rows.into_iter().map(|(_, row)| row)).collect());
    let ending: Vec<String> =
        [diagram.statement.clone()].into_iter().chain(warnings(&diagram.warnings)).collect();
    [reading::of_a_diagram(diagram), table, ending.join("\n")].join("\n\n")
}
