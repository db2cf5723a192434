//! What a stored result carries so that it can be proved again without a search.

use std::sync::Arc;

use viss_proof::augmented::{Augmented, Deflation, Factor};
use viss_proof::facts::Given;
use viss_proof::krawczyk::{Certificate, Guess};
use viss_proof::number::{Cx, Ring};

use super::description::unknowns_in_order;
use super::evidence::{Reading, write_point};
use super::stored::{Witness, WitnessExact, WitnessFactor, WitnessRegion};
use super::types::Report;
use crate::claims::{Evidence, Isolation};
use crate::count::{Counted, Region};

impl Witness {
    /// For `report`, which is otherwise complete.
    pub(super) fn new(
        certificate: &Certificate,
        evidence: &Evidence,
        counted: Option<&Counted>,
        report: &Report,
    ) -> Witness {
        let guess = certificate.guess();
        let deflation = certificate.system().deflation();
        let in_order = || unknowns_in_order(guess.system.layout());
        let factor =
            |Factor { order, columns, rows, direction }| WitnessFactor { order, columns, rows, direction };
        Witness {
            real: guess.real,
            factors: deflation.factors.iter().cloned().map(factor).collect(),
            anchors: deflation.anchors.iter().map(|z| [z.re, z.im]).collect(),
            centre: in_order().map(|index| write_point(&guess.centre[index])).collect(),
            radii: in_order()
                .map(|index| (certificate.region()[index].to_bits() >> 52) as i32 - 1023)
                .collect(),
            residual_bits: guess.residual_bits,
            jacobian_bits: guess.jacobian_bits,
            jacobian_order: guess.jacobian_order,
            exact: evidence.exact.as_ref().map(|exact| Box::new(WitnessExact::new(exact, in_order()))),
            isolated_at_infinity: evidence.isolation == Some(Isolation::AtInfinity),
            isolated_at_order: if let Some(Isolation::AtOrder(order)) = evidence.isolation {
                order
            } else {
                0
            },
            inner: counted.and_then(|counted| counted.inner.as_ref()).map(WitnessRegion::new).map(Box::new),
            outer: counted.map(|counted| Box::new(WitnessRegion::new(&counted.outer))),
            checksum: checksum(report),
        }
    }

    pub(crate) fn matches(&self, report: &Report) -> bool {
        self.checksum == checksum(report)
    }

    /// What to prove, or what is wrong with the witness.
    pub(crate) fn guess(&self, system: &Given) -> Result<Guess, &'static str> {
        let factor =
            |WitnessFactor { order, columns, rows, direction }| Factor { order, columns, rows, direction };
        let deflation = Deflation {
            factors: self.factors.iter().cloned().map(factor).collect(),
            anchors: self.anchors.iter().map(|&[re, im]| Cx { re, im }).collect(),
            parameters: system.parameters.len(),
        };
        let malformed = "does not describe a deflation of this system";
        let reading = Reading::new(&system.limits);
        if !deflation.is_well_formed(system.variables.len()) {
            return Err(malformed);
        }
        if !deflation.fits(&system.program, &system.limits) {
            return Err("is past the limit on the augmented size");
        }
        if !reading.admits(self.residual_bits, self.jacobian_bits) {
            return Err("asks for a precision outside the limits");
        }
        let augmented = Augmented::new(deflation, system.variables.len()).ok_or(malformed)?;
        if self.centre.len() != augmented.layout().size() {
            return Err("has a centre of the wrong length");
        }
        let mut centre = vec![Cx::zero(); self.centre.len()];
        for (index, text) in unknowns_in_order(augmented.layout()).zip(&self.centre) {
            centre[index] = reading.point(text).ok_or("has a centre that cannot be read")?;
        }
        let Witness { real, residual_bits, jacobian_bits, jacobian_order, .. } = *self;
        Ok(Guess { system: Arc::new(augmented), centre, real, residual_bits, jacobian_bits, jacobian_order })
    }

    /// The radii of the region, in the layout's order.
    pub(crate) fn region(&self, guess: &Guess) -> Result<Vec<f64>, &'static str> {
        let mut region = vec![0.0; guess.centre.len()];
        unknowns_in_order(guess.system.layout())
            .zip(&self.radii)
            .for_each(|(index, &exponent)| region[index] = f64::from(exponent).exp2());
        (self.radii.len() == region.len()).then_some(region).ok_or("has radii of the wrong length")
    }

    pub(crate) fn evidence(&self, system: &Given, guess: &Guess) -> Result<Evidence, &'static str> {
        let read = |exact: &WitnessExact| {
            exact.read(unknowns_in_order(guess.system.layout()).collect(), Reading::new(&system.limits))
        };
        let exact = self
            .exact
            .as_deref()
            .map(|exact| read(exact).ok_or("has an exact root that cannot be read"))
            .transpose()?;
        let isolation = match (self.isolated_at_infinity, self.isolated_at_order) {
            (false, 0) => None,
            (true, 0) => Some(Isolation::AtInfinity),
            (false, order) => Some(Isolation::AtOrder(order)),
            (true, _) => return Err("has two arguments for isolation"),
        };
        Ok(Evidence { exact, isolation })
    }

    /// The inner and the outer region of the count.
    pub(crate) fn regions(&self, system: &Given) -> Result<[Option<Region>; 2], &'static str> {
        let read = |region: &Option<Box<WitnessRegion>>| {
            region
                .as_ref()
                .map(|region| {
                    region.read(Reading::new(&system.limits)).ok_or("has a region that cannot be read")
                })
                .transpose()
        };
        Ok([read(&self.inner)?, read(&self.outer)?])
    }
}

/// Over the boxes of x and b and the statement.
fn checksum(report: &Report) -> String {
    let inclusion = report.inclusion.iter().flat_map(|inclusion| inclusion.x.iter().chain(&inclusion.b));
    let texts = inclusion.flat_map(|z| z.re.iter().chain(&z.im)).chain([&report.statement]);
    checksum_of(texts)
}

/// FNV-1a, which is fixed for good. It is no signature, and nothing that is proved rests on it.
pub(super) fn checksum_of<'a>(texts: impl Iterator<Item = &'a String>) -> String {
    let bytes = texts.flat_map(|text| text.bytes().chain([0]));
    let hash = bytes
        .fold(0xcbf2_9ce4_8422_2325_u64, |hash, byte| (hash ^ u64::from(byte)).wrapping_mul(0x100_0000_01b3));
    format!("{hash:016x}")
}
