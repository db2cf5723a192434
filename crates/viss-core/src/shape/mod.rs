//! Systems with more equations than variables, fewer, or some that follow from the others.
//!
//! A root of a *square part* is proved as any other, and `viss-proof` says what follows from that for all the equations.
//! This module chooses the part.

mod answer;
mod choice;
mod words;

pub(crate) use answer::{Answer, Square};
use answer::{ByAPart, Smooth};
use fastrand::Rng;
use viss_proof::facts::{Given, Slice, Verdict};
use viss_proof::meter::{Meter, Metered, Stop, within_budget};
use viss_proof::number::{Approx, Cx, DOUBLE_BITS, Float, Scalar};
use viss_proof::with_number;
pub(crate) use words::{conserved, fewer_equations_in_a_region, too_few_equations};

use crate::linear::descend;
use crate::problem::Problem;
use crate::prover::{Attempt, Proof, Prover, centre_of};
use crate::search::{FarRoot, Findings, Look, distance};
use crate::{Detail, Error, Method, Monitor, Options, Reason, ReasonCode, RetryWith};

/// The work allowed for expanding a system and finding its relations, and for each descent.
pub(crate) const WORK: u64 = 300_000_000;
/// Descents from the start, and from ever farther beside it.
const DESCENTS: u64 = 16;
/// A descent whose equations are this near to vanishing has arrived.
const ARRIVED: f64 = 1e-6;
/// An equation that is undecided is looked at with so many digits: first before the exact root, and then after it.
const DECIDING_DIGITS: [u32; 2] = [60, 400];

/// The equations from which the others follow by constant factors, as far as that can be found.
pub(crate) fn independent<'a>(system: &'a Given, monitor: &dyn Monitor) -> Metered<&'a [usize]> {
    system.independent(&Meter::new(monitor, WORK))
}

/// A square part in which every isolated root is likely to stay isolated. There must be enough independent `rows`.
pub(crate) fn generic_part(
    system: &Problem,
    rows: &[usize],
    monitor: &dyn Monitor,
) -> Metered<Result<Square, Error>> {
    Ok(Square::new(system, choice::generic(system, rows, monitor)?))
}

