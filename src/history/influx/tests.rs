//! The sender against a mock, whose answers are written from the documentation of InfluxDB 2 and 3.

use std::io::{BufRead, BufReader, Read, Write};
use std::net::{TcpListener, TcpStream};
use std::path::Path;
use std::sync::Arc;
use std::time::{Duration, Instant};

use flate2::read::GzDecoder;
use parking_lot::Mutex;
use tempfile::tempdir;

use super::sender::REJECTED_FILE;
use super::*;
use crate::tests::{commit, record, wait_until};
use crate::{History, InfluxStatus};

/// A status with any further header lines, and a body.
type Reply = (&'static str, &'static str);
const TAKEN: Reply = ("204 No Content", "");

#[derive(Clone)]
struct Request {
    head: String,
    body: String,
    time: Instant,
    was_taken: bool,
}

struct Mock {
    port: u16,
    requests: Arc<Mutex<Vec<Request>>>,
}

impl Mock {
    /// `reply` gets the number of the request, and its body.
    fn start(reply: impl Fn(usize, &str) -> Reply + Send + 'static) -> Self {
        let listener = TcpListener::bind("127.0.0.1:0").unwrap();
        let mock = Self { port: listener.local_addr().unwrap().port(), requests: Arc::default() };
        let requests = mock.requests.clone();
        std::thread::spawn(move || {
            for mut stream in listener.incoming().flatten() {
                let (head, body) = read_request(&stream);
                let (status, text) = reply(requests.lock().len(), &body);
                requests.lock().push(Request { head, body, time: Instant::now(), was_taken: status == TAKEN.0 });
                let _ = write!(
                    stream,
                    "HTTP/1.1 {status}\r\nconnection: close\r\ncontent-length: {}\r\n\r\n{text}",
                    text.len()
                );
            }
        });
        mock
    }

    fn open(&self, folder: &Path, settings: &str) -> History {
        #[expect(deprecated, reason = "the provider that the binary uses")]
        let _ = rustls::crypto::ring::default_provider().install_default();
        let settings = toml::from_str(&format!("url = 'http://127.0.0.1:{}/db/'\n{settings}", self.port)).unwrap();
        let influx = Influx { settings, secret: Some("s3cret".into()) };
        History::open(folder, toml::from_str("max_age = 'never'").unwrap(), Some(influx)).unwrap().0
    }

    /// The points of the lines that were taken, each once.
    fn points(&self) -> Vec<String> {
        let requests = self.requests.lock();
        let lines = requests.iter().filter(|request| request.was_taken).flat_map(|request| request.body.lines());
        let points: std::collections::BTreeSet<_> =
            lines.map(|line| line.split(['=', ' ']).nth(1).unwrap().to_owned()).collect();
        points.into_iter().collect()
    }
}

fn read_request(stream: &TcpStream) -> (String, String) {
    let mut reader = BufReader::new(stream);
    let mut head = String::new();
    while reader.read_line(&mut head).unwrap() > 2 {}
    let length = head.lines().find_map(|line| line.strip_prefix("content-length: ")).unwrap().parse().unwrap();
    let mut packed = vec![0; length];
    reader.read_exact(&mut packed).unwrap();
    (head, std::io::read_to_string(GzDecoder::new(&packed[..])).unwrap())
}

const V2: &str = "org = 'my org'\nbucket = 'b'";

fn status(history: &History) -> InfluxStatus {
    history.status().influxdb.unwrap()
}

fn write(history: &History, points: &[&str]) {
    commit(history, points.iter().map(|point| record(point, 1, 1.0)).collect(), Vec::new());
}

#[test]
fn each_version_has_its_endpoint_and_credentials() {
    for (settings, target, authorization) in [
        ("version = 1\nbucket = 'b/week'\nusername = 'u'", "/db/write?db=b&rp=week", "Basic dTpzM2NyZXQ="),
        (V2, "/db/api/v2/write?org=my+org&bucket=b&precision=ns", "Token s3cret"),
        ("version = 3\nbucket = 'b'", "/db/api/v3/write_lp?db=b&precision=nanosecond", "Bearer s3cret"),
    ] {
        let (folder, mock) = (tempdir().unwrap(), Mock::start(|_, _| TAKEN));
        let history = mock.open(folder.path(), settings);
        write(&history, &["a"]);
        wait_until(|| status(&history).sent == 1);
        let Request { head, body, .. } = mock.requests.lock()[0].clone();
        assert!(
            head.starts_with(&format!("POST {target} "))
                && head.contains(&format!("authorization: {authorization}\r\n")),
            "{head}"
        );
        assert_eq!(body, "roomtwin,point=a value=1.0 1772442001000000000\n");
    }
}

#[test]
fn a_busy_server_is_given_the_time_that_it_asks_for() {
    let replies = [("429 Too Many Requests\r\nretry-after: 1", ""), ("503 Service Unavailable", ""), TAKEN];
    let (folder, mock) = (tempdir().unwrap(), Mock::start(move |number, _| replies[number]));
    let history = mock.open(folder.path(), V2);
    write(&history, &["a"]);
    wait_until(|| status(&history) == InfluxStatus { sent: 1, ..InfluxStatus::default() });
    let requests = mock.requests.lock();
    assert!(requests[1].time - requests[0].time >= Duration::from_secs(1));
}

