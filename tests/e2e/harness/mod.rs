//! Runs the real binary in a scratch folder, and talks to it over loopback.

mod authority;
mod daemon;
mod format1;
mod mosquitto;
mod mqtt;
mod process;
mod work_folder;

pub use authority::Authority;
pub use daemon::{Daemon, Reply};
pub use format1::write_format_1;
pub use mosquitto::Mosquitto;
pub use mqtt::Mqtt;
pub use process::{Process, eventually, free_port};
pub use work_folder::{Outcome, WorkFolder, office};
