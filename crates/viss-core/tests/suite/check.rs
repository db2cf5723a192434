//! Proving stored results again, and refusing changed ones.

use serde_json::{Value, json};
use viss_core::{Batch, Diagram, Limits, Options, Point, Report, System, Verdict};

use crate::support::{Case, assert_checks, decimal, expanded, options};

fn reason(system: &System, result: &Value) -> Option<String> {
    system.check(&serde_json::from_value(result.clone()).unwrap(), &()).unwrap().reason
}

fn changed(result: &Value, place: &str, value: Value) -> Value {
    let mut result = result.clone();
    *result.pointer_mut(place).unwrap() = value;
    result
}

#[test]
fn each_change_is_invalid_with_its_reason() {
    let case = Case::named("Ojika1");
    let system = case.system();
    let result = json!(case.verify(1e-4, 0, &Options::default()));
    assert_eq!(reason(&system, &result), None);
    let changes = [
        ("/format", json!(5), "a format"),
        ("/status", json!("regular"), "the status"),
        ("/inclusion/x/0/re", json!(["1.000000000001", "1.000000000002"]), "the box of `x` does not hold"),
        ("/inclusion/x/1/re", json!(["-5", "5"]), "leaves the region"),
        ("/inclusion/b/0/re", json!(["-1e-30", "1e-30"]), "has been changed"),
        ("/inclusion/x/0/re/0", json!("NaN"), "not a decimal number"),
        ("/inclusion/x/0/im", json!(["-1e-20", "1e-20"]), "is not real"),
        ("/inclusion/b/0/re", json!(["1e-20", "2e-20"]), "the box of `b1` does not hold"),
        ("/inclusion/lambda/0/re", json!(["7", "7"]), "the box of `lambda1` does not hold"),
        ("/proved/multiplicity/min", json!(4), "`multiplicity`"),
        ("/proved/multiplicity/max", json!(2), "`multiplicity`"),
        ("/proved/real", json!(false), "`real`"),
        ("/proved/isolated", json!(false), "`isolated`"),
        ("/proved/unperturbed", json!(false), "`unperturbed`"),
        ("/cluster/count", json!(2), "`cluster`"),
        ("/cluster/outer/0/re", json!(["-5", "5"]), "`cluster`"),
        ("/cluster/inner/0/re", json!(["1.00001", "1.00002"]), "`cluster`"),
        ("/witness/outer/power", json!(2), "`cluster`"),
        ("/witness/radii/0", json!(3), "the Krawczyk test fails"),
        ("/statement", json!("Everything is proved."), "the statement"),
        ("/perturbed_system/equations/0", json!("x"), "the perturbed system"),
        ("/augmented_system/equations/5", json!("x"), "the augmented system"),
        ("/dual_basis/curve/1/0/re", json!(["7", "7"]), "the dual basis"),
        ("/corank_trace", json!([1, 0]), "the corank trace"),
        ("/witness/factors/0/order", json!(1_000_000_000_000_u64), "past the limit"),
        ("/witness/factors/0/columns", json!([7]), "does not describe a deflation"),
        ("/witness/factors/0/direction", json!([0.0]), "does not describe a deflation"),
        ("/witness/centre/0", json!("1p99999999"), "cannot be read"),
        ("/witness/residual_bits", json!(4_000_000_000_u32), "precision outside the limits"),
    ];
    for (place, value, words) in changes {
        let reason = reason(&system, &changed(&result, place, value)).unwrap_or_default();
        assert!(reason.contains(words), "{place}: {reason}");
    }
}

#[test]
fn a_result_does_not_hold_for_another_system_even_if_it_names_it() {
    let result = json!(System::parse(["(x - 1)^2"]).unwrap().verify([1.0001], &Options::default()).unwrap());
    let other = System::parse(["(x - 1)^2 + 1e-30"]).unwrap();
    assert_eq!(reason(&other, &result).unwrap(), "the result is about another system");
    let renamed = changed(&result, "/equations", json!(other.equations()));
    assert!(reason(&other, &renamed).unwrap().contains("does not hold the proved solution"));
}

#[test]
fn isolation_cannot_be_written_into_a_point_on_a_line() {
    let case = Case::named("embedded_point_on_a_line");
    let result = json!(case.verify(1e-6, 0, &options(|o| o.prove.clear())));
    let forged = changed(&result, "/proved/isolated", json!(true));
    assert_eq!(reason(&case.system(), &forged).unwrap(), "the claim `isolated` could not be proved");
}

/// This file is never made anew: it stands for what users have stored.
#[test]
fn results_stored_in_format_1_are_still_valid() {
    let stored: Vec<Report> = serde_json::from_str(include_str!("../data/stored-format-1.json")).unwrap();
    assert!(!stored.is_empty());
    for report in stored {
        let system = System::builder().variables(report.variables.iter()).parse(report.equations.iter());
        assert_eq!(system.unwrap().check(&report, &()).unwrap().reason, None, "{:?}", report.equations);
    }
}

fn batch_reason(batch: &Value) -> Option<String> {
    let batch: Batch = serde_json::from_value(batch.clone()).unwrap();
    let system = batch.system(Limits::default()).unwrap();
    Verdict::from(system.check_batch(&batch, &()).unwrap()).reason
}

