//! Discretised problems, completeness below the mixed volume, and regions on workers.

use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};

use fastrand::Rng;
use viss_core::{Argument, Batch, Done, Options, Region, System, Task, Vary, Verdict, Workers};

fn checked(system: &System, batch: Batch) -> Batch {
    assert_eq!(Verdict::from(system.check_batch(&batch, &()).unwrap()).reason, None);
    batch
}

/// `row` has `L` and `R` for the neighbours of `X`, which are 0 beyond the ends.
fn chain(size: usize, row: &str, bounds: [&str; 2]) -> System {
    let name = |index: usize| if (1..=size).contains(&index) { format!("x{index}") } else { "0".into() };
    let rows =
        (1..=size).map(|k| row.replace('L', &name(k - 1)).replace('X', &name(k)).replace('R', &name(k + 1)));
    System::parse(rows).unwrap().within(&Region::real().bound_all(Some(bounds[0]), Some(bounds[1]))).unwrap()
}

#[test]
fn discretised_problems_have_their_known_counts() {
    // Bratu's has two solutions below its fold at 3.51 and none above. A monotone one has one, and Broyden's has two.
    for (size, row, bounds, count) in [
        (40, "L - 2*X + R + exp(X)/41^2", ["-1e8", "20"], 2),
        (40, "L - 2*X + R + 3.6*exp(X)/41^2", ["-1e8", "20"], 0),
        (1000, "2*X - L - R + (X + 1)^3/1001^2", ["-100", "100"], 1),
        (100, "(3 - 2*X)*X - L - 2*R + 1", ["-100", "100"], 2),
    ] {
        let system = chain(size, row, bounds);
        let roots = checked(&system, system.solve(&Options::default(), &()).unwrap()).region.unwrap().roots;
        assert_eq!((roots.min, roots.max), (count, Some(count)), "{row}");
    }
}

#[test]
fn no_planted_root_of_a_long_chain_is_lost() {
    let mut rng = Rng::with_seed(4);
    for case in 0..8 {
        let root: Vec<f64> = (0..24).map(|_| f64::from(rng.i8(-16..=16)) / 8.0).collect();
        let shifted = |k: usize| format!("(x{} - ({}))", k % 24, root[k % 24]);
        let mut row = |k: usize| {
            let bend = ["#^2", "#^3", "(exp(#) - 1)", "sin(#)"][case % 4].replace('#', &shifted(k));
            format!(
                "{}*{} - {} + {}*{}/2 + {bend}/4",
                rng.u8(2..4),
                shifted(k),
                shifted(k + 1),
                rng.i8(-1..=1),
                shifted(k + 23)
            )
        };
        let system = System::parse((0..24).map(&mut row).collect::<Vec<_>>()).unwrap();
        let batch = system
            .within(&Region::real().bound_all(Some("-2"), Some("2")))
            .unwrap()
            .solve(&Options::default(), &())
            .unwrap();
        let is_it = |x: &[viss_core::Enclosure]| {
            x.iter().zip(&root).all(|(side, x)| (side.re[0].parse::<f64>().unwrap() - x).abs() < 1e-9)
        };
        assert!(
            batch.results.iter().any(|entry| is_it(&entry.report.inclusion.as_ref().unwrap().x)),
            "{case}"
        );
    }
}

#[test]
fn elimination_completes_a_solve_below_the_mixed_volume() {
    let reimer = (2..=5).map(|k| format!("2*x^{k} - 2*y^{k} + 2*z^{k} - 2*t^{k} - 1"));
    for (equations, count) in [
        (vec!["1/x + 1/y - 1".into(), "1/(x + y) + 1/(x - y) - 1".into()], 3),
        // u = x − iy has u² − (2 + 3i) u = 2.
        (vec!["(x - I*y)*(x - 2) - 1".into(), "(x - I*y)*(y + 3) - I".into()], 2),
        (reimer.collect::<Vec<String>>(), 36),
    ] {
        let system = System::parse(&equations).unwrap();
        let summary = checked(&system, system.solve(&Options::default(), &()).unwrap()).summary;
        assert_eq!(
            (summary.distinct, summary.complete_by),
            (count, Some(Argument::Elimination)),
            "{equations:?}"
        );
    }
}

