//! The points with their states, and the indices that lead a message to them.

use std::collections::VecDeque;
use std::sync::Arc;

use jiff::Timestamp;
use rustc_hash::FxHashMap;

use super::route::{DeclaredSensor, Feed, Route};
use super::source_guard::SourceGuard;
use crate::binding::{Selector, Sensor};
use crate::meaning::Unit;
use crate::payload::{Availability, Presence, Quorum};
use crate::snapshot::{State, States};
use crate::{Period, Point, Rule};

#[derive(Debug, Default)]
pub struct Registry {
    pub points: Arc<Vec<Arc<Point>>>,
    pub states: States,
    pub unbound: usize,
    pub feeds: Vec<Feed>,
    pub routes: FxHashMap<Arc<str>, Route>,
    /// How many keys the routes remember as feeding nothing.
    pub idle_keys: usize,
    /// The points that depend on each availability topic.
    pub watchers: FxHashMap<Box<str>, Vec<usize>>,
    /// Topics with unmatched rows, each with the time of its first message.
    pub awaited: VecDeque<(Box<str>, Timestamp)>,
    availability: FxHashMap<usize, Availability>,
    by_id: FxHashMap<Arc<str>, usize>,
    /// Which sensor has each id. The daemon's own topics may feed any point, and own none.
    owners: FxHashMap<Arc<str>, Box<str>>,
}

impl Registry {
    pub fn index_of(&self, id: &str) -> Option<usize> {
        self.by_id.get(id).copied()
    }

    pub fn state_of(&self, id: &str) -> Option<&State> {
        self.states.get(self.index_of(id)?)
    }

    pub fn state_fed_by(&mut self, feed: u32) -> Option<&mut State> {
        self.states.get_mut(self.feeds[feed as usize].point)
    }

    pub fn owner_of(&self, id: &str) -> Option<&str> {
        self.owners.get(id).map(AsRef::as_ref)
    }

    /// Lets a sensor feed the point with this id, which is made if it is new. Gives the index of the feed.
    pub fn add(&mut self, sensor: &Sensor, id: Arc<str>, owner: Option<&str>, stale_after: Period) -> u32 {
        let point = self.index_of(&id).unwrap_or_else(|| self.add_point(sensor, id.clone(), stale_after));
        if let Some(owner) = owner {
            self.owners.entry(id).or_insert_with(|| owner.into());
        }
        let mut conversion = sensor.conversion.clone();
        conversion.quantity.unit = self.points[point].unit_symbol.and_then(Unit::named);
        let feed = self.feeds.len() as u32;
        let guard = if matches!(sensor.rule, Rule::Topic | Rule::HomeAssistant) {
            SourceGuard::Off
        } else {
            SourceGuard::Unseen
        };
        self.feeds.push(Feed { point, conversion, guard, row_without_unit: None });
        let route = self.routes.entry(sensor.topic.clone()).or_default();
        match sensor.selector.clone() {
            Selector::Key(key) => route.by_key.entry(key.into()).or_default().push(feed),
            selector => route.declare(DeclaredSensor {
                selector,
                feed,
                is_listed: sensor.rule == Rule::PointList,
                chosen: None,
            }),
        }
        feed
    }

    /// Forgets which keys of a topic were found to feed nothing.
    pub fn reconsider(&mut self, topic: &str) {
        if let Some(route) = self.routes.get_mut(topic) {
            self.idle_keys -= route.by_key.extract_if(|_, feeds| feeds.is_empty()).count();
        }
    }

    /// Whether a point's device is offline, by the last word on each topic. `latest` is the topic that spoke last.
    pub fn is_offline(&self, point: usize, words: &FxHashMap<Box<str>, String>, latest: Option<&str>) -> bool {
        let Some(Availability { presences, quorum }) = self.availability.get(&point) else { return false };
        let says_offline =
            |presence: &Presence| words.get(&*presence.topic).is_some_and(|word| presence.means_offline(word));
        match (quorum, latest) {
            (Quorum::Any, _) => presences.iter().all(says_offline),
            (Quorum::Latest, Some(topic)) => {
                presences.iter().filter(|presence| presence.topic == topic).any(says_offline)
            }
            (Quorum::All | Quorum::Latest, _) => presences.iter().any(says_offline),
        }
    }

    fn add_point(&mut self, sensor: &Sensor, id: Arc<str>, stale_after: Period) -> usize {
        let index = self.points.len();
        let point = sensor.point(id.clone());
        self.unbound += usize::from(point.unbound.is_some());
        Arc::make_mut(&mut self.points).push(Arc::new(point));
        self.states.push(State::new(sensor.stale_after.unwrap_or(stale_after)));
        self.by_id.insert(id, index);
        for presence in &sensor.availability.presences {
            self.watchers.entry(presence.topic.as_str().into()).or_default().push(index);
        }
        if !sensor.availability.presences.is_empty() {
            self.availability.insert(index, sensor.availability.clone());
        }
        index
    }
}
