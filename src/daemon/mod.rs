//! Folder watching, reloading, wiring and systemd.

mod archive;
mod bodies;
mod geometry;
mod ingest;
mod loader;
mod mirror;
mod run;
mod shelf;
mod standing;
mod state;
mod supervise;
mod systemd;
mod tracked;
mod watch;

pub use run::{Daemon, DaemonError, runtime};
pub use state::back_up;
