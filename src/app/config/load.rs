//! From the file and its overrides to checked settings.

use std::net::SocketAddr;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use roomtwin_history::InfluxSettings;
use roomtwin_sensors::Period;
use rustls::{ClientConfig, ServerConfig};

use super::settings::{Broker, Config, Endpoint, Http, Login, Mirror};
use super::source::{Source, is_plain_name};
use super::tls::{self, KeyPair};
use super::users::read_users;
use super::{Addresses, BrokerUrl, ConfigError, Listen, Overrides, Secret, ValueError, file, parse_http_url};

type Checked<T> = Result<T, ConfigError>;

/// The name is a level of a topic, and a part of the client id.
const MAX_INSTANCE_BYTES: usize = 64;
const DEFAULT_MIRROR_REFRESH: Period = Period::seconds(15 * 60);

impl Config {
    pub const HTTP_PORT: u16 = 8470;
    pub const MQTT_PORT: u16 = 1883;
    pub const MQTTS_PORT: u16 = 8883;

    /// The state folder alone, which takes no access to the secrets.
    pub fn state_folder(overrides: &Overrides) -> Checked<PathBuf> {
        let source = Source::of(overrides)?;
        Ok(source.folder(&overrides.state, source.parse::<file::File>()?.state, "state"))
    }

    pub fn load(overrides: &Overrides) -> Checked<Self> {
        let source = Source::of(overrides)?;
        Self::checked(&source, source.parse()?, overrides)
    }

    /// The settings of the data alone, which take no access to the secrets.
    pub fn without_servers(overrides: &Overrides) -> Checked<Self> {
        let source = Source::of(overrides)?;
        let mut file: file::File = source.parse()?;
        (file.http, file.broker, file.influxdb, file.mirror) = Default::default();
        file.mqtt.url = None;
        Self::checked(&source, file, &Overrides { addresses: Addresses::default(), ..overrides.clone() })
    }

    fn checked(source: &Source, file: file::File, overrides: &Overrides) -> Checked<Self> {
        let flags = &overrides.addresses;
        if file.mqtt.url.is_some() && file.broker.listen.is_some() {
            return Err(
                source.fault("broker.listen", "no embedded broker runs when mqtt.url is set: remove one of them")
            );
        }
        // A flag for either kind of broker wins over the file's choice of the other kind.
        let url = match &flags.mqtt_url {
            Some(url) => Some(url.clone()),
            None if flags.mqtt_listen.is_some() => None,
            None => file.mqtt.url.clone(),
        };
        Ok(Self {
            models: source.folder(&overrides.models, file.models, "models"),
            state: source.folder(&overrides.state, file.state, "state"),
            buildings: file.buildings,
            instance: file.instance.map(|name| source.instance(name)).transpose()?,
            base: file.base,
            find_rooms: overrides.finding.find_rooms.unwrap_or(file.find_rooms),
            prefix: source.prefix(file.mqtt.prefix.as_deref().unwrap_or("roomtwin"))?,
            http: source.http(file.http, flags)?,
            broker: source.broker(if url.is_some() { file::Broker::default() } else { file.broker }, flags)?,
            outside_broker: url.map(|url| source.outside_broker(url, file.mqtt)).transpose()?,
            query: file.query,
            sensors: file.sensors,
            history: file.history,
            influxdb: file.influxdb.map(|settings| source.influxdb(settings)).transpose()?,
            mirror: file.mirror.map(|settings| source.mirror(settings)).transpose()?,
        })
    }
}

impl Source {
    fn of(overrides: &Overrides) -> Checked<Self> {
        match &overrides.config {
            Some(path) => Self::read(path),
            None => Ok(Self::default()),
        }
    }

    fn folder(&self, flag: &Option<PathBuf>, key: Option<PathBuf>, default: &str) -> PathBuf {
        match (flag, key) {
            (Some(path), _) => path.clone(),
            (None, Some(path)) => self.resolve(&path),
            (None, None) => default.into(),
        }
    }

    fn instance(&self, name: String) -> Checked<String> {
        if name.len() > MAX_INSTANCE_BYTES || !is_plain_name(&name) {
            return Err(
                self.fault("instance", format!("use up to {MAX_INSTANCE_BYTES} letters, digits, dots, - and _"))
            );
        }
        Ok(name)
    }

    fn prefix(&self, prefix: &str) -> Checked<String> {
        let prefix = prefix.trim().trim_end_matches('/');
        let invalid = prefix.is_empty() || prefix.starts_with('$') || prefix.contains(['+', '#']);
        if invalid || prefix.contains(char::is_control) {
            return Err(self.fault("mqtt.prefix", "write a topic with no wildcard, such as site/twin"));
        }
        Ok(prefix.to_owned())
    }

    fn http(&self, file: file::Http, flags: &Addresses) -> Checked<Http> {
        let Listen(listen) = flags.http.or(file.listen).unwrap_or(Listen::loopback(Config::HTTP_PORT));
        let token = self.file("http.token_file", &file.token_file, Secret::read)?;
        let is_access_set = token.is_some() || file.allow_anonymous || flags.allow_anonymous;
        self.check_access("http", listen, "token_file", is_access_set)?;
        if let Some(host) = file.hosts.iter().find(|host| host.contains(['/', '*'])) {
            return Err(self.fault("http.hosts", format!("{host:?} is not a plain name, such as twin.example.org")));
        }
        let tls = self.server_tls("http", &file.certificate_file, &file.key_file)?;
        let mut origins = Vec::new();
        for text in &file.origins {
            let url = parse_http_url(text).map_err(|error| self.fault("http.origins", error))?;
            origins.push(url.origin().ascii_serialization());
        }
        Ok(Http { listen, token, tls, hosts: file.hosts, origins })
    }

