//! Regions, in JSON and in a query.

use serde_json::value::RawValue;
use viss_core::{Region, System};

use crate::Refusal;
use crate::json::{self, Object};

pub(crate) const REGION_FIELDS: [&str; 2] = ["within", "constraints"];
const MOST_CONSTRAINTS: usize = 10_000;
const FORMS: &str = r#"expected "real", "positive", a pair such as [0, null], or an object of pairs or rectangles by variable"#;
const FOUR_BOUNDS: &str = "a rectangle needs a lower and an upper bound for both `re` and `im`";
const TEXT_FORMS: &str = "expected `real`, `positive`, a range such as `0..2*pi`, one for a variable such as `x=0..`, or a rectangle such as `z=-1-2i..1+2i`";

/// A region as flags or as parameters of a query. It narrows any that the body has.
#[derive(Clone, Default)]
#[cfg_attr(feature = "server", derive(clap::Args, utoipa::IntoParams), into_params(parameter_in = Query))]
pub struct Confines {
    /// Only real roots, here: real, positive, 0..2*pi for every variable, or x=0..1 for one. Or complex roots, in a rectangle such as z=-1-2i..1+2i. It may be repeated.
    #[cfg_attr(feature = "server", arg(long, allow_hyphen_values = true), param(required = false))]
    within: Vec<String>,
    /// Only real roots, at which this inequality holds, such as "x + y < 1". It may be repeated.
    #[cfg_attr(
        feature = "server",
        arg(long, visible_alias = "constraint", allow_hyphen_values = true),
        param(required = false)
    )]
    constraints: Vec<String>,
    /// Equation k is the rate of variable k, so say which roots are stable. Lines such as x' = 1 - x imply it.
    #[cfg_attr(feature = "server", arg(long), param(required = false))]
    rates: bool,
}

impl Confines {
    /// The same for a diagram.
    pub fn query_with(&self, vary: &[String]) -> String {
        form_urlencoded::Serializer::new(self.query())
            .extend_pairs(vary.iter().map(|own| ("vary", own)))
            .finish()
    }

    pub fn query(&self) -> String {
        let fields = REGION_FIELDS.into_iter().zip([&self.within, &self.constraints]);
        let pairs = fields.flat_map(|(field, texts)| texts.iter().map(move |text| (field, text)));
        form_urlencoded::Serializer::new(String::new())
            .extend_pairs(pairs)
            .extend_pairs(self.rates.then_some(("rates", "true")))
            .finish()
    }
}

impl Object<'_> {
    /// Takes [`REGION_FIELDS`], and confines `system` to them.
    pub fn confine(&mut self, system: System) -> Result<System, Refusal> {
        let within = self.take::<&RawValue>("within")?.map(|within| read(within.get(), &system));
        let within = within.transpose().map_err(|refusal| refusal.about("within"))?;
        let constraints = self.take_texts("constraints", MOST_CONSTRAINTS)?.unwrap_or_default();
        if within.is_none() && constraints.is_empty() {
            return Ok(system);
        }
        Ok(system.within(&constraints.into_iter().fold(within.unwrap_or_default(), Region::constraint))?)
    }
}

/// Confines `system` to what one parameter of a query says. Each narrows what came before.
pub(crate) fn confine_by_text(system: System, field: &str, text: &str) -> Result<System, Refusal> {
    let region = match field {
        "within" => read_text(text.trim(), &system).map_err(|refusal| refusal.about("within"))?,
        _ => Region::real().constraint(text),
    };
    Ok(system.within(&region)?)
}

fn named(name: &str) -> Option<Region> {
    match name {
        "real" => Some(Region::real()),
        "positive" => Some(Region::positive()),
        _ => None,
    }
}

fn read(within: &str, system: &System) -> Result<Region, Refusal> {
    let variables = system.variables();
    let by_variable: Vec<(String, &RawValue)> = match within.as_bytes()[0] {
        b'"' => return named(&json::read::<String>(within)?).ok_or_else(|| Refusal::invalid(FORMS)),
        b'{' => match json::read::<Object>(within)? {
            object if object.has("re") && object.has("im") && !variables.iter().any(|name| name == "re") => {
                return rectangle(Region::real(), None, within);
            }
            object => object.0,
        },
        b'[' => match json::first_of_list(within, variables.len())? {
            (pairs, _) if !pairs.iter().any(|pair| pair.get().starts_with('[')) => {
                let [lower, upper] = pair(within)?;
                return bounded(Region::real(), None, [lower.as_deref(), upper.as_deref()], system);
            }
            (pairs, count) if count == variables.len() => variables.iter().cloned().zip(pairs).collect(),
            (_, count) => {
                return Err(Refusal::invalid(format!(
                    "a list needs a pair for each variable: {}, not {count}",
                    variables.len()
                )));
            }
        },
        _ => return Err(Refusal::invalid(FORMS)),
    };
    by_variable.into_iter().try_fold(Region::real(), |region, (name, bounds)| match bounds.get() {
        "null" | r#""real""# => Ok(region.bound(name, None, None)),
        r#""positive""# => Ok(region.bound(&name, None, None).constraint(format!("{name} > 0"))),
        bounds => {
            let region = match bounds.starts_with('{') {
                true => rectangle(region, Some(&name), bounds),
                false => pair(bounds).and_then(|[lower, upper]| {
                    bounded(region, Some(&name), [lower.as_deref(), upper.as_deref()], system)
                }),
            };
            region.map_err(|refusal| refusal.about(&format!("`{}`", json::shortened(&name, 40))))
        }
    })
}

