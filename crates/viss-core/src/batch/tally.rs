//! What the results of a batch say between them.

use std::sync::Arc;

use viss_proof::expanded::Expanded;
use viss_proof::meter::{Meter, Metered, within_budget};
use viss_proof::program::Program;
use viss_proof::totals::{Holding, Place, Places, Totals, complete};

use super::Batch;
use crate::family::Family;
use crate::{Argument, Summary, WithinErrors};
use crate::{Brief, Enclosure, Error, FORMAT, Monitor, Proved, Report, Request, Status, System};

/// The work allowed for a list's mixed volume: a few milliseconds, and a third of what verifying each root took.
const VOLUME_WORK: (u64, u64) = (8_000_000, 40_000);
/// It is seldom found in less than this much for each root and each term, so with less it is not begun.
const LEAST_VOLUME_WORK: u64 = 100;
/// That for elimination on a square system, which is enough for a few equations of low degree.
const ELIMINATION_WORK: u64 = 4_000_000;
/// A system that is not square has few other arguments, and gets this many times as much.
const NOT_SQUARE_SHARE: u64 = 60;

/// Adds up the results of one system as they come, and keeps only their boxes. It believes what they
/// say, so stored ones need [`System::check`] first.
pub struct Tally<'a> {
    system: &'a System,
    counts: Summary,
    boxes: Places<Place>,
    holdings: Vec<Holding>,
    /// The errors of the first cluster that has any, and every cluster within those.
    errors: Option<Errors>,
    within_errors: Vec<Holding>,
}

/// A cluster's `uncertainty` and `equations`. A brief one has neither.
type Errors = (Option<String>, Option<Arc<[String]>>);

fn place(boxes: &[Enclosure]) -> Option<Place> {
    Place::new(boxes.iter().flat_map(|z| [&z.re, &z.im]))
}

/// All that a [`Tally`] needs of one result.
#[derive(Clone)]
pub struct Contribution {
    status: Status,
    nearby_only: bool,
    not_proved_isolated: bool,
    errors_left_out: bool,
    pub(crate) place: Option<Place>,
    pub(crate) holdings: Vec<Holding>,
    within_errors: Option<(Errors, Holding)>,
}

/// What a full and a brief result share.
struct Claims<'a> {
    status: Status,
    root: Option<(Proved, &'a [Enclosure])>,
    cluster: Option<(usize, &'a [Enclosure])>,
    errors: Option<Errors>,
    errors_left_out: bool,
    has_parameters: bool,
}

impl From<&Report> for Contribution {
    fn from(report: &Report) -> Contribution {
        let cluster = report.cluster.as_ref();
        let with_errors = cluster.filter(|cluster| cluster.has_errors());
        Contribution::new(Claims {
            status: report.status,
            root: report.proved.zip(report.inclusion.as_ref().map(|inclusion| &inclusion.x[..])),
            cluster: cluster.map(|cluster| (cluster.count, &cluster.inner[..])),
            errors: with_errors.map(|cluster| (cluster.uncertainty.clone(), cluster.equations.clone())),
            errors_left_out: report.errors_left_out,
            has_parameters: !report.parameters.is_empty(),
        })
    }
}

impl From<&Brief> for Contribution {
    fn from(brief: &Brief) -> Contribution {
        let x = brief.inclusion.as_ref().map(|inclusion| &inclusion.x[..]);
        let cluster = brief.cluster.as_ref();
        Contribution::new(Claims {
            status: brief.status,
            root: brief.proved.zip(x),
            cluster: cluster.and_then(|cluster| Some((cluster.count, cluster.inner.as_deref().or(x)?))),
            errors: cluster.filter(|cluster| cluster.within_errors).map(|_| (None, None)),
            errors_left_out: brief.errors_left_out,
            has_parameters: brief.inclusion.as_ref().is_some_and(|inclusion| !inclusion.b.is_empty()),
        })
    }
}

impl Contribution {
    fn new(
        Claims { status, root, cluster, errors, errors_left_out, has_parameters }: Claims,
    ) -> Contribution {
        let mut own = Contribution {
            status,
            nearby_only: false,
            not_proved_isolated: false,
            errors_left_out,
            place: root.and_then(|(_, x)| place(x)),
            holdings: Vec::new(),
            within_errors: None,
        };
        let (Some((proved, x)), Some(place_of_x)) = (root, own.place.clone()) else { return own };
        let is_given = proved.unperturbed == Some(true);
        let is_isolated = proved.isolated == Some(true);
        let isolated = if is_isolated { proved.multiplicity.min } else { 0 };
        if is_given {
            own.holdings.push(Holding {
                place: place_of_x,
                isolated,
                is_root: true,
                real: proved.real == Some(true),
            });
        }
        // A cluster that is just the root says nothing more.
        let says_more = |&(count, inner): &(usize, &[Enclosure])| {
            count > 0 && (errors.is_some() || !(is_given && count == isolated && inner == x))
        };
        if let Some((isolated, inner)) = cluster.filter(says_more)
            && let Some(place) = place(inner)
        {
            let holding = Holding { place, isolated, is_root: false, real: false };
            own.within_errors = errors.map(|errors| (errors, holding.clone()));
            own.holdings.push(holding);
        }
        own.nearby_only = !is_given && cluster.is_none() && !has_parameters;
        own.not_proved_isolated = !is_isolated && cluster.is_none();
        own
    }
}

/// The arguments that a system has no root beyond those that were found.
#[derive(Clone, Copy)]
pub(crate) struct Completeness<'a> {
    pub program: &'a Program,
    /// Isolated roots, with multiplicity.
    pub found: usize,
    /// Multiplies the budgets.
    pub effort: u64,
    pub monitor: &'a dyn Monitor,
}

