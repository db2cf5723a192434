//! A closed rectangle of the complex plane for each variable, and whether a cluster lies in them.

use dashu_ratio::RBig;

use super::Bounds;
use crate::Error;
use crate::boxes::Rectangle;
use crate::closed::Closed;
use crate::facts::Named;
use crate::number::{Cx, Ring, Span};

#[derive(Debug)]
pub struct Rectangles {
    imaginary: Vec<[String; 2]>,
    ends: Vec<Cx<[Closed; 2]>>,
    /// They hold the real parts, and then the imaginary ones.
    pub(super) sides: Vec<Span>,
}

/// Whether every number within `bounds` is between the ends, or none; or else `exact`, the only one that matters.
fn is_between(bounds: &[RBig; 2], exact: Option<Closed>, [lower, upper]: &[Closed; 2]) -> Option<bool> {
    let [lo, hi] = bounds.clone().map(Closed::rational);
    let is_in_order = |a: &Closed, b: &Closed| b.sub(a).sign().map(|sign| sign.is_ge());
    let by_the_exact = |order: &dyn Fn(&Closed) -> Option<bool>| exact.as_ref().and_then(order);
    let above = is_in_order(lower, &lo).filter(|&all| all).or(is_in_order(lower, &hi).filter(|&any| !any));
    let below = is_in_order(&hi, upper).filter(|&all| all).or(is_in_order(&lo, upper).filter(|&any| !any));
    both(
        above.or_else(|| by_the_exact(&|x| is_in_order(lower, x))),
        below.or_else(|| by_the_exact(&|x| is_in_order(x, upper))),
    )
}

fn both(a: Option<bool>, b: Option<bool>) -> Option<bool> {
    if a == Some(false) || b == Some(false) { Some(false) } else { a.and(b) }
}

impl Rectangles {
    pub(super) fn new(real: &[Bounds], imaginary: Vec<[String; 2]>) -> Result<Rectangles, Error> {
        let end = |text: &String| Closed::read(text).filter(|(_, is_real)| *is_real).map(|(value, _)| value);
        let ends = |(re, im): (&Bounds, &[String; 2])| {
            Some(Cx { re: [end(re[0].as_ref()?)?, end(re[1].as_ref()?)?], im: [end(&im[0])?, end(&im[1])?] })
        };
        let side = |[lower, upper]: &[Closed; 2]| {
            let side = Span {
                lo: Span::enclosing(&lower.enclose(0)?.re).lo,
                hi: Span::enclosing(&upper.enclose(0)?.re).hi,
            };
            (side.is_bounded() && !side.is_empty()).then_some(side)
        };
        let read = || {
            let ends: Vec<_> = real
                .iter()
                .zip(&imaginary)
                .map(ends)
                .collect::<Option<_>>()
                .filter(|_| real.len() == imaginary.len())?;
            let sides = ends
                .iter()
                .map(|z| side(&z.re))
                .chain(ends.iter().map(|z| side(&z.im)))
                .collect::<Option<_>>()?;
            Some((ends, sides))
        };
        let cause =
            "each variable needs a rectangle, with four exact and finite bounds, the lower ones first";
        read()
            .map(|(ends, sides)| Rectangles { imaginary: imaginary.clone(), ends, sides })
            .ok_or_else(|| Error::invalid(cause))
    }

    /// The bounds on each variable's imaginary part.
    pub fn imaginary(&self) -> &[[String; 2]] {
        &self.imaginary
    }

    pub fn sides(&self) -> &[Span] {
        &self.sides
    }

    /// `true` guarantees that they hold every root in `x`, and `false` that they hold none. If there is just one, it
    /// may be known to be real, or in closed form.
    pub(super) fn hold(&self, x: &[Rectangle], named: Option<&Named>, is_real: bool) -> Option<bool> {
        let holds = |(variable, (z, ends)): (usize, (&Rectangle, &Cx<[Closed; 2]>))| {
            let exact = named.map(|named| &named.values[variable]);
            let (re, im) = match is_real {
                true => (exact.cloned(), Some(Closed::zero())),
                false => exact.map(Closed::parts).map(|parts| (parts.re, parts.im)).unzip(),
            };
            both(is_between(&z.re, re, &ends.re), is_between(&z.im, im, &ends.im))
        };
        x.iter().zip(&self.ends).enumerate().map(holds).fold(Some(true), both)
    }
}
