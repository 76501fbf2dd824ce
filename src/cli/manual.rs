//! `roomtwin completions`, and the man pages.

use std::path::Path;

use clap::CommandFactory;

use super::command::{Command, Outcome};
use super::output::print;

pub fn completions(shell: clap_complete::Shell) -> Outcome {
    let mut script = Vec::new();
    clap_complete::generate(shell, &mut Command::command(), "roomtwin", &mut script);
    print(script)
}

pub fn pages(folder: &Path) -> Outcome {
    std::fs::create_dir_all(folder)?;
    Ok(clap_mangen::generate_to(Command::command(), folder)?)
}
