//! What is asked: a system, its names and its region. It is data, with no search in it.

mod conditions;
mod reading;
mod region;
mod region_reader;
mod vary;

use std::ops::Deref;
use std::sync::{Arc, OnceLock};

pub(crate) use conditions::{Conditions, Window};
pub use reading::{Definition, Reading};
pub use region::Region;
pub use vary::Vary;
use viss_proof::diagram::Stability;
use viss_proof::error::count;
use viss_proof::facts::Given;
use viss_proof::number::{Cx, Float, Ring, Span};
use viss_proof::region::Inequalities;
use viss_proof::text::Declarations;
use viss_reader::{Context, Input, StandIn};

use crate::{Coordinate, Error, Point, Source};

/// A [`Given`] system, and what else the request says of it.
#[derive(Debug)]
pub(crate) struct Problem {
    pub given: Arc<Given>,
    pub warnings: Vec<String>,
    /// The rough values of the parameters.
    pub parameter_start: Vec<Cx<Float>>,
    pub reading: Option<Reading>,
    /// If there are too few equations, the names that may be the cause.
    pub likely_slip: Option<String>,
    /// The values and functions that have names, which a region may use.
    definitions: Vec<(String, String)>,
    /// The variables that a region which names none is not meant for.
    stand_ins: Vec<StandIn>,
    /// The regions as they were asked for, each within those before it.
    regions: Vec<Region>,
    /// Those as they are understood.
    pub region: Option<Conditions>,
    /// The region of a solve that is given none, where only real roots can be sought.
    implied_region: Option<Conditions>,
    /// For a diagram, the ends of the parameter as decimals. That is then the last variable.
    pub range: Option<[String; 2]>,
    /// Whether equation k is the rate of variable k.
    pub has_rates: bool,
    /// Whether its text says otherwise.
    pub has_misplaced_rates: bool,
    stability: OnceLock<Option<Stability>>,
    /// Its natural units if they are far from 1, once that has been asked.
    pub units: OnceLock<Option<Box<Units>>>,
}

#[derive(Debug)]
pub(crate) struct Units {
    /// Each variable's unit is 2 to this power.
    pub exponents: Vec<i64>,
    /// The same equations, with each variable in its unit.
    pub system: Problem,
}

impl Deref for Problem {
    type Target = Given;

    fn deref(&self) -> &Given {
        &self.given
    }
}

/// Each parameter starts from 0.
impl From<Arc<Given>> for Problem {
    fn from(given: Arc<Given>) -> Problem {
        Problem {
            parameter_start: vec![Cx::zero(); given.parameters.len()],
            implied_region: Conditions::implied_by(&given),
            given,
            warnings: Vec::new(),
            reading: None,
            likely_slip: None,
            definitions: Vec::new(),
            stand_ins: Vec::new(),
            regions: Vec::new(),
            region: None,
            range: None,
            has_rates: false,
            has_misplaced_rates: false,
            stability: OnceLock::new(),
            units: OnceLock::new(),
        }
    }
}

impl Problem {
    fn new(given: Arc<Given>) -> Result<Problem, Error> {
        if given.parameters.is_empty() || given.is_square() {
            return Ok(given.into());
        }
        Err(Error::invalid(format!(
            "`parameters` need as many equations as variables, and there are {} in {}",
            count(given.equations.len(), "equation"),
            count(given.variables.len(), "variable")
        )))
    }

    /// From texts in the canonical grammar, with no reader in between.
    pub fn of_canonical(declarations: Declarations, equations: &[String]) -> Result<Problem, Error> {
        Problem::new(Given::compile(declarations, equations)?)
    }

    /// `rough` has a value for each parameter.
    pub fn read(
        context: &Context,
        input: Input,
        rough: Vec<Coordinate>,
        vary: Option<&Vary>,
    ) -> Result<Problem, Error> {
        let viss_reader::Problem {
            given,
            rates,
            has_misplaced_rates,
            inequalities,
            is_real,
            definitions,
            shown,
            stand_ins,
            warnings,
            likely_slip,
        } = context.read(input)?;
        let values = definitions.iter().filter(|definition| definition.is_in_the_equations);
        let values = values
            .map(|definition| Definition { name: definition.head.clone(), value: definition.text.clone() })
            .collect();
        let problem = Problem {
            parameter_start: Point::from(rough).values(&given.parameters)?,
            reading: shown.map(|equations| Reading { values, equations }),
            definitions: definitions
                .into_iter()
                .map(|definition| (definition.head, definition.text))
                .collect(),
            stand_ins,
            likely_slip,
            warnings,
            has_rates: rates.is_some() && !has_misplaced_rates,
            has_misplaced_rates,
            ..if vary.is_some() { given.into() } else { Problem::new(given)? }
        };
        let problem = match vary {
            Some(vary) => problem.varied(vary, rates.as_deref())?,
            None => problem,
        };
        if inequalities.is_empty() && !is_real && vary.is_none() {
            return Ok(problem);
        }
        let region = inequalities.iter().fold(Region::real(), |region, own| region.constraint(&own.text));
        problem.within(&region).map_err(|error| {
            let Some((Source::Constraint(index), offset)) =
                error.place().map(|place| (place.source, place.offset))
            else {
                return error;
            };
            let inequality = &inequalities[index];
            let text = match (input, inequality.source) {
                (Input::Text(text, _), _) => text,
                (Input::List(texts), Source::Equation(index)) => texts[index],
                _ => "",
            };
            error.at(inequality.source, text, text.floor_char_boundary(inequality.offset + offset))
        })
    }

    /// One that is made by a diagram, and not read.
    pub fn with_region(given: Arc<Given>, inequalities: Inequalities, hull: Vec<Span>) -> Problem {
        Problem { region: Some(Conditions { inequalities, hull, imaginary: Vec::new() }), ..given.into() }
    }

    pub fn has_the_name(&self, name: &str) -> bool {
        self.variables.iter().chain(self.definitions.iter().map(|(own, _)| own)).any(|own| own == name)
    }

    /// Those that a point or a bound for all is about: not a parameter that is varied.
    pub fn unknowns(&self) -> &[String] {
        &self.variables[..self.variables.len() - usize::from(self.range.is_some())]
    }

    /// What decides if a root is stable, where the equations are rates.
    pub fn stability(&self) -> Option<&Stability> {
        self.stability.get_or_init(|| Stability::new(self)).as_ref()
    }

    /// The region of a solve: the one that was asked for, or else all real points if only those can be searched.
    pub fn conditions(&self) -> Option<&Conditions> {
        self.region.as_ref().or(self.implied_region.as_ref())
    }
}
