//! Starting points.

use std::str::FromStr;

use viss_proof::error::{count, quote};
use viss_proof::number::{Approx, Cx, Float, Ring};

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
#[derive(Clone, Debug)]
pub struct Coordinate(Value);

#[derive(Clone, Debug)]
enum Value {
    /// This may be infinite or NaN, which [`System::verify`](crate::System::verify) refuses.
    Doubles(Cx<f64>),
    Long(Box<Cx<Float>>),
}

impl Coordinate {
    /// `re + im·i`.
    pub fn new(re: f64, im: f64) -> Coordinate {
        Coordinate(Value::Doubles(Cx { re, im }))
    }

    /// `re + im·i`, where both may have more digits than a double.
    pub fn from_parts(re: &Coordinate, im: &Coordinate) -> Coordinate {
        if let (Value::Doubles(Cx { re, im: 0.0 }), Value::Doubles(Cx { re: im, im: 0.0 })) = (&re.0, &im.0) {
            return Coordinate::new(*re, *im);
        }
        let i = Cx { re: Float::zero(), im: Float::one() };
        let sum = re.exactly().zip(im.exactly()).map(|(re, im)| re.add(&im.mul(&i)));
        sum.map_or(f64::NAN.into(), |sum| Coordinate(Value::Long(sum.into())))
    }

    /// The real part, to double precision.
    pub fn re(&self) -> f64 {
        self.rounded().re
    }

    /// The imaginary part, to double precision.
    pub fn im(&self) -> f64 {
        self.rounded().im
    }

    fn rounded(&self) -> Cx<f64> {
        match &self.0 {
            Value::Doubles(z) if z.re.is_finite() && z.im.is_finite() => *z,
            Value::Doubles(_) => Cx { re: f64::NAN, im: f64::NAN },
            Value::Long(z) => z.map(|x| x.round_at(x.top() - 53)).to_complex(),
        }
    }

    fn exactly(&self) -> Option<Cx<Float>> {
        match &self.0 {
            Value::Doubles(z) => z.to_point(),
            Value::Long(z) => Some((**z).clone()),
        }
    }

    /// The value, if it is within the range of doubles.
    fn value(&self) -> Option<Cx<Float>> {
        self.exactly().filter(|_| self.re().is_finite() && self.im().is_finite())
    }
}

impl PartialEq for Coordinate {
    fn eq(&self, other: &Coordinate) -> bool {
        self.exactly() == other.exactly()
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
        let ball = viss_reader::number(text, KEPT_BITS)?;
        Ok(Coordinate(Value::Long(
            ball.map(|part| part.mid.clone().rounded(KEPT_BITS).0.with_precision(0)).into(),
        )))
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
            let has = count(coordinates.len(), "coordinate");
            let needs = count(variables.len(), "variable");
            return Err(Error::invalid(format!("the point has {has}, but the system has {needs}")));
        }
        let value = |(coordinate, name): (&Coordinate, &String)| {
            let cause = || format!("the coordinate for {} is not a finite number below 1e308", quote(name));
            coordinate.value().ok_or_else(|| Error::invalid(cause()))
        };
        coordinates.iter().zip(variables).map(value).collect()
    }
}

impl<I: IntoIterator<Item: Into<Coordinate>>> From<I> for Point {
    fn from(coordinates: I) -> Point {
        Point(Ok(coordinates.into_iter().map(Into::into).collect()))
    }
}
