//! A small building with points, and a way to ask about it, for the tests of this module.

use std::sync::Arc;

use glam::DVec3;
use jiff::Timestamp;
use roomtwin_core::geometry::Solid;
use roomtwin_core::model::{Element, ElementKind, Identity, Project, SourceFile, Space, Storey};
use roomtwin_core::twin::{Compass, Device, Interface, Neighbour, Relation, Role, Room, Twin, Zone};
use roomtwin_sensors::{Point, Reading, Rule, Snapshot, TimeSource, Value};

use super::*;

fn identity(id: &str, ifc_class: &str, name: &str) -> Identity {
    let (id, global_id) = (id.to_owned(), format!("global-{id}"));
    Identity { id, global_id, ifc_class: ifc_class.into(), name: Some(name.into()), ..Identity::default() }
}

fn element(id: &str, kind: ElementKind, ifc_class: &str, predefined_type: Option<&str>) -> Element {
    Element {
        identity: identity(id, ifc_class, id),
        kind,
        specific_class: ifc_class.into(),
        predefined_type: predefined_type.map(Into::into),
        storey: Some(0),
        ..Element::default()
    }
}

/// Offices `r1`, `r2`… numbered 101, 102… in a row from west to east, each 4 by 5 by 3 metres.
/// A wall with a door parts the first two, which are also a zone. The first has a CO2 sensor.
pub fn twin(count: usize) -> Twin {
    let room = |index: usize| {
        let beside: Vec<usize> = (0..count).filter(|other| other.abs_diff(index) == 1).collect();
        let west = 4.0 * index as f64;
        Room {
            space: Space {
                identity: identity(&format!("r{}", index + 1), "IfcSpace", &(101 + index).to_string()),
                long_name: Some("Office".into()),
                storey: Some(0),
                ..Space::default()
            },
            net_area: Some(18.24),
            solid: Some(Solid::cuboid(DVec3::new(west, 0.0, 0.0), DVec3::new(west + 4.0, 5.0, 3.0))),
            neighbours: beside.iter().map(|&room| Neighbour { room, relation: Relation::Beside }).collect(),
            looks: vec![Compass::South],
            adjacent_elements: if index < 2 { vec![0, 1] } else { Vec::new() },
            ..Room::default()
        }
    };
    let area = Room {
        space: Space { identity: identity("gross", "IfcSpace", "GFA"), storey: Some(0), ..Space::default() },
        role: Role::Area,
        covers: (0..count).collect(),
        ..Room::default()
    };
    Twin {
        project: Project {
            files: vec![SourceFile { name: "office.ifc".into(), project_id: "project".into() }],
            sites: vec![identity("site", "IfcSite", "Site")],
            buildings: vec![identity("house", "IfcBuilding", "House")],
            ..Project::default()
        },
        storeys: vec![Storey { identity: identity("ground", "IfcBuildingStorey", "Ground"), ..Storey::default() }],
        rooms: (0..count).map(room).chain([area]).collect(),
        elements: vec![
            element("wall", ElementKind::Wall, "IfcWallStandardCase", None),
            Element { parent: Some(0), ..element("door", ElementKind::Door, "IfcDoor", None) },
            element("sensor", ElementKind::Device, "IfcSensor", Some("CO2SENSOR")),
        ],
        interfaces: vec![Interface { rooms: [0, 1], relation: Relation::Beside, area: 12.5, elements: vec![0] }],
        devices: vec![Device { element: 2, room: Some(0), rectangle: None }],
        zones: vec![Zone {
            identity: identity("west", "IfcZone", "West"),
            rooms: vec![0, 1],
            solid: Some(Solid::cuboid(DVec3::ZERO, DVec3::new(8.0, 5.0, 3.0))),
        }],
        ..Twin::default()
    }
}

pub fn point(building: &str, room: &str, quantity: &str, class: &'static str) -> Point {
    Point {
        id: format!("{building}:{room}/{quantity}").into(),
        building: Some(building.into()),
        rooms: vec![room.into()],
        device: None,
        belongs_to: None,
        unbound: None,
        rule: Rule::Topic,
        quantity: quantity.into(),
        class,
        unit: (quantity == "temperature").then_some("DEG_C"),
        unit_symbol: None,
        name: None,
        iri: None,
        topic: "".into(),
    }
}

