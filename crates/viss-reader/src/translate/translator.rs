//! The translator's state, and whole equations and definitions.

use rustc_hash::FxHashSet;
use viss_proof::error::quote;

use crate::fault::{DECIMAL_COMMA, Fault, Located, past_a_limit, refuse};
use crate::lexer::{Kind, Name, Run, Script};
use crate::meaning::{Meaning, Vocabulary};
use crate::statement::Equation;

/// How much longer than its source a system may grow when its names are written out, as a factor and an
/// allowance in bytes. Without a bound, a few lines could fill the memory.
const GROWTH: (usize, usize) = (12, 1 << 22);

#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Style {
    /// Every value and function of the user's is written out, and an equation is an expression.
    Canonical,
    /// They keep their names, and an equation its `=`.
    Shown,
}

/// The arguments of the call whose body is being written.
pub(super) struct Frame<'f> {
    pub parameters: &'f [Name],
    pub arguments: &'f [Run],
    /// That of the place of the call.
    pub outer: Option<&'f Frame<'f>>,
}

/// What is left of a run.
#[derive(Clone, Copy)]
pub(super) struct Cursor<'f> {
    pub at: usize,
    pub end: usize,
    pub frame: Option<&'f Frame<'f>>,
    /// Whether a bar would close an absolute value.
    pub is_between_bars: bool,
    /// Whether `±` may stand in it.
    pub allows_errors: bool,
}

impl<'f> Cursor<'f> {
    pub fn over(run: &Run, allows_errors: bool) -> Cursor<'f> {
        Cursor { at: run.start, end: run.end, frame: None, is_between_bars: false, allows_errors }
    }

    pub fn within(self, run: &Run) -> Cursor<'f> {
        Cursor { at: run.start, end: run.end, is_between_bars: false, ..self }
    }
}

/// How many unknowns have been written.
#[derive(Clone, Copy, Default)]
pub(super) struct Written {
    pub pinned: usize,
    pub free: usize,
}

pub(crate) struct Translator<'a> {
    pub(super) script: &'a Script,
    pub(super) vocabulary: &'a Vocabulary,
    pub(super) style: Style,
    pub(super) out: String,
    depth: usize,
    /// Bytes that the texts may still take.
    room: usize,
    /// The definitions that are being written out.
    pub(super) active: Vec<Name>,
    /// The names of parts and parameters that stand for themselves here.
    pub(super) locals: FxHashSet<Name>,
    /// Whether a pinned unknown is written as its constant.
    pub(super) unpins: bool,
    /// The relative error that each decimal in a definition is written with.
    pub uncertainty: Option<&'a str>,
    pub(super) written: Written,
    /// An offset in the output, and the one in the script that it came from.
    sought: Option<(usize, usize)>,
    pub warnings: Vec<Fault>,
    /// The kinds of those, each of which is given once.
    warned: Vec<&'static str>,
}

