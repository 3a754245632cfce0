//! A controller that fails safe: `cargo run --example controller -- [127.0.0.1:7878]`.
//!
//! Replace `drive` with your motors. Set INTENTD_TOKEN if the server asks for one.

use serde_json::Value;
use std::error::Error;
use std::net::TcpStream;
use std::time::{Duration, Instant};
use tungstenite::{ClientRequestBuilder, Message};

/// `action` is left, right, rest (the person asks for nothing) or stop (nobody knows what they want).
fn drive(action: &str) {
    println!("{action}");
}

/// Obeys decisions until the newest runs out or the connection fails.
fn follow(address: &str) -> Result<(), Box<dyn Error>> {
    let request = ClientRequestBuilder::new(format!("ws://{address}/v1/decisions").parse()?)
        .with_header("Authorization", format!("Bearer {}", std::env::var("INTENTD_TOKEN").unwrap_or_default()));
    let stream = TcpStream::connect(address)?;
    stream.set_read_timeout(Some(Duration::from_secs(1)))?;
    let (mut socket, _) = tungstenite::client(request, stream)?;
    let mut deadline = Instant::now() + Duration::from_secs(2);
    loop {
        let time_left = || deadline.checked_duration_since(Instant::now()).ok_or("valid_ms ran out");
        socket.get_ref().set_read_timeout(Some(time_left()?))?;
        let Message::Text(text) = socket.read()? else { continue };
        // Past the deadline, whatever is waiting in the socket is old too.
        time_left()?;
        let message: Value = serde_json::from_str(&text)?;
        if message["type"] == "decision" {
            deadline = Instant::now() + Duration::from_millis(message["valid_ms"].as_u64().ok_or("no valid_ms")?);
            drive(message["command"].as_str().filter(|_| message["state"] == "active").unwrap_or("stop"));
        }
    }
}

fn main() {
    let address = std::env::args().nth(1).unwrap_or("127.0.0.1:7878".into());
    loop {
        let outcome = follow(&address);
        drive("stop");
        if let Err(error) = outcome {
            eprintln!("No valid decision: {error}");
        }
        std::thread::sleep(Duration::from_millis(500));
    }
}
