//! All the texts of a request as one row of tokens, and the ways to look at a run of them.

use std::borrow::Cow;

use rustc_hash::{FxHashMap, FxHashSet};
use viss_proof::error::quote;
use viss_proof::{Error, Limits, Source};

use super::scanner::{SUPERSCRIPTS, Scanner};
use super::token::{Gap, Kind, Name, Run, Token};
use crate::fault::Fault;

#[derive(Default)]
pub(crate) struct Script {
    pub(super) text: String,
    /// Where each text starts.
    pub(super) sources: Vec<(usize, Source)>,
    pub(super) tokens: Vec<Token>,
    names: Vec<String>,
    numbers: FxHashMap<String, Name>,
    /// Names that are functions, so that `f(2)` is no index.
    pub functions: FxHashSet<String>,
    pub limits: Limits,
}

impl Script {
    pub fn new(limits: Limits, functions: FxHashSet<String>) -> Script {
        Script { limits, functions, ..Script::default() }
    }

    pub fn intern(&mut self, name: &str) -> Name {
        self.find(name).unwrap_or_else(|| {
            self.names.push(name.into());
            self.numbers.insert(name.into(), self.names.len() as Name - 1);
            self.names.len() as Name - 1
        })
    }

    pub fn find(&self, name: &str) -> Option<Name> {
        self.numbers.get(name).copied()
    }

    pub fn name(&self, name: Name) -> &str {
        &self.names[name as usize]
    }

    pub fn quoted(&self, name: Name) -> String {
        quote(self.name(name))
    }

    pub fn bytes(&self) -> usize {
        self.text.len()
    }

    pub fn kind(&self, index: usize) -> Kind {
        self.tokens[index].kind
    }

    /// That of a token of `run`, counted from its start.
    pub fn kind_in(&self, run: &Run, place: usize) -> Option<Kind> {
        (place < run.len()).then(|| self.kind(run.start + place))
    }

    /// That of the token after this one.
    pub fn next_kind(&self, index: usize) -> Option<Kind> {
        self.tokens.get(index + 1).map(|token| token.kind)
    }

    /// Whether there is a token here that ends an expression, in the same line as that.
    pub fn has_a_sign_at(&self, index: usize) -> bool {
        self.tokens.get(index).is_some_and(|token| token.gap != Gap::Line || token.kind == Kind::Close)
    }

    /// How often each name stands in the texts.
    pub fn occurrences(&self) -> Vec<u32> {
        let mut occurrences = vec![0; self.names.len()];
        self.names_in(&(0..self.tokens.len())).for_each(|(_, name)| occurrences[name as usize] += 1);
        occurrences
    }

    pub fn gap(&self, index: usize) -> Gap {
        self.tokens[index].gap
    }

    pub fn offset(&self, index: usize) -> usize {
        self.tokens[index].start as usize
    }

    pub fn end(&self, index: usize) -> usize {
        self.tokens[index].end as usize
    }

    /// A token as it was typed.
    pub fn spelling(&self, index: usize) -> &str {
        &self.text[self.offset(index)..self.end(index)]
    }

    /// A run as it was typed.
    pub fn typed(&self, run: &Run) -> &str {
        if run.is_empty() { "" } else { &self.text[self.offset(run.start)..self.end(run.end - 1)] }
    }

    /// How many blanks come between the start of its line and a token, if nothing else does.
    pub fn indent(&self, index: usize) -> Option<usize> {
        let before = &self.text[..self.offset(index)];
        let code = before.trim_end_matches([' ', '\t']);
        (code.is_empty() || code.ends_with('\n')).then_some(before.len() - code.len())
    }

