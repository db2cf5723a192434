//! A solve at any scale. The search takes sizes far below 1 for zero, so it runs on the system in its natural units.
//! What it finds is carried back and proved again of the given system, so nothing here needs to be right.

use std::sync::Arc;

use dashu_ratio::RBig;
use viss_proof::augmented::{Augmented, Layout};
use viss_proof::claims::Root;
use viss_proof::claims::exact::Identification;
use viss_proof::count::AtLeast;
use viss_proof::krawczyk::{Certificate, Guess, Outcome, Test};
use viss_proof::meter::{Meter, Metered, within_budget};
use viss_proof::number::{Cx, Float, Magnitude, power_of_two};
use viss_reader::{Context, Input};

use crate::Monitor;
use crate::count::{self, Counted, Region};
use crate::linear::Numerics;
use crate::paths::terms::balancing_units;
use crate::problem::{Problem, Units};

/// Variables within 2^this of 1 need no other units.
const ORDINARY: i64 = 12;
/// A root beyond 2^this is looked for in its own.
const EXTREME: i64 = 200;
/// Beyond this, the powers of a unit leave the range of doubles.
const WIDEST: i64 = 900;
const MOST_VARIABLES: usize = 200;

impl Units {
    /// `None` if 1 will do for every variable.
    pub fn of<'a>(system: &'a Problem, monitor: &dyn Monitor) -> Metered<Option<&'a Units>> {
        if system.units.get().is_none() {
            let is_small = system.variables.len() <= MOST_VARIABLES;
            let exponents = if is_small { natural_exponents(system, monitor)? } else { Vec::new() };
            let are_odd = exponents.iter().any(|exponent| exponent.abs() > ORDINARY);
            system
                .units
                .get_or_init(|| are_odd.then(|| Units::new(system, exponents)).flatten().map(Box::new));
        }
        Ok(system.units.get().and_then(Option::as_deref))
    }

    /// Those in which a point has the size 1, if it is so large or small that squares of its slopes may overflow.
    pub fn of_a_point(system: &Problem, point: &[Cx<Float>]) -> Option<Units> {
        let exponent = |z: &Cx<Float>| {
            let own = Magnitude::above(&z.re).max(Magnitude::above(&z.im)).log2().unwrap_or(0);
            if own.abs() > EXTREME { own.clamp(-WIDEST, WIDEST) } else { 0 }
        };
        let exponents: Vec<i64> = point.iter().map(exponent).collect();
        let is_extreme = exponents.len() <= MOST_VARIABLES && exponents.iter().any(|&own| own != 0);
        is_extreme.then(|| Units::new(system, exponents))?
    }

    fn new(system: &Problem, exponents: Vec<i64>) -> Option<Units> {
        let longest = system.variables.iter().map(String::len).max()?;
        let names: Vec<String> =
            (0..exponents.len()).map(|index| format!("{}{index}", "u".repeat(longest + 1))).collect();
        let scaled = names.iter().zip(&exponents).map(|(name, exponent)| format!("2^({exponent})*{name}"));
        let context = Context {
            constants: system.variables.iter().cloned().zip(scaled).collect(),
            variables: Some(names),
            limits: system.limits.for_canonical_text(),
            ..Context::default()
        };
        let equations: Vec<&str> = system.equations.iter().map(String::as_str).collect();
        Some(Units {
            exponents,
            system: Problem::read(&context, Input::List(&equations), Vec::new(), None).ok()?,
        })
    }
}

/// From the coefficients, or for a system with functions from a region that is tiny.
fn natural_exponents(system: &Problem, monitor: &dyn Monitor) -> Metered<Vec<i64>> {
    let of_the_region = || {
        let sides = system.region.iter().flat_map(|region| &region.hull);
        sides
            .map(|side| {
                Some(side.magnitude()).filter(|size| size.is_normal()).map_or(1.0, |size| size.min(1.0))
            })
            .collect()
    };
    let units: Vec<f64> = balancing_units(&system.program, monitor)?.unwrap_or_else(of_the_region);
    Ok(units.iter().map(|unit| (unit.log2().round() as i64).clamp(-WIDEST, WIDEST)).collect())
}

