//! The command line, and what every command needs before it starts.

use std::io::IsTerminal;
use std::process::ExitCode;

use clap::{CommandFactory, Parser};
use tracing_subscriber::EnvFilter;

use super::failure::{Failure, Outcome};
use super::{backup, check, convert, demo, manual, query, run};
use crate::config::{Overrides, tls};
use crate::folder::GEOMETRY_STACK_BYTES;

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
    /// Copy the state folder, also while the daemon runs
    Backup(backup::Arguments),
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
    };
    super::output::note(format_args!("error: {message}"));
    ExitCode::from(code)
}

/// Meshing and SPARQL both recurse as deep as their input nests.
fn on_large_stacks(command: Command) -> Outcome {
    start_logging();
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
            Self::Backup(arguments) => backup::run(arguments),
            Self::Completions { shell } => manual::completions(Self::command(), shell),
            Self::Licenses => manual::licences(),
            Self::Manual { folder } => manual::pages(Self::command(), &folder),
        }
    }
}

/// `ROOMTWIN_LOG` is a level for our own messages, or a whole `tracing` filter.
fn start_logging() {
    let wanted = std::env::var("ROOMTWIN_LOG").ok().filter(|text| !text.is_empty()).unwrap_or("info".into());
    let filter = EnvFilter::new(if wanted.contains('=') { wanted } else { format!("roomtwin={wanted}") });
    let logger = tracing_subscriber::fmt().with_env_filter(filter).with_writer(std::io::stderr).with_target(false);
    let logger = logger
        .log_internal_errors(false)
        .with_ansi(std::io::stderr().is_terminal() && std::env::var_os("NO_COLOR").is_none());
    // The journal has its own time stamps.
    if std::env::var_os("JOURNAL_STREAM").is_some() { logger.without_time().init() } else { logger.init() }
}