    /// The digits of a number or a superscript, in the canonical grammar.
    pub fn digits(&self, index: usize) -> Cow<'_, str> {
        let text = self.spelling(index);
        let mut scanner = Scanner { text, at: 0 };
        match self.kind(index) {
            Kind::Superscript => {
                let sign = if scanner.eat("⁻") { "-" } else { "" };
                format!("{sign}{}", scanner.eat_script(SUPERSCRIPTS)).into()
            }
            _ if text.bytes().all(|byte| byte.is_ascii_digit() || byte == b'.') => text.into(),
            _ => scanner.number(),
        }
    }

    pub fn name_at(&self, index: usize) -> Option<Name> {
        if let Kind::Name(name) = self.kind(index) { Some(name) } else { None }
    }

    /// The name that `run` starts with.
    pub fn first_word(&self, run: &Run) -> Option<&str> {
        run.clone().next().and_then(|first| self.name_at(first)).map(|name| self.name(name))
    }

    /// The name that is all of `run`.
    pub fn lone_name(&self, run: &Run) -> Option<Name> {
        (run.len() == 1).then(|| self.name_at(run.start))?
    }

    /// Each name of `run`, with its index.
    pub fn names_in(&self, run: &Run) -> impl Iterator<Item = (usize, Name)> + use<'_> {
        run.clone().filter_map(|index| Some((index, self.name_at(index)?)))
    }

    pub fn mentions(&self, run: &Run, name: Name) -> bool {
        self.names_in(run).any(|(_, own)| own == name)
    }

    /// The index after a token, or after the bracket that it opens.
    pub fn after(&self, index: usize) -> usize {
        index + 1 + if let Kind::Open(length) = self.kind(index) { length as usize } else { 0 }
    }

    /// The tokens of `run` that are outside its brackets, with each that opens one.
    pub fn outside(&self, run: &Run) -> impl Iterator<Item = usize> + use<'_> {
        let end = run.end;
        std::iter::successors(run.clone().next(), move |&index| {
            Some(self.after(index)).filter(|&next| next < end)
        })
    }

    pub fn find_outside(&self, run: &Run, wanted: impl Fn(Kind) -> bool) -> Option<usize> {
        self.outside(run).find(|&index| wanted(self.kind(index)))
    }

    /// What is between the brackets that are all of `run`.
    pub fn inside(&self, run: &Run) -> Option<Run> {
        (run.len() > 1 && self.after(run.start) == run.end).then(|| run.start + 1..run.end - 1)
    }

    /// The name and what is in the brackets, if `run` is `name(…)`.
    pub fn call(&self, run: &Run) -> Option<(&str, Run)> {
        self.first_word(run).zip(self.inside(&(run.start + 1..run.end)))
    }

    /// Whether a bracket follows a token at once.
    pub fn is_called(&self, index: usize) -> bool {
        self.tokens
            .get(index + 1)
            .is_some_and(|next| matches!(next.kind, Kind::Open(_)) && next.gap == Gap::None)
    }

    /// The runs between the tokens of this kind that are outside all brackets.
    pub fn parted(&self, run: &Run, separator: Kind) -> Vec<Run> {
        let ends = self.outside(run).filter(|&index| self.kind(index) == separator).chain([run.end]);
        ends.scan(run.start, |start, end| Some(std::mem::replace(start, end + 1)..end)).collect()
    }

    /// Whether a token is a comma with a digit on each side.
    pub fn is_a_comma_in_a_number(&self, index: usize) -> bool {
        let at = self.offset(index);
        self.kind(index) == Kind::Comma
            && self.text[..at].ends_with(|c: char| c.is_ascii_digit())
            && self.text[at + 1..].starts_with(|c: char| c.is_ascii_digit())
    }

    pub fn placed(&self, Fault { error, offset }: Fault) -> Error {
        let (source, within) = self.source_of(offset);
        error.at(source, &self.text[offset - within..], within)
    }

    /// Which text an offset is in, and the offset in that.
    pub fn source_of(&self, offset: usize) -> (Source, usize) {
        let (start, source) = self.sources[self.sources.partition_point(|&(start, _)| start <= offset) - 1];
        (source, offset - start)
    }
}
