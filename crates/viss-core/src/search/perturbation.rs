//! Where a perturbation is centred, and how large it is.

use viss_proof::augmented::Deflation;
use viss_proof::krawczyk::Guess;
use viss_proof::meter::{Meter, Metered, if_defined};
use viss_proof::number::{Approx, Cx, DOUBLE_BITS, Function, Ring, Special, largest, power_of_two};
use viss_proof::program::{Algebra, Program};

use super::findings::Share;

/// Powers of x serve while expanding the highest about the root grows coefficients by no more.
const TOLERABLE_GROWTH: f64 = 16.0;
/// Two unrelated numbers rarely agree to one part in this many.
const BEYOND_CHANCE: f64 = 500.0;
/// The range of doubles, less room for what is computed.
const WIDEST_RATIO: f64 = 1e280;
/// A function's argument counts as changing by at most this, or this many times itself.
const FIRST_ORDER_REACH: f64 = 16.0;
/// Leading bits of a coordinate that its anchor keeps, if it is below 1.
const ANCHOR_BITS: i64 = 6;

/// For each column of the first factor: 0, or far from the origin a short number near `x`.
pub(super) fn anchors(deflation: &Deflation, x: &[Cx<f64>]) -> Vec<Cx<f64>> {
    let anchor = |&column: &usize| {
        let depth: usize =
            deflation.factors.iter().filter(|f| f.columns.contains(&column)).map(|f| f.order - 1).sum();
        let size = x[column].size();
        if (1.0 + size).powi(depth as i32 - 1) <= TOLERABLE_GROWTH {
            return Cx::zero();
        }
        let unit = power_of_two((size.log2().floor() as i64).min(0) - ANCHOR_BITS);
        // Adding zero turns −0 into 0.
        x[column].map(|part| (part / unit).round() * unit + 0.0)
    };
    deflation.factors.first().map_or(Vec::new(), |first| first.columns.iter().map(anchor).collect())
}

/// The largest change that the guess's b make, relative to the equation changed, and which equation.
pub(super) fn relative_perturbation(
    program: &Program,
    guess: &Guess,
    start: &[Cx<f64>],
    meter: &Meter,
) -> Metered<Share> {
    let layout = guess.system.layout();
    let variables = program.size();
    let value = |component| guess.centre[layout.constant_of(component)].to_complex();
    if (variables..layout.components()).all(|b| value(b).is_zero()) {
        return Ok(Share { size: 0.0, equation: 0 });
    }
    let probe = beside((0..variables).map(value), start);
    let mut changes = vec![0.0; variables];
    for (term, b) in layout.smoothing.iter().zip(variables..) {
        let base = modulus(&probe[term.variable].sub(&term.anchor));
        changes[term.equation] += modulus(&value(b)) * base.powi(term.power as i32);
    }
    largest_share(program, &changes, &probe, meter)
}

/// The same for the change that makes `x` a root, with every coordinate counting as at least 1.
/// `None` if the equations overflow there.
pub(super) fn relative_residual(program: &Program, x: &[Cx<f64>], meter: &Meter) -> Metered<Option<Share>> {
    let changes: Vec<f64> = evaluate(program, x, meter)?.iter().map(|z| modulus(&z.value)).collect();
    let share =
        largest_share(program, &changes, &beside(x.iter().copied(), &vec![Cx::zero(); x.len()]), meter)?;
    Ok(largest(changes).is_finite().then_some(share))
}

/// Whether a double can hold each equation's values near a root, and the ratio of any two, as elimination needs.
pub(super) fn scales_are_comparable(program: &Program, x: &[Cx<f64>], meter: &Meter) -> Metered<bool> {
    let sizes = evaluate(program, &beside(x.iter().copied(), &vec![Cx::zero(); x.len()]), meter)?;
    let sizes = || sizes.iter().map(|size| size.spread).filter(|size| size.is_normal());
    Ok(largest(sizes()).max(1.0) <= WIDEST_RATIO * sizes().fold(f64::INFINITY, f64::min))
}

/// An equation's size is how much it changes, to first order and at worst, when each of its
/// coefficients changes by its own size. Written out in monomials, that is the sum of their absolute
/// values. It is measured beside the root, since there a product such as (x − 1000)² has no size.
fn largest_share(program: &Program, changes: &[f64], probe: &[Cx<f64>], meter: &Meter) -> Metered<Share> {
    let sizes = evaluate(program, probe, meter)?;
    let changed = changes.iter().enumerate().filter(|(_, change)| **change != 0.0);
    let shares = changed.map(|(equation, change)| Share { size: change / sizes[equation].spread, equation });
    Ok(shares.max_by(|a, b| a.size.total_cmp(&b.size)).unwrap_or(Share { size: 0.0, equation: 0 }))
}

