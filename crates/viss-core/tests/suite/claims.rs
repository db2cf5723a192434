//! Isolation, multiplicity, reality and b = 0, against published values.

use viss_core::{Claim, Coordinate, Options, Proved, System};

use crate::support::{Case, decimal, holds, options};

fn proved(equations: &[&str], point: &[f64], options: &Options) -> Proved {
    System::parse(equations).unwrap().verify(point.to_vec(), options).unwrap().proved.unwrap()
}

#[test]
fn every_published_root_is_proved_isolated_and_passes_the_check() {
    for case in ["paper", "field", "traps"].into_iter().flat_map(Case::all) {
        let report = case.verify(1e-6, 0, &Options::default());
        let Some(proved) = report.proved else { continue };
        let verdict = case.system().check(&report, &()).unwrap();
        assert!(verdict.valid, "{}: {:?}", case.name, verdict.reason);
        let bounds = proved.multiplicity;
        match &*case.kind {
            "non_isolated" => assert!(proved.isolated != Some(true) && bounds.max.is_none(), "{}", case.name),
            "singular" => {
                assert_eq!((proved.isolated, proved.unperturbed), (Some(true), Some(true)), "{}", case.name);
                assert_eq!(
                    (Some(bounds.min), bounds.max),
                    (case.multiplicity, case.multiplicity),
                    "{}",
                    case.name
                );
            }
            _ => {}
        }
    }
}

#[test]
fn the_papers_test_passes_on_a_line_but_isolation_is_not_claimed() {
    let proved = proved(&["x*y", "x^2 - x*y"], &[1e-7, -1e-7], &Options::default());
    assert_eq!((proved.isolated, proved.multiplicity.max), (Some(false), None));
}

#[test]
fn isolation_needs_no_exact_root() {
    // π rules out the exact argument, and the curve x = 1 rules out the global one.
    let proved = proved(&["(x - 1)*(x - pi)^2", "(x - 1)*y^2"], &[3.1413, 1e-5], &Options::default());
    assert_eq!((proved.isolated, proved.multiplicity.max, proved.unperturbed), (Some(true), Some(4), None));
}

#[test]
fn a_perturbation_below_every_box_is_not_taken_for_zero() {
    for tiny in ["1e-40", "1e-200", "1e-2000"] {
        let proved = proved(&[&format!("(3*x - 1)^2 + {tiny}")], &[0.33333], &Options::default());
        assert!(proved.unperturbed != Some(true) || proved.multiplicity.max == Some(1), "{tiny}");
    }
}

#[test]
fn prove_chooses_the_extra_work() {
    let asking = |claims: &[Claim]| {
        let proved =
            proved(&["(3*x - 1)^2", "y^3"], &[0.3333, 1e-5], &options(|o| o.prove = claims.to_vec()));
        (proved.unperturbed, proved.isolated)
    };
    assert_eq!(asking(&[]), (None, None));
    assert_eq!(asking(&[Claim::Unperturbed]), (Some(true), None));
    assert_eq!(asking(&[Claim::Isolated]).1, Some(true));
}

#[test]
fn a_root_is_real_only_if_it_is() {
    assert_eq!(proved(&["x - (3 + 1e-14*I)"], &[3.0], &Options::default()).real, Some(false));
    let stray = [Coordinate::new(1.4145, 1e-6)];
    let report = System::parse(["(x^2 - 2)^2"]).unwrap().verify(stray, &Options::default()).unwrap();
    assert_eq!(report.proved.unwrap().real, Some(true));
    assert_eq!(report.inclusion.unwrap().x[0].im, ["0", "0"]);
}

#[test]
fn the_dual_basis_is_the_curve_that_the_equations_vanish_on() {
    // The second equation gives x = t² and the third z = 1 + 3t³, where y = t.
    let system = System::parse(["x^2*y - x*y^2", "x - y^2", "z - 1 - 3*x*y"]).unwrap();
    let report = system.verify([1e-5, 1e-5, 1.0], &Options::default()).unwrap();
    let curve = report.dual_basis.unwrap().curve;
    let expected = [["0", "0", "1"], ["0", "1", "0"], ["1", "0", "0"], ["0", "0", "3"]];
    assert_eq!(curve.iter().map(Vec::len).collect::<Vec<_>>(), [3; 4]);
    for (enclosure, value) in curve.iter().flatten().zip(expected.as_flattened()) {
        assert!(holds(enclosure, &[value, "0"].map(decimal), &decimal("0")), "{enclosure:?}");
    }
    assert_eq!(Case::named("cbms1").verify(1e-6, 0, &Options::default()).dual_basis, None);
}

#[test]
fn b_is_proved_zero_in_fields_of_high_degree() {
    // Each has a real root near the start, by the change of sign there.
    for (p, start) in [("x^6 - x - 1", 1.1347), ("x^12 - x - 1", 1.0622), ("x^24 - x - 1", 1.0299)] {
        let proved = proved(&[&format!("y - ({p})"), "y^6"], &[start, 1e-4], &Options::default());
        assert_eq!((proved.unperturbed, proved.multiplicity.max), (Some(true), Some(6)), "{p}");
    }
}
