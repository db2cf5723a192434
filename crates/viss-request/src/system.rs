//! Systems in JSON.

use viss_core::{Coordinate, Limits, System, SystemBuilder, Vary};

use crate::Refusal;
use crate::json::{Object, missing, number_text};

pub(crate) const SYSTEM_FIELDS: [&str; 4] = ["equations", "variables", "constants", "parameters"];

impl Object<'_> {
    /// Takes [`SYSTEM_FIELDS`]. The `stored` variables and parameters serve if the object has none.
    pub fn system(
        &mut self,
        stored: Option<(&[String], &[String])>,
        vary: Option<Vary>,
        limits: Limits,
    ) -> Result<System, Refusal> {
        let mut builder = vary.into_iter().fold(System::builder().limits(limits), SystemBuilder::vary);
        match (self.take_texts("variables", limits.variables)?, stored) {
            (Some(names), _) => builder = builder.variables(names),
            (None, Some((names, _))) => builder = builder.variables(names),
            (None, None) => {}
        }
        for (name, value) in self.take::<Object>("constants")?.map_or(Vec::new(), |constants| constants.0) {
            builder =
                builder.constant(name, number_text(value).map_err(|refusal| refusal.about("constants"))?);
        }
        let parameters: Vec<(String, Coordinate)> = match self.take::<Object>("parameters")? {
            Some(Object(given)) => {
                let rough = |(name, value)| Ok((name, crate::point::coordinate(value)?));
                given
                    .into_iter()
                    .map(rough)
                    .collect::<Result<_, Refusal>>()
                    .map_err(|refusal| refusal.about("parameters"))?
            }
            None => stored
                .into_iter()
                .flat_map(|(_, names)| names)
                .map(|name| (name.clone(), 0.0.into()))
                .collect(),
        };
        builder =
            parameters.into_iter().fold(builder, |builder, (name, rough)| builder.parameter(name, rough));
        Ok(builder
            .parse(self.take_texts("equations", limits.variables)?.ok_or_else(|| missing("equations"))?)?)
    }
}
