//! A point as a gateway's export or a message describes it.

use crate::list::MAX_CELL_BYTES;
use crate::topics::is_reserved_in_topic;

/// All that is known of a point before it is drafted.
#[derive(Clone, Debug, Default)]
pub struct NamedPoint {
    pub topic: String,
    pub path: String,
    pub(super) name: String,
    pub(super) description: String,
    /// The names of the groups that ETS files it under.
    pub(super) group: String,
    /// The BACnet device that has it.
    pub(super) controller: String,
    pub(super) unit: String,
    pub(super) signal: Signal,
    pub(super) is_output: bool,
    /// A word that its data type implies.
    pub(super) hint: Option<&'static str>,
    pub(super) sample: Option<f64>,
    /// Its topic had letters that no topic may have, and they were replaced.
    pub(super) had_reserved_letters: bool,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Signal {
    #[default]
    Unknown,
    Analog,
    Binary,
    MultiState,
}

impl NamedPoint {
    /// Named by its topic and path.
    pub(super) fn on(topic: &str, path: &str) -> Self {
        let name = if path.is_empty() { topic.to_owned() } else { format!("{topic}/{}", path.trim_start_matches('/')) };
        Self {
            topic: topic.replace(is_reserved_in_topic, "_"),
            path: path.to_owned(),
            name: shortened(&name),
            had_reserved_letters: topic.contains(is_reserved_in_topic),
            ..Self::default()
        }
    }
}

/// To half a cell, since it may grow when its letters are composed.
pub fn shortened(text: &str) -> String {
    text[..text.floor_char_boundary(MAX_CELL_BYTES / 2)].replace(char::is_control, " ")
}
