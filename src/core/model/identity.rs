//! Ids and names.

use serde::{Deserialize, Serialize};

/// Who a thing is, and where it came from.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct Identity {
    /// Unique in the building: the GlobalId, with a suffix if that was taken, or the id of an earlier export.
    pub id: String,
    pub global_id: String,
    /// As the schema spells it: `IfcWallStandardCase`.
    pub ifc_class: String,
    pub name: Option<String>,
    /// Index into [`Project::files`](super::Project::files).
    pub file: usize,
    /// The `#` number in that file.
    pub entity: u32,
}

/// As messages name a thing: `"101" (GlobalId)`.
impl std::fmt::Display for Identity {
    fn fmt(&self, out: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        match &self.name {
            Some(name) => write!(out, "{name:?} ({})", self.id),
            None => out.write_str(&self.id),
        }
    }
}
