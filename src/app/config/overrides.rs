//! The flags and variables that win over the file.

use std::ffi::OsString;
use std::path::PathBuf;
use std::str::FromStr;

use clap::Args;
use roomtwin_rooms::FindRooms;

use super::{BrokerUrl, ConfigError, Listen};

#[derive(Args, Clone, Default)]
pub struct Overrides {
    /// The TOML file of settings [env: ROOMTWIN_CONFIG]
    #[arg(long, value_name = "FILE")]
    pub config: Option<PathBuf>,
    /// The folder of models to watch [default: ./models] [env: ROOMTWIN_MODELS]
    #[arg(long, value_name = "DIR")]
    pub models: Option<PathBuf>,
    /// The folder for history and the last good models [default: ./state] [env: ROOMTWIN_STATE]
    #[arg(long, value_name = "DIR")]
    pub state: Option<PathBuf>,
    #[command(flatten)]
    pub addresses: Addresses,
    #[command(flatten)]
    pub finding: Finding,
}

#[derive(Args, Clone, Copy, Default)]
pub struct Finding {
    /// Where to find rooms from walls: on the `floors` with no spaces, in the `gaps` between spaces too, or `off`
    /// [default: floors] [env: ROOMTWIN_FIND_ROOMS]
    #[arg(long, value_name = "WHERE")]
    pub find_rooms: Option<FindRooms>,
}

impl Finding {
    pub fn with_environment(self) -> Result<Self, ConfigError> {
        if self.find_rooms.is_some() { Ok(self) } else { Ok(Self { find_rooms: variable("ROOMTWIN_FIND_ROOMS")? }) }
    }

    /// For a command that reads no file of settings.
    pub fn choice(self) -> Result<FindRooms, ConfigError> {
        Ok(self.with_environment()?.find_rooms.unwrap_or_default())
    }
}

#[derive(Args, Clone, Default)]
pub struct Addresses {
    /// Where HTTP listens [default: 127.0.0.1:8470] [env: ROOMTWIN_HTTP]
    #[arg(long, value_name = "ADDR")]
    pub http: Option<Listen>,
    /// Where the embedded broker listens [default: 127.0.0.1:1883] [env: ROOMTWIN_MQTT_LISTEN]
    #[arg(long, value_name = "ADDR", conflicts_with = "mqtt_url")]
    pub mqtt_listen: Option<Listen>,
    /// An outside broker to use instead, such as mqtt://host:1883 [env: ROOMTWIN_MQTT_URL]
    #[arg(long, value_name = "URL")]
    pub mqtt_url: Option<BrokerUrl>,
    /// Let anybody in who can reach an address other than loopback
    #[arg(long)]
    pub allow_anonymous: bool,
}

impl Overrides {
    /// Fills what the flags leave open from the environment.
    pub fn with_environment(self) -> Result<Self, ConfigError> {
        Ok(Self {
            config: self.config.or(path_variable("ROOMTWIN_CONFIG")),
            models: self.models.or(path_variable("ROOMTWIN_MODELS")),
            state: self.state.or(path_variable("ROOMTWIN_STATE")),
            addresses: self.addresses.with_environment()?,
            finding: self.finding.with_environment()?,
        })
    }
}

impl Addresses {
    /// A flag for either kind of broker wins over the variables for both, which clap's own fallback cannot express.
    pub fn with_environment(mut self) -> Result<Self, ConfigError> {
        if self.http.is_none() {
            self.http = variable("ROOMTWIN_HTTP")?;
        }
        if self.mqtt_listen.is_none() && self.mqtt_url.is_none() {
            (self.mqtt_listen, self.mqtt_url) = (variable("ROOMTWIN_MQTT_LISTEN")?, variable("ROOMTWIN_MQTT_URL")?);
            if self.mqtt_listen.is_some() && self.mqtt_url.is_some() {
                return Err(ConfigError("set ROOMTWIN_MQTT_LISTEN or ROOMTWIN_MQTT_URL, not both".into()));
            }
        }
        Ok(self)
    }
}

fn variable<T: FromStr<Err: std::fmt::Display>>(name: &str) -> Result<Option<T>, ConfigError> {
    let Some(value) = text_variable(name) else { return Ok(None) };
    match value.to_string_lossy().parse() {
        Ok(value) => Ok(Some(value)),
        Err(error) => Err(ConfigError(format!("{name}: {error}"))),
    }
}

fn path_variable(name: &str) -> Option<PathBuf> {
    text_variable(name).map(PathBuf::from)
}

/// An empty variable counts as not set.
fn text_variable(name: &str) -> Option<OsString> {
    std::env::var_os(name).filter(|value| !value.is_empty())
}
