//! Each query of `config/queries` on the demo office, with answers read off its plan in `demo::office`.

use std::sync::{Arc, LazyLock};

use jiff::Timestamp;
use roomtwin_core::statistic::Statistic;
use roomtwin_core::twin::Twin;
use roomtwin_demo::Office;
use roomtwin_ifc as ifc;
use roomtwin_rooms as rooms;
use roomtwin_sensors::{Snapshot, Value};

use crate::sample::{Sample, point, reading, temperature};
use crate::{Base, BuildingGraph, COOKBOOK, History, QueryError};

static OFFICE: LazyLock<(Arc<Twin>, BuildingGraph)> = LazyLock::new(|| {
    let file = Office::default().to_ifc();
    let twin = Arc::new(rooms::build(ifc::read_file("office.ifc", file.as_bytes()).unwrap()));
    let bodies = ifc::element_bodies(&twin.elements, &[&ifc::read_bodies("office.ifc", file.as_bytes()).unwrap()]);
    let properties = ifc::read_properties("office.ifc", file.as_bytes()).unwrap();
    let graph = BuildingGraph::new(&Base::default(), "main", &twin, &[], &[&properties]).with_bodies(&twin, &bodies);
    (twin, graph)
});

struct SameEveryDay;

impl History for SameEveryDay {
    fn now(&self) -> Timestamp {
        "2026-03-02T09:15:00Z".parse().unwrap()
    }

    fn measure(&self, _: usize, statistic: Statistic, _: [Timestamp; 2]) -> Result<Option<f64>, QueryError> {
        Ok(Some(match statistic {
            Statistic::Minimum => 18.0,
            Statistic::Maximum => 23.0,
            Statistic::TimeAbove(_) => 5400.0,
            Statistic::Coverage => 1.0,
            Statistic::Count => 96.0,
            _ => 20.54,
        }))
    }

    fn value_at(&self, _: usize, _: Timestamp) -> Result<Option<Value>, QueryError> {
        Ok(Some(Value::Number(19.0)))
    }
}

/// 103 is a hot south office, 108 a hot north one, 111 a hot meeting room, and 203 has fallen silent.
fn office() -> Sample {
    let (twin, graph) = &*OFFICE;
    let id = |number: &str| {
        let room = twin.rooms.iter().find(|room| room.space.identity.name.as_deref() == Some(number)).unwrap();
        room.space.identity.id.as_str()
    };
    let degrees =
        [("101", 21.0), ("102", 23.0), ("103", 27.0), ("104", 22.0), ("108", 26.0), ("111", 26.0), ("115", 24.0)];
    let mut points: Vec<_> = degrees.iter().map(|&(room, celsius)| temperature("main", id(room), celsius)).collect();
    let (silent, last, _) = temperature("main", id("203"), 30.0);
    points.push((silent, last, true));
    for (room, quantity, ppm) in
        [("102", "co2", 400.0), ("102", "co2b", 800.0), ("103", "co2", 1000.0), ("41", "co2", 700.0)]
    {
        points.push((point("main", id(room), quantity, "CO2_Level_Sensor"), reading(Value::Number(ppm)), false));
    }
    for (room, is_on) in [("42", true), ("212", false)] {
        points.push((point("main", id(room), "smoke", "Smoke_Alarm"), reading(Value::Bool(is_on)), false));
    }
    points.push((point("main", id("42"), "energy", "Electric_Energy_Sensor"), reading(Value::Number(40.0)), false));
    Sample { history: Some(Arc::new(SameEveryDay)), ..Sample::new(vec![graph.clone()], Snapshot::of(points)) }
}

/// The rows in order, without the columns that hold IRIs.
fn answer(sample: &Sample, query: &str) -> String {
    let row = |row: &str| row.split(',').filter(|cell| !cell.starts_with("urn:")).collect::<Vec<_>>().join(" ");
    sample.ask(query).unwrap().lines().skip(1).map(row).collect::<Vec<_>>().join(", ")
}

#[test]
fn every_recipe_gives_its_known_answer() {
    let sample = office();
    let first_floor: Vec<String> = (102..=115).map(|number| number.to_string()).collect();
    let ranges = ["101", "102", "103", "104", "108", "111", "115", "203"].map(|room| format!("{room} 18 20.5 23"));
    let hours = ["101", "102", "103", "104", "108", "111", "115", "203"].map(|room| format!("{room} 1.5 20.5 100 96"));
    // Two radiators of 450 W in 18.1 m².
    let offices: Vec<_> = (31..=40).map(|room| format!("{room} 50")).collect();
    let without_stairs: Vec<_> = (101..=115).chain(201..=215).map(|room| format!("{room}  ")).collect();
    let expected = [
        ("room-temperatures", "101 21, 102 23, 103 27, 104 22, 108 26, 111 26, 115 24, 203 30"),
        ("warm-rooms-beside", "102 23, 115 24"),
        ("radiators-in-room", "2"),
        ("sensors-near-window", "Temperature sensor 115 0.07, Temperature sensor 215 2.45, Temperature sensor 45 2.65"),
        (
            "columns-touching-slab",
            "Column 0.1, Column 0.2, Column 0.3, Column 0.4, Column 1.1, Column 1.2, Column 1.3, Column 1.4",
        ),
        ("rooms-above-plant-room", "112, 212"),
        ("hot-offices", "103 27"),
        ("warmer-than-neighbours", "103 27 23"),
        ("reachable-rooms", &first_floor.join(", ")),
        ("zone-co2", "Meeting rooms 700, South offices 800"),
        ("next-to-smoke", "112, 40, 41, 45"),
        ("temperature-range", &ranges.join(", ")),
        ("stale-points", "2026-03-02T09:15:00.5Z"),
        ("tagged-points", "Air 12, CO2 4, Smoke 2"),
        ("fire-doors", "Door 42 EI30 Pset_DoorCommon"),
        ("heating-power", &format!("{}, 41 67, 42 77, 43 71", offices.join(", "))),
        (
            "wall-layers",
            "Insulated masonry 350 W1 1 Mineral wool 0.15, Insulated masonry 350 W1 2 Brick 0.2, Masonry 150 W2 1 Brick 0.15",
        ),
        ("south-glazing", "213 29 27 129, 201 10 29 22, 202 10 29 22"),
        ("far-from-exit", &format!("43 34 43 > 45, {}", without_stairs.join(", "))),
        ("way-between-rooms", "1 101 0, 2 115 13, 3 113 15, 4 114 10"),
        ("hours-too-warm", &hours.join(", ")),
        ("energy-used", "21 19"),
    ];
    // The rules have days of their own, in the tests of the running daemon.
    let recipes = COOKBOOK.iter().filter(|recipe| !recipe.is_alert());
    let found: Vec<_> = recipes.map(|recipe| (recipe.name, answer(&sample, recipe.text))).collect();
    assert_eq!(found.len(), expected.len());
    for ((name, rows), expected) in found.iter().zip(expected) {
        assert_eq!((*name, rows.as_str()), expected);
    }
}

#[test]
fn every_file_is_in_the_cookbook_and_begins_with_its_question() {
    let files = std::fs::read_dir(concat!(env!("CARGO_MANIFEST_DIR"), "/../../config/queries")).unwrap();
    assert_eq!(files.count(), COOKBOOK.len());
    for recipe in COOKBOOK {
        let first = recipe.text.lines().next().unwrap();
        assert!(first.starts_with("# ") && first.ends_with('?'), "{}", recipe.name);
    }
}
