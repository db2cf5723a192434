//! How many roots the given system has, against systems whose every root is known.

use dashu_ratio::RBig;
use fastrand::Rng;
use rayon::prelude::*;
use viss_core::{Coordinate, Enclosure, Options, Point, Report, System};

use crate::support::{assert_checks, decimal, holds, options, start, verify};

fn inside(boxes: &[Enclosure], roots: &[Vec<RBig>]) -> usize {
    let holds = |root: &&Vec<RBig>| {
        boxes.iter().zip(*root).all(|(z, x)| holds(z, &[x.clone(), RBig::ZERO], &RBig::ZERO))
    };
    roots.iter().filter(holds).count()
}

/// Equation i is a product of factors uᵢ − r, where u is a sheared and bent x. So the roots are a grid.
/// The first is multiple, and has neighbours 10^−`closeness` away.
fn with_neighbours(seed: u64, closeness: u64) -> (System, Vec<Vec<RBig>>) {
    let rng = &mut Rng::with_seed(seed);
    let fraction = |rng: &mut Rng| RBig::from(rng.i32(-9..=9)) / RBig::from(7);
    let gap = decimal(&format!("1e-{closeness}"));
    let side = |rng: &mut Rng, least: usize| {
        let mut offsets = vec![RBig::ZERO; rng.usize(least..=least + 1)];
        offsets.extend((0..rng.usize(least - 1..=1)).map(|_| RBig::from(rng.i32(1..=3)) * &gap));
        offsets
    };
    let sides = [side(rng, 2), side(rng, 1)];
    let [a, b, bend, mix] = [(); 4].map(|()| fraction(rng));
    let coordinates = [format!("x - ({a}) + ({bend})*(y - ({b}))^2"), format!("y - ({b})")];
    let [f, g] = [0, 1].map(|i| {
        sides[i].iter().map(|r| format!("({} - {r})", coordinates[i])).collect::<Vec<_>>().join("*")
    });
    let root = |u: &RBig, v: &RBig| vec![u + &a - &bend * v * v, v + &b];
    let roots = sides[0].iter().flat_map(|u| sides[1].iter().map(|v| root(u, v))).collect();
    (System::parse([format!("{f} + ({mix})*{g}"), g]).unwrap(), roots)
}

#[test]
fn no_count_or_box_is_wrong_with_neighbours_at_any_distance() {
    const SYSTEMS: u64 = 96;
    let is_counted = |&seed: &u64| {
        let (system, roots) = with_neighbours(seed, 1 + seed % 12);
        let planted: Vec<_> = roots[0].iter().map(|x| [x.clone(), RBig::ZERO]).collect();
        let point = start(&planted, [0.0, 1e-9, 1e-4][seed as usize / 12 % 3], seed, |_| 1.0);
        let report = system.verify(point, &Options::default()).unwrap();
        let Some((proved, inclusion)) = report.proved.zip(report.inclusion.as_ref()) else { return false };
        if proved.unperturbed == Some(true) {
            let truth = inside(&inclusion.x, &roots);
            let bounds = proved.multiplicity;
            assert!(bounds.min <= truth && bounds.max.is_none_or(|max| truth <= max), "seed {seed}");
        }
        assert_checks(&report);
        let Some(cluster) = report.cluster else { return false };
        assert_eq!(
            [&cluster.inner, &cluster.outer].map(|boxes| inside(boxes, &roots)),
            [cluster.count; 2],
            "seed {seed}"
        );
        true
    };
    let counted = (0..SYSTEMS).into_par_iter().filter(is_counted).count() as u64;
    assert!(10 * counted >= 9 * SYSTEMS, "{counted} of {SYSTEMS}");
}

fn count(report: &Report) -> Option<usize> {
    assert_checks(report);
    report.cluster.as_ref().map(|cluster| cluster.count)
}

#[test]
fn a_rounded_singularity_keeps_its_milnor_number() {
    // The gradients of Arnold's D₄, D₅, E₆ and E₇, moved to (1/3, 1/7), with constants that rounding could leave.
    let gradients = [
        (["2*u*v", "u^2 - 3*v^2"], 4),
        (["2*u*v", "u^2 + 4*v^3"], 5),
        (["3*u^2", "4*v^3"], 6),
        (["3*u^2 + v^3", "3*u*v^2"], 7),
    ];
    for ([f, g], milnor) in gradients {
        let builder = System::builder()
            .constant("u", "x - 1/3 + 0.4*(y - 1/7)")
            .constant("v", "y - 1/7 - 0.3*(x - 1/3)");
        let system = builder.parse([format!("{f} + 3e-17 - 1e-17*x"), format!("{g} - 2e-17*y")]).unwrap();
        assert_eq!(
            count(&system.verify([0.333333, 0.142857], &Options::default()).unwrap()),
            Some(milnor),
            "{f}, {g}"
        );
    }
}

#[test]
fn an_uncertain_count_holds_for_the_systems_at_the_ends_of_the_errors() {
    // x² − 2x + 1 − ε has the roots 1 ± √ε.
    let extreme = [vec![decimal("0.9999")], vec![decimal("1.0001")]];
    let by_option = verify(&["x^2 - 2*x + 1.0"], &[1.0], &options(|o| o.uncertainty = Some(1e-8)));
    let by_sign = System::builder().constant("c", "1 ± 1e-8").parse(["x^2 - 2*x + c"]).unwrap();
    for report in [by_option, by_sign.verify([1.0], &Options::default()).unwrap()] {
        assert_eq!((count(&report), inside(&report.cluster.as_ref().unwrap().inner, &extreme)), (Some(2), 2));
        assert!(report.statement.starts_with("Every system within the stated errors has exactly 2 roots"));
    }
}

#[test]
fn a_simple_root_that_the_errors_blur_is_counted_with_its_neighbour() {
    let counts = [1e-14, 1e-9].map(|error| {
        count(&verify(&["x^2 - 2*x + 0.9999999999"], &[1.00001], &options(|o| o.uncertainty = Some(error))))
    });
    assert_eq!(counts, [Some(1), Some(2)]);
}

#[test]
fn digits_shrink_the_inner_box_to_the_cluster() {
    let report = verify(&["(x - pi)^2 - 1e-60"], &[3.1417], &options(|o| o.digits = Some(40)));
    let [lo, hi] = report.cluster.as_ref().unwrap().inner[0].re.each_ref().map(|bound| decimal(bound));
    assert!(count(&report) == Some(2) && decimal("2e-30") <= &hi - &lo && hi - lo <= decimal("1e-28"));
}

#[test]
fn a_root_of_a_nearby_system_is_in_no_total() {
    let points = [(1.001, 0.0), (1.0, 1e-11f64.sqrt()), (1.0, -1e-11f64.sqrt())]
        .map(|(re, im)| Point::from([Coordinate::new(re, im)]));
    let system = System::parse(["x^2 - 2*x + 1.00000000001"]).unwrap();
    let summary = system.verify_batch(&points, &Options::default(), &()).unwrap().summary;
    assert_eq!(
        (summary.distinct, summary.real, summary.positive, summary.with_multiplicity, summary.complete),
        (2, 0, 0, 2, Some(true))
    );
    let uncounted = system.verify_batch(&points[..1], &options(|o| o.prove.clear()), &()).unwrap().summary;
    assert_eq!((uncounted.distinct, uncounted.nearby_only, uncounted.complete), (0, 1, None));
}
