//! Which names are the unknowns, where nobody has said.

use rustc_hash::{FxHashMap, FxHashSet};
use viss_proof::error::{count, quote};

use super::vocabulary::{Meaning, Vocabulary};
use crate::fault::{Fault, Located, refuse};
use crate::lexer::{Gap, Kind, Name, Run, Script};
use crate::library;
use crate::names::natural_order;

/// How a name with no definition is used.
pub(crate) struct Usage {
    /// The index at which it first stands.
    pub first: usize,
    pub times: usize,
    /// Whether a bracket follows it, every time.
    is_called: bool,
    /// How often it stands as only a constant would: `e^x` or `2i`.
    times_as_a_constant: usize,
}

/// The names that some runs lead to, through every definition.
#[derive(Default)]
pub(crate) struct Reach {
    pub free: FxHashMap<Name, Usage>,
    pub defined: FxHashSet<Name>,
    /// The first two spellings of one name, such as `x[1]` and `x_1`.
    clash: Option<[usize; 2]>,
}

/// Whether a token is one of the library's functions, in use as that.
pub(super) fn is_a_builtin_function(script: &Script, index: usize, name: Name) -> bool {
    let name = script.name(name);
    let follows = || script.next_kind(index).is_some_and(|kind| matches!(kind, Kind::Open(_)));
    let is_squared = || {
        script.next_kind(index) == Some(Kind::Power)
            && matches!(script.next_kind(index + 2), Some(Kind::Open(_)))
    };
    let has_a_choice = || library::CHOICES.iter().any(|choice| script.find(choice).is_some());
    library::is_always_a_function(name)
        || library::is_a_word_of_a_condition(name) && has_a_choice()
        || library::function(name).is_some() && (follows() || is_squared())
}

/// Whether `e` or `i` stands as in `e^x` or `2i`.
pub(super) fn looks_like_a_constant(script: &Script, index: usize, name: Name) -> bool {
    match script.name(name) {
        "e" | "E" => {
            script.next_kind(index) == Some(Kind::Power) && script.next_kind(index + 1) != Some(Kind::Number)
        }
        "i" | "j" => script.gap(index) == Gap::None && script.kind(index - 1) == Kind::Number,
        _ => false,
    }
}

