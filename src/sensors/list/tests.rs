use super::*;

const CLEAN: &str = "topic,room,quantity,unit,name\na/b,007,temperature,°F,Büro\nc,\"1,5\",co2,,\n";

/// What matters of each row, leaving out its line.
fn points(bytes: &[u8]) -> Vec<String> {
    let list = read_list("p.csv", bytes).unwrap();
    assert_eq!(list.warnings, []);
    let shown = |row: &PointRow| {
        format!(
            "{} {:?} {} {:?} {:?}",
            row.topic,
            row.room,
            row.quantity.word,
            row.unit.map(|unit| unit.name),
            row.name
        )
    };
    list.points.iter().map(shown).collect()
}

fn warnings(text: &str) -> Vec<String> {
    read_list("p.csv", text.as_bytes()).unwrap().warnings.into_iter().map(|warning| warning.message).collect()
}

#[test]
fn a_list_reads_the_same_however_it_was_saved() {
    let expected = [r#"a/b Some("007") temperature Some("DEG_F") Some("Büro")"#, r#"c Some("1,5") co2 None None"#];
    let utf16 = |text: &str, bytes: fn(u16) -> [u8; 2]| text.encode_utf16().flat_map(bytes).collect::<Vec<_>>();
    let with_mark = format!("\u{feff}{CLEAN}");
    let variants: [Vec<u8>; 14] = [
        CLEAN.replace('ü', "u\u{308}").into(),
        CLEAN.into(),
        with_mark.clone().into(),
        utf16(&with_mark, u16::to_le_bytes),
        utf16(&with_mark, u16::to_be_bytes),
        utf16(CLEAN, u16::to_le_bytes),
        encoding_rs::WINDOWS_1252.encode(CLEAN).0.into(),
        CLEAN.replace('\n', "\r\n").into(),
        CLEAN.replace('\n', "\r").into(),
        "sep=;\ntopic;room;quantity;unit;name\na/b;007;temperature;°F;Büro\nc;1,5;co2".into(),
        "Name\tUnit\tQuantity\tRoom\tMQTT Topic\tNotes\nBüro\t°F\ttemperature\t=\"007\"\ta/b\tx\n\t\tco2\t1,5\tc\n"
            .into(),
        format!("Sensors by room, topic and \"unit\n,,,,\n\n{CLEAN}").into(),
        CLEAN.replace("\nc", "\n\n,,,,\n# spare\ntopic,room,quantity,unit,name\nc").into(),
        " TOPIC , Room ,QUANTITY, Unit,name\n a/b , \"007\" , Temperature ,\u{a0}°f , Büro\nc,\"1,5\", CO2,,,,\n"
            .into(),
    ];
    for variant in variants {
        assert_eq!(points(&variant), expected, "{}", String::from_utf8_lossy(&variant));
    }
}

#[test]
fn a_faulty_row_is_named_and_the_others_work() {
    let text = "Title\r\ntopic,room,quantity,unit,stale_after\r\n\r\na/#,1,co2\r\nb,,co2\r\nc,1,\r\n\"d\",\"two\r\nlines\",co2\r\ne,1,co2,°C\r\n\
                f,1,co2,furlong\r\ng,1,co2,,soon\r\nh,1,5,co2,,,x\r\ni,1,temprature\r\n";
    let causes = [
        (4, "wildcards"),
        (5, "neither a room"),
        (6, "no quantity"),
        (9, "does not convert"),
        (10, "unknown"),
        (11, "length of time"),
        (12, "has no column"),
        (13, "\"temperature\"?"),
    ];
    let found = warnings(text);
    assert_eq!(found.len(), causes.len(), "{found:?}");
    for (message, (line, cause)) in found.iter().zip(causes) {
        assert!(message.starts_with(&format!("p.csv, line {line}: ")) && message.contains(cause), "{message}");
    }
    assert_eq!(read_list("p.csv", text.as_bytes()).unwrap().points.len(), 2);
}

#[test]
fn what_would_be_misread_in_silence_gets_a_warning() {
    assert!(warnings("topic,room,quantity,unti\n")[0].contains("\"unti\" is ignored"));
    let guessed = read_list("p.csv", b"topic,room,quantity\nb\xfcro,1,co2").unwrap().warnings;
    assert!(guessed[0].message.contains("read as Windows-1252, as \"büro\""));
    assert_eq!(
        warnings(&format!("topic,room,quantity\n{}", "x\n".repeat(150))).last().unwrap(),
        "p.csv: 50 more warnings are not shown"
    );
}

#[test]
fn a_file_that_cannot_be_read_says_why() {
    let cases: [(&[u8], &str); 9] = [
        (b" \n", "is empty"),
        (b"PK\x03\x04", "workbook"),
        (b"topic,room,quantity\0\x01\x02", "not text"),
        (b"a,b\n1,2", "no header row"),
        (b"\ntopic;room\nx;1", "line 2: the header has no column quantity"),
        (b"topic,unit,quantity", "no column room or device"),
        (b"topic,room,quantity,Room Number", "\"room\" and \"Room Number\" mean the same"),
        (b"topic,room,quantity\na,\"1,co2\nb,2,co2\n", "line 2: a quotation mark"),
        (b"topic,room,quantity\na,B\xc3\xbcro,co2\nb,B\xfcro,co2", "line 3 is in another encoding"),
    ];
    for (bytes, cause) in cases {
        let message = read_list("p.csv", bytes).unwrap_err().to_string();
        assert!(message.starts_with("p.csv: ") && message.contains(cause), "{message}");
    }
}

#[test]
fn a_zone_list_gives_zones() {
    let list = read_list("z.csv", b"Room;Zone\n007;East\n\n102;\n").unwrap();
    let zones: Vec<_> = list.zones.iter().map(|row| (row.line, &*row.zone, &*row.room)).collect();
    assert_eq!((zones, list.points.len()), (vec![(2, "East", "007")], 0));
    assert_eq!(list.warnings[0].message, "z.csv, line 4: there is no zone; the row is skipped");
}
