//! What is said of equations that are too many, too few, or dependent.

use dashu_ratio::RBig;
use viss_proof::error::{count, quote};
use viss_proof::expanded::Expanded;
use viss_proof::facts::Value;
use viss_proof::meter::{Meter, Metered, within_budget};
use viss_proof::number::decimal::{self, Round};
use viss_proof::number::{Cx, Gaussian, Ring};

use super::WORK;
use crate::problem::Problem;
use crate::{Monitor, Reason, ReasonCode};

/// Relations that are spelt out, and variables that are named.
const MOST_NAMED: usize = 8;

fn size(value: &Value) -> String {
    decimal::significant(&value.enclosure.modulus().to_float(), 2, Round::Up)
}

pub(super) fn refuted(value: &Value, has_errors: bool) -> Reason {
    let written = if has_errors { " as written" } else { "" };
    let message = format!(
        "Equation {} is proved not to vanish at the nearby root of a square part of the system: its size there is about {}. \
         So the equations{written} have no common root there. If they are measured or rounded, leave some out, or fit them by least squares.",
        value.equation + 1,
        size(value)
    );
    Reason::new(ReasonCode::EquationRefuted, message)
}

pub(super) fn undecided(value: Option<&Value>) -> Reason {
    let message = match value {
        Some(value) => format!(
            "Equation {} is below {} in size at the nearby root of a square part of the system, but is not proved to vanish \
             there. That needs a root in algebraic numbers of low degree, or an equation that is a constant combination of the others.",
            value.equation + 1,
            size(value)
        ),
        None => "A square part of the system has roots nearby, but the other equations cannot be decided there: the roots are not known exactly enough, or an equation is not analytic at them.".into(),
    };
    Reason::new(ReasonCode::EquationUndecided, message)
}

pub(super) fn no_square_part() -> Reason {
    Reason::new(
        ReasonCode::NoRootNear,
        "No common root of the equations was found near the point. Check the point and the order of its coordinates.",
    )
}

/// The advice for a square part would not be the system's.
pub(super) fn of_the_square_part(reason: Reason) -> Reason {
    if matches!(reason.code, ReasonCode::NoRootNear | ReasonCode::PerturbationTooLarge) {
        no_square_part()
    } else {
        reason
    }
}

/// "1 equation in 2 variables (`x`, `y`)".
fn shape(system: &Problem) -> String {
    let mut names: Vec<String> = system.variables.iter().take(MOST_NAMED).map(|name| quote(name)).collect();
    names.extend((system.variables.len() > MOST_NAMED).then(|| "…".into()));
    format!(
        "{} in {} ({})",
        count(system.equations.len(), "equation"),
        count(system.variables.len(), "variable"),
        names.join(", ")
    )
}

pub(super) fn not_smooth(system: &Problem, conserved: Option<String>) -> Reason {
    let message = format!(
        "The system has {}, and no smooth point of its roots was found near the point. There may be no root near, or the \
         Jacobian may lose rank there, as at a crossing, a cusp or a lone real point.",
        shape(system)
    );
    match conserved {
        Some(conserved) => Reason::new(ReasonCode::ProbablyNotIsolated, format!("{message} {conserved}")),
        None => Reason::new(ReasonCode::NotSmooth, message),
    }
}

/// "; `xy` occurs only once", or nothing.
fn slip(system: &Problem) -> String {
    system.likely_slip.as_ref().map_or(String::new(), |slip| format!("; {slip}"))
}

pub(crate) fn too_few_equations(system: &Problem) -> String {
    format!(
        "the system has {}, too few independent ones for isolated roots{}. Add equations or values, verify a point on the \
         roots, or give a region to ask whether it has any",
        shape(system),
        slip(system)
    )
}

pub(crate) fn fewer_equations_in_a_region(system: &Problem) -> String {
    format!(
        "The system has only {}, so its roots are unlikely to be isolated{}.",
        shape(system),
        slip(system)
    )
}

/// "a + 2*c".
fn combination<'a>(terms: impl Iterator<Item = (String, &'a Gaussian)>) -> String {
    let mut text = String::new();
    for (name, z) in terms {
        let is_negative = z.im.is_zero() && z.re < RBig::ZERO;
        text.push_str([["", "-"], [" + ", " - "]][usize::from(!text.is_empty())][usize::from(is_negative)]);
        match if is_negative { z.neg() } else { z.clone() } {
            factor if factor == Gaussian::one() => text.push_str(&name),
            Cx { re, im } if im.is_zero() => text.push_str(&format!("{re}*{name}")),
            Cx { re, im } => text.push_str(&format!("({re} + {im}*I)*{name}")),
        }
    }
    text
}

/// For a square system with dependent equations: what they conserve as rates, and what would pin that at a point.
pub(crate) fn conserved(
    system: &Problem,
    point: &[Cx<f64>],
    monitor: &dyn Monitor,
) -> Metered<Option<String>> {
    if !system.is_square() {
        return Ok(None);
    }
    let meter = Meter::new(monitor, WORK);
    let order: Vec<usize> = (0..system.equations.len()).collect();
    let relations =
        Expanded::as_written(&system.program, &meter).and_then(|expanded| expanded.relations(&order, &meter));
    let relations = within_budget(relations.map(Some))?.unwrap_or_default();
    let sentence = |(dependent, terms): &(usize, Vec<(usize, Gaussian)>)| {
        let sum = |name: &dyn Fn(usize) -> String| combination(terms.iter().map(|(row, z)| (name(*row), z)));
        let quantity = sum(&|row| system.variables[row].clone());
        let at_the_point = terms
            .iter()
            .map(|(row, z)| Some(z.re.to_f64().value() * point.get(*row)?.re))
            .sum::<Option<f64>>();
        let value = at_the_point.map_or("its total".into(), |value| {
            format!("{:?}", format!("{value:.9e}").parse().unwrap_or(value))
        });
        format!(
            "{} is 0, so {quantity} is conserved; to pin it, replace equation {} by {quantity} = {}",
            sum(&|row| format!("(equation {})", row + 1)),
            dependent + 1,
            value.trim_end_matches(".0")
        )
    };
    let mut sentences: Vec<String> = relations.iter().take(MOST_NAMED).map(sentence).collect();
    sentences.extend(
        (relations.len() > MOST_NAMED)
            .then(|| format!("There are {} more such relations", relations.len() - MOST_NAMED)),
    );
    Ok((!sentences.is_empty()).then(|| {
        format!(
            "The equations are dependent. Read as the rates of the variables, in their order: {}.",
            sentences.join(". ")
        )
    }))
}
