//! The parameter of a diagram, and whether the equations are rates: in JSON and in a query.

use serde_json::value::RawValue;
use viss_core::Vary;

use crate::Refusal;
use crate::json::{self, Object};
use crate::region::{pair, range_in_a_text};

pub(crate) const VARY_FIELDS: [&str; 2] = ["vary", "rates"];
const ONLY_ONE: &str = "a diagram varies one parameter; give the others values";
const FORM: &str =
    r#"expected a parameter with its range, such as {"a": [-1, 1]}, or a=-1..1 in a flag or a query"#;

#[derive(Default)]
pub(crate) struct Varied {
    pub vary: Option<Vary>,
    pub has_rates: bool,
}

fn vary(name: &str, [lower, upper]: [Option<&str>; 2]) -> Vary {
    Vary::new(name, lower.unwrap_or_default(), upper.unwrap_or_default())
}

impl Varied {
    pub fn from_query(query: &str) -> Result<Varied, Refusal> {
        let mut varied = Varied::default();
        for (field, text) in form_urlencoded::parse(query.as_bytes()) {
            match (&*field, range_in_a_text(&text)) {
                ("rates", _) => {
                    varied.has_rates = json::read(&text).map_err(|refusal| refusal.about("rates"))?
                }
                ("vary", _) if varied.vary.is_some() => return Err(Refusal::invalid(ONLY_ONE).about("vary")),
                ("vary", Some((Some(name), ends))) => varied.vary = Some(vary(name, ends)),
                ("vary", _) => return Err(Refusal::invalid(FORM).about("vary")),
                _ => {}
            }
        }
        varied.vary.iter().try_for_each(Vary::validate)?;
        Ok(varied)
    }

    /// With [`VARY_FIELDS`] of a body, which the query outranks.
    pub fn or_from(self, object: &mut Object) -> Result<Varied, Refusal> {
        let read = |field: &RawValue| match &json::read::<Object>(field.get())
            .map_err(|_| Refusal::invalid(FORM))?
            .0[..]
        {
            [(name, ends)] => pair(ends.get()).map(|ends| vary(name, ends.each_ref().map(Option::as_deref))),
            [] => Err(Refusal::invalid(FORM)),
            _ => Err(Refusal::invalid(ONLY_ONE)),
        };
        let own = object
            .take::<&RawValue>("vary")?
            .map(read)
            .transpose()
            .map_err(|refusal| refusal.about("vary"))?;
        Ok(Varied {
            vary: self.vary.or(own),
            has_rates: object.take("rates")? == Some(true) || self.has_rates,
        })
    }
}
