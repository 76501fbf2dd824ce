//! Makes points of the sensors that files declare. Each keeps its id however the rows are sorted or added to.

use std::collections::BTreeMap;
use std::sync::Arc;

use jiff::Timestamp;
use rustc_hash::FxHashMap;

use super::PointTable;
use super::rebuild::Move;
use super::saved_bindings::LastPoint;
use crate::binding::{Declaration, Place, Sensor};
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
        let places: FxHashMap<_, _> = last_points.values().flatten().map(|new| (&new.point, &new.place)).collect();
        let mut moves = Vec::new();
        for (key, points) in last_points {
            let before = self.saved_bindings.last_points_of(key);
            for new in points.iter().filter(|new| before.iter().all(|old| old.point != new.point)) {
                moves.extend(before.iter().map(|old| Move {
                    from: old.point.to_string(),
                    to: new.point.clone(),
                    takes_history: old.place.is_none() || old.place == new.place,
                    is_displaced: old.place == new.place
                        && places.get(&old.point).is_some_and(|&place| *place != old.place),
                }));
            }
        }
        moves
    }

    /// Of the sensors that would have one id, the one that has had it keeps it, and the others get their suffix.
    fn choose_ids(&self, all: &[&Declaration]) -> Vec<Arc<str>> {
        let discovered = self.saved_bindings.sources().filter(|(topic, _)| !topic.starts_with(&self.own_topics));
        let discovered: FxHashMap<&str, &str> = discovered
            .flat_map(|(topic, source)| source.sensors.iter().map(move |seen| (&*seen.point, topic)))
            .collect();

        let mut holders: FxHashMap<&str, usize> = FxHashMap::default();
        for (index, declared) in all.iter().enumerate().filter(|(_, declared)| self.has_had(declared, &declared.id)) {
            holders.entry(&declared.id).or_insert(index);
        }
        let mut ids = Vec::new();
        for (index, declared) in all.iter().enumerate() {
            let is_discovered = discovered.get(&*declared.id).is_some_and(|topic| **topic != *declared.sensor.topic);
            let second_id = declared.second_id.as_ref().filter(|second_id| match holders.get(&*declared.id) {
                Some(&holder) => holder != index,
                None => is_discovered || self.has_had(declared, second_id),
            });
            if second_id.is_none() {
                holders.entry(&declared.id).or_insert(index);
            }
            ids.push(second_id.unwrap_or(&declared.id).clone());
        }
        ids
    }

    /// Gives the id of its point, which begins with its building if another building has the wanted one.
    fn add_declared_sensor(&mut self, declared: &Declaration, wanted: Arc<str>, now: Timestamp) -> Arc<str> {
        let own_topic = || format!("{}{}", self.own_topics, declared.sensor.topic).into();
        let relocated = declared.is_on_own_topic.then(|| Sensor { topic: own_topic(), ..declared.sensor.clone() });
        let sensor = relocated.as_ref().unwrap_or(&declared.sensor);
        let adopted =
            self.saved_bindings.unit(&declared.key).filter(|_| sensor.quantity().unit.is_none()).map(|unit| {
                let mut sensor = sensor.clone();
                sensor.conversion.quantity = sensor.conversion.quantity.or_unit(Unit::named(unit));
                sensor
            });
        let sensor = adopted.as_ref().unwrap_or(sensor);
        let holder = self.registry.index_of(&wanted).and_then(|index| self.registry.points[index].building.clone());
        let qualified: Arc<str> =
            format!("{}:{wanted}", sensor.place.building().map_or("", |building| building)).into();
        let mut id = if self.has_had(declared, &qualified) { &qualified } else { &wanted }.clone();
        if let Some(holder) = holder.filter(|holder| Some(holder) != sensor.place.building()) {
            id = qualified;
            let reason = format!("the building {holder:?} has a point {wanted:?} too, so this one is {id:?}");
            self.refusals.add(&sensor.topic, &[], now, reason);
        }
        let feed = self.registry.add(sensor, id.clone(), Some(FILES), self.settings.stale_after);
        let feed = &mut self.registry.feeds[feed as usize];
        if feed.conversion.quantity.unit.is_none() && feed.conversion.quantity.kind != Kind::Boolean {
            feed.row_without_unit = Some(declared.key.as_str().into());
        }
        id
    }
}
