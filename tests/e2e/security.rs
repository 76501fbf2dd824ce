//! Each guard, with the right credentials and with wrong ones.

use rumqttc::{TlsConfiguration, Transport};
use rustix::process::Signal;

use crate::harness::{Authority, Daemon, Mqtt, Outcome, Reply, WorkFolder, eventually};

const GUARDED: [&str; 12] = [
    "/sparql?query=ASK%7B%7D",
    "/metrics",
    "/api/v1/buildings",
    "/api/v1/buildings/main/twin.json",
    "/api/v1/points",
    "/api/v1/refusals",
    "/api/v1/status",
    "/api/v1/cookbook",
    "/api/v1/alerts",
    "/api/v1/history/table?query=SELECT%20*%7B%3Fpoint%20a%20rt:None%7D",
    "/api/v1/replay?quantity=co2",
    "/api/v1/history?point=a",
];

#[test]
fn a_token_guards_every_route_with_data_and_is_never_shown() {
    let work = WorkFolder::with_office();
    work.write("credentials/token", "first-s3cret\n");
    work.write("roomtwin.toml", "http.token_file = 'token'");
    let mut command = work.daemon_command(&[]);
    let daemon =
        Daemon::spawn(command.env("CREDENTIALS_DIRECTORY", work.path("credentials")).env("ROOMTWIN_LOG", "trace"));
    daemon.wait_until_ready();
    daemon.get("/api/v1/events").assert_refused(401, "a token is needed");
    for path in GUARDED {
        daemon.get(path).assert_refused(401, "a token is needed");
        Reply::to(daemon.request(path).bearer_auth("first-s3cre")).assert_refused(401, "the token is wrong");
        let admitted = Reply::to(daemon.request(path).bearer_auth("first-s3cret"));
        assert!(admitted.status != 401 && !admitted.text.contains("s3cret"), "{path}");
    }
    Reply::to(daemon.request("/metrics").basic_auth("anyone", Some("first-s3cret"))).ok();
    work.run(&["query", "--url", &daemon.url, "ASK {}"]).assert_fails(1, "--token-file");
    assert_eq!(
        work.run(&["query", "--url", &daemon.url, "--token-file", "credentials/token", "ASK {}"]).success(),
        "true\n"
    );

    work.write("credentials/token", "second-s3cret");
    daemon.process.signal(Signal::HUP);
    daemon.process.wait_for_log("reloaded the settings");
    assert_eq!(Reply::to(daemon.request("/metrics").bearer_auth("first-s3cret")).status, 401);
    Reply::to(daemon.request("/metrics").bearer_auth("second-s3cret")).ok();
    assert!(!daemon.process.log().contains("s3cret"));
}

#[test]
fn a_page_of_another_origin_is_refused_unless_it_is_listed() {
    let work = WorkFolder::new();
    work.write("roomtwin.toml", "[http]\nhosts = ['twin.example']\norigins = ['https://dashboard.example/']");
    let daemon = work.start();
    let with = |headers: &[(&str, &str)]| {
        Reply::to(
            headers
                .iter()
                .fold(daemon.request("/api/v1/points"), |request, (name, value)| request.header(*name, *value)),
        )
    };
    let foreign = with(&[("origin", "https://other.example")]);
    foreign.assert_refused(403, "http.origins");
    assert!(!foreign.headers.contains_key("access-control-allow-origin"));
    with(&[("sec-fetch-site", "cross-site"), ("sec-fetch-dest", "script")]).assert_refused(403, "http.origins");
    with(&[("host", "rebound.example:8470"), ("sec-fetch-site", "same-origin")]).assert_refused(403, "http.hosts");

    with(&[("origin", &daemon.url)]).ok();
    with(&[("host", "twin.example"), ("origin", "https://twin.example")]).ok();
    let invited = with(&[("origin", "https://dashboard.example"), ("sec-fetch-site", "cross-site")]);
    assert_eq!(invited.headers["access-control-allow-origin"], "https://dashboard.example");
    let preflight = daemon.http.request(reqwest::Method::OPTIONS, format!("{}/sparql", daemon.url));
    assert_eq!(Reply::to(preflight.header("origin", "https://dashboard.example")).status, 204);
}

#[test]
fn an_open_address_is_refused_before_anything_listens() {
    let work = WorkFolder::new();
    for (variable, advice) in
        [("ROOMTWIN_HTTP", "set http.token_file"), ("ROOMTWIN_MQTT_LISTEN", "set broker.users_file")]
    {
        Outcome::of(work.command(&["check"]).env(variable, "0.0.0.0:0")).assert_fails(1, advice);
    }
}

