//! The functions on spans: their values, their slopes, and the arguments that give a value.

use super::kernels::{self, Angle, LARGEST_ANGLE};
use super::{Span, down, up};
use crate::number::Function::{
    self, Abs, Acos, Acosh, Asin, Asinh, Atan, Atanh, Bell, Cbrt, Cos, Cosh, Erf, Exp, Log, Recip, Sign, Sin,
    Sinh, Sqrt, Step, Tan, Tanh,
};

use crate::number::Special;

const HALF: Span = Span::point(0.5);
const HALF_PI: Span = Span { lo: Span::PI.lo / 2.0, hi: Span::PI.hi / 2.0 };
const FROM_ONE: Span = Span { lo: 1.0, hi: f64::INFINITY };

/// The closure of the set where the function has a real value.
fn domain(function: Function) -> Span {
    match function {
        Sqrt | Log => Span::NOT_NEGATIVE,
        Asin | Acos | Atanh => Span::WITHIN_ONE,
        Acosh => FROM_ONE,
        Function::Special(special) => special.domain(),
        _ => Span::ALL,
    }
}

/// An odd function, from its value at sizes.
fn odd(x: f64, of_size: impl Fn(Span) -> Span) -> Span {
    let size = if x == 0.0 { Span::ZERO } else { of_size(Span::point(x.abs())).meet(Span::NOT_NEGATIVE) };
    if x < 0.0 { -size } else { size }
}

/// Narrows `value`, for a function that is within |x|³ of x up to ½. Its formula cancels there.
fn near_the_identity(x: Span, value: Span) -> Span {
    if x.hi <= 0.5 { value.meet(x + x.power(3) * Span::WITHIN_ONE) } else { value }
}

impl Span {
    /// For a rising function, whose values tend to the ends of `range` at the ends of its `domain`.
    #[inline(always)]
    fn rising(self, domain: Span, range: Span, at: impl Fn(f64) -> Span) -> Span {
        let lo = if self.lo <= domain.lo { range.lo } else { at(self.lo).lo };
        let hi = if self.hi >= domain.hi { range.hi } else { at(self.hi).hi };
        Span { lo, hi }.meet(range)
    }

    /// Holds every real value of the function on it.
    pub fn image(self, function: Function) -> Span {
        let domain = domain(function);
        let x = self.meet(domain);
        let right_angles = Span { lo: -HALF_PI.hi, hi: HALF_PI.hi };
        match function {
            _ if x.is_empty() => Span::EMPTY,
            Recip => Span::ONE / x,
            Sqrt => Span { lo: down(x.lo.sqrt()), hi: up(x.hi.sqrt()) },
            Cbrt => x.root(3),
            Exp => x.rising(domain, Span::NOT_NEGATIVE, kernels::exp),
            Log if x.hi == 0.0 => Span::EMPTY,
            Log => x.rising(domain, Span::ALL, kernels::log),
            Sin => x.sine(0),
            Cos => x.sine(1),
            Tan if !x.is_inside(Tan) => Span::ALL,
            Tan => x.rising(domain, Span::ALL, |x| Angle::new(x).sine(0) / Angle::new(x).sine(1)),
            Asin => x.rising(domain, right_angles, |x| {
                let cosine = |x: Span| ((Span::ONE - x) * (Span::ONE + x)).image(Sqrt);
                odd(x, |x| (x / (Span::ONE + cosine(x))).image(Atan) * Span::point(2.0))
            }),
            Acos => (HALF_PI - x.image(Asin)).meet(Span::NOT_NEGATIVE),
            Atan => x.rising(domain, right_angles, kernels::atan),
            Sinh => x.rising(domain, Span::ALL, kernels::sinh),
            Cosh => {
                x.abs().rising(Span::NOT_NEGATIVE, FROM_ONE, |x| (kernels::exp(x) + kernels::exp(-x)) * HALF)
            }
            Tanh => x.rising(domain, Span::WITHIN_ONE, |x| {
                odd(x.clamp(-30.0, 30.0), |x| x.image(Sinh) / x.image(Cosh))
            }),
            Asinh => x.rising(domain, Span::ALL, |x| {
                odd(x, |x| near_the_identity(x, (x + (x.squared() + Span::ONE).image(Sqrt)).image(Log)))
            }),
            Acosh => x.rising(domain, Span::NOT_NEGATIVE, |x| {
                let x = Span::point(x);
                (x + (x - Span::ONE).image(Sqrt) * (x + Span::ONE).image(Sqrt)).image(Log)
            }),
            Atanh if x.abs().lo == 1.0 => Span::EMPTY,
            Atanh => x.rising(domain, Span::ALL, |x| {
                odd(x, |x| near_the_identity(x, ((Span::ONE + x) / (Span::ONE - x)).image(Log) * HALF))
            }),
            Erf => x.rising(domain, Span::WITHIN_ONE, kernels::erf),
            Bell => kernels::bell(x),
            Abs => x.abs(),
            Step => Span { lo: f64::from(x.lo > 0.0), hi: f64::from(x.hi > 0.0) },
            Function::Special(special) => special.image(x),
            Sign => Span {
                lo: if x.lo >= 0.0 { 1.0 } else { -1.0 },
                hi: if x.hi > 0.0 || x.lo == 0.0 { 1.0 } else { -1.0 },
            },
        }
    }

