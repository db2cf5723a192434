//! Guessing: finds the coranks, the deflation and an accurate centre. The proof judges the rest.

mod failure;
mod judge;
mod level;
mod perturbation;
mod rank;
mod trail;
mod tree;

pub(crate) use failure::Evidence;
use judge::Judge;
use level::Setting;
pub(crate) use trail::Spectrum;
use tree::Tree;

use crate::meter::{Meter, Metered, Stop};
use crate::number::{Approx, Cx, DOUBLE_BITS, Float, PAIR_BITS, Pair, Ring, power_of_two};
use crate::program::Program;
use crate::proof::Certificate;
use crate::{Method, Monitor, Options, System};

/// Work for one attempt on a small system, about a tenth of a second.
const ATTEMPT_WORK: u64 = 60_000_000;
/// And on a larger one, the work of this many evaluations and factorisations.
const ATTEMPT_ROUNDS: u64 = 200;
/// The attempts share a reserve of this many times that, for roots that are simply deep.
const RESERVE: u64 = 4;
/// The paper's deflation doubles the size at each step, so asking for it buys this much more work.
const DOUBLING_ALLOWANCE: u64 = 200;
/// With a fallback in hand, or on what seems a curve, a further attempt gets this share of the work.
const SECOND_OPINION_SHARE: u64 = 4;
/// How far off the real line, in the variables' units, the look for complex roots starts.
const NUDGE: f64 = 1e-3;

/// The length that counts as 1 for a variable.
#[derive(Clone, Copy, PartialEq)]
enum Units {
    /// max(1, |x|): for starts with an absolute error near zero and a relative one elsewhere.
    Mixed,
    /// |x|: for physical quantities of very different sizes.
    Relative,
    /// 1: for small features far from the origin.
    Absolute,
}

#[derive(Clone, Copy, PartialEq)]
enum Twist {
    None,
    /// New directions at each step, in case repeating one is not generic enough.
    Doubling,
    /// Leave the real line, for a real cluster that has split into complex roots.
    Complex,
    /// Only worthwhile if the attempt before ran into rounding noise.
    AfterNoise,
}

/// Precision, units and twist of each attempt, in order. Each draws other directions.
const ATTEMPTS: [(u32, Units, Twist); 9] = [
    (DOUBLE_BITS, Units::Mixed, Twist::None),
    (PAIR_BITS, Units::Mixed, Twist::None),
    (320, Units::Mixed, Twist::AfterNoise),
    (PAIR_BITS, Units::Relative, Twist::None),
    (PAIR_BITS, Units::Absolute, Twist::None),
    (PAIR_BITS, Units::Mixed, Twist::Doubling),
    (PAIR_BITS, Units::Mixed, Twist::Complex),
    (320, Units::Relative, Twist::AfterNoise),
    (900, Units::Mixed, Twist::AfterNoise),
];
/// How many attempts are made even with a fallback in hand.
const ALWAYS_TRIED: usize = 3;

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
) -> Metered<Result<Found, Evidence>> {
    let rough: Vec<Cx<f64>> = start.iter().map(Approx::to_complex).collect();
    let real = system.program.constants.are_real() && start.iter().all(|z| z.im.is_zero());
    let mut judge = Judge::new(system, options, &rough, monitor);
    let mut reserve = RESERVE * attempt_work(&system.program);
    for (index, &(bits, units, twist)) in ATTEMPTS.iter().enumerate() {
        let enough = judge.has_fallback() && (index >= ALWAYS_TRIED || options.tolerance.is_some());
        if judge.is_content() || enough || reserve == 0 || judge.evidence.plainly_too_large {
            break;
        }
        let pointless = match twist {
            _ if options.tolerance.is_some() => index >= 2,
            Twist::None => false,
            Twist::Doubling => options.method != Method::Auto || judge.evidence.suspects_a_curve(),
            Twist::Complex => !real,
            Twist::AfterNoise => !judge.evidence.noisy,
        };
        if pointless {
            continue;
        }
        judge.evidence.noisy = false;
        judge.evidence.coranks.clear();
        judge.evidence.highest_bits = judge.evidence.highest_bits.max(bits);
        let run = match (bits, real && twist != Twist::Complex) {
            (DOUBLE_BITS, true) => attempt::<f64>,
            (DOUBLE_BITS, false) => attempt::<Cx<f64>>,
            (PAIR_BITS, true) => attempt::<Pair>,
            (PAIR_BITS, false) => attempt::<Cx<Pair>>,
            (_, true) => attempt::<Float>,
            (_, false) => attempt::<Cx<Float>>,
        };
        let mut allowance = attempt_work(&system.program);
        if judge.has_fallback() || index >= ALWAYS_TRIED && judge.evidence.suspects_a_curve() {
            allowance /= SECOND_OPINION_SHARE;
        } else if index == 0 && (options.method == Method::Deflation || options.tolerance.is_some()) {
            allowance *= DOUBLING_ALLOWANCE;
        }
        let meter = Meter::new(monitor, allowance + reserve);
        let outcome = run(system, start, (bits, units, twist), index as u64, &mut judge, (&meter, allowance));
        reserve = reserve.saturating_sub(meter.spent().saturating_sub(allowance));
        match outcome {
            Err(Stop::OutOfWork) => judge.evidence.out_of_work |= index == 0 || reserve == 0,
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
        Err(mut evidence) => {
            let residual =
                perturbation::relative_residual(&system.program, &rough, &Meter::unlimited(monitor))?;
            evidence.note_start(residual.filter(|_| system.program.constants.fit_doubles()));
            Err(*evidence)
        }
    })
}

fn attempt_work(program: &Program) -> u64 {
    let size = program.size() as u64;
    let round = 8 * program.operations() + size * size.min(program.operations() / size).max(8) * size / 8;
    ATTEMPT_WORK + ATTEMPT_ROUNDS * round
}

fn attempt<K: Approx>(
    system: &System,
    start: &[Cx<Float>],
    (bits, units, twist): (u32, Units, Twist),
    seed: u64,
    judge: &mut Judge,
    (meter, allowance): (&Meter, u64),
) -> Metered<()> {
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
