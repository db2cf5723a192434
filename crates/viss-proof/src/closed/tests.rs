//! Identities of the textbooks, near misses of them, and random expressions against their balls.

use fastrand::Rng;

use super::Closed;
use crate::number::Ring;
use crate::text::number;

fn vanishes(text: &str) -> bool {
    Closed::read(text).unwrap_or_else(|| panic!("{text}")).0.vanishes()
}

#[test]
fn identities_are_shown_and_near_misses_are_not() {
    for text in [
        "sin(pi/4) + cos(pi/4) - sqrt(2)",
        "tan(pi/3) - sqrt(3)",
        "4*cos(pi/5) - 1 - sqrt(5)",
        "cos(pi/7) - cos(2*pi/7) + cos(3*pi/7) - 1/2",
        "sin(17*pi/180)^2 + cos(17*pi/180)^2 - 1",
        "4*sin(pi/12) - sqrt(6) + sqrt(2)",
        "exp(2*log(3)) - 6*exp(log(3)) + 9",
        "log(12) - 2*log(2) - log(3)",
        "2^(log(8)/log(2)) - 8",
        "1/(1 + sqrt(2)) - sqrt(2) + 1",
        "cbrt(-16) + 2*2^(1/3)",
        "asin(1/2) - pi/6",
        "atan(-1) + pi/4",
        "acos(-1) - pi",
        "cos(asin(1/3)) - sqrt(8)/3",
        "tan(atan(3/7)) - 3/7",
        "cosh(acosh(3)) - 3",
        "exp(I*pi) + 1",
        "log(exp(7*I)) - 7*I + 2*pi*I",
        "sqrt(-4) - 2*I",
        "gamma(5/2) - 3*sqrt(pi)/4",
        "lambertw(exp(1)) - 1",
        "erf(2) + erfc(2) - 1",
    ] {
        assert!(vanishes(text), "{text}");
        assert!(!vanishes(&format!("{text} + 1e-80")), "{text}");
    }
    assert!(!vanishes("log(exp(7*I)) - 7*I") && !vanishes("sqrt((1 - sqrt(2))^2) - 1 + sqrt(2)"));
}

fn expression(rng: &mut Rng, depth: u32) -> String {
    const LEAVES: [&str; 12] =
        ["1", "2", "3", "(-1)", "(1/2)", "(-3/4)", "pi", "(pi/6)", "(-pi/5)", "I", "sqrt(2)", "log(3)"];
    const FUNCTIONS: [&str; 15] = [
        "sqrt", "exp", "log", "sin", "cos", "tan", "asin", "acos", "atan", "sinh", "tanh", "asinh", "acosh",
        "atanh", "1/",
    ];
    match rng.u8(..if depth == 0 { 1 } else { 6 }) {
        0 => LEAVES[rng.usize(..LEAVES.len())].into(),
        1 | 2 => format!(
            "({} {} {})",
            expression(rng, depth - 1),
            ["+", "*"][rng.usize(..2)],
            expression(rng, depth - 1)
        ),
        _ => format!("({}({}))", FUNCTIONS[rng.usize(..FUNCTIONS.len())], expression(rng, depth - 1)),
    }
}

#[test]
fn every_rewriting_keeps_the_value() {
    let mut rng = Rng::with_seed(1);
    let mut compared = 0;
    for _ in 0..1500 {
        let text = expression(&mut rng, 4);
        let value = Closed::read(&text).and_then(|(value, _)| value.enclose(0));
        if let Some((value, truth)) = value.zip(number(&text, 200).ok()) {
            assert!(value.sub(&truth).contains_zero(), "{text}");
            compared += 1;
        }
    }
    assert!(compared > 1000, "{compared}");
}
