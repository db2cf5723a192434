//! How names are written, and in what order.

use std::borrow::Cow;
use std::cmp::Ordering;

use super::lexer::{Kind, Lexer};
use crate::error::quote;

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

/// Runs of digits compare as numbers, so `x2` comes before `x10`.
pub(super) fn natural_order(a: &str, b: &str) -> Ordering {
    fn runs(name: &str) -> impl Iterator<Item = (usize, &[u8])> {
        let runs = name.as_bytes().chunk_by(|a, b| a.is_ascii_digit() == b.is_ascii_digit());
        runs.map(|run| (if run[0].is_ascii_digit() { run.len() } else { 0 }, run))
    }
    runs(a).cmp(runs(b))
}
