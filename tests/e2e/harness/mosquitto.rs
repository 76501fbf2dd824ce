use std::process::Command;

use super::{Process, WorkFolder, free_port};

/// The Mosquitto on the PATH, on a free port of loopback.
pub struct Mosquitto {
    pub port: u16,
    command: Command,
    process: Option<Process>,
}

impl Mosquitto {
    /// The settings follow the `listener` line, and their paths start at the site.
    pub fn start(work: &WorkFolder, settings: &str) -> Self {
        let port = free_port();
        // As root it would else become a user who cannot read the scratch folder. Others ignore the line.
        work.write("mosquitto.conf", format!("user root\nlistener {port} 127.0.0.1\n{settings}\n"));
        let mut command = Command::new("mosquitto");
        command.args(["-c", "mosquitto.conf"]).current_dir(work.path(""));
        Self { process: Some(Process::serving(&mut command, port)), port, command }
    }

    pub fn url(&self) -> String {
        format!("mqtt://127.0.0.1:{}", self.port)
    }

    /// Stops it in good order, runs something, and starts it again.
    pub fn restart(&mut self, meanwhile: impl FnOnce()) {
        assert!(self.process.take().unwrap().stop().success());
        meanwhile();
        self.process = Some(Process::serving(&mut self.command, self.port));
    }
}
