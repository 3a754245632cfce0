//! The server: the API under `/v1`, its WebSockets, and the console's files.

mod access;
mod api;
mod console;
mod driving;
mod listener;
mod openapi;
mod reply;
mod sockets;

pub use listener::Server;
