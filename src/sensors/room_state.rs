//! Each room's current readings, as the message that consumers get.

use std::collections::BTreeMap;

use jiff::Timestamp;
use serde::Serialize;

use crate::{Snapshot, Value};

const FORMAT: &str = "roomtwin-room/1";
/// By this the daemon knows its own messages.
pub(crate) const ROOM_MESSAGE_START: &str = r#"{"format":"roomtwin-room/"#;

#[derive(Serialize)]
struct RoomState<'a> {
    format: &'static str,
    building: &'a str,
    room: &'a str,
    readings: Vec<RoomReading<'a>>,
}

#[derive(Serialize)]
struct RoomReading<'a> {
    point: &'a str,
    quantity: &'a str,
    value: &'a Value,
    unit: Option<&'a str>,
    time: Timestamp,
    age_unknown: bool,
    stale: bool,
    stale_reason: Option<&'a str>,
}

impl Snapshot {
    /// JSON for each room that has a reading, by its building and id.
    pub fn room_messages(&self) -> BTreeMap<(&str, &str), Vec<u8>> {
        let mut rooms = BTreeMap::<(&str, &str), Vec<RoomReading>>::new();
        for view in self.views() {
            let (Some(building), Some(reading)) = (&view.point.building, view.reading) else { continue };
            for room in &view.point.rooms {
                rooms.entry((building, room)).or_default().push(RoomReading {
                    point: &view.point.id,
                    quantity: &view.point.quantity,
                    value: &reading.value,
                    unit: view.point.unit_symbol,
                    time: reading.time,
                    age_unknown: reading.age_unknown(),
                    stale: view.stale,
                    stale_reason: view.stale_reason,
                });
            }
        }
        let mut messages = BTreeMap::new();
        for ((building, room), mut readings) in rooms {
            readings.sort_by_key(|reading| reading.point);
            if let Ok(json) = serde_json::to_vec(&RoomState { format: FORMAT, building, room, readings }) {
                messages.insert((building, room), json);
            }
        }
        messages
    }
}