pub fn reading(value: Value) -> Option<Reading> {
    Some(Reading {
        value,
        time: Timestamp::from_millisecond(1_772_442_900_500).unwrap(),
        time_source: TimeSource::Payload,
    })
}

pub fn temperature(building: &str, room: &str, celsius: f64) -> (Point, Option<Reading>, bool) {
    (point(building, room, "temperature", "Zone_Air_Temperature_Sensor"), reading(Value::Number(celsius)), false)
}

pub fn building(name: &str, twin: &Twin, turtle: &[&str]) -> BuildingGraph {
    let prefixes: String = PREFIXES.iter().map(|(name, iri)| format!("@prefix {name}: <{iri}> . ")).collect();
    let read = |(index, text)| {
        let text = format!("{prefixes} @prefix : <urn:x:> . {text}");
        TurtleFile::read(&format!("{index}.ttl"), text.as_bytes()).unwrap()
    };
    let files: Vec<TurtleFile> = turtle.iter().enumerate().map(read).collect();
    BuildingGraph::new(&Base::default(), name, twin, &files.iter().collect::<Vec<_>>(), &[])
}

pub struct Sample {
    pub dataset: Dataset,
    pub points: Snapshot,
    pub history: Option<Arc<dyn History>>,
    pub limits: Limits,
    pub cancel: Cancel,
}

impl Sample {
    pub fn new(graphs: Vec<BuildingGraph>, points: Snapshot) -> Self {
        let dataset = Dataset::new(&Base::default(), graphs);
        Self { dataset, points, history: None, limits: Limits::default(), cancel: Cancel::default() }
    }

    /// The building `main` with three rooms at 21.5, 26 and 19 degrees.
    pub fn offices() -> Self {
        let points = [("r1", 21.5), ("r2", 26.0), ("r3", 19.0)].map(|(room, value)| temperature("main", room, value));
        Self::new(vec![building("main", &twin(3), &[])], Snapshot::of(points))
    }

    /// The building `main` from an IFC file, with its properties and bodies.
    pub fn of_file(text: &str) -> Self {
        let bytes = text.as_bytes();
        let twin = Arc::new(roomtwin_rooms::build(roomtwin_ifc::read_file("a.ifc", bytes).unwrap()));
        let properties = roomtwin_ifc::read_properties("a.ifc", bytes).unwrap();
        let bodies =
            roomtwin_ifc::element_bodies(&twin.elements, &[&roomtwin_ifc::read_bodies("a.ifc", bytes).unwrap()]);
        let graph = BuildingGraph::new(&Base::default(), "main", &twin, &[], &[&properties]);
        Self::new(vec![graph.with_bodies(&twin, &bodies)], Snapshot::default())
    }

    pub fn run(&self, request: &Request<'_>) -> Result<String, QueryError> {
        let (history, cancel) = (self.history.clone(), self.cancel.clone());
        let context = Context { points: &self.points, history, limits: self.limits, cancel };
        let answer = std::thread::scope(|scope| {
            let thread = std::thread::Builder::new().stack_size(QUERY_STACK_BYTES);
            thread.spawn_scoped(scope, || self.dataset.query(request, &context)).unwrap().join().unwrap()
        });
        answer.map(|answer| String::from_utf8(answer.body).unwrap())
    }

    pub fn ask(&self, text: &str) -> Result<String, QueryError> {
        self.run(&Request { text, table_format: TableFormat::Csv, ..Request::default() })
    }

    /// Compares the rows in any order, as CSV with our own IRIs cut down to their ids.
    #[track_caller]
    pub fn check(&self, query: &str, expected: &[&str]) {
        let answer = self.ask(query).unwrap().replace("urn:roomtwin:main:", "").replace("urn:roomtwin:point:main:", "");
        let mut rows: Vec<&str> = answer.lines().skip(1).collect();
        let mut expected = expected.to_vec();
        rows.sort_unstable();
        expected.sort_unstable();
        assert_eq!(rows, expected, "{query}");
    }
}
