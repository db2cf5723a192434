//! What the results of a batch say between them.

use serde::{Deserialize, Serialize};
use viss_proof::error::count;
use viss_proof::totals::{Holding, Place, Places, Totals};

use crate::{Enclosure, Report, Status, System};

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
    /// Distinct roots whose coordinates are all positive.
    #[serde(default)]
    pub positive: usize,
    /// Isolated roots, each as often as its multiplicity.
    #[serde(default)]
    pub with_multiplicity: usize,
    /// `true` if it is proved that there is no other root, and otherwise not decided.
    #[serde(default)]
    pub complete: Option<bool>,
}

impl Summary {
    /// The counts in words, with what became of the `paths` of a solve.
    pub fn statement(&self, paths: Option<Paths>) -> String {
        let Summary {
            points,
            singular,
            regular,
            not_verified,
            distinct,
            real,
            positive,
            with_multiplicity,
            ..
        } = *self;
        let mut sentences = Vec::new();
        if let Some(Paths { total, at_infinity, unresolved }) = paths {
            sentences.push(format!(
                "Paths: {total} ({at_infinity} seemed to go to infinity, {unresolved} unresolved)."
            ));
        }
        sentences.push(format!(
            "Points: {points} ({singular} singular, {regular} regular, {not_verified} not verified)."
        ));
        let roots =
            format!("{} ({real} proved real, {positive} proved positive)", count(distinct, "distinct root"));
        let isolated = count(with_multiplicity, "isolated root");
        sentences.push(match self.complete {
            Some(true) => format!("The given system has exactly {isolated}, counted with multiplicity, and no other: at least {roots}."),
            _ => format!("The given system has at least {roots}, and at least {isolated}, counted with multiplicity. It may have others."),
        });
        if self.nearby_only > 0 {
            sentences.push(format!("Results that speak only of a nearby system: {}.", self.nearby_only));
        }
        if self.not_proved_isolated > 0 {
            sentences.push(format!("Results that are not proved isolated: {}.", self.not_proved_isolated));
        }
        sentences.join(" ")
    }
}

/// What became of the paths of a solve. Beyond their total, this is a diagnosis and not a proof.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[cfg_attr(feature = "openapi", derive(utoipa::ToSchema))]
#[non_exhaustive]
pub struct Paths {
    /// The product of the degrees.
    pub total: usize,
    /// Those that seemed to go to infinity.
    pub at_infinity: usize,
    /// Those that neither did, nor are accounted for by an isolated root that was proved.
    pub unresolved: usize,
}

/// Adds up the results of one system as they come, and keeps only their boxes. It believes what they
/// say, so stored ones need [`System::check`] first.
pub struct Tally<'a> {
    system: &'a System,
    counts: Summary,
    boxes: Places<Place>,
    holdings: Vec<Holding>,
}

fn place(boxes: &[Enclosure]) -> Option<Place> {
    Place::new(boxes.iter().flat_map(|z| [&z.re, &z.im]))
}

/// All that a [`Tally`] needs of one result.
#[derive(Clone)]
pub struct Contribution {
    status: Status,
    nearby_only: bool,
    not_proved_isolated: bool,
    pub(crate) place: Option<Place>,
    pub(crate) holdings: Vec<Holding>,
}

impl From<&Report> for Contribution {
    fn from(report: &Report) -> Contribution {
        let own = report.inclusion.as_ref().and_then(|inclusion| Some((&inclusion.x, place(&inclusion.x)?)));
        let (status, mut holdings) = (report.status, Vec::new());
        let Some((proved, (x, own))) = report.proved.zip(own) else {
            return Contribution {
                status,
                nearby_only: false,
                not_proved_isolated: false,
                place: None,
                holdings,
            };
        };
        let (is_given, is_isolated) = (proved.unperturbed == Some(true), proved.isolated == Some(true));
        let isolated = if is_isolated { proved.multiplicity.min } else { 0 };
        if is_given {
            holdings.push(Holding {
                place: own.clone(),
                isolated,
                is_root: true,
                real: proved.real == Some(true),
            });
        }
        // A cluster that is just the root says nothing more.
        if let Some(cluster) = report.cluster.as_ref().filter(|cluster| {
            cluster.count > 0 && !(is_given && cluster.count == isolated && cluster.inner == *x)
        }) {
            holdings.extend(place(&cluster.inner).map(|place| Holding {
                place,
                isolated: cluster.count,
                is_root: false,
                real: false,
            }));
        }
        let is_counted = report.cluster.is_some();
        let nearby_only = !is_given && !is_counted && report.parameters.is_empty();
        Contribution {
            status,
            nearby_only,
            not_proved_isolated: !is_isolated && !is_counted,
            place: Some(own),
            holdings,
        }
    }
}

impl<'a> Tally<'a> {
    /// With no results yet.
    pub fn new(system: &'a System) -> Tally<'a> {
        Tally { system, counts: Summary::default(), boxes: Places::new(), holdings: Vec::new() }
    }

    /// Adds the next result, and returns its `overlaps`.
    pub fn add(&mut self, result: impl Into<Contribution>) -> Option<usize> {
        let (result, counts) = (result.into(), &mut self.counts);
        counts.points += 1;
        *match result.status {
            Status::Singular => &mut counts.singular,
            Status::Regular => &mut counts.regular,
            Status::NotVerified => &mut counts.not_verified,
        } += 1;
        counts.nearby_only += usize::from(result.nearby_only);
        counts.not_proved_isolated += usize::from(result.not_proved_isolated);
        self.holdings.extend(result.holdings);
        self.boxes.add(counts.points - 1, result.place?, false)
    }

    /// Of the results so far.
    pub fn summary(&self) -> Summary {
        let Totals { distinct, real, positive, with_multiplicity, complete } =
            Totals::new(&self.system.program, &self.holdings);
        Summary {
            distinct,
            real,
            positive,
            with_multiplicity,
            complete: complete.then_some(true),
            ..self.counts
        }
    }
}
