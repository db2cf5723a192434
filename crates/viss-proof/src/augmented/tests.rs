//! The evaluator against exact rationals, and against the paper's worked examples.

use dashu_ratio::RBig;
use fastrand::Rng;

use super::{At, Deflation, Factor, Layout};
use crate::meter::Meter;
use crate::number::tests::{Bounded, awkward_double, exact};
use crate::number::{Ball, Cx, Interval, Ring, Scalar, Twofold};
use crate::program::{Coefficients, Constant, Program};
use crate::testing::{Schoolbook, program};
use crate::{Hints, Inverse};

fn factor(order: usize, indices: &[usize], direction: &[f64]) -> Factor {
    Factor { order, columns: indices.into(), rows: indices.into(), direction: direction.into() }
}

/// Polynomials in t₁ and t₂, never truncated, by schoolbook arithmetic.
#[derive(Clone, Default)]
struct Series(Vec<([usize; 2], RBig)>);

impl Series {
    fn plus(mut self, other: Series) -> Series {
        self.0.extend(other.0);
        self
    }

    fn times(&self, other: &Series) -> Series {
        let products = |(i, a): &([usize; 2], RBig)| {
            other.0.iter().map(|(j, b)| ([i[0] + j[0], i[1] + j[1]], a * b)).collect::<Vec<_>>()
        };
        Series(self.0.iter().flat_map(products).collect())
    }

    fn number(numerator: i32, denominator: i32) -> Series {
        Series(vec![([0, 0], RBig::from(numerator) / RBig::from(denominator))])
    }
}

/// A system of two equations, with corank 2 once and then corank 1 twice.
struct Example {
    program: Program,
    layout: Layout,
}

impl Example {
    fn new() -> Example {
        let factors = vec![factor(2, &[0, 1], &[0.75, -0.5]), factor(3, &[1], &[1.0])];
        let layout = Layout::full(
            &Deflation { factors, anchors: vec![Cx::real(0.0), Cx::real(3.0)], parameters: 0 },
            2,
        );
        Example { program: program(&["x^2*y/3 - 0.1", "(x - 7*y)*(y + 2/7)"]), layout }
    }

    /// The residual, from the definition.
    fn truth(&self, unknowns: &[RBig]) -> Vec<RBig> {
        let mut components = vec![Series::default(); 6];
        let fixed = self.layout.fixed.iter().map(|(slot, value)| (slot, exact(*value)));
        for (slot, value) in self.layout.unknowns.iter().zip(unknowns.iter().cloned()).chain(fixed) {
            components[slot.component].0.push(([slot.monomial % 2, slot.monomial / 2], value));
        }
        let [x, y, b1, b2, b3, b4] = &components[..].as_chunks().0[0];
        let number = Series::number;
        let shifted = y.clone().plus(number(-3, 1));
        let smoothing = b2.clone().plus(b3.times(&shifted)).plus(b4.times(&shifted).times(&shifted));
        let equations = [
            x.times(x).times(y).times(&number(1, 3)).plus(number(-1, 10)).plus(b1.times(&number(-1, 1))),
            x.clone()
                .plus(y.times(&number(-7, 1)))
                .times(&y.clone().plus(number(2, 7)))
                .plus(smoothing.times(&number(-1, 1))),
        ];
        let coefficient = |slot: &super::Slot| {
            let terms = equations[slot.component]
                .0
                .iter()
                .filter(|(powers, _)| *powers == [slot.monomial % 2, slot.monomial / 2]);
            terms.fold(RBig::ZERO, |sum, (_, value)| sum + value)
        };
        self.layout.equations.iter().map(coefficient).collect()
    }

    fn encloses<T: Bounded>(&self, unknowns: &[f64], bits: u32, truth: &[RBig]) -> bool {
        let program = &self.program;
        let meter = Meter::unlimited(&());
        let coefficients = program.coefficients::<T>(bits, &meter).unwrap();
        let unknowns: Vec<T> = unknowns.iter().map(|&x| T::from_doubles(Cx::real(x), bits)).collect();
        let residual =
            At::new(program, &self.layout, &coefficients, &unknowns, bits).residual(&meter).unwrap();
        residual.iter().zip(truth).all(|(enclosure, truth)| enclosure.holds(truth))
    }
}

