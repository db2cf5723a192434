//! One root, and the count of the roots about it, in the decimal boxes that a result shows.

use std::sync::Arc;

use super::{Family, Given, OneRoot, StatedErrors, Subject};
use crate::boxes::{self, Rectangle, Style};
use crate::claims::exact::ExactRoot;
use crate::claims::{Facts, Root};
use crate::count::{self, AtLeast, AtMost};
use crate::number::Cx;

/// For each variable, the decimal bounds of its real and its imaginary part.
pub type Boxes = Arc<[Cx<[String; 2]>]>;

/// The system has exactly `count` complex roots in `inner`, with multiplicity, and no other in `outer`. With `errors`,
/// so has every system within those.
#[derive(Clone, Debug)]
pub struct Cluster {
    pub(crate) count: usize,
    pub(crate) inner: Boxes,
    pub(crate) outer: Boxes,
    pub(crate) errors: Option<StatedErrors>,
    pub(crate) one_root: Option<OneRoot>,
    /// Then it counts real roots only, with no multiplicity, and the count is 1.
    pub(crate) is_real_only: bool,
}

impl Cluster {
    fn new(count: usize, [inner, outer]: [Boxes; 2], errors: Option<StatedErrors>) -> Cluster {
        Cluster { count, inner, outer, errors, one_root: None, is_real_only: false }
    }

    pub fn one_root(&self) -> Option<&OneRoot> {
        self.one_root.as_ref()
    }

    pub fn is_real_only(&self) -> bool {
        self.is_real_only
    }

    pub fn count(&self) -> usize {
        self.count
    }

    pub fn inner(&self) -> &Boxes {
        &self.inner
    }

    pub fn outer(&self) -> &Boxes {
        &self.outer
    }

    pub fn errors(&self) -> Option<&StatedErrors> {
        self.errors.as_ref()
    }
}

/// A root lies in the boxes `x`, and has the properties `facts`. It is one of the system as written if those say that
/// it is unperturbed, and otherwise of a nearby system. Any cluster is of the given system in either case.
#[derive(Clone)]
pub struct RootFact {
    pub(crate) subject: Subject,
    pub(crate) facts: Facts,
    /// Whether it is the only root in `x`, with a Jacobian of full rank.
    pub(crate) is_regular: bool,
    /// That of the smooth set of roots about it.
    pub(crate) dimension: Option<usize>,
    pub(crate) x: Boxes,
    pub(crate) exact: Option<Arc<ExactRoot>>,
    pub(crate) cluster: Option<Cluster>,
}

impl RootFact {
    fn new(given: &Given, root: &Root, facts: Facts, x: Boxes) -> Option<RootFact> {
        (root.certificate().is_of(&given.program) && given.is_square()).then(|| RootFact {
            subject: given.subject.clone(),
            facts,
            is_regular: root.certificate().system().deflation().factors.is_empty(),
            dimension: None,
            x,
            exact: root.exact(),
            cluster: None,
        })
    }

    /// In the boxes of [`Style::choose`], which is returned too. With `counts_a_simple_root`, the region of a simple
    /// root's test is its cluster. `None` if no decimal boxes fit.
    pub fn written(
        given: &Given,
        root: &Root,
        wants_long: bool,
        counts_a_simple_root: bool,
    ) -> Option<(RootFact, Style)> {
        let certificate = root.certificate();
        let style = Style::choose(certificate, wants_long)?;
        let variables = 0..certificate.system().layout().variables();
        let x: Boxes = variables.clone().map(|i| style.write(&certificate.component(i))).collect();
        let mut fact = RootFact::new(given, root, root.facts(), x.clone())?;
        if counts_a_simple_root && fact.is_regular && given.parameters.is_empty() {
            let outer = variables.map(|unknown| style.write_outer(certificate, unknown)).collect();
            fact.cluster = Some(Cluster::new(1, [x, outer], None));
        }
        Some((fact, style))
    }

