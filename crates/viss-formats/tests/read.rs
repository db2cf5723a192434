//! Each format, in the forms that users' files take. `data/` holds output of `phc -b -0` (2.4.86).

use viss_core::{Coordinate, Limits};
use viss_formats::Problem;

const BERTINI: &str = "% Ojika1\nCONFIG\n  MPTYPE: 2;\nEND;\nINPUT\n  variable_group x, y;\n  function f, g;\n  \
    constant c;\n  c = 3/2;\n  s = y^2;  % a subfunction\n  f = x^2 + y - 3;\n  g = x + s/8 - c;\nEND;\n";
const ALPHA: &str = "2 2\n\n3\n2 0 1 0\n0 1 1 0\n0 0 -3 0\n3\n1 0 1 0\n0 2 1/8 0\n0 0 -3/2 1\n";
const COUNTED: &str = "2\n\n1.5e+00 -0.25\n2 0\n\n-3/1 0\n-6 0\n";
const PLAIN: &str = "x^2 + y = 3\nx + y^2/8 = 3/2\n";
const OJIKA1: &str = include_str!("data/ojika1.appended");

fn read(first: impl AsRef<[u8]>, second: Option<&str>) -> Result<Problem, String> {
    let second = second.map(str::as_bytes);
    viss_formats::read(first.as_ref(), second, Limits::default()).map_err(|error| error.to_string())
}

fn points(problem: &Problem) -> Vec<Vec<[f64; 2]>> {
    let parts = |z: &Coordinate| [z.re(), z.im()];
    problem.points.iter().map(|point| point.coordinates().unwrap().iter().map(parts).collect()).collect()
}

/// What [`COUNTED`] and each table below hold.
fn two_points() -> [[[f64; 2]; 2]; 2] {
    [[[1.5, -0.25], [2.0, 0.0]], [[-3.0, 0.0], [-6.0, 0.0]]]
}

#[test]
fn bertini_with_its_points_in_either_order_or_appended() {
    let appended = format!("{BERTINI}\n{COUNTED}");
    for (first, second) in [(BERTINI, Some(COUNTED)), (COUNTED, Some(BERTINI)), (&appended, None)] {
        let problem = read(first, second).unwrap();
        assert_eq!(problem.system.equations(), ["x^2 + y - 3", "x + (y^2)/8 - (3/2)"]);
        assert_eq!(points(&problem), two_points());
    }
}

#[test]
fn alpha_certified_with_a_complex_coefficient() {
    let problem = read(ALPHA, Some(COUNTED)).unwrap();
    assert_eq!(
        problem.system.equations(),
        ["(1)*x1^2 + (1)*x2 + (-3)", "(1)*x1 + (1/8)*x2^2 + (-3/2 + (1)*I)"]
    );
    assert_eq!(points(&problem), two_points());
}

#[test]
fn phcpack_matches_coordinates_by_name_even_if_they_are_called_t_and_m() {
    let file = "2\n t**2 - 2*t\n + 1;\n m - (0.5 + 2.5E-01*i)*t;\n\nTITLE : a; title\n\nTHE SOLUTIONS :\n1 2\n=====\n\
        solution 1 :\nt : 1.0E+00 0.0E+00\nm : 2\nthe solution for t :\n m : 5.0E-01 2.5E-01\n t : 1.0E+00 0.0E+00\n\
        == err : 1.0E-08 = rco : 1.0E-08 = res : 1.0E-08 ==\n";
    let problem = read(file, None).unwrap();
    assert_eq!(problem.system.variables(), ["m", "t"]);
    assert_eq!(problem.system.equations(), ["t^2 - 2*t + 1", "m - (0.5 + 2.5E-01*I)*t"]);
    assert_eq!(points(&problem), [[[0.5, 0.25], [1.0, 0.0]]]);
}

#[test]
fn phcpacks_report_keeps_the_root_that_its_last_list_lacks() {
    let points = points(&read(include_str!("data/cbms1.out"), None).unwrap());
    assert_eq!(points.len(), 17);
    assert_eq!(points.iter().filter(|point| *point == &[[0.0; 2]; 3]).count(), 1);
}

#[test]
fn tables_as_programs_print_them() {
    let tables = [
        "1.5-0.25i 2\n-3 -6",
        "1.5 -0.25 2 0\n-3 0 -6 0",
        "y,x\n2,1.5-0.25i\n-6,-3",
        "\"y\";\"x\"\n2;1.5-0.25i\n;\n-6;-3",
        "x_re\tx_im\ty_re\ty_im\n1.5\t-0.25\t2\t0\n-3\t0\t-6\t0",
        "[[ 1.5-0.25j  2. +0.j  ]\n [-3. +0.j   -6.   +0.j  ]]",
        "array([[1.5-0.25j, 2.e+00+0.j],\n       [-3.+0.j, -6.+0.j]])",
        "ComplexF64[1.5 - 0.25im, 2.0 + 0.0im]\nComplexF64[-3.0 + 0.0im, -6.0 - 0.0im]",
        "[{y: 2, x: 3/2 - I/4}, {x: -3, y: -6}]",
        "{{x -> 1.5 - 2.5*^-1*I, y -> 2.}, {x -> -3., y -> -6.}}",
        "{x = 1.5-.25*I, y = 2.}, {x = -3., y = -6.}",
        "   1.5000 - 0.2500i   2.0000 + 0.0000i\n  -3.0000 + 0.0000i  -6.0000 + 0.0000i",
        "[1.5-0.25i, 2; -3, -6]",
        "(1.5-0.25j, 2)\n(−3, −6)",
    ];
    for table in tables {
        for problem in [read(format!("{PLAIN}\n{table}\n"), None), read(PLAIN, Some(table))] {
            assert_eq!(
                points(&problem.unwrap_or_else(|error| panic!("{table}: {error}"))),
                two_points(),
                "{table}"
            );
        }
    }
}

