//! An interval of roots, in one variable.
//!
//! Between two *breaks* the equations are analytic: near each by their germs, and in the middle by spans. If identities show
//! that they vanish about one point there, they vanish on all of that open interval. Each break is decided by itself.

use dashu_ratio::RBig;

use super::tape::Tape;
use super::{Inequalities, Question};
use crate::closed::Closed;
use crate::germ::{Cases, Expansion, Germ};
use crate::local::sides;
use crate::meter::{Meter, Metered, within_budget};
use crate::number::Span;
use crate::program::{Identity, Program};

const MOST_BREAKS: usize = 200;
/// The middle of an interval is shown to be analytic in at most so many pieces.
const MOST_PIECES: usize = 2000;

/// What is asked to be proved.
#[derive(Clone, Debug)]
pub struct Outline {
    /// In closed form, from left to right.
    pub breaks: Vec<String>,
    /// Whether the roots go on below the first and above the last, as far as the region's bounds.
    pub goes_on: [bool; 2],
    /// How far from a break its germs are taken.
    pub reach: f64,
}

/// Every point of the region between its ends is a root, but for the breaks that are not. Its cover has no other root.
#[derive(Clone)]
pub struct Stretch {
    pub(super) region: Identity,
    outline: Outline,
    are_roots: Vec<bool>,
    hull: Span,
    pub(super) cover: Span,
}

struct Proof<'a> {
    program: &'a Program,
    expansion: Expansion<'a>,
    tape: Tape,
    reach: f64,
    meter: &'a Meter<'a>,
}

/// Holds the first variable's values in the region, by its bounds.
fn bounds(region: &Inequalities) -> Span {
    let end = |end: usize| {
        let compiled = region.compile(region.bounds()[0][end].as_ref()?).ok()?;
        let tape = Tape::new(&compiled.program, &[])?;
        let mut spans = Vec::new();
        tape.evaluate(&[Span::ALL], &mut spans).then(|| spans[tape.equations[0]])
    };
    Span { lo: end(0).unwrap_or(Span::ALL).lo, hi: end(1).unwrap_or(Span::ALL).hi }
}

