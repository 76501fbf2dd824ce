//! Messages that were refused: all are counted, and the last few are kept.

use std::collections::VecDeque;

use jiff::Timestamp;
use serde::Serialize;

/// As many as a person reads through.
const KEPT: usize = 50;
/// Enough to recognise a message by.
const EXCERPT_BYTES: usize = 200;

#[derive(Clone, Debug, PartialEq, Serialize)]
pub struct Refusal {
    pub time: Timestamp,
    pub topic: String,
    /// Its start, with what is not UTF-8 replaced.
    pub payload: String,
    pub reason: String,
}

#[derive(Debug, Default)]
pub struct Refusals {
    count: u64,
    latest: VecDeque<Refusal>,
}

impl Refusals {
    /// A sender that repeats its mistake takes one place, and so hides no other's.
    pub fn add(&mut self, topic: &str, payload: &[u8], time: Timestamp, reason: String) {
        let excerpt = |bytes: &[u8]| String::from_utf8_lossy(&bytes[..bytes.len().min(EXCERPT_BYTES)]).into_owned();
        let refusal = Refusal { time, topic: excerpt(topic.as_bytes()), payload: excerpt(payload), reason };
        self.count += 1;
        self.latest.retain(|other| (&other.topic, &other.reason) != (&refusal.topic, &refusal.reason));
        self.latest.push_front(refusal);
        self.latest.truncate(KEPT);
    }

    pub fn count(&self) -> u64 {
        self.count
    }

    pub fn latest(&self) -> Vec<Refusal> {
        self.latest.iter().cloned().collect()
    }
}
