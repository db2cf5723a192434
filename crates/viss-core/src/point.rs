//! Starting points.

use std::str::FromStr;

use viss_proof::error::{count, quote};
use viss_proof::number::{ApproxPart, Cx, Float, Ring};

use crate::Error;

/// Digits of a start beyond this many bits cannot help the search, whose precision is no higher.
const KEPT_BITS: u32 = 1280;

/// A real or complex coordinate of a starting point. Text keeps digits that a double would lose.
///
/// ```
/// use viss_core::Coordinate;
///
/// assert_eq!("3/2 - 2im".parse::<Coordinate>()?, Coordinate::new(1.5, -2.0));
/// assert_eq!(Coordinate::from(0.25).re(), 0.25);
/// # Ok::<(), viss_core::Error>(())
/// ```
#[derive(Clone, Debug, PartialEq)]
pub struct Coordinate(
    /// `None` for infinity or NaN, which [`System::verify`](crate::System::verify) refuses.
    Option<Cx<Float>>,
);

impl Coordinate {
    /// `re + im·i`.
    pub fn new(re: f64, im: f64) -> Coordinate {
        Coordinate(re.to_float().zip(im.to_float()).map(|(re, im)| Cx { re, im }))
    }

    /// `re + im·i`, where both may have more digits than a double.
    pub fn from_parts(re: &Coordinate, im: &Coordinate) -> Coordinate {
        let i = Cx { re: Float::zero(), im: Float::one() };
        Coordinate(re.0.as_ref().zip(im.0.as_ref()).map(|(re, im)| re.add(&im.mul(&i))))
    }

    /// The real part, to double precision.
    pub fn re(&self) -> f64 {
        self.0.as_ref().map_or(f64::NAN, |z| z.re.to_double())
    }

    /// The imaginary part, to double precision.
    pub fn im(&self) -> f64 {
        self.0.as_ref().map_or(f64::NAN, |z| z.im.to_double())
    }

    /// The value, if it is within the range of doubles.
    fn value(&self) -> Option<&Cx<Float>> {
        self.0.as_ref().filter(|_| self.re().is_finite() && self.im().is_finite())
    }
}

impl From<f64> for Coordinate {
    fn from(re: f64) -> Coordinate {
        Coordinate::new(re, 0.0)
    }
}

impl FromStr for Coordinate {
    type Err = Error;

    /// Reads any constant expression, such as `1.5-2i`, `1/3` or `sqrt(2)`.
    fn from_str(text: &str) -> Result<Coordinate, Error> {
        // This short, a plain number has no more digits than a solver's doubles gave it.
        const LONGEST_DOUBLE: usize = 24;
        if let Ok(re) = text.parse::<f64>()
            && re.is_finite()
            && text.len() <= LONGEST_DOUBLE
            && text.bytes().take_while(|byte| byte | 0x20 != b'e').filter(u8::is_ascii_digit).count() <= 17
        {
            return Ok(re.into());
        }
        let ball = viss_proof::text::number(text, KEPT_BITS)?;
        Ok(Coordinate(Some(ball.map(|part| part.mid.with_precision(0)))))
    }
}

/// A rough root: a coordinate for each variable, in their order.
///
/// It is made from anything that lists coordinates, such as `[1.0003, 1.9996]`.
#[derive(Clone, Debug, PartialEq)]
pub struct Point(Result<Vec<Coordinate>, String>);

impl Point {
    /// Holds the place in a batch of a point that could not be read. Its result gives `cause`.
    pub fn unreadable(cause: impl Into<String>) -> Point {
        Point(Err(cause.into()))
    }

    /// The coordinates, or why there are none.
    pub fn coordinates(&self) -> Result<&[Coordinate], &str> {
        self.0.as_deref().map_err(String::as_str)
    }

    /// The values, if there is a finite one for each of `variables`.
    pub(crate) fn values(&self, variables: &[String]) -> Result<Vec<Cx<Float>>, Error> {
        let coordinates = self.coordinates().map_err(Error::invalid)?;
        if coordinates.len() != variables.len() {
            let (has, needs) = (count(coordinates.len(), "coordinate"), count(variables.len(), "variable"));
            return Err(Error::invalid(format!("the point has {has}, but the system has {needs}")));
        }
        let value = |(coordinate, name): (&Coordinate, &String)| {
            let cause = || format!("the coordinate for {} is not a finite number below 1e308", quote(name));
            coordinate.value().cloned().ok_or_else(|| Error::invalid(cause()))
        };
        coordinates.iter().zip(variables).map(value).collect()
    }
}

impl<I: IntoIterator<Item: Into<Coordinate>>> From<I> for Point {
    fn from(coordinates: I) -> Point {
        Point(Ok(coordinates.into_iter().map(Into::into).collect()))
    }
}
