//! One task of a search: contractors on a piece from the cheapest up, and then its halves, until its work is done.

mod closely;
mod coupled;
mod cutting;
mod plane;

use viss_proof::Monitor;
use viss_proof::meter::{Meter, Metered, Stop};
use viss_proof::number::{Span, toll_so_far, with_its_toll};
use viss_proof::region::{Examiner, Piece, Slopes};

use super::exclusion::Leftovers;
use super::exclusion::{Job, Setting};
use super::newton::Scaled;
use super::policy::{
    CHARTS, FAR, FEW_VARIABLES, IN_A_SLICE, MOST_REPEATS, MOST_VARIABLES_FOR_GERMS, NEAR_ZERO, NEVER_HUNTED,
    PROPAGATION, SHAVES_IN_VAIN, SHRUNK, SLICES, SMALL_IN_THE_PLANE, SPLITS_AT_A_POLE, TINY,
    VARIABLES_FOR_A_COSTLY_STEP, VERY_FAR, WASTED_PART, WORTH_REPEATING, WORTH_SHAVING,
};
use crate::errand::Share;
use crate::errand::{Doubt, Oddity, Suspect};

/// A contractor that is tried only while it has not wasted too much.
#[derive(Clone, Copy)]
enum Costly {
    Relaxing,
    Newton,
    Sweeping,
}

/// What a look at a piece has found.
#[derive(Default)]
struct Finding {
    suspect: Option<Suspect>,
    doubt: Option<Doubt>,
    /// Whether it is not to be split.
    is_left: bool,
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
    most_work: u64,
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
pub(super) fn overlaps(sides: &[Span], cover: &[Span]) -> bool {
    sides
        .iter()
        .zip(cover)
        .all(|(side, cover)| side.lo < cover.hi && cover.lo < side.hi || side.lies_within(*cover))
}

impl<'a> Task<'a> {
    pub fn run(setting: &'a Setting<'a, 'a>, job: Job, share: Share) -> Metered<Leftovers> {
        with_its_toll(|| Task::counted(setting, job, share)).0
    }

    fn counted(setting: &'a Setting<'a, 'a>, job: Job, share: Share) -> Metered<Leftovers> {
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
            most_work: share.most,
            left: Leftovers::default(),
        };
        task.examiner.charge(2000 + 3 * setting.covers().len() as u64);
        let mut stack = vec![job];
        while task.work() < share.usual
            && let Some(job) = stack.pop()
        {
            if setting.monitor.cancelled() {
                return Err(Stop::Cancelled);
            }
            task.examine(job, &mut stack)?;
        }
        task.left.jobs.extend(stack);
        Ok(Leftovers { work: task.work(), ..task.left })
    }

    fn work(&self) -> u64 {
        self.examiner.work() + toll_so_far()
    }

    fn work_left(&self) -> u64 {
        self.most_work.saturating_sub(self.work())
    }

    fn can_afford(&self, contractor: Costly) -> bool {
        let waste = self.setting.mood.waste[contractor as usize] + self.left.waste[contractor as usize];
        self.work_left() > 0 && waste <= (self.setting.mood.spent + self.work()) / WASTED_PART
    }

    /// For what it has done since the task had done `began`.
    fn note_waste(&mut self, contractor: Costly, began: u64) {
        self.left.waste[contractor as usize] += self.work() - began;
    }

