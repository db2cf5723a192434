//! The results for many points, as they are written in JSON.

use std::sync::Arc;

use serde::{Deserialize, Serialize};
use viss_proof::region::Placed;

use super::{Contribution, RegionReport, Report, Summary, Tally};
use crate::{Error, Paths, Reading};

/// The results for a list of points.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[cfg_attr(feature = "openapi", derive(utoipa::ToSchema))]
#[non_exhaustive]
pub struct Batch {
    /// One for each point, in order.
    pub results: Vec<BatchEntry>,
    /// The version of the format. Those before 3 lack it, and the next two.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub format: Option<u32>,
    /// The variables, in order.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    #[cfg_attr(feature = "openapi", schema(value_type = Option<Vec<String>>))]
    pub variables: Option<Arc<[String]>>,
    /// The given system as it was understood.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    #[cfg_attr(feature = "openapi", schema(value_type = Option<Vec<String>>))]
    pub equations: Option<Arc<[String]>>,
    /// The same with the user's own names, if that says more.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub reading: Option<Reading>,
    /// Counts of them.
    pub summary: Summary,
    /// The summary in words. Format 1 lacks it.
    #[serde(default, skip_serializing_if = "String::is_empty")]
    pub statement: String,
    /// For a solve, what became of the paths.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub paths: Option<Paths>,
    /// For a solve in a region, what is proved of that.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub region: Option<RegionReport>,
    /// Results that only a check needs: roots outside the region, clusters that were split, and roots of some of
    /// the equations at which another does not vanish.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub evidence: Vec<Report>,
    /// Input that had two meanings, or was left out.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub warnings: Vec<String>,
}

/// The result for one point of a batch.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[cfg_attr(feature = "openapi", derive(utoipa::ToSchema))]
#[non_exhaustive]
pub struct BatchEntry {
    /// The result.
    #[serde(flatten)]
    pub report: Report,
    /// The index of the first earlier result whose box of x meets this one's.
    pub overlaps: Option<usize>,
    /// For a solve in a region, whether its real roots are in that.
    #[serde(default, skip_serializing_if = "Inside::has_no_region")]
    #[cfg_attr(feature = "openapi", schema(value_type = Option<bool>))]
    pub inside: Inside,
}

/// Where a result lies. In JSON it is absent, `true` or `null`.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(into = "Option<bool>", try_from = "Option<bool>")]
#[non_exhaustive]
pub enum Inside {
    /// There is no region.
    #[default]
    NoRegion,
    /// Whatever real roots it has are in the region.
    Proved,
    /// Its box meets the region's edge.
    Undecided,
}

impl Inside {
    pub(crate) fn of(placed: &Placed) -> Inside {
        if placed.is_inside() == Some(true) { Inside::Proved } else { Inside::Undecided }
    }

    /// Whether JSON leaves it out.
    pub fn has_no_region(&self) -> bool {
        *self == Inside::NoRegion
    }
}

impl From<Inside> for Option<bool> {
    fn from(inside: Inside) -> Option<bool> {
        (inside == Inside::Proved).then_some(true)
    }
}

impl TryFrom<Option<bool>> for Inside {
    type Error = &'static str;

    fn try_from(inside: Option<bool>) -> Result<Inside, Self::Error> {
        inside.map_or(Ok(Inside::Undecided), |inside| {
            inside.then_some(Inside::Proved).ok_or("`inside` is never false")
        })
    }
}

impl Batch {
    pub(crate) fn of(
        mut tally: Tally,
        results: Vec<(Report, Contribution)>,
        conclude: impl FnOnce(&Tally) -> Result<Batch, Error>,
    ) -> Result<Batch, Error> {
        let entry = |(report, own)| BatchEntry { overlaps: tally.add(own), report, inside: Inside::NoRegion };
        let results = results.into_iter().map(entry).collect();
        Ok(Batch { results, ..conclude(&tally)? })
    }

    /// Whether nothing is left open: every point is verified, every path resolved, or the region complete.
    pub fn is_settled(&self) -> bool {
        let has_all_paths =
            |paths: Paths| self.summary.complete.is_some() || paths.total > 0 && paths.unresolved == 0;
        self.summary.not_verified == 0
            && self.paths.is_none_or(has_all_paths)
            && self.region.as_ref().is_none_or(|region| region.is_settled())
    }
}