#[test]
fn lists_of_equations_as_programs_print_them() {
    let lists = [
        "x^2 - y; x*y - 1;",
        "[x**2 - y, x*y - 1]",
        "{x^2 - y == 0,\n x y - 1 == 0}",
        "ideal(x^2-y,x*y-1)",
        "Matrix([[x**2 - y], [x*y - 1]])",
        "2 variables: x, y\n\n x² - y\n x*y - 1",
        "A parabola and a hyperbola\n==========\nx^2 - ...\n y  % a comment\nx*y - 1",
    ];
    for list in lists {
        let problem = read(format!("{list}\n1 1\n"), None).unwrap_or_else(|error| panic!("{list}: {error}"));
        assert_eq!(problem.system.equations(), ["x^2 - y", "x*y - 1"], "{list}");
    }
}

#[test]
fn encodings_line_ends_blank_lines_and_titles_change_nothing() {
    let files =
        [OJIKA1.into(), format!("{BERTINI}{COUNTED}"), format!("{ALPHA}{COUNTED}"), format!("{PLAIN}1 2\n")];
    for file in files {
        let utf16 = |text: &str, bytes: fn(u16) -> [u8; 2]| text.encode_utf16().flat_map(bytes).collect();
        let marked = format!("\u{feff}{file}");
        let variants: [Vec<u8>; 10] = [
            marked.clone().into(),
            utf16(&marked, u16::to_le_bytes),
            utf16(&marked, u16::to_be_bytes),
            utf16(&file, u16::to_le_bytes),
            file.replace('\n', "\r\n").into(),
            file.replace('\n', "\r").into(),
            file.replace(' ', "\u{a0}").into(),
            format!("\n\n{}", file.replace('\n', " \n\n")).into(),
            format!("Results of the second run\n\n{file}").into(),
            [b"R\xe9sultats\n", file.as_bytes()].concat(),
        ];
        let clean = read(&file, None).unwrap();
        for (index, variant) in variants.iter().enumerate() {
            let problem = read(variant, None).unwrap_or_else(|error| panic!("{index} of {file}: {error}"));
            assert_eq!(
                (problem.system.equations(), &problem.points),
                (clean.system.equations(), &clean.points)
            );
        }
    }
    assert_eq!(read(b"x\xb2 - 2\n1.4\n", None).unwrap().system.equations(), ["x^2 - 2"]);
}

#[test]
fn what_is_ambiguous_or_unsupported_is_refused_at_its_place() {
    let bertini = |from, to| format!("{}{COUNTED}", BERTINI.replace(from, to));
    let refused = [
        (format!("{PLAIN}1,5 2,5\n"), "line 3, column 2: a comma inside a number"),
        (format!("{PLAIN}1,5;2,5\n"), "line 3, column 2: a comma inside a number"),
        (format!("{PLAIN}1,5,2,5\n"), "line 3, column 2: a comma inside a number"),
        (format!("{PLAIN}1 2 3\n"), "line 3, column 1: a row needs a number for each variable: 2, not 3"),
        (format!("{PLAIN}1.0e-03 *\n1 2\n"), "line 3, column 1: a factor for the whole table"),
        (PLAIN.into(), "line 2, column 16: there are no points"),
        ("x - 0,5\n1\n".into(), "line 1, column 6: a comma inside a number"),
        ("2\n x + y + z;\n x - y;\n".into(), "line 1, column 1: 2 unknowns are announced"),
        (OJIKA1.replace("4 2\n", "5 2\n"), "line 6, column 1: 5 solutions are announced"),
        (bertini("variable_group", "hom_variable_group"), "line 6, column 3: a homogeneous variable group"),
        (bertini("constant", "random"), "line 8, column 3: a `random` has no fixed value"),
        (bertini("y^2;", "conj(y);"), "line 10, column 7: the function `conj`"),
        (format!("{BERTINI}1\n\n1 0\n1 0\n2 0\n"), "line 14, column 1: this count needs 2 lines"),
    ];
    for (file, words) in refused {
        let error = read(&file, None).err().unwrap_or_default();
        assert!(error.starts_with(words), "{file}: {error}");
    }
}

#[test]
fn a_bad_row_keeps_its_place_and_says_where_it_is() {
    let problem = read(format!("{PLAIN}1 2\nNaN 3\n4 5\n"), None).unwrap();
    let faults: Vec<_> =
        problem.points.iter().map(|point| point.coordinates().err().map(|fault| &fault[..16])).collect();
    assert_eq!(faults, [None, Some("line 4, column 1"), None]);
}

#[test]
fn a_bad_first_row_is_not_taken_for_a_title() {
    for table in ["x,y\nn/a,2\n4,5", "x y\n---\n#N/A 2\n4 5", "Run 2\nn/a 2.5\n4 5"] {
        let problem = read(PLAIN, Some(table)).unwrap();
        let readable: Vec<bool> = problem.points.iter().map(|point| point.coordinates().is_ok()).collect();
        assert_eq!(readable, [false, true], "{table}");
    }
    let problem = read(PLAIN, Some("x,y,note\n1,2,good")).unwrap();
    assert_eq!(points(&problem), [[[1.0, 0.0], [2.0, 0.0]]]);
    assert!(problem.warnings[0].contains("`note`"), "{:?}", problem.warnings);
}
