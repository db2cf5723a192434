//! Enclosures of the elementary functions, against Arb's values and against each other's domains.

use viss_proof::model::{Model, Monomials};
use viss_proof::number::{
    Approx, Ball, Cx, Disc, Enclosing, Function, Magnitude, Ring, Scalar, Twofold, decimal, elementary,
};

const FUNCTIONS: [Function; 19] = {
    use Function::*;
    [
        Recip, Sqrt, Exp, Log, Sin, Cos, Tan, Atan, Sinh, Cosh, Tanh, Cbrt, Asin, Acos, Asinh, Acosh, Atanh,
        Erf, Abs,
    ]
};

/// Each function with an argument and its value there, which is right to 2^−290 of its size.
fn values() -> impl Iterator<Item = (Function, Cx<f64>, Cx<Ball>)> {
    include_str!("data/functions.txt").lines().skip(1).map(|line| {
        let words: Vec<&str> = line.split(' ').collect();
        let function =
            FUNCTIONS.into_iter().find(|f| format!("{f:?}").eq_ignore_ascii_case(words[0])).unwrap();
        let value = Cx { re: words[3], im: words[4] }
            .map(|text| Ball::from_rational(&decimal::read(text, 5000).unwrap(), 400));
        let error = value.magnitude().shifted(-290);
        (
            function,
            Cx { re: words[1], im: words[2] }.map(|text| text.parse().unwrap()),
            value.map(|x| x.clone().widened(error)),
        )
    })
}

#[test]
fn every_precision_holds_the_value_and_is_tight() {
    for (function, z, truth) in values() {
        for bits in [53, 106, 256] {
            let value = Cx::<Ball>::from_point(&z.to_point().unwrap(), bits).apply(function, bits);
            let error = value.unwrap_or_else(|| panic!("{function:?}{z:?} in {bits} bits")).sub(&truth);
            assert!(error.contains_zero(), "{function:?}{z:?} in {bits} bits");
            // Beside a zero or a pole, a double's worth of the argument's digits is lost.
            assert!(
                error.magnitude() <= truth.magnitude().shifted(64 - i64::from(bits)),
                "{function:?}{z:?} is wide in {bits} bits"
            );
        }
        if let Some(value) = Cx::<Twofold>::from_point(&z.to_point().unwrap(), 106)
            .apply(function, 106)
            .and_then(|value| value.to_balls())
        {
            assert!(value.sub(&truth).contains_zero(), "{function:?}{z:?} in pairs");
        }
    }
}

#[test]
fn a_disc_and_a_taylor_model_hold_the_value_on_their_edge() {
    let monomials = Monomials::new(1, 3).unwrap();
    let mut tested = 0;
    for (function, z, truth) in values().filter(|(_, z, _)| [0.5, 3.0, -2.5].contains(&z.re)) {
        for radius in [0.25, 1.0 / 1024.0] {
            let centre = Cx { re: z.re - radius, ..z };
            if let Some(Disc { mid, radius }) = (Disc { mid: centre, radius }).apply(function, 53) {
                let holding = mid
                    .to_point()
                    .unwrap()
                    .map(|x| Ball::point(x).widened(Magnitude::from_finite(radius).unwrap()));
                assert!(holding.sub(&truth).contains_zero(), "{function:?}{z:?} on a disc");
            }
            let centre = Cx::<Ball>::from_point(&centre.to_point().unwrap(), 106);
            let model = Model::variable(centre, Magnitude::from_finite(radius).unwrap(), 0, &monomials, 106);
            let Some(Model { terms, tail: Some(tail), .. }) = model.apply(function, 106) else { continue };
            let at_one = terms.iter().fold(Cx::<Ball>::zero(), |sum, term| sum.add(term));
            assert!(
                at_one.map(|x| x.clone().widened(tail)).sub(&truth).contains_zero(),
                "{function:?}{z:?} in a model"
            );
            tested += 1;
        }
    }
    assert!(tested >= 50);
}

#[test]
fn a_disc_that_meets_a_pole_or_a_cut_is_refused() {
    use Function::*;
    let half_pi = std::f64::consts::FRAC_PI_2;
    let places = [
        (Recip, 0.0, 0.0),
        (Sqrt, 0.0, 0.0),
        (Sqrt, -4.0, 0.0),
        (Log, -1e-3, 0.0),
        (Tan, half_pi, 0.0),
        (Tan, -3.0 * half_pi, 0.0),
        (Tanh, 0.0, half_pi),
        (Atan, 0.0, 1.0),
        (Atan, 0.0, -7.0),
        (Asin, 1.0, 0.0),
        (Acos, -3.0, 0.0),
        (Asinh, 0.0, 2.0),
        (Acosh, 0.5, 0.0),
        (Atanh, -1.0, 0.0),
        (Abs, 0.0, 0.5),
        (Cbrt, 0.0, 0.0),
    ];
    for (function, re, im) in places {
        for offset in [-7e-7, 7e-7] {
            let centre = Cx { re: re + offset, im: im + offset }.to_point().unwrap();
            assert!(
                elementary::on_disc(function, &centre, Magnitude::from_finite(1e-6).unwrap(), 106).is_none(),
                "{function:?} at {re}, {im}"
            );
        }
    }
}
