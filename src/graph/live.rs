//! A building's points, laid over its graph.
//!
//! The triples are indexed once for each set of points. Where a reading belongs they hold a [`Slot`], which a query
//! fills from its own snapshot. So a reading costs the graph nothing, and the next query sees it.

use oxigraph::model::{BlankNodeRef, Literal, NamedNode};
use roomtwin_core::brick::{ValueKind, class};
use roomtwin_sensors::{Point, Snapshot, Value, encode_level};
use rustc_hash::FxHashSet;

use super::Base;
use super::building::{BuildingGraph, DeclaredPoint};
use super::holders::HolderWriter;
use super::store::{Builder, Id, Index, Key, Node, Run, Spread};
use super::vocab::{UNIT_NAMESPACE, brick, expand, in_namespace, rdf, rdfs, rec, reference, rt, xsd};

/// The first ids of [`Readings::index`], in this order.
#[derive(Clone, Copy)]
enum Slot {
    Value,
    Time,
    Stale,
    AgeUnknown,
}

const SLOTS: [(Slot, &str); 4] =
    [(Slot::Value, "value"), (Slot::Time, "time"), (Slot::Stale, "stale"), (Slot::AgeUnknown, "ageUnknown")];

pub struct Live {
    /// What is true of the points with or without a reading.
    pub descriptions: Index,
    pub readings: Readings,
}

/// Triples that hold only while their point has a reading.
pub struct Readings {
    pub index: Index,
    /// For each subject, its point's place in the snapshot and the datatype of its value.
    points: Vec<Option<(u32, ValueKind)>>,
}

impl Live {
    /// `points` holds this building's points, each with its place in the snapshot.
    pub fn new(base: &Base, building: &BuildingGraph, points: &[(usize, &Point)]) -> Self {
        let mut writer = PointWriter {
            base,
            building,
            descriptions: Builder::default(),
            readings: Builder::default(),
            points: Vec::new(),
            with_stated_unit: building
                .brick_points()
                .iter()
                .filter(|it| it.unit.is_some())
                .map(|it| &*it.iri)
                .collect(),
            holders: HolderWriter::default(),
        };
        for (_, name) in SLOTS {
            writer.readings.id(BlankNodeRef::new_unchecked(name));
        }
        for &(position, point) in points.iter() {
            writer.write_point(position, point);
        }
        let fed_devices: FxHashSet<&str> = points.iter().filter_map(|(_, point)| point.device.as_deref()).collect();
        for declared in building.declared_points().iter().filter(|point| !fed_devices.contains(point.device.as_str())) {
            writer.write_declared(declared);
        }
        writer.write_file_units(points);
        let readings = Readings { index: writer.readings.finish(), points: writer.points };
        Self { descriptions: writer.descriptions.finish_beside(building.triples()), readings }
    }
}

impl Readings {
    /// The triples that may match. [`Self::object`] settles each.
    pub fn candidates(&self, [subject, predicate, object]: [Option<Key>; 3], object_is_literal: bool) -> Run<'_> {
        self.index.matches([subject, predicate, object.filter(|_| !object_is_literal)])
    }

    pub fn spread(&self, [subject, predicate, object]: [Option<Key>; 3], object_is_literal: bool) -> Spread {
        let spread = self.index.spread([subject, predicate, object.filter(|_| !object_is_literal)]);
        // How many readings equal a given one is not known in advance.
        if object_is_literal { Spread { triples: spread.triples / 4.0, ..spread } } else { spread }
    }

    /// A triple's object at the time of the snapshot, or nothing if the triple does not hold then.
    pub fn object(&self, [subject, _, object]: [Id; 3], snapshot: &Snapshot) -> Option<Node<'_>> {
        let (position, kind) = self.point(subject)?;
        let reading = snapshot.reading(position)?;
        Some(match SLOTS.get(object as usize) {
            None => Node::Stored(self.index.entry(object)),
            Some((Slot::Value, _)) => value_node(&reading.value, kind),
            Some((Slot::Time, _)) => Node::new(Literal::new_typed_literal(reading.time.to_string(), xsd::DATE_TIME)),
            Some((Slot::Stale, _)) => Node::new(Literal::from(snapshot.is_stale(position))),
            Some((Slot::AgeUnknown, _)) => Node::new(Literal::from(reading.age_unknown())),
        })
    }

    /// The place in the snapshot of the point with this IRI, and the datatype of its value.
    pub fn find(&self, point: Key) -> Option<(usize, ValueKind)> {
        self.point(self.index.id(point)?)
    }

    fn point(&self, subject: Id) -> Option<(usize, ValueKind)> {
        self.points.get(subject as usize)?.map(|(position, kind)| (position as usize, kind))
    }
}

/// Gives a value the datatype that Brick demands for its point, where that loses nothing.
pub fn value_node<'a>(value: &Value, kind: ValueKind) -> Node<'a> {
    Node::new(match (value, kind) {
        (&Value::Number(number), ValueKind::Boolean) if number == 0.0 || number == 1.0 => Literal::from(number == 1.0),
        (&Value::Number(number), ValueKind::Integer) if number as i64 as f64 == number => Literal::from(number as i64),
        (Value::Number(number), ValueKind::Text) => Literal::from(number.to_string()),
        (&Value::Number(number), _) => return Node::Double(number),
        (&Value::Bool(state), ValueKind::Double) => return Node::Double(f64::from(state)),
        (&Value::Bool(state), ValueKind::Integer) => Literal::from(i64::from(state)),
        (Value::Bool(state), ValueKind::Text) => Literal::from(state.to_string()),
        (&Value::Bool(state), _) => Literal::from(state),
        (Value::Text(text), _) => Literal::from(&**text),
    })
}

