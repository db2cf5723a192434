//! Single expressions: in the names of a system that has been read, or in none.

use viss_proof::number::{Ball, Cx};
use viss_proof::{Error, Limits, Source};

use crate::fault::Fault;
use crate::lexer::{Script, canonical_name};
use crate::meaning::{Meaning, Vocabulary};
use crate::parsed::{Context, Input, Parsed, expression};
use crate::translate::{Style, Translator};

/// A system's variables, values and functions, for the bounds and constraints of its region.
pub struct Glossary {
    parsed: Parsed,
    uncertainty: Option<String>,
}

impl Context {
    /// The variables must be given. With an `uncertainty`, each decimal in a value or a function has that relative error.
    pub fn glossary(&self, uncertainty: Option<String>) -> Result<Glossary, Error> {
        self.parse(Input::List(&[])).map(|parsed| Glossary { parsed, uncertainty })
    }
}

impl Glossary {
    pub fn is_a_value(&self, name: &str) -> bool {
        let Parsed { script, plan, .. } = &self.parsed;
        let name = canonical_name(name).and_then(|name| script.find(&name));
        matches!(name.and_then(|name| plan.vocabulary.meanings.get(&name)), Some(Meaning::Value(_)))
    }

    /// What `compile` makes of `text` in the canonical grammar, with every `±` kept. An error in `text` has
    /// [`Source::Number`] for its place.
    pub fn read<T>(
        &mut self,
        text: &str,
        compile: impl FnOnce(&str) -> Result<T, Error>,
    ) -> Result<T, Error> {
        let Parsed { script, plan, .. } = &mut self.parsed;
        read(script, &plan.vocabulary, text, true, self.uncertainty.as_deref(), compile)
    }
}

fn read<T>(
    script: &mut Script,
    vocabulary: &Vocabulary,
    text: &str,
    allows_errors: bool,
    uncertainty: Option<&str>,
    compile: impl FnOnce(&str) -> Result<T, Error>,
) -> Result<T, Error> {
    let run = expression(script, Source::Number, text).map_err(|fault| script.placed(fault))?;
    let translator = || {
        let mut translator = Translator::new(script, vocabulary, Style::Canonical);
        translator.uncertainty = uncertainty;
        translator
    };
    let canonical = translator().operand(&run, allows_errors).map_err(|fault| script.placed(fault))?;
    compile(&canonical).map_err(|error| {
        let offset = translator()
            .origin(error.place().map_or(0, |place| place.offset), |own| own.operand(&run, allows_errors));
        script.placed(Fault { error, offset })
    })
}

/// Encloses a constant expression, such as `1.5-2i`. A rational one has `bits` bits.
pub fn number(text: &str, bits: u32) -> Result<Cx<Ball>, Error> {
    let mut script = Script::new(Limits::default(), Default::default());
    read(&mut script, &Vocabulary::default(), text, false, None, |canonical| {
        viss_proof::text::number(canonical, bits)
    })
}
