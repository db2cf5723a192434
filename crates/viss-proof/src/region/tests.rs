//! A point that solves the equations stays in its piece, whichever contractor is run and however it is steered.

use std::sync::Arc;

use crate::count::{Frame, Reduction};
use crate::facts::Given;
use crate::meter::Meter;
use crate::model::Monomials;
use crate::number::{Cx, Float, Magnitude, Span};
use crate::region::{Account, Effort, Examiner, Inequalities, Ledger, Piece, Question};
use crate::testing::Schoolbook;
use crate::text::Declarations;
use fastrand::Rng;

const FUNCTIONS: [&str; 19] = [
    "1/", "sqrt", "cbrt", "exp", "log", "sin", "cos", "tan", "asin", "acos", "atan", "sinh", "cosh", "tanh",
    "asinh", "acosh", "atanh", "erf", "abs",
];
const EFFORT: Effort = Effort { share: 0.99, sweeps: 20 };

/// In `X` and `Y`.
fn formula(rng: &mut Rng, depth: u32) -> String {
    if depth == 0 {
        return ["X", "Y", "X", "Y", "(3/7)", "2"][rng.usize(..6)].into();
    }
    let [a, b] = [(); 2].map(|()| {
        let depth = rng.u32(..depth);
        formula(rng, depth)
    });
    match rng.u8(..12) {
        0 | 1 => format!("({a} + {b})"),
        2 => format!("({a} - {b})"),
        3 | 4 => format!("({a}*{b})"),
        5 => format!("({a})^{}", rng.u8(2..6)),
        6 => format!("{}({a}, {b})", ["min", "max"][rng.usize(..2)]),
        7 => format!("(({a})^2 + 1/9)^({b})"),
        _ => format!("({}({a}))", FUNCTIONS[rng.usize(..FUNCTIONS.len())]),
    }
}

/// Two equations with this root, unless it is outside their domain.
fn planted(rng: &mut Rng, root: [f64; 2]) -> Option<(Arc<Given>, [String; 2])> {
    let texts = [(); 2].map(|()| {
        let formula = formula(rng, 3);
        let at = |[x, y]: [String; 2]| formula.replace('X', &x).replace('Y', &y);
        format!("{} - {}", at(["x".into(), "y".into()]), at(root.map(|value| format!("({value:.60})"))))
    });
    let declarations = Declarations { variables: ["x".into(), "y".into()].into(), ..Declarations::default() };
    let given = Given::compile(declarations, &texts).ok()?;
    given.program.constants.are_real().then_some((given, texts))
}

fn piece_around(root: [f64; 2], ledger: &Ledger, mut piece: Piece, rng: &mut Rng) -> Piece {
    for (variable, value) in root.into_iter().enumerate() {
        for (half, sign) in [(1, -1.0), (0, 1.0)] {
            let reach = [0.0, 1e-7, 0.01, 0.01, 0.2, 0.2, 5.0, f64::INFINITY][rng.usize(..8)]
                * f64::from(rng.u8(1..));
            if reach.is_finite() {
                piece = ledger
                    .split(piece, variable, value + sign * reach / 100.0)
                    .into_iter()
                    .nth(half)
                    .unwrap();
            }
        }
    }
    piece
}

/// With no regular part, no linear algebra is asked for.
fn by_series(examiner: &mut Examiner) -> bool {
    let sides = examiner.sides().to_vec();
    if !sides.iter().all(|side| side.is_bounded()) {
        return false;
    }
    let frame = Frame {
        centre: sides.iter().map(|side| Cx::real(Float::from_finite(side.mid()).unwrap())).collect(),
        radii: sides.iter().map(|side| Magnitude::from_finite(0.6 * side.width() + 1e-12).unwrap()).collect(),
        columns: vec![0, 1],
        rows: vec![0, 1],
        bits: 106,
        jacobian_bits: 53,
        jacobian_order: 0,
    };
    let monomials = Monomials::new(2, 3).unwrap();
    matches!(
        examiner.reduce::<Schoolbook>(&frame, &monomials, &[], &Meter::unlimited(&())),
        Ok(Reduction::Proved(_))
    )
}

#[test]
fn no_contractor_loses_a_planted_root() {
    let mut rng = Rng::with_seed(3);
    let mut narrowed = [0; 8];
    for _ in 0..2500 {
        let root = [(); 2].map(|()| f64::from(rng.i8(..)) / [4.0, 64.0, 64.0, 1024.0][rng.usize(..4)]);
        let Some((given, texts)) = planted(&mut rng, root) else { continue };
        let everywhere = Inequalities::none(&given);
        for (contractor, count) in narrowed.iter_mut().enumerate() {
            let (ledger, whole) =
                Ledger::new(Account::new(Question::new(&given, None, &everywhere).unwrap()), None).unwrap();
            let piece = piece_around(root, &ledger, whole, &mut rng);
            let first = piece.sides().to_vec();
            let mut examiner = Examiner::new(&ledger).unwrap();
            examiner.begin(piece);
            // The others read the spans that this leaves.
            examiner.propagate(if contractor == 0 { EFFORT } else { Effort { sweeps: 1, ..EFFORT } });
            let before = if contractor == 0 { first.clone() } else { examiner.sides().to_vec() };
            let variables = [&[0][..], &[1], &[0, 1]][rng.usize(..3)];
            let middle: Vec<f64> = before.iter().copied().map(Span::mid).collect();
            let weights = [(); 2].map(|()| f64::from(rng.i8(-2..=2)));
            let has_run = match contractor {
                0 => true,
                1 => examiner.shave(variables[0], 4, EFFORT).is_some(),
                2 => examiner.linearise(&middle).is_some() && examiner.combine(&weights),
                3 => examiner.look_far_out(variables, 24),
                4 => examiner.look_near_zero(variables, 24),
                5 => {
                    let rows = examiner.relax(&[(); 2].map(|()| vec![rng.bool(), rng.bool()])).bounds.len();
                    let factors = [(); 2].map(|()| (rng.usize(..=rows), f64::from(rng.i8(-1..=3))));
                    examiner.combine_inequalities(&factors)
                }
                6 => {
                    let share = rng.f64().powi(2);
                    let centre = [0, 1].map(|k| root[k] + share * (middle[k] - root[k]));
                    let reach = [0, 1].map(|k| (centre[k] - root[k]).abs() * 4f64.powi(rng.i32(-1..=3)));
                    let rows = [[0, 1], [1, 0], [0, 0]][rng.usize(..3)];
                    examiner.linearise(&centre).is_some() && examiner.narrow_by_dominance(&rows, &reach)
                }
                _ => by_series(&mut examiner),
            };
            let left = examiner.finish().map(|piece| piece.sides().to_vec()).unwrap_or_default();
            let is_kept = left.len() == 2 && left.iter().zip(root).all(|(side, value)| side.contains(value));
            assert!(is_kept, "contractor {contractor} lost {root:?} of {texts:?} in {first:?}");
            *count += usize::from(has_run && (left != before || [3, 4].contains(&contractor)));
        }
    }
    assert!(narrowed.iter().all(|&count| count >= 10), "{narrowed:?}");
}
