//! A system with one parameter, and the systems whose roots are its events.
//!
//! Let sⁿ + a₁sⁿ⁻¹ + … + aₙ be the characteristic polynomial of J, and Δₖ its Hurwitz determinants, with Δ₀ = Δ₋₁ = 1.
//!
//! - **Stable.** Every eigenvalue has a negative real part just if every Δₖ > 0, and then every aₖ > 0 too (Hurwitz).
//! - **Hopf.** Two eigenvalues add up to 0 just if Δₙ₋₁ = 0 (Orlando). If Δₙ₋₂ ≠ 0 they are the only such pair, and the zeros
//!   of Δₙ₋₂ s² + aₙ Δₙ₋₃, by Routh's scheme. So with w = aₙ Δₙ₋₂ Δₙ₋₃, eigenvalues ±iω need w ≥ 0, and follow from w > 0.

use std::sync::Arc;

use dashu_ratio::RBig;

use super::Stability;
use super::consequences::consequences;
use super::derivatives::Derivatives;
use crate::Error;
use crate::boxes::{LONGEST_BOUND, Rectangle};
use crate::facts::Given;
use crate::meter::{Meter, Metered};
use crate::number::decimal;
use crate::program::{Identity, Program};
use crate::region::{Comparison, Inequalities, Question, Searched};

/// What a search in (x, p) is for.
#[derive(Clone, Debug, PartialEq)]
pub enum Sought {
    /// The roots that are in no tame box.
    Untame,
    Singular,
    /// The roots at which J may have eigenvalues ±iω.
    Hopf,
    /// Those at which the region's condition of this index is an equality.
    Edge(usize),
    /// All roots at this value of the parameter, which is a decimal.
    At(String),
}

/// n equations in n variables and then the parameter, in a region.
pub struct Model {
    given: Arc<Given>,
    comparisons: Vec<Comparison>,
    /// The parameter's ends as decimals, and their values.
    ends: [String; 2],
    range: [RBig; 2],
    determinant: String,
    consequences: Option<Arc<Program>>,
    rates: Option<Rates>,
}

struct Rates {
    /// Δₙ₋₁ and w, with more than one variable.
    hopf: Option<[String; 2]>,
    stability: Stability,
}

impl Model {
    /// With `has_rates`, equation k is the rate of variable k.
    pub fn new(
        given: &Arc<Given>,
        region: &Inequalities,
        ends: [String; 2],
        has_rates: bool,
    ) -> Result<Model, Error> {
        let [Some(lo), Some(hi)] = ends.each_ref().map(|end| decimal::read(end, LONGEST_BOUND)) else {
            return Err(Error::invalid("an end of the parameter's range is not a decimal"));
        };
        let fits = given.equations.len() + 1 == given.variables.len()
            && Question::new(given, None, region).is_some()
            && !given.has_errors
            && region.conditions().iter().all(|condition| condition.program.constants.are_certain());
        if !fits {
            return Err(Error::invalid(
                "a diagram needs real and exact numbers, and an equation for each variable",
            ));
        }
        let mut derivatives = Derivatives::new(given)?;
        let determinant = derivatives.determinant()?;
        let rates = has_rates.then(|| derivatives.hurwitz()).transpose()?.map(|hurwitz| {
            let stability = Stability::of(given, &hurwitz)?;
            Ok::<_, Error>(Rates {
                hopf: hurwitz.orlando.map(|orlando| [orlando, hurwitz.frequency]),
                stability,
            })
        });
        // Bounds come first, so that the order is that of the region as it is printed.
        let mut comparisons = region.comparisons().to_vec();
        comparisons.sort_by_key(|own| (own.bound.is_none(), own.bound));
        Ok(Model {
            given: given.clone(),
            comparisons,
            ends,
            range: [lo, hi],
            determinant,
            consequences: given
                .declarations()
                .compile(&consequences(given))
                .ok()
                .map(|own| own.program.into()),
            rates: rates.transpose()?,
        })
    }

    pub(super) fn identity(&self) -> Identity {
        self.given.program.identity()
    }

    /// How many there are, which is also the index of the parameter.
    pub fn variables(&self) -> usize {
        self.given.equations.len()
    }

    pub fn ends(&self) -> &[String; 2] {
        &self.ends
    }

    pub fn range(&self) -> &[RBig; 2] {
        &self.range
    }

    /// Whether there is a search for [`Sought::Hopf`].
    pub fn may_oscillate(&self) -> bool {
        self.hopf().is_some()
    }

    fn hopf(&self) -> Option<&[String; 2]> {
        self.rates.as_ref()?.hopf.as_ref()
    }

    /// The system and the region of a search.
    pub fn search_for(&self, sought: &Sought) -> Result<(Arc<Given>, Inequalities), Error> {
        let unknown = || Error::invalid("the diagram has no such search");
        let parameter = self.variables();
        let last = match sought {
            Sought::Untame => None,
            Sought::Singular => Some(self.determinant.clone()),
            Sought::Hopf => Some(self.hopf().ok_or_else(unknown)?[0].clone()),
            Sought::Edge(index) => {
                let Comparison { left, right, .. } = self.comparisons.get(*index).ok_or_else(unknown)?;
                Some(format!("{left} - ({right})"))
            }
            Sought::At(value) => {
                decimal::read(value, LONGEST_BOUND).ok_or_else(unknown)?;
                Some(format!("{} - ({value})", self.given.variables[parameter]))
            }
        };
        let given = match last {
            Some(last) => {
                Given::compile(self.given.declarations(), &[&self.given.equations[..], &[last]].concat())?
            }
            None => self.given.clone(),
        };
        let mut region = Inequalities::none(&given);
        region.consequences.clone_from(&self.consequences);
        for (index, comparison) in self.comparisons.iter().enumerate() {
            let own = match sought {
                Sought::Untame | Sought::At(_) => Some(comparison.clone()),
                Sought::Edge(edge) if *edge == index => None,
                _ => comparison.closure(),
            };
            own.into_iter().try_for_each(|own| region.add(own))?;
        }
        if *sought == Sought::Untame {
            region.end_the_edges();
        }
        (0..2).try_for_each(|end| region.bound(parameter, end, self.ends[end].clone()))?;
        if let (Sought::Hopf, Some([_, frequency])) = (sought, self.hopf()) {
            region.constrain(frequency, ">=", "0")?;
        }
        Ok((given, region))
    }

    pub(super) fn is_asked_by(&self, sought: &Sought, searched: &Searched) -> bool {
        self.search_for(sought).is_ok_and(|(given, region)| searched.question().is(&given, &region))
    }

    pub(super) fn has_a_frequency(&self, x: &[Rectangle], meter: &Meter) -> Metered<bool> {
        self.rates.as_ref().map_or(Ok(false), |rates| rates.stability.has_a_frequency(x, meter))
    }

    pub(super) fn is_stable(&self, x: &[Rectangle], meter: &Meter) -> Metered<Option<bool>> {
        self.rates.as_ref().map_or(Ok(None), |rates| rates.stability.on(x, meter))
    }
}
