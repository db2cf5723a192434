//! A region as it is asked for, and as it is understood.

use std::collections::BTreeMap;

use rustc_hash::FxHashMap;
use viss_proof::error::quote;
use viss_proof::number::{Ring, Span};
use viss_proof::region::{Condition, Relation};
use viss_proof::text::{Compiled, Declarations, Errors, canonical_name, did_you_mean, number};

use crate::{Error, Source, System};

/// The linear algebra on each box is dense.
const MOST_VARIABLES: usize = 500;
const MOST_CONSTRAINTS: usize = 2000;
/// Each way to write a comparison, and its canonical sign.
const SIGNS: [(&str, &str); 9] = [
    ("<=", "<="),
    (">=", ">="),
    ("!=", "!="),
    ("~=", "!="),
    ("≤", "<="),
    ("≥", ">="),
    ("≠", "!="),
    ("<", "<"),
    (">", ">"),
];

/// A lower and an upper bound, where there is one.
pub(crate) type Bounds = [Option<String>; 2];

/// A set of real points, for [`System::within`]. Bounds are closed, and any constant expression will do.
///
/// ```
/// use viss_core::{Options, Region, System};
///
/// let region = Region::real().bound("x", Some("-1"), Some("2*pi")).constraint("x != 0");
/// let roots = System::parse(["x*cos(x)"])?.within(&region)?.solve(&Options::default(), &())?;
/// assert_eq!(roots.statement, "The given system has exactly 2 real roots in the region.");
/// # Ok::<(), viss_core::Error>(())
/// ```
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Region {
    /// With no name, for every variable.
    bounds: Vec<(Option<String>, Bounds)>,
    is_positive: bool,
    constraints: Vec<String>,
}

impl Region {
    /// All real points.
    pub fn real() -> Region {
        Region::default()
    }

    /// Those with every coordinate above zero.
    pub fn positive() -> Region {
        Region { is_positive: true, ..Region::default() }
    }

    /// Bounds one variable. `None` is no bound.
    #[must_use]
    pub fn bound(mut self, variable: impl Into<String>, lower: Option<&str>, upper: Option<&str>) -> Region {
        self.bounds.push((Some(variable.into()), [lower, upper].map(|bound| bound.map(String::from))));
        self
    }

    /// Bounds every variable.
    #[must_use]
    pub fn bound_all(mut self, lower: Option<&str>, upper: Option<&str>) -> Region {
        self.bounds.push((None, [lower, upper].map(|bound| bound.map(String::from))));
        self
    }

    /// Adds an inequality with `<`, `<=`, `>`, `>=` or `!=`, or a chain such as `0 <= x < 1`.
    #[must_use]
    pub fn constraint(mut self, inequality: impl Into<String>) -> Region {
        self.constraints.push(inequality.into());
        self
    }
}

/// A region as it was understood. Its texts are canonical, and read again as the same conditions.
#[derive(Debug, Default)]
pub(crate) struct Conditions {
    /// For each variable.
    pub bounds: Vec<Bounds>,
    pub constraints: Vec<String>,
    pub all: Vec<Condition>,
    /// About the bounds, in doubles.
    pub hull: Vec<Span>,
}

impl Conditions {
    pub fn within(&self, variables: &[String]) -> BTreeMap<String, Bounds> {
        variables.iter().cloned().zip(self.bounds.iter().cloned()).collect()
    }
}

impl System {
    /// The same system, for which a solve finds the real roots in `region` and proves that there is no other. If it
    /// has a region already, this narrows that.
    pub fn within(mut self, region: &Region) -> Result<System, Error> {
        if !self.parameters.is_empty() {
            return Err(Error::invalid("a region takes no `parameters`; give their values as `constants`"));
        }
        if !self.program.constants.are_real() {
            return Err(Error::invalid(
                "a region is of real points, and needs real coefficients; write the real and the imaginary part as two equations",
            ));
        }
        if self.variables.len().max(self.equations.len() / 2) > MOST_VARIABLES
            || region.constraints.len() > MOST_CONSTRAINTS
        {
            return Err(Error::limit(format!(
                "a region is limited to {MOST_VARIABLES} variables, twice as many equations, and {MOST_CONSTRAINTS} constraints"
            )));
        }
        let size = self.variables.len();
        let conditions = self.region.take().unwrap_or_else(|| Conditions {
            bounds: vec![Bounds::default(); size],
            hull: vec![Span::ALL; size],
            ..Conditions::default()
        });
        let mut reader = Reader { system: &self, conditions, constants: FxHashMap::default() };
        reader.read(region)?;
        self.region = Some(reader.conditions);
        Ok(self)
    }

