//! Every enclosing type against exact rationals.

use dashu_ratio::RBig;
use fastrand::Rng;

use super::decimal::{self, Round};
use super::{Ball, Cx, Float, Interval, Magnitude, Pair, Part, Ring, Twofold, power_of_two};

/// Ordinary, short, subnormal, huge and zero values, of either sign.
pub fn awkward_double(rng: &mut Rng) -> f64 {
    let fraction = f64::from_bits(1f64.to_bits() | rng.u64(..1 << 52));
    let size = match rng.u8(..12) {
        0 => 0.0,
        1 => f64::from_bits(1 << rng.u8(..52) | rng.u64(..4)),
        2 => fraction * power_of_two(rng.i64(1015..=1023)),
        3 => fraction * power_of_two(rng.i64(-1022..=1023)),
        4 => fraction * power_of_two(rng.i64(-560..=-440)),
        5 | 6 => f64::from(rng.u8(1..9)) / 4.0,
        _ => fraction * power_of_two(rng.i64(-4..=4)),
    };
    if rng.bool() { size } else { -size }
}

/// By dashu's own conversion.
pub fn exact(x: f64) -> RBig {
    RBig::try_from(x).unwrap()
}

/// An enclosing type that can be compared with the truth.
pub trait Bounded: Part + std::fmt::Debug {
    /// The exact ends. `None` stands for an unbounded one.
    fn bounds(&self) -> [Option<RBig>; 2];

    fn holds(&self, truth: &RBig) -> bool {
        let [lo, hi] = self.bounds();
        lo.is_none_or(|lo| lo <= *truth) && hi.is_none_or(|hi| *truth <= hi)
    }
}

impl Bounded for Interval {
    fn bounds(&self) -> [Option<RBig>; 2] {
        self.ends().map(|end| end.is_finite().then(|| exact(end)))
    }
}

impl Bounded for Twofold {
    fn bounds(&self) -> [Option<RBig>; 2] {
        let finite = [self.mid.hi, self.mid.lo, self.radius].iter().all(|x| x.is_finite());
        [-self.radius, self.radius]
            .map(|reach| finite.then(|| exact(self.mid.hi) + exact(self.mid.lo) + exact(reach)))
    }
}

impl Bounded for Ball {
    fn bounds(&self) -> [Option<RBig>; 2] {
        self.ends().map(|end| Some(end.to_rational()))
    }
}

/// An enclosure, and a number at its very edge.
fn draw<T: Bounded>(rng: &mut Rng, bits: u32) -> (T, RBig) {
    let hi = awkward_double(rng) / 2.0;
    let mut small = || if rng.bool() { 0.0 } else { hi * power_of_two(-rng.i64(2..120)) / 3.0 };
    let (mid, radius) = (Pair::sum(hi, small()), small().abs());
    let edge = exact(mid.hi) + exact(mid.lo) + exact(if rng.bool() { radius } else { -radius });
    (T::from_twofold(&Twofold { mid, radius }, bits), edge)
}

fn operations_enclose<T: Bounded>() {
    let mut rng = Rng::with_seed(2);
    let mut bounded = 0;
    for _ in 0..6000 {
        let bits = rng.u32(2..200);
        let [(a, x), (b, y), (c, z)] = [(); 3].map(|()| draw::<T>(&mut rng, bits));
        let mut fused = c.clone();
        fused.add_product(&a, &b);
        let chained = a.mul(&b).sub(&c).mul(&a);
        bounded += usize::from(chained.bounds().iter().all(Option::is_some));
        let results = [
            (a.add(&b), &x + &y),
            (a.mul(&b), &x * &y),
            (fused, &z + &x * &y),
            (chained, (&x * &y - &z) * &x),
        ];
        for (enclosure, truth) in results {
            assert!(enclosure.holds(&truth), "{a:?} {b:?} {c:?} gave {enclosure:?}");
        }
    }
    assert!(bounded > 4000, "only {bounded} results were bounded");
}

#[test]
fn intervals_enclose() {
    operations_enclose::<Interval>();
}

#[test]
fn twofolds_enclose() {
    operations_enclose::<Twofold>();
}