/// `{"re": [-1, 1], "im": [-2, 2]}`.
fn rectangle(region: Region, name: Option<&str>, sides: &str) -> Result<Region, Refusal> {
    let mut object = json::read::<Object>(sides)?;
    object.allow(&["re", "im"])?;
    let mut side =
        |part: &str| match object.take::<&RawValue>(part)?.map(|ends| pair(ends.get())).transpose()? {
            Some([Some(lower), Some(upper)]) => Ok([lower, upper]),
            _ => Err(Refusal::invalid(FOUR_BOUNDS)),
        };
    let (re, im) = (side("re")?, side("im")?);
    Ok(region.rectangle(name, [&re[0], &re[1]], [&im[0], &im[1]]))
}

/// The real part of a sum such as `-5-60i` or `pi + 2*pi*I`, and its imaginary part if it has terms that end in the unit.
fn parts(text: &str, system: &System) -> (String, Option<String>) {
    let mut depth = 0;
    let starts_a_term = |&(at, c): &(usize, char)| {
        depth += i32::from(c == '(') - i32::from(c == ')');
        let before = text[..at].trim_end();
        let is_an_exponent = text[..at]
            .strip_suffix(['e', 'E'])
            .is_some_and(|rest| rest.ends_with(|c: char| c.is_ascii_digit() || c == '.'));
        depth == 0
            && "+-".contains(c)
            && !is_an_exponent
            && !before.is_empty()
            && !before.ends_with(['*', '/', '^', '+', '-'])
    };
    let starts: Vec<usize> = [0]
        .into_iter()
        .chain(text.char_indices().filter(starts_a_term).map(|(at, _)| at))
        .chain([text.len()])
        .collect();
    let (mut re, mut im) = (String::new(), String::new());
    for term in starts.windows(2).map(|ends| text[ends[0]..ends[1]].trim()) {
        let size = term
            .strip_suffix(|unit: char| "ijI".contains(unit) && !system.has_the_name(&unit.to_string()))
            .filter(|size| !size.ends_with(|c: char| c.is_alphabetic() || c == '_' || c == '/' || c == '^'));
        match size.map(|size| size.trim_end_matches([' ', '*'])) {
            Some(sign @ ("" | "+" | "-")) => im += &format!("{sign}1"),
            Some(size) => im += size,
            None => re += term,
        }
    }
    (if re.is_empty() { "0".into() } else { re }, Some(im).filter(|im| !im.is_empty()))
}

/// An interval, or the rectangle with these corners if either is complex.
fn bounded(
    region: Region,
    name: Option<&str>,
    ends: [Option<&str>; 2],
    system: &System,
) -> Result<Region, Refusal> {
    match (ends.map(|end| end.map(|end| parts(end, system))), name) {
        ([Some((left, bottom)), Some((right, top))], _) if bottom.is_some() || top.is_some() => Ok(region
            .rectangle(
                name,
                [&left, &right],
                [bottom.as_deref().unwrap_or("0"), top.as_deref().unwrap_or("0")],
            )),
        ([Some((_, Some(_))), _] | [_, Some((_, Some(_)))], _) => Err(Refusal::invalid(FOUR_BOUNDS)),
        (_, Some(name)) => Ok(region.bound(name, ends[0], ends[1])),
        (_, None) => Ok(region.bound_all(ends[0], ends[1])),
    }
}

pub(crate) fn pair(bounds: &str) -> Result<[Option<String>; 2], Refusal> {
    let bound = |value: &RawValue| {
        (value.get() != "null").then(|| json::number_text(value).map(String::from)).transpose()
    };
    match json::first_of_list(bounds, 3).as_ref().map(|(ends, _)| &ends[..]) {
        Ok(&[lower, upper]) => Ok([bound(lower)?, bound(upper)?]),
        _ => Err(Refusal::invalid("expected a lower and an upper bound, such as [0, null]")),
    }
}

/// JSON, a name, or a range with or without a variable: `x=-1..1`, `x=[-1, 1]`, `0..`.
fn read_text(text: &str, system: &System) -> Result<Region, Refusal> {
    if text.starts_with(['{', '[', '"']) && json::read::<&RawValue>(text).is_ok() {
        return read(text, system);
    }
    if let Some(region) = named(text) {
        return Ok(region);
    }
    let (name, ends) = range_in_a_text(text).ok_or_else(|| Refusal::invalid(TEXT_FORMS))?;
    bounded(Region::real(), name, ends, system)
}

/// Any name, and the ends that it has.
pub(crate) fn range_in_a_text(text: &str) -> Option<(Option<&str>, [Option<&str>; 2])> {
    let (name, range) =
        text.split_once('=').map_or((None, text), |(name, range)| (Some(name.trim()), range.trim()));
    let range = range.strip_prefix('[').and_then(|range| range.strip_suffix(']')).unwrap_or(range);
    let ends = ["..", ":", ","].into_iter().find_map(|separator| range.split_once(separator));
    // In `0...5` the third point could belong to either end.
    let (lower, upper) = ends.filter(|_| !range.contains("..."))?;
    Some((name, [lower, upper].map(|end| Some(end.trim()).filter(|end| !["", "null"].contains(end)))))
}
