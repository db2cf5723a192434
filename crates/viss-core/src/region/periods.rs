//! Guesses the period of each variable that has no bounds, from the rates of the sines.

use viss_proof::meter::Meter;
use viss_proof::number::{Function, Span};
use viss_proof::program::Algebra;
use viss_proof::region::{Period, Repetition};

use super::Terrain;
use crate::naming;
use crate::problem::Window;

/// A period is at most this many half turns of the slowest sine.
const MOST_HALF_TURNS: u32 = 120;
/// With more variables than this, none is sought.
const MOST_VARIABLES: usize = 24;
/// The rates are taken at the first of these at which the equations have values.
const PLACES: [f64; 6] = [0.37, 1.21, 2.3, -0.6, 4.1, 0.013];

impl Terrain<'_> {
    /// How many half turns the argument of each sine, cosine and tangent makes in a unit of the variable. One that
    /// reads another is left out, as it differs from place to place.
    fn rates(&self, variable: usize) -> Option<Vec<f64>> {
        let (program, meter) = (self.question.program(), Meter::unlimited(&()));
        let (algebra, coefficients) =
            (Algebra::new([3].into_iter()), program.coefficients::<f64>(53, &meter).ok()?);
        PLACES.into_iter().find_map(|place| {
            let input = |own: usize| [place * (1.0 + own as f64 / 7.0), f64::from(own == variable), 0.0];
            let inputs: Vec<f64> = (0..program.inputs()).flat_map(input).collect();
            let values = program.evaluate(&algebra, &coefficients, &inputs, &meter).ok()?;
            let is_a_wave = |function| matches!(function, Function::Sin | Function::Cos | Function::Tan);
            let waves =
                values.calls().filter(|&(function, u, _)| is_a_wave(function) && u[1] != 0.0 && u[2] == 0.0);
            Some(waves.map(|(_, u, _)| u[1].abs() / std::f64::consts::PI).collect())
        })
    }

    fn period(&self, variable: usize) -> Option<String> {
        let rates = self.rates(variable)?;
        let slowest = rates.iter().copied().reduce(f64::min)?;
        let fits =
            |length: &f64| rates.iter().all(|rate| (rate * length - (rate * length).round()).abs() < 1e-9);
        let lengths =
            (1..=MOST_HALF_TURNS).map(|half_turns| f64::from(half_turns) / slowest).filter(fits).take(2);
        let texts = lengths.flat_map(|length| {
            naming::numbers(Span { lo: 1.0 - 1e-15, hi: 1.0 + 1e-15 } * Span::point(length), &[])
        });
        texts.into_iter().find(|text| Period::new(self.question, variable, text).is_some())
    }

    pub(super) fn window(&self) -> Option<Window> {
        let has_waves =
            [Function::Sin, Function::Cos, Function::Tan].into_iter().any(|own| self.system.program.has(own));
        let open = (0..self.hull.len()).filter(|&variable| {
            has_waves && self.hull.len() <= MOST_VARIABLES && !self.hull[variable].is_bounded()
        });
        let lengths: Vec<(usize, String)> =
            open.filter_map(|variable| Some((variable, self.period(variable)?))).collect();
        Some(Window::new(Repetition::new(self.question, &lengths)?, self.conditions))
    }
}
