//! Tells a curve of roots from a deep isolated root, when a deflation goes on and on.
//!
//! The first step of the long run is regular along a curve, even a multiple one. So move a free
//! variable and solve the rest: on a curve the residual is rounding noise, and falls with the precision.

use std::rc::Rc;

use viss_proof::augmented::{At, Deflation, Layout};
use viss_proof::meter::{Metered, if_defined};
use viss_proof::number::{Approx, Cx, Float, Magnitude};
use viss_proof::with_number;

use super::level::{Level, Setting, exactly};
use super::policy::{ALONG_A_CURVE, CURVE_BITS};

/// Whether the roots seem to go on from `level`'s point. It proves nothing.
pub(super) fn goes_on<K: Approx>(setting: &Setting<K>, level: &Level<K>) -> Metered<bool> {
    let mut deflation = level.deflation.clone();
    let Some(last) = deflation.factors.last_mut() else { return Ok(false) };
    last.order = 2;
    let moves: Vec<(usize, f64)> = last.columns.iter().copied().zip(last.direction.iter().copied()).collect();
    let layout = Rc::new(Layout::essential(&deflation, setting.program.size()));
    for length in ALONG_A_CURVE {
        let mut unknowns = layout.adopt(&level.layout, &level.unknowns, K::zero());
        for &(column, speed) in &moves {
            let step =
                K::from_doubles(Cx::real(length * speed.signum() * setting.units[column]), setting.bits);
            unknowns[layout.constant_of(column)] = unknowns[layout.constant_of(column)].add(&step);
        }
        let moved = setting.settle(deflation.clone(), layout.clone(), unknowns)?;
        let Some(mut point) = moved.and_then(|moved| exactly(&moved.unknowns)) else { continue };
        let mut residuals = Vec::new();
        for bits in CURVE_BITS {
            let at = Precisely { deflation: &deflation, layout: &layout, bits };
            residuals.extend(
                with_number!(bits, !K::COMPLEX, [Float], W => at.residual::<K, W>(setting, &mut point)?),
            );
        }
        let gain = i64::from(CURVE_BITS[1] - CURVE_BITS[0]) / 2;
        return Ok(
            matches!(&residuals[..], [rough, fine] if fine.iter().zip(rough).all(|(fine, rough)| *fine <= rough.shifted(-gain))),
        );
    }
    Ok(false)
}

struct Precisely<'a> {
    deflation: &'a Deflation,
    layout: &'a Rc<Layout>,
    bits: u32,
}

impl Precisely<'_> {
    /// Solves the regular part from `point`, and gives the size of each of the system's own equations there.
    fn residual<K: Approx, W: Approx>(
        &self,
        rough: &Setting<K>,
        point: &mut Vec<Cx<Float>>,
    ) -> Metered<Option<Vec<Magnitude>>> {
        let Precisely { deflation, layout, bits } = self;
        let &Setting { program, meter, reach, .. } = rough;
        let unknowns: Vec<W> = point.iter().map(|z| W::from_point(z, *bits)).collect();
        let x = |unknowns: &[W]| {
            (0..program.size()).map(|i| unknowns[layout.constant_of(i)].clone()).collect::<Vec<W>>()
        };
        let coefficients = program.coefficients(*bits, meter)?;
        let units = rough.units.clone();
        let setting =
            Setting { program, meter, bits: *bits, coefficients, units, start: x(&unknowns), reach };
        let Some(level) = setting.settle((*deflation).clone(), (*layout).clone(), unknowns)? else {
            return Ok(None);
        };
        let plain = Layout::full(&Deflation::default(), program.size());
        let values = if_defined(
            At::new(program, &plain, &setting.coefficients, &x(&level.unknowns), *bits).residual(meter),
        )?;
        let Some((values, settled)) =
            values.and_then(|values| exactly(&values)).zip(exactly(&level.unknowns))
        else {
            return Ok(None);
        };
        *point = settled;
        Ok(Some(values.iter().map(|z| Magnitude::above(&z.re).max(Magnitude::above(&z.im))).collect()))
    }
}
