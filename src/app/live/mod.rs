//! What a running daemon knows, shared by the threads that feed it and the routes that read it.

mod alerts;
mod counters;
mod in_service;
mod lanes;
mod metrics;
mod queries;
mod state;

pub use alerts::{Alert, Alerts, RuleKey, Run};
pub use in_service::{Building, BuildingEvent, FileReport, InService, StampedEvent};
pub use queries::{QueryFailure, QueryJob};
pub use state::Live;
