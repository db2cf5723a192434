//! Splits an expression into tokens, and hides the differences in spelling between languages.

use std::borrow::Cow;

use super::{Located, invalid};
use crate::error::quote;

const SUPERSCRIPTS: [char; 10] = ['⁰', '¹', '²', '³', '⁴', '⁵', '⁶', '⁷', '⁸', '⁹'];
const SUBSCRIPTS: [char; 10] = ['₀', '₁', '₂', '₃', '₄', '₅', '₆', '₇', '₈', '₉'];

#[derive(Clone, Debug, PartialEq)]
pub(super) enum Kind<'t> {
    /// Digits with an optional point and `e` exponent.
    Number(Cow<'t, str>),
    /// A name, with any index written as `_1`.
    Name(Cow<'t, str>),
    Superscript(String),
    Plus,
    Minus,
    PlusOrMinus,
    Times,
    Divide,
    /// Julia's `//`.
    Ratio,
    Power,
    Root,
    Equals,
    Comma,
    /// Holds the bracket that closes it.
    Open(char),
    Close(char),
    End,
}

#[derive(Clone, Debug)]
pub(super) struct Token<'t> {
    pub kind: Kind<'t>,
    pub start: usize,
    pub end: usize,
    /// Whether white space comes before it.
    pub spaced: bool,
}

pub(super) struct Lexer<'t> {
    text: &'t str,
    at: usize,
}

impl<'t> Lexer<'t> {
    pub fn new(text: &'t str) -> Lexer<'t> {
        Lexer { text, at: 0 }
    }

    fn rest(&self) -> &'t str {
        &self.text[self.at..]
    }

    fn eat(&mut self, prefix: &str) -> bool {
        let found = self.rest().starts_with(prefix);
        self.at += if found { prefix.len() } else { 0 };
        found
    }

