//! What a root of a square part says of all the equations. A result and its check both come through here.
//!
//! The square part is sums of the equations, and perhaps some variables held, so it has every root of the system that
//! has those values.
//!
//! - **Refuted.** An equation that misses 0 on the box of its roots shows that none of them is the system's.
//! - **Equivalent.** If every equation is a constant combination of those in the part, both have the same ideal.
//! - **Exact.** Otherwise every equation must vanish at the exact root. A simple root stays simple, and the
//!   multiplicity of any other is that of the dual space of all the equations.
//! - **Smooth.** If r equations give all the others, and have a simple root with n − r variables held, their Jacobian
//!   has rank r there. By the implicit function theorem the roots about it form a manifold of dimension n − r.

use viss_proof::boxes;
use viss_proof::claims::exact::Dimension;
use viss_proof::expanded::Expanded;
use viss_proof::meter::{Meter, Metered, within_budget};
use viss_proof::number::{Ball, Cx, Ring, decimal};

use super::WORK;
use crate::report::{Held, Multiple, read_boxes};
use crate::{
    Cluster, Enclosure, Error, Inclusion, Monitor, Multiplicity, PerturbedSystem, Proved, Report, SquarePart,
    Status, System,
};

/// No factor or held value is longer than this.
const LONGEST_NUMBER: usize = 1000;

/// An equation, from 0, and its values on the box of the square part's roots.
pub(crate) struct Value {
    pub equation: usize,
    pub enclosure: Cx<Ball>,
}

pub(crate) enum Lifted {
    /// All but its statement.
    Root(Box<Report>),
    Refuted(Value),
    /// With the first equation in doubt, if the square part has a root at all.
    Undecided(Option<Value>),
}

impl System {
    /// The system of a square part.
    pub(crate) fn square(&self, combinations: &[Vec<Multiple>], held: &[Held]) -> Result<System, Error> {
        let is_a_number = |text: &str| decimal::read(text, LONGEST_NUMBER).is_some();
        let term = |Multiple { equation, factor }: &Multiple| {
            let text = self.equations.get(*equation).filter(|_| factor.splitn(2, '/').all(is_a_number))?;
            Some(format!("({factor})*({text})"))
        };
        let sum = |terms: &Vec<Multiple>| match &terms[..] {
            [only] if only.factor == "1" => self.equations.get(only.equation).cloned(),
            _ => Some(terms.iter().map(term).collect::<Option<Vec<_>>>()?.join(" + ")),
        };
        let holding = |Held { variable, value: [re, im] }: &Held| {
            let name = self.variables.get(*variable).filter(|_| is_a_number(re) && is_a_number(im))?;
            let unit = self.program.constants.spelling.of_i();
            Some(if im == "0" {
                format!("{name} - ({re})")
            } else {
                format!("{name} - ({re}) - ({im})*{unit}")
            })
        };
        let equations: Option<Vec<String>> =
            combinations.iter().map(sum).chain(held.iter().map(holding)).collect();
        let equations =
            equations.filter(|all| all.len() == self.variables.len() && self.parameters.is_empty());
        self.with_equations(&equations.ok_or_else(|| Error::invalid("it is malformed"))?, false)
    }

    /// The part's result must be true of its system.
    pub(crate) fn lift(&self, part: &SquarePart, effort: u64, monitor: &dyn Monitor) -> Metered<Lifted> {
        let meter = Meter::new(monitor, effort * WORK);
        Ok(within_budget(self.lift_within(part, &meter).map(Some))?.unwrap_or(Lifted::Undecided(None)))
    }

