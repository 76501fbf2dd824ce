//! From a gateway's export to a bound building, and what a site needs round that.

use std::collections::BTreeSet;
use std::fs;
use std::io::{Read, Write};
use std::net::TcpStream;

use crate::harness::{Daemon, Mosquitto, Mqtt, WorkFolder, eventually};

/// Each box's points: the name, the BACnet unit code, the class that it must get, and the factor to our unit.
const BOX_POINTS: [(&str, u8, &str, f64); 8] = [
    ("ZN-T", 64, "Zone_Air_Temperature_Sensor", 5.0 / 9.0),
    ("DA-T", 64, "Supply_Air_Temperature_Sensor", 5.0 / 9.0),
    ("ZN-SP", 62, "Target_Zone_Air_Temperature_Setpoint", 1.0),
    ("ZN-H", 29, "Zone_Air_Humidity_Sensor", 1.0),
    ("ZN-CO2", 96, "CO2_Level_Sensor", 1.0),
    ("SA-F", 87, "Supply_Air_Flow_Sensor", 3.6),
    ("DPR-POS", 98, "Damper_Position_Sensor", 1.0),
    ("PWR", 48, "Electric_Power_Sensor", 1000.0),
];
const BOXES: usize = 250;

/// Drafts 2,000 points, sends each a value of its own, and finds each in its room, class and unit.
fn bind_an_ede_file(work: &WorkFolder, daemon: &Daemon, broker: &Mqtt) {
    let rooms = daemon.rows("SELECT ?number { ?room a bot:Space ; rt:number ?number } ORDER BY ?number");
    let mut ede = "PROJECT_NAME;Office\r\n# keyname;device obj.-instance;object-name;object-type;object-instance;description;unit-code\r\n".to_owned();
    let (mut messages, mut expected) = (Vec::new(), BTreeSet::new());
    for (index, room) in rooms.iter().cycle().take(BOXES).enumerate() {
        for (instance, (point, unit, class, factor)) in BOX_POINTS.into_iter().enumerate() {
            // Only the thermostat's description says where the box is.
            let description = if instance == 0 { format!("Room {room}") } else { String::new() };
            let (device, equipment) = (1000 + index, format!("VAV-{}", 5000 + index));
            ede += &format!("k;{device};AHU2.{equipment}.{point};0;{instance};{description};{unit}\r\n");
            let sent = 41.0 + index as f64 / 8.0;
            messages
                .push((format!("bacnet/{device}/analogInput/{instance}"), format!(r#"{{"presentValue": {sent}}}"#)));
            let kept = (sent - if unit == 64 { 32.0 } else { 0.0 }) * factor;
            expected.insert(format!("{room},{equipment},{class},{kept:.4}"));
        }
    }
    work.write("ede.csv", ede);
    let topic = "bacnet/{device}/{type_name}/{instance}";
    work.run(&["draft", "--model", "models/office.ifc", "ede.csv", "--topic", topic, "-o", "models/points.csv"])
        .success();
    let building = daemon.wait_for_building("main", |building| building["revision"] == 2);
    assert!(!building["warnings"].to_string().contains("points.csv"), "{building}");
    eventually("the subscription", || {
        broker.publish(&messages[0].0, &messages[0].1);
        (daemon.metric("roomtwin_readings_total") > 0.0).then_some(())
    });
    broker.publish_all(messages);
    let classes: Vec<_> = BOX_POINTS.iter().map(|point| format!("brick:{}", point.2)).collect();
    let query = format!(
        "SELECT ?number ?box ?class ?value {{ VALUES ?class {{ {} }} ?point a ?class ; brick:lastKnownValue/brick:value ?value ;
           brick:isPointOf/rt:number ?number ; brick:isPointOf [ a brick:Variable_Air_Volume_Box ; rdfs:label ?box ] }}",
        classes.join(" ")
    );
    let rows = eventually("2,000 values", || Some(daemon.rows(&query)).filter(|rows| rows.len() == 2000));
    let rounded = |row: &String| {
        let (start, value) = row.rsplit_once(',').unwrap();
        format!("{},{:.4}", start.replace("https://brickschema.org/schema/Brick#", ""), value.parse::<f64>().unwrap())
    };
    assert_eq!(rows.iter().map(rounded).collect::<BTreeSet<_>>(), expected);
}

#[test]
fn an_ede_file_of_2000_points_gives_the_right_values() {
    let work = WorkFolder::with_office();
    let daemon = work.start();
    bind_an_ede_file(&work, &daemon, &daemon.mqtt());
}

mod mosquitto {
    use super::*;

    #[test]
    #[ignore = "needs Mosquitto"]
    fn an_ede_file_of_2000_points_gives_the_right_values() {
        let work = WorkFolder::with_office();
        let broker = Mosquitto::start(&work, "allow_anonymous true\nmax_queued_messages 100000");
        let daemon = work.start_with(&["--mqtt-url", &broker.url()]);
        bind_an_ede_file(&work, &daemon, &Mqtt::connect(broker.port));
    }
}

#[test]
fn a_second_draft_keeps_every_edit() {
    let work = WorkFolder::with_office();
    let draft = |names: &str| {
        work.write("names.csv", names);
        work.run(&["draft", "--model", "models", "names.csv", "-o", "points.csv"]).success();
        fs::read_to_string(work.path("points.csv")).unwrap()
    };
    let first = draft("topic\nRM101/temp\nRM102/temp\n");
    let kept: Vec<_> = first.lines().filter(|line| !line.starts_with("RM102")).collect();
    let edited = kept.join("\r\n").replace(",101,", ",103,") + "\r\n";
    work.write("points.csv", &edited);
    let second = draft("topic\nRM101/temp\nRM102/temp\nRM104/co2\n");
    let added = second.strip_prefix(&edited).unwrap();
    assert!(added.starts_with("RM104/co2,104,co2,") && added.lines().count() == 1, "{second}");
}

#[test]
fn topics_that_nothing_binds_are_listed_and_drafted() {
    let work = WorkFolder::with_office();
    work.write("roomtwin.toml", "[sensors]\nwatch = ['bms/#']");
    let daemon = work.start();
    daemon.mqtt().publish_retained("bms/RM101/ZN-T", r#"{"presentValue": 71.6, "units": 64}"#);
    let unbound = daemon.wait_for_json("/api/v1/unbound", |unbound| unbound["topics"][0].is_object());
    let row = &unbound["topics"][0]["rows"][0];
    assert_eq!([&row["room"], &row["quantity"], &row["unit"]], ["101", "temperature", "°F"]);

    let url = format!("mqtt://127.0.0.1:{}", daemon.mqtt_port());
    work.run(&["draft", "--model", "models", "--listen", "--for", "3s", "--mqtt-url", &url, "-o", "models/points.csv"])
        .success();
    daemon.wait_for_json("/api/v1/unbound", |unbound| unbound["topics"][0].is_null());
    daemon.mqtt().publish("bms/RM101/ZN-T", "50");
    daemon.wait_for_temperature("101", "10");
}

#[test]
fn points_belong_to_equipment_zones_storeys_and_the_building() {
    let work = WorkFolder::with_office();
    let daemon = work.start();
    let storey = daemon.rows("SELECT ?name { ?storey a bot:Storey ; rdfs:label ?name } ORDER BY ?name").remove(0);
    work.write("models/zones.tsv", "zone\troom\nQuiet\t102.0\n");
    work.write("models/plant.csv", "equipment,equipment_class,feeds\nAHU 1,AHU,101;Quiet\n");
    let rows = format!("a,co2,AHU 1,,,\nb,co2,,Quiet,,\nc,co2,,,{storey},\nd,co2,,,,yes\n");
    work.write("models/points.csv", format!("topic,quantity,equipment,zone,storey,building\n{rows}"));
    let holders = "SELECT ?class { VALUES ?class { brick:Air_Handling_Unit brick:Building brick:Floor brick:Zone }
        ?holder a ?class ; brick:hasPoint [ a brick:CO2_Level_Sensor ; ref:hasTimeseriesId ?id ] } ORDER BY ?class";
    let classes = ["Air_Handling_Unit", "Building", "Floor", "Zone"]
        .map(|it| format!("https://brickschema.org/schema/Brick#{it}"));
    daemon.wait_for_rows(holders, &classes.each_ref().map(String::as_str));
    let fed =
        "SELECT ?number { ?unit rdfs:label 'AHU 1' ; brick:feeds/bot:hasSpace?/rt:number ?number } ORDER BY ?number";
    daemon.wait_for_rows(fed, &["101", "102"]);
}

#[test]
fn a_rooms_readings_are_published_and_never_read_back() {
    let work = WorkFolder::with_office();
    work.write(
        "roomtwin.toml",
        "[sensors]\npublish_rooms = true\npublish_interval = '100ms'\npatterns = ['+/rooms/+/{room}']",
    );
    let daemon = work.start();
    let room = daemon.rows("SELECT ?id { ?room rt:number '101' ; rt:globalId ?id }").remove(0);
    let (client, topic) = (daemon.mqtt(), format!("roomtwin/rooms/main/{room}"));
    client.subscribe(&topic);
    client.publish("roomtwin/sensors/101/temperature", r#"{"value": 71.6, "unit": "°F"}"#);
    let reading = client.receive_json(&topic)["readings"][0].take();
    assert!(reading["value"] == 22.0 && reading["unit"] == "°C" && reading["stale"] == false, "{reading}");
    client.publish("roomtwin/sensors/101/temperature", r#"{"value": 0, "quality": "bad"}"#);
    let reading = client.receive_json(&topic)["readings"][0].take();
    assert!(reading["value"] == 22.0 && reading["stale_reason"].to_string().contains("quality is bad"), "{reading}");
    assert_eq!(daemon.json("/api/v1/points")["points"].as_array().unwrap().len(), 1);
}

#[test]
fn the_broker_takes_any_client_id_and_says_why_it_refuses_mqtt_3_1() {
    let work = WorkFolder::with_office();
    let daemon = work.start();
    for (value, id) in ["site/gateway-1", "..", "cert:x", &"long".repeat(500)].into_iter().enumerate() {
        let options = rumqttc::MqttOptions::new(id, ("127.0.0.1", daemon.mqtt_port()));
        let client = Mqtt::try_connect(daemon.mqtt_port(), |usual| *usual = options).unwrap();
        client.publish("roomtwin/sensors/101/temperature", value.to_string());
        daemon.wait_for_temperature("101", &value.to_string());
    }
    let mut old = TcpStream::connect(("127.0.0.1", daemon.mqtt_port())).unwrap();
    old.write_all(b"\x10\x0f\0\x06MQIsdp\x03\x02\0\x3c\0\x01a").unwrap();
    let _refusal = old.read(&mut [0; 4]);
    daemon.process.wait_for_log("it speaks MQTT 3.1");
}
