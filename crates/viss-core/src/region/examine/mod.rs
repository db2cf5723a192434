//! One task of a search: contractors on a piece from the cheapest up, and then its halves, until its work is done.

mod closely;
mod cutting;

use viss_proof::meter::{Metered, Stop};
use viss_proof::number::Span;
use viss_proof::region::{Examiner, Piece, Slopes};

use super::exclusion::{Candidate, Doubt, Job, Setting};
use super::newton::Scaled;
use super::policy::{
    CHARTS, FAR, IN_A_SLICE, MOST_REPEATS, NEAR_ZERO, PROPAGATION, SHAVES_IN_VAIN, SHRUNK, SLICES, TINY,
    VERY_FAR, WORTH_REPEATING, WORTH_SHAVING,
};

/// What a task leaves.
#[derive(Default)]
pub(super) struct Leftovers {
    pub jobs: Vec<Job>,
    /// Pieces that wait for a root to be verified.
    pub parked: Vec<(Candidate, Job)>,
    /// Pieces that cannot be split.
    pub stuck: Vec<Job>,
    pub work: u64,
}

pub(super) struct Task<'a> {
    setting: &'a Setting<'a, 'a>,
    examiner: Examiner<'a>,
    /// Those that meet the task's first piece, each with its index in the account.
    covers: Vec<(usize, &'a [Span])>,
    /// What the last slopes say of each variable's weight.
    smears: Vec<f64>,
    at_a_point: Slopes,
    /// Series are tried while this is not below zero. They pay for their failures with the work of the rest.
    credit: i64,
    left: Leftovers,
}

/// The mean share of its side that each variable has lost.
fn gain(before: &[Span], after: &[Span]) -> f64 {
    let lost = |(old, new): (&Span, &Span)| match new.width() / old.width() {
        share if share.is_nan() => 0.0,
        share => 1.0 - share,
    };
    before.iter().zip(after).map(lost).sum::<f64>() / before.len() as f64
}

/// Whether the cover has any of the piece but its faces.
fn overlaps(sides: &[Span], cover: &[Span]) -> bool {
    sides
        .iter()
        .zip(cover)
        .all(|(side, cover)| side.lo < cover.hi && cover.lo < side.hi || side.lies_within(*cover))
}

impl<'a> Task<'a> {
    pub fn run(setting: &'a Setting<'a, 'a>, job: Job, work: u64) -> Metered<Leftovers> {
        let Some(examiner) = Examiner::new(&setting.ledger) else {
            return Ok(Leftovers { stuck: vec![job], ..Leftovers::default() });
        };
        let covers = setting
            .covers()
            .iter()
            .map(Vec::as_slice)
            .enumerate()
            .filter(|(_, cover)| overlaps(job.piece.sides(), cover))
            .collect();
        let mut task = Task {
            setting,
            examiner,
            covers,
            smears: Vec::new(),
            at_a_point: Slopes::default(),
            credit: 0,
            left: Leftovers::default(),
        };
        task.examiner.charge(2000 + 3 * setting.covers().len() as u64);
        let mut stack = vec![job];
        while task.examiner.work() < work
            && let Some(job) = stack.pop()
        {
            if setting.monitor.cancelled() {
                return Err(Stop::Cancelled);
            }
            task.examine(job, &mut stack)?;
        }
        task.left.jobs.extend(stack);
        Ok(Leftovers { work: task.examiner.work(), ..task.left })
    }

    fn examine(&mut self, Job { piece, depth, mut hunted, .. }: Job, stack: &mut Vec<Job>) -> Metered<()> {
        let began = self.examiner.work();
        self.examiner.begin(piece);
        self.smears.clear();
        if !(self.contract() && self.examiner.pass_over_if_tame()) {
            return Ok(());
        }
        self.credit += (self.examiner.work() - began) as i64;
        let is_noise = self.is_all_rounding();
        let mut size = self.setting.size(self.examiner.sides());
        let is_due = |size: f64| size < hunted.min(self.setting.small) || is_noise && hunted == f64::INFINITY;
        let mut doubt = None;
        let mut candidate = None;
        // No event can be proved at a pole, so a diagram only needs to know its value of the parameter.
        let is_at_a_pole = self.setting.seeks_events && self.examiner.last_slopes().is_none();
        if self.setting.is_hunting && is_due(size) && !is_at_a_pole {
            hunted = SHRUNK * size;
            candidate = self.hunt()?;
            doubt = candidate
                .as_ref()
                .and_then(|candidate| self.setting.doubt_of(candidate, self.examiner.sides()));
        }
        if candidate.is_none() || doubt == Some(Doubt::Unverified) {
            if !self.narrow_by_series(size, is_noise)? {
                return Ok(());
            }
            size = self.setting.size(self.examiner.sides());
        }
        if is_noise
            && self.setting.is_hunting
            && (size < TINY || self.setting.has_errors)
            && candidate.is_none()
        {
            doubt = Some(Doubt::Rounding);
        }
        let is_left = (self.setting.leaves_single_values || is_at_a_pole)
            && self.setting.is_at_one_value(self.examiner.sides());
        let cut = self.choose_a_cut(depth).filter(|_| !is_left);
        let Some(piece) = self.examiner.finish() else { return Ok(()) };
        let job = |piece: Piece| Job {
            piece,
            depth: depth + 1,
            hunted: if doubt.is_some() { f64::INFINITY } else { hunted },
            doubt,
        };
        match (candidate.filter(|_| doubt.is_none()), cut) {
            (Some(candidate), _) => {
                self.left.parked.push((candidate, Job { hunted: f64::INFINITY, ..job(piece) }))
            }
            (None, None) => self.left.stuck.push(job(piece)),
            (None, Some((variable, at))) => {
                let mut halves = self.setting.ledger.split(piece, variable, at).map(job);
                // The half that is nearer to zero comes first.
                if at >= 0.0 {
                    halves.reverse();
                }
                if doubt.is_some() { &mut self.left.jobs } else { stack }.extend(halves);
            }
        }
        Ok(())
    }

