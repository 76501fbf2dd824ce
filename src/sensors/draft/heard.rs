//! The points that one message shows.

use jiff::Timestamp;
use jiff::tz::TimeZone;
use rustc_hash::FxHashSet;

use super::NamedPoint;
use super::named_point::Signal;
use crate::list::MAX_CELL_BYTES;
use crate::payload::{Clock, Document, Raw, Role, Sample, is_about_the_message, is_housekeeping};

impl NamedPoint {
    /// One for each value. A message that cannot be read, or that is a command or a sign of life, has none.
    pub fn heard(topic: &str, payload: &[u8], now: Timestamp) -> Vec<Self> {
        let Ok(document) = Document::parse(payload) else { return Vec::new() };
        if payload.is_empty() || topic.len() > MAX_CELL_BYTES || is_housekeeping(topic, payload) {
            return Vec::new();
        }
        let samples = document.samples(topic, Clock { now, zone: &TimeZone::UTC }).unwrap_or_default();
        let mut paths = FxHashSet::default();
        let mut points = Vec::new();
        for sample in &samples {
            if !is_value(sample) {
                continue;
            }
            let is_whole_message = sample.word.is_empty() && sample.names().iter().all(|name| !name.is_lasting);
            let path = if is_whole_message { String::new() } else { sample.path() };
            if path.len() <= MAX_CELL_BYTES && paths.insert(path.clone()) {
                points.push(Self::of_sample(topic, &path, sample));
            }
        }
        points
    }

    fn of_sample(topic: &str, path: &str, sample: &Sample) -> Self {
        let mut point = Self::on(topic, path);
        let mut unit = sample.unit.or(sample.default_unit);
        match sample.value {
            Raw::Number(number) => point.sample = Some(number),
            Raw::Bool(_) => point.signal = Signal::Binary,
            Raw::Text(text) => {
                let (number, rest) = text.split_once(' ').unwrap_or((text, ""));
                point.sample = number.parse().ok();
                if unit.is_none() && point.sample.is_some() && !rest.is_empty() {
                    unit = Some(rest);
                }
            }
            Raw::Null => {}
        }
        if sample.fault.is_some() || sample.shared_unit.is_some() {
            point.sample = None;
        }
        if let Some(unit) = unit
            && unit.len() <= MAX_CELL_BYTES
        {
            point.unit = unit.to_owned();
        }
        point
    }
}

fn is_value(sample: &Sample) -> bool {
    let is_in_envelope = sample.role == Role::Envelope && !sample.is_named;
    !is_in_envelope && !sample.is_repeated && (sample.is_wrapped || !is_about_the_message(sample.word))
}
