//! Hands the connections that we accept to the embedded broker.

use std::io;
use std::net::SocketAddr;
use std::sync::Arc;

use mqtt5::broker::auth::AuthProvider;
use mqtt5::broker::client_handler::ClientHandler;
use mqtt5::broker::resource_monitor::ResourceMonitor;
use mqtt5::broker::router::MessageRouter;
use mqtt5::broker::storage::DynamicStorage;
use mqtt5::broker::sys_topics::BrokerStats;
use mqtt5::broker::transport::BrokerTransport;
use mqtt5::broker::{BrokerConfig, MqttBroker};
use tokio::net::{TcpListener, TcpStream};
use tokio::sync::broadcast;
use tokio_util::either::Either;

use super::first_packet::{self, FirstPacket};
use crate::net;

/// The parts of the broker that each client's handler needs.
#[derive(Clone)]
pub struct Handlers {
    settings: Arc<BrokerConfig>,
    router: Arc<MessageRouter>,
    access: Arc<dyn AuthProvider>,
    storage: Option<Arc<DynamicStorage>>,
    stats: Arc<BrokerStats>,
    resources: Arc<ResourceMonitor>,
    /// Never sent to: the handlers end by being dropped.
    shutdown: broadcast::Sender<()>,
}

impl Handlers {
    pub fn of(broker: &MqttBroker, settings: BrokerConfig) -> Self {
        Self {
            settings: Arc::new(settings),
            router: broker.router(),
            access: broker.auth_provider(),
            storage: broker.storage(),
            stats: broker.stats(),
            resources: broker.resource_monitor(),
            shutdown: broadcast::Sender::new(1),
        }
    }

    /// Serves connections without TLS, until it is dropped. `inner` is the broker's own port.
    pub async fn serve(self, listener: TcpListener, inner: SocketAddr) {
        let handle = move |connection| async move {
            let Either::Left(stream) = connection else { return Ok(()) };
            self.handle(stream, inner).await
        };
        net::serve(listener, net::Limit::Mqtt { files_each: 1 }, || None, handle).await;
    }

    async fn handle(self, stream: TcpStream, inner: SocketAddr) -> io::Result<()> {
        let from = stream.peer_addr()?;
        if !self.resources.can_accept_connection(from.ip()).await {
            first_packet::log_refusal(from, "it takes no more connections from there at present");
            return Ok(());
        }
        match FirstPacket::peek(&stream).await? {
            FirstPacket::OddId { .. } => return first_packet::relay(stream, from, inner).await,
            FirstPacket::Refused(reason) => first_packet::log_refusal(from, &reason),
            FirstPacket::Usual => {}
        }
        let handler = ClientHandler::new(
            BrokerTransport::tcp(stream),
            from,
            self.settings,
            self.router,
            self.access,
            self.storage,
            self.stats,
            self.resources,
            self.shutdown.subscribe(),
        );
        handler.run().await.map_err(io::Error::other)
    }
}
