//! Systems with more equations than variables, fewer, or some that follow from the others.
//!
//! A root of a *square part* is proved as any other. `lift` says what follows from that for all the equations, and
//! must be right. The rest only chooses the part.

mod choice;
mod lift;
mod words;

pub(crate) use choice::generic as generic_combinations;
use fastrand::Rng;
pub(crate) use lift::Lifted;
use viss_proof::expanded::Expanded;
use viss_proof::meter::{Meter, Metered, within_budget};
use viss_proof::number::{Approx, Cx, DOUBLE_BITS, Float, Scalar};
use viss_proof::{boxes, with_number};
pub(crate) use words::{conserved, fewer_equations_in_a_region, too_few_equations};

use crate::linear::descend;
use crate::prover::{Attempt, Prover};
use crate::report::{Held, Multiple, read_boxes, statement};
use crate::search::{FarRoot, Findings, Look, distance};
use crate::{Detail, Method, Monitor, Options, Reason, ReasonCode, Report, RetryWith, SquarePart, System};

/// The work allowed for expanding a system and finding its relations, and for each descent.
const WORK: u64 = 300_000_000;
/// Descents from the start, and from ever farther beside it.
const DESCENTS: u64 = 16;
/// A descent whose equations are this near to vanishing has arrived.
const ARRIVED: f64 = 1e-6;
/// An equation that is undecided is looked at with so many digits: first before the exact root, and then after it.
const DECIDING_DIGITS: [u32; 2] = [60, 400];

/// Equations of a system, each row a sum of multiples of them.
pub(crate) type Combinations = Vec<Vec<Multiple>>;

/// The middle of a verified result's box of x.
pub(crate) fn centre_of(report: &Report) -> Vec<Cx<Float>> {
    let x = report.inclusion.as_ref().and_then(|inclusion| read_boxes(&inclusion.x)).unwrap_or_default();
    x.iter().map(|z| z.map(|bounds| boxes::ball(bounds).mid.with_precision(0))).collect()
}

impl System {
    /// The equations from which the others follow by constant factors, as far as that can be found.
    pub(crate) fn independent(&self, monitor: &dyn Monitor) -> Metered<&[usize]> {
        if self.independent.get().is_none() {
            let meter = Meter::new(monitor, WORK);
            let rows =
                Expanded::as_written(&self.program, &meter).and_then(|expanded| expanded.independent(&meter));
            let rows = within_budget(rows.map(Some))?.unwrap_or_else(|| (0..self.equations.len()).collect());
            return Ok(self.independent.get_or_init(|| rows));
        }
        Ok(self.independent.get().map_or(&[], Vec::as_slice))
    }
}

