//! Serves the viewer's files.

use axum::Router;
use axum::extract::Path;
use axum::http::{HeaderMap, StatusCode, header};
use axum::response::IntoResponse;
use axum::routing::get;
use xxhash_rust::xxh3::xxh3_64;

use crate::http::reply::{ApiError, Reply};

/// Only our own files run, they talk only to us, and no string can become markup.
const POLICY: &str = "default-src 'none'; script-src 'self'; style-src 'self'; img-src 'self'; connect-src 'self'; \
                      base-uri 'none'; form-action 'none'; frame-ancestors 'self'; \
                      require-trusted-types-for 'script'; trusted-types 'none'";

/// These routes need no token, since they hold nothing of a building.
pub fn routes() -> Router {
    Router::new()
        .route("/", get(async |request: HeaderMap| serve("index.html", &request)))
        .route("/viewer/{*path}", get(async |Path(path): Path<String>, request: HeaderMap| serve(&path, &request)))
}

/// A browser asks each time whether its copy is current, so an upgrade never mixes old modules with new ones.
fn serve(path: &str, request: &HeaderMap) -> Reply {
    let file = roomtwin_viewer::find(path).ok_or_else(|| ApiError::not_found("the viewer has no such file"))?;
    let tag = format!("\"{:016x}\"", xxh3_64(file.text.as_bytes()));
    // A proxy that compresses puts `W/` in front.
    let known = request.get(header::IF_NONE_MATCH).and_then(|tags| tags.to_str().ok());
    let headers = [
        (header::CONTENT_TYPE, file.media_type),
        (header::ETAG, tag.as_str()),
        (header::CACHE_CONTROL, "no-cache"),
        (header::CONTENT_SECURITY_POLICY, POLICY),
        (header::X_CONTENT_TYPE_OPTIONS, "nosniff"),
    ];
    Ok(if known.is_some_and(|tags| tags.contains(&tag)) {
        (StatusCode::NOT_MODIFIED, headers).into_response()
    } else {
        (headers, file.text).into_response()
    })
}
