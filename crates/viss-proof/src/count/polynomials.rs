//! The number of zeros in the unit polydisc of d functions f, each within δ of a polynomial p.
//!
//! ‖q‖ is the sum of the moduli of q's coefficients. For a monomial m and polynomials g, the *defect*
//! is ‖m − Σ gⱼpⱼ‖ + Σ ‖gⱼ‖ δⱼ.
//!
//! **The boundary.** If each vᵢ^k has a defect below 1, then f and p have equally many zeros. For where
//! |vᵢ| = 1, nothing within δ of p can vanish, so no zero crosses the boundary between p and f.
//!
//! **At most.** Let B be monomials of degree below k. Let every monomial of degree k have a defect
//! below 1, and every lower one outside B too, leaving out the coefficients on B. Then p has at most |B|
//! zeros. For in the Banach algebra of ‖·‖, putting m − Σ gⱼpⱼ for each such m, and multiples of that
//! for higher monomials, shrinks the part outside B geometrically. So B spans the quotient by p, which
//! maps onto the product of the zeros' local algebras.
//!
//! **At least.** Disjoint polydiscs that pass the Krawczyk test for p − ε each hold a zero of it, and
//! the boundary is tested with δ + |ε|, which reaches both f and p − ε.
//!
//! **One variable.** If one coefficient outweighs the others and δ, its degree is the count (Rouché).

use super::{AtLeast, AtMost, Reduced};
use crate::krawczyk::{Split, bound};
use crate::meter::{Meter, Metered};
use crate::model::{Model, Monomials};
use crate::number::{
    Approx, Cx, DOUBLE_BITS, Disc, Enclosing, Magnitude, Ring, Scalar, Twofold, power_of_two,
};
use crate::sparse::Sparse;
use crate::{Hints, Shape};

/// Makes up for the rounding in a sum of up to 2^30 sizes.
const ROUND_UP: f64 = 1.0 + power_of_two(-20);
/// A modulus loses less than this to underflow. Smaller coefficients go into δ.
const NEGLIGIBLE: f64 = power_of_two(-400);

/// For one monomial, the coefficients of each gⱼ. Missing ones are zero.
pub type Multipliers = Vec<Vec<Cx<f64>>>;

/// A polydisc with equal radii.
#[derive(Clone, Debug)]
pub struct SimpleRoot {
    pub centre: Vec<Cx<f64>>,
    pub radius: f64,
}

/// Each equation is divided by 2^scale, which brings its size near 1.
#[derive(Clone)]
pub struct Polynomials<'m> {
    pub monomials: &'m Monomials,
    pub coefficients: Vec<Vec<Cx<f64>>>,
    pub deltas: Vec<f64>,
    pub scales: Vec<i64>,
}

/// At least the modulus, apart from rounding.
fn modulus(z: &Cx<f64>) -> f64 {
    z.norm().sqrt() + NEGLIGIBLE
}

fn norm(terms: &[Cx<f64>]) -> f64 {
    terms.iter().map(modulus).sum()
}

impl<'m> Polynomials<'m> {
    /// `None` after an overflow.
    pub fn enclosing<T: Enclosing>(models: &[Model<T>], monomials: &'m Monomials) -> Option<Polynomials<'m>> {
        let (coefficients, deltas, scales) = Default::default();
        let mut polynomials = Polynomials { monomials, coefficients, deltas, scales };
        for model in models {
            let scale = model.bound()?.log2().unwrap_or(0);
            let mut terms = vec![Cx::zero(); monomials.count()];
            let mut delta = model.tail?.shifted(-scale);
            for (term, enclosure) in terms.iter_mut().zip(&model.terms).filter(|(_, term)| !term.is_zero()) {
                let scaled =
                    Cx::<Twofold>::from_ball(&enclosure.to_balls()?.map(|x| x.shifted(-scale)), DOUBLE_BITS);
                let disc = Disc::<Cx<f64>>::around(&scaled, 0.0);
                let is_noise = disc.mid.size() <= disc.radius.max(NEGLIGIBLE);
                *term = if is_noise { Cx::zero() } else { disc.mid };
                delta =
                    delta.add(Magnitude::from_finite(if is_noise { disc.magnitude() } else { disc.radius })?);
            }
            polynomials.coefficients.push(terms);
            polynomials.deltas.push(delta.to_double());
            polynomials.scales.push(scale);
        }
        Some(polynomials)
    }

    /// p − ε, with a δ that reaches both it and f from p.
    pub fn shifted(&self, shift: &[Cx<f64>]) -> Polynomials<'m> {
        let mut shifted = self.clone();
        for ((terms, delta), shift) in shifted.coefficients.iter_mut().zip(&mut shifted.deltas).zip(shift) {
            terms[0] = terms[0].sub(shift);
            *delta = (*delta + modulus(shift) + terms[0].size() * f64::EPSILON) * ROUND_UP;
        }
        shifted
    }

