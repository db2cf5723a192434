//! One task of a search: contractors on a piece from the cheapest up, and then its halves, until its work is done.

use viss_proof::meter::{Meter, Metered, Stop, within_budget};
use viss_proof::number::{PAIR_BITS, Span, largest};
use viss_proof::region::{Examiner, Piece, Slopes};

use super::exclusion::{Candidate, Doubt, Job, Setting};
use super::newton::Scaled;
use super::policy::{
    CANCELLATION, CHARTS, FAR, IN_A_SLICE, MOST_REPEATS, PROPAGATION, SHAVING, SLICES, SMALL, TINY,
    WORTH_REPEATING, can_be_split, split_point,
};
use super::series::Series;
use crate::linear::{apart, descend, goes_on};

/// The precisions of the series, and the work allowed for one try.
const SERIES_BITS: [u32; 3] = [PAIR_BITS, 320, 1200];
const SERIES_WORK: u64 = 200_000_000;
/// A look for a root takes so many steps, and goes so many sides away.
const HUNT: (usize, f64) = (60, 2.5);
/// It has found one if the equations are this share of a side from vanishing.
const FOUND: f64 = 1e-3;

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
    setting: &'a Setting<'a>,
    examiner: Examiner<'a>,
    /// Those that meet the task's first piece.
    covers: Vec<&'a [Span]>,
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
    pub fn run(setting: &'a Setting<'a>, job: Job, work: u64) -> Metered<Leftovers> {
        let Some(examiner) = Examiner::new(&setting.ledger) else {
            return Ok(Leftovers { stuck: vec![job], ..Leftovers::default() });
        };
        let covers = setting
            .covers
            .iter()
            .map(Vec::as_slice)
            .filter(|cover| overlaps(job.piece.sides(), cover))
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
        task.examiner.charge(2000 + 3 * setting.covers.len() as u64);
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
        if !self.contract() {
            return Ok(());
        }
        self.credit += (self.examiner.work() - began) as i64;
        let is_noise = self.is_all_rounding();
        let mut size = self.setting.size(self.examiner.sides());
        let is_due = |size: f64| size < hunted.min(self.setting.small) || is_noise && hunted == f64::INFINITY;
        let mut doubt = None;
        let mut candidate = None;
        if self.setting.is_hunting && is_due(size) {
            hunted = SMALL.1 * size;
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
        let cut = self.choose_a_cut(depth);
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
        self.covers.iter().all(|cover| !overlaps(self.examiner.sides(), cover) || self.examiner.cut(cover))
    }

    fn contract(&mut self) -> bool {
        if !(self.cut() && self.examiner.propagate(PROPAGATION) && self.look_at_the_ends()) {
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
            far = among(&|side| side.abs().lo >= FAR.0);
        }
        let near = among(&|side| side.contains(0.0) && side.magnitude() <= FAR.1 && side != Span::ZERO);
        (far.is_empty() || self.examiner.look_far_out(&far, CHARTS * far.len()))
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
            in_vain = if gain(&before, self.examiner.sides()) < SHAVING.1 { in_vain + 1 } else { 0 };
            if in_vain == SHAVING.0 {
                break;
            }
        }
        true
    }

    /// The slopes at a point this share of the way along each side, if the equations are defined there.
    fn sample(&mut self, share: f64) -> Option<&Slopes> {
        let along = |side: &Span| {
            if side.is_bounded() { side.lo * (1.0 - share) + side.hi * share } else { side.mid() }
        };
        let point: Vec<f64> = self.examiner.sides().iter().map(along).collect();
        self.examiner.charge(self.setting.slopes_work);
        self.at_a_point.compute(self.setting.ledger.tape(), &point, None).then_some(&self.at_a_point)
    }

    /// Whether doubles cannot tell the equations from zero at two points of the piece.
    fn is_all_rounding(&mut self) -> bool {
        let is_zero = |slopes: &Slopes| slopes.values.iter().all(|value| value.contains(0.0));
        self.examiner.last_slopes().is_some_and(is_zero) && self.sample(0.31).is_some_and(is_zero)
    }

    /// Whether the slopes of some equation are far wider than its true ones, as where large terms cancel.
    fn has_cancellation(&mut self) -> bool {
        let widths: Vec<f64> = self.examiner.sides().iter().map(|side| side.width()).collect();
        let changes = |slopes: &Slopes| -> Vec<f64> {
            let change =
                |row| slopes.matrix.row(row).map(|(column, slope)| slope.magnitude() * widths[column]).sum();
            (0..slopes.values.len()).map(change).collect()
        };
        let Some(enclosed) =
            self.examiner.last_slopes().map(changes).filter(|_| widths.len() <= CANCELLATION.0)
        else {
            return false;
        };
        let [Some(low), Some(high)] = [0.05, 0.95].map(|share| self.sample(share).map(changes)) else {
            return false;
        };
        (0..enclosed.len())
            .any(|row| enclosed[row].is_finite() && enclosed[row] > CANCELLATION.1 * (low[row] + high[row]))
    }

    fn narrow_by_series(&mut self, size: f64, is_noise: bool) -> Metered<bool> {
        let Setting { square: Some((square, orders)), .. } = self.setting else { return Ok(true) };
        let is_last_chance = is_noise && size < TINY;
        let is_bounded = self.examiner.sides().iter().all(|side| side.is_bounded());
        if !is_bounded
            || self.credit < 0 && !is_last_chance
            || !(is_noise || size < SMALL.0 || self.has_cancellation())
        {
            return Ok(true);
        }
        let meter = Meter::new(self.setting.monitor, SERIES_WORK);
        let mut precisions = SERIES_BITS
            .into_iter()
            .take(if is_noise && !self.setting.has_errors { SERIES_BITS.len() } else { 1 })
            .peekable();
        let mut has_gained = false;
        for _ in 0..MOST_REPEATS {
            let Some(&bits) = precisions.peek() else { break };
            let before = self.examiner.sides().to_vec();
            let is_blurred = within_budget(
                Series { square, orders, bits, meter: &meter }.narrow(&mut self.examiner).map(Some),
            )?;
            let has_gained_now = !self.cut()
                || !self.examiner.is_open()
                || gain(&before, self.examiner.sides()) > 2.0 * WORTH_REPEATING;
            has_gained |= has_gained_now;
            if !self.examiner.is_open() || !has_gained_now && is_blurred != Some(true) {
                break;
            }
            precisions.next_if(|_| !has_gained_now);
        }
        let work = meter.spent() + 20_000;
        self.examiner.charge(work);
        self.credit += if has_gained { work as i64 } else { -(work as i64) };
        Ok(self.examiner.is_open())
    }

    /// A point in or beside the piece that seems to be a root, and that no cover has.
    fn hunt(&mut self) -> Metered<Option<Candidate>> {
        let sides = self.examiner.sides();
        if !sides.iter().all(|side| side.is_bounded()) {
            return Ok(None);
        }
        let middle: Vec<f64> = sides.iter().map(|side| side.mid()).collect();
        let units: Vec<f64> =
            sides.iter().map(|side| side.width().max(1e-13 * side.magnitude()).max(1e-280)).collect();
        let has_converged =
            sides.iter().all(|side| side.width() <= 1e-9 * side.magnitude() || side.contains(0.0))
                && self.setting.size(sides) < 1e-9;
        let meter = Meter::new(self.setting.monitor, SERIES_WORK);
        let program = self.setting.program;
        let mut candidate =
            Candidate { point: middle.clone(), is_likely_simple: has_converged, is_on_a_curve: false };
        if has_converged {
            candidate
                .point
                .iter_mut()
                .zip(sides)
                .filter(|(_, side)| side.contains(0.0))
                .for_each(|(x, _)| *x = 0.0);
        } else {
            let lowest = within_budget(descend(program, &middle, &units, HUNT, &meter))?;
            self.examiner.charge(2 * meter.spent());
            let Some(lowest) = lowest.filter(|lowest| apart(&lowest.point, &middle, &units) < HUNT.1 - 1.0)
            else {
                return Ok(None);
            };
            let is_rounding = |slopes: &Slopes| slopes.values.iter().all(|value| value.contains(0.0));
            if lowest.gap > FOUND
                && !(self.at_a_point.compute(self.setting.ledger.tape(), &lowest.point, None)
                    && is_rounding(&self.at_a_point))
            {
                return Ok(None);
            }
            candidate.point = lowest.point;
        }
        if self.setting.is_covered(&candidate.point) {
            return Ok(None);
        }
        if !has_converged && units.len() > 1 {
            let before = meter.spent();
            candidate.is_on_a_curve =
                within_budget(goes_on(program, &candidate.point, &units, &meter).map(Some))? == Some(true);
            self.examiner.charge(2 * (meter.spent() - before));
        }
        Ok(Some(candidate))
    }

    /// The variable to split, and where. `None` if none can be.
    fn choose_a_cut(&self, depth: u32) -> Option<(usize, f64)> {
        let sides = self.examiner.sides();
        if let Some(face) = self
            .covers
            .iter()
            .filter(|cover| overlaps(sides, cover))
            .find_map(|cover| face_to_cut(sides, cover))
        {
            return Some(face);
        }
        let open: Vec<usize> = (0..sides.len()).filter(|&i| can_be_split(sides[i])).collect();
        let has_a_pole = self.examiner.is_out_of_range();
        let has_smears =
            !has_a_pole && largest(open.iter().filter_map(|&i| self.smears.get(i).copied())).is_normal();
        let variable = match has_smears {
            true => *open.iter().max_by(|&&a, &&b| self.smears[a].total_cmp(&self.smears[b]))?,
            // Every other time the widest, so that no variable waits for good.
            false if depth.is_multiple_of(2) => *open.iter().max_by(|&&a, &&b| {
                self.setting.share(a, sides[a]).total_cmp(&self.setting.share(b, sides[b]))
            })?,
            false => *open.get(depth as usize / 2 % open.len().max(1))?,
        };
        Some((variable, split_point(sides[variable], self.setting.units[variable], has_a_pole)))
    }
}

/// The face of a cover beyond which the piece reaches farthest, unless the cover is a mere speck in it.
fn face_to_cut(sides: &[Span], cover: &[Span]) -> Option<(usize, f64)> {
    const SPECK: f64 = 8.0;
    if sides.iter().zip(cover).any(|(side, cover)| side.width() > SPECK * cover.width()) {
        return None;
    }
    let faces = sides.iter().zip(cover).enumerate().flat_map(|(variable, (side, cover))| {
        [(cover.lo - side.lo, cover.lo), (side.hi - cover.hi, cover.hi)]
            .map(|(beyond, at)| (beyond / side.width(), variable, at))
    });
    faces
        .filter(|(beyond, ..)| *beyond > 0.0)
        .max_by(|a, b| a.0.total_cmp(&b.0))
        .map(|(_, variable, at)| (variable, at))
}
