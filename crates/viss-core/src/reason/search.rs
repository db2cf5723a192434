//! The words for a search that found nothing.

use viss_proof::error::count;
use viss_proof::number::{Cx, Function};

use super::{Reason, ReasonCode};
use crate::problem::Problem;
use crate::search::policy::{LARGEST_SVD, ROUGHLY_A_ROOT};
use crate::search::{FarRoot, Finding, Findings, Obstacle, Share};
use crate::{Directions, Limits, Method, Options};

impl Reason {
    pub(crate) fn new(code: ReasonCode, message: impl Into<String>) -> Reason {
        Reason { code, message: message.into(), retry_with: None }
    }

    /// For a function that was undefined where it was needed.
    pub(crate) fn of_function(function: Function) -> Reason {
        Reason::new(
            ReasonCode::NotAnalytic,
            obstacle(if function.has_a_cut() { Obstacle::Cut(function) } else { Obstacle::Pole(function) }),
        )
    }

    pub(crate) fn of_search(findings: &Findings, options: &Options, system: &Problem) -> Reason {
        if let Some(far) = &findings.far_root {
            return Reason::of_far_root(far, findings, options, system);
        }
        let (code, message) = cause(findings, options, &system.limits);
        let tried = match (options.tolerance, &findings.coranks[..]) {
            (Some(tolerance), [_, ..]) => format!(
                " The tolerance {tolerance:e} gave the coranks {:?}; leave it out to have the ranks searched for.",
                findings.coranks
            ),
            _ => format!(" The search went up to {} bits of precision.", findings.highest_bits),
        };
        let hint = match options.directions {
            Directions::Ones => " With the directions `ones` a deflation may never end; try `generic`.",
            _ => "",
        };
        Reason::new(code, message + &tried + hint)
    }

    /// What stands in the way at the start is still said, but the advice is to go to that root.
    pub(crate) fn of_far_root(
        far: &FarRoot,
        findings: &Findings,
        options: &Options,
        system: &Problem,
    ) -> Reason {
        let (code, here) = match findings.foremost() {
            Some(Finding::Obstacle(_) | Finding::Fading) => cause(findings, options, &system.limits),
            _ => (
                ReasonCode::NoRootNear,
                format!("No root was found within max_distance ({:e}) of the point.", options.max_distance),
            ),
        };
        let kind = if far.point.iter().all(|z| z.im == 0.0) { "root" } else { "non-real root" };
        let place = place(&system.variables, &far.point);
        Reason::new(
            code,
            format!(
                "{here} There seems to be a {kind} near {place}, which is {:.1e} away. Raise max_distance to go there.",
                far.distance
            ),
        )
    }
}

/// "x = 1.41421, y = 0", for the first few variables.
fn place(variables: &[String], point: &[Cx<f64>]) -> String {
    const MOST_NAMED: usize = 6;
    let short =
        |x: f64| format!("{:?}", format!("{x:.5e}").parse().unwrap_or(x)).trim_end_matches(".0").to_string();
    let coordinate = |(name, z): (&String, &Cx<f64>)| match z.im {
        0.0 => format!("{name} = {}", short(z.re)),
        im => format!("{name} = {} {} {}i", short(z.re), if im < 0.0 { '-' } else { '+' }, short(im.abs())),
    };
    let named = variables.iter().zip(point).take(MOST_NAMED).map(coordinate);
    named.chain((point.len() > MOST_NAMED).then(|| "…".into())).collect::<Vec<_>>().join(", ")
}