impl Prover<'_> {
    pub fn verify_any_shape(&self, start: &[Cx<Float>], look: Look) -> Metered<Attempt> {
        let Prover { system, monitor, .. } = *self;
        if !system.is_square() {
            return self.by_square_parts(start, look);
        }
        let attempt = self.verify(start, look)?;
        let is_isolated = |report: &Report| {
            report.cluster.is_some() || report.proved.is_some_and(|proved| proved.isolated == Some(true))
        };
        let may_be_smooth =
            self.options.method == Method::Auto && system.parameters.is_empty() && look >= Look::Listed;
        if attempt.as_ref().is_ok_and(is_isolated)
            || !may_be_smooth
            || system.independent(monitor)?.len() == system.variables.len()
        {
            return Ok(attempt);
        }
        Ok(match (self.by_square_parts(start, look)?, attempt) {
            (Ok(smooth), _) => Ok(smooth),
            (Err(_), Ok(singular)) => Ok(singular),
            (Err(reason), Err(_)) => Err(reason),
        })
    }

    /// At the start, and failing that where a descent on all the equations leads.
    fn by_square_parts(&self, start: &[Cx<Float>], look: Look) -> Metered<Attempt> {
        let Prover { system, options, monitor, .. } = *self;
        let rough: Vec<Cx<f64>> = start.iter().map(Approx::to_complex).collect();
        let near = match self.at(start, look.min(Look::Nearby))? {
            Err(reason) if look >= Look::Listed => reason,
            attempt => return Ok(attempt),
        };
        let mut tried = Vec::new();
        for seed in 0..if look == Look::Alone { DESCENTS } else { 1 } {
            let end =
                within_budget(descent(system, &rough, seed, &Meter::new(monitor, WORK / (1 + 8 * seed))))?;
            let Some(end) = end.filter(|end| tried.iter().all(|other: &Vec<_>| distance(end, other) > 1e-3))
            else {
                continue;
            };
            let exact: Vec<Cx<Float>> = end.iter().filter_map(Approx::to_point).collect();
            let nearby = Options { max_distance: Options::default().max_distance, ..options.clone() };
            if let Ok(report) = (Prover { options: &nearby, ..*self }).at(&exact, Look::Nearby)? {
                let point: Vec<Cx<f64>> = centre_of(&report).iter().map(Approx::to_complex).collect();
                let far = FarRoot { distance: distance(&point, &rough), point };
                return Ok(if far.distance <= options.max_distance {
                    Ok(report)
                } else {
                    Err(self.advise(near, &far))
                });
            }
            // A descent that stays at the start has found a root there, but no proof.
            if distance(&end, &rough) <= nearby.max_distance || tried.len() == 2 {
                break;
            }
            tried.push(end);
        }
        Ok(Err(near))
    }

    fn advise(&self, near: Reason, far: &FarRoot) -> Reason {
        let mut reason = Reason::of_far_root(far, &Findings::default(), self.options, self.system);
        if matches!(near.code, ReasonCode::EquationRefuted | ReasonCode::EquationUndecided) {
            reason = Reason::new(near.code, format!("{} {}", near.message, reason.message));
        }
        let max_distance = format!("{:.1e}", 1.1 * far.distance).parse().ok();
        Reason { retry_with: Some(RetryWith { max_distance, ..RetryWith::default() }), ..reason }
    }

    fn at(&self, start: &[Cx<Float>], look: Look) -> Metered<Attempt> {
        let Prover { system, monitor, .. } = *self;
        let rough: Vec<Cx<f64>> = start.iter().map(Approx::to_complex).collect();
        let rows = system.independent(monitor)?;
        if rows.len() < system.variables.len() {
            return self.smooth_point(rows, start, &rough);
        }
        let mut first_reason = None;
        for combinations in choice::near(system, rows, &rough, monitor)? {
            let square = system.square(&combinations, &[]).map_err(|_| viss_proof::meter::Stop::OutOfWork)?;
            let report = match self.on(&square, self.options).verify(start, look)? {
                Ok(result) => self.decide(&square, &combinations, result)?,
                Err(reason) => {
                    first_reason.get_or_insert(words::of_the_square_part(reason));
                    continue;
                }
            };
            match report.reason {
                None => return Ok(Ok(report)),
                Some(reason) if reason.code == ReasonCode::EquationRefuted => return Ok(Err(reason)),
                reason => first_reason = reason,
            }
        }
        Ok(Err(first_reason.unwrap_or_else(words::no_square_part)))
    }

    /// The same verification on a square part, which has no errors of its own.
    pub fn on<'a>(&'a self, square: &'a System, options: &'a Options) -> Prover<'a> {
        Prover { system: square, options, family: None, ..*self }
    }

    fn smooth_point(&self, rows: &[usize], start: &[Cx<Float>], rough: &[Cx<f64>]) -> Metered<Attempt> {
        let Prover { system, monitor, .. } = *self;
        let combinations = choice::alone(rows);
        let is_real = system.program.constants.are_real() && rough.iter().all(|z| z.im == 0.0);
        let options = Options { method: Method::Krawczyk, tolerance: None, ..self.options.clone() };
        let conserved = words::conserved(system, rough, monitor)?;
        if let Some(held) = choice::held(system, rows, rough, monitor)?
            && let Ok(square) = system.square(&combinations, &held)
            && let Ok(result) = self.on(&square, &options).verify(start, Look::Nearby)?
            && (!is_real || result.proved.is_some_and(|proved| proved.real == Some(true)))
            && let Lifted::Root(mut report) = self.lifted(&combinations, held, result)?.1
        {
            report.warnings.extend(conserved);
            return Ok(Ok(*report));
        }
        Ok(Err(words::not_smooth(system, conserved)))
    }

    fn lifted(
        &self,
        combinations: &Combinations,
        held: Vec<Held>,
        result: Report,
    ) -> Metered<(SquarePart, Lifted)> {
        let part = SquarePart {
            combinations: combinations.clone(),
            held,
            result: Report { statement: String::new(), ..result },
        };
        let mut lifted = self.system.lift(&part, 1, self.monitor)?;
        if let Lifted::Root(report) = &mut lifted {
            report.errors_left_out = self.family.is_some();
            report.statement = statement(report);
        }
        Ok((part, lifted))
    }

    /// What a `result` of the square part says of all the equations. One that is not verified keeps its `square_part`.
    pub fn decide(&self, square: &System, combinations: &Combinations, result: Report) -> Metered<Report> {
        let start = centre_of(&result);
        let others = [&[&self.system.program], self.others].concat();
        let mut outcome = self.lifted(combinations, Vec::new(), result)?;
        let digits = self.options.digits;
        let more = |least: u32| Some(digits.unwrap_or(0).max(least).min(self.system.limits.digits as u32));
        for (digits, others) in
            [(more(DECIDING_DIGITS[0]), &[][..]), (digits, &others), (more(DECIDING_DIGITS[1]), &[])]
        {
            if !matches!(outcome.1, Lifted::Undecided(_)) {
                break;
            }
            let options = Options {
                digits,
                detail: Detail::Full,
                prove: Options::default().prove,
                ..self.options.clone()
            };
            if let Ok(result) =
                (Prover { others, ..self.on(square, &options) }).verify(&start, Look::Nearby)?
            {
                let again = self.lifted(combinations, Vec::new(), result)?;
                // A root keeps the digits that were asked for.
                if !matches!(again.1, Lifted::Root(_)) || digits == self.options.digits {
                    outcome = again;
                }
            }
        }
        let (part, reason) = match outcome {
            (_, Lifted::Root(report)) => return Ok(*report),
            (part, Lifted::Refuted(value)) => (part, words::refuted(&value)),
            (part, Lifted::Undecided(value)) => (part, words::undecided(value.as_ref())),
        };
        Ok(Report {
            square_part: Some(part.into()),
            ..Report::not_verified(self.system, self.options, reason)
        })
    }
}