    fn cut(&mut self) -> bool {
        self.examiner.charge(4 * self.covers.len() as u64);
        self.covers
            .iter()
            .all(|&(index, cover)| !overlaps(self.examiner.sides(), cover) || self.examiner.cut(index))
    }

    fn contract(&mut self) -> bool {
        if !(self.cut()
            && self.examiner.propagate(PROPAGATION)
            && self.examiner.pass_over_if_tame()
            && self.look_at_the_ends())
        {
            return false;
        }
        for _ in 0..MOST_REPEATS {
            if !self.newton() {
                return false;
            }
            let before = self.examiner.sides().to_vec();
            if self.setting.size(&before) > TINY && !self.shave() {
                return false;
            }
            if gain(&before, self.examiner.sides()) < WORTH_REPEATING {
                break;
            }
        }
        self.cut()
    }

    /// Where the spans have left the range of doubles.
    fn look_at_the_ends(&mut self) -> bool {
        if !self.examiner.is_out_of_range() {
            return true;
        }
        let sides = self.examiner.sides().to_vec();
        let among = |is_wanted: &dyn Fn(Span) -> bool| {
            (0..sides.len()).filter(|&i| is_wanted(sides[i])).collect::<Vec<usize>>()
        };
        let mut far = among(&|side| !side.is_bounded());
        if far.is_empty() {
            far = among(&|side| side.abs().lo >= FAR);
        }
        let near = among(&|side| side.contains(0.0) && side.magnitude() <= NEAR_ZERO && side != Span::ZERO);
        // An equation in one variable rules that out alone, where a chart that another leads cannot.
        let alone = among(&|side| far.len() > 1 && side.abs().lo >= VERY_FAR);
        (far.is_empty() || self.examiner.look_far_out(&far, CHARTS * far.len()))
            && alone.iter().all(|&variable| self.examiner.look_far_out(&[variable], CHARTS))
            && (near.is_empty()
                || self.examiner.look_near_zero(&near, CHARTS * near.len())
                    && self.examiner.propagate(PROPAGATION))
    }

    /// For as long as it gains much.
    fn newton(&mut self) -> bool {
        for _ in 0..MOST_REPEATS {
            let before = self.examiner.sides().to_vec();
            let middle: Vec<f64> = before.iter().map(|side| side.mid()).collect();
            self.examiner.charge(self.setting.slopes_work);
            let Some(scaled) = self.examiner.linearise(&middle).map(|slopes| Scaled::new(slopes, &before))
            else {
                break;
            };
            self.examiner.charge(scaled.cost());
            let mut weights = scaled.weights().unwrap_or_default();
            // A row with one unbounded side can still bound that, by monotony.
            for (row, _) in scaled.rows.iter().enumerate().filter(|(_, (factor, _))| *factor == 0.0) {
                weights.extend((0..scaled.rows.len()).map(|other| f64::from(other == row)));
            }
            if !weights.chunks(scaled.rows.len()).all(|weights| self.examiner.combine(weights)) {
                return false;
            }
            self.smears = scaled.smears;
            if !self.examiner.propagate(PROPAGATION) {
                return false;
            }
            if gain(&before, self.examiner.sides()) < WORTH_REPEATING
                || self.setting.size(self.examiner.sides()) < 1e-13
            {
                break;
            }
        }
        true
    }

    /// The variables in the order of their weight, until some in a row gain nothing.
    fn shave(&mut self) -> bool {
        let mut order: Vec<usize> = (0..self.smears.len()).collect();
        order.sort_by(|&a, &b| self.smears[b].total_cmp(&self.smears[a]));
        let mut in_vain = 0;
        let mut before = Vec::new();
        for variable in order.into_iter().filter(|_| self.smears.len() > 1) {
            before.clear();
            before.extend(self.examiner.sides());
            if !self.examiner.shave(variable, SLICES, IN_A_SLICE) {
                return false;
            }
            in_vain = if gain(&before, self.examiner.sides()) < WORTH_SHAVING { in_vain + 1 } else { 0 };
            if in_vain == SHAVES_IN_VAIN {
                break;
            }
        }
        true
    }
}