impl Proof<'_> {
    fn is_analytic(&self, middle: Span) -> Metered<bool> {
        let mut waiting = vec![middle];
        for _ in 0..MOST_PIECES {
            let Some(side) = waiting.pop() else { return Ok(true) };
            self.meter.charge(300 * self.program.operations())?;
            if self.tape.analytic_spans(&[side]).is_none() {
                let at = if side.is_bounded() {
                    side.mid()
                } else {
                    4.0 * side.mid() + f64::from(side.lo.is_finite()) - f64::from(side.hi.is_finite())
                };
                let at = at.clamp(side.lo.max(f64::MIN), side.hi.min(f64::MAX));
                waiting.extend([Span { hi: at, ..side }, Span { lo: at, ..side }]);
            }
        }
        Ok(false)
    }

    fn is_analytic_beside(&self, point: &Closed, sign: i8) -> Metered<bool> {
        let Some((x, reach)) = sides::beside(point, sign, self.reach) else { return Ok(false) };
        let rows: Vec<usize> = (0..self.program.size()).collect();
        Ok(self.expansion.evaluate(&rows, &[x], (reach, &Cases::default()), self.meter)?.is_ok())
    }

    /// For an interval whose closed `middle` comes within the reach of each end that is a break.
    fn vanishes_between(&self, ends: [Option<&Closed>; 2], middle: Span) -> Metered<bool> {
        for (end, sign) in ends.into_iter().zip([1, -1]) {
            if !end.map_or(Ok(true), |end| self.is_analytic_beside(end, sign))? {
                return Ok(false);
            }
        }
        let near =
            middle.meet(Span::point(middle.mid()) + Span::WITHIN_ONE * Span::point(1.0 + middle.mid().abs()));
        let inner = Some(0.39 * near.lo + 0.61 * near.hi).filter(|&x| near.lo < x && x < near.hi);
        let Some(inner) = inner.and_then(|x| RBig::try_from(x).ok()) else { return Ok(false) };
        let values = self.expansion.at(&[Closed::variable(&inner)], &Cases::default(), self.meter)?;
        Ok(values.is_ok_and(|values| values.iter().all(Germ::is_zero)) && self.is_analytic(middle)?)
    }

    fn stretch(
        &self,
        outline: &Outline,
        breaks: &[(Closed, Span)],
        region: &Inequalities,
    ) -> Metered<Option<Stretch>> {
        let (bounds, reach) = (bounds(region), Span::point(self.reach));
        // The doubles that are within the reach of a break, wherever in its span that is.
        let near = |place: Span| Span { lo: (place - reach).hi, hi: (place + reach).lo };
        let beyond = |end: usize| outline.goes_on[end].then_some(None);
        let ends: Vec<Option<&(Closed, Span)>> =
            beyond(0).into_iter().chain(breaks.iter().map(Some)).chain(beyond(1)).collect();
        for pair in ends.windows(2) {
            let middle = Span {
                lo: pair[0].map_or(bounds.lo, |end| near(end.1).hi),
                hi: pair[1].map_or(bounds.hi, |end| near(end.1).lo),
            };
            if !self.vanishes_between([0, 1].map(|end| pair[end].map(|end| &end.0)), middle)? {
                return Ok(None);
            }
        }
        let [Some(first), Some(last)] = [ends.first(), ends.last()].map(|end| end.filter(|_| ends.len() > 1))
        else {
            return Ok(None);
        };
        for (end, sign) in [(first, -1), (last, 1)] {
            if let Some((point, _)) = end
                && !sides::has_no_root((self.program, &self.expansion), point, sign, self.reach, self.meter)?
            {
                return Ok(None);
            }
        }
        let decided = breaks
            .iter()
            .map(|(point, _)| self.expansion.has_the_root(std::slice::from_ref(point), self.meter));
        Ok(decided.collect::<Metered<Option<Vec<bool>>>>()?.map(|are_roots| Stretch {
            region: region.identity,
            outline: outline.clone(),
            are_roots,
            hull: Span {
                lo: first.map_or(bounds.lo, |end| end.1.lo),
                hi: last.map_or(bounds.hi, |end| end.1.hi),
            },
            cover: Span {
                lo: first.map_or(f64::NEG_INFINITY, |end| near(end.1).lo),
                hi: last.map_or(f64::INFINITY, |end| near(end.1).hi),
            },
        }))
    }
}

impl Stretch {
    /// Failure claims nothing.
    pub fn new(question: Question, outline: &Outline, meter: &Meter) -> Metered<Option<Stretch>> {
        let program = question.program();
        let read = |text: &String| {
            let (value, _) = Closed::read(text).filter(|(_, is_real)| *is_real)?;
            let place = Span::enclosing(&value.enclose(0)?.re);
            (place.width() < outline.reach / 4.0).then_some((value, place))
        };
        let fits =
            question.sides() == 1 && question.errors().is_none() && outline.breaks.len() <= MOST_BREAKS;
        let breaks =
            outline.breaks.iter().filter(|_| fits).map(read).collect::<Option<Vec<_>>>().filter(|_| fits);
        let Some((breaks, tape)) = breaks.zip(Tape::new(program, &[])) else { return Ok(None) };
        within_budget(Expansion::new(program, meter).and_then(|expansion| match expansion {
            Some(expansion) => Proof { program, expansion, tape, reach: outline.reach, meter }.stretch(
                outline,
                &breaks,
                question.region,
            ),
            None => Ok(None),
        }))
    }

    pub fn outline(&self) -> &Outline {
        &self.outline
    }

    /// For each break, whether it is a root.
    pub fn are_roots(&self) -> &[bool] {
        &self.are_roots
    }

    /// Holds its points in the region.
    pub fn hull(&self) -> Span {
        self.hull
    }
}
