//! Forward and backward propagation over the tape, and the shaving of slices.
//!
//! Each slot has a span that holds its value at every root in the piece. Forward, that is cut down to the image
//! of its operands' spans. Backward, each operand's is cut down to the members that can give such a value.

use super::tape::{Operation, Tape, times};
use super::{Examiner, Relation};
use crate::number::{Function, Span};

/// Slots that wait for a step, as bits.
#[derive(Clone)]
struct Agenda(Vec<u64>);

impl Agenda {
    #[inline(always)]
    fn add(&mut self, slot: usize) {
        self.0[slot / 64] |= 1 << (slot % 64);
    }

    fn is_empty(&self) -> bool {
        self.0.iter().all(|&word| word == 0)
    }
}

/// How long propagation goes on. It bears on no proof.
#[derive(Clone, Copy)]
pub struct Effort {
    /// A change is passed on if it leaves less than this share of a span.
    pub share: f64,
    pub sweeps: usize,
}

/// What the slices of a shave have changed, so that one costs no more than its propagation.
#[derive(Default)]
struct Slices {
    /// The number of the slice at hand, or 0 for none; and of the last one.
    current: u64,
    last: u64,
    /// For each slot, the last slice that has changed it.
    changed_by: Vec<u64>,
    /// The slots that the slice at hand has changed, with their spans before.
    trail: Vec<(usize, Span)>,
    is_any_left: bool,
    /// The slots that every slice which is left has changed, with the hull of their spans in those.
    hull: Vec<(usize, Span)>,
    /// The shares of their sides that the variables have lost to the last shave, summed.
    loss: f64,
}

pub(super) struct Domains<'a> {
    tape: &'a Tape,
    pub spans: Vec<Span>,
    /// Each slot's span when a change of it was last passed on.
    told: Vec<Span>,
    forward: Agenda,
    backward: Agenda,
    share: f64,
    /// For a sum: each term's value, and the sum of those after it.
    partial: Vec<(Span, Span)>,
    /// The slots of the conditions that must not be zero.
    strict: Vec<usize>,
    slices: Slices,
    pub work: u64,
}

