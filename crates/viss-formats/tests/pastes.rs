//! What other programs print: every number is used, left out on purpose, refused or warned of.

use fastrand::Rng;
use viss_core::Limits;
use viss_formats::Problem;

const NAMES: [&str; 4] = ["w", "x", "y", "z"];

fn read(file: &str) -> Result<Problem, String> {
    viss_formats::read(file.as_bytes(), None, Limits::default()).map_err(|error| error.to_string())
}

fn points(problem: &Problem) -> Vec<Vec<(f64, f64)>> {
    problem
        .points
        .iter()
        .map(|point| point.coordinates().unwrap().iter().map(|z| (z.re(), z.im())).collect())
        .collect()
}

/// How a program prints a list of points. `@` stands for a name or a row's number, and `?` for what is inside.
struct Style {
    list: &'static str,
    between: &'static str,
    rows: &'static [&'static str],
    comma: &'static str,
    entry: &'static str,
    /// What follows an imaginary part, and whether its sign has spaces.
    unit: (&'static str, bool),
    header: &'static str,
}

const PLAIN: Style =
    Style { list: "?", between: "\n", rows: &["?"], comma: " ", entry: "?", unit: ("i", false), header: "" };
const STYLES: [Style; 12] = [
    PLAIN,
    Style { list: "[?]", between: "\n ", rows: &["[?]"], unit: ("j", false), ..PLAIN },
    Style {
        list: "array([?])",
        between: ",\n       ",
        rows: &["[?]"],
        comma: ", ",
        unit: ("j", false),
        ..PLAIN
    },
    Style { list: "[?]", between: ", ", rows: &["(?)"], comma: ", ", unit: ("*I", true), ..PLAIN },
    Style {
        list: "[?]",
        between: ", ",
        rows: &["{?}"],
        comma: ", ",
        entry: "@: ?",
        unit: ("*I", true),
        ..PLAIN
    },
    Style { rows: &["Matrix([?])"], comma: ", ", entry: "[?]", unit: ("*I", true), ..PLAIN },
    Style { list: "{?}", between: ", ", rows: &["{?}", "(?)"], comma: ", ", unit: ("*ii", false), ..PLAIN },
    Style {
        list: "{?}",
        between: ",\n ",
        rows: &["{?}"],
        comma: ", ",
        entry: "@ -> ?",
        unit: (" I", true),
        ..PLAIN
    },
    Style { rows: &["ComplexF64[?]"], comma: ", ", unit: ("im", true), ..PLAIN },
    Style { rows: &["@  ?"], comma: "  ", unit: ("j", false), header: "   ?\n", ..PLAIN },
    Style { rows: &["@,?"], comma: ",", unit: ("j", false), header: ",?\n", ..PLAIN },
    Style { unit: ("j", false), header: "# ?\n", ..PLAIN },
];

fn print(style: &Style, points: &[Vec<(f64, f64)>], rng: &mut Rng) -> String {
    let mut order: Vec<usize> = (0..points[0].len()).collect();
    if style.entry.contains('@') || !style.header.is_empty() {
        rng.shuffle(&mut order);
    }
    let is_scientific = rng.bool();
    let gap = if style.unit.1 { " " } else { "" };
    let real = |x: f64| if is_scientific { format!("{x:e}") } else { format!("{x:?}") };
    let number = |(re, im): (f64, f64)| match im {
        0.0 => real(re),
        _ => format!(
            "{}{gap}{}{gap}{}{}",
            real(re),
            if im < 0.0 { '-' } else { '+' },
            real(im.abs()),
            style.unit.0
        ),
    };
    let row = |(index, point): (usize, &Vec<(f64, f64)>)| {
        let entries: Vec<String> = order
            .iter()
            .map(|&i| style.entry.replace('@', NAMES[i]).replace('?', &number(point[i])))
            .collect();
        style.rows[rng.usize(..style.rows.len())]
            .replace('@', &index.to_string())
            .replace('?', &entries.join(style.comma))
    };
    let rows: Vec<String> = points.iter().enumerate().map(row).collect();
    let names: Vec<&str> = order.iter().map(|&i| NAMES[i]).collect();
    style.header.replace('?', &names.join(style.comma)) + &style.list.replace('?', &rows.join(style.between))
}

#[test]
fn random_points_read_back_the_same_in_every_style() {
    for seed in 0..1200 {
        let rng = &mut Rng::with_seed(seed);
        let size = rng.usize(2..=4);
        let is_real = rng.bool();
        let part = |rng: &mut Rng| f64::from(rng.i32(-99_999..=99_999)) / 64.0 * 10f64.powi(rng.i32(-9..=3));
        let printed: Vec<Vec<_>> = (0..rng.usize(1..=5))
            .map(|_| (0..size).map(|_| (part(rng), if is_real { 0.0 } else { part(rng) })).collect())
            .collect();
        let system: String = NAMES[..size].iter().map(|name| format!("{name}^2 - 1\n")).collect();
        let file = format!("{system}\n{}\n", print(&STYLES[seed as usize % STYLES.len()], &printed, rng));
        let problem = read(&file).unwrap_or_else(|error| panic!("{file}{error}"));
        assert_eq!((points(&problem), problem.warnings), (printed, Vec::new()), "{file}");
    }
}