/// Moore's quadrature problem, `rabmo` in PHCpack's database, which lists 16 roots.
#[test]
fn a_long_elimination_waits_to_be_asked_for() {
    let system = System::parse([
        "x1+x3+x5+2*x7-1",
        "x1*x2+x3*x4+2*x5*x6+2*x7*x8+2*x7*x9-2/3",
        "x1*x2^2+x3*x4^2+2*x5*x6^2+2*x7*x8^2+2*x7*x9^2-2/5",
        "x1*x2^3+x3*x4^3+2*x5*x6^3+2*x7*x8^3+2*x7*x9^3-2/7",
        "x1*x2^4+x3*x4^4+2*x5*x6^4+2*x7*x8^4+2*x7*x9^4-2/9",
        "x5*x6^2+2*x7*x8*x9-1/9",
        "x5*x6^4+2*x7*x8^2*x9^2-1/25",
        "x5*x6^3+x7*x8*x9^2+x7*x8^2*x9-1/15",
        "x5*x6^4+x7*x8*x9^3+x7*x8^3*x9-1/21",
    ])
    .unwrap();
    let mut options = Options::default();
    let quick = checked(&system, system.solve(&options, &()).unwrap());
    assert_eq!((quick.summary.distinct, quick.summary.complete), (16, None));
    assert!(quick.warnings.iter().any(|warning| warning.contains("`thorough`")), "{:?}", quick.warnings);
    options.thorough = true;
    let thorough = checked(&system, system.solve(&options, &()).unwrap());
    assert_eq!((thorough.summary.distinct, thorough.summary.complete_by), (16, Some(Argument::Elimination)));
    assert!(thorough.warnings.is_empty());
}

/// Modulo the prime of the guess this has one root, and it has two.
#[test]
fn a_count_modulo_a_prime_is_no_bound() {
    for leading in ["2147483629", "(2147483629*3/7)"] {
        let system = System::parse([&format!("{leading}*x^2 + x"), "y - x"]).unwrap();
        let at_zero = system.verify([0.0, 0.0], &Options::default()).unwrap();
        let summary = Batch::new(&system, vec![at_zero]).summary;
        assert_eq!((summary.distinct, summary.complete), (1, None));
    }
}

/// Each task and each outcome goes through its JSON, and to a request of its own.
struct Cluster<'a> {
    system: &'a System,
    tasks: AtomicUsize,
}

impl Workers for Cluster<'_> {
    fn run(&self, tasks: Vec<Task>) -> Option<Vec<Done>> {
        self.tasks.fetch_add(tasks.len(), Relaxed);
        let perform = |task: &Task| {
            let task = serde_json::from_str(&serde_json::to_string(task).unwrap()).unwrap();
            let done = self.system.perform(&task, &Options::default(), &()).unwrap();
            serde_json::from_str(&serde_json::to_string(&done).unwrap()).unwrap()
        };
        Some(tasks.iter().map(perform).collect())
    }
}

#[test]
fn workers_give_a_diagram_the_same_ranges() {
    let text = "sin(3*x*y) + z = a + w; cos(3*x + z*v) = y*w; x + sin(2*y*z) = v/5; w^3 - w = x*y*z - 0.1; sin(2*v + w) = x*y";
    let system = System::builder().vary(Vary::new("a", "0", "1")).read(text).unwrap();
    let system = system.within(&Region::real().bound_all(Some("-3"), Some("3"))).unwrap();
    let cluster = Cluster { system: &system, tasks: 0.into() };
    let [alone, spread] = [None, Some(&cluster as &dyn Workers)]
        .map(|own| system.diagram_with(&Options::default(), own, &()).unwrap());
    let counts =
        |diagram: &viss_core::Diagram| diagram.ranges.iter().map(|range| range.roots).collect::<Vec<_>>();
    assert!(cluster.tasks.into_inner() > 0 && counts(&alone).len() > 1);
    assert_eq!(counts(&alone), counts(&spread));
    assert_eq!(system.check_diagram(&spread, &()).unwrap().reason, None);
}
