//! The solvers of other programs whose calls are read, and what their arguments are.

#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Arguments {
    /// Equations, and then any variables and a domain.
    Symbolic,
    /// A function, and then the ends of an interval, or a start.
    Bracketing,
    /// A function, and then a start.
    FunctionFirst,
    /// A start, and then a function.
    StartFirst,
    /// The coefficients of a polynomial, from the highest power or from the lowest.
    Coefficients { highest_first: bool },
}

pub(crate) fn arguments_of(solver: &str) -> Option<Arguments> {
    Some(match solver {
        "solve" | "Solve" | "NSolve" | "Reduce" | "vpasolve" | "solveset" | "nonlinsolve" | "SolveValues"
        | "NSolveValues" | "Roots" | "NRoots" => Arguments::Symbolic,
        "fzero" | "uniroot" | "uniroot_all" | "brentq" | "brenth" | "bisect" | "ridder" | "toms748"
        | "root_scalar" => Arguments::Bracketing,
        "fsolve" | "root" | "newton" | "multiroot" | "findroot" | "FindRoot" | "nsolve" => {
            Arguments::FunctionFirst
        }
        "nleqslv" => Arguments::StartFirst,
        "roots" => Arguments::Coefficients { highest_first: true },
        "polyroot" => Arguments::Coefficients { highest_first: false },
        _ => return None,
    })
}

/// Whether a text seems to have the call of one.
pub fn calls_a_solver(text: &str) -> bool {
    let mut pieces = text.split_inclusive(['(', '[']).filter_map(|piece| piece.strip_suffix(['(', '[']));
    pieces.any(|piece| {
        arguments_of(&piece[piece.trim_end_matches(|c: char| c.is_alphanumeric() || c == '_').len()..])
            .is_some()
    })
}
