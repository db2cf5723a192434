//! Tokens, and the runs of them that everything after the lexer works on.

use std::ops::Range;

/// A name's number in its script.
pub(crate) type Name = u32;
/// Indices of a script's tokens. Every bracket in it is closed in it.
pub(crate) type Run = Range<usize>;

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Kind {
    Number,
    Name(Name),
    Superscript,
    Plus,
    Minus,
    PlusOrMinus,
    Times,
    Divide,
    /// Julia's `//`.
    Ratio,
    Power,
    Root,
    Bar,
    Degree,
    Prime,
    /// `=` or `==`.
    Equals,
    /// `:=`, or R's `<-` before a space or a function.
    Define,
    /// `<-` with no space after it, which may be R's arrow or "less than minus".
    TightArrow,
    /// `->` or `=>`.
    Arrow,
    Compare,
    Colon,
    Comma,
    Semicolon,
    /// `and`, `&&`, `where` and the like, or the gap between two strings.
    And,
    /// With the number of tokens up to the bracket that closes it.
    Open(u32),
    Close,
    /// Any other character.
    Stray,
}

impl Kind {
    /// Whether something must come after it.
    pub fn is_an_operator(self) -> bool {
        use Kind::{
            Arrow, Compare, Define, Divide, Equals, Minus, Plus, PlusOrMinus, Power, Ratio, Root, TightArrow,
            Times,
        };
        matches!(
            self,
            Plus | Minus
                | PlusOrMinus
                | Times
                | Divide
                | Ratio
                | Power
                | Root
                | Equals
                | Define
                | TightArrow
                | Arrow
                | Compare
        )
    }

    pub fn is_a_relation(self) -> bool {
        matches!(self, Kind::Equals | Kind::Define | Kind::TightArrow | Kind::Compare)
    }
}

/// What comes between a token and the one before.
#[derive(Clone, Copy, Debug, PartialEq, PartialOrd)]
pub(crate) enum Gap {
    None,
    Space,
    Line,
}

#[derive(Clone, Copy, Debug)]
pub(crate) struct Token {
    pub kind: Kind,
    pub gap: Gap,
    pub start: u32,
    pub end: u32,
}
