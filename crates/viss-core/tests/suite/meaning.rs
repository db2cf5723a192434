//! A claim is about the request as it was written: real values, stated errors, and every equation.

use viss_core::{Batch, Options, Region, System, Verdict};

use crate::support::options;

fn solved(system: &System, options: &Options) -> Batch {
    let batch = system.solve(options, &()).unwrap();
    for checker in [system, &batch.system(Default::default()).unwrap()] {
        assert_eq!(
            Verdict::from(checker.check_batch(&batch, &()).unwrap()).reason,
            None,
            "{}",
            batch.statement
        );
    }
    batch
}

fn real_roots(system: System, region: &Region, options: &Options) -> (usize, Option<usize>) {
    let roots = solved(&system.within(region).unwrap(), options).region.unwrap().roots;
    (roots.min, roots.max)
}

#[test]
fn a_constraint_with_no_real_value_does_not_hold() {
    // The one root is (-1, -1), where the principal values of each of these are real and positive.
    for (constraint, count) in [
        ("x^1.5*y^0.5 > 0", 0),
        ("-sqrt(x)*sqrt(y) > 0", 0),
        ("sqrt(x)^4 > 0", 0),
        ("1 + 0*sqrt(x) > 0", 0),
        ("1 + log(x) - log(y) > 0", 0),
        ("sqrt(x*y) > 0", 1),
    ] {
        let system = System::parse(["x - y", "x*y - x^2 + x + 1"]).unwrap();
        let found = real_roots(system, &Region::real().constraint(constraint), &Options::default());
        assert_eq!(found, (count, Some(count)), "{constraint}");
    }
}

#[test]
fn an_extra_equation_needs_a_real_value_at_the_root() {
    for (term, count) in [
        ("0*sqrt(x - 1 - 2^-70)", 0),
        ("(x - 1)*sqrt(x - 1 - 2^-70)", 0),
        ("(x - 1)*log(x - 1 - 2^-70)", 0),
        ("(x - 1)*asin(x + 2^-70)", 0),
        ("(x - 1)*sqrt(x)", 1),
    ] {
        let system = System::parse(["x - 1".into(), format!("x - 1 + {term}")]).unwrap();
        assert_eq!(real_roots(system, &Region::real(), &Options::default()).0, count, "{term}");
    }
}

#[test]
fn a_named_constant_has_its_error_in_a_region_too() {
    // The root is 4 - a, which is below a just if a is above 2.
    let regions = [
        Region::real().constraint("x < a"),
        Region::real().constraint("x <= a"),
        Region::real().constraint("f(x) > 0"),
        Region::real().bound("x", None, Some("a")),
    ];
    for region in regions {
        for (equation, uncertainty, least) in
            [("x + a = 4", 0.04, 0), ("x + a = 4", 0.01, 1), ("x = 2", 0.04, 0)]
        {
            let system =
                System::builder().constant("a", "2.05").constant("f(t)", "2.05 - t").parse([equation]);
            let within_errors = options(|own| own.uncertainty = Some(uncertainty));
            let found = real_roots(system.unwrap(), &region, &within_errors);
            assert_eq!(found, (least, Some(1)), "{equation} within {uncertainty} in {region:?}");
        }
    }
}

#[test]
fn a_total_says_that_it_is_of_the_system_as_written() {
    for (value, uncertainty) in [("1 ± 0.1", None), ("1.0", Some(0.1))] {
        let system = System::builder().constant("a", value).parse(["x + y = 1", "x + a*y = 2"]).unwrap();
        let within_errors = options(|own| own.uncertainty = uncertainty);
        let list = system.verify_batch(&[[0.0, 1.0].into()], &within_errors, &()).unwrap();
        for batch in [list, solved(&system, &within_errors)] {
            assert!(batch.statement.starts_with("The system as written has no root."), "{}", batch.statement);
        }
    }
    let extra = System::builder().constant("a", "1.001 ± 0.1").parse(["x - 1", "x - a"]).unwrap();
    let reason = extra.verify([1.0], &Options::default()).unwrap().reason.unwrap();
    assert!(reason.message.contains("the equations as written have no common root"), "{}", reason.message);
}

#[test]
fn a_solve_with_no_path_gives_a_true_cause() {
    let warnings =
        |equations: &[&str]| solved(&System::parse(equations).unwrap(), &Options::default()).warnings;
    assert!(warnings(&["x*y - 1", "x^2*y^2 - 1"])[0].contains("the mixed volume of their terms is 0"));
    assert!(warnings(&["x*y - 1", "x^2*y^2 - 1", "x^3*y^3 - 1"])[0].contains("seems to be isolated"));
}
