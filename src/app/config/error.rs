//! What can be wrong with the settings.

use std::path::{Path, PathBuf};

/// A mistake in the settings, with the file, line and key where there are any.
#[derive(Debug, thiserror::Error)]
#[error("{0}")]
pub struct ConfigError(pub(super) String);

/// What is wrong with one setting's value, or with the file that it names. No message quotes a secret.
#[derive(Debug, thiserror::Error)]
pub enum ValueError {
    #[error("write an IP address and a port, such as 127.0.0.1:8470")]
    NoAddress,
    #[error("write mqtt://host:1883, or mqtts://host:8883 for TLS")]
    NoBrokerUrl,
    #[error("write a URL that starts with http:// or https://")]
    NoHttpUrl,
    #[error("a URL must hold no user or password: secrets come from files")]
    SecretInUrl,
    #[error("cannot read {}: {cause}", path.display())]
    Unreadable { path: PathBuf, cause: Box<dyn std::error::Error + Send + Sync> },
    #[error("{} {fault}", path.display())]
    File { path: PathBuf, fault: &'static str },
    #[error("{}:{line}: {fault}", path.display())]
    Line { path: PathBuf, line: usize, fault: &'static str },
    #[error("the key cannot be used with the certificate: {0}")]
    UnusableKey(rustls::Error),
    #[error(transparent)]
    Tls(rustls::Error),
}

impl ValueError {
    pub(super) fn unreadable(path: &Path, cause: impl std::error::Error + Send + Sync + 'static) -> Self {
        Self::Unreadable { path: path.to_owned(), cause: Box::new(cause) }
    }

    /// `fault` goes on from the file's name: "is empty".
    pub(super) fn file(path: &Path, fault: &'static str) -> Self {
        Self::File { path: path.to_owned(), fault }
    }
}
