//! Accepting connections, with or without TLS.

use std::io;
use std::sync::Arc;
use std::time::{Duration, Instant};

use rustix::process::{Resource, getrlimit};
use rustls::ServerConfig;
use tokio::net::{TcpListener, TcpStream};
use tokio::task::JoinSet;
use tokio_rustls::TlsAcceptor;
use tokio_rustls::server::TlsStream;
use tokio_util::either::Either;

const HANDSHAKE_TIME: Duration = Duration::from_secs(10);
const MAX_HTTP_CONNECTIONS: usize = 512;
pub const MAX_MQTT_CLIENTS: usize = 10_000;
/// The database's connections, the models being read, the listeners and the daemon's own clients.
const OWN_FILES: usize = 100;
/// Before the next try, when a connection cannot be taken.
const PAUSE: Duration = Duration::from_millis(500);
const WARNING_INTERVAL: Duration = Duration::from_secs(60);

pub type Connection = Either<TcpStream, TlsStream<TcpStream>>;

/// How many connections of one kind may be open, so that they leave files for the other kind and for the daemon's work.
#[derive(Clone, Copy)]
pub enum Limit {
    Http,
    /// A connection with TLS is relayed, which takes three files.
    Mqtt {
        files_each: usize,
    },
}

impl Limit {
    /// The limit on open files can be changed from outside, so it is looked up each time.
    fn connections(self) -> usize {
        let open_files = getrlimit(Resource::Nofile).current.map_or(usize::MAX, |files| files as usize);
        let spare = open_files - OWN_FILES.min(open_files * 3 / 4);
        let http = (spare / 4).clamp(1, MAX_HTTP_CONNECTIONS);
        match self {
            Self::Http => http,
            Self::Mqtt { files_each } => (spare.saturating_sub(http) / files_each).clamp(1, MAX_MQTT_CLIENTS),
        }
    }

    fn warn(self, connections: usize) {
        let (kind, most) = match self {
            Self::Http => ("HTTP", MAX_HTTP_CONNECTIONS),
            Self::Mqtt { .. } => ("MQTT", MAX_MQTT_CLIENTS),
        };
        let cause = if connections < most {
            "the limit on open files allows no more: raise it, in systemd with LimitNOFILE"
        } else {
            "roomtwin takes no more"
        };
        tracing::warn!("new {kind} clients must wait, since {connections} are connected and {cause}");
    }
}

/// Handles connections until it is dropped. The TLS settings are asked for at each one.
pub async fn serve<Handling: Future<Output = io::Result<()>> + Send>(
    listener: TcpListener,
    limit: Limit,
    tls: impl Fn() -> Option<Arc<ServerConfig>>,
    handle: impl FnOnce(Connection) -> Handling + Clone + Send + 'static,
) {
    let mut connections = JoinSet::new();
    let mut next_warning = Instant::now();
    loop {
        let has_room = connections.len() < limit.connections();
        if !has_room && Instant::now() >= next_warning {
            limit.warn(connections.len());
            next_warning = Instant::now() + WARNING_INTERVAL;
        }
        let accepted = tokio::select! {
            Some(_) = connections.join_next() => continue,
            () = tokio::time::sleep(PAUSE), if !has_room => continue,
            accepted = listener.accept(), if has_room => accepted,
        };
        match accepted {
            Ok((stream, from)) => {
                let (tls, handle) = (tls(), handle.clone());
                connections.spawn(async move {
                    if let Err(error) = async { handle(secure(stream, tls).await?).await }.await {
                        tracing::debug!("the connection from {from} failed: {error}");
                    }
                });
            }
            Err(error) => {
                if Instant::now() >= next_warning {
                    tracing::warn!("cannot accept a connection: {error}");
                    next_warning = Instant::now() + WARNING_INTERVAL;
                }
                tokio::time::sleep(PAUSE).await;
            }
        }
    }
}

async fn secure(stream: TcpStream, tls: Option<Arc<ServerConfig>>) -> io::Result<Connection> {
    stream.set_nodelay(true)?;
    let Some(tls) = tls else { return Ok(Either::Left(stream)) };
    Ok(Either::Right(tokio::time::timeout(HANDSHAKE_TIME, TlsAcceptor::from(tls).accept(stream)).await??))
}

/// An error with its causes, which HTTP clients leave out of their own message.
pub fn with_causes(error: &dyn std::error::Error) -> String {
    let chain = std::iter::successors(Some(error), |error| error.source());
    chain.map(ToString::to_string).collect::<Vec<_>>().join(": ")
}
