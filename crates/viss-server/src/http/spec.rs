//! The OpenAPI document, and its viewer. Requests are read field by field, so their shapes are
//! described here; everything else is derived from the types that are sent.

use axum::Router;
use axum::http::header;
use axum::routing::get;
use serde_json::{Value, json};
use utoipa::openapi::security::{HttpAuthScheme, HttpBuilder, SecurityRequirement, SecurityScheme};
use utoipa::openapi::{self, ContentBuilder, Ref, RefOr, ResponseBuilder, Schema};
use utoipa::{OpenApi, PartialSchema, ToSchema};
use utoipa_swagger_ui::{Config, SwaggerUi};

use super::App;
use crate::jobs::Job;
use crate::problem::Problem;
use viss_request::Overrides;

/// Every status of a problem document, and what it means.
const REFUSALS: [(&str, &str); 9] = [
    ("400", "The request cannot be read"),
    ("401", "The API key is missing or unknown"),
    ("403", "The web origin or the host name is not allowed"),
    ("404", "There is no such job"),
    ("408", "The body did not arrive in time"),
    ("413", "The body is too large"),
    ("422", "The request is invalid, or past a limit"),
    ("429", "The key is past its rate limit; see Retry-After"),
    ("503", "The service is overloaded, or its database is away; see Retry-After"),
];

#[derive(OpenApi)]
#[openapi(
    info(
        title = "VISS",
        description = "Proves things about the roots of systems of equations, singular ones too."
    ),
    components(schemas(
        Problem,
        Point,
        VerifyRequest,
        BatchRequest,
        SolveRequest,
        DiagramRequest,
        viss_core::Directions,
        viss_core::Claim,
        viss_core::Report,
        viss_core::Brief,
        viss_core::Batch,
        BriefBatch,
        BriefEntry,
        OneResult,
        ManyResults
    ))
)]
struct Frame;

pub fn frame() -> openapi::OpenApi {
    Frame::openapi()
}

macro_rules! described {
    ($($name:ident = $schema:expr;)*) => {$(
        pub struct $name;

        impl PartialSchema for $name {
            fn schema() -> RefOr<Schema> {
                serde_json::from_value($schema).expect("a schema that is written out here")
            }
        }

        impl ToSchema for $name {}
    )*};
}

described! {
    Point = json!({
        "description": "A list in the order of the variables, or an object by their names.",
        "oneOf": [{"type": "array", "items": coordinate()}, {"type": "object", "additionalProperties": coordinate()}],
    });
    VerifyRequest = request(true, "point", named("Point"), json!([1.0003, 1.9996]));
    BatchRequest = request(true, "points", json!({
        "type": "array",
        "description": "Each is a Point. Anything else gets the reason `invalid_point`, and does not fail the others.",
        "items": {"type": ["array", "object", "string", "number", "boolean", "null"]},
    }), json!([[1.0003, 1.9996], [-3, -6]]));
    CheckRequest = with_vary(with_a_region(request(false, "result", json!({"type": "object", "description": "A stored result, batch or diagram."}), json!({}))));
    SolveRequest = with_a_region(system(true));
    DiagramRequest = varied(with_a_region(system(true)));
    OneResult = json!({"oneOf": [named("Report"), named("Brief")]});
    ManyResults = json!({"oneOf": [full_batch(), named("BriefBatch")]});
    AnyResults = json!({"oneOf": [named("OneResult"), named("ManyResults"), named("Diagram")]});
    BriefEntry = json!({"allOf": [named("Brief"), {
        "type": "object",
        "properties": {"overlaps": {"type": ["integer", "null"]}, "inside": {"type": ["boolean", "null"]}},
    }]});
    BriefBatch = brief_batch();
    JobRequest = json!({"oneOf": [named("VerifyRequest"), named("BatchRequest"), named("SolveRequest"), named("DiagramRequest")]});
    Results = json!({"type": "object", "required": ["results"], "properties": {"results": {"type": "array", "items": {"oneOf": [named("BatchEntry"), named("BriefEntry")]}}}});
    JobWithResult = json!({"allOf": [named(&Job::name()), {
        "type": "object",
        "required": ["result"],
        "properties": {"result": {"oneOf": [{"type": "null"}, named("OneResult"), named("ManyResults"), named("Diagram")]}},
    }]});
    Files = json!({
        "type": "object",
        "required": ["system"],
        "properties": {"system": {"type": "string", "format": "binary"}, "points": {"type": "string", "format": "binary"}},
    });
}

fn named(schema: &str) -> Value {
    json!(Ref::from_schema_name(schema))
}

fn coordinate() -> Value {
    let number = json!({"type": ["number", "string"]});
    json!({
        "description": "A number, a constant expression such as `1.5-2i` or `1/3`, `[re, im]` or `{re, im}`.",
        "oneOf": [
            number,
            {"type": "array", "items": number, "minItems": 2, "maxItems": 2},
            {
                "type": "object",
                "required": ["re"],
                "properties": {"re": number, "im": {"type": ["number", "string", "null"]}},
                "additionalProperties": false,
            },
        ],
    })
}

/// With no results, only the lack of `detail` tells it from a brief one.
fn full_batch() -> Value {
    json!({"allOf": [named("Batch"), {"type": "object", "properties": {"detail": {"type": "null"}}}]})
}

