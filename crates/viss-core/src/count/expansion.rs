//! The reduced equations as series about a centre, and what they look like at any radius.

use viss_proof::augmented::{At, Deflation, Layout};
use viss_proof::count::{Frame, Polynomials, Reduced, Reduction, reduce};
use viss_proof::meter::{Meter, Metered, if_defined};
use viss_proof::model::{Model, Monomials};
use viss_proof::number::{
    Approx, ApproxPart, Ball, Cx, Float, Magnitude, PAIR_BITS, Pair, Ring, Scalar, Twofold, largest,
};
use viss_proof::program::Program;
use viss_proof::with_number;

use crate::linear::{Lu, Numerics, Sparse};

/// Bits that one correction in doubles is taken to gain.
const BITS_A_ROUND: u32 = 40;
/// A regular variable's radius is at least this many times its travel along the curve,
const ROOM_BESIDE_THE_CURVE: f64 = 1.25;
/// and at least 2^this of the free variables' radius, each in its own unit.
const LEAST_SHARE: f64 = -3.0;
/// The test of the regular part needs radii well clear of underflow: at least 2^this.
const LEAST_REGULAR_RADIUS: f64 = -500.0;
/// How often the regular radii are inflated, and by how much more than seems needed.
const INFLATIONS: (usize, f64) = (4, 1.5);

/// For each regular variable, the terms of its series less the centre.
pub(crate) type Curve = Vec<Vec<Cx<Float>>>;

/// Each equation along a curve.
type Along<'m> = Vec<Model<'m, Cx<Ball>>>;

/// The curve on which the regular equations vanish, by the chord method, and all equations along it.
pub(crate) fn follow<'m>(
    program: &Program,
    frame: &Frame,
    monomials: &'m Monomials,
    meter: &Meter,
) -> Metered<Option<(Curve, Along<'m>)>> {
    let [rows, columns] = frame.regular();
    let Some(lu) =
        regular_block(program, frame, meter)?.map(|block| Lu::new(&block, meter)).transpose()?.flatten()
    else {
        return Ok(None);
    };
    let width = monomials.count();
    let mut curve = vec![vec![Cx::<Float>::zero(); width]; columns.len()];
    let mut rounds = monomials.order() + (frame.bits / BITS_A_ROUND) as usize - 1;
    loop {
        let equations = with_number!(frame.bits, false, [Twofold, Ball], T => {
            frame.equations::<T>(program, monomials, &curve, meter)?.and_then(|all| all.iter().map(|model| model.to_balls(monomials)).collect::<Option<Vec<_>>>())
        });
        let Some(equations) = equations else { return Ok(None) };
        let residual = |row: usize, monomial: usize| {
            equations[row].terms.get(monomial).filter(|term| !term.contains_zero())
        };
        let scale =
            |monomial| rows.iter().filter_map(|&row| residual(row, monomial)?.magnitude().log2()).max();
        let scales: Vec<Option<i64>> = (0..width).map(scale).collect();
        if rounds == 0 || scales.iter().all(Option::is_none) {
            return Ok(Some((curve, equations)));
        }
        rounds -= 1;
        let side = |row, monomial: usize| {
            residual(row, monomial)
                .zip(scales[monomial])
                .map_or(Cx::zero(), |(z, scale)| z.map(|x| x.mid.shifted(-scale).to_double()))
        };
        let mut steps: Vec<Cx<f64>> =
            rows.iter().flat_map(|&row| (0..width).map(move |monomial| side(row, monomial))).collect();
        meter.charge(width as u64 * (lu.cost() + 200 * rows.len() as u64))?;
        lu.solve(&mut steps, width);
        for (index, step) in steps.iter().enumerate().filter(|(_, step)| !step.is_zero()) {
            let Some(step) = step.to_point() else { return Ok(None) };
            let term = &mut curve[index / width][index % width];
            *term = term
                .sub(&step.map(|x| x.shifted(scales[index % width].unwrap_or(0)).with_precision(frame.bits)));
        }
    }
}

/// The Jacobian of the system at a point, in doubles. `None` at a pole.
pub(crate) fn jacobian_at(
    program: &Program,
    point: &[Cx<Float>],
    meter: &Meter,
) -> Metered<Option<Sparse<Cx<f64>>>> {
    let layout = Layout::full(&Deflation::default(), program.size());
    let coefficients = program.coefficients(PAIR_BITS, meter)?;
    let point: Vec<Cx<Pair>> = point.iter().map(|z| Cx::from_point(z, PAIR_BITS)).collect();
    Ok(if_defined(At::new(program, &layout, &coefficients, &point, PAIR_BITS).jacobian(meter))?
        .map(|all| all.map(Approx::to_complex)))
}

