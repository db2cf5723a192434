//! How a system is to be solved, and the following of its paths.

use std::sync::OnceLock;

use serde::{Deserialize, Serialize};
use viss_proof::expanded::Expanded;
use viss_proof::meter::{Meter, Metered, Stop, within_budget};
use viss_proof::number::{Approx, Cx, DOUBLE_BITS, PAIR_BITS, Pair, Ring};
use viss_proof::totals::cells::MOST_SUPPORTS;
use viss_proof::totals::complete::{Numerators, RootBound};
use viss_proof::{Hints, threads};

use crate::linear::{Linear, Lu, Numerics};
use crate::paths::ends::{End, Spot, Z};
use crate::paths::homotopy::Homotopy;
use crate::paths::polyhedral::{Cells, Enumerated, Polyhedral};
use crate::paths::step::{AIMED_AT, Care};
use crate::paths::terms::Terms;
use crate::paths::track::Tracker;
use crate::paths::{aberth, logarithmic};
use crate::problem::Problem;
use crate::shape::{Square, conserved, generic_part, independent, too_few_equations};
use crate::{Error, Monitor};

/// The work allowed for multiplying the equations out: about a second.
const EXPANSION_WORK: u64 = 1_000_000_000;
/// That for the mixed cells is this much for each path of the total degree, which they may save, within the next two.
const CELL_WORK_FOR_A_PATH: u64 = 1_000_000;
const LEAST_CELL_WORK: u64 = 200_000_000;
const MOST_CELL_WORK: u64 = 40_000_000_000;
/// The ends of all paths are held at once, and have no more coordinates than this.
const MOST_COORDINATES: usize = 1 << 23;
/// The Jacobian along a path can fill in, however sparse the system is.
const MOST_VARIABLES: usize = 1000;
/// Paths by total degree take half as long, so from this many they are followed where the mixed volume is no less.
const MANY_PATHS: usize = 256;
/// Equations that multiply out to this many times their operations are faster, and more accurate, as they are.
const MOST_GROWTH: u64 = 30;

pub(crate) enum Plan {
    /// With a `square` part, the paths are those of that, and the other equations are decided at its roots.
    Paths { square: Option<Box<Square>>, starts: Starts },
    /// There is no path to follow, for this reason.
    Nothing(String),
}

impl Plan {
    pub fn paths(&self) -> usize {
        if let Plan::Paths { starts, .. } = self { starts.total } else { 0 }
    }
}

/// Keeps the plan of one system, since its mixed cells can take long.
#[derive(Default)]
pub(crate) struct Planner(OnceLock<Result<Plan, Error>>);

impl std::fmt::Debug for Planner {
    fn fmt(&self, f: &mut std::fmt::Formatter) -> std::fmt::Result {
        f.write_str("Planner")
    }
}

pub(crate) struct Starts {
    /// No more roots than this are isolated.
    pub(super) total: usize,
    pub(super) method: Method,
    pub(super) units: Vec<f64>,
    divisors: Option<Terms>,
}

pub(super) enum Method {
    Linear,
    OneVariable(Numerators),
    Polyhedral(Terms, Box<Cells>),
    TotalDegree,
}

/// How a round of paths is followed.
#[derive(Clone, Copy, Debug, Serialize, Deserialize)]
pub(super) struct Manner {
    pub seed: u64,
    pub in_pairs: bool,
    /// Multiplies the error that is allowed.
    pub care: f64,
    /// Whatever the plan's own method.
    pub by_total_degree: bool,
}

fn too_many_paths(limit: usize) -> Error {
    Error::limit(format!(
        "solving needs more paths than the limit of {limit}; ask for the real roots `within` a region, or find rough roots with \
         another solver and verify its list"
    ))
}

impl Planner {
    /// `system` must be the same in every call.
    pub fn plan(&self, system: &Problem, monitor: &dyn Monitor) -> Result<&Plan, Error> {
        let plan = match self.0.get() {
            Some(plan) => plan,
            None => {
                let plan = make_plan(system, monitor).map_err(|_| Error::cancelled())?;
                self.0.get_or_init(|| plan)
            }
        };
        plan.as_ref().map_err(Error::clone)
    }
}

/// The part's factors are seeded, so a root that is isolated in the system need not be in the part.
fn plan_of_a_part(square: Square, monitor: &dyn Monitor) -> Metered<Result<Plan, Error>> {
    Ok(make_plan(&square.system, monitor)?.map(|plan| match plan {
        Plan::Paths { starts, .. } => Plan::Paths { square: Some(square.into()), starts },
        Plan::Nothing(_) => {
            Plan::Nothing("No path was followed, since no root of the equations seems to be isolated.".into())
        }
    }))
}

