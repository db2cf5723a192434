//! Values of the system's own parameters at which it has a multiple root: the breadth-one system,
//! with those in place of b.

use std::sync::Arc;

use viss_proof::Inverse;
use viss_proof::augmented::{At, Augmented, Deflation, Factor, Layout};
use viss_proof::krawczyk::{Certificate, Guess};
use viss_proof::meter::{Meter, Metered, if_defined};
use viss_proof::number::{Approx, Cx, DOUBLE_BITS, Float, PAIR_BITS, Ring, largest, power_of_two};
use viss_proof::program::{Algebra, Program};

use super::findings::{Finding, Findings};
use super::perturbation::modulus;
use crate::Options;
use crate::linear::{Lu, Solver, Sparse};
use crate::problem::Problem;
use crate::refine::{certify, refine};

const NEWTON_STEPS: usize = 60;
/// No step moves a coordinate by more than this share of its size, or of 1 if it is roughly zero.
const LONGEST_STEP: f64 = 0.5;
/// A step this short, relative to each coordinate, has converged.
const CONVERGED: f64 = 1e-11;
/// Where the system is singular at its solution, Newton's method gets at least this near.
const CREPT: f64 = 1e-4;
/// A move of this share of the unknowns would solve any one equation.
const NEARLY_SOLVED: f64 = 1e-3;
/// The precision of a second try, for a badly conditioned fold.
const WIDE_BITS: u32 = 160;

pub(super) fn unfold(
    system: &Problem,
    start: &[Cx<Float>],
    options: &Options,
    meter: &Meter,
) -> Metered<Result<Certificate, Findings>> {
    let program = &system.program;
    let mut findings = Findings { highest_bits: DOUBLE_BITS, ..Findings::default() };
    let mut fail = |finding| {
        findings.note(finding);
        Ok(Err(std::mem::take(&mut findings)))
    };
    let start: Vec<Cx<f64>> = start.iter().chain(&system.parameter_start).map(Approx::to_complex).collect();
    let occurs = |input: usize| {
        (0..program.size()).any(|row| program.variables_of(row).binary_search(&(input as u32)).is_ok())
    };
    if let Some(absent) = (program.size()..program.inputs()).find(|&input| !occurs(input)) {
        return fail(Finding::AbsentParameter(absent - program.size()));
    }
    let deflation = choose(program, &start, meter)?;
    let size = deflation.dimension().saturating_mul(program.size());
    let Some(augmented) =
        deflation.fits(program, &system.limits).then(|| Augmented::new(deflation, program.size())).flatten()
    else {
        return fail(Finding::TooLarge { size, dense: size <= system.limits.augmented_size });
    };
    let layout = augmented.layout();
    let mut unknowns = vec![Cx::zero(); layout.size()];
    start.iter().enumerate().for_each(|(component, &value)| unknowns[layout.constant_of(component)] = value);
    // First the curve for the parameters as they are, which the regular equations give.
    newton(program, layout, &mut unknowns, layout.block * layout.algebra.dimension(), meter)?;
    // If the start all but solves the system and Newton's method finds nothing, the system is singular there.
    let unfound = if is_nearly_solved(program, layout, &unknowns, meter)? {
        Finding::NotUnfolded
    } else {
        Finding::NoFold
    };
    let last_step = newton(program, layout, &mut unknowns, layout.size(), meter)?;

    let apart = |range: std::ops::Range<usize>| {
        let moved = range
            .clone()
            .map(|component| modulus(&unknowns[layout.constant_of(component)].sub(&start[component])));
        largest(moved) / largest(start[range].iter().map(modulus)).max(1.0)
    };
    let distance = apart(0..program.size()).max(apart(program.size()..program.inputs()));
    let Some(centre) = unknowns
        .iter()
        .map(Approx::to_point)
        .collect::<Option<Vec<_>>>()
        .filter(|_| last_step.is_none_or(|step| step < CREPT))
    else {
        return fail(unfound);
    };
    let real = program.constants.are_real() && centre.iter().all(|z| z.im.is_zero());
    let narrow = Guess {
        system: Arc::new(augmented),
        centre,
        real,
        residual_bits: PAIR_BITS,
        jacobian_bits: DOUBLE_BITS,
        jacobian_order: 0,
    };
    let wide = Guess { residual_bits: 2 * WIDE_BITS, jacobian_bits: WIDE_BITS, ..narrow.clone() };
    for mut guess in [narrow, wide].into_iter().filter(|_| last_step.is_some()) {
        if refine(program, &mut guess, meter)?
            && let Some(certificate) = certify(program, &guess, meter)?
        {
            return if distance <= options.max_distance {
                Ok(Ok(certificate))
            } else {
                fail(Finding::TooFar(distance))
            };
        }
    }
    fail(if distance <= options.max_distance { Finding::NotUnfolded } else { unfound })
}

