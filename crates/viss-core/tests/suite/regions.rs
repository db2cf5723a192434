//! All the real roots in a region, against planted and known ones.

use dashu_ratio::RBig;
use fastrand::Rng;
use serde_json::json;
use viss_core::{Batch, Limits, Options, Region, System, Verdict};

use crate::support::{decimal, expanded, holds, options};

fn survey(equations: &[&str], region: &Region, options: &Options) -> Batch {
    let system = System::parse(equations).unwrap().within(region).unwrap();
    let batch = system.solve(options, &()).unwrap();
    assert_eq!(Verdict::from(system.check_batch(&batch, &()).unwrap()).reason, None, "{equations:?}");
    batch
}

fn between(lower: &str, upper: &str) -> Region {
    Region::real().bound_all(Some(lower), Some(upper))
}

fn is_accounted_for(batch: &Batch, root: &[RBig]) -> bool {
    let is_in_a_cluster =
        batch.results.iter().filter_map(|entry| entry.report.cluster.as_ref()).any(|cluster| {
            cluster.inner.iter().zip(root).all(|(side, x)| holds(side, &[x.clone(), RBig::ZERO], &RBig::ZERO))
        });
    let is_unresolved = batch.region.iter().flat_map(|region| &region.unresolved).any(|open| {
        open.sides.iter().zip(root).all(|(side, x)| {
            side.re[0].as_ref().is_none_or(|lo| decimal(lo) <= *x)
                && side.re[1].as_ref().is_none_or(|hi| *x <= decimal(hi))
        })
    });
    is_in_a_cluster || is_unresolved
}

#[test]
fn no_planted_root_is_ever_lost() {
    // The edges, zero, the first split, and beside the pole at 1/3.
    const PLACES: [&str; 8] = ["-1", "2", "0", "0.41", "0.5", "0.3333333", "0.33333333334", "2.000000000001"];
    let mut rng = Rng::with_seed(5);
    let mut settled = 0;
    for case in 0..24 {
        let mut roots = Vec::new();
        for _ in 0..rng.usize(1..3) {
            let root = if rng.bool() {
                decimal(PLACES[rng.usize(..8)])
            } else {
                RBig::from(rng.i8(..)) / RBig::from(49)
            };
            roots.extend((rng.u8(..4) == 0).then(|| &root + decimal(&format!("1e-{}", rng.u8(3..20)))));
            roots.extend(vec![root; [1, 1, 1, 2, 3][rng.usize(..5)]]);
        }
        let polynomial = expanded(roots.iter().cloned());
        let first = match case % 4 {
            0 => polynomial,
            1 => format!("({polynomial})/(3*x - 1)"),
            2 => format!("({polynomial})*(2 + sin(5*x))"),
            _ => format!("{polynomial} + (y - 1 + x)*exp(y)"),
        };
        let size = 1 + usize::from(case % 4 == 3);
        let batch = survey(&[&first, "x + y - 1"][..size], &between("-1", "2"), &Options::default());
        roots.retain(|root| (RBig::NEG_ONE..=RBig::from(2)).contains(root));
        roots.sort();
        roots.dedup();
        for root in &roots {
            assert!(is_accounted_for(&batch, &[root.clone(), RBig::ONE - root][..size]), "{root} of {first}");
        }
        let count = batch.region.unwrap().roots;
        assert!(
            (count.min..=count.max.unwrap_or(usize::MAX)).contains(&roots.len()),
            "{count:?} for {first}"
        );
        settled += usize::from(count.max.is_some());
    }
    assert!(settled >= 21, "{settled}");
}

#[test]
fn known_counts_are_proved() {
    let cases: [(&[&str], Region, usize); 12] = [
        (&["tan(x) - x"], between("-20", "20"), 11),
        (&["exp(x) - x^3"], Region::real(), 2),
        (&["exp(-x)"], Region::real(), 0),
        (&["x^2 + 1e-30"], Region::real(), 0),
        (&["x^2 - 2"], between("0", "sqrt(2)"), 1),
        (&["abs(x) - 1 + erf(x) - erf(x)"], Region::real(), 2),
        (&["6.674e-11*5.972e24/r^2 - 9.81"], Region::positive(), 1),
        (&["x*(1 - x - y/2)", "y*(3/4 - y - x/2)"], Region::positive(), 1),
        (&["x*(1 - x - y/2)", "y*(3/4 - y - x/2)"], Region::real().constraint("x + y <= 3/4"), 2),
        (&["cos(a) + cos(a + b) - 2", "sin(a) + sin(a + b)"], between("-pi", "pi"), 1),
        (&["x^3 - y*z", "y^3 - x*z", "z^3 - x*y"], between("-2", "2"), 5),
        (&["x^2 + y^2 + 1"], Region::real(), 0),
    ];
    for (equations, region, count) in cases {
        let roots = survey(equations, &region, &Options::default()).region.unwrap().roots;
        assert_eq!((roots.min, roots.max), (count, Some(count)), "{equations:?}");
    }
}

