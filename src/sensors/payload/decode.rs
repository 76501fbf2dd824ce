//! Tells the family of a text payload by its topic and shape.

use super::json::Json;
use super::line_protocol::{self, Line};
use super::sample::MAX_SAMPLES;
use super::{Clock, PayloadError, Raw, Sample};
use super::{flat, lorawan, metadata, quality, senml, shelly, tasmota, udmi, zigbee2mqtt};

/// A parsed payload, from which samples borrow.
#[derive(Debug)]
pub struct Document<'a>(Content<'a>);

#[derive(Debug)]
enum Content<'a> {
    Json(Json<'a>),
    Lines(Vec<Line<'a>>),
}

impl<'a> Document<'a> {
    pub fn parse(payload: &'a [u8]) -> Result<Self, PayloadError> {
        let text = text_of(payload)?;
        if text.starts_with(['{', '[', '"']) {
            Ok(Self(Content::Json(Json::parse(text)?)))
        } else if text.contains(|letter: char| letter.is_control() && !letter.is_whitespace()) {
            Err(PayloadError::Binary)
        } else if let Some(lines) = line_protocol::parse(text) {
            Ok(Self(Content::Lines(lines)))
        } else {
            Ok(Self(Content::Json(Json::Text(text.into()))))
        }
    }

    /// None for a message that is known to hold no reading.
    pub fn samples(&self, topic: &str, clock: Clock) -> Result<Vec<Sample<'_>>, PayloadError> {
        let mut samples = match &self.0 {
            Content::Json(json) => samples_of_json(json, topic, clock)?,
            Content::Lines(lines) => samples_of_lines(lines, clock)?,
        };
        for sample in &mut samples {
            quality::read_niagara_text(sample);
        }
        Ok(samples)
    }
}

fn samples_of_lines<'a>(lines: &'a [Line], clock: Clock) -> Result<Vec<Sample<'a>>, PayloadError> {
    let mut samples = Vec::new();
    for line in lines {
        samples.append(&mut flat::samples(&line.object, &line.names, clock)?);
        if samples.len() > MAX_SAMPLES {
            return Err(PayloadError::TooManyValues);
        }
    }
    Ok(samples)
}

fn samples_of_json<'a>(json: &'a Json, topic: &str, clock: Clock) -> Result<Vec<Sample<'a>>, PayloadError> {
    if let Some(text) = json.as_str() {
        let mut sample = Sample { usual_unit: shelly::bare_unit(topic), ..Sample::new("", Raw::Text(text)) };
        zigbee2mqtt::annotate_attribute(topic, text, &mut sample);
        return Ok(vec![sample]);
    }
    if senml::recognises(json) {
        return senml::samples(json, clock);
    }
    let mut samples = flat::samples(json, &[], clock)?;
    if lorawan::recognises(json) {
        metadata::annotate(json, &mut samples);
        lorawan::annotate(json, clock, &mut samples)?;
    } else if shelly::recognises(topic, json) {
        shelly::annotate(topic, json, &mut samples);
    } else if tasmota::recognises(topic, json) {
        tasmota::annotate(json, &mut samples);
    } else if udmi::recognises(json) {
        udmi::annotate(&mut samples);
    } else if zigbee2mqtt::recognises(topic, json) {
        // Its `temperature_unit` is that of the device's display, so there is no metadata to read.
        zigbee2mqtt::annotate(json, &mut samples);
    } else {
        metadata::annotate(json, &mut samples);
        return Ok(samples);
    }
    // These families have a topic for each device, and their ids change when a device is replaced.
    for sample in &mut samples {
        (sample.names, sample.is_named) = (None, false);
    }
    Ok(samples)
}

/// Without padding, a byte-order mark, or the NUL that C firmware sends along.
pub fn text_of(payload: &[u8]) -> Result<&str, PayloadError> {
    let text = str::from_utf8(payload).map_err(|_| PayloadError::Binary)?;
    let trimmed = text.trim_start_matches('\u{feff}').trim_end_matches('\0').trim();
    if trimmed.is_empty() && text.contains('\0') { Err(PayloadError::Binary) } else { Ok(trimmed) }
}
