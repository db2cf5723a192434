//! A region as it is asked for.

use std::collections::BTreeMap;

use viss_proof::region::Bounds;

/// A set of real points, or of complex ones in rectangles, for [`System::within`](crate::System::within). Bounds are closed, and any constant expression will do.
///
/// ```
/// use viss_core::{Options, Region, System};
///
/// let region = Region::real().bound("x", Some("-1"), Some("2*pi")).constraint("x != 0");
/// let roots = System::parse(["x*cos(x)"])?.within(&region)?.solve(&Options::default(), &())?;
/// assert_eq!(roots.statement, "The given system has exactly 2 real roots in the region.");
/// # Ok::<(), viss_core::Error>(())
/// ```
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Region {
    /// With no name, for every variable.
    pub(super) bounds: Vec<(Option<String>, Bounds)>,
    /// The same for imaginary parts.
    pub(super) imaginary: Vec<(Option<String>, [String; 2])>,
    pub(super) is_positive: bool,
    pub(super) constraints: Vec<String>,
}

impl Region {
    /// All real points.
    pub fn real() -> Region {
        Region::default()
    }

    /// Those with every coordinate above zero.
    pub fn positive() -> Region {
        Region { is_positive: true, ..Region::default() }
    }

    /// The one that a result names.
    pub(crate) fn as_understood(within: &BTreeMap<String, Bounds>, constraints: &[String]) -> Region {
        let bounds = within.iter().map(|(name, bounds)| (Some(name.clone()), bounds.clone())).collect();
        Region { bounds, constraints: constraints.to_vec(), ..Region::default() }
    }

    /// The same with the imaginary parts that it names.
    pub(crate) fn with_imaginary_parts(self, parts: &BTreeMap<String, [String; 2]>) -> Region {
        Region {
            imaginary: parts.iter().map(|(name, ends)| (Some(name.clone()), ends.clone())).collect(),
            ..self
        }
    }

    /// Seeks complex roots, with these closed bounds on the real and the imaginary part of one variable, or with `None` of
    /// each. Every variable then needs a rectangle, and the region takes nothing else.
    ///
    /// ```
    /// use viss_core::{Options, Region, System};
    ///
    /// let region = Region::default().rectangle(Some("z"), ["-5", "2"], ["-10", "10"]);
    /// let roots = System::parse(["z + exp(-z)"])?.within(&region)?.solve(&Options::default(), &())?;
    /// assert_eq!(roots.statement, "The given system has exactly 4 distinct complex roots in the region.");
    /// # Ok::<(), viss_core::Error>(())
    /// ```
    #[must_use]
    pub fn rectangle(mut self, variable: Option<&str>, re: [&str; 2], im: [&str; 2]) -> Region {
        self.bounds.push((variable.map(String::from), re.map(|end| Some(end.into()))));
        self.imaginary.push((variable.map(String::from), im.map(String::from)));
        self
    }

    /// Bounds one variable. `None` is no bound.
    #[must_use]
    pub fn bound(mut self, variable: impl Into<String>, lower: Option<&str>, upper: Option<&str>) -> Region {
        self.bounds.push((Some(variable.into()), [lower, upper].map(|bound| bound.map(String::from))));
        self
    }

    /// Bounds every variable.
    #[must_use]
    pub fn bound_all(mut self, lower: Option<&str>, upper: Option<&str>) -> Region {
        self.bounds.push((None, [lower, upper].map(|bound| bound.map(String::from))));
        self
    }

    /// Adds an inequality with `<`, `<=`, `>`, `>=` or `!=`, or a chain such as `0 <= x < 1`.
    #[must_use]
    pub fn constraint(mut self, inequality: impl Into<String>) -> Region {
        self.constraints.push(inequality.into());
        self
    }
}
