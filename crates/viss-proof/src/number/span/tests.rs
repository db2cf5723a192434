//! Spans against balls of many bits, which share none of their kernels.

use fastrand::Rng;

use super::Span;
use crate::number::Function::{self, *};
use crate::number::{Ball, Cx, Float, Ring, Scalar};

const BITS: u32 = 200;
const FUNCTIONS: [Function; 19] = [
    Recip, Sqrt, Cbrt, Exp, Log, Sin, Cos, Tan, Asin, Acos, Atan, Sinh, Cosh, Tanh, Asinh, Acosh, Atanh, Erf,
    Abs,
];

/// Of any size, and often beside a place where some function is special.
fn number(rng: &mut Rng) -> f64 {
    let fraction = f64::from(rng.i32(..)) / f64::from(1 << 30);
    match rng.u8(..6) {
        0 => fraction * 2f64.powi(rng.i32(-300..60)),
        1 => f64::from(rng.i8(..)) * std::f64::consts::FRAC_PI_2,
        2 => f64::from(rng.i8(-1..=1)) + fraction * 2f64.powi(rng.i32(-53..0)),
        3 => fraction * 360.0,
        _ => fraction * 2.0,
    }
}

fn around(x: f64, rng: &mut Rng) -> Span {
    let mut reach = || [0.0, number(rng).abs(), 1e-9 * x.abs(), f64::INFINITY][rng.usize(..7) / 2];
    Span { lo: x - reach(), hi: x + reach() }
}

fn exactly(x: f64) -> Ball {
    Ball::point(&Float::from_finite(x).unwrap())
}

/// `false` only if the value is certainly outside.
fn may_hold(span: Span, value: &Ball) -> bool {
    let is_above = |a: &Ball, b: &Ball| a.sub(b).is_positive();
    !(span.is_empty()
        || span.lo.is_finite() && is_above(&exactly(span.lo), value)
        || span.hi.is_finite() && is_above(value, &exactly(span.hi)))
}

#[test]
fn each_function_keeps_the_value_forward_and_the_argument_backward() {
    let mut rng = Rng::with_seed(1);
    for function in FUNCTIONS {
        let mut tested = 0;
        for _ in 0..1500 {
            let x = number(&mut rng);
            let argument = Cx::<Ball>::from_point(&Cx::real(Float::from_finite(x).unwrap()), BITS);
            let Some(value) = argument.apply(function, BITS).filter(|value| value.im.contains_zero()) else {
                continue;
            };
            let span = around(x, &mut rng);
            assert!(may_hold(span.image(function), &value.re), "{function:?} at {x:e} in {span:?}");
            let values = Span::enclosing(&value.re);
            let values = if rng.bool() { values } else { values.hull(around(values.mid(), &mut rng)) };
            assert!(
                span.with_value(function, values).contains(x),
                "{function:?} back to {x:e} in {span:?} from {values:?}"
            );
            tested += 1;
        }
        assert!(tested > 200, "{function:?}");
    }
}

#[test]
fn a_function_at_a_point_is_narrow() {
    for function in FUNCTIONS {
        let value = Span::point(if function == Acosh { 1.75 } else { 0.625 }).image(function);
        assert!(value.width() < 1e-13, "{function:?} gives {value:?}");
    }
}

#[test]
fn arithmetic_keeps_the_result_forward_and_each_operand_backward() {
    let mut rng = Rng::with_seed(2);
    for _ in 0..20_000 {
        let [x, y] = [number(&mut rng), if rng.u8(..9) == 0 { 0.0 } else { number(&mut rng) }];
        let [a, b] = [around(x, &mut rng), around(y, &mut rng)];
        let product = exactly(x).mul(&exactly(y));
        assert!(may_hold(a + b, &exactly(x).add(&exactly(y))) && may_hold(a * b, &product), "{x:e}, {y:e}");
        assert!(a.with_product(Span::enclosing(&product), b).contains(x), "{x:e}, {y:e}");
        let exponent = rng.u32(2..8);
        let power = (1..exponent).fold(exactly(x), |power, _| power.mul(&exactly(x)));
        let root = Span::enclosing(&power).root(exponent);
        let back = if exponent.is_multiple_of(2) { a.with_size(root) } else { root };
        assert!(may_hold(a.power(exponent), &power) && back.contains(x), "{x:e}^{exponent}");
    }
}

#[test]
fn a_bound_that_is_no_number_empties_nothing() {
    let unknown = Span { lo: f64::NAN, hi: f64::NAN };
    let some = Span { lo: 2.0, hi: 3.0 };
    for result in [unknown + some, some - unknown, unknown * some, some * unknown] {
        assert!(result.contains(-1e300) && result.contains(1e300), "{result:?}");
    }
}
