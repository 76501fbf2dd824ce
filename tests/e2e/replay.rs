//! Real readings, replayed through a point list into a real building, against sums taken from their files.

use std::collections::BTreeMap;
use std::path::Path;

use serde_json::{Map, json};

use crate::harness::{WorkFolder, eventually};

type Row = BTreeMap<String, String>;

/// A column of a file, as a sensor in the building's `room`th room.
struct Sensor {
    file: &'static str,
    column: String,
    room: usize,
    quantity: &'static str,
    unit: &'static str,
}

const ROBOD: [&str; 3] = ["robod/Room1-first4days.csv", "robod/Room2-first4days.csv", "robod/Room3-first4days.csv"];
const UCI: &str = "uci-appliances/testing.csv";

/// Each of the first three rooms has a thermometer of both data sets, and every other one of UCI's is sent in °F.
fn sensors() -> Vec<Sensor> {
    let mut sensors = Vec::new();
    for (room, file) in ROBOD.into_iter().enumerate() {
        for (column, quantity) in [
            ("air_temperature", "temperature"),
            ("indoor_relative_humidity", "humidity"),
            ("indoor_co2", "co2"),
            ("pm2.5", "pm25"),
            ("illuminance", "illuminance"),
        ] {
            sensors.push(Sensor { file, column: column.into(), room, quantity, unit: "" });
        }
    }
    for room in 0..9 {
        let unit = ["°F", "°C"][room % 2];
        sensors.push(Sensor { file: UCI, column: format!("T{}", room + 1), room, quantity: "temperature", unit });
        sensors.push(Sensor { file: UCI, column: format!("RH_{}", room + 1), room, quantity: "humidity", unit: "%" });
    }
    sensors.push(Sensor { file: UCI, column: "Press_mm_hg".into(), room: 5, quantity: "pressure", unit: "mmHg" });
    sensors
}

impl Sensor {
    fn id(&self) -> String {
        format!("{}-{}", self.room, self.column)
    }

    /// In the unit that the daemon keeps.
    fn values(&self, rows: &[Row]) -> Vec<f64> {
        let factor = if self.unit == "mmHg" { 101_325.0 / 760.0 } else { 1.0 };
        rows.iter().filter_map(|row| row[&self.column].trim().parse::<f64>().ok()).map(|value| value * factor).collect()
    }
}

/// Cells go as the text that they are, padding and time included.
fn message(row: &Row, sensors: &[&Sensor]) -> String {
    let mut message: Map<_, _> =
        [("time".to_owned(), json!(row.get("timestamp").unwrap_or_else(|| &row["date"])))].into_iter().collect();
    for sensor in sensors {
        let cell = &row[&sensor.column];
        let value =
            if sensor.unit == "°F" { json!(cell.trim().parse::<f64>().unwrap() * 1.8 + 32.0) } else { json!(cell) };
        message.insert(sensor.column.clone(), value);
    }
    json!(message).to_string()
}

#[track_caller]
fn assert_near(found: &BTreeMap<String, f64>, expected: &BTreeMap<String, f64>) {
    assert!(found.keys().eq(expected.keys()), "{found:?}");
    for (key, value) in expected {
        assert!((found[key] - value).abs() <= 1e-6 * value.abs(), "{key}: {} is not {value}", found[key]);
    }
}

fn mean(values: &[f64]) -> f64 {
    values.iter().sum::<f64>() / values.len() as f64
}

#[test]
#[ignore = "needs the public data sets; run by .ci/checks/replay.sh"]
fn last_values_and_means_equal_those_of_the_files() {
    let variable = |name| std::env::var(name).unwrap();
    let read = |file| {
        csv::Reader::from_path(Path::new(&variable("READINGS")).join(file))
            .unwrap()
            .into_deserialize()
            .map(Result::unwrap)
            .collect()
    };
    let files: BTreeMap<&str, Vec<Row>> = ROBOD.into_iter().chain([UCI]).map(|file| (file, read(file))).collect();
    let (work, sensors) = (WorkFolder::new(), sensors());
    work.write("models/model.ifc", std::fs::read(variable("MODEL")).unwrap());
    // UCI's logger kept winter time: it has readings in the hour that summer time skips.
    work.write("roomtwin.toml", "history.max_age = 'never'\nsensors.time_zone = 'CET-1'");
    let numbers = work
        .start()
        .rows("SELECT ?n { ?room a bot:Space ; rt:number ?n } GROUP BY ?n HAVING (COUNT(*) = 1) ORDER BY ?n");
    let rows = sensors
        .iter()
        .map(|it| format!("{},{},{},{},{},{}\n", it.file, numbers[it.room], it.quantity, it.column, it.unit, it.id()));
    work.write("models/points.csv", format!("topic,room,quantity,path,unit,id\n{}", rows.collect::<String>()));
    let daemon = work.start();

    for (file, rows) in &files {
        let own: Vec<_> = sensors.iter().filter(|sensor| sensor.file == *file).collect();
        let mut messages: Vec<_> = rows.iter().map(|row| (file.to_string(), message(row, &own))).collect();
        fastrand::Rng::with_seed(5).shuffle(&mut messages);
        daemon.mqtt().publish_all(messages);
    }
    let series: Vec<_> = sensors.iter().map(|sensor| (sensor, sensor.values(&files[sensor.file]))).collect();
    let total: usize = series.iter().map(|(_, values)| values.len()).sum();
    eventually("all readings", || (daemon.metric("roomtwin_history_stored_total") == total as f64).then_some(()));

    let pairs = |query: &str| -> BTreeMap<String, f64> {
        daemon
            .rows(query)
            .iter()
            .map(|row| row.rsplit_once(',').map(|(key, value)| (key.to_owned(), value.parse().unwrap())).unwrap())
            .collect()
    };
    let last = series
        .iter()
        .map(|(sensor, values)| (format!("{},{}", sensor.id(), numbers[sensor.room]), values[values.len() - 1]));
    let query = "SELECT ?id ?n ?v { ?p ref:hasTimeseriesId ?id ; brick:isPointOf/rt:number ?n ; brick:lastKnownValue/brick:value ?v }";
    assert_near(&pairs(query), &last.collect());

    let mut by_room: BTreeMap<String, Vec<f64>> = BTreeMap::new();
    for (sensor, values) in series.iter().filter(|(sensor, _)| sensor.quantity == "temperature") {
        by_room.entry(numbers[sensor.room].clone()).or_default().extend(values.last());
    }
    let query = "SELECT ?n (AVG(?v) AS ?mean) {
        ?p a brick:Temperature_Sensor ; brick:isPointOf/rt:number ?n ; brick:lastKnownValue/brick:value ?v } GROUP BY ?n";
    assert_near(&pairs(query), &by_room.into_iter().map(|(number, values)| (number, mean(&values))).collect());

    let stored_mean = |id: String| {
        daemon.json(&format!("/api/v1/history?point={id}&aggregate=mean"))["readings"][0]["value"].as_f64().unwrap()
    };
    let found = sensors.iter().map(|sensor| (sensor.id(), stored_mean(sensor.id()))).collect();
    assert_near(&found, &series.iter().map(|(sensor, values)| (sensor.id(), mean(values))).collect());
    println!("{total} readings of {} points agree", sensors.len());
}
