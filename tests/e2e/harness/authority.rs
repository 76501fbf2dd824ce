use std::sync::Arc;

use rcgen::{BasicConstraints, CertificateParams, CertifiedIssuer, DnType, IsCa, KeyPair};
use rustls::crypto::CryptoProvider;
use rustls::{ClientConfig, RootCertStore};

use super::WorkFolder;

/// A private certificate authority.
pub struct Authority(CertifiedIssuer<'static, KeyPair>);

impl Authority {
    /// Writes its certificate to `NAME.pem`.
    pub fn new(work: &WorkFolder, name: &str) -> Self {
        let mut parameters = CertificateParams::default();
        parameters.is_ca = IsCa::Ca(BasicConstraints::Unconstrained);
        parameters.distinguished_name.push(DnType::CommonName, name);
        let issuer = CertifiedIssuer::self_signed(parameters, KeyPair::generate().unwrap()).unwrap();
        work.write(&format!("{name}.pem"), issuer.pem());
        Self(issuer)
    }

    /// Writes `NAME.pem` and `NAME.key`, good for 127.0.0.1.
    pub fn issue(&self, work: &WorkFolder, name: &str) {
        let key = KeyPair::generate().unwrap();
        let certificate = CertificateParams::new(["127.0.0.1".into()]).unwrap().signed_by(&key, &self.0).unwrap();
        work.write(&format!("{name}.pem"), certificate.pem());
        work.write(&format!("{name}.key"), key.serialize_pem());
    }

    /// For a client that trusts this authority alone.
    pub fn trust(&self) -> Arc<ClientConfig> {
        let mut roots = RootCertStore::empty();
        roots.add(self.0.der().clone()).unwrap();
        let builder = ClientConfig::builder_with_provider(CryptoProvider::get_default().unwrap().clone());
        Arc::new(
            builder.with_safe_default_protocol_versions().unwrap().with_root_certificates(roots).with_no_client_auth(),
        )
    }
}
