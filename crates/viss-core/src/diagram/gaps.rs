//! The values of the parameter that are cut out, and the ranges between them.

use dashu_base::Abs;
use dashu_ratio::RBig;
use viss_proof::boxes::LONGEST_BOUND;
use viss_proof::diagram::{Event, Model};
use viss_proof::number::decimal::{self, Round};
use viss_proof::number::{Ball, Span};
use viss_proof::region::written_side;

use crate::region::Survey;

/// A range keeps this share of a gap's place away from it, and the square of that of the whole range.
const MARGIN: f64 = 1e-16;
/// A gap of up to this share of the whole range, or of its place, counts as one value.
const A_POINT: f64 = 1e-9;
const DIGITS: i64 = 17;

/// Two ends, and the likely cause that nothing is counted between them.
pub(crate) type OpenStretch = ([String; 2], String);

#[derive(Clone)]
struct Gap {
    ends: [RBig; 2],
    /// That of an unresolved box.
    cause: Option<String>,
}

pub(super) struct Gaps<'a> {
    model: &'a Model,
    /// Where nothing is counted.
    all: Vec<Gap>,
    /// Where a range that has its roots counted ends, since their stability is not known beyond.
    seams: Vec<RBig>,
}

pub(super) fn value(decimal: &str) -> RBig {
    decimal::read(decimal, LONGEST_BOUND).unwrap_or_default()
}

fn written(q: &RBig, digits: i64, round: Round) -> String {
    let ends = Ball::from_rational(q, 128 + 4 * digits as u32).ends();
    decimal::significant(&ends[usize::from(matches!(round, Round::Up))], digits, round)
}

/// A short decimal about this `share` of the way through a range.
pub(super) fn sample([from, to]: &[String; 2], share: &RBig) -> String {
    let (lo, hi) = (value(from), value(to));
    let aim = &lo + (&hi - &lo) * share;
    let is_near = |text: &String| (value(text) - &aim).abs() * RBig::from(50) <= &hi - &lo;
    (2..3 * DIGITS)
        .map(|digits| written(&aim, digits, Round::Down))
        .find(is_near)
        .unwrap_or_else(|| from.clone())
}

impl<'a> Gaps<'a> {
    pub fn new(model: &'a Model) -> Gaps<'a> {
        Gaps { model, all: Vec::new(), seams: Vec::new() }
    }

    fn width(&self) -> RBig {
        &self.model.range()[1] - &self.model.range()[0]
    }

    fn is_a_point(&self, [lo, hi]: &[RBig; 2]) -> bool {
        (hi - lo).to_f64().value() <= A_POINT * self.width().to_f64().value()
    }

    /// As the box is printed, since a check knows no more of it.
    fn ends_of(&self, sides: &[Span]) -> [RBig; 2] {
        let [lo, hi] = written_side(sides[self.model.variables()]);
        let [least, most] = self.model.range().clone();
        [lo.map_or(least, |lo| value(&lo)), hi.map_or(most, |hi| value(&hi))]
    }

    pub fn add_a_box(&mut self, sides: &[Span], cause: &str, only_of_stability: bool) {
        let ends = self.ends_of(sides);
        if only_of_stability && !self.is_a_point(&ends) {
            self.seams.extend(ends);
        } else {
            self.all.push(Gap { ends, cause: Some(cause.into()) });
        }
    }

    pub fn add_a_search(&mut self, survey: &Survey, only_of_stability: bool) {
        let p = self.model.variables();
        let results = survey.searched.results().iter();
        self.all.extend(results.map(|placed| Gap { ends: placed.inner()[p].re.clone(), cause: None }));
        for (sides, cause) in survey.searched.unresolved().iter().zip(&survey.causes) {
            let what = if only_of_stability { "Hopf points" } else { "Singular roots" };
            self.add_a_box(sides, &format!("{what} could not be ruled out. {cause}"), only_of_stability);
        }
    }

    /// Whether a box is bounded and at one value, and no gap has that value yet.
    pub fn is_a_new_point(&self, sides: &[Span]) -> bool {
        let ends = self.ends_of(sides);
        let is_apart = |gap: &Gap| ends[1] < gap.ends[0] || gap.ends[1] < ends[0];
        sides.iter().all(|side| side.is_bounded()) && self.is_a_point(&ends) && self.all.iter().all(is_apart)
    }

    /// The decimals just outside a gap.
    fn around(&self, [lo, hi]: &[RBig; 2]) -> [String; 2] {
        let share = RBig::try_from(MARGIN).unwrap_or_default();
        let margin = |end: &RBig| (end.clone().abs() + &share * self.width()) * &share;
        [written(&(lo - margin(lo)), DIGITS, Round::Down), written(&(hi + margin(hi)), DIGITS, Round::Up)]
    }

    /// The ranges, and the gaps that none of `events` explains, each with its likely cause.
    pub fn close<'e>(
        mut self,
        events: impl Iterator<Item = &'e Event>,
    ) -> (Vec<[String; 2]>, Vec<OpenStretch>) {
        let p = self.model.variables();
        let events: Vec<[RBig; 2]> =
            events.map(|event| event.boxes[p].re.each_ref().map(|end| value(end))).collect();
        let seam = "Beyond this value, stability is not decided.";
        self.all.extend(
            self.seams.iter().map(|at| Gap { ends: [at.clone(), at.clone()], cause: Some(seam.into()) }),
        );
        self.all.sort_by(|a, b| a.ends[0].cmp(&b.ends[0]));
        let mut merged: Vec<Gap> = Vec::new();
        for gap in &self.all {
            match merged.last_mut() {
                Some(last) if value(&self.around(&gap.ends)[0]) <= value(&self.around(&last.ends)[1]) => {
                    last.ends[1] = gap.ends[1].clone().max(last.ends[1].clone());
                    last.cause = last.cause.take().or(gap.cause.clone());
                }
                _ => merged.push(gap.clone()),
            }
        }
        let ([first, last], [least, most]) = (self.model.ends().clone(), self.model.range());
        let (mut ranges, mut undecided, mut from) = (Vec::new(), Vec::new(), first.clone());
        for Gap { ends, cause } in
            merged.into_iter().filter(|gap| *least <= gap.ends[1] && gap.ends[0] <= *most)
        {
            let [before, after] = self.around(&ends);
            ranges.push([std::mem::replace(&mut from, after.clone()), before.clone()]);
            let has_an_event = events.iter().any(|[lo, hi]| *lo <= ends[1] && ends[0] <= *hi);
            let is_a_seam_outside = cause.as_deref() == Some(seam) && !(*least < ends[0] && ends[1] < *most);
            if !(has_an_event && (cause.is_none() || self.is_a_point(&ends)) || is_a_seam_outside) {
                let stretch = [
                    if value(&before) < *least { first.clone() } else { before },
                    if value(&after) > *most { last.clone() } else { after },
                ];
                undecided.push((
                    stretch,
                    cause.unwrap_or_else(|| "There may be an event here, but it is not proved.".into()),
                ));
            }
        }
        ranges.push([from, last]);
        ranges.retain(|[from, to]| value(from) < value(to));
        (ranges, undecided)
    }
}
