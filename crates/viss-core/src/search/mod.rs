//! Guessing: finds the coranks, the deflation and an accurate centre. The proof judges the rest.

mod findings;
mod judge;
mod level;
mod perturbation;
pub(crate) mod policy;
mod rank;
mod trail;
mod tree;

pub(crate) use findings::{Finding, Findings, Share};
use judge::Judge;
use level::Setting;
use policy::{
    ALWAYS_TRIED, ATTEMPTS, Attempt, DOUBLING_ALLOWANCE, NUDGE, RESERVE, SECOND_OPINION_SHARE, Twist, Units,
    attempt_work,
};
pub(crate) use trail::Spectrum;
use tree::Tree;
use viss_proof::with_number;

use crate::{Method, Monitor, Options, System};
use viss_proof::krawczyk::Certificate;
use viss_proof::meter::{Meter, Metered, Stop};
use viss_proof::number::{Approx, Cx, Float, Pair, Ring, power_of_two};

pub(crate) struct Found {
    pub certificate: Certificate,
    pub spectra: Vec<Spectrum>,
}

/// Looks for a certificate near `start`.
pub(crate) fn search(
    system: &System,
    start: &[Cx<Float>],
    options: &Options,
    monitor: &dyn Monitor,
) -> Metered<Result<Found, Findings>> {
    let rough: Vec<Cx<f64>> = start.iter().map(Approx::to_complex).collect();
    let real = system.program.constants.are_real() && start.iter().all(|z| z.im.is_zero());
    let mut judge = Judge::new(system, options, &rough, monitor);
    let mut reserve = RESERVE * attempt_work(&system.program);
    for (index, attempt) in ATTEMPTS.into_iter().enumerate() {
        let Attempt { bits, twist, .. } = attempt;
        let enough = judge.has_fallback() && (index >= ALWAYS_TRIED || options.tolerance.is_some());
        if judge.is_content() || enough || reserve == 0 || judge.plainly_too_large {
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
        let outcome = with_number!(bits, real && twist != Twist::Complex, [f64, Pair, Float], K => run.go::<K>(&mut judge));
        reserve = reserve.saturating_sub(meter.spent().saturating_sub(allowance));
        match outcome {
            Err(Stop::OutOfWork) if index == 0 || reserve == 0 => judge.findings.note(Finding::OutOfWork),
            Err(Stop::OutOfWork) => {}
            other => other?,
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
        Err(mut findings) => {
            let residual =
                perturbation::relative_residual(&system.program, &rough, &Meter::unlimited(monitor))?;
            findings.note_start(residual.filter(|_| system.program.constants.fit_doubles()));
            Err(findings)
        }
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
    fn go<K: Approx>(&self, judge: &mut Judge) -> Metered<()> {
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
        // Even with a small max_distance, look far enough to say where the root is.
        let reach = options.max_distance.max(Options::default().max_distance) * judge.scale();
        let coefficients = program.coefficients(bits, meter)?;
        let setting = Setting { program, meter, bits, coefficients, units, start, reach };
        let tree = Tree::new(&setting, judge, !doubling && twist != Twist::Doubling, seed);
        match tolerance {
            Some(tolerance) => tree.follow(tolerance),
            None => tree.search(twist == Twist::Complex, allowance),
        }
    }
}
