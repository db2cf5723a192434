//! Splits an expression into numbers, names and signs.

#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Kind {
    /// Digits with an optional point and exponent.
    Number,
    Name,
    /// `:=`, a comparison, or any one other character.
    Sign,
    End,
}

#[derive(Clone, Copy, Debug)]
pub(super) struct Token<'t> {
    pub kind: Kind,
    pub text: &'t str,
    pub start: usize,
}

impl<'t> Token<'t> {
    /// The first one from `offset` on.
    pub fn at(text: &'t str, offset: usize) -> Token<'t> {
        let rest = text[offset..].trim_start_matches(' ');
        let (kind, length) = match rest.as_bytes() {
            [] => (Kind::End, 0),
            [b'0'..=b'9', ..] | [b'.', b'0'..=b'9', ..] => (Kind::Number, number_length(rest.as_bytes())),
            [b':' | b'<' | b'>' | b'=' | b'!', b'=', ..] => (Kind::Sign, 2),
            _ => match rest.find(|c: char| !c.is_ascii_digit() && c != '_' && !c.is_alphabetic()) {
                Some(0) => (Kind::Sign, rest.ceil_char_boundary(1)),
                end => (Kind::Name, end.unwrap_or(rest.len())),
            },
        };
        Token { kind, text: &rest[..length], start: text.len() - rest.len() }
    }

    pub fn end(self) -> usize {
        self.start + self.text.len()
    }
}

fn number_length(text: &[u8]) -> usize {
    let after_digits =
        |from: usize| from + text[from..].iter().take_while(|byte| byte.is_ascii_digit()).count();
    let whole = after_digits(0);
    let mantissa = if text.get(whole) == Some(&b'.') { after_digits(whole + 1) } else { whole };
    match text[mantissa..] {
        [b'e' | b'E', b'0'..=b'9', ..] => after_digits(mantissa + 1),
        [b'e' | b'E', b'+' | b'-', b'0'..=b'9', ..] => after_digits(mantissa + 2),
        _ => mantissa,
    }
}

/// A canonical text with `value`, which is one token, for a variable.
pub(crate) fn substituted(text: &str, variable: &str, value: &str) -> String {
    let tokens = std::iter::successors(Some(Token::at(text, 0)), |token| Some(Token::at(text, token.end())));
    let spelling = |token: Token| {
        let is_the_variable = token.text == variable && Token::at(text, token.end()).text != "(";
        format!("{} ", if is_the_variable { value } else { token.text })
    };
    tokens.take_while(|token| token.kind != Kind::End).map(spelling).collect()
}
