//! Adding one text to a script.

use viss_proof::Source;
use viss_proof::error::quote;

use super::comments::maximas_constant;
use super::scanner::{SUPERSCRIPTS, Scanner};
use super::script::Script;
use super::token::{Gap, Kind, Run, Token};
use crate::fault::{Located, past_a_limit, refuse};

/// No system within the limit on operations needs more tokens than this for each.
const TOKENS_FOR_AN_OPERATION: usize = 8;

impl Script {
    /// `text` must have no comments.
    pub fn add(&mut self, source: Source, text: &str) -> Located<Run> {
        let start = self.text.len();
        self.sources.push((start, source));
        self.text.extend([text, "\n"]);
        if u32::try_from(self.text.len()).is_err() {
            return past_a_limit(start, "the texts are past the limit of 4 GB");
        }
        let first = self.tokens.len();
        let scanner = Scanner { text, at: 0 };
        Lexer { script: self, scanner, start, first, open: Vec::new(), quote: None }.run()?;
        Ok(first..self.tokens.len())
    }
}

struct Lexer<'s, 't> {
    script: &'s mut Script,
    scanner: Scanner<'t>,
    /// The offset of the text in the script, and the index of its first token.
    start: usize,
    first: usize,
    /// The index of each open bracket, and the character that closes it.
    open: Vec<(usize, char)>,
    /// The mark that opened the string at hand, and its offset.
    quote: Option<(char, usize)>,
}

impl Lexer<'_, '_> {
    fn offset(&self) -> usize {
        self.start + self.scanner.at
    }

    fn previous(&self) -> Option<Kind> {
        self.script.tokens[self.first..].last().map(|token| token.kind)
    }

    fn run(mut self) -> Located<()> {
        let limit = self.script.limits.operations;
        let mut gap = Gap::Line;
        loop {
            let blanks = self.blanks();
            gap = if blanks > gap { blanks } else { gap };
            let start = self.offset();
            let Some(first) = self.scanner.rest().chars().next() else { return self.finish() };
            if self.script.tokens.len() / TOKENS_FOR_AN_OPERATION > limit {
                return past_a_limit(start, format!("the system is past the limit of {limit} operations"));
            }
            if let Some(kind) = self.token(first, gap)? {
                self.script.tokens.push(Token { kind, gap, start: start as u32, end: self.offset() as u32 });
                gap = Gap::None;
            }
        }
    }

    fn blanks(&mut self) -> Gap {
        let start = self.scanner.at;
        let is_blank = |c: char| c.is_whitespace() || matches!(c, '\u{feff}' | '\u{200b}');
        let has_a_line_end = self.scanner.eat_while(is_blank).contains('\n');
        let mut goes_on = false;
        // MATLAB continues a line with three dots.
        while self.scanner.eat("...") || self.scanner.eat_line_break() {
            self.scanner.eat_while(is_blank);
            goes_on = true;
        }
        match self.scanner.at > start {
            true if has_a_line_end && !goes_on => Gap::Line,
            true => Gap::Space,
            false => Gap::None,
        }
    }

    fn finish(self) -> Located<()> {
        if let Some((_, offset)) = self.quote {
            return refuse(offset, "this string is not closed");
        }
        let Some(&(index, close)) = self.open.last() else { return Ok(()) };
        match self.script.sources.last() {
            Some((_, Source::Text)) => {
                refuse(self.script.offset(index), format!("this bracket has no `{close}`"))
            }
            _ => refuse(self.offset(), format!("expected `{close}`, but the text ends")),
        }
    }

    /// `None` for the marks around a string.
    fn token(&mut self, first: char, gap: Gap) -> Located<Option<Kind>> {
        let rest = self.scanner.rest();
        if matches!(rest.as_bytes(), [b'0'..=b'9', ..] | [b'.', b'0'..=b'9', ..]) {
            self.scanner.number();
            return Ok(Some(Kind::Number));
        }
        if first.is_alphabetic() || first == '_' {
            return Ok(Some(self.name(gap)));
        }
        if let Some(letter) = self.scanner.greek() {
            let name = format!("{letter}{}", self.scanner.eat_while(|c| c.is_ascii_digit()));
            return Ok(Some(Kind::Name(self.script.intern(&name))));
        }
        if first == '%' {
            return self.per_cent().map(Some);
        }
        let start = self.offset();
        self.scanner.at += first.len_utf8();
        match first {
            '"' | '\'' => Ok(self.mark(first, gap)),
            '(' | '[' | '{' => {
                let close = if first == '(' { ')' } else { char::from(first as u8 + 2) };
                self.open.push((self.script.tokens.len(), close));
                Ok(Some(Kind::Open(0)))
            }
            ')' | ']' | '}' => match self.open.pop() {
                Some((index, close)) if close == first => {
                    self.script.tokens[index].kind = Kind::Open((self.script.tokens.len() - index) as u32);
                    Ok(Some(Kind::Close))
                }
                Some((_, close)) => refuse(start, format!("expected `{close}`, found `{first}`")),
                None => refuse(start, format!("this `{first}` closes no bracket")),
            },
            _ => Ok(Some(self.sign(first))),
        }
    }

