//! Finds the exact place of a kink, a jump, the end of a domain or a pole, and the largest box about it that is proved.

use viss_proof::boxes::{self, Style};
use viss_proof::closed::Closed;
use viss_proof::facts::{Boxes, Clearing, Corner};
use viss_proof::meter::{Meter, Metered, within_budget};
use viss_proof::number::{Ball, Cx, Float, Magnitude, Span};
use viss_proof::region::{Slopes, Tape};

use super::Terrain;
use super::policy::{can_be_split, split_point};
use crate::Monitor;
use crate::naming::{self, Thoroughness};

/// The work allowed for one corner.
const WORK: u64 = 400_000_000;
/// The box about it reaches this share of its place or of its variable's unit, if that is proved, and else the next.
const REACHES: [f64; 9] = [0.1, 1e-2, 1e-3, 1e-4, 1e-6, 1e-9, 1e-12, 1e-20, 1e-50];
/// The search for a break looks at no more spans than this.
const MOST_LOOKS: usize = 6000;

/// Whether the equations are analytic all over a span, or have a value nowhere on it.
fn is_plain(tape: &Tape, side: Span) -> bool {
    tape.is_analytic_on(&[side]) || tape.has_no_value(&[side]) && side.lo < side.hi
}

/// A narrow span about the first place in `side` that is not plain, from its lower end or else from its upper one.
pub(super) fn first_break(tape: &Tape, side: Span, is_rising: bool, meter: &Meter) -> Option<Span> {
    let mut waiting = vec![side];
    let work = Slopes::cost(tape);
    let found =
        (0..MOST_LOOKS).take_while(|_| meter.charge(work).is_ok()).find_map(|_| match waiting.pop()? {
            side if is_plain(tape, side) => None,
            side if side.contains(0.0) && side.magnitude() < 1e-100 => Some(Span::ZERO),
            side if !can_be_split(side) => Some(side),
            side => {
                let at = split_point(side, 1.0, true).clamp(side.lo, side.hi);
                let halves = [Span { lo: at, ..side }, Span { hi: at, ..side }];
                waiting.extend(if is_rising { halves } else { [halves[1], halves[0]] });
                None
            }
        })?;
    // Where a divisor has a double zero, rounding blurs the place.
    let reach = |direction: f64| {
        let steps = (0..48).map(|power| direction * found.magnitude() * 1e-15 * 2f64.powi(power));
        steps
            .map(|step| found.mid() + step)
            .find(|&x| is_plain(tape, Span::point(x).hull(Span::point(x.next_up()))))
    };
    let blurred = Span { lo: reach(-1.0).unwrap_or(found.lo), hi: reach(1.0).unwrap_or(found.hi) };
    let is_at_zero =
        found.magnitude() < 1e-5 && !is_plain(tape, Span::ZERO) && (reach(-found.mid().signum()).is_none());
    found.is_bounded().then_some(if is_at_zero { Span::ZERO } else { found.hull(blurred) })
}

fn around(x: &Ball, radius: f64) -> [String; 2] {
    boxes::shortly(&x.clone().widened(Magnitude::from_finite(radius).unwrap_or(Magnitude::ZERO)), 3)
}

fn real_box(re: [String; 2]) -> Cx<[String; 2]> {
    Cx { re, im: ["0".into(), "0".into()] }
}

pub(super) struct Corners<'a> {
    pub terrain: Terrain<'a>,
    pub units: &'a [f64],
    pub digits: Option<u32>,
    pub monitor: &'a dyn Monitor,
}

impl Corners<'_> {
    fn bits(&self) -> u32 {
        self.digits.filter(|&digits| digits > 15).map_or(0, |digits| 4 * digits + 64)
    }

    /// The radii to try about a point, as far as its own box leaves room.
    fn radii(&self, point: &[Cx<Ball>]) -> impl Iterator<Item = Vec<f64>> {
        let sizes: Vec<f64> = point.iter().map(|z| z.magnitude().to_double()).collect();
        let radii = move |reach: f64| {
            let radius = |(size, unit): (&f64, &f64)| {
                Some(reach * size.max(*unit)).filter(|&radius| radius > 1e-13 * size)
            };
            sizes.iter().zip(self.units).map(radius).collect::<Option<Vec<f64>>>()
        };
        REACHES.into_iter().map_while(radii)
    }

    fn at(&self, texts: &[String], meter: &Meter) -> Metered<Option<Corner>> {
        let Terrain { system, question, .. } = self.terrain;
        let enclose = |text: &String| Closed::read(text)?.0.enclose(self.bits());
        let Some(point) = texts.iter().map(enclose).collect::<Option<Vec<_>>>() else { return Ok(None) };
        let style = if self.bits() > 0 { Style::Long } else { Style::Doubles };
        for radii in self.radii(&point) {
            let corner = if question.is_in_the_plane() {
                let outer =
                    point.iter().zip(&radii).map(|(z, &radius)| z.map(|x| around(x, radius))).collect();
                Clearing::of_a_pole(system, texts, outer, meter)?.map(Corner::Clear)
            } else {
                let inner: Boxes = point.iter().map(|z| style.write(&Cx::real(z.re.clone()))).collect();
                let outer =
                    point.iter().zip(&radii).map(|(z, &radius)| real_box(around(&z.re, radius))).collect();
                Corner::at(system, texts, [inner, outer], meter)?
            };
            if corner.is_some() {
                return Ok(corner);
            }
            meter.charge(0)?;
        }
        Ok(None)
    }

    /// A root with no closed form, in a narrow span.
    fn by_a_factor(&self, place: Span) -> Option<Corner> {
        let x = place.to_ball().filter(|_| self.bits() == 0)?;
        let inner: Boxes = [Style::Doubles.write(&Cx::real(x.clone()))].into();
        let centre = [Cx::real(Ball::point(&Float::from_finite(place.mid())?))];
        let prove = |radii: Vec<f64>| {
            Corner::of_a_factor(self.terrain.system, [inner.clone(), [real_box(around(&x, radii[0]))].into()])
        };
        self.radii(&centre).find_map(prove).map(Corner::Root)
    }

    /// At a point in these sides. In one real variable, `has_a_break` asks for the place where they are not analytic.
    pub fn within(&self, sides: &[Span], has_a_break: bool) -> Metered<Option<Corner>> {
        let Terrain { system, question, .. } = self.terrain;
        let (size, meter) = (system.variables.len(), Meter::new(self.monitor, WORK));
        let mut place: Vec<Cx<Span>> = (0..size)
            .map(|i| Cx { re: sides[i], im: sides.get(size + i).copied().unwrap_or(Span::ZERO) })
            .collect();
        if let ([side], true) = (sides, has_a_break) {
            let found = Tape::new(question.program(), &[]).and_then(|tape| {
                if side.contains(0.0) && !is_plain(&tape, Span::ZERO) {
                    Some(Span::ZERO)
                } else {
                    first_break(&tape, *side, true, &meter)
                }
            });
            let Some(found) = found else { return Ok(None) };
            place[0].re = found;
        }
        for texts in naming::points(&place, &self.terrain.known_constants(), Thoroughness::Full) {
            if let Some(corner) = within_budget(self.at(&texts, &meter))? {
                return Ok(Some(corner));
            }
        }
        Ok((sides.len() == 1).then(|| self.by_a_factor(place[0].re)).flatten())
    }
}
