//! The options of a verification, which come as JSON fields, query parameters or flags.

use serde::de::DeserializeOwned;
use serde_json::Value;
use serde_json::value::RawValue;
use utoipa::{IntoParams, ToSchema};
use viss_core::{Claim, Directions, Method, Options};

use super::json::{self, Object};
use crate::problem::Problem;

/// Options that replace the defaults.
#[derive(Clone, Default, clap::Args, ToSchema, IntoParams)]
#[into_params(parameter_in = Query)]
pub struct Overrides {
    /// The paper's ε: take exactly the ranks that it gives. By default they are searched for.
    #[arg(long)]
    #[schema(minimum = 0)]
    #[param(minimum = 0)]
    tolerance: Option<f64>,
    /// auto (the default), deflation, breadth_one or krawczyk.
    #[arg(long, value_parser = by_name::<Method>)]
    method: Option<Method>,
    /// The fixed entries of the null vectors: generic (the default) or ones.
    #[arg(long, value_parser = by_name::<Directions>)]
    directions: Option<Directions>,
    /// The largest change accepted, relative to the size of the equation changed. By default 1e-8.
    #[arg(long)]
    #[schema(minimum = 0)]
    #[param(minimum = 0)]
    max_perturbation: Option<f64>,
    /// The farthest the root may be from the point, relative to max(1, its size). By default 0.1.
    #[arg(long)]
    #[schema(minimum = 0)]
    #[param(minimum = 0)]
    max_distance: Option<f64>,
    /// Ask for boxes of radius at most 10^-digits · max(1, |x|). By default, double precision.
    #[arg(long)]
    #[schema(minimum = 1)]
    #[param(minimum = 1)]
    digits: Option<u32>,
    /// Which of isolated, multiplicity and unperturbed to spend extra work on. By default all.
    #[arg(long, value_parser = by_name::<Claim>, value_delimiter = ',', num_args = 0..=1)]
    #[param(explode = false)]
    prove: Option<Vec<Claim>>,
    /// Whether to include the augmented system, λ and the dual basis. By default, only for one point.
    #[arg(long)]
    augmented_system: Option<bool>,
}

fn by_name<T: DeserializeOwned>(name: &str) -> Result<T, serde_json::Error> {
    serde_json::from_value(name.into())
}

impl Overrides {
    pub(super) const FIELDS: [&str; 8] = [
        "tolerance",
        "method",
        "directions",
        "max_perturbation",
        "max_distance",
        "digits",
        "prove",
        "augmented_system",
    ];

    pub(super) fn from_object(object: &mut Object) -> Result<Overrides, Problem> {
        Ok(Overrides {
            tolerance: object.take("tolerance")?,
            method: object.take::<String>("method")?.map(|name| named("method", &name)).transpose()?,
            directions: object
                .take::<String>("directions")?
                .map(|name| named("directions", &name))
                .transpose()?,
            max_perturbation: object.take("max_perturbation")?,
            max_distance: object.take("max_distance")?,
            digits: object.take("digits")?,
            prove: object
                .take::<Vec<String>>("prove")?
                .map(|all| all.iter().map(|name| named("prove", name)).collect())
                .transpose()?,
            augmented_system: object.take("augmented_system")?,
        })
    }

    pub(super) fn from_query(query: &str) -> Result<Overrides, Problem> {
        let mut fields = Vec::new();
        for (name, text) in form_urlencoded::parse(query.as_bytes()) {
            if !Self::FIELDS.contains(&&*name) {
                return Err(json::unknown("query parameter", &name, &Self::FIELDS));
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

    pub(super) fn apply(&self, options: &mut Options) {
        options.tolerance = self.tolerance.or(options.tolerance);
        options.method = self.method.unwrap_or(options.method);
        options.directions = self.directions.unwrap_or(options.directions);
        options.max_perturbation = self.max_perturbation.unwrap_or(options.max_perturbation);
        options.max_distance = self.max_distance.unwrap_or(options.max_distance);
        options.digits = self.digits.or(options.digits);
        options.augmented_system = self.augmented_system.unwrap_or(options.augmented_system);
        if let Some(prove) = &self.prove {
            options.prove.clone_from(prove);
        }
    }
}

fn named<T: DeserializeOwned>(field: &str, name: &str) -> Result<T, Problem> {
    json::read(&Value::from(name).to_string()).map_err(|problem| problem.about(field))
}
