//! From a region as it is asked for to its conditions.

use rustc_hash::FxHashMap;
use viss_proof::error::quote;
use viss_proof::number::{Ring, Span};
use viss_proof::region::Bounds;
use viss_proof::text::{Compiled, number};
use viss_reader::{Context, Glossary, canonical_name, did_you_mean};

use super::conditions::MOST_VARIABLES;
use super::{Conditions, Problem, Region};
use crate::{Error, Source};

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

impl Problem {
    pub fn within(mut self, region: &Region) -> Result<Problem, Error> {
        if !self.parameters.is_empty() {
            return Err(Error::invalid("a region takes no `parameters`; give their values as `constants`"));
        }
        let is_complex = !region.imaginary.is_empty();
        if !self.program.constants.are_real() && !is_complex {
            return Err(Error::invalid(
                "a region of real points needs real coefficients; for complex roots give a rectangle, such as `z=-1-2i..1+2i`",
            ));
        }
        if is_complex && (self.program.is_only_real() || self.range.is_some()) {
            return Err(Error::invalid(
                "a rectangle is of complex points, so it takes no `vary`, and none of `abs`, `min`, `max`, `cbrt`, `sign`, `atan2`, `beta` and `ifelse`",
            ));
        }
        if self.variables.len().max(self.equations.len() / 2) > MOST_VARIABLES
            || region.constraints.len() > MOST_CONSTRAINTS
        {
            return Err(Error::limit(format!(
                "a region is limited to {MOST_VARIABLES} variables, twice as many equations, and {MOST_CONSTRAINTS} constraints"
            )));
        }
        let conditions = self.region.take().unwrap_or_else(|| Conditions::none(&self));
        let mut reader = Reader::new(&self, conditions, None)?;
        reader.read(region)?;
        let Reader { conditions, left_out, .. } = reader;
        if !left_out.is_empty() {
            let names: Vec<String> =
                left_out.iter().map(|&variable| quote(&self.variables[variable])).collect();
            self.warnings.push(format!(
                "The region names no variable, so it is not applied to what only stands for a value or a formula: {}. To bound that too, name it.",
                names.join(", ")
            ));
        }
        self.region = Some(conditions);
        self.regions.push(region.clone());
        Ok(self)
    }

    /// Its region, where the named constants have the `relative` error that they have in the equations. `None` if that
    /// changes nothing.
    pub fn region_within_errors(&self, relative: Option<&String>) -> Result<Option<Conditions>, Error> {
        let Some(plain) = self.region.as_ref().filter(|_| relative.is_some() && !self.definitions.is_empty())
        else {
            return Ok(None);
        };
        let mut reader = Reader::new(self, Conditions::none(self), relative.cloned())?;
        self.regions.iter().try_for_each(|region| reader.read(region))?;
        let own = reader.conditions;
        let is_the_same = own.inequalities.bounds() == plain.inequalities.bounds()
            && own.constraints() == plain.constraints();
        Ok((!is_the_same).then_some(own))
    }
}

struct Reader<'a> {
    system: &'a Problem,
    glossary: Glossary,
    conditions: Conditions,
    /// The canonical text of each bound so far.
    constants: FxHashMap<String, String>,
    /// The variables that were spared a bound for all.
    left_out: Vec<usize>,
}

/// One side of a comparison.
struct Operand {
    text: String,
    is_constant: bool,
}

