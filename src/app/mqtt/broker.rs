//! The embedded broker. It keeps sessions and retained messages in memory, each within a bound.

use std::io;
use std::net::{Ipv4Addr, Ipv6Addr, SocketAddr};
use std::sync::Arc;
use std::time::Duration;

use mqtt5::broker::config::{StorageBackend, StorageConfig};
use mqtt5::broker::{BrokerConfig, MqttBroker};
use tokio::net::{TcpListener, TcpStream};
use tokio::task::JoinSet;

use super::Topics;
use super::access::{Access, DAEMON_USER};
use super::connection::MAX_OUTGOING_BYTES;
use crate::config::{BrokerUrl, Endpoint, Listen, Login, Secret, SharedConfig};
use crate::net;

const MAX_CLIENTS: usize = 10_000;

#[derive(Debug, thiserror::Error)]
pub enum BrokerError {
    #[error(
        "the embedded broker cannot listen on {0}: {1}. \
         Choose another address with --mqtt-listen, or use a broker that is running with --mqtt-url"
    )]
    Listen(SocketAddr, io::Error),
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
        let unusable = |error| BrokerError::Listen(wanted, error);
        let listener = TcpListener::bind(wanted).await.map_err(unusable)?;
        let public = listener.local_addr().map_err(unusable)?;
        // TLS ends here and not in the broker, so that a renewed certificate needs no restart.
        let front = tls.then_some(listener);
        let broker = MqttBroker::with_config(limits(if tls { Listen::loopback(0).0 } else { wanted })).await?;
        let plain = broker.local_addr().unwrap_or(public);

        let password = Secret::random()?;
        let access = Access { config: config.clone(), topics, daemon_password: password.clone() };
        let mut broker = broker.with_auth_provider(Arc::new(access));
        let mut tasks = JoinSet::new();
        tasks.spawn(async move {
            if let Err(error) = broker.run().await {
                tracing::error!("{}", BrokerError::Broker(error));
            }
        });
        if let Some(front) = front {
            tasks.spawn(relay_tls(front, plain, config));
        }
        let login = Some(Login { username: DAEMON_USER.into(), password: Some(password) });
        Ok(Self {
            url: url_of(if tls { public } else { plain }, tls),
            endpoint: Endpoint { url: url_of(reachable(plain), false), login, tls: None },
            _tasks: tasks,
        })
    }
}

fn limits(listen: SocketAddr) -> BrokerConfig {
    BrokerConfig {
        bind_addresses: vec![listen],
        max_clients: MAX_CLIENTS,
        session_expiry_interval: Duration::from_secs(24 * 3600),
        max_packet_size: MAX_OUTGOING_BYTES,
        max_subscriptions_per_client: 200_000,
        max_retained_messages: 500_000,
        max_outbound_inflight: 2000,
        sys_topics_enabled: false,
        storage_config: StorageConfig {
            backend: StorageBackend::Memory,
            max_queued_messages_per_client: 200_000,
            max_queued_bytes_per_client: 64 << 20,
            ..StorageConfig::default()
        },
        ..BrokerConfig::default()
    }
}

async fn relay_tls(front: TcpListener, broker: SocketAddr, config: SharedConfig) {
    let tls = move || config.load().broker.tls.clone();
    net::serve(front, MAX_CLIENTS, tls, move |mut client| async move {
        let mut broker = TcpStream::connect(broker).await?;
        broker.set_nodelay(true)?;
        tokio::io::copy_bidirectional(&mut client, &mut broker).await.map(drop)
    })
    .await;
}

fn reachable(address: SocketAddr) -> SocketAddr {
    match address {
        SocketAddr::V4(any) if any.ip().is_unspecified() => (Ipv4Addr::LOCALHOST, any.port()).into(),
        SocketAddr::V6(any) if any.ip().is_unspecified() => (Ipv6Addr::LOCALHOST, any.port()).into(),
        _ => address,
    }
}

fn url_of(address: SocketAddr, tls: bool) -> BrokerUrl {
    let host = if address.is_ipv6() { format!("[{}]", address.ip()) } else { address.ip().to_string() };
    BrokerUrl { tls, host, port: address.port() }
}
