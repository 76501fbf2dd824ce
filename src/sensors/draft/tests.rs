use roomtwin_core::model::{Element, Identity, Space};
use roomtwin_core::twin::{Device, Room, Twin};

use super::*;
use crate::read_list;

/// Each room is its number, and perhaps a space and its long name. The device `TS-7` is in the first.
fn twin(rooms: &str) -> Twin {
    let room = |text: &str| {
        let (number, name) = text.split_once(' ').unwrap_or((text, ""));
        let identity = Identity { id: format!("id{text}"), name: Some(number.into()), ..Identity::default() };
        Room { space: Space { identity, long_name: Some(name.into()), ..Space::default() }, ..Room::default() }
    };
    Twin {
        rooms: rooms.split(',').map(room).collect(),
        elements: vec![Element { tag: Some("TS-7".into()), ..Element::default() }],
        devices: vec![Device { element: 0, room: Some(0), rectangle: None }],
        ..Twin::default()
    }
}

fn drafted(rooms: &str, names: &str) -> Vec<DraftedRow> {
    draft(&read_names(names.as_bytes(), &Templates::default()).unwrap().0, &twin(rooms), &Vocabulary::default())
}

/// Each case is a name, perhaps with `,description`, and the room that it must get.
#[track_caller]
fn check_rooms(rooms: &str, cases: &[(&str, &str)]) {
    let names: String = cases.iter().map(|(name, _)| format!("\n{name}")).collect();
    let rows = drafted(rooms, &format!("name,description{names}"));
    let found: Vec<_> = cases.iter().zip(&rows).map(|((name, _), row)| (*name, row.room.as_str())).collect();
    assert_eq!(found, cases);
}

#[test]
fn a_room_is_found_however_its_number_is_written() {
    check_rooms(
        "101,101A,B101,7,2.14,3.01 Küche,9 Meeting Room 101",
        &[
            ("RM-101.ZN-T", "101"),
            ("RM-101A.ZN-T", "101A"),
            ("RMB101.ZN-T", "B101"),
            ("Zone Temp 2 Room007", "7"),
            ("Raum 2_14 Ist", "2.14"),
            ("RM214 Temp", "2.14"),
            ("Kueche Temperatur", "3.01"),
            ("gw/TS07/temp", "101"),
            ("Meeting Room 101 Temp", "9"),
            ("AI 12,Temperature in room 101", "101"),
        ],
    );
}

#[test]
fn a_doubtful_room_stays_empty() {
    check_rooms(
        "101 Office,102 Office,103A,B104,1,2",
        &[
            ("RM-101B.ZN-T", ""),
            ("RM-B101.ZN-T", ""),
            ("RM-101/102.ZN-T", ""),
            ("Office Temp", ""),
            ("AHU-101.SAT", ""),
            ("AI 102", ""),
            ("modbus/1/101", ""),
            ("Zone Temp 2", ""),
            ("VAV-1.ZN-T", ""),
            ("VAV-2.ZN-T", ""),
        ],
    );
    assert_eq!(drafted("101 Office,102 Office", "name\nOffice Temp")[0].candidates, "101 | 102");
}

#[test]
fn the_scheme_tells_room_numbers_from_other_numbers() {
    check_rooms(
        "101,102,103,104",
        &[
            ("N101.X103.T", "103"),
            ("N355.X102.T", "102"),
            ("N356.X101.T", "101"),
            ("N102.OAT", ""),
            ("N357.X104.T", "104"),
        ],
    );
    // The boxes are numbered like the rooms, and the descriptions show that they are not the rooms.
    check_rooms("101,102,103", &[("VAV-101.ZN-T,Room 102", "102"), ("VAV-101.FLOW", "102"), ("VAV-103.ZN-T", "")]);
}

#[test]
fn the_class_follows_from_words_and_unit() {
    for (name, quantity) in [
        ("AHU2.VAV-101.ZN-T,,64", "temperature"),
        ("AHU2.VAV-101.DA-T,,64", "Supply_Air_Temperature_Sensor"),
        ("AHU2.VAV-101.DA.TEMP", "Supply_Air_Temperature_Sensor"),
        ("RM101.SLAB-T", "Temperature_Sensor"),
        ("RM101 Aquarium Temp", "Temperature_Sensor"),
        ("RM101.ZN-SP", "setpoint"),
        ("RM101.CLGMAXFLO,,cfm", "Max_Cooling_Supply_Air_Flow_Setpoint_Limit"),
        ("RM101.DPR-C,,%", "Damper_Position_Command"),
        ("RM101.RH-VLV,Reheat valve position", "valve"),
        ("RM101.RH,,%", "humidity"),
        ("RM101.AI3,Zone CO2,ppm", "co2"),
        ("Raum 101 Raumtemperatur Sollwert", "setpoint"),
        ("101 Büro Ist-Temperatur", "temperature"),
        ("101 Müller Isttemperatur", "temperature"),
        ("101 Küche Temperatur", "temperature"),
        ("Raum 101 Präsenz", "occupancy"),
        ("RLT1 Zulufttemperatur", "Supply_Air_Temperature_Sensor"),
        ("Außentemperatur", "outdoor_temperature"),
        ("RM101.ZN-T,,furlongs", ""),
        ("RM101.XYZ", ""),
    ] {
        assert_eq!(drafted("101", &format!("name,description,unit\n{name}"))[0].quantity, quantity, "{name}");
    }
}