impl Reach {
    pub fn of<'r>(script: &Script, vocabulary: &'r Vocabulary, runs: impl Iterator<Item = &'r Run>) -> Reach {
        let mut reach = Reach::default();
        let mut waiting: Vec<(&Run, &[Name])> = runs.map(|run| (run, &[][..])).collect();
        waiting.reverse();
        while let Some((run, parameters)) = waiting.pop() {
            let mut own: FxHashSet<Name> = parameters.iter().copied().collect();
            for (index, name) in script.names_in(run) {
                if script.next_kind(index) == Some(Kind::Define) {
                    own.insert(name);
                }
                match vocabulary.meanings.get(&name) {
                    _ if own.contains(&name) || vocabulary.is_an_argument_of_time(script, index) => {}
                    None if is_a_builtin_function(script, index, name) => {}
                    None | Some(Meaning::Unknown) => reach.note(script, index, name),
                    Some(meaning) if reach.defined.insert(name) => {
                        let (runs, parameters) = meaning.parts();
                        waiting.extend(runs.iter().map(|run| (run, parameters)));
                    }
                    Some(_) => {}
                }
            }
        }
        reach
    }

    fn note(&mut self, script: &Script, index: usize, name: Name) {
        let usage = self.free.entry(name).or_insert(Usage {
            first: index,
            times: 0,
            is_called: true,
            times_as_a_constant: 0,
        });
        usage.times += 1;
        usage.is_called &= matches!(script.next_kind(index), Some(Kind::Open(_)));
        usage.times_as_a_constant += usize::from(looks_like_a_constant(script, index, name));
        if self.clash.is_none()
            && script.spelling(index) != script.spelling(usage.first)
            && library::constant(script.name(name)).is_none()
        {
            self.clash = Some([usage.first, index]);
        }
    }

    /// The free names that can only be unknowns. `owned` are the user's own, whatever the library has.
    pub fn certain<'a>(
        &'a self,
        script: &'a Script,
        owned: &'a FxHashSet<Name>,
    ) -> impl Iterator<Item = Name> + 'a {
        self.free
            .keys()
            .copied()
            .filter(|name| owned.contains(name) || library::constant(script.name(*name)).is_none())
    }

    /// The unknowns in natural order, but for the `parameters`.
    pub fn unknowns(
        &self,
        script: &Script,
        owned: &FxHashSet<Name>,
        parameters: &[Name],
        equations: usize,
        warnings: &mut Vec<Fault>,
    ) -> Located<Vec<Name>> {
        if let Some([first, second]) = self.clash {
            let [a, b] = [first, second].map(|index| quote(script.spelling(index)));
            return refuse(script.offset(second), format!("{a} and {b} would be one name; spell it one way"));
        }
        let mut unknowns: Vec<Name> =
            self.certain(script, owned).filter(|name| !parameters.contains(name)).collect();
        unknowns.extend(self.letters(script, owned, unknowns.len(), equations, warnings)?);
        unknowns.sort_by(|a, b| natural_order(script.name(*a), script.name(*b)));
        let is_a_call = |name: &&Name| self.free[*name].is_called && !owned.contains(*name);
        for &name in unknowns.iter().filter(is_a_call) {
            let first = self.free[&name].first;
            let has_arguments =
                script.parted(&(first + 2..script.after(first + 1) - 1), Kind::Comma).len() > 1;
            let is_tight = script.is_called(first);
            if has_arguments
                || library::is_foreign(script.name(name))
                || is_tight && unknowns.len() != equations
            {
                return refuse(script.offset(first), library::unknown_function(script.name(name)));
            }
            let sentence = format!(
                "{} is no function here, and is read as a variable times the bracket",
                script.quoted(name)
            );
            warnings.extend(is_tight.then(|| Fault::new(script.offset(first), sentence)));
        }
        Ok(unknowns)
    }

    /// Which of `e`, `E`, `i`, `j` and `I` are unknowns, beside so many `others`.
    ///
    /// Only here does the number of equations decide a meaning. Released programs send a system in a to e with no list
    /// of its variables, and nothing else tells that from one with Euler's number in it.
    fn letters(
        &self,
        script: &Script,
        owned: &FxHashSet<Name>,
        others: usize,
        equations: usize,
        warnings: &mut Vec<Fault>,
    ) -> Located<Vec<Name>> {
        let present = |letters: &[&str]| -> Vec<Name> {
            letters
                .iter()
                .filter_map(|letter| script.find(letter))
                .filter(|name| self.free.contains_key(name) && !owned.contains(name))
                .collect()
        };
        let mut chosen = present(&["e", "E"]);
        chosen.retain(|name| self.free[name].times_as_a_constant < self.free[name].times);
        let (units, capital) = (present(&["i", "j"]), present(&["I"]));
        if others == 0 {
            let mut all = [capital, units, chosen].concat();
            all.truncate(equations);
            return Ok(all);
        }
        if others == equations
            || others + units.len() == equations && chosen.iter().all(|&name| script.name(name) == "E")
        {
            chosen.clear();
        }
        if others + chosen.len() + units.len() == equations {
            chosen.extend(units);
        }
        if let Some(unit) = capital.first().filter(|_| others + chosen.len() + 1 == equations) {
            let cause = format!(
                "`I` is read as the imaginary unit, which leaves {} for {}; list the `variables`, with `I` if it is one",
                count(equations - 1, "variable"),
                count(equations, "equation"),
            );
            return refuse(script.offset(self.free[unit].first), cause);
        }
        for name in chosen.iter().filter(|name| self.free[name].times_as_a_constant > 0) {
            let sentence = format!(
                "{} is read as an unknown; if it is the constant, list the `variables` without it",
                script.quoted(*name)
            );
            warnings.push(Fault::new(script.offset(self.free[name].first), sentence));
        }
        Ok(chosen)
    }
}
