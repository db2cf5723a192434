//! What names mean when nobody has declared them, and how they are ordered.

use std::borrow::Cow;
use std::cmp::Ordering;

use rustc_hash::FxHashMap;

use super::lexer::{Kind, Lexer};
use crate::error::quote;
use crate::{Error, Source};

/// What a name stands for unless it is declared.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Builtin {
    ImaginaryUnit,
    Pi,
    Sqrt,
    /// `Rational(a, b)`.
    Ratio,
    /// `complex(re, im)`.
    Complex,
    /// `Eq(lhs, rhs)`.
    Equation,
    /// Brackets by another name, such as `float64(x)`.
    Wrapper,
    /// A well-known function that is not a polynomial.
    Unsupported,
}

pub(super) fn builtin(name: &str) -> Option<Builtin> {
    Some(match name {
        "I" | "i" | "j" | "im" | "ii" => Builtin::ImaginaryUnit,
        "pi" | "Pi" | "π" => Builtin::Pi,
        "sqrt" | "Sqrt" => Builtin::Sqrt,
        "Rational" => Builtin::Ratio,
        "complex" | "Complex" | "toCC" => Builtin::Complex,
        "Eq" | "Equal" => Builtin::Equation,
        "complex128" | "float64" | "int64" | "Integer" => Builtin::Wrapper,
        "sin" | "cos" | "tan" | "exp" | "log" | "ln" | "abs" | "conj" | "cbrt" | "sinh" | "cosh" | "tanh"
        | "asin" | "acos" | "atan" | "Sin" | "Cos" | "Tan" | "Exp" | "Log" | "Abs" => Builtin::Unsupported,
        _ => return None,
    })
}

pub(super) fn is_function(name: &str) -> bool {
    !matches!(builtin(name), None | Some(Builtin::ImaginaryUnit | Builtin::Pi))
}

/// How results write the name `text`: `x[1]`, `x(1)` and `x₁` are all `x_1`.
pub(crate) fn canonical_name(text: &str) -> Option<Cow<'_, str>> {
    let mut lexer = Lexer::new(text);
    match (lexer.next().ok()?.kind, lexer.next().ok()?.kind) {
        (Kind::Name(name), Kind::End) => Some(name),
        _ => None,
    }
}

/// "; did you mean `x`?" for the nearest of `known`, or nothing if none is near.
pub(crate) fn did_you_mean<'a>(name: &str, known: impl Iterator<Item = &'a str>) -> String {
    const LONGEST_COMPARED: usize = 64;
    let near = known
        .filter(|other| name.len().max(other.len()) <= LONGEST_COMPARED)
        .map(|other| (strsim::osa_distance(&name.to_lowercase(), &other.to_lowercase()), other))
        .filter(|&(distance, _)| distance <= name.len() / 3);
    near.min().map_or(String::new(), |(_, other)| format!("; did you mean {}?", quote(other)))
}

/// The names in `texts` that can only be variables, in natural order. `i` and `j` are among them
/// only if `wanted` variables cannot be had otherwise.
pub(crate) fn infer_variables<'t>(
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
    let mut variables: Vec<String> =
        undefined().filter(|name| builtin(name).is_none()).map(Cow::to_string).collect();
    let letters: Vec<String> =
        undefined().filter(|name| matches!(&***name, "i" | "j")).map(Cow::to_string).collect();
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
