//! What is known before the statements get their meanings, and what after.

use super::unknowns::Reach;
use super::vocabulary::Vocabulary;
use crate::fault::Fault;
use crate::lexer::Name;
use crate::statement::{Equation, Inequality};

/// What becomes of `name = …` where the name is used elsewhere. The roots are the same in each case, and only the
/// coordinates that they have differ.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Assignments {
    /// A constant is a value, unless it is given to x, y or z.
    Usual,
    /// Every such name stays an unknown.
    Equations,
    /// None does.
    Definitions,
}

/// What is said beside the statements.
pub(crate) struct Given<'a> {
    pub variables: Option<&'a [Name]>,
    pub parameters: &'a [Name],
    /// How many of the first statements are constants that were given apart.
    pub constants: usize,
    /// Whether the equations came as a list of strings.
    pub is_a_list: bool,
    pub assignments: Assignments,
}

#[derive(Default)]
pub(crate) struct Plan {
    pub variables: Vec<Name>,
    pub equations: Vec<Equation>,
    pub inequalities: Vec<Inequality>,
    pub vocabulary: Vocabulary,
    /// The values and functions that are used or were given apart, in order.
    pub definitions: Vec<Name>,
    pub reach: Reach,
    /// The unknowns that only stand for a constant or a formula. A region that names no variable is not meant for them.
    pub stand_ins: Vec<Name>,
    pub warnings: Vec<Fault>,
}
