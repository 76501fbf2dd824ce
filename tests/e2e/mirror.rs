//! Against a real central store. `.ci/checks/mirror.sh` runs this.

use std::process::Command;

use crate::harness::{Process, Reply, WorkFolder, eventually, free_port, office};

#[test]
#[ignore = "needs the oxigraph server"]
fn one_query_in_the_central_store_spans_the_buildings_of_two_daemons() {
    let (sites, port) = ([WorkFolder::new(), WorkFolder::new()], free_port());
    let start = |work: &WorkFolder, name: &str, storeys: &str| {
        work.write(&format!("models/{name}/office.ifc"), office(&["--storeys", storeys]));
        work.write("roomtwin.toml", format!("mirror.url = 'http://127.0.0.1:{port}/store'"));
        work.start()
    };
    let (north, south) = (start(&sites[0], "north", "1"), start(&sites[1], "south", "2"));
    north.wait_for_json("/api/v1/status", |status| status["mirror"]["error"].is_string());

    let _store =
        Process::serving(Command::new("oxigraph").args(["serve", "--bind", &format!("127.0.0.1:{port}")]), port);
    let http = north.http.clone();
    let wait_for_counts = |class: &str, expected: &[&str]| {
        let query =
            format!("SELECT ?g (COUNT(*) AS ?n) {{ GRAPH ?g {{ ?thing a <{class}> }} }} GROUP BY ?g ORDER BY ?g");
        eventually(&format!("{expected:?}"), || {
            let request = http.get(format!("http://127.0.0.1:{port}/query")).query(&[("query", &query)]);
            Reply::to(request.header("accept", "text/csv"))
                .ok()
                .lines()
                .skip(1)
                .eq(expected.iter().copied())
                .then_some(())
        });
    };
    let space = "https://w3id.org/bot#Space";
    wait_for_counts(space, &["urn:roomtwin:north,15", "urn:roomtwin:south,30"]);
    north.wait_for_json("/api/v1/status", |status| status["mirror"]["error"].is_null());

    south.mqtt().publish("roomtwin/sensors/101/illuminance", "600");
    wait_for_counts("https://brickschema.org/schema/Brick#Illuminance_Sensor", &["urn:roomtwin:south,1"]);
    sites[1].write("models/south/office.ifc", office(&[]));
    drop(north);
    sites[0].remove("models/north/office.ifc");
    let _north = sites[0].start();
    wait_for_counts(space, &["urn:roomtwin:south,45"]);
}
