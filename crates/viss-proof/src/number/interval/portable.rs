//! The few operations of inari that are used, for processors on which it does not compile.
//! A result rounded to nearest is within one step of the truth, so one step outward encloses it.

use std::ops::{Add, Mul, Neg};

#[derive(Clone, Copy, Debug)]
pub(super) struct Interval {
    lo: f64,
    hi: f64,
}

impl Interval {
    pub const ENTIRE: Interval = Interval { lo: f64::NEG_INFINITY, hi: f64::INFINITY };

    pub fn inf(self) -> f64 {
        self.lo
    }

    pub fn sup(self) -> f64 {
        self.hi
    }
}

impl TryFrom<(f64, f64)> for Interval {
    type Error = ();

    fn try_from((lo, hi): (f64, f64)) -> Result<Interval, ()> {
        let valid = lo <= hi && lo < f64::INFINITY && hi > f64::NEG_INFINITY;
        valid.then_some(Interval { lo, hi }).ok_or(())
    }
}

impl Add for Interval {
    type Output = Interval;

    fn add(self, other: Interval) -> Interval {
        // A sum that rounds to zero is zero.
        let (lo, hi) = (self.lo + other.lo, self.hi + other.hi);
        Interval {
            lo: if lo == 0.0 { lo } else { lo.next_down() },
            hi: if hi == 0.0 { hi } else { hi.next_up() },
        }
    }
}

impl Mul for Interval {
    type Output = Interval;

    fn mul(self, other: Interval) -> Interval {
        let (mut lo, mut hi) = (f64::INFINITY, f64::NEG_INFINITY);
        for a in [self.lo, self.hi] {
            for b in [other.lo, other.hi] {
                // An infinite end stands for large finite numbers, so zero times it is zero.
                let zero = a == 0.0 || b == 0.0;
                lo = lo.min(if zero { 0.0 } else { (a * b).next_down() });
                hi = hi.max(if zero { 0.0 } else { (a * b).next_up() });
            }
        }
        Interval { lo, hi }
    }
}

impl Neg for Interval {
    type Output = Interval;

    fn neg(self) -> Interval {
        Interval { lo: -self.hi, hi: -self.lo }
    }
}

#[cfg(test)]
#[cfg(any(target_arch = "aarch64", all(target_feature = "avx", target_feature = "fma")))]
mod tests {
    use super::Interval;
    use crate::number::tests::awkward_double;

    #[test]
    fn contains_inari_and_is_at_most_one_step_wider() {
        let mut rng = fastrand::Rng::with_seed(1);
        let mut draw = || {
            let (a, b) = (awkward_double(&mut rng), awkward_double(&mut rng));
            let ends = if rng.u8(..16) == 0 { (a, f64::INFINITY) } else { (a.min(b), a.max(b)) };
            (Interval::try_from(ends).unwrap(), inari::Interval::try_from(ends).unwrap())
        };
        for _ in 0..50_000 {
            let (a, x) = draw();
            let (b, y) = draw();
            let entire = (Interval::ENTIRE * a, inari::Interval::ENTIRE * x);
            for (twin, tight) in [(a + b, x + y), (a * b, x * y), (-a, -x), entire] {
                assert!(twin.inf() <= tight.inf() && tight.sup() <= twin.sup(), "{a:?} {b:?}");
                assert!(tight.inf().next_down() <= twin.inf(), "{a:?} {b:?}");
                assert!(twin.sup() <= tight.sup().next_up(), "{a:?} {b:?}");
            }
        }
    }
}
