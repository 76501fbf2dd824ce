//! A table with a clock that tests set, and a store that only remembers.

use std::collections::BTreeMap;
use std::sync::Arc;

use jiff::{SignedDuration, Timestamp};
use roomtwin_core::model::{Element, Identity, Property, Space};
use roomtwin_core::twin::{Device, Room, Twin};
use roomtwin_identity::Known;

use crate::{Batch, Building, Change, Point, PointTable, Reading, Saved, Settings, read_list};

pub const NOW: &str = "2026-03-02T09:15:00Z";

/// Rooms 101 (`A`, "Office"), 102 (`B`, "Lab"), 007 (`C`, "Lab"), and the device `D` in room 102.
pub fn twin() -> Twin {
    let identity = |id: &str, name: &str| Identity {
        id: id.into(),
        global_id: id.into(),
        name: Some(name.into()),
        ..Identity::default()
    };
    let room = |(id, number, name): (_, _, &str)| Room {
        space: Space { identity: identity(id, number), long_name: Some(name.into()), ..Space::default() },
        ..Room::default()
    };
    let property = |(name, value): (&str, &str)| Property { name: name.into(), value: value.into() };
    let properties = [("Dev EUI", "0A1B2C3D"), ("MQTT Topic", "plant/ahu"), ("Colour", "white")].map(property).into();
    Twin {
        rooms: [("A", "101", "Office"), ("B", "102", "Lab"), ("C", "007", "Lab")].map(room).into(),
        elements: vec![Element {
            identity: identity("D", "Multisensor"),
            tag: Some("TS-7".into()),
            properties,
            ..Element::default()
        }],
        devices: vec![Device { element: 0, room: Some(1), rectangle: None }],
        ..Twin::default()
    }
}

/// `rows` stand below the header `topic,room,quantity,path,unit,id,device,stale_after,scale,offset,invert,states`.
pub fn building(name: &str, twin: &Twin, rows: &str) -> Arc<Building> {
    let list = read_list(
        "points.csv",
        format!("topic,room,quantity,path,unit,id,device,stale_after,scale,offset,invert,states\n{rows}").as_bytes(),
    )
    .unwrap();
    assert_eq!(list.warnings, []);
    Arc::new(Building::new(name, twin, &Known::default(), &[&list], Vec::new()))
}

pub struct Rig {
    pub table: PointTable,
    pub now: Timestamp,
    settings: Settings,
    notes: BTreeMap<String, String>,
    last_values: BTreeMap<Arc<str>, Reading>,
}

impl Rig {
    /// With no building.
    pub fn empty(settings: &str) -> Self {
        let settings: Settings =
            toml::from_str(&format!("time_zone = 'CET-1CEST,M3.5.0,M10.5.0/3'\n{settings}")).unwrap();
        let now = NOW.parse().unwrap();
        let table = PointTable::new(settings.clone(), "roomtwin", Saved::default(), now);
        let mut rig = Self { table, now, settings, notes: BTreeMap::new(), last_values: BTreeMap::new() };
        rig.load(&[]);
        rig
    }

    /// With [`twin`] as the building `main`.
    pub fn new(settings: &str, rows: &str) -> Self {
        let mut rig = Self::empty(settings);
        rig.load(&[building("main", &twin(), rows)]);
        rig
    }

    pub fn load(&mut self, buildings: &[Arc<Building>]) {
        self.table.set_buildings(buildings.to_vec(), true, self.now);
    }

    /// Also checks that the table has asked for the topic.
    pub fn send(&mut self, topic: &str, payload: impl AsRef<[u8]>) {
        self.deliver(topic, payload.as_ref(), false);
    }

    pub fn send_retained(&mut self, topic: &str, payload: &str) {
        self.deliver(topic, payload.as_bytes(), true);
    }

    fn deliver(&mut self, topic: &str, payload: &[u8], retained: bool) {
        let filters = self.table.filters();
        let matching = filters.iter().filter(|filter| crate::topics::filter_matches(filter, topic));
        assert_eq!(matching.count(), 1, "{topic} in {filters:?}");
        self.table.ingest(topic, payload, retained, self.now);
    }

    pub fn wait(&mut self, seconds: i64) {
        self.now += SignedDuration::from_secs(seconds);
        self.table.tick(self.now);
    }

    pub fn batch(&mut self) -> Batch {
        let batch = self.table.take_batch();
        let latest = batch.records.iter().filter(|record| record.is_latest);
        self.last_values.extend(latest.map(|record| (record.point.clone(), record.reading.clone())));
        for change in batch.changes.iter().cloned() {
            match change {
                Change::Retime { .. } => {}
                Change::Remember { key, note } => drop(self.notes.insert(key, note)),
                Change::Forget { key } => drop(self.notes.remove(&key)),
                Change::Rename { from, to } => {
                    let reading = self.last_values.remove(&from);
                    self.last_values.extend(reading.map(|reading| (to, reading)));
                }
            }
        }
        batch
    }

    pub fn renames(&mut self) -> Vec<String> {
        let rename =
            |change| if let Change::Rename { from, to } = change { Some(format!("{from} -> {to}")) } else { None };
        self.batch().changes.into_iter().filter_map(rename).collect()
    }

    /// Leaves the table with no building loaded.
    pub fn restart(&mut self) {
        self.batch();
        let saved = Saved {
            notes: self.notes.clone().into_iter().collect(),
            last_values: self.last_values.clone().into_iter().collect(),
        };
        self.table = PointTable::new(self.settings.clone(), "roomtwin", saved, self.now);
    }

    /// Each point as `id=value`, with `stale` and `unbound` where they hold, in order of id.
    pub fn shown(&self) -> Vec<String> {
        let snapshot = self.table.snapshot(self.now);
        let lines = snapshot.views().map(|view| {
            let value = view.reading.map(|reading| reading.value.to_string()).unwrap_or_default();
            let stale = if view.stale { " stale" } else { "" };
            format!("{}={value}{stale}{}", view.point.id, if view.point.unbound.is_some() { " unbound" } else { "" })
        });
        let mut lines: Vec<_> = lines.collect();
        lines.sort();
        lines
    }

    pub fn point(&self, id: &str) -> Arc<Point> {
        self.table.find(id).unwrap_or_else(|| panic!("no point {id} among {:?}", self.shown()))
    }

    pub fn reading(&self, id: &str) -> Reading {
        let (point, snapshot) = (self.point(id), self.table.snapshot(self.now));
        snapshot.views().find(|view| view.point.id == point.id).unwrap().reading.unwrap().clone()
    }

    #[track_caller]
    pub fn assert_refused(&self, cause: &str) {
        let reason = self.table.refusals().first().map(|refusal| refusal.reason.clone()).unwrap_or_default();
        assert!(reason.contains(cause), "{reason:?} lacks {cause:?}");
    }

    #[track_caller]
    pub fn assert_nothing_refused(&self) {
        assert_eq!(self.table.refusals(), []);
    }
}
