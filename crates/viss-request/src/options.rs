//! The options of a verification, which come as JSON fields, query parameters or flags.

use serde::de::DeserializeOwned;
use serde_json::Value;
use serde_json::value::RawValue;
use viss_core::{Claim, Detail, Directions, Method, Options};

use crate::Refusal;
use crate::json::{self, Object};
use crate::region::REGION_FIELDS;
use crate::vary::VARY_FIELDS;

/// Options that replace the defaults.
#[derive(Clone, Default)]
#[cfg_attr(feature = "server", derive(clap::Args, utoipa::ToSchema, utoipa::IntoParams), into_params(parameter_in = Query))]
pub struct Overrides {
    /// The paper's ε: take exactly the ranks that it gives. By default they are searched for.
    #[cfg_attr(feature = "server", arg(long), schema(minimum = 0), param(minimum = 0))]
    tolerance: Option<f64>,
    /// auto (the default), deflation, breadth_one or krawczyk.
    #[cfg_attr(feature = "server", arg(long, value_parser = by_name::<Method>))]
    method: Option<Method>,
    /// The fixed entries of the null vectors: generic (the default) or ones.
    #[cfg_attr(feature = "server", arg(long, value_parser = by_name::<Directions>))]
    directions: Option<Directions>,
    /// The largest change accepted, relative to the size of the equation changed. By default 1e-8.
    #[cfg_attr(feature = "server", arg(long), schema(minimum = 0), param(minimum = 0))]
    max_perturbation: Option<f64>,
    /// The farthest the root may be from the point, relative to max(1, its size). By default 0.1.
    #[cfg_attr(feature = "server", arg(long), schema(minimum = 0), param(minimum = 0))]
    max_distance: Option<f64>,
    /// Go as far from the point as it takes to find a root. It outranks max_distance.
    #[cfg_attr(feature = "server", arg(long, num_args = 0, default_missing_value = "true"))]
    far: Option<bool>,
    /// Ask for boxes of radius at most 10^-digits · max(1, |x|). By default, double precision.
    #[cfg_attr(feature = "server", arg(long), schema(minimum = 1), param(minimum = 1))]
    digits: Option<u32>,
    /// Which of isolated, multiplicity, unperturbed and count to spend extra work on. By default all.
    #[cfg_attr(feature = "server", arg(long, value_parser = by_name::<Claim>, value_delimiter = ',', num_args = 0..=1), param(explode = false))]
    prove: Option<Vec<Claim>>,
    /// Whether to include the augmented system, λ and the dual basis. By default, only for one point.
    #[cfg_attr(feature = "server", arg(long))]
    augmented_system: Option<bool>,
    /// The relative error of each number with a decimal point or an exponent. The cluster then holds for every system within it.
    #[cfg_attr(feature = "server", arg(long), schema(minimum = 0), param(minimum = 0))]
    uncertainty: Option<f64>,
    /// full (the default), or brief: no evidence, so it is much smaller and cannot be checked.
    #[cfg_attr(feature = "server", arg(long, value_parser = by_name::<Detail>))]
    detail: Option<Detail>,
    /// Give a solve some seconds more to prove that it has found every root.
    #[cfg_attr(feature = "server", arg(long, num_args = 0, default_missing_value = "true"))]
    thorough: Option<bool>,
}

#[cfg(feature = "server")]
fn by_name<T: DeserializeOwned>(name: &str) -> Result<T, serde_json::Error> {
    serde_json::from_value(name.into())
}

impl Overrides {
    pub(crate) const FIELDS: [&str; 12] = [
        "tolerance",
        "method",
        "directions",
        "max_perturbation",
        "max_distance",
        "digits",
        "prove",
        "augmented_system",
        "uncertainty",
        "far",
        "detail",
        "thorough",
    ];

    pub(crate) fn from_object(object: &mut Object) -> Result<Overrides, Refusal> {
        Ok(Overrides {
            tolerance: object.take("tolerance")?,
            method: object.take::<String>("method")?.map(|name| named("method", &name)).transpose()?,
            directions: object
                .take::<String>("directions")?
                .map(|name| named("directions", &name))
                .transpose()?,
            max_perturbation: object.take("max_perturbation")?,
            max_distance: object.take("max_distance")?,
            digits: object.take::<f64>("digits")?.map(whole).transpose()?,
            prove: object
                .take_texts("prove", 64)?
                .map(|all| all.iter().map(|name| named("prove", name)).collect())
                .transpose()?,
            augmented_system: object.take("augmented_system")?,
            uncertainty: object.take("uncertainty")?,
            far: object.take("far")?,
            detail: object.take::<String>("detail")?.map(|name| named("detail", &name)).transpose()?,
            thorough: object.take("thorough")?,
        })
    }

    pub(crate) fn from_query(query: &str) -> Result<Overrides, Refusal> {
        let mut fields = Vec::new();
        for (name, text) in form_urlencoded::parse(query.as_bytes()) {
            if REGION_FIELDS.contains(&&*name) || VARY_FIELDS.contains(&&*name) {
                continue;
            }
            if !Self::FIELDS.contains(&&*name) {
                return Err(json::unknown(
                    "query parameter",
                    &name,
                    &[&Self::FIELDS[..], &REGION_FIELDS, &VARY_FIELDS].concat(),
                ));
            }
            let value = match serde_json::from_str(&text) {
                _ if name == "prove" => text.split(',').filter(|claim| !claim.is_empty()).collect(),
                Ok(value @ (Value::Number(_) | Value::Bool(_))) => value,
                _ => Value::from(text),
            };
            fields.push((name.into_owned(), json::read::<Box<RawValue>>(&value.to_string())?));
        }
        let mut object = Object(fields.iter().map(|(name, value)| (name.clone(), &**value)).collect());
        object.allow(&Self::FIELDS)?;
        Overrides::from_object(&mut object)
    }

    pub(crate) fn apply(&self, options: &mut Options) {
        options.tolerance = self.tolerance.or(options.tolerance);
        options.method = self.method.unwrap_or(options.method);
        options.directions = self.directions.unwrap_or(options.directions);
        options.max_perturbation = self.max_perturbation.unwrap_or(options.max_perturbation);
        let any_distance = (self.far == Some(true)).then_some(Options::ANY_DISTANCE);
        options.max_distance = any_distance.or(self.max_distance).unwrap_or(options.max_distance);
        options.detail = self.detail.unwrap_or(options.detail);
        options.thorough = self.thorough.unwrap_or(options.thorough);
        options.uncertainty = self.uncertainty.or(options.uncertainty);
        options.digits = self.digits.or(options.digits);
        options.augmented_system = self.augmented_system.unwrap_or(options.augmented_system);
        if let Some(prove) = &self.prove {
            options.prove.clone_from(prove);
        }
    }
}

/// Some JSON writers give every number a decimal point.
fn whole(digits: f64) -> Result<u32, Refusal> {
    let is_whole = digits.fract() == 0.0 && (0.0..=f64::from(u32::MAX)).contains(&digits);
    is_whole
        .then_some(digits as u32)
        .ok_or_else(|| Refusal::invalid("expected a whole number from 1 up").about("digits"))
}

fn named<T: DeserializeOwned>(field: &str, name: &str) -> Result<T, Refusal> {
    json::read(&Value::from(name).to_string()).map_err(|refusal| refusal.about(field))
}
