//! What each target does with its input, and what must hold afterwards.
#![allow(clippy::expect_used, reason = "a target reports a find by panicking")]

use std::collections::BTreeSet;
use std::io::{Cursor, Write};
use std::sync::{Arc, LazyLock};

use jiff::{SignedDuration, Timestamp};
use roomtwin_core::model::{Identity, Space};
use roomtwin_core::twin::{Room, Twin};
use roomtwin_graph::{QUERY_STACK_BYTES, parse_query, query_text};
use roomtwin_identity::Known;
use roomtwin_sensors::draft::{DraftedList, NamedPoint, Templates, Vocabulary, draft, read_names};
use roomtwin_sensors::{Building, Change, List, PointTable, Saved, Value, read_list};

const SETTINGS: &str = r##"{"patterns": ["+/{room}/#"], "time_zone": "CET-1CEST,M3.5.0,M10.5.0/3", "watch": ["#"], "max_points": 40, "sparkplug_rebirth": true}"##;
const ROWS: &[u8] =
    b"topic,room,quantity,path,unit\nlist,1,temperature,t,F\nlist,1,contact\nspBv1.0/g/DDATA/n/d,1,co2,c\ngw,1,co2,d/A\ngw,1,load\nhomie/d/n/t,1,temperature";

/// Messages are parted by the byte 0xFE. Each is a topic, a line break and a payload; a `!` before it means retained.
pub fn payload(input: &[u8]) {
    let mut now = Timestamp::constant(1_772_442_900, 0);
    let building = building(read_list("points.csv", ROWS).expect("the list is valid"));
    let mut table = table(&building, Saved::default(), now);
    for message in input.split(|&byte| byte == 0xFE) {
        let mut parts = message.splitn(2, |&byte| byte == b'\n');
        let topic = String::from_utf8_lossy(parts.next().unwrap_or_default());
        table.ingest(topic.trim_start_matches('!'), parts.next().unwrap_or_default(), topic.starts_with('!'), now);
        now += SignedDuration::from_secs(1);
        table.tick(now);
    }
    let batch = table.take_batch();
    for record in &batch.records {
        assert!(!matches!(record.reading.value, Value::Number(number) if !number.is_finite()));
        assert!(record.reading.time.duration_since(now).as_secs() <= 61);
    }
    assert!(table.counts().points <= 40);

    let note = |change| if let Change::Remember { key, note } = change { Some((key, note)) } else { None };
    let saved = Saved { notes: batch.changes.into_iter().filter_map(note).collect(), last_values: Vec::new() };
    assert_eq!(ids(&self::table(&building, saved, now), now), ids(&table, now), "a restart gives other points");
}

/// The input is tried as a list, as the parts of a workbook, and as a gateway's export.
pub fn point_list(input: &[u8]) {
    check_list(input);
    if input.starts_with(b"<") {
        check_list(&workbook(input));
    }
    check_draft(input);
}

/// No fuzzer gets past the checksums of a ZIP file, so it is made here. The parts are parted by the byte 0xFE.
fn workbook(input: &[u8]) -> Vec<u8> {
    const XLSX: [&str; 5] =
        ["xl/workbook.xml", "xl/_rels/workbook.xml.rels", "xl/sharedStrings.xml", "xl/styles.xml", "xl/s.xml"];
    let names: &[&str] = if input.contains(&0xFE) { &XLSX } else { &["content.xml"] };
    let mut zip = zip::ZipWriter::new(Cursor::new(Vec::new()));
    for (name, part) in names.iter().zip(input.split(|&byte| byte == 0xFE)) {
        let stored = zip::write::SimpleFileOptions::default().compression_method(zip::CompressionMethod::Stored);
        zip.start_file(*name, stored).expect("the name is valid");
        zip.write_all(part).expect("memory takes it");
    }
    zip.finish().expect("memory takes it").into_inner()
}

/// Whatever the names are, their draft must load.
fn check_draft(input: &[u8]) {
    static VOCABULARY: LazyLock<Vocabulary> = LazyLock::new(Vocabulary::default);
    let points = match read_names(input, &Templates::default()) {
        Ok((points, _)) => points,
        Err(_) => NamedPoint::heard("site/1/a", input, Timestamp::UNIX_EPOCH),
    };
    let rows = draft(&points[..points.len().min(100)], &twin(), &VOCABULARY);
    let mut list = DraftedList::new(b',');
    list.add(rows.clone());
    read_list("points.csv", &list.bytes()).expect("a draft loads");
    if let Ok(mut edited) = DraftedList::read(input) {
        edited.add(rows);
    }
}

fn check_list(input: &[u8]) {
    let Ok(list) = read_list("points.csv", input) else { return };
    let lines = input.iter().filter(|byte| matches!(byte, b'\n' | b'\r')).count() + 1;
    assert!(input.starts_with(b"PK") || list.points.iter().all(|row| (2..=lines).contains(&row.line)));
    let table = table(&building(list), Saved::default(), Timestamp::UNIX_EPOCH);
    assert!(table.filters().iter().all(|filter| !filter.is_empty() && !filter.contains('\0')));
    assert!(ids(&table, Timestamp::UNIX_EPOCH).iter().all(|id| table.find(id).is_some()));
}

/// What the guard lets through must be planned quickly, which the fuzzer's time limit checks.
pub fn query(input: &[u8]) {
    let plan = || {
        if let Ok(mut query) = query_text(input).and_then(|text| parse_query(&text)) {
            let pattern = roomtwin_graph::pattern_of(&mut query);
            sparopt::Optimizer::optimize_graph_pattern((&*pattern).into());
        }
    };
    std::thread::scope(|scope| {
        std::thread::Builder::new().stack_size(QUERY_STACK_BYTES).spawn_scoped(scope, plan).expect("a thread starts");
    });
}

fn building(list: List) -> Arc<Building> {
    Arc::new(Building::new("main", &twin(), &Known::default(), &[&list], Vec::new()))
}

fn twin() -> Twin {
    let identity =
        |id: &str, number: &str| Identity { id: id.into(), name: Some(number.into()), ..Identity::default() };
    let room =
        |(id, number)| Room { space: Space { identity: identity(id, number), ..Space::default() }, ..Room::default() };
    Twin { rooms: [("A", "1"), ("B", "2"), ("C", "2"), ("D", "B2.01a")].map(room).into(), ..Twin::default() }
}

fn table(building: &Arc<Building>, saved: Saved, now: Timestamp) -> PointTable {
    let mut table = PointTable::new(serde_json::from_str(SETTINGS).expect("the settings are valid"), "rt", saved, now);
    table.set_buildings(vec![building.clone()], true, now);
    table
}

fn ids(table: &PointTable, now: Timestamp) -> BTreeSet<Arc<str>> {
    table.snapshot(now).points().iter().map(|point| point.id.clone()).collect()
}
