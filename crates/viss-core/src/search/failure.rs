//! What a search that found nothing saw, and the one reason to give for it.

use super::judge::LARGEST_SVD;
use crate::error::count;
use crate::report::{Reason, ReasonCode};
use crate::{Directions, Limits, Method, Options};

/// A block or an equation this near to vanishing is taken to vanish when a failure is explained.
pub(super) const VANISHING: f64 = 1e-7;

/// A point whose relative residual is above this is not even roughly a root.
const ROUGHLY_A_ROOT: f64 = 0.1;

#[derive(Debug, Default)]
pub(crate) struct Evidence {
    /// Whether the last attempt took something for rounding noise.
    pub(super) noisy: bool,
    pub(super) highest_bits: u32,
    /// The distance of the nearest solution that was too far.
    pub(super) nearest: Option<f64>,
    /// The least perturbation that was too large, and its equation.
    perturbation: Option<(f64, usize)>,
    /// The corank and the length of the longest deflation that did not end.
    endless: Option<(usize, usize)>,
    /// The relative residual and its equation, where a deflation did not end and there is no root.
    pub(super) residual: Option<(f64, usize)>,
    out_of_range: bool,
    /// The first augmented size that was past a limit.
    pub(super) too_large: Option<usize>,
    /// Whether a descent that left no doubt led there, so that no other attempt can do better.
    pub(super) plainly_too_large: bool,
    pub(super) too_large_for_svd: bool,
    pub(super) out_of_work: bool,
    /// Whether Newton's method converged somewhere that the test then did not confirm.
    pub(super) unproved: bool,
    /// The likeliest corank that the method did not allow.
    pub(super) needed_corank: Option<usize>,
    /// The coranks that a tolerance gave.
    pub(super) coranks: Vec<usize>,
}

impl Evidence {
    pub(super) fn note_perturbation(&mut self, size: f64, equation: usize) {
        if self.perturbation.is_none_or(|(least, _)| size < least) {
            self.perturbation = Some((size, equation));
        }
    }

    pub(super) fn note_long_run(&mut self, corank: usize, steps: usize) {
        if self.endless.is_none_or(|(_, longest)| steps > longest) {
            self.endless = Some((corank, steps));
        }
    }

    /// `residual` is that of the start, or `None` if doubles cannot hold it.
    pub(super) fn note_start(&mut self, residual: Option<(f64, usize)>) {
        self.out_of_range = residual.is_none();
        self.residual = self.residual.or(residual.filter(|(size, _)| *size > ROUGHLY_A_ROOT));
    }

    pub fn suspects_a_curve(&self) -> bool {
        self.endless.is_some()
    }

    /// The root is known to be isolated, so a deflation that did not end was only too deep.
    pub fn rule_out_a_curve(&mut self) {
        self.out_of_work |= self.endless.take().is_some();
    }

    pub fn reason(&self, options: &Options, limits: &Limits) -> Reason {
        let (code, message) = self.cause(options, limits);
        let tried = match (options.tolerance, &self.coranks[..]) {
            (Some(tolerance), [_, ..]) => format!(
                " The tolerance {tolerance:e} gave the coranks {:?}; leave it out to have the ranks searched for.",
                self.coranks
            ),
            _ => format!(" The search went up to {} bits of precision.", self.highest_bits),
        };
        let hint = match options.directions {
            Directions::Ones => " With the directions `ones` a deflation may never end; try `generic`.",
            _ => "",
        };
        Reason { code, message: message + &tried + hint }
    }

    fn cause(&self, options: &Options, limits: &Limits) -> (ReasonCode, String) {
        if self.out_of_range {
            let message = "A coefficient, or an equation's value at the point, is past the limit of range \
                (1e-300 to 1e300). Check the point, or rescale the equations or the variables.";
            return (ReasonCode::LimitReached, message.into());
        }
        let restricted = matches!(options.method, Method::Krawczyk | Method::BreadthOne);
        if let Some(corank) = self.needed_corank.filter(|_| restricted && self.perturbation.is_none()) {
            let message = format!(
                "The Jacobian seems to have corank {corank} here, which the chosen method does not handle. \
                 Use the method `auto`."
            );
            return (ReasonCode::MethodNotApplicable, message);
        }
        if let Some((corank, steps)) = self.endless {
            let message = format!(
                "The corank was still {corank} after {} of deflation, so the point probably lies on a \
                 curve or surface of roots. Replace a dependent equation by a linear one through the point.",
                count(steps, "step")
            );
            return (ReasonCode::ProbablyNotIsolated, message);
        }
        let slight = self.residual.filter(|(size, _)| *size <= ROUGHLY_A_ROOT);
        if let Some((size, equation)) = self.perturbation.or(slight) {
            let message = format!(
                "A singular root is near only if equation {} changes by about {size:.1e} of its size, and \
                 max_perturbation is {:e}. Raise it if the coefficients are that uncertain; otherwise check the \
                 system and the point.",
                equation + 1,
                options.max_perturbation
            );
            return (ReasonCode::PerturbationTooLarge, message);
        }
        if self.residual.is_some() {
            return self.no_root_near(options);
        }
        if self.too_large_for_svd {
            let message =
                format!("With a tolerance, the augmented size is limited to {LARGEST_SVD} unknowns.");
            return (ReasonCode::LimitReached, message);
        }
        if let Some(size) = self.too_large {
            let message = format!(
                "The next step needs {size} unknowns, which is past the limit on the augmented size ({} unknowns, \
                 and fewer where they are densely coupled). The method `auto` needs the fewest.",
                limits.augmented_size
            );
            return (ReasonCode::LimitReached, message);
        }
        if self.out_of_work {
            let message =
                "The search reached its limit of work. A start with more correct digits shortens it.";
            return (ReasonCode::LimitReached, message.into());
        }
        if self.unproved && self.nearest.is_none() {
            let message = "Newton's method converged, but the Krawczyk test did not confirm a root there. The root \
                           may not be isolated, or may be too ill-conditioned; a start with more correct digits helps.";
            return (ReasonCode::ProofFailed, message.into());
        }
        self.no_root_near(options)
    }

    fn no_root_near(&self, options: &Options) -> (ReasonCode, String) {
        let nearest =
            self.nearest.map_or(String::new(), |d| format!("; the nearest candidate is {d:.1e} away"));
        let message = format!(
            "No root, regular or singular, was found within max_distance ({:e}) of the point{nearest}. Check the \
             point and the order of its coordinates, or raise max_distance.",
            options.max_distance
        );
        (ReasonCode::NoRootNear, message)
    }
}