fn regular_block(program: &Program, frame: &Frame, meter: &Meter) -> Metered<Option<Sparse<Cx<f64>>>> {
    let [rows, columns] = frame.regular();
    if rows.is_empty() {
        return Ok(Some(Sparse::default()));
    }
    Ok(jacobian_at(program, &frame.centre, meter)?.map(|jacobian| jacobian.part(&rows, &columns)))
}

/// 2^`exponent`, to five bits.
pub(crate) fn short_power(exponent: f64) -> Magnitude {
    let whole = exponent.floor();
    Magnitude::from_finite(((exponent - whole).exp2() * 16.0).round() / 16.0)
        .unwrap_or(Magnitude::ZERO)
        .shifted(whole as i64)
}

pub(super) fn log2(size: Magnitude) -> f64 {
    size.log2().map_or(f64::NEG_INFINITY, |whole| whole as f64 + size.shifted(-whole).to_double().log2())
}

/// A coefficient as `fraction` · 2^`exponent`, with an error of 2^`noise`, at the radius 1.
pub(super) struct Term {
    pub fraction: Cx<f64>,
    pub exponent: f64,
    pub noise: f64,
}

/// A radius is written t, and stands for 2^t of each variable's unit.
pub(super) struct Expansion<'a> {
    program: &'a Program,
    /// At the radius `reference`.
    pub frame: Frame,
    reference: i64,
    pub monomials: &'a Monomials,
    curve: Curve,
    pub equations: Vec<Vec<Term>>,
}

