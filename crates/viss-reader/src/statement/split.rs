//! Where one statement ends and the next starts.

use crate::fault::{DECIMAL_COMMA, Fault, Located, refuse};
use crate::lexer::{Gap, Kind, Run, Script};

const DOUBTFUL_LINE: &str = "this line may be an equation of its own, or go on from the one above; end that one with \
    `;` for the first, and with its operator for the second";

/// Tokens between two places at which a statement could end.
struct Piece {
    run: Run,
    /// Whether only the end of a line parts it from the piece before.
    follows_a_line: bool,
    /// Whether `;` or `,` comes after it, or after the lines that start with a sign and follow it.
    is_terminated: bool,
    has_a_relation: bool,
}

pub(super) struct Splitter<'s> {
    pub script: &'s Script,
    /// Whether the text was sent as one equation.
    pub is_one_equation: bool,
    /// Ends that may be none. A system with extra equations is refused for the first of them.
    pub doubts: Vec<Fault>,
}

impl Splitter<'_> {
    /// Parts `run` at `;`, `,` and `and`, and at the end of each line that does not go on.
    pub fn split(&mut self, run: &Run) -> Located<Vec<Run>> {
        let script = self.script;
        let pieces = self.pieces(run)?;
        let terminators = pieces.windows(2).filter(|pair| !pair[1].follows_a_line).count()
            + usize::from(pieces.last().is_some_and(|last| last.run.end < run.end));
        let has_commas = script.find_outside(run, |kind| kind == Kind::Comma).is_some();
        let mut statements: Vec<Piece> = Vec::new();
        for piece in pieces {
            let first = piece.run.start;
            let Some(last) = statements
                .last_mut()
                .filter(|last| piece.follows_a_line && !(last.has_a_relation && piece.has_a_relation))
            else {
                statements.push(piece);
                continue;
            };
            let sign = script.kind(first);
            let has_a_sign = matches!(sign, Kind::Plus | Kind::Minus) && piece.run.len() > 1;
            let is_spaced = has_a_sign && script.gap(first + 1) != Gap::None;
            let looks_continued = is_spaced
                || has_a_sign && (sign == Kind::Plus || script.indent(first) > script.indent(last.run.start));
            let is_terminated = piece.is_terminated || has_commas;
            let goes_on = has_a_sign
                && (self.is_one_equation
                    || is_spaced && sign == Kind::Plus
                    || script.names_in(&piece.run).next().is_none()
                    || is_terminated
                        && (looks_continued || !last.has_a_relation && (terminators > 1 || has_commas)));
            if goes_on {
                last.run.end = piece.run.end;
                last.has_a_relation |= piece.has_a_relation;
                continue;
            }
            if self.is_one_equation || looks_continued || has_a_sign && is_terminated {
                self.doubts.push(Fault::new(script.offset(first), DOUBTFUL_LINE));
            }
            statements.push(piece);
        }
        Ok(statements.into_iter().map(|statement| statement.run).collect())
    }

    fn pieces(&mut self, run: &Run) -> Located<Vec<Piece>> {
        let script = self.script;
        let mut pieces: Vec<Piece> = Vec::new();
        let mut is_open = false;
        let mut commas = Commas::Part;
        let mut previous = run.start;
        for index in script.outside(run) {
            let kind = script.kind(index);
            let is_a_separator =
                matches!(kind, Kind::Semicolon | Kind::And) || kind == Kind::Comma && commas == Commas::Part;
            if is_a_separator {
                if script.is_a_comma_in_a_number(index) {
                    self.comma_in_a_number(index)?;
                }
                pieces.last_mut().into_iter().for_each(|last| last.is_terminated = true);
                is_open = false;
                continue;
            }
            let ends_here = |last: &Piece| self.ends_before(index, previous, last.run.start);
            match pieces.last_mut().filter(|last| is_open && !ends_here(last)) {
                Some(last) => {
                    last.run.end = script.after(index);
                    last.has_a_relation |= kind.is_a_relation();
                }
                None => {
                    // Only the first of some names can open a list of them, which keeps this linear.
                    let may_list_names = pieces.last().is_none_or(|last| {
                        script.lone_name(&last.run).is_none() || script.kind(index - 1) != Kind::Comma
                    });
                    commas = if may_list_names { self.commas_of(&(index..run.end))? } else { Commas::Part };
                    let run = index..script.after(index);
                    pieces.push(Piece {
                        run,
                        follows_a_line: is_open,
                        is_terminated: false,
                        has_a_relation: kind.is_a_relation(),
                    });
                }
            }
            is_open = true;
            previous = index;
        }
        for at in (1..pieces.len()).rev() {
            let may_go_on = pieces[at].follows_a_line
                && matches!(script.kind(pieces[at].run.start), Kind::Plus | Kind::Minus);
            pieces[at - 1].is_terminated |= may_go_on && pieces[at].is_terminated;
        }
        Ok(pieces)
    }

    fn comma_in_a_number(&mut self, index: usize) -> Located<()> {
        let fault = Fault::new(self.script.offset(index), DECIMAL_COMMA);
        if self.is_one_equation {
            return Err(fault);
        }
        self.doubts.push(fault);
        Ok(())
    }

    /// Whether the statement that began at `first` ends between `previous` and `index`, both outside its brackets.
    fn ends_before(&self, index: usize, previous: usize, first: usize) -> bool {
        let script = self.script;
        let is_word =
            |at: usize, word: &str| script.name_at(at).is_some_and(|name| script.name(name) == word);
        if script.kind(previous) == Kind::Colon {
            return is_word(first, "def");
        }
        let kind = script.kind(index);
        let needs_a_left_side =
            kind.is_an_operator() && !matches!(kind, Kind::Plus | Kind::Minus | Kind::Root);
        let follows_rs_parameters =
            previous > first && is_word(previous - 1, "function") && script.is_called(previous - 1);
        script.gap(index) == Gap::Line
            && !script.kind(previous).is_an_operator()
            && !needs_a_left_side
            && !follows_rs_parameters
    }

    /// What the commas do in the statement that `rest` starts with.
    fn commas_of(&self, rest: &Run) -> Located<Commas> {
        let script = self.script;
        let kind = |place| {
            script.kind_in(rest, place).filter(|_| place == 0 || script.gap(rest.start + place) != Gap::Line)
        };
        let is_name = |place| matches!(kind(place), Some(Kind::Name(_)));
        let names = (0..).take_while(|k| is_name(2 * k) && kind(2 * k + 1) == Some(Kind::Comma)).count();
        let is_a_lambda = (0..3).any(|place| {
            is_name(place) && is_name(place + 1) && script.spelling(rest.start + place) == "lambda"
        });
        let takes_a_list = is_a_lambda || matches!(script.first_word(rest), Some("return" | "syms"));
        let bound = (0..5)
            .find(|&place| kind(place) == Some(Kind::Compare))
            .filter(|&place| !(0..place).any(is_name));
        let has_a_pair_between_bounds = bound.is_some_and(|at| {
            is_name(at + 1)
                && kind(at + 2) == Some(Kind::Comma)
                && is_name(at + 3)
                && kind(at + 4) == Some(Kind::Compare)
        });
        match kind(2 * names + 1).filter(|_| names > 0 && is_name(2 * names)) {
            Some(Kind::Equals) if script.spelling(rest.start + 2 * names + 1) == "=" => Ok(Commas::List),
            after if after == Some(Kind::Compare) || has_a_pair_between_bounds => refuse(
                script.offset(rest.start),
                "these names may share their bounds, or not; give each its own inequality, as in `x > 0; y > 0`",
            ),
            _ => Ok(if takes_a_list { Commas::List } else { Commas::Part }),
        }
    }
}

#[derive(Clone, Copy, PartialEq)]
enum Commas {
    /// They end statements.
    Part,
    /// They belong to the statement, as in `a, b = 1, 2`.
    List,
}
