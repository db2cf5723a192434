//! That no complex root is at or beside an exact point at which a divisor vanishes, in one variable.
//!
//! Write an equation as a quotient of analytic functions. A root is a zero of the numerator N. If the first k coefficients
//! of N vanish at the point p, then N(z) is (z − p)ᵏ times a mean of the next one over the box, which is convex.

use crate::boxes::{self, Rectangle};
use crate::claims::polynomial::Polynomial;
use crate::closed::Closed;
use crate::meter::{Meter, Metered, Stop};
use crate::number::{Ball, Cx, Function, Ring};
use crate::program::{Instruction, Program};

/// The numerator may vanish to this order.
const ORDER: usize = 8;
const BITS: u32 = 128;

/// The numerator of the first equation, and that of each divisor. They are the same functions in every ring.
fn numerators<T: Ring>(
    program: &Program,
    constants: &[T],
    z: &T,
    meter: &Meter,
) -> Metered<(Polynomial<T>, Vec<Polynomial<T>>)> {
    let one = || Polynomial::<T>::one();
    let mut values = vec![[Polynomial::shifted_variable(z, 0, ORDER), one()], [one(), one()]];
    let mut divisors = Vec::new();
    for node in 2..=program.output(0) {
        meter.charge((T::COST * 100 + T::CALL_COST) * (1 + program.terms_of(node).len() as u64))?;
        let of = |node: u32| &values[node as usize];
        let value = match *program.instruction(node) {
            Instruction::Sum(_) => {
                program.terms_of(node).iter().fold([Polynomial::zero(), one()], |[a, b], term| {
                    let [c, d] = of(term.node);
                    [
                        a.mul(d)
                            .add(&Polynomial::constant(&constants[term.constant as usize]).mul(c).mul(&b)),
                        b.mul(d),
                    ]
                })
            }
            Instruction::Product(a, b) => [0, 1].map(|part| of(a)[part].mul(&of(b)[part])),
            Instruction::Call(Function::Recip, a) => {
                divisors.push(of(a)[0].clone());
                [of(a)[1].clone(), of(a)[0].clone()]
            }
            Instruction::Call(function, a) => {
                let value = of(a)[1]
                    .apply(Function::Recip, BITS)
                    .and_then(|over| of(a)[0].mul(&over).apply(function, BITS));
                [value.ok_or(Stop::Undefined(function))?, one()]
            }
        };
        values.push(value);
    }
    Ok((values[program.output(0) as usize][0].clone(), divisors))
}

/// `true` guarantees that no root is in `outer`, which must hold `point`.
pub(crate) fn has_no_root(
    program: &Program,
    point: &Closed,
    outer: &Rectangle,
    meter: &Meter,
) -> Metered<bool> {
    let has_an_area = [&outer.re, &outer.im].iter().all(|[lo, hi]| lo < hi);
    let constants = Closed::constants(program)
        .filter(|_| program.inputs() == 1 && has_an_area && !program.is_only_real());
    let Some(constants) = constants else { return Ok(false) };
    let vanishes = |series: &Polynomial<Closed>, power: usize| {
        series.terms.get(&vec![0; power]).is_none_or(Closed::vanishes)
    };
    let (exact, divisors) = numerators(program, &constants, point, meter)?;
    let order = (0..=ORDER)
        .find(|&power| !vanishes(&exact, power))
        .filter(|_| divisors.iter().any(|own| vanishes(own, 0)));
    let Some(order) = order else { return Ok(false) };
    let (enclosed, _) = numerators::<Cx<Ball>>(
        program,
        &program.constants.balls(BITS, meter)?,
        &outer.map(boxes::ball),
        meter,
    )?;
    Ok(enclosed.terms.get(&vec![0; order]).is_some_and(|mean| !mean.contains_zero()))
}
