//! LoRaWAN uplinks from The Things Stack and from ChirpStack 4.

use super::json::Json;
use super::{Clock, PayloadError, Raw, Role, Sample, flat};

const DECODED: &str = "uplink_message/decoded_payload/";
const NORMALIZED: &str = "uplink_message/normalized_payload/0/";
/// hPa. The air's pressure, from a high mountain to a record high at sea level.
const AIR_PRESSURES: std::ops::Range<f64> = 500.0..1100.0;

pub fn recognises(json: &Json) -> bool {
    json.get("end_device_ids").is_some() || json.get("deviceInfo").is_some_and(|info| info.get("devEui").is_some())
}

pub fn annotate(json: &Json, clock: Clock, samples: &mut Vec<Sample>) -> Result<(), PayloadError> {
    if matches!(json.get("simulated"), Some(Json::Bool(true))) {
        samples.clear();
        return Ok(());
    }
    if let Some(field) = json.get("received_at")
        && let Some(received) = clock.read(field)?
    {
        for sample in samples.iter_mut() {
            // A gateway's `timestamp` counts the ticks of its radio.
            let is_measured = sample.key.starts_with(DECODED) || sample.key.starts_with(NORMALIZED);
            if !is_measured || sample.time.is_none() {
                sample.time = Some(received);
            }
        }
    }
    let uplink = json.get("uplink_message");
    let uplink_has = |key| uplink.unwrap_or(&Json::Null).get(key).is_some();
    if uplink_has("normalized_payload") {
        keep_normalized(samples, uplink_has("decoded_payload"));
    } else if uplink_has("decoded_payload") {
        flat::keep_body(samples, DECODED);
    } else if json.get("object").is_some_and(|object| object.as_raw().is_none()) {
        flat::keep_body(samples, "object/");
    } else if uplink.unwrap_or(json).first_of(&["frm_payload", "data"]).is_some() {
        return Err(PayloadError::Undecoded);
    } else {
        keep_battery(samples);
    }
    annotate_air_pressure(samples);
    Ok(())
}

/// Codecs state no units. Beside a humidity, a pressure of about 1000 is the air's in hPa. Alone, it may be a pipe's in kPa.
fn annotate_air_pressure(samples: &mut [Sample]) {
    let is_of_air = samples.iter().any(|sample| says(sample, "humid") || says(sample, "baro") || says(sample, "atmos"));
    for sample in samples {
        if let Raw::Number(number) = sample.value
            && AIR_PRESSURES.contains(&number)
            && sample.usual_unit.is_none()
            && says(sample, "pressure")
            && !says(sample, "diff")
        {
            sample.default_unit = Some(if is_of_air { "hPa" } else { "hPa, kPa or Pa, which the codec does not say" });
        }
    }
}

fn says(sample: &Sample, word: &str) -> bool {
    sample.word.to_lowercase().contains(word)
}

/// The vendor's keys win, since the normalized ones say the same again.
fn keep_normalized(samples: &mut [Sample], has_decoded: bool) {
    flat::keep_body(samples, DECODED);
    for sample in samples {
        if sample.key.strip_prefix(NORMALIZED).is_some_and(|rest| rest.starts_with("air/")) {
            sample.usual_unit = Some("hPa");
            sample.role = if has_decoded { Role::Envelope } else { Role::IfKnown };
        }
    }
}

/// A join, an acknowledgement or a status event.
fn keep_battery(samples: &mut Vec<Sample>) {
    let unavailable = ["batteryLevelUnavailable", "externalPowerSource"];
    let is_unknown = samples.iter().any(|sample| unavailable.contains(&sample.word) && sample.value == Raw::Bool(true));
    samples.retain(|sample| sample.key == "batteryLevel" && !is_unknown);
    for sample in samples {
        sample.word = "battery";
    }
}