    fn lift_within(&self, part: &SquarePart, meter: &Meter) -> Metered<Lifted> {
        let result = &part.result;
        let (Some(proved), Some(inclusion)) = (result.proved, &result.inclusion) else {
            return Ok(Lifted::Undecided(None));
        };
        let is_a_root = proved.unperturbed == Some(true);
        let on = |place| {
            read_boxes(place).map_or(Ok(None), |place| boxes::values_on(&self.program, &place, meter))
        };
        let place =
            result.cluster.as_ref().map(|cluster| &cluster.inner).or(is_a_root.then_some(&inclusion.x));
        let Some(values) = place.map(|place| on(place)).transpose()?.flatten() else {
            return Ok(Lifted::Undecided(None));
        };
        let value = |equation: usize| Value { equation, enclosure: values[equation].clone() };
        if let Some(equation) = values.iter().position(|value| !value.contains_zero()) {
            return Ok(Lifted::Refuted(value(equation)));
        }
        // The equations must be defined at the root itself, too.
        let Some(at_the_root) = on(&inclusion.x)?.filter(|_| is_a_root) else {
            return Ok(Lifted::Undecided(None));
        };
        let rows: Vec<usize> = part
            .combinations
            .iter()
            .filter_map(|terms| match &terms[..] {
                [only] if only.factor == "1" => Some(only.equation),
                _ => None,
            })
            .collect();
        let is_plain = rows.len() == part.combinations.len();
        let is_equivalent = is_plain && self.follows_from(&rows, meter)?;
        let root =
            |proved, cluster| Ok(Lifted::Root(self.report_of(part, proved, cluster, inclusion).into()));
        if !part.held.is_empty() {
            let multiplicity = Multiplicity { min: 1, max: None };
            let smooth =
                Proved { isolated: Some(false), multiplicity, dimension: Some(part.held.len()), ..proved };
            return if is_equivalent && result.status == Status::Regular {
                root(smooth, None)
            } else {
                Ok(Lifted::Undecided(None))
            };
        }
        if is_equivalent {
            return root(proved, result.cluster.clone());
        }
        let exact = result.witness.as_ref().and_then(|witness| witness.exact_root(self));
        let vanishing = exact.as_ref().map(|exact| exact.vanishing(&self.program, meter)).transpose()?;
        let vanishes = |&row: &usize| {
            rows.contains(&row)
                || at_the_root[row].is_zero()
                || vanishing.as_ref().is_some_and(|all| all[row])
        };
        if let Some(equation) = (0..values.len()).find(|row| !vanishes(row)) {
            return Ok(Lifted::Undecided(Some(value(equation))));
        }
        if result.status == Status::Regular {
            return root(proved, result.cluster.clone());
        }
        let mut dual = Dimension::default();
        exact.map_or(Ok(()), |exact| exact.dual_space(&self.program, usize::MAX, &mut dual, meter))?;
        let is_the_root = |cluster: &&Cluster| {
            proved.isolated == Some(true)
                && cluster.count == proved.multiplicity.min
                && cluster.inner == inclusion.x
        };
        let cluster = result
            .cluster
            .as_ref()
            .filter(is_the_root)
            .map(|cluster| Cluster { count: dual.at_least, ..cluster.clone() });
        // `regular` says that the box has no other root.
        if !dual.complete || dual.at_least == 1 && cluster.is_none() {
            return Ok(Lifted::Undecided(None));
        }
        let multiplicity = Multiplicity { min: dual.at_least, max: Some(dual.at_least) };
        root(Proved { isolated: Some(true), multiplicity, ..proved }, cluster)
    }

    /// `true` guarantees that every equation is a constant combination of `rows`.
    fn follows_from(&self, rows: &[usize], meter: &Meter) -> Metered<bool> {
        if self.independent.get().is_some_and(|independent| independent.len() > rows.len()) {
            return Ok(false);
        }
        let is_known = self.independent.get().is_some_and(|independent| independent == rows);
        if is_known || (0..self.equations.len()).all(|row| rows.contains(&row)) {
            return Ok(true);
        }
        Expanded::as_written(&self.program, meter)?.follow_from(rows, meter)
    }

    fn report_of(
        &self,
        part: &SquarePart,
        proved: Proved,
        cluster: Option<Cluster>,
        inclusion: &Inclusion,
    ) -> Report {
        let has_full_rank = match proved.dimension {
            Some(_) => part.combinations.len() == self.equations.len(),
            None => proved.multiplicity.max == Some(1),
        };
        let is_simple = part.result.status == Status::Regular;
        let mut report = Report {
            status: if has_full_rank { Status::Regular } else { Status::Singular },
            cluster,
            proved: Some(proved),
            fixed: part.held.iter().map(|held| self.variables[held.variable].clone()).collect(),
            corank_trace: part.result.corank_trace.clone(),
            perturbed_system: Some(PerturbedSystem {
                parameters: Vec::new(),
                equations: self.equations.to_vec(),
                bound: "0".into(),
            }),
            augmented_system: part.result.augmented_system.clone().filter(|_| is_simple),
            inclusion: Some(Inclusion {
                b: Vec::new(),
                lambda: inclusion.lambda.clone().filter(|_| is_simple),
                ..inclusion.clone()
            }),
            square_part: Some(part.clone().into()),
            ..Report::claiming_nothing(self, part.result.method)
        };
        if proved.dimension.is_some() {
            self.perturb_the_others(part, &mut report);
        }
        report
    }

    /// Gives each equation that follows from the part's a b, which is 0. That keeps the augmented system square.
    fn perturb_the_others(&self, part: &SquarePart, report: &mut Report) {
        let (Some(perturbed), Some(inclusion)) = (&mut report.perturbed_system, &mut report.inclusion) else {
            return;
        };
        let is_left_out = |row: &usize| part.combinations.iter().flatten().all(|term| term.equation != *row);
        let rows: Vec<usize> = (0..self.equations.len()).filter(is_left_out).collect();
        perturbed.parameters = self.numbered("b", rows.len());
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
}
