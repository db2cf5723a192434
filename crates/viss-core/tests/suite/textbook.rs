//! Closed forms, corners, special functions, rectangles and sets of roots. The truth is from algebra, or from mpmath.

use serde_json::{Value, json};
use viss_core::{Batch, Options, Region, System, Vary, Verdict};

use crate::support::{assert_checks, decimal, holds, options, verify};

fn fault(stored: &Value) -> Option<String> {
    let batch: Batch = serde_json::from_value(stored.clone()).unwrap();
    let verdict = batch.system(Default::default()).and_then(|system| system.check_batch(&batch, &()));
    verdict.map_or_else(|error| Some(error.to_string()), |verdict| Verdict::from(verdict).reason)
}

fn solved(text: &str, region: &Region) -> Batch {
    let system = System::builder().read(text).unwrap().within(region).unwrap();
    let batch = system.solve(&Options::default(), &()).unwrap();
    assert_eq!(fault(&json!(batch)), None, "{text}");
    batch
}

/// `range` is like `0..1`, with either end left out.
fn on(text: &str, range: &str) -> Batch {
    let (lower, upper) = range.split_once("..").unwrap();
    let [lower, upper] = [lower, upper].map(|end| Some(end).filter(|end| !end.is_empty()));
    solved(text, &Region::real().bound_all(lower, upper))
}

/// The first variable at each result, with its count.
fn places(batch: &Batch) -> Vec<(f64, f64, usize)> {
    let clusters = batch.results.iter().map(|entry| entry.report.cluster.as_ref().unwrap());
    clusters
        .map(|own| (own.inner[0].re[0].parse().unwrap(), own.inner[0].im[0].parse().unwrap(), own.count))
        .collect()
}

#[track_caller]
fn assert_exactly(batch: &Batch, count: usize) {
    let roots = batch.region.as_ref().unwrap().roots;
    assert_eq!((roots.min, roots.max), (count, Some(count)), "{:?}", batch.equations);
}

#[test]
fn multiple_roots_edges_and_corners_are_counted_and_named() {
    let cases: [(&str, &str, &[&str]); 16] = [
        ("sin(x) = 1", "0..10", &["pi/2", "5*pi/2"]),
        ("sin(x)", "0..pi", &["0", "pi"]),
        ("cos(x)^2 = 1", "-1..2*pi", &["0", "pi", "2*pi"]),
        ("x/exp(1) = log(x)", "..", &["exp(1)"]),
        ("exp(2*x) - 6*exp(x) + 9", "..", &["log(3)"]),
        ("sqrt(x) = x", "..", &["0", "1"]),
        ("abs(x - 1.602e-19)", "..", &["1.602e-19"]),
        ("sqrt(1 - x^2)", "..", &["-1", "1"]),
        ("x*log(x)", "..", &["1"]),
        ("sin(x)/x = 1", "-1..1", &[]),
        ("tanh(x) = 1", "..", &[]),
        ("sqrt(x^2 + 1) = x", "..", &[]),
        ("sign(x - 2)", "..", &["2"]),
        ("ifelse(x < 1, x - 1, x + 1)", "..", &[]),
        ("ifelse(x <= 1, x - 1, x + 1)", "..", &["1"]),
        ("lambertw(x) = -1", "..", &["-exp(-1)"]),
    ];
    for (text, range, names) in cases {
        let batch = on(text, range);
        assert_exactly(&batch, names.len());
        let own = batch.results.iter().map(|entry| json!(entry.report.cluster)["exact"][0].clone());
        assert_eq!(own.collect::<Vec<_>>(), names, "{text}");
    }
}

#[test]
fn a_near_miss_is_not_taken_for_the_closed_form() {
    for (text, range, count) in [
        ("sin(x) = 1 + 1e-30", "0..3", 0),
        ("sin(x) = 1 - 1e-30", "0..3", 2),
        ("sin(x)", "1..3.14159265358979323846", 0),
        ("abs(x) + 1e-200", "..", 0),
        ("sqrt(x) + 1e-40", "..", 0),
        ("tanh(x) = 1 - 1e-40", "..", 1),
    ] {
        let roots = on(text, range).region.unwrap().roots;
        assert!((roots.min..=roots.max.unwrap_or(usize::MAX)).contains(&count), "{text}: {roots:?}");
    }
}

#[test]
fn special_functions_have_their_roots() {
    let cases: [(&str, &str, &[f64]); 14] = [
        ("erfc(x) = x", "..", &[0.489_116_344_9]),
        ("gamma(x) = 24", "1..", &[5.0]),
        ("digamma(x)", "-1..", &[-0.504_083_008_3, 1.461_632_145]),
        ("beta(x, 1) = 0.01", "0..", &[100.0]),
        ("normcdf(x) = 0.975", "..", &[1.959_963_984_5]),
        ("norminv(x) = -30", "..", &[4.906_713_927e-198]),
        ("besselj(0, x)", "0..9", &[2.404_825_557_7, 5.520_078_110_3, 8.653_727_912_9]),
        ("bessely(1, x)", "0..6", &[2.197_141_326, 5.429_681_040_8]),
        ("lambertw(x) = 1", "..", &[std::f64::consts::E]),
        ("ellipk(x) = ellipk(1 - x)", "0.1..0.9", &[0.5]),
        ("ellipe(x) = 1", "0..", &[1.0]),
        ("atan2(1, x) = 3*pi/4", "..", &[-1.0]),
        ("ifelse(x > 0, log(x), x + 2)", "..", &[-2.0, 1.0]),
        ("(1 + 1/x)^x = 2.7", "1..1000", &[73.427_620_578]),
    ];
    for (text, range, roots) in cases {
        let batch = on(text, range);
        assert_exactly(&batch, roots.len());
        for ((found, ..), root) in places(&batch).into_iter().zip(roots) {
            assert!((found / root - 1.0).abs() < 1e-9, "{text}: {found}");
        }
    }
}