    fn broker(&self, file: file::Broker, flags: &Addresses) -> Checked<Broker> {
        let tls = self.server_tls("broker", &file.certificate_file, &file.key_file)?;
        let usual = Listen::loopback(if tls.is_some() { Config::MQTTS_PORT } else { Config::MQTT_PORT });
        let Listen(listen) = flags.mqtt_listen.or(file.listen).unwrap_or(usual);
        let users = self.file("broker.users_file", &file.users_file, read_users)?;
        let is_access_set = users.is_some() || file.allow_anonymous || flags.allow_anonymous;
        self.check_access("broker", listen, "users_file", is_access_set)?;
        Ok(Broker { listen, users, tls })
    }

    /// An address that other machines can reach needs credentials, or the user's word that anybody may connect.
    fn check_access(&self, table: &str, listen: SocketAddr, credentials: &str, is_access_set: bool) -> Checked<()> {
        if is_access_set || listen.ip().to_canonical().is_loopback() {
            return Ok(());
        }
        let message = format!(
            "other machines can reach {listen}: set {table}.{credentials}, \
             or let anybody in with {table}.allow_anonymous = true or --allow-anonymous"
        );
        Err(self.fault(&format!("{table}.listen"), message))
    }

    fn outside_broker(&self, url: BrokerUrl, file: file::Mqtt) -> Checked<Endpoint> {
        let pair = self.key_pair("mqtt", &file.certificate_file, &file.key_file)?;
        if !url.tls && (pair.is_some() || file.ca_file.is_some()) {
            return Err(self.fault("mqtt.url", "certificates are set, so write mqtts:// and not mqtt://"));
        }
        let tls = if url.tls { Some(self.client_tls("mqtt", &file.ca_file, pair)?) } else { None };
        Ok(Endpoint { url, login: self.login("mqtt", file.username, &file.password_file)?, tls })
    }

    fn influxdb(&self, mut settings: InfluxSettings) -> Checked<(InfluxSettings, Option<Secret>)> {
        settings.check().map_err(|(key, message)| self.fault(&format!("influxdb.{key}"), message))?;
        let token = self.file("influxdb.token_file", &settings.token_file, Secret::read)?;
        let password = self.file("influxdb.password_file", &settings.password_file, Secret::read)?;
        self.file("influxdb.ca_file", &settings.ca_file, tls::read_certificates)?;
        settings.ca_file = settings.ca_file.map(|path| self.resolve_secret(&path));
        Ok((settings, token.or(password)))
    }

    fn mirror(&self, file: file::Mirror) -> Checked<Mirror> {
        if file.token_file.is_some() && file.username.is_some() {
            return Err(self.fault("mirror.token_file", "set a token or a user name, not both"));
        }
        Ok(Mirror {
            url: parse_http_url(&file.url).map_err(|error| self.fault("mirror.url", error))?,
            token: self.file("mirror.token_file", &file.token_file, Secret::read)?,
            login: self.login("mirror", file.username, &file.password_file)?,
            refresh: file.refresh.unwrap_or(DEFAULT_MIRROR_REFRESH),
            tls: self.client_tls("mirror", &file.ca_file, None)?,
        })
    }

    fn login(&self, table: &str, username: Option<String>, password_file: &Option<PathBuf>) -> Checked<Option<Login>> {
        let key = format!("{table}.password_file");
        match (username, self.file(&key, password_file, Secret::read)?) {
            (None, Some(_)) => Err(self.fault(&key, format!("set {table}.username too"))),
            (None, None) => Ok(None),
            (Some(username), password) => Ok(Some(Login { username, password })),
        }
    }

    fn server_tls(
        &self,
        table: &str,
        chain: &Option<PathBuf>,
        key: &Option<PathBuf>,
    ) -> Checked<Option<Arc<ServerConfig>>> {
        let Some(pair) = self.key_pair(table, chain, key)? else { return Ok(None) };
        tls::server(pair).map(Some).map_err(|error| self.fault(&format!("{table}.key_file"), error))
    }

    fn client_tls(&self, table: &str, ca_file: &Option<PathBuf>, pair: Option<KeyPair>) -> Checked<Arc<ClientConfig>> {
        let authorities = self.file(&format!("{table}.ca_file"), ca_file, tls::read_certificates)?;
        tls::client(authorities, pair).map_err(|error| self.fault(&format!("{table}.key_file"), error))
    }

    fn key_pair(&self, table: &str, chain: &Option<PathBuf>, key: &Option<PathBuf>) -> Checked<Option<KeyPair>> {
        let (chain_key, key_key) = (format!("{table}.certificate_file"), format!("{table}.key_file"));
        match (self.file(&chain_key, chain, tls::read_certificates)?, self.file(&key_key, key, tls::read_key)?) {
            (Some(chain), Some(key)) => Ok(Some(KeyPair { chain, key })),
            (Some(_), None) => Err(self.fault(&chain_key, format!("set {key_key} too"))),
            (None, Some(_)) => Err(self.fault(&key_key, format!("set {chain_key} too"))),
            (None, None) => Ok(None),
        }
    }

    /// Reads the file that a key names, if it is set.
    fn file<T>(
        &self,
        key: &str,
        path: &Option<PathBuf>,
        read: fn(&Path) -> Result<T, ValueError>,
    ) -> Checked<Option<T>> {
        let Some(path) = path else { return Ok(None) };
        read(&self.resolve_secret(path)).map(Some).map_err(|error| self.fault(key, error))
    }
}
