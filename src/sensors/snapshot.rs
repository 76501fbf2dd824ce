//! A consistent view of all points, which costs microseconds to take and holds up no reading.

use std::sync::Arc;

use jiff::Timestamp;
use serde::Serialize;

use super::{Period, Point, Reading};

/// A reading that follows a snapshot copies this many states, once.
const CHUNK: usize = 128;

/// All points and their last readings at one moment. Points are addressed by their index in [`Self::points`].
#[derive(Clone, Debug, Default)]
pub struct Snapshot {
    pub(super) points: Arc<Vec<Arc<Point>>>,
    pub(super) states: States,
    pub(super) now: Timestamp,
}

/// A point with its last reading, as the HTTP API shows it.
#[derive(Debug, Serialize)]
pub struct PointView<'a> {
    #[serde(flatten)]
    pub point: &'a Point,
    pub reading: Option<&'a Reading>,
    pub stale: bool,
    pub stale_reason: Option<&'a str>,
    /// Its topic has had messages, and none of them a value at the `path` of its row.
    pub unmatched: bool,
}

impl Snapshot {
    /// Stays the same `Arc` until a point is added, removed or bound anew, so an index of it can be cached.
    pub fn points(&self) -> &Arc<Vec<Arc<Point>>> {
        &self.points
    }

    pub fn reading(&self, index: usize) -> Option<&Reading> {
        self.states.get(index)?.reading.as_ref()
    }

    /// Whether the last reading is too old, or its device has since gone offline or reported no value.
    pub fn is_stale(&self, index: usize) -> bool {
        self.states.get(index).is_some_and(|state| state.is_stale(self.now))
    }

    /// How old a reading of the point may get.
    pub fn stale_after(&self, index: usize) -> Period {
        self.states.get(index).map_or(Period::NEVER, |state| state.stale_after)
    }

    pub fn stale_reason(&self, index: usize) -> Option<&str> {
        let state = self.states.get(index).filter(|state| state.is_stale(self.now))?;
        Some(match &state.fault {
            Some(fault) => &fault.reason,
            None if state.down => "its device is offline, or last said that it has no good value",
            None => "its last reading is too old",
        })
    }

    pub fn views(&self) -> impl Iterator<Item = PointView<'_>> {
        let view = |(index, point)| PointView {
            point,
            reading: self.reading(index),
            stale: self.is_stale(index),
            stale_reason: self.stale_reason(index),
            unmatched: self.states.get(index).is_some_and(|state| state.is_unmatched),
        };
        self.points.iter().map(Arc::as_ref).enumerate().map(view)
    }

    /// A snapshot of the given points, each with its reading and whether it is stale.
    pub fn of(rows: impl IntoIterator<Item = (Point, Option<Reading>, bool)>) -> Self {
        let mut snapshot = Self::default();
        for (point, reading, down) in rows {
            Arc::make_mut(&mut snapshot.points).push(Arc::new(point));
            snapshot.states.push(State { reading, down, ..State::new(Period::NEVER) });
        }
        snapshot
    }
}

/// The changing part of a point.
#[derive(Clone, Debug)]
pub(super) struct State {
    pub reading: Option<Reading>,
    /// The device is offline, or its last word was that it has no value.
    pub down: bool,
    pub fault: Option<Arc<Fault>>,
    pub is_unmatched: bool,
    pub stale_after: Period,
}

/// A sender's word that a value is bad. It holds until a good value comes that is no older.
#[derive(Debug)]
pub(super) struct Fault {
    pub reason: String,
    /// The sender's own time for it.
    pub time: Option<Timestamp>,
}

impl State {
    pub fn new(stale_after: Period) -> Self {
        Self { reading: None, down: false, fault: None, is_unmatched: false, stale_after }
    }

    pub fn is_stale(&self, now: Timestamp) -> bool {
        let too_old = |reading: &Reading| now.duration_since(reading.time) > self.stale_after.duration();
        self.down || self.fault.is_some() || self.reading.as_ref().is_some_and(too_old)
    }
}

/// A list whose clones share each chunk until it is written to.
#[derive(Clone, Debug, Default)]
pub(super) struct States(Vec<Arc<Vec<State>>>);

impl States {
    pub fn get(&self, index: usize) -> Option<&State> {
        self.0.get(index / CHUNK)?.get(index % CHUNK)
    }

    pub fn get_mut(&mut self, index: usize) -> Option<&mut State> {
        Arc::make_mut(self.0.get_mut(index / CHUNK)?).get_mut(index % CHUNK)
    }

    pub fn iter(&self) -> impl Iterator<Item = &State> {
        self.0.iter().flat_map(|chunk| chunk.iter())
    }

    pub fn push(&mut self, state: State) {
        match self.0.last_mut() {
            Some(chunk) if chunk.len() < CHUNK => Arc::make_mut(chunk).push(state),
            _ => self.0.push(Arc::new(vec![state])),
        }
    }
}
