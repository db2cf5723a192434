//! What the results of a batch say between them.

use viss_proof::facts::{Given, RootFact, StatedErrors};
use viss_proof::meter::Metered;
use viss_proof::totals::complete::RootBound;
use viss_proof::totals::{List, Listing, Place, Places, PrintedCluster, Totals};

use super::{Batch, Brief, Enclosure, FORMAT, Proved, Report, Status, Summary, WithinErrors, bounds_of};
use crate::completeness::Completeness;
use crate::problem::Problem;
use crate::{Argument, Error, Monitor};

/// Adds up the results of one system as they come, and keeps only their boxes. It believes what they
/// say, so stored ones need [`System::check`](crate::System::check) first.
pub struct Tally<'a> {
    system: &'a Problem,
    counts: Summary,
    boxes: Places<Place>,
    list: List<'a>,
    /// Whether a result could not be counted within the stated errors.
    has_left_errors_out: bool,
}

/// All that a [`Tally`] needs of one result.
#[derive(Clone)]
pub struct Contribution {
    status: Status,
    nearby_only: bool,
    not_proved_isolated: bool,
    errors_left_out: bool,
    listing: Listing,
}

/// What a result has beside its root.
struct Beside {
    has_a_cluster: bool,
    has_parameters: bool,
    errors_left_out: bool,
}

impl Contribution {
    fn new(status: Status, proved: Option<Proved>, listing: Listing, beside: Beside) -> Contribution {
        let alone = proved.filter(|_| !beside.has_a_cluster && listing.place().is_some());
        Contribution {
            status,
            nearby_only: alone.is_some_and(|own| own.unperturbed != Some(true)) && !beside.has_parameters,
            not_proved_isolated: alone.is_some_and(|own| own.isolated != Some(true)),
            errors_left_out: beside.errors_left_out,
            listing,
        }
    }

    /// From what was proved, which is `None` for a result that is not verified.
    pub(crate) fn of(root: Option<&RootFact>, system: &Given, errors_left_out: bool) -> Contribution {
        let beside = Beside {
            has_a_cluster: root.is_some_and(|root| root.cluster().is_some()),
            has_parameters: !system.parameters.is_empty(),
            errors_left_out,
        };
        let status = root.map_or(Status::NotVerified, Status::of);
        Contribution::new(status, root.map(Proved::of), root.map(Listing::from).unwrap_or_default(), beside)
    }
}

fn on_trust(root: Option<(Proved, &[Enclosure])>, cluster: Option<PrintedCluster>) -> Listing {
    root.map(|(proved, x)| Listing::on_trust(proved.facts(), &bounds_of(x), cluster)).unwrap_or_default()
}

impl From<&Report> for Contribution {
    fn from(report: &Report) -> Contribution {
        let cluster = report.cluster.as_ref().map(|cluster| PrintedCluster {
            count: cluster.count,
            inner: bounds_of(&cluster.inner),
            has_errors: cluster.has_errors(),
            errors: cluster.has_errors().then(|| cluster.errors()),
            one_root: cluster.one_root.then_some(cluster.real),
            is_real_only: cluster.real_only,
        });
        let beside = Beside {
            has_a_cluster: cluster.is_some(),
            has_parameters: !report.parameters.is_empty(),
            errors_left_out: report.errors_left_out,
        };
        let root = report.proved.zip(report.inclusion.as_ref().map(|inclusion| &inclusion.x[..]));
        Contribution::new(report.status, report.proved, on_trust(root, cluster), beside)
    }
}

impl From<&Brief> for Contribution {
    fn from(brief: &Brief) -> Contribution {
        let x = brief.inclusion.as_ref().map(|inclusion| &inclusion.x[..]);
        let cluster = brief.cluster.as_ref().and_then(|cluster| {
            let inner = bounds_of(cluster.inner.as_deref().or(x)?);
            Some(PrintedCluster {
                count: cluster.count,
                inner,
                has_errors: cluster.within_errors,
                errors: None,
                one_root: cluster.one_root.then_some(cluster.real),
                is_real_only: cluster.real_only,
            })
        });
        let beside = Beside {
            has_a_cluster: cluster.is_some(),
            has_parameters: brief.inclusion.as_ref().is_some_and(|inclusion| !inclusion.b.is_empty()),
            errors_left_out: brief.errors_left_out,
        };
        Contribution::new(brief.status, brief.proved, on_trust(brief.proved.zip(x), cluster), beside)
    }
}