    fn eat_while(&mut self, wanted: impl Fn(char) -> bool) -> &'t str {
        let rest = self.rest();
        let length = rest.find(|c| !wanted(c)).unwrap_or(rest.len());
        self.at += length;
        &rest[..length]
    }

    fn eat_digits(&mut self) -> &'t str {
        self.eat_while(|c| c.is_ascii_digit())
    }

    /// Digits in another script, as ASCII.
    fn eat_script(&mut self, script: [char; 10]) -> String {
        let value = |c| script.iter().position(|&digit| digit == c);
        let run = self.eat_while(|c| value(c).is_some());
        run.chars().filter_map(value).map(|digit| char::from(b'0' + digit as u8)).collect()
    }

    /// Maple breaks a long number with a backslash.
    fn eat_line_break(&mut self) -> bool {
        self.eat("\\\n") || self.eat("\\\r\n")
    }

    pub fn next(&mut self) -> Located<Token<'t>> {
        let before = self.at;
        loop {
            self.eat_while(|c| c.is_whitespace() || matches!(c, '\u{feff}' | '\u{200b}'));
            // MATLAB continues a line with three dots.
            if !self.eat("...") && !self.eat_line_break() {
                break;
            }
        }
        let start = self.at;
        let kind = self.kind()?;
        Ok(Token { kind, start, end: self.at, spaced: start > before })
    }

    fn kind(&mut self) -> Located<Kind<'t>> {
        let start = self.at;
        let mut chars = self.rest().chars();
        let Some(first) = chars.next() else { return Ok(Kind::End) };
        if first.is_ascii_digit() || first == '.' && chars.next().is_some_and(|c| c.is_ascii_digit()) {
            return Ok(Kind::Number(self.number()));
        }
        if first.is_alphabetic() || first == '_' {
            return Ok(Kind::Name(self.name()));
        }
        if SUPERSCRIPTS.contains(&first) {
            return Ok(Kind::Superscript(self.eat_script(SUPERSCRIPTS)));
        }
        self.at += first.len_utf8();
        Ok(match first {
            '±' => Kind::PlusOrMinus,
            '+' if self.eat("/-") => Kind::PlusOrMinus,
            '+' => Kind::Plus,
            '-' if self.rest().starts_with('>') => {
                let cause = "`->` is a rule or a function's arrow, and no part of an equation; give a value as `a = 2` or in `constants`";
                return invalid(start, cause);
            }
            '-' | '−' | '–' => Kind::Minus,
            '*' if self.eat("*") => Kind::Power,
            '*' | '·' | '×' | '⋅' | '∗' => Kind::Times,
            '/' if self.eat("/") => Kind::Ratio,
            '/' | '÷' => Kind::Divide,
            '^' => Kind::Power,
            '.' if self.eat("^") => Kind::Power,
            '.' if self.eat("*") => Kind::Times,
            '.' if self.eat("/") => Kind::Divide,
            '√' => Kind::Root,
            '=' => {
                self.eat("=");
                Kind::Equals
            }
            ',' => Kind::Comma,
            '(' => Kind::Open(')'),
            '[' => Kind::Open(']'),
            '{' => Kind::Open('}'),
            ')' | ']' | '}' => Kind::Close(first),
            ';' if self.rest().trim().is_empty() => Kind::End,
            '<' | '>' | '≤' | '≥' | '≠' => {
                return invalid(start, "an inequality is no equation; a solve takes it in `constraints`");
            }
            _ => return invalid(start, format!("unexpected {}", quote(&first.to_string()))),
        })
    }

    fn number(&mut self) -> Cow<'t, str> {
        let start = self.at;
        let mut digits = Cow::Borrowed(self.mantissa());
        while self.eat_line_break() {
            digits.to_mut().push_str(self.mantissa());
        }
        let plain = self.at;
        self.eat_precision_mark(digits.starts_with('.') || digits == "0");
        let marker = self.at;
        if self.eat("e") || self.eat("E") || self.eat("*^") {
            let negative = self.eat("-") || self.eat("−");
            let _ = negative || self.eat("+");
            let exponent = self.eat_digits();
            if !exponent.is_empty() {
                let spelt = &self.text[start..self.at];
                let canonical = plain == marker && !spelt.contains(['*', '−', '\\']);
                let sign = if negative { "-" } else { "" };
                return if canonical { spelt.into() } else { format!("{digits}e{sign}{exponent}").into() };
            }
        }
        self.at = marker;
        digits
    }

    fn mantissa(&mut self) -> &'t str {
        let start = self.at;
        self.eat_digits();
        if !self.rest().starts_with("...") && self.eat(".") {
            self.eat_digits();
        }
        &self.text[start..self.at]
    }

    /// Mathematica's `` 1.5`20. `` and Macaulay2's `.5p53`, which say nothing of the value. Macaulay2
    /// writes every number as a fraction below 1, so `2p53` is a product.
    fn eat_precision_mark(&mut self, is_fraction: bool) {
        if self.eat("`") {
            self.eat("`");
            self.mantissa();
        } else if self.rest().strip_prefix("p53").is_some_and(|rest| {
            is_fraction && !rest.starts_with(|c: char| c.is_alphanumeric() && c != 'e' || c == '_')
        }) {
            self.at += 3;
        }
    }

    fn name(&mut self) -> Cow<'t, str> {
        let stem = self.eat_while(|c| c.is_ascii_digit() || c == '_' || c.is_alphabetic());
        if matches!(stem, "np" | "numpy" | "math" | "cmath" | "sp" | "sympy" | "mp" | "mpmath")
            && self.rest().strip_prefix('.').is_some_and(|rest| rest.starts_with(char::is_alphabetic))
        {
            self.at += 1;
            return match self.eat_while(|c| c.is_ascii_alphanumeric()) {
                "e" | "E" => "ℯ".into(),
                name => name.into(),
            };
        }
        if self.rest().starts_with(SUBSCRIPTS) {
            let mut name = format!("{stem}_{}", self.eat_script(SUBSCRIPTS));
            // HomotopyContinuation.jl prints x[1,2] as x₁₋₂.
            while self.eat("₋") {
                name = format!("{name}_{}", self.eat_script(SUBSCRIPTS));
            }
            return name.into();
        }
        if !self.rest().starts_with(['[', '(', '{']) || super::builtin::is_a_call(stem, self.rest()) {
            return stem.into();
        }
        match self.index() {
            Some(index) => format!("{}{index}", stem.strip_suffix('_').unwrap_or(stem)).into(),
            None => stem.into(),
        }
    }

    /// Reads `[1]`, `[[1]]`, `(1, 2)` or `{1}` as `_1` or `_1_2`, if that is what follows.
    fn index(&mut self) -> Option<String> {
        let start = self.at;
        let brackets = [("[[", "]]"), ("[", "]"), ("(", ")"), ("{", "}")];
        let (_, close) = brackets.into_iter().find(|(open, _)| self.eat(open))?;
        let mut index = String::new();
        loop {
            self.eat_while(|c| c == ' ');
            let digits = self.eat_digits();
            index.push('_');
            index.push_str(digits);
            if !digits.is_empty() && self.eat(close) {
                return Some(index);
            }
            if digits.is_empty() || !self.eat(",") {
                self.at = start;
                return None;
            }
        }
    }
}
