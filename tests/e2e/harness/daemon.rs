use std::process::Command;

use reqwest::blocking::{Client, RequestBuilder};
use reqwest::header::HeaderMap;
use serde_json::Value;

use super::{Mqtt, Process, eventually};

/// A running daemon. Dropping it is `kill -9`.
pub struct Daemon {
    pub process: Process,
    /// `http://127.0.0.1:PORT`
    pub url: String,
    pub http: Client,
}

#[derive(Debug)]
pub struct Reply {
    pub status: u16,
    pub headers: HeaderMap,
    pub text: String,
}

impl Reply {
    pub fn to(request: RequestBuilder) -> Self {
        let response = request.send().unwrap();
        Self { status: response.status().as_u16(), headers: response.headers().clone(), text: response.text().unwrap() }
    }

    /// Its body, if its status is 200.
    #[track_caller]
    pub fn ok(self) -> String {
        assert_eq!(self.status, 200, "{}", self.text);
        self.text
    }

    #[track_caller]
    pub fn assert_refused(&self, status: u16, message: &str) {
        assert!(self.status == status && self.text.contains(message), "expected {status} and {message:?}: {self:#?}");
    }
}

impl Daemon {
    /// Returns once HTTP listens.
    pub fn spawn(command: &mut Command) -> Self {
        let mut process = Process::spawn(command);
        let listens = "HTTP listens on ";
        eventually("HTTP to listen", || {
            assert!(!process.has_ended(), "the daemon ended");
            process.log().contains(listens).then_some(())
        });
        let http = Client::builder().no_proxy().tls_certs_only([]).timeout(None).build().unwrap();
        Self { url: process.wait_for_log(listens), process, http }
    }

    #[track_caller]
    pub fn wait_until_ready(&self) {
        eventually("/readyz", || (self.get("/readyz").status == 200).then_some(()));
    }

    /// The port of the broker that it uses.
    pub fn mqtt_port(&self) -> u16 {
        self.process.wait_for_log("MQTT goes through ").rsplit(':').next().unwrap().parse().unwrap()
    }

    pub fn mqtt(&self) -> Mqtt {
        Mqtt::connect(self.mqtt_port())
    }

    pub fn request(&self, path: &str) -> RequestBuilder {
        self.http.get(format!("{}{path}", self.url))
    }

    pub fn get(&self, path: &str) -> Reply {
        Reply::to(self.request(path))
    }

    #[track_caller]
    pub fn json(&self, path: &str) -> Value {
        serde_json::from_str(&self.get(path).ok()).unwrap()
    }

    /// The JSON at a path, once it meets a condition.
    #[track_caller]
    pub fn wait_for_json(&self, path: &str, condition: impl Fn(&Value) -> bool) -> Value {
        eventually(path, || Some(self.json(path)).filter(&condition))
    }

    /// A building's entry in `/api/v1/buildings`, once it meets a condition.
    #[track_caller]
    pub fn wait_for_building(&self, name: &str, condition: impl Fn(&Value) -> bool) -> Value {
        eventually(&format!("the building {name}"), || {
            let all = self.json("/api/v1/buildings");
            all["buildings"]
                .as_array()?
                .iter()
                .find(|building| building["name"] == name && condition(building))
                .cloned()
        })
    }

    /// The reply to a query, as CSV.
    pub fn sparql(&self, query: &str) -> Reply {
        let request = self.http.post(format!("{}/sparql", self.url)).header("accept", "text/csv");
        Reply::to(request.header("content-type", "application/sparql-query").body(query.to_owned()))
    }

    /// The CSV lines of a query's result, without the header.
    #[track_caller]
    pub fn rows(&self, query: &str) -> Vec<String> {
        self.sparql(query).ok().lines().skip(1).map(String::from).collect()
    }

    #[track_caller]
    pub fn wait_for_rows(&self, query: &str, expected: &[&str]) {
        let mut last = Vec::new();
        eventually(&format!("{expected:?} from {query}"), || {
            let rows = self.rows(query);
            if rows != last {
                eprintln!("rows so far: {rows:?}");
            }
            last = rows;
            (last == expected).then_some(())
        });
    }

    /// Waits for a room to have one temperature.
    #[track_caller]
    pub fn wait_for_temperature(&self, number: &str, celsius: &str) {
        let query = format!(
            "SELECT ?celsius {{ ?room rt:number '{number}' ; brick:hasPoint ?point .
               ?point a brick:Temperature_Sensor ; brick:lastKnownValue/brick:value ?celsius }}"
        );
        self.wait_for_rows(&query, &[celsius]);
    }

    /// How many readings a point has, with those that only their summaries are left of.
    pub fn reading_count(&self, point: &str) -> i64 {
        let reply = self.get(&format!("/api/v1/history?point={point}&aggregate=count"));
        if reply.status == 404 {
            return 0;
        }
        serde_json::from_str::<Value>(&reply.ok()).unwrap()["readings"][0]["value"].as_f64().unwrap_or(0.0) as i64
    }

    /// The value of a line of `/metrics`, such as `roomtwin_readings_total`.
    #[track_caller]
    pub fn metric(&self, name: &str) -> f64 {
        let text = self.get("/metrics").ok();
        let value = text.lines().find_map(|line| line.strip_prefix(name)?.strip_prefix(' ')?.parse().ok());
        value.unwrap_or_else(|| panic!("no {name} in {text}"))
    }
}
