//! TLS to a daemon, which usually has a certificate of its own making.

use super::fault::Fault;
use crate::error::{Error, Result};
use std::path::{Path, PathBuf};
use std::sync::Arc;
use tokio::net::TcpStream;
use tokio_rustls::client::TlsStream;
use tokio_rustls::rustls::client::WebPkiServerVerifier;
use tokio_rustls::rustls::client::danger::{HandshakeSignatureValid, ServerCertVerified, ServerCertVerifier};
use tokio_rustls::rustls::pki_types::pem::PemObject;
use tokio_rustls::rustls::pki_types::{CertificateDer, ServerName, UnixTime};
use tokio_rustls::rustls::{ClientConfig, DigitallySignedStruct, RootCertStore, SignatureScheme};
use tokio_rustls::{TlsConnector, rustls};

pub struct Tls {
    connector: TlsConnector,
    name: ServerName<'static>,
    file: PathBuf,
}

impl Tls {
    pub fn new(file: &Path, host: &str) -> Result<Self> {
        let unusable = || Error::Config(format!("{} holds no certificate in PEM form; check it.", file.display()));
        let pem = std::fs::read(file).map_err(Error::io("read", file))?;
        let known: Vec<_> = CertificateDer::pem_slice_iter(&pem).collect::<Result<_, _>>().map_err(|_| unusable())?;
        let mut roots = RootCertStore::empty();
        roots.add_parsable_certificates(known.iter().cloned());
        #[allow(deprecated, reason = "the daemon's server uses the same provider")]
        let provider = Arc::new(rustls::crypto::ring::default_provider());
        let issued = WebPkiServerVerifier::builder_with_provider(roots.into(), provider.clone()).build();
        let verifier = Arc::new(KnownOrIssued { known, issued: issued.map_err(|_| unusable())? });
        let builder = ClientConfig::builder_with_provider(provider).with_safe_default_protocol_versions();
        let config = builder.map_err(|_| unusable())?.dangerous().with_custom_certificate_verifier(verifier);
        let name = ServerName::try_from(host.to_owned());
        let name = name.map_err(|_| Error::Config(format!("{host} is no host name; check the address.")))?;
        Ok(Self { connector: Arc::new(config.with_no_client_auth()).into(), name, file: file.into() })
    }

    pub async fn connect(&self, stream: TcpStream) -> Result<TlsStream<TcpStream>, Fault> {
        self.connector.connect(self.name.clone(), stream).await.map_err(|error| {
            match error.get_ref().and_then(|cause| cause.downcast_ref()) {
                Some(rustls::Error::InvalidCertificate(_)) => Fault::Lasting(Error::Config(format!(
                    "The daemon's certificate is not vouched for by {} ({error}); use a copy of its tls_certificate.",
                    self.file.display()
                ))),
                _ => Fault::Passing(format!("{error}; without TLS, use ws://")),
            }
        })
    }
}

/// Trusts a server that has one of the very certificates in the file, or one that they issued for its name. The
/// usual check alone would refuse what `openssl req -x509` makes, which calls itself an authority.
#[derive(Debug)]
struct KnownOrIssued {
    known: Vec<CertificateDer<'static>>,
    issued: Arc<WebPkiServerVerifier>,
}

impl ServerCertVerifier for KnownOrIssued {
    fn verify_server_cert(
        &self,
        certificate: &CertificateDer,
        chain: &[CertificateDer],
        name: &ServerName,
        ocsp: &[u8],
        now: UnixTime,
    ) -> Result<ServerCertVerified, rustls::Error> {
        if self.known.iter().any(|known| known == certificate) {
            return Ok(ServerCertVerified::assertion());
        }
        self.issued.verify_server_cert(certificate, chain, name, ocsp, now)
    }

    fn verify_tls12_signature(
        &self,
        message: &[u8],
        certificate: &CertificateDer,
        signature: &DigitallySignedStruct,
    ) -> Result<HandshakeSignatureValid, rustls::Error> {
        self.issued.verify_tls12_signature(message, certificate, signature)
    }

    fn verify_tls13_signature(
        &self,
        message: &[u8],
        certificate: &CertificateDer,
        signature: &DigitallySignedStruct,
    ) -> Result<HandshakeSignatureValid, rustls::Error> {
        self.issued.verify_tls13_signature(message, certificate, signature)
    }

    fn supported_verify_schemes(&self) -> Vec<SignatureScheme> {
        self.issued.supported_verify_schemes()
    }
}
