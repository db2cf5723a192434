//! Isolation from the behaviour at infinity.
//!
//! **Theorem.** If no equation is constant and their forms of top degree share no zero but 0,
//! the system has finitely many roots. Each is then isolated, with a multiplicity of at most the
//! product of the degrees (Bézout). For a curve of roots would reach the hyperplane at infinity,
//! where the equations are those forms.
//!
//! The degrees are read off enclosures and may be too high. A form may then be zero, and no test
//! below can pass.

use super::macaulay::{MOST_COLUMNS, nullity_at_most};
use super::polynomial::{Enclosure, Perturbed, Polynomial, monomials};
use crate::Hints;
use crate::meter::{Meter, Metered};
use crate::number::{EnclosingPart, Ring};

/// Success guarantees that every root of `system` is isolated, with at most the multiplicity
/// returned (`usize::MAX` on overflow). Failure claims nothing.
pub(super) fn multiplicity_at_most<H: Hints>(system: &Perturbed, meter: &Meter) -> Metered<Option<usize>> {
    if !system.program.is_polynomial() {
        return Ok(None);
    }
    let variables = system.program.size();
    let inputs: Vec<_> =
        (0..variables).map(|i| Polynomial::shifted_variable(&Ring::zero(), i, usize::MAX)).collect();
    let mut forms = system.at(&inputs, meter)?;
    let degrees: Vec<usize> =
        forms.iter().map(|form| form.terms.keys().map(Vec::len).max().unwrap_or(0)).collect();
    for (form, &degree) in forms.iter_mut().zip(&degrees) {
        form.terms.retain(|monomial, _| monomial.len() == degree);
    }
    let proved = !degrees.contains(&0)
        && (are_triangular(&forms, meter)? || span_a_degree::<H>(&forms, &degrees, meter)?);
    Ok(proved.then(|| degrees.iter().fold(1, |product: usize, &degree| product.saturating_mul(degree))))
}

/// Whether the variables can be shown to vanish one by one, each by a form that is a pure power
/// of it once the earlier ones are 0.
fn are_triangular(forms: &[Polynomial<Enclosure>], meter: &Meter) -> Metered<bool> {
    let mut vanishes = vec![false; forms.len()];
    let mut progress = true;
    while std::mem::take(&mut progress) {
        for form in forms {
            meter.charge(10 * form.weight())?;
            let mut left =
                form.terms.iter().filter(|(monomial, _)| !monomial.iter().any(|&i| vanishes[i as usize]));
            if let (Some((monomial, value)), None) = (left.next(), left.next())
                && monomial.first() == monomial.last()
                && [value.re, value.im].iter().any(|x| x.to_ball().is_some_and(|x| !x.contains_zero()))
            {
                (vanishes[monomial[0] as usize], progress) = (true, true);
            }
        }
    }
    Ok(!vanishes.contains(&false))
}

/// Whether the forms generate every monomial of Macaulay's degree, and so a power of each variable.
fn span_a_degree<H: Hints>(
    forms: &[Polynomial<Enclosure>],
    degrees: &[usize],
    meter: &Meter,
) -> Metered<bool> {
    let degree = degrees.iter().map(|degree| degree - 1).sum::<usize>() + 1;
    let of_degree = |degree| monomials(forms.len(), degree, MOST_COLUMNS);
    let Some(columns) = (degree <= MOST_COLUMNS).then(|| of_degree(degree)).flatten() else {
        return Ok(false);
    };
    let multipliers: Vec<_> = degrees.iter().map(|own| of_degree(degree - own).unwrap_or_default()).collect();
    let rows = forms
        .iter()
        .zip(&multipliers)
        .flat_map(|(form, all)| all.iter().map(move |monomial| (form, monomial)));
    Ok(nullity_at_most::<H>(rows, &columns, meter)? == 0)
}
