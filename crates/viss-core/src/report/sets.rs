//! The sets of roots that are not finite, and the boxes that are proved to have none, as they are written in JSON.

use serde::{Deserialize, Serialize};
use viss_proof::facts;
use viss_proof::region::{self, Outline};

use super::{Enclosure, named};

/// A point is a root just when it is one with this variable moved by `length`. The results are those between `from` and `to`.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[cfg_attr(feature = "openapi", derive(utoipa::ToSchema))]
#[non_exhaustive]
pub struct Period {
    /// The variable.
    pub variable: String,
    /// In closed form, like the next two. It need not be the shortest.
    pub length: String,
    /// The lower end of the period that was searched.
    pub from: String,
    /// The upper end.
    pub to: String,
    /// Whether the lower end belongs to it. If not, the upper one does.
    pub includes_from: bool,
}

/// Every point of the region between `from` and `to` is a root, but for those in `except`.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[cfg_attr(feature = "openapi", derive(utoipa::ToSchema))]
#[non_exhaustive]
pub struct Stretch {
    /// In closed form, or `null` where the roots go on as far as the region.
    pub from: Option<String>,
    /// The same for the upper end.
    pub to: Option<String>,
    /// The points that are no roots. Either end may be among them.
    pub except: Vec<String>,
    /// For a check: the points between which the equations are analytic, with the ends.
    pub breaks: Vec<String>,
    /// For a check: how far from each the equations were expanded.
    pub reach: f64,
}

/// For a check: a box that has no root, by the behaviour of the equations at a point in it, such as 0/0.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[cfg_attr(feature = "openapi", derive(utoipa::ToSchema))]
#[non_exhaustive]
pub struct Clearing {
    /// The point, in closed form.
    pub point: Vec<String>,
    /// One for each variable.
    #[serde(rename = "box")]
    pub sides: Vec<Enclosure>,
}

impl Period {
    pub(super) fn of(period: &region::Period, variables: &[String]) -> Period {
        let region::Period { variable, length, from, to, has_its_lower_end, .. } = period.clone();
        Period { variable: variables[variable].clone(), length, from, to, includes_from: has_its_lower_end }
    }
}

impl Stretch {
    pub(super) fn of(stretch: &region::Stretch) -> Stretch {
        let Outline { breaks, goes_on, reach } = stretch.outline().clone();
        let except = breaks.iter().zip(stretch.are_roots()).filter(|(_, is_a_root)| !**is_a_root);
        Stretch {
            from: breaks.first().filter(|_| !goes_on[0]).cloned(),
            to: breaks.last().filter(|_| !goes_on[1]).cloned(),
            except: except.map(|(text, _)| text.clone()).collect(),
            breaks,
            reach,
        }
    }

    pub(crate) fn outline(&self) -> Outline {
        Outline {
            breaks: self.breaks.clone(),
            goes_on: [self.from.is_none(), self.to.is_none()],
            reach: self.reach,
        }
    }
}

impl Clearing {
    pub(super) fn of(clearing: &facts::Clearing, variables: &[String]) -> Clearing {
        Clearing { point: clearing.point().to_vec(), sides: named(variables, clearing.boxes()) }
    }
}