    /// The sine after so many `more` quarter turns.
    #[inline]
    fn sine(self, more: i64) -> Span {
        if self.width() > 7.0 || self.magnitude() > LARGEST_ANGLE {
            return Span::WITHIN_ONE;
        }
        let first = Angle::new(self.lo);
        let last = Angle::new(self.hi);
        let passes = |quarter: i64| {
            let from = first.quarters_above() + more;
            from + (quarter - from).rem_euclid(4) <= last.quarters_below() + more
        };
        let ends = if self.lo == self.hi { first.sine(more) } else { first.sine(more).hull(last.sine(more)) };
        Span { lo: if passes(3) { -1.0 } else { ends.lo }, hi: if passes(1) { 1.0 } else { ends.hi } }
    }

    /// Holds its powers, which also have a value at 0 for an exponent that is not negative, and below 0 for a whole one.
    pub fn real_power(self, exponent: Span) -> Span {
        let of_sizes = |sizes: Span| match sizes.image(Log) {
            logarithm if logarithm.is_empty() => logarithm,
            logarithm => (exponent * logarithm).image(Exp),
        };
        let at_zero = Span { lo: 0.0, hi: f64::from(exponent.contains(0.0)) };
        let mut power = of_sizes(self);
        if self.contains(0.0) && exponent.hi >= 0.0 {
            power = power.hull(at_zero);
        }
        if self.lo < 0.0 && exponent.lo.ceil() <= exponent.hi {
            power = power.hull(of_sizes(-self)).hull(-of_sizes(-self));
        }
        power
    }

    /// `true` guarantees that the function is real and analytic all over it.
    pub fn is_analytic(self, function: Function) -> bool {
        let has_a_kink = function.is_only_real() && self.contains(0.0);
        // A step outward leaves out the ends of the domain.
        let about = Span { lo: self.lo.next_down(), hi: self.hi.next_up() };
        if matches!(function, Recip | Log) {
            self.is_inside(function)
        } else {
            about.is_inside(function) && !has_a_kink
        }
    }

    /// Whether the points (x, y), for y in it, miss the origin and the negative axis.
    pub fn is_off_the_cut(self, x: Span) -> bool {
        x.lo > 0.0 || !self.contains(0.0)
    }

    /// Holds the angle of every point (x, y) but the origin, for y in it. That is π on the negative axis.
    pub fn angle(self, x: Span) -> Span {
        // Above the axis it is a right angle less the arctangent of x/y.
        let above = |y: Span| match y {
            _ if y.is_empty() || y.hi <= 0.0 => Span::EMPTY,
            _ if x.lo > 0.0 => (y / x).image(Atan),
            _ => (HALF_PI - (x / y).image(Atan)).meet(Span::NOT_NEGATIVE),
        };
        let on_the_axis =
            |is_met: bool, angle: Span| if is_met && self.contains(0.0) { angle } else { Span::EMPTY };
        let sides = above(self.meet(Span::NOT_NEGATIVE)).hull(-above((-self).meet(Span::NOT_NEGATIVE)));
        sides.hull(on_the_axis(x.hi > 0.0, Span::ZERO)).hull(on_the_axis(x.lo < 0.0, Span::PI))
    }

    /// Holds the real roots of this degree, which for an even degree are taken not to be negative.
    pub fn root(self, degree: u32) -> Span {
        let of_size = |x: Span| (x.image(Log) / Span::point(degree.into())).image(Exp);
        match degree {
            1 => self,
            _ if degree.is_multiple_of(2) => match self.image(Sqrt) {
                roots if roots.is_empty() => roots,
                roots => roots.root(degree / 2),
            },
            _ => self.rising(Span::ALL, Span::ALL, |x| odd(x, of_size)),
        }
    }

    /// `true` guarantees that the function has a real value all over it, and is continuous unless it is a step.
    pub fn is_inside(self, function: Function) -> bool {
        match function {
            Recip => !self.contains(0.0),
            Log => self.lo > 0.0,
            Atanh => self.magnitude() < 1.0,
            Tan => !self.sine(1).contains(0.0),
            Function::Special(special) => special.is_defined_on(self),
            _ => self.lies_within(domain(function)),
        }
    }

