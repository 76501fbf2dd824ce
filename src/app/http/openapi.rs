//! The OpenAPI document. `tests/e2e/openapi.rs` holds its paths to the router, and `.ci/run api` its schemas to the replies.

use axum::http::header;
use axum::response::IntoResponse;

const DOCUMENT: &str = include_str!("openapi.json");
/// What the file has in place of the version, so that a release need not edit it.
const VERSION_PLACEHOLDER: &str = "set by the daemon";

pub async fn document() -> impl IntoResponse {
    let document = DOCUMENT.replacen(VERSION_PLACEHOLDER, env!("CARGO_PKG_VERSION"), 1);
    ([(header::CONTENT_TYPE, "application/json")], document)
}
