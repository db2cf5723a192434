//! A result that rests on a square part of its system.

use std::sync::Arc;

use viss_proof::facts::{self, Given, Part, RootFact, Slice, lone_equation};

use super::description::numbered;
use super::types::{Held, Multiple};
use super::{
    Cluster, Enclosure, Inclusion, PerturbedSystem, Proved, Report, SquarePart, Status, named, statement,
};
use crate::Error;

/// What a stored square part describes.
pub(crate) enum MadeFrom {
    Sums(Part),
    HeldVariables(Slice),
}

impl SquarePart {
    pub(super) fn of_a_part(part: &Part, result: Report) -> SquarePart {
        let term = |term: &facts::Multiple| Multiple { equation: term.equation, factor: term.factor.clone() };
        let combinations = part.combinations().iter().map(|terms| terms.iter().map(term).collect()).collect();
        SquarePart { combinations, held: Vec::new(), result }
    }

    pub(super) fn of_a_slice(slice: &Slice, result: Report) -> SquarePart {
        let alone = |&equation: &usize| vec![Multiple { equation, factor: "1".into() }];
        let held =
            slice.held().iter().map(|held| Held { variable: held.variable, value: held.value.clone() });
        SquarePart { combinations: slice.rows().iter().map(alone).collect(), held: held.collect(), result }
    }

    pub(crate) fn made_from(&self, whole: &Arc<Given>) -> Result<MadeFrom, Error> {
        let term = |term: &Multiple| facts::Multiple { equation: term.equation, factor: term.factor.clone() };
        let sums: Vec<Vec<_>> =
            self.combinations.iter().map(|terms| terms.iter().map(term).collect()).collect();
        if self.held.is_empty() {
            return Part::new(whole, sums).map(MadeFrom::Sums);
        }
        let rows = sums.iter().map(|terms| lone_equation(terms)).collect::<Option<_>>();
        let rows = rows.ok_or_else(|| Error::invalid("it both holds variables and sums equations"))?;
        let held =
            self.held.iter().map(|held| facts::Held { variable: held.variable, value: held.value.clone() });
        Slice::new(whole, rows, held.collect()).map(MadeFrom::HeldVariables)
    }
}

impl Report {
    /// For a `root` of all the equations, which follows from the result in `part`.
    pub(crate) fn by_a_square_part(
        system: &Given,
        root: &RootFact,
        part: SquarePart,
        has_errors: bool,
    ) -> Report {
        let result = &part.result;
        let is_simple = result.status == Status::Regular;
        let own = result.inclusion.as_ref();
        let mut report = Report {
            status: Status::of(root),
            cluster: root.cluster().map(|cluster| Cluster::of(cluster, &system.variables)),
            errors_left_out: has_errors,
            proved: Some(Proved::of(root)),
            fixed: part.held.iter().map(|held| system.variables[held.variable].clone()).collect(),
            corank_trace: result.corank_trace.clone(),
            perturbed_system: Some(PerturbedSystem {
                parameters: Vec::new(),
                equations: system.equations.to_vec(),
                bound: "0".into(),
            }),
            augmented_system: result.augmented_system.clone().filter(|_| is_simple),
            inclusion: Some(Inclusion {
                x: named(&system.variables, root.x()),
                b: Vec::new(),
                lambda: own.and_then(|own| own.lambda.clone()).filter(|_| is_simple),
                fits_doubles: own.and_then(|own| own.fits_doubles),
            }),
            ..Report::claiming_nothing(system, result.method)
        };
        if root.dimension().is_some() {
            perturb_the_others(system, &part, &mut report);
        }
        Report { statement: statement(&report), square_part: Some(part.into()), ..report }
    }
}

/// Gives each equation that follows from the part's a b, which is 0. That keeps the augmented system square.
fn perturb_the_others(system: &Given, part: &SquarePart, report: &mut Report) {
    let (Some(perturbed), Some(inclusion)) = (&mut report.perturbed_system, &mut report.inclusion) else {
        return;
    };
    let is_left_out = |row: &usize| part.combinations.iter().flatten().all(|term| term.equation != *row);
    let rows: Vec<usize> = (0..system.equations.len()).filter(is_left_out).collect();
    perturbed.parameters = numbered(system, "b", rows.len());
    for (row, name) in rows.into_iter().zip(&perturbed.parameters) {
        perturbed.equations[row] += &format!(" - {name}");
        inclusion.b.push(Enclosure {
            name: name.clone(),
            re: ["0"; 2].map(String::from),
            im: ["0"; 2].map(String::from),
        });
        if let Some(augmented) = &mut report.augmented_system {
            augmented.variables.push(name.clone());
            augmented.equations.push(perturbed.equations[row].clone());
        }
    }
}
