//! The routes that compute while the client waits.

use serde_json::{Value, json};

use crate::support::{Server, holds, ojika, project_file, with};

#[test]
fn the_suggested_request_gets_a_certificate_that_passes_the_check() {
    let server = Server::start(&[]);
    let body = server.suggestion.split('\'').nth(1).unwrap();
    let as_curl_does = [("content-type", "application/x-www-form-urlencoded")];
    let answer = server.send("POST", "/v1/verify", &as_curl_does, body.as_bytes());
    let result = answer.json();
    assert_eq!((&result["status"], &result["corank_trace"]), (&json!("singular"), &json!([1, 1, 0])));
    assert!(holds(&result["inclusion"]["x"][0], 1.0) && holds(&result["inclusion"]["x"][1], 2.0));
    let multiplicity = json!({"min": 3, "max": 3});
    let proved = json!({"real": true, "isolated": true, "multiplicity": multiplicity, "unperturbed": true});
    assert_eq!(result["proved"], proved);
    assert!(answer.header("server-timing").unwrap().contains("prove;dur="));
    assert_eq!(server.post("/v1/verify", &ojika()).text, answer.text);

    let check = json!({"equations": ojika()["equations"], "result": result});
    assert_eq!(server.post("/v1/check", &check).json(), json!({"valid": true, "reason": null}));
    let other = with(check.clone(), "equations", json!(["x^2 + y - 3", "x + y^2/8 - 1.4"]));
    assert_eq!(server.post("/v1/check", &other).json()["reason"], "the result is about another system");
    assert_eq!(server.post("/v1/check", &with(check, "result", json!({}))).json()["valid"], false);
}

#[test]
fn a_point_and_constants_can_be_written_in_every_way() {
    let server = Server::start(&[]);
    let system = json!({"equations": ["(x10 - a)^2", "x2 - 3 - I"], "constants": {"a": "1/4"}});
    let points = [
        json!([[3, 1], 0.2501]),
        json!({"x10": "1/4", "x2": {"re": 3, "im": "1"}}),
        json!(["3 + 1i", [0.25, 1e-5]]),
    ];
    for point in points {
        let result = server.post("/v1/verify", &with(system.clone(), "point", point)).json();
        assert_eq!((&result["status"], &result["variables"]), (&json!("singular"), &json!(["x2", "x10"])));
        assert!(holds(&result["inclusion"]["x"][1], 0.25));
    }
}

#[test]
fn a_failed_proof_is_an_answer() {
    let answer = Server::start(&[]).post("/v1/verify", &json!({"equations": ["x - 1"], "point": [5]}));
    let result = answer.json();
    assert_eq!((answer.status, &result["reason"]["code"]), (200, &json!("no_root_near")));
    assert!(result.get("proved").is_none() && result.get("inclusion").is_none());
}

#[test]
fn a_bad_request_is_told_the_cause_and_the_place() {
    let server = Server::start(&[]);
    let faults = [
        ("tolerence", json!(1), "unknown field `tolerence`; the nearest known one is `tolerance`"),
        ("equations", json!(["x + y", "x + * y"]), "equation 2, column 5: expected a number"),
        ("equations", json!(["x + foo(y)"]), "the function `foo`"),
        ("equations", json!("x"), "equations: invalid type"),
        ("point", json!([1]), "the point has 1 coordinate, but the system has 2 variables"),
        ("point", json!([1, true]), "point: coordinate 2"),
        ("point", json!({"x": 1, "z": 2}), "`z` is not a variable"),
        ("point", Value::Null, "`point` is missing"),
        ("method", json!("newton"), "method: unknown variant `newton`"),
        ("digits", json!(0), "digits must be 1 or more"),
        ("max_distance", json!(-1), "max_distance must be"),
    ];
    for (field, value, words) in faults {
        server.post("/v1/verify", &with(ojika(), field, value)).is_refused(422, words);
    }
    server.send("POST", "/v1/verify", &[], b"{\n\"equations\": [").is_refused(400, "line 2 column 14");
    server.post("/v1/batch", &ojika()).is_refused(422, "goes to /v1/verify");
    server.get("/v1/verify").is_refused(405, "method");
    server.get("/v2").is_refused(404, "no such route");
}

