//! The log on stderr, for a terminal or for systemd's journal.

use std::io::{self, IsTerminal, Write};

use tracing::{Level, Metadata};
use tracing_subscriber::EnvFilter;
use tracing_subscriber::fmt::MakeWriter;

/// `ROOMTWIN_LOG` is a level for our own messages, or a whole `tracing` filter.
pub fn start() {
    let wanted = std::env::var("ROOMTWIN_LOG").ok().filter(|text| !text.is_empty()).unwrap_or("info".into());
    let filter = EnvFilter::new(if wanted.contains('=') { wanted } else { format!("roomtwin={wanted}") });
    let logger = tracing_subscriber::fmt().with_env_filter(filter).with_target(false).log_internal_errors(false);
    if is_for_journal() {
        // The journal has its own time stamps.
        logger.with_ansi(false).without_time().with_writer(Journal { level: Level::INFO }).init();
    } else {
        let has_colour = io::stderr().is_terminal() && std::env::var_os("NO_COLOR").is_none();
        logger.with_ansi(has_colour).with_writer(io::stderr).init();
    }
}

/// Writes why the command fails, whatever the filter says.
pub fn last_error(message: &str) {
    let line = format!("error: {message}\n");
    if is_for_journal() {
        let _ = Journal { level: Level::ERROR }.write_all(line.as_bytes());
    } else {
        let _ = io::stderr().write_all(line.as_bytes());
    }
}

/// A shell within a service inherits the variable.
fn is_for_journal() -> bool {
    std::env::var_os("JOURNAL_STREAM").is_some() && !io::stderr().is_terminal()
}

/// Begins each line with its priority, as `sd-daemon(3)` describes. Each write is one whole message.
struct Journal {
    level: Level,
}

impl MakeWriter<'_> for Journal {
    type Writer = Self;

    fn make_writer(&self) -> Self {
        Self { level: self.level }
    }

    fn make_writer_for(&self, event: &Metadata<'_>) -> Self {
        Self { level: *event.level() }
    }
}

impl Write for Journal {
    fn write(&mut self, message: &[u8]) -> io::Result<usize> {
        let priority = match self.level {
            Level::ERROR => b"<3>",
            Level::WARN => b"<4>",
            Level::INFO => b"<6>",
            _ => b"<7>",
        };
        let mut lines = Vec::new();
        for line in message.split_inclusive(|byte| *byte == b'\n') {
            lines.extend(priority);
            lines.extend(line);
        }
        io::stderr().write_all(&lines).map(|()| message.len())
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}
