//! The command line, and what every command needs before it starts.

use std::process::ExitCode;

use clap::{CommandFactory, Parser};

use super::failure::{Failure, Outcome};
use super::{backup, check, convert, demo, draft, history, logging, manual, password, query, run};
use crate::config::{Overrides, tls};
use crate::folder::GEOMETRY_STACK_BYTES;

/// `EX_CONFIG` of `sysexits.h`. The unit tells systemd not to restart after it.
const NO_USE_RESTARTING: u8 = 78;

/// A digital-twin daemon: IFC rooms and live MQTT readings, answered in SPARQL.
#[derive(Parser)]
#[command(
    name = "roomtwin",
    version,
    after_help = "Start with `roomtwin demo`. Exit codes: 0 done, 1 bad input, 2 bad usage."
)]
pub(super) enum Command {
    /// Watch a folder of models, take readings over MQTT and answer over HTTP
    Run(Overrides),
    /// Run on a sample office with simulated sensors
    Demo(demo::Arguments),
    /// Turn the files of one building into JSON, RDF, CAD or a plan
    Convert(convert::Arguments),
    /// Ask a running daemon, or some files, in SPARQL
    Query(query::Arguments),
    /// Say what is wrong with a config, a model or a point list
    Check(check::Arguments),
    /// Draft a point list from the names that a gateway exports or sends
    Draft(draft::Arguments),
    /// Copy the state folder, also while the daemon runs
    Backup(backup::Arguments),
    /// Export the stored readings, or import old ones
    #[command(subcommand)]
    History(history::Command),
    /// Print a line for the broker's users file, with the password hashed
    Password(password::Arguments),
    /// Make the systemd service read its settings again, and fail if it refuses them
    Reload,
    /// Print the completions for a shell
    Completions { shell: clap_complete::Shell },
    /// Print the licences and notices of the software that is built in
    #[command(alias = "licences")]
    Licenses,
    /// Write the man pages into a folder
    #[command(hide = true)]
    Manual { folder: std::path::PathBuf },
}

/// Runs the `roomtwin` command with the arguments of this process.
pub fn main() -> ExitCode {
    let (code, message) = match on_large_stacks(Command::parse()) {
        Ok(()) => return ExitCode::SUCCESS,
        Err(Failure::Input(message)) => (1, message),
        Err(Failure::Usage(message)) => (2, message),
        Err(Failure::NoUseRestarting(message)) => (NO_USE_RESTARTING, message),
    };
    logging::last_error(&message);
    ExitCode::from(code)
}

/// Meshing and SPARQL both recurse as deep as their input nests.
fn on_large_stacks(command: Command) -> Outcome {
    if matches!(command, Command::Run(_) | Command::Demo(_)) {
        crate::daemon::avoid_huge_pages();
    }
    logging::start();
    tls::install_provider();
    rayon::ThreadPoolBuilder::new()
        .stack_size(GEOMETRY_STACK_BYTES)
        .thread_name(|_| "geometry".into())
        .build_global()?;
    let stack = GEOMETRY_STACK_BYTES.max(roomtwin_graph::QUERY_STACK_BYTES);
    let thread = std::thread::Builder::new().stack_size(stack).spawn(|| command.run())?;
    thread.join().unwrap_or_else(|_| Err(Failure::Input("roomtwin failed, which is a bug".into())))
}

impl Command {
    fn run(self) -> Outcome {
        match self {
            Self::Run(overrides) => run::run(overrides),
            Self::Demo(arguments) => demo::run(arguments),
            Self::Convert(arguments) => convert::run(&arguments),
            Self::Query(arguments) => query::run(&arguments),
            Self::Check(arguments) => check::run(arguments),
            Self::Draft(arguments) => draft::run(&arguments),
            Self::Backup(arguments) => backup::run(arguments),
            Self::History(command) => history::run(command),
            Self::Password(arguments) => password::run(&arguments),
            Self::Reload => Ok(crate::daemon::request_reload()?),
            Self::Completions { shell } => manual::completions(Self::command(), shell),
            Self::Licenses => manual::licences(),
            Self::Manual { folder } => manual::pages(Self::command(), &folder),
        }
    }
}
