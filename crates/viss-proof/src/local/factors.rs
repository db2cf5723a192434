//! The roots of gᵏ·h are those of g and of h.
//!
//! **Multiplicity.** Let each equation have a factor gᵢ to the power kᵢ. The equations lie in the ideal of those powers, so
//! a common zero of the gᵢ has a multiplicity of at least the product of the kᵢ. It exists if Newton's operator for the gᵢ,
//! with their Jacobian anywhere in a box, maps that box into itself.
//!
//! **A kink.** |g|, √g and a positive power of g vanish just where g does.

use std::collections::BTreeMap;

use super::jets::Jets;
use crate::boxes::{self, Rectangle};
use crate::germ::Cases;
use crate::meter::{Meter, Metered};
use crate::number::{Ball, Cx, Function, Magnitude, Ring, Span};
use crate::program::{Algebra, Instruction, Node, Program, Written};

type Z = Cx<Ball>;

const MOST_VARIABLES: usize = 12;

/// The factors of an equation with their powers. With `through_kinks` the powers mean nothing, and the equation vanishes
/// only where a factor does.
fn factors(program: &Program, row: usize, through_kinks: bool) -> BTreeMap<Node, usize> {
    let is_zero = |constant: u32| program.constants.decided(constant).is_zero();
    let is_not_zero = |constant: u32| !program.constants.decided(constant).contains_zero();
    let mut waiting = BTreeMap::from([(program.output(row), 1usize)]);
    let mut factors = BTreeMap::new();
    while let Some((node, power)) = waiting.pop_last() {
        let one = program.inputs() as Node;
        let inner: Vec<Node> =
            match (node > one).then(|| (program.written_as(node), program.instruction(node))) {
                Some((Some(Written::Power(a, b)), _)) => {
                    let is_positive = b.node == one && program.constants.span(b.constant).lo > 0.0;
                    (through_kinks && is_positive && is_not_zero(a.constant))
                        .then_some(a.node)
                        .into_iter()
                        .collect()
                }
                Some((None, &Instruction::Product(a, b))) => vec![a, b],
                Some((None, &Instruction::Call(Function::Abs | Function::Sqrt | Function::Cbrt, a)))
                    if through_kinks =>
                {
                    vec![a]
                }
                Some((None, Instruction::Sum(terms))) => {
                    let terms: Vec<_> =
                        program.terms_in(terms).iter().filter(|term| !is_zero(term.constant)).collect();
                    let has_no_other_domain =
                        program.terms_of(node).iter().all(|term| term.node == one || !is_zero(term.constant));
                    terms
                        .iter()
                        .filter(|term| terms.len() == 1 && has_no_other_domain && is_not_zero(term.constant))
                        .map(|term| term.node)
                        .collect()
                }
                _ => Vec::new(),
            };
        factors.extend(inner.is_empty().then_some((node, power)));
        for operand in inner {
            let own = waiting.entry(operand).or_default();
            *own = own.saturating_add(power);
        }
    }
    factors
}

/// Holds the solution for every matrix in these rows, whose last column is the right side.
fn solve(mut rows: Vec<Vec<Z>>, bits: u32) -> Option<Vec<Z>> {
    for column in 0..rows.len() {
        let size = |row: &usize| rows[*row][column].map(|x| Ball::point(&x.mid)).magnitude();
        let best = (column..rows.len())
            .max_by(|a, b| size(a).partial_cmp(&size(b)).unwrap_or(std::cmp::Ordering::Equal))?;
        rows.swap(column, best);
        let over = rows[column][column].recip(bits)?;
        let pivot: Vec<Z> = rows[column].iter().map(|entry| entry.mul(&over)).collect();
        for row in &mut rows {
            let factor = row[column].clone();
            row.iter_mut().zip(&pivot).for_each(|(entry, own)| *entry = entry.sub(&factor.mul(own)));
        }
        rows[column] = pivot;
    }
    rows.into_iter().map(|mut row| row.pop()).collect()
}

