//! Writing and reading the evidence for a result's further claims.

use dashu_ratio::RBig;
use viss_proof::claims::exact::{Coordinates, Identification, Tower};
use viss_proof::count::Frame;
use viss_proof::number::{Cx, DOUBLE_BITS, Float, Magnitude, PAIR_BITS, Ring};

use super::stored::{WitnessExact, WitnessGenerator, WitnessRegion};
use crate::Limits;
use crate::count::{Degrees, Region};

/// The highest precision of a Jacobian that a stored result may ask for. The search stays below it.
const MOST_JACOBIAN_BITS: u32 = 2048;
/// Bits of the residual that it may ask for beyond four a digit. Sharpening stays below that.
const SPARE_RESIDUAL_BITS: usize = 8192;

/// `3p-2` is 3 · 2⁻², and a comma comes before an imaginary part.
pub(super) fn write_point(z: &Cx<Float>) -> String {
    let mut text = String::with_capacity(96);
    for (part, joint) in [(&z.re, ""), (&z.im, ",")].into_iter().take(if z.im.is_zero() { 1 } else { 2 }) {
        let (mantissa, exponent) = part.reduced();
        text.push_str(joint);
        match i128::try_from(&mantissa) {
            Ok(short) => text.push_str(itoa::Buffer::new().format(short)),
            Err(_) => text.push_str(&mantissa.to_string()),
        }
        if exponent != 0 {
            text.extend(["p", itoa::Buffer::new().format(exponent)]);
        }
    }
    text
}

/// Reads stored numbers, and keeps them small enough to work with.
#[derive(Clone, Copy)]
pub(super) struct Reading {
    most_bits: usize,
}

impl Reading {
    pub fn new(limits: &Limits) -> Reading {
        Reading { most_bits: 4 * limits.digits + SPARE_RESIDUAL_BITS }
    }

    pub fn admits(self, residual_bits: u32, jacobian_bits: u32) -> bool {
        (PAIR_BITS as usize..=self.most_bits).contains(&(residual_bits as usize))
            && (DOUBLE_BITS..=MOST_JACOBIAN_BITS).contains(&jacobian_bits)
    }

    pub fn point(self, text: &str) -> Option<Cx<Float>> {
        let part = |text: &str| {
            let (mantissa, exponent) = text.split_once('p').unwrap_or((text, "0"));
            let exponent = i64::from(exponent.parse::<i32>().ok()?);
            let within =
                mantissa.len() <= self.most_bits && (-64 * self.most_bits as i64..=4096).contains(&exponent);
            Some(Float::exact(within.then(|| mantissa.parse().ok())??, exponent))
        };
        let (re, im) = text.split_once(',').unwrap_or((text, "0"));
        Some(Cx { re: part(re)?, im: part(im)? })
    }

    fn points(self, texts: &[String]) -> Option<Vec<Cx<Float>>> {
        texts.iter().map(|text| self.point(text)).collect()
    }

    fn elements(self, texts: &[String]) -> Option<Vec<Coordinates>> {
        let fraction = |text: &str| {
            let (top, bottom) = text.split_once('/').unwrap_or((text, "1"));
            let bottom: dashu_int::UBig =
                (text.len() <= 16 * self.most_bits).then(|| bottom.parse().ok())??;
            (!bottom.is_zero()).then(|| Some(RBig::from_parts(top.parse().ok()?, bottom)))?
        };
        texts.iter().map(|text| text.split(' ').map(fraction).collect()).collect()
    }
}

fn write_element(coordinates: &Coordinates) -> String {
    if coordinates.is_empty() {
        "0".into()
    } else {
        coordinates.iter().map(RBig::to_string).collect::<Vec<_>>().join(" ")
    }
}

impl WitnessExact {
    /// `order` lists the layout's unknowns as a result does.
    pub fn new(
        Identification { tower, unknowns }: &Identification,
        order: impl Iterator<Item = usize>,
    ) -> WitnessExact {
        let generator = |(relation, near): (&Vec<Coordinates>, _)| WitnessGenerator {
            relation: relation.iter().map(write_element).collect(),
            near: write_point(near),
        };
        WitnessExact {
            bits: tower.bits(),
            generators: tower.generators().map(generator).collect(),
            square_roots: tower.square_roots().iter().map(write_element).collect(),
            unknowns: order.map(|index| write_element(&unknowns[index])).collect(),
        }
    }

    pub fn read(&self, order: Vec<usize>, reading: Reading) -> Option<Identification> {
        let mut tower = Tower::rationals(reading.admits(self.bits, DOUBLE_BITS).then_some(self.bits)?);
        for WitnessGenerator { relation, near } in &self.generators {
            tower.adjoin(reading.elements(relation)?, &reading.point(near)?).then_some(())?;
        }
        for root in reading.elements(&self.square_roots)? {
            tower.offer_square_root(root).then_some(())?;
        }
        let mut unknowns = vec![Coordinates::new(); order.len()];
        order
            .iter()
            .zip(reading.elements(&self.unknowns)?)
            .for_each(|(&index, value)| unknowns[index] = value);
        (self.unknowns.len() == order.len()).then_some(Identification { tower, unknowns })
    }
}

impl WitnessRegion {
    pub fn new(Region { frame, degrees, kept, shift, zeros }: &Region) -> WitnessRegion {
        WitnessRegion {
            centre: frame.centre.iter().map(write_point).collect(),
            radii: frame.radii.iter().map(|radius| write_point(&Cx::real(radius.to_float()))).collect(),
            columns: frame.columns.clone(),
            rows: frame.rows.clone(),
            order: degrees.order,
            power: degrees.power,
            multipliers: degrees.multipliers,
            bits: frame.bits,
            jacobian_bits: frame.jacobian_bits,
            jacobian_order: frame.jacobian_order,
            kept: kept.clone(),
            shift: shift.iter().map(write_point).collect(),
            zeros: zeros.iter().map(|zero| zero.iter().map(|z| [z.re, z.im]).collect()).collect(),
        }
    }

    pub fn read(&self, reading: Reading) -> Option<Region> {
        let WitnessRegion { order, power, multipliers, bits, jacobian_bits, jacobian_order, .. } = *self;
        // A cluster of k roots needs k times the digits.
        let reading = Reading { most_bits: reading.most_bits.saturating_mul(power.clamp(1, 64)) };
        let radii = reading.points(&self.radii)?.iter().map(|z| Magnitude::above(&z.re)).collect();
        let centre = reading.points(&self.centre)?;
        let columns = self.columns.clone();
        let rows = self.rows.clone();
        reading.admits(bits, jacobian_bits).then_some(Region {
            frame: Frame { centre, radii, columns, rows, bits, jacobian_bits, jacobian_order },
            degrees: Degrees { order, power, multipliers },
            kept: self.kept.clone(),
            shift: reading.points(&self.shift)?,
            zeros: self
                .zeros
                .iter()
                .map(|zero| zero.iter().map(|&[re, im]| Cx { re, im }).collect())
                .collect(),
        })
    }
}
