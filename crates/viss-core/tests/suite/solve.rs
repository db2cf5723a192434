//! Solving with no start, against counts that are known.

use viss_core::{Batch, ErrorKind, Options, System, Verdict};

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
fn roots_at_infinity_or_a_curve_leave_completeness_unproved() {
    let batch = solve(&["x*y - 1", "x^2 - 4"]);
    assert_eq!(
        (
            batch.summary.real,
            batch.summary.positive,
            batch.summary.complete,
            batch.paths.unwrap().at_infinity
        ),
        (2, 1, None, 2)
    );
    // The line x = 0, and the point (1, 2).
    let batch = solve(&["x*(x - 1)", "x*(y - 2)"]);
    assert_eq!((batch.summary.with_multiplicity, batch.summary.complete), (1, None));
    assert!(batch.paths.unwrap().unresolved > 0 && batch.statement.contains("It may have others."));
}

#[test]
fn what_cannot_be_solved_is_refused_with_what_to_do() {
    let refusal = |equations: Vec<String>| {
        System::parse(equations).unwrap().solve(&Options::default(), &()).unwrap_err()
    };
    assert!(refusal(vec!["sin(x)".into()]).to_string().contains("give a rough root"));
    assert_eq!(refusal((0..40).map(|i| format!("x{i}^2 - 1")).collect()).kind(), ErrorKind::Limit);
}

#[test]
fn the_paths_of_cyclic_five_that_go_to_infinity_are_told_from_its_seventy_roots() {
    let run = |start: usize, length: usize| {
        (0..length).map(|k| format!("x{}", (start + k) % 5)).collect::<Vec<_>>().join("*")
    };
    let mut equations: Vec<String> =
        (1..5).map(|length| (0..5).map(|start| run(start, length)).collect::<Vec<_>>().join(" + ")).collect();
    equations.push(format!("{} - 1", run(0, 5)));
    let batch = solve(&equations.iter().map(String::as_str).collect::<Vec<_>>());
    assert_eq!((batch.summary.distinct, batch.summary.real, batch.paths.unwrap().at_infinity), (70, 10, 50));
}
