//! What is proved of a region, as it is written in JSON.

use std::collections::BTreeMap;
use std::sync::Arc;

use serde::{Deserialize, Serialize};
use viss_proof::facts::StatedErrors;
use viss_proof::number::Span;
use viss_proof::region::{Repetition, Searched, written_side};

use super::witness::checksum_of;
use super::{Clearing, Period, Stretch};
use crate::Argument;
use crate::problem::Conditions;
use crate::prover::Asked;
use crate::region::Survey;

/// Every real root in the region lies in a result's `cluster.inner`, or in an `unresolved` box. Only points at which
/// every function has a real value count. With `imaginary`, the roots are the complex ones.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[cfg_attr(feature = "openapi", derive(utoipa::ToSchema))]
#[non_exhaustive]
pub struct RegionReport {
    /// `true` if nothing is unresolved, and otherwise not decided.
    pub complete: Option<bool>,
    /// Bounds on the number of distinct roots in the region.
    pub roots: RootCount,
    /// With roots in `periods` or `stretches`: the same for those that are in one period and in no stretch.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub listed: Option<RootCount>,
    /// The variables in which the roots repeat.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub periods: Vec<Period>,
    /// Intervals of roots, in one variable.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub stretches: Vec<Stretch>,
    /// Boxes that may hold other roots.
    pub unresolved: Vec<Unresolved>,
    /// The closed bounds of each variable, as they were understood.
    #[cfg_attr(feature = "openapi", schema(value_type = BTreeMap<String, Vec<Option<String>>>))]
    pub within: BTreeMap<String, [Option<String>; 2]>,
    /// For rectangles, the bounds of each imaginary part. Those in `within` are then of the real parts.
    #[serde(default, skip_serializing_if = "BTreeMap::is_empty")]
    #[cfg_attr(feature = "openapi", schema(value_type = BTreeMap<String, Vec<String>>))]
    pub imaginary: BTreeMap<String, [String; 2]>,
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
    /// Evidence that only a check needs.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub clearings: Vec<Clearing>,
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

/// A box whose roots are not among the results.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[cfg_attr(feature = "openapi", derive(utoipa::ToSchema))]
#[non_exhaustive]
pub struct Unresolved {
    /// One for each variable.
    #[serde(rename = "box")]
    pub sides: Vec<Side>,
    /// The likely cause. It is a diagnosis, not a proof.
    pub reason: String,
    /// Whether its roots are known all the same, by `periods` or `stretches`.
    #[serde(default, skip_serializing_if = "std::ops::Not::not")]
    pub described: bool,
}

/// A real interval, or a rectangle.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[cfg_attr(feature = "openapi", derive(utoipa::ToSchema))]
#[non_exhaustive]
pub struct Side {
    /// The variable.
    pub name: String,
    /// Its lower and upper bound as decimals, where it has one.
    #[cfg_attr(feature = "openapi", schema(value_type = Vec<Option<String>>))]
    pub re: [Option<String>; 2],
    /// The same for its imaginary part, in a rectangle.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    #[cfg_attr(feature = "openapi", schema(value_type = Option<Vec<Option<String>>>))]
    pub im: Option<[Option<String>; 2]>,
}

impl Unresolved {
    /// In the plane, `sides` has the real parts and then the imaginary ones.
    pub(super) fn of(sides: &[Span], cause: &str, variables: &[String]) -> Unresolved {
        let side = |(index, name): (usize, &String)| Side {
            name: name.clone(),
            re: written_side(sides[index]),
            im: sides.get(variables.len() + index).copied().map(written_side),
        };
        Unresolved {
            sides: variables.iter().enumerate().map(side).collect(),
            reason: cause.into(),
            described: false,
        }
    }
}

/// The boxes that hold the roots of the stretches, and those beyond the period that was searched.
fn described(searched: &Searched, repetition: Option<&Repetition>, variables: &[String]) -> Vec<Unresolved> {
    let stretches = searched.stretches().iter().map(|own| (vec![own.hull()], "It holds one of `stretches`."));
    let periods =
        repetition.filter(|_| searched.most_roots() != Some(0)).into_iter().flat_map(Repetition::periods);
    let beyond = periods.flat_map(|period| {
        let sides = |&side| {
            (0..variables.len()).map(|own| if own == period.variable { side } else { Span::ALL }).collect()
        };
        period.beyond.iter().map(move |side| (sides(side), "The roots repeat here, as `periods` says."))
    });
    let printed = |(sides, why): (Vec<Span>, _)| Unresolved {
        described: true,
        ..Unresolved::of(&sides, why, variables)
    };
    stretches.chain(beyond).map(printed).collect()
}

impl RegionReport {
    /// `searched` is of the region that was `asked` for, or with a `repetition` of its window. `causes` has the likely one
    /// of each unresolved box.
    pub(crate) fn of(
        searched: &Searched,
        causes: &[String],
        (asked, repetition): (&Conditions, Option<&Repetition>),
        variables: &[String],
    ) -> RegionReport {
        let repetition = repetition.filter(|own| own.is_searched_by(searched));
        let described = described(searched, repetition, variables);
        let listed = RootCount { min: searched.least_roots(), max: searched.most_listed_roots() };
        let roots = RootCount { max: listed.max.filter(|_| described.is_empty()), ..listed };
        let unresolved = searched
            .unresolved()
            .iter()
            .zip(causes)
            .map(|(sides, cause)| Unresolved::of(sides, cause, variables));
        let errors = searched.question().errors().cloned().unwrap_or_default();
        let mut region = RegionReport {
            complete: roots.max.map(|_| true),
            roots,
            listed: (!described.is_empty()).then_some(listed),
            periods: repetition
                .into_iter()
                .flat_map(Repetition::periods)
                .map(|own| Period::of(own, variables))
                .collect(),
            stretches: searched.stretches().iter().map(Stretch::of).collect(),
            unresolved: unresolved.chain(described).collect(),
            within: asked.within(variables),
            imaginary: asked.imaginary_parts(variables),
            constraints: asked.constraints().to_vec(),
            uncertainty: errors.relative,
            equations: errors.equations,
            complete_by: searched.complete_by().map(Argument::from),
            clearings: searched.clearings().iter().map(|own| Clearing::of(own, variables)).collect(),
            checksum: String::new(),
        };
        region.checksum = region.own_checksum();
        region
    }

    pub(crate) fn new(survey: &Survey, asked: &Asked) -> RegionReport {
        let repetition = asked.window.get().and_then(Option::as_ref).map(|window| &window.repetition);
        let region = RegionReport::of(
            &survey.searched,
            &survey.causes,
            (survey.conditions, repetition),
            &asked.system.variables,
        );
        RegionReport {
            uncertainty: region.uncertainty.clone().or_else(|| asked.error_of_the_region()),
            ..region
        }
    }

    pub(crate) fn errors(&self) -> StatedErrors {
        StatedErrors { relative: self.uncertainty.clone(), equations: self.equations.clone() }
    }

    pub(crate) fn own_checksum(&self) -> String {
        let none = String::new();
        let bounds = self.within.values().flatten().map(|bound| bound.as_ref().unwrap_or(&none));
        checksum_of(bounds.chain(self.imaginary.values().flatten()).chain(&self.constraints))
    }

    /// Whether every root is accounted for: by the results, and by any periods and stretches.
    pub fn is_settled(&self) -> bool {
        self.listed.unwrap_or(self.roots).max.is_some()
    }
}
