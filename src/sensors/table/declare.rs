//! Makes points of the sensors that files declare. Each keeps its id however the rows are sorted or added to.

use std::borrow::Cow;
use std::collections::BTreeMap;
use std::sync::Arc;

use jiff::Timestamp;
use rustc_hash::FxHashMap;

use super::PointTable;
use super::rebuild::Move;
use super::saved_bindings::LastPoint;
use crate::binding::{Declaration, Place};
use crate::meaning::{Kind, Unit};

/// The owner of every declared point's id.
const FILES: &str = "";

impl PointTable {
    pub(super) fn add_declared(&mut self, now: Timestamp) -> Vec<Move> {
        let buildings = self.buildings.all().to_vec();
        let all: Vec<&Declaration> = buildings.iter().flat_map(|building| building.declared()).collect();
        self.saved_bindings.follow_paths(&all.iter().map(|declared| declared.key.as_str()).collect());
        let mut wanted: Vec<_> = all.iter().copied().zip(self.choose_ids(&all)).collect();
        // Those that have had their id go first, so that no other building takes it.
        wanted.sort_by_cached_key(|(declared, id)| !self.has_had(declared, id));
        let mut last_points = BTreeMap::<&str, Vec<LastPoint>>::new();
        for (declared, id) in wanted {
            let point = self.add_declared_sensor(declared, id, now);
            let place = if let Place::Bound(target) = &declared.sensor.place { Some(target.id_stem()) } else { None };
            last_points.entry(&declared.key).or_default().push(LastPoint { point, place });
        }
        let moves = self.moves_to(&last_points);
        let most_others = if self.buildings.is_complete() { self.settings.max_points } else { usize::MAX };
        self.saved_bindings.set_last_points(last_points, most_others);
        moves
    }

    fn has_had(&self, declared: &Declaration, id: &str) -> bool {
        self.saved_bindings.last_points_of(&declared.key).iter().any(|old| *old.point == *id)
    }

    fn moves_to(&self, last_points: &BTreeMap<&str, Vec<LastPoint>>) -> Vec<Move> {
        let mut places = FxHashMap::default();
        for new in last_points.values().flatten() {
            places.insert(&new.point, &new.place);
        }
        let mut moves = Vec::new();
        for (key, points) in last_points {
            let before = self.saved_bindings.last_points_of(key);
            for new in points {
                if before.iter().any(|old| old.point == new.point) {
                    continue;
                }
                for old in before {
                    let has_stayed = old.place == new.place;
                    let is_id_elsewhere = places.get(&old.point).is_some_and(|&place| *place != old.place);
                    moves.push(Move {
                        from: old.point.to_string(),
                        to: new.point.clone(),
                        takes_history: old.place.is_none() || has_stayed,
                        is_displaced: has_stayed && is_id_elsewhere,
                    });
                }
            }
        }
        moves
    }

    /// Of the sensors that would have one id, the one that has had it keeps it, and the others get their suffix.
    fn choose_ids(&self, all: &[&Declaration]) -> Vec<Arc<str>> {
        let mut discovered_on = FxHashMap::<&str, &str>::default();
        for (topic, source) in self.saved_bindings.sources() {
            if !topic.starts_with(&self.own_topics) {
                for sensor in &source.sensors {
                    discovered_on.insert(&sensor.point, topic);
                }
            }
        }

        let mut holders: FxHashMap<&str, usize> = FxHashMap::default();
        for (index, declared) in all.iter().enumerate() {
            if self.has_had(declared, &declared.id) {
                holders.entry(&declared.id).or_insert(index);
            }
        }
        let mut ids = Vec::new();
        for (index, declared) in all.iter().enumerate() {
            if let Some(second_id) = &declared.second_id {
                let needs_suffix = match (holders.get(&*declared.id), discovered_on.get(&*declared.id)) {
                    (Some(&holder), _) => holder != index,
                    (None, Some(&topic)) if *topic != *declared.sensor.topic => true,
                    (None, _) => self.has_had(declared, second_id),
                };
                if needs_suffix {
                    ids.push(second_id.clone());
                    continue;
                }
            }
            holders.entry(&declared.id).or_insert(index);
            ids.push(declared.id.clone());
        }
        ids
    }

    /// Gives the id of its point, which begins with its building if another building has the wanted one.
    fn add_declared_sensor(&mut self, declared: &Declaration, wanted: Arc<str>, now: Timestamp) -> Arc<str> {
        let mut sensor = Cow::Borrowed(&declared.sensor);
        if declared.is_on_own_topic {
            sensor.to_mut().topic = format!("{}{}", self.own_topics, sensor.topic).into();
        }
        if sensor.quantity().unit.is_none()
            && let Some(unit) = self.saved_bindings.unit(&declared.key)
        {
            sensor.to_mut().conversion.quantity = sensor.quantity().clone().or_unit(Unit::named(unit));
        }
        let building = sensor.place.building();
        let qualified: Arc<str> = format!("{}:{wanted}", building.map_or("", Arc::as_ref)).into();
        let mut id = if self.has_had(declared, &qualified) { &qualified } else { &wanted }.clone();
        if let Some(index) = self.registry.index_of(&wanted)
            && let Some(holder) = &self.registry.points[index].building
            && Some(holder) != building
        {
            id = qualified;
            let reason = format!("the building {holder:?} has a point {wanted:?} too, so this one is {id:?}");
            self.refusals.add(&sensor.topic, &[], now, reason);
        }
        let feed = self.registry.add(&sensor, id.clone(), Some(FILES), self.settings.stale_after);
        let feed = &mut self.registry.feeds[feed as usize];
        if feed.conversion.quantity.unit.is_none() && feed.conversion.quantity.kind != Kind::Boolean {
            feed.row_without_unit = Some(declared.key.as_str().into());
        }
        id
    }
}
