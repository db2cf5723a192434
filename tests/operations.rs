//! What operators and newcomers see: the spec, the page, metrics and the log.

use serde_json::Value;

use crate::support::{Server, eventually, ojika, project_file, viss};

#[test]
fn the_committed_spec_is_current() {
    let served = Server::start(&[]).get("/openapi.yaml").text;
    let path = project_file("openapi.yaml");
    let committed = std::fs::read_to_string(path).unwrap();
    assert!(served == committed, "with a server running: curl -o openapi.yaml localhost:8080/openapi.yaml");
}

#[test]
fn the_page_and_the_viewer_load_nothing_from_elsewhere() {
    let server = Server::start(&[]);
    for (path, words) in
        [("/", "VISS"), ("/docs", "swagger"), ("/docs/swagger-initializer.js", "/openapi.yaml")]
    {
        let text = server.get(path).text;
        assert!(text.contains(words) && !text.contains("http://") && !text.contains("https://"), "{path}");
    }
    assert!(server.get("/").header("content-security-policy").unwrap().starts_with("default-src 'self'"));
}

#[test]
fn every_example_of_the_page_verifies() {
    let server = Server::start(&[]);
    let examples = server.get("/page/examples.json").json();
    assert_eq!(examples.as_array().unwrap().len(), 23);
    for example in examples.as_array().unwrap() {
        let region = example["region"].as_str().unwrap_or_default().replace("; ", "\n");
        if region.contains("..") {
            let query = format!("/v1/solve?within={}", region.replace(' ', "").replace('+', "%2B"));
            let answer = server.send("POST", &query, &[], example["text"].as_str().unwrap().as_bytes());
            assert_eq!(answer.json()["region"]["complete"], true);
            continue;
        }
        let file = format!("{}{region}", example["text"].as_str().unwrap());
        let vary =
            example["vary"].as_str().map_or(String::new(), |vary| format!("&vary={}", vary.replace(' ', "")));
        let job =
            server.send("POST", &format!("/v1/jobs?prove=isolated,unperturbed{vary}"), &[], file.as_bytes());
        let result = server.finished(job.header("location").unwrap())["result"].to_string();
        assert!(result.contains(r#""status":"singular""#), "{}", example["name"]);
    }
}

#[test]
fn requests_are_counted_and_logged_under_their_ids() {
    let server = Server::start(&["--log-format", "json"]);
    let id = r#"mine", "status": "forged"#;
    let answer = server.send("POST", "/v1/verify", &[("x-request-id", id)], ojika().to_string().as_bytes());
    assert_eq!(answer.header("x-request-id"), Some(id));
    eventually("it was logged", || server.log().contains("answered"));
    let line: Value = serde_json::from_str(server.log().lines().last().unwrap()).unwrap();
    assert_eq!((line["span"]["id"].as_str(), line["fields"]["status"].as_u64()), (Some(id), Some(200)));

    let metrics = server.get("/metrics");
    assert_eq!(metrics.header("x-request-id").unwrap().len(), 36);
    for line in [r#"viss_http_requests_total{route="/v1/verify",status="200"} 1"#, r#"{status="singular"} 1"#]
    {
        assert!(metrics.text.contains(line), "{}", metrics.text);
    }
}

#[test]
fn the_health_command_follows_the_server() {
    let server = Server::start(&["--api-keys", "key"]);
    let mut health = viss();
    health.args(["health", "--listen", &server.address]);
    assert!(health.status().unwrap().success());
    drop(server);
    assert_eq!(health.status().unwrap().code(), Some(1));
}

#[test]
fn compose_passes_on_every_setting() {
    let help =
        String::from_utf8(crate::support::viss().args(["serve", "--help"]).output().unwrap().stdout).unwrap();
    let compose = std::fs::read_to_string(project_file("docker/compose.yaml")).unwrap();
    let names: Vec<&str> =
        help.split("[env: ").skip(1).map(|rest| rest.split(['=', ']']).next().unwrap()).collect();
    let missing: Vec<&str> =
        names.iter().copied().filter(|name| !compose.contains(&format!(" {name}:"))).collect();
    assert_eq!(missing, ["VISS_LISTEN"]);
}
