//! Systems with a planted root of known multiplicity, in disguise.

use dashu_ratio::RBig;
use fastrand::Rng;
use viss_core::System;

use super::Exact;

pub struct Planted {
    pub system: System,
    pub root: Vec<Exact>,
    /// `None` on a curve.
    pub multiplicity: Option<usize>,
}

fn fraction(rng: &mut Rng, most: i32) -> RBig {
    RBig::from(rng.i32(-most..=most)) / RBig::from(rng.u8(1..=5))
}

fn nonzero(rng: &mut Rng) -> RBig {
    RBig::from(rng.i32(1..=4) * if rng.bool() { 1 } else { -1 }) / RBig::from(rng.u8(1..=3))
}

/// A monomial of that degree in the first `variables` of u0, u1, ….
fn monomial(rng: &mut Rng, variables: usize, degree: usize) -> String {
    (0..degree).map(|_| format!("u{}", rng.usize(..variables))).collect::<Vec<_>>().join("*")
}

/// Equation i is u_i^m_i plus terms of higher weight, where u_i weighs 1/m_i. Such terms do not
/// change the multiplicity, which is the product of the m_i.
pub fn isolated(seed: u64) -> Planted {
    let rng = &mut Rng::with_seed(seed);
    let breadth = 1 + seed as usize % 4;
    let highest = [7, 4, 3, 3][breadth - 1];
    let regular = rng.usize(..=2);
    let orders: Vec<usize> =
        (0..breadth + regular).map(|i| if i < breadth { rng.usize(2..=highest) } else { 1 }).collect();
    let mut equations = Vec::new();
    for (index, order) in orders.iter().enumerate() {
        let mut equation = format!("u{index}^{order}");
        for _ in 0..rng.usize(..=3) {
            let factors: Vec<usize> = (0..rng.usize(2..=5)).map(|_| rng.usize(..orders.len())).collect();
            if factors.iter().map(|&i| 420 / orders[i]).sum::<usize>() > 420 {
                let factors: Vec<String> = factors.iter().map(|i| format!("u{i}")).collect();
                equation += &format!(" + ({})*{}", nonzero(rng), factors.join("*"));
            }
        }
        equations.push(equation);
    }
    disguise(rng, equations, Some(orders.iter().product()))
}

/// A simple root, of a linear system for every third seed, whose Jacobian has a singular value down to 1e-4.
pub fn simple(seed: u64) -> Planted {
    let rng = &mut Rng::with_seed(seed);
    let size = rng.usize(1..=5);
    let equation = |index| {
        let slope = if index == 0 { rng.i32(-4..=0) } else { 0 };
        let bend = u8::from(!seed.is_multiple_of(3));
        format!("1e{slope}*u{index} + {bend}*({})*{}", nonzero(rng), monomial(rng, size, 2))
    };
    let equations = (0..size).map(equation).collect();
    disguise(rng, equations, Some(1))
}

/// Every equation vanishes on the curve u_i = u0^2 (i ≥ 1), through the origin. With factors that
/// vanish there too, the origin is an embedded point or lies on further components.
pub fn on_a_curve(seed: u64) -> Planted {
    let rng = &mut Rng::with_seed(seed);
    let variables = rng.usize(2..=3);
    let bend = if rng.bool() { " - u0^2" } else { "" };
    let equation = |_| {
        let term = |i| {
            let degree = rng.usize(..=2);
            let factor = if degree == 0 { "1".into() } else { monomial(rng, variables, degree) };
            format!(
                "({})*(u{i}{bend})*({factor} + ({})*{})",
                nonzero(rng),
                fraction(rng, 2),
                monomial(rng, variables, degree.max(1))
            )
        };
        (1..variables).map(term).collect::<Vec<_>>().join(" + ")
    };
    let equations = (0..variables).map(equation).collect();
    disguise(rng, equations, None)
}

/// Shifts, stretches and shears the variables, then mixes and scales the equations.
fn disguise(rng: &mut Rng, mut equations: Vec<String>, multiplicity: Option<usize>) -> Planted {
    let size = equations.len();
    let complex = rng.bool();
    let root: Vec<Exact> =
        (0..size).map(|_| [fraction(rng, 12), if complex { fraction(rng, 6) } else { RBig::ZERO }]).collect();
    let stretched = |(index, [re, im]): (usize, &Exact)| {
        format!("({})*1e{}*(x{index} - ({re}) - ({im})*I)", nonzero(rng), rng.i32(-1..=1))
    };
    let mut coordinates: Vec<String> = root.iter().enumerate().map(stretched).collect();
    for rows in [&mut coordinates, &mut equations] {
        for _ in 0..2 * (size - 1) {
            let to = rng.usize(..size);
            let offset = rng.usize(1..size);
            rows[to] = format!("{} + ({})*({})", rows[to], fraction(rng, 3), rows[(to + offset) % size]);
        }
        rng.shuffle(rows);
    }
    let mut builder = System::builder().variables((0..size).map(|index| format!("x{index}")));
    for (index, coordinate) in coordinates.into_iter().enumerate() {
        builder = builder.constant(format!("u{index}"), coordinate);
    }
    let scaled = equations.iter().map(|equation| format!("1e{}*({equation})", rng.i32(-6..=6)));
    Planted { system: builder.parse(scaled).unwrap(), root, multiplicity }
}
