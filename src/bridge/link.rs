//! The WebSocket to the daemon, made again whenever it is in doubt.

use super::fault::Fault;
use super::guard::{Guard, Order, RAN_OUT};
use super::outbox::Outbox;
use super::tls::Tls;
use crate::error::{Error, Result, fail};
use crate::os::clock;
use futures_util::{SinkExt, StreamExt};
use std::path::Path;
use std::time::Duration;
use tokio::io::{AsyncRead, AsyncWrite};
use tokio::net::TcpStream;
use tokio::sync::watch;
use tokio::time::timeout;
use tokio_tungstenite::tungstenite::http::{StatusCode, Uri};
use tokio_tungstenite::tungstenite::protocol::WebSocketConfig;
use tokio_tungstenite::tungstenite::{self, ClientRequestBuilder, Message};
use tokio_tungstenite::{WebSocketStream, client_async_with_config};

const CONNECT_PATIENCE: Duration = Duration::from_secs(2);
const RETRY: Duration = Duration::from_millis(250);
/// An unchanged report is repeated, so that the daemon can tell a frozen bridge.
const REPORT_EVERY_S: f64 = 0.2;
const SEND_PATIENCE: Duration = Duration::from_millis(50);
const LONGEST_MESSAGE: usize = 16 << 10;

trait Wire: AsyncRead + AsyncWrite + Unpin {}
impl<T: AsyncRead + AsyncWrite + Unpin> Wire for T {}
type Socket = WebSocketStream<Box<dyn Wire>>;

pub struct Link {
    host: String,
    port: u16,
    /// Up to the value of its last parameter, which is the output's state.
    target: String,
    headers: Vec<(&'static str, String)>,
    tls: Option<Tls>,
}

impl Link {
    /// `name` is how the console lists this bridge.
    pub fn new(url: &str, token: Option<&str>, certificate: Option<&Path>, name: &str) -> Result<Self> {
        let uri: Uri = url.parse().map_err(|_| unusable())?;
        let (authority, secure) = match (uri.authority(), uri.scheme_str()) {
            (Some(authority), None | Some("ws" | "http")) => (authority, false),
            (Some(authority), Some("wss" | "https")) => (authority, true),
            _ => return Err(unusable()),
        };
        let host = authority.host().trim_matches(['[', ']']).to_owned();
        let tls = match certificate {
            Some(certificate) if secure => Some(Tls::new(certificate, &host)?),
            None if !secure => None,
            Some(_) => fail!(Config, "--certificate has no effect without TLS; start the address with wss://."),
            None => fail!(Config, "With TLS, name the daemon's certificate, or its issuer's, in --certificate."),
        };
        let path = Some(uri.path()).filter(|path| path.len() > 1).unwrap_or("/v1/motion");
        if !path.ends_with("/v1/motion") {
            fail!(Config, "A bridge follows /v1/motion, not {path}; give only the host and the port.");
        }
        let query = uri.query().map(|query| format!("{query}&")).unwrap_or_default();
        let target = format!("ws://{authority}{path}?{query}bridge=");
        let name: String = name.chars().map(|c| if c == ' ' || c.is_ascii_graphic() { c } else { '?' }).collect();
        let mut headers = vec![("User-Agent", name)];
        if let Some(token) = token.map(str::trim) {
            if !token.bytes().all(|byte| byte.is_ascii_graphic()) {
                fail!(Config, "The token holds spaces or other odd characters; use the daemon's token file.");
            }
            headers.push(("Authorization", format!("Bearer {token}")));
        }
        Ok(Self { host, port: authority.port_u16().unwrap_or(if secure { 443 } else { 80 }), target, headers, tls })
    }

    /// Keeps `orders` up to date. Returns only with a fault that needs a person.
    pub(super) async fn follow(&self, orders: &watch::Sender<Order>, outbox: &Outbox, live_only: bool) -> Error {
        let mut reported = None;
        loop {
            let trouble = match timeout(CONNECT_PATIENCE, self.connect(outbox)).await {
                Ok(Ok(socket)) => {
                    tracing::info!("Following the motion from {}:{}.", self.host, self.port);
                    reported = None;
                    obey(socket, orders, outbox, live_only).await
                }
                Ok(Err(Fault::Lasting(error))) => return error,
                Ok(Err(Fault::Passing(trouble))) => trouble,
                Err(_) => "it does not answer".into(),
            };
            orders.send_replace(Order::STOP);
            if reported.as_ref() != Some(&trouble) {
                tracing::warn!(
                    "No motion from {}:{} ({trouble}); sending zero and trying again.",
                    self.host,
                    self.port
                );
                reported = Some(trouble);
            }
            tokio::time::sleep(RETRY).await;
        }
    }

