//! Tells the family of a text payload by its topic and shape.

use super::json::Json;
use super::{Clock, PayloadError, Raw, Sample, flat, lorawan, senml, shelly, tasmota, udmi, zigbee2mqtt};

/// A parsed payload, from which samples borrow.
#[derive(Debug)]
pub struct Document<'a>(Json<'a>);

impl<'a> Document<'a> {
    pub fn parse(payload: &'a [u8]) -> Result<Self, PayloadError> {
        let text = text_of(payload)?;
        if text.starts_with(['{', '[', '"']) {
            Ok(Self(Json::parse(text)?))
        } else if text.contains(|letter: char| letter.is_control() && !letter.is_whitespace()) {
            Err(PayloadError::Binary)
        } else {
            Ok(Self(Json::Text(text.into())))
        }
    }

    /// None for a message that is known to hold no reading.
    pub fn samples(&self, topic: &str, clock: Clock) -> Result<Vec<Sample<'_>>, PayloadError> {
        let json = &self.0;
        if let Some(text) = json.as_str() {
            return Ok(vec![Sample { usual_unit: shelly::bare_unit(topic), ..Sample::new("", Raw::Text(text)) }]);
        }
        if senml::recognises(json) {
            return senml::samples(json, clock);
        }
        let mut samples = flat::samples(json, clock)?;
        if lorawan::recognises(json) {
            lorawan::annotate(json, clock, &mut samples)?;
        } else if shelly::recognises(topic, json) {
            shelly::annotate(topic, json, &mut samples);
        } else if tasmota::recognises(topic, json) {
            tasmota::annotate(json, &mut samples);
        } else if udmi::recognises(json) {
            udmi::annotate(&mut samples);
        } else if zigbee2mqtt::recognises(topic, json) {
            zigbee2mqtt::annotate(json, &mut samples);
        }
        Ok(samples)
    }
}

/// Without padding, a byte-order mark, or the NUL that C firmware sends along.
pub fn text_of(payload: &[u8]) -> Result<&str, PayloadError> {
    let text = str::from_utf8(payload).map_err(|_| PayloadError::Binary)?;
    let trimmed = text.trim_start_matches('\u{feff}').trim_end_matches('\0').trim();
    if trimmed.is_empty() && text.contains('\0') { Err(PayloadError::Binary) } else { Ok(trimmed) }
}
