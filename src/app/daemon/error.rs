//! Why the daemon cannot start or go on.

use std::io;
use std::net::SocketAddr;
use std::path::PathBuf;

use roomtwin_history::HistoryError;

use crate::files::StateError;
use crate::mqtt::BrokerError;

#[derive(Debug, thiserror::Error)]
pub enum DaemonError {
    #[error("cannot listen for HTTP on {0}: {1}. Choose another address with --http or http.listen")]
    Listen(SocketAddr, io::Error),
    #[error("another roomtwin is using the state folder {0}: give each its own with --state")]
    StateInUse(PathBuf),
    #[error("{0} is not empty: back up to a new folder")]
    BackupExists(PathBuf),
    #[error("{0} belongs to another user and has no history yet: run this as that user")]
    OtherOwner(PathBuf),
    #[error("a part of the daemon has stopped, which is a bug")]
    PartStopped,
    #[error("cannot start: {0}")]
    System(#[from] io::Error),
    #[error(transparent)]
    Broker(#[from] BrokerError),
    #[error(transparent)]
    State(#[from] StateError),
    #[error(transparent)]
    History(#[from] HistoryError),
}

impl DaemonError {
    /// Whether another program has one of our ports, which no restart will change.
    pub fn is_port_taken(&self) -> bool {
        match self {
            Self::Listen(_, cause) => cause.kind() == io::ErrorKind::AddrInUse,
            Self::Broker(error) => matches!(error, BrokerError::PortTaken(_)),
            _ => false,
        }
    }
}
