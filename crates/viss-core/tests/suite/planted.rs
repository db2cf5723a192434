//! Seeded properties of systems whose roots were planted and then disguised.

use dashu_ratio::RBig;
use rayon::prelude::*;
use viss_core::{Options, Report};

use crate::support::planted::{Planted, isolated, on_a_curve};
use crate::support::{encloses, holds, start};

fn verify(planted: &Planted, seed: u64) -> Report {
    let point = start(&planted.root, 1e-6, seed, |size| size.max(1.0));
    planted.system.verify(point, &Options::default()).unwrap()
}

#[test]
fn no_box_misses_its_root_and_95_in_100_verify() {
    const SYSTEMS: u64 = 200;
    let verifies = |&seed: &u64| {
        let planted = isolated(seed);
        let report = verify(&planted, seed);
        let Some(proved) = report.proved else { return false };
        assert!(encloses(&report, &planted.root, &RBig::ZERO), "seed {seed}");
        let bounds = proved.multiplicity;
        let truth = planted.multiplicity.unwrap();
        assert!(bounds.min <= truth && bounds.max.is_none_or(|max| truth <= max), "seed {seed}");
        assert!(proved.isolated != Some(false) && proved.unperturbed != Some(false), "seed {seed}");
        let is_real = planted.root.iter().all(|[_, im]| im.is_zero());
        assert_ne!(proved.real, Some(!is_real), "seed {seed}");
        true
    };
    let verified = (0..SYSTEMS).into_par_iter().filter(verifies).count() as u64;
    assert!(100 * verified >= 95 * SYSTEMS, "{verified} of {SYSTEMS}");
}

#[test]
fn no_point_of_a_curve_is_called_isolated() {
    let passes_the_test = |&seed: &u64| {
        let planted = on_a_curve(seed);
        let report = verify(&planted, seed);
        let Some(proved) = report.proved else { return false };
        // The given system may have an isolated root nearby, but not at the planted point.
        let x = &report.inclusion.as_ref().unwrap().x;
        let at_the_point = x.iter().zip(&planted.root).all(|(x, value)| holds(x, value, &RBig::ZERO));
        if at_the_point && proved.unperturbed != Some(false) {
            assert!(proved.isolated != Some(true) && proved.multiplicity.max.is_none(), "seed {seed}");
        }
        at_the_point
    };
    // The embedded points pass the paper's test, so only the further arguments hold back.
    assert!((0..40).into_par_iter().filter(passes_the_test).count() > 0);
}
