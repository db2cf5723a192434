//! `viss verify`, `viss solve` and `viss check`.

use std::io::Write;
use std::process::Stdio;

use crate::support::{Server, ojika, project_file, viss, with};

/// The exit code, and all that was printed.
fn run(arguments: &[&str], input: &str) -> (i32, String) {
    let mut command = viss();
    command.args(arguments).stdin(Stdio::piped()).stdout(Stdio::piped()).stderr(Stdio::piped());
    let mut process = command.spawn().unwrap();
    process.stdin.take().unwrap().write_all(input.as_bytes()).unwrap();
    let output = process.wait_with_output().unwrap();
    (output.status.code().unwrap(), String::from_utf8([output.stdout, output.stderr].concat()).unwrap())
}

#[test]
fn verify_gives_the_servers_result_and_check_proves_it_again() {
    let (code, json) = run(&["verify", "-", "--json"], &ojika().to_string());
    assert_eq!((code, json.trim_end()), (0, &*Server::start(&[]).post("/v1/verify", &ojika()).text));
    assert_eq!(run(&["check", "-"], &json), (0, "valid\n".into()));
    let forged = json.replace(r#""min":3,"max":3"#, r#""min":4,"max":4"#);
    assert_eq!(
        run(&["check", "-"], &forged),
        (1, "invalid: the claim `multiplicity` could not be proved\n".into())
    );
}

#[test]
fn a_solvers_file_gives_a_table_and_a_batch_can_be_checked() {
    let file = project_file("crates/viss-formats/tests/data/ojika1.appended");
    let (code, table) = run(&["verify", &file], "");
    assert_eq!(code, 0);
    assert!(
        table.contains("x=1, y=2")
            && table.contains("exactly 2 distinct roots (4 with multiplicity), both real"),
        "{table}"
    );
    let (code, verdicts) = run(&["check", "-"], &run(&["verify", &file, "--json"], "").1);
    assert_eq!((code, verdicts.matches(": valid\n").count()), (0, 4));
}

#[test]
fn points_can_come_as_a_second_file() {
    let mut points = tempfile::NamedTempFile::new().unwrap();
    write!(points, "x,y\n1.0003,1.9996\n50,50\n").unwrap();
    let (code, table) =
        run(&["verify", "-", points.path().to_str().unwrap()], "x^2 + y = 3\nx + y^2/8 = 3/2\n");
    assert_eq!(code, 1);
    assert!(table.contains("1 point is not verified."), "{table}");
}

#[test]
fn bad_input_exits_with_2_and_the_place() {
    let (code, message) = run(&["verify", "-"], "x + y\ny - conj(x)\n\n0 0\n");
    assert!(code == 2 && message.starts_with("viss: line 2, column 5: the function `conj`"), "{message}");
    let (code, message) = run(&["verify", "missing.txt"], "");
    assert!(code == 2 && message.contains("cannot read missing.txt"), "{message}");
}

#[test]
fn nothing_can_be_added_to_a_stored_result_or_batch() {
    let result = run(&["verify", "-", "--json"], &ojika().to_string()).1;
    let batch = run(&["solve", "-", "--json"], "x^2 - 2").1;
    assert_eq!(run(&["check", "-"], &batch).0, 0);
    let forgeries = [
        result.replacen('{', r#"{"results":[],"#, 1),
        result.replace(r#""proved":{"#, r#""proved":{"unique":true,"#),
        batch.replace(r#""overlaps":null"#, r#""overlaps":null,"proof":"trivial""#),
        batch.replace(r#""distinct":2"#, r#""distinct":3"#),
    ];
    for forged in forgeries {
        let (code, message) = run(&["check", "-"], &forged);
        assert!(code == 1 && message.contains("invalid: "), "{message}");
    }
}

#[test]
fn solve_gives_the_servers_answer_and_verify_points_to_it() {
    let file = "x^2 + y = 3\nx + y^2/8 = 3/2\n";
    let server = Server::start(&[]);
    let (code, json) = run(&["solve", "-", "--json"], file);
    assert_eq!((code, json.trim_end()), (0, &*server.send("POST", "/v1/solve", &[], file.as_bytes()).text));
    server.post("/v1/solve", &"x".into()).is_refused(400, "no object");
    let job = server.submit(&serde_json::json!({"equations": ojika()["equations"]}));
    assert_eq!(server.finished(&job)["result"]["summary"]["complete"], true);
    let (code, message) = run(&["verify", "-"], file);
    assert!(code == 2 && message.contains("viss solve"), "{message}");
}

#[test]
fn the_table_tells_close_roots_apart_and_names_what_is_not_isolated() {
    let table = run(&["solve", "-"], "(x + 1.3428301)*(x + 1.3428304)").1;
    assert!(table.contains("x=-1.3428301") && table.contains("x=-1.3428304"), "{table}");
    assert!(run(&["verify", "-"], "x*y\nx^2 - x*y\n\n0 0\n0 0\n").1.contains("is not isolated"));
}

#[test]
fn a_region_comes_as_flags_as_lines_in_json_or_in_a_query() {
    let (code, json) =
        run(&["solve", "-", "--json", "--within", "-1..2*pi", "--constraint", "x != 0"], "x*cos(x)");
    assert!(code == 0 && json.contains("has exactly 2 real roots in the region."), "{json}");
    assert_eq!(run(&["solve", "-", "--json"], "x*cos(x)\n-1 <= x <= 2*pi\nx != 0").1, json);
    let server = Server::start(&[]);
    let request = serde_json::json!({"equations": ["x*cos(x)"], "within": {"x": [-1, "2*pi"]}, "constraints": ["x != 0"]});
    assert_eq!(server.post("/v1/solve", &request).text, json.trim_end());
    let by_query = server.send("POST", "/v1/solve?within=x%3D-1..2*pi&constraints=x!%3D0", &[], b"x*cos(x)");
    assert_eq!(server.finished(&server.submit(&request))["result"], by_query.json());
    assert_eq!(run(&["check", "-"], &json).0, 0);
    server.post("/v1/verify", &with(request, "point", serde_json::json!([1]))).is_refused(422, "for a solve");
    let (code, table) = run(&["solve", "-", "--within", "-1,1"], "sqrt(x - cos(x)) + x - cos(x)");
    assert!(code == 1 && table.contains("Unresolved: x in ["), "{table}");
}

#[test]
fn the_table_claims_nothing_of_a_nearby_system() {
    let table = run(&["verify", "-"], "x^2 + 1e-20\n\n0\n0\n").1;
    assert!(
        table.contains("0  x=0   2 roots with multiplicity, real or not") && !table.contains("real root"),
        "{table}"
    );
}

#[test]
fn far_goes_as_far_as_it_takes() {
    let request = r#"{"equations": ["x^2 - 2"], "point": [0.1]}"#;
    assert!(run(&["verify", "-"], request).1.contains("or --far"));
    assert!(
        run(&["verify", "--far", "-"], request)
            .1
            .starts_with("Unknowns:   x\nEquations:  x^2 - 2 = 0\n\nNear x=1.41421356")
    );
}

#[test]
fn a_brief_answer_has_the_same_totals_and_a_check_asks_for_the_full_one() {
    let [full, brief] =
        ["full", "brief"].map(|detail| run(&["solve", "-", "--json", "--detail", detail], "x^3 - x^2").1);
    let summary = |json: &str| serde_json::from_str::<serde_json::Value>(json).unwrap()["summary"].take();
    assert_eq!(summary(&brief), summary(&full));
    assert!(!brief.contains("witness") && !brief.contains("x^3"), "{brief}");
    let (code, message) = run(&["check", "-"], &brief);
    assert!(code == 2 && message.contains("needs the full one"), "{message}");
}

#[test]
fn the_table_shows_the_question_above_the_answer_and_every_unknown() {
    let table = run(&["solve", "-", "--within", "0..1"], "a = 5\na*x = 1").1;
    let question = "Unknowns:   x\nValues:     a = 5\nEquations:  a*x = 1\nRegion:     real numbers with 0 <= x <= 1\n\n#";
    assert!(table.starts_with(question), "{table}");
    let equations: String = (1..=9).map(|k| format!("x{k} - {k}\n")).collect();
    assert!(
        run(&["solve", "-"], &equations).1.contains("x1=1, x2=2, x3=3, x4=4, x5=5, x6=6, x7=7, x8=8, x9=9")
    );
}

#[test]
fn quoted_equations_can_have_their_points_in_a_second_file() {
    let mut points = tempfile::NamedTempFile::new().unwrap();
    writeln!(points, "2.001 0.999").unwrap();
    let points = points.path().to_str().unwrap();
    for system in [r#"{"equations": ["x - 1", "y - 2"], "variables": ["y", "x"]}"#, r#"["x - 2;", "y - 1;"]"#]
    {
        for files in [["-", points], [points, "-"]] {
            let (code, table) = run(&[&["verify"], &files[..]].concat(), system);
            assert!(code == 0 && table.contains("exactly 1 root"), "{table}");
        }
    }
}

#[test]
fn one_route_verifies_points_and_solves_what_has_none() {
    let server = Server::start(&[]);
    for (text, route) in
        [("x^2 - 2\n1.4", "/v1/batch"), ("cos(x) = x", "/v1/solve"), (&ojika().to_string(), "/v1/verify")]
    {
        let [own, other] =
            ["/v1/answer", route].map(|route| server.send("POST", route, &[], text.as_bytes()));
        assert!(own.text == other.text && own.text.contains("statement"), "{}", own.text);
    }
}
