//! Sets of complex numbers, as a rectangle and a range of moduli: the fast way through a region of the plane.
//!
//! The moduli keep a value away from zero while its angle goes all round, as beside a pole or where eᶻ is large.

use super::Function::{self, Cos, Cosh, Exp, Log, Recip, Sin, Sinh, Sqrt};
use super::special::gamma_patches;
use super::{Cx, EnclosingPart, Ring, Span, Special, Twofold, elementary};

/// Empty if any of its spans is.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Patch {
    pub re: Span,
    pub im: Span,
    pub size: Span,
}

/// Takes a reciprocal, a logarithm or a square root. `None` ends the formula.
pub type Primitive<'p> = &'p mut dyn FnMut(Function, Patch) -> Option<Patch>;

const HALF: Span = Span::point(0.5);
/// On a patch that is wider than this, erfc is bounded by its tail alone, which needs no balls.
const BY_THE_TAIL: f64 = 0.25;
/// Up to this size of z², the series of erf keeps some digits in pairs of doubles.
const BY_THE_SERIES: f64 = 36.0;

impl Patch {
    pub const ALL: Patch = Patch { re: Span::ALL, im: Span::ALL, size: Span::NOT_NEGATIVE };
    const EMPTY: Patch = Patch { re: Span::EMPTY, im: Span::EMPTY, size: Span::EMPTY };

    pub fn new(re: Span, im: Span) -> Patch {
        Patch::of_sizes(re, im, Span::NOT_NEGATIVE)
    }

    /// Each of the three narrows the others.
    fn of_sizes(re: Span, im: Span, size: Span) -> Patch {
        if re.is_empty() || im.is_empty() || size.is_empty() {
            return Patch::EMPTY;
        }
        let size = size
            .meet((re.squared() + im.squared()).image(Sqrt))
            .meet(Span { lo: re.abs().lo.max(im.abs().lo), ..Span::ALL });
        let within = Span { lo: -size.hi, hi: size.hi };
        Some(Patch { re: re.meet(within), im: im.meet(within), size })
            .filter(|own| !own.is_empty())
            .unwrap_or(Patch::EMPTY)
    }

    pub(super) fn polar(size: Span, angle: Span) -> Patch {
        if size.is_empty() || angle.is_empty() {
            Patch::EMPTY
        } else {
            Patch::of_sizes(size * angle.image(Cos), size * angle.image(Sin), size)
        }
    }

    pub(super) fn real(x: Span) -> Patch {
        Patch::new(x, Span::ZERO)
    }

    pub fn is_empty(self) -> bool {
        self.re.is_empty() || self.im.is_empty() || self.size.is_empty()
    }

    pub fn contains_zero(self) -> bool {
        self.size.contains(0.0)
    }

    pub fn meet(self, other: Patch) -> Patch {
        Patch::of_sizes(self.re.meet(other.re), self.im.meet(other.im), self.size.meet(other.size))
    }

    pub fn middle(self) -> Patch {
        Patch::new(Span::point(self.re.mid()), Span::point(self.im.mid()))
    }

    /// Holds every mean of its members. That may be nearer to zero than any.
    pub fn convex(self) -> Patch {
        Patch::of_sizes(self.re, self.im, Span { lo: 0.0, ..self.size })
    }

    fn turned(self) -> Patch {
        Patch { re: -self.im, im: self.re, size: self.size }
    }

    pub fn squared(self) -> Patch {
        let across = self.re * self.im;
        Patch::of_sizes(self.re.squared() - self.im.squared(), across + across, self.size.squared())
    }

    /// Whether it may have a point of the negative axis, or 0.
    pub fn meets_the_cut(self) -> bool {
        !self.im.is_off_the_cut(self.re)
    }

    /// One of the [`Primitive`] functions. With `is_above`, only that half of the plane counts, and on the cut its limit.
    pub fn primitive(self, function: Function, is_above: Option<bool>) -> Patch {
        let Patch { re, im, size } = self;
        let upper = |im: Span| {
            Some(im.meet(Span::NOT_NEGATIVE))
                .filter(|im| !im.is_empty())
                .map_or(Span::EMPTY, |im| im.angle(re))
        };
        let angle = || match is_above {
            None if !self.meets_the_cut() => im.angle(re),
            None => upper(im).hull(-upper(-im)),
            Some(true) => upper(im),
            Some(false) => -upper(-im),
        };
        match function {
            Sqrt if size == Span::ZERO => self,
            _ if size == Span::ZERO => Patch::EMPTY,
            Recip => Patch::of_sizes(re / size.squared(), -im / size.squared(), Span::ONE / size),
            Log => Patch::new(size.image(Log), angle()),
            // At 0 there is no angle, and any will do.
            _ => Patch::polar(size.image(Sqrt), if angle().is_empty() { Span::ZERO } else { angle() * HALF }),
        }
    }

