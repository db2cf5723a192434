//! Diagrams, against known events and against solves at single values.

use fastrand::Rng;
use viss_core::{Diagram, EventKind, Options, Region, System, Vary};

use crate::support::{decimal, options};

fn read(text: &str, [lower, upper]: [&str; 2]) -> Result<System, viss_core::Error> {
    System::builder().vary(Vary::new("a", lower, upper)).read(text)
}

fn fault(stored: &Diagram) -> Option<String> {
    stored.system(Default::default()).unwrap().check_diagram(stored, &()).unwrap().reason
}

fn drawn(text: &str, range: [&str; 2]) -> Diagram {
    let diagram = read(text, range).unwrap().diagram(&Options::default(), &()).unwrap();
    let stored = serde_json::from_str(&serde_json::to_string(&diagram).unwrap()).unwrap();
    assert_eq!(fault(&stored), None, "{text}");
    diagram
}

fn counts(diagram: &Diagram) -> Vec<(usize, Option<usize>)> {
    diagram.ranges.iter().map(|range| (range.roots, range.stable.flatten())).collect()
}

fn events(diagram: &Diagram) -> Vec<(EventKind, &str)> {
    diagram.events.iter().map(|event| (event.kind, event.exact.as_deref().unwrap_or("?"))).collect()
}

#[test]
fn lorenz_has_its_pitchfork_and_its_hopf_points() {
    let diagram = drawn("x' = 10*(y - x)\ny' = x*(a - z) - y\nz' = x*y - 8/3*z", ["0", "30"]);
    assert_eq!(counts(&diagram), [(1, Some(1)), (3, Some(2)), (3, Some(0))]);
    assert_eq!(
        events(&diagram),
        [(EventKind::Singular, "1"), (EventKind::Hopf, "470/19"), (EventKind::Hopf, "470/19")]
    );
    assert!(diagram.svg(Some("z")).unwrap().contains("stroke-dasharray") && diagram.svg(Some("w")).is_err());
}

#[test]
fn a_root_may_lie_on_the_edge_cross_it_or_escape() {
    let on_it = drawn("x' = x*(a - x)\nx >= 0", ["-1", "1"]);
    assert_eq!(counts(&on_it), [(1, Some(1)), (2, Some(1))]);
    assert_eq!(counts(&drawn("x' = x*(a - x)\nx > 0", ["-1", "1"])), [(0, Some(0)), (1, Some(1))]);
    let across = drawn("x^2 = a\nx <= 2", ["1", "9"]);
    assert_eq!(
        (counts(&across), events(&across)),
        (vec![(2, None), (1, None)], vec![(EventKind::Edge, "4")])
    );
    // No root is singular or on an edge in these, and yet the count changes at 0.
    for text in ["exp(x) = a", "a*x^2 = 1", "sqrt(x) = a", "abs(x) = a", "x^2/x = a"] {
        let diagram = drawn(text, ["-1", "1"]);
        let zero = decimal("0");
        assert!(
            diagram.ranges.iter().all(|own| decimal(&own.to) < zero || zero < decimal(&own.from)),
            "{text}"
        );
    }
}

#[test]
fn terms_that_cancel_between_the_equations_need_no_bounds() {
    let brusselator = drawn("x' = 1 - (a + 1)*x + x^2*y\ny' = a*x - x^2*y", ["1", "3"]);
    assert_eq!(events(&brusselator), [(EventKind::Hopf, "2")]);
    let neuron = drawn("y - x^3 + 3*x^2 - z + a\n1 - 5*x^2 - y\n4*(x + 1.6) - z", ["0", "30"]);
    assert_eq!((counts(&brusselator), counts(&neuron)), (vec![(1, Some(1)), (1, Some(0))], vec![(1, None)]));
}

#[test]
fn rates_belong_to_their_own_variables() {
    let builder = System::builder().variables(["x", "y"]).vary(Vary::new("a", "1", "2"));
    let diagram = builder.read("y' = a - y\nx' = -x").unwrap().diagram(&Options::default(), &()).unwrap();
    assert_eq!(counts(&diagram), [(1, Some(1))]);
    assert!(
        System::builder().variables(["x", "y"]).read("y' = 1 - y\nx' = -x").unwrap().with_rates().is_err()
    );
    let system = System::builder().read("x' = x - x^3").unwrap();
    let batch = system.within(&Region::real()).unwrap().solve(&Options::default(), &()).unwrap();
    let stable: Vec<_> = batch.results.iter().map(|entry| entry.report.stable.unwrap()).collect();
    assert_eq!(stable, [Some(true), Some(false), Some(true)]);
    let mut forged = batch.results[1].report.clone();
    forged.stable = Some(Some(true));
    assert!(!forged.system(Default::default()).unwrap().check(&forged, &()).unwrap().valid);
}

#[test]
fn a_solve_at_any_value_has_the_counts_of_its_range() {
    let (mut rng, mut compared) = (Rng::with_seed(29), 0);
    for case in 0..16 {
        let [b, c, d, k] =
            [(); 4].map(|()| format!("({}/7)", rng.i8(1..20) * if rng.bool() { 1 } else { -1 }));
        let text = match case % 4 {
            0 => format!("x' = a + {b}*x + {c}*x^2 - x^3"),
            1 => format!("x' = a*x + {b}*sin(3*x) + {c}\n-3 <= x <= 3"),
            2 => format!("x' = x*({b} - x + a*y)\ny' = y*({c} + {d}*x - y)\n0 <= x <= 9\n0 <= y <= 9"),
            _ => format!("x' = a + x - x^3 + {b}*y\ny' = {d}*x + {k}*y"),
        };
        let diagram = drawn(&text, ["-2", "2"]);
        for value in (0..5).map(|_| format!("{}e-3", rng.i16(-2000..2000))) {
            let holds =
                |own: &&viss_core::Range| (decimal(&own.from)..=decimal(&own.to)).contains(&decimal(&value));
            let Some(range) = diagram.ranges.iter().find(holds) else { continue };
            let system = System::builder().constant("a", &value).read(&text).unwrap();
            let batch = system.within(&Region::real()).unwrap().solve(&Options::default(), &()).unwrap();
            let stable = batch.results.iter().filter(|entry| entry.report.stable == Some(Some(true))).count();
            assert_eq!(batch.region.unwrap().roots.max, Some(range.roots), "{text} at {value}");
            assert!(range.stable.flatten().is_none_or(|own| own == stable), "{text} at {value}");
            compared += 1;
        }
    }
    assert!(compared >= 75, "{compared}");
}

#[test]
fn bad_input_is_refused_with_its_cause() {
    for (text, range, cause) in [
        ("x = a^2", ["1", "1"], "empty"),
        ("x = a^2", ["0", "inf"], "finite"),
        ("x^2 = 2", ["0", "1"], "does not occur"),
        ("x + y = a", ["0", "1"], "one equation or rate for each variable"),
        ("x' = y - a*x\ny' = a*x - y", ["1", "2"], "x + y is conserved"),
        ("k = 2 ± 0.1\nk*x^2 = a", ["0", "1"], "`±`"),
    ] {
        let error =
            read(text, range).and_then(|system| system.diagram(&Options::default(), &())).unwrap_err();
        assert!(error.to_string().contains(cause), "{text}: {error}");
    }
    let system = read("x^2 = 1.5*a", ["0", "1"]).unwrap();
    assert!(system.diagram(&options(|own| own.uncertainty = Some(0.1)), &()).is_err());
    assert!(system.solve(&Options::default(), &()).is_err());
}