fn is_nearly_solved(
    program: &Program,
    layout: &Layout,
    unknowns: &[Cx<f64>],
    meter: &Meter,
) -> Metered<bool> {
    let coefficients = program.coefficients(DOUBLE_BITS, meter)?;
    let linear = if_defined(At::new(program, layout, &coefficients, unknowns, DOUBLE_BITS).linearise(meter))?;
    Ok(linear.is_some_and(|(values, jacobian)| {
        let slope =
            |row| largest(jacobian.row(row).map(|(column, z)| z.size() * unknowns[column].size().max(1.0)));
        values.iter().enumerate().all(|(row, value)| value.size() <= NEARLY_SOLVED * slope(row))
    }))
}

/// The row and the column to set apart: the largest entries of the Jacobian's nearest null vectors.
fn choose(program: &Program, start: &[Cx<f64>], meter: &Meter) -> Metered<Deflation> {
    let size = program.size();
    let parameters = program.inputs() - program.size();
    let algebra = Algebra::trivial();
    let coefficients = program.coefficients::<Cx<f64>>(DOUBLE_BITS, meter)?;
    let gradients = program.evaluate(&algebra, &coefficients, start, meter)?.gradients(meter)?;
    let units: Vec<f64> = start
        .iter()
        .map(|z| if z.is_zero() { 1.0 } else { power_of_two(z.size().log2().clamp(-500.0, 500.0) as i64) })
        .collect();
    let mut jacobian = Sparse::default();
    for row in 0..size {
        let entries = || {
            program
                .variables_of(row)
                .iter()
                .zip(&gradients[program.first_entry(row)..])
                .map(|(&input, value)| (input as usize, value.scale(units[input as usize])))
        };
        let scale = largest(entries().map(|(_, value)| value.size())).max(f64::MIN_POSITIVE).recip();
        entries()
            .filter(|(input, _)| *input < size)
            .for_each(|(input, value)| jacobian.push(input, value.scale(scale)));
        // A start that is exactly singular must still have factors.
        jacobian.push(row, Cx::real(1e-12 * (row as f64).cos()));
        jacobian.end_row();
    }
    let heaviest = |matrix: &Sparse<Cx<f64>>| {
        let mut vector: Vec<Cx<f64>> = (1..=size).map(|i| Cx::real(2.0 + (i as f64).sin())).collect();
        if let Some(lu) = Lu::new(matrix, meter)? {
            lu.solve(&mut vector, 1);
        }
        Metered::Ok((0..size).max_by(|&a, &b| vector[a].size().total_cmp(&vector[b].size())).unwrap_or(0))
    };
    let (column, row) = (heaviest(&jacobian)?, heaviest(&jacobian.transposed())?);
    let factor = Factor {
        order: parameters + 1,
        columns: vec![column],
        rows: vec![row],
        direction: vec![units[column].min(1.0)],
    };
    Ok(Deflation { factors: vec![factor], anchors: Vec::new(), parameters })
}

/// Newton's method on the first `order` equations and unknowns. Returns its last step, or `None` if the
/// Jacobian was singular.
fn newton(
    program: &Program,
    layout: &Layout,
    unknowns: &mut [Cx<f64>],
    order: usize,
    meter: &Meter,
) -> Metered<Option<f64>> {
    let coefficients = program.coefficients(DOUBLE_BITS, meter)?;
    let mut length = 0.0;
    for _ in (0..NEWTON_STEPS).filter(|_| order > 0) {
        let linear =
            if_defined(At::new(program, layout, &coefficients, unknowns, DOUBLE_BITS).linearise(meter))?;
        let Some((mut step, jacobian)) = linear else { return Ok(Some(f64::INFINITY)) };
        let Some(solver) = Solver::new(&jacobian, layout.shape(), order, false, meter)? else {
            return Ok(None);
        };
        solver.solve(&mut step[..order], 1, meter)?;
        let relative = |index: usize| step[index].size() / unknowns[index].size().max(1.0);
        let constants = (0..layout.components())
            .map(|component| layout.constant_of(component))
            .filter(|&index| index < order);
        let share = (LONGEST_STEP / largest(constants.map(relative))).min(1.0);
        let before = std::mem::replace(&mut length, largest((0..order).map(relative)));
        unknowns
            .iter_mut()
            .zip(&step[..order])
            .for_each(|(value, step)| *value = value.sub(&step.scale(share)));
        if !length.is_finite() || length.max(before) < CONVERGED {
            break;
        }
    }
    Ok(Some(length))
}