    /// For each of some monomials with its multipliers, a bound on its defect. The coefficients on
    /// `kept` are left out for a monomial below `degree`.
    pub fn defects<'g>(
        &self,
        targets: impl Iterator<Item = (usize, &'g Multipliers)>,
        kept: &[usize],
        degree: usize,
        meter: &Meter,
    ) -> Metered<Vec<f64>> {
        let all = self.monomials;
        let nonzero = |terms: &Vec<Cx<f64>>| {
            terms.iter().copied().enumerate().filter(|(_, term)| !term.is_zero()).collect()
        };
        let sparse: Vec<Vec<(usize, Cx<f64>)>> = self.coefficients.iter().map(nonzero).collect();
        // Each coefficient of the product is a sum of at most twice this many real products.
        let rounding = (2 * sparse.iter().map(Vec::len).sum::<usize>() + 2) as f64 * f64::EPSILON;
        // For each equation and each degree of a multiplier, what a unit of that adds to the defect.
        let penalties = |(terms, delta): (&Vec<Cx<f64>>, &f64)| {
            let everywhere = delta + 2.0 * rounding * norm(terms);
            (0..=all.order())
                .map(|degree| everywhere + norm(&terms[all.below(all.order() + 1 - degree)..]))
                .collect()
        };
        let penalties: Vec<Vec<f64>> = self.coefficients.iter().zip(&self.deltas).map(penalties).collect();
        let defect = |(target, multipliers): (usize, &Multipliers)| {
            let mut product = vec![Cx::<f64>::zero(); all.count()];
            let mut defect = 0.0;
            for ((multiplier, terms), penalties) in multipliers.iter().zip(&sparse).zip(&penalties) {
                meter.charge((multiplier.len() * (4 + terms.len())) as u64)?;
                for (monomial, factor) in
                    multiplier.iter().enumerate().take(all.count()).filter(|(_, g)| !g.is_zero())
                {
                    let places = all.products(monomial);
                    for (other, term) in terms.iter().take_while(|(other, _)| *other < places.len()) {
                        product[places[*other] as usize].add_product(factor, term);
                    }
                    defect += modulus(factor) * penalties[all.degree(monomial)];
                }
            }
            product[target].re -= 1.0;
            kept.iter()
                .filter(|_| target < all.below(degree))
                .for_each(|&monomial| product[monomial] = Cx::zero());
            Ok((defect + norm(&product)) * ROUND_UP)
        };
        targets.map(defect).collect()
    }

    /// The values and the Jacobian. `exactly` turns a coefficient into `T`.
    pub fn linearise<T: Ring>(&self, point: &[T], exactly: impl Fn(Cx<f64>) -> T) -> (Vec<T>, Sparse<T>) {
        let all = self.monomials;
        let mut jacobian = Sparse::default();
        let powers = all.values(point, T::one(), T::mul);
        let mut values = Vec::new();
        for terms in &self.coefficients {
            let mut value = T::zero();
            terms
                .iter()
                .zip(&powers)
                .filter(|(term, _)| !term.is_zero())
                .for_each(|(term, power)| value.add_product(&exactly(*term), power));
            values.push(value);
            for variable in 0..all.variables() {
                let mut slope = T::zero();
                for (&monomial, lower) in all.products(1 + variable).iter().zip(&powers) {
                    let term = terms[monomial as usize];
                    let exponent = all.exponents(monomial as usize)[variable];
                    if !term.is_zero() {
                        slope.add_product(&exactly(term).mul(&exactly(Cx::real(exponent.into()))), lower);
                    }
                }
                jacobian.push(variable, slope);
            }
            jacobian.end_row();
        }
        (values, jacobian)
    }