fn brief_batch() -> Value {
    let mut batch = json!(viss_core::Batch::schema());
    batch["description"] = json!("The results for a list of points or of a solve, with no evidence.");
    batch["required"] = json!(["results", "summary", "detail"]);
    batch["properties"]["results"]["items"] = named("BriefEntry");
    batch["properties"]["detail"] = named("Detail");
    batch["properties"].as_object_mut().into_iter().for_each(|fields| {
        fields.retain(|name, _| !["equations", "reading", "evidence"].contains(&name.as_str()))
    });
    batch
}

fn with_a_region(mut request: Value) -> Value {
    let pair = json!({"type": "array", "items": {"type": ["number", "string", "null"]}, "minItems": 2, "maxItems": 2});
    let name = json!({"type": "string", "enum": ["real", "positive"]});
    let rectangle = json!({"type": "object", "properties": {"re": pair, "im": pair}, "required": ["re", "im"], "additionalProperties": false});
    let bounds = json!({"oneOf": [pair, name, rectangle, {"type": "null"}]});
    request["properties"]["within"] = json!({
        "description": "Only real roots, in this closed box: a pair of bounds by variable, for each in order, or for all; `real`; or `positive`, which is strict. `null` is no bound. With a rectangle for each variable, the roots are the complex ones.",
        "anyOf": [bounds, {"type": "object", "additionalProperties": bounds}, {"type": "array", "items": bounds}],
    });
    request["properties"]["constraints"] = json!({
        "type": ["array", "null"],
        "items": {"type": "string"},
        "description": "Inequalities with `<`, `<=`, `>`, `>=` or `!=`. They imply real roots.",
    });
    request
}

fn with_vary(mut request: Value) -> Value {
    request["properties"]["vary"] = json!({
        "type": "object",
        "description": "The one parameter of a diagram, with the two ends of its range.",
        "additionalProperties": {"type": "array", "items": {"type": ["number", "string"]}, "minItems": 2, "maxItems": 2},
        "minProperties": 1,
        "maxProperties": 1,
    });
    request
}

fn varied(request: Value) -> Value {
    let mut request = with_vary(request);
    request["required"] = json!(["equations", "vary"]);
    request["examples"] = json!([{"equations": ["a + x - x^3"], "vary": {"a": [-1, 1]}, "rates": true}]);
    request
}

/// A system and one more required field.
fn request(with_options: bool, field: &str, schema: Value, example: Value) -> Value {
    let mut request = system(with_options);
    (request["properties"][field], request["examples"][0][field]) = (schema, example);
    request["required"] = json!(["equations", field]);
    request
}

/// A system, and perhaps the options.
fn system(with_options: bool) -> Value {
    let text = json!({"type": "string"});
    let mut properties =
        if with_options { json!(Overrides::schema())["properties"].take() } else { json!({}) };
    properties["equations"] = json!({"type": "array", "items": text, "minItems": 1, "description": "Each is an expression that is to vanish, or `lhs = rhs`."});
    properties["variables"] = json!({"type": ["array", "null"], "items": text, "description": "Their order. By default x2 comes before x10."});
    properties["constants"] = json!({
        "type": ["object", "null"],
        "additionalProperties": {"type": ["number", "string"]},
        "description": "Named constants, subexpressions, and functions with names such as `f(x)`. A constant may have an error: `2.05 ± 0.05`.",
    });
    properties["rates"] = json!({
        "type": ["boolean", "null"],
        "description": "Whether equation k is the rate of variable k, so that roots are stable or not. Lines such as `x' = 1 - x` imply it.",
    });
    properties["parameters"] = json!({
        "type": ["object", "null"],
        "additionalProperties": coordinate(),
        "description": "Constants to be found, with rough values. With m of them, a root of multiplicity m + 1 is looked for.",
    });
    json!({
        "type": "object",
        "required": ["equations"],
        "properties": properties,
        "additionalProperties": false,
        "examples": [{"equations": ["x^2 + y - 3", "x + y^2/8 - 3/2"]}],
    })
}

/// Adds what all routes share: the key, and the refusals.
fn complete(spec: &mut openapi::OpenApi) {
    let bearer =
        HttpBuilder::new().scheme(HttpAuthScheme::Bearer).description(Some("Needed if the server has keys."));
    spec.components.get_or_insert_default().add_security_scheme("key", SecurityScheme::Http(bearer.build()));
    for (path, item) in &mut spec.paths.paths {
        for operation in [&mut item.get, &mut item.post, &mut item.delete].into_iter().flatten() {
            let is_api = path.starts_with("/v1/");
            if is_api {
                operation.security =
                    Some(vec![SecurityRequirement::new("key", [""; 0]), SecurityRequirement::default()]);
            }
            for (status, meaning) in REFUSALS {
                let applies = match status {
                    "403" => true,
                    "404" => path.contains("{id}"),
                    "400" | "408" | "413" => operation.request_body.is_some(),
                    "503" => is_api || path == "/readyz",
                    _ => is_api,
                };
                if applies {
                    let content =
                        ContentBuilder::new().schema(Some(Ref::from_schema_name("Problem"))).build();
                    let response = ResponseBuilder::new()
                        .description(meaning)
                        .content("application/problem+json", content);
                    operation.responses.responses.insert(status.into(), response.into());
                }
            }
        }
    }
}

pub fn router(mut spec: openapi::OpenApi) -> anyhow::Result<Router<App>> {
    complete(&mut spec);
    let yaml = axum::body::Bytes::from(spec.to_yaml()?);
    let viewer = SwaggerUi::new("/docs").config(Config::from("/openapi.yaml").validator_url("none"));
    let document = async move || ([(header::CONTENT_TYPE, "application/yaml")], yaml);
    Ok(Router::new().route("/openapi.yaml", get(document)).merge(viewer))
}
