//! What a stored result carries so that it can be proved again without a search.

use std::sync::Arc;

use serde::{Deserialize, Serialize};

use super::{Report, unknowns_in_order};
use crate::System;
use viss_proof::augmented::{Augmented, Deflation, Factor};
use viss_proof::krawczyk::Guess;
use viss_proof::number::{Cx, DOUBLE_BITS, Float, PAIR_BITS, Ring};

/// The highest precision of a Jacobian that a stored result may ask for. The search stays below it.
const MOST_JACOBIAN_BITS: u32 = 2048;
/// Bits of the residual that it may ask for beyond four a digit. Sharpening stays below that.
const SPARE_RESIDUAL_BITS: usize = 8192;

/// The deflation and the centre of a proof. Checking trusts none of it.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[cfg_attr(feature = "openapi", derive(utoipa::ToSchema))]
pub struct Witness {
    /// Whether the test ran over the reals.
    real: bool,
    /// The variables of the truncated algebra.
    factors: Vec<WitnessFactor>,
    /// For each column of the first factor, the point that its powers are centred on, as `[re, im]`.
    anchors: Vec<[f64; 2]>,
    /// x, λ and b. `3p-2` is 3 · 2⁻², and a comma comes before an imaginary part.
    centre: Vec<String>,
    /// The precision of the residual.
    residual_bits: u32,
    /// The precision of the Jacobian.
    jacobian_bits: u32,
    /// A checksum of the boxes and the statement. It shows edits that leave them true.
    checksum: String,
}

/// One variable t of the algebra, with t^order = 0.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[cfg_attr(feature = "openapi", derive(utoipa::ToSchema))]
struct WitnessFactor {
    order: usize,
    columns: Vec<usize>,
    rows: Vec<usize>,
    direction: Vec<f64>,
}

impl Witness {
    /// For `report`, which is otherwise complete.
    pub(super) fn new(guess: &Guess, report: &Report) -> Witness {
        let deflation = guess.system.deflation();
        let factor =
            |Factor { order, columns, rows, direction }| WitnessFactor { order, columns, rows, direction };
        let write = |x: &Float| match x.reduced() {
            (mantissa, 0) => mantissa.to_string(),
            (mantissa, exponent) => format!("{mantissa}p{exponent}"),
        };
        let centre = unknowns_in_order(guess.system.layout()).map(|index| match &guess.centre[index] {
            z if z.im.is_zero() => write(&z.re),
            z => format!("{},{}", write(&z.re), write(&z.im)),
        });
        Witness {
            real: guess.real,
            factors: deflation.factors.iter().cloned().map(factor).collect(),
            anchors: deflation.anchors.iter().map(|z| [z.re, z.im]).collect(),
            centre: centre.collect(),
            residual_bits: guess.residual_bits,
            jacobian_bits: guess.jacobian_bits,
            checksum: checksum(report),
        }
    }

    pub(crate) fn matches(&self, report: &Report) -> bool {
        self.checksum == checksum(report)
    }

    /// What to prove, or what is wrong with the witness.
    pub(crate) fn guess(&self, system: &System) -> Result<Guess, &'static str> {
        let factor =
            |WitnessFactor { order, columns, rows, direction }| Factor { order, columns, rows, direction };
        let deflation = Deflation {
            factors: self.factors.iter().cloned().map(factor).collect(),
            anchors: self.anchors.iter().map(|&[re, im]| Cx { re, im }).collect(),
        };
        let most_bits = 4 * system.limits.digits + SPARE_RESIDUAL_BITS;
        let malformed = "does not describe a deflation of this system";
        if !deflation.is_well_formed(system.variables.len()) {
            return Err(malformed);
        }
        if !deflation.fits(&system.program, &system.limits) {
            return Err("is past the limit on the augmented size");
        }
        if !(PAIR_BITS as usize..=most_bits).contains(&(self.residual_bits as usize))
            || !(DOUBLE_BITS..=MOST_JACOBIAN_BITS).contains(&self.jacobian_bits)
        {
            return Err("asks for a precision outside the limits");
        }
        let augmented = Augmented::new(deflation, system.variables.len()).ok_or(malformed)?;
        if self.centre.len() != augmented.layout().size() {
            return Err("has a centre of the wrong length");
        }
        let read = |text: &str| {
            let (mantissa, exponent) = text.split_once('p').unwrap_or((text, "0"));
            let exponent = i64::from(exponent.parse::<i32>().ok()?);
            let within = mantissa.len() <= most_bits && (-64 * most_bits as i64..=1024).contains(&exponent);
            Some(Float::exact(within.then(|| mantissa.parse().ok())??, exponent))
        };
        let mut centre = vec![Cx::zero(); self.centre.len()];
        for (index, text) in unknowns_in_order(augmented.layout()).zip(&self.centre) {
            let (re, im) = text.split_once(',').unwrap_or((text, "0"));
            let (re, im) = read(re).zip(read(im)).ok_or("has a centre that cannot be read")?;
            centre[index] = Cx { re, im };
        }
        let Witness { real, residual_bits, jacobian_bits, .. } = *self;
        Ok(Guess { system: Arc::new(augmented), centre, real, residual_bits, jacobian_bits })
    }
}

/// FNV-1a, which is fixed for good, over the boxes of x and b and the statement. It is no
/// signature, and nothing that is proved rests on it.
fn checksum(report: &Report) -> String {
    let inclusion = report.inclusion.iter().flat_map(|inclusion| inclusion.x.iter().chain(&inclusion.b));
    let texts = inclusion.flat_map(|z| z.re.iter().chain(&z.im)).chain([&report.statement]);
    let bytes = texts.flat_map(|text| text.bytes().chain([0]));
    let hash = bytes
        .fold(0xcbf2_9ce4_8422_2325_u64, |hash, byte| (hash ^ u64::from(byte)).wrapping_mul(0x100_0000_01b3));
    format!("{hash:016x}")
}
