//! The thread that empties the outbox. Lines carry their times, so sending one twice does no harm.

use std::fs::{self, OpenOptions};
use std::io::{self, Write};
use std::path::Path;
use std::sync::Arc;
use std::time::Duration;

use jiff::Timestamp;
use reqwest::Certificate;

use super::Influx;
use super::client::{Answer, Client, Outage};
use crate::shared::Shared;
use crate::store::{newest_line, next_lines};
use crate::{HistoryError, InfluxStatus};

pub const REJECTED_FILE: &str = "influxdb-rejected.txt";
const MAX_REJECTED_BYTES: u64 = 4 << 20;
/// After a request of fewer lines, readings gather for this long. A larger one shows that there is a backlog.
const SMALL_REQUEST_LINES: usize = 1000;
const GATHER_TIME: Duration = Duration::from_millis(200);
/// The pause after a failure grows from the first to the second, and faster if only a person can mend the fault.
const FIRST_RETRY: Duration = Duration::from_millis(250);
const SLOWEST_RETRY: Duration = Duration::from_secs(30);
const RETRY_GROWTH: u32 = 2;
const RETRY_GROWTH_UNTIL_MENDED: u32 = 8;
/// A server's `Retry-After` is followed up to this, so that a wrong one cannot stop the sending for good.
const LONGEST_RETRY_AFTER: Duration = Duration::from_secs(3600);
/// A server that refuses this many lines of a batch one by one, and takes none, is at fault itself.
const PROBES: usize = 16;

pub struct Sender {
    influx: Influx,
    certificates: Option<Vec<Certificate>>,
    shared: Arc<Shared>,
}

/// One batch on its way.
struct Delivery<'a> {
    client: &'a Client<'a>,
    /// Shrinks when the server finds a request too large.
    max_lines: &'a mut usize,
    /// The server has taken some line, so those that it refuses are bad.
    is_server_sound: bool,
    /// The outbox's newest line. If a whole batch is bad, the server can still show with this one that it is sound.
    newest_line: Option<String>,
    expired: u64,
    /// Each with the reason.
    rejected: Vec<(&'a str, String)>,
}

impl Sender {
    pub(crate) fn new(influx: Influx, shared: Arc<Shared>) -> Result<Self, HistoryError> {
        let certificates = match &influx.settings.ca_file {
            Some(path) => Some(read_certificates(path).map_err(HistoryError::at(path))?),
            None => None,
        };
        Ok(Self { influx, certificates, shared })
    }

    pub fn run(self) {
        let client = match Client::new(&self.influx, self.certificates.clone()) {
            Ok(client) => client,
            Err(outage) => return self.report(Some(outage.reason)),
        };
        let (cursor, mut retry, mut max_lines) = (&self.shared.outbox, FIRST_RETRY, usize::MAX);
        while !cursor.is_closed() {
            match self.send_next(&client, &mut max_lines) {
                Ok(0) => cursor.wait_for_commit(),
                Ok(lines) => {
                    self.report(None);
                    retry = FIRST_RETRY;
                    cursor.pause(if lines < SMALL_REQUEST_LINES { GATHER_TIME } else { Duration::ZERO });
                }
                Err(Outage { reason, retry_after, needs_mending }) => {
                    self.report(Some(reason));
                    let jittered = retry.mul_f64(0.5 + fastrand::f64() / 2.0);
                    cursor.pause(retry_after.unwrap_or_default().min(LONGEST_RETRY_AFTER).max(jittered));
                    let growth = if needs_mending { RETRY_GROWTH_UNTIL_MENDED } else { RETRY_GROWTH };
                    retry = (retry * growth).min(SLOWEST_RETRY);
                }
            }
        }
    }

