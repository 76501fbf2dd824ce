//! `roomtwin backup`

use std::path::PathBuf;

use super::failure::Outcome;
use super::output::note;
use crate::config::{Config, Overrides};
use crate::daemon;

#[derive(clap::Args)]
pub struct Arguments {
    /// The new folder. To restore, stop the daemon and put it in the place of the state folder
    #[arg(value_name = "DIR")]
    target: PathBuf,
    /// The TOML file that names the state folder [env: ROOMTWIN_CONFIG]
    #[arg(long, value_name = "FILE")]
    config: Option<PathBuf>,
    /// The state folder [default: ./state] [env: ROOMTWIN_STATE]
    #[arg(long, value_name = "DIR")]
    state: Option<PathBuf>,
}

pub fn run(Arguments { target, config, state }: Arguments) -> Outcome {
    let state = Config::state_folder(&Overrides { config, state, ..Overrides::default() }.with_environment()?)?;
    daemon::back_up(&state, &target)?;
    note(format_args!("copied {} to {}", state.display(), target.display()));
    Ok(())
}
