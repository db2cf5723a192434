//! How other programs print expressions and numbers, and what must be refused.

use viss_core::{Coordinate, ErrorKind, Options, Status, System};

use crate::support::{decimal, holds};

/// Whether `text` is exactly `value` at x = 3, y = 5, by proving that z = `text` has that root.
fn has_value(text: &str, [x, y]: [&str; 2], value: [&str; 2]) -> bool {
    let builder = || System::builder().variables([x, y, "z"]);
    let echoed = builder().parse([text, x, y]).unwrap_or_else(|error| panic!("{text}: {error}"));
    let echo = format!("z - ({})", echoed.equations()[0]);
    let system = builder().parse([format!("{x} - 3"), format!("{y} - 5"), echo]).unwrap();
    let [re, im] = value.map(|part| part.parse().unwrap());
    let start = [3.0.into(), 5.0.into(), Coordinate::new(re, im)];
    let inclusion = system.verify(start, &Options::default()).unwrap().inclusion;
    inclusion.is_some_and(|inclusion| holds(&inclusion.x[2], &value.map(decimal), &decimal("0")))
}

#[test]
fn expressions_mean_what_their_language_means() {
    let expressions = [
        ("x**2*y/8 - y*(1 + 2*I)", ["0.625", "-10"]),
        ("x.^2 .* y ./ 4", ["11.25", "0"]),
        ("x²y + y³", ["170", "0"]),
        ("1//8*x", ["0.375", "0"]),
        ("2x + 2y^2", ["56", "0"]),
        ("x y + 2(x + 1)(y - 1)", ["47", "0"]),
        ("x^2 = y + 1", ["3", "0"]),
        ("x == -y", ["8", "0"]),
        ("Eq(x*y, y - x)", ["13", "0"]),
        ("Sqrt[2]*2^(1/2)*x", ["6", "0"]),
        ("2.5*^-7*x", ["7.5e-7", "0"]),
        ("2e3*x + 1.E0 + .5", ["6001.5", "0"]),
        ("(1 + 2im)*x + .5*ii + 2j + 1i", ["3", "9.5"]),
        ("−x − −y", ["2", "0"]),
        ("-x^2 + 2^3^2", ["503", "0"]),
        ("x/2/5", ["0.3", "0"]),
        ("x +- 2^-2*y", ["1.75", "0"]),
        ("sqrt(-4)*x", ["0", "6"]),
        ("0.1*x - 3/10", ["0", "0"]),
    ];
    for (text, value) in expressions {
        assert!(has_value(text, ["x", "y"], value), "{text}");
    }
    assert!(has_value("x[1]*x(2) + x₁", ["x[1]", "x[2]"], ["18", "0"]));
    assert!(has_value("2i + e^2", ["i", "e"], ["31", "0"]));
    assert!(!has_value("x/2*5", ["x", "y"], ["0.3", "0"]));
}

#[test]
fn numbers_are_read_as_their_language_prints_them() {
    let numbers = [
        ("1.0 + 0.75*I", 1.0, 0.75),
        ("(0.5-3j)", 0.5, -3.0),
        ("np.complex128(1+2j)", 1.0, 2.0),
        ("toCC(.25p53,.5p53e1)", 0.25, 5.0),
        ("0.5 - 0.75im", 0.5, -0.75),
        ("1.-.25e1*I", 1.0, -2.5),
        ("1.5`20. + 2.5*^1*I", 1.5, 25.0),
        ("1.0000 + 2.0000i", 1.0, 2.0),
        ("−3/4", -0.75, 0.0),
    ];
    for (text, re, im) in numbers {
        assert_eq!(text.parse::<Coordinate>().unwrap(), Coordinate::new(re, im), "{text}");
    }
}

#[test]
fn what_is_ambiguous_or_unsupported_is_refused_at_its_place() {
    let refused = [
        ("x - 1,5", "column 6: a comma inside a number"),
        ("x² + conj(x)", "column 6: the function `conj`"),
        ("zeta(x)", "column 1: the function `zeta`"),
        ("1/2x", "column 4: `1/2x` is ambiguous"),
        ("x/(3 - 3)", "column 3: "),
        ("x/(sqrt(2)^2 - 2)", "column 3: "),
        ("x + log(0)", "column 5: "),
        ("x +\n(2", "line 2, column 3: expected `)`"),
        ("x < 1", "column 3: an inequality"),
        ("x 2", "column 3: expected an operator"),
        ("x + y", "column 5: `y` is neither"),
        ("", "column 1: expected a number"),
    ];
    for (text, words) in refused {
        let error = System::builder().variables(["x"]).parse([text]).unwrap_err();
        assert!(error.to_string().starts_with(&format!("equation 1, {words}")), "{text}: {error}");
    }
}

