//! An enclosure of a Jacobian over a complex polydisc.

use super::defect::{Bounds, Split, bound};
use crate::augmented::{At, Layout};
use crate::meter::{Meter, Metered, if_defined};
use crate::model::{Model, Monomials};
use crate::number::{Approx, Ball, Cx, DOUBLE_BITS, Disc, Enclosing, Float, Magnitude, Scalar, Twofold};
use crate::program::Program;
use crate::sparse::Sparse;
use crate::{Hints, Shape};

/// Where, and how finely.
#[derive(Clone, Copy)]
pub struct Polydisc<'a> {
    pub centre: &'a [Cx<Float>],
    pub radii: &'a [f64],
    /// Whether the centre and every constant are known to be real, which saves work.
    pub real: bool,
    pub bits: u32,
    /// The order of the Taylor models. With 0, each number is just a disc.
    pub order: usize,
}

pub enum Jacobian {
    Real(Split<f64>),
    Complex(Split<Cx<f64>>),
    WideReal(Split<Float>),
    WideComplex(Split<Cx<Float>>),
}

/// Runs the same code on any of them.
macro_rules! each {
    ($jacobian:expr, $split:ident => $body:expr) => {
        match $jacobian {
            Jacobian::Real($split) => $body,
            Jacobian::Complex($split) => $body,
            Jacobian::WideReal($split) => $body,
            Jacobian::WideComplex($split) => $body,
        }
    };
}

struct Enclose<'a> {
    program: &'a Program,
    layout: &'a Layout,
    over: Polydisc<'a>,
    meter: &'a Meter<'a>,
}

impl Jacobian {
    /// Success guarantees that the system is analytic on the polydisc, and that this holds its
    /// Jacobian at every point there. Failure claims nothing.
    pub fn over(
        program: &Program,
        layout: &Layout,
        over: Polydisc,
        meter: &Meter,
    ) -> Metered<Option<Jacobian>> {
        if !over.radii.iter().all(|radius| radius.is_normal() && *radius > 0.0) {
            return Ok(None);
        }
        let enclose =
            Enclose { program, layout, over: Polydisc { bits: over.bits.max(DOUBLE_BITS), ..over }, meter };
        let jacobian = match (over.order, over.bits <= DOUBLE_BITS, over.real) {
            (0, true, true) => enclose.in_discs().map(|split| Some(Jacobian::Real(split))),
            (0, true, false) => enclose.in_discs().map(|split| Some(Jacobian::Complex(split))),
            (0, false, true) => enclose.in_balls::<Ball>().map(|split| Some(Jacobian::WideReal(split))),
            (0, false, false) => {
                enclose.in_balls::<Cx<Ball>>().map(|split| Some(Jacobian::WideComplex(split)))
            }
            (_, true, _) => enclose.in_models::<Cx<Twofold>>().map(|split| split.map(Jacobian::Complex)),
            (_, false, _) => enclose.in_models::<Cx<Ball>>().map(|split| split.map(Jacobian::WideComplex)),
        };
        Ok(if_defined(jacobian)?.flatten())
    }

    pub fn bound<H: Hints>(&self, weights: &[f64], sizes: &[f64], meter: &Meter) -> Metered<Option<Bounds>> {
        each!(self, split => bound::<H, _>(split, weights, sizes, meter))
    }

    /// For each row, a bound on each entry.
    pub fn sizes(&self) -> Sparse<Option<Magnitude>> {
        let bound =
            |size: f64| Magnitude::from_finite((size + f64::MIN_POSITIVE) * (1.0 + 8.0 * f64::EPSILON));
        each!(self, split => split.entries.map(|entry| bound(entry.mid.size() + entry.radius)))
    }

    /// Keeps only these rows, and these columns, which are in increasing order.
    pub fn restrict(&mut self, rows: &[usize], columns: &[usize]) {
        each!(self, split => (split.entries, split.shape) = (split.entries.part(rows, columns), Shape::default()));
    }
}

impl Enclose<'_> {
    fn split<K>(&self, entries: Sparse<Disc<K>>) -> Split<K> {
        Split { entries, bits: self.over.bits, shape: self.layout.shape() }
    }

    fn discs(&self) -> impl Iterator<Item = (&Cx<Float>, Magnitude)> {
        let radii = self
            .over
            .radii
            .iter()
            .map(|&radius| Magnitude::from_finite(radius).expect("the radii are finite"));
        self.over.centre.iter().zip(radii)
    }

    fn in_discs<K: Approx<Part = f64>>(&self) -> Metered<Split<K>> {
        let disc = |(centre, &radius)| Disc::<K>::around(&Cx::from_point(centre, DOUBLE_BITS), radius);
        let discs: Vec<_> = self.over.centre.iter().zip(self.over.radii).map(disc).collect();
        let coefficients = self.program.discs();
        let exactly = |z| Disc::point(K::from_doubles(z, DOUBLE_BITS));
        Ok(self
            .split(At::with(self.program, self.layout, &coefficients, &discs, exactly).jacobian(self.meter)?))
    }

    fn in_balls<T: Enclosing>(&self) -> Metered<Split<T::Mid>> {
        let bits = self.over.bits;
        let holding = |(centre, radius): (&Cx<Float>, _)| {
            T::from_ball(&centre.map(|mid| Ball { mid: mid.clone(), radius }), bits)
        };
        let balls = self.discs().map(holding).collect::<Vec<T>>();
        let coefficients = self.program.coefficients(bits, self.meter)?;
        let jacobian =
            At::new(self.program, self.layout, &coefficients, &balls, bits).jacobian(self.meter)?;
        Ok(self.split(jacobian.map(|entry| entry.to_disc(bits))))
    }

    fn in_models<T: Enclosing>(&self) -> Metered<Option<Split<T::Mid>>> {
        let Polydisc { bits, order, .. } = self.over;
        let Some(monomials) = Monomials::new(self.layout.size(), order)
            .filter(|all| all.fit(self.program, self.layout.algebra.dimension()))
        else {
            return Ok(None);
        };
        let variable = |(index, (centre, radius))| {
            Model::variable(T::from_point(centre, bits), radius, index, &monomials, bits)
        };
        let models: Vec<_> = self.discs().enumerate().map(variable).collect();
        let coefficients = self.program.coefficients::<T>(bits, self.meter)?.map(Model::constant);
        let exactly = |z| Model::constant(&T::from_doubles(z, bits));
        let jacobian =
            At::with(self.program, self.layout, &coefficients, &models, exactly).jacobian(self.meter)?;
        let unbounded = || Disc { mid: crate::number::Ring::zero(), radius: f64::INFINITY };
        Ok(Some(self.split(
            jacobian.map(|entry| entry.range(bits).map_or_else(unbounded, |range| range.to_disc(bits))),
        )))
    }
}
