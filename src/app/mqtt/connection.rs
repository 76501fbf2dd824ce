//! One connection to a broker: its options, and making it.

use std::error::Error;

use rumqttc::{AsyncClient, EventLoop, MqttOptions, NetworkOptions, TlsConfiguration, Transport};

use crate::config::{Endpoint, Login};

pub(super) const MAX_OUTGOING_BYTES: usize = 16 << 20;
/// The protocol's own limit. With any lower one, a large queued message would end every connection.
const MAX_INCOMING_BYTES: usize = 268_435_460;
/// Well below the time after which routers forget a quiet connection.
const KEEP_ALIVE_SECONDS: u16 = 30;
/// Enough for a TLS handshake over a slow mobile link.
const CONNECT_TIMEOUT_SECONDS: u64 = 15;
/// So many packets are read or written in one go, which saves system calls in a burst.
const PACKETS_PER_BATCH: usize = 128;

/// Why a connection ended.
pub(super) type ConnectionLost = Box<dyn Error + Send + Sync>;

impl Endpoint {
    pub(super) fn options(&self, client_id: String) -> MqttOptions {
        let mut options = MqttOptions::new(client_id, (self.url.host.clone(), self.url.port));
        options.set_keep_alive(KEEP_ALIVE_SECONDS).set_max_packet_size(MAX_INCOMING_BYTES, MAX_OUTGOING_BYTES);
        options.set_read_batch_size(PACKETS_PER_BATCH).set_max_request_batch(PACKETS_PER_BATCH);
        if let Some(Login { username, password }) = &self.login {
            match password {
                Some(password) => options.set_credentials(username, password.expose().to_owned()),
                None => options.set_username(username),
            };
        }
        if let Some(tls) = &self.tls {
            options.set_transport(Transport::tls_with_config(TlsConfiguration::Rustls(tls.clone())));
        }
        options
    }
}

/// Returns once the broker has accepted the connection.
pub(super) async fn connect(options: MqttOptions) -> Result<(AsyncClient, EventLoop), ConnectionLost> {
    // Unbounded, so that acknowledging never waits. The broker's window and our rounds of sending bound it.
    let (client, mut events) = AsyncClient::builder(options).unbounded().try_build()?;
    let mut network = NetworkOptions::new();
    network.set_connection_timeout(CONNECT_TIMEOUT_SECONDS).set_tcp_nodelay(true);
    events.set_network_options(network);
    events.poll().await?;
    Ok((client, events))
}
