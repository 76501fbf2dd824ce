//! One write request, and what its answer means.

use std::io::{Read, Write};
use std::time::Duration;

use flate2::Compression;
use flate2::write::GzEncoder;
use jiff::Timestamp;
use reqwest::blocking::{RequestBuilder, Response};
use reqwest::header::{AUTHORIZATION, CONTENT_ENCODING, CONTENT_TYPE, RETRY_AFTER};
use reqwest::{Certificate, redirect};

use super::Influx;
use super::settings::Version;

/// A server that takes longer over one batch is overloaded, and is tried again later.
const TIMEOUT: Duration = Duration::from_secs(30);
/// Enough for the reason, which is logged and kept beside each refused line.
const MAX_ANSWER_BYTES: u64 = 2000;

#[derive(Debug)]
pub enum Answer {
    Taken,
    /// All was written but this many lines, which are older than the server keeps.
    Expired(u64),
    TooLarge,
    /// Some line is bad, and the others may or may not have been written.
    Rejected(String),
}

/// Nothing can be written at present.
#[derive(Debug)]
pub struct Outage {
    pub reason: String,
    pub retry_after: Option<Duration>,
    /// It will not pass until someone mends the token, the bucket or the address.
    pub needs_mending: bool,
}

impl Outage {
    pub fn temporary(reason: String) -> Self {
        Self { reason, retry_after: None, needs_mending: false }
    }
}

pub struct Client<'a> {
    http: reqwest::blocking::Client,
    influx: &'a Influx,
}

impl<'a> Client<'a> {
    /// With `certificates`, only those are trusted. The process must have installed a provider for rustls.
    pub fn new(influx: &'a Influx, certificates: Option<Vec<Certificate>>) -> Result<Self, Outage> {
        let mut builder =
            reqwest::blocking::Client::builder().timeout(TIMEOUT).redirect(redirect::Policy::none()).no_proxy();
        if let Some(certificates) = certificates {
            builder = builder.tls_certs_only(certificates);
        } else if influx.settings.write_url().scheme() == "http" {
            // Plain HTTP must work on a system that has no certificates.
            builder = builder.tls_certs_only([]);
        }
        Ok(Self { http: builder.build().map_err(unreachable)?, influx })
    }

    pub fn post(&self, lines: &[&str]) -> Result<Answer, Outage> {
        let body = compress(lines).map_err(|error| Outage::temporary(error.to_string()))?;
        let request = self.http.post(self.influx.settings.write_url());
        let request = request.header(CONTENT_TYPE, "text/plain; charset=utf-8").header(CONTENT_ENCODING, "gzip");
        self.interpret(self.authorise(request).body(body).send().map_err(unreachable)?)
    }

    fn authorise(&self, request: RequestBuilder) -> RequestBuilder {
        let Influx { settings, secret } = self.influx;
        match (secret, &settings.username) {
            (None, _) => request,
            (Some(password), Some(username)) => request.basic_auth(username, Some(password)),
            (Some(token), None) if settings.version == Version::V3 => request.bearer_auth(token),
            (Some(token), None) => request.header(AUTHORIZATION, format!("Token {token}")),
        }
    }

    fn interpret(&self, response: Response) -> Result<Answer, Outage> {
        let status = response.status();
        let retry_after = response.headers().get(RETRY_AFTER).and_then(|value| delay(value.to_str().ok()?));
        let mut body = Vec::new();
        let _ = response.take(MAX_ANSWER_BYTES).read_to_end(&mut body);
        let mut text = String::from_utf8_lossy(&body).replace(char::is_control, " ");
        if let Some(secret) = self.influx.secret.as_deref().filter(|secret| !secret.is_empty()) {
            text = text.replace(secret, "…");
        }
        let reason = format!("it answered {status}: {}", text.trim());
        match status.as_u16() {
            200..300 => Ok(Answer::Taken),
            400 | 422 => Ok(expired_lines(&text).map_or(Answer::Rejected(reason), Answer::Expired)),
            413 => Ok(Answer::TooLarge),
            code => Err(Outage { reason, retry_after, needs_mending: !matches!(code, 408 | 429 | 500..) }),
        }
    }
}

fn compress(lines: &[&str]) -> std::io::Result<Vec<u8>> {
    let mut encoder = GzEncoder::new(Vec::new(), Compression::fast());
    encoder.write_all(lines.concat().as_bytes())?;
    encoder.finish()
}

/// How many lines were too old, if that is all that the answer complains of. InfluxDB's `points_writer.go` words it as
/// `partial write: points beyond retention policy dropped=3`, or in later releases as
/// `partial write: dropped 3 points outside retention policy of duration 1h0m0s - oldest point … dropped=3`.
fn expired_lines(answer: &str) -> Option<u64> {
    let (_, reason) = answer.split_once("partial write: ")?;
    if let Some(rest) = reason.strip_prefix("points beyond retention policy dropped=") {
        return number_at_start(rest);
    }
    let (too_old, _) = reason.strip_prefix("dropped ")?.split_once(" points outside retention policy")?;
    let too_old = too_old.parse().ok()?;
    // A larger total means that other lines were dropped for another reason, and those must be found.
    if let Some((_, rest)) = reason.rsplit_once("dropped=")
        && let Some(total) = number_at_start(rest)
        && total != too_old
    {
        return None;
    }
    Some(too_old)
}

fn number_at_start(text: &str) -> Option<u64> {
    text.split(|letter: char| !letter.is_ascii_digit()).next()?.parse().ok()
}

/// `Retry-After` holds seconds or a date.
fn delay(header: &str) -> Option<Duration> {
    if let Ok(seconds) = header.trim().parse() {
        return Some(Duration::from_secs(seconds));
    }
    let time = jiff::fmt::rfc2822::DateTimeParser::new().parse_timestamp(header).ok()?;
    time.duration_since(Timestamp::now()).try_into().ok()
}

/// The deepest cause is the one that says what happened.
fn unreachable(error: reqwest::Error) -> Outage {
    let error = error.without_url();
    let mut root: &dyn std::error::Error = &error;
    while let Some(cause) = root.source() {
        root = cause;
    }
    Outage::temporary(format!("it cannot be reached: {root}"))
}
