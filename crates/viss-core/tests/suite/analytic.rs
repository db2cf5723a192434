//! Division, functions and parameters, against roots that are known in closed form.

use dashu_ratio::RBig;
use viss_core::{Enclosure, Options, ReasonCode, Status, System};

use crate::support::{assert_checks, decimal, holds, options, verify};

const PI: &str = "3.14159265358979323846264338327950288419716939937510582097494";
const E: &str = "2.71828182845904523536028747135266249775724709369995957496697";

fn is(enclosure: &Enclosure, value: RBig) -> bool {
    holds(enclosure, &[value, RBig::ZERO], &decimal("1e-58"))
}

#[test]
fn roots_of_known_multiplicity_are_enclosed_and_counted() {
    let roots = [
        ("sin(x)", PI, 1),
        ("cos(x) + 1", PI, 2),
        ("x - sin(x)", "0", 3),
        ("tan(x) - atan(x) - 2*x^3/3", "0", 5),
        ("cosh(x) + cos(x) - 2", "0", 4),
        ("sinh(x) - tanh(x)", "0", 3),
        ("ln(x) - x/E", E, 2),
        ("np.exp(x) - x^(exp(1))", E, 2),
        ("x + 1/x - 2", "1", 2),
        ("x^-2 + 2*Sqrt[x]^2 - 3", "1", 2),
        ("x^1.5 - 3*x + 4", "4", 2),
    ];
    for (equation, root, multiplicity) in roots {
        let report =
            verify(&[equation], &[root.parse::<f64>().unwrap() + 1e-4], &options(|o| o.digits = Some(50)));
        assert!(is(&report.inclusion.as_ref().expect(equation).x[0], decimal(root)), "{equation}");
        assert_eq!(report.cluster.as_ref().map(|cluster| cluster.count), Some(multiplicity), "{equation}");
        assert_checks(&report);
    }
}

#[test]
fn a_pole_a_cancelled_factor_or_another_branch_gives_no_root() {
    for (equation, start, words) in [
        ("(x - 1)^2/(x - 1)", 1.0001, "cancel"),
        ("1/(x - 1)", 1.0001, "pole"),
        ("sqrt(x) + 1", 1.0, "branch"),
        ("sin(x)^2/x", 1e-5, "cancel"),
    ] {
        let report = verify(&[equation], &[start], &Options::default());
        let reason = report.reason.expect(equation);
        assert!(
            reason.code == ReasonCode::NotAnalytic && reason.message.contains(words),
            "{equation}: {}",
            reason.message
        );
    }
}

#[test]
fn no_list_of_roots_of_an_analytic_system_is_complete() {
    let batch =
        System::parse(["sin(x)"]).unwrap().verify_batch(&[[0.0].into()], &Options::default(), &()).unwrap();
    assert_eq!((batch.summary.distinct, batch.summary.complete), (1, None));
}

#[test]
fn the_critical_point_of_van_der_waals() {
    // With a = 2 and b = 1/10 it is at v = 3b, p = a/(27b²) and T = 8a/(27b).
    let system =
        System::builder().parameter("T", 5.9).parameter("p", 7.4).parse(["T/(v - 0.1) - 2/v^2 - p"]).unwrap();
    let report = system.verify([0.301], &Options::default()).unwrap();
    assert_checks(&report);
    let inclusion = report.inclusion.unwrap();
    let [t, p] = [160, 200].map(|top| RBig::from(top) / RBig::from(27));
    assert!(is(&inclusion.x[0], decimal("0.3")) && is(&inclusion.b[0], t) && is(&inclusion.b[1], p));
    assert_eq!((report.proved.unwrap().multiplicity.max, report.cluster), (Some(3), None));
}

#[test]
fn parameters_that_cannot_unfold_the_root_are_named() {
    for equation in ["x^2 + a*x^2", "x^3 + a"] {
        let report = System::builder()
            .parameter("a", 1e-4)
            .parse([equation])
            .unwrap()
            .verify([1e-4], &Options::default())
            .unwrap();
        assert_eq!(
            (report.status, report.reason.unwrap().code),
            (Status::NotVerified, ReasonCode::ParametersDoNotUnfold),
            "{equation}"
        );
    }
}