#[test]
fn long_sums_of_twofolds_enclose() {
    let mut rng = Rng::with_seed(6);
    let mut bounded = 0;
    for _ in 0..1500 {
        let mut real = (Twofold::zero(), RBig::ZERO);
        let mut complex = (Cx::<Twofold>::zero(), Cx::<RBig>::zero());
        for _ in 0..rng.u8(1..6) {
            let [(a, x), (b, y)] = [(); 2].map(|()| {
                let [(re, x), (im, y)] = [(); 2].map(|()| draw::<Twofold>(&mut rng, 106));
                (Cx { re, im }, Cx { re: x, im: y })
            });
            real.0.accumulate(&a.re, &b.re);
            real.1 += &x.re * &y.re;
            complex.0.accumulate(&a, &b);
            complex.1 = complex.1.add(&x.mul(&y));
        }
        complex.0.tidy();
        assert!(
            real.0.holds(&real.1) && complex.0.re.holds(&complex.1.re) && complex.0.im.holds(&complex.1.im)
        );
        bounded += usize::from(complex.0.re.bounds().iter().all(Option::is_some));
    }
    assert!(bounded > 400, "only {bounded} sums were bounded");
}

#[test]
fn balls_enclose_at_any_precision() {
    operations_enclose::<Ball>();
}

#[test]
fn conversions_enclose() {
    let mut rng = Rng::with_seed(3);
    for _ in 0..3000 {
        let bits = rng.u32(2..300);
        let scale = rng.i64(-200..200);
        let small = RBig::from(rng.i64(-1 << 54..1 << 54) >> rng.u8(..54))
            / RBig::from(1 + (rng.u64(..1 << 54) >> rng.u8(..54)));
        assert!(Twofold::from_rational(&small).holds(&small), "{small}");
        let q = &small * exact(awkward_double(&mut rng)) * exact(power_of_two(scale));
        let ball = Ball::from_rational(&q, bits);
        let interval = Interval::from_ball(&ball, bits);
        assert!(ball.holds(&q) && Twofold::enclosing(&ball).holds(&q) && interval.holds(&q), "{ball:?}");
        if let (mid, radius @ ..f64::INFINITY) = interval.mid_radius() {
            assert!(Twofold { mid: Pair::sum(mid, 0.0), radius }.holds(&q), "{interval:?}");
        }
        let size = Magnitude::above(&ball.mid);
        assert!(size.to_float() >= ball.mid.abs());
        assert!(Float::from_finite(size.to_double()).is_none_or(|double| double >= size.to_float()));
    }
}

#[test]
fn reciprocals_and_square_roots_enclose() {
    let mut rng = Rng::with_seed(4);
    let mut roots = 0;
    for _ in 0..2000 {
        let bits = rng.u32(8..200);
        let (ball, x) = draw::<Ball>(&mut rng, bits);
        assert!(ball.recip(bits).is_none_or(|reciprocal| reciprocal.holds(&(RBig::ONE / &x))));
        let (im, y) = draw::<Ball>(&mut rng, bits);
        let z = Cx { re: ball, im };
        let truth = Cx { re: x, im: y };
        let principal = if (&truth.re, &truth.im) < (&RBig::ZERO, &RBig::ZERO) { truth.neg() } else { truth };
        if let Some(root) = z.mul(&z).sqrt(bits) {
            assert!(root.re.holds(&principal.re) && root.im.holds(&principal.im), "{z:?}");
            roots += 1;
        }
    }
    assert!(roots > 1000, "only {roots} roots were found");
}

#[test]
fn pi_has_its_published_digits() {
    let digits = "3.14159265358979323846264338327950288419716939937510582097494459";
    let [lo, hi] = Ball::pi(400).ends();
    assert_eq!(decimal::at_place(&lo, -62, Round::Down), digits);
    assert_eq!(decimal::at_place(&hi, -62, Round::Down), digits);
    assert!((2..190).all(|bits| Ball::pi(bits).holds(&lo.to_rational())));
}

#[test]
fn decimals_round_in_the_direction_asked() {
    let mut rng = Rng::with_seed(5);
    for _ in 0..3000 {
        let x = awkward_double(&mut rng);
        let digits = rng.i64(1..20);
        let float = Float::from_finite(x).unwrap();
        let [down, up] = [Round::Down, Round::Up].map(|round| decimal::significant(&float, digits, round));
        let read = |text: &str| decimal::read(text, 2000).unwrap();
        assert!(read(&down) <= exact(x) && exact(x) <= read(&up), "{x:e} is not in [{down}, {up}]");
        assert!(down.parse::<f64>().unwrap() <= x && x <= up.parse::<f64>().unwrap());
        assert_eq!(read(&decimal::exactly(&float)), exact(x));
    }
}