impl<'a> Domains<'a> {
    pub fn new(tape: &'a Tape) -> Domains<'a> {
        let spans = vec![Span::ALL; tape.operations.len()];
        let agenda = Agenda(vec![0; spans.len().div_ceil(64)]);
        Domains {
            tape,
            told: spans.clone(),
            strict: tape
                .conditions
                .iter()
                .filter(|(_, relation)| *relation != Relation::AtLeast)
                .map(|&(slot, _)| slot)
                .collect(),
            slices: Slices { changed_by: vec![0; spans.len()], ..Slices::default() },
            spans,
            forward: agenda.clone(),
            backward: agenda,
            share: 1.0,
            partial: Vec::new(),
            work: 0,
        }
    }

    pub fn reset(&mut self, sides: &[Span]) {
        self.spans.fill(Span::ALL);
        self.spans[..sides.len()].copy_from_slice(sides);
        self.tape.equations.iter().for_each(|&slot| self.spans[slot] = Span::ZERO);
        for &(slot, _) in self.tape.conditions.iter().filter(|(_, relation)| *relation != Relation::Unequal) {
            self.spans[slot] = Span::NOT_NEGATIVE;
        }
        self.told.copy_from_slice(&self.spans);
        self.backward.0.fill(0);
        (sides.len()..self.spans.len()).for_each(|slot| self.forward.add(slot));
        self.work += 100 + 2 * self.spans.len() as u64;
    }

    #[inline(always)]
    fn set(&mut self, slot: usize, span: Span) {
        let (slices, before) = (&mut self.slices, std::mem::replace(&mut self.spans[slot], span));
        if slices.current != 0
            && std::mem::replace(&mut slices.changed_by[slot], slices.current) != slices.current
        {
            slices.trail.push((slot, before));
        }
    }

    /// Cuts a slot's span down to `span`, which holds its value at every root. `false` if nothing is left.
    #[inline(always)]
    pub fn narrow(&mut self, slot: usize, span: Span) -> bool {
        self.narrow_for(usize::MAX, slot, span)
    }

    /// The same, for an operand of `reader`, which need not hear of it.
    #[inline(always)]
    fn narrow_for(&mut self, reader: usize, slot: usize, span: Span) -> bool {
        let span = span.meet(self.spans[slot]);
        if span.is_empty() {
            return false;
        }
        self.set(slot, span);
        if self.is_news(slot) {
            self.tell(reader, slot);
            self.backward.add(slot);
        }
        true
    }

    /// A span that covers many decades can shrink much, and keep its width.
    #[inline(always)]
    fn is_news(&self, slot: usize) -> bool {
        let (old, new) = (self.told[slot], self.spans[slot]);
        new.width() < self.share * old.width()
            || new.lo > 0.0 && new.lo > 2.0 * old.lo
            || new.hi < 0.0 && new.hi < 2.0 * old.hi
            || old.width() == f64::INFINITY
                && (new.lo > 0.5 * old.lo.min(0.0) + old.lo.max(0.0) * 2.0
                    || new.hi < 0.5 * old.hi.max(0.0) + old.hi.min(0.0) * 2.0)
    }

    #[inline(always)]
    fn tell(&mut self, except: usize, slot: usize) {
        self.told[slot] = self.spans[slot];
        for &reader in self.tape.readers[slot].iter().filter(|&&reader| reader as usize != except) {
            self.forward.add(reader as usize);
        }
    }

    pub fn propagate(&mut self, effort: Effort) -> bool {
        self.share = effort.share;
        for _ in 0..effort.sweeps {
            if !self.sweep_forward() || !self.sweep_backward() {
                return false;
            }
            if self.forward.is_empty() {
                break;
            }
        }
        self.strict.iter().all(|&slot| self.spans[slot] != Span::ZERO)
    }

    fn sweep_forward(&mut self) -> bool {
        for word in 0..self.forward.0.len() {
            while let bits @ 1.. = self.forward.0[word] {
                self.forward.0[word] = bits & (bits - 1);
                let slot = 64 * word + bits.trailing_zeros() as usize;
                self.work += self.tape.cost(slot);
                let image = self.tape.image(slot, &self.spans);
                let span = image.meet(self.spans[slot]);
                if span.is_empty() {
                    return false;
                }
                self.set(slot, span);
                if span != image || self.may_leave_its_domain(slot) {
                    self.backward.add(slot);
                }
                if self.is_news(slot) {
                    self.tell(usize::MAX, slot);
                }
            }
        }
        true
    }

    #[inline(always)]
    fn may_leave_its_domain(&self, slot: usize) -> bool {
        match self.tape.operations[slot] {
            Operation::Call(function, a) => function.has_a_cut() && !self.spans[a].is_inside(function),
            Operation::RealPower(a, _) => self.spans[a].lo < 0.0,
            _ => false,
        }
    }

    fn sweep_backward(&mut self) -> bool {
        for word in (0..self.backward.0.len()).rev() {
            while let bits @ 1.. = self.backward.0[word] {
                self.backward.0[word] = bits ^ 1 << bits.ilog2();
                if !self.revise(64 * word + bits.ilog2() as usize) {
                    return false;
                }
            }
        }
        true
    }

    #[inline(always)]
    fn revise(&mut self, slot: usize) -> bool {
        let tape = self.tape;
        let value = self.spans[slot];
        self.work += 2 * tape.cost(slot);
        match tape.operations[slot] {
            Operation::Variable => true,
            Operation::Sum(constant, ref terms) => {
                self.revise_sum(slot, value.exact_sum(-constant), &tape.terms[terms.clone()])
            }
            Operation::Product(a, b) => {
                self.narrow_for(slot, a, self.spans[a].with_product(value, self.spans[b]))
                    && self.narrow_for(slot, b, self.spans[b].with_product(value, self.spans[a]))
            }
            Operation::Power(a, exponent) if exponent % 2 == 0 => {
                self.narrow_for(slot, a, self.spans[a].with_size(value.root(exponent)))
            }
            Operation::Power(a, exponent) => self.narrow_for(slot, a, value.root(exponent)),
            Operation::RealPower(a, b) => self.revise_real_power(slot, a, b),
            Operation::Min(a, b) => [(a, b), (b, a)].into_iter().all(|(own, other)| {
                let is_the_least = self.spans[other].lo > value.hi;
                self.narrow_for(
                    slot,
                    own,
                    if is_the_least { value } else { Span { hi: f64::INFINITY, ..value } },
                )
            }),
            Operation::Max(a, b) => [(a, b), (b, a)].into_iter().all(|(own, other)| {
                let is_the_largest = self.spans[other].hi < value.lo;
                self.narrow_for(
                    slot,
                    own,
                    if is_the_largest { value } else { Span { lo: f64::NEG_INFINITY, ..value } },
                )
            }),
            // The point is its distance times the sine and the cosine.
            Operation::Angle(y, x) => {
                let size = (self.spans[y].squared() + self.spans[x].squared()).image(Function::Sqrt);
                self.narrow_for(slot, y, size * value.image(Function::Sin))
                    && self.narrow_for(slot, x, size * value.image(Function::Cos))
            }
            Operation::Call(function, a) => {
                self.narrow_for(slot, a, self.spans[a].with_value(function, value))
            }
        }
    }

    /// Each term is the total less all the others.
    #[inline(always)]
    fn revise_sum(&mut self, slot: usize, total: Span, terms: &[(Span, usize)]) -> bool {
        self.partial.clear();
        let mut after = Span::ZERO;
        for &(factor, operand) in terms.iter().rev() {
            let term = times(factor, self.spans[operand]);
            self.partial.push((term, after));
            after = after + term;
        }
        let mut rest = total;
        for &(factor, operand) in terms {
            let Some((term, after)) = self.partial.pop() else { break };
            // A lone term keeps an exact value, such as the 1 that tanh never reaches.
            let allowed = if after == Span::ZERO { rest } else { rest - after };
            if !term.lies_within(allowed) {
                let is_a_sign = factor.lo == factor.hi && factor.lo.abs() == 1.0;
                let span = if is_a_sign {
                    times(factor, allowed)
                } else {
                    self.spans[operand].with_product(allowed, factor)
                };
                if !self.narrow_for(slot, operand, span) {
                    return false;
                }
            }
            rest = rest - term;
        }
        true
    }

    /// For a base above zero, b · log a is the logarithm of the value.
    fn revise_real_power(&mut self, slot: usize, a: usize, b: usize) -> bool {
        let base = self.spans[a];
        let exponent = self.spans[b];
        if base.lo < 0.0 && exponent.lo.ceil() <= exponent.hi {
            return true;
        }
        let product = self.spans[slot].image(Function::Log);
        let mut logarithm = base.image(Function::Log);
        if !product.is_empty() && !logarithm.is_empty() {
            logarithm = logarithm.with_product(product, exponent);
        }
        let positive = if product.is_empty() || logarithm.is_empty() {
            Span::EMPTY
        } else {
            logarithm.image(Function::Exp)
        };
        let at_zero = Span::ZERO.real_power(exponent).meet(self.spans[slot]);
        if base.contains(0.0) && !at_zero.is_empty() {
            return self.narrow_for(slot, a, positive.hull(Span::ZERO));
        }
        self.narrow_for(slot, a, positive)
            && self.narrow_for(slot, b, exponent.with_product(product, logarithm))
    }

    /// Propagates on one slice, and adds what is left to the hull.
    fn try_slice(&mut self, variable: usize, slice: Span, effort: Effort) -> bool {
        self.forward.0.fill(0);
        self.backward.0.fill(0);
        self.slices.last += 1;
        self.slices.current = self.slices.last;
        self.set(variable, slice);
        self.tell(usize::MAX, variable);
        if variable >= self.tape.variables {
            self.backward.add(variable);
        }
        let is_left = self.propagate(effort);
        let Slices { current, changed_by, trail, is_any_left, hull, .. } = &mut self.slices;
        if is_left && std::mem::replace(is_any_left, true) {
            hull.retain(|&(slot, _)| changed_by[slot] == *current);
            hull.iter_mut().for_each(|(slot, span)| *span = span.hull(self.spans[*slot]));
        } else if is_left {
            hull.extend(trail.iter().map(|&(slot, _)| (slot, self.spans[slot])));
        }
        self.work += 30 + (self.spans.len() / 16 + 4 * trail.len()) as u64;
        for (slot, before) in trail.drain(..) {
            (self.spans[slot], self.told[slot]) = (before, before);
        }
        *current = 0;
        is_left
    }

    /// Takes slices off each end until one resists, and then the middle as one. What is left is their hull.
    fn shave(&mut self, variable: usize, slices: usize, effort: Effort) -> bool {
        let side = self.spans[variable];
        if !side.width().is_normal() || slices < 2 {
            return true;
        }
        let edge = |index: usize| match index {
            _ if index == slices => side.hi,
            _ => (side.lo + side.width() * (index as f64 / slices as f64)).min(side.hi),
        };
        self.begin_slices();
        let mut between =
            |from: usize, to: usize| self.try_slice(variable, Span { lo: edge(from), hi: edge(to) }, effort);
        let Some(first) = (0..slices).find(|&slice| between(slice, slice + 1)) else { return false };
        if let Some(last) = (first + 1..slices).rfind(|&slice| between(slice, slice + 1))
            && first + 1 < last
        {
            between(first + 1, last);
        }
        self.keep_the_hull();
        true
    }

    fn begin_slices(&mut self) {
        self.slices.is_any_left = false;
        self.slices.hull.clear();
    }

    fn keep_the_hull(&mut self) {
        for &(slot, span) in &self.slices.hull {
            let kept = span.width() / self.spans[slot].width();
            self.slices.loss += if slot < self.tape.variables && kept < 1.0 { 1.0 - kept } else { 0.0 };
            (self.spans[slot], self.told[slot]) = (span, span);
        }
        self.forward.0.fill(0);
        self.backward.0.fill(0);
    }

    /// A step is 0 or 1, and nothing between.
    fn by_cases(&mut self, step: usize, effort: Effort) -> bool {
        if self.spans[step] != (Span { lo: 0.0, hi: 1.0 }) {
            return true;
        }
        self.begin_slices();
        let is_left =
            [Span::ZERO, Span::ONE].map(|height| self.try_slice(step, height, effort)) != [false; 2];
        self.keep_the_hull();
        is_left
    }
}

impl Examiner<'_> {
    pub fn propagate(&mut self, effort: Effort) -> bool {
        self.contract(|own| own.domains.propagate(effort))
    }

    /// Propagates on so many slices of a variable. If anything is left, it returns the shares that the sides have lost, summed.
    pub fn shave(&mut self, variable: usize, slices: usize, effort: Effort) -> Option<f64> {
        self.domains.slices.loss = 0.0;
        self.contract(|own| own.domains.shave(variable, slices, effort)).then_some(self.domains.slices.loss)
    }

    /// Propagates on each side of every jump that the piece may have.
    pub fn by_cases(&mut self, effort: Effort) -> bool {
        let steps = &self.ledger.tape.steps;
        self.contract(|own| steps.iter().all(|&step| own.domains.by_cases(step, effort)))
    }

    /// Whether some span has left the range of doubles, at either end.
    pub fn is_out_of_range(&self) -> bool {
        let is_faint = |span: &Span| *span != Span::ZERO && span.magnitude() < 1e-290;
        self.domains.spans.iter().any(|span| !span.is_bounded() || is_faint(span))
    }
}
