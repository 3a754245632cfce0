//! The routes by which a console pairs a tablet as the rider's screen.

mod screen;

use super::listener::{self, Task};
use super::openapi::{Api, Form, json};
use super::reply::{Body, Reply};
use crate::daemon::pairing::CODE_S;
use crate::daemon::session::Session;
use crate::daemon::status::Status;
use crate::error::{Error, Result, fail};
use axum::Json;
use axum::extract::State;
use axum::http::Method;
use qrcodegen::{QrCode, QrCodeEcc};
use schemars::JsonSchema;
use serde::{Deserialize, Serialize};
use sha2::{Digest, Sha256};
use std::net::Ipv4Addr;
use std::sync::Arc;
use tokio_rustls::TlsAcceptor;
use tokio_rustls::rustls::pki_types::PrivatePkcs8KeyDer;

type Shared = State<Arc<Session>>;

/// Always the same where it is free, so that a firewall can be told.
const PORT: u16 = 7879;

#[rustfmt::skip]
pub fn routes(api: Api) -> Api {
    api.route(Method::GET, "/v1/tablet", (Form::Nothing, json::<Vec<Network>>()), "The networks on which a tablet could be paired", async || Json(networks()))
        .route(Method::POST, "/v1/tablet", (json::<Wish>(), json::<Invitation>()), "Open a port for a rider's screen, and give its code", invite)
        .route(Method::DELETE, "/v1/tablet", (Form::Nothing, json::<Status>()), "Withdraw the code or the pairing, and close the port", withdraw)
}

#[derive(Serialize, JsonSchema)]
struct Network {
    name: String,
    /// This computer's.
    address: Ipv4Addr,
}

/// Loopback comes last.
fn networks() -> Vec<Network> {
    let network = |found: if_addrs::Interface| match found.addr {
        if_addrs::IfAddr::V4(address) => Some(Network { name: found.name, address: address.ip }),
        if_addrs::IfAddr::V6(_) => None,
    };
    let mut all: Vec<Network> = if_addrs::get_if_addrs().unwrap_or_default().into_iter().filter_map(network).collect();
    all.sort_by_key(|network| network.address.is_loopback());
    all
}

#[derive(Deserialize, JsonSchema)]
#[serde(deny_unknown_fields)]
struct Wish {
    /// One that was listed.
    address: Ipv4Addr,
}

#[derive(Serialize, JsonSchema)]
struct Invitation {
    /// It holds the code, and serves once.
    url: String,
    /// The same as a QR code: a string for each row, with 1 for dark.
    qr: Vec<String>,
    /// The SHA-256 of the certificate, which is made for this pairing and which no browser knows.
    fingerprint: String,
    valid_s: f64,
}

async fn invite(State(session): Shared, Body(Wish { address }): Body<Wish>) -> Reply<Invitation> {
    Ok(Json(open_port(&session, address).await?))
}

async fn open_port(session: &Arc<Session>, address: Ipv4Addr) -> Result<Invitation> {
    if networks().iter().all(|network| network.address != address) {
        fail!(Output, "This computer is not on a network as {address}; choose one from the list.");
    }
    if session.live.drive.motions().is_none() {
        fail!(Output, "{}", crate::live::drive::NO_PILOT);
    }
    let (tls, fingerprint) = certify(address).map_err(failed)?;
    end_pairing(session);
    // Lets the last pairing's port close.
    tokio::task::yield_now().await;
    let (listener, bound) = listener::bind((address, PORT).into()).or_else(|_| listener::bind((address, 0).into()))?;
    let server = Task(tokio::spawn(listener::accept(listener, Some(tls), screen::router(session.clone()))));
    let url = format!("https://{bound}/#{}", session.tablet.offer(server));
    let code = QrCode::encode_text(&url, QrCodeEcc::Medium).map_err(failed)?;
    let row = |y| (0..code.size()).map(|x| if code.get_module(x, y) { '1' } else { '0' }).collect();
    Ok(Invitation { qr: (0..code.size()).map(row).collect(), url, fingerprint, valid_s: CODE_S })
}

fn certify(address: Ipv4Addr) -> Result<(TlsAcceptor, String), Box<dyn std::error::Error + Send + Sync>> {
    let (key, mut params) = (rcgen::KeyPair::generate()?, rcgen::CertificateParams::new([address.to_string()])?);
    params.distinguished_name.push(rcgen::DnType::CommonName, "intentd");
    let certificate = params.self_signed(&key)?.der().clone();
    let fingerprint = hex::encode(Sha256::digest(&certificate));
    Ok((listener::tls(vec![certificate], PrivatePkcs8KeyDer::from(key.serialize_der()).into())?, fingerprint))
}

fn failed(error: impl std::fmt::Display) -> Error {
    Error::Output(format!("Cannot pair a tablet ({error}); please report this."))
}

async fn withdraw(State(session): Shared) -> Json<Status> {
    end_pairing(&session);
    Json(Status::of(&session))
}

/// Offers must not go on at a console that the rider cannot see.
fn end_pairing(session: &Session) {
    if session.tablet.is_paired() {
        session.live.drive.disarm();
    }
    session.tablet.withdraw();
    session.live.changes.announce();
}
