//! From a certificate's balls to decimal boxes that hold the solution and no other, and back.

use dashu_ratio::RBig;

use crate::krawczyk::Certificate;
use crate::meter::{Meter, Metered, if_defined};
use crate::number::decimal::{self, Round};
use crate::number::{Ball, Cx, Float, Magnitude, PAIR_BITS, Ring, Scalar, Span, rational_bits};
use crate::program::{Algebra, Program};

/// The exponent of the least double.
const LEAST_DOUBLE: i64 = -1074;
/// The longest bound that is read, in digits. The most `digits` that can be asked for is less.
pub const LONGEST_BOUND: usize = 200_000;

/// The bits of a bound that are kept on its way to a double, and those beyond its last decimal place.
const SHORT_BITS: i64 = 62;
const SPARE_BITS: i64 = 12;

#[derive(Clone, Copy, PartialEq)]
pub enum Style {
    /// Bounds are rounded outward to doubles first, so they also hold when read as doubles.
    Doubles,
    /// Bounds have as many digits as the radius calls for.
    Long,
}

impl Style {
    /// A style whose boxes all lie where the solution is unique. `None` if neither does.
    pub fn choose(certificate: &Certificate, wants_long: bool) -> Option<Style> {
        let fits = |style: &Style| {
            (0..certificate.region().len())
                .all(|i| certificate.is_unique_within(i, style.reach(&certificate.enclosure(i))))
        };
        [Style::Doubles, Style::Long].into_iter().skip(usize::from(wants_long)).find(fits)
    }

    /// At least the distance from the centre to any corner of the box. Rounding moves a bound by
    /// less than a quarter of the radius, and for doubles also by less than 2⁻⁵¹ of the centre or
    /// two of the least double; the distance is at most the sum of the two parts'.
    fn reach(self, z: &Cx<Ball>) -> Magnitude {
        let radii = z.re.radius.add(z.im.radius).shifted(1);
        match self {
            Style::Doubles => radii.add(z.magnitude().shifted(-50)).add(Magnitude::power(LEAST_DOUBLE + 2)),
            Style::Long => radii,
        }
    }

    pub fn write(self, z: &Cx<Ball>) -> Cx<[String; 2]> {
        z.map(|x| self.bounds(x))
    }

    /// A box for that unknown which holds the one that [`Style::write`] gives, and in which the solution
    /// is still unique. With a half-side of a quarter of the region's radius, rounding leaves it inside.
    pub fn write_outer(self, certificate: &Certificate, unknown: usize) -> Cx<[String; 2]> {
        let inner = certificate.enclosure(unknown);
        let region = Magnitude::from_finite(certificate.region()[unknown]);
        match region.map(|radius| radius.shifted(-2)).filter(|&radius| self.reach(&inner) <= radius) {
            Some(radius) => inner.map(|x| shortly(&Ball { mid: x.mid.clone(), radius }, 1)),
            None => self.write(&inner),
        }
    }

    fn bounds(self, x: &Ball) -> [String; 2] {
        if self == Style::Long {
            return shortly(x, 3);
        }
        if x.is_zero() {
            return ["0".into(), "0".into()];
        }
        let [lo, hi] = ends_beyond(x, x.magnitude().log2().map(|size| size - SHORT_BITS));
        // About zero the digits of a bound say nothing.
        let digits = if lo.is_negative() == hi.is_negative() && !lo.is_zero() { 17 } else { 2 };
        let write = |end: &Float, round| {
            let exponent = (end.top() - 53).max(LEAST_DOUBLE);
            decimal::significant(&Float::exact(end.whole_at(exponent, round), exponent), digits, round)
        };
        [write(&lo, Round::Down), write(&hi, Round::Up)]
    }
}

/// Multiples of 2^`grid` just outside the ball, which are short and so quick to write. With no grid, its ends.
#[inline]
fn ends_beyond(x: &Ball, grid: Option<i64>) -> [Float; 2] {
    let Some(grid) = grid else { return x.ends() };
    let radius = x.radius.to_float().whole_at(grid, Round::Up);
    let (lo, hi) = (x.mid.whole_at(grid, Round::Down) - &radius, x.mid.whole_at(grid, Round::Up) + radius);
    [Float::exact(lo, grid), Float::exact(hi, grid)]
}

