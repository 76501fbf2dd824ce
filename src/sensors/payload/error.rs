//! Why a payload cannot be read.

use super::sample::{MAX_KEY_BYTES, MAX_SAMPLES};

/// About a line of a log.
const MAX_EXCERPT_LETTERS: usize = 80;

#[derive(Debug, thiserror::Error)]
pub enum PayloadError {
    #[error("the payload is binary, not UTF-8 text")]
    Binary,
    #[error("the payload is not valid JSON: {0}")]
    Json(#[from] serde_json::Error),
    #[error("the payload holds more than {MAX_SAMPLES} values")]
    TooManyValues,
    #[error(
        "the path to a value is longer than {MAX_KEY_BYTES} bytes: the payload is nested too deeply, or a key is too long"
    )]
    KeyTooLong,
    #[error("{0} is not a time: send RFC 3339, or seconds or milliseconds since 1970")]
    Time(String),
    #[error("the SenML field {0} must be understood, and is not")]
    SenmlField(String),
    #[error("the uplink has no decoded payload: give the device a payload formatter or codec")]
    Undecoded,
    #[error("the payload is not Sparkplug B: {0}")]
    Protobuf(#[from] prost::DecodeError),
    #[error(
        "the Sparkplug node's birth was missed, so its aliases are unknown: set sensors.sparkplug_rebirth, or restart the node"
    )]
    MissedBirth,
    #[error("the Sparkplug births name more metrics than sensors.max_points allows")]
    TooManyMetrics,
    #[error("the value template {0} is not supported: bind its topic in a point list")]
    Template(String),
    #[error("the state topic {0} is no topic, or too wide a filter to be one sensor's")]
    StateTopic(String),
}

/// The start of a sender's text in quotes, safe to log and to show.
pub fn excerpt(text: &str) -> String {
    match text.char_indices().nth(MAX_EXCERPT_LETTERS) {
        Some((end, _)) => format!("{:?}…", &text[..end]),
        None => format!("{text:?}"),
    }
}
