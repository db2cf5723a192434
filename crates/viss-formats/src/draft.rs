//! A system whose parts have been found in a file, so that an error in one has a line and column.

use viss_core::{Source, System};

use crate::document::{Document, Error, Span};

#[derive(Clone, Default)]
pub(crate) struct Draft<'t> {
    pub variables: Option<Vec<Span<'t>>>,
    pub definitions: Vec<(Span<'t>, Span<'t>)>,
    pub equations: Vec<Span<'t>>,
}

impl Draft<'_> {
    pub fn compile(&self, document: &Document) -> Result<System, Error> {
        // Only `;` ends a statement in these formats.
        let in_one_line = |span: &Span| span.text.replace('\n', " ");
        let mut builder = System::builder().limits(document.limits);
        if let Some(variables) = &self.variables {
            builder = builder.variables(variables.iter().map(|name| name.text));
        }
        for (name, value) in &self.definitions {
            builder = builder.constant(name.text, in_one_line(value));
        }
        builder.parse(self.equations.iter().map(in_one_line)).map_err(|error| {
            let place = error.place().and_then(|place| match place.source {
                Source::Equation(index) => Some(self.equations[index].offset + place.offset),
                Source::Definition(index) => Some(self.definitions[index].1.offset + place.offset),
                Source::Variable(index) => Some(self.variables.as_ref()?[index].offset),
                _ => None,
            });
            document
                .error(place.or(self.equations.first().map(|first| first.offset)).unwrap_or(0), error.cause())
        })
    }
}
