//! The plain words of a result. Checking a stored result compares them, so the wording belongs
//! to the format.

use super::types::{Cluster, Inclusion, Multiplicity, Proved, Report, Status};

pub(crate) const NOTHING_PROVED: &str = "Nothing was proved.";

/// What the rest of `report` says, in words.
pub(crate) fn statement(report: &Report) -> String {
    let (Some(proved), Some(inclusion)) = (&report.proved, &report.inclusion) else {
        return NOTHING_PROVED.into();
    };
    let words = match (proved.dimension, &report.cluster) {
        (Some(dimension), _) => smooth_point(proved, dimension),
        (_, Some(cluster)) if cluster.real_only || cluster.one_root && cluster.count > 1 => {
            one_root(cluster, &report.variables)
        }
        _ => isolated_or_singular(report, proved, inclusion),
    };
    match report.errors_left_out {
        true => format!(
            "Nothing is proved of the systems within the stated errors. {}",
            words.replace("given system", "system as written")
        ),
        false => words,
    }
}

fn one_root(cluster: &Cluster, variables: &[String]) -> String {
    let coordinates =
        cluster.exact.iter().flatten().zip(variables).map(|(value, name)| format!("{name} = {value}"));
    let place = cluster
        .exact
        .as_ref()
        .map_or(String::new(), |_| format!(" It is {}.", coordinates.collect::<Vec<_>>().join(", ")));
    if cluster.real_only {
        return format!(
            "The given system has exactly one real root in the inner box, and no other real one in the outer box.{place} No multiplicity is claimed."
        );
    }
    let real = if cluster.real { "real and " } else { "" };
    format!(
        "The given system has exactly one root in the inner box, and no other in the outer box. That root is {real}of multiplicity {}.{place}",
        cluster.count
    )
}

fn smooth_point(proved: &Proved, dimension: usize) -> String {
    let root = match proved.real {
        Some(true) => "a real root",
        Some(false) => "a non-real root",
        None => "a root",
    };
    format!(
        "The given system has {root} in the box of x. It is not isolated: the roots about it form a smooth set of dimension {dimension}."
    )
}

fn isolated_or_singular(report: &Report, proved: &Proved, inclusion: &Inclusion) -> String {
    let nature = match proved.real {
        Some(true) => "simple and real",
        Some(false) => "simple and not real",
        None => "simple",
    };
    let is_regular = report.status == Status::Regular;
    let mut count = String::new();
    let mut subject = "The given system";
    let mut caveat = "nothing is claimed of the given system";
    if let Some(cluster) = &report.cluster {
        let is_uncertain = cluster.has_errors();
        if is_regular && !is_uncertain && cluster.count == 1 && cluster.inner == inclusion.x {
            return format!(
                "The given system has exactly one root in the box of x, and no other in the outer box. That root is {nature}."
            );
        }
        let roots = if cluster.count == 1 {
            "one root".into()
        } else {
            format!("{} roots, counted with multiplicity,", cluster.count)
        };
        let whose = if is_uncertain { "Every system within the stated errors" } else { subject };
        count = format!("{whose} has exactly {roots} in the inner box, and no other in the outer box. ");
        subject = if is_uncertain { "The system as written" } else { "It" };
        caveat = "that singular root is not claimed of the given system";
    }
    if is_regular {
        return format!("{count}{subject} has exactly one root in the box of x, and that root is {nature}.");
    }
    let root = singular_root(proved);
    if !report.parameters.is_empty() {
        let values = if report.parameters.len() == 1 { "value of" } else { "values of" };
        let boxes = if report.parameters.len() == 1 { "its box" } else { "their boxes" };
        return format!(
            "For some {values} {} in {boxes}, the given system has {root}.",
            report.parameters.join(", ")
        );
    }
    let nearby = format!(
        "{count}For some parameters b of size at most {}, the perturbed system has {root}.",
        report.perturbed_system.as_ref().map_or("", |perturbed| &perturbed.bound)
    );
    match proved.unperturbed {
        Some(true) => format!("{count}{subject} has {root}."),
        Some(false) => format!("{nearby} These b are not all zero, so {caveat}."),
        None => format!("{nearby} Whether b is zero is not decided, so {caveat}."),
    }
}

fn singular_root(proved: &Proved) -> String {
    let isolated = proved.isolated == Some(true);
    let kind = match (isolated, proved.real) {
        (true, Some(true)) => "an isolated real",
        (true, Some(false)) => "an isolated non-real",
        (true, None) => "an isolated",
        (false, Some(true)) => "a real",
        (false, Some(false)) => "a non-real",
        (false, None) => "a",
    };
    let Multiplicity { min, max } = proved.multiplicity;
    let count = match max {
        Some(max) if max == min => format!(" of multiplicity {min}"),
        Some(max) => format!(" of multiplicity between {min} and {max}"),
        None if isolated => format!(" of multiplicity at least {min}"),
        None => String::new(),
    };
    let caveat = match proved.isolated {
        Some(true) => "",
        Some(false) => "; that root is not isolated",
        None => "; whether that root is isolated is not decided",
    };
    format!("{kind} singular root{count} in the box of x{caveat}")
}
