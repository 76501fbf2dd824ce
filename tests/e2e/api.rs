//! The HTTP API.

use std::io::{BufRead, BufReader};

use serde_json::{Value, json};

use crate::harness::{Reply, WorkFolder, office};

#[test]
fn a_building_is_served_in_every_format_as_convert_writes_it() {
    let work = WorkFolder::with_office();
    let daemon = work.start();
    for (extension, media_type) in [
        ("json", "application/json"),
        ("glb", "model/gltf-binary"),
        ("svg", "image/svg+xml"),
        ("obj", "model/obj"),
        ("step", "model/step"),
        ("igs", "model/iges"),
    ] {
        let response =
            daemon.request(&format!("/api/v1/buildings/main/twin.{extension}?storey=Level%201")).send().unwrap();
        assert_eq!(response.headers()["content-type"], media_type);
        assert_eq!(response.headers().contains_key("content-security-policy"), extension == "svg");
        let file = format!("out.{extension}");
        work.run(&["convert", "models/office.ifc", "-o", &file, "--storey", "Level 1"]).success();
        assert!(response.bytes().unwrap() == std::fs::read(work.path(&file)).unwrap(), "{extension}");
    }
    let twin = |rest: &str| daemon.get(&format!("/api/v1/buildings/main/twin.{rest}"));
    for extension in ["ttl", "nt", "jsonld"] {
        assert!(twin(extension).ok().contains("connectedTo"), "{extension}");
    }
    assert!(twin("obj?elements=true").ok().len() > twin("obj").ok().len());
    twin("pdf").assert_refused(404, "there is no format \"pdf\"");
    twin("svg?storey=Attic").assert_refused(400, "there is no storey \"Attic\"");
    twin("json?elements=true").assert_refused(400, "only glb and obj");
    daemon.get("/api/v1/buildings/annex/twin.json").assert_refused(404, "there is no building \"annex\"");
}

