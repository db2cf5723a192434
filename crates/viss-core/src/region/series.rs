//! Chooses the frame in which Taylor models narrow a piece.

use viss_proof::Hints;
use viss_proof::count::{Frame, Reduction};
use viss_proof::meter::{Meter, Metered};
use viss_proof::model::Monomials;
use viss_proof::number::{Ball, Cx, DOUBLE_BITS, Float, Magnitude, Ring, Span, largest};
use viss_proof::program::Program;
use viss_proof::region::Examiner;

use crate::count::{Curve, follow};
use crate::linear::{Linear, Numerics};

/// The order of the series for each number of free variables, and for a polynomial in one variable at most.
const ORDERS: [usize; 4] = [1, 5, 4, 3];
const ORDER_IN_ONE_VARIABLE: (usize, usize) = (7, 16);
/// How often the regular radii are inflated.
const INFLATIONS: usize = 3;

/// The monomials for each number of free variables.
pub(super) struct Orders(Vec<Option<Monomials>>);

impl Orders {
    pub fn new(square: &Program) -> Orders {
        let order = |free: usize| match square.degrees() {
            Some(degrees) if square.size() == 1 => degrees[0].clamp(1, ORDER_IN_ONE_VARIABLE.1),
            None if square.size() == 1 => ORDER_IN_ONE_VARIABLE.0,
            _ => ORDERS[free],
        };
        let monomials = |free| Monomials::new(free, order(free)).filter(|all| all.fit(square, 1));
        Orders((0..ORDERS.len().min(square.size() + 1)).map(monomials).collect())
    }
}

pub(super) struct Series<'a> {
    pub square: &'a Program,
    pub orders: &'a Orders,
    pub bits: u32,
    pub meter: &'a Meter<'a>,
}

/// At least the distance from `centre` to each end.
fn reach(side: Span, centre: &Cx<Float>) -> Magnitude {
    let distance =
        |end: f64| Magnitude::above(&Float::from_finite(end).unwrap_or_else(Float::zero).sub(&centre.re));
    let least = Magnitude::above(&centre.re).shifted(-60).max(Magnitude::power(-960));
    distance(side.lo).max(distance(side.hi)).max(least)
}

impl Series<'_> {
    /// With the fewest free variables for which the rest is regular. `true` if more bits might do better.
    pub fn narrow(&self, examiner: &mut Examiner) -> Metered<bool> {
        let sides = examiner.sides().to_vec();
        let size = sides.len();
        let middle: Vec<f64> = sides.iter().map(|side| side.mid()).collect();
        let Some(linear) = Linear::at(self.square, &middle, self.meter)? else { return Ok(false) };
        let (rows, columns) = Numerics::pivots(&linear.jacobian.map(|&x| Cx::real(x)), size, 0.0);
        let centre: Vec<Cx<Float>> =
            middle.iter().map(|&x| Cx::real(Float::from_finite(x).unwrap_or_else(Float::zero))).collect();
        for (free, monomials) in self.orders.0.iter().enumerate().skip((size - rows.len()).max(1)) {
            let Some(monomials) = monomials else { break };
            let others =
                |pivots: &[usize]| (0..size).filter(|index| !pivots[..size - free].contains(index)).collect();
            let frame = Frame {
                radii: sides.iter().zip(&centre).map(|(&side, centre)| reach(side, centre)).collect(),
                centre: centre.clone(),
                columns: others(&columns),
                rows: others(&rows),
                bits: self.bits,
                jacobian_bits: DOUBLE_BITS,
                jacobian_order: 0,
            };
            if let Some(is_blurred) = self.reduce(examiner, frame, monomials)? {
                return Ok(is_blurred);
            }
        }
        Ok(false)
    }

    /// Moves the regular variables' centres onto the curve, and gives them room for it and for the piece.
    fn onto_the_curve(
        &self,
        sides: &[Span],
        frame: &mut Frame,
        monomials: &Monomials,
    ) -> Metered<Option<Curve>> {
        let [_, regular] = frame.regular();
        if regular.is_empty() {
            return Ok(Some(Curve::new()));
        }
        let Some((mut curve, _)) = follow(self.square, frame, monomials, self.meter)? else {
            return Ok(None);
        };
        for (&variable, terms) in regular.iter().zip(&mut curve) {
            let offset = std::mem::replace(&mut terms[0], Cx::zero()).re.with_precision(0);
            frame.centre[variable] =
                Cx::real(frame.centre[variable].re.add(&offset.rounded(self.bits).0).with_precision(0));
            let travel = terms
                .iter()
                .map(|term| term.map(Ball::point).magnitude())
                .fold(Magnitude::ZERO, Magnitude::add);
            frame.radii[variable] =
                reach(sides[variable], &frame.centre[variable]).max(travel.add(travel.shifted(-2)));
        }
        Ok(Some(curve))
    }

    /// `None` unless the reduction is proved, and then whether its polynomials are mostly error.
    fn reduce(
        &self,
        examiner: &mut Examiner,
        mut frame: Frame,
        monomials: &Monomials,
    ) -> Metered<Option<bool>> {
        let Some(curve) = self.onto_the_curve(examiner.sides(), &mut frame, monomials)? else {
            return Ok(None);
        };
        for _ in 0..INFLATIONS {
            let wanted = match examiner.reduce::<Numerics>(&frame, monomials, &curve, self.meter)? {
                Reduction::Proved(reduced) => {
                    return Ok(Some(largest(reduced.polynomials().deltas.iter().copied()) > 0.1));
                }
                Reduction::Missed(wanted) => wanted,
                Reduction::Failed => break,
            };
            let [_, regular] = frame.regular();
            for variable in regular {
                let Some(wanted) = Magnitude::from_finite(1.5 * wanted[variable]) else { return Ok(None) };
                frame.radii[variable] = frame.radii[variable].max(wanted);
            }
        }
        Ok(None)
    }
}