#[test]
fn readings_wait_through_a_fault_of_the_server_and_a_restart() {
    for fault in [
        ("401 Unauthorized", r#"{"code":"unauthorized","message":"token s3cret is unknown"}"#),
        ("404 Not Found", r#"{"code":"not found","message":"bucket \"b\" not found"}"#),
        ("422 Unprocessable Entity", r#"{"error":"Adding a new database would exceed limit of 5 databases"}"#),
        ("400 Bad Request", r#"{"error":"the write buffer is full"}"#),
    ] {
        let (folder, faulty, mended) = (tempdir().unwrap(), Mock::start(move |_, _| fault), Mock::start(|_, _| TAKEN));
        let history = faulty.open(folder.path(), V2);
        write(&history, &["a", "b"]);
        wait_until(|| status(&history).error.is_some() && status(&history).backlog == 2);
        let error = status(&history).error.unwrap();
        assert!(error.contains(fault.0) && !error.contains("s3cret"), "{error}");
        drop(history);
        let history = mended.open(folder.path(), V2);
        wait_until(|| status(&history) == InfluxStatus { sent: 2, ..InfluxStatus::default() });
        assert_eq!(mended.points(), ["a", "b"]);
    }
}

#[test]
fn only_the_bad_lines_are_set_aside() {
    for refusal in [
        ("400 Bad Request", r#"{"code":"invalid","message":"unable to parse 'bad': invalid field format"}"#),
        (
            "422 Unprocessable Entity",
            r#"{"code":"unprocessable entity","message":"partial write: field type conflict dropped=0"}"#,
        ),
        ("400 Bad Request", r#"{"error":"partial write of line protocol occurred","data":[{"line_number":1}]}"#),
    ] {
        let (folder, mock) =
            (tempdir().unwrap(), Mock::start(move |_, body| if body.contains("bad") { refusal } else { TAKEN }));
        let history = mock.open(folder.path(), V2);
        write(&history, &["bad1", "a", "b", "bad2", "c"]);
        wait_until(|| status(&history) == InfluxStatus { sent: 3, rejected: 2, ..InfluxStatus::default() });
        assert_eq!(mock.points(), ["a", "b", "c"]);
        let rejected = std::fs::read_to_string(folder.path().join(REJECTED_FILE)).unwrap();
        assert!(
            rejected.contains(&format!("{}\nroomtwin,point=bad2 ", refusal.1)) && rejected.lines().count() == 4,
            "{rejected}"
        );
    }
}

#[test]
fn a_request_that_is_too_large_is_halved() {
    let folder = tempdir().unwrap();
    let mock = Mock::start(|_, body| if body.lines().count() > 2 { ("413 Payload Too Large", "") } else { TAKEN });
    let history = mock.open(folder.path(), V2);
    write(&history, &["a", "b", "c", "d", "e"]);
    wait_until(|| status(&history).sent == 5);
    assert_eq!(mock.points(), ["a", "b", "c", "d", "e"]);
}

#[test]
fn lines_beyond_the_retention_are_counted_and_not_sent_again() {
    for text in [
        r#"{"message":"failure writing points to database: partial write: points beyond retention policy dropped=1"}"#,
        r#"{"message":"failure writing points to database: partial write: dropped 1 points outside retention policy of duration 1h0m0s - oldest point roomtwin,point=old at 2026-03-02T09:00:01Z dropped because it violates a Retention Policy Lower Bound at 2026-12-21T09:00:00Z dropped=1 for database: 5a for retention policy: autogen"}"#,
    ] {
        let (folder, mock) = (tempdir().unwrap(), Mock::start(move |_, _| ("422 Unprocessable Entity", text)));
        let history = mock.open(folder.path(), V2);
        write(&history, &["old", "new"]);
        wait_until(|| status(&history) == InfluxStatus { sent: 1, dropped: 1, ..InfluxStatus::default() });
        assert_eq!(mock.requests.lock().len(), 1);
    }
}

#[test]
fn a_whole_batch_refused_in_unknown_words_does_not_hold_up_fresh_readings() {
    let refusal = ("422 Unprocessable Entity", r#"{"message":"these are too old for me"}"#);
    let mock = Mock::start(move |_, body| if body.contains("=old") { refusal } else { TAKEN });
    let folder = tempdir().unwrap();
    let history = mock.open(folder.path(), V2);
    write(&history, &["old"; 5000]);
    wait_until(|| status(&history).error.is_some());
    write(&history, &["new"]);
    wait_until(|| status(&history) == InfluxStatus { sent: 1, rejected: 5000, ..InfluxStatus::default() });
}

#[test]
fn a_full_outbox_loses_its_oldest_lines() {
    let (folder, mock) = (tempdir().unwrap(), Mock::start(|_, _| ("503 Service Unavailable", "")));
    let history = mock.open(folder.path(), &format!("{V2}\nmax_outbox_mb = 1"));
    for point in ["a", "b", "c"] {
        write(&history, &[point; 10_000]);
    }
    assert_eq!((status(&history).backlog, status(&history).dropped), (20_000, 10_000));
    drop(history);
    let mended = Mock::start(|_, _| TAKEN);
    let history = mended.open(folder.path(), V2);
    wait_until(|| status(&history).sent == 20_000);
    assert_eq!(mended.points(), ["b", "c"]);
}

#[test]
fn settings_that_cannot_work_are_refused() {
    let read = |text: &str| toml::from_str::<InfluxSettings>(&format!("bucket = 'b'\n{text}"));
    for text in ["url = 'localhost:8086'", "url = 'http://u:p@localhost'", "url = 'http://localhost'\nversion = 4"] {
        assert!(read(text).is_err(), "{text}");
    }
    for (text, key) in [("", "org"), ("version = 1\nusername = 'u'", "username")] {
        assert_eq!(read(&format!("url = 'http://localhost'\n{text}")).unwrap().check().unwrap_err().0, key);
    }
}
