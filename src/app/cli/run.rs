//! `roomtwin run`

use super::failure::{Failure, Outcome};
use crate::config::{Config, Overrides};
use crate::daemon::{self, Daemon};

pub fn run(overrides: Overrides) -> Outcome {
    let overrides = overrides.with_environment()?;
    let config = Config::load(&overrides)?;
    let runtime = daemon::runtime()?;
    let served = runtime.block_on(async { Daemon::start(config).await?.serve(Some(&overrides)).await });
    runtime.shutdown_background();
    match served {
        Err(error) if error.is_port_taken() && std::env::var_os("NOTIFY_SOCKET").is_some() => {
            daemon::tell_systemd(&error.to_string());
            Err(Failure::NoUseRestarting(error.to_string()))
        }
        served => Ok(served?),
    }
}