/// A ball that holds both bounds, with all their digits.
pub fn ball([lo, hi]: &[RBig; 2]) -> Ball {
    let bits = 2 * PAIR_BITS + rational_bits(lo).max(rational_bits(hi)) as u32;
    let half = |q: RBig| Ball::from_rational(&q, bits).shifted(-1);
    half(lo + hi).widened(half(hi - lo).magnitude())
}

/// Success guarantees that the program is defined on `point`, which has about the digits of `x`.
fn evaluate<T: Scalar>(
    program: &Program,
    x: &[Rectangle],
    point: &[T],
    meter: &Meter,
) -> Metered<Option<Vec<T>>> {
    let coefficients = program.coefficients(bits_of(x), meter)?;
    let algebra = Algebra::trivial();
    let values = if_defined(program.evaluate(&algebra, &coefficients, point, meter))?;
    Ok(values.map(|values| (0..program.size()).map(|row| values.equation(row)[0].clone()).collect()))
}

pub(crate) fn bits_of(x: &[Rectangle]) -> u32 {
    2 * PAIR_BITS
        + x.iter().flat_map(|z| z.re.iter().chain(&z.im)).map(rational_bits).max().unwrap_or(0) as u32
}

/// Encloses each equation's principal values on the rectangles, which may lie on a cut.
pub(crate) fn values_on(program: &Program, x: &[Rectangle], meter: &Meter) -> Metered<Option<Vec<Cx<Ball>>>> {
    evaluate(program, x, &x.iter().map(|z| z.map(ball)).collect::<Vec<_>>(), meter)
}

/// Encloses each equation at the real parts. Success guarantees that every operation has a real value there.
pub(crate) fn real_values_on(
    program: &Program,
    x: &[Rectangle],
    meter: &Meter,
) -> Metered<Option<Vec<Ball>>> {
    let point: Vec<Ball> = x.iter().map(|z| ball(&z.re)).collect();
    if program.constants.are_real() { evaluate(program, x, &point, meter) } else { Ok(None) }
}

/// `true` guarantees that every equation is analytic about the rectangles. They are widened a little each way, so that
/// a cut on which they lie is crossed.
pub(crate) fn is_analytic_about(program: &Program, x: &[Rectangle], meter: &Meter) -> Metered<bool> {
    let margin = Magnitude::power(-i64::from(bits_of(x)));
    let point: Vec<Cx<Ball>> = x.iter().map(|z| z.map(|part| ball(part).widened(margin))).collect();
    Ok(evaluate(program, x, &point, meter)?.is_some())
}

pub fn meet(a: &Rectangle, b: &Rectangle) -> bool {
    [(&a.re, &b.re), (&a.im, &b.im)].iter().all(|(a, b)| a[0] <= b[1] && b[0] <= a[1])
}

/// The exact bounds of each part.
pub type Rectangle = Cx<[RBig; 2]>;

/// `None` unless the bounds are numbers.
pub fn read(re: &[String; 2], im: &[String; 2]) -> Option<Rectangle> {
    let part =
        |[lo, hi]: &[String; 2]| Some([decimal::read(lo, LONGEST_BOUND)?, decimal::read(hi, LONGEST_BOUND)?]);
    Some(Cx { re: part(re)?, im: part(im)? })
}

/// How a bound is read: by [`read`] or by [`read_as_doubles`].
pub type Reader = fn(&[String; 2], &[String; 2]) -> Option<Rectangle>;

pub fn read_all(boxes: &[Cx<[String; 2]>], read: Reader) -> Option<Vec<Rectangle>> {
    boxes.iter().map(|z| read(&z.re, &z.im)).collect()
}

/// A short decimal that no number in the boxes exceeds in size.
pub fn size_bound(boxes: impl Iterator<Item = Rectangle>) -> String {
    let size = |ends: &[RBig; 2]| {
        ends.iter().map(|q| Ball::from_rational(q, 32).magnitude()).fold(Magnitude::ZERO, Magnitude::max)
    };
    let sizes = boxes.map(|z| size(&z.re).add(size(&z.im)));
    decimal::significant(&sizes.fold(Magnitude::ZERO, Magnitude::max).to_float(), 2, Round::Up)
}

