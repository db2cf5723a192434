//! Guessing: finds the coranks, the deflation and an accurate centre. The proof judges the rest.

mod chord;
mod curve;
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

pub(crate) use findings::{Finding, Findings, Share};
use judge::{Judge, distance, point_of};
use level::Setting;
pub(crate) use obstacle::Obstacle;
use policy::{
    ALWAYS_TRIED, ATTEMPTS, Attempt, DOUBLING_ALLOWANCE, NUDGE, PLAIN_WIDE_AFTER, PLAIN_WIDE_BITS,
    PLAIN_WIDE_SHARE, PLAIN_WIDE_WORK, REACH, RESERVE, SECOND_OPINION_SHARE, Twist, Units, attempt_work,
};
pub(crate) use trail::Spectrum;
use tree::Tree;
use viss_proof::with_number;

use crate::{Method, Monitor, Options, System};
use viss_proof::krawczyk::Certificate;
use viss_proof::meter::{Meter, Metered, Stop, if_defined, within_budget};
use viss_proof::number::{Approx, Cx, Float, PAIR_BITS, Pair, Ring, power_of_two};

pub(crate) struct Found {
    pub certificate: Certificate,
    pub spectra: Vec<Spectrum>,
}

/// Looks for a certificate near `start`, and failing that wherever Newton's method leads. Only what is
/// accepted depends on a `max_distance` above [`REACH`], so a larger one never gives a worse answer.
pub(crate) fn search(
    system: &System,
    start: &[Cx<Float>],
    options: &Options,
    monitor: &dyn Monitor,
) -> Metered<Result<Found, Findings>> {
    let (program, meter) = (&system.program, Meter::unlimited(monitor));
    if !system.parameters.is_empty() {
        return Ok(unfold::unfold(system, start, options, &meter)?
            .map(|certificate| Found { certificate, spectra: Vec::new() }));
    }
    let mut findings = match search_nearby(system, start, options, monitor)? {
        Ok(found) => return Ok(Ok(found)),
        Err(findings) => findings,
    };
    let rough: Vec<Cx<f64>> = start.iter().map(Approx::to_complex).collect();
    let walked = match findings.suspects_a_curve() || options.tolerance.is_some() {
        true => None,
        false => within_budget(walk::walk(program, &rough, &Meter::new(monitor, attempt_work(program))))?,
    };
    if let Some(end) =
        walked.filter(|end| distance(end, &rough) > REACH / 2.0).and_then(|end| level::exactly(&end))
        && let Ok(found) =
            search_nearby(system, &end, &Options { max_distance: REACH, ..options.clone() }, monitor)?
    {
        match distance(&point_of(found.certificate.guess()), &rough) {
            distance if distance <= options.max_distance => return Ok(Ok(found)),
            distance => findings.note(Finding::TooFar(distance)),
        }
    }
    if !program.is_polynomial()
        && let Some(obstacle) = if_defined(obstacle::diagnose(program, &rough, &meter))?.flatten()
    {
        findings.note(Finding::Obstacle(obstacle));
    }
    let in_range =
        program.constants.fit_doubles() && perturbation::scales_are_comparable(program, &rough, &meter)?;
    findings.note_start(perturbation::relative_residual(program, &rough, &meter)?.filter(|_| in_range));
    Ok(Err(findings))
}