    /// Whether a solve is for the real roots in a region.
    pub fn has_a_region(&self) -> bool {
        self.region.is_some()
    }
}

struct Reader<'a> {
    system: &'a System,
    conditions: Conditions,
    /// The canonical text of each bound so far.
    constants: FxHashMap<String, String>,
}

/// One side of a comparison.
struct Operand {
    text: String,
    is_constant: bool,
}

impl Reader<'_> {
    fn read(&mut self, region: &Region) -> Result<(), Error> {
        let variables = &self.system.variables;
        for (name, bounds) in &region.bounds {
            let chosen = name.as_ref().map(|name| self.variable(name)).transpose()?;
            for variable in chosen.map_or(0..variables.len(), |variable| variable..variable + 1) {
                let about = |error: Error| {
                    Error::new(
                        error.kind(),
                        format!("within, {}: {}", quote(&variables[variable]), error.cause()),
                    )
                };
                self.bounds(variable, bounds).map_err(about)?;
            }
        }
        for (variable, name) in variables.iter().enumerate().filter(|_| region.is_positive) {
            self.compare(name, ">", "0")?;
            self.conditions.hull[variable].lo = self.conditions.hull[variable].lo.max(0.0);
        }
        region.constraints.iter().enumerate().try_for_each(|(index, text)| self.constraint(index, text))
    }

    fn variable(&self, name: &str) -> Result<usize, Error> {
        let variables = &self.system.variables;
        canonical_name(name)
            .and_then(|name| variables.iter().position(|variable| *variable == name))
            .ok_or_else(|| {
                let hint = did_you_mean(name, variables.iter().map(String::as_str));
                Error::invalid(format!("within: {} is not a variable{hint}", quote(name)))
            })
    }

    /// The system's named constants keep their `±`, and no other number has an error.
    fn compile(&self, text: &str, has_names: bool) -> Result<Compiled, Error> {
        let own = &self.system.declarations;
        let compiled = Declarations {
            variables: own.variables.clone(),
            definitions: if has_names { own.definitions.clone() } else { Vec::new() },
            errors: Errors::Kept { relative: None },
            canonical: true,
            limits: own.limits.for_canonical_text(),
            ..Declarations::default()
        };
        let compiled = compiled.compile(&[text])?;
        if compiled.program.constants.are_real() {
            Ok(compiled)
        } else {
            Err(Error::invalid("it is not real"))
        }
    }

    fn operand(&self, text: &str) -> Result<Operand, Error> {
        if text.contains('=') {
            return Err(Error::invalid("`=` makes an equation, and belongs among those"));
        }
        let Compiled { equations, program, .. } = self.compile(text, true)?;
        Ok(Operand { text: equations[0].clone(), is_constant: program.variables_of(0).is_empty() })
    }

    fn bounds(&mut self, variable: usize, bounds: &Bounds) -> Result<(), Error> {
        for (end, text) in bounds.iter().enumerate() {
            let Some(text) = text.as_deref().filter(|text| !is_infinite(text, end)) else { continue };
            if !self.constants.contains_key(text) {
                let operand = self.operand(text)?;
                if !operand.is_constant {
                    return Err(Error::invalid(format!(
                        "the bound {} is not a constant; give it in `constraints`",
                        quote(text)
                    )));
                }
                self.constants.insert(text.into(), operand.text);
            }
            self.bound(variable, end, self.constants[text].clone())?;
        }
        let value = |end: usize| number(self.conditions.bounds[variable][end].as_ref()?, 256).ok();
        match value(0).zip(value(1)) {
            Some((lower, upper)) if lower.re.sub(&upper.re).is_positive() => {
                Err(Error::invalid("the lower bound is above the upper one"))
            }
            _ => Ok(()),
        }
    }

    /// A second bound at the same end becomes a constraint.
    fn bound(&mut self, variable: usize, end: usize, text: String) -> Result<(), Error> {
        let name = &self.system.variables[variable];
        let sign = [">=", "<="][end];
        self.limit_the_hull(variable, end, &text);
        match &self.conditions.bounds[variable][end] {
            Some(known) if *known == text => Ok(()),
            Some(_) => self.compare(name, sign, &text),
            None => {
                let condition = self.condition(name, sign, &text)?;
                self.conditions.all.push(condition);
                self.conditions.bounds[variable][end] = Some(text);
                Ok(())
            }
        }
    }

    fn limit_the_hull(&mut self, variable: usize, end: usize, text: &str) {
        if let Ok(value) = number(text, 64) {
            let Span { lo, hi } = Span::enclosing(&value.re);
            let side = [Span { lo, ..Span::ALL }, Span { hi, ..Span::ALL }][end];
            self.conditions.hull[variable] = self.conditions.hull[variable].meet(side);
        }
    }

    fn condition(&self, left: &str, sign: &str, right: &str) -> Result<Condition, Error> {
        let (larger, smaller) = if sign.starts_with('<') { (right, left) } else { (left, right) };
        let relation = match sign {
            "!=" => Relation::Unequal,
            "<" | ">" => Relation::Above,
            _ => Relation::AtLeast,
        };
        Ok(Condition { program: self.compile(&format!("{larger} - ({smaller})"), false)?.program, relation })
    }

    fn compare(&mut self, left: &str, sign: &str, right: &str) -> Result<(), Error> {
        let condition = self.condition(left, sign, right)?;
        self.conditions.all.push(condition);
        self.conditions.constraints.push(format!("{left} {sign} {right}"));
        Ok(())
    }

    fn constraint(&mut self, index: usize, text: &str) -> Result<(), Error> {
        let placed = |error: Error, start: usize| {
            let offset = error
                .place()
                .filter(|place| place.source == Source::Equation(0))
                .map_or(0, |place| place.offset);
            error.at(Source::Constraint(index), text, start + offset)
        };
        let (parts, signs) = split(text);
        if signs.is_empty() {
            return Err(placed(Error::invalid("a constraint needs `<`, `<=`, `>`, `>=` or `!=`"), 0));
        }
        for (pair, sign) in parts.windows(2).zip(signs) {
            // The end at which each side would bound the other.
            let ends = if sign.starts_with('<') { [0, 1] } else { [1, 0] };
            if sign != "!=" && pair.iter().zip(ends).any(|((_, text), end)| is_infinite(text, end)) {
                continue;
            }
            let operand =
                |&(start, text): &(usize, &str)| self.operand(text).map_err(|error| placed(error, start));
            let sides = [operand(&pair[0])?, operand(&pair[1])?];
            let bounded = (0..2).filter(|&side| sides[side].is_constant && sign != "!=").find_map(|side| {
                Some((self.system.variables.iter().position(|name| *name == sides[1 - side].text)?, side))
            });
            let outcome = match bounded {
                Some((variable, side)) if sign.ends_with('=') => {
                    self.bound(variable, ends[side], sides[side].text.clone())
                }
                _ => {
                    bounded.into_iter().for_each(|(variable, side)| {
                        self.limit_the_hull(variable, ends[side], &sides[side].text)
                    });
                    self.compare(&sides[0].text, sign, &sides[1].text)
                }
            };
            outcome.map_err(|error| placed(Error::new(error.kind(), error.cause()), 0))?;
        }
        Ok(())
    }
}

/// Whether it says that there is no lower bound, for the `end` 0, or no upper one.
fn is_infinite(text: &str, end: usize) -> bool {
    let text = text.trim();
    let size = if end == 0 { text.strip_prefix(['-', '−']) } else { Some(text.trim_start_matches('+')) };
    size.is_some_and(|size| matches!(size, "inf" | "Inf" | "infinity" | "Infinity" | "oo" | "∞"))
}

/// The parts between the comparisons, each with its offset, and their signs.
fn split(text: &str) -> (Vec<(usize, &str)>, Vec<&'static str>) {
    let mut parts = Vec::new();
    let mut signs = Vec::new();
    let mut start = 0;
    for (at, _) in text.char_indices() {
        if let Some((written, sign)) =
            SIGNS.iter().find(|(written, _)| at >= start && text[at..].starts_with(written))
        {
            parts.push((start, &text[start..at]));
            signs.push(*sign);
            start = at + written.len();
        }
    }
    parts.push((start, &text[start..]));
    (parts, signs)
}
