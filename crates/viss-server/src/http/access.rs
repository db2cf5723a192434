//! Who may call: API keys, their rate limits, and web origins.

use std::net::IpAddr;
use std::sync::Arc;

use anyhow::Context;
use axum::extract::{Request, State};
use axum::http::uri::Authority;
use axum::http::{HeaderMap, HeaderName, HeaderValue, Method, StatusCode, header};
use axum::middleware::Next;
use axum::response::Response;
use governor::clock::Clock;
use governor::{DefaultDirectRateLimiter, Quota, RateLimiter};
use sha2::{Digest, Sha256};
use subtle::ConstantTimeEq;
use tower_http::cors::{AllowOrigin, CorsLayer};

use super::App;
use crate::problem::Problem;
use crate::settings::Settings;

pub struct Access {
    keys: Vec<Key>,
    origins: Vec<String>,
    /// With no keys, a page could reach the service by pointing its own name at this machine.
    local_names_only: bool,
}

struct Key {
    digest: [u8; 32],
    owner: Owner,
    limiter: DefaultDirectRateLimiter,
}

/// Whose jobs a request may see: a hash of its key, or empty if there are no keys.
#[derive(Clone, Default)]
pub struct Owner(pub Arc<str>);

impl Access {
    pub fn new(settings: &Settings) -> Access {
        let burst = settings.rate_limit.saturating_add(settings.rate_limit.get());
        let quota = Quota::per_second(settings.rate_limit).allow_burst(burst);
        let key = |key: &str| Key {
            digest: Sha256::digest(key).into(),
            // Stored jobs carry this, so it must never change.
            owner: Owner(format!("{:x}", Sha256::digest(format!("viss owner {key}"))).into()),
            limiter: RateLimiter::direct(quota),
        };
        let keys: Vec<Key> = settings.api_keys().map(key).collect();
        let local_names_only = keys.is_empty() && !settings.allow_anonymous;
        Access { keys, origins: settings.allowed_origins().map(String::from).collect(), local_names_only }
    }

    fn admit_origin(&self, headers: &HeaderMap) -> Result<(), Problem> {
        let text = |name| headers.get(name).map(|value: &HeaderValue| value.to_str().unwrap_or_default());
        let host = text(header::HOST);
        if let Some(origin) = text(header::ORIGIN) {
            let own = host.is_some() && origin.split_once("://").map(|(_, authority)| authority) == host;
            if !own && !self.origins.iter().any(|allowed| allowed == origin || allowed == "*") {
                return Err(Problem::new(
                    StatusCode::FORBIDDEN,
                    "this web origin is not in VISS_ALLOWED_ORIGINS",
                ));
            }
        }
        let is_local = |authority: Authority| {
            let name = authority.host();
            name.eq_ignore_ascii_case("localhost") || name.trim_matches(['[', ']']).parse::<IpAddr>().is_ok()
        };
        if self.local_names_only && host.is_some_and(|host| !host.parse().is_ok_and(is_local)) {
            let detail = "with no API keys the host must be localhost or an address; set VISS_API_KEYS or VISS_ALLOW_ANONYMOUS";
            return Err(Problem::new(StatusCode::FORBIDDEN, detail));
        }
        Ok(())
    }

    fn admit(&self, authorization: Option<&HeaderValue>) -> Result<Owner, Problem> {
        if self.keys.is_empty() {
            return Ok(Owner::default());
        }
        let credentials = authorization.and_then(|value| value.to_str().ok()?.split_once(' '));
        let Some((_, token)) = credentials.filter(|(scheme, _)| scheme.eq_ignore_ascii_case("bearer")) else {
            return Err(Problem::new(
                StatusCode::UNAUTHORIZED,
                "send an API key as `Authorization: Bearer KEY`",
            ));
        };
        // Digests have one length, and every key is compared, so the time tells nothing.
        let digest = Sha256::digest(token.trim());
        let key = self
            .keys
            .iter()
            .fold(None, |found, key| if key.digest.ct_eq(&digest[..]).into() { Some(key) } else { found });
        let key = key.ok_or_else(|| Problem::new(StatusCode::UNAUTHORIZED, "the API key is not known"))?;
        key.limiter.check().map(|()| key.owner.clone()).map_err(|refusal| {
            let seconds = refusal.wait_time_from(key.limiter.clock().now()).as_secs() + 1;
            Problem::new(StatusCode::TOO_MANY_REQUESTS, "this key is past its rate limit")
                .retry_after(seconds)
        })
    }
}

pub async fn authenticate(
    State(app): State<App>,
    mut request: Request,
    next: Next,
) -> Result<Response, Problem> {
    let owner = app.access.admit(request.headers().get(header::AUTHORIZATION))?;
    request.extensions_mut().insert(owner);
    Ok(next.run(request).await)
}

/// A browser sends a plain POST to any site without asking first, so CORS headers alone would not
/// keep the work from being done.
pub async fn check_origin(State(app): State<App>, request: Request, next: Next) -> Result<Response, Problem> {
    app.access.admit_origin(request.headers())?;
    Ok(next.run(request).await)
}

pub fn cors(settings: &Settings) -> anyhow::Result<CorsLayer> {
    let origins = if settings.allowed_origins().any(|origin| origin == "*") {
        AllowOrigin::any()
    } else {
        let parse = |origin: &str| origin.parse().with_context(|| format!("{origin:?} is not a web origin"));
        AllowOrigin::list(
            settings.allowed_origins().map(parse).collect::<anyhow::Result<Vec<HeaderValue>>>()?,
        )
    };
    let [key, id, timing] = ["idempotency-key", "x-request-id", "server-timing"].map(HeaderName::from_static);
    Ok(CorsLayer::new()
        .allow_origin(origins)
        .allow_methods([Method::GET, Method::POST, Method::DELETE])
        .allow_headers([header::AUTHORIZATION, header::CONTENT_TYPE, key, id.clone()])
        .expose_headers([header::LOCATION, header::RETRY_AFTER, id, timing]))
}
