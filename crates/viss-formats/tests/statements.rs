//! What people type is answered as they meant it, or refused. The roots are closed forms, or SciPy's.

use fastrand::Rng;
use viss_core::{Batch, Limits, Options, Region, System};
use viss_formats::{Problem, Reader};

const SQRT_2: f64 = std::f64::consts::SQRT_2;
const PI: f64 = std::f64::consts::PI;

fn read(text: &str) -> Result<Problem, String> {
    Reader::new(Limits::default())
        .without_points()
        .read(text.as_bytes(), None)
        .map_err(|error| error.to_string())
}

fn between(system: System, [lower, upper]: [&str; 2]) -> System {
    system.within(&Region::real().bound_all(Some(lower), Some(upper))).unwrap()
}

fn solved(system: &System) -> Batch {
    let batch = system.solve(&Options::default(), &()).unwrap();
    assert!(system.check_batch(&batch, &()).unwrap().totals.valid, "{:?}", system.equations());
    batch
}

/// That these are proved to be all the values of `name`.
fn assert_roots(system: &System, name: &str, roots: &[f64], text: &str) {
    let batch = solved(system);
    let place = system.variables().iter().position(|own| own == name).unwrap_or_else(|| panic!("{text}"));
    let boxes = batch.results.iter().map(|entry| &entry.report.inclusion.as_ref().unwrap().x[place]);
    let mut found: Vec<f64> = boxes.map(|side| side.re[0].parse().unwrap()).collect();
    found.sort_by(f64::total_cmp);
    let is_right = found.len() == roots.len()
        && found.iter().zip(roots).all(|(a, b)| (a - b).abs() <= 1e-9 * b.abs().max(1.0));
    assert!(is_right && batch.is_settled(), "{text}: {found:?}");
}