    fn exp(self) -> Patch {
        Patch::polar(self.re.image(Exp), self.im)
    }

    /// The sine, or with the other two functions the cosine. Its size is √(sin² x + sinh² y).
    fn wave(self, own: Span, slope: Span) -> Patch {
        let height = self.im.image(Sinh);
        Patch::of_sizes(
            own * self.im.image(Cosh),
            slope * height,
            (own.squared() + height.squared()).image(Sqrt),
        )
    }

    /// By balls, on the disc about it. Success guarantees that the function is analytic there.
    fn by_a_disc(self, function: Function) -> Option<Patch> {
        let (re, im) = (self.re.to_ball()?, self.im.to_ball()?);
        let (value, spread) =
            elementary::on_disc(function, &Cx { re: re.mid, im: im.mid }, re.radius.hypot(im.radius), 0)?;
        let value = Patch::new(Span::enclosing(&value.re), Span::enclosing(&value.im));
        Some(value.add(&Patch::disc(spread.to_double())))
    }

    pub(super) fn disc(radius: f64) -> Patch {
        let within = Span { lo: -radius, hi: radius };
        Patch { re: within, im: within, size: Span { lo: 0.0, hi: radius } }
    }

    /// For Re z ≥ 0, erfc z = 2/√π · e^(−z²) ∫₀^∞ e^(−t² − 2zt) dt. By parts twice, that integral is (1 + R)/2z, where |2zR| is
    /// at most ∫ |(e^(−t²))″| dt, which is below 1.72. It is also at most √π/2.
    fn tail(self) -> Patch {
        if self.is_empty() {
            return self;
        }
        let over = self.primitive(Recip, None);
        let far = over.mul(&Patch::one().add(&Patch::disc((over.size * Span::point(0.86)).hi)));
        let factor = if self.contains_zero() {
            Patch::ALL
        } else {
            far.mul(&Patch::real(Span::ONE / Span::PI.image(Sqrt)))
        };
        self.squared().neg().exp().mul(&factor.meet(Patch::disc(1.0)))
    }

    /// erf z = 2/√π Σ (−z²)ᵏ z / (k! (2k + 1)). From k = 4|z²| on, all later terms together are below the last.
    fn erfc_at_the_middle(self) -> Option<Patch> {
        let size = Some(self.middle().size.squared().hi).filter(|&size| size <= BY_THE_SERIES)?;
        let z = Cx { re: self.re.mid(), im: self.im.mid() }.map(|&x| Twofold::exact(x));
        let (ratio, over) = (z.mul(&z).neg(), |n: u32| Cx::real(Twofold::quotient(1.0, n.into())));
        let (mut term, mut sum) = (z, z);
        for k in 1..=(4.0 * size) as u32 + 20 {
            term = term.mul(&ratio).mul(&over(k));
            sum = sum.add(&term.mul(&over(2 * k + 1)));
        }
        let patch = |z: Cx<Twofold>| {
            Some(Patch::new(Span::enclosing(&z.re.to_ball()?), Span::enclosing(&z.im.to_ball()?)))
        };
        let sum = patch(sum)?.add(&Patch::disc(patch(term)?.size.hi));
        Some(Patch::one().sub(&sum.mul(&Patch::zero().bell())))
    }

    fn erfc(self) -> Patch {
        let of_a_half = |re: Span| {
            Some(re).filter(|re| !re.is_empty()).map_or(Patch::EMPTY, |re| Patch::new(re, self.im))
        };
        let right = of_a_half(self.re.meet(Span::NOT_NEGATIVE)).tail();
        let left =
            Patch::real(Span::point(2.0)).sub(&of_a_half(self.re.meet(-Span::NOT_NEGATIVE)).neg().tail());
        let by_the_tail = Patch {
            re: left.re.hull(right.re),
            im: left.im.hull(right.im),
            size: left.size.hull(right.size),
        };
        if self.re.width().max(self.im.width()) > BY_THE_TAIL {
            return by_the_tail;
        }
        let is_accurate = |value: &Patch| value.re.width() < 1e-6 * value.size.hi;
        let centre = self
            .erfc_at_the_middle()
            .filter(is_accurate)
            .or_else(|| self.middle().by_a_disc(Function::Special(Special::Erfc)));
        by_the_tail
            .meet(centre.unwrap_or(Patch::ALL).sub(&self.bell().convex().mul(&self.sub(&self.middle()))))
    }

