//! A parameter that is varied, and the system that has it as its last variable.

use dashu_ratio::RBig;
use viss_proof::boxes::LONGEST_BOUND;
use viss_proof::error::{count, quote};
use viss_proof::facts::Given;
use viss_proof::number::Ring;
use viss_proof::number::decimal::{self, Round};
use viss_proof::text::Declarations;

use super::Problem;
use crate::Error;

/// An end that is no decimal is rounded outward to so many digits.
const DIGITS_OF_AN_END: i64 = 17;
/// Ends must be well within the range of doubles, in which the branches are searched and drawn.
const LARGEST_END: f64 = 1e150;

/// One parameter and its range, for [`SystemBuilder::vary`](crate::SystemBuilder::vary).
#[derive(Clone, Debug, PartialEq)]
pub struct Vary {
    pub(crate) name: String,
    ends: [String; 2],
}

impl Vary {
    /// The ends are closed, and any constant expression will do.
    pub fn new(name: impl Into<String>, lower: impl Into<String>, upper: impl Into<String>) -> Vary {
        Vary { name: name.into(), ends: [lower.into(), upper.into()] }
    }

    /// Checks the range, as reading a system with it would.
    pub fn validate(&self) -> Result<(), Error> {
        self.decimals().map(drop)
    }

    /// As decimals that hold the range.
    fn decimals(&self) -> Result<[String; 2], Error> {
        let refuse = |cause: &str| Error::invalid(format!("vary, {}: {cause}", quote(&self.name)));
        let end = |index: usize| {
            let text = self.ends[index].trim();
            if text.is_empty() || super::region_reader::is_infinite(text, index) {
                return Err(refuse("the range needs a lower and an upper end, both finite"));
            }
            let value = viss_reader::number(text, 128).map_err(|error| refuse(error.cause()))?;
            if !value.im.is_zero() || value.magnitude().to_double() > LARGEST_END {
                return Err(refuse("each end must be real, and no larger than 1e150"));
            }
            let is_plain = text.starts_with(|c: char| c == '-' || c.is_ascii_digit());
            let rounded = || {
                decimal::significant(
                    &value.re.ends()[index],
                    DIGITS_OF_AN_END,
                    [Round::Down, Round::Up][index],
                )
            };
            Ok(if is_plain && decimal::read(text, LONGEST_BOUND).is_some() { text.into() } else { rounded() })
        };
        let ends = [end(0)?, end(1)?];
        let [lower, upper]: [Option<RBig>; 2] = ends.each_ref().map(|end| decimal::read(end, LONGEST_BOUND));
        if lower < upper && self.ends[0] != self.ends[1] {
            Ok(ends)
        } else {
            Err(refuse("the range is empty; its lower end must be below its upper one"))
        }
    }
}

impl Problem {
    /// From a system that has `vary` as its only parameter. `rates` has the equation of each variable, if those are its rates.
    pub fn varied(self, vary: &Vary, rates: Option<&[usize]>) -> Result<Problem, Error> {
        let (name, size) = (quote(&vary.name), self.variables.len());
        if self.parameters.len() > 1 {
            return Err(Error::invalid("a diagram takes no `parameters`; give their values as `constants`"));
        }
        if !self.is_square() {
            return Err(Error::invalid(format!(
                "a diagram needs one equation or rate for each variable, and there are {} for {} ({}). Give each other name a \
                 value, and none to {name}",
                count(self.equations.len(), "equation"),
                count(size, "variable"),
                self.variables.join(", ")
            )));
        }
        if self.has_errors {
            return Err(Error::invalid(
                "a diagram is of exact numbers, and takes no `±`; draw one for each end of the error",
            ));
        }
        let row = |variable: usize| self.equations[rates.map_or(variable, |rows| rows[variable])].clone();
        let variables = self.variables.iter().chain(&self.parameters).cloned().collect();
        let declarations = Declarations { variables, limits: self.limits, ..Declarations::default() };
        let given = Given::compile(declarations, &(0..size).map(row).collect::<Vec<_>>())?;
        Ok(Problem {
            range: Some(vary.decimals()?),
            has_rates: rates.is_some(),
            has_misplaced_rates: self.has_misplaced_rates && rates.is_none(),
            reading: self.reading.filter(|_| rates.is_none_or(|rows| rows.is_sorted())),
            definitions: self.definitions,
            stand_ins: self.stand_ins,
            warnings: self.warnings,
            ..given.into()
        })
    }
}
