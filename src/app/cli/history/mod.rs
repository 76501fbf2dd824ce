//! `roomtwin history`

mod export;
mod import;

use std::path::PathBuf;

use jiff::Timestamp;
use roomtwin_sensors::{PointTable, Saved};

use super::failure::Outcome;
use crate::config::{Config, Overrides};
use crate::daemon;

#[derive(clap::Subcommand)]
pub enum Command {
    /// Write stored readings as CSV or line protocol
    Export(export::Arguments),
    /// Add the readings of CSV or line protocol files to the history
    Import(import::Arguments),
}

#[derive(clap::Args)]
struct Place {
    /// The TOML file that names the state folder [env: ROOMTWIN_CONFIG]
    #[arg(long, value_name = "FILE")]
    config: Option<PathBuf>,
    /// The state folder [default: ./state] [env: ROOMTWIN_STATE]
    #[arg(long, value_name = "DIR")]
    state: Option<PathBuf>,
}

pub fn run(command: Command) -> Outcome {
    match command {
        Command::Export(arguments) => export::run(arguments),
        Command::Import(arguments) => import::run(arguments),
    }
}

impl Place {
    fn config(self) -> Outcome<Config> {
        let overrides = Overrides { config: self.config, state: self.state, ..Overrides::default() };
        Ok(Config::without_servers(&overrides.with_environment()?)?)
    }
}

/// The points as the daemon has them, from the copies of its buildings' files.
fn point_table(config: &Config, saved: Saved) -> Outcome<PointTable> {
    let now = Timestamp::now();
    let mut table = PointTable::new(config.sensors.clone(), &config.prefix, saved, now);
    let buildings = daemon::saved_buildings(config)?.iter().map(|assembly| assembly.points.clone()).collect();
    table.set_buildings(buildings, true, now);
    Ok(table)
}
