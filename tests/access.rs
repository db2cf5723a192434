//! Keys, rate limits and web origins.

use crate::support::{Server, ojika, viss};

#[test]
fn with_keys_the_api_needs_one_and_none_is_logged() {
    let server = Server::start(&["--api-keys", "right-secret, other-secret"]);
    let send =
        |key| server.send("POST", "/v1/verify", &[("authorization", key)], ojika().to_string().as_bytes());
    let anonymous = server.post("/v1/verify", &ojika());
    anonymous.is_refused(401, "Authorization: Bearer");
    assert_eq!(anonymous.header("www-authenticate"), Some("Bearer"));
    for wrong in ["Bearer wrong-secret", "Bearer right-secre", "Basic right-secret", "Bearer "] {
        send(wrong).is_refused(401, "key");
    }
    assert_eq!(["Bearer right-secret", "bearer other-secret"].map(|key| send(key).status), [200; 2]);
    assert_eq!(["/healthz", "/readyz", "/", "/openapi.yaml"].map(|path| server.get(path).status), [200; 4]);
    assert!(
        server.log().contains("401")
            && !server.log().contains("secre")
            && !server.suggestion.contains("secre")
    );
}

#[test]
fn each_key_has_its_own_rate_limit() {
    let server = Server::start(&["--api-keys", "first,second", "--rate-limit", "1"]);
    let list = |key| server.send("GET", "/v1/jobs", &[("authorization", key)], &[]);
    let refusal = (0..1000).map(|_| list("Bearer first")).find(|answer| answer.status != 200);
    refusal.unwrap().is_refused(429, "rate limit");
    assert_eq!(list("Bearer second").status, 200);
}

#[test]
fn other_web_origins_are_refused_unless_configured() {
    let server = Server::start(&["--allowed-origins", "https://friend.example"]);
    let from = |origin: &str| {
        server.send("POST", "/v1/verify", &[("origin", origin)], ojika().to_string().as_bytes())
    };
    for stranger in ["https://stranger.example", "https://friend.example.org", "null"] {
        from(stranger).is_refused(403, "VISS_ALLOWED_ORIGINS");
    }
    assert_eq!(
        from("https://friend.example").header("access-control-allow-origin"),
        Some("https://friend.example")
    );
    assert_eq!(from(&format!("http://{}", server.address)).status, 200);
    server.send("GET", "/v1/jobs", &[("host", "rebound.example")], &[]).is_refused(403, "must be localhost");
}

#[test]
fn listening_elsewhere_with_no_keys_needs_a_setting() {
    // The database is refused too, so that a broken guard fails the test and serves nobody.
    let output = viss().args(["--listen", "0.0.0.0:0", "--database-url", "none"]).output().unwrap();
    assert_eq!(output.status.code(), Some(2));
    assert!(String::from_utf8_lossy(&output.stderr).contains("VISS_ALLOW_ANONYMOUS"));
}
