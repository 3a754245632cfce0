//! Accepts connections, within bounds, with or without TLS.

use super::access::{self, Access};
use super::api;
use super::sockets::Clients;
use crate::config::ServerConfig;
use crate::daemon::session::Session;
use crate::error::{Error, Result, fail};
use axum::extract::DefaultBodyLimit;
use axum::{Extension, Router, middleware};
use hyper::server::conn::http1;
use hyper_util::rt::{TokioIo, TokioTimer};
use hyper_util::service::TowerToHyperService;
use std::collections::VecDeque;
use std::io::ErrorKind;
use std::net::SocketAddr;
use std::path::Path;
use std::sync::Arc;
use std::time::Duration;
use tokio::io::{AsyncRead, AsyncWrite};
use tokio::net::{TcpListener, TcpSocket, TcpStream};
use tokio::task::JoinHandle;
use tokio_rustls::rustls::pki_types::pem::{self, PemObject};
use tokio_rustls::rustls::pki_types::{CertificateDer, PrivateKeyDer};
use tokio_rustls::{TlsAcceptor, rustls};

/// Plain HTTP connections. WebSockets have a bound of their own.
const MAX_CONNECTIONS: usize = 256;
pub const MAX_BODY: usize = 64 << 10;
const MAX_HEAD: usize = 16 << 10;
const HEAD_TIMEOUT: Duration = Duration::from_secs(10);
/// Small, so that a client that has stopped reading is noticed instead of buffered for.
const SEND_BUFFER: u32 = 32 << 10;

pub struct Server {
    address: SocketAddr,
    access: Arc<Access>,
    tls: Option<TlsAcceptor>,
    clients: Clients,
}

impl Server {
    pub fn prepare(config: &ServerConfig) -> Result<Self> {
        let tls = match (&config.tls_certificate, &config.tls_key) {
            (Some(certificate), Some(key)) => Some(acceptor(certificate, key)?),
            (None, None) => None,
            _ => fail!(Config, "TLS needs both tls_certificate and tls_key under [server]; set the other one too."),
        };
        Ok(Self {
            address: config.listen,
            access: Arc::new(Access::new(config)?),
            tls,
            clients: Clients::new(config.max_subscribers)?,
        })
    }

    pub fn url(&self, address: SocketAddr) -> String {
        format!("{}://{address}", if self.tls.is_some() { "https" } else { "http" })
    }

    pub fn clients(&self) -> Clients {
        self.clients.clone()
    }

    pub fn bind(&self) -> Result<(TcpListener, SocketAddr)> {
        let address = self.address;
        if self.tls.is_none() && !address.ip().is_loopback() {
            tracing::warn!(
                "Without TLS, anyone on the network can read the tokens and the EEG; set tls_certificate and tls_key."
            );
        }
        bind(address)
    }

    pub async fn serve(self, listener: TcpListener, session: Arc<Session>) {
        let router = api::router()
            .layer(middleware::map_response(super::reply::as_refusal))
            .layer(Extension(self.clients))
            .layer(DefaultBodyLimit::max(MAX_BODY))
            .layer(middleware::from_fn_with_state(self.access, access::guard))
            .with_state(session);
        accept(listener, self.tls, router).await;
    }
}

pub fn bind(address: SocketAddr) -> Result<(TcpListener, SocketAddr)> {
    let listen = || {
        let socket = if address.is_ipv4() { TcpSocket::new_v4() } else { TcpSocket::new_v6() }?;
        crate::os::net::allow_restart(&socket)?;
        socket.set_send_buffer_size(SEND_BUFFER)?;
        socket.bind(address)?;
        let bound = socket.local_addr()?;
        Ok((socket.listen(512)?, bound))
    };
    listen().map_err(|error: std::io::Error| {
        Error::Output(match error.kind() {
            ErrorKind::AddrInUse => {
                format!("The port {address} is already in use; stop the program that has it, or listen on another.")
            }
            _ => format!("Cannot listen on {address} ({error}); choose another address or port."),
        })
    })
}

/// Ends when it is dropped.
pub struct Task(pub JoinHandle<()>);

impl Drop for Task {
    fn drop(&mut self) {
        self.0.abort();
    }
}

/// Never returns. Dropping it closes its connections, but for WebSockets.
pub async fn accept(listener: TcpListener, tls: Option<TlsAcceptor>, router: Router) {
    let mut connections: VecDeque<Task> = VecDeque::new();
    loop {
        let Ok((socket, _)) = listener.accept().await else {
            // Most likely out of file descriptors; retrying at once would spin.
            tokio::time::sleep(Duration::from_millis(100)).await;
            continue;
        };
        connections.retain(|connection| !connection.0.is_finished());
        // The oldest makes way, so idle connections cannot lock out someone who wants to press stop.
        if connections.len() >= MAX_CONNECTIONS {
            connections.pop_front();
        }
        connections.push_back(Task(tokio::spawn(greet(socket, tls.clone(), router.clone()))));
    }
}

async fn greet(socket: TcpStream, tls: Option<TlsAcceptor>, router: Router) {
    let _ = socket.set_nodelay(true);
    let Some(tls) = tls else { return converse(socket, router).await };
    if let Ok(Ok(socket)) = tokio::time::timeout(HEAD_TIMEOUT, tls.accept(socket)).await {
        converse(socket, router).await;
    }
}

async fn converse(socket: impl AsyncRead + AsyncWrite + Unpin + Send + 'static, router: Router) {
    let mut http = http1::Builder::new();
    http.timer(TokioTimer::new()).header_read_timeout(HEAD_TIMEOUT).max_buf_size(MAX_HEAD);
    // A connection's errors are the client's own.
    let _ = http.serve_connection(TokioIo::new(socket), TowerToHyperService::new(router)).with_upgrades().await;
}

fn acceptor(certificate: &Path, key: &Path) -> Result<TlsAcceptor> {
    let unreadable = |path: &Path, what: &str, error: pem::Error| match error {
        pem::Error::Io(error) => Error::io("read", path)(error),
        _ => Error::Config(format!("{} does not hold a {what} in PEM form; check the file.", path.display())),
    };
    let chain = CertificateDer::pem_file_iter(certificate).and_then(Iterator::collect);
    let chain = chain.map_err(|error| unreadable(certificate, "certificate", error))?;
    let secret = PrivateKeyDer::from_pem_file(key).map_err(|error| unreadable(key, "private key", error))?;
    tls(chain, secret).map_err(|error| {
        let (certificate, key) = (certificate.display(), key.display());
        Error::Config(format!(
            "{certificate} and {key} cannot be used for TLS ({error}); check that they belong together."
        ))
    })
}

pub fn tls(chain: Vec<CertificateDer<'static>>, secret: PrivateKeyDer<'static>) -> Result<TlsAcceptor, rustls::Error> {
    #[allow(deprecated, reason = "ring lacks post-quantum key exchange, but its replacement adds minutes to the build")]
    let builder = rustls::ServerConfig::builder_with_provider(rustls::crypto::ring::default_provider().into());
    let mut config =
        builder.with_safe_default_protocol_versions()?.with_no_client_auth().with_single_cert(chain, secret)?;
    // A ticket arrives just as the client sends its request, which can hang one that reads on a second thread.
    config.send_tls13_tickets = 0;
    Ok(Arc::new(config).into())
}
