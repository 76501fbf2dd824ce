//! A building's rooms as retained messages.

use std::collections::BTreeMap;
use std::sync::Arc;

use roomtwin_core::twin::Twin;
use roomtwin_export as export;

use crate::files::content_hash;
use crate::folder::Packed;
use crate::live::BuildingEvent;
use crate::mqtt::{Parts, Retained, Topics};

#[derive(Clone, Default)]
pub struct RoomMessages {
    /// The hash of each room's message, by the room's id.
    hashes: BTreeMap<String, String>,
    /// Each room's id and message, until they are given their topics and become the `parts`.
    unaddressed: Vec<(String, Vec<u8>)>,
    parts: Arc<Packed<Parts>>,
}

impl RoomMessages {
    pub fn of(twin: &Twin) -> Self {
        let mut messages = Self::default();
        for (room, json) in twin.rooms.iter().zip(export::room_documents(twin)) {
            let id = &room.space.identity.id;
            messages.hashes.insert(id.clone(), content_hash(&json));
            messages.unaddressed.push((id.clone(), json));
        }
        messages
    }

    pub fn ids(&self) -> Vec<String> {
        self.hashes.keys().cloned().collect()
    }

    pub fn retained(&mut self, topics: &Topics, building: &str, revision: u64) -> Retained {
        if !self.unaddressed.is_empty() {
            let messages = std::mem::take(&mut self.unaddressed).into_iter();
            self.parts = Arc::new(Packed::new(messages.map(|(id, json)| (topics.room(building, &id), json)).collect()));
        }
        let payload = serde_json::json!({"revision": revision, "rooms": self.hashes}).to_string().into();
        Retained { payload, parts: self.parts.clone() }
    }

    pub fn since(&self, old: &Self, revision: u64) -> BuildingEvent {
        let (mut added, mut changed) = (Vec::new(), Vec::new());
        for (id, hash) in &self.hashes {
            match old.hashes.get(id) {
                None => added.push(id.clone()),
                Some(was) if was != hash => changed.push(id.clone()),
                Some(_) => {}
            }
        }
        let removed = old.hashes.keys().filter(|id| !self.hashes.contains_key(*id)).cloned().collect();
        BuildingEvent::Loaded { revision, added, changed, removed }
    }
}
