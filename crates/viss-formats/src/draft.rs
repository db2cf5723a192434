//! A system whose parts have been found in a file, so that an error in one has a line and column.

use viss_core::{Region, Source, System};

use crate::document::{Document, Error, Span};

#[derive(Clone, Default)]
pub(crate) struct Draft<'t> {
    pub variables: Option<Vec<Span<'t>>>,
    pub definitions: Vec<(Span<'t>, Span<'t>)>,
    pub equations: Vec<Span<'t>>,
    pub inequalities: Vec<Span<'t>>,
}

impl Draft<'_> {
    pub fn compile(&self, document: &Document) -> Result<System, Error> {
        self.compile_as(document, &self.equations.iter().map(|equation| equation.text).collect::<Vec<_>>())
    }

    /// With `texts` in place of the equations' own.
    pub fn compile_as(&self, document: &Document, texts: &[&str]) -> Result<System, Error> {
        let mut builder = System::builder().limits(document.limits);
        if let Some(variables) = &self.variables {
            builder = builder.variables(variables.iter().map(|name| name.text));
        }
        for (name, value) in &self.definitions {
            builder = builder.constant(name.text, value.text);
        }
        let region = self.inequalities.iter().map(|line| line.text).fold(Region::real(), Region::constraint);
        let confine =
            |system: System| if self.inequalities.is_empty() { Ok(system) } else { system.within(&region) };
        builder.parse(texts).and_then(confine).map_err(|error| {
            let place = error.place().and_then(|place| match place.source {
                Source::Equation(index) => {
                    Some(self.equations[index].offset + place.offset.min(self.equations[index].text.len()))
                }
                Source::Definition(index) => Some(self.definitions[index].1.offset + place.offset),
                Source::Constraint(index) => Some(self.inequalities[index].offset + place.offset),
                Source::Variable(index) => Some(self.variables.as_ref()?[index].offset),
                _ => None,
            });
            document
                .error(place.or(self.equations.first().map(|first| first.offset)).unwrap_or(0), error.cause())
        })
    }
}