    /// In boxes and with claims that were stored. `None` unless those follow from what is proved of `root`.
    pub fn stored(given: &Given, root: &Root, claimed: Facts, x: Boxes) -> Option<RootFact> {
        let certificate = root.certificate();
        let layout = certificate.system().layout();
        let is_proved = |(variable, z): (usize, &Rectangle)| {
            let unknown = layout.constant_of(variable);
            let reach = boxes::farthest_corner(z, &certificate.guess().centre[unknown]);
            boxes::is_proved_by(z, certificate, unknown)
                || boxes::contains(z, &certificate.enclosure(unknown))
                    && certificate.is_unique_within(unknown, reach)
        };
        let follows = x.len() == layout.variables()
            && boxes::read_all(&x, boxes::read)?.iter().enumerate().all(is_proved)
            && claimed.first_beyond(root.facts()).is_none();
        RootFact::new(given, root, claimed, x).filter(|_| follows)
    }

    /// Gives it the cluster that these bounds prove, of its system or with `family` of all those. `false` if they do
    /// not, or if the outer box does not meet the root's.
    pub fn count(
        &mut self,
        given: &Given,
        family: Option<&Family>,
        (at_least, at_most): (&AtLeast, &AtMost),
        [inner, outer]: [Boxes; 2],
    ) -> bool {
        let confirmed = || {
            let is_of_the_system = self.subject == given.subject
                && given.parameters.is_empty()
                && family.is_none_or(|family| family.subject == given.subject);
            let program = family.map_or(&given.program, Family::program);
            let [x, inner, outer] = [&self.x, &inner, &outer].map(|all| boxes::read_all(all, boxes::read));
            let outer = outer?;
            let is_around = x?.iter().zip(&outer).all(|(x, outer)| boxes::meet(x, outer));
            count::confirm(program, at_least, at_most, &inner?, &outer)
                .filter(|_| is_of_the_system && is_around)
        };
        let Some(count) = confirmed() else { return false };
        self.cluster =
            Some(Cluster::new(count, [inner, outer], family.map(|family| family.errors().clone())));
        true
    }

    /// Takes the exact value of `root`, if that has been identified and is this regular root.
    pub fn identify(&mut self, given: &Given, root: &Root) {
        let holds = |x: Vec<Rectangle>| {
            x.iter().enumerate().all(|(i, z)| boxes::contains(z, &root.certificate().component(i)))
        };
        let is_the_same =
            self.is_regular && self.subject == given.subject && root.certificate().is_of(&given.program);
        if is_the_same && boxes::read_all(&self.x, boxes::read).is_some_and(holds) {
            self.exact = root.exact();
        }
    }

    pub fn facts(&self) -> Facts {
        self.facts
    }

    pub fn is_regular(&self) -> bool {
        self.is_regular
    }

    pub fn dimension(&self) -> Option<usize> {
        self.dimension
    }

    pub fn x(&self) -> &Boxes {
        &self.x
    }

    pub fn cluster(&self) -> Option<&Cluster> {
        self.cluster.as_ref()
    }

    /// Whether the root is one of the system as written.
    pub fn is_unperturbed(&self) -> bool {
        self.facts.unperturbed == Some(true)
    }

    /// Its multiplicity's lower bound, if it is an isolated root of the system as written, and otherwise 0.
    pub fn own_roots(&self) -> usize {
        if self.is_unperturbed() && self.facts.isolated == Some(true) { self.facts.at_least } else { 0 }
    }

    /// How many isolated roots of the system it shows, with those of its cluster.
    pub fn roots(&self) -> usize {
        self.cluster.as_ref().map_or(self.own_roots(), Cluster::count)
    }

    /// Whether it shows one isolated root of the system, and no neighbour.
    pub fn is_one_root(&self) -> bool {
        self.own_roots() > 0 && self.own_roots() == self.roots()
    }

    /// `true` guarantees that the root is one of its cluster, and that this is of the system as written.
    pub(crate) fn is_in_its_cluster(&self) -> bool {
        let lies_within = |outer: &Boxes| {
            let (x, outer) =
                boxes::read_all(&self.x, boxes::read).zip(boxes::read_all(outer, boxes::read))?;
            Some(x.iter().zip(&outer).all(|(x, outer)| boxes::lies_within(x, outer)))
        };
        let cluster =
            self.cluster.as_ref().filter(|cluster| cluster.errors.is_none() && self.is_unperturbed());
        cluster.is_some_and(|cluster| cluster.inner == self.x || lies_within(&cluster.outer) == Some(true))
    }

    /// `true` guarantees that its cluster has no root but itself.
    pub(crate) fn is_all_of_its_cluster(&self) -> bool {
        self.is_one_root() && self.is_in_its_cluster()
    }
}
