//! Proving stored results again, and refusing changed ones.

use serde_json::{Value, json};
use viss_core::{Options, Report, System};

use crate::support::{Case, options};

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
    let (system, result) = (case.system(), json!(case.verify(1e-4, 0, &Options::default())));
    assert_eq!(reason(&system, &result), None);
    let changes = [
        ("/format", json!(2), "a format"),
        ("/status", json!("regular"), "the status"),
        ("/inclusion/x/0/re", json!(["1.000000000001", "1.000000000002"]), "the box of `x` does not hold"),
        ("/inclusion/x/1/re", json!(["-5", "5"]), "the Krawczyk test fails"),
        ("/inclusion/b/0/re", json!(["-1e-30", "1e-30"]), "has been changed"),
        ("/inclusion/x/0/re/0", json!("NaN"), "not a decimal number"),
        ("/inclusion/x/0/im", json!(["-1e-20", "1e-20"]), "is not real"),
        ("/inclusion/b/0/re", json!(["1e-20", "2e-20"]), "the box of `b1` does not hold"),
        ("/inclusion/lambda/0/re", json!(["7", "7"]), "the Krawczyk test fails"),
        ("/proved/multiplicity/min", json!(4), "`multiplicity`"),
        ("/proved/multiplicity/max", json!(2), "`multiplicity`"),
        ("/proved/real", json!(false), "`real`"),
        ("/proved/isolated", json!(false), "`isolated`"),
        ("/proved/unperturbed", json!(false), "`unperturbed`"),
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
    assert!(reason(&other, &renamed).unwrap().ends_with("does not hold the proved solution"));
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