#[test]
fn what_would_fill_the_memory_is_past_a_limit() {
    let brackets = format!("{}x{}", "(".repeat(100_000), ")".repeat(100_000));
    let signs = format!("{}x", "-".repeat(100_000));
    let powers = format!("x{}", "^1".repeat(100_000));
    for text in [
        "x - 9^9^9^9",
        "x - 1e999999999",
        "x - 1e-999999999",
        "((x^900)^900)^900",
        &brackets,
        &signs,
        &powers,
    ] {
        let error = System::parse([text]).unwrap_err();
        assert!(error.kind() == ErrorKind::Limit && error.cause().contains("limit"), "{error}");
    }
    let doubling = (0..80).fold(System::builder().constant("a0", "x"), |builder, i| {
        builder.constant(format!("a{}", i + 1), format!("a{i} + a{i}"))
    });
    assert_eq!(doubling.parse(["a80"]).unwrap_err().kind(), ErrorKind::Limit);
}

#[test]
fn generated_names_avoid_the_users() {
    let system = System::parse(["b1^2 + lambda1 - 3", "b1 + lambda1^2/8 - 3/2"]).unwrap();
    let report = system.verify([1.0003, 1.9996], &Options::default()).unwrap();
    assert_eq!(report.status, Status::Singular);
    let names = report.augmented_system.unwrap().variables;
    assert_eq!(names, ["b1", "lambda1", "lambda_1", "lambda_2", "b_1", "b_2"]);
}

#[test]
fn a_printed_system_reads_back_as_the_one_that_was_proved() {
    const NAMES: [&str; 9] = ["pi", "Pi", "I", "i", "E", "e", "j", "p53", "x"];
    let constants = [
        ("π", std::f64::consts::PI, 0.0),
        ("sqrt(-1)", 0.0, 1.0),
        ("exp(1)", std::f64::consts::E, 0.0),
        ("-2^-1", -0.5, 0.0),
        ("8^(1/3)", 2.0, 0.0),
    ];
    let rng = &mut fastrand::Rng::with_seed(3);
    for _ in 0..60 {
        let mut names = NAMES;
        rng.shuffle(&mut names);
        let names = &names[..rng.usize(1..=NAMES.len())];
        let values: Vec<_> = names.iter().map(|_| constants[rng.usize(..constants.len())]).collect();
        let equations = names.iter().zip(&values).map(|(name, (text, ..))| format!("{name} - {text}"));
        let printed =
            System::builder().variables(names.iter().copied()).parse(equations).unwrap().equations().to_vec();
        let again = System::builder().variables(names.iter().copied()).parse(&printed).unwrap();
        assert_eq!(again.equations(), printed);
        let root: Vec<_> = values.iter().map(|&(_, re, im)| Coordinate::new(re, im)).collect();
        let report = again.verify(root, &crate::support::options(|o| o.max_distance = 1e-12)).unwrap();
        assert_eq!(report.status, Status::Regular, "{printed:?}");
    }
}

#[test]
fn a_name_like_a_precision_mark_is_a_name() {
    let system = System::parse(["mdm2 - 2p53", "p53 - 1"]).unwrap();
    assert_eq!(system.equations(), ["mdm2 - 2*p53", "p53 - 1"]);
}

#[test]
fn named_parts_are_computed_once_and_belong_to_their_brackets() {
    let doublings: String = (0..80).map(|k| format!("t{} := t{k} + t{k}; ", k + 1)).collect();
    let report = crate::support::verify(
        &[&format!("(t0 := x^2; {doublings}t80) = 2^82")],
        &[2.001],
        &Options::default(),
    );
    assert!(holds(&report.inclusion.as_ref().unwrap().x[0], &["2", "0"].map(decimal), &decimal("0")));
    crate::support::assert_checks(&report);
    for text in ["(a := x; a) + a", "(a := 1/x; x)", "(x := 2; x)", "(pi := x; pi)", "(a := x; a := a; a)"] {
        assert!(System::builder().variables(["x"]).parse([text]).is_err(), "{text}");
    }
}
