//! The plain words of a result. Checking a stored result compares them, so the wording belongs
//! to the format.

use super::{Multiplicity, Proved};

pub(super) const NOTHING_PROVED: &str = "Nothing was proved.";

/// `bound` is that of the perturbation, or `None` for a regular root.
pub(crate) fn statement(proved: &Proved, bound: Option<&str>) -> String {
    let Some(bound) = bound else {
        let nature = match proved.real {
            Some(true) => "simple and real",
            Some(false) => "simple and not real",
            None => "simple",
        };
        return format!("The given system has exactly one root in the box of x, and that root is {nature}.");
    };
    let isolated = proved.isolated == Some(true);
    let kind = match (isolated, proved.real) {
        (true, Some(true)) => "an isolated real",
        (true, Some(false)) => "an isolated non-real",
        (true, None) => "an isolated",
        (false, Some(true)) => "a real",
        (false, Some(false)) => "a non-real",
        (false, None) => "a",
    };
    let Multiplicity { min, max } = proved.multiplicity;
    let count = match max {
        Some(max) if max == min => format!(" of multiplicity {min}"),
        Some(max) => format!(" of multiplicity between {min} and {max}"),
        None if isolated => format!(" of multiplicity at least {min}"),
        None => String::new(),
    };
    let caveat = match proved.isolated {
        Some(true) => "",
        Some(false) => "; that root is not isolated",
        None => "; whether that root is isolated is not decided",
    };
    let root = format!("{kind} singular root{count} in the box of x{caveat}");
    let perturbed =
        format!("For some parameters b of size at most {bound}, the perturbed system has {root}.");
    match proved.unperturbed {
        Some(true) => format!("The given system has {root}."),
        Some(false) => {
            format!("{perturbed} These b are not all zero, so nothing is claimed of the given system.")
        }
        None => format!(
            "{perturbed} Whether b is zero is not decided, so nothing is claimed of the given system."
        ),
    }
}
