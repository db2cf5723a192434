//! The roots that a search of a region has verified, and the boxes that they let it cut out.

use viss_proof::facts::Verdict;
use viss_proof::meter::Metered;
use viss_proof::number::{Approx, Cx, Float, Span};
use viss_proof::program::Program;
use viss_proof::region::{Account, Placed};
use viss_proof::totals::{Place, Places};

use super::Terrain;
use crate::errand::Candidate;
use crate::naming::Thoroughness;
use crate::prover::{Attempt, Prover, centre_of};
use crate::search::Look;
use crate::shape::{Answer, Square};
use crate::{Detail, Monitor, Options, ReasonCode};

/// A root at the edge is looked at with so many digits: first before the exact root, and then after it.
const DECIDING_DIGITS: [u32; 2] = [40, 200];
/// A start this far aside, relative to itself, gives the cluster around a root whose own box is too small to cut out.
const ASIDE: f64 = 1e-7;

pub(super) type Known = (Answer, Placed);

/// What is at one candidate.
pub(super) struct Verified {
    clusters: Vec<Known>,
    /// The cluster that those were split from.
    whole: Option<Known>,
}

#[derive(Clone, Copy)]
pub(super) struct Verifier<'a> {
    pub prover: Prover<'a>,
    pub terrain: Terrain<'a>,
    /// For more equations than variables.
    pub square: Option<&'a Square>,
    pub wants_exact_roots: bool,
}