fn evaluate(program: &Program, x: &[Cx<f64>], meter: &Meter) -> Metered<Vec<Uncertain>> {
    let coefficients = program.coefficients::<Cx<f64>>(DOUBLE_BITS, meter)?;
    let coefficients =
        coefficients.map(|&value| Uncertain { value, spread: modulus(&value) }).with_one(Uncertain::one());
    let inputs: Vec<Uncertain> = x.iter().map(|&value| Uncertain { value, spread: 0.0 }).collect();
    let algebra = Algebra::trivial();
    let values = if_defined(program.evaluate(&algebra, &coefficients, &inputs, meter))?;
    // Where an equation is undefined it has neither a value nor a size.
    let undefined = Uncertain { value: Cx::real(f64::INFINITY), spread: 0.0 };
    Ok((0..program.size())
        .map(|row| values.as_ref().map_or(&undefined, |values| &values.equation(row)[0]).clone())
        .collect())
}

pub(super) fn modulus(z: &Cx<f64>) -> f64 {
    z.re.hypot(z.im)
}

/// Each coordinate turned about 0, by its own arc of about min(|x|, 1).
///
/// One that the start does not give to one bit is a rough zero, which has no size of its own and
/// counts as at least 1. So is one about as small as those, unless it agrees beyond chance.
fn beside(root: impl Iterator<Item = Cx<f64>>, start: &[Cx<f64>]) -> Vec<Cx<f64>> {
    let measured: Vec<_> =
        root.zip(start).map(|(x, start)| (x, modulus(&x), modulus(&x.sub(start)))).collect();
    let roughness = largest(measured.iter().filter(|(_, size, error)| 2.0 * error >= *size).map(|m| m.2));
    let turned = |(&(x, size, error), number): (&(Cx<f64>, f64, f64), u32)| {
        let margin = if size > BEYOND_CHANCE * roughness { 2.0 } else { BEYOND_CHANCE };
        let size = if margin * error < size { size } else { size.max(1.0) };
        let angle = x.im.atan2(x.re) + (0.75 + 0.25 * f64::from(number).sin()) / size.max(1.0);
        Cx { re: size * angle.cos(), im: size * angle.sin() }
    };
    measured.iter().zip(1..).map(turned).collect()
}

/// A value, and a first-order bound on its change.
#[derive(Clone)]
struct Uncertain {
    value: Cx<f64>,
    spread: f64,
}

impl Ring for Uncertain {
    const COST: u64 = 16;

    fn zero() -> Self {
        Uncertain { value: Cx::zero(), spread: 0.0 }
    }

    fn one() -> Self {
        Uncertain { value: Cx::one(), spread: 0.0 }
    }

    fn is_zero(&self) -> bool {
        self.value.is_zero() && self.spread == 0.0
    }

    fn add(&self, other: &Self) -> Self {
        Uncertain { value: self.value.add(&other.value), spread: self.spread + other.spread }
    }

    fn mul(&self, other: &Self) -> Self {
        let spread = modulus(&self.value) * other.spread + modulus(&other.value) * self.spread;
        Uncertain { value: self.value.mul(&other.value), spread }
    }

    /// The function counts as one more coefficient.
    fn apply(&self, function: Function, bits: u32) -> Option<Self> {
        let series = function.taylor(&self.value, self.value.apply(function, bits)?, 2, &Cx::one(), bits)?;
        let own = if function == Function::Recip { 0.0 } else { modulus(&series[0]) };
        // The first order holds only so far: cos(1.5x) changes by at most 2, however large x is.
        let is_periodic_or_steep = matches!(
            function,
            Function::Exp
                | Function::Sin
                | Function::Cos
                | Function::Tan
                | Function::Sinh
                | Function::Cosh
                | Function::Tanh
                | Function::Erf
                | Function::Special(Special::Erfc | Special::Gamma | Special::Bessel(_))
        );
        let reach = FIRST_ORDER_REACH * if is_periodic_or_steep { 1.0 } else { modulus(&self.value) };
        Some(Uncertain { value: series[0], spread: own + modulus(&series[1]) * self.spread.min(reach) })
    }

    fn neg(&self) -> Self {
        Uncertain { value: self.value.neg(), spread: self.spread }
    }
}
