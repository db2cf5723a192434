//! A request as it was understood.

use std::sync::Arc;

use rustc_hash::FxHashMap;
use viss_proof::facts::Given;
use viss_proof::number::Ring;
use viss_proof::text::{Declarations, number};
use viss_proof::{Error, Source};

use crate::fault::{Fault, Located};
use crate::lexer::{Kind, Name, Run};
use crate::meaning::likely_slip;
use crate::parsed::{Context, Input, Parsed};
use crate::statement::Equation;
use crate::translate::{Style, Translator};

const MOST_WARNINGS: usize = 50;
/// Ends of a bracket that agree to this precision are left in their order.
const BITS_OF_AN_END: u32 = 256;

pub struct Problem {
    pub given: Arc<Given>,
    /// If there is a rate for each variable and no other equation: the equation of each variable.
    pub rates: Option<Vec<usize>>,
    /// Whether some equation is written as the rate of another variable than the one at its place.
    pub has_misplaced_rates: bool,
    pub inequalities: Vec<Inequality>,
    /// Whether only real roots are asked for, even with no inequality.
    pub is_real: bool,
    pub definitions: Vec<Definition>,
    /// The equations with their `=` and the names of those definitions, where the canonical ones have lost either. With the same
    /// variables they read as those again.
    pub shown: Option<Vec<String>>,
    pub stand_ins: Vec<StandIn>,
    pub warnings: Vec<String>,
    /// If there are too few equations, the unknowns that may be slips of the pen.
    pub likely_slip: Option<String>,
}

pub struct Inequality {
    pub text: String,
    pub source: Source,
    /// Where it starts in that text.
    pub offset: usize,
}

/// A value or a function.
#[derive(Clone, Debug)]
pub struct Definition {
    /// A name, or a heading such as `f(x)`.
    pub head: String,
    pub text: String,
    pub is_in_the_equations: bool,
}

/// An unknown that only stands for a constant or a formula.
#[derive(Clone, Debug)]
pub struct StandIn {
    pub variable: String,
    /// The constant, in the canonical grammar.
    pub value: Option<String>,
}

impl Context {
    pub fn read(&self, input: Input) -> Result<Problem, Error> {
        let parsed = self.parse(input)?;
        let Parsed { script, plan, .. } = &parsed;
        let placed = |fault| script.placed(fault);
        if let (None, Some(first)) = (plan.equations.first(), plan.inequalities.first()) {
            let sign = script.find_outside(&first.run, Kind::is_a_relation).unwrap_or(first.run.start);
            return Err(placed(Fault::new(
                script.offset(sign),
                "an inequality is no equation, and there is no other",
            )));
        }
        let mut translator = parsed.translator(Style::Canonical);
        let texts = equations(&mut translator, &plan.equations).map_err(placed)?;
        let definitions = parsed.definitions().map_err(placed)?;
        let declarations = Declarations {
            variables: parsed.names(&plan.variables).into(),
            parameters: parsed.names(&parsed.parameters),
            limits: self.limits,
            ..Declarations::default()
        };
        let given =
            Given::compile(declarations.clone(), &texts).map_err(|error| parsed.traced_back(error))?;
        let stand_in = |name: &Name| {
            let value =
                plan.vocabulary.pinned.get(name).map(|body| translator.pinned_value(body)).transpose()?;
            Ok(StandIn { variable: script.name(*name).into(), value })
        };
        let stand_ins = plan.stand_ins.iter().map(stand_in).collect::<Located<_>>().map_err(placed)?;
        let inequality = |own: &crate::statement::Inequality| {
            let (source, offset) = script.source_of(script.offset(own.run.start));
            let reversed = own.bracket.as_ref().filter(|bracket| parsed.is_falling(&bracket.ends));
            Inequality {
                text: reversed.map_or(&own.text, |bracket| &bracket.reversed).clone(),
                source,
                offset,
            }
        };
        let of_a_rate = |(row, equation): (usize, &Equation)| match equation {
            Equation::Steady(variable, _) => Some((*variable, row)),
            _ => None,
        };
        let rows: FxHashMap<Name, usize> = plan.equations.iter().enumerate().filter_map(of_a_rate).collect();
        let rates: Option<Vec<usize>> =
            plan.variables.iter().map(|variable| rows.get(variable).copied()).collect();
        Ok(Problem {
            has_misplaced_rates: rows
                .iter()
                .any(|(variable, &row)| plan.variables.get(row) != Some(variable)),
            rates: rates.filter(|rows| rows.len() == texts.len()),
            inequalities: plan.inequalities.iter().map(inequality).collect(),
            is_real: parsed.is_real,
            shown: parsed
                .shown(&definitions)
                .filter(|shown| reads_as(shown, &definitions, &declarations, &texts)),
            warnings: parsed.sentences(translator.warnings),
            likely_slip: (texts.len() < plan.variables.len())
                .then(|| likely_slip(script, &plan.reach, &plan.variables))
                .flatten(),
            given,
            definitions,
            stand_ins,
        })
    }
}

