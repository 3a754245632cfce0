//! A running `intentd`, its private bus, and a client of its decisions.

use crate::bluez::{Bluez, PATIENCE};
use crate::eeg::{EEG, bus_address, command};
use crate::headset::Headset;
use rustix::process::{Pid, Signal, kill_process};
use serde_json::Value;
use std::io::{BufRead, BufReader, Read, Write};
use std::net::TcpStream;
use std::path::Path;
use std::process::{Child, Command, Stdio};
use std::sync::{Arc, Mutex};
use std::time::{Duration, Instant};

/// So that a busy test machine is not taken for a lost signal.
pub const LENIENT: &str = "signal_timeout_ms = 5000";

/// Killed when dropped.
pub struct Process(pub Child);

impl Drop for Process {
    fn drop(&mut self) {
        let _ = self.0.kill();
        let _ = self.0.wait();
    }
}

pub fn start_bus(folder: &Path) -> Process {
    let policy = r#"<allow own="*"/><allow send_destination="*"/><allow receive_sender="*"/>"#;
    let address = bus_address(folder);
    let config =
        format!(r#"<busconfig><listen>{address}</listen><policy context="default">{policy}</policy></busconfig>"#);
    std::fs::write(folder.join("bus.conf"), config).unwrap();
    let mut daemon = Command::new("dbus-daemon");
    daemon.current_dir(folder).args(["--config-file=bus.conf", "--nofork", "--print-address"]).stdout(Stdio::piped());
    // Its standard error is noise about limits on open files.
    let mut bus = Process(daemon.stderr(Stdio::null()).spawn().expect("these tests need dbus-daemon"));
    assert!(BufReader::new(bus.0.stdout.take().unwrap()).lines().next().is_some(), "dbus-daemon did not start");
    bus
}

pub fn start_bluez(folder: &Path, headsets: &[Headset]) -> Bluez {
    let mut bluez = Bluez::start(&bus_address(folder));
    bluez.plug_in_adapter();
    headsets.iter().for_each(|headset| bluez.switch_on(headset));
    bluez
}

pub struct Session {
    pub daemon: Process,
    pub bus: Option<Process>,
    pub log: Arc<Mutex<String>>,
    host: String,
    decisions: Arc<Mutex<Vec<Value>>>,
    folder: tempfile::TempDir,
}

impl Session {
    /// `source` and `engine` are further lines for those tables. BlueZ answers nothing until the client is listening.
    pub fn start(headsets: &[Headset], source: &str, engine: &str) -> (Self, Bluez) {
        let folder = tempfile::tempdir().unwrap();
        let config = format!(
            "[source]\nkind = \"ble\"\n{source}\n[model]\npath = {:?}\n[engine]\nallow_unproven = true\n{engine}\n\
             [server]\nlisten = \"127.0.0.1:0\"\n[lsl]\npublish = false\n",
            EEG.model
        );
        std::fs::write(folder.path().join("intentd.toml"), config).unwrap();
        let (bus, bluez) = (Some(start_bus(folder.path())), start_bluez(folder.path(), headsets));
        let run = command(folder.path()).args(["run", "--config", "intentd.toml"]).stderr(Stdio::piped()).spawn();
        let mut daemon = Process(run.unwrap());

        let (log, stderr) = (Arc::<Mutex<String>>::default(), BufReader::new(daemon.0.stderr.take().unwrap()));
        let written = log.clone();
        std::thread::spawn(move || {
            stderr.lines().map_while(Result::ok).for_each(|line| *written.lock().unwrap() += &(line + "\n"))
        });
        let mut session = Self { daemon, bus, log, host: String::new(), decisions: Arc::default(), folder };
        session.wait_until(|session| session.log.lock().unwrap().contains("http://"));
        let after = session.log.lock().unwrap().split_once("http://127.0.0.1:").unwrap().1.to_owned();
        session.host = format!("127.0.0.1:{}", after.chars().take_while(char::is_ascii_digit).collect::<String>());

        let (mut socket, _) = tungstenite::connect(format!("ws://{}/v1/decisions", session.host)).unwrap();
        let decisions = session.decisions.clone();
        std::thread::spawn(move || {
            while let Ok(message) = socket.read() {
                let message = serde_json::from_slice::<Value>(&message.into_data()).ok();
                decisions.lock().unwrap().extend(message.filter(|message| message["type"] == "decision"));
            }
        });
        session.wait_until(|session| !session.decisions().is_empty());
        (session, bluez)
    }

    pub fn folder(&self) -> &Path {
        self.folder.path()
    }

    /// All so far. Whatever else a test is about, none may steer outside `active`.
    pub fn decisions(&self) -> Vec<Value> {
        let decisions = self.decisions.lock().unwrap().clone();
        assert!(decisions.iter().all(|decision| decision["state"] == "active" || decision["command"] == "rest"));
        decisions
    }

    /// The decisions that came from a window of signal.
    pub fn windows(&self) -> Vec<Value> {
        self.decisions().into_iter().filter(|decision| !decision["p"].is_null()).collect()
    }

    /// Whether the newest decision is in `state`, with `phrase` in its reason.
    pub fn says(&self, state: &str, phrase: &str) -> bool {
        let newest = self.decisions().pop().unwrap();
        newest["state"] == state && newest["reason"].as_str().unwrap_or_default().contains(phrase)
    }

    pub fn status(&self) -> Value {
        let mut stream = TcpStream::connect(&self.host).unwrap();
        write!(stream, "GET /v1/status HTTP/1.0\r\nHost: {}\r\n\r\n", self.host).unwrap();
        let mut response = String::new();
        stream.read_to_string(&mut response).unwrap();
        serde_json::from_str(response.split_once("\r\n\r\n").unwrap().1).unwrap()
    }

    pub fn signal(&self, signal: Signal) {
        kill_process(Pid::from_child(&self.daemon.0), signal).unwrap();
    }

    #[track_caller]
    pub fn wait_until(&self, done: impl Fn(&Self) -> bool) {
        let start = Instant::now();
        while !done(self) {
            assert!(start.elapsed() < PATIENCE, "waited in vain");
            std::thread::sleep(Duration::from_millis(20));
        }
    }
}

impl Drop for Session {
    fn drop(&mut self) {
        if std::thread::panicking() {
            eprintln!("{}", self.log.lock().unwrap());
            self.decisions.lock().unwrap().iter().for_each(|decision| eprintln!("{decision}"));
        }
    }
}
