//! A batch's totals, and their words. Checking a stored batch compares those, so they belong to the format.

use serde::{Deserialize, Serialize};
use viss_proof::error::count;

use super::stored::is_zero;
use crate::{Argument, Paths};

/// Counts of a batch's results. Those of roots are proved lower bounds for the given system, and a
/// root of a perturbed system is in none of them.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[cfg_attr(feature = "openapi", derive(utoipa::ToSchema))]
#[non_exhaustive]
pub struct Summary {
    /// All results.
    pub points: usize,
    /// Those that are `singular`.
    pub singular: usize,
    /// Those that are `regular`.
    pub regular: usize,
    /// Those that are `not_verified`.
    pub not_verified: usize,
    /// Those that are `real_only`.
    #[serde(default, skip_serializing_if = "is_zero")]
    pub real_only: usize,
    /// Verified results that prove nothing of the given system, only of a nearby one.
    #[serde(default)]
    pub nearby_only: usize,
    /// Verified results whose root is not proved to be isolated.
    #[serde(default)]
    pub not_proved_isolated: usize,
    /// Distinct roots.
    pub distinct: usize,
    /// Distinct real roots.
    pub real: usize,
    /// Distinct roots that are not real.
    #[serde(default)]
    pub not_real: usize,
    /// Distinct roots whose coordinates are all positive.
    #[serde(default)]
    pub positive: usize,
    /// Isolated roots, each as often as its multiplicity.
    #[serde(default)]
    pub with_multiplicity: usize,
    /// `true` if it is proved that there is no other root, and otherwise not decided.
    #[serde(default)]
    pub complete: Option<bool>,
    /// The argument for that.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub complete_by: Option<Argument>,
    /// Whether the system has exactly `distinct` roots.
    #[serde(default, skip_serializing_if = "std::ops::Not::not")]
    pub distinct_is_exact: bool,
    /// If errors were stated, what holds within them. The rest is of the system as written.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub within_errors: Option<WithinErrors>,
}

/// Lower bounds that hold for every system within the stated errors.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[cfg_attr(feature = "openapi", derive(utoipa::ToSchema))]
#[non_exhaustive]
pub struct WithinErrors {
    /// Distinct roots.
    pub distinct: usize,
    /// Isolated roots, each as often as its multiplicity.
    pub with_multiplicity: usize,
    /// `true` if it is proved that there is no other root, and otherwise not decided.
    pub complete: Option<bool>,
}

/// "1 result is", "2 results are".
fn those(how_many: usize, noun: &str, verbs: [&str; 2]) -> String {
    format!("{} {}", count(how_many, noun), verbs[usize::from(how_many != 1)])
}

impl Summary {
    /// The counts in words, with what became of the `paths` of a solve.
    pub fn statement(&self, paths: Option<Paths>) -> String {
        let subject = if self.within_errors.is_some() { "The system as written" } else { "The given system" };
        let mut sentences = vec![match (self.complete, self.distinct) {
            (Some(true), 0) => format!("{subject} has no root."),
            (Some(true), _) => format!("{subject} has exactly {}.", self.all_roots()),
            (_, 0) => format!("{subject} is not proved to have a root, nor to have none."),
            _ => format!("{subject} has at least {}. It may have others.", self.some_roots()),
        }];
        sentences.extend(self.within_errors.map(WithinErrors::statement));
        sentences.extend(paths.filter(|_| self.complete.is_none()).into_iter().flat_map(Paths::sentences));
        let results = "result";
        let is = ["is", "are"];
        let open = [
            (self.not_verified, format!("{} not verified.", those(self.not_verified, "point", is))),
            (
                self.nearby_only,
                format!("{} only of a nearby system.", those(self.nearby_only, results, ["speaks", "speak"])),
            ),
            (
                self.not_proved_isolated,
                format!("{} not proved isolated.", those(self.not_proved_isolated, results, is)),
            ),
        ];
        sentences
            .extend(open.into_iter().filter(|(how_many, _)| *how_many > 0).map(|(_, sentence)| sentence));
        sentences.join(" ")
    }

    fn roots(&self) -> String {
        match self.with_multiplicity > self.distinct {
            true => format!(
                "{} ({} with multiplicity)",
                count(self.distinct, "distinct root"),
                self.with_multiplicity
            ),
            false => count(self.distinct, "root"),
        }
    }

    fn some_roots(&self) -> String {
        match self.real {
            0 => self.roots(),
            1 if self.distinct == 1 => format!("{}, which is real", self.roots()),
            real => format!("{}, at least {real} of them real", self.roots()),
        }
    }

    fn all_roots(&self) -> String {
        let Summary { distinct, real, not_real, .. } = *self;
        if !self.distinct_is_exact {
            let real = if real > 0 { format!(", and at least {real} real") } else { String::new() };
            return format!(
                "{}, counted with multiplicity; at least {distinct} distinct{real}",
                count(self.with_multiplicity, "root")
            );
        }
        let nature = match (distinct, real) {
            _ if real + not_real != distinct => return self.some_roots(),
            (1, 1) => "which is real".into(),
            (1, _) => "which is not real".into(),
            (2, 2) => "both real".into(),
            (_, 0) => "none of them real".into(),
            _ if real == distinct => "all real".into(),
            _ => format!("{real} of them real"),
        };
        format!("{}, {nature}", self.roots())
    }
}

impl WithinErrors {
    fn statement(self) -> String {
        if self.with_multiplicity == 0 {
            return "Nothing is proved of the systems within the stated errors.".into();
        }
        format!(
            "Every system within the stated errors has {} {}, counted with multiplicity, and at least {} distinct; \
             no other total is proved of those systems.",
            if self.complete.is_some() { "exactly" } else { "at least" },
            count(self.with_multiplicity, "root"),
            self.distinct
        )
    }
}

impl Paths {
    fn sentences(self) -> impl Iterator<Item = String> {
        let Paths { total, at_infinity, unresolved, on_curves } = self;
        let sentences = [
            (
                at_infinity,
                format!("{at_infinity} of {} seemed to go to infinity or to a pole.", count(total, "path")),
            ),
            (unresolved, format!("{} unresolved.", those(unresolved, "path", ["is", "are"]))),
            (on_curves, "There seem to be curves or surfaces of roots.".into()),
        ];
        sentences.into_iter().filter(|(how_many, _)| *how_many > 0).map(|(_, sentence)| sentence)
    }
}
