//! A diagram, as it is written in JSON.

use std::collections::BTreeMap;
use std::sync::Arc;

use serde::{Deserialize, Deserializer, Serialize};
use viss_proof::boxes::LONGEST_BOUND;
use viss_proof::diagram::{self, Exceptions, Kind};
use viss_proof::number::decimal;

use super::{Batch, FORMAT, Unresolved, diagram_words};
use crate::diagram::Charted;
use crate::problem::Problem;
use crate::{Detail, Reading};

/// Tells a field that is `null` from one that is absent.
pub(super) fn present<'de, T: Deserialize<'de>, D: Deserializer<'de>>(
    field: D,
) -> Result<Option<T>, D::Error> {
    T::deserialize(field).map(Some)
}

/// The real roots in a region, for every value of one parameter.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[cfg_attr(feature = "openapi", derive(utoipa::ToSchema))]
#[non_exhaustive]
pub struct Diagram {
    /// The version of the format.
    pub format: u32,
    /// `brief` if it has no evidence.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub detail: Option<Detail>,
    /// The ranges in words.
    pub statement: String,
    /// The variables, in order.
    pub variables: Vec<String>,
    /// The name of the parameter.
    pub parameter: String,
    /// Its lowest and highest value, as decimals that hold the range which was asked for.
    pub vary: [String; 2],
    /// Whether equation k is the rate of variable k.
    pub rates: bool,
    /// The given system as it was understood.
    #[cfg_attr(feature = "openapi", schema(value_type = Vec<String>))]
    pub equations: Arc<[String]>,
    /// The same with the user's own names, if that says more.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub reading: Option<Reading>,
    /// The closed bounds of each variable and of the parameter, beside `vary`.
    #[cfg_attr(feature = "openapi", schema(value_type = BTreeMap<String, Vec<Option<String>>>))]
    pub within: BTreeMap<String, [Option<String>; 2]>,
    /// The other inequalities.
    pub constraints: Vec<String>,
    /// In order, and disjoint. Between two of them nothing is counted.
    pub ranges: Vec<Range>,
    /// In the order of the parameter.
    pub events: Vec<Event>,
    /// One for each root of each range.
    pub branches: Vec<Branch>,
    /// The gaps between ranges that no event explains.
    pub undecided: Vec<Undecided>,
    /// Input that had two meanings, or was left out.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub warnings: Vec<String>,
    /// What checking it needs.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub evidence: Option<Box<DiagramEvidence>>,
}

/// For every value from `from` to `to`, the region has exactly `roots` real roots, and all are simple.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[cfg_attr(feature = "openapi", derive(utoipa::ToSchema))]
#[non_exhaustive]
pub struct Range {
    /// The lowest value, as a decimal.
    pub from: String,
    /// The highest.
    pub to: String,
    /// The number of roots.
    pub roots: usize,
    /// Exactly so many of them are stable. It is absent without rates, and `null` where it is not proved.
    #[serde(default, skip_serializing_if = "Option::is_none", deserialize_with = "present")]
    pub stable: Option<Option<usize>>,
}

/// A real root of this kind is proved to lie in the boxes. It is in the region or on its edge, as far as the boxes can tell.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[cfg_attr(feature = "openapi", derive(utoipa::ToSchema))]
#[non_exhaustive]
pub struct Event {
    /// What happens there.
    pub kind: EventKind,
    /// The lower and upper bound of the parameter.
    pub parameter: [String; 2],
    /// The parameter's exact value, such as `470/19`, where that is proved and short.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub exact: Option<String>,
    /// The box of each variable.
    pub x: Vec<Extent>,
}

/// A real interval with both its ends.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[cfg_attr(feature = "openapi", derive(utoipa::ToSchema))]
#[non_exhaustive]
pub struct Extent {
    /// The variable.
    pub name: String,
    /// Its lower and upper bound, as decimals.
    pub re: [String; 2],
}

/// The kind of an event.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[cfg_attr(feature = "openapi", derive(utoipa::ToSchema))]
#[serde(rename_all = "snake_case")]
#[non_exhaustive]
pub enum EventKind {
    /// Two branches meet and turn back.
    Fold,
    /// Any other singular root, such as a pitchfork or a crossing.
    Singular,
    /// The Jacobian has eigenvalues ±iω, with ω > 0.
    Hopf,
    /// A bound or a constraint is an equality.
    Edge,
}

/// The way of one root through one range.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[cfg_attr(feature = "openapi", derive(utoipa::ToSchema))]
#[non_exhaustive]
pub struct Branch {
    /// The index of its range.
    pub range: usize,
    /// Whether it is stable all along. It is absent without rates, and `null` where it is not proved.
    #[serde(default, skip_serializing_if = "Option::is_none", deserialize_with = "present")]
    pub stable: Option<Option<bool>>,
    /// Each is the parameter and then the variables. They prove nothing.
    pub points: Vec<Vec<f64>>,
}

/// A stretch of the parameter in which nothing is counted.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[cfg_attr(feature = "openapi", derive(utoipa::ToSchema))]
#[non_exhaustive]
pub struct Undecided {
    /// The lowest value, as a decimal.
    pub from: String,
    /// The highest.
    pub to: String,
    /// The likely cause. It is a diagnosis, not a proof.
    pub reason: String,
}

/// The searches in the variables and the parameter that a diagram rests on. Checking trusts none of it.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[cfg_attr(feature = "openapi", derive(utoipa::ToSchema))]
pub struct DiagramEvidence {
    /// Boxes in which a branch may end, escape or leave the region.
    pub(crate) untame: Vec<Unresolved>,
    pub(crate) singular: Batch,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub(crate) hopf: Option<Batch>,
    pub(crate) edges: Vec<EdgeSearch>,
    /// One for each range.
    pub(crate) counts: Vec<CountSearch>,
}