    /// Holds the slope of every chord of a function that is continuous on it, with values in `value`.
    pub fn slopes(self, function: Function, value: Span) -> Span {
        let over = |x: Span| Some(Span::ONE / x).filter(|x| !x.is_empty()).unwrap_or(Span::ALL);
        let over_root = |x: Span| over(x.max(Span::ZERO).image(Sqrt));
        match function {
            Recip => -value.squared(),
            Sqrt => over(value + value),
            Cbrt => over(value.squared() * Span::point(3.0)),
            Exp => value,
            Log => over(self),
            Sin => self.sine(1),
            Cos => self.sine(2),
            Tan => Span::ONE + value.squared(),
            Asin => over_root(Span::ONE - self.squared()),
            Acos => -over_root(Span::ONE - self.squared()),
            Atan => over(Span::ONE + self.squared()),
            Sinh => self.image(Cosh),
            Cosh => self.image(Sinh),
            Tanh => over(self.image(Cosh).squared()),
            Asinh => over_root(Span::ONE + self.squared()),
            Acosh => over_root(self.squared() - Span::ONE),
            Atanh => over((Span::ONE - self.squared()).max(Span::ZERO)),
            Erf => kernels::bell(self),
            Abs => self.image(Sign),
            Step if self.lo > 0.0 || self.hi <= 0.0 => Span::ZERO,
            Sign | Bell | Step => Span::ALL,
            Function::Special(special) => special.slopes(self),
        }
    }

    /// The members at which the function has a real value in `value`, which is within its range.
    pub fn with_value(self, function: Function, value: Span) -> Span {
        let inverse = |inverse: Function| self.meet(value.image(inverse));
        match function {
            Recip => self.with_product(Span::ONE, value),
            Sqrt => self.meet(value.squared()),
            Cbrt => self.meet(value.power(3)),
            Exp => inverse(Log),
            Log => inverse(Exp),
            Sin => self.with_angle(value.image(Asin), Span::ZERO, true),
            Cos => self.with_angle(value.image(Asin), -HALF, true),
            Tan => self.with_angle(value.image(Atan), Span::ZERO, false),
            Asin => inverse(Sin),
            Acos => inverse(Cos),
            Atan => {
                let end = |angle: f64, beyond: f64| {
                    if angle.abs() < HALF_PI.lo { Span::point(angle).image(Tan) } else { Span::point(beyond) }
                };
                self.meet(Span {
                    lo: end(value.lo, f64::NEG_INFINITY).lo,
                    hi: end(value.hi, f64::INFINITY).hi,
                })
            }
            Sinh => inverse(Asinh),
            Cosh => self.with_size(value.image(Acosh)),
            Tanh => inverse(Atanh),
            Asinh => inverse(Sinh),
            Acosh => inverse(Cosh),
            Atanh => inverse(Tanh),
            Erf => inverse(Function::Special(Special::Erfinv)),
            Step => {
                let side = |height: f64, side: Span| {
                    if value.contains(height) { self.meet(side) } else { Span::EMPTY }
                };
                side(0.0, -Span::NOT_NEGATIVE).hull(side(1.0, Span::NOT_NEGATIVE))
            }
            Function::Special(special) => special.with_value(self, value),
            Abs => self.with_size(value),
            Sign | Bell => self,
        }
    }

    /// The members in (k + `shift`) π + `angles` for some whole k, where odd k `mirror` the angles. Those are
    /// within a right angle of 0, and `shift` is at most ½.
    fn with_angle(self, angles: Span, shift: Span, mirror: bool) -> Span {
        let branch = |k: f64| {
            let is_mirrored = mirror && (k as i64) % 2 != 0;
            (Span::point(k) + shift) * Span::PI + if is_mirrored { -angles } else { angles }
        };
        // The branches rise with k. The first that is tried lies below the end, and the last above it.
        let inward = |end: f64, direction: f64| {
            let first = (end / Span::PI.lo - shift.lo).round_ties_even() - direction;
            let mut branches = (0..3).map(|step| branch(first + direction * f64::from(step)));
            branches.find(|branch| if direction > 0.0 { branch.hi >= end } else { branch.lo <= end })
        };
        let moved =
            |end: f64, direction| (end.abs() < LARGEST_ANGLE).then(|| inward(end, direction)).flatten();
        if angles.is_empty() {
            return angles;
        }
        self.meet(Span {
            lo: moved(self.lo, 1.0).map_or(self.lo, |branch| branch.lo),
            hi: moved(self.hi, -1.0).map_or(self.hi, |branch| branch.hi),
        })
    }
}