/// Where all the equations vanish, from the start or for a `seed` above 0 from beside it.
fn descent(system: &System, start: &[Cx<f64>], seed: u64, meter: &Meter) -> Metered<Option<Vec<Cx<f64>>>> {
    const STEPS: usize = 200;
    let is_real = system.program.constants.are_real() && start.iter().all(|z| z.im == 0.0);
    let units: Vec<f64> = start.iter().map(|z| z.size().max(1.0)).collect();
    let mut rng = Rng::with_seed(seed);
    let radius = if seed == 0 { 0.0 } else { 0.1 * 1.5f64.powi(seed as i32) };
    let mut moved = |z: &Cx<f64>, unit: f64| Cx {
        re: z.re + radius * unit * f64::from(rng.i32(-1000..=1000)) / 1000.0,
        ..*z
    };
    with_number!(DOUBLE_BITS, is_real, [f64], K => {
        let start: Vec<K> = start.iter().zip(&units).map(|(z, &unit)| K::from_doubles(moved(z, unit), DOUBLE_BITS)).collect();
        let lowest = descend(&system.program, &start, &units, (STEPS, f64::INFINITY), meter)?;
        Ok(lowest.filter(|lowest| lowest.gap < ARRIVED).map(|lowest| lowest.point.iter().map(K::to_complex).collect()))
    })
}
