//! TLS settings from PEM files.

use std::path::Path;
use std::sync::Arc;

use rustls::crypto::CryptoProvider;
use rustls::pki_types::pem::PemObject;
use rustls::pki_types::{CertificateDer, PrivateKeyDer};
use rustls::{ClientConfig, RootCertStore, ServerConfig};

use super::ValueError;

/// A certificate chain with its private key.
pub struct KeyPair {
    pub chain: Vec<CertificateDer<'static>>,
    pub key: PrivateKeyDer<'static>,
}

/// Makes ring the process's provider. It must run before any TLS setting or HTTP client is made.
pub fn install_provider() {
    // It fails only if it has run before.
    let _ = provider().install_default();
}

#[expect(deprecated, reason = "ring has no post-quantum key exchange, but it builds with a C compiler alone")]
pub(super) fn provider() -> CryptoProvider {
    rustls::crypto::ring::default_provider()
}

pub fn read_certificates(path: &Path) -> Result<Vec<CertificateDer<'static>>, ValueError> {
    match CertificateDer::pem_file_iter(path).and_then(Iterator::collect::<Result<Vec<_>, _>>) {
        Ok(chain) if chain.is_empty() => Err(ValueError::file(path, "holds no PEM certificate")),
        read => read.map_err(|error| ValueError::unreadable(path, error)),
    }
}

pub fn read_key(path: &Path) -> Result<PrivateKeyDer<'static>, ValueError> {
    PrivateKeyDer::from_pem_file(path).map_err(|error| match error {
        rustls::pki_types::pem::Error::Io(error) => ValueError::unreadable(path, error),
        _ => ValueError::file(path, "holds no unencrypted PEM private key"),
    })
}

pub fn server(pair: KeyPair) -> Result<Arc<ServerConfig>, ValueError> {
    let builder = ServerConfig::builder_with_provider(provider().into()).with_safe_default_protocol_versions();
    let config = builder.and_then(|builder| builder.with_no_client_auth().with_single_cert(pair.chain, pair.key));
    config.map(Arc::new).map_err(ValueError::UnusableKey)
}

/// Trusts the given authorities alone, or else those of the system.
pub fn client(
    authorities: Option<Vec<CertificateDer<'static>>>,
    pair: Option<KeyPair>,
) -> Result<Arc<ClientConfig>, ValueError> {
    let mut roots = RootCertStore::empty();
    roots.add_parsable_certificates(authorities.unwrap_or_else(|| rustls_native_certs::load_native_certs().certs));
    let builder = ClientConfig::builder_with_provider(provider().into()).with_safe_default_protocol_versions();
    let builder = builder.map_err(ValueError::Tls)?.with_root_certificates(roots);
    match pair {
        Some(pair) => {
            builder.with_client_auth_cert(pair.chain, pair.key).map(Arc::new).map_err(ValueError::UnusableKey)
        }
        None => Ok(Arc::new(builder.with_no_client_auth())),
    }
}