impl Completeness<'_> {
    /// `true` guarantees that there is no other root. `false` claims nothing.
    pub fn holds_by(&self, argument: Argument) -> Metered<bool> {
        let Completeness { program, found, effort, monitor } = *self;
        let is_square = program.size() == program.inputs();
        let work = match argument {
            Argument::Bezout => return Ok(is_square && found > 0 && found == program.bezout_bound()),
            Argument::MixedVolume if found > 0 => VOLUME_WORK.0 + VOLUME_WORK.1 * found as u64,
            Argument::Elimination if is_square => ELIMINATION_WORK,
            Argument::Elimination => NOT_SQUARE_SHARE * ELIMINATION_WORK,
            _ => return Ok(false),
        };
        let work = effort.saturating_mul(work);
        let is_hopeless = |numerators: &Expanded| {
            let terms: usize = numerators.equations.iter().map(|equation| equation.terms.len()).sum();
            LEAST_VOLUME_WORK * (terms * found) as u64 > work
        };
        let meter = Meter::new(monitor, work);
        let holds = Expanded::numerators(program, &meter).and_then(|numerators| match argument {
            Argument::MixedVolume if is_hopeless(&numerators) => Ok(false),
            Argument::MixedVolume => {
                Ok(complete::by_mixed_volume(&numerators, found, &meter)? == Some(found))
            }
            _ => complete::by_elimination(&numerators, found, &meter),
        });
        Ok(within_budget(holds.map(Some))? == Some(true))
    }

    /// The first of `arguments` that holds.
    pub fn first(&self, arguments: &[Argument]) -> Metered<Option<Argument>> {
        for &argument in arguments {
            if self.holds_by(argument)? {
                return Ok(Some(argument));
            }
        }
        Ok(None)
    }
}