/// These files are never made anew either.
#[test]
fn what_each_release_stored_is_still_valid() {
    let scaled = format!("[{}]", include_str!("../data/stored-format-1-scaled.json"));
    for file in
        [&scaled, include_str!("../data/stored-format-2.json"), include_str!("../data/stored-format-4.json")]
    {
        for report in serde_json::from_str::<Vec<Report>>(file).unwrap() {
            assert_eq!(
                report.system(Limits::default()).unwrap().check(&report, &()).unwrap().reason,
                None,
                "{:?}",
                report.equations
            );
        }
    }
    for file in [
        include_str!("../data/stored-format-1-batch.json"),
        include_str!("../data/stored-format-2-batch.json"),
    ] {
        assert_eq!(batch_reason(&serde_json::from_str(file).unwrap()), None);
    }
    for file in [
        include_str!("../data/stored-format-3-batches.json"),
        include_str!("../data/stored-format-4-batches.json"),
    ] {
        for batch in serde_json::from_str::<Vec<Value>>(file).unwrap() {
            assert_eq!(batch_reason(&batch), None, "{}", batch["equations"]);
        }
    }
    for diagram in
        serde_json::from_str::<Vec<Diagram>>(include_str!("../data/stored-format-4-diagrams.json")).unwrap()
    {
        let verdict = diagram.system(Limits::default()).unwrap().check_diagram(&diagram, &()).unwrap();
        assert_eq!(verdict.reason, None, "{:?}", diagram.equations);
    }
}

#[test]
fn all_that_a_batch_says_is_checked() {
    let points = [[1e-5], [1.0], [-2e-5], [50.0]].map(Point::from);
    let batch =
        json!(System::parse(["x^3 - x^2"]).unwrap().verify_batch(&points, &Options::default(), &()).unwrap());
    assert_eq!(batch_reason(&batch), None);
    for (name, value) in batch["summary"].as_object().unwrap() {
        let other = value.as_u64().map_or(Value::Null, |count| json!(count + 1));
        let other = if name == "distinct_is_exact" { json!(false) } else { other };
        assert!(
            batch_reason(&changed(&batch, &format!("/summary/{name}"), other)).unwrap().contains("summary"),
            "{name}"
        );
    }
    for (place, value) in [
        ("/results/2/overlaps", Value::Null),
        ("/results/1/overlaps", json!(0)),
        ("/statement", json!("All.")),
        ("/results/3/statement", json!("A root.")),
    ] {
        assert!(batch_reason(&changed(&batch, place, value)).is_some(), "{place}");
    }
}

#[test]
fn every_result_checks_at_every_scale() {
    let rng = &mut fastrand::Rng::with_seed(10);
    let mut verified = 0;
    for exponent in (-290..=290).step_by(10) {
        let top = rng.i32(1..=20);
        let power = rng.i32(1..=4);
        let other = (exponent + rng.i32(-250..=250)).clamp(-290, 290);
        let equations = [format!("1e{exponent}*(x - {top}/7)^{power}"), format!("1e{other}*(y - x^2)")];
        let root = f64::from(top) / 7.0;
        let size = rng.usize(1..=2);
        let system = System::parse(&equations[..size]).unwrap();
        let report = system.verify([root + 1e-5, root * root][..size].to_vec(), &Options::default()).unwrap();
        if report.proved.is_some() {
            assert_eq!(reason(&system, &json!(report)), None, "{:?}", &equations[..size]);
            verified += 1;
        }
    }
    // At the lowest scales the values near the root are below the range of doubles.
    assert!(verified >= 53, "{verified} of 59");
}

#[test]
fn bounds_hold_as_doubles_exactly_where_the_result_says_so() {
    let third = |k: i32| decimal(&k.to_string()) / decimal("3");
    let as_double = |text: &String| text.parse::<f64>().unwrap().try_into().unwrap();
    let system = System::parse([expanded((1..=20).map(third))]).unwrap();
    let inclusion = system.verify([16.0 / 3.0], &Options::default()).unwrap().inclusion.unwrap();
    let [lo, hi]: [dashu_ratio::RBig; 2] = inclusion.x[0].re.each_ref().map(as_double);
    assert!(inclusion.fits_doubles == Some(true) && lo < third(16) && third(16) < hi);

    let third = System::parse(["3*x - 1"]).unwrap();
    let result = json!(third.verify([0.3333], &options(|o| o.digits = Some(30))).unwrap());
    assert_eq!((&result["status"], &result["inclusion"]["fits_doubles"]), (&json!("regular"), &json!(false)));
    assert!(
        reason(&third, &changed(&result, "/inclusion/fits_doubles", json!(true)))
            .unwrap()
            .contains("doubles")
    );
}

#[test]
fn a_result_checks_though_its_system_had_named_parts() {
    let named = System::builder().constant("u", "x + 2*y - 3*z + x*y").constant("v", "sin(x) - y + z*z");
    let system = named.parse(["u^5 + v^3*u", "v^4 + u^3*z", "z^3 + u*v^3"]).unwrap();
    let mut report = system.verify([1e-9; 3], &options(|o| o.prove.clear())).unwrap();
    assert!(!report.augmented_system.as_ref().unwrap().definitions.is_empty());
    assert_checks(&report);
    assert!(system.check(&report, &()).unwrap().valid);
    report.augmented_system.as_mut().unwrap().equations.swap(0, 1);
    assert!(!system.check(&report, &()).unwrap().valid);
}

#[test]
fn a_reading_must_give_the_equations() {
    let system = System::builder().read("a = 2\nf(t) = t^2\nf(x) = a").unwrap();
    let batch = json!(system.solve(&Options::default(), &()).unwrap());
    let values = json!([{"name": "a", "value": "2"}, {"name": "f(t)", "value": "t^2"}]);
    assert_eq!(batch["reading"], json!({"values": values, "equations": ["f(x) = a"]}));
    assert_eq!(batch_reason(&batch), None);
    for (place, value) in [("/reading/values/0/value", "3"), ("/reading/equations/0", "f(x) = a and x > 0")] {
        assert!(
            batch_reason(&changed(&batch, place, json!(value))).unwrap().contains("the reading"),
            "{place}"
        );
    }
}
