//! The search near one start: the plain test, and then the attempts in the order of the policy.

use viss_proof::meter::{Meter, Metered, Stop, within_budget};
use viss_proof::number::{Approx, Cx, Float, PAIR_BITS, Pair, Ring, power_of_two};
use viss_proof::with_number;

use super::findings::{Finding, Findings};
use super::judge::{Judge, distance, point_of};
use super::level::Setting;
use super::policy::{
    ALWAYS_TRIED, ATTEMPTS, Attempt, DOUBLING_ALLOWANCE, NUDGE, PLAIN_WIDE_AFTER, PLAIN_WIDE_BITS,
    PLAIN_WIDE_SHARE, PLAIN_WIDE_WORK, REACH, RESERVE, SECOND_OPINION_SHARE, Twist, Units, attempt_work,
};
use super::tree::Tree;
use super::{Found, simple};
use crate::problem::Problem;
use crate::{Method, Monitor, Options};

pub(super) struct Nearby<'a> {
    pub system: &'a Problem,
    pub start: &'a [Cx<Float>],
    pub options: &'a Options,
    pub monitor: &'a dyn Monitor,
}

impl Nearby<'_> {
    fn rough(&self) -> Vec<Cx<f64>> {
        self.start.iter().map(Approx::to_complex).collect()
    }

    fn is_real(&self) -> bool {
        self.system.program.constants.are_real() && self.start.iter().all(|z| z.im.is_zero())
    }

    /// A simple root to which Newton's method converges plainly.
    pub fn plain(&self, bits: u32, work: u64) -> Metered<Option<Found>> {
        if self.options.tolerance.is_some() {
            return Ok(None);
        }
        let meter = Meter::new(self.monitor, work);
        let found = within_budget(simple::prove(
            &self.system.program,
            self.start,
            bits,
            self.options.detail,
            &meter,
        ))?;
        let reach = self.options.max_distance.clamp(f64::EPSILON, REACH);
        Ok(found.filter(|found| distance(&point_of(found.certificate.guess()), &self.rough()) <= reach))
    }

    /// The same, for a root that is too ill-conditioned for doubles.
    pub fn plain_in_more_bits(&self) -> Metered<Option<Found>> {
        for bits in PLAIN_WIDE_BITS {
            if let Some(found) = self.plain(bits, PLAIN_WIDE_WORK)? {
                return Ok(Some(found));
            }
        }
        Ok(None)
    }

    pub fn search(&self) -> Metered<Result<Found, Findings>> {
        let Nearby { system, options, monitor, .. } = *self;
        if let Some(found) = self.plain(PAIR_BITS, u64::MAX)? {
            return Ok(Ok(found));
        }
        let rough = self.rough();
        let mut judge = Judge::new(system, options, &rough, monitor);
        let mut reserve = RESERVE * attempt_work(&system.program);
        for index in 0..ATTEMPTS.len() {
            if reserve == 0 || self.has_enough(&judge, index) {
                break;
            }
            if !self.is_pointless(&judge, index)
                && let Some(simple) = self.attempt(&mut judge, index, &mut reserve)?
            {
                return Ok(Ok(simple));
            }
        }
        let passed = match judge.verdict() {
            Ok(passed) => passed,
            Err(findings) => return Ok(Err(findings)),
        };
        let spectra =
            passed.trail.spectra(&system.program, options.tolerance.is_some(), &Meter::unlimited(monitor))?;
        Ok(Ok(Found { certificate: passed.certificate, spectra }))
    }

    fn has_enough(&self, judge: &Judge, index: usize) -> bool {
        let will_do = judge.has_fallback() && (index >= ALWAYS_TRIED || self.options.tolerance.is_some());
        judge.is_content() || will_do || judge.is_settled_on_a_curve(index) || judge.plainly_too_large
    }

    fn is_pointless(&self, judge: &Judge, index: usize) -> bool {
        match ATTEMPTS[index].twist {
            _ if self.options.tolerance.is_some() => index >= 2,
            Twist::None => false,
            Twist::Doubling => self.options.method != Method::Auto || judge.findings.suspects_a_curve(),
            Twist::Complex => !self.is_real(),
            Twist::AfterNoise => !judge.noisy,
        }
    }

    /// The work that is an attempt's own.
    fn allowance(&self, judge: &Judge, index: usize) -> u64 {
        let work = attempt_work(&self.system.program);
        if judge.has_fallback() || index >= ALWAYS_TRIED && judge.findings.suspects_a_curve() {
            work / SECOND_OPINION_SHARE
        } else if index == 0 && (self.options.method == Method::Deflation || self.options.tolerance.is_some())
        {
            work * DOUBLING_ALLOWANCE
        } else {
            work
        }
    }

    /// Gives the judge what one attempt finds. The first may instead find a simple root in more bits.
    fn attempt(&self, judge: &mut Judge, index: usize, reserve: &mut u64) -> Metered<Option<Found>> {
        let Nearby { system, start, monitor, .. } = *self;
        let attempt = ATTEMPTS[index];
        judge.noisy = false;
        judge.findings.coranks.clear();
        judge.findings.highest_bits = judge.findings.highest_bits.max(attempt.bits);
        let allowance = self.allowance(judge, index);
        let meter = Meter::new(monitor, allowance + *reserve);
        let run = Run { system, start, attempt, seed: index as u64, meter: &meter, allowance };
        let mut simple = None;
        let mut is_due = index == 0;
        let mut is_needless = || {
            if is_due && meter.spent() > PLAIN_WIDE_AFTER * system.program.operations() {
                is_due = false;
                simple =
                    self.plain(PLAIN_WIDE_BITS[0], PLAIN_WIDE_WORK.min(PLAIN_WIDE_SHARE * meter.spent()))?;
            }
            Ok(simple.is_some())
        };
        let is_real = self.is_real() && attempt.twist != Twist::Complex;
        let outcome = with_number!(attempt.bits, is_real, [f64, Pair, Float], K => run.go::<K>(judge, &mut is_needless));
        if simple.is_some() {
            return Ok(simple);
        }
        *reserve = reserve.saturating_sub(meter.spent().saturating_sub(allowance));
        match outcome {
            Err(Stop::OutOfWork) if index == 0 || *reserve == 0 => judge.findings.note(Finding::OutOfWork),
            Err(Stop::OutOfWork | Stop::Undefined(_)) => {}
            other => other?,
        }
        // What doubles took for a cluster may be a simple root that the start gives to all its digits.
        let is_open = index == 0 && !judge.is_content() && !judge.is_settled_on_a_curve(1);
        if is_open { self.plain_in_more_bits() } else { Ok(None) }
    }
}

/// One attempt on one problem.
struct Run<'a> {
    system: &'a Problem,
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
        let program = &system.program;
        let options = judge.options();
        let tolerance = options.tolerance;
        let doubling = options.method == Method::Deflation;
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
