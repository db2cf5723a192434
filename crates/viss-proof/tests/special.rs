//! Every kind of enclosure of the special functions, against Arb's values at seeded points.

use viss_proof::model::{Model, Monomials};
use viss_proof::number::{
    Approx, Ball, Cx, Function, Magnitude, Patch, Ring, Scalar, Span, Special, decimal, elementary,
};

struct Truth {
    line: &'static str,
    function: Function,
    z: Cx<f64>,
    value: Cx<Ball>,
    slope: Cx<Ball>,
}

fn function(name: &str, order: &str) -> Function {
    let own =
        if order == "-" { Special::called(name) } else { Special::of_order(name, &order.parse().unwrap()) };
    Function::Special(own.unwrap())
}

fn truths() -> impl Iterator<Item = Truth> {
    include_str!("data/special.txt").lines().skip(1).map(|line| {
        let words: Vec<&str> = line.split(' ').collect();
        let ball = |first: usize, bits: i64| {
            let z = Cx { re: words[first], im: words[first + 1] }
                .map(|text| Ball::from_rational(&decimal::read(text, 50_000).unwrap(), 200));
            z.map(|x| x.clone().widened(z.magnitude().shifted(-bits)))
        };
        Truth {
            line,
            function: function(words[0], words[1]),
            z: Cx { re: words[2], im: words[3] }.map(|text| text.parse().unwrap()),
            value: ball(4, 125),
            slope: ball(6, 60),
        }
    })
}

/// The doubles about a number, or the ray beyond them.
fn span(x: &Ball) -> Span {
    let is_huge = x.magnitude().to_double() > 1e299;
    match (is_huge && !x.contains_zero(), x.is_positive()) {
        (true, true) => Span { lo: 1e298, ..Span::ALL },
        (true, false) => Span { hi: -1e298, ..Span::ALL },
        _ => Span::enclosing(x),
    }
}

fn meets(own: Span, x: &Ball) -> bool {
    !own.meet(span(x)).is_empty()
}

/// From a point to wide ones, with `x` anywhere in each.
fn spans_about(x: f64, seeds: &mut fastrand::Rng) -> [Span; 5] {
    [0.0, 1e-9 * x.abs(), 1e-3, 0.2, 3.0]
        .map(|size| Span { lo: x - size * seeds.f64(), hi: x + size * seeds.f64() })
}

#[test]
fn a_ball_holds_the_value_and_the_slope_and_is_tight() {
    let (mut all, mut enclosed, mut wide) = (0, 0, Vec::new());
    for Truth { line, function, z, value, slope } in truths() {
        all += 1;
        let point = Cx::<Ball>::from_point(&z.to_point().unwrap(), 106);
        let Some(own) = point.apply(function, 106) else {
            assert!(z.im != 0.0 || z.re < -900.0, "{line}");
            continue;
        };
        enclosed += 1;
        assert!(own.sub(&value).contains_zero(), "{line}");
        if own.sub(&value).magnitude() > value.magnitude().shifted(-40) {
            wide.push(line);
        }
        let terms = function.taylor(&point, own, 2, &Cx::one(), 106).expect(line);
        assert!(terms[1].sub(&slope).contains_zero(), "slope: {line}");
    }
    assert!(wide.is_empty(), "too wide: {wide:#?}");
    assert!(all > 2500 && enclosed * 100 > all * 97, "{enclosed} of {all}");
}

#[test]
fn a_span_holds_the_value_and_the_slope_and_keeps_its_argument() {
    let mut seeds = fastrand::Rng::with_seed(1);
    for Truth { line, function, z, value, slope } in truths().filter(|truth| truth.z.im == 0.0) {
        for x in spans_about(z.re, &mut seeds) {
            assert!(meets(x.image(function), &value.re), "{x:?}: {line}");
            assert!(meets(x.slopes(function, x.image(function)), &slope.re), "slope on {x:?}: {line}");
            assert!(x.with_value(function, span(&value.re)).contains(z.re), "inverse on {x:?}: {line}");
        }
    }
}

#[test]
fn a_patch_holds_the_value() {
    let mut seeds = fastrand::Rng::with_seed(2);
    let mut tested = 0;
    for Truth { line, function, z, value, .. } in truths() {
        for (re, im) in spans_about(z.re, &mut seeds).into_iter().zip(spans_about(z.im, &mut seeds)) {
            let anywhere = &mut |function, z: Patch| Some(z.primitive(function, None));
            let Some(own) = Patch::new(re, im).call(function, anywhere) else { continue };
            let size = (span(&value.re).squared() + span(&value.im).squared()).image(Function::Sqrt);
            let holds =
                meets(own.re, &value.re) && meets(own.im, &value.im) && !own.size.meet(size).is_empty();
            assert!(holds, "{re:?} + {im:?} i: {line}");
            tested += 1;
        }
    }
    assert!(tested > 8000, "{tested}");
}

#[test]
fn a_taylor_model_holds_the_value_on_its_edge() {
    let monomials = Monomials::new(1, 5).unwrap();
    let mut tested = 0;
    for Truth { line, function, z, value, .. } in truths().step_by(3) {
        for places in [-4, -12] {
            let radius = Magnitude::power(places);
            let centre = Cx::<Ball>::from_point(&z.to_point().unwrap(), 1200)
                .sub(&Cx::real(Ball::one().shifted(places)));
            let model = Model::variable(centre, radius, 0, &monomials, 106).apply(function, 106);
            let Some(Model { terms, tail: Some(tail), .. }) = model else { continue };
            let at_one = terms.iter().fold(Cx::<Ball>::zero(), |sum, term| sum.add(term));
            assert!(at_one.map(|x| x.clone().widened(tail)).sub(&value).contains_zero(), "{line}");
            tested += 1;
        }
    }
    assert!(tested > 1000, "{tested}");
}

#[test]
fn a_disc_or_a_patch_that_meets_a_pole_or_a_cut_is_refused() {
    let places = [
        ("gamma", "-", 0.0),
        ("gamma", "-", -7.0),
        ("loggamma", "-", -0.5),
        ("digamma", "-", -3.0),
        ("polygamma", "2", -1.0),
        ("erfinv", "-", 1.0),
        ("erfcinv", "-", 0.0),
        ("lambertw", "-", -(-1.0f64).exp()),
        ("lambertw", "-", -5.0),
        ("ellipk", "-", 1.0),
        ("ellipe", "-", 4.0),
        ("besselj", "1/2", 0.0),
        ("besseli", "1/3", -2.0),
        ("bessely", "0", -40.0),
        ("besselk", "1", 0.0),
    ];
    for (name, order, re) in places {
        for offset in [-7e-7, 7e-7] {
            let (function, centre) = (function(name, order), Cx { re: re + offset, im: offset });
            let radius = Magnitude::from_finite(1e-6).unwrap();
            assert!(
                elementary::on_disc(function, &centre.to_point().unwrap(), radius, 106).is_none(),
                "{name} at {re}"
            );
            let Cx { re: across, im: along } = centre.map(|&x| Span { lo: x - 1e-6, hi: x + 1e-6 });
            assert!(Patch::new(across, along).apply(function, 53).is_none(), "{name} at {re}");
        }
    }
}
