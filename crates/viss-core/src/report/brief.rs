//! A result without its evidence.

use serde::{Deserialize, Serialize};

use super::types::{Enclosure, Proved, Report, Status};
use crate::{Detail, Reason};

/// What was proved about one point, and where. It has no evidence, and does not repeat the system.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[cfg_attr(feature = "openapi", derive(utoipa::ToSchema))]
#[non_exhaustive]
pub struct Brief {
    /// The version of the format.
    pub format: u32,
    /// Always `brief`.
    pub detail: Detail,
    /// The verdict.
    pub status: Status,
    /// In words, for a result that stands alone.
    #[serde(default, skip_serializing_if = "String::is_empty")]
    pub statement: String,
    /// Why nothing was proved.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub reason: Option<Reason>,
    /// As in a full result.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub warnings: Vec<String>,
    /// How many roots the given system has nearby, if that was proved.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub cluster: Option<BriefCluster>,
    /// Whether errors were stated, and nothing could be proved of the systems within them.
    #[serde(default, skip_serializing_if = "std::ops::Not::not")]
    pub errors_left_out: bool,
    /// What is proved of the root of the perturbed system.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub proved: Option<Proved>,
    /// As in a full result.
    #[serde(default, skip_serializing_if = "Option::is_none", deserialize_with = "super::diagram::present")]
    pub stable: Option<Option<bool>>,
    /// With `proved.dimension`, the variables that were held.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub fixed: Vec<String>,
    /// Boxes that hold that root.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub inclusion: Option<BriefInclusion>,
}

/// The given system has exactly `count` complex roots in `inner`, counted with multiplicity.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[cfg_attr(feature = "openapi", derive(utoipa::ToSchema))]
#[non_exhaustive]
pub struct BriefCluster {
    /// The number of roots.
    pub count: usize,
    /// Absent where it is the box of x.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub inner: Option<Vec<Enclosure>>,
    /// Whether every system within the stated errors has as many there.
    #[serde(default, skip_serializing_if = "std::ops::Not::not")]
    pub within_errors: bool,
    /// Whether those roots are proved to be all one point, whose multiplicity is then the count.
    #[serde(default, skip_serializing_if = "std::ops::Not::not")]
    pub one_root: bool,
    /// Whether that point is proved to be real.
    #[serde(default, skip_serializing_if = "std::ops::Not::not")]
    pub real: bool,
    /// Its coordinates in closed form, such as `pi/2`.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub exact: Option<Vec<String>>,
    /// Whether the count is of real roots only, with no multiplicity.
    #[serde(default, skip_serializing_if = "std::ops::Not::not")]
    pub real_only: bool,
}

/// The boxes of a brief result.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[cfg_attr(feature = "openapi", derive(utoipa::ToSchema))]
#[non_exhaustive]
pub struct BriefInclusion {
    /// The root.
    pub x: Vec<Enclosure>,
    /// The user's own parameters, if there are any.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub b: Vec<Enclosure>,
}

impl From<Report> for Brief {
    fn from(report: Report) -> Brief {
        let Report {
            format,
            status,
            statement,
            reason,
            warnings,
            errors_left_out,
            proved,
            stable,
            fixed,
            ..
        } = report;
        let inclusion = report.inclusion.map(|mut inclusion| {
            inclusion.b.truncate(report.parameters.len());
            BriefInclusion { x: inclusion.x, b: inclusion.b }
        });
        let cluster = report.cluster.map(|cluster| BriefCluster {
            count: cluster.count,
            one_root: cluster.one_root,
            real: cluster.real,
            real_only: cluster.real_only,
            exact: cluster.exact.clone(),
            within_errors: cluster.has_errors(),
            inner: Some(cluster.inner).filter(|inner| inclusion.as_ref().is_none_or(|own| own.x != *inner)),
        });
        let detail = Detail::Brief;
        Brief {
            format,
            detail,
            status,
            statement,
            reason,
            warnings,
            cluster,
            errors_left_out,
            proved,
            stable,
            fixed,
            inclusion,
        }
    }
}