impl<'a> Expansion<'a> {
    /// The radii of `frame` are the units.
    pub fn new(
        program: &'a Program,
        mut frame: Frame,
        monomials: &'a Monomials,
        meter: &Meter,
    ) -> Metered<Option<Expansion<'a>>> {
        // Small enough to keep clear of poles, and large enough that no term underflows.
        let reference = -(400 / monomials.order() as i64).min(24);
        frame.radii.iter_mut().for_each(|radius| *radius = radius.shifted(reference));
        let Some((curve, models)) = follow(program, &frame, monomials, meter)? else { return Ok(None) };
        let term = |(monomial, z): (usize, &Cx<Ball>)| {
            let at_one = -(reference * monomials.degree(monomial) as i64) as f64;
            let scale = z.magnitude().log2().unwrap_or(0);
            let fraction = z.map(|x| if z.contains_zero() { 0.0 } else { x.mid.shifted(-scale).to_double() });
            Term {
                fraction,
                exponent: scale as f64 + at_one,
                noise: log2(z.re.radius.add(z.im.radius)) + at_one,
            }
        };
        let terms = |&row: &usize| {
            let mut terms = models[row].terms.clone();
            terms.resize(monomials.count(), Cx::zero());
            terms.iter().enumerate().map(term).collect()
        };
        let equations = frame.rows.iter().map(terms).collect();
        Ok(Some(Expansion { program, frame, reference, monomials, curve, equations }))
    }

    /// The radius of `frame`.
    pub fn reference(&self) -> f64 {
        self.reference as f64
    }

    /// Adds the errors that come through the regular equations. `false` if those are not regular.
    pub fn measure_noise(&mut self, meter: &Meter) -> Metered<bool> {
        if self.curve.is_empty() {
            return Ok(true);
        }
        let tiny = -f64::from(self.frame.bits);
        let Some((_, reduced)) = self.reduce(tiny, &[], meter)? else { return Ok(false) };
        let Polynomials { deltas, scales, .. } = reduced.polynomials();
        for ((terms, delta), &scale) in self.equations.iter_mut().zip(deltas).zip(scales) {
            terms[0].noise = terms[0].noise.max(delta.log2() + scale as f64);
        }
        Ok(true)
    }

    /// What the proof is likely to find at the radius `t`, but for the remainder of the series.
    pub fn predicted(&self, t: f64) -> Polynomials<'a> {
        let (coefficients, deltas, scales) = Default::default();
        let mut predicted = Polynomials { monomials: self.monomials, coefficients, deltas, scales };
        for terms in &self.equations {
            let at_radius = || {
                terms
                    .iter()
                    .enumerate()
                    .map(|(monomial, term)| (term, t * self.monomials.degree(monomial) as f64))
            };
            let size = |(term, growth): (&Term, f64)| {
                growth + if term.fraction.is_zero() { term.noise } else { term.exponent }
            };
            let scale = at_radius().map(size).fold(f64::MIN, f64::max).floor();
            let scaled = |(term, growth): (&Term, f64)| {
                term.fraction.scale((term.exponent + growth - scale).clamp(-400.0, 8.0).exp2())
            };
            predicted.coefficients.push(at_radius().map(scaled).collect());
            predicted
                .deltas
                .push(at_radius().map(|(term, growth)| (term.noise + growth - scale).exp2()).sum());
            predicted.scales.push(scale as i64);
        }
        predicted
    }

    /// The point of the curve where the one free variable has moved by `step` times its radius at `t`.
    pub fn moved(&self, step: Cx<f64>, t: f64) -> Option<Vec<Cx<Float>>> {
        let bits = self.frame.bits;
        let stretch = short_power(t - self.reference as f64).to_float();
        let v = step.to_point()?.map(|x| x.with_precision(bits).mul(&stretch));
        let powers = self.monomials.values(std::slice::from_ref(&v), Cx::one(), Ring::mul);
        let mut curve = self.curve.iter();
        let coordinate = |(index, centre): (usize, &Cx<Float>)| {
            let mut sum = centre.map(|x| x.with_precision(bits));
            if self.frame.columns.contains(&index) {
                sum.add_product(&v, &Cx::real(self.frame.radii[index].to_float()));
            } else {
                curve
                    .next()
                    .into_iter()
                    .flatten()
                    .zip(&powers)
                    .for_each(|(term, power)| sum.add_product(term, power));
            }
            sum.map(|x| x.with_precision(0))
        };
        Some(self.frame.centre.iter().enumerate().map(coordinate).collect())
    }

    /// Proves the reduction at the radius `t`, with regular radii of at least `least`.
    pub fn reduce(
        &self,
        t: f64,
        least: &[Magnitude],
        meter: &Meter,
    ) -> Metered<Option<(Frame, Reduced<'a>)>> {
        let stretch = short_power(t - self.reference as f64);
        let mut frame = self.frame.clone();
        let factor = stretch.to_float().with_precision(frame.bits);
        let powers = self.monomials.values(&vec![factor; frame.columns.len()], Float::one(), Ring::mul);
        let stretched = |terms: &Vec<Cx<Float>>| {
            terms.iter().zip(&powers).map(|(term, power)| term.map(|x| x.mul(power))).collect()
        };
        let curve: Curve = self.curve.iter().map(stretched).collect();
        let [_, columns] = frame.regular();
        frame.radii.iter_mut().for_each(|radius| *radius = stretch.shifted(radius.log2().unwrap_or(0)));
        for (&column, terms) in columns.iter().zip(&curve) {
            let travel = terms
                .iter()
                .map(|term| term.map(Ball::point).magnitude())
                .fold(Magnitude::ZERO, Magnitude::add);
            let wanted = [
                log2(travel) + ROOM_BESIDE_THE_CURVE.log2(),
                log2(frame.radii[column]) + LEAST_SHARE,
                least.get(column).map_or(f64::MIN, |&least| log2(least)),
            ];
            frame.radii[column] = short_power(wanted.into_iter().fold(LEAST_REGULAR_RADIUS, f64::max));
        }
        let mut last_growth = f64::INFINITY;
        for _ in 0..INFLATIONS.0 {
            let wanted = match reduce::<Numerics>(self.program, &frame, self.monomials, &curve, meter)? {
                Reduction::Proved(reduced) => return Ok(Some((frame, reduced))),
                Reduction::Missed(wanted) => wanted,
                Reduction::Failed => break,
            };
            let growth = |&column: &usize| wanted[column] / frame.radii[column].to_double();
            let most = largest(columns.iter().map(growth));
            if most >= last_growth
                || columns.iter().all(|column| growth(column) > 1.0) && last_growth.is_finite()
            {
                break;
            }
            last_growth = most;
            for &column in &columns {
                frame.radii[column] = frame.radii[column]
                    .max(short_power((INFLATIONS.1 * wanted[column]).max(f64::MIN_POSITIVE).log2()));
            }
        }
        Ok(None)
    }
}
