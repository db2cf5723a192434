//! Gives each statement and each name its meaning, by the rules of `docs/formats.md`.

mod assignments;
mod casting;
mod conclusion;
mod constants;
mod definitions;
mod plan;
mod slips;
mod unknowns;
mod vocabulary;

use casting::Casting;
pub use plan::Assignments;
pub(crate) use plan::{Given, Plan};
pub(crate) use slips::likely_slip;
pub(crate) use vocabulary::{Meaning, Vocabulary};

use crate::fault::{Fault, Located};
use crate::lexer::Script;
use crate::statement::Statements;

pub(crate) fn plan(script: &Script, statements: &Statements, given: &Given) -> Located<Plan> {
    let mut casting = Casting::new(script, statements, given);
    casting.rates()?;
    casting.firm_definitions()?;
    casting.headings()?;
    casting.assignments()?;
    casting.uncalled_functions()?;
    casting.lone_names();
    let Some(offset) = casting.first_without_an_unknown().filter(|_| !given.is_a_list) else {
        return casting.conclude();
    };
    // In `a = 2; a^2 = 4` the value is all that could be asked for.
    if given.assignments == Assignments::Usual {
        return plan(script, statements, &Given { assignments: Assignments::Equations, ..*given });
    }
    Err(statements
        .doubts
        .first()
        .cloned()
        .unwrap_or(Fault::new(offset, "this has no unknown in it, so it is no equation")))
}
