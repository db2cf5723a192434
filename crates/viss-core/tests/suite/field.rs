//! Published roots from other sources, and systems that mislead a search.

use dashu_ratio::RBig;
use viss_core::{Options, Status, System};

use crate::support::{Case, decimal, expanded, options, radius};

/// Its simple root has a twin 1e-22 away, so from any rough start it is a cluster.
const MIGNOTTE: &str = "mignotte_20_100";

fn of_kind(kind: &str) -> Vec<Case> {
    let cases: Vec<Case> =
        ["field", "traps"].into_iter().flat_map(Case::all).filter(|case| case.kind == kind).collect();
    assert!(!cases.is_empty());
    cases
}

#[test]
fn exact_roots_are_enclosed_with_their_status() {
    for (kind, status) in [("singular", Status::Singular), ("regular", Status::Regular)] {
        for case in of_kind(kind).iter().filter(|case| case.name != MIGNOTTE) {
            let report = case.verify(1e-6, 0, &options(|o| o.prove.clear()));
            assert_eq!(report.status, status, "{}", case.name);
            assert!(case.is_enclosed_by(&report), "{}", case.name);
        }
    }
}

#[test]
fn a_cluster_is_never_worded_as_a_singular_root_of_the_given_system() {
    for case in of_kind("cluster").into_iter().chain([Case::named(MIGNOTTE)]) {
        let report = case.verify(1e-6, 0, &Options::default());
        assert_ne!(report.status, Status::NotVerified, "{}", case.name);
        let proved = report.proved.unwrap();
        if report.status == Status::Singular && proved.unperturbed != Some(true) {
            let bound = report.perturbed_system.unwrap().bound;
            assert!(report.statement.contains(&format!("of size at most {bound},")), "{}", case.name);
            let caveat = if report.cluster.is_some() { "that singular root is not" } else { "nothing is" };
            assert!(
                report.statement.ends_with(&format!("{caveat} claimed of the given system.")),
                "{}",
                case.name
            );
        }
    }
}

#[test]
fn the_stated_size_of_a_perturbation_is_its_true_size() {
    let report = System::parse(["(x - 1)^2 + 1e-12"]).unwrap().verify([1.0], &Options::default()).unwrap();
    assert_eq!((report.status, report.proved.unwrap().unperturbed), (Status::Singular, Some(false)));
    let bound = decimal(&report.perturbed_system.unwrap().bound);
    assert!(decimal("1e-12") <= bound && bound <= decimal("1.1e-12"));
}

#[test]
fn a_run_of_one_corank_grows_the_system_linearly() {
    let report = Case::named("breadth_one_30").verify(1e-6, 0, &Options::default());
    assert_eq!(report.augmented_system.unwrap().variables.len(), 60);
}

#[test]
fn a_thousand_digits_hold_the_square_root_of_two() {
    let system = System::parse(["(x^2 - 2)^3", "y - x/3"]).unwrap();
    let report = system.verify([1.414, 0.471], &options(|o| o.digits = Some(1000))).unwrap();
    assert!(radius(&report) <= decimal("1.4e-1000"));
    let [lo, hi] = report.inclusion.unwrap().x[0].re.each_ref().map(|bound| decimal(bound).sqr());
    assert!(lo < RBig::from(2) && RBig::from(2) < hi);
}

#[test]
fn the_same_request_gives_the_same_result() {
    let run =
        || serde_json::to_string(&Case::named("Caprasse").verify(1e-4, 0, &Options::default())).unwrap();
    assert_eq!(run(), run());
}

#[test]
fn the_twentyfold_root_of_an_expanded_polynomial_of_degree_fifty() {
    let roots =
        [(1, 20), (2, 15), (3, 10), (4, 5)].into_iter().flat_map(|(root, times)| [root].repeat(times));
    let report = System::parse([expanded(roots.map(RBig::from))])
        .unwrap()
        .verify([1.00001], &Options::default())
        .unwrap();
    assert_eq!(
        report.statement,
        "The given system has exactly 20 roots, counted with multiplicity, in the inner box, and no other in the outer box. \
         It has an isolated real singular root of multiplicity 20 in the box of x."
    );
}

#[test]
fn starts_inside_a_cluster_need_no_large_perturbation() {
    let case = Case::named("DZ1_perturbed");
    let start = [-3.3637239543599294e-7, 1.5859292769025024e-7, 3.908236022053073e-7, -9.236608197284423e-8];
    let options = options(|o| o.prove.clear());
    let others = (0..4).map(|seed| case.verify(1e-6, seed, &options));
    for report in others.chain([case.system().verify(start, &options).unwrap()]) {
        assert!(decimal(&report.perturbed_system.unwrap().bound) <= decimal("1e-8"), "{}", report.statement);
    }
}