impl<'a> Tally<'a> {
    /// With no results yet.
    pub fn new(system: &'a System) -> Tally<'a> {
        Tally {
            system,
            counts: Summary::default(),
            boxes: Places::new(),
            holdings: Vec::new(),
            errors: None,
            within_errors: Vec::new(),
        }
    }

    /// Adds the next result, and returns its `overlaps`.
    pub fn add(&mut self, result: impl Into<Contribution>) -> Option<usize> {
        let result = result.into();
        let counts = &mut self.counts;
        counts.points += 1;
        *match result.status {
            Status::Singular => &mut counts.singular,
            Status::Regular => &mut counts.regular,
            Status::NotVerified => &mut counts.not_verified,
        } += 1;
        counts.nearby_only += usize::from(result.nearby_only);
        counts.not_proved_isolated += usize::from(result.not_proved_isolated);
        if result.errors_left_out || result.within_errors.is_some() {
            counts.within_errors = Some(WithinErrors::default());
        }
        if let Some((errors, holding)) = result.within_errors
            && (errors == (None, None) || *self.errors.get_or_insert_with(|| errors.clone()) == errors)
        {
            self.within_errors.push(holding);
        }
        self.holdings.extend(result.holdings);
        self.boxes.add(counts.points - 1, result.place?, false)
    }

    /// Only how many results there are of each kind, with no total of roots.
    pub fn counts(&self) -> Summary {
        self.counts
    }

    /// Of the results so far.
    pub fn summary(&self) -> Summary {
        self.conclude(&()).expect("nothing can cancel it").summary
    }

    /// The batch of the results so far, without those. It looks for a proof that they are complete.
    pub fn conclude(&self, monitor: &dyn Monitor) -> Result<Batch, Error> {
        const ALL: [Argument; 3] = [Argument::Bezout, Argument::MixedVolume, Argument::Elimination];
        let arguments = if self.counts.points > 0 { &ALL[..] } else { &[] };
        let summary = self.summary_by(|completeness| completeness.first(arguments), 1, monitor);
        Ok(self.batch(summary.map_err(|_| Error::cancelled())?))
    }

    pub(crate) fn batch(&self, summary: Summary) -> Batch {
        Batch {
            results: Vec::new(),
            format: Some(FORMAT),
            variables: Some(self.system.variables.clone()),
            equations: Some(self.system.equations.clone()),
            reading: self.system.reading.clone(),
            summary,
            statement: summary.statement(None),
            paths: None,
            region: None,
            evidence: Vec::new(),
            warnings: self.system.warnings_of_a_batch(&summary),
        }
    }

    /// Where `argue` must give only an argument that holds.
    pub(crate) fn summary_by(
        &self,
        argue: impl FnOnce(Completeness) -> Metered<Option<Argument>>,
        effort: u64,
        monitor: &dyn Monitor,
    ) -> Metered<Summary> {
        let Totals { distinct, real, not_real, positive, with_multiplicity, in_single_roots } =
            Totals::new(&self.holdings);
        let completeness =
            Completeness { program: &self.system.program, found: with_multiplicity, effort, monitor };
        let complete_by = if self.system.parameters.is_empty() { argue(completeness)? } else { None };
        let within_errors =
            self.counts.within_errors.map(|_| self.totals_within_errors(completeness)).transpose()?;
        Ok(Summary {
            distinct,
            real,
            not_real,
            positive,
            with_multiplicity,
            complete: complete_by.map(|_| true),
            complete_by,
            distinct_is_exact: complete_by.is_some() && in_single_roots == with_multiplicity,
            within_errors,
            ..self.counts
        })
    }

    fn totals_within_errors(&self, as_written: Completeness) -> Metered<WithinErrors> {
        let Totals { distinct, with_multiplicity, .. } = Totals::new(&self.within_errors);
        let family = self
            .errors
            .clone()
            .and_then(|(relative, equations)| Family::new(self.system, relative, equations).ok()?);
        // The same effort in a check, which compares the outcome.
        let complete = |family: Family| {
            Completeness { program: &family.program, found: with_multiplicity, effort: 1, ..as_written }
                .first(&[Argument::Bezout, Argument::MixedVolume])
        };
        let complete = family.map(complete).transpose()?.flatten().map(|_| true);
        Ok(WithinErrors { distinct, with_multiplicity, complete })
    }
}

impl<'a> Request<'a> {
    /// A tally for its results, which knows the errors that brief ones leave out.
    pub fn tally(&self) -> Tally<'a> {
        let errors = self.family.as_ref().map(|family| (family.relative.clone(), family.equations.clone()));
        Tally { errors, ..Tally::new(self.system) }
    }
}

impl System {
    fn warnings_of_a_batch(&self, summary: &Summary) -> Vec<String> {
        let is_short = summary
            .within_errors
            .is_some_and(|within| within.with_multiplicity < summary.with_multiplicity.max(1));
        let short = "Some roots could not be counted within the stated errors. Their results have `errors_left_out`, and speak only of the system as written.";
        self.warnings.iter().cloned().chain(is_short.then(|| short.into())).collect()
    }
}