impl Prover<'_> {
    pub fn verify_any_shape(&self, start: &[Cx<Float>], look: Look) -> Metered<Attempt<Answer>> {
        let Prover { system, monitor, .. } = *self;
        if !system.is_square() {
            return self.by_square_parts(start, look);
        }
        let attempt = self.verify(start, look)?;
        let is_isolated =
            |Proof { root, .. }: &Proof| root.cluster().is_some() || root.facts().isolated == Some(true);
        let may_be_smooth =
            self.options.method == Method::Auto && system.parameters.is_empty() && look.goes_afar();
        if attempt.as_ref().is_ok_and(is_isolated)
            || !may_be_smooth
            || independent(system, monitor)?.len() == system.variables.len()
        {
            return Ok(attempt.map(Answer::from));
        }
        Ok(self.by_square_parts(start, look)?.or_else(|reason| attempt.map(Answer::from).map_err(|_| reason)))
    }

    /// At the start, and failing that where a descent on all the equations leads.
    fn by_square_parts(&self, start: &[Cx<Float>], look: Look) -> Metered<Attempt<Answer>> {
        let Prover { system, options, monitor, .. } = *self;
        let rough: Vec<Cx<f64>> = start.iter().map(Approx::to_complex).collect();
        let near = match self.at(start, if look.goes_afar() { Look::Nearby } else { look })? {
            Err(reason) if look.goes_afar() => reason,
            attempt => return Ok(attempt),
        };
        let mut tried = Vec::new();
        for seed in 0..if look == Look::Afar { DESCENTS } else { 1 } {
            let end =
                within_budget(descent(system, &rough, seed, &Meter::new(monitor, WORK / (1 + 8 * seed))))?;
            let Some(end) = end.filter(|end| tried.iter().all(|other: &Vec<_>| distance(end, other) > 1e-3))
            else {
                continue;
            };
            let exact: Vec<Cx<Float>> = end.iter().filter_map(Approx::to_point).collect();
            let nearby = Options { max_distance: Options::default().max_distance, ..options.clone() };
            if let Ok(answer) = (Prover { options: &nearby, ..*self }).at(&exact, Look::Nearby)? {
                let point: Vec<Cx<f64>> =
                    centre_of(answer.found().x()).iter().map(Approx::to_complex).collect();
                let far = FarRoot { distance: distance(&point, &rough), point };
                return Ok(if far.distance <= options.max_distance {
                    Ok(answer)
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

    fn at(&self, start: &[Cx<Float>], look: Look) -> Metered<Attempt<Answer>> {
        let Prover { system, monitor, .. } = *self;
        let rough: Vec<Cx<f64>> = start.iter().map(Approx::to_complex).collect();
        let rows = independent(system, monitor)?;
        if rows.len() < system.variables.len() {
            return self.smooth_point(rows, start, &rough);
        }
        let mut first_reason = None;
        for combinations in choice::near(system, rows, &rough, monitor)? {
            let square = Square::new(system, combinations).map_err(|_| Stop::OutOfWork)?;
            let decided = match self.on(&square.system, self.options).verify(start, look)? {
                Ok(proof) => self.decide(&square, proof)?,
                Err(reason) => {
                    first_reason.get_or_insert(words::of_the_square_part(reason));
                    continue;
                }
            };
            let reason = || decided.reason(self.family.is_some());
            match decided.lifted.verdict() {
                Verdict::Root(_) => return Ok(Ok(decided.into())),
                Verdict::Refuted(_) => return Ok(Err(reason())),
                Verdict::Undecided(_) => first_reason = Some(reason()),
            }
        }
        Ok(Err(first_reason.unwrap_or_else(words::no_square_part)))
    }

    /// The same verification on a square part, which has no errors of its own.
    pub fn on<'a>(&'a self, square: &'a Problem, options: &'a Options) -> Prover<'a> {
        Prover { system: square, options, family: None, ..*self }
    }

    fn smooth_point(
        &self,
        rows: &[usize],
        start: &[Cx<Float>],
        rough: &[Cx<f64>],
    ) -> Metered<Attempt<Answer>> {
        let Prover { system, monitor, .. } = *self;
        let is_real = system.program.constants.are_real() && rough.iter().all(|z| z.im == 0.0);
        let options = Options { method: Method::Krawczyk, tolerance: None, ..self.options.clone() };
        let conserved = words::conserved(system, rough, monitor)?;
        if let Some(held) = choice::held(system, rows, rough, monitor)?
            && let Ok(slice) = Slice::new(&system.given, rows.to_vec(), held)
            && let Ok(proof) =
                self.on(&slice.square().clone().into(), &options).verify(start, Look::Nearby)?
            && (!is_real || proof.root.facts().real == Some(true))
            && let Some(root) = within_budget(slice.smooth_point(&proof.root, &Meter::new(monitor, WORK)))?
        {
            return Ok(Ok(Answer::Smooth(Smooth { slice, proof, root, conserved }.into())));
        }
        Ok(Err(words::not_smooth(system, conserved)))
    }

    /// What a root of the square part says of all the equations, with more digits or the exact root if that tells.
    pub fn decide(&self, square: &Square, proof: Proof) -> Metered<ByAPart> {
        let lift = |proof: Proof| {
            let lifted = square.part.lift(&proof.root, &Meter::new(self.monitor, WORK))?;
            Metered::Ok(ByAPart { part: square.part.clone(), proof, lifted })
        };
        let start = centre_of(proof.root.x());
        let programs = [&[&self.system.program], self.exact_for].concat();
        let mut outcome = lift(proof)?;
        let digits = self.options.digits;
        let more = |least: u32| Some(digits.unwrap_or(0).max(least).min(self.system.limits.digits as u32));
        for (digits, exact_for) in
            [(more(DECIDING_DIGITS[0]), &[][..]), (digits, &programs), (more(DECIDING_DIGITS[1]), &[])]
        {
            if !matches!(outcome.lifted.verdict(), Verdict::Undecided(_)) {
                break;
            }
            let options = Options {
                digits,
                detail: Detail::Full,
                prove: Options::default().prove,
                ..self.options.clone()
            };
            if let Ok(proof) =
                (Prover { exact_for, ..self.on(&square.system, &options) }).verify(&start, Look::Nearby)?
            {
                let again = lift(proof)?;
                // A root keeps the digits that were asked for.
                if again.lifted.root().is_none() || digits == self.options.digits {
                    outcome = again;
                }
            }
        }
        Ok(outcome)
    }
}

/// Where all the equations vanish, from the start or for a `seed` above 0 from beside it.
fn descent(system: &Problem, start: &[Cx<f64>], seed: u64, meter: &Meter) -> Metered<Option<Vec<Cx<f64>>>> {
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