fn make_plan(system: &Problem, monitor: &dyn Monitor) -> Metered<Result<Plan, Error>> {
    if !system.parameters.is_empty() {
        return Ok(Err(Error::invalid(
            "solving takes no `parameters`; give their values as `constants`, or give a start",
        )));
    }
    if system.variables.len() > MOST_VARIABLES
        && system.program.degrees().is_none_or(|all| all.iter().any(|&degree| degree > 1))
    {
        return Ok(Err(Error::limit(format!(
            "solving is limited to {MOST_VARIABLES} variables, unless the system is linear; give a rough root to verify"
        ))));
    }
    let numerators = match Numerators::new(&system.program, &Meter::new(monitor, EXPANSION_WORK)) {
        Ok(numerators) => Some(numerators),
        Err(Stop::Cancelled) => return Err(Stop::Cancelled),
        Err(Stop::OutOfWork) if system.program.is_polynomial() => None,
        Err(Stop::OutOfWork) => {
            return Ok(Err(Error::limit(
                "with its fractions cleared, the system is past the limit on terms",
            )));
        }
        Err(Stop::Undefined(_)) => {
            return Ok(Err(Error::invalid(
                "only polynomials and their quotients can be solved for all complex roots, and real roots are sought only \
                     with real coefficients and up to 2000 variables; give a rough root to verify",
            )));
        }
    };
    if !system.is_square() || seems_dependent(system, monitor)? {
        let rows = independent(system, monitor)?;
        if rows.len() < system.variables.len() {
            let conserved =
                conserved(system, &[], monitor)?.map_or(String::new(), |sentence| format!(" {sentence}"));
            let reason = too_few_equations(system);
            return Ok(Ok(Plan::Nothing(format!("T{}.{conserved}", &reason[1..]))));
        }
        if !system.is_square() {
            return generic_part(system, rows, monitor)?
                .map_or_else(|error| Ok(Err(error)), |square| plan_of_a_part(square, monitor));
        }
    }
    plan_paths(system, numerators, monitor)
}

/// Whether the Jacobian seems singular at a point that is nothing special. A large one is not looked at.
fn seems_dependent(system: &Problem, monitor: &dyn Monitor) -> Metered<bool> {
    let size = system.variables.len();
    let probe: Vec<Z> = (0..size)
        .map(|i| Cx { re: 0.9 + 0.3 * (i as f64).cos(), im: 0.4 * (2.3 * i as f64 + 1.0).sin() })
        .collect();
    let linear = if size <= MOST_SUPPORTS {
        Linear::at(&system.program, &probe, &Meter::unlimited(monitor))?
    } else {
        None
    };
    Ok(linear.is_some_and(|linear| Numerics::pivots(&linear.jacobian, size, 1e-11).0.len() < size))
}

fn plan_paths(
    system: &Problem,
    numerators: Option<Numerators>,
    monitor: &dyn Monitor,
) -> Metered<Result<Plan, Error>> {
    let program = &system.program;
    let size = program.size();
    let limit = system.limits.paths.min(MOST_COORDINATES / size);
    let bezout = program.bezout_bound();
    let is_constant = |row: &usize| numerators.as_ref().is_some_and(|all| all.degree(*row) == 0);
    if let Some(row) = (0..size).find(is_constant) {
        return Ok(Ok(Plan::Nothing(format!(
            "Equation {} has no variable, once it is multiplied out.",
            row + 1
        ))));
    }
    let meter = Meter::new(monitor, EXPANSION_WORK);
    let terms_of = |expanded: &Expanded| within_budget(Terms::new(program, expanded, &meter).map(Some));
    let terms = numerators.as_deref().filter(|_| bezout > 1).map(terms_of).transpose()?.flatten();
    let divisors = numerators.as_ref().filter(|all| !all.divisors.is_empty());
    let divisors = divisors.map(|all| Expanded {
        variables: size,
        equations: all.divisors.clone(),
        divisors: Vec::new(),
    });
    let divisors = divisors.as_ref().map(terms_of).transpose()?.flatten();
    let units = terms.as_ref().map_or_else(|| vec![1.0; size], |terms| terms.units.clone());
    let (total, method) = match (numerators, terms) {
        _ if bezout == 1 => (1, Method::Linear),
        (Some(numerators), _) if size == 1 => (numerators.degree(0), Method::OneVariable(numerators)),
        (Some(numerators), Some(terms)) => {
            let count = terms.equations.iter().map(Vec::len).sum::<usize>() as u64;
            let is_small = bezout < MANY_PATHS && count <= MOST_GROWTH * program.operations();
            let work =
                CELL_WORK_FOR_A_PATH.saturating_mul(bezout as u64).clamp(LEAST_CELL_WORK, MOST_CELL_WORK);
            match within_budget(Cells::enumerate(&numerators, limit, &Meter::new(monitor, work)).map(Some))? {
                Some(Enumerated::TooMany) => return Ok(Err(too_many_paths(limit))),
                Some(Enumerated::All(cells)) if cells.volume.count() < bezout || is_small => {
                    (cells.volume.count(), Method::Polyhedral(terms, cells))
                }
                _ => (bezout, Method::TotalDegree),
            }
        }
        _ => (bezout, Method::TotalDegree),
    };
    Ok(match total {
            0 => Ok(Plan::Nothing("No root of the equations as written is isolated, since the mixed volume of their terms is 0. Any root lies on a curve or surface of roots.".into())),
            _ if total > limit => Err(too_many_paths(limit)),
            _ => Ok(Plan::Paths { square: None, starts: Starts { total, method, units, divisors } }),
        })
}

