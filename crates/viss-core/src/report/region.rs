//! What is proved of a region, as it is written in JSON. Checking compares its words, so they belong to the format.

use std::collections::BTreeMap;
use std::sync::Arc;

use serde::{Deserialize, Serialize};
use viss_proof::error::count;
use viss_proof::facts::StatedErrors;
use viss_proof::number::Span;
use viss_proof::region::{Searched, written_side};

use super::witness::checksum_of;
use crate::Argument;
use crate::prover::Asked;

/// Every real root in the region lies in a result's `cluster.inner`, or in an `unresolved` box. Only points at which
/// every function has a real value count.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[cfg_attr(feature = "openapi", derive(utoipa::ToSchema))]
#[non_exhaustive]
pub struct RegionReport {
    /// `true` if nothing is unresolved, and otherwise not decided.
    pub complete: Option<bool>,
    /// Bounds on the number of distinct real roots in the region.
    pub roots: RootCount,
    /// Boxes that may hold other roots.
    pub unresolved: Vec<Unresolved>,
    /// The closed bounds of each variable, as they were understood.
    #[cfg_attr(feature = "openapi", schema(value_type = BTreeMap<String, Vec<Option<String>>>))]
    pub within: BTreeMap<String, [Option<String>; 2]>,
    /// The other inequalities.
    pub constraints: Vec<String>,
    /// As in a cluster. With this or the next, all holds for every system within those errors.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub uncertainty: Option<String>,
    /// As in a cluster.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    #[cfg_attr(feature = "openapi", schema(value_type = Option<Vec<String>>))]
    pub equations: Option<Arc<[String]>>,
    /// If the results and the evidence have every complex root, the argument for that. Then nothing was left to exclude.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub complete_by: Option<Argument>,
    /// Of the bounds and the constraints. It shows edits that leave the claims true.
    pub checksum: String,
}

/// Bounds on a number of roots.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[cfg_attr(feature = "openapi", derive(utoipa::ToSchema))]
#[non_exhaustive]
pub struct RootCount {
    /// The lower bound.
    pub min: usize,
    /// The upper bound, if the region is complete.
    pub max: Option<usize>,
}

/// A box of which nothing is claimed.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[cfg_attr(feature = "openapi", derive(utoipa::ToSchema))]
#[non_exhaustive]
pub struct Unresolved {
    /// One for each variable.
    #[serde(rename = "box")]
    pub sides: Vec<Side>,
    /// The likely cause. It is a diagnosis, not a proof.
    pub reason: String,
}

/// A real interval.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[cfg_attr(feature = "openapi", derive(utoipa::ToSchema))]
#[non_exhaustive]
pub struct Side {
    /// The variable.
    pub name: String,
    /// Its lower and upper bound as decimals, where it has one.
    #[cfg_attr(feature = "openapi", schema(value_type = Vec<Option<String>>))]
    pub re: [Option<String>; 2],
}

impl Unresolved {
    pub(super) fn of(sides: &[Span], cause: &str, variables: &[String]) -> Unresolved {
        let side = |(name, &side): (&String, &Span)| Side { name: name.clone(), re: written_side(side) };
        Unresolved { sides: variables.iter().zip(sides).map(side).collect(), reason: cause.into() }
    }
}

impl RootCount {
    pub(crate) fn of(searched: &Searched) -> RootCount {
        RootCount { min: searched.least_roots(), max: searched.most_roots() }
    }
}

impl RegionReport {
    /// `causes` has the likely one of each unresolved box.
    pub(crate) fn new(searched: &Searched, causes: &[String], asked: &Asked) -> RegionReport {
        let question = searched.question();
        let variables = &asked.system.variables;
        let unresolved =
            |(index, sides): (usize, &Vec<Span>)| Unresolved::of(sides, &causes[index], variables);
        let errors = question.errors().cloned().unwrap_or_default();
        let mut region = RegionReport {
            complete: searched.most_roots().map(|_| true),
            roots: RootCount::of(searched),
            unresolved: searched.unresolved().iter().enumerate().map(unresolved).collect(),
            within: variables.iter().cloned().zip(question.region().bounds().iter().cloned()).collect(),
            constraints: question.region().constraints().to_vec(),
            uncertainty: errors.relative.or_else(|| asked.error_of_the_region()),
            equations: errors.equations,
            complete_by: searched.complete_by().map(Argument::from),
            checksum: String::new(),
        };
        region.checksum = region.own_checksum();
        region
    }

    pub(crate) fn errors(&self) -> StatedErrors {
        StatedErrors { relative: self.uncertainty.clone(), equations: self.equations.clone() }
    }

    pub(crate) fn own_checksum(&self) -> String {
        let none = String::new();
        let bounds = self.within.values().flatten().map(|bound| bound.as_ref().unwrap_or(&none));
        checksum_of(bounds.chain(&self.constraints))
    }

    /// The count in words.
    pub fn statement(&self) -> String {
        let has_errors = self.uncertainty.is_some() || self.equations.is_some();
        let subject = if has_errors { "Every system within the stated errors" } else { "The given system" };
        let roots = |how_many: usize| count(how_many, "real root");
        let open = match self.unresolved.len() {
            1 => "1 box is unresolved".into(),
            boxes => format!("{boxes} boxes are unresolved"),
        };
        match self.roots {
            RootCount { max: Some(0), .. } => format!("{subject} has no real root in the region."),
            RootCount { min, max: Some(max) } if min == max => {
                format!("{subject} has exactly {} in the region.", roots(min))
            }
            RootCount { min, max: Some(max) } => {
                format!(
                    "{subject} has between {min} and {max} distinct real roots in the region, all in the boxes of the results."
                )
            }
            RootCount { min: 0, max: None } => {
                format!("No real root in the region is proved, but there may be some: {open}.")
            }
            RootCount { min, max: None } => {
                format!("{subject} has at least {} in the region. There may be others: {open}.", roots(min))
            }
        }
    }
}