#[test]
fn special_functions_serve_digits_multiple_roots_and_diagrams() {
    let zero = verify(&["besselj(0, x)"], &[2.4], &options(|own| own.digits = Some(45)));
    let truth = [decimal("2.40482555769577276862163187932645464312424490914597"), decimal("0")];
    assert!(holds(&zero.inclusion.as_ref().unwrap().x[0], &truth, &decimal("1e-49")));
    assert!(crate::support::radius(&zero) < decimal("1e-44"));
    let double = verify(&["besselj(0, x) - 1"], &[1e-4], &Options::default());
    assert_eq!(double.cluster.as_ref().unwrap().count, 2);
    [zero, double].iter().for_each(assert_checks);
    let system =
        System::builder().vary(Vary::new("a", "0.5", "2")).read("gamma(x) = a\n0.1 <= x <= 5").unwrap();
    let diagram = system.diagram(&Options::default(), &()).unwrap();
    assert_eq!(diagram.ranges.iter().map(|range| range.roots).collect::<Vec<_>>(), [0, 2]);
    assert!((diagram.ranges[0].to.parse::<f64>().unwrap() - 0.885_603_194_4).abs() < 1e-9);
}

fn in_a_rectangle(text: &str, re: [&str; 2], im: [&str; 2]) -> Batch {
    solved(text, &Region::real().rectangle(None, re, im))
}

#[test]
fn a_rectangle_has_all_complex_roots_with_poles_and_cuts_inside() {
    type Sides = [&'static str; 2];
    let cases: [(&str, Sides, Sides, &[usize]); 7] = [
        ("exp(z) = 1", ["-1", "1"], ["-7", "7"], &[1, 1, 1]),
        ("cos(z) = 1", ["-1", "7"], ["-1", "1"], &[2, 2]),
        ("(z - I)^3/(z + 1)", ["-2", "2"], ["-2", "2"], &[3]),
        ("sqrt(z) = -1", ["-3", "3"], ["-3", "3"], &[]),
        ("log(z) = 3*I", ["-3", "3"], ["-3", "3"], &[1]),
        ("erf(z)", ["-2", "2"], ["-2", "2"], &[1, 1, 1, 1, 1]),
        ("digamma(z)", ["-2.5", "3"], ["-2", "2"], &[1, 1, 1]),
    ];
    for (text, re, im, counts) in cases {
        let batch = in_a_rectangle(text, re, im);
        assert_exactly(&batch, counts.len());
        assert_eq!(places(&batch).iter().map(|place| place.2).collect::<Vec<_>>(), counts, "{text}");
    }
    let delay = places(&in_a_rectangle("z + exp(-z)", ["-1", "1"], ["0", "5"]));
    assert!(matches!(delay[..], [(re, im, 1)] if (re + 0.318_131_505_2).hypot(im - 1.337_235_701_4) < 1e-9));
}

#[test]
fn a_set_that_is_not_finite_gets_a_sentence() {
    assert_eq!(
        on("sin(x) = 1/2", "..").statement,
        "The given system has exactly 2 real roots with 0 <= x < 2*pi. The roots repeat with the period 2*pi in x."
    );
    assert_eq!(
        on("abs(x) + abs(x - 1) = 1", "..").statement,
        "Every x in [0, 1] is a root of the given system. It has no other real root in the region."
    );
    assert!(on("sin(x) = x/3", "..").region.unwrap().periods.is_empty());
}

#[test]
fn a_true_part_is_refused_for_a_system_of_which_it_is_false() {
    let others = [
        (on("sin(x) - 1", "0..3"), "sin(x) - 1", "sin(x) - 1 + 1e-60"),
        (on("abs(x)", ".."), "abs(x)", "abs(x) + 1e-60"),
        (on("sin(x)/x - 1", "-1..1"), "sin(x)/x - 1", "sin(x)/x - 1 + 1e-60"),
        (on("abs(x) + abs(x - 1) - 1", ".."), "abs(x) + abs(x - 1) - 1", "abs(x) + abs(x - 1) - 1 + 1e-60*x"),
        (on("sin(x) - 2", ".."), "sin(x) - 2", "sin(x) - 2 + 1e-60*x"),
    ];
    for (batch, own, other) in others {
        let text = json!(batch).to_string();
        assert!(text.contains(own), "{own}");
        assert!(fault(&serde_json::from_str(&text.replace(own, other)).unwrap()).is_some(), "{other}");
    }
    let edits = [
        (on("sin(x) = 1", "0..3"), "/results/0/cluster/exact/0", json!("pi/2 + 1e-60")),
        (on("sin(x) = 1/2", ".."), "/region/periods/0/length", json!("pi")),
        (on("x/abs(x) = 1", ".."), "/region/stretches/0/except", json!([])),
        (on("sqrt(x)", ".."), "/results/0/cluster/real_only", json!(false)),
        (in_a_rectangle("exp(z) = 1", ["-1", "1"], ["-1", "1"]), "/region/imaginary/z/1", json!("7")),
    ];
    for (batch, place, value) in edits {
        let mut stored = json!(batch);
        *stored.pointer_mut(place).expect(place) = value;
        assert!(fault(&stored).is_some(), "{place}");
    }
}
