use roomtwin_sensors::{BrickPoint, Point, Snapshot, Value};

use super::TurtleFile;
use crate::sample::{Sample, building, point, reading, twin};

fn with_turtle(files: &[&str]) -> Sample {
    Sample::new(vec![building("main", &twin(3), files)], Snapshot::default())
}

fn warnings(turtle: &str) -> Vec<String> {
    let graph = building("main", &twin(3), &[turtle]);
    graph.warnings().iter().map(|warning| format!("{}: {}", warning.code, warning.message)).collect()
}

#[test]
fn rooms_are_matched_by_global_id_or_number() {
    let sample = with_turtle(&[
        ":x a brick:Office ; rdfs:label '103' ; ref:hasExternalReference [ ref:ifcGlobalID 'global-r1' ] .
         :y a rec:ConferenceRoom ; rdfs:label 'Room 102' .
         :HQ_Rm_103 a brick:Room .",
        ":z a bot:Space ; rdfs:label ' 103 ' .",
    ]);
    let same = ["r1,urn:x:x", "r2,urn:x:y", "r3,urn:x:HQ_Rm_103", "r3,urn:x:z"];
    sample.check("SELECT ?ours ?theirs { ?ours a bot:Space ; owl:sameAs ?theirs }", &same);
    sample.check("SELECT ?r { ?r a brick:Room ; rdfs:label [] }", &["r1", "r2", "r3"]);
    sample.check("SELECT ?r ?other { ?r a brick:Office ; skos:altLabel ?other }", &["r1,103"]);
}

#[test]
fn what_cannot_be_matched_is_reported_and_kept() {
    let turtle =
        ":north_room_101 a brick:Room . :south_room_101 a brick:Room . :room_9 a brick:Room . :t a brick:Termostat .";
    assert_eq!(
        warnings(turtle),
        [
            "brick-room-unknown: 0.ttl: rooms that match no room of the model by GlobalId or number: room_9",
            "brick-room-ambiguous: 0.ttl: rooms that are not matched, as several have their number; give them a \
         ref:ifcGlobalID: north_room_101, south_room_101",
            "brick-class-unknown: 0.ttl: classes that are no point, equipment, location or collection of Brick 1.4.4: Termostat",
        ]
    );
    with_turtle(&[turtle]).check("SELECT (COUNT(*) AS ?n) { ?r a brick:Room }", &["6"]);
}

#[test]
fn old_namespaces_aliases_and_own_subclasses_answer_to_current_names() {
    let sample = with_turtle(&["@prefix old: <https://brickschema.org/schema/1.1/Brick#> .
         :a a old:AHU ; old:feeds :v . :v a :SmallBox . :SmallBox rdfs:subClassOf old:VAV, :SmallBox ."]);
    sample.check(
        "SELECT ?v ?a { ?v a brick:Variable_Air_Volume_Box, brick:Equipment ; brick:isFedBy ?a . ?a a brick:Air_Handling_Unit }",
        &["urn:x:v,urn:x:a"],
    );
}

#[test]
fn points_are_found_from_the_rooms_that_their_equipment_serves() {
    let sample = with_turtle(&[":room_101 a brick:Room ; brick:isLocationOf :lux . :lux a brick:Illuminance_Sensor .
         :zone a brick:HVAC_Zone ; brick:hasPart :room_102, :zone . :room_102 a brick:Room .
         :room_9 a brick:Room ; rec:isPartOf :zone .
         :vav a brick:VAV ; brick:feeds :zone ; brick:hasPoint :temp ; brick:hasLocation :room_101 .
         :temp a brick:Zone_Air_Temperature_Sensor .
         :damper a brick:Damper ; brick:isPartOf :vav . :position a brick:Position_Sensor ; brick:isPointOf :damper .
         :ahu a brick:AHU ; brick:feeds :vav ; brick:hasPoint :supply . :supply a brick:Supply_Air_Temperature_Sensor ."]);
    sample.check(
        "SELECT ?r ?p { ?r a brick:Room ; brick:hasPoint ?p }",
        &[
            "r1,sensor/co2",
            "r1,urn:x:lux",
            "r2,urn:x:temp",
            "r2,urn:x:position",
            "urn:x:room_9,urn:x:temp",
            "urn:x:room_9,urn:x:position",
        ],
    );
}

const THERMOSTAT: &str = ":box a brick:Thermostat ; ref:hasExternalReference [ ref:ifcGlobalID 'global-sensor' ] .
    :temp a brick:Zone_Air_Temperature_Sensor ; rdfs:label 'T' ; brick:isPointOf :box ; brick:hasUnit unit:DEG_F ;
      brick:timeseries [ brick:hasTimeseriesId 'ts-1' ] ; ref:hasExternalReference [ ref:MQTTTopic 'site/t' ] ;
      brick:lastKnownValue [ brick:value 70e0 ] .";

#[test]
fn a_point_is_handed_on_with_its_topic_room_and_device() {
    assert_eq!(
        building("main", &twin(3), &[THERMOSTAT]).brick_points(),
        [BrickPoint {
            file: "0.ttl".into(),
            iri: "urn:x:temp".into(),
            class: "Zone_Air_Temperature_Sensor".into(),
            name: Some("T".into()),
            timeseries_id: Some("ts-1".into()),
            topic: Some("site/t".into()),
            unit: Some("DEG_F".into()),
            rooms: vec!["r1".into()],
            device: Some("sensor".into()),
        }]
    );
}

#[test]
fn a_live_point_has_one_value_and_the_unit_of_that_value() {
    let query = "SELECT ?unit ?v { <urn:x:temp> brick:hasUnit ?unit OPTIONAL { [] brick:value ?v } }";
    let mut sample = with_turtle(&[THERMOSTAT]);
    sample.check(query, &["http://qudt.org/vocab/unit/DEG_F,"]);
    let live =
        Point { iri: Some("urn:x:temp".into()), ..point("main", "r1", "temperature", "Zone_Air_Temperature_Sensor") };
    sample.points = Snapshot::of([(live, reading(Value::Number(21.0)), false)]);
    sample.check(query, &["http://qudt.org/vocab/unit/DEG_C,21"]);
}

#[test]
fn files_do_not_share_blank_nodes() {
    with_turtle(&["_:b :p 1 .", "_:b :p 2 ."]).check("SELECT (COUNT(DISTINCT ?b) AS ?n) { ?b <urn:x:p> [] }", &["2"]);
}

#[test]
fn a_broken_file_is_refused_with_its_line() {
    let message = TurtleFile::read("hvac.ttl", b"<#a> <#b> <#c> .\n<#a> <#b> <urn:a b> .").unwrap_err().to_string();
    assert!(message.starts_with("hvac.ttl: not valid Turtle: Parser error at line 2 "), "{message}");
}
