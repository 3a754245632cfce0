//! Where sockets differ.

use std::io::{self, ErrorKind, Read};
use std::net::TcpStream;
use tokio::net::TcpSocket;

/// A restarted server has its port at once anyway. Here, reusing an address means sharing it with a live server.
pub fn allow_restart(socket: &TcpSocket) -> io::Result<()> {
    socket.set_reuseaddr(false)
}

/// Fails with `WouldBlock` at the socket's timeout, having lost nothing.
pub fn read(mut socket: &TcpStream, block: &mut [u8]) -> io::Result<usize> {
    // A read that times out can lose what arrived at that moment. A peek takes nothing.
    match socket.peek(&mut [0]) {
        Err(error) if error.kind() == ErrorKind::TimedOut => Err(ErrorKind::WouldBlock.into()),
        peeked => peeked.and_then(|_| socket.read(block)),
    }
}
