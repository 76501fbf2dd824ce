//! The page at `/`. Its sources are in `web`, and are served as they are.

mod files;
mod routes;

pub use routes::routes;