    /// `true` guarantees that p has a zero in the polydisc, and that this is within the unit one.
    pub fn has_zero_in<H: Hints>(&self, root: &SimpleRoot, meter: &Meter) -> Metered<bool> {
        let inside = |z: &Cx<f64>| (modulus(z) + root.radius) * ROUND_UP < 1.0;
        if root.centre.len() != self.coefficients.len()
            || !root.centre.iter().all(inside)
            || root.radius < NEGLIGIBLE
        {
            return Ok(false);
        }
        meter.charge(40 * (self.monomials.count() * root.centre.len().pow(2)) as u64)?;
        let over = |radius| {
            self.linearise(
                &root.centre.iter().map(|&mid| Disc { mid, radius }).collect::<Vec<_>>(),
                Disc::point,
            )
        };
        let sizes: Vec<f64> = over(0.0).0.iter().map(Disc::magnitude).collect();
        let matrix = Split { entries: over(root.radius).1, bits: DOUBLE_BITS, shape: Shape::default() };
        let bounds = bound::<H, _>(&matrix, &vec![root.radius; sizes.len()], &sizes, meter)?;
        Ok(bounds.is_some_and(|bounds| {
            bounds.newton.iter().zip(&bounds.defect).all(|(z, d)| (z + d).next_up() < root.radius)
        }))
    }
}

/// Success guarantees what [`AtLeast`] or [`AtMost`] says. Failure claims nothing.
impl Reduced<'_> {
    /// With no free variable, or with one whose power `degree` outweighs the rest.
    pub fn count_exactly(&self, degree: usize) -> Option<(AtLeast, AtMost)> {
        let count = match (&self.polynomials.coefficients[..], &self.polynomials.deltas[..]) {
            ([], _) => 1,
            ([terms], [delta]) => {
                let leading = terms.get(degree)?.norm().sqrt();
                let rest = delta + norm(&terms[..degree]) + norm(&terms[degree + 1..]);
                (rest * ROUND_UP < leading).then_some(degree)?
            }
            _ => return None,
        };
        Some((self.at_least(count), self.at_most(count)))
    }

    /// `multipliers` are those of each monomial of up to `degree` that is not `kept`, in order. A `most_defect`
    /// below 1 asks for a margin.
    pub fn count_at_most(
        &self,
        degree: usize,
        kept: &[usize],
        multipliers: &[Multipliers],
        most_defect: f64,
        meter: &Meter,
    ) -> Metered<Option<AtMost>> {
        let all = self.polynomials.monomials;
        let well_formed = (1..=all.order()).contains(&degree)
            && all.variables() > 0
            && kept.is_sorted_by(|a, b| a < b)
            && kept.iter().all(|&monomial| monomial < all.below(degree))
            && kept.len() + multipliers.len() == all.below(degree + 1);
        if !well_formed {
            return Ok(None);
        }
        let targets = (0..all.below(degree + 1)).filter(|monomial| kept.binary_search(monomial).is_err());
        let defects = self.polynomials.defects(targets.zip(multipliers), kept, degree, meter)?;
        Ok(defects.iter().all(|&defect| defect < most_defect.min(1.0)).then(|| self.at_most(kept.len())))
    }

    /// `multipliers` are those of each variable's power `degree`, and `roots` those of p − `shift`.
    pub fn count_at_least<H: Hints>(
        &self,
        degree: usize,
        multipliers: &[Multipliers],
        shift: &[Cx<f64>],
        roots: &[SimpleRoot],
        meter: &Meter,
    ) -> Metered<Option<AtLeast>> {
        let shifted = self.polynomials.shifted(shift);
        let all = self.polynomials.monomials;
        if !(1..=all.order()).contains(&degree) || multipliers.len() != all.variables() {
            return Ok(None);
        }
        let widened = Polynomials { deltas: shifted.deltas.clone(), ..self.polynomials.clone() };
        let defects =
            widened.defects(all.pure_powers(degree).into_iter().zip(multipliers), &[], degree, meter)?;
        let mut proved = defects.iter().all(|&defect| defect < 1.0);
        for (index, root) in roots.iter().enumerate() {
            let is_apart = |other: &SimpleRoot| {
                let gap = (root.radius + other.radius) * ROUND_UP;
                root.centre.iter().zip(&other.centre).any(|(a, b)| a.sub(b).norm().sqrt() > gap)
            };
            meter.charge(8 * index as u64)?;
            proved =
                proved && roots[..index].iter().all(is_apart) && shifted.has_zero_in::<H>(root, meter)?;
        }
        Ok(proved.then(|| self.at_least(roots.len())))
    }
}
