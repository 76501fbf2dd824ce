//! `roomtwin completions`, `roomtwin licenses` and the man pages.

use std::path::Path;

use super::failure::Outcome;
use super::output::print;

pub fn completions(mut command: clap::Command, shell: clap_complete::Shell) -> Outcome {
    let mut script = Vec::new();
    clap_complete::generate(shell, &mut command, "roomtwin", &mut script);
    print(script)
}

pub fn pages(command: clap::Command, folder: &Path) -> Outcome {
    std::fs::create_dir_all(folder)?;
    Ok(clap_mangen::generate_to(command, folder)?)
}

pub fn licences() -> Outcome {
    print(concat!(
        "roomtwin is under the MIT licence or the Apache licence 2.0, as you choose. Both follow.\n\n",
        include_str!("../../../LICENSE-MIT"),
        "\n",
        include_str!("../../../LICENSE-APACHE"),
        "\n",
        include_str!("../../../deploy/NOTICES.txt"),
    ))
}
