//! A building's rooms as retained messages.

use std::collections::BTreeMap;

use bytes::Bytes;
use roomtwin_core::twin::Twin;
use roomtwin_export as export;

use crate::files::content_hash;
use crate::live::BuildingEvent;
use crate::mqtt::{Retained, Topics};

/// Each room's message and its hash, by the room's id.
#[derive(Clone, Default)]
pub struct RoomMessages(BTreeMap<String, (String, Bytes)>);

impl RoomMessages {
    pub fn of(twin: &Twin) -> Self {
        let ids = twin.rooms.iter().map(|room| room.space.identity.id.clone());
        // The copies have no spare capacity.
        Self(
            ids.zip(
                export::room_documents(twin)
                    .into_iter()
                    .map(|json| (content_hash(&json), Bytes::copy_from_slice(&json))),
            )
            .collect(),
        )
    }

    pub fn ids(&self) -> Vec<String> {
        self.0.keys().cloned().collect()
    }

    pub fn retained(&self, topics: &Topics, building: &str, revision: u64) -> Retained {
        let hashes: BTreeMap<_, _> = self.0.iter().map(|(id, (hash, _))| (id, hash)).collect();
        Retained {
            payload: serde_json::json!({"revision": revision, "rooms": hashes}).to_string().into(),
            parts: self.0.iter().map(|(id, (_, json))| (topics.room(building, id), json.clone())).collect(),
        }
    }

    pub fn since(&self, old: &Self, revision: u64) -> BuildingEvent {
        let only_in = |a: &Self, b: &Self| a.0.keys().filter(|id| !b.0.contains_key(*id)).cloned().collect();
        let changed = self.0.iter().filter(|(id, (hash, _))| old.0.get(*id).is_some_and(|(was, _)| was != hash));
        let changed = changed.map(|(id, _)| id.clone()).collect();
        BuildingEvent::Loaded { revision, added: only_in(self, old), changed, removed: only_in(old, self) }
    }
}
