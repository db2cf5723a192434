//! A request whose options have been checked.

use std::sync::OnceLock;

use viss_proof::facts::Family;
use viss_proof::number::Magnitude;
use viss_proof::program::{Constant, Program};

use super::{Prover, Wants};
use crate::problem::{Conditions, Problem, Window};
use crate::{Claim, Error, Monitor, Options};

/// Errors in the coefficients can take a perturbation of this many times their size to undo.
const PERTURBATION_FOR_AN_ERROR: f64 = 16.0;

pub(crate) struct Asked<'a> {
    pub system: &'a Problem,
    pub options: Options,
    pub family: Option<Family>,
    /// Whether the roots in its region are events of a diagram. Those are named exactly where that is quick, and a narrow
    /// unresolved box will do for one that is hard to count.
    pub seeks_events: bool,
    /// Whether it is a search of a diagram, which has no use for closed forms, corners or periods.
    pub is_of_a_diagram: bool,
    /// The work allowed for its region, if that is not all that the limits allow.
    pub work: Option<u64>,
    /// One period of its region, if that has any, once a search has asked.
    pub window: OnceLock<Option<Window>>,
    /// The uncertainty as a decimal.
    relative: Option<String>,
    /// The system's region, if the uncertainty reaches a constant in it.
    uncertain_region: Option<Conditions>,
}

impl<'a> Asked<'a> {
    pub fn new(system: &'a Problem, options: &Options) -> Result<Asked<'a>, Error> {
        options.validate(&system.limits)?;
        let relative = options.uncertainty.filter(|&error| error > 0.0).map(|error| format!("{error:e}"));
        let family = Family::new(system, system.stated_errors(relative.clone())?)?;
        let mut options = options.clone();
        if let Some(family) = &family {
            options.prove.push(Claim::Count);
            if options.max_perturbation == Options::default().max_perturbation {
                let needed = PERTURBATION_FOR_AN_ERROR * largest_error(family.program());
                options.max_perturbation = options.max_perturbation.max(needed);
            }
        }
        let uncertain_region = system.region_within_errors(relative.as_ref())?;
        Ok(Asked {
            system,
            options,
            family,
            seeks_events: false,
            is_of_a_diagram: false,
            work: None,
            window: OnceLock::new(),
            relative,
            uncertain_region,
        })
    }

    /// As [`Problem::conditions`], within the errors.
    pub fn conditions(&self) -> Option<&Conditions> {
        self.uncertain_region.as_ref().or(self.system.conditions())
    }

    /// The relative error of the constants in the region, if one of them has it.
    pub fn error_of_the_region(&self) -> Option<String> {
        self.uncertain_region.as_ref().and(self.relative.clone())
    }

    pub fn prover<'p>(&'p self, monitor: &'p dyn Monitor) -> Prover<'p> {
        let Asked { system, options, family, .. } = self;
        Prover { system, options, family: family.as_ref(), exact_for: &[], wants: Wants::default(), monitor }
    }
}

/// Relative to its number.
fn largest_error(program: &Program) -> f64 {
    let size = |index| Magnitude::to_double(program.constants.decided(index).magnitude());
    let relative = |constant: &Constant| match *constant {
        Constant::Within(value, error) if size(value) > 0.0 => size(error) / size(value),
        Constant::Within(_, error) => size(error),
        _ => 0.0,
    };
    program.constants.list().iter().map(relative).fold(0.0, f64::max)
}