fn cause(findings: &Findings, options: &Options, limits: &Limits) -> (ReasonCode, String) {
    let perturbation = |Share { size, equation }| {
        let message = format!(
            "A singular root is near only if equation {} changes by about {size:.1e} of its size, and \
             max_perturbation is {:e}. Raise it if the coefficients are that uncertain; otherwise check the \
             system and the point.",
            equation + 1,
            options.max_perturbation
        );
        (ReasonCode::PerturbationTooLarge, message)
    };
    match findings.foremost() {
        Some(Finding::OutOfRange) => (
            ReasonCode::LimitReached,
            "A coefficient, an equation's value at the point, or the ratio of two equations' sizes is past the limit of range \
             (1e-300 to 1e300). Check the point, or rescale the equations or the variables."
                .into(),
        ),
        Some(Finding::Obstacle(met)) => (ReasonCode::NotAnalytic, obstacle(met)),
        Some(Finding::Fading) => (
            ReasonCode::NoRootNear,
            "The equations are tiny at the point, but only tend to zero: Newton's method goes on at a steady pace, and \
             reaches no root."
                .into(),
        ),
        Some(Finding::AbsentParameter(index)) => (
            ReasonCode::ParametersDoNotUnfold,
            format!("Parameter {} is in no equation, so the parameters cannot unfold a root.", index + 1),
        ),
        Some(Finding::NotUnfolded) => (
            ReasonCode::ParametersDoNotUnfold,
            "The parameters cannot unfold a root here: the system that determines them is singular. The root may have \
             a higher multiplicity or corank, as at a symmetric pitchfork, or the parameters may not move it independently. \
             Choose other parameters, or give their values as constants."
                .into(),
        ),
        Some(Finding::NoFold) => (
            ReasonCode::NoRootNear,
            "No values of the parameters near those given were found to make a multiple root near the point. Check both.".into(),
        ),
        Some(Finding::NeedsCorank(corank)) => (
            ReasonCode::MethodNotApplicable,
            format!(
                "The Jacobian seems to have corank {corank} here, which the chosen method does not handle. \
                 Use the method `auto`."
            ),
        ),
        Some(Finding::Endless { corank, steps }) => (
            ReasonCode::ProbablyNotIsolated,
            format!(
                "The corank was still {corank} after {} of deflation, so the point probably lies on a \
                 curve or surface of roots. Replace a dependent equation by a linear one through the point.",
                count(steps, "step")
            ),
        ),
        Some(Finding::Perturbation(share)) => perturbation(share),
        Some(Finding::Residual(share)) if share.size <= ROUGHLY_A_ROOT => perturbation(share),
        Some(Finding::TooLargeForSvd) => (
            ReasonCode::LimitReached,
            format!("With a tolerance, the augmented size is limited to {LARGEST_SVD} unknowns."),
        ),
        Some(Finding::TooLarge { size, dense }) => {
            let limit = match dense {
                true => "they are coupled too densely for the limit on memory".into(),
                false => format!("that is past the limit on the augmented size ({} unknowns)", limits.augmented_size),
            };
            let advice = if options.method == Method::Deflation { " The method `auto` needs fewer." } else { "" };
            (ReasonCode::LimitReached, format!("The next step needs {size} unknowns, and {limit}.{advice}"))
        }
        Some(Finding::OutOfWork) => (
            ReasonCode::LimitReached,
            "The search reached its limit of work. A start with more correct digits shortens it.".into(),
        ),
        Some(Finding::Unproved) => (
            ReasonCode::ProofFailed,
            "Newton's method converged, but the Krawczyk test did not confirm a root there. The root \
             may not be isolated, or may be too ill-conditioned; a start with more correct digits helps."
                .into(),
        ),
        Some(Finding::Residual(_) | Finding::TooFar(_)) | None => {
            let nearest = findings
                .nearest()
                .map_or(String::new(), |d| format!("; the nearest candidate is {d:.1e} away"));
            let message = format!(
                "No root, regular or singular, was found within max_distance ({:e}) of the point{nearest}. Check the \
                 point and the order of its coordinates, or raise max_distance.",
                options.max_distance
            );
            (ReasonCode::NoRootNear, message)
        }
    }
}

fn obstacle(obstacle: Obstacle) -> String {
    let called = |function: Function| match function {
        Function::Recip => "a quotient".into(),
        Function::Log => "`log` or a real power".into(),
        Function::Abs | Function::Sign => "`abs`, `min` or `max`".into(),
        Function::Step => "`ifelse` or `sign`".into(),
        function => format!("`{}`", function.name()),
    };
    match obstacle {
        Obstacle::CancelledFactor => "A divisor vanishes at or near the point while the equations stay small, as with a \
            cancelled factor. That leaves an equation undefined, and gives no root. Cancel such a factor yourself if that is what you mean."
            .into(),
        Obstacle::Pole(function @ Function::Special(_)) | Obstacle::Cut(function @ Function::Special(_)) => format!(
 "The point is at or near a pole or a branch cut of {}, or has an argument at which that is not enclosed, and nothing can be proved there.", called(function)),
        Obstacle::Pole(function) => format!("The point is at or near a pole of {}, or where that overflows, and no root was found there.", called(function)),
 Obstacle::Cut(function @ (Function::Abs | Function::Sign | Function::Step)) => {
            format!("The point is at or near a kink of {}, where the system is not analytic. A solve in a region can prove a real root there.", called(function))
        }
        Obstacle::Cut(function) => format!(
            "The point is at or near a branch point or the branch cut of {}, where the system is not analytic and nothing can be proved.",
            called(function)
        ),
        Obstacle::OtherBranch(function) => format!(
            "The point is a root only on another branch of {}. Each function takes its principal branch.",
            called(function)
        ),
    }
}
