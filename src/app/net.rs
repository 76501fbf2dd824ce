//! Accepting connections, with or without TLS.

use std::io;
use std::sync::Arc;
use std::time::Duration;

use rustls::ServerConfig;
use tokio::net::{TcpListener, TcpStream};
use tokio::task::JoinSet;
use tokio_rustls::TlsAcceptor;
use tokio_rustls::server::TlsStream;
use tokio_util::either::Either;

const HANDSHAKE_TIME: Duration = Duration::from_secs(10);

pub type Connection = Either<TcpStream, TlsStream<TcpStream>>;

/// Handles up to `limit` connections at once, until it is dropped. The TLS settings are asked for at each one.
pub async fn serve<Handling: Future<Output = io::Result<()>> + Send>(
    listener: TcpListener,
    limit: usize,
    tls: impl Fn() -> Option<Arc<ServerConfig>>,
    handle: impl FnOnce(Connection) -> Handling + Clone + Send + 'static,
) {
    let mut connections = JoinSet::new();
    loop {
        let accepted = tokio::select! {
            Some(_) = connections.join_next() => continue,
            accepted = listener.accept(), if connections.len() < limit => accepted,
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
                tracing::warn!("cannot accept a connection: {error}");
                tokio::time::sleep(Duration::from_millis(500)).await;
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
