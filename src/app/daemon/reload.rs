//! Reloading the settings, and the socket by which `systemctl reload` learns whether that worked.
//!
//! A signal brings no answer. And a second process cannot check the settings in the daemon's place: systemd gives it
//! none of the service's credentials.

use std::io::{self, Read};
use std::path::{Path, PathBuf};
use std::sync::Arc;
use std::time::Duration;

use tokio::io::AsyncWriteExt;
use tokio::net::{UnixListener, UnixStream};

use crate::config::{Config, ConfigError, Overrides};
use crate::live::Live;

const SOCKET: &str = "reload";
const DONE: &str = "reloaded";
/// Where the unit's `RuntimeDirectory` is.
const USUAL_FOLDER: &str = "/run/roomtwin";
const ANSWER_TIMEOUT: Duration = Duration::from_secs(60);

#[derive(Debug, thiserror::Error)]
pub enum ReloadError {
    #[error("keeping the old settings: {0}")]
    Config(#[from] ConfigError),
    #[error("keeping the old settings: {0}: this changes only with a restart")]
    NeedsRestart(String),
    #[error("cannot reach the service at {}: {cause}. A daemon that systemd did not start reloads on SIGHUP", path.display())]
    Unreachable { path: PathBuf, cause: io::Error },
    #[error("{0}")]
    Refused(String),
}

/// Applies all of the new settings or none.
pub fn reload_settings(live: &Live, overrides: &Overrides) -> Result<(), ReloadError> {
    let new = Config::load(overrides)?;
    if let Some(key) = live.config.load().needs_restart(&new) {
        return Err(ReloadError::NeedsRestart(key.to_string()));
    }
    live.change_table(|table| table.set_settings(new.sensors.clone(), live.now()));
    live.config.store(Arc::new(new));
    Ok(())
}

/// Each connection asks for a reload. It listens only under systemd, in a folder that only the service's user can enter.
pub struct ReloadSocket(Option<UnixListener>);

impl ReloadSocket {
    pub fn open() -> Self {
        let Some(path) = socket_path() else { return Self(None) };
        let _ = std::fs::remove_file(&path);
        Self(
            UnixListener::bind(&path)
                .inspect_err(|error| tracing::warn!("cannot listen on {}: {error}", path.display()))
                .ok(),
        )
    }

    pub async fn next_request(&self) -> UnixStream {
        let Some(listener) = &self.0 else { return std::future::pending().await };
        loop {
            match listener.accept().await {
                Ok((stream, _)) => return stream,
                Err(_) => tokio::time::sleep(Duration::from_secs(1)).await,
            }
        }
    }
}

pub async fn answer(mut request: UnixStream, result: &Result<(), ReloadError>) {
    let text = result.as_ref().map_or_else(ToString::to_string, |()| DONE.to_owned());
    // It fits the socket's buffer, so this does not wait for the other side.
    let _ = request.write_all(text.as_bytes()).await;
}

/// Asks the running service to reload, and waits for its answer.
pub fn request_reload() -> Result<(), ReloadError> {
    let path = socket_path().unwrap_or(Path::new(USUAL_FOLDER).join(SOCKET));
    let mut answer = String::new();
    let asked = std::os::unix::net::UnixStream::connect(&path).and_then(|mut stream| {
        stream.set_read_timeout(Some(ANSWER_TIMEOUT))?;
        stream.read_to_string(&mut answer)
    });
    match asked {
        Err(cause) => Err(ReloadError::Unreachable { path, cause }),
        Ok(0) => Err(ReloadError::Unreachable { path, cause: io::ErrorKind::UnexpectedEof.into() }),
        Ok(_) if answer == DONE => Ok(()),
        Ok(_) => Err(ReloadError::Refused(answer)),
    }
}

fn socket_path() -> Option<PathBuf> {
    let folders = std::env::var_os("RUNTIME_DIRECTORY")?;
    Some(std::env::split_paths(&folders).next()?.join(SOCKET))
}
