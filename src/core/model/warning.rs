//! Faults that do not stop a model from loading.

use serde::Serialize;

/// Something that a modeller should know about, in plain words.
#[derive(Clone, Debug, PartialEq, Serialize)]
pub struct Warning {
    /// Stable, in kebab case: `overlapping-rooms`.
    pub code: &'static str,
    /// The ids of the things concerned.
    pub ids: Vec<String>,
    pub message: String,
    /// Where to look, in project coordinates.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub place: Option<glam::DVec3>,
}

impl Warning {
    pub fn new(code: &'static str, ids: Vec<String>, message: String) -> Self {
        Self { code, ids, message, place: None }
    }

    /// Adds a place, to the millimetre.
    pub fn at(self, place: glam::DVec3) -> Self {
        Self { place: Some((place * 1000.0).round() / 1000.0), ..self }
    }
}