    fn name(&mut self, gap: Gap) -> Kind {
        let functions = &self.script.functions;
        let name = self.scanner.name(|name| functions.contains(name));
        let rest = self.scanner.rest();
        let joins_statements = matches!(&*name, "and" | "where" | "with")
            && gap != Gap::None
            && self.previous().is_some_and(|kind| !kind.is_an_operator() && !matches!(kind, Kind::Open(_)))
            && rest.starts_with(char::is_whitespace)
            && !rest.trim_start().starts_with(['*', '/', '^', '=', '+']);
        if joins_statements { Kind::And } else { Kind::Name(self.script.intern(&name)) }
    }

    /// A `%` that is no comment.
    fn per_cent(&mut self) -> Located<Kind> {
        let follows_a_value = matches!(self.previous(), Some(Kind::Number | Kind::Name(_) | Kind::Close))
            && !self.scanner.text[..self.scanner.at].trim_end_matches([' ', '\t']).ends_with('\n');
        let cause = match maximas_constant(self.scanner.rest()) {
            Some(name) if follows_a_value => {
                format!("{} may be a constant or a comment; write `*%{name}` for the one, and `#` for the other", quote(&format!("%{name}")))
            }
            Some(name) => {
                self.scanner.at += 1 + name.len();
                let spelling = match name {
                    "pi" => "π",
                    "e" => "ℯ",
                    _ => "ⅈ",
                };
                return Ok(Kind::Name(self.script.intern(spelling)));
            }
            None => "`%` may be per cent, a remainder or a comment here; write `10/100` for 10%, and `#` before a comment. \
                Remainders are not supported"
                .into(),
        };
        refuse(self.offset(), cause)
    }

    /// A quotation mark opens a string, closes one, or is a prime.
    fn mark(&mut self, mark: char, gap: Gap) -> Option<Kind> {
        let next = self.scanner.rest().trim_start_matches([' ', '\t']).chars().next();
        let may_close = mark == '"' || next.is_none_or(|next| ",;)]}'\r\n".contains(next));
        let may_open = gap == Gap::Line
            || matches!(
                self.previous(),
                Some(Kind::Open(_) | Kind::Comma | Kind::Semicolon | Kind::And | Kind::Equals | Kind::Define)
            );
        match self.quote {
            Some((open, _)) if open == mark && may_close => {
                self.quote = None;
                (next == Some(mark)).then_some(Kind::And)
            }
            None if may_open => {
                self.quote = Some((mark, self.offset() - 1));
                None
            }
            _ => Some(if mark == '\'' { Kind::Prime } else { Kind::Stray }),
        }
    }

    /// The one that starts with `first`, which has been taken.
    fn sign(&mut self, first: char) -> Kind {
        let scanner = &mut self.scanner;
        match first {
            '±' => Kind::PlusOrMinus,
            '+' if scanner.eat("/-") => Kind::PlusOrMinus,
            '+' => Kind::Plus,
            '-' | '=' if scanner.eat(">") => Kind::Arrow,
            '→' => Kind::Arrow,
            '-' | '−' | '–' => Kind::Minus,
            '*' if scanner.eat("*") => Kind::Power,
            '*' | '·' | '×' | '⋅' | '∗' => Kind::Times,
            '/' if scanner.eat("/") => Kind::Ratio,
            '/' | '÷' => Kind::Divide,
            '^' => Kind::Power,
            '.' if scanner.eat("^") => Kind::Power,
            '.' if scanner.eat("*") => Kind::Times,
            '.' if scanner.eat("/") => Kind::Divide,
            '√' => Kind::Root,
            '|' => Kind::Bar,
            '°' => Kind::Degree,
            '′' | '’' => Kind::Prime,
            '=' => {
                scanner.eat("=");
                Kind::Equals
            }
            ':' if scanner.eat("=") => Kind::Define,
            ':' => Kind::Colon,
            '<' if scanner.eat("-") => {
                let is_spaced = scanner.rest().starts_with(char::is_whitespace);
                if is_spaced || scanner.rest().starts_with("function") {
                    Kind::Define
                } else {
                    Kind::TightArrow
                }
            }
            '<' | '>' => {
                scanner.eat("=");
                Kind::Compare
            }
            '!' | '~' if scanner.eat("=") => Kind::Compare,
            '≤' | '≥' | '≠' => Kind::Compare,
            ',' => Kind::Comma,
            ';' => Kind::Semicolon,
            '&' | '∧' => {
                scanner.eat("&");
                Kind::And
            }
            _ if SUPERSCRIPTS.contains(&first)
                || first == '⁻' && scanner.rest().starts_with(SUPERSCRIPTS) =>
            {
                scanner.eat_script(SUPERSCRIPTS);
                Kind::Superscript
            }
            _ => Kind::Stray,
        }
    }
}
