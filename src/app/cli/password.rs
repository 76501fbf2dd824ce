//! `roomtwin password`

use std::io::{self, BufRead, IsTerminal, Read, Write};

use rustix::termios::{LocalModes, OptionalActions, tcgetattr, tcsetattr};

use super::failure::{Failure, Outcome};
use super::output::print;
use crate::config::hash_password;

/// MQTT carries no longer password.
const MAX_PASSWORD_BYTES: u64 = 65_535;

#[derive(clap::Args)]
#[command(after_help = "The password is asked for, or read from standard input: roomtwin password knx >> broker-users")]
pub struct Arguments {
    /// The user's name
    name: String,
}

pub fn run(Arguments { name }: &Arguments) -> Outcome {
    if name.is_empty()
        || name.trim() != name
        || name.starts_with('#')
        || name.contains(|it: char| it == ':' || it.is_control())
    {
        return Err(Failure::Usage("a name cannot hold a colon, begin with #, or begin or end with a space".into()));
    }
    let password = if io::stdin().is_terminal() { ask_twice()? } else { read_line()? };
    if password.is_empty() {
        return Err(Failure::Input("the password is empty".into()));
    }
    print(format!("{name}:{}\n", hash_password(&password)?))
}

fn ask_twice() -> Outcome<String> {
    let usual = tcgetattr(io::stdin())?;
    let mut hidden = usual.clone();
    hidden.local_modes.remove(LocalModes::ECHO);
    hidden.local_modes.insert(LocalModes::ECHONL);
    tcsetattr(io::stdin(), OptionalActions::Now, &hidden)?;
    let [first, second] =
        ["Password: ", "Once more: "].map(|prompt| write!(io::stderr(), "{prompt}").and_then(|()| read_line()));
    tcsetattr(io::stdin(), OptionalActions::Now, &usual)?;
    let password = first?;
    if password != second? {
        return Err(Failure::Input("the two passwords differ".into()));
    }
    Ok(password)
}

fn read_line() -> io::Result<String> {
    let mut line = String::new();
    io::stdin().lock().take(MAX_PASSWORD_BYTES).read_line(&mut line)?;
    Ok(line.trim_end_matches(['\r', '\n']).to_owned())
}
