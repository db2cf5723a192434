//! Solving with no start, against counts that are known.

use viss_core::{Argument, Batch, ErrorKind, Options, System, Verdict};

fn solve(equations: &[&str]) -> Batch {
    let system = System::parse(equations).unwrap();
    let batch = system.solve(&Options::default(), &()).unwrap();
    assert_eq!(Verdict::from(system.check_batch(&batch, &()).unwrap()).reason, None);
    batch
}

#[test]
fn singular_roots_are_found_once_with_their_multiplicity() {
    // The first has 15 simple roots and three fourfold ones. The second has 16 and the elevenfold origin.
    let systems = [
        (["x^3 + y^2 + z^2 - 1", "x^2 + y^3 + z^2 - 1", "x^2 + y^2 + z^3 - 1"], 18),
        (["x^3 - y*z", "y^3 - x*z", "z^3 - x*y"], 17),
    ];
    for (equations, distinct) in systems {
        let batch = solve(&equations);
        let summary = batch.summary;
        assert_eq!(
            (summary.points, summary.distinct, summary.with_multiplicity, summary.complete),
            (distinct, distinct, 27, Some(true))
        );
        assert_eq!(batch, solve(&equations));
    }
}

#[test]
fn a_curve_leaves_completeness_unproved() {
    // The line x = 0, and the point (1, 2).
    let batch = solve(&["x*(x - 1)", "x*(y - 2)"]);
    assert_eq!((batch.summary.with_multiplicity, batch.summary.complete), (1, None));
    assert!(batch.statement.contains("It may have others.") && batch.statement.contains("seem to be curves"));
}

#[test]
fn what_cannot_be_solved_is_refused_with_what_to_do() {
    let refusal = |equations: Vec<String>| {
        System::parse(equations).unwrap().solve(&Options::default(), &()).unwrap_err()
    };
    assert!(refusal(vec!["sin(x) - I".into()]).to_string().contains("give a rough root"));
    assert_eq!(refusal((0..40).map(|i| format!("x{i}^2 - 1")).collect()).kind(), ErrorKind::Limit);
}

#[test]
fn cyclic_five_takes_seventy_paths_and_is_complete_by_its_mixed_volume() {
    let run = |start: usize, length: usize| {
        (0..length).map(|k| format!("x{}", (start + k) % 5)).collect::<Vec<_>>().join("*")
    };
    let mut equations: Vec<String> =
        (1..5).map(|length| (0..5).map(|start| run(start, length)).collect::<Vec<_>>().join(" + ")).collect();
    equations.push(format!("{} - 1", run(0, 5)));
    let batch = solve(&equations.iter().map(String::as_str).collect::<Vec<_>>());
    assert_eq!((batch.summary.distinct, batch.summary.real, batch.paths.unwrap().total), (70, 10, 70));
    assert_eq!(batch.summary.complete_by, Some(Argument::MixedVolume));
}

/// Distinct roots, real ones, and all with multiplicity. They must be proved complete.
fn counts(equations: &[&str]) -> [usize; 3] {
    let summary = solve(equations).summary;
    assert_eq!(summary.complete, Some(true), "{equations:?}");
    [summary.distinct, summary.real, summary.with_multiplicity]
}

#[test]
fn ordinary_systems_have_their_known_counts() {
    let cases: [(&[&str], [usize; 3]); 9] = [
        (&["x^2 - 1e7"], [2, 2, 2]),
        (&["x - 10000000"], [1, 1, 1]),
        (&["(x - 1)*(x - 1e12)"], [2, 2, 2]),
        (&["x^2 - 1e-20"], [2, 2, 2]),
        (&["x^2 + y^2 - 6371^2", "y - 2*x - 100"], [2, 2, 2]),
        (&["(x + 1)*(x + 0.99999999999999)/(3*x - 1)"], [2, 2, 2]),
        (&["x*y - 1", "x^2 - 4"], [2, 2, 2]),
        (&["(x^2 - 1)/(x - 1)"], [1, 1, 1]),
        (&["x + y - 1", "x + y - 2"], [0, 0, 0]),
    ];
    cases.into_iter().for_each(|(equations, known)| assert_eq!(counts(equations), known, "{equations:?}"));
}

#[test]
fn no_count_depends_on_the_units() {
    let systems: [([&str; 2], [usize; 3]); 6] = [
        (["X^2 + Y - 3", "X + Y^2/8 - 3/2"], [2, 2, 4]),
        (["X*(1 - X - Y/2)", "Y*(3/4 - Y - X/2)"], [4, 4, 4]),
        (["(X^2 - 2)^2", "Y - X"], [2, 2, 4]),
        (["X^2", "Y^2 - X"], [1, 1, 4]),
        (["1/X + 1/Y - 3", "X + Y - 5"], [2, 2, 2]),
        (["X^2 - 2*X + 1 - 1e-20", "Y^2 + X"], [4, 0, 4]),
    ];
    let mut rng = fastrand::Rng::with_seed(7);
    for (equations, known) in systems.into_iter().cycle().take(24) {
        let mut unit = || format!("1e{}", [-12, 12, rng.i8(-12..=12)][rng.usize(..3)]);
        let [x, y] = ["x", "y"].map(|name| format!("({}*{name})", unit()));
        let [first, second] =
            equations.map(|text| format!("{}*({})", unit(), text.replace('X', &x).replace('Y', &y)));
        assert_eq!(counts(&[&first, &second]), known, "{first}, {second}");
    }
}
