//! The parts of a result that follow from the system and the deflation alone.

use std::fmt::Write;

use viss_proof::augmented::{Augmented, Layout};
use viss_proof::boxes::size_bound;
use viss_proof::facts::Given;
use viss_proof::meter::{Meter, Metered};

use super::symbolic;
use super::types::{AugmentedSystem, DualBasis, Enclosure, Inclusion, PerturbedSystem, Proved, Status, Step};

/// The indices of a layout's unknowns in the order of a result: x, λ, b.
pub(crate) fn unknowns_in_order(layout: &Layout) -> impl Iterator<Item = usize> {
    let constants =
        |components: std::ops::Range<usize>| components.map(|component| layout.constant_of(component));
    constants(0..layout.variables())
        .chain(layout.multipliers())
        .chain(constants(layout.variables()..layout.components()))
}

pub(crate) struct Description<'a> {
    system: &'a Given,
    augmented: &'a Augmented,
}

impl<'a> Description<'a> {
    pub fn new(system: &'a Given, augmented: &'a Augmented) -> Self {
        Description { system, augmented }
    }

    pub fn parameters(&self) -> Vec<String> {
        [self.system.parameters.clone(), numbered(self.system, "b", self.augmented.layout().smoothing.len())]
            .concat()
    }

    pub fn multipliers(&self) -> Vec<String> {
        let layout = self.augmented.layout();
        numbered(self.system, "lambda", layout.size() - layout.components())
    }

    pub fn status(&self) -> Status {
        if self.augmented.deflation().factors.is_empty() { Status::Regular } else { Status::Singular }
    }

    /// Without singular values.
    pub fn steps(&self) -> Vec<Step> {
        let step = |size, columns: &[usize], rows: &[usize], direction: &[f64]| Step {
            size,
            corank: columns.len(),
            singular_values: Vec::new(),
            estimated: false,
            columns: columns.iter().map(|&column| self.system.variables[column].clone()).collect(),
            rows: rows.to_vec(),
            direction: direction.to_vec(),
        };
        let mut steps = Vec::new();
        let mut size = self.system.variables.len();
        for factor in &self.augmented.deflation().factors {
            steps.extend(
                (1..factor.order)
                    .map(|order| step(size * order, &factor.columns, &factor.rows, &factor.direction)),
            );
            size *= factor.order;
        }
        steps.push(step(size, &[], &[], &[]));
        steps
    }

    pub fn perturbed_system(&self, proved: &Proved, b: &[Enclosure]) -> PerturbedSystem {
        let parameters = self.parameters();
        let mut equations = self.system.equations.to_vec();
        let unit = self.system.program.constants.spelling.of_i();
        for (term, parameter) in self.augmented.layout().smoothing.iter().zip(&parameters) {
            let mut base = self.system.variables[term.variable].clone();
            for (part, suffix) in [(term.anchor.re, None), (term.anchor.im, Some(unit))] {
                if part != 0.0 {
                    base.extend([
                        if part < 0.0 { " + " } else { " - " },
                        &symbolic::exact_decimal(&part.abs()),
                    ]);
                    base.extend(suffix.into_iter().flat_map(|unit| ["*", unit]));
                }
            }
            let base = if base.contains(' ') { format!("({base})") } else { base };
            let equation = &mut equations[term.equation];
            let _ = match term.power {
                0 => write!(equation, " - {parameter}"),
                1 => write!(equation, " - {parameter}*{base}"),
                power => write!(equation, " - {parameter}*{base}^{power}"),
            };
        }
        let bound = if proved.unperturbed == Some(true) {
            "0".into()
        } else {
            size_bound(b.iter().filter_map(Enclosure::read))
        };
        PerturbedSystem { parameters, equations, bound }
    }

    /// The boxes of x and λ as a curve, if this is the breadth-one system.
    pub fn dual_basis(&self, inclusion: &Inclusion) -> Option<DualBasis> {
        let deflation = self.augmented.deflation();
        let mut lambda = inclusion.lambda.as_ref().filter(|_| deflation.is_breadth_one())?.iter();
        let factor = &deflation.factors[0];
        let mut curve = vec![inclusion.x.clone()];
        for power in 1..factor.order {
            let coefficient = |(column, name): (usize, &String)| {
                if column != factor.columns[0] {
                    return Some(Enclosure { name: name.clone(), ..lambda.next()?.clone() });
                }
                let fixed = if power == 1 { factor.direction[0] } else { 0.0 };
                let [re, im] = [fixed, 0.0].map(|part| [part; 2].each_ref().map(symbolic::exact_decimal));
                Some(Enclosure { name: name.clone(), re, im })
            };
            curve.push(self.system.variables.iter().enumerate().map(coefficient).collect::<Option<_>>()?);
        }
        Some(DualBasis { curve })
    }

    pub fn augmented_system(&self, meter: &Meter) -> Metered<AugmentedSystem> {
        let layout = self.augmented.layout();
        let variables = [self.system.variables.to_vec(), self.multipliers(), self.parameters()].concat();
        if self.status() == Status::Regular {
            return Ok(AugmentedSystem {
                variables,
                definitions: Vec::new(),
                equations: self.system.equations.to_vec(),
            });
        }
        let mut names = vec![String::new(); variables.len()];
        unknowns_in_order(layout).zip(&variables).for_each(|(index, name)| names[index].clone_from(name));
        let (definitions, equations) =
            symbolic::write(&self.system.program, layout, &names, &prefix(self.system, "t"), meter)?;
        Ok(AugmentedSystem { variables, definitions, equations })
    }
}

/// `stem`, lengthened until no variable is it followed by digits.
fn prefix(system: &Given, stem: &str) -> String {
    let numbered = |name: &str, prefix: &str| {
        name.strip_prefix(prefix)
            .is_some_and(|rest| !rest.is_empty() && rest.bytes().all(|b| b.is_ascii_digit()))
    };
    let mut prefix = String::from(stem);
    while system.variables.iter().chain(&system.parameters).any(|name| numbered(name, &prefix)) {
        prefix.push('_');
    }
    prefix
}

pub(super) fn numbered(system: &Given, stem: &str, count: usize) -> Vec<String> {
    let prefix = if count == 0 { String::new() } else { prefix(system, stem) };
    (1..=count).map(|number| format!("{prefix}{number}")).collect()
}
