//! That all the roots of a cluster are one point: its outer box has a root whose multiplicity is the whole count.

use std::sync::Arc;

use super::{Given, RootFact};
use crate::boxes::{self, Rectangle};
use crate::closed::Closed;
use crate::local::{factors, multiplicity};
use crate::meter::{Meter, Metered, within_budget};
use crate::number::Cx;

/// A point in closed form.
#[derive(Debug)]
pub struct Named {
    texts: Vec<String>,
    pub(crate) values: Vec<Closed>,
    pub(crate) is_real: bool,
}

/// The roots of a cluster, of the system as it is written, are all one point.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct OneRoot {
    /// `true` guarantees that it is real.
    pub is_real: bool,
    pub exact: Option<Arc<Named>>,
}

impl Named {
    /// `None` unless each text is a constant in its own one of `boxes`.
    pub(crate) fn within(texts: &[String], boxes: &[Rectangle]) -> Option<Named> {
        let read = |(text, bounds): (&String, &Rectangle)| {
            let (value, is_real) = Closed::read(text)?;
            let z = value.enclose(boxes::bits_of(std::slice::from_ref(bounds)))?;
            boxes::contains(bounds, &if is_real { Cx::real(z.re) } else { z }).then_some((value, is_real))
        };
        let (values, are_real): (Vec<Closed>, Vec<bool>) =
            texts.iter().zip(boxes).map(read).collect::<Option<Vec<_>>>()?.into_iter().unzip();
        (texts.len() == boxes.len()).then(|| Named {
            texts: texts.to_vec(),
            values,
            is_real: !are_real.contains(&false),
        })
    }

    /// Each coordinate, in the canonical grammar.
    pub fn texts(&self) -> &[String] {
        &self.texts
    }
}

impl RootFact {
    /// The count and the outer box of a cluster of just this system.
    fn plain_cluster(&self, given: &Given) -> Option<(usize, Vec<Rectangle>)> {
        let cluster = self.cluster.as_ref().filter(|own| own.errors.is_none() && !own.is_real_only)?;
        Some((cluster.count, boxes::read_all(&cluster.outer, boxes::read)?))
            .filter(|_| self.subject == given.subject)
    }

    /// With real constants, a lone root is real if the outer box holds its mirror image.
    fn make_it_one_root(&mut self, given: &Given, exact: Option<Named>) {
        let Some(cluster) = &mut self.cluster else { return };
        let [inner, outer] = [&cluster.inner, &cluster.outer].map(|all| boxes::read_all(all, boxes::read));
        let is_mirrored =
            inner.zip(outer).is_some_and(|(inner, outer)| boxes::holds_the_mirror_image(&outer, &inner));
        let is_real = is_mirrored && given.program.constants.are_real()
            || exact.as_ref().is_some_and(|own| own.is_real);
        cluster.one_root = Some(OneRoot { is_real, exact: exact.map(Arc::new) });
    }

    /// `true` guarantees that the cluster's roots are all the point of these texts. Failure claims nothing.
    pub fn name(&mut self, given: &Given, texts: &[String], meter: &Meter) -> Metered<bool> {
        let Some((count, outer)) = self.plain_cluster(given) else { return Ok(false) };
        let Some(point) = Named::within(texts, &outer) else { return Ok(false) };
        let is_proved =
            within_budget(multiplicity::is_at_least(&given.program, &point.values, count, meter).map(Some))?;
        Ok(is_proved
            .filter(|&is_proved| is_proved)
            .map(|_| self.make_it_one_root(given, Some(point)))
            .is_some())
    }

    /// `true` guarantees that they are all one root of the equations' factors. Failure claims nothing.
    pub fn unite_by_factors(&mut self, given: &Given, meter: &Meter) -> Metered<bool> {
        let Some(((count, outer), near)) =
            self.plain_cluster(given).zip(boxes::read_all(&self.x, boxes::read))
        else {
            return Ok(false);
        };
        let at_least = within_budget(factors::multiplicity(&given.program, &near, &outer, meter))?;
        Ok(at_least
            .filter(|&at_least| at_least >= count)
            .map(|_| self.make_it_one_root(given, None))
            .is_some())
    }
}
