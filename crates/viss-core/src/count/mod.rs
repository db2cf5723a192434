//! Looks for the evidence of how many roots the given system has about a certificate's root.
//!
//! For each way to split the variables, and each power k from the least: expand the reduced equations,
//! predict the radii that pass, and prove an upper bound at a large one and a lower bound at a small one.

mod bounds;
mod expansion;
mod policy;
mod powers;
mod region;
mod roots;
mod squares;
mod wide;
mod window;

pub(crate) use expansion::{Curve, follow};
pub(crate) use policy::{INNER_MARGIN, SQUARE_IN_A_DISC, work};
use policy::{ROOM_FOR_DOUBLES, SMALL_ENOUGH};
pub(crate) use region::{Degrees, Region};
use viss_proof::claims::Root;
use viss_proof::count::{AtLeast, AtMost, Frame};
use viss_proof::meter::{Meter, Metered, within_budget};
use viss_proof::number::{DOUBLE_BITS, PAIR_BITS};
use viss_proof::program::Program;

use crate::Monitor;

pub(crate) struct Counted {
    pub at_least: AtLeast,
    pub at_most: AtMost,
    /// `None` if the root's own multiplicity is the lower bound.
    pub inner: Option<Region>,
    pub outer: Region,
}

pub(crate) struct Counter<'a> {
    program: &'a Program,
    /// The lower bound that the root itself gives, if its multiplicity is known.
    known: Option<AtLeast>,
    /// The radius that more precision is spent to reach, and the least that is tried.
    goal: f64,
    floor: f64,
    meter: &'a Meter<'a>,
}

/// What came of one power.
enum Outcome {
    Counted(Box<Counted>),
    NoWindow,
    /// There was a window, but the proofs failed in it.
    Unproved,
    TooLarge,
}

impl Outcome {
    fn counted(at_least: AtLeast, inner: Option<Region>, (at_most, outer): (AtMost, Region)) -> Outcome {
        Outcome::Counted(Box::new(Counted { at_least, at_most, inner, outer }))
    }
}

/// `program` is the root's own, or that with uncertain constants.
pub(crate) fn count(
    program: &Program,
    root: &Root,
    digits: Option<u32>,
    monitor: &dyn Monitor,
) -> Metered<Option<Counted>> {
    let facts = root.facts();
    let is_certain = program.constants.are_certain();
    let meter = Meter::new(monitor, work(program, digits.unwrap_or(0)));
    let goal = digits
        .map_or(SMALL_ENOUGH, |digits| -f64::from(digits) * std::f64::consts::LOG2_10 - 1.0)
        .min(SMALL_ENOUGH);
    let known = AtLeast::at_root(root).filter(|_| facts.at_most == Some(facts.at_least) && is_certain);
    let counter = Counter { program, known, goal, floor: ROOM_FOR_DOUBLES.min(goal), meter: &meter };

    let certificate = root.certificate();
    let layout = certificate.system().layout();
    let deflation = certificate.system().deflation();
    let first = deflation.factors.first();
    let frame = Frame {
        radii: Vec::new(),
        centre: (0..program.size())
            .map(|i| certificate.guess().centre[layout.constant_of(i)].clone())
            .collect(),
        columns: first.map_or_else(Vec::new, |first| first.columns.clone()),
        rows: first.map_or_else(Vec::new, |first| first.rows.clone()),
        bits: PAIR_BITS,
        jacobian_bits: DOUBLE_BITS,
        jacobian_order: 0,
    };
    let least_power = root.ending_order.unwrap_or(deflation.steps() + 1);
    // A simple root keeps to itself where it can, before it is counted with its neighbours.
    if !is_certain && first.is_none() {
        let alone = Meter::new(monitor, work(program, digits.unwrap_or(0)));
        if let Some(counted) = within_budget(Counter { meter: &alone, known: None, ..counter }.alone(&frame))?
        {
            return Ok(Some(counted));
        }
    }
    let counted = within_budget(counter.over_splits(frame.clone(), least_power))?;
    if counted.is_some() || is_certain {
        return Ok(counted);
    }
    let meter = Meter::new(monitor, work(program, 0));
    within_budget(
        Counter { meter: &meter, ..counter }
            .widely(frame, least_power.max(2)..=least_power + policy::WIDE_POWERS),
    )
}
