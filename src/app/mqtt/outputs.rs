//! What the broker should hold. Writers never wait for it: each connection catches up with the latest state.

use std::collections::{BTreeMap, VecDeque};
use std::sync::Arc;
use std::time::Duration;

use bytes::Bytes;
use parking_lot::Mutex;
use rumqttc::PublishOptions;
use tokio::sync::Notify;

use crate::folder::Packed;

/// While the broker is away, only the latest events wait for it.
const MAX_EVENTS: usize = 256;

/// A retained message with the retained messages that it lists, which reach the broker before it.
#[derive(Default)]
pub struct Retained {
    pub payload: Bytes,
    pub parts: Arc<Packed<Parts>>,
}

/// Payloads by their topics.
pub type Parts = BTreeMap<String, Vec<u8>>;

impl Retained {
    pub fn new(payload: Bytes, parts: impl IntoIterator<Item = (String, Bytes)>) -> Self {
        let parts = parts.into_iter().map(|(topic, payload)| (topic, payload.into())).collect();
        Self { payload, parts: Arc::new(Packed::new(parts)) }
    }
}

#[derive(Default)]
pub struct Outputs {
    state: Mutex<State>,
    pub(super) changed: Notify,
}

#[derive(Clone, Default)]
pub(super) struct State {
    pub retained: BTreeMap<String, Arc<Retained>>,
    pub events: VecDeque<(String, Bytes, PublishOptions)>,
    /// Whatever else an earlier run left on the broker is out of date.
    pub complete: bool,
}

impl Outputs {
    pub fn retain(&self, topic: String, message: Retained) {
        self.update(|state| drop(state.retained.insert(topic, Arc::new(message))));
    }

    pub fn holds(&self, topic: &str) -> bool {
        self.state.lock().retained.contains_key(topic)
    }

    /// Once the broker has them, the parts are needed again only when they change or the connection breaks.
    pub fn pack_if_idle_for(&self, time: Duration) {
        let messages: Vec<_> = self.state.lock().retained.values().cloned().collect();
        for message in messages {
            message.parts.pack_if_idle_for(time);
        }
    }

    /// Clears a topic and its parts.
    pub fn clear(&self, topic: &str) {
        self.update(|state| drop(state.retained.remove(topic)));
    }

    /// Sends a message once, after the retained messages given before it.
    pub fn announce(&self, topic: String, payload: Bytes) {
        self.queue(topic, payload, PublishOptions::at_least_once());
    }

    /// Sends a command to a device, at QoS 0.
    pub fn request(&self, topic: String, payload: Bytes) {
        self.queue(topic, payload, PublishOptions::at_most_once());
    }

    fn queue(&self, topic: String, payload: Bytes, options: PublishOptions) {
        self.update(|state| {
            if state.events.len() == MAX_EVENTS {
                state.events.pop_front();
            }
            state.events.push_back((topic, payload, options));
        });
    }

    /// Says that every retained message has been given once since the start.
    pub fn mark_complete(&self) {
        self.update(|state| state.complete = true);
    }

    /// The retained messages as they are now, and the events since the last call.
    pub(super) fn take(&self) -> State {
        let mut state = self.state.lock();
        State { events: std::mem::take(&mut state.events), retained: state.retained.clone(), complete: state.complete }
    }

    fn update(&self, change: impl FnOnce(&mut State)) {
        change(&mut self.state.lock());
        self.changed.notify_one();
    }
}
