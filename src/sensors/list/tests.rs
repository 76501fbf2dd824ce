use std::io::{Cursor, Write};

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

fn zipped(parts: &[(&str, &str)]) -> Vec<u8> {
    let mut zip = zip::ZipWriter::new(Cursor::new(Vec::new()));
    for (name, content) in parts {
        zip.start_file(*name, zip::write::SimpleFileOptions::default()).unwrap();
        zip.write_all(content.as_bytes()).unwrap();
    }
    zip.finish().unwrap().into_inner()
}

fn xlsx(rows: &str) -> Vec<u8> {
    let sheets = r#"<workbook><sheet name="Old" state="hidden" r:id="a"/><sheet name="Points" r:id="b"/></workbook>"#;
    let targets = r#"<r><Relationship Id="a" Target="s.xml"/><Relationship Id="b" Target="/xl/s.xml"/></r>"#;
    let strings = "<sst><si><t>topic</t></si><si><r><t>Bü</t></r><r><t>ro</t></r><rPh><t>x</t></rPh></si></sst>";
    let styles =
        r#"<s><numFmt numFmtId="164" formatCode="000"/><cellXfs><xf numFmtId="0"/><xf numFmtId="164"/></cellXfs></s>"#;
    zipped(&[
        ("xl/workbook.xml", sheets),
        ("xl/_rels/workbook.xml.rels", targets),
        ("xl/sharedStrings.xml", strings),
        ("xl/styles.xml", styles),
        ("xl/s.xml", &format!("<sheetData>{rows}</sheetData>")),
    ])
}

fn ods(rows: &str) -> Vec<u8> {
    zipped(&[("content.xml", &format!("<table:table table:name=\"Points\">{rows}</table:table>"))])
}

#[test]
fn a_workbook_reads_as_it_is_shown() {
    let inline = |texts: &str| {
        texts.split(' ').map(|text| format!("<c t=\"inlineStr\"><is><t>{text}</t></is></c>")).collect::<String>()
    };
    let rows = format!(
        r#"<row r="2"><c r="A2" t="s"><v>0</v></c>{}</row><row>{}<c s="1"><v>7</v></c>{}<c t="s"><v>1</v></c><c r="H3"><v>1</v></c></row><row>{}</row>"#,
        inline("room quantity unit name"),
        inline("a/b"),
        inline("temperature °F"),
        inline("c 1,5 co2"),
    );
    assert_eq!(points(&xlsx(&rows)), points(CLEAN.as_bytes()));

    let cells = |texts: &str| {
        texts.split(' ').map(|text| format!("<table-cell><text:p>{text}</text:p></table-cell>")).collect::<String>()
    };
    let rows = format!(
        r#"<table-row>{}</table-row><table-row>{}<table-cell office:value="7"><annotation><p>x</p></annotation><p>007</p></table-cell>{}</table-row>
           <table-row>{}</table-row><table-row number-rows-repeated="1048000"><table-cell number-columns-repeated="16384"/></table-row>"#,
        cells("topic room quantity unit name"),
        cells("a/b"),
        cells("temperature °F Büro"),
        cells("c 1,5 co2"),
    );
    assert_eq!(points(&ods(&rows)), points(CLEAN.as_bytes()));
}

#[test]
fn a_workbook_that_is_no_list_or_too_large_is_only_a_warning() {
    let endless = r#"<table-row number-rows-repeated="999999999"><table-cell><p>x</p></table-cell></table-row>"#;
    for (bytes, cause) in [
        (xlsx("<row><c><v>1</v></c></row>"), "no header row"),
        (xlsx(r#"<row><c r="ZZZZZZ1"><v>1</v></c></row>"#), "unpacks to more than"),
        (ods(endless), "unpacks to more than"),
        (ods(r#"<table-row><table-cell><p><s c="99999999999"/></p></table-cell></table-row>"#), "unpacks to more than"),
    ] {
        let message = &read_list("costs.xlsx", &bytes).unwrap().warnings[0].message;
        assert!(message.starts_with("costs.xlsx is not used: ") && message.contains(cause), "{message}");
    }
    assert!(read_list("half.xlsx", &xlsx("")[..100]).unwrap_err().to_string().contains("not fully copied"));
}

#[test]
fn legacy_encodings_give_the_right_letters_or_a_warning() {
    use encoding_rs::{GBK, SHIFT_JIS, WINDOWS_1250, WINDOWS_1251, WINDOWS_1252};
    let read = |encoding: &'static encoding_rs::Encoding, name: &str| {
        read_list("p.csv", &encoding.encode(&format!("topic,room,quantity,name\na,1,co2,{name}\n")).0).unwrap()
    };
    for (encoding, name) in [
        (WINDOWS_1251, "Температура воздуха в переговорной"),
        (GBK, "一层会议室温度 办公室温度"),
        (SHIFT_JIS, "会議室の室温 事務室温度"),
        (WINDOWS_1252, "Größe in m³ bei 20 °C"),
    ] {
        let list = read(encoding, name);
        assert_eq!((list.points[0].name.as_deref(), list.warnings), (Some(name), Vec::new()));
    }
    for (encoding, name) in [(GBK, "湿"), (GBK, "温度"), (WINDOWS_1251, "Юг"), (WINDOWS_1250, "Zasedačka přízemí")]
    {
        let list = read(encoding, name);
        let is_warned = list.warnings.iter().any(|warning| warning.message.contains("encoding"));
        assert!(is_warned || list.points[0].name.as_deref() == Some(name), "{name}");
    }
}

#[test]
fn cells_mean_what_they_look_like() {
    let wide = "ｔｏｐｉｃ,room,quantity,unit,name\na/b,００７,ｔｅｍｐｅｒａｔｕｒｅ,°Ｆ,Büro\nc,\"1,5\",co2\n";
    assert_eq!(points(wide.as_bytes()), points(CLEAN.as_bytes()));
    assert_eq!(read_list("z.csv", "zone,room\nNorth\u{a0}wing,1".as_bytes()).unwrap().zones[0].zone, "North wing");
    for text in ["=1+1", "-1.01", "'=x", "'plain", "@a"] {
        assert_eq!(cells::list_cell(&as_text_cell(text)), text);
    }
}

#[test]
fn a_column_that_promises_an_effect_and_a_gateways_export_are_named() {
    let found = warnings("topic,room,quantity,Multiplier,Byte order,Notes,Status\n");
    assert!(found.len() == 2 && found[0].contains("\"scale\"?") && found[1].contains("no effect"), "{found:?}");
    for export in ["PROJECT_NAME;x\n# keyname;object-name;object-type\n", "Group name;Address;DatapointType\n"] {
        assert!(read_list("p.csv", export.as_bytes()).unwrap_err().to_string().contains("`roomtwin draft`"));
    }
}

#[test]
fn a_scale_or_state_that_cannot_be_applied_skips_its_row() {
    for (row, cause) in [
        ("co2,tenth", "not a number"),
        ("co2,\"1,000\"", "not a number"),
        ("co2,0", "scale of 0"),
        ("contact,2", "takes no scale"),
        ("co2,,yes", "scale of -1"),
        ("contact,,maybe", "write true or false"),
        ("occupancy,,,1=occupied;2=standby", "\"standby\" is no value of occupancy"),
        ("mode,,,1=a;1=b", "each number once"),
    ] {
        let found = warnings(&format!("topic,room,quantity,scale,invert,states\na,1,{row}"));
        assert!(found[0].contains(cause), "{found:?}");
    }
}
