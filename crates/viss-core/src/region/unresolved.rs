//! From the pieces that are left to a few short boxes that hold them, each with its likely cause.

use viss_proof::meter::{Meter, Stop};
use viss_proof::number::{Ball, Cx, Float, Function, Magnitude, Span};
use viss_proof::program::{Algebra, Program};

use super::exclusion::Job;
use crate::errand::{Candidate, Doubt};

const MOST_BOXES: usize = 64;
/// A box is widened by this share of itself, so that a check's pieces need not end where the search's did,
const MARGIN: f64 = 1.0 / 64.0;
/// and is no narrower than this share of its place, or than this of its variable's unit at zero.
const NARROWEST: f64 = 1e-12;

/// The later explains better.
#[derive(Clone, Copy, PartialEq, PartialOrd)]
enum Cause {
    Stuck,
    Doubt(Doubt),
    OutOfWork,
}

struct Hull {
    sides: Vec<Span>,
    cause: Cause,
}

impl Hull {
    fn absorb(&mut self, other: Hull) {
        self.sides.iter_mut().zip(other.sides).for_each(|(side, other)| *side = side.hull(other));
        self.cause = if other.cause > self.cause { other.cause } else { self.cause };
    }

    /// How far apart they are, relative to their places: 0 if they touch.
    fn gap(&self, other: &Hull) -> f64 {
        let gap = |(a, b): (&Span, &Span)| {
            (a.lo.max(b.lo) - a.hi.min(b.hi)).max(0.0) / (a.abs().lo + b.abs().lo + 1e-300)
        };
        self.sides.iter().zip(&other.sides).map(gap).fold(0.0, f64::max)
    }
}

/// Merges those that touch, and while there are too many the nearest too.
fn merged(all: impl Iterator<Item = Hull>) -> Vec<Hull> {
    let mut hulls: Vec<Hull> = Vec::new();
    for mut hull in all {
        while let Some(nearest) =
            (0..hulls.len()).min_by(|&a, &b| hull.gap(&hulls[a]).total_cmp(&hull.gap(&hulls[b])))
            && (hull.gap(&hulls[nearest]) == 0.0 || hulls.len() == MOST_BOXES)
        {
            hull.absorb(hulls.swap_remove(nearest));
        }
        hulls.push(hull);
    }
    hulls
}

/// With the margin, where that is within the region's own bounds.
fn widened(side: Span, bounds: Span) -> Span {
    let place = if side.contains(0.0) { bounds.width().min(1.0) } else { side.abs().lo };
    let width = if side.is_bounded() { side.width() } else { place };
    let margin = (MARGIN * width.min(1e3 * place)).max(NARROWEST * place);
    side.hull((side + Span { lo: -margin, hi: margin }).meet(bounds))
}

/// A function that is not analytic on a box.
pub(super) fn obstacle(program: &Program, sides: &[Span]) -> Option<Function> {
    let ball = |side: &Span| {
        Some(Ball { mid: Float::from_finite(side.mid())?, radius: Magnitude::from_finite(side.width())? })
    };
    let (re, im) = sides.split_at(program.inputs());
    let z = |(index, re): (usize, &Span)| {
        Some(Cx { re: ball(re)?, im: ball(im.get(index).unwrap_or(&Span::ZERO))? })
    };
    let point: Vec<Cx<Ball>> = re.iter().enumerate().map(z).collect::<Option<_>>()?;
    let meter = Meter::unlimited(&());
    match program.evaluate(&Algebra::trivial(), &program.coefficients(128, &meter).ok()?, &point, &meter) {
        Err(Stop::Undefined(function)) => Some(function),
        _ => None,
    }
}

fn reason(hull: &Hull, program: &Program, troubles: &[(Candidate, String)]) -> String {
    let holds = |(trouble, _): &&(Candidate, String)| {
        hull.sides.iter().zip(&trouble.point).all(|(side, &x)| side.contains(x))
    };
    let is_bounded = hull.sides.iter().all(|side| side.is_bounded());
    match (hull.cause, obstacle(program, &hull.sides), troubles.iter().find(holds)) {
        (Cause::Doubt(Doubt::Curve), ..) => "There seems to be a curve or surface of roots here.".into(),
        _ if !is_bounded => {
            "Roots could not be ruled out this far away; they may go on for good. Give bounds.".into()
        }
        (Cause::OutOfWork, ..) => "The limit on work was reached. Ask for a smaller region.".into(),
        (_, Some(Function::Recip), _) => "A divisor vanishes here, as at 0/0.".into(),
        (_, Some(Function::Abs), _) => {
            "There is a kink of `abs`, `min` or `max` here, at which a root cannot be proved.".into()
        }
        (_, Some(Function::Step), _) => {
            "There is a jump of `ifelse` or `sign` here, at which a root cannot be proved.".into()
        }
        (_, Some(function), _) if hull.sides.len() > program.inputs() => format!(
            "Nothing is enclosed here: this is a pole or a branch cut of `{}`, or too far out for it. A root on a cut cannot be proved.",
            function.name()
        ),
        (_, Some(function), _) => {
            let name = if function == Function::Log {
                "`log` or a real power".into()
            } else {
                format!("`{}`", function.name())
            };
            format!(
                "The equations are not analytic here: this is a pole of {name}, or the end of its domain."
            )
        }
        (.., Some((_, why))) => why.clone(),
        _ => "The equations cannot be told from zero here.".into(),
    }
}

/// Boxes that hold every piece, each with its likely cause. A piece comes with whether it could have been split further.
pub(super) fn boxes(
    left: &[(Job, bool)],
    program: &Program,
    bounds: &[Span],
    troubles: &[(Candidate, String)],
) -> Vec<(Vec<Span>, String)> {
    let hull = |(job, could_go_on): &(Job, bool)| Hull {
        sides: job.piece.sides().to_vec(),
        cause: job.doubt.map_or(if *could_go_on { Cause::OutOfWork } else { Cause::Stuck }, Cause::Doubt),
    };
    let wider = |hull: Hull| Hull {
        sides: hull.sides.iter().zip(bounds).map(|(&side, &bounds)| widened(side, bounds)).collect(),
        ..hull
    };
    let mut hulls = merged(merged(left.iter().map(hull)).into_iter().map(wider));
    hulls.sort_by(|a, b| {
        a.sides
            .iter()
            .map(|side| side.lo)
            .partial_cmp(b.sides.iter().map(|side| side.lo))
            .unwrap_or(std::cmp::Ordering::Equal)
    });
    hulls.iter().map(|hull| (hull.sides.clone(), reason(hull, program, troubles))).collect()
}