impl<'a> Verifier<'a> {
    pub fn under(self, monitor: &'a dyn Monitor) -> Verifier<'a> {
        Verifier { prover: Prover { monitor, ..self.prover }, ..self }
    }

    /// A root of the system, or one of the square part that is refuted.
    fn verify(&self, prover: &Prover, start: &[Cx<Float>]) -> Metered<Attempt<Answer>> {
        let Some(square) = self.square else {
            return Ok(prover.verify(start, Look::Nearby)?.map(Answer::from));
        };
        let decided = match prover.on(&square.system, prover.options).verify(start, Look::Nearby)? {
            Ok(proof) => prover.decide(square, proof)?,
            Err(reason) => return Ok(Err(reason)),
        };
        let is_undecided = matches!(decided.lifted.verdict(), Verdict::Undecided(_));
        Ok(if is_undecided { Err(decided.reason(false)) } else { Ok(decided.into()) })
    }

    fn placed(&self, answer: &Answer) -> Metered<Option<Placed>> {
        self.terrain.place(answer.root(), answer.lifted(), self.prover.monitor)
    }

    /// With more digits or the exact root, if that tells on which side of the edge it is.
    pub fn place(&self, mut answer: Answer) -> Metered<Option<Known>> {
        let Some(mut placed) = self.placed(&answer)? else { return Ok(None) };
        if let Answer::Square(proof) = &mut answer
            && self.wants_exact_roots
            && placed.is_inside() != Some(false)
        {
            self.prover.identify(proof)?;
            placed = self.placed(&answer)?.unwrap_or(placed);
        }
        if let Answer::Square(proof) = &mut answer
            && placed.is_inside().is_none()
            && self.prover.wants.names == Some(true)
        {
            self.prover.name(&mut proof.root, &self.terrain.known_constants(), Thoroughness::Full)?;
            placed = self.placed(&answer)?.unwrap_or(placed);
        }
        let Prover { system, options, family, .. } = self.prover;
        if placed.is_inside().is_some() || family.is_some() {
            return Ok(Some((answer, placed)));
        }
        let conditions = self.terrain.question.region().conditions();
        let programs: Vec<&Program> = conditions.iter().map(|condition| &condition.program).collect();
        let start = centre_of(answer.found().x());
        let more = |least: u32| Some(options.digits.unwrap_or(0).max(least).min(system.limits.digits as u32));
        for (digits, exact_for) in [
            (more(DECIDING_DIGITS[0]), &[][..]),
            (options.digits, &programs),
            (more(DECIDING_DIGITS[1]), &[]),
        ] {
            let options = Options { digits, detail: Detail::Full, ..options.clone() };
            if let Ok(again) = self.verify(&Prover { options: &options, exact_for, ..self.prover }, &start)?
                && let Some(decided) = self.placed(&again)?
                && decided.is_inside().is_some()
                && decided.count() == placed.count()
                && decided.lies_within(&placed)
            {
                return Ok(Some((again, decided)));
            }
        }
        Ok(Some((answer, placed)))
    }

    fn from(&self, start: &[Cx<Float>]) -> Metered<Result<Verified, String>> {
        let answer = match self.verify(&self.prover, start)? {
            Ok(answer) => answer,
            Err(reason) if reason.code == ReasonCode::EquationUndecided => return Ok(Err(reason.message)),
            Err(_) => return Ok(Err("There seems to be a root here, but it could not be proved.".into())),
        };
        let parts = match &answer {
            Answer::Square(proof) if !proof.is_one_point() => self.prover.split(&proof.root)?,
            _ => None,
        };
        let placed = parts.map(|parts| {
            parts.into_iter().map(|part| self.place(part.into())).collect::<Metered<Option<Vec<Known>>>>()
        });
        if let Some(clusters) = placed.transpose()?.flatten()
            && let Some(whole) = self.placed(&answer)?.filter(|whole| whole.cover().is_some())
            && (whole.is_inside() == Some(false) || whole.is_made_of(clusters.iter().map(|(_, part)| part)))
        {
            return Ok(Ok(Verified { clusters, whole: Some((answer, whole)) }));
        }
        let why = match answer.root().and_then(|root| root.facts().isolated) {
            Some(false) => "A root here is not isolated.",
            _ if self.prover.family.is_some() => {
                "There is a root here, but the roots about it could not be counted within the stated errors."
            }
            _ => "There seems to be a singular root here, but the roots about it could not be counted.",
        };
        Ok(self.place(answer)?.map(|known| Verified { clusters: vec![known], whole: None }).ok_or(why.into()))
    }

    /// The clusters at a candidate, or why there are none.
    pub fn at(&self, candidate: &Candidate) -> Metered<Result<Verified, String>> {
        let start = |aside: f64| -> Vec<Cx<Float>> {
            let (re, im) = candidate.point.split_at(self.prover.system.variables.len());
            let moved = |(index, &re): (usize, &f64)| {
                let z = Cx { re, im: im.get(index).copied().unwrap_or(0.0) };
                z.scale(1.0 + aside * (1.0 + index as f64).cos()).to_point()
            };
            re.iter().enumerate().filter_map(moved).collect()
        };
        let first = self.from(&start(0.0))?;
        let is_a_speck = |verified: &Verified| {
            let is_wide = |side: &Span| side.width() > 1e-14 * side.magnitude();
            verified.whole.is_none()
                && !verified.clusters[0].1.cover().is_some_and(|cover| cover.iter().all(is_wide))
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

/// The proofs of what an account has.
#[derive(Default)]
pub(super) struct Roots {
    pub results: Vec<Known>,
    pub evidence: Vec<Answer>,
    /// The inner boxes of the account's results, and of its clusters that lie outside.
    inside: Places<Place>,
    outside: Places<Place>,
}

impl Roots {
    /// Adds a cluster unless it is known.
    pub fn add(&mut self, (answer, placed): Known, account: &mut Account) {
        let is_outside = placed.is_inside() == Some(false);
        let (list, places) = if is_outside {
            (account.outside(), &mut self.outside)
        } else {
            (account.results(), &mut self.inside)
        };
        let is_the_same = |&index: &usize| {
            let known: &Placed = &list[index];
            known.count() >= placed.count()
                && (placed.lies_within(known)
                    || known.count() == placed.count() && known.lies_within(&placed))
        };
        if places.meeting(placed.place()).iter().any(is_the_same) {
            return;
        }
        let (index, place) = (list.len(), placed.place().clone());
        if is_outside && account.set_aside(placed.clone()) {
            self.evidence.push(answer);
        } else if !is_outside && account.list(placed.clone()) {
            self.results.push((answer, placed));
        } else {
            return;
        }
        places.add(index, place, false);
    }

    pub fn add_all(&mut self, Verified { clusters, whole }: Verified, account: &mut Account) {
        clusters.into_iter().for_each(|known| self.add(known, account));
        if let Some((answer, placed)) = whole
            && (account.set_aside(placed.clone()) || account.cover_around(&placed))
        {
            self.evidence.push(answer);
        }
    }
}
