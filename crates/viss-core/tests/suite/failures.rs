//! What must not verify, and the reason that is given.

use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};

use viss_core::{ErrorKind, Limits, Method, Monitor, Options, Point, Reason, ReasonCode, Status, System};

use crate::support::{Case, options};

fn reason(equations: &[&str], point: &[f64], options: &Options) -> Reason {
    let report = System::parse(equations).unwrap().verify(point.to_vec(), options).unwrap();
    assert_eq!((report.status, report.proved, report.inclusion), (Status::NotVerified, None, None));
    report.reason.unwrap()
}

#[test]
fn where_there_is_no_root_nothing_is_verified() {
    let codes: Vec<_> = (Case::all("traps").iter().filter(|case| case.kind == "no_root"))
        .map(|case| case.verify(1e-6, 0, &Options::default()).reason.unwrap().code)
        .collect();
    let is_apt = |code| matches!(code, &ReasonCode::PerturbationTooLarge | &ReasonCode::NoRootNear);
    assert!(codes.len() == 3 && codes.iter().all(is_apt), "{codes:?}");
}

#[test]
fn a_perturbation_that_is_too_large_is_stated_and_can_be_allowed() {
    // The monomials add up to 4 in size.
    let equations = ["x^2 - 2*x + 1.0002"];
    let reason = reason(&equations, &[1.0], &options(|o| o.max_distance = 1e-3));
    assert_eq!(reason.code, ReasonCode::PerturbationTooLarge);
    assert!(reason.message.contains("equation 1 changes by about 5.0e-5"), "{}", reason.message);
    let allowed = options(|o| (o.max_perturbation, o.max_distance) = (1e-4, 1e-3));
    assert_eq!(System::parse(equations).unwrap().verify([1.0], &allowed).unwrap().status, Status::Singular);
}

#[test]
fn neither_scale_nor_a_shift_hides_a_large_perturbation() {
    for (equation, start) in [("1e-20*(x^2 + 1)", 0.0), ("1e20*(x^2 + 1)", 0.0), ("(x - 100000)^2 + 1", 1e5)]
    {
        let near = options(|o| (o.max_distance, o.max_perturbation) = (1e-6, 1e-6));
        let retry = reason(&[equation], &[start], &near).retry_with.unwrap();
        assert!(retry.max_distance.is_some() || retry.max_perturbation > Some(1e-6), "{equation}");
    }
}

#[test]
fn a_smooth_curve_is_probably_not_isolated() {
    let circle = ["x^2 + y^2 - 1", "(x^2 + y^2 - 1)*(x + 2)"];
    assert_eq!(reason(&circle, &[0.6, 0.8], &Options::default()).code, ReasonCode::ProbablyNotIsolated);
}

#[test]
fn a_root_beyond_max_distance_is_not_given() {
    let reason = reason(&["x - 1"], &[1.05], &options(|o| o.max_distance = 1e-3));
    assert_eq!(reason.code, ReasonCode::NoRootNear);
    assert!(reason.message.contains("4.8e-2 away"), "{}", reason.message);
}

#[test]
fn a_method_that_does_not_apply_is_named() {
    for (method, equations) in [(Method::Krawczyk, ["x^2", "y"]), (Method::BreadthOne, ["x^2", "y^2"])] {
        let code = reason(&equations, &[1e-6, 1e-6], &options(|o| o.method = method)).code;
        assert_eq!(code, ReasonCode::MethodNotApplicable, "{method:?}");
    }
}

#[test]
fn the_limit_on_the_augmented_size_is_named() {
    let mut limits = Limits::default();
    limits.augmented_size = 8;
    let system = System::builder().limits(limits).parse(["x^9", "y"]).unwrap();
    let reason = system.verify([1e-6, 0.0], &Options::default()).unwrap().reason.unwrap();
    assert_eq!(reason.code, ReasonCode::LimitReached);
    assert!(reason.message.contains("augmented size (8 unknowns"), "{}", reason.message);
}

#[test]
fn a_corank_that_is_too_large_ends_the_search() {
    let equations: Vec<String> = (0..10_000).map(|i| format!("x{i}^2")).collect();
    let report = System::parse(equations).unwrap().verify([1e-6; 10_000], &Options::default()).unwrap();
    assert!(report.reason.unwrap().message.contains("needs 20000 unknowns"));
}

#[test]
fn a_monitor_stops_the_work() {
    struct Impatient(AtomicUsize);
    impl Monitor for Impatient {
        fn cancelled(&self) -> bool {
            self.0.fetch_add(1, Relaxed) >= 20
        }
    }
    let monitor = Impatient(AtomicUsize::new(0));
    let point = Point::from([1e-4; 4]);
    let stopped = Case::named("DZ1").system().verify_monitored(&point, &Options::default(), &monitor);
    assert_eq!((stopped.unwrap_err().kind(), monitor.0.into_inner()), (ErrorKind::Cancelled, 21));
}

#[test]
fn what_doubles_cannot_hold_is_named() {
    for (equation, start) in [("x^30 - 2", 1e308), ("1e5000*(x - 1)^2", 1.001), ("1e-5000*(x - 1)^2", 1.001)]
    {
        let reason = reason(&[equation], &[start], &Options::default());
        assert!(reason.message.contains("limit of range"), "{equation}: {}", reason.message);
    }
    let unlike = reason(&["1e-261*(x - 17/7)^2", "1e250*(y - x^2)"], &[2.42858, 5.898], &Options::default());
    assert!(unlike.message.contains("limit of range"), "{}", unlike.message);
    let error = System::parse(["x"]).unwrap().verify([f64::NAN], &Options::default()).unwrap_err();
    assert_eq!(error.to_string(), "the coordinate for `x` is not a finite number below 1e308");
}