#[test]
fn users_add_abbreviations() {
    let mut vocabulary = Vocabulary::default();
    vocabulary.extend(b"abbreviation;means\nTAMB;Zone_Air_Temperature_Sensor\nLUX;\n").unwrap();
    let (points, _) = read_names(b"name\nRM101.TAMB\nRM101.LUX", &Templates::default()).unwrap();
    let quantities: Vec<_> = draft(&points, &twin("101"), &vocabulary).into_iter().map(|row| row.quantity).collect();
    assert_eq!(quantities, ["temperature", ""]);
    assert!(
        vocabulary.extend(b"abbreviation,means\nx,warmth").unwrap_err().to_string().starts_with("line 2: \"warmth\"")
    );
}

#[test]
fn exports_of_bacnet_and_knx_are_read() {
    let shown = |names: &str, topic| {
        let (points, _) = read_names(names.as_bytes(), &Templates { topic, path: None }).unwrap();
        let rows = draft(&points, &twin("101"), &Vocabulary::default());
        rows.iter()
            .map(|it| format!("{} {} {} {}{}", it.topic, it.room, it.quantity, it.unit, it.states))
            .collect::<Vec<_>>()
    };
    let ede = "PROJECT_NAME;Office\n#mandatory;mandatory\n# keyname;device obj.-instance;object-name;object-type;object-instance;unit-code\n\
               a;9;RM101.ZN-T;0;1;64\nb;9;RM101.ZN-T.Trend;20;1;\nc;9;RM101.OCC;19;2;\n";
    let expected = ["b/9/analogInput/1 101 temperature °F", "b/9/multiStateValue/2 101 occupancy 1=unknown;2=unknown"];
    assert_eq!(shown(ede, Some("b/{device}/{type_name}/{instance}")), expected);

    let rows = "\"Heizung\";\"3/-/-\"\n\"Solltemperatur\";\"3/1/-\"\n\"101 Büro\";\"3/1/1\";;;;\"DPST-9-1\"\n";
    let header = "\"Group name\";\"Address\";\"Central\";\"Unfiltered\";\"Description\";\"DatapointType\"\n";
    let xml = r#"<x><GroupRange Name="Heizung"><GroupRange Name="Solltemperatur">
        <GroupAddress Name="101 Büro" Address="3/1/1" DPTs="DPST-9-1"/></GroupRange></GroupRange></x>"#;
    for export in [rows, &format!("{header}{rows}"), xml] {
        assert_eq!(shown(export, None), ["knx/3/1/1 101 setpoint °C"]);
    }
}

#[test]
fn a_message_gives_a_row_for_each_value() {
    let heard = |topic, payload: &str| NamedPoint::heard(topic, payload.as_bytes(), jiff::Timestamp::UNIX_EPOCH);
    let mut points =
        heard("gw", r#"{"ts": 1, "values": [{"id": "RM101.ZN-T", "v": 71.6}, {"id": "RM101.CO2", "v": 640}]}"#);
    points.extend(heard("site/101/env", r#"{"rh": 40, "rssi": -70}"#));
    let rows = draft(&points, &twin("101"), &Vocabulary::default());
    let shown: Vec<_> = rows.iter().map(|it| format!("{} {} {} {}", it.path, it.room, it.quantity, it.unit)).collect();
    assert_eq!(shown, ["RM101.ZN-T 101 temperature °F", "RM101.CO2 101 co2 ", "/rh 101 humidity "]);
}

#[test]
fn a_draft_loads_as_it_is_and_holds_no_formula() {
    let mut list = DraftedList::new(b',');
    list.add(drafted("101", "name,description\n=cmd|x,@SUM(1)\n-RM101.ZN-T,\"a;=1\"\nAHU1.SAT\n"));
    let text = String::from_utf8(list.bytes()).unwrap();
    assert!(text.contains("\"'=cmd|x\",") && text.contains(",'@SUM(1),") && text.contains("\"a;=1\""), "{text}");
    let read = read_list("points.csv", text.as_bytes()).unwrap();
    assert_eq!(read.warnings, []);
    assert_eq!(
        read.points.iter().map(|row| row.topic.as_str()).collect::<Vec<_>>(),
        ["=cmd|x", "-RM101.ZN-T", "AHU1.SAT"]
    );
}

#[test]
fn new_rows_go_below_an_edited_list_in_its_own_layout() {
    let mut list = DraftedList::read(b"My points\nNote;Quantity;MQTT Topic;Room\nmine;co2;a;\"007\"\n").unwrap();
    assert!(list.has("a", "") && list.has("a", "x") && !list.has("b", ""));
    list.add(drafted("101", "name\nRM101.CO2"));
    let text = String::from_utf8(list.bytes()).unwrap();
    let start = "\u{feff}My points\r\nNote;Quantity;MQTT Topic;Room;name;confidence;reason\r\nmine;co2;a;\"007\"\r\n;co2;RM101.CO2;101;";
    assert!(text.starts_with(start), "{text}");
}