struct PointWriter<'a> {
    base: &'a Base,
    building: &'a BuildingGraph,
    descriptions: Builder,
    /// The IRIs of the points to which a Brick model gives a unit.
    with_stated_unit: FxHashSet<&'a str>,
    readings: Builder,
    holders: HolderWriter,
    points: Vec<Option<(u32, ValueKind)>>,
}

impl PointWriter<'_> {
    fn write_point(&mut self, position: usize, point: &Point) {
        let owner = self.building.owner();
        let name = |out: &mut Builder| match &point.iri {
            Some(iri) => out.id(&NamedNode::new_unchecked(iri)),
            None => out.own(self.base.point_iri(&point.id), owner),
        };
        let (node, reading_subject) = (name(&mut self.descriptions), name(&mut self.readings));
        let out = &mut self.descriptions;
        if point.iri.is_some() {
            out.infer_type(node, in_namespace(brick::NAMESPACE, point.class).as_ref());
        } else {
            out.brick_type(node, class(point.class));
        }
        out.text(node, rdfs::LABEL, point.name.as_deref());
        if let Some(unit) = point.unit {
            let unit = in_namespace(UNIT_NAMESPACE, unit);
            // Our unit says nothing of the series that a Brick model refers to, so it comes with the first reading.
            if point.iri.as_deref().is_some_and(|iri| !self.with_stated_unit.contains(iri)) {
                self.readings.add(reading_subject, brick::HAS_UNIT, &unit);
            } else {
                out.add(node, brick::HAS_UNIT, &unit);
            }
        }
        out.text(node, reference::HAS_TIMESERIES_ID, &*point.id);
        // A Brick model brings its own reference.
        if point.iri.is_none() {
            let series = out.own(self.base.point_part_iri("series", &point.id), owner);
            out.link(node, reference::HAS_EXTERNAL_REFERENCE, series);
            out.types(series, &[reference::TIMESERIES_REFERENCE]);
            out.text(series, reference::HAS_TIMESERIES_ID, &*point.id);
        }
        for room in point.rooms.iter() {
            self.attach(node, room, "Location");
        }
        if let Some(device) = &point.device {
            self.attach(node, device, "Equipment");
        }
        if let Some(holder) = &point.belongs_to {
            self.holders.write(&mut self.descriptions, self.base, self.building, node, holder);
        }
        self.write_reading(reading_subject, position, point);
    }

    fn write_reading(&mut self, node: Id, position: usize, point: &Point) {
        let out = &mut self.readings;
        let reading = out.own(self.base.point_part_iri("reading", &point.id), self.building.owner());
        out.link(node, brick::LAST_KNOWN_VALUE, reading);
        out.link(node, rt::STALE, Slot::Stale as Id);
        out.link(node, rt::AGE_UNKNOWN, Slot::AgeUnknown as Id);
        out.link(reading, brick::VALUE, Slot::Value as Id);
        out.link(reading, brick::TIMESTAMP, Slot::Time as Id);
        let class = class(point.class);
        for value_class in class.iter().flat_map(|class| class.value_classes()).filter_map(expand) {
            out.add(reading, rdf::TYPE, &value_class);
            if value_class.as_str().starts_with(rec::NAMESPACE) {
                out.link(reading, rec::VALUE, Slot::Value as Id);
                out.link(
                    reading,
                    if value_class == rec::ACTUATION_EVENT { rec::TARGET_POINT } else { rec::SOURCE_POINT },
                    node,
                );
            }
        }
        let place = Some((position as u32, class.map_or(ValueKind::Any, |class| class.value_kind)));
        self.points.resize(self.points.len().max(node.max(reading) as usize + 1), None);
        (self.points[node as usize], self.points[reading as usize]) = (place, place);
    }

    fn write_declared(&mut self, point: &DeclaredPoint) {
        let id = format!("{}:{}/{}", encode_level(self.building.name()), encode_level(&point.device), point.quantity);
        let node = self.descriptions.own(self.base.point_iri(&id), self.building.owner());
        self.descriptions.brick_type(node, point.class);
        self.attach(node, &point.device, "Equipment");
        if let Some(room) = &point.room {
            self.attach(node, room, "Location");
        }
    }

    /// A Brick model's unit holds unless readings are converted to another.
    fn write_file_units(&mut self, points: &[(usize, &Point)]) {
        let converted = points.iter().filter(|(_, point)| point.unit.is_some());
        let converted: FxHashSet<&str> = converted.filter_map(|(_, point)| point.iri.as_deref()).collect();
        for point in self.building.brick_points().iter().filter(|point| !converted.contains(point.iri.as_str())) {
            let Some(unit) = &point.unit else { continue };
            let node = self.descriptions.id(&NamedNode::new_unchecked(&point.iri));
            self.descriptions.add(node, brick::HAS_UNIT, &in_namespace(UNIT_NAMESPACE, unit));
        }
    }

    /// Brick allows points only on locations and equipment. The snapshot may also be a reload ahead of the graph.
    fn attach(&mut self, point: Id, thing: &str, brick_class: &str) {
        let thing = self.base.thing_iri(self.building.name(), thing);
        if self.building.has(&thing, rdf::TYPE, &in_namespace(brick::NAMESPACE, brick_class)) {
            let thing = self.descriptions.own(thing, self.building.owner());
            self.descriptions.link_both_ways(thing, brick::HAS_POINT, point);
        }
    }
}
