//! Numbers and names, in the spellings of other languages.

use std::borrow::Cow;

use crate::library;

pub(super) const SUPERSCRIPTS: [char; 10] = ['⁰', '¹', '²', '³', '⁴', '⁵', '⁶', '⁷', '⁸', '⁹'];
const SUBSCRIPTS: [char; 10] = ['₀', '₁', '₂', '₃', '₄', '₅', '₆', '₇', '₈', '₉'];

pub(super) struct Scanner<'t> {
    pub text: &'t str,
    pub at: usize,
}

impl<'t> Scanner<'t> {
    pub fn rest(&self) -> &'t str {
        &self.text[self.at..]
    }

    pub fn eat(&mut self, prefix: &str) -> bool {
        let found = self.rest().starts_with(prefix);
        self.at += if found { prefix.len() } else { 0 };
        found
    }

    pub fn eat_while(&mut self, wanted: impl Fn(char) -> bool) -> &'t str {
        let rest = self.rest();
        let length = rest.find(|c| !wanted(c)).unwrap_or(rest.len());
        self.at += length;
        &rest[..length]
    }

    fn eat_digits(&mut self) -> &'t str {
        let rest = self.rest();
        let length = rest.bytes().take_while(u8::is_ascii_digit).count();
        self.at += length;
        &rest[..length]
    }

    /// Digits in another script, as ASCII.
    pub fn eat_script(&mut self, script: [char; 10]) -> String {
        let value = |c| script.iter().position(|&digit| digit == c);
        let run = self.eat_while(|c| value(c).is_some());
        run.chars().filter_map(value).map(|digit| char::from(b'0' + digit as u8)).collect()
    }

    /// Maple breaks a long number with a backslash, and Python a long line.
    pub fn eat_line_break(&mut self) -> bool {
        self.eat("\\\n") || self.eat("\\\r\n")
    }

    /// Python groups digits as in `250_000`.
    fn eat_digit_separator(&mut self) -> bool {
        matches!(self.rest().as_bytes(), [b'_', b'0'..=b'9', ..]) && self.eat("_")
    }

    /// Digits with an optional point and `e` exponent.
    pub fn number(&mut self) -> Cow<'t, str> {
        let start = self.at;
        let mut digits = Cow::Borrowed(self.mantissa(true));
        while self.eat_line_break() || self.eat_digit_separator() {
            let more = self.mantissa(!digits.contains('.'));
            digits.to_mut().push_str(more);
        }
        self.eat_precision_mark(digits.starts_with('.') || digits == "0");
        let marker = self.at;
        if self.eat("e") || self.eat("E") || self.eat("*^") {
            let negative = self.eat("-") || self.eat("−");
            let _ = negative || self.eat("+");
            let exponent = self.eat_digits();
            if !exponent.is_empty() {
                let spelt = &self.text[start..self.at];
                let is_canonical = start + digits.len() == marker && !spelt.contains(['*', '−']);
                let sign = if negative { "-" } else { "" };
                return if is_canonical { spelt.into() } else { format!("{digits}e{sign}{exponent}").into() };
            }
        }
        self.at = marker;
        digits
    }

    fn mantissa(&mut self, may_have_a_point: bool) -> &'t str {
        let start = self.at;
        self.eat_digits();
        if may_have_a_point && !self.rest().starts_with("..") && self.eat(".") {
            self.eat_digits();
        }
        &self.text[start..self.at]
    }

    /// Mathematica's `` 1.5`20. `` and Macaulay2's `.5p53`, which say nothing of the value. Macaulay2
    /// writes every number as a fraction below 1, so `2p53` is a product.
    fn eat_precision_mark(&mut self, is_fraction: bool) {
        if self.eat("`") {
            self.eat("`");
            self.mantissa(true);
        } else if self.rest().strip_prefix("p53").is_some_and(|rest| {
            is_fraction && !rest.starts_with(|c: char| c.is_alphanumeric() && c != 'e' || c == '_')
        }) {
            self.at += 3;
        }
    }

    /// Mathematica's `\[Theta]`.
    pub fn greek(&mut self) -> Option<char> {
        let rest = self.rest().strip_prefix("\\[")?;
        let name = &rest[..rest.bytes().take_while(u8::is_ascii_alphabetic).count()];
        let letter = library::greek(name).filter(|_| rest[name.len()..].starts_with(']'))?;
        self.at += "\\[]".len() + name.len();
        Some(letter)
    }

    fn word(&mut self) -> &'t str {
        self.eat_while(|c| c.is_ascii_alphanumeric() || c == '_' || !c.is_ascii() && c.is_alphabetic())
    }

    fn eat_dot_before_a_word(&mut self) -> bool {
        self.rest().strip_prefix('.').is_some_and(|rest| rest.starts_with(char::is_alphabetic))
            && self.eat(".")
    }

    /// A name, with any index written as `_1`. Brackets after a function are no index.
    pub fn name(&mut self, is_a_function: impl Fn(&str) -> bool) -> Cow<'t, str> {
        if self
            .rest()
            .strip_prefix('π')
            .is_some_and(|rest| rest.starts_with(|c: char| c.is_ascii_alphabetic()))
        {
            self.eat("π");
            return "π".into();
        }
        let mut stem = Cow::Borrowed(self.word());
        while self.eat_dot_before_a_word() {
            stem = match self.word() {
                // R has points in its names.
                word if !library::is_a_module(&stem) => (stem.into_owned() + "_" + word).into(),
                "e" | "E" => "ℯ".into(),
                "I" => "ⅈ".into(),
                "pi" | "Pi" | "PI" => "π".into(),
                word => word.into(),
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
        let is_a_call = || {
            let takes_any_bracket =
                library::is_always_a_function(&stem) || stem.starts_with(char::is_uppercase);
            let is_an_entry = || {
                let digits = self.rest().get(1..).unwrap_or_default();
                let rest = digits.trim_start_matches(|c: char| c.is_ascii_digit());
                library::is_often_a_vector(&stem)
                    && rest.len() < digits.len()
                    && rest.starts_with(')')
                    && (stem == "beta" || self.text.contains(&format!("{stem}(1)")))
            };
            is_a_function(&stem)
                || library::function(&stem).is_some()
                    && !is_an_entry()
                    && (takes_any_bracket || self.rest().starts_with('('))
        };
        if !self.rest().starts_with(['[', '(', '{']) || is_a_call() {
            return stem;
        }
        match self.index() {
            Some(index) => format!("{}{index}", stem.strip_suffix('_').unwrap_or(&stem)).into(),
            None => stem,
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
            index.extend(["_", digits]);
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

/// How results write the name `text`: `x[1]`, `x(1)` and `x₁` are all `x_1`.
pub fn canonical_name(text: &str) -> Option<Cow<'_, str>> {
    let mut scanner = Scanner { text: text.trim(), at: 0 };
    let name = scanner
        .rest()
        .starts_with(|c: char| c.is_alphabetic() || c == '_')
        .then(|| scanner.name(|_| false))?;
    scanner.rest().is_empty().then_some(name)
}
