//! How many real roots a region has, for every value of one parameter p.
//!
//! **Theorem.** Let I be a closed interval of p over which
//!
//! 1. every root lies in one of finitely many *tame* boxes (see `region::tame`), and
//! 2. no root in the region's closure has a singular Jacobian J in x.
//!
//! Then the number of roots is the same for every p in I, and each is simple. If also no root has an eigenvalue of J on the
//! imaginary axis, the number of stable ones is the same too.
//!
//! **Proof.** A limit of roots lies in a tame box, where the equations are analytic, so it solves them. By 2 and the implicit
//! function theorem just one branch passes through it, and in a tame box a branch stays inside the region, or outside.
//! So the roots are compact, and project onto I as a covering. Eigenvalues are continuous along each branch. ∎
//!
//! The values of p that these conditions rule out come from searches of regions in (x, p), whose systems `model` writes.
//! One more search, at one value in I, gives the numbers.

mod consequences;
mod derivatives;
mod exact;
mod model;
mod stability;

use dashu_ratio::RBig;
pub use model::{Model, Sought};
pub use stability::Stability;

use crate::boxes::LONGEST_BOUND;
use crate::facts::Boxes;
use crate::meter::{Meter, Metered};
use crate::number::{Span, decimal};
use crate::program::Identity;
use crate::region::{Placed, Searched};

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Kind {
    /// A simple root of the equations with det J, where two branches meet and turn back.
    Fold,
    /// Any other singular root.
    Singular,
    /// A root at which J has eigenvalues ±iω, with ω > 0.
    Hopf,
    /// A root at which a bound or a constraint is an equality.
    Edge,
}

/// A real root of this kind lies in `boxes`, which are those of the variables and then of the parameter.
#[derive(Clone)]
#[non_exhaustive]
pub struct Event {
    pub kind: Kind,
    pub boxes: Boxes,
    /// The parameter's value in the canonical grammar, where that is known and short.
    pub exact: Option<String>,
}

/// Every point of the kind that was sought has its parameter in one of some stretches.
pub struct Exceptions {
    model: Identity,
    sought: Sought,
    /// `None` is no bound.
    stretches: Vec<[Option<RBig>; 2]>,
    events: Vec<Event>,
}

impl Exceptions {
    /// `None` unless `searched` is just the search that the model has for `sought`.
    pub fn new(
        model: &Model,
        sought: Sought,
        searched: &Searched,
        meter: &Meter,
    ) -> Metered<Option<Exceptions>> {
        if !model.is_asked_by(&sought, searched) || !searched.has_only_clusters() {
            return Ok(None);
        }
        let p = model.variables();
        let of_a_box = |sides: &Vec<Span>| [sides[p].lo, sides[p].hi].map(|end| RBig::try_from(end).ok());
        let of_results = searched.results().iter().map(|placed| placed.inner()[p].re.clone().map(Some));
        let stretches = of_results.chain(searched.unresolved().iter().map(of_a_box)).collect();
        let mut events = Vec::new();
        for placed in searched.results().iter().filter(|placed| placed.has_a_real_root) {
            let kind = match sought {
                Sought::Singular if placed.count() == 1 => Kind::Fold,
                Sought::Singular => Kind::Singular,
                Sought::Hopf if model.has_a_frequency(placed.inner(), meter)? => Kind::Hopf,
                Sought::Edge(_) => Kind::Edge,
                _ => continue,
            };
            let [lo, hi] = &placed.inner()[p].re;
            let of_the_root = || placed.exact.as_ref().and_then(|root| exact::coordinate(root, p));
            let exact = of_the_root().or_else(|| (lo == hi).then(|| lo.to_string()));
            events.push(Event { kind, boxes: placed.boxes.clone(), exact });
        }
        Ok(Some(Exceptions { model: model.identity(), sought, stretches, events }))
    }

    pub fn events(&self) -> &[Event] {
        &self.events
    }

    /// `true` guarantees that the model has no such point from `from` to `to`.
    fn spare(&self, model: &Model, sought: Sought, [from, to]: &[RBig; 2]) -> bool {
        let is_apart = |[lo, hi]: &[Option<RBig>; 2]| {
            lo.as_ref().is_some_and(|lo| to < lo) || hi.as_ref().is_some_and(|hi| hi < from)
        };
        self.model == model.identity() && self.sought == sought && self.stretches.iter().all(is_apart)
    }
}

/// The searches that the theorem needs. `hopf` is for rates in more than one variable.
pub struct Covering<'a> {
    pub model: &'a Model,
    pub untame: &'a Exceptions,
    pub singular: &'a Exceptions,
    pub hopf: Option<&'a Exceptions>,
}

/// For every value from `from` to `to`, the region has exactly these real roots, all simple.
#[derive(Clone)]
#[non_exhaustive]
pub struct Range {
    pub from: String,
    pub to: String,
    /// For the branch of each root, in the order of the search: whether it is stable all along, where that is proved.
    pub branches: Vec<Option<bool>>,
}

impl Covering<'_> {
    /// The theorem, where `searched` is the model's search at the value `at`. Failure claims nothing.
    pub fn range(
        &self,
        [from, to]: [&str; 2],
        at: &str,
        searched: &Searched,
        meter: &Meter,
    ) -> Metered<Option<Range>> {
        let model = self.model;
        let [Some(lo), Some(value), Some(hi)] = [from, at, to].map(|text| decimal::read(text, LONGEST_BOUND))
        else {
            return Ok(None);
        };
        let is_in_order = [&model.range()[0], &lo, &value, &hi, &model.range()[1]].is_sorted();
        let ends = [lo, hi];
        let roots = searched.results();
        let is_proved = is_in_order
            && self.untame.spare(model, Sought::Untame, &ends)
            && self.singular.spare(model, Sought::Singular, &ends)
            && model.is_asked_by(&Sought::At(at.into()), searched)
            && searched.has_only_clusters()
            && [Some(searched.least_roots()), searched.most_roots()] == [Some(roots.len()); 2];
        if !is_proved {
            return Ok(None);
        }
        let keeps_stability =
            model.variables() == 1 || self.hopf.is_some_and(|hopf| hopf.spare(model, Sought::Hopf, &ends));
        let stability =
            |root: &Placed| if keeps_stability { model.is_stable(root.inner(), meter) } else { Ok(None) };
        let branches = roots.iter().map(stability).collect::<Metered<_>>()?;
        Ok(Some(Range { from: from.into(), to: to.into(), branches }))
    }
}
