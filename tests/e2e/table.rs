//! A table of the history of the points that a query selects.

use crate::harness::WorkFolder;

const POINTS: &str = "SELECT ?point ?column { ?point ref:hasTimeseriesId [] ; brick:isPointOf/rt:number ?number
    BIND (CONCAT('=', ?number) AS ?column) } ORDER BY ?number";

#[test]
fn a_query_gives_a_column_for_each_point_in_local_days() {
    let work = WorkFolder::with_office();
    work.write("roomtwin.toml", "history.max_age = 'never'\nsensors.time_zone = 'CET-1CEST,M3.5.0,M10.5.0/3'");
    let daemon = work.start();
    let mqtt = daemon.mqtt();
    for (room, time, celsius) in
        [("101", "28T22:30", 20), ("101", "28T23:30", 22), ("101", "29T21:30", 25), ("102", "29T22:00", 19)]
    {
        mqtt.publish(
            &format!("roomtwin/sensors/{room}"),
            format!(r#"{{"temperature": {celsius}, "time": "2026-03-{time}:00Z"}}"#),
        );
    }
    daemon.wait_for_temperature("102", "19");
    let run = |query: &str, flags: &[&str]| {
        work.run(
            &[
                &["query", "--url", &daemon.url, "--history", "--from", "2026-03-28", "--to", "2026-03-31", query],
                flags,
            ]
            .concat(),
        )
    };
    let table = |flags: &[&str]| run(POINTS, flags).success();
    let days = "time,'=101,'=102\n2026-03-28T00:00:00+01:00,20,\n2026-03-29T00:00:00+01:00,23.5,\n2026-03-30T00:00:00+02:00,,19\n";
    assert_eq!(table(&["--every", "1d", "--time-zone", "local"]), days);
    assert_eq!(table(&["--aggregate", "time-above:21"]).lines().nth(1), Some("2026-03-28T00:00:00+00:00,7200,0"));
    assert_eq!(table(&[]).lines().last(), Some("2026-03-29T22:00:00+00:00,,19"));

    run("SELECT ?room { ?room a bot:Space }", &[]).assert_fails(1, "which has no history");
    run("ASK {}", &[]).assert_fails(1, "must be a SELECT");
    run(&POINTS.replace("'=', ?number", "'same'"), &[]).assert_fails(1, r#"?column is "same" for both"#);
    run(POINTS, &["--every", "1s"]).assert_fails(1, "over 100000 steps");
    run(POINTS, &["--time-zone", "Mars"]).assert_fails(1, "there is no zone");
    daemon.get("/api/v1/history/table?query=ASK{}&tz=UTC").assert_refused(400, r#"there is no parameter "tz""#);
}