    /// For at most so much work. What it has spent is to be charged to the examiner.
    fn meter(&self, work: u64) -> Meter<'a> {
        Meter::new(&self.setting.monitor, work.min(self.work_left()))
    }

    /// What should be tried at a piece that is not settled, other than a root's test.
    fn oddity(&self, size: f64, is_analytic: bool, is_noise: bool) -> Option<Oddity> {
        let sides = self.examiner.sides();
        // In more than one side only the piece itself tells where a corner is.
        let is_located = sides.len() == 1 || size < TINY || sides.iter().all(|side| side.contains(0.0));
        let oddity = match (is_analytic, is_noise) {
            (false, _) if size < self.setting.mood.small && is_located => Oddity::Corner,
            (true, true) if sides.len() == 1 && size > TINY => Oddity::Stretch,
            _ => return None,
        };
        self.setting.is_worth_trying(oddity, sides).then_some(oddity)
    }

    /// The contractors and the hunt. `None` if nothing is left.
    fn look_on_the_line(&mut self, hunted: &mut f64, depth: u32) -> Metered<Option<Finding>> {
        let began = self.examiner.work();
        if !(self.contract() && self.examiner.pass_over_if_tame()) {
            return Ok(None);
        }
        self.credit += (self.examiner.work() - began) as i64;
        let is_noise = self.is_all_rounding();
        let mut size = self.setting.size(self.examiner.sides());
        let may_be_odd = self.setting.mood.seeks_oddities && (is_noise || size < self.setting.mood.small);
        let is_analytic = || self.setting.ledger.tape().is_analytic_on(self.examiner.sides());
        if let Some(oddity) = may_be_odd.then(|| self.oddity(size, is_analytic(), is_noise)).flatten() {
            return Ok(Some(Finding { suspect: Some(Suspect::Oddity(oddity)), ..Finding::default() }));
        }
        let is_due = size < hunted.min(self.setting.mood.small) || is_noise && *hunted == NEVER_HUNTED;
        // No event can be proved at a pole, so a diagram only needs to know its value of the parameter.
        let is_at_a_pole = self.setting.mood.seeks_events && self.examiner.last_slopes().is_none();
        let may_hunt = self.setting.mood.is_hunting && !is_at_a_pole;
        let mut candidate = None;
        if may_hunt && is_due {
            *hunted = SHRUNK * size;
            candidate = self.hunt()?;
        }
        let mut doubt = candidate.as_ref().and_then(|own| self.setting.doubt_of(own, self.examiner.sides()));
        if candidate.is_none() || doubt == Some(Doubt::Unverified) {
            if !self.narrow_by_series(size, is_noise)? {
                return Ok(None);
            }
            size = self.setting.size(self.examiner.sides());
            // They may have left too little to split, and then there is no later look.
            if may_hunt && candidate.is_none() && size < hunted.min(TINY) {
                *hunted = SHRUNK * size;
                candidate = self.hunt()?;
                doubt = candidate.as_ref().and_then(|own| self.setting.doubt_of(own, self.examiner.sides()));
            }
        }
        let is_at_a_break = !self.setting.mood.seeks_events
            && depth >= SPLITS_AT_A_POLE * self.examiner.sides().len() as u32
            && self.examiner.last_slopes().is_none();
        if (is_noise || is_at_a_break) && self.setting.mood.is_hunting && candidate.is_none() {
            doubt = Some(Doubt::Rounding);
        }
        let is_left = (self.setting.mood.leaves_single_values || is_at_a_pole)
            && self.setting.is_at_one_value(self.examiner.sides());
        Ok(Some(Finding {
            suspect: candidate.filter(|_| doubt.is_none()).map(Suspect::Root),
            doubt,
            is_left,
        }))
    }

    fn look_in_the_plane(&mut self, hunted: &mut f64) -> Metered<Option<Finding>> {
        let began = self.examiner.work();
        let Some(plane::Look { is_analytic, is_noise }) = self.contract_in_the_plane() else {
            return Ok(None);
        };
        self.credit += (self.examiner.work() - began) as i64;
        let size = self.setting.size(self.examiner.sides());
        if let Some(oddity) =
            self.oddity(size, is_analytic, false).filter(|_| self.setting.program.inputs() == 1)
        {
            return Ok(Some(Finding { suspect: Some(Suspect::Oddity(oddity)), ..Finding::default() }));
        }
        let mut candidate = None;
        if self.setting.mood.is_hunting && size < hunted.min(SMALL_IN_THE_PLANE) {
            *hunted = SHRUNK * size;
            candidate = self.hunt_in_the_plane()?;
        }
        let mut doubt = candidate.as_ref().and_then(|own| self.setting.doubt_of(own, self.examiner.sides()));
        let wants_series = is_analytic && candidate.is_none() && (is_noise || size < SMALL_IN_THE_PLANE);
        if wants_series && !self.test_the_series(is_noise)? {
            return Ok(None);
        }
        let is_hopeless = if is_analytic { is_noise } else { size < SHRUNK * self.setting.mood.small };
        if is_hopeless && self.setting.mood.is_hunting && candidate.is_none() {
            doubt = Some(Doubt::Rounding);
        }
        Ok(Some(Finding {
            suspect: candidate.filter(|_| doubt.is_none()).map(Suspect::Root),
            doubt,
            is_left: false,
        }))
    }

    fn examine(&mut self, Job { piece, depth, mut hunted, .. }: Job, stack: &mut Vec<Job>) -> Metered<()> {
        self.examiner.begin(piece);
        self.smears.clear();
        let finding = match self.setting.ledger.account().question().is_in_the_plane() {
            true => self.look_in_the_plane(&mut hunted)?,
            false => self.look_on_the_line(&mut hunted, depth)?,
        };
        let Some(Finding { suspect, doubt, is_left }) = finding else { return Ok(()) };
        let cut = self.choose_a_cut(depth).filter(|_| !is_left);
        let Some(piece) = self.examiner.finish() else { return Ok(()) };
        let job = |piece: Piece| Job {
            piece,
            depth: depth + 1,
            hunted: if doubt.is_some() { NEVER_HUNTED } else { hunted },
            doubt,
        };
        match (suspect, cut) {
            (Some(suspect), _) => {
                self.left.parked.push((suspect, Job { hunted: NEVER_HUNTED, ..job(piece) }))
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
            && self.examiner.by_cases(IN_A_SLICE)
            && self.examiner.pass_over_if_tame()
            && self.look_at_the_ends()
            && self.look_by_germs())
        {
            return false;
        }
        for repeat in 0..MOST_REPEATS {
            if !(self.narrow_by_dominance() && self.newton()) {
                return false;
            }
            let before = self.examiner.sides().to_vec();
            let has_gained = |task: &Task| {
                gain(&before, task.examiner.sides())
                    >= WORTH_REPEATING * (FEW_VARIABLES as f64 / before.len() as f64).min(1.0)
            };
            if self.setting.size(&before) <= TINY {
                break;
            }
            if !(self.shave()
                && self.sweep(repeat % 2 == 0)
                && (has_gained(self) || self.narrow_by_relaxing()))
            {
                return false;
            }
            if !has_gained(self) || self.work_left() == 0 {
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
        let affordable = (self.work_left() / (4 * self.setting.slopes_work).max(1)) as usize;
        let charts = |variables: &[usize]| (CHARTS * variables.len()).min(affordable);
        (far.is_empty() || self.examiner.look_far_out(&far, charts(&far)))
            && alone
                .iter()
                .take(affordable / CHARTS)
                .all(|&variable| self.examiner.look_far_out(&[variable], CHARTS))
            && (near.is_empty()
                || self.examiner.look_near_zero(&near, charts(&near)) && self.examiner.propagate(PROPAGATION))
    }

    /// For the sides that the cheaper looks leave, if they have no bound or end at a pole at zero.
    fn look_by_germs(&mut self) -> bool {
        if self.setting.program.is_polynomial()
            || self.setting.mood.seeks_events
            || self.setting.mood.leaves_single_values
            || !self.examiner.is_out_of_range()
        {
            return true;
        }
        (0..self.examiner.sides().len().min(MOST_VARIABLES_FOR_GERMS)).all(|variable| {
            let side = self.examiner.sides()[variable];
            let is_far = !side.is_bounded() && side.abs().lo >= FAR;
            let ends_at_zero = (side.lo == 0.0) != (side.hi == 0.0)
                && side.magnitude() <= NEAR_ZERO * self.setting.units[variable];
            !(is_far || ends_at_zero)
                || self.work_left() == 0
                || self.examiner.look_by_a_germ(variable) && self.examiner.propagate(PROPAGATION)
        })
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
            let (is_costly, began) = (before.len() >= VARIABLES_FOR_A_COSTLY_STEP, self.work());
            if is_costly && !(self.can_afford(Costly::Newton) && scaled.cost() < self.work_left()) {
                self.smears = scaled.smears;
                break;
            }
            self.examiner.charge(scaled.cost());
            let mut weights = scaled.weights().unwrap_or_default();
            // A row with one unbounded side can still bound that, by monotony.
            for (row, _) in
                scaled.rows.iter().enumerate().filter(|(_, (factor, _))| *factor == 0.0 && !is_costly)
            {
                weights.extend((0..scaled.rows.len()).map(|other| f64::from(other == row)));
            }
            let all = weights.chunks(scaled.rows.len());
            if !all
                .filter(|weights| weights.iter().any(|&weight| weight != 0.0))
                .all(|weights| self.examiner.combine(weights))
            {
                return false;
            }
            self.smears = scaled.smears;
            if !self.examiner.propagate(PROPAGATION) {
                return false;
            }
            if gain(&before, self.examiner.sides()) < WORTH_REPEATING {
                self.note_waste(Costly::Newton, began);
                break;
            }
            if self.setting.size(self.examiner.sides()) < 1e-13 || self.work_left() == 0 {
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
        for variable in order.into_iter().filter(|_| self.smears.len() > 1) {
            let Some(loss) = self.examiner.shave(variable, SLICES, IN_A_SLICE) else { return false };
            in_vain = if loss < WORTH_SHAVING * self.smears.len() as f64 { in_vain + 1 } else { 0 };
            if in_vain == SHAVES_IN_VAIN || self.work_left() == 0 {
                break;
            }
        }
        true
    }
}