impl<'a> Translator<'a> {
    pub fn new(script: &'a Script, vocabulary: &'a Vocabulary, style: Style) -> Translator<'a> {
        Translator {
            script,
            vocabulary,
            style,
            out: String::new(),
            depth: 0,
            room: GROWTH.0 * script.bytes() + GROWTH.1,
            active: Vec::new(),
            locals: FxHashSet::default(),
            unpins: false,
            uncertainty: None,
            written: Written::default(),
            sought: None,
            warnings: Vec::new(),
            warned: Vec::new(),
        }
    }

    fn take(&mut self) -> String {
        self.room = self.room.saturating_sub(self.out.len());
        std::mem::take(&mut self.out)
    }

    pub fn equation(&mut self, equation: &Equation) -> Located<String> {
        match equation {
            Equation::Written(run) => self.relation(run)?,
            Equation::Steady(variable, rate) => {
                if self.style == Style::Shown {
                    self.out.extend([self.script.name(*variable), "' = "]);
                }
                self.whole(Cursor::over(rate, false), Self::expression)?;
            }
            Equation::Coefficients(coefficients) => {
                for (coefficient, power) in coefficients.iter().zip((0..coefficients.len()).rev()) {
                    self.bracketed(Cursor::over(coefficient, false))?;
                    match power {
                        0 => {}
                        1 => self.out.push_str("*x + "),
                        _ => self.out.push_str(&format!("*x^{power} + ")),
                    }
                }
            }
        }
        Ok(self.take())
    }

    fn relation(&mut self, run: &Run) -> Located<()> {
        let script = self.script;
        let is_a_call = |(name, _): &(&str, Run)| {
            matches!(*name, "Eq" | "Equal")
                && script.name_at(run.start).is_some_and(|name| !self.vocabulary.meanings.contains_key(&name))
        };
        let sides = script.call(run).filter(is_a_call).map_or_else(
            || script.parted(run, Kind::Equals),
            |(_, inside)| script.parted(&inside, Kind::Comma),
        );
        let (left, right) = match &sides[..] {
            [left, right] => (left, right),
            [_] if sides[0] == *run => return self.whole(Cursor::over(run, false), Self::expression),
            _ => return refuse(script.offset(run.start), "an equation has two sides"),
        };
        self.whole(Cursor::over(left, false), Self::expression)?;
        let [before, after] = if self.style == Style::Shown { [" = ", ""] } else { [" - (", ")"] };
        self.out.push_str(before);
        self.nested(Cursor::over(right, false), |own, cursor| own.whole(cursor, Self::expression))?;
        self.out.push_str(after);
        if let Some(left) = self.out.strip_suffix(" - (0)").filter(|_| self.style == Style::Canonical) {
            self.out.truncate(left.len());
        }
        Ok(())
    }

    /// An expression by itself, such as a bound.
    pub fn operand(&mut self, run: &Run, allows_errors: bool) -> Located<String> {
        self.whole(Cursor::over(run, allows_errors), Self::expression).map(|()| self.take())
    }

    /// The constant of a pinned unknown, with no name in it.
    pub fn pinned_value(&mut self, run: &Run) -> Located<String> {
        self.unpins = true;
        let value = self.operand(run, false);
        self.unpins = false;
        value
    }

    /// The left and the right side of a definition.
    pub fn definition(&mut self, name: Name) -> Located<(String, String)> {
        let script = self.script;
        let (values, parameters) =
            self.vocabulary.meanings.get(&name).map_or((&[][..], &[][..]), Meaning::parts);
        self.locals.extend(parameters);
        for value in values {
            self.whole(Cursor::over(value, true), Self::uncertain)?;
        }
        self.locals.clear();
        let parameters: Vec<&str> = parameters.iter().map(|&parameter| script.name(parameter)).collect();
        let name = script.name(name);
        Ok((
            if parameters.is_empty() { name.into() } else { format!("{name}({})", parameters.join(", ")) },
            self.take(),
        ))
    }

    /// The offset in the script of what becomes this offset in the text that `write` makes.
    pub fn origin(mut self, offset: usize, write: impl FnOnce(&mut Self) -> Located<String>) -> usize {
        self.sought = Some((offset, 0));
        let _ = write(&mut self);
        self.sought.map_or(0, |(_, origin)| origin)
    }

    pub(super) fn peek(&self, cursor: &Cursor) -> Option<Kind> {
        (cursor.at < cursor.end).then(|| self.script.kind(cursor.at))
    }

    /// Takes the token at hand, from which the next output comes.
    pub(super) fn advance(&mut self, cursor: &mut Cursor) -> usize {
        if let Some((offset, origin)) = &mut self.sought
            && self.out.len() <= *offset
        {
            *origin = self.script.offset(cursor.at);
        }
        cursor.at += 1;
        cursor.at - 1
    }

    /// `rule` must take all that the cursor has left.
    pub(super) fn whole(
        &mut self,
        mut cursor: Cursor,
        rule: fn(&mut Self, &mut Cursor) -> Located<()>,
    ) -> Located<()> {
        rule(self, &mut cursor)?;
        if cursor.at < cursor.end { self.unexpected(&cursor, "an operator") } else { Ok(()) }
    }

    /// All recursion goes through here, which bounds the stack and the output.
    pub(super) fn nested<'f, T>(
        &mut self,
        cursor: Cursor<'f>,
        rule: impl FnOnce(&mut Self, Cursor<'f>) -> Located<T>,
    ) -> Located<T> {
        let limit = self.script.limits.nesting;
        if self.depth == limit {
            return past_a_limit(
                self.offset(&cursor),
                format!("the nesting is deeper than the limit of {limit}"),
            );
        }
        if self.out.len() > self.room {
            return past_a_limit(
                self.offset(&cursor),
                "with its named parts written out, the system is past the limit on length",
            );
        }
        self.depth += 1;
        let outcome = rule(self, cursor);
        self.depth -= 1;
        outcome
    }

    /// That of the token at hand, or of the end of the one before.
    pub(super) fn offset(&self, cursor: &Cursor) -> usize {
        match cursor.at {
            at if at < cursor.end || self.script.has_a_sign_at(at) => self.script.offset(at),
            at => at.checked_sub(1).map_or(0, |last| self.script.end(last)),
        }
    }

    pub(super) fn unexpected<T>(&self, cursor: &Cursor, wanted: &str) -> Located<T> {
        let script = self.script;
        if cursor.at >= cursor.end && !script.has_a_sign_at(cursor.at) {
            return refuse(self.offset(cursor), format!("expected {wanted}, but the text ends"));
        }
        let cause = match (script.kind(cursor.at), script.spelling(cursor.at)) {
            _ if script.is_a_comma_in_a_number(cursor.at) => DECIMAL_COMMA,
            (Kind::PlusOrMinus, _) => {
                "`±` may only give the error of a named constant, as in `a = 2.05 ± 0.05`"
            }
            (Kind::Arrow, _) => {
                "`->` is a rule or a function's arrow, and no part of an equation; give a value as `a = 2` or in `constants`"
            }
            (Kind::Prime, _) => {
                "a prime can only mark a rate, as in `x' = 1 - x`; other derivatives and transposes are not supported"
            }
            (Kind::Compare, _) => {
                "an inequality cannot be part of an expression; for a value in pieces, write `ifelse(x < 1, a, b)`"
            }
            (Kind::Bar, _) => {
                "this bar has no partner; write `abs(…)`, and solve for each side of an \"or\" by itself"
            }
            (Kind::Open(_), "[" | "{") => {
                "a list or a vector cannot be part of an expression; brackets that group are round"
            }
            (_, "!") => "write a factorial as `factorial(n)`, or as `gamma(n + 1)`",
            (_, found) => {
                return refuse(self.offset(cursor), format!("expected {wanted}, found {}", quote(found)));
            }
        };
        refuse(self.offset(cursor), cause)
    }

    pub(super) fn warn_once(&mut self, kind: &'static str, index: usize, sentence: impl FnOnce() -> String) {
        if !self.warned.contains(&kind) {
            self.warned.push(kind);
            self.warnings.push(Fault::new(self.script.offset(index), sentence()));
        }
    }
}
