//! The page at `/`.

use axum::Router;
use axum::response::Redirect;
use axum::routing::get;

/// These routes need no token, and set their own headers.
pub fn routes() -> Router {
    Router::new().route("/", get(async || Redirect::temporary("api/v1/buildings")))
}
