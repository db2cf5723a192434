//! Taylor models: polynomials with a bounded remainder, as one more ring for the evaluator.
//!
//! A model stands for each analytic function on the unit polydisc that is, everywhere on it, within
//! `tail` of a polynomial with coefficients in `terms`. Write ‖p‖ for the sum of the sizes of p's
//! coefficients, which bounds p there. Cancellation up to the order is kept, which plain intervals lose.

mod monomials;

pub use monomials::Monomials;

use crate::number::{Ball, Cx, Enclosing, Function, Magnitude, Ring, elementary};

#[derive(Clone, Debug)]
pub struct Model<'m, T> {
    /// Missing ones are zero.
    pub terms: Vec<T>,
    /// `None` after an overflow.
    pub tail: Option<Magnitude>,
    /// A constant needs none.
    monomials: Option<&'m Monomials>,
}

fn norm<T: Enclosing>(terms: &[T]) -> Option<Magnitude> {
    terms.iter().try_fold(Magnitude::ZERO, |sum, term| Some(sum.add(term.size_bound()?)))
}

fn widened<T: Enclosing>(value: &T, by: Magnitude, bits: u32) -> Option<T> {
    Some(T::from_ball(&value.to_balls()?.map(|x| x.clone().widened(by)), bits))
}

/// M and q such that Taylor coefficient k ≥ 1 is at most M qᵏ within `room` of `z`. For these three functions it is
/// z⁻ᵏ times a number below 1, and but for the logarithm times the value. Rectangles would lose much of that.
fn power_coefficients<T: Enclosing>(
    function: Function,
    z: &T,
    room: Magnitude,
) -> Option<(Magnitude, Magnitude)> {
    let z = z.to_balls()?;
    let radius = z.re.radius.hypot(z.im.radius).add(room);
    let largest = |function| {
        let (value, spread) = elementary::on_disc(function, &z.map(|x| x.mid.clone()), radius, 0)?;
        Some(value.modulus().add(spread))
    };
    let size = largest(function).filter(|_| !radius.is_zero())?;
    Some((if function == Function::Log { Magnitude::power(0) } else { size }, largest(Function::Recip)?))
}

impl<'m, T: Enclosing> Model<'m, T> {
    pub fn constant(value: &T) -> Self {
        let terms = if value.is_zero() { Vec::new() } else { vec![value.clone()] };
        Model { terms, tail: Some(Magnitude::ZERO), monomials: None }
    }

    pub fn polynomial(mut terms: Vec<T>, monomials: &'m Monomials) -> Self {
        terms.truncate(
            terms.iter().rposition(|term| !term.is_zero()).map_or(0, |last| last + 1).min(monomials.count()),
        );
        Model { terms, tail: Some(Magnitude::ZERO), monomials: Some(monomials) }
    }

    /// `centre` plus `radius` times a variable.
    pub fn variable(
        centre: T,
        radius: Magnitude,
        variable: usize,
        monomials: &'m Monomials,
        bits: u32,
    ) -> Self {
        let mut terms = vec![T::zero(); variable + 2];
        (terms[0], terms[variable + 1]) =
            (centre, T::from_ball(&Cx::real(Ball::point(&radius.to_float())), bits));
        Model::polynomial(terms, monomials)
    }

    /// A bound on the function over the polydisc.
    pub fn bound(&self) -> Option<Magnitude> {
        norm(&self.terms)?.add(self.tail?).bounded()
    }

