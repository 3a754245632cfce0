//! Lets programs on this computer find all of our streams.
//!
//! Without a network, or with our outlets kept off it, the only query of theirs that can reach us goes to one loopback
//! port, and the system hands it to one socket. That socket is this one, and it passes the query on to every outlet here,
//! other processes' included. Each outlet answers the asker itself.

use super::query::{QUERY_PORT, QUERY_START, this_computer};
use socket2::{Domain, Socket, Type};
use std::io::{self, ErrorKind};
use std::net::{Ipv4Addr, SocketAddr, UdpSocket};
use std::sync::Once;

/// Starts the relay, if this process has none yet.
pub fn start() {
    static STARTED: Once = Once::new();
    STARTED.call_once(|| {
        let spawn = |socket| std::thread::Builder::new().name("lsl-relay".into()).spawn(move || pass_on(&socket));
        if let Err(error) = bind().and_then(spawn) {
            tracing::warn!("Cannot use UDP port {QUERY_PORT} ({error}), so LSL programs here may miss our streams.");
        }
    });
}

fn bind() -> io::Result<UdpSocket> {
    let socket = Socket::new(Domain::IPV4, Type::DGRAM, None)?;
    socket.set_reuse_address(true)?;
    socket.set_broadcast(true)?;
    socket.bind(&SocketAddr::from((Ipv4Addr::LOCALHOST, QUERY_PORT)).into())?;
    Ok(socket.into())
}

fn pass_on(socket: &UdpSocket) {
    let mut datagram = vec![0; 1 << 16];
    loop {
        let query = match socket.recv_from(&mut datagram) {
            // Windows hands a relay's broadcast back to it, and tells it of each port at which nobody listened.
            Ok((_, sender)) if sender.port() == QUERY_PORT => continue,
            Err(error) if matches!(error.kind(), ErrorKind::Interrupted | ErrorKind::ConnectionReset) => continue,
            Ok((length, _)) => &datagram[..length],
            Err(error) => return tracing::warn!("LSL programs here may miss our streams from now on ({error})."),
        };
        if query.starts_with(QUERY_START.as_bytes()) {
            this_computer().for_each(|target| drop(socket.send_to(query, target)));
        }
    }
}
