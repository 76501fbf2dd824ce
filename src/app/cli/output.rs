//! Results on stdout, and notes and progress on stderr.

use std::fmt::Display;
use std::io::{self, IsTerminal, Write};
use std::time::{Duration, Instant};

use super::failure::Outcome;

/// A reader that has seen enough, as `head` has, is no failure.
pub fn print(text: impl AsRef<[u8]>) -> Outcome {
    let mut stdout = io::stdout().lock();
    match stdout.write_all(text.as_ref()).and_then(|()| stdout.flush()) {
        Err(error) if error.kind() != io::ErrorKind::BrokenPipe => Err(error.into()),
        _ => Ok(()),
    }
}

pub fn note(text: impl Display) {
    let _ = writeln!(io::stderr(), "{text}");
}

/// Users' text with nothing in it that a terminal would obey.
pub fn printable(text: &str) -> String {
    text.chars().map(|character| if character.is_control() { ' ' } else { character }).collect()
}

/// `1 room`, `2 rooms`.
pub fn counted(count: usize, noun: &str) -> String {
    format!("{count} {noun}{}", if count == 1 { "" } else { "s" })
}

const WIDTH: usize = 24;
/// Where there is no terminal, a long job writes a line this often.
const NOTE_INTERVAL: Duration = Duration::from_secs(2);

/// A bar of steps on a terminal, and nothing elsewhere. It is wiped when dropped.
pub struct Progress {
    steps: usize,
    begun: usize,
}

impl Progress {
    pub fn new(steps: usize) -> Self {
        Self { steps, begun: 0 }
    }

    pub fn step(&mut self, doing: &str) {
        let filled = (WIDTH * (2 * self.begun + 1) / (2 * self.steps)).min(WIDTH);
        self.begun += 1;
        draw(&format!("[{:-<WIDTH$}] {}/{} {doing}", "#".repeat(filled), self.begun, self.steps));
    }
}

impl Drop for Progress {
    fn drop(&mut self) {
        draw("");
    }
}

/// A bar for a long job on a terminal, and a line now and then elsewhere. The bar is wiped when dropped.
#[derive(Default)]
pub struct Share {
    noted: Option<Instant>,
}

impl Share {
    /// `share` is from 0 to 1.
    pub fn show(&mut self, doing: &str, share: f64) {
        let percent = (100.0 * share).min(100.0);
        if io::stderr().is_terminal() {
            draw(&format!("[{:-<WIDTH$}] {percent:.0}% {doing}", "#".repeat(percent as usize * WIDTH / 100)));
        } else if self.noted.is_none_or(|noted| noted.elapsed() >= NOTE_INTERVAL) {
            note(format_args!("{doing}: {percent:.0}%"));
            self.noted = Some(Instant::now());
        }
    }
}

impl Drop for Share {
    fn drop(&mut self) {
        draw("");
    }
}

fn draw(line: &str) {
    if io::stderr().is_terminal() {
        let _ = write!(io::stderr(), "\r\x1b[K{line}");
    }
}

/// Where to read about warnings, if there are any.
pub fn advice(warnings: usize) -> Option<String> {
    (warnings > 0).then(|| format!("`roomtwin check` explains {}", counted(warnings, "warning")))
}