    /// The same model in balls. `None` after an overflow.
    pub fn to_balls(&self, monomials: &'m Monomials) -> Option<Model<'m, Cx<Ball>>> {
        let terms = self.terms.iter().map(T::to_balls).collect::<Option<_>>()?;
        Some(Model { terms, tail: self.tail, monomials: Some(monomials) })
    }

    /// The constant term, and the function less that.
    fn split(&self) -> (T, Self) {
        let mut rest = self.clone();
        (rest.terms.first_mut().map_or(T::zero(), |first| std::mem::replace(first, T::zero())), rest)
    }

    /// Holds every value of the function.
    pub fn range(&self, bits: u32) -> Option<T> {
        let (constant, rest) = self.split();
        widened(&constant, rest.bound()?, bits)
    }

    /// A bound on what the terms of the product with `other` leave out.
    fn tail_of_product(&self, other: &Self, monomials: Option<&Monomials>) -> Option<Magnitude> {
        let own_tail = self.tail?;
        let other_tail = other.tail?;
        let mut tail = Magnitude::ZERO;
        if !own_tail.is_zero() {
            tail = own_tail.mul(other.bound()?);
        }
        if !other_tail.is_zero() {
            tail = tail.add(other_tail.mul(norm(&self.terms)?));
        }
        let Some(monomials) = monomials.filter(|_| self.terms.len().min(other.terms.len()) > 1) else {
            return Some(tail);
        };
        let of_degree = |terms: &[T], degree| {
            norm(
                &terms
                    [monomials.below(degree).min(terms.len())..monomials.below(degree + 1).min(terms.len())],
            )
        };
        let mut beyond = Magnitude::ZERO;
        for degree in 1..=monomials.order() {
            beyond = beyond.add(of_degree(&other.terms, monomials.order() + 1 - degree)?);
            if !beyond.is_zero() {
                tail = tail.add(of_degree(&self.terms, degree)?.mul(beyond));
            }
        }
        Some(tail)
    }
}

impl<T: Enclosing> Ring for Model<'_, T> {
    const COST: u64 = T::COST;

    fn zero() -> Self {
        Model::constant(&T::zero())
    }
    fn one() -> Self {
        Model::constant(&T::one())
    }
    fn is_zero(&self) -> bool {
        self.terms.is_empty() && self.tail.is_some_and(Magnitude::is_zero)
    }
    fn weight(&self) -> u64 {
        // The order cuts most products off.
        2 + (self.terms.len() as f64).powf(0.75) as u64
    }
    fn add(&self, other: &Self) -> Self {
        let mut sum = self.clone();
        sum.add_product(&Self::one(), other);
        sum
    }
    fn mul(&self, other: &Self) -> Self {
        let mut product = Self::zero();
        product.add_product(self, other);
        product
    }
    fn neg(&self) -> Self {
        Model { terms: self.terms.iter().map(T::neg).collect(), ..*self }
    }

    fn add_product(&mut self, a: &Self, b: &Self) {
        let (a, b) = if a.terms.len() <= b.terms.len() { (a, b) } else { (b, a) };
        self.monomials = self.monomials.or(a.monomials).or(b.monomials);
        self.tail = self.tail.zip(a.tail_of_product(b, self.monomials)).map(|(own, more)| own.add(more));
        let longest = match (a.terms.len(), self.monomials) {
            (0, _) => 0,
            (2.., Some(all)) => all.below(all.degree(a.terms.len() - 1) + all.degree(b.terms.len() - 1) + 1),
            _ => b.terms.len(),
        };
        if self.terms.len() < longest {
            self.terms.resize(longest, T::zero());
        }
        for (monomial, a) in a.terms.iter().enumerate().filter(|(_, a)| !a.is_zero()) {
            let places = self.monomials.map_or(&[0][..], |all| all.products(monomial));
            places.iter().zip(&b.terms).for_each(|(&place, b)| self.terms[place as usize].add_product(a, b));
        }
    }

    /// Taylor's formula about the constant term. Its remainder is a mean of the next coefficient over
    /// the range, on which the function is thereby shown to be analytic.
    fn apply(&self, function: Function, bits: u32) -> Option<Self> {
        let (constant, rest) = self.split();
        let order = self.monomials.map_or(0, Monomials::order);
        let reach = rest.bound()?;
        let taylor = |at: &T, count| function.taylor(at, at.apply(function, bits)?, count, &T::one(), bits);
        // Never a mere point, whose value alone would not show that.
        let room = reach.max(constant.size_bound()?.shifted(-2 * i64::from(bits)));
        let (coefficient, growth) = match function {
            Function::Recip | Function::Sqrt | Function::Log => {
                power_coefficients(function, &constant, room)?
            }
            _ => (
                taylor(&widened(&constant, room, bits)?, order + 2)?.pop()?.size_bound()?,
                Magnitude::power(0),
            ),
        };
        let remainder = (0..=order).fold(coefficient, |size, _| size.mul(reach).mul(growth));
        let mut sum = Self::zero();
        for coefficient in taylor(&constant, order + 1)?.iter().rev() {
            let higher = std::mem::replace(&mut sum, Model::constant(coefficient));
            sum.add_product(&higher, &rest);
        }
        Some(Model { tail: Some(sum.tail?.add(remainder)), ..sum })
    }
}
