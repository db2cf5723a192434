//! Which names are variables, how they are written, and in what order.

use std::borrow::Cow;
use std::cmp::Ordering;

use rustc_hash::FxHashMap;

use super::builtin::{Builtin, builtin, is_function, needs_a_bracket};
use super::lexer::{Kind, Lexer};
use crate::error::quote;
use crate::{Error, Source};

/// How results write the name `text`: `x[1]`, `x(1)` and `x₁` are all `x_1`.
pub fn canonical_name(text: &str) -> Option<Cow<'_, str>> {
    let mut lexer = Lexer::new(text);
    match (lexer.next().ok()?.kind, lexer.next().ok()?.kind) {
        (Kind::Name(name), Kind::End) => Some(name),
        _ => None,
    }
}

/// "; did you mean `x`?" for the nearest of `known`, or nothing if none is near.
pub fn did_you_mean<'a>(name: &str, known: impl Iterator<Item = &'a str>) -> String {
    const LONGEST_COMPARED: usize = 64;
    let near = known
        .filter(|other| name.len().max(other.len()) <= LONGEST_COMPARED)
        .map(|other| (strsim::osa_distance(&name.to_lowercase(), &other.to_lowercase()), other))
        .filter(|&(distance, _)| distance <= name.len() / 3);
    near.min().map_or(String::new(), |(_, other)| format!("; did you mean {}?", quote(other)))
}

/// The names in `texts` that can only be variables, in natural order. `i` and `j` are among them
/// only if `wanted` variables cannot be had otherwise, and `E` unless it is one too many.
pub fn infer_variables<'t>(
    texts: impl Iterator<Item = (Source, &'t str)>,
    is_defined: impl Fn(&str) -> bool,
    wanted: usize,
) -> Result<Vec<String>, Error> {
    let mut spellings = FxHashMap::default();
    for (source, text) in texts {
        let mut lexer = Lexer::new(text);
        loop {
            let token = lexer.next().map_err(|(error, offset)| error.at(source, text, offset))?;
            let name = match token.kind {
                Kind::End => break,
                Kind::Name(name) if needs_a_bracket(&name) && text[token.end..].starts_with(['(', '[']) => {
                    continue;
                }
                Kind::Name(name) => name,
                _ => continue,
            };
            let spelling = &text[token.start..token.end];
            let first: &str = spellings.entry(name).or_insert(spelling);
            if first != spelling && !is_function(&canonical_name(first).unwrap_or_default()) {
                let (first, second) = (quote(first), quote(spelling));
                let cause = format!("{first} and {second} would be one name; spell it one way");
                return Err(Error::invalid(cause).at(source, text, token.start));
            }
        }
    }
    let undefined = || spellings.keys().filter(|name| !is_defined(name));
    let mut variables: Vec<String> = undefined()
        .filter(|name| builtin(name).is_none() || needs_a_bracket(name))
        .map(Cow::to_string)
        .collect();
    let letters: Vec<String> =
        undefined().filter(|name| matches!(&***name, "i" | "j")).map(Cow::to_string).collect();
    let eulers: Vec<String> =
        undefined().filter(|name| builtin(name) == Some(Builtin::E)).map(Cow::to_string).collect();
    let is_square = |others: usize| others == wanted || others + letters.len() == wanted;
    if is_square(variables.len() + eulers.len()) || !is_square(variables.len()) {
        variables.extend(eulers);
    }
    if variables.len() + letters.len() == wanted {
        variables.extend(letters);
    }
    variables.sort_by(|a, b| natural_order(a, b));
    Ok(variables)
}

/// Runs of digits compare as numbers, so `x2` comes before `x10`.
fn natural_order(a: &str, b: &str) -> Ordering {
    fn runs(name: &str) -> impl Iterator<Item = (usize, &[u8])> {
        let runs = name.as_bytes().chunk_by(|a, b| a.is_ascii_digit() == b.is_ascii_digit());
        runs.map(|run| (if run[0].is_ascii_digit() { run.len() } else { 0 }, run))
    }
    runs(a).cmp(runs(b))
}
