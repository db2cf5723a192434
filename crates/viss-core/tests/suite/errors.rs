//! Stated errors, and answers that once misled.

use dashu_ratio::RBig;
use fastrand::Rng;
use viss_core::{Options, ReasonCode, Status, System};

use crate::support::{assert_checks, decimal, holds, options, verify};

#[test]
fn the_roots_stay_in_the_inner_box_as_each_number_of_the_request_moves() {
    let requests: [(&str, [&str; 2], f64); 6] = [
        ("x^A - B", ["2.5", "1000.0"], 15.85),
        ("x - B*10^(-A)", ["4.75", "1.0"], 1.78e-5),
        ("x^A + x - B", ["2.0", "6.5"], 2.1),
        ("x^(-A) - B", ["0.5", "0.25"], 16.0),
        ("pow(A, x) - B", ["1.5", "3.0"], 2.71),
        ("log(x, A) - hypot(B, 1)", ["2.5", "0.75"], 3.13),
    ];
    let mut rng = Rng::with_seed(6);
    for (form, numbers, start) in requests {
        let error = [1e-3, 1e-6, 1e-2][rng.usize(..3)];
        let written = |[a, b]: [String; 2]| form.replace('A', &a).replace('B', &b);
        let report = verify(
            &[&written(numbers.map(String::from))],
            &[start],
            &options(|o| o.uncertainty = Some(error)),
        );
        assert_checks(&report);
        let inner = &report.cluster.as_ref().unwrap_or_else(|| panic!("{form}")).inner[0];
        for signs in [["+", "+"], ["+", "-"], ["-", "+"], ["-", "-"]] {
            let moved = written([0, 1].map(|k| format!("({}*(1 {} {error:e}))", numbers[k], signs[k])));
            let root = verify(&[&moved], &[start], &options(|o| o.max_distance = 1.0))
                .inclusion
                .unwrap()
                .x
                .remove(0);
            assert!(holds(inner, &[decimal(&root.re[0]), RBig::ZERO], &RBig::ZERO), "{moved}");
        }
    }
}

#[test]
fn errors_of_a_tenth_are_counted_and_larger_ones_are_not_dropped_in_silence() {
    let with = |equation: &str, a: &str, start: f64| {
        System::builder()
            .constant("a", a)
            .parse([equation])
            .unwrap()
            .verify([start], &Options::default())
            .unwrap()
    };
    for (equation, start) in [("1/x - a", 1.0), ("sqrt(x - a) - 1", 2.0)] {
        assert_eq!(with(equation, "1 ± 0.1", start).cluster.unwrap().count, 1);
    }
    let merged = verify(&["x^2 - 2.0*x + 0.99"], &[0.9], &options(|o| o.uncertainty = Some(0.01)));
    assert_eq!(merged.cluster.unwrap().count, 2);
    let lost = with("1/x - a", "1 ± 1.5", 1.0);
    assert!(
        lost.statement.starts_with("Nothing is proved of the systems within") && lost.warnings.len() == 1
    );
}

#[test]
fn an_exponent_beyond_any_integer_gives_no_false_root() {
    let equation = "x^2+1e-40-2e-40*sin(sin(sin(sin((1/2+0*x)^8192)^8192)^8192)^8192)^4096";
    let report = verify(&[equation], &[1e-20], &Options::default());
    assert!(report.proved.is_none_or(|proved| proved.real != Some(true) || proved.unperturbed != Some(true)));
}

#[test]
fn a_function_that_only_tends_to_zero_is_said_to() {
    for (equation, start) in [("exp(x)", -800.0), ("tanh(x) - 1", 40.0)] {
        let reason = verify(&[equation], &[start], &Options::default()).reason.unwrap();
        assert!(
            reason.code == ReasonCode::NoRootNear && reason.message.contains("only tend to zero"),
            "{reason:?}"
        );
    }
    assert_eq!(verify(&["exp(cos(1.5*x))"], &[1e10], &Options::default()).status, Status::NotVerified);
}

#[test]
fn what_is_misread_gets_its_own_cause() {
    assert_eq!(System::parse(["f(I) = I^2 - 2"]).unwrap().variables(), ["I"]);
    let cases: [(&[&str], &str); 3] = [
        (&["foo(x) - 1"], "the function `foo`"),
        (&["V - I*R", "V - 5", "R - 2"], "imaginary unit"),
        (&["{a -> 2}"], "a rule"),
    ];
    for (equations, cause) in cases {
        let error = System::parse(equations).unwrap_err().to_string();
        assert!(error.contains(cause), "{error}");
    }
}

#[test]
fn no_root_as_written_warns_that_the_errors_may_allow_one() {
    // With 4 for 4.001, which is within its error, 2 is a root.
    let system = System::parse(["x - 2.0", "x^2 - 4.001"]).unwrap();
    for (uncertainty, warns) in [(Some(1e-3), true), (None, false)] {
        let batch = system.solve(&options(|options| options.uncertainty = uncertainty), &()).unwrap();
        assert_eq!((batch.summary.complete, batch.summary.distinct), (Some(true), 0));
        assert_eq!(batch.warnings.iter().any(|warning| warning.contains("stated errors")), warns);
    }
}