const SERVED: [(&str, &str, &[f64]); 64] = [
    ("erfc(x) = x", "x", &[0.489_116_344_914]),
    ("x = Gamma[1] + Gamma[3]", "x", &[3.0]),
    ("uniroot(function(q) pnorm(q, 10, 2) - 0.5, c(0, 20))", "q", &[10.0]),
    ("brentq(lambda x: scipy.special.jv(0.5, x), 1, 4)", "x", &[PI]),
    ("Piecewise[{{x + 3, x < 0}}, x - 2] == 0", "x", &[-3.0, 2.0]),
    ("np.where((x > 0) & (x < 2), x - 1, 7) = 0", "x", &[1.0]),
    ("f = @(x) x^2 - 2;\nfzero(f, [2 1])", "x", &[SQRT_2]),
    ("fzero(@(x) sin(x), [3*pi/2, pi/2])", "x", &[PI]),
    ("a = 0; b = -3\nbrentq(lambda x: x**2 - 2, a, b)", "x", &[-SQRT_2]),
    ("a = -3; b = 0\nbrentq(lambda x: x**2 - 2, a, b)", "x", &[-SQRT_2]),
    ("uniroot(function(x) x^2 - 2, c(5, 0))", "x", &[SQRT_2]),
    ("a = 4; g = lambda t: t - 7\ng(x) = a", "x", &[11.0]),
    ("a = 2\ne = 3\nx^2 = a*e + 3", "x", &[-3.0, 3.0]),
    ("I = 2; R = 5\nV = I*R", "V", &[10.0]),
    ("V = 10\nR = 5\nV = I*R", "I", &[2.0]),
    ("E = 200\nI = 2\nP = E*I", "P", &[400.0]),
    ("gamma = 1.4\ngamma(x - 1) = 2.8", "x", &[3.0]),
    ("x^2 = b where b = a + 7, a = 2", "x", &[-3.0, 3.0]),
    ("k <- 4\nx^2 - k", "x", &[-2.0, 2.0]),
    ("x^2 = 25\nx<-4", "x", &[-5.0]),
    ("n := 3\nx^n = 8 and x > 0", "x", &[2.0]),
    ("a = 2\na^2 = 4", "a", &[2.0]),
    ("y = 2\nx^2 + y^2 = 13", "y", &[2.0, 2.0]),
    ("x = 2 = y", "x", &[2.0]),
    ("pi = 3\nx = 2*pi", "x", &[6.0]),
    ("x - 2*%pi", "x", &[2.0 * PI]),
    ("2πr = 2*pi", "r", &[1.0]),
    ("e*x = exp(2)", "x", &[std::f64::consts::E]),
    ("e^2 = 2", "e", &[-SQRT_2, SQRT_2]),
    ("f(x) = x^2 - 4", "x", &[-2.0, 2.0]),
    ("f(x) = 5\nf(t) = t^2 - 4", "x", &[-3.0, 3.0]),
    ("f(x) = 2x + 1\nf(f(x)) = f(5)", "x", &[2.0]),
    ("f(x, y) = x - y\nf(y, x + 1) = 0\nx = 3", "y", &[4.0]),
    ("f1 = x + y - 3\nf2 = x - y - 1\nd = x*y", "d", &[2.0]),
    ("x^2 = 4\nF = 3*x", "F", &[-6.0, 6.0]),
    ("eq1: x + y = 3\neq2 = x - y == 1;", "x", &[2.0]),
    ("vars = [y, x]\n[x + y - 3, x - y - 1]", "x", &[2.0]),
    ("dx/dt = a - x^2\na = 4", "x", &[-2.0, 2.0]),
    ("u'(t) = 1 - u(t)*v(t)\nv'(t) = u(t) - v(t) = 0", "v", &[-1.0, 1.0]),
    ("dx = 0.5\ndy/dx = 4", "dy", &[2.0]),
    ("cos(x) = x", "x", &[0.739_085_133_215_160_6]),
    ("|x| + 2|x - 1| = 4", "x", &[-2.0 / 3.0, 2.0]),
    ("sin^2(x) = 1/4, 0 <= x <= 1", "x", &[PI / 6.0]),
    ("x = sin(30°) + log_2(8)", "x", &[3.5]),
    ("x^2 = 4 % the area\nx > 0 // so it is a length", "x", &[2.0]),
    ("m = 2 % kg\ng = 10 % m/s^2\nF = m*g", "F", &[20.0]),
    ("x^2 + 2*x\n  + 1 = 4", "x", &[-3.0, 1.0]),
    ("x^2 + y^2\n  - 2;\nx - y;", "x", &[-1.0, 1.0]),
    ("a = 2\n-x^2 + a;", "x", &[-SQRT_2, SQRT_2]),
    ("P = 250_000\nP*r = 5", "r", &[2e-5]),
    ("['x + y = 3;', 'x - y = 1;']", "y", &[1.0]),
    ("syms x positive\neqn = x^2 == 4;\nS = solve(eqn, x)", "x", &[2.0]),
    ("clear; clc\nf = @(x) x.^2 - 2;\nx0 = fzero(f, [-2 -1])", "x", &[-SQRT_2]),
    ("fun = @(x) [x(1) + x(2) - 3; x(1) - x(2) - 1];\nx0 = [0, 0];\nx = fsolve(fun, x0)", "x_1", &[2.0]),
    ("function F = f(x)\nF(1) = x(1) + x(2) - 3;\nF(2) = x(1) - x(2) - 1;\nend", "x_2", &[1.0]),
    ("p = [1 -3 2];\nroots(p)", "x", &[1.0, 2.0]),
    ("polyroot(c(-6, 2))", "x", &[3.0]),
    ("f<-function(r) {\n  r.max <- 4\n  r^2 - r.max\n}\nuniroot(f, lower = 0, upper = 5)$root", "r", &[2.0]),
    ("f[x_] := x^3 - x (* a cubic *)\nSolve[f[x] == 0 && x > 0, x]", "x", &[1.0]),
    ("In[1]:= NSolve[\\[Theta]^3 == 8, \\[Theta], Reals]", "θ", &[2.0]),
    (
        "import numpy as np\ndef f(p):\n    x, y = p\n    return (x + y - 3, x - y - 1)\nprint(fsolve(f, (1, 1)))",
        "x",
        &[2.0],
    ),
    ("a, b = 1, -4\nf = lambda x: a*x**2 + b\noptimize.brentq(f, 0, 5)", "x", &[2.0]),
    ("x, y = symbols('x y', real=True)\nsolve([Eq(x**3, 8), y - x], [x, y])", "y", &[2.0]),
    ("f := x -> x^2 - 9;\nf(x) = 0", "x", &[-3.0, 3.0]),
];