/// Each bound as the nearest double to it. `None` if one is not a number within their range.
pub fn read_as_doubles(re: &[String; 2], im: &[String; 2]) -> Option<Rectangle> {
    let double = |text: &String| Some(Float::from_finite(text.parse().ok()?)?.to_rational());
    let part = |[lo, hi]: &[String; 2]| Some([double(lo)?, double(hi)?]);
    Some(Cx { re: part(re)?, im: part(im)? })
}

pub fn lies_within(inner: &Rectangle, outer: &Rectangle) -> bool {
    [(&inner.re, &outer.re), (&inner.im, &outer.im)]
        .iter()
        .all(|(inner, outer)| outer[0] <= inner[0] && inner[1] <= outer[1])
}

/// Whether the rectangle lies in the open disc.
pub fn lies_in_disc(bounds: &Rectangle, centre: &Cx<Float>, radius: Magnitude) -> bool {
    let farthest = |[lo, hi]: &[RBig; 2], centre: &Float| {
        (lo - centre.to_rational()).sqr().max((hi - centre.to_rational()).sqr())
    };
    farthest(&bounds.re, &centre.re) + farthest(&bounds.im, &centre.im)
        < radius.to_float().to_rational().sqr()
}

/// Whether the rectangle holds that unknown of the certificate's solution, within its region of uniqueness.
pub fn is_proved_by(bounds: &Rectangle, certificate: &Certificate, unknown: usize) -> bool {
    let radius = Magnitude::from_finite(certificate.region()[unknown]).unwrap_or(Magnitude::ZERO);
    contains(bounds, &certificate.enclosure(unknown))
        && lies_in_disc(bounds, &certificate.guess().centre[unknown], radius)
}

/// Short bounds that hold the ball, and pass it by little more than 2^−`closeness` of its radius.
pub fn shortly(x: &Ball, closeness: i64) -> [String; 2] {
    let [lo, hi] = ends_beyond(x, x.radius.log2().map(|radius| radius - closeness - SPARE_BITS));
    let place = x.radius.log2().map(|radius| decimal::place_below(radius - closeness));
    let write = |end, round| {
        place.map_or_else(|| decimal::exactly(end), |place| decimal::at_place(end, place, round))
    };
    [write(&lo, Round::Down), write(&hi, Round::Up)]
}

/// At least the distance from `centre` to any point of the rectangle.
pub fn farthest_corner(bounds: &Rectangle, centre: &Cx<Float>) -> Magnitude {
    let farthest = |ends: &[RBig; 2], centre: &Float| {
        let distances =
            ends.iter().map(|end| Ball::from_rational(&(end - centre.to_rational()), 32).magnitude());
        distances.fold(Magnitude::ZERO, Magnitude::max)
    };
    farthest(&bounds.re, &centre.re).add(farthest(&bounds.im, &centre.im))
}

pub fn contains(bounds: &Rectangle, z: &Cx<Ball>) -> bool {
    [(&bounds.re, &z.re), (&bounds.im, &z.im)].into_iter().all(|([lower, upper], ball)| {
        let [lo, hi] = ball.ends();
        *lower <= lo.to_rational() && hi.to_rational() <= *upper
    })
}

/// Whether `outer` holds the conjugates of `inner`, which lies within it.
pub(crate) fn holds_the_mirror_image(outer: &[Rectangle], inner: &[Rectangle]) -> bool {
    inner.iter().zip(outer).all(|(inner, outer)| outer.im[0] <= -&inner.im[1] && -&inner.im[0] <= outer.im[1])
}

/// The doubles between two bounds. It may be empty.
pub fn inward([lo, hi]: &[RBig; 2]) -> Span {
    Span { lo: nearest_doubles(lo).hi, hi: nearest_doubles(hi).lo }
}

/// Doubles that hold two bounds.
pub fn outward([lo, hi]: &[RBig; 2]) -> Span {
    Span { lo: nearest_doubles(lo).lo, hi: nearest_doubles(hi).hi }
}

fn nearest_doubles(q: &RBig) -> Span {
    match q.to_f64().value() {
        x if RBig::try_from(x).is_ok_and(|exact| exact == *q) => Span::point(x),
        x => Span { lo: x.next_down(), hi: x.next_up() },
    }
}