#[test]
fn what_looks_like_something_else_is_read_as_it_was_meant() {
    let real = |file: &str| points(&read(file).unwrap()).concat().iter().map(|z| z.0).collect::<Vec<_>>();
    assert_eq!(real("x^2 - 1e-4\n\n[-0.01  0.01]\n"), [-0.01, 0.01]);
    assert_eq!(points(&read("x^2 - 1\n\n1 2\n").unwrap()), [[(1.0, 2.0)]]);
    let full_output =
        "(array([1., 2.]), {'nfev': 9, 'fjac': array([[-1., 0.], [0., -1.]])}, 1, 'The solution converged.')";
    let problem =
        viss_formats::read(b"x - 1\ny - 2", Some(full_output.as_bytes()), Limits::default()).unwrap();
    assert_eq!(points(&problem), [[(1.0, 0.0), (2.0, 0.0)]]);
    assert_eq!(real("x - 1\ny - 2\n\nY,X\n2,1\n"), [1.0, 2.0]);
    assert_eq!(
        real(
            "x - 1\ny - 2\n\n message: The solution converged.\n success: True\n     fun: [ 0.000e+00  0.000e+00]\n       x: [ 1.000e+00  2.000e+00]\n    fjac: [[-1.000e+00  0.000e+00]\n           [ 0.000e+00 -1.000e+00]]\n"
        ),
        [1.0, 2.0]
    );
}

#[test]
fn equations_as_programs_hold_them() {
    for (file, first) in [
        ("['x**2 - y', 'x*y - 1']", "x^2 - y"),
        ("f1 = x^2 - y\nf2 = x*y - 1", "x^2 - y"),
        ("I[1]=x^2-y\nI[2]=x*y-1", "x^2 - y"),
        ("k1 = 8.0\nx^2 - k1*y\nx*y - 1", "x^2 - (8.0)*y"),
        ("R = QQ[x,y]\nideal(x^2-y, x*y-1)", "x^2 - y"),
        ("x,y\n0\nx^2-y,\nx*y-1", "x^2 - y"),
        ("ring r = 0,(x,y),dp;\nideal I = x2-y, xy-1;", "x^2 - y"),
    ] {
        let problem = read(&format!("{file}\n\n1 1\n")).unwrap_or_else(|error| panic!("{file}: {error}"));
        assert_eq!(problem.system.equations(), [first, "x*y - 1"], "{file}");
    }
}

#[test]
fn what_cannot_be_read_has_its_real_cause() {
    for (file, words) in [
        ("x - 1\ny - 2\n\n[[1. 2.]\n ...\n [3. 4.]]", "left values out"),
        ("\\frac{x^{2}}{2} - 1\n1.4", "LaTeX"),
        ("\u{1b}[32mx^2\u{1b}[0m - 2\n1.4", "colour"),
        ("GroebnerBasis([x - y, y**2 - 1], x, y, domain='ZZ', order='lex')\n1 1", "`exprs`"),
        ("x,y\n65521\nx^2-y,\nx*y-1\n\n1 1", "modulo"),
        ("R = ZZ/101[x]\nx^2 - 1\n\n1", "modulo"),
        ("x - zeta(x)\n\n1", "the function `zeta`"),
    ] {
        let error = read(file).err().unwrap_or_default();
        assert!(error.contains(words), "{file}: {error}");
    }
}

#[test]
fn every_list_of_phcpack_is_read_whatever_its_banner() {
    let list = |banner: &str, x: i32| {
        format!(
            "{banner}\n1 1\n=====\nsolution 1 :\nt : 1.0E+00 0.0E+00\nm : 1\nthe solution for t :\n x : {x}.0E+00 0.0E+00\n== err : 0.0E+00 = rco : 1.0E+00 = res : 0.0E+00 ==\n"
        )
    };
    let problem = read(&format!(
        "1\n x^2 - 1;\n\n{}\n{}",
        list("THE GENERATING SOLUTIONS :", 1),
        list("THE SOLUTIONS :", -1)
    ))
    .unwrap();
    assert_eq!(points(&problem).len(), 2);
}

#[test]
fn the_lists_of_sympy_and_phcpy_and_the_names_of_msolve_are_read() {
    assert_eq!(points(&read("x^2 + 1\n[-I, I]").unwrap()), [[(0.0, -1.0)], [(0.0, 1.0)]]);
    let apart = viss_formats::read(b"x^2 + 1", Some(b"[-I, I]"), Limits::default()).unwrap();
    assert_eq!(apart.points.len(), 2);
    let solution = "t :  1.0E+00   0.0E+00\nm : 1\nthe solution for t :\n y :  2.0E+00   0.0E+00\n x : -1.0E+00   5.0E-01\n== err :  0.0E+00 = rco :  1.0E+00 = res :  0.0E+00 =";
    for strings in
        [format!("{solution}\n{solution}"), format!("['{0}', '{0}']", solution.replace('\n', "\\n"))]
    {
        let apart = viss_formats::read(b"x - y\nx*y", Some(strings.as_bytes()), Limits::default()).unwrap();
        for problem in [apart, read(&format!("x - y\nx*y\n{strings}")).unwrap()] {
            assert_eq!(points(&problem), [[(-1.0, 0.5), (2.0, 0.0)]; 2]);
        }
    }
    let msolve = read("_xx[1], _xx[2]\n0\n_xx[1]^2 - 2,\n_xx[2] - _xx[1]\n\n1.4 1.4").unwrap();
    assert_eq!(msolve.system.variables(), ["_xx_1", "_xx_2"]);
}

#[test]
fn an_interval_or_an_inequality_among_points_gets_a_warning() {
    assert!(read("x^2 - 2\n-1, 5").unwrap().warnings[0].contains("for an interval"));
    let bounded = read("x^2 - 2\n0 <= x <= 2\n1.4").unwrap();
    assert!(bounded.system.has_a_region() && bounded.warnings[0].contains("only for a solve"));
    assert!(read("x^2 - 2\n0 <= y\n1.4").unwrap_err().starts_with("line 2, column 6"));
}