    /// Gives the number of lines that have left the outbox.
    fn send_next(&self, client: &Client, max_lines: &mut usize) -> Result<usize, Outage> {
        let cursor = &self.shared.outbox;
        let next = self
            .shared
            .readers
            .with(|connection| Ok((next_lines(connection, cursor.delivered())?, newest_line(connection)?)));
        let ((text, last_id), newest_line) = match next {
            Ok(next) => next,
            Err(error) => {
                self.shared.damage.note(&error);
                return Err(Outage::temporary(error.to_string()));
            }
        };
        let lines: Vec<&str> = text.split_inclusive('\n').collect();
        let mut delivery =
            Delivery { client, max_lines, is_server_sound: false, newest_line, expired: 0, rejected: Vec::new() };
        for part in lines.chunks(*delivery.max_lines) {
            delivery.send(part)?;
        }
        self.set_aside(&delivery.rejected).map_err(|error| Outage::temporary(format!("{REJECTED_FILE}: {error}")))?;
        cursor.set_delivered(last_id);
        self.update(|status| {
            status.sent += ((lines.len() - delivery.rejected.len()) as u64).saturating_sub(delivery.expired);
            status.rejected += delivery.rejected.len() as u64;
            status.dropped += delivery.expired;
        });
        Ok(lines.len())
    }

    /// The file is line protocol with comments, so it can be mended and posted. One older file is kept.
    fn set_aside(&self, rejected: &[(&str, String)]) -> io::Result<()> {
        let Some((_, first_reason)) = rejected.first() else { return Ok(()) };
        let path = self.shared.path.with_file_name(REJECTED_FILE);
        tracing::warn!(
            "InfluxDB refused {} readings, which are kept in {}; {first_reason}",
            rejected.len(),
            path.display()
        );
        if fs::metadata(&path).is_ok_and(|file| file.len() > MAX_REJECTED_BYTES) {
            fs::rename(&path, path.with_extension("old.txt"))?;
        }
        let now = Timestamp::now();
        let text: String = rejected.iter().map(|(line, reason)| format!("# {now:.0} {reason}\n{line}")).collect();
        OpenOptions::new().create(true).append(true).open(path)?.write_all(text.as_bytes())
    }

    fn report(&self, error: Option<String>) {
        self.update(|status| {
            match (&status.error, &error) {
                (None, Some(error)) => {
                    tracing::warn!("cannot write to InfluxDB, so readings wait in the outbox; {error}")
                }
                (Some(_), None) => tracing::info!("InfluxDB takes readings again"),
                _ => {}
            }
            status.error = error;
        });
    }

    fn update(&self, change: impl FnOnce(&mut InfluxStatus)) {
        change(self.shared.status.lock().influxdb.get_or_insert_default());
    }
}

fn read_certificates(path: &Path) -> io::Result<Vec<Certificate>> {
    match Certificate::from_pem_bundle(&fs::read(path)?) {
        Ok(certificates) if !certificates.is_empty() => Ok(certificates),
        _ => Err(io::Error::other("it holds no certificate in PEM form")),
    }
}

impl<'a> Delivery<'a> {
    /// Halves what is refused until the bad lines stand alone, which takes at most two requests a line.
    fn send(&mut self, lines: &[&'a str]) -> Result<(), Outage> {
        let reason = match self.client.post(lines)? {
            Answer::Taken => None,
            Answer::Expired(count) => {
                self.expired += count;
                None
            }
            Answer::TooLarge if lines.len() > 1 => {
                *self.max_lines = lines.len().div_ceil(2).min(*self.max_lines);
                return self.send_halves(lines);
            }
            Answer::TooLarge => Some("it finds a single line too large".to_owned()),
            Answer::Rejected(reason) => Some(reason),
        };
        let Some(reason) = reason else {
            self.is_server_sound = true;
            return Ok(());
        };
        if !self.is_server_sound && !self.takes_any(lines)? {
            return Err(Outage { reason, retry_after: None, needs_mending: true });
        }
        if let [line] = lines {
            self.rejected.push((line, reason));
            return Ok(());
        }
        self.send_halves(lines)
    }

    fn send_halves(&mut self, lines: &[&'a str]) -> Result<(), Outage> {
        for half in lines.chunks(lines.len().div_ceil(2)) {
            self.send(half)?;
        }
        Ok(())
    }

    fn takes_any(&mut self, lines: &[&str]) -> Result<bool, Outage> {
        let mut probes = lines.to_vec();
        fastrand::shuffle(&mut probes);
        probes.truncate(PROBES);
        probes.extend(self.newest_line.as_deref());
        for line in probes {
            if matches!(self.client.post(&[line])?, Answer::Taken | Answer::Expired(_)) {
                self.is_server_sound = true;
                break;
            }
        }
        Ok(self.is_server_sound)
    }
}
