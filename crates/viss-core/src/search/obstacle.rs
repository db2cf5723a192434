//! Why an analytic system has no root where it seems to: a pole, a cancelled factor or a branch.

use viss_proof::meter::{Meter, Metered, Stop};
use viss_proof::number::{Approx, Cx, DOUBLE_BITS, Function, Ring, largest};
use viss_proof::program::{Algebra, Program, Values};

use super::policy::REACH;

/// Calls whose other branch is tried.
const MOST_BRANCHES: usize = 32;
/// Another branch has a root here if it leaves less than this share of the residual.
const NEARLY_SOLVED: f64 = 0.05;
/// An angle is near a pole within this, however large it is.
const NEAR_A_POLE: f64 = 0.3;
/// How far aside the slopes are measured, relative to each coordinate.
const ASIDE: f64 = 1e-4;

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Obstacle {
    /// The equations grow without bound.
    Pole(Function),
    /// A divisor vanishes, but the equations stay small.
    CancelledFactor,
    /// A branch point or a cut.
    Cut(Function),
    OtherBranch(Function),
}

/// A value and its slope along one line. The call whose argument is `turned` takes another branch.
#[derive(Clone, Copy)]
struct Probe {
    value: Cx<f64>,
    slope: Cx<f64>,
    turned: Option<(Cx<f64>, f64)>,
}

impl Ring for Probe {
    const COST: u64 = 12;
    const CALL_COST: u64 = 400;

    fn zero() -> Probe {
        Probe { value: Cx::zero(), slope: Cx::zero(), turned: None }
    }
    fn one() -> Probe {
        Probe { value: Cx::one(), ..Probe::zero() }
    }
    fn is_zero(&self) -> bool {
        self.value.is_zero() && self.slope.is_zero()
    }
    fn add(&self, other: &Probe) -> Probe {
        Probe {
            value: self.value.add(&other.value),
            slope: self.slope.add(&other.slope),
            turned: self.turned.or(other.turned),
        }
    }
    fn mul(&self, other: &Probe) -> Probe {
        let slope = self.slope.mul(&other.value).add(&self.value.mul(&other.slope));
        Probe { value: self.value.mul(&other.value), slope, turned: self.turned.or(other.turned) }
    }
    fn neg(&self) -> Probe {
        Probe { value: self.value.neg(), slope: self.slope.neg(), ..*self }
    }
    fn apply(&self, function: Function, bits: u32) -> Option<Probe> {
        let series = function.taylor(&self.value, self.value.apply(function, bits)?, 2, &Cx::one(), bits)?;
        let principal = Probe { value: series[0], slope: series[1].mul(&self.slope), ..*self };
        let shifted = |by: Cx<f64>| Probe { value: principal.value.add(&by), ..principal };
        Some(match (function, self.turned.filter(|(argument, _)| *argument == self.value)) {
            (Function::Sqrt, Some(_)) => principal.neg(),
            (Function::Log, Some((_, turn))) => shifted(Cx { re: 0.0, im: turn * std::f64::consts::TAU }),
            (Function::Atan, Some((_, turn))) => shifted(Cx::real(turn * std::f64::consts::PI)),
            _ => principal,
        })
    }
}

/// A guess at what stands in the way at `start`, if anything does.
pub(super) fn diagnose(program: &Program, start: &[Cx<f64>], meter: &Meter) -> Metered<Option<Obstacle>> {
    let algebra = Algebra::trivial();
    let coefficients =
        program.coefficients(DOUBLE_BITS, meter)?.map(|&value| Probe { value, ..Probe::zero() });
    let evaluate = |aside: f64, turned| {
        let probe = |(index, z): (usize, &Cx<f64>)| {
            let slope = Cx::real(z.size().max(1.0) * (0.75 + 0.25 * (index as f64).cos()));
            Probe { value: z.add(&slope.scale(aside)), slope, turned }
        };
        program.evaluate(
            &algebra,
            &coefficients,
            &start.iter().enumerate().map(probe).collect::<Vec<_>>(),
            meter,
        )
    };
    let (aside, values) = match evaluate(0.0, None) {
        Err(Stop::Undefined(_)) => (ASIDE, evaluate(ASIDE, None)?),
        values => (0.0, values?),
    };
    let residual =
        |values: &Values<Probe>| largest((0..program.size()).map(|row| values.equation(row)[0].value.size()));

    let has_branches =
        |function: &Function| matches!(function, Function::Sqrt | Function::Log | Function::Atan);
    for (function, argument, _) in
        values.calls().filter(|(function, ..)| has_branches(function)).take(MOST_BRANCHES)
    {
        for turn in [1.0, -1.0] {
            if evaluate(aside, Some((argument[0].value, turn)))
                .is_ok_and(|turned| residual(&turned) < NEARLY_SOLVED * residual(&values))
            {
                return Ok(Some(Obstacle::OtherBranch(function)));
            }
        }
    }

    let from_a_pole = |angle: f64| angle.rem_euclid(std::f64::consts::PI) - std::f64::consts::FRAC_PI_2;
    // How far along the line each call meets what it cannot cross, with the sign of the way there.
    let way = |(function, argument, _): (Function, &[Probe], &[Probe])| {
        let z = argument[0].value;
        let i = Cx { re: 0.0, im: 1.0 };
        let gap = match function {
            Function::Sqrt | Function::Log if z.re < 0.0 => Cx { re: 0.0, ..z },
            Function::Recip | Function::Sqrt | Function::Log => z,
            Function::Tan => Cx { re: from_a_pole(z.re), im: z.im },
            Function::Tanh => Cx { re: z.re, im: from_a_pole(z.im) },
            Function::Abs | Function::Cbrt | Function::Step => Cx::real(z.re),
            Function::Asin | Function::Acos | Function::Atanh if z.re.abs() > 1.0 => Cx { re: 0.0, ..z },
            Function::Acosh if z.re < 1.0 => Cx { re: 0.0, ..z },
            Function::Asin | Function::Acos | Function::Atanh | Function::Acosh => {
                Cx { re: z.re - z.re.signum(), ..z }
            }
            Function::Atan | Function::Asinh if z.im.abs() > 1.0 => Cx::real(z.re),
            Function::Atan | Function::Asinh => z.sub(&i.scale(z.im.signum())),
            _ => return None,
        };
        Some((function, gap.mul(&argument[0].slope.recip()))).filter(|(_, way)| {
            way.size() < REACH
                && (gap.size() < NEAR_A_POLE || !matches!(function, Function::Tan | Function::Tanh))
        })
    };
    let Some((function, way)) =
        values.calls().filter_map(way).min_by(|a, b| a.1.size().total_cmp(&b.1.size()))
    else {
        return Ok(None);
    };
    if function.has_a_cut() {
        return Ok(Some(Obstacle::Cut(function)));
    }
    let grows = evaluate(aside - 0.9 * way.re, None)
        .map_or(true, |nearer| residual(&nearer) > 3.0 * residual(&values));
    Ok(Some(if grows || function != Function::Recip {
        Obstacle::Pole(function)
    } else {
        Obstacle::CancelledFactor
    }))
}