#[test]
fn the_residual_encloses_the_exact_one() {
    let example = Example::new();
    let mut rng = Rng::with_seed(6);
    for _ in 0..150 {
        let unknowns: Vec<f64> = (0..12).map(|_| awkward_double(&mut rng)).collect();
        let truth = example.truth(&unknowns.iter().copied().map(exact).collect::<Vec<_>>());
        assert!(example.encloses::<Interval>(&unknowns, 53, &truth), "{unknowns:?}");
        assert!(example.encloses::<Twofold>(&unknowns, 106, &truth), "{unknowns:?}");
        assert!(example.encloses::<Ball>(&unknowns, rng.u32(2..300), &truth), "{unknowns:?}");
    }
}

#[test]
fn the_jacobian_is_the_exact_derivative() {
    let example = Example::new();
    let mut rng = Rng::with_seed(7);
    let program = &example.program;
    let rational = |constant: &Constant| match constant {
        Constant::Rational(z) => z.re.clone(),
        other => panic!("{other:?}"),
    };
    let coefficients = Coefficients::new(program.constants.list().iter().map(rational).collect(), RBig::ONE);
    let unknowns: Vec<RBig> = (0..12).map(|_| RBig::from(rng.i8(..)) / RBig::from(7)).collect();
    let at = At::with(program, &example.layout, &coefficients, &unknowns, |z| exact(z.re));
    let jacobian = at.jacobian(&Meter::unlimited(&())).unwrap();
    for column in 0..12 {
        // The five-point formula is exact up to degree 4.
        let moved = |step: i32| {
            let mut moved = unknowns.clone();
            moved[column] += RBig::from(step);
            example.truth(&moved)
        };
        let [a, b, c, d] = [-2, -1, 1, 2].map(moved);
        for row in 0..12 {
            let slope = (&a[row] - &d[row] + RBig::from(8) * (&c[row] - &b[row])) / RBig::from(12);
            let entries = jacobian.row(row).filter(|(at, _)| *at == column);
            assert_eq!(
                entries.fold(RBig::ZERO, |sum, (_, entry)| sum.add(entry)),
                slope,
                "row {row}, column {column}"
            );
        }
    }
}

/// Example 3.2, with c = k = {1, 2}, {1, 2}, {1} and all directions 1.
#[test]
fn dz2_has_the_papers_third_null_vector() {
    let program = program(&["x^4", "x^2*y + y^4", "z + z^2 - 7*x^3 - 8*x^2"]);
    let factors = vec![factor(2, &[0, 1], &[1.0; 2]), factor(2, &[0, 1], &[1.0; 2]), factor(2, &[0], &[1.0])];
    let layout = Layout::full(&Deflation { factors, ..Deflation::default() }, 3);
    let meter = Meter::unlimited(&());
    let coefficients = program.coefficients::<f64>(53, &meter).unwrap();
    let mut unknowns = vec![0.0; 24];
    unknowns[layout.constant_of(2)] = -1.0;
    for _ in 0..60 {
        let at = At::new(&program, &layout, &coefficients, &unknowns, 53);
        let (mut step, jacobian) = at.linearise(&meter).unwrap();
        let solver = Schoolbook::invert(&jacobian, layout.shape(), &meter).unwrap().unwrap();
        solver.solve(&mut step, 1, &meter).unwrap();
        unknowns.iter_mut().zip(step).for_each(|(unknown, step)| *unknown -= step);
    }
    let third: Vec<f64> =
        layout.multipliers().filter(|&i| layout.unknowns[i].monomial >= 4).map(|i| unknowns[i]).collect();
    let nonzero: Vec<f64> =
        third.iter().map(|entry| (entry * 1e9).round() / 1e9).filter(|&entry| entry != 0.0).collect();
    assert_eq!((third.len(), nonzero), (11, vec![-2.0, -16.0, -16.0, -42.0]));
}