impl<'a> Tally<'a> {
    pub(crate) fn of(system: &'a Problem, errors: Option<StatedErrors>) -> Tally<'a> {
        let are_stated = errors.is_some();
        let list = List::new(system, errors);
        Tally { system, counts: Summary::default(), boxes: Places::new(), list, has_left_errors_out: false }
            .with_errors_stated(are_stated)
    }

    /// If they are, the totals say that they are of the system as written, even with no result to carry the errors.
    pub(crate) fn with_errors_stated(mut self, are_stated: bool) -> Tally<'a> {
        self.counts.within_errors = are_stated.then(WithinErrors::default);
        self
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
            Status::RealOnly => &mut counts.real_only,
        } += 1;
        counts.nearby_only += usize::from(result.nearby_only);
        counts.not_proved_isolated += usize::from(result.not_proved_isolated);
        if result.errors_left_out || result.listing.has_errors() {
            counts.within_errors = Some(WithinErrors::default());
        }
        self.has_left_errors_out |= result.errors_left_out;
        let place = result.listing.place().cloned();
        self.list.add(result.listing);
        self.boxes.add(counts.points - 1, place?, false)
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
        self.batch_of_all_roots(|completeness| completeness.bound_by_any(arguments), monitor)
            .map_err(|_| Error::cancelled())
    }

    /// The same, where `argue` looks for a bound that the roots reach.
    pub(crate) fn batch_by(
        &self,
        argue: impl FnOnce(Completeness) -> Metered<Option<RootBound>>,
        monitor: &dyn Monitor,
    ) -> Metered<Batch> {
        let total = self.list.as_written();
        let Totals { distinct, real, not_real, positive, with_multiplicity, .. } = total.counts();
        let completeness = Completeness::new(&self.system.program, with_multiplicity, monitor);
        let bound = if self.system.parameters.is_empty() { argue(completeness)? } else { None };
        let complete = bound.and_then(|bound| total.complete_by(&bound));
        let summary = Summary {
            distinct,
            real,
            not_real,
            positive,
            with_multiplicity,
            complete: complete.map(|_| true),
            complete_by: complete.map(|complete| complete.argument.into()),
            distinct_is_exact: complete.is_some_and(|complete| complete.distinct_is_exact),
            within_errors: self.counts.within_errors.map(|_| self.within_errors(monitor)).transpose()?,
            ..self.counts
        };
        Ok(Batch {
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
            warnings: self.warnings(&summary),
        })
    }

    /// The same for all complex roots, where a system within the errors may have more.
    pub(crate) fn batch_of_all_roots(
        &self,
        argue: impl FnOnce(Completeness) -> Metered<Option<RootBound>>,
        monitor: &dyn Monitor,
    ) -> Metered<Batch> {
        let mut batch = self.batch_by(argue, monitor)?;
        if batch.summary.within_errors.is_some_and(|own| own.with_multiplicity == 0)
            && !self.has_left_errors_out
        {
            let warning = "This is only about the system as written. A system within the stated errors may have roots that it lacks.";
            batch.warnings.push(warning.into());
        }
        Ok(batch)
    }

    /// A check has the same effort here, since it compares the outcome.
    fn within_errors(&self, monitor: &dyn Monitor) -> Metered<WithinErrors> {
        let (total, family) = self.list.within_errors();
        let Totals { distinct, with_multiplicity, .. } = total.counts();
        let bound = family.map(|family| {
            Completeness::new(family.program(), with_multiplicity, monitor)
                .bound_by_any(&[Argument::Bezout, Argument::MixedVolume])
        });
        let complete = bound.transpose()?.flatten().and_then(|bound| total.complete_by(&bound));
        Ok(WithinErrors { distinct, with_multiplicity, complete: complete.map(|_| true) })
    }

    fn warnings(&self, summary: &Summary) -> Vec<String> {
        let is_short = self.has_left_errors_out
            && summary
                .within_errors
                .is_some_and(|own| own.with_multiplicity < summary.with_multiplicity.max(1));
        let short = "Some roots could not be counted within the stated errors. Their results have `errors_left_out`, and speak only of the system as written.";
        self.system.warnings.iter().cloned().chain(is_short.then(|| short.into())).collect()
    }
}