fn equations(translator: &mut Translator, equations: &[Equation]) -> Located<Vec<String>> {
    equations.iter().map(|equation| translator.equation(equation)).collect()
}

/// It may not, where a name of the user's hides a function that another is written with.
fn reads_as(
    shown: &[String],
    definitions: &[Definition],
    declarations: &Declarations,
    texts: &[String],
) -> bool {
    let used = definitions.iter().filter(|definition| definition.is_in_the_equations);
    let context = Context {
        variables: Some(declarations.variables.to_vec()),
        constants: used.map(|definition| (definition.head.clone(), definition.text.clone())).collect(),
        parameters: declarations.parameters.clone(),
        limits: declarations.limits,
    };
    let again = context.parse(Input::List(&shown.iter().map(String::as_str).collect::<Vec<_>>()));
    again.is_ok_and(|again| {
        equations(&mut again.translator(Style::Canonical), &again.plan.equations)
            .is_ok_and(|own| own == texts)
    })
}

impl Parsed {
    pub(crate) fn translator(&self, style: Style) -> Translator<'_> {
        Translator::new(&self.script, &self.plan.vocabulary, style)
    }

    /// Whether the first of two constants is above the second.
    fn is_falling(&self, ends: &[Run; 2]) -> bool {
        let value = |end: &Run| {
            number(&self.translator(Style::Canonical).pinned_value(end).ok()?, BITS_OF_AN_END).ok()
        };
        value(&ends[0])
            .zip(value(&ends[1]))
            .is_some_and(|(first, second)| first.re.sub(&second.re).is_positive())
    }

    fn names(&self, names: &[Name]) -> Vec<String> {
        names.iter().map(|&name| self.script.name(name).into()).collect()
    }

    fn definitions(&self) -> Located<Vec<Definition>> {
        let mut translator = self.translator(Style::Shown);
        let definition = |&name: &Name| {
            let (head, text) = translator.definition(name)?;
            Ok(Definition { head, text, is_in_the_equations: self.plan.reach.defined.contains(&name) })
        };
        self.plan.definitions.iter().map(definition).collect()
    }

    fn shown(&self, definitions: &[Definition]) -> Option<Vec<String>> {
        let has_two_sides = |equation: &Equation| match equation {
            Equation::Written(run) => {
                self.script.find_outside(run, |kind| kind == Kind::Equals).is_some()
                    || matches!(self.script.call(run), Some(("Eq", _)))
            }
            _ => true,
        };
        let says_more = definitions.iter().any(|definition| definition.is_in_the_equations)
            || self.plan.equations.iter().any(has_two_sides);
        says_more.then(|| equations(&mut self.translator(Style::Shown), &self.plan.equations).ok())?
    }

    /// An error in a canonical text, at the place that it came from.
    fn traced_back(&self, error: Error) -> Error {
        let Some((Source::Equation(index), offset)) = error.place().map(|place| (place.source, place.offset))
        else {
            return error;
        };
        let offset =
            self.translator(Style::Canonical).origin(offset, |own| own.equation(&self.plan.equations[index]));
        self.script.placed(Fault { error, offset })
    }

    /// The plan's warnings and these, in the order of the text.
    fn sentences(&self, mut warnings: Vec<Fault>) -> Vec<String> {
        warnings.extend(self.plan.warnings.iter().cloned());
        warnings.sort_by_key(|warning| warning.offset);
        let more = warnings.len().saturating_sub(MOST_WARNINGS);
        let sentences = warnings
            .into_iter()
            .take(MOST_WARNINGS)
            .map(|warning| format!("{}.", self.script.placed(warning)));
        sentences
            .chain((more > 0).then(|| format!("There are {more} more warnings, which are not listed.")))
            .collect()
    }
}
