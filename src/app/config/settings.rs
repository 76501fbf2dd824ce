//! The settings as the daemon uses them: checked, with defaults filled in and secrets read.

use std::net::SocketAddr;
use std::num::NonZeroUsize;
use std::path::PathBuf;
use std::sync::Arc;

use arc_swap::ArcSwap;
use roomtwin_graph as graph;
use roomtwin_history as history;
use roomtwin_sensors as sensors;
use roomtwin_sensors::Period;
use rustls::{ClientConfig, ServerConfig};
use serde::Deserialize;
use url::Url;

use super::users::Users;
use super::{BrokerUrl, Secret};

/// The settings in force. Read them at each use, so that a reload takes effect.
pub type SharedConfig = Arc<ArcSwap<Config>>;

pub struct Config {
    pub models: PathBuf,
    pub state: PathBuf,
    /// The buildings to serve. None stands for all.
    pub buildings: Vec<String>,
    pub instance: Option<String>,
    pub base: graph::Base,
    pub find_rooms: roomtwin_rooms::FindRooms,
    pub prefix: String,
    pub http: Http,
    /// The embedded broker, which runs unless there is an outside one.
    pub broker: Broker,
    pub outside_broker: Option<Endpoint>,
    pub query: Query,
    pub sensors: sensors::Settings,
    pub history: history::Settings,
    pub influxdb: Option<(history::InfluxSettings, Option<Secret>)>,
    pub mirror: Option<Mirror>,
}

pub struct Http {
    pub listen: SocketAddr,
    pub token: Option<Secret>,
    pub tls: Option<Arc<ServerConfig>>,
    pub hosts: Vec<String>,
    pub origins: Vec<String>,
}

pub struct Broker {
    pub listen: SocketAddr,
    /// Without a list, anybody may connect.
    pub users: Option<Users>,
    pub tls: Option<Arc<ServerConfig>>,
}

/// How to reach a broker.
#[derive(Clone)]
pub struct Endpoint {
    pub url: BrokerUrl,
    pub login: Option<Login>,
    pub tls: Option<Arc<ClientConfig>>,
}

#[derive(Clone)]
pub struct Login {
    pub username: String,
    pub password: Option<Secret>,
}

#[derive(Clone, Copy, Deserialize)]
#[serde(default, deny_unknown_fields, expecting = "a table, written as [query]")]
pub struct Query {
    pub timeout: Period,
    pub max_result_mb: NonZeroUsize,
    /// The least time between two runs of a standing query.
    pub standing_interval: Period,
}

impl Default for Query {
    fn default() -> Self {
        let max_result_mb = const { NonZeroUsize::new(64).unwrap() };
        Self { timeout: Period::seconds(30), max_result_mb, standing_interval: Period::seconds(1) }
    }
}

/// A central store that speaks the SPARQL Graph Store Protocol.
pub struct Mirror {
    pub url: Url,
    /// How often each graph is sent although its model and points are unchanged.
    pub refresh: Period,
    pub token: Option<Secret>,
    pub login: Option<Login>,
    pub tls: Arc<ClientConfig>,
}

impl Config {
    pub fn serves(&self, building: &str) -> bool {
        self.buildings.is_empty() || self.buildings.iter().any(|name| name == building)
    }

    /// The first key that differs in the new settings and cannot change while the daemon runs.
    pub fn needs_restart(&self, new: &Self) -> Option<&'static str> {
        let outside = |config: &Self| config.outside_broker.as_ref().map(|endpoint| endpoint.url.clone());
        let changes = [
            ("models", self.models != new.models),
            ("state", self.state != new.state),
            ("instance", self.instance != new.instance),
            ("base", self.base != new.base),
            ("find_rooms", self.find_rooms != new.find_rooms),
            ("http.listen", self.http.listen != new.http.listen),
            ("broker.listen", self.broker.listen != new.broker.listen),
            ("broker.certificate_file", self.broker.tls.is_some() != new.broker.tls.is_some()),
            ("mqtt.url", outside(self) != outside(new)),
            ("mqtt.prefix", self.prefix != new.prefix),
            ("history", self.history != new.history),
            ("influxdb", self.influxdb != new.influxdb),
        ];
        changes.into_iter().find_map(|(key, changed)| changed.then_some(key))
    }
}