#[test]
fn points_show_their_room_or_why_they_have_none() {
    let work = WorkFolder::with_office();
    let daemon = work.start();
    daemon.mqtt().publish("roomtwin/sensors/999/co2", "640");
    daemon.mqtt().publish("roomtwin/sensors/101/temperature", r#"{"value": 68, "unit": "°F"}"#);
    daemon.wait_for_temperature("101", "20");
    let room = daemon.rows("SELECT ?id { ?room rt:number '101' ; rt:globalId ?id }").remove(0);
    let bound = daemon.json("/api/v1/points?building=main&quantity=temperature")["points"].take();
    assert_eq!(bound.as_array().unwrap().len(), 1);
    assert_eq!([&bound[0]["id"], &bound[0]["room"]], [&json!(format!("main:{room}/temperature")), &json!(room)]);
    assert!(bound[0]["reading"]["value"] == 20.0 && bound[0]["age"].is_u64() && bound[0]["stale"] == false, "{bound}");
    let unbound = daemon.json("/api/v1/points?unbound=true")["points"].take();
    assert!(unbound[0]["unbound"].as_str().unwrap().contains("999") && unbound[1].is_null(), "{unbound}");
    let status = daemon.json("/api/v1/status");
    assert!(
        status["ready"] == true && status["broker"]["connected"] == true && status["counts"]["unbound"] == 1,
        "{status}"
    );
    assert_eq!(daemon.metric("roomtwin_building_spaces{building=\"main\"}"), 45.0);
}

#[test]
fn history_comes_raw_in_steps_and_through_sparql() {
    let work = WorkFolder::with_office();
    let daemon = work.start();
    let hour = jiff::Timestamp::now().as_second() / 3600 * 3600 - 3 * 3600;
    let at = |minutes: i64| jiff::Timestamp::from_second(hour + 60 * minutes).unwrap().to_string();
    let reading = |(minutes, value): (i64, f64)| {
        ("roomtwin/sensors/101/temperature".to_owned(), json!({"value": value, "time": at(minutes)}).to_string())
    };
    daemon.mqtt().publish_all([(0, 20.0), (30, 22.0), (130, 27.0)].map(reading));
    daemon.wait_for_temperature("101", "27");

    let history = |more: &str| daemon.get(&format!("/api/v1/history?point=main:101/temperature&{more}"));
    let readings = |more: &str| serde_json::from_str::<Value>(&history(more).ok()).unwrap()["readings"].take();
    assert_eq!(readings(&format!("from={}&to={}", at(1), at(30))), json!([{"time": at(30), "value": 22.0}]));
    assert_eq!(
        readings("from=-24h&every=1h"),
        json!([{"time": at(0), "value": 21.0}, {"time": at(120), "value": 27.0}])
    );
    assert_eq!(readings("aggregate=min")[0]["value"], 20.0);
    assert_eq!(history(&format!("format=csv&from={}", at(100))).ok(), format!("time,value\n{},27\n", at(130)));
    history("from=yesterday").assert_refused(400, "from: write a time such as");
    history("every=often").assert_refused(400, "every: \"often\" is not a length of time");
    daemon.get("/api/v1/history?point=nothing").assert_refused(404, "there is no point \"nothing\"");

    let replay = daemon.json(&format!("/api/v1/replay?quantity=temperature&every=1h&from={}&to={}", at(0), at(179)));
    assert_eq!(replay["times"], json!([at(0), at(60), at(120)]));
    assert_eq!(replay["points"].as_object().unwrap().values().collect::<Vec<_>>(), [&json!([21.0, null, 27.0])]);
    daemon.get("/api/v1/replay?quantity=temperature&every=1s").assert_refused(400, "too many steps");
    assert_eq!(
        daemon.rows("SELECT (rt:mean(?p, 'P1D') AS ?mean) { ?p a brick:Temperature_Sensor ; brick:lastKnownValue [] }"),
        ["23"]
    );
}

#[test]
fn events_bring_readings_and_reloads() {
    let work = WorkFolder::with_office();
    let daemon = work.start();
    let mut lines =
        BufReader::new(daemon.request("/api/v1/events").timeout(std::time::Duration::from_secs(90)).send().unwrap())
            .lines()
            .map(Result::unwrap);
    let mut next = |name: &str| {
        lines.find(|line| *line == format!("event: {name}")).unwrap();
        serde_json::from_str::<Value>(lines.next().unwrap().strip_prefix("data: ").unwrap()).unwrap()
    };
    next("hello");
    let mqtt = daemon.mqtt();
    mqtt.publish("roomtwin/sensors/101/temperature", "21");
    next("points");
    assert_eq!(next("readings")[0]["reading"]["value"], 21.0);
    mqtt.publish("roomtwin/sensors/102/temperature", "22");
    let only_the_new = next("readings");
    assert!(only_the_new[0]["reading"]["value"] == 22.0 && only_the_new[1].is_null(), "{only_the_new}");
    work.write("models/office.ifc", office(&["--move-wall", "0.5"]));
    assert_eq!(next("model")["revision"], 2);
}

#[test]
fn sparql_takes_each_kind_of_request_and_changes_nothing() {
    let work = WorkFolder::with_office();
    let daemon = work.start();
    let post = |content_type: &str, body: &str| {
        Reply::to(
            daemon
                .http
                .post(format!("{}/sparql", daemon.url))
                .header("content-type", content_type)
                .body(body.to_owned()),
        )
    };
    assert_eq!(daemon.json("/sparql?query=ASK%7B%7D")["boolean"], true);
    assert!(post("application/x-www-form-urlencoded", "query=ASK+%7B%7D").ok().contains("true"));
    let graph = Reply::to(
        daemon
            .request("/sparql?query=CONSTRUCT+WHERE%7B?s+a+bot:Building%7D")
            .header("accept", "application/n-triples"),
    );
    assert!(graph.ok().contains("<https://w3id.org/bot#Building> ."));
    daemon.get("/sparql?query=ASK{}&query=ASK{}").assert_refused(400, "exactly one query");
    let description = daemon.get("/sparql").ok();
    assert!(description.contains("SPARQL11Query") && description.contains("<urn:roomtwin:main>"), "{description}");
    assert_eq!(daemon.json("/sparql?default-graph-uri=&query=ASK{[]%20a%20bot:Space}")["boolean"], true);
    post("text/plain", "ASK {}").assert_refused(415, "Content-Type");
    post("application/sparql-update", "CLEAR ALL").assert_refused(400, "read-only");
    post("application/x-www-form-urlencoded", "update=CLEAR+ALL").assert_refused(400, "read-only");
    assert_eq!(daemon.sparql(&format!("LOAD <{}/healthz>", daemon.url)).status, 400);
    daemon.sparql(&format!("ASK {{ SERVICE <{}/sparql> {{}} }}", daemon.url)).assert_refused(400, "SERVICE");
    assert!(daemon.json("/api/v1/cookbook")["queries"][0]["query"].is_string());
}

#[test]
fn the_alert_rules_use_only_metrics_that_exist() {
    let work = WorkFolder::with_office();
    let daemon = work.start();
    let (rules, metrics) = (include_str!("../../deploy/prometheus/alerts.yml"), daemon.get("/metrics").ok());
    let is_border = |letter: char| !letter.is_ascii_lowercase() && letter != '_';
    let names: Vec<_> = rules.split(is_border).filter(|word| word.starts_with("roomtwin_")).collect();
    assert!(names.len() > 10);
    for name in names {
        assert!(metrics.lines().any(|line| line.split(is_border).next() == Some(name)), "{name}");
    }
}
