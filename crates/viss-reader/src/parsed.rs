//! A request's statements, with their meanings.

use rustc_hash::FxHashSet;
use viss_proof::error::quote;
use viss_proof::{Error, Limits, Source};

use crate::fault::{Fault, Located};
use crate::lexer::{Name, Run, Script, canonical_name, without_chores, without_comments};
use crate::meaning::{self, Assignments, Given, Plan};
use crate::statement::{Gatherer, Rate, Statement, function_names};

/// What is said of a system beside its equations.
#[derive(Clone, Debug, Default)]
pub struct Context {
    /// With none, the rules of `docs/formats.md` find them.
    pub variables: Option<Vec<String>>,
    /// Names, or headings such as `f(x)`, and their texts.
    pub constants: Vec<(String, String)>,
    /// Constants that are to be found.
    pub parameters: Vec<String>,
    pub limits: Limits,
}

#[derive(Clone, Copy)]
pub enum Input<'a> {
    /// Strings that are each meant as an equation.
    List(&'a [&'a str]),
    Text(&'a str, Assignments),
}

pub(crate) struct Parsed {
    pub script: Script,
    pub plan: Plan,
    pub parameters: Vec<Name>,
    /// Whether the text asks for real roots only.
    pub is_real: bool,
}

/// The runs of a request's texts.
struct Runs {
    constants: Vec<[Run; 2]>,
    texts: Vec<Run>,
}

impl Context {
    pub(crate) fn parse(&self, input: Input) -> Result<Parsed, Error> {
        let mut script = Script::new(self.limits, FxHashSet::default());
        let mut runs = self.lex(&mut script, input).map_err(|fault| script.placed(fault))?;
        // Only now is it known where `f(2)` is a call, and no index.
        let mut functions = function_names(&script, &runs.texts);
        functions.extend(runs.constants.iter().filter_map(|[head, _]| Some(script.call(head)?.0.into())));
        if !functions.is_empty() {
            script = Script::new(self.limits, functions);
            runs = self.lex(&mut script, input).map_err(|fault| script.placed(fault))?;
        }

        let is_a_list = matches!(input, Input::List(_));
        let mut gatherer = Gatherer::new(&script, is_a_list);
        for ([head, body], (name, _)) in runs.constants.into_iter().zip(&self.constants) {
            if !gatherer.constant(&head, body).map_err(|fault| script.placed(fault))? {
                return Err(Error::invalid(format!("the constant {} is not a name", quote(name))));
            }
        }
        runs.texts.iter().try_for_each(|run| gatherer.text(run)).map_err(|fault| script.placed(fault))?;
        let mut statements = gatherer.finish();

        // A rate's variable, and the x of a list of coefficients, may stand nowhere in the text.
        let of_rates = statements.list.iter().filter_map(|own| {
            if let Statement::Rate(Rate { variable, .. }) = own { Some(&**variable) } else { None }
        });
        for name in of_rates.chain(statements.is_a_program.then_some("x")) {
            script.intern(name);
        }
        let variables =
            self.variables.as_deref().map(|names| declare(&mut script, names, &[])).transpose()?;
        let parameters = declare(&mut script, &self.parameters, variables.as_deref().unwrap_or_default())
            .map_err(|error| Error::invalid(format!("the parameter {}", error.cause())))?;
        let given = Given {
            variables: variables.as_deref(),
            parameters: &parameters,
            constants: self.constants.len(),
            is_a_list,
            assignments: if let Input::Text(_, assignments) = input {
                assignments
            } else {
                Assignments::Equations
            },
        };
        let mut plan = meaning::plan(&script, &statements, &given).map_err(|fault| script.placed(fault))?;
        plan.warnings.append(&mut statements.warnings);
        Ok(Parsed { script, plan, parameters, is_real: statements.is_real || !statements.real.is_empty() })
    }

    fn lex(&self, script: &mut Script, input: Input) -> Located<Runs> {
        let mut constants = Vec::new();
        for (index, (head, body)) in self.constants.iter().enumerate() {
            let source = Source::Definition(index);
            constants.push([script.add(source, head)?, expression(script, source, &without_comments(body))?]);
        }
        let texts = match input {
            Input::Text(text, _) => vec![script.add(Source::Text, &without_chores(text))?],
            Input::List(texts) => {
                let add = |(index, text): (usize, &&str)| {
                    expression(script, Source::Equation(index), &without_comments(text))
                };
                texts.iter().enumerate().map(add).collect::<Located<_>>()?
            }
        };
        Ok(Runs { constants, texts })
    }
}

/// Adds a text that must not be blank, without any `;` at its end.
pub(crate) fn expression(script: &mut Script, source: Source, text: &str) -> Located<Run> {
    let start = script.bytes();
    let run = script.add(source, text.trim_end().trim_end_matches(';'))?;
    if run.is_empty() {
        Err(Fault::new(start, "expected a number, a name or `(`, but the text ends"))
    } else {
        Ok(run)
    }
}

fn declare(script: &mut Script, names: &[String], others: &[Name]) -> Result<Vec<Name>, Error> {
    let mut seen: FxHashSet<Name> = others.iter().copied().collect();
    let declare = |(index, text): (usize, &String)| {
        let refuse =
            |why| Err(Error::invalid(format!("{} {why}", quote(text))).at(Source::Variable(index), text, 0));
        match canonical_name(text).map(|name| script.intern(&name)) {
            None => refuse("is not a name: a name is a letter and then letters, digits or `_`"),
            Some(name) if !seen.insert(name) => refuse("is declared twice"),
            Some(name) => Ok(name),
        }
    };
    names.iter().enumerate().map(declare).collect()
}
