//! Which names are the variables, where nobody has said.

use std::borrow::Cow;

use rustc_hash::FxHashMap;

use super::builtin::{Builtin, builtin, is_a_call, is_function, needs_a_bracket, unknown_function};
use super::lexer::{Kind, Lexer};
use super::names::{canonical_name, natural_order};
use crate::error::{count, quote};
use crate::{Error, Source};

/// The `f(x, y) =` that opens an equation.
pub(super) struct Heading<'t> {
    pub function: Cow<'t, str>,
    pub arguments: Vec<Cow<'t, str>>,
    /// Its length in bytes.
    pub end: usize,
}

impl<'t> Heading<'t> {
    pub fn of(text: &'t str) -> Option<Heading<'t>> {
        let mut lexer = Lexer::new(text);
        let mut next = || lexer.next().ok();
        let Kind::Name(function) = next()?.kind else { return None };
        let Kind::Open(close) = next()?.kind else { return None };
        let mut arguments = Vec::new();
        loop {
            let Kind::Name(argument) = next()?.kind else { return None };
            arguments.push(argument);
            match next()?.kind {
                Kind::Comma => {}
                kind if kind == Kind::Close(close) => break,
                _ => return None,
            }
        }
        let equals = next().filter(|token| token.kind == Kind::Equals)?;
        builtin(&function).is_none().then_some(Heading { function, arguments, end: equals.end })
    }
}

/// How one name is used.
pub(super) struct Usage<'t> {
    /// Where it first stands.
    source: Source,
    text: &'t str,
    offset: usize,
    spelling: &'t str,
    pub times: usize,
    /// Whether a bracket follows it at once, every time.
    pub is_called: bool,
    /// Whether it is raised to a power that is not a plain number.
    is_a_base: bool,
}

impl Usage<'_> {
    pub fn error(&self, cause: String) -> Error {
        Error::invalid(cause).at(self.source, self.text, self.offset)
    }
}

/// Every name in some texts, but for functions that are being called.
pub(super) struct Names<'t>(pub FxHashMap<Cow<'t, str>, Usage<'t>>);

impl<'t> Names<'t> {
    /// With `one_spelling`, it refuses such pairs as `x[1]` and `x_1`.
    pub fn of(
        texts: impl Iterator<Item = (Source, &'t str)>,
        one_spelling: bool,
    ) -> Result<Names<'t>, Error> {
        let mut names = FxHashMap::default();
        for (source, text) in texts {
            let mut lexer = Lexer::new(text);
            loop {
                let token = lexer.next().map_err(|(error, offset)| error.at(source, text, offset))?;
                let rest = &text[token.end..];
                let name = match token.kind {
                    Kind::End => break,
                    Kind::Name(name) if !is_a_call(&name, rest) => name,
                    _ => continue,
                };
                let spelling = &text[token.start..token.end];
                let first = Usage {
                    source,
                    text,
                    offset: token.start,
                    spelling,
                    times: 0,
                    is_called: true,
                    is_a_base: false,
                };
                let usage = names.entry(name).or_insert(first);
                usage.times += 1;
                usage.is_called &= rest.starts_with(['(', '[']);
                usage.is_a_base |= has_a_formula_as_exponent(rest);
                if one_spelling
                    && usage.spelling != spelling
                    && !is_function(&canonical_name(spelling).unwrap_or_default())
                {
                    let cause = format!(
                        "{} and {} would be one name; spell it one way",
                        quote(usage.spelling),
                        quote(spelling)
                    );
                    return Err(Error::invalid(cause).at(source, text, token.start));
                }
            }
        }
        Ok(Names(names))
    }

    /// The variables in natural order, with any warning. Where a name has two meanings, it takes the one that
    /// gives as many variables as `equations`. `arguments` are variables for certain.
    pub fn variables(
        &self,
        is_defined: impl Fn(&str) -> bool,
        arguments: &[String],
        equations: usize,
    ) -> Result<(Vec<String>, Vec<String>), Error> {
        let is_argument = |name: &str| arguments.iter().any(|argument| argument == name);
        let named = |is_wanted: &dyn Fn(&str) -> bool| -> Vec<String> {
            self.0.keys().filter(|name| !is_defined(name) && is_wanted(name)).map(Cow::to_string).collect()
        };
        let mut variables =
            named(&|name| builtin(name).is_none() || needs_a_bracket(name) || is_argument(name));
        let letters = named(&|name| matches!(name, "i" | "j") && !is_argument(name));
        let eulers = named(&|name| builtin(name) == Some(Builtin::E) && !is_argument(name));
        let is_square = |others: usize| others == equations || others + letters.len() == equations;
        if self.0.get("e").is_some_and(|usage| usage.is_a_base) && !is_square(variables.len()) {
            variables.retain(|name| name != "e" || is_argument(name));
        }
        if is_square(variables.len() + eulers.len()) || !is_square(variables.len()) {
            variables.extend(eulers);
        }
        if variables.len() + letters.len() == equations {
            variables.extend(letters);
        }
        variables.sort_by(|a, b| natural_order(a, b));
        let warnings = self.doubts(&variables, equations)?;
        let unit = self.0.get("I").filter(|_| !is_defined("I") && !is_argument("I"));
        if let Some(usage) = unit.filter(|_| variables.len() + 1 == equations) {
            return Err(usage.error(format!(
                "`I` is read as the imaginary unit, which leaves {} for {}; list the `variables`, with `I` if it is one",
                count(variables.len(), "variable"),
                count(equations, "equation"),
            )));
        }
        Ok((variables, warnings))
    }

    /// A variable that only ever stands before a bracket is more likely a function, unless the system is square with it.
    fn doubts(&self, variables: &[String], equations: usize) -> Result<Vec<String>, Error> {
        let mut usages = variables.iter().map(|name| (name, &self.0[name.as_str()]));
        let Some((name, usage)) = usages.find(|(_, usage)| usage.is_called) else { return Ok(Vec::new()) };
        if variables.len() != equations {
            return Err(usage.error(unknown_function(name)));
        }
        let sentence =
            format!("{} is no function here, and is read as a variable times the bracket", quote(name));
        Ok(vec![format!("{}.", usage.error(sentence))])
    }
}

fn has_a_formula_as_exponent(rest: &str) -> bool {
    let rest = rest.trim_start();
    let exponent = ["^", "**", ".^"].iter().find_map(|sign| rest.strip_prefix(sign));
    exponent.is_some_and(|exponent| !exponent.trim_start().starts_with(|c: char| c.is_ascii_digit()))
}
