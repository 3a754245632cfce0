//! Where sockets differ.

use std::io::{self, Read};
use std::net::TcpStream;
use tokio::net::TcpSocket;

/// Lets a restarted server have its port at once.
pub fn allow_restart(socket: &TcpSocket) -> io::Result<()> {
    socket.set_reuseaddr(true)
}

/// Fails with `WouldBlock` at the socket's timeout, having lost nothing.
pub fn read(mut socket: &TcpStream, block: &mut [u8]) -> io::Result<usize> {
    socket.read(block)
}
