//! The server: the API under `/v1`, its WebSockets, and the console's files.

mod access;
mod api;
mod bridge_socket;
mod chair;
mod driving;
mod learning;
mod listener;
mod openapi;
mod people;
mod reply;
mod sockets;
mod tablet;
mod transfer;

pub use listener::Server;
