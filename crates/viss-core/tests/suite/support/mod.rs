//! Published roots, and exact tests of a result's boxes.

pub mod planted;

use dashu_int::IBig;
use dashu_ratio::RBig;
use serde::Deserialize;
use viss_core::{Coordinate, Enclosure, Options, Point, Report, System};

/// A real and an imaginary part.
pub type Exact = [RBig; 2];

/// Reads a decimal, sharing nothing with the crate's own reader.
pub fn decimal(text: &str) -> RBig {
    let (digits, exponent) = text.split_once('e').map_or((text, 0), |(d, e)| (d, e.parse::<i64>().unwrap()));
    let places = exponent - digits.split_once('.').map_or(0, |(_, fraction)| fraction.len() as i64);
    let scale = RBig::from(IBig::from(10).pow(places.unsigned_abs() as usize));
    let integer = RBig::from(digits.replace('.', "").parse::<IBig>().unwrap());
    if places < 0 { integer / scale } else { integer * scale }
}

pub fn holds(enclosure: &Enclosure, value: &Exact, slack: &RBig) -> bool {
    let within = |[lo, hi]: &[String; 2], x: &RBig| decimal(lo) - slack <= *x && *x <= decimal(hi) + slack;
    within(&enclosure.re, &value[0]) && within(&enclosure.im, &value[1])
}

/// Whether the boxes of x hold `root` and those of b hold 0.
pub fn encloses(report: &Report, root: &[Exact], slack: &RBig) -> bool {
    report.inclusion.as_ref().is_some_and(|inclusion| {
        inclusion.x.iter().zip(root).all(|(x, value)| holds(x, value, slack))
            && inclusion.b.iter().all(|b| holds(b, &[RBig::ZERO, RBig::ZERO], &RBig::ZERO))
    })
}

/// The largest radius among the boxes of x and b.
pub fn radius(report: &Report) -> RBig {
    let inclusion = report.inclusion.as_ref().unwrap();
    let sides = inclusion.x.iter().chain(&inclusion.b).flat_map(|z| [&z.re, &z.im]);
    sides.map(|[lo, hi]| (decimal(hi) - decimal(lo)) / RBig::from(2)).max().unwrap()
}

/// `root`, each coordinate moved by up to `error` times `size` of its own size.
pub fn start(root: &[Exact], error: f64, seed: u64, size: impl Fn(f64) -> f64) -> Point {
    let mut rng = fastrand::Rng::with_seed(seed);
    let real = root.iter().all(|[_, im]| im.is_zero());
    let moved = |z: &Exact| {
        let [re, im] = z.each_ref().map(|part| part.to_f64().value());
        let mut step = || error * size(re.hypot(im)) * f64::from(rng.i32(-1000..=1000)) / 1000.0;
        Coordinate::new(re + step(), if real { 0.0 } else { im + step() })
    };
    root.iter().map(moved).collect::<Vec<_>>().into()
}

/// The monic polynomial in x with these roots, written out.
pub fn expanded(roots: impl Iterator<Item = RBig>) -> String {
    let coefficients = roots.fold(vec![RBig::ONE], |p, root| {
        let zero = [RBig::ZERO];
        zero.iter().chain(&p).zip(p.iter().chain(&zero)).map(|(lower, own)| lower - own * &root).collect()
    });
    coefficients.iter().enumerate().map(|(k, c)| format!("({c})*x^{k}")).collect::<Vec<_>>().join(" + ")
}

pub fn verify(equations: &[&str], point: &[f64], options: &Options) -> Report {
    System::parse(equations).unwrap().verify(point.to_vec(), options).unwrap()
}

#[track_caller]
pub fn assert_checks(report: &Report) {
    let system = report.system(viss_core::Limits::default()).unwrap();
    assert_eq!(system.check(report, &()).unwrap().reason, None, "{:?}", report.equations);
}

pub fn options(change: impl FnOnce(&mut Options)) -> Options {
    let mut options = Options::default();
    change(&mut options);
    options
}

#[derive(Deserialize)]
pub struct Case {
    pub name: String,
    pub kind: String,
    pub multiplicity: Option<usize>,
    pub corank_trace: Option<Vec<usize>>,
    variables: Vec<String>,
    equations: Vec<String>,
    root: Vec<[String; 2]>,
}

impl Case {
    pub fn all(file: &str) -> Vec<Case> {
        let path = format!("{}/tests/data/{file}.json", env!("CARGO_MANIFEST_DIR"));
        serde_json::from_str(&std::fs::read_to_string(path).unwrap()).unwrap()
    }

    pub fn named(name: &str) -> Case {
        ["paper", "field", "traps"].into_iter().flat_map(Case::all).find(|case| case.name == name).unwrap()
    }

    pub fn system(&self) -> System {
        System::builder().variables(&self.variables).parse(&self.equations).unwrap()
    }

    pub fn root(&self) -> Vec<Exact> {
        self.root.iter().map(|z| z.each_ref().map(|part| decimal(part))).collect()
    }

    /// The roots are given to 40 digits.
    pub fn is_enclosed_by(&self, report: &Report) -> bool {
        encloses(report, &self.root(), &decimal("1e-37"))
    }

    pub fn verify(&self, error: f64, seed: u64, options: &Options) -> Report {
        let relative = matches!(self.kind.as_str(), "regular" | "cluster");
        let point =
            start(
                &self.root(),
                error,
                seed,
                |size| if relative && size > 0.0 { size } else { size.max(1.0) },
            );
        self.system().verify(point, options).unwrap()
    }
}
