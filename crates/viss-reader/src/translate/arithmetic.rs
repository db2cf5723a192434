//! Sums, products, powers, brackets and numbers, by recursive descent.

use viss_proof::error::quote;

use super::translator::{Cursor, Translator};
use crate::fault::{Located, refuse};
use crate::lexer::{Gap, Kind, Run};
use crate::library;

impl Translator<'_> {
    pub(super) fn expression(&mut self, cursor: &mut Cursor) -> Located<()> {
        self.product(cursor)?;
        while let Some(sign @ (Kind::Plus | Kind::Minus)) = self.peek(cursor) {
            self.advance(cursor);
            self.out.push_str(if sign == Kind::Plus { " + " } else { " - " });
            self.product(cursor)?;
        }
        Ok(())
    }

    /// An expression, and perhaps its error.
    pub(super) fn uncertain(&mut self, cursor: &mut Cursor) -> Located<()> {
        self.expression(cursor)?;
        if self.peek(cursor) == Some(Kind::PlusOrMinus) && cursor.allows_errors {
            self.advance(cursor);
            self.out.push_str(" ± ");
            self.product(cursor)?;
        }
        Ok(())
    }

    fn product(&mut self, cursor: &mut Cursor) -> Located<()> {
        self.signed(cursor)?;
        let mut after_division = false;
        while let Some(kind) = self.peek(cursor) {
            match kind {
                Kind::Ratio => self.check_ratio(cursor, after_division)?,
                Kind::Times | Kind::Divide => {}
                _ if self.starts_a_factor(cursor) => self.check_juxtaposition(cursor, after_division)?,
                _ => break,
            }
            if kind.is_an_operator() && kind != Kind::Root {
                self.advance(cursor);
            }
            after_division = matches!(kind, Kind::Divide | Kind::Ratio);
            self.out.push(if after_division { '/' } else { '*' });
            self.signed(cursor)?;
        }
        Ok(())
    }

    /// Whether the token at hand is multiplied with no sign before it.
    fn starts_a_factor(&self, cursor: &Cursor) -> bool {
        match self.peek(cursor) {
            Some(Kind::Name(_) | Kind::Root) => true,
            Some(Kind::Open(_)) => self.script.spelling(cursor.at) == "(",
            Some(Kind::Bar) => !cursor.is_between_bars,
            _ => false,
        }
    }

    fn check_juxtaposition(&self, cursor: &Cursor, after_division: bool) -> Located<()> {
        let script = self.script;
        let offset = script.offset(cursor.at);
        match (script.gap(cursor.at), script.name_at(cursor.at)) {
            (Gap::None, _) if after_division => {
                refuse(offset, "`1/2x` is ambiguous; write `1/2*x` or `1/(2*x)`")
            }
            (Gap::Space | Gap::Line, Some(name)) if library::is_a_keyword(script.name(name)) => refuse(
                offset,
                format!(
                    "{} cannot be read; write just the equations and inequalities that must all hold",
                    script.quoted(name)
                ),
            ),
            _ => Ok(()),
        }
    }

    /// `//` is Julia's exact division, Python's rounded one, and a comment of C's.
    fn check_ratio(&mut self, cursor: &Cursor, after_division: bool) -> Located<()> {
        let script = self.script;
        let at = cursor.at;
        let is_of_numbers = script.kind(at - 1) == Kind::Number && script.next_kind(at) == Some(Kind::Number);
        if after_division {
            return refuse(script.offset(at), "`a/b//c` is ambiguous; add brackets");
        }
        if !is_of_numbers && script.gap(at) != Gap::None {
            return refuse(
                script.offset(at),
                "`//` may be a division or a comment here; write `/` for the one, and `#` for the other",
            );
        }
        if !is_of_numbers {
            self.warn_once("//", at, || {
                "`//` is read as exact division, and not as Python's, which rounds".into()
            });
        }
        Ok(())
    }

    fn signed(&mut self, cursor: &mut Cursor) -> Located<()> {
        let Some(sign @ (Kind::Plus | Kind::Minus)) = self.peek(cursor) else { return self.power(cursor) };
        self.advance(cursor);
        self.out.extend((sign == Kind::Minus).then_some('-'));
        self.deeper(cursor, Self::signed)
    }

    fn deeper(
        &mut self,
        cursor: &mut Cursor,
        rule: fn(&mut Self, &mut Cursor) -> Located<()>,
    ) -> Located<()> {
        cursor.at = self.nested(*cursor, |own, mut inner| rule(own, &mut inner).map(|()| inner.at))?;
        Ok(())
    }

    fn power(&mut self, cursor: &mut Cursor) -> Located<()> {
        let script = self.script;
        let base = cursor.at;
        self.atom(cursor)?;
        match self.peek(cursor) {
            Some(Kind::Superscript) => {
                let index = self.advance(cursor);
                self.out.extend(["^", &script.digits(index)]);
                Ok(())
            }
            Some(Kind::Power) => {
                let sign = self.advance(cursor);
                self.out.push('^');
                self.exponent(cursor)?;
                self.check_what_follows(base..sign, sign + 1..cursor.at, cursor)
            }
            _ => Ok(()),
        }
    }

    /// One whose unknowns are all pinned is written as its constant, so that `n = 3; x^n = 8` is a polynomial.
    fn exponent(&mut self, cursor: &mut Cursor) -> Located<()> {
        let (start, mark, before) = (*cursor, self.out.len(), self.written);
        if matches!(self.peek(cursor), Some(Kind::Open(_))) && self.script.spelling(cursor.at) == "{" {
            self.brackets(cursor)?;
        } else {
            self.deeper(cursor, Self::signed)?;
        }
        if self.written.pinned == before.pinned || self.written.free > before.free {
            return Ok(());
        }
        (*cursor, self.written, self.unpins) = (start, before, true);
        self.out.truncate(mark);
        let outcome = self.exponent(cursor);
        self.unpins = false;
        outcome
    }

    /// `e^2x` and `x^1/2` may have been meant with a longer exponent.
    fn check_what_follows(&mut self, base: Run, exponent: Run, cursor: &Cursor) -> Located<()> {
        let script = self.script;
        let is_a_number = script.kind(exponent.end - 1) == Kind::Number;
        let is_tight =
            || matches!(self.peek(cursor), Some(Kind::Name(_))) && script.gap(cursor.at) == Gap::None;
        let has_a_constant_base = || match script.kind(base.start) {
            Kind::Name(name) => {
                matches!(script.name(name), "e" | "ℯ") && !self.vocabulary.meanings.contains_key(&name)
            }
            kind => kind == Kind::Number,
        };
        if is_a_number && is_tight() && has_a_constant_base() {
            return refuse(script.offset(cursor.at), "`e^2x` is ambiguous; write `e^(2*x)` or `e^2*x`");
        }
        if self.peek(cursor) == Some(Kind::Divide) && script.typed(&exponent) == "1" {
            self.warn_once("^1/", exponent.start, || {
                "`x^1/2` is read as half of x; for a root, write `x^(1/2)`".into()
            });
        }
        Ok(())
    }

    fn atom(&mut self, cursor: &mut Cursor) -> Located<()> {
        match self.peek(cursor) {
            Some(Kind::Number) => self.number(cursor),
            Some(Kind::Name(name)) => self.name(name, cursor),
            Some(Kind::Open(_)) if self.script.spelling(cursor.at) == "(" => self.brackets(cursor),
            Some(Kind::Root) => {
                self.advance(cursor);
                self.out.push_str("sqrt(");
                self.deeper(cursor, Self::atom).map(|()| self.out.push(')'))
            }
            Some(Kind::Bar) => self.bars(cursor),
            _ => self.unexpected(cursor, "a number, a name or `(`"),
        }
    }

    fn bars(&mut self, cursor: &mut Cursor) -> Located<()> {
        let script = self.script;
        let open = self.advance(cursor);
        self.function_name("abs", open)?;
        self.out.push('(');
        let mut inner = Cursor { is_between_bars: true, ..*cursor };
        self.deeper(&mut inner, Self::expression)?;
        if self.peek(&inner) != Some(Kind::Bar) {
            return self.unexpected(&Cursor { at: open, ..*cursor }, "");
        }
        cursor.at = inner.at + 1;
        self.out.push(')');
        // In `|2|x| - 1|` the second bar may open as well as close.
        let may_open = matches!(self.peek(cursor), Some(Kind::Name(_) | Kind::Open(_)))
            && script.gap(cursor.at) == Gap::None;
        if may_open && script.find_outside(&(cursor.at..cursor.end), |kind| kind == Kind::Bar).is_some() {
            return refuse(
                script.offset(inner.at),
                "this bar may open or close; write `abs(…)`, or `*` between the factors",
            );
        }
        Ok(())
    }

    fn number(&mut self, cursor: &mut Cursor) -> Located<()> {
        let script = self.script;
        let index = self.advance(cursor);
        self.check_for_a_name(index)?;
        let mut digits = script.digits(index).to_string();
        // As in an equation, one side of a `±` has no relative error besides.
        let is_stated =
            self.peek(cursor) == Some(Kind::PlusOrMinus) || self.out.trim_end_matches('-').ends_with("± ");
        if let Some(error) = self.uncertainty.filter(|_| !self.active.is_empty() && !is_stated)
            && digits.contains(['.', 'e', 'E'])
        {
            digits = format!("({digits} ± {error}*{digits})");
        }
        if self.peek(cursor) != Some(Kind::Degree) {
            self.out.push_str(&digits);
            return Ok(());
        }
        self.advance(cursor);
        self.out.extend(["(", &digits, "*", self.pi(), "/180)"]);
        Ok(())
    }

    /// A number can end in what is also a name of this system.
    fn check_for_a_name(&mut self, index: usize) -> Located<()> {
        let script = self.script;
        let number = script.spelling(index);
        let Some(ending) = number.find(|c: char| c.is_ascii_alphabetic()).map(|at| &number[at..]) else {
            return Ok(());
        };
        if ending.starts_with("p53") && self.has_a_meaning("p53") {
            let cause = format!(
                "{} could be a product with `p53`, or Macaulay2's mark of precision; write `*`",
                quote(number)
            );
            return refuse(script.offset(index), cause);
        }
        let name = ending.split(['+', '-']).next().unwrap_or(ending);
        if script.find(name).is_some_and(|name| self.vocabulary.is_unknown(name)) {
            self.warn_once("2e3", index, || {
                format!(
                    "{} is read as one number, though {} is a name; for a product, write `*`",
                    quote(number),
                    quote(name)
                )
            });
        }
        Ok(())
    }

    /// The brackets at hand, with what is between them.
    fn brackets(&mut self, cursor: &mut Cursor) -> Located<()> {
        let open = self.advance(cursor);
        cursor.at = self.script.after(open);
        self.bracketed(cursor.within(&(open + 1..cursor.at - 1)))
    }

    /// All that the cursor has, in brackets. It may start with named parts: `a := x + 1; a*a`.
    pub(super) fn bracketed(&mut self, mut cursor: Cursor) -> Located<()> {
        let script = self.script;
        let mut parts = Vec::new();
        self.out.push('(');
        while let Some(Kind::Name(name)) =
            self.peek(&cursor).filter(|_| script.next_kind(cursor.at) == Some(Kind::Define))
        {
            self.advance(&mut cursor);
            self.advance(&mut cursor);
            self.out.extend([script.name(name), " := "]);
            self.deeper(&mut cursor, Self::expression)?;
            if self.peek(&cursor) != Some(Kind::Semicolon) {
                return self.unexpected(&cursor, "`;`");
            }
            self.advance(&mut cursor);
            self.out.push_str("; ");
            parts.extend(self.locals.insert(name).then_some(name));
        }
        self.nested(cursor, |own, cursor| own.whole(cursor, Self::uncertain))?;
        for name in parts {
            self.locals.remove(&name);
        }
        self.out.push(')');
        Ok(())
    }
}
