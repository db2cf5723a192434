//! Guessing: finds the coranks, the deflation and an accurate centre. The proof judges the rest.

mod attempts;
mod chord;
mod curve;
mod fading;
mod far;
mod findings;
mod judge;
mod level;
mod obstacle;
mod perturbation;
pub(crate) mod policy;
mod rank;
mod simple;
mod trail;
mod tree;
mod unfold;
mod walk;

use attempts::Nearby;
pub(crate) use findings::{FarRoot, Finding, Findings, Share};
pub(crate) use judge::distance;
use judge::point_of;
pub(crate) use obstacle::Obstacle;
use policy::{FAR_FAILURES, LISTED_FAR_SHARE, REACH, attempt_work};
pub(crate) use trail::Spectrum;
use viss_proof::krawczyk::Certificate;
use viss_proof::meter::{Meter, Metered, if_defined, within_budget};
use viss_proof::number::{Approx, Cx, Float, PAIR_BITS};

use crate::problem::Problem;
use crate::{Monitor, Options};

pub(crate) struct Found {
    pub certificate: Certificate,
    pub spectra: Vec<Spectrum>,
}

/// What to look for, and how far.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Look {
    /// Only a simple root that doubles can prove.
    ForAPlainRoot,
    /// Or one that more bits can.
    ForASimpleRoot,
    /// Any root near the start, with no care for why there is none.
    Nearby,
    /// And a little farther afield, as for one point of many.
    BrieflyAfar,
    Afar,
}

impl Look {
    /// Whether a failure near the start is explained, and followed by a search elsewhere.
    pub fn goes_afar(self) -> bool {
        matches!(self, Look::BrieflyAfar | Look::Afar)
    }
}

/// Looks for a certificate near `start`, and failing that anywhere. Only what is accepted depends on a
/// `max_distance` above [`REACH`], so a larger one never gives a worse answer.
pub(crate) fn search(
    system: &Problem,
    start: &[Cx<Float>],
    options: &Options,
    look: Look,
    monitor: &dyn Monitor,
) -> Metered<Result<Found, Findings>> {
    let meter = Meter::unlimited(monitor);
    if !system.parameters.is_empty() {
        return Ok(unfold::unfold(system, start, options, &meter)?
            .map(|certificate| Found { certificate, spectra: Vec::new() }));
    }
    let nearby = Nearby { system, start, options, monitor };
    if matches!(look, Look::ForAPlainRoot | Look::ForASimpleRoot) {
        let found = match nearby.plain(PAIR_BITS, u64::MAX)? {
            None if look == Look::ForASimpleRoot => nearby.plain_in_more_bits()?,
            found => found,
        };
        return Ok(found.ok_or_else(Findings::default));
    }
    let mut findings = match nearby.search()? {
        Err(findings) if look.goes_afar() => findings,
        outcome => return Ok(outcome),
    };
    let rough: Vec<Cx<f64>> = start.iter().map(Approx::to_complex).collect();
    explain(system, &rough, &mut findings, &meter)?;
    // A root that is here, and past a limit, is the answer.
    let is_too_large = matches!(findings.foremost(), Some(Finding::TooLarge { .. }));
    if !findings.suspects_a_curve()
        && !is_too_large
        && options.tolerance.is_none()
        && let Some(found) = search_afar(&nearby, &rough, look)?
    {
        let point = point_of(found.certificate.guess());
        match distance(&point, &rough) {
            distance if distance <= options.max_distance => return Ok(Ok(found)),
            distance => findings.far_root = Some(FarRoot { point, distance }),
        }
    }
    Ok(Err(findings))
}

/// The first root that the global methods lead to.
fn search_afar(nearby: &Nearby, rough: &[Cx<f64>], look: Look) -> Metered<Option<Found>> {
    let program = &nearby.system.program;
    let is_asked_for = look == Look::Afar || nearby.options.max_distance > REACH;
    let work = attempt_work(program) / if is_asked_for { 1 } else { LISTED_FAR_SHARE };
    let options = Options { max_distance: REACH, ..nearby.options.clone() };
    let mut tried = vec![rough.to_vec()];
    for method in far::methods(program, rough) {
        let meter = Meter::new(nearby.monitor, method.work(work));
        let end = within_budget(method.run(program, rough, &meter))?;
        let Some(end) = end.filter(|end| tried.iter().all(|other| distance(end, other) > REACH / 2.0)) else {
            continue;
        };
        let Some(start) = level::exactly(&end) else { continue };
        if let Ok(found) = (Nearby { start: &start, options: &options, ..*nearby }).search()? {
            return Ok(Some(found));
        }
        tried.push(end);
        if tried.len() > if is_asked_for { FAR_FAILURES } else { 1 } {
            break;
        }
    }
    Ok(None)
}

/// Adds what the start itself shows of why nothing is there.
fn explain(system: &Problem, rough: &[Cx<f64>], findings: &mut Findings, meter: &Meter) -> Metered<()> {
    let program = &system.program;
    if !program.is_polynomial() {
        if let Some(obstacle) = if_defined(obstacle::diagnose(program, rough, meter))?.flatten() {
            findings.note(Finding::Obstacle(obstacle));
        } else if if_defined(fading::only_tends_to_zero(program, rough, meter))? == Some(true) {
            *findings = Findings { highest_bits: findings.highest_bits, ..Findings::default() };
            findings.note(Finding::Fading);
        }
    }
    let in_range =
        program.constants.fit_doubles() && perturbation::scales_are_comparable(program, rough, meter)?;
    findings.note_start(perturbation::relative_residual(program, rough, meter)?.filter(|_| in_range));
    Ok(())
}
