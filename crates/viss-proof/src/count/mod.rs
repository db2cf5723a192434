//! How many roots the given system has in a region, counted with multiplicity.
//!
//! Two separate proofs meet here: at least μ roots in a small polydisc, and at most μ in a large one.
//! Both rest on inequalities alone, so they hold for every choice of the uncertain constants, and for
//! analytic systems. `reduction` leaves d polynomials in d variables, and `polynomials` counts those.

mod polynomials;
mod reduction;

pub use polynomials::{Multipliers, Polynomials, SimpleRoot};
pub use reduction::{Frame, Reduced, Reduction, reduce};

use crate::boxes::{self, Rectangle};
use crate::claims::Root;
use crate::krawczyk::Certificate;
use crate::number::{Ball, Cx, Float, Magnitude};
use crate::program::{Identity, Program};

/// At least `count` roots lie in these rectangles.
#[derive(Clone, Debug)]
pub struct AtLeast {
    program: Identity,
    count: usize,
    place: Vec<Cx<Ball>>,
}

/// At most `count` roots lie in the open polydisc, and all of those are isolated.
#[derive(Clone, Debug)]
pub struct AtMost {
    program: Identity,
    count: usize,
    centre: Vec<Cx<Float>>,
    radii: Vec<Magnitude>,
}

impl AtLeast {
    /// By the multiplicity of a root of the given system. It says nothing of uncertain constants.
    pub fn at_root(root: &Root) -> Option<AtLeast> {
        let facts = root.facts();
        let certificate = root.certificate();
        let place =
            (0..certificate.system().layout().variables()).map(|i| certificate.component(i)).collect();
        (facts.unperturbed == Some(true)).then_some(AtLeast {
            program: certificate.program(),
            count: facts.at_least,
            place,
        })
    }

    pub fn count(&self) -> usize {
        self.count
    }

    pub fn place(&self) -> &[Cx<Ball>] {
        &self.place
    }
}

impl AtMost {
    /// Where a simple root is unique. It says nothing of uncertain constants.
    pub fn around_simple_root(certificate: &Certificate) -> Option<AtMost> {
        let radii = certificate
            .region()
            .iter()
            .map(|&radius| Magnitude::from_finite(radius))
            .collect::<Option<_>>()?;
        let simple = certificate.system().deflation().factors.is_empty();
        simple.then(|| AtMost {
            program: certificate.program(),
            count: 1,
            centre: certificate.guess().centre.clone(),
            radii,
        })
    }

    pub fn count(&self) -> usize {
        self.count
    }
}

/// Success guarantees that the system of `program` has exactly that many roots in `inner`, and no
/// other in `outer`, which holds `inner`. Failure claims nothing.
pub fn confirm(
    program: &Program,
    at_least: &AtLeast,
    at_most: &AtMost,
    inner: &[Rectangle],
    outer: &[Rectangle],
) -> Option<usize> {
    let size = at_least.place.len();
    let fits = |i: usize| {
        boxes::contains(&inner[i], &at_least.place[i])
            && boxes::lies_within(&inner[i], &outer[i])
            && boxes::lies_in_disc(&outer[i], &at_most.centre[i], at_most.radii[i])
    };
    let proved = [at_least.program, at_most.program] == [program.identity(); 2]
        && at_least.count == at_most.count
        && at_least.count > 0
        && [inner.len(), outer.len(), at_most.radii.len()] == [size; 3]
        && (0..size).all(fits);
    proved.then_some(at_least.count)
}
