use std::fs;
use std::path::PathBuf;
use std::process::Command;

use tempfile::TempDir;

use super::Daemon;

/// A scratch working directory with a `models` folder.
pub struct WorkFolder {
    folder: TempDir,
}

/// What a command that ran to its end gave.
#[derive(Debug)]
pub struct Outcome {
    pub code: Option<i32>,
    pub stdout: String,
    pub stderr: String,
}

impl WorkFolder {
    pub fn new() -> Self {
        #[expect(deprecated, reason = "the provider that the binary uses")]
        let _ = rustls::crypto::ring::default_provider().install_default();
        let work = Self { folder: TempDir::new().unwrap() };
        fs::create_dir(work.path("models")).unwrap();
        work
    }

    /// With the demo's office as `models/office.ifc`.
    pub fn with_office() -> Self {
        let work = Self::new();
        work.write("models/office.ifc", office(&[]));
        work
    }

    pub fn path(&self, name: &str) -> PathBuf {
        self.folder.path().join(name)
    }

    /// Writes a file in one step, with its folders.
    pub fn write(&self, name: &str, content: impl AsRef<[u8]>) {
        fs::create_dir_all(self.path(name).parent().unwrap()).unwrap();
        fs::write(self.path(".staged"), content).unwrap();
        fs::rename(self.path(".staged"), self.path(name)).unwrap();
    }

    pub fn remove(&self, name: &str) {
        fs::remove_file(self.path(name)).unwrap();
    }

    /// The binary, with none of the caller's settings. `BINARY_UNDER_TEST` names another build of it.
    pub fn command(&self, arguments: &[&str]) -> Command {
        let binary = std::env::var("BINARY_UNDER_TEST").unwrap_or(env!("CARGO_BIN_EXE_roomtwin").into());
        let mut command = Command::new(binary);
        command.args(arguments).current_dir(&self.folder).env_clear().env("ROOMTWIN_TEST_TIMER_SPEED", "5");
        command
    }

    pub fn run(&self, arguments: &[&str]) -> Outcome {
        Outcome::of(&mut self.command(arguments))
    }

    /// `roomtwin run` on free ports, with `roomtwin.toml` if there is one. The embedded broker is the default.
    pub fn daemon_command(&self, arguments: &[&str]) -> Command {
        let mut command = self.command(&["run"]);
        command.args(arguments).env("ROOMTWIN_HTTP", "127.0.0.1:0").env("ROOMTWIN_MQTT_LISTEN", "127.0.0.1:0");
        if self.path("roomtwin.toml").exists() {
            command.env("ROOMTWIN_CONFIG", "roomtwin.toml");
        }
        command
    }

    /// Starts the daemon and waits for `/readyz`.
    pub fn start(&self) -> Daemon {
        self.start_with(&[])
    }

    pub fn start_with(&self, arguments: &[&str]) -> Daemon {
        let daemon = Daemon::spawn(&mut self.daemon_command(arguments));
        daemon.wait_until_ready();
        daemon
    }
}

impl Outcome {
    pub fn of(command: &mut Command) -> Self {
        let output = command.output().unwrap();
        let text = |bytes| String::from_utf8_lossy(bytes).into_owned();
        Self { code: output.status.code(), stdout: text(&output.stdout), stderr: text(&output.stderr) }
    }

    /// Its standard output, if it ended with 0.
    #[track_caller]
    pub fn success(self) -> String {
        assert_eq!(self.code, Some(0), "{self:#?}");
        self.stdout
    }

    #[track_caller]
    pub fn assert_fails(&self, code: i32, message: &str) {
        let said = self.stderr.contains(message) || self.stdout.contains(message);
        assert!(self.code == Some(code) && said, "expected {code} and {message:?}: {self:#?}");
    }
}

/// The demo's office as IFC text. It takes flags such as `--move-wall 0.5`, `--seed 2` and `--storeys 1`.
pub fn office(flags: &[&str]) -> String {
    let work = WorkFolder::new();
    work.run(&[&["demo", "--write", "office.ifc"], flags].concat()).success();
    fs::read_to_string(work.path("office.ifc")).unwrap()
}
