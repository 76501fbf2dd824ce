//! Folder watching, reloading, wiring and systemd.

mod alerting;
mod archive;
mod bodies;
mod error;
mod geometry;
mod good_file;
mod ingest;
mod last_good_files;
mod loader;
mod memory;
mod mirror;
mod overwrite;
mod reload;
mod room_readings;
mod run;
mod standing;
mod state;
mod supervise;
mod systemd;
mod watch;
mod watched_building;

pub use error::DaemonError;
pub use memory::avoid_huge_pages;
pub use reload::request_reload;
pub use run::{Daemon, runtime};
pub use state::{back_up, prepare_for_import, saved_buildings};
pub use systemd::status as tell_systemd;
