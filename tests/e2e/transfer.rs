//! `roomtwin history export` and `import`.

use crate::harness::{WorkFolder, eventually, office};

const KEEP_ALL: &str = "[history]\nmax_age = 'never'";

/// Imports into a new state folder, and gives the lines of the export.
fn imported(content: impl AsRef<[u8]>, flags: &[&str]) -> Vec<String> {
    let work = WorkFolder::new();
    work.write("log.csv", content);
    work.run(&[&["history", "import", "log.csv", "--time-zone", "UTC"], flags].concat()).success();
    work.run(&["history", "export"]).success().lines().skip(1).map(String::from).collect()
}

#[test]
fn an_export_reads_back_exactly_in_both_formats() {
    let csv = "time,point,value\n\
        2026-01-05T10:00:00.000001Z,'=cmd(),0.30000000000000004\n\
        2026-01-05T10:00:00Z,\"Büro 1,a=b\",true\n\
        2026-01-05T10:01:00Z,\"Büro 1,a=b\",'true\n\
        2026-01-05T10:02:00Z,\"Büro 1,a=b\",\"'=1+1, \"\"x\"\" \\\"\n\
        2026-01-05T10:03:00Z,\"Büro 1,a=b\",-1.234\n";
    let work = WorkFolder::new();
    work.write("first.csv", csv);
    work.run(&["history", "import", "first.csv"]).success();
    assert_eq!(work.run(&["history", "export"]).success(), csv);
    work.run(&["history", "export", "-o", "all.lp"]).success();
    work.run(&["history", "import", "all.lp", "--state", "other"]).success();
    assert_eq!(work.run(&["history", "export", "--state", "other"]).success(), csv);

    let chosen = ["history", "export", "--point", "Büro*", "--from", "2026-01-05T10:03:00Z", "--format", "line"];
    assert_eq!(work.run(&chosen).success(), "roomtwin,point=Büro\\ 1\\,a\\=b value=-1.234 1767607380000000000\n");
    work.run(&["history", "export", "--point", "Küche"]).assert_fails(1, "the history has no point");
}

#[test]
fn trend_logs_are_read_as_people_save_them() {
    let expected = ["2026-01-05T10:00:00Z,Süd/temperature,21.5", "2026-01-14T10:00:00Z,Süd/temperature,22"];
    let german =
        "Anlage 4\r\n\r\nDatum;Uhrzeit;Süd/temperature;\r\n05.01.2026;10:00;21,5;\r\n14.01.2026;10:00;22;\r\n;;;\r\n";
    assert_eq!(imported(encoding_rs::WINDOWS_1252.encode(german).0, &[]), expected);
    let american = "\u{feff}Name\tTimestamp\tValue\tUnit\rSüd/temperature\t1/5/2026 10:00 AM\t70.7\t°F\rSüd/temperature\t1/14/2026 10:00 AM\t22\t";
    assert_eq!(imported(american.encode_utf16().flat_map(u16::to_le_bytes).collect::<Vec<_>>(), &[]), expected);
    let niagara = "Timestamp,Trend Flags,Status,Value (°F)\n05-Jan-26 10:00:00 AM UTC,{start},{ok},70.7\n\
        06-Jan-26 10:00:00 AM UTC,{ },{fault},0\n14-Jan-26 10:00:00 AM UTC,{ },{ok},71.6\n";
    assert_eq!(imported(niagara, &["--point", "Süd/temperature"]), expected);
    let pandas = ",ZN-T [K]\n2026-01-05 11:00:00+01:00,294.65\n2026-01-06 11:00:00+01:00,NaN\n2026-01-14 11:00:00+01:00,295.15\n";
    assert_eq!(imported(pandas, &["--rename", "ZN-T=Süd/temperature"]), expected);
    let units_row = "time,Süd/temperature,spare\n,[°F],-\n2026-01-05 10:00,70.7,\n2026-01-14 10:00,71.6,\n";
    assert_eq!(imported(units_row, &[]), expected);
}

#[test]
fn a_faulty_log_names_its_line_and_imports_nothing() {
    for (rows, message) in [
        ("2026-01-05 10:00,20\n\nsoon,21\n", "log.csv:4: \"soon\" is no date"),
        ("2026-01-05 10:00,20\r\n2026-01-05 10:05,warm\r\n", "log.csv:3: a/temperature: \"warm\" is not a number"),
        ("2026-01-05 10:00,20,5\n", "log.csv:2: the line has more cells"),
        (",furlongs\n2026-01-05 10:00,20\n", "log.csv:2: "),
        ("03/02/2026 10:00,20\n", "say so with --dates"),
    ] {
        let work = WorkFolder::new();
        work.write("log.csv", format!("time,a/temperature{}{rows}", if rows.contains('\r') { "\r\n" } else { "\n" }));
        work.run(&["history", "import", "log.csv"]).assert_fails(1, message);
        assert!(!work.path("state").exists());
    }
    let work = WorkFolder::new();
    work.write("log.csv", "time,point\n2026-01-05 10:00,a\n");
    work.run(&["history", "import", "log.csv"]).assert_fails(1, "none called `value`");
    assert_eq!(imported("time,a\n2026-01-05 10:00,20\nsoon,21\n", &["--skip-bad"]), ["2026-01-05T10:00:00Z,a,20"]);
}

#[test]
fn old_readings_join_a_room_of_a_running_daemon() {
    let work = WorkFolder::new();
    work.write("models/office.ifc", office(&["--storeys", "1"]));
    work.write("roomtwin.toml", KEEP_ALL);
    let daemon = work.start();
    work.write("log.csv", "time,34/temperature\n2020-01-05T10:00:00Z,19\n");
    let outcome = work.run(&["history", "import", "log.csv"]);
    assert!(outcome.stderr.contains("imported 1 reading") && !outcome.stderr.contains("no point"), "{outcome:?}");
    daemon.mqtt().publish("roomtwin/sensors/34/temperature", "21");
    eventually("both readings", || (daemon.reading_count("34/temperature") == 2).then_some(()));
    daemon.wait_for_temperature("34", "21");
    let exported = work.run(&["history", "export", "--point", "34/temperature"]).success();
    assert!(exported.lines().count() == 3 && exported.ends_with(",21\n"), "{exported}");
}