    async fn connect(&self, outbox: &Outbox) -> Result<Socket, Fault> {
        let stream = TcpStream::connect((self.host.as_str(), self.port)).await;
        let stream = stream.map_err(|error| Fault::Passing(format!("{error}; is intentd running?")))?;
        let _ = stream.set_nodelay(true);
        let wire: Box<dyn Wire> = match &self.tls {
            Some(tls) => Box::new(tls.connect(stream).await?),
            None => Box::new(stream),
        };
        let limit = Some(LONGEST_MESSAGE);
        let config = WebSocketConfig::default().max_message_size(limit).max_frame_size(limit);
        let target = format!("{}{}", self.target, outbox.latest().state.as_str()).parse();
        let request = ClientRequestBuilder::new(target.map_err(|_| Fault::Lasting(unusable()))?);
        let request = self.headers.iter().fold(request, |request, (name, value)| request.with_header(*name, value));
        match client_async_with_config(request, wire, Some(config)).await {
            Ok((socket, _)) => Ok(socket),
            Err(tungstenite::Error::Http(answer)) => Err(refusal(answer.status())),
            Err(error) if self.tls.is_none() => Err(Fault::Passing(format!("{error}; with TLS, use wss://"))),
            Err(error) => Err(Fault::Passing(error.to_string())),
        }
    }
}

fn unusable() -> Error {
    Error::Config("The address is not of the form ws://HOST:PORT or wss://HOST:PORT.".into())
}

fn refusal(status: StatusCode) -> Fault {
    let advice = match status {
        StatusCode::UNAUTHORIZED => "It needs a valid token; name its watch token's file in --token-file.",
        StatusCode::FORBIDDEN => "It does not go by that name; add the name to allowed_hosts under [server].",
        StatusCode::NOT_FOUND => "It has no pilot; add a [pilot] table to its config.",
        _ => return Fault::Passing(format!("it answers {status}")),
    };
    Fault::Lasting(Error::Config(format!("The daemon refused the bridge. {advice}")))
}

/// Returns why the connection was given up.
async fn obey(mut socket: Socket, orders: &watch::Sender<Order>, outbox: &Outbox, live_only: bool) -> String {
    let mut guard = Guard::new(live_only, clock::since_boot());
    let (mut told, mut has_warned) = (None, false);
    loop {
        let (report, now) = (outbox.latest(), clock::since_boot());
        if told.as_ref().is_none_or(|(before, at)| *before != report || now - at >= REPORT_EVERY_S) {
            let text = Message::text(serde_json::to_string(&report).unwrap_or_default());
            if !matches!(timeout(SEND_PATIENCE, socket.send(text)).await, Ok(Ok(()))) {
                return "the connection closed".into();
            }
            outbox.note_sent(&report);
            told = Some((report, now));
        }
        let patience = Duration::from_secs_f64((guard.order.expires - clock::since_boot()).max(0.0));
        let outcome = match timeout(patience, socket.next()).await {
            Ok(Some(Ok(Message::Text(text)))) => guard.read(&text, clock::since_boot()),
            Ok(None | Some(Ok(Message::Close(_)) | Err(_))) => Err("the connection closed".into()),
            Ok(Some(Ok(_))) => Ok(()),
            Err(_) => Err(RAN_OUT.into()),
        };
        if let Err(trouble) = outcome {
            return trouble;
        }
        orders.send_replace(guard.order);
        if !guard.is_live && !std::mem::replace(&mut has_warned, true) {
            let consequence =
                if live_only { "its moves are refused" } else { "without --live-only it drives all the same" };
            tracing::warn!("The daemon does not say that its signal is live; {consequence}.");
        }
    }
}