#[test]
fn one_bad_point_does_not_fail_a_batch() {
    let points = json!([[1.0003, 1.9996], [-3, -6], "nonsense", [0.9999, 2.0001], [40, 40]]);
    let request = json!({"equations": ojika()["equations"], "points": points});
    let batch = Server::start(&[]).post("/v1/batch", &request).json();
    let summary = json!({"points": 5, "singular": 2, "regular": 1, "not_verified": 2, "distinct": 2, "real": 2,
        "positive": 1, "with_multiplicity": 4, "complete": true, "complete_by": "bezout", "distinct_is_exact": true,
        "not_real": 0, "nearby_only": 0, "not_proved_isolated": 0});
    assert_eq!(batch["summary"], summary);
    let overlaps: Value = (0..5).map(|index| batch["results"][index]["overlaps"].clone()).collect();
    assert_eq!(overlaps, json!([null, null, null, 0, null]));
    assert_eq!(batch["results"][2]["reason"]["code"], "invalid_point");
    assert!(batch["results"][0].get("augmented_system").is_none());
}

#[test]
fn a_batch_of_any_length_keeps_its_order() {
    let server = Server::start(&[]);
    for length in [0, 1, 300] {
        let points: Vec<[i32; 1]> = (0..length).map(|index| [index % 3]).collect();
        let batch =
            server.post("/v1/batch", &json!({"equations": ["x*(x - 1)*(x - 2)"], "points": points})).json();
        let results = batch["results"].as_array().unwrap();
        assert_eq!(results.len(), points.len());
        assert!(
            results.iter().zip(points).all(|(result, [x])| holds(&result["inclusion"]["x"][0], x.into()))
        );
    }
}

#[test]
fn phcpack_files_verify_as_they_stand() {
    let server = Server::start(&[]);
    let files =
        [("ojika1.appended", 2, vec![3]), ("cbms1.out", 17, vec![11]), ("mth191.appended", 18, vec![4; 3])];
    for (name, distinct, multiplicities) in files {
        let file = std::fs::read(project_file(&format!("crates/viss-formats/tests/data/{name}"))).unwrap();
        let batch = server.send("POST", "/v1/batch", &[], &file).json();
        assert_eq!(
            (&batch["summary"]["distinct"], &batch["summary"]["not_verified"]),
            (&json!(distinct), &json!(0))
        );
        let singular = batch["results"].as_array().unwrap().iter();
        let singular =
            singular.filter(|result| result["status"] == "singular" && result["overlaps"].is_null());
        let found: Value = singular.map(|result| result["proved"]["multiplicity"]["min"].clone()).collect();
        assert_eq!(found, json!(multiplicities), "{name}");
    }
}

#[test]
fn a_system_and_its_points_come_as_two_parts_with_options_in_the_query() {
    let part =
        |name, text| format!("--cut\r\nContent-Disposition: form-data; name=\"{name}\"\r\n\r\n{text}\r\n");
    let input = part("system", "INPUT\nvariable_group x;\nfunction f;\nf = (x^2 - 2)^2;\nEND;\n");
    let body = format!("{input}{}--cut--\r\n", part("points", "1\n\n1.41421 0\n"));
    let server = Server::start(&[]);
    let kind = [("content-type", "multipart/form-data; boundary=cut")];
    let batch = server.send("POST", "/v1/batch?digits=30", &kind, body.as_bytes()).json();
    let lower = batch["results"][0]["inclusion"]["x"][0]["re"][0].as_str().unwrap();
    assert!(lower.starts_with("1.41421356237309504880168872420"), "{lower}");
    let job = server.send("POST", "/v1/jobs?digits=30", &kind, body.as_bytes());
    assert_eq!(server.finished(job.header("location").unwrap())["result"], batch);
    server.send("POST", "/v1/batch?digit=30", &kind, body.as_bytes()).is_refused(422, "`digits`");
}