#[test]
fn what_people_type_is_answered_as_they_meant_it() {
    for (text, name, roots) in SERVED {
        let problem = read(text).unwrap_or_else(|error| panic!("{text}: {error}"));
        assert_roots(&problem.system, name, roots, text);
    }
}

#[test]
fn a_region_that_names_no_variable_does_not_bound_a_value() {
    for (lines, name, root) in [
        (&["a = 5", "a*x = 1"][..], "x", 0.2),
        (&["a = b = 5", "a*x = b/5"], "x", 0.2),
        (&["g = 9.81", "4*t = 1"], "t", 0.25),
        (&["e*x = 2"], "x", 2.0 / std::f64::consts::E),
        (&["n = 2", "x^n = 1/4"], "x", 0.5),
        (&["V = 800*r^3", "V = 100"], "r", 0.5),
    ] {
        let text = lines.join("\n");
        for system in [read(&text).unwrap().system, System::parse(lines).unwrap()] {
            assert_roots(&between(system, ["0", "1"]), name, &[root], &text);
        }
    }
    let defined = between(read("k = 6*x\nk^2 = 9").unwrap().system, ["0", "1"]);
    assert_roots(&defined, "x", &[0.5], "a formula");
    assert!(defined.warnings()[0].contains("`k`"));
    assert_roots(&between(read("y = 6*x\ny^2 = 9").unwrap().system, ["0", "1"]), "x", &[], "a coordinate");
}

#[test]
fn in_a_list_every_name_with_an_equation_keeps_its_coordinate() {
    assert_eq!(System::parse(["a = 2", "a*b = 6"]).unwrap().variables(), ["a", "b"]);
    assert_eq!(System::parse(["e*x = 2", "e + x = 3"]).unwrap().variables(), ["e", "x"]);
    assert_eq!(System::parse(["y = x^2 - 4"]).unwrap().variables(), ["x", "y"]);
    assert_eq!(System::parse(["a := 2", "a*b = 6"]).unwrap().variables(), ["b"]);
}

#[test]
fn the_points_say_whether_a_value_has_a_coordinate() {
    for (points, variables) in [("1.4", 1), ("2 1.4", 2), ("[-1.4, 1.4]", 1), ("1.4\n-1.4", 1), ("x\n1.4", 1)]
    {
        let file = format!("a = 2\nx^2 = a\n\n{points}");
        let problem = viss_formats::read(file.as_bytes(), None, Limits::default()).unwrap();
        assert_eq!(problem.system.variables().len(), variables, "{points}");
    }
}

#[test]
fn two_readings_are_refused_at_their_place() {
    for (text, start) in [
        ("erfi(x) = x", "line 1, column 1: the function `erfi`"),
        ("zeta(x) = 3\nx = 2", "line 1, column 1: the function `zeta`"),
        ("x^2 + y^2 = 2\ngammainc(y, x) = pi/4", "line 2, column 1: the function `gammainc`"),
        ("BesselJ(x) = x - 1", "line 1, column 1: `BesselJ` does not take 1 argument"),
        ("foo(x) = x", "line 1, column 1: the function `foo`"),
        ("xsin(x) = x - 1", "line 1, column 1: the function `xsin`"),
        ("2x + 10% = 4", "line 1, column 8: `%` may be"),
        ("x % 3 = 1", "line 1, column 3: `%` may be"),
        ("n = 3\ny = x % n\nx = 4", "line 2, column 7: `%` may be"),
        ("x - 2 %pi", "line 1, column 7: `%pi` may be"),
        ("x // 2 = 3", "line 1, column 3: `//` may be"),
        ("k<-4\nx^2 - k", "line 1, column 2: `<-` may be"),
        ("a = 2\na = a + 2\nx^2 = a", "line 2, column 1: `a` is given a value twice"),
        ("a := b\nb := a\nx = a", "line 2, column 6: `a` is defined in terms of itself"),
        ("e^2x = 5", "line 1, column 4: `e^2x` is ambiguous"),
        ("sin^-1(x) = 1", "line 1, column 1: this power of `sin`"),
        ("|2|x| - 1| = 3", "line 1, column 3: this bar may open"),
        ("x^2 = 4 or x = 3", "line 1, column 9: `or` cannot be read"),
        ("x^2 = 4, x", "line 1, column 10: a name alone"),
        ("x, y > 0\nx + y = 3\nx*y = 2", "line 1, column 1: these names may share"),
        ("a = 0,5\na*x = 1", "line 1, column 6: a comma inside a number"),
        ("x^2 + y\n - x*y\nx - y", "line 2, column 2: this line may be"),
        ("f(x) = x^2\ng(x) = x + 2", "line 1, column 1: `f` is never called"),
        ("y(x) = x^2 - 4\ny = 5", "line 2, column 1: `y` is a function"),
        ("f(x, y) = x\nf(t, 3) = 1", "line 2, column 1: `f` can be called only"),
        ("x = 1\nf = @(x) x^2 - 2", "line 2, column 1: `x` has a value"),
        ("dx/dt = sin(t) - x", "line 1, column 13: a rate depends on `t`"),
        ("f(x) = x^3 - x\nf'(x) = 0", "line 2, column 1: derivatives"),
        ("def f(x):\n  if x > 0: return 1\n  return x", "line 2, column 3: only a function that"),
        ("f = lambda x, a: x - a\nfsolve(f, 1, args=(2,))", "line 2, column 14: `args=(2,)` cannot be read"),
        ("x^2 = 4\n1 2\ny = 3", "line 3, column 1: this comes after a row"),
        ("a = 3\nx = 1/(a - 3)", "line 2, column 7: division by zero"),
    ] {
        let error = read(text).err().unwrap_or_default();
        assert!(error.starts_with(start), "{text}: {error}");
    }
    for equation in ["erfi(x) = x", "zeta(x) = 3", "2x + 10% = 4"] {
        assert!(System::parse([equation]).is_err(), "{equation}");
    }
}

