//! Faults that do not stop a model from loading.

use std::collections::BTreeSet;
use std::sync::{Mutex, PoisonError};

use serde::ser::SerializeStruct;
use serde::{Deserialize, Deserializer, Serialize, Serializer};

/// Something that a modeller should know about, in plain words.
#[derive(Clone, Debug, PartialEq)]
pub struct Warning {
    /// Stable, in kebab case: `overlapping-rooms`.
    pub code: &'static str,
    /// The ids of the things concerned.
    pub ids: Vec<String>,
    pub message: String,
    /// Where to look, in project coordinates.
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

impl Serialize for Warning {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        // JSON leaves out a missing place. The cache's format has no field names, and so needs every field.
        let has_place = self.place.is_some() || !serializer.is_human_readable();
        let mut fields = serializer.serialize_struct("Warning", 3 + usize::from(has_place))?;
        fields.serialize_field("code", self.code)?;
        fields.serialize_field("ids", &self.ids)?;
        fields.serialize_field("message", &self.message)?;
        if has_place {
            fields.serialize_field("place", &self.place)?;
        }
        fields.end()
    }
}

/// Only for the cache, which holds nothing but our own few codes. Each of them is kept for the life of the process.
impl<'de> Deserialize<'de> for Warning {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        static CODES: Mutex<BTreeSet<&'static str>> = Mutex::new(BTreeSet::new());
        let (code, ids, message, place): (String, _, _, _) = Deserialize::deserialize(deserializer)?;
        let mut codes = CODES.lock().unwrap_or_else(PoisonError::into_inner);
        let code = codes.get(code.as_str()).copied().unwrap_or_else(|| code.leak());
        codes.insert(code);
        Ok(Self { code, ids, message, place })
    }
}
