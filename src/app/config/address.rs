//! Addresses and URLs as users write them.

use std::fmt;
use std::net::{Ipv4Addr, SocketAddr};
use std::str::FromStr;

use serde::Deserialize;
use url::Url;

use super::{Config, ValueError};

/// An address to listen on: `127.0.0.1:8470`, `localhost:8470` or `[::]:8470`.
#[derive(Clone, Copy, Debug, PartialEq, Deserialize)]
#[serde(try_from = "String")]
pub struct Listen(pub SocketAddr);

impl Listen {
    pub fn loopback(port: u16) -> Self {
        Self((Ipv4Addr::LOCALHOST, port).into())
    }
}

impl FromStr for Listen {
    type Err = ValueError;

    fn from_str(text: &str) -> Result<Self, ValueError> {
        let address = text.trim().to_lowercase().replace("localhost:", "127.0.0.1:").parse();
        address.map(Self).map_err(|_| ValueError::NoAddress)
    }
}

impl TryFrom<String> for Listen {
    type Error = ValueError;

    fn try_from(text: String) -> Result<Self, ValueError> {
        text.parse()
    }
}

/// `mqtt://host[:1883]` or `mqtts://host[:8883]`.
#[derive(Clone, Debug, PartialEq, Deserialize)]
#[serde(try_from = "String")]
pub struct BrokerUrl {
    pub tls: bool,
    /// An IPv6 address is in brackets.
    pub host: String,
    pub port: u16,
}

impl FromStr for BrokerUrl {
    type Err = ValueError;

    fn from_str(text: &str) -> Result<Self, ValueError> {
        let url = parse_url(text, &["mqtt", "mqtts"], ValueError::NoBrokerUrl)?;
        let Some(host) = url.host_str() else { return Err(ValueError::NoBrokerUrl) };
        if url.path().len() > "/".len() || url.query().is_some() {
            return Err(ValueError::NoBrokerUrl);
        }
        let tls = url.scheme() == "mqtts";
        let usual_port = if tls { Config::MQTTS_PORT } else { Config::MQTT_PORT };
        Ok(Self { tls, host: host.to_owned(), port: url.port().unwrap_or(usual_port) })
    }
}

impl TryFrom<String> for BrokerUrl {
    type Error = ValueError;

    fn try_from(text: String) -> Result<Self, ValueError> {
        text.parse()
    }
}

impl fmt::Display for BrokerUrl {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(formatter, "{}://{}:{}", if self.tls { "mqtts" } else { "mqtt" }, self.host, self.port)
    }
}

/// An `http` or `https` URL with no password in it.
pub fn parse_http_url(text: &str) -> Result<Url, ValueError> {
    parse_url(text, &["http", "https"], ValueError::NoHttpUrl)
}

fn parse_url(text: &str, schemes: &[&str], if_wrong: ValueError) -> Result<Url, ValueError> {
    let url = Url::parse(text).ok().filter(|url| schemes.contains(&url.scheme())).ok_or(if_wrong)?;
    if url.password().is_some() || !url.username().is_empty() {
        return Err(ValueError::SecretInUrl);
    }
    Ok(url)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_broker_has_the_usual_port_of_its_scheme() {
        let shown = |text: &str| text.parse::<BrokerUrl>().map(|url| url.to_string());
        assert_eq!(shown("mqtt://broker").unwrap(), "mqtt://broker:1883");
        assert_eq!(shown("MQTTS://[::1]/").unwrap(), "mqtts://[::1]:8883");
        assert!(shown("broker:1883").unwrap_err().to_string().starts_with("write mqtt://"));
        assert!(!shown("mqtt://me:hunter2@broker").unwrap_err().to_string().contains("hunter2"));
    }
}
