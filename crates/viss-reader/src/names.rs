//! The order of names, and the nearest to one that is misspelt.

use std::cmp::Ordering;

use viss_proof::error::quote;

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
pub(crate) fn natural_order(a: &str, b: &str) -> Ordering {
    fn runs(name: &str) -> impl Iterator<Item = (usize, &[u8])> {
        let runs = name.as_bytes().chunk_by(|a, b| a.is_ascii_digit() == b.is_ascii_digit());
        runs.map(|run| (if run[0].is_ascii_digit() { run.len() } else { 0 }, run))
    }
    runs(a).cmp(runs(b))
}
