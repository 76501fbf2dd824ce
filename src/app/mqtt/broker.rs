//! The embedded broker. It keeps sessions and retained messages in memory, each within a bound.

use std::io;
use std::net::SocketAddr;
use std::sync::Arc;
use std::time::Duration;

use mqtt5::broker::config::{StorageBackend, StorageConfig};
use mqtt5::broker::{BrokerConfig, MqttBroker};
use tokio::net::TcpListener;
use tokio::task::JoinSet;
use tokio_util::either::Either;

use super::Topics;
use super::access::{Access, DAEMON_USER};
use super::connection::MAX_OUTGOING_BYTES;
use super::first_packet;
use super::handlers::Handlers;
use crate::config::{BrokerUrl, Endpoint, Listen, Login, Secret, SharedConfig};
use crate::net;

/// A client that is away for a day still finds its session.
const SESSION_EXPIRY: Duration = Duration::from_hours(24);
/// Twice the default of `sensors.max_points`, so that a client can follow each point and have a reading of each queued.
const MAX_SUBSCRIPTIONS_PER_CLIENT: usize = 200_000;
const MAX_QUEUED_MESSAGES_PER_CLIENT: usize = 200_000;
const MAX_QUEUED_BYTES_PER_CLIENT: usize = 64 << 20;
/// Several for each point: its value, its availability and its announcement.
const MAX_RETAINED_MESSAGES: usize = 500_000;
/// The daemon acknowledges readings only when they are stored, so a whole commit's worth must be under way at once.
const MAX_UNACKNOWLEDGED_MESSAGES: u16 = 2000;
/// The client's own socket, and both ends of the connection to the broker.
const FILES_PER_RELAYED_CLIENT: usize = 3;

#[derive(Debug, thiserror::Error)]
pub enum BrokerError {
    #[error(
        "the embedded broker cannot listen on {0}: {1}. \
         Choose another address with --mqtt-listen, or use a broker that is running with --mqtt-url"
    )]
    Listen(SocketAddr, io::Error),
    #[error(
        "the embedded broker cannot listen on {0}, since another program has that port. If that is a broker such as \
         Mosquitto, use it: set url = \"mqtt://localhost:{port}\" under [mqtt] in the settings, or name it \
         with --mqtt-url. Or choose another address with broker.listen or --mqtt-listen",
        port = .0.port()
    )]
    PortTaken(SocketAddr),
    #[error("the embedded broker failed: {0}")]
    Broker(#[from] mqtt5::MqttError),
    #[error("cannot make a password for the embedded broker: {0}")]
    Random(#[from] rustls::Error),
}

/// It stops when it is dropped.
pub struct EmbeddedBroker {
    /// Where others reach it.
    pub url: BrokerUrl,
    /// How the daemon itself reaches it.
    pub endpoint: Endpoint,
    _tasks: JoinSet<()>,
}

impl EmbeddedBroker {
    pub async fn start(config: SharedConfig, topics: Topics) -> Result<Self, BrokerError> {
        let (wanted, tls) = (config.load().broker.listen, config.load().broker.tls.is_some());
        let unusable = |error: io::Error| match error.kind() {
            io::ErrorKind::AddrInUse => BrokerError::PortTaken(wanted),
            _ => BrokerError::Listen(wanted, error),
        };
        let listener = TcpListener::bind(wanted).await.map_err(unusable)?;
        let public = listener.local_addr().map_err(unusable)?;
        // The library's own listener spins when files run out, and needs a restart for a renewed certificate. So it
        // gets a port on loopback, for the daemon and for relayed TLS, and the public one is ours.
        let settings = limits(Listen::loopback(0).0);
        let broker = MqttBroker::with_config(settings.clone()).await?;
        let inner = broker.local_addr().unwrap_or(public);

        let password = Secret::random()?;
        let access =
            Access { config: config.clone(), topics, daemon_password: password.clone(), hashing: Arc::default() };
        let mut broker = broker.with_auth_provider(Arc::new(access));
        let (mut tasks, mut ready) = (JoinSet::new(), broker.ready_receiver());
        let plain = Handlers::of(&broker, settings);
        tasks.spawn(async move {
            if let Err(error) = broker.run().await {
                tracing::error!("{}", BrokerError::Broker(error));
            }
        });
        let _ = ready.wait_for(|is_ready| *is_ready).await;
        if tls {
            tasks.spawn(relay_tls(listener, inner, config));
        } else {
            tasks.spawn(plain.serve(listener, inner));
        }
        let login = Some(Login { username: DAEMON_USER.into(), password: Some(password) });
        Ok(Self {
            url: url_of(public, tls),
            endpoint: Endpoint { url: url_of(inner, false), login, tls: None },
            _tasks: tasks,
        })
    }
}

fn limits(listen: SocketAddr) -> BrokerConfig {
    BrokerConfig {
        bind_addresses: vec![listen],
        max_clients: net::MAX_MQTT_CLIENTS,
        session_expiry_interval: SESSION_EXPIRY,
        max_packet_size: MAX_OUTGOING_BYTES,
        max_subscriptions_per_client: MAX_SUBSCRIPTIONS_PER_CLIENT,
        max_retained_messages: MAX_RETAINED_MESSAGES,
        max_outbound_inflight: MAX_UNACKNOWLEDGED_MESSAGES,
        sys_topics_enabled: false,
        storage_config: StorageConfig {
            backend: StorageBackend::Memory,
            max_queued_messages_per_client: MAX_QUEUED_MESSAGES_PER_CLIENT,
            max_queued_bytes_per_client: MAX_QUEUED_BYTES_PER_CLIENT,
            ..StorageConfig::default()
        },
        ..BrokerConfig::default()
    }
}

async fn relay_tls(front: TcpListener, broker: SocketAddr, config: SharedConfig) {
    let tls = move || config.load().broker.tls.clone();
    net::serve(front, net::Limit::Mqtt { files_each: FILES_PER_RELAYED_CLIENT }, tls, move |client| async move {
        let from = match &client {
            Either::Left(stream) => stream.peer_addr()?,
            Either::Right(secured) => secured.get_ref().0.peer_addr()?,
        };
        first_packet::relay(client, from, broker).await
    })
    .await;
}

fn url_of(address: SocketAddr, tls: bool) -> BrokerUrl {
    let host = if address.is_ipv6() { format!("[{}]", address.ip()) } else { address.ip().to_string() };
    BrokerUrl { tls, host, port: address.port() }
}
