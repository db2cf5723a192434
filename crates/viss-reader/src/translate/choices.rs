//! `ifelse`, `where`, `If` and `Piecewise`, with their conditions.

use super::translator::{Cursor, Translator};
use crate::fault::{Located, refuse};
use crate::lexer::{Gap, Kind, Run};
use crate::library::Layout;

/// Each condition with its value, and the value otherwise. Mathematica's may have none, which is 0.
type Pieces = (Vec<[Run; 2]>, Option<Run>);

impl Translator<'_> {
    fn pieces(&self, layout: Layout, arguments: &[Run]) -> Option<Pieces> {
        let script = self.script;
        if layout == Layout::Alternating {
            let (pairs, [otherwise]) = arguments.as_chunks::<2>() else { return None };
            return Some((pairs.to_vec(), Some(otherwise.clone()))).filter(|_| !pairs.is_empty());
        }
        let entries = |run: &Run| Some(script.parted(&script.inside(run)?, Kind::Comma));
        let is_of_mathematica = script.spelling(arguments.first()?.start) == "{";
        let (list, mut otherwise) = match arguments {
            [list] if is_of_mathematica => (entries(list)?, None),
            [list, otherwise] if is_of_mathematica => (entries(list)?, Some(otherwise.clone())),
            _ => (arguments.to_vec(), None),
        };
        let pair =
            |run: &Run| <[Run; 2]>::try_from(entries(run)?).ok().map(|[value, condition]| [condition, value]);
        let mut pairs: Vec<[Run; 2]> = list.iter().map(pair).collect::<Option<_>>()?;
        if let Some([_, value]) =
            pairs.pop_if(|[condition, _]| script.typed(condition) == "True" && otherwise.is_none())
        {
            otherwise = Some(value);
        }
        (is_of_mathematica || otherwise.is_some()).then_some((pairs, otherwise))
    }

    fn part(&mut self, cursor: Cursor, run: &Run) -> Located<()> {
        self.nested(cursor.within(run), |own, cursor| own.whole(cursor, Self::expression))
    }

    pub(super) fn choice(
        &mut self,
        layout: Layout,
        arguments: &[Run],
        index: usize,
        cursor: Cursor,
    ) -> Located<()> {
        let Some((pairs, otherwise)) = self.pieces(layout, arguments).filter(|(pairs, _)| !pairs.is_empty())
        else {
            let cause = "this needs a value for each condition, and one for when none holds, as in `ifelse(x < 1, a, b)`";
            return refuse(self.script.offset(index), cause);
        };
        for [condition, value] in &pairs {
            self.function_name("ifelse", index)?;
            self.out.push('(');
            self.condition(cursor, condition, true)?;
            self.out.push_str(", ");
            self.part(cursor, value)?;
            self.out.push_str(", ");
        }
        match otherwise {
            Some(value) => self.part(cursor, &value)?,
            None => self.out.push('0'),
        }
        self.out.push_str(&")".repeat(pairs.len()));
        Ok(())
    }

    /// The runs between each `or`, `||`, or `|` that stands between brackets.
    fn alternatives(&self, run: &Run) -> Vec<Run> {
        let script = self.script;
        let mut parts = Vec::new();
        let mut start = run.start;
        for index in script.outside(run).filter(|&index| run.start < index && index + 1 < run.end) {
            let has_a_comparison = || script.typed(&(start..index)).contains(['<', '>', '=', '≤', '≥', '≠']);
            let length = match (script.kind(index), script.kind(index + 1)) {
                _ if index < start => continue,
                (Kind::Name(name), _) if script.name(name) == "or" => 1,
                (Kind::Bar, Kind::Bar)
                    if script.gap(index + 1) == Gap::None && script.gap(index) != Gap::None =>
                {
                    2
                }
                (Kind::Bar, Kind::Open(_)) if script.inside(&(start..index)).is_some() => 1,
                _ => continue,
            };
            if has_a_comparison() {
                parts.push(std::mem::replace(&mut start, index + length)..index);
            }
        }
        parts.push(start..run.end);
        parts
    }

    fn condition(&mut self, cursor: Cursor, run: &Run, allows_or: bool) -> Located<()> {
        let script = self.script;
        let (alternatives, all) = (self.alternatives(run), script.parted(run, Kind::And));
        let (parts, joint, allows_or) = match script.inside(run).filter(|_| script.spelling(run.start) == "(")
        {
            Some(inside) => (vec![inside], "", allows_or),
            None if alternatives.len() > 1 && !allows_or => {
                return refuse(
                    script.offset(run.start),
                    "an `or` within an `and` cannot be read; write one `ifelse` within another",
                );
            }
            None if alternatives.len() > 1 => (alternatives, " or ", true),
            None if all.len() > 1 => (all, " and ", false),
            None => return self.comparisons(cursor, run),
        };
        parts.iter().enumerate().try_for_each(|(place, part)| {
            self.out.push_str(if place == 0 { "" } else { joint });
            self.nested(cursor, |own, cursor| own.condition(cursor, part, allows_or))
        })
    }

    /// One, or a chain. MATLAB and C read a chain in another way, but nobody means that.
    fn comparisons(&mut self, cursor: Cursor, run: &Run) -> Located<()> {
        let script = self.script;
        let is_a_sign = |&index: &usize| script.kind(index).is_a_relation();
        let signs: Vec<usize> = script.outside(run).filter(is_a_sign).collect();
        if signs.is_empty() {
            return refuse(script.offset(run.start), "a condition needs `<`, `<=`, `>`, `>=`, `==` or `!=`");
        }
        for (place, &sign) in signs.iter().enumerate() {
            let side = |before: Option<&usize>, after: Option<&usize>| {
                before.map_or(run.start, |sign| sign + 1)..after.map_or(run.end, |&sign| sign)
            };
            let spelling = match script.spelling(sign) {
                "≤" => "<=",
                "≥" => ">=",
                "≠" | "~=" => "!=",
                own @ ("<" | "<=" | ">" | ">=" | "==" | "!=") => own,
                "<-" => {
                    return refuse(script.offset(sign), "`<-` may be R's arrow; write `< -` with a space");
                }
                _ => return refuse(script.offset(sign), "a condition compares with `==`"),
            };
            self.out.push_str(if place == 0 { "" } else { " and " });
            self.part(cursor, &side(signs[..place].last(), Some(&sign)))?;
            self.out.extend([" ", spelling, " "]);
            self.part(cursor, &side(Some(&sign), signs.get(place + 1)))?;
        }
        Ok(())
    }
}
