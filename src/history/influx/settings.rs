//! The `[influxdb]` table of the configuration.

use std::num::NonZeroU32;
use std::path::PathBuf;

use serde::Deserialize;
use url::Url;

/// The settings, with the content of the token or password file.
pub struct Influx {
    pub settings: InfluxSettings,
    pub secret: Option<String>,
}

#[derive(Clone, Debug, PartialEq, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct InfluxSettings {
    pub url: ServerUrl,
    #[serde(default)]
    pub version: Version,
    /// For version 2.
    pub org: Option<String>,
    /// The database in versions 1 and 3. In version 1 it may be `database/retention-policy`.
    pub bucket: String,
    /// For version 1, with `password_file`.
    pub username: Option<String>,
    pub password_file: Option<PathBuf>,
    pub token_file: Option<PathBuf>,
    /// Certificates to trust in place of the system's.
    pub ca_file: Option<PathBuf>,
    /// Past this size the outbox loses its oldest readings.
    #[serde(default = "default_outbox_size")]
    pub max_outbox_mb: NonZeroU32,
}

fn default_outbox_size() -> NonZeroU32 {
    const { NonZeroU32::new(1024).unwrap() }
}

impl InfluxSettings {
    /// The key at fault, and what is wrong with it.
    pub fn check(&self) -> Result<(), (&'static str, &'static str)> {
        if self.bucket.is_empty() {
            Err(("bucket", "must not be empty"))
        } else if self.version == Version::V2 && self.org.is_none() {
            Err(("org", "is needed for InfluxDB 2; for another version, set version to 1 or 3"))
        } else if self.token_file.is_some() && self.password_file.is_some() {
            Err(("password_file", "cannot be used together with token_file"))
        } else if self.username.is_some() != self.password_file.is_some() {
            Err(("username", "and password_file must be given together"))
        } else {
            Ok(())
        }
    }

    /// Where lines with times in nanoseconds are posted.
    pub(super) fn write_url(&self) -> Url {
        let bucket = self.bucket.as_str();
        let (path, query) = match (self.version, bucket.split_once('/')) {
            (Version::V1, Some((database, policy))) => ("write", vec![("db", database), ("rp", policy)]),
            (Version::V1, None) => ("write", vec![("db", bucket)]),
            (Version::V2, _) => (
                "api/v2/write",
                vec![("org", self.org.as_deref().unwrap_or_default()), ("bucket", bucket), ("precision", "ns")],
            ),
            // Its older endpoints answer 400 to faults that are not the data's.
            (Version::V3, _) => ("api/v3/write_lp", vec![("db", bucket), ("precision", "nanosecond")]),
        };
        let mut url = self.url.0.clone();
        url.set_path(&format!("{}/{path}", url.path().trim_end_matches('/')));
        url.query_pairs_mut().extend_pairs(query);
        url
    }
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Deserialize)]
#[serde(try_from = "i64")]
pub enum Version {
    V1,
    #[default]
    V2,
    V3,
}

impl TryFrom<i64> for Version {
    type Error = &'static str;

    fn try_from(number: i64) -> Result<Self, Self::Error> {
        match number {
            1 => Ok(Self::V1),
            2 => Ok(Self::V2),
            3 => Ok(Self::V3),
            _ => Err("the version must be 1, 2 or 3"),
        }
    }
}

/// An HTTP address that holds no secret, so that it may be logged.
#[derive(Clone, Debug, PartialEq, Deserialize)]
#[serde(try_from = "String")]
pub struct ServerUrl(Url);

impl TryFrom<String> for ServerUrl {
    type Error = &'static str;

    fn try_from(text: String) -> Result<Self, Self::Error> {
        let url = Url::parse(&text).ok().filter(|url| matches!(url.scheme(), "http" | "https"));
        let url = url.ok_or("the address must be like http://localhost:8086")?;
        if !url.username().is_empty() || url.password().is_some() || url.query().is_some() {
            return Err("the address must hold no user, password or query: use token_file or password_file");
        }
        Ok(Self(url))
    }
}
