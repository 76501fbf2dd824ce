//! The TOML file as it is written. `config/roomtwin.toml` explains each key.

use std::path::PathBuf;

use roomtwin_graph as graph;
use roomtwin_history as history;
use roomtwin_sensors as sensors;
use serde::Deserialize;

use super::settings::Query;
use super::{BrokerUrl, Listen};

#[derive(Default, Deserialize)]
#[serde(default, deny_unknown_fields)]
pub struct File {
    pub models: Option<PathBuf>,
    pub state: Option<PathBuf>,
    pub buildings: Vec<String>,
    pub instance: Option<String>,
    pub base: graph::Base,
    pub find_rooms: roomtwin_rooms::FindRooms,
    pub http: Http,
    pub broker: Broker,
    pub mqtt: Mqtt,
    pub query: Query,
    pub sensors: sensors::Settings,
    pub history: history::Settings,
    pub influxdb: Option<history::InfluxSettings>,
    pub mirror: Option<Mirror>,
}

#[derive(Default, Deserialize)]
#[serde(default, deny_unknown_fields, expecting = "a table, written as [http]")]
pub struct Http {
    pub listen: Option<Listen>,
    pub token_file: Option<PathBuf>,
    pub allow_anonymous: bool,
    pub certificate_file: Option<PathBuf>,
    pub key_file: Option<PathBuf>,
    pub hosts: Vec<String>,
    pub origins: Vec<String>,
}

#[derive(Default, Deserialize)]
#[serde(default, deny_unknown_fields, expecting = "a table, written as [broker]")]
pub struct Broker {
    pub listen: Option<Listen>,
    pub users_file: Option<PathBuf>,
    pub allow_anonymous: bool,
    pub certificate_file: Option<PathBuf>,
    pub key_file: Option<PathBuf>,
}

#[derive(Default, Deserialize)]
#[serde(default, deny_unknown_fields, expecting = "a table, written as [mqtt]")]
pub struct Mqtt {
    pub prefix: Option<String>,
    pub url: Option<BrokerUrl>,
    pub username: Option<String>,
    pub password_file: Option<PathBuf>,
    pub ca_file: Option<PathBuf>,
    pub certificate_file: Option<PathBuf>,
    pub key_file: Option<PathBuf>,
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields, expecting = "a table, written as [mirror]")]
pub struct Mirror {
    pub url: String,
    pub refresh: Option<sensors::Period>,
    pub token_file: Option<PathBuf>,
    pub username: Option<String>,
    pub password_file: Option<PathBuf>,
    pub ca_file: Option<PathBuf>,
}