impl Starts {
    /// The bound that its mixed cells have given.
    pub(super) fn mixed_volume(&self) -> Option<RootBound> {
        if let Method::Polyhedral(_, cells) = &self.method { Some(cells.volume) } else { None }
    }

    /// Whether a divisor seems to vanish there.
    pub(super) fn is_a_pole(&self, spot: &Spot) -> bool {
        self.divisors.as_ref().is_some_and(|divisors| divisors.one_vanishes(&spot.point(), spot.error))
    }

    /// The ends of these paths. A method that has no paths gives all its ends for the first.
    pub(super) fn follow(
        &self,
        system: &Problem,
        manner: Manner,
        paths: &[usize],
        monitor: &dyn Monitor,
    ) -> Metered<Vec<End>> {
        match &self.method {
            Method::Linear if !manner.by_total_degree => Ok(vec![solve_linear(system, monitor)?]),
            Method::OneVariable(numerators) if !manner.by_total_degree => {
                aberth::roots(&system.program, numerators, monitor)
            }
            _ if manner.in_pairs => self.follow_in::<Cx<Pair>>(system, manner, PAIR_BITS, paths, monitor),
            _ => self.follow_in::<Z>(system, manner, DOUBLE_BITS, paths, monitor),
        }
    }

    fn follow_in<K: Approx>(
        &self,
        system: &Problem,
        manner: Manner,
        bits: u32,
        paths: &[usize],
        monitor: &dyn Monitor,
    ) -> Metered<Vec<End>> {
        let care = Care { aim: AIMED_AT * manner.care, noise: (-0.75 * f64::from(bits)).exp2() };
        let each = |track: &(dyn Fn(usize, &Meter) -> Metered<End> + Sync)| {
            threads::map(paths.len(), |index| {
                track(paths[index], &Meter::unlimited(monitor)).inspect(|_| monitor.point_done())
            })
        };
        if let (Method::Polyhedral(terms, cells), false) = (&self.method, manner.by_total_degree) {
            let homotopy = Polyhedral::<K>::new(terms, cells, manner.seed);
            // The logarithms themselves are doubles.
            let care = Care { noise: care.noise.max(1e-15), ..care };
            return each(&|path, meter| logarithmic::track(&homotopy, path, care, meter));
        }
        let homotopy =
            Homotopy::<K>::new(&system.program, &self.units, manner.seed, bits, &Meter::unlimited(monitor))?;
        each(&|path, meter| Tracker { homotopy: &homotopy, care, meter }.track(path))
    }
}

fn solve_linear(system: &Problem, monitor: &dyn Monitor) -> Metered<End> {
    let meter = Meter::unlimited(monitor);
    let origin = vec![Z::zero(); system.variables.len()];
    let Some(Linear { mut values, jacobian }) = Linear::at(&system.program, &origin, &meter)? else {
        return Ok(End::Lost(None));
    };
    let Some(lu) = Lu::new(&jacobian, &meter)? else { return Ok(End::Infinite(true)) };
    lu.solve(&mut values, 1);
    let root: Vec<Z> = values.iter().map(Z::neg).collect();
    Ok(Spot::new(&root, 0.0, |i| root[i].size()).map_or(End::Lost(None), End::Near))
}
