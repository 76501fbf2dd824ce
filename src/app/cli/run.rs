//! `roomtwin run`

use super::failure::Outcome;
use crate::config::{Config, Overrides};
use crate::daemon::{self, Daemon};

pub fn run(overrides: Overrides) -> Outcome {
    let overrides = overrides.with_environment()?;
    let config = Config::load(&overrides)?;
    let runtime = daemon::runtime()?;
    let served = runtime.block_on(async { Daemon::start(config).await?.serve(Some(&overrides)).await });
    runtime.shutdown_background();
    Ok(served?)
}
