//! Points and their readings.

use roomtwin_sensors::{Point, Reading, Snapshot, TimeSource, Value};

use crate::sample::{Sample, building, point, reading, temperature, twin};

const TEMPERATURES: &str = "SELECT ?number ?celsius WHERE {
  ?point a brick:Zone_Air_Temperature_Sensor ; brick:isPointOf ?room ; brick:lastKnownValue/brick:value ?celsius .
  ?room a bot:Space ; rt:number ?number .
}";

fn with_points(points: impl IntoIterator<Item = (Point, Option<Reading>, bool)>) -> Sample {
    Sample::new(vec![building("main", &twin(3), &[])], Snapshot::of(points))
}

#[test]
fn the_next_query_sees_the_next_snapshot() {
    let mut sample = Sample::offices();
    sample.check(TEMPERATURES, &["101,21.5", "102,26", "103,19"]);
    sample.points = Snapshot::of([temperature("main", "r3", 22.25), temperature("other", "r1", 0.0)]);
    sample.check(TEMPERATURES, &["103,22.25"]);
}

#[test]
fn a_point_has_its_superclasses_unit_series_and_time() {
    Sample::offices().check(
        "SELECT ?p ?unit ?id ?time { ?p a brick:Temperature_Sensor, brick:Point ; brick:hasUnit ?unit ;
           ref:hasTimeseriesId ?id ; ref:hasExternalReference/ref:hasTimeseriesId ?id ;
           brick:lastKnownValue [ brick:value 2.6e1 ; brick:timestamp ?time ] }",
        &["r2/temperature,http://qudt.org/vocab/unit/DEG_C,main:r2/temperature,2026-03-02T09:15:00.5Z"],
    );
}

#[test]
fn silent_stale_and_retained_points_are_told_apart() {
    let sensor = |room| point("main", room, "co2", "CO2_Sensor");
    let retained = reading(Value::Number(1.0)).map(|reading| Reading { time_source: TimeSource::Retained, ..reading });
    let sample = with_points([
        (sensor("r1"), None, false),
        (sensor("r2"), reading(Value::Number(1.0)), true),
        (sensor("r3"), retained, false),
    ]);
    sample.check(
        "SELECT ?p ?stale ?old ?v { ?p ref:hasExternalReference [] ; a brick:CO2_Sensor
           OPTIONAL { ?p rt:stale ?stale ; rt:ageUnknown ?old ; brick:lastKnownValue/brick:value ?v } }",
        &["r1/co2,,,", "r2/co2,true,false,1", "r3/co2,false,true,1"],
    );
    sample.check("SELECT ?p { ?p rt:stale true }", &["r2/co2"]);
}

#[test]
fn a_value_takes_the_datatype_of_its_class_if_nothing_is_lost() {
    for (class, value, expected) in [
        ("Occupancy_Sensor", Value::Number(1.0), "true,boolean"),
        ("Occupancy_Sensor", Value::Number(3.0), "3,double"),
        ("Occupancy_Count_Sensor", Value::Number(3.0), "3,integer"),
        ("Smoke_Alarm", Value::Bool(true), "true,string"),
        ("CO2_Sensor", Value::Text("warming up".into()), "warming up,string"),
        ("Point", Value::Bool(false), "false,boolean"),
    ] {
        let sample = with_points([(point("main", "r1", "x", class), reading(value), false)]);
        sample.check("SELECT ?v (STRAFTER(STR(DATATYPE(?v)), '#') AS ?type) { [] brick:value ?v }", &[expected]);
    }
}

#[test]
fn a_sensor_in_the_model_has_a_point_until_a_live_one_takes_its_place() {
    let query = "SELECT ?p ?room { [ a brick:Sensor_Equipment ; brick:hasLocation ?room ] brick:hasPoint ?p .
                   ?p a brick:CO2_Sensor ; brick:isPointOf ?room }";
    with_points([]).check(query, &["sensor/co2,r1"]);
    let live = Point { device: Some("sensor".into()), ..point("main", "r1", "ppm", "CO2_Sensor") };
    with_points([(live, None, false)]).check(query, &["r1/ppm,r1"]);
}

#[test]
fn a_point_is_never_hung_on_a_door_or_on_a_room_that_is_gone() {
    let stray = Point { device: Some("door".into()), ..point("main", "gone", "contact", "Contact_Sensor") };
    with_points([(stray, None, false)]).check("SELECT ?x { [ a brick:Contact_Sensor ] brick:isPointOf ?x }", &[]);
}