#[test]
fn what_may_be_a_slip_is_warned_of() {
    for (text, words) in [
        ("sinx = 0.5", "write `sin(x)`"),
        ("k = 2\nkx = 4", "write `k*x`"),
        ("m = 3\nL = 2 m\nx = L", "if it is a unit"),
        ("x^1/2 = 3", "write `x^(1/2)`"),
        ("y = x^2 - 4", "names the equation"),
        ("x = 1\nx = cos(x)", "if it is a rough root"),
        ("tol := 1e-9\nx = 1", "`tol = 1e-9` is not used"),
        ("Only the positive roots\nx^2 = 4", "taken for a title"),
    ] {
        let problem = read(text).unwrap();
        let warnings = [problem.system.warnings(), &problem.warnings].concat().join(" ");
        assert!(warnings.contains(words), "{text}: {warnings}");
    }
}

#[test]
fn too_few_equations_are_said_first_with_the_names_that_occur_once() {
    for (text, words) in [
        ("xy = 6\nx + y = 5", "`xy` (for `x*y`?)"),
        ("X^2 + x = 6", "`X` (for `x`?)"),
        ("T = 300 K\nx = 2*T", "`K` (a unit?)"),
    ] {
        let system = read(text).unwrap().system;
        assert!(system.solve(&Options::default(), &()).unwrap_err().to_string().contains(words), "{text}");
        let batch = solved(&system.within(&Region::positive()).unwrap());
        assert!(batch.warnings[0].contains(words), "{text}: {:?}", batch.warnings);
        assert!(batch.region.unwrap().unresolved[0].reason.contains("curve or surface"), "{text}");
    }
}

#[test]
fn a_wrong_count_in_a_solvers_list_does_not_stop_a_solve() {
    let problem = read(&include_str!("data/ojika1.appended").replace("4 2\n", "3 2\n")).unwrap();
    assert_roots(&problem.system, "x", &[-3.0, 1.0], "ojika1");
    assert!(problem.warnings[0].contains("3 solutions are announced"));
}

/// All that a reading comes to, or `None` for a refusal.
fn outcome(text: &str) -> Option<String> {
    let Problem { system, warnings, .. } = read(text).ok()?;
    let mut limits = Limits::default();
    limits.region_work = 0;
    let of_the_region = Reader::new(limits).without_points().read(text.as_bytes(), None).ok()?.system;
    let region = system.has_a_region().then(|| of_the_region.solve(&Options::default(), &()).ok()?.region);
    // `x^2 = y = 2` uses the value y, whose name then shows only in the reading.
    let reading = viss_core::Batch::new(&system, Vec::new()).reading;
    let values: Vec<String> =
        reading.into_iter().flat_map(|own| own.values).map(|value| value.name).collect();
    let read = (system.variables(), values, system.equations(), system.warnings(), warnings, region);
    Some(format!("{read:?}"))
}

