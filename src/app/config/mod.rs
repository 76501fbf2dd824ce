//! The daemon's settings: flags over `ROOMTWIN_*` variables over the TOML file.

mod address;
mod error;
mod file;
mod load;
mod overrides;
mod secret;
mod settings;
mod source;
#[cfg(test)]
mod tests;
pub mod tls;
mod users;

pub use address::{BrokerUrl, Listen, parse_http_url};
pub use error::{ConfigError, ValueError};
pub use overrides::{Addresses, Finding, Overrides};
pub use secret::Secret;
pub use settings::{Config, Endpoint, Http, Login, Mirror, SharedConfig};
pub use users::{Password, hash_password};