#[test]
fn https_is_trusted_by_the_right_authority_only_and_renews_without_a_restart() {
    let work = WorkFolder::new();
    let (first, second) = (Authority::new(&work, "first"), Authority::new(&work, "second"));
    first.issue(&work, "server");
    work.write("roomtwin.toml", "[http]\ncertificate_file = 'server.pem'\nkey_file = 'server.key'");
    let daemon = Daemon::spawn(&mut work.daemon_command(&[]));
    let ask = |authority| work.run(&["query", "--url", &daemon.url, "--ca-file", authority, "ASK {}"]);
    ask("first.pem").success();
    ask("second.pem").assert_fails(1, "invalid peer certificate");
    assert!(daemon.http.get(daemon.url.replace("https:", "http:")).send().is_err());

    second.issue(&work, "server");
    daemon.process.signal(Signal::HUP);
    daemon.process.wait_for_log("reloaded the settings");
    ask("second.pem").success();
    second.issue(&work, "other");
    work.write("mixed.toml", "[http]\ncertificate_file = 'server.pem'\nkey_file = 'other.key'");
    work.run(&["check", "mixed.toml"]).assert_fails(1, "mixed.toml:3: http.key_file: the key cannot be used");
}

#[test]
fn the_embedded_broker_wants_its_certificate_trusted_and_a_listed_user() {
    let work = WorkFolder::with_office();
    let (ours, other) = (Authority::new(&work, "ours"), Authority::new(&work, "other"));
    ours.issue(&work, "broker");
    work.write("users", "gateway:s3cret\n");
    work.write(
        "roomtwin.toml",
        "[broker]\nusers_file = 'users'\ncertificate_file = 'broker.pem'\nkey_file = 'broker.key'",
    );
    let daemon = work.start();
    let connect = |authority: &Authority, login: Option<(&str, &'static str)>| {
        Mqtt::try_connect(daemon.mqtt_port(), |options| {
            options.set_transport(Transport::tls_with_config(TlsConfiguration::Rustls(authority.trust())));
            login.map(|(user, password)| options.set_credentials(user, password));
        })
    };
    assert!(Mqtt::try_connect(daemon.mqtt_port(), |options| _ = options.set_credentials("gateway", "s3cret")).is_err());
    assert!(connect(&other, Some(("gateway", "s3cret"))).err().unwrap().contains("certificate"));
    for login in [None, Some(("gateway", "wrong")), Some(("stranger", "s3cret")), Some((":roomtwin", ""))] {
        assert!(connect(&ours, login).err().unwrap().contains("refused"), "{login:?}");
    }
    connect(&ours, Some(("gateway", "s3cret"))).unwrap().publish("roomtwin/sensors/101/temperature", "23");
    daemon.wait_for_temperature("101", "23");
    assert!(!daemon.process.log().contains("s3cret"));
}

#[test]
fn a_sensor_cannot_speak_for_the_daemon() {
    let work = WorkFolder::new();
    work.write("roomtwin.toml", "instance = 'one'");
    let daemon = work.start();
    assert!(Mqtt::try_connect(daemon.mqtt_port(), |options| _ = options.set_client_id("roomtwin-one".into())).is_err());
    let (sensor, listener) = (daemon.mqtt(), daemon.mqtt());
    listener.subscribe("#");
    assert_eq!(listener.receive(), ("roomtwin/status/one".into(), "online".into()));
    for topic in ["roomtwin/geometry/main", "roomtwin/events/main", "roomtwin/queries/main/a", "roomtwin/status/one"] {
        sensor.publish_unconfirmed(topic, "forged");
    }
    sensor.publish("end", "end");
    assert_eq!(listener.receive_until("end").0, []);
    eventually("the log to tell", || daemon.process.log().contains("only the daemon publishes there").then_some(()));
}

#[test]
fn hashed_and_plain_passwords_work_side_by_side() {
    let work = WorkFolder::new();
    work.write("typed", "s3cret word\r\n");
    let typed = std::fs::File::open(work.path("typed")).unwrap();
    let line = crate::harness::Outcome::of(work.command(&["password", "knx"]).stdin(typed)).success();
    assert!(line.starts_with("knx:$argon2id$") && !line.contains("s3cret"), "{line}");
    work.write("users", format!("{line}bacnet:plain\n"));
    work.write("roomtwin.toml", "[broker]\nusers_file = 'users'");
    let daemon = work.start();
    let hash = line.trim().strip_prefix("knx:").unwrap();
    for (name, password, is_admitted) in
        [("knx", hash, false), ("knx", "s3cret word", true), ("knx", "s3cret", false), ("bacnet", "plain", true)]
    {
        let login = Mqtt::try_connect(daemon.mqtt_port(), |options| {
            options.set_credentials(name, password.to_owned());
        });
        assert_eq!(login.is_ok(), is_admitted, "{name} {password}");
    }
}