/// A text of several statements, in which `@` stands for each number.
fn random_text(rng: &mut Rng) -> String {
    const VALUES: [&str; 6] = ["a = @", "a := @ + @", "a <- @", "a = @*e", "a = b/@", "a, c = @, @"];
    const OTHERS: [&str; 6] =
        ["b = @", "e = @", "I = @", "f(t) = t^2 + @", "g = lambda t: t - @", "k = @ = b"];
    const EQUATIONS: [&str; 11] = [
        "a*x = @",
        "x^2 - @*a",
        "f(x) = @",
        "erf(x) = x/@",
        "h(x) = x - @",
        "dx/dt = @ - a*x",
        "|x - @| = y = @",
        "F = @*x + b",
        "x + y\n + @ = a",
        "sin^2(x) = @ and x > @",
        "[x - @, y*a - @]",
    ];
    let mut lines = vec![VALUES[rng.usize(..VALUES.len())], EQUATIONS[rng.usize(..EQUATIONS.len())]];
    lines.extend(OTHERS.into_iter().filter(|_| rng.u8(..4) == 0));
    lines.extend(EQUATIONS.into_iter().filter(|_| rng.u8(..12) == 0));
    rng.shuffle(&mut lines);
    lines
        .iter()
        .map(|line| format!("{line}{}", ["\n", ";\n", "; ", " # why\n", " % as it is\n"][rng.usize(..5)]))
        .collect()
}

#[test]
fn no_number_and_no_name_is_dropped() {
    let mut compared = 0;
    for seed in 0..400 {
        let rng = &mut Rng::with_seed(seed);
        let text: String =
            random_text(rng).chars().map(|c| if c == '@' { rng.char('2'..='8') } else { c }).collect();
        let Some(before) = outcome(&text) else { continue };
        let bytes = text.as_bytes();
        let is_in_a_word =
            |at: Option<usize>| at.and_then(|at| bytes.get(at)).is_some_and(u8::is_ascii_alphabetic);
        for (at, c) in text.char_indices() {
            let line = &text[text[..at].rfind('\n').map_or(0, |end| end + 1)..at];
            let is_alone = !is_in_a_word(at.checked_sub(1)) && !is_in_a_word(Some(at + 1));
            // What a function or an equation is called changes nothing.
            let is_a_label = "fghFt".contains(c) || line.ends_with("h(");
            let other = match c {
                _ if line.contains(['#', '%']) => continue,
                '2'..='8' => "9",
                _ if c.is_ascii_alphabetic() && is_alone && !is_a_label => "w",
                _ => continue,
            };
            let changed = format!("{}{other}{}", &text[..at], &text[at + 1..]);
            assert_ne!(outcome(&changed).as_ref(), Some(&before), "{text}\nand\n{changed}");
            compared += 1;
        }
    }
    assert!(compared > 1500, "{compared}");
}

#[test]
fn no_edit_of_a_text_makes_the_reader_panic() {
    const PIECES: [&str; 24] = [
        "(", ")", "[", "]", "=", ":=", "<-", ",", ";", "\n", "'", "\"", "%", "|", "^", "²", "x", "f", "2",
        ":", "-", " ", "lambda ", "é",
    ];
    let mut accepted = 0;
    for seed in 0..20_000 {
        let rng = &mut Rng::with_seed(seed);
        let mut text = SERVED[rng.usize(..SERVED.len())].0.to_string();
        for _ in 0..rng.usize(1..4) {
            let start = text.floor_char_boundary(rng.usize(..=text.len()));
            let end = text.ceil_char_boundary((start + rng.usize(..4)).min(text.len()));
            text.replace_range(start..end, if rng.bool() { PIECES[rng.usize(..PIECES.len())] } else { "" });
        }
        for system in [read(&text).ok().map(|problem| problem.system), System::parse(text.split('\n')).ok()]
            .iter()
            .flatten()
        {
            let again = System::builder().variables(system.variables()).parse(system.equations());
            assert_eq!(
                again.unwrap_or_else(|error| panic!("{text}: {error}")).equations(),
                system.equations(),
                "{text}"
            );
            accepted += 1;
        }
    }
    assert!(accepted > 2000, "{accepted}");
}
