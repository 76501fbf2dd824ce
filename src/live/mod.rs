//! What a running daemon knows, shared by the threads that feed it and the routes that read it.

mod lanes;
mod metrics;
mod queries;
mod site;
mod state;

pub use queries::{QueryFailure, QueryJob};
pub use site::{Building, Event, FileReport, Happening, Site};
pub use state::Live;