#[test]
fn errors_are_not_resolved_into_a_count_that_some_systems_lack() {
    let batch = survey(&["x^2 - 2*x + 1.0"], &Region::real(), &options(|o| o.uncertainty = Some(1e-6)));
    assert!(batch.statement.starts_with("Every system within the stated errors has between 0 and 2"));
}

#[test]
fn a_curve_or_too_little_work_leaves_the_rest_unresolved() {
    let circle = survey(&["x^2 + y^2 - 1"], &Region::real(), &Options::default());
    assert!(is_accounted_for(&circle, &[decimal("0.6"), decimal("-0.8")]) && !circle.is_settled());
    let mut limits = Limits::default();
    limits.region_work = 0;
    let system = System::builder().limits(limits).parse(["x^2 - 4 + sin(x - 2)"]).unwrap();
    let batch = system.within(&between("0", "9")).unwrap().solve(&Options::default(), &()).unwrap();
    assert!(is_accounted_for(&batch, &[RBig::from(2)]) && batch.region.unwrap().roots.max.is_none());
}

#[test]
fn any_number_of_threads_gives_the_same() {
    let on = |threads| {
        let pool = rayon::ThreadPoolBuilder::new().num_threads(threads).build().unwrap();
        pool.install(|| {
            survey(&["sin(3*x*y) - y/4", "cos(2*x + y) - x/5"], &between("-3", "3"), &Options::default())
        })
    };
    assert_eq!(on(1), on(5));
}

#[test]
fn a_root_left_out_or_a_bound_moved_is_invalid() {
    let system = System::parse(["cos(x) - x/10"]).unwrap();
    let batch = survey(&["cos(x) - x/10"], &between("0", "6"), &Options::default());
    let mut one_less = json!(Batch::new(&system, vec![batch.results[0].report.clone()]));
    one_less["results"][0]["inside"] = json!(true);
    one_less["region"] = json!(batch.region);
    one_less["region"]["roots"] = json!({"min": 1, "max": 1});
    let mut wider = json!(batch);
    wider["region"]["within"]["x"][1] = json!("8");
    for forged in [one_less, wider] {
        let verdict = system.check_batch(&serde_json::from_value(forged).unwrap(), &()).unwrap();
        assert_eq!(verdict.totals.reason.unwrap(), "the rest of the region is not proved to have no root");
    }
}

#[test]
fn a_negative_base_is_warned_of_just_where_it_may_cost_a_root() {
    for (equation, lower, warns) in [
        ("(x - 5)^(2/3) = 1", "0", true),
        ("(x - 5)^(2/3) = 1", "4.5", false),
        ("x^(1/3) = -2", "-10", true),
        ("x^0.3333333333333333 = -2", "-10", true),
        ("x^(1/3) = 2", "-10", false),
        ("(x^2 + 1)^(1/3) = 2", "-10", false),
        ("x^0.3 = 2", "-10", false),
        ("x^(1/3) + (x - 9)^(1/3) = 1", "0", true),
    ] {
        let system = System::parse([equation])
            .unwrap()
            .within(&Region::real().bound_all(Some(lower), Some("10")))
            .unwrap();
        let warnings = system.solve(&Options::default(), &()).unwrap().warnings;
        assert_eq!(
            warnings.iter().any(|warning| warning.contains("negative")),
            warns,
            "{equation} from {lower}"
        );
    }
}

#[test]
fn equations_that_are_not_rational_are_solved_over_the_reals_and_say_so() {
    let system = System::parse(["exp(x) = 2"]).unwrap();
    let batch = system.solve(&Options::default(), &()).unwrap();
    assert!(!system.has_a_region() && batch.warnings[0].contains("over the reals"));
    assert_eq!(batch.region.unwrap().roots.max, Some(1));
}
