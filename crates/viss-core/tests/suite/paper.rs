//! The table and the worked examples of Li and Zhi's paper.

use dashu_ratio::RBig;
use viss_core::{Directions, Method, Options, Report, Status};

use crate::support::{Case, decimal, options, radius};

fn reproduces_the_table(options: &Options) {
    for case in Case::all("paper") {
        let report = case.verify(1e-6, 0, options);
        assert_eq!(Some(&report.corank_trace), case.corank_trace.as_ref(), "{}", case.name);
        assert!(case.is_enclosed_by(&report), "{}", case.name);
        let exact = ["DZ1", "cbms1", "cbms2"].contains(&&*case.name);
        assert!(radius(&report) <= decimal(if exact { "1e-321" } else { "1e-15" }), "{}", case.name);
    }
}

#[test]
fn the_default_request_reproduces_the_table() {
    reproduces_the_table(&options(|o| o.prove.clear()));
}

#[test]
fn the_papers_own_method_reproduces_the_table() {
    reproduces_the_table(&options(|o| {
        (o.method, o.directions, o.prove) = (Method::Deflation, Directions::Ones, Vec::new());
    }));
}

#[test]
fn starts_with_three_digits_and_exact_starts_verify() {
    for case in Case::all("paper") {
        for (error, seed) in [(1e-3, 0), (1e-3, 1), (1e-3, 2), (0.0, 0)] {
            let report = case.verify(error, seed, &options(|o| o.prove.clear()));
            assert!(case.is_enclosed_by(&report), "{} from {error:e}, start {seed}", case.name);
        }
    }
}

#[test]
fn dz1_from_the_papers_start_and_tolerance() {
    let case = Case::named("DZ1");
    let start = [0.0003445, 0.0009502, 0.0003171, 0.0006948];
    let papers = options(|o| (o.tolerance, o.method) = (Some(0.005), Method::Deflation));
    let report = case.system().verify(start, &papers).unwrap();
    assert_eq!(report.corank_trace, [4, 4, 0]);
    assert_eq!(report.steps.iter().map(|step| step.size).collect::<Vec<_>>(), [4, 8, 16]);
    assert!(case.is_enclosed_by(&report) && radius(&report) <= decimal("1e-321"));
    for step in &report.steps {
        assert_eq!(step.singular_values.iter().filter(|&&value| value <= 0.005).count(), step.corank);
    }
}

#[test]
fn rugr09_needs_8_unknowns_by_breadth_one_and_16_by_deflation() {
    let unknowns = |method| {
        let report: Report = Case::named("RuGr09").verify(1e-6, 0, &options(|o| o.method = method));
        assert_eq!((report.status, report.method), (Status::Singular, method));
        let augmented = report.augmented_system.unwrap();
        assert_eq!(augmented.variables.len(), augmented.equations.len());
        augmented.variables.len()
    };
    assert_eq!([Method::BreadthOne, Method::Deflation].map(unknowns), [8, 16]);
}

#[test]
fn a_hundred_digits_on_every_system() {
    for case in Case::all("paper") {
        let report = case.verify(1e-6, 0, &options(|o| (o.digits, o.prove) = (Some(100), Vec::new())));
        assert!(case.is_enclosed_by(&report), "{}", case.name);
        let size = case.root().iter().flatten().map(|x| x.sqr()).fold(RBig::ONE, RBig::max);
        assert!(radius(&report).sqr() <= decimal("1e-200") * size, "{}", case.name);
    }
}
