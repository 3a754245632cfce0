//! Follows raw decisions, and fails safe: `cargo run --example controller -- [127.0.0.1:7878]`.
//!
//! Replace `drive` with your game or cursor; for wheels, use a bridge or start from `motion.py`.
//! Set INTENTD_TOKEN if the server asks for one.

use serde_json::Value;
use std::error::Error;
use std::net::TcpStream;
use std::time::{Duration, Instant};
use tungstenite::{ClientRequestBuilder, Message};

/// Longer than evidence takes to build, so that imagery which went on through an interruption is not taken for new.
const REST: Duration = Duration::from_secs(2);

/// `action` is left, right, rest (the person asks for nothing) or stop (nobody knows what they want).
/// Both rest and stop mean stand still.
fn drive(action: &str) {
    println!("{action}");
}

/// Once steering has been interrupted, lets no command through until the person has rested.
#[derive(Default)]
struct Gate {
    has_steered: bool,
    is_shut: bool,
    resting_since: Option<Instant>,
}

impl Gate {
    fn interrupt(&mut self) -> &'static str {
        (self.is_shut, self.resting_since) = (self.has_steered, None);
        "stop"
    }

    fn admit<'a>(&mut self, command: &'a str) -> &'a str {
        self.has_steered = true;
        self.resting_since = (command == "rest").then(|| self.resting_since.unwrap_or_else(Instant::now));
        self.is_shut &= self.resting_since.is_none_or(|since| since.elapsed() < REST);
        if self.is_shut { "stop" } else { command }
    }
}

/// Obeys decisions until the newest runs out or the connection fails.
fn follow(address: &str, gate: &mut Gate) -> Result<(), Box<dyn Error>> {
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
            match message["command"].as_str() {
                Some(command) if message["state"] == "active" => drive(gate.admit(command)),
                _ => drive(gate.interrupt()),
            }
        }
    }
}

fn main() {
    let address = std::env::args().nth(1).unwrap_or("127.0.0.1:7878".into());
    let mut gate = Gate::default();
    loop {
        let outcome = follow(&address, &mut gate);
        drive(gate.interrupt());
        if let Err(error) = outcome {
            eprintln!("No valid decision: {error}");
        }
        std::thread::sleep(Duration::from_millis(500));
    }
}