/// The roots at which one of the region's conditions is an equality. Bounds come first among those.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[cfg_attr(feature = "openapi", derive(utoipa::ToSchema))]
pub(crate) struct EdgeSearch {
    pub condition: usize,
    pub search: Batch,
}

/// The roots at one value of the parameter.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[cfg_attr(feature = "openapi", derive(utoipa::ToSchema))]
pub(crate) struct CountSearch {
    pub at: String,
    pub search: Batch,
}

impl Range {
    pub(crate) fn of(range: &diagram::Range, has_rates: bool) -> Range {
        let stable = range.branches.iter().map(|stable| stable.map(usize::from)).sum();
        Range {
            from: range.from.clone(),
            to: range.to.clone(),
            roots: range.branches.len(),
            stable: has_rates.then_some(stable),
        }
    }
}

impl Event {
    /// Those of these searches, in order.
    pub(crate) fn all<'a>(
        searches: impl Iterator<Item = &'a Exceptions>,
        variables: &[String],
    ) -> Vec<Event> {
        let printed = |event: &diagram::Event| Event {
            kind: match event.kind {
                Kind::Fold => EventKind::Fold,
                Kind::Singular => EventKind::Singular,
                Kind::Hopf => EventKind::Hopf,
                Kind::Edge => EventKind::Edge,
            },
            parameter: event.boxes[variables.len()].re.clone(),
            exact: event.exact.clone(),
            x: variables
                .iter()
                .zip(event.boxes.iter())
                .map(|(name, z)| Extent { name: name.clone(), re: z.re.clone() })
                .collect(),
        };
        let mut events: Vec<Event> = searches.flat_map(Exceptions::events).map(printed).collect();
        events.sort_by_cached_key(|event| {
            let sides = [&event.parameter].into_iter().chain(event.x.iter().map(|side| &side.re));
            sides.flatten().map(|bound| decimal::read(bound, LONGEST_BOUND)).collect::<Vec<_>>()
        });
        events
    }
}

impl Diagram {
    /// With no range yet. `system` must be varied.
    pub(crate) fn claiming_nothing(system: &Problem) -> Diagram {
        let (variables, parameter) = system.variables.split_at(system.equations.len());
        Diagram {
            format: FORMAT,
            detail: None,
            statement: String::new(),
            variables: variables.to_vec(),
            parameter: parameter.concat(),
            vary: system.range.clone().unwrap_or_default(),
            rates: system.has_rates,
            equations: system.equations.clone(),
            reading: system.reading.clone(),
            within: system.region.iter().flat_map(|region| region.within(&system.variables)).collect(),
            constraints: system.region.iter().flat_map(|region| region.constraints()).cloned().collect(),
            ranges: Vec::new(),
            events: Vec::new(),
            branches: Vec::new(),
            undecided: Vec::new(),
            warnings: system.warnings.clone(),
            evidence: None,
        }
    }

    pub(crate) fn new(system: &Problem, charted: Charted<Batch>, detail: Detail) -> Diagram {
        let Charted { untame, singular, hopf, edges, ranges, undecided } = charted;
        let mut diagram = Diagram::claiming_nothing(system);
        let searches = [&singular]
            .into_iter()
            .chain(&hopf)
            .map(|(found, _)| found)
            .chain(edges.iter().map(|own| &own.1));
        diagram.events = Event::all(searches, &diagram.variables);
        diagram.undecided =
            undecided.into_iter().map(|([from, to], reason)| Undecided { from, to, reason }).collect();
        let mut counts = Vec::new();
        for (index, counted) in ranges.into_iter().enumerate() {
            diagram.ranges.push(Range::of(&counted.range, system.has_rates));
            let branch = |(points, &stable)| Branch {
                range: index,
                stable: system.has_rates.then_some(stable),
                points,
            };
            let mut branches: Vec<Branch> =
                counted.branches.into_iter().zip(&counted.range.branches).map(branch).collect();
            let middle = |branch: &Branch| branch.points[branch.points.len() / 2][1];
            branches.sort_by(|a, b| middle(a).total_cmp(&middle(b)));
            diagram.branches.extend(branches);
            counts.push(CountSearch { at: counted.at, search: counted.evidence });
        }
        let evidence = DiagramEvidence {
            untame: untame
                .iter()
                .map(|(sides, cause)| Unresolved::of(sides, cause, &system.variables))
                .collect(),
            singular: singular.1,
            hopf: hopf.map(|(_, search)| search),
            edges: edges.into_iter().map(|(condition, _, search)| EdgeSearch { condition, search }).collect(),
            counts,
        };
        Diagram {
            statement: diagram_words::statement(&diagram),
            detail: (detail != Detail::Full).then_some(detail),
            evidence: (detail == Detail::Full).then(|| evidence.into()),
            ..diagram
        }
    }

    pub(crate) fn has_ranges_in_order(&self) -> bool {
        let read = |end: &String| decimal::read(end, LONGEST_BOUND);
        self.ranges.windows(2).all(|pair| read(&pair[0].to) < read(&pair[1].from))
    }

    /// Whether nothing is left open but single values of the parameter.
    pub fn is_settled(&self) -> bool {
        self.undecided.iter().all(|open| self.is_one_value([&open.from, &open.to]))
            && self.ranges.iter().all(|range| range.stable != Some(None))
    }
}