fn search_nearby(
    system: &System,
    start: &[Cx<Float>],
    options: &Options,
    monitor: &dyn Monitor,
) -> Metered<Result<Found, Findings>> {
    let rough: Vec<Cx<f64>> = start.iter().map(Approx::to_complex).collect();
    let real = system.program.constants.are_real() && start.iter().all(|z| z.im.is_zero());
    let mut judge = Judge::new(system, options, &rough, monitor);
    let plain = |bits, meter: Meter| {
        let simple = if options.tolerance.is_none() {
            within_budget(simple::prove(&system.program, start, bits, &meter))?
        } else {
            None
        };
        let is_near = |found: &Found| {
            distance(&point_of(found.certificate.guess()), &rough)
                <= options.max_distance.clamp(f64::EPSILON, REACH)
        };
        Metered::Ok(
            simple
                .map(|(certificate, spectrum)| Found { certificate, spectra: vec![spectrum] })
                .filter(is_near),
        )
    };
    if let Some(found) = plain(PAIR_BITS, Meter::unlimited(monitor))? {
        return Ok(Ok(found));
    }
    let mut reserve = RESERVE * attempt_work(&system.program);
    for (index, attempt) in ATTEMPTS.into_iter().enumerate() {
        let Attempt { bits, twist, .. } = attempt;
        let enough = judge.has_fallback() && (index >= ALWAYS_TRIED || options.tolerance.is_some());
        if judge.is_content()
            || enough
            || judge.is_settled_on_a_curve(index)
            || reserve == 0
            || judge.plainly_too_large
        {
            break;
        }
        let pointless = match twist {
            _ if options.tolerance.is_some() => index >= 2,
            Twist::None => false,
            Twist::Doubling => options.method != Method::Auto || judge.findings.suspects_a_curve(),
            Twist::Complex => !real,
            Twist::AfterNoise => !judge.noisy,
        };
        if pointless {
            continue;
        }
        judge.noisy = false;
        judge.findings.coranks.clear();
        judge.findings.highest_bits = judge.findings.highest_bits.max(bits);
        let mut allowance = attempt_work(&system.program);
        if judge.has_fallback() || index >= ALWAYS_TRIED && judge.findings.suspects_a_curve() {
            allowance /= SECOND_OPINION_SHARE;
        } else if index == 0 && (options.method == Method::Deflation || options.tolerance.is_some()) {
            allowance *= DOUBLING_ALLOWANCE;
        }
        let meter = Meter::new(monitor, allowance + reserve);
        let run = Run { system, start, attempt, seed: index as u64, meter: &meter, allowance };
        let (mut simple, mut is_due) = (None, index == 0);
        let mut is_needless = || {
            if is_due && meter.spent() > PLAIN_WIDE_AFTER * system.program.operations() {
                is_due = false;
                let work = PLAIN_WIDE_WORK.min(PLAIN_WIDE_SHARE * meter.spent());
                simple = plain(PLAIN_WIDE_BITS[0], Meter::new(monitor, work))?;
            }
            Ok(simple.is_some())
        };
        let outcome = with_number!(bits, real && twist != Twist::Complex, [f64, Pair, Float], K => run.go::<K>(&mut judge, &mut is_needless));
        if let Some(found) = simple {
            return Ok(Ok(found));
        }
        reserve = reserve.saturating_sub(meter.spent().saturating_sub(allowance));
        match outcome {
            Err(Stop::OutOfWork) if index == 0 || reserve == 0 => judge.findings.note(Finding::OutOfWork),
            Err(Stop::OutOfWork) => {}
            Err(Stop::Undefined(_)) => {}
            other => other?,
        }
        // What doubles took for a cluster may be a simple root that the start gives to all its digits.
        for bits in PLAIN_WIDE_BITS
            .into_iter()
            .filter(|_| index == 0 && !judge.is_content() && !judge.is_settled_on_a_curve(1))
        {
            if let Some(found) = plain(bits, Meter::new(monitor, PLAIN_WIDE_WORK))? {
                return Ok(Ok(found));
            }
        }
    }
    Ok(match judge.verdict() {
        Ok(passed) => {
            let spectra = passed.trail.spectra(
                &system.program,
                options.tolerance.is_some(),
                &Meter::unlimited(monitor),
            )?;
            Ok(Found { certificate: passed.certificate, spectra })
        }
        Err(findings) => Err(findings),
    })
}

/// One attempt on one problem.
struct Run<'a> {
    system: &'a System,
    start: &'a [Cx<Float>],
    attempt: Attempt,
    seed: u64,
    meter: &'a Meter<'a>,
    /// The share of the meter's budget that is this attempt's own.
    allowance: u64,
}

impl Run<'_> {
    fn go<K: Approx>(
        &self,
        judge: &mut Judge,
        is_needless: &mut dyn FnMut() -> Metered<bool>,
    ) -> Metered<()> {
        let Run { system, start, attempt: Attempt { bits, units, twist }, seed, meter, allowance } = *self;
        let (program, options) = (&system.program, judge.options());
        let (tolerance, doubling) = (options.tolerance, options.method == Method::Deflation);
        let unit = |z: &Cx<Float>| match (units, z.size()) {
            (Units::Mixed, size @ 1.0..) | (Units::Relative, size @ 1e-300..) => {
                power_of_two(size.log2().min(1000.0) as i64)
            }
            _ => 1.0,
        };
        let units: Vec<f64> = start.iter().map(unit).collect();
        let nudge = |index: usize| match twist {
            Twist::Complex => {
                K::from_doubles(Cx { re: 0.0, im: NUDGE * units[index] * (index as f64).cos() }, bits)
            }
            _ => K::zero(),
        };
        let start =
            start.iter().enumerate().map(|(index, z)| K::from_point(z, bits).add(&nudge(index))).collect();
        let reach = REACH * judge.scale();
        let coefficients = program.coefficients(bits, meter)?;
        let setting = Setting { program, meter, bits, coefficients, units, start, reach };
        let tree = Tree::new(&setting, judge, !doubling && twist != Twist::Doubling, seed);
        match tolerance {
            Some(tolerance) => tree.follow(tolerance),
            None => tree.search(twist == Twist::Complex, allowance, is_needless),
        }
    }
}
