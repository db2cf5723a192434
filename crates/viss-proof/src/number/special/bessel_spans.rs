//! Bessel functions on the real line: Taylor polynomials on short cells, and what is known of their shape on long spans.
//!
//! - **Cells.** Balls give f and f′ at a cell's centre, and the change M over a disc 8 times as wide. The differential
//!   equation gives the other coefficients, and by Cauchy's estimate those from the n-th on add at most 2M/8ⁿ.
//! - **Monotone.** (x f′)′ = (ν²/x ∓ x) f. So while that factor is positive, a solution that starts with f f′ > 0 keeps it, and one
//!   that ends with f f′ < 0 had it. That gives I and K for ν ≥ 0 everywhere, and J and Y below ν. Y first turns beyond 2, and so does J₀.
//! - **Near zero.** Let d be the distance from ν to a whole number. For x² ≤ d min(|ν|, 1)/4 the first term of the series of J or I
//!   outweighs the rest, in x f′ too.
//! - **Far out.** Beyond |ν|, f² + x² f′² / (x² − ν²) falls for J and Y, as its derivative is −2x³ f′² / (x² − ν²)².

use std::cell::RefCell;
use std::hash::BuildHasher;
use std::rc::Rc;

use rustc_hash::{FxBuildHasher, FxHashMap};

use super::bessel::{Bessel, Cylinder, LONGEST_SERIES};
use super::{Special, span_of, value_at};
use crate::number::Function::Sqrt;
use crate::number::toll::{spend_once, with_its_toll};
use crate::number::{Cx, Magnitude, Scalar, Span, power_of_two};

const TERMS: usize = 24;
const BITS: u32 = 72;
/// A span over more cells than this is long.
const MOST_CELLS: usize = 6;
/// A thread keeps this many cells, which take about 2 MB. They do not change any value.
const MOST_KEPT: usize = 4096;
/// Cells have exact centres, and their powers do not underflow, between these.
const WITH_CELLS: Span = Span { lo: 1e-100, hi: 1e14 };
const RISING: Span = Span { lo: f64::MAX, hi: f64::INFINITY };

/// A polynomial in the distance from the centre, in units of the width. Its first coefficient has the error too.
type Cell = Option<Rc<[Span]>>;

thread_local! {
    /// Each with the work of making it.
    static CELLS: RefCell<FxHashMap<(Bessel, u64), (Cell, u64)>> = RefCell::default();
}

fn signed(x: Span, is_negated: bool) -> Span {
    if is_negated { -x } else { x }
}

impl Bessel {
    fn order_span(self) -> Span {
        let fraction = Span::point(self.numerator.into()) / Span::point(self.denominator.into());
        Span::point(self.floor.into()).exact_sum(fraction)
    }

    /// The centre and the width of the cell that has `x`. The centre alone tells it from the others.
    fn cell_of(self, x: f64) -> (f64, f64) {
        let binade = |x: f64| power_of_two((x.to_bits() >> 52) as i64 - 1023);
        let width = (binade(x) / binade(16.0 + 2.0 * self.order_span().magnitude())).min(1.0);
        (((x / width).floor() + 0.5) * width, width)
    }

    /// With x = c + ht, the equation x² f″ + x f′ + (±x² − ν²) f = 0 gives each coefficient from the four before it.
    fn new_cell(self, centre: f64, width: f64) -> Cell {
        let local = self.local(
            &Scalar::from_doubles(Cx::real(centre), BITS),
            Magnitude::from_finite(4.0 * width)?,
            BITS,
        )?;
        let whole = |k: usize| Span::point(k as f64);
        let ratio = Span::point(width) / Span::point(centre);
        let square = signed(Span::point(width).squared(), !self.kind.oscillates());
        let mut c = vec![Span::ZERO, Span::ZERO, span_of(Some(&local.value))];
        c.push(span_of(Some(&local.slope)) * Span::point(width));
        for k in 0..TERMS - 2 {
            let own = (whole(k * k) - self.order_span().squared()) * ratio.squared() + square;
            let sum = whole((k + 1) * (2 * k + 1)) * ratio * c[k + 3]
                + own * c[k + 2]
                + square * ratio * (whole(2) * c[k + 1] + ratio * c[k]);
            c.push(-sum / whole((k + 1) * (k + 2)));
        }
        c[2] = c[2] + Span::WITHIN_ONE * Span::point(local.spread.shifted(1 - 3 * TERMS as i64).to_double());
        c.iter().all(|own| own.is_bounded()).then(|| c[2..].into())
    }

