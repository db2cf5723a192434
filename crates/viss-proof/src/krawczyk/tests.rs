//! The matrix bounds against exact rationals, and guesses that must be refused.

use std::sync::Arc;

use dashu_base::Abs;
use dashu_ratio::RBig;
use fastrand::Rng;

use super::{Guess, Outcome, Split, Start, Test, bound, is_regular};
use crate::augmented::{Augmented, Deflation};
use crate::meter::Meter;
use crate::number::tests::{Bounded, awkward_double, exact};
use crate::number::{Cx, Disc, Float, Interval, Ring, Twofold};
use crate::sparse::Sparse;
use crate::testing::{Schoolbook, program};
use crate::{Hints, Inverse, Shape};

fn sparse<T: Clone>(rows: &[Vec<T>]) -> Sparse<T> {
    let mut matrix = Sparse::default();
    for row in rows {
        row.iter().enumerate().for_each(|(column, entry)| matrix.push(column, entry.clone()));
        matrix.end_row();
    }
    matrix
}

#[test]
fn the_interval_product_bounds_the_exact_one() {
    let mut rng = Rng::with_seed(8);
    let meter = Meter::unlimited(&());
    let mut compared = 0;
    for round in 0..400 {
        // One is large enough for two blocks of rows.
        let order = if round == 0 { 41 } else { rng.usize(1..6) };
        let mut number =
            || if round % 2 == 0 { f64::from(rng.i32(..)) / 7e8 } else { awkward_double(&mut rng) };
        let mut entry = |index: usize| {
            let lo = number();
            Interval::new(lo, if (index + round).is_multiple_of(3) { lo + lo.abs() * 1e-9 } else { lo })
        };
        let rows: Vec<Vec<Interval>> = (0..order).map(|_| (0..order).map(&mut entry).collect()).collect();
        let [weights, sizes] = [(); 2].map(|()| (0..order).map(|_| number().abs()).collect::<Vec<f64>>());
        let matrix = sparse(&rows);
        let split = |x: &Interval| x.mid_radius();
        let Some(bounds) = bound::<Schoolbook, _>(
            &Split {
                entries: matrix.map(|x| Disc { mid: split(x).0, radius: split(x).1 }),
                bits: 53,
                shape: Shape::default(),
            },
            &weights,
            &sizes,
            &meter,
        )
        .unwrap() else {
            continue;
        };

        // The same R, and a corner of the interval matrix.
        let solver = Schoolbook::invert(&matrix.map(|x| split(x).0).transposed(), Shape::default(), &meter)
            .unwrap()
            .unwrap();
        let corner: Vec<Vec<f64>> =
            rows.iter().map(|row| row.iter().map(|x| x.ends()[rng.usize(..2)]).collect()).collect();
        let width = order.min(32);
        let mut inverse: Vec<f64> =
            (0..order * width).map(|i| f64::from(u8::from(i / width == i % width))).collect();
        solver.solve(&mut inverse, width, &meter).unwrap();
        for row in (0..width.min(5)).filter(|&row| (bounds.newton[row] + bounds.defect[row]).is_finite()) {
            let sum =
                |term: &dyn Fn(usize) -> RBig| (0..order).fold(RBig::ZERO, |sum, index| sum + term(index));
            let r = |k: usize| exact(inverse[k * width + row]);
            let defect =
                |j: usize| (sum(&|k| r(k) * exact(corner[k][j])) - RBig::from(u8::from(j == row))).abs();
            assert!(sum(&|j| defect(j) * exact(weights[j])) <= exact(bounds.defect[row]), "{rows:?}");
            assert!(sum(&|k| r(k).abs() * exact(sizes[k])) <= exact(bounds.newton[row]), "{rows:?}");
            compared += 1;
        }
    }
    assert!(compared > 700, "only {compared} rows were compared");
}

#[test]
fn singular_matrices_are_never_regular() {
    let mut rng = Rng::with_seed(9);
    let meter = Meter::unlimited(&());
    for _ in 0..200 {
        let order = rng.usize(2..7);
        let mut rows: Vec<Vec<RBig>> = (0..order)
            .map(|_| (0..order).map(|_| RBig::from(rng.i16(..)) / RBig::from(7)).collect())
            .collect();
        let enclosed = |rows: &[Vec<RBig>]| sparse(rows).map(|q| Cx::real(Twofold::from_rational(q)));
        assert!(is_regular::<Schoolbook>(&enclosed(&rows), &meter).unwrap());
        rows[0] = (0..order)
            .map(|j| rows[1..].iter().fold(RBig::ZERO, |sum, row| sum + &row[j] / RBig::from(3)))
            .collect();
        assert!(!is_regular::<Schoolbook>(&enclosed(&rows), &meter).unwrap());
    }
}

