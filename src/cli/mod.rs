//! The commands.

use std::path::PathBuf;
use std::process::ExitCode;

use clap::Parser;
use rayon::prelude::*;

use crate::model::Model;
use crate::{export, ifc, rooms};

#[derive(Parser)]
#[command(name = "roomtwin", version)]
enum Command {
    /// Turn the files of one building into JSON, CAD or a plan
    Convert {
        #[arg(required = true)]
        files: Vec<PathBuf>,
        #[arg(short, long)]
        output: PathBuf,
        #[arg(long)]
        storey: Option<String>,
    },
}

type Failure = Box<dyn std::error::Error + Send + Sync>;

/// Runs the `roomtwin` command with the arguments of this process.
pub fn main() -> ExitCode {
    let command = Command::parse();
    let pool = rayon::ThreadPoolBuilder::new().stack_size(64 << 20).build_global().map_err(Failure::from);
    match pool.and_then(|()| rayon::scope(|_| convert(command))) {
        Ok(()) => ExitCode::SUCCESS,
        Err(error) => {
            eprintln!("error: {error}");
            ExitCode::FAILURE
        }
    }
}

fn convert(Command::Convert { files, output, storey }: Command) -> Result<(), Failure> {
    let extension = output.extension().unwrap_or_default().to_string_lossy();
    let format = export::Format::from_extension(&extension).ok_or("unknown format")?;
    let read = |path: &PathBuf| -> Result<Model, Failure> {
        Ok(ifc::read_file(&path.file_name().unwrap_or_default().to_string_lossy(), &std::fs::read(path)?)?)
    };
    let twin = rooms::build(Model::merge(files.par_iter().map(read).collect::<Result<_, _>>()?));
    let options = export::Options { storey: storey.as_deref(), bodies: None };
    Ok(std::fs::write(&output, export::write(&twin, format, &options)?)?)
}