/// Success guarantees a root of at least this multiplicity in `outer`, on which the square system must be analytic. It
/// looks about `near`.
pub(crate) fn multiplicity(
    program: &Program,
    near: &[Rectangle],
    outer: &[Rectangle],
    meter: &Meter,
) -> Metered<Option<usize>> {
    let size = near.len();
    let factors: Vec<_> = (0..program.size()).map(|row| factors(program, row, false)).collect();
    if size > MOST_VARIABLES
        || size != program.size()
        || factors.iter().flatten().all(|(_, &power)| power == 1)
    {
        return Ok(None);
    }
    let bits = boxes::bits_of(near);
    let centre: Vec<Z> = near.iter().map(|z| z.map(|part| Ball::point(&boxes::ball(part).mid))).collect();
    let widened = |z: &Rectangle| {
        let z = z.map(boxes::ball);
        let radius =
            z.re.radius
                .max(z.im.radius)
                .shifted(4)
                .max(z.magnitude().shifted(-i64::from(bits / 2)))
                .max(Magnitude::power(-900));
        z.map(|part| Ball { mid: part.mid.clone(), radius })
    };
    let around: Vec<Z> = near.iter().map(widened).collect();
    let (coefficients, trivial, first_order) =
        (program.coefficients(bits, meter)?, Algebra::trivial(), Algebra::new([2].into_iter()));
    let along = |direction: usize| {
        let input =
            |(index, z): (usize, &Z)| [z.clone(), if index == direction { Z::one() } else { Z::zero() }];
        program.evaluate(
            &first_order,
            &coefficients,
            &around.iter().enumerate().flat_map(input).collect::<Vec<_>>(),
            meter,
        )
    };
    let columns = (0..size).map(along).collect::<Metered<Vec<_>>>()?;
    let at_the_centre = program.evaluate(&trivial, &coefficients, &centre, meter)?;
    let vanishing = |own: &BTreeMap<Node, usize>| {
        own.iter()
            .filter(|(node, _)| columns[0].node(**node)[0].contains_zero())
            .map(|(&node, &power)| (power, node))
            .max()
    };
    let Some(chosen) = factors.iter().map(vanishing).collect::<Option<Vec<_>>>() else { return Ok(None) };
    let row = |&(_, node): &(usize, Node)| {
        columns
            .iter()
            .map(|column| column.node(node)[1].clone())
            .chain([at_the_centre.node(node)[0].clone()])
            .collect()
    };
    let maps_into_itself = solve(chosen.iter().map(row).collect(), bits).is_some_and(|steps| {
        (0..size).all(|i| {
            steps[i].magnitude() <= around[i].re.radius
                && boxes::contains(&outer[i], &centre[i].sub(&steps[i]))
        })
    });
    Ok(maps_into_itself.then(|| chosen.iter().fold(1usize, |all, (power, _)| all.saturating_mul(*power))))
}

/// For one equation in one variable. `true` guarantees just one real root in `outer`, which is in `inner`: a single factor
/// may vanish there, it is monotone and changes sign, and every other is analytic and has a sign that its kinks allow.
pub(crate) fn has_one_real_root(program: &Program, inner: Span, outer: Span) -> bool {
    let holds = || {
        let jets = |side: Span| Jets::new(program, &[side], &Cases::default());
        let factors = factors(program, 0, true);
        let all = jets(outer)?;
        let [only] =
            factors.keys().copied().filter(|&node| all.value(node).contains(0.0)).collect::<Vec<_>>()[..]
        else {
            return None;
        };
        let is_analytic = |node: Node| match (program.written_as(node), program.instruction(node)) {
            (Some(Written::Power(a, _)), _) => {
                (program.constants.span(a.constant) * all.value(a.node)).lo > 0.0
            }
            (Some(_), _) => false,
            (_, &Instruction::Call(function, a)) => all.value(a).is_analytic(function),
            _ => true,
        };
        // What stands above the factors has a value where it is zero, and elsewhere only if it is analytic.
        let mut is_zero = vec![false; program.nodes()];
        is_zero[only as usize] = true;
        let below = program.resting_under(factors.keys().copied());
        for node in program.needed_by([0]) {
            let operands: Vec<Node> = match program.written_as(node) {
                Some(written) => written.operands().map(|term| term.node).to_vec(),
                None => program.operands(node).collect(),
            };
            let is_above_the_zero =
                !below.contains(&node) && operands.iter().any(|&own| is_zero[own as usize]);
            is_zero[node as usize] |= is_above_the_zero;
            (is_above_the_zero || is_analytic(node)).then_some(())?;
        }
        let [slope] = all.nodes[only as usize].slopes[..] else { return None };
        let at = |x: f64| Jets::of_one_node(program, only, x);
        let changes_sign = (at(inner.lo)? * at(inner.hi)?).hi <= 0.0;
        Some(!slope.contains(0.0) && changes_sign && inner.lies_within(outer) && !inner.is_empty())
    };
    program.inputs() == 1 && program.size() == 1 && holds() == Some(true)
}