impl<'a> Reader<'a> {
    fn new(
        system: &'a Problem,
        conditions: Conditions,
        relative: Option<String>,
    ) -> Result<Reader<'a>, Error> {
        let context = Context {
            variables: Some(system.variables.to_vec()),
            constants: system.definitions.clone(),
            limits: system.limits,
            ..Context::default()
        };
        let glossary = context.glossary(relative)?;
        Ok(Reader { system, glossary, conditions, constants: FxHashMap::default(), left_out: Vec::new() })
    }

    fn read(&mut self, region: &Region) -> Result<(), Error> {
        let variables = &self.system.variables;
        for (name, bounds) in &region.bounds {
            if let Some(name) = name.as_ref().filter(|name| self.glossary.is_a_value(name)) {
                self.bound_a_value(name, bounds)?;
                continue;
            }
            let chosen = name.as_ref().map(|name| self.variable(name)).transpose()?;
            for variable in chosen.map_or(0..self.system.unknowns().len(), |variable| variable..variable + 1)
            {
                let about = |error: Error| {
                    Error::new(
                        error.kind(),
                        format!("within, {}: {}", quote(&variables[variable]), error.cause()),
                    )
                };
                let ends = self.ends(bounds).map_err(about)?;
                if chosen.is_some() || !region.imaginary.is_empty() || !self.spares(variable, &ends, true) {
                    self.bounds(variable, ends).map_err(about)?;
                }
            }
        }
        for (variable, name) in self.system.unknowns().iter().enumerate().filter(|_| region.is_positive) {
            if !self.spares(variable, &[Some("0".into()), None], false) {
                self.compare(name, ">", "0")?;
                self.conditions.hull[variable].lo = self.conditions.hull[variable].lo.max(0.0);
            }
        }
        region.constraints.iter().enumerate().try_for_each(|(index, text)| self.constraints(index, text))?;
        region.imaginary.iter().try_for_each(|(name, ends)| self.imaginary_part(name.as_deref(), ends))
    }

    /// The region becomes one of rectangles once each variable has its own.
    fn imaginary_part(&mut self, name: Option<&str>, ends: &[String; 2]) -> Result<(), Error> {
        let size = self.system.variables.len();
        let chosen = name.map(|name| self.variable(name)).transpose()?;
        let about = |error: Error| Error::new(error.kind(), format!("within: {}", error.cause()));
        let ends = self.ends(&ends.clone().map(Some)).map_err(about)?.map(Option::unwrap_or_default);
        let Conditions { inequalities, hull, imaginary } = &mut self.conditions;
        imaginary.resize(size, None);
        for variable in chosen.map_or(0..size, |variable| variable..variable + 1) {
            if imaginary[variable].replace(ends.clone()).is_some() {
                return Err(Error::invalid(format!(
                    "within: {} has two rectangles",
                    quote(&self.system.variables[variable])
                )));
            }
        }
        if let Some(all) = imaginary.iter().cloned().collect() {
            inequalities.give_rectangles(all).map_err(about)?;
            *hull = inequalities.rectangles().map_or(Vec::new(), |own| own.sides().to_vec());
        }
        Ok(())
    }

    /// Whether bounds for every variable leave this one out: it is pinned outside them, or they are an `interval` and it
    /// is given by a formula. `positive` is usually meant for those too.
    fn spares(&mut self, variable: usize, ends: &Bounds, is_an_interval: bool) -> bool {
        let name = &self.system.variables[variable];
        let Some(stand_in) = self.system.stand_ins.iter().find(|own| own.variable == *name) else {
            return false;
        };
        let is_outside = |value: &String| {
            let room = |end: usize| {
                let gap = number(value, 256).ok()?.re.sub(&number(ends[end].as_ref()?, 256).ok()?.re);
                Some(if end == 0 { gap } else { gap.neg() })
            };
            (0..2).filter_map(room).any(|room| room.neg().is_positive() || room.is_zero() && !is_an_interval)
        };
        let is_spared =
            stand_in.value.as_ref().map_or(is_an_interval && *ends != Bounds::default(), is_outside);
        self.left_out.extend(is_spared.then_some(variable));
        is_spared
    }

    /// It holds everywhere, or nowhere.
    fn bound_a_value(&mut self, name: &str, bounds: &Bounds) -> Result<(), Error> {
        let value = self.operand(name)?.text;
        let ends = self.ends(bounds)?;
        ends.iter()
            .zip([">=", "<="])
            .try_for_each(|(end, sign)| end.iter().try_for_each(|end| self.compare(&value, sign, end)))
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

    fn operand(&mut self, text: &str) -> Result<Operand, Error> {
        if outside_brackets(text).any(|at| text[at..].starts_with('=')) {
            return Err(Error::invalid("`=` makes an equation, and belongs among those"));
        }
        let inequalities = &self.conditions.inequalities;
        let Compiled { equations, program, .. } =
            self.glossary.read(text, |canonical| inequalities.compile(canonical))?;
        Ok(Operand { text: equations[0].clone(), is_constant: program.variables_of(0).is_empty() })
    }

    /// In the canonical grammar, and without any that is infinite.
    fn ends(&mut self, bounds: &Bounds) -> Result<Bounds, Error> {
        let mut ends = Bounds::default();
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
            ends[end] = Some(self.constants[text].clone());
        }
        Ok(ends)
    }

    fn bounds(&mut self, variable: usize, ends: Bounds) -> Result<(), Error> {
        for (end, text) in ends.into_iter().enumerate() {
            text.map_or(Ok(()), |text| self.bound(variable, end, text))?;
        }
        let value =
            |end: usize| number(self.conditions.inequalities.bounds()[variable][end].as_ref()?, 256).ok();
        match value(0).zip(value(1)) {
            Some((lower, upper)) if lower.re.sub(&upper.re).is_positive() => {
                Err(Error::invalid("the lower bound is above the upper one"))
            }
            _ => Ok(()),
        }
    }

    fn bound(&mut self, variable: usize, end: usize, text: String) -> Result<(), Error> {
        self.limit_the_hull(variable, end, &text);
        self.conditions.inequalities.bound(variable, end, text)
    }

    fn limit_the_hull(&mut self, variable: usize, end: usize, text: &str) {
        if let Ok(value) = number(text, 64) {
            let Span { lo, hi } = Span::enclosing(&value.re);
            let side = [Span { lo, ..Span::ALL }, Span { hi, ..Span::ALL }][end];
            self.conditions.hull[variable] = self.conditions.hull[variable].meet(side);
        }
    }

    fn compare(&mut self, left: &str, sign: &str, right: &str) -> Result<(), Error> {
        self.conditions.inequalities.constrain(left, sign, right)
    }

    /// One inequality, or several with `and` between them.
    fn constraints(&mut self, index: usize, text: &str) -> Result<(), Error> {
        let joint = |at: usize| {
            [" and ", "&&"]
                .into_iter()
                .find(|joint| text[at..].starts_with(joint))
                .map(|joint| (at, at + joint.len()))
        };
        let mut next = 0;
        for (end, after) in outside_brackets(text).filter_map(joint).chain([(text.len(), 0)]) {
            let start = std::mem::replace(&mut next, after).min(end);
            let part = &text[start..end];
            self.constraint(part).map_err(|error| {
                let offset = error.place().map_or(0, |place| place.offset);
                error.at(Source::Constraint(index), text, start + offset)
            })?;
        }
        Ok(())
    }

    fn constraint(&mut self, text: &str) -> Result<(), Error> {
        let placed = |error: Error, start: usize| {
            let offset =
                error.place().filter(|place| place.source == Source::Number).map_or(0, |place| place.offset);
            error.at(Source::Number, text, text.floor_char_boundary(start + offset))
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
            let mut operand =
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
pub(super) fn is_infinite(text: &str, end: usize) -> bool {
    let text = text.trim();
    let size = if end == 0 { text.strip_prefix(['-', '−']) } else { Some(text.trim_start_matches('+')) };
    size.is_some_and(|size| matches!(size, "inf" | "Inf" | "infinity" | "Infinity" | "oo" | "∞"))
}

/// The offsets that are in no bracket. A comparison within one belongs to an `ifelse`.
fn outside_brackets(text: &str) -> impl Iterator<Item = usize> {
    let mut depth = 0;
    text.char_indices().filter_map(move |(at, c)| {
        depth += i32::from("([{".contains(c)) - i32::from(")]}".contains(c));
        (depth <= 0).then_some(at)
    })
}

/// The parts between the comparisons, each with its offset, and their signs.
fn split(text: &str) -> (Vec<(usize, &str)>, Vec<&'static str>) {
    let mut parts = Vec::new();
    let mut signs = Vec::new();
    let mut start = 0;
    for at in outside_brackets(text) {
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