    fn bell(self) -> Patch {
        self.squared().neg().exp().mul(&Patch::real(Span::point(2.0) / Span::PI.image(Sqrt)))
    }

    /// Holds every value that the function has on it, where `primitive` does. On a cut each is a limit from one side.
    /// `None` is also for a special function that cannot be enclosed here.
    pub fn call(self, function: Function, primitive: Primitive) -> Option<Patch> {
        let mut of = |function: Function, z: Patch| primitive(function, z).filter(|_| !z.is_empty());
        let (one, half, x) = (Patch::one(), Patch::real(HALF), self.re);
        Some(match function {
            Recip | Log | Sqrt => of(function, self)?,
            Exp => self.exp(),
            Sin => self.wave(x.image(Sin), x.image(Cos)),
            Cos => self.wave(x.image(Cos), -x.image(Sin)),
            Cosh => self.turned().call(Cos, primitive)?,
            Sinh => self.turned().call(Sin, primitive)?.turned().neg(),
            Function::Tanh if x.mid() < 0.0 => self.neg().call(function, primitive)?.neg(),
            Function::Tanh => {
                let two = Patch::real(Span::point(2.0));
                of(Recip, one.add(&self.mul(&two).neg().exp()))?.mul(&two).sub(&one)
            }
            Function::Tan => self.turned().call(Function::Tanh, primitive)?.turned().neg(),
            Function::Asinh if x.mid() < 0.0 => self.neg().call(function, primitive)?.neg(),
            Function::Asinh => {
                let root = of(Sqrt, one.add(&self.squared()))?;
                of(Log, self.add(&root))?
            }
            Function::Asin => self.turned().call(Function::Asinh, primitive)?.turned().neg(),
            Function::Acos => Patch::real(Span::PI * HALF).sub(&self.call(Function::Asin, primitive)?),
            Function::Acosh => {
                let root = of(Sqrt, self.sub(&one))?.mul(&of(Sqrt, self.add(&one))?);
                of(Log, self.add(&root))?
            }
            Function::Atanh => of(Log, one.add(&self))?.sub(&of(Log, one.sub(&self))?).mul(&half),
            Function::Atan => self.turned().call(Function::Atanh, primitive)?.turned().neg(),
            Function::Bell => self.bell(),
            Function::Erf => one.sub(&self.erfc()),
            Function::Special(Special::Erfc) => self.erfc(),
            Function::Special(own @ (Special::Gamma | Special::LogGamma(_))) => {
                gamma_patches::call(own, self, primitive)?
            }
            _ => self.by_a_disc(function)?,
        })
    }
}

impl Ring for Patch {
    const COST: u64 = 120;
    const CALL_COST: u64 = 600;

    fn zero() -> Patch {
        Patch { re: Span::ZERO, im: Span::ZERO, size: Span::ZERO }
    }

    fn one() -> Patch {
        Patch { re: Span::ONE, im: Span::ZERO, size: Span::ONE }
    }

    fn is_zero(&self) -> bool {
        self.size == Span::ZERO
    }

    fn add(&self, other: &Patch) -> Patch {
        if self.is_empty() || other.is_empty() {
            return Patch::EMPTY;
        }
        let size = Span { lo: (self.size - other.size).abs().lo, hi: (self.size + other.size).hi };
        Patch::of_sizes(self.re + other.re, self.im + other.im, size)
    }

    fn mul(&self, other: &Patch) -> Patch {
        if self.is_empty() || other.is_empty() {
            return Patch::EMPTY;
        }
        let (a, b) = (self, other);
        Patch::of_sizes(a.re * b.re - a.im * b.im, a.re * b.im + a.im * b.re, a.size * b.size)
    }

    fn neg(&self) -> Patch {
        Patch { re: -self.re, im: -self.im, size: self.size }
    }

    fn apply(&self, function: Function, _: u32) -> Option<Patch> {
        let mut where_analytic = |function: Function, z: Patch| {
            let is_analytic = if function == Recip { !z.contains_zero() } else { !z.meets_the_cut() };
            is_analytic.then(|| z.primitive(function, None))
        };
        self.call(function, &mut where_analytic).filter(|value| !value.is_empty())
    }
}
