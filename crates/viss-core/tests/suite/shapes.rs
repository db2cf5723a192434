//! More equations than variables, fewer, and dependent ones.

use viss_core::{Options, ReasonCode, Status, System, Verdict};

use crate::support::{assert_checks, verify};

const CIRCLES: [&str; 2] = ["x^2 + y^2 - 25", "(x - 6)^2 + y^2 - 25"];

#[test]
fn a_point_near_a_circle_a_torus_or_a_helix_is_a_smooth_point_of_it() {
    let cases: [(&[&str], &[f64], usize); 3] = [
        (&["x^2 + y^2 - 1"], &[0.6, 0.801], 1),
        (&["(x^2 + y^2 + z^2 + 3)^2 - 16*(x^2 + y^2)"], &[3.0, 0.01, 0.01], 2),
        (&["x - cos(z)", "y - sin(z)"], &[0.54, 0.84, 1.0], 1),
    ];
    for (equations, point, dimension) in cases {
        let report = verify(equations, point, &Options::default());
        let proved = report.proved.unwrap();
        assert_eq!(
            (proved.dimension, proved.real, report.fixed.len()),
            (Some(dimension), Some(true), dimension)
        );
        assert_checks(&report);
    }
}

#[test]
fn a_lone_real_point_is_no_smooth_point() {
    let report = verify(&["x^2 + y^2"], &[0.0, 0.0], &Options::default());
    assert_eq!((report.status, report.reason.unwrap().code), (Status::NotVerified, ReasonCode::NotSmooth));
}

#[test]
fn three_circles_meet_only_if_they_meet_exactly() {
    for (third, roots) in [("(x - 3)^2 + y^2 - 16", 2), ("(x - 3)^2 + y^2 - 16 - 1e-40", 0)] {
        let system = System::parse([CIRCLES[0], CIRCLES[1], third]).unwrap();
        let batch = system.solve(&Options::default(), &()).unwrap();
        assert_eq!((batch.summary.distinct, batch.summary.complete), (roots, Some(true)));
        assert!(Verdict::from(system.check_batch(&batch, &()).unwrap()).valid);
        let report = system.verify([3.001, 3.999], &Options::default()).unwrap();
        match report.reason {
            Some(reason) => assert!(
                roots == 0 && reason.message.starts_with("Equation 3") && reason.message.contains("e-40")
            ),
            None => assert_eq!((roots, report.status), (2, Status::Regular)),
        }
    }
}

#[test]
fn dependent_rates_name_what_is_conserved() {
    let report = verify(&["b - 2*a", "2*a - b"], &[1.0, 2.001], &Options::default());
    assert_eq!(report.proved.unwrap().dimension, Some(1));
    assert!(report.warnings[0].contains("a + b is conserved"), "{:?}", report.warnings);
}