fn shifted(point: &[Cx<Float>], exponents: impl Iterator<Item = i64>) -> Vec<Cx<Float>> {
    point.iter().zip(exponents).map(|(z, exponent)| z.map(|x| x.shifted(exponent))).collect()
}

impl Units {
    /// A point of the given system, in these units.
    pub fn inward(&self, point: &[Cx<Float>]) -> Vec<Cx<Float>> {
        shifted(point, self.exponents.iter().map(|exponent| -exponent))
    }

    pub fn outward(&self, point: &[Cx<Float>]) -> Vec<Cx<Float>> {
        shifted(point, self.exponents.iter().copied())
    }

    /// For each unknown of an augmented system. The b of a term b·xᵏ has the unit of x⁻ᵏ.
    fn of_unknowns<'a>(&'a self, layout: &'a Layout) -> impl Iterator<Item = i64> + 'a {
        layout.unknowns.iter().map(|slot| match slot.component.checked_sub(layout.variables()) {
            None => self.exponents[slot.component],
            Some(b) => -(layout.smoothing[b].power as i64) * self.exponents[layout.smoothing[b].variable],
        })
    }

    /// The same certificate for the `given` system, if the test passes there too.
    pub fn certificate(
        &self,
        given: &Problem,
        own: &Certificate,
        meter: &Meter,
    ) -> Metered<Option<Certificate>> {
        let layout = own.system().layout();
        if self.of_unknowns(layout).any(|exponent| exponent.abs() > WIDEST) {
            return Ok(None);
        }
        let unit = |column: usize| power_of_two(self.exponents[column]);
        let mut deflation = own.system().deflation().clone();
        for factor in &mut deflation.factors {
            factor
                .direction
                .iter_mut()
                .zip(&factor.columns)
                .for_each(|(entry, &column)| *entry *= unit(column));
        }
        let columns = deflation.factors.first().map_or(&[][..], |first| &first.columns);
        deflation
            .anchors
            .iter_mut()
            .zip(columns)
            .for_each(|(anchor, &column)| *anchor = anchor.map(|x| x * unit(column)));
        let Some(system) = Augmented::new(deflation, layout.variables()).map(Arc::new) else {
            return Ok(None);
        };
        let guess =
            Guess { system, centre: shifted(&own.guess().centre, self.of_unknowns(layout)), ..*own.guess() };
        let radii: Vec<f64> = own
            .region()
            .iter()
            .zip(self.of_unknowns(layout))
            .map(|(radius, exponent)| radius * power_of_two(exponent))
            .collect();
        let test = if radii.iter().all(|radius| radius.is_normal()) {
            Test::new(&given.program, &guess, meter)?
        } else {
            None
        };
        Ok(match test.map(|test| test.run::<Numerics>(&radii, meter)).transpose()? {
            Some(Outcome::Proved(certificate)) => Some(certificate),
            _ => None,
        })
    }

    pub fn exact_root(&self, mut own: Identification, layout: &Layout) -> Identification {
        for (coordinates, exponent) in own.unknowns.iter_mut().zip(self.of_unknowns(layout)) {
            let unit = RBig::from(2).pow(exponent as isize);
            coordinates.iter_mut().for_each(|q| *q *= &unit);
        }
        own
    }

    /// The same count about `root`, which is one of the `given` system.
    pub fn count(
        &self,
        given: &Problem,
        own: Counted,
        root: &Root,
        monitor: &dyn Monitor,
    ) -> Metered<Option<Counted>> {
        let carried = |mut region: Region| {
            region.frame.centre = self.outward(&region.frame.centre);
            region
                .frame
                .radii
                .iter_mut()
                .zip(&self.exponents)
                .for_each(|(radius, &exponent)| *radius = radius.shifted(exponent));
            region
        };
        let inner = own.inner.map(carried);
        let outer = carried(own.outer);
        let meter = Meter::new(monitor, count::work(&given.program, 0));
        let at_least = match &inner {
            Some(inner) => within_budget(inner.confirm_at_least(&given.program, &meter))?,
            None => AtLeast::at_root(root),
        };
        let at_most = within_budget(outer.confirm_at_most(&given.program, &meter))?;
        let bounds = at_least.zip(at_most).filter(|(at_least, at_most)| at_least.count() == at_most.count());
        Ok(bounds.map(|(at_least, at_most)| Counted { at_least, at_most, inner, outer }))
    }
}