/// The enclosure that the test gives of one unknown, at each of its two precisions.
fn attempts(equation: &str, centre: f64, radius: f64, real: bool) -> [Option<Cx<crate::number::Ball>>; 2] {
    let program = program(&[equation]);
    [(106, 53), (256, 128)].map(|(residual_bits, jacobian_bits)| {
        let system = Arc::new(Augmented::new(Deflation::default(), 1).unwrap());
        let centre = Float::from_finite(centre).unwrap();
        let guess = Guess {
            system,
            centre: vec![Cx::real(centre)],
            real,
            residual_bits,
            jacobian_bits,
            jacobian_order: 0,
        };
        let meter = Meter::unlimited(&());
        match Test::new(&program, &guess, &meter).unwrap()?.run::<Schoolbook>(&[radius], &meter).unwrap() {
            Outcome::Proved(certificate) => Some(certificate.enclosure(0)),
            _ => None,
        }
    })
}

#[test]
fn a_poor_centre_still_gives_a_true_enclosure() {
    for real in [true, false] {
        for enclosure in attempts("9*x^2 - 1", 0.334, 0.002, real).map(Option::unwrap) {
            assert!(enclosure.re.holds(&(RBig::ONE / RBig::from(3))) && enclosure.im.holds(&RBig::ZERO));
            assert!(!enclosure.is_zero() && enclosure.re.radius.to_double() < 1e-3);
        }
    }
}

#[test]
fn false_guesses_are_refused() {
    let refused = [
        ("a double root", "(x - 1)^2", 1.0, 1e-15),
        ("near a double root", "(x - 1)^2", 1.0 + 1e-9, 4e-9),
        ("no real root", "x^2 + 1e-40", 1e-20, 4e-20),
        ("two roots in the region", "x^2 - 1e-20", 1e-10, 3e-10),
        ("a coefficient that is not real", "x - (3 + 1e-14*I)", 3.0, 1e-12),
        ("an overflow", "x^400 - 1", 1e300, 1e290),
    ];
    for (why, equation, centre, radius) in refused {
        assert!(attempts(equation, centre, radius, true).iter().all(Option::is_none), "{why}");
    }
}

/// What each way from a start's own enclosures gives, after a step.
fn from_a_start(equation: &str, start: f64, step: f64, radius: f64) -> [Option<Cx<crate::number::Ball>>; 2] {
    let program = program(&[equation]);
    let meter = Meter::unlimited(&());
    let system = Arc::new(Augmented::new(Deflation::default(), 1).unwrap());
    let point = [start];
    let region = [radius];
    let Some(start) = Start::new(&program, &system, &point, &meter).unwrap() else { return [None, None] };
    let tangent = start.tangent(&region, &meter).unwrap().unwrap();
    let centre = Cx::real(Float::from_finite(point[0] - step).unwrap());
    [
        tangent.prove_by_mean_value::<Schoolbook>(&[step], &meter),
        tangent.prove_about::<Schoolbook>(&[centre], &meter),
    ]
    .map(|outcome| outcome.unwrap().map(|certificate| certificate.enclosure(0)))
}

#[test]
fn any_step_from_a_start_gives_a_true_enclosure_or_none() {
    let mut rng = Rng::with_seed(10);
    let mut proved = 0;
    for _ in 0..3000 {
        let mut small = || f64::from(rng.i32(-999..=999)) * 10f64.powi(rng.i32(-19..=-4));
        let error = small();
        let miss = small();
        let radius = small().abs() + 1e-16;
        for enclosure in from_a_start("27*x^3 - 1", 1.0 / 3.0 + error, error + miss, radius).iter().flatten()
        {
            assert!(enclosure.re.holds(&(RBig::ONE / RBig::from(3))), "{error} {miss} {radius}");
            proved += 1;
        }
    }
    assert!(proved > 1000, "only {proved} were proved");
}

#[test]
fn false_steps_from_a_start_are_refused() {
    let refused = [
        ("a double root", "(x - 1)^2", 1.0 + 1e-12, 1e-12, 1e-11),
        ("no real root", "x^2 + 1e-40", 1e-20, 1e-20, 4e-20),
        ("a coefficient that is not real", "x - (3 + 1e-14*I)", 3.0, 0.0, 1e-12),
        ("a step that leaves the Jacobian's polydisc", "x^2 + 1", 1.0, 1.0, 1e-3),
    ];
    for (why, equation, start, step, radius) in refused {
        assert!(from_a_start(equation, start, step, radius).iter().all(Option::is_none), "{why}");
    }
}
