//! The roots that a search of a region has verified, and the boxes that they let it cut out.

use viss_proof::meter::Metered;
use viss_proof::number::{Approx, Cx, Float, Span};
use viss_proof::program::Program;
use viss_proof::totals::{Place, Places};

use super::account::{Accountant, Entry, cover_of_a_result, cover_of_evidence};
use super::exclusion::Candidate;
use crate::prover::{Attempt, Prover};
use crate::search::Look;
use crate::shape::{Combinations, centre_of};
use crate::{Detail, Options, ReasonCode, Report, Status, System};

/// A root at the edge is looked at with so many digits: first before the exact root, and then after it.
const DECIDING_DIGITS: [u32; 2] = [40, 200];
/// A start this far aside, relative to itself, gives the cluster around a root whose own box is too small to cut out.
const ASIDE: f64 = 1e-7;

pub(super) type Known = (Report, Entry);

/// What is at one candidate.
pub(super) struct Verified {
    clusters: Vec<Known>,
    /// The cluster that those were split from.
    whole: Option<Known>,
}

pub(super) struct Verifier<'a> {
    pub prover: Prover<'a>,
    pub accountant: Accountant<'a>,
    /// For more equations than variables.
    pub square: Option<(&'a System, &'a Combinations)>,
}

impl Verifier<'_> {
    /// A refuted root of the square part is a report that is not verified.
    fn verify(&self, prover: &Prover, start: &[Cx<Float>]) -> Metered<Attempt> {
        let Some((square, combinations)) = self.square else { return prover.verify(start, Look::Nearby) };
        Ok(match prover.on(square, prover.options).verify(start, Look::Nearby)? {
            Ok(result) => match prover.decide(square, combinations, result)? {
                Report { reason: Some(reason), .. } if reason.code != ReasonCode::EquationRefuted => {
                    Err(reason)
                }
                report => Ok(report),
            },
            failure => failure,
        })
    }

    /// With more digits or the exact root, if that tells on which side of the edge it is.
    pub fn place(&self, report: Report) -> Metered<Option<Known>> {
        let Some(entry) = self.accountant.entry(&report)? else { return Ok(None) };
        let Prover { system, options, family, .. } = self.prover;
        if entry.inside.is_some() || family.is_some() {
            return Ok(Some((report, entry)));
        }
        let programs: Vec<&Program> =
            self.accountant.conditions.all.iter().map(|condition| &condition.program).collect();
        let more = |least: u32| Some(options.digits.unwrap_or(0).max(least).min(system.limits.digits as u32));
        for (digits, others) in [
            (more(DECIDING_DIGITS[0]), &[][..]),
            (options.digits, &programs),
            (more(DECIDING_DIGITS[1]), &[]),
        ] {
            let options = Options { digits, detail: Detail::Full, ..options.clone() };
            if let Ok(again) =
                self.verify(&Prover { options: &options, others, ..self.prover }, &centre_of(&report))?
                && let Some(decided) = self.accountant.entry(&again)?
                && decided.inside.is_some()
                && decided.cluster.count == entry.cluster.count
                && decided.cluster.lies_within(&entry.cluster)
            {
                return Ok(Some((again, decided)));
            }
        }
        Ok(Some((report, entry)))
    }

    fn from(&self, start: &[Cx<Float>]) -> Metered<Result<Verified, String>> {
        let report = match self.verify(&self.prover, start)? {
            Ok(report) => report,
            Err(reason) if reason.code == ReasonCode::EquationUndecided => return Ok(Err(reason.message)),
            Err(_) => return Ok(Err("There seems to be a root here, but it could not be proved.".into())),
        };
        let parts = if self.square.is_none() { self.prover.split(&report)? } else { None };
        let placed = parts.map(|parts| {
            parts.into_iter().map(|part| self.place(part)).collect::<Metered<Option<Vec<Known>>>>()
        });
        if let Some(clusters) = placed.transpose()?.flatten()
            && let Some(entry) = self.accountant.entry(&report)?
            && cover_of_evidence(&entry, clusters.iter().map(|(_, part)| part), std::iter::empty()).is_some()
        {
            return Ok(Ok(Verified { clusters, whole: Some((report, entry)) }));
        }
        let why = match report.proved.and_then(|proved| proved.isolated) {
            Some(false) => "A root here is not isolated.",
            _ if self.prover.family.is_some() => {
                "There is a root here, but the roots about it could not be counted within the stated errors."
            }
            _ => "There seems to be a singular root here, but the roots about it could not be counted.",
        };
        Ok(self.place(report)?.map(|known| Verified { clusters: vec![known], whole: None }).ok_or(why.into()))
    }

    /// The clusters at a candidate, or why there are none.
    pub fn at(&self, candidate: &Candidate) -> Metered<Result<Verified, String>> {
        let start = |aside: f64| -> Vec<Cx<Float>> {
            let moved =
                |(index, x): (usize, &f64)| (x * (1.0 + aside * (1.0 + index as f64).cos())).to_point();
            candidate.point.iter().enumerate().filter_map(moved).collect()
        };
        let first = self.from(&start(0.0))?;
        let is_a_speck = |verified: &Verified| {
            let is_wide = |side: &Span| side.width() > 1e-14 * side.magnitude();
            verified.whole.is_none()
                && !cover_of_a_result(&verified.clusters[0].1).is_some_and(|cover| cover.iter().all(is_wide))
        };
        if first.as_ref().is_ok_and(is_a_speck)
            && let Ok(second) = self.from(&start(ASIDE))?
            && !is_a_speck(&second)
        {
            return Ok(Ok(second));
        }
        Ok(first)
    }
}

#[derive(Default)]
pub(super) struct Roots {
    pub results: Vec<Known>,
    pub evidence: Vec<Known>,
    /// The inner boxes of the results, and of the evidence that lies outside.
    places: [Places<Place>; 2],
}

impl Roots {
    /// Adds a cluster unless it is known, and then returns its cover.
    pub fn add(&mut self, (report, entry): Known) -> Option<Vec<Span>> {
        let is_outside = entry.inside == Some(false) || report.status == Status::NotVerified;
        let (list, places) = if is_outside {
            (&mut self.evidence, &mut self.places[1])
        } else {
            (&mut self.results, &mut self.places[0])
        };
        let is_the_same = |&index: &usize| {
            let known = &list[index].1.cluster;
            known.count >= entry.cluster.count
                && (entry.cluster.lies_within(known)
                    || known.count == entry.cluster.count && known.lies_within(&entry.cluster))
        };
        if places.meeting(&entry.holding.place).iter().any(is_the_same) {
            return None;
        }
        places.add(list.len(), entry.holding.place.clone(), false);
        let cover = cover_of_a_result(&entry);
        list.push((report, entry));
        cover
    }

    /// Returns the covers that are new.
    pub fn add_all(&mut self, Verified { clusters, whole }: Verified) -> Vec<Vec<Span>> {
        let mut covers: Vec<Vec<Span>> = clusters.into_iter().filter_map(|known| self.add(known)).collect();
        if let Some((report, entry)) = whole
            && let Some(cover) = cover_of_evidence(&entry, entries(&self.results), entries(&self.evidence))
        {
            covers.push(cover);
            self.evidence.push((report, entry));
        }
        covers
    }
}

pub(super) fn entries(known: &[Known]) -> impl Iterator<Item = &Entry> + Clone {
    known.iter().map(|(_, entry)| entry)
}