    /// For a short span.
    fn by_cells(self, x: Span) -> Option<Span> {
        x.lies_within(WITH_CELLS).then_some(())?;
        let next = |&(centre, width): &(f64, f64)| {
            (centre + width / 2.0 < x.hi).then(|| self.cell_of(centre + width / 2.0))
        };
        let cells: Vec<(f64, f64)> =
            std::iter::successors(Some(self.cell_of(x.lo)), next).take(MOST_CELLS + 1).collect();
        (cells.len() <= MOST_CELLS).then_some(())?;
        cells.into_iter().try_fold(Span::EMPTY, |hull, (centre, width)| {
            let key = (self, centre.to_bits());
            let (cell, work) = CELLS.with_borrow(|known| known.get(&key).cloned()).unwrap_or_else(|| {
                let cell = with_its_toll(|| self.new_cell(centre, width));
                CELLS.with_borrow_mut(|known| {
                    if known.len() == MOST_KEPT {
                        known.clear();
                    }
                    known.insert(key, cell.clone());
                });
                cell
            });
            spend_once(FxBuildHasher.hash_one(key), work);
            let t = ((x - Span::point(centre)) / Span::point(width)).meet(Span { lo: -0.5, hi: 0.5 });
            Some(hull.hull(cell?.iter().rev().fold(Span::ZERO, |sum, &term| sum * t + term)))
        })
    }

    fn at(self, x: f64) -> Span {
        self.by_cells(Span::point(x)).unwrap_or_else(|| value_at(Special::Bessel(self), x))
    }

    /// It is monotone from 0 to here.
    fn end_of_monotony(self) -> f64 {
        let order = self.order_span();
        let fraction =
            f64::from(self.numerator.min(self.denominator - self.numerator)) / f64::from(self.denominator);
        match (self.kind, self.floor >= 0) {
            (Cylinder::K, _) | (Cylinder::I, true) => f64::INFINITY,
            (Cylinder::J, true) if order != Span::ZERO => order.lo,
            (Cylinder::J | Cylinder::Y, true) => order.lo.max(2.0),
            (Cylinder::J | Cylinder::I, false) => 0.49 * (fraction * order.abs().lo.min(1.0)).sqrt(),
            (Cylinder::Y, false) => 0.0,
        }
    }

    fn where_monotone(self, x: Span) -> Span {
        let at_zero = match self.kind {
            _ if self.is_bounded_at_zero() => Span::point(f64::from(self.order_span() == Span::ZERO)),
            Cylinder::K => RISING,
            Cylinder::Y => -RISING,
            // The sign of Γ(ν + 1).
            _ => signed(RISING, self.floor % 2 == 0),
        };
        let at = |x: f64| match self.kind {
            _ if x == 0.0 => at_zero,
            Cylinder::I if x > LONGEST_SERIES => Span { hi: f64::INFINITY, ..self.at(LONGEST_SERIES) },
            _ if x.is_infinite() => Span::ZERO,
            _ => self.at(x),
        };
        let is_positive = self.kind == Cylinder::K || self.is_bounded_at_zero();
        at(x.lo).hull(at(x.hi)).meet(if is_positive { Span::NOT_NEGATIVE } else { Span::ALL })
    }

    fn beyond_monotony(self, x: Span) -> Span {
        let known = if self.kind == Cylinder::J && self.floor >= 0 { Span::WITHIN_ONE } else { Span::ALL };
        let order = self.order_span();
        let amplitude = || {
            let from = x.lo.min(WITH_CELLS.hi / 2.0);
            let slope = order / Span::point(from) * self.at(from) - self.moved(1).at(from);
            let room = Span::ONE - (order / Span::point(from)).squared();
            (self.at(from).squared() + slope.squared() / room).image(Sqrt) * Span::WITHIN_ONE
        };
        let is_far = self.kind.oscillates() && x.lo > 1.001 * order.magnitude() + 0.5;
        self.by_cells(x).or_else(|| is_far.then(amplitude)).unwrap_or(Span::ALL).meet(known)
    }

    pub(super) fn image(self, x: Span) -> Span {
        if let Some((other, is_negated)) = self.mirrored() {
            return signed(other.image(x), is_negated);
        }
        if x.lo < 0.0 {
            let left = signed(self.image((-x).meet(Span::NOT_NEGATIVE)), self.floor % 2 != 0);
            return if x.hi > 0.0 { left.hull(self.image(Span { lo: 0.0, ..x })) } else { left };
        }
        match self.end_of_monotony() {
            end if x.hi <= end && end > 0.0 => self.where_monotone(x),
            end if x.lo >= end => self.beyond_monotony(x),
            end => {
                self.where_monotone(Span { hi: end, ..x }).hull(self.beyond_monotony(Span { lo: end, ..x }))
            }
        }
    }

    pub(super) fn slopes(self, x: Span) -> Span {
        let [below, above] = self.kind.signs_of_the_slope();
        (signed(self.moved(-1).image(x), below) + signed(self.moved(1).image(x), above)) * Span::point(0.5)
    }
}
