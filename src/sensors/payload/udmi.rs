//! Google's UDMI: `points.<name>.present_value`, under one timestamp.

use super::json::Json;
use super::{Role, Sample, flat};

pub fn recognises(json: &Json) -> bool {
    json.get("timestamp").is_some() && matches!(json.get("points"), Some(Json::Object(_)))
}

pub fn annotate(samples: &mut [Sample]) {
    flat::keep_body(samples, "points/");
    for sample in samples {
        if !sample.is_wrapped {
            sample.role = Role::Envelope;
        }
    }
}
