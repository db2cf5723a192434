//! A better start, or a wider reach, never gives a worse answer.

use dashu_ratio::RBig;
use rayon::prelude::*;
use viss_core::{Options, ReasonCode, Status, System};

use crate::support::planted::{isolated, simple};
use crate::support::{assert_checks, decimal, encloses, expanded, options, radius, start, verify};

#[test]
fn more_digits_never_lose_a_planted_root() {
    (0..48).into_par_iter().for_each(|seed| {
        let planted = isolated(seed);
        let finds = |error: f64| {
            let point = start(&planted.root, error, seed, |size| size.max(1.0));
            encloses(
                &planted.system.verify(point, &options(|o| o.prove.clear())).unwrap(),
                &planted.root,
                &RBig::ZERO,
            )
        };
        let found = [1e-4, 1e-8, 1e-12, 0.0].map(finds);
        assert!(found.is_sorted() && found[3], "seed {seed}: {found:?}");
    });
}

#[test]
fn a_simple_root_from_a_solvers_digits_has_narrow_boxes_that_check() {
    (0..300).into_par_iter().for_each(|seed| {
        let planted = simple(seed);
        for error in [0.0, 1e-15, 1e-13, 1e-11] {
            let report = planted
                .system
                .verify(start(&planted.root, error, seed, |size| size), &Options::default())
                .unwrap();
            assert!(
                report.status == Status::Regular && encloses(&report, &planted.root, &RBig::ZERO),
                "{seed} {error}"
            );
            assert!(radius(&report) < decimal("4e-15"), "{seed} {error}");
            assert_checks(&report);
        }
    });
}

#[test]
fn each_root_of_an_ill_conditioned_polynomial_is_simple_from_its_nearest_double() {
    let roots = || (1..=22).map(|k| RBig::from(k) / RBig::from(3));
    let system = System::parse([expanded(roots())]).unwrap();
    for root in roots() {
        let report = system.verify([root.to_f64().value()], &Options::default()).unwrap();
        assert!(report.status == Status::Regular && encloses(&report, &[[root, RBig::ZERO]], &RBig::ZERO));
    }
}

#[test]
fn a_hundredfold_root_from_three_digits() {
    assert_eq!(
        verify(&["(x - 1)^100"], &[0.999], &Options::default()).proved.unwrap().multiplicity.max,
        Some(100)
    );
}

#[test]
fn a_wider_reach_keeps_the_root_and_a_narrow_one_says_how_to_retry() {
    let within = |distance: f64| verify(&["(1 - p)^30 - 1"], &[0.9], &options(|o| o.max_distance = distance));
    let retry = within(0.1).reason.unwrap().retry_with.unwrap().max_distance.unwrap();
    for distance in [retry, 1.0, 2.0, 5.0, 10.0, 100.0] {
        assert!(encloses(&within(distance), &[[RBig::ZERO, RBig::ZERO]], &RBig::ZERO), "{distance}");
    }
}

#[test]
fn a_point_on_a_curve_is_not_moved_to_a_more_special_one() {
    // The line y = 0, with an embedded point at the origin.
    let report = verify(&["x*y", "y^2 - x*y"], &[0.06, 0.0], &Options::default());
    assert_eq!(report.reason.unwrap().code, ReasonCode::ProbablyNotIsolated);
}

#[test]
fn a_point_that_is_far_from_solving_the_system_is_not_said_to_be_on_a_curve() {
    let report = verify(&["x*y - 1", "x*y - 1000000"], &[1000.0, 0.001], &Options::default());
    assert_ne!(report.reason.unwrap().code, ReasonCode::ProbablyNotIsolated);
}

#[test]
fn a_pitchfork_on_a_grid() {
    const SIDE: usize = 18;
    let equation = |cell: usize| {
        let (row, column) = (cell / SIDE, cell % SIDE);
        let near = (0..SIDE * SIDE)
            .filter(|other| (other / SIDE).abs_diff(row) + (other % SIDE).abs_diff(column) == 1);
        near.fold(format!("u{cell}^3"), |sum, other| format!("{sum} + u{cell} - u{other}"))
    };
    let system = System::parse((0..SIDE * SIDE).map(equation)).unwrap();
    let report = system.verify([1e-7; SIDE * SIDE], &options(|o| o.augmented_system = false)).unwrap();
    assert_eq!((report.proved.unwrap().multiplicity.max, report.cluster.unwrap().count), (Some(3), 3));
}

#[test]
fn the_advice_from_a_far_start_leads_to_a_real_root_of_the_given_system() {
    let cases: [(&[&str], &[f64]); 4] = [
        (&["x^2 - 2"], &[0.1]),
        (&["x^3 - 2*x + 2"], &[0.0]),
        (&["atan(x) - 1"], &[-30.0]),
        (&["x^2 + y^2 - 4", "y - exp(x)"], &[9.0, 9.0]),
    ];
    for (equations, start) in cases {
        let retry = verify(equations, start, &Options::default()).reason.unwrap().retry_with.unwrap();
        assert_eq!(retry.max_perturbation, None);
        for distance in [retry.max_distance.unwrap(), Options::ANY_DISTANCE] {
            let proved = verify(equations, start, &options(|o| o.max_distance = distance)).proved.unwrap();
            assert_eq!((proved.unperturbed, proved.real), (Some(true), Some(true)), "{equations:?}");
        }
    }
}
