//! The session's LSL streams, on a thread of their own.

use super::publisher::Message;
use crate::config::Config;
use crate::engine::{Command, State};
use crate::error::{Error, Result};
use crate::live::input::Feed;
use crate::os::files::folder_of;
use crate::os::identity;
use crate::os::threads::spawn;
use crate::signal::StreamInfo;
use crate::signal::markers::OWN_ID_PREFIX;
use crate::source::lsl::outlet::Outlet;
use crossbeam_channel::{Receiver, Sender};
use std::net::SocketAddr;
use std::sync::Arc;
use std::sync::atomic::{AtomicUsize, Ordering};
use std::thread::JoinHandle;
use std::time::Duration;

const DECISION_CHANNELS: [&str; 8] = ["command", "state", "p_left", "p_right", "p_rest", "seq", "t", "valid_ms"];
const SWITCH_CHANNELS: [&str; 5] = ["switch", "state", "seq", "t", "valid_ms"];
const QUEUE: usize = 1024;
/// Closing an outlet discards what it has not sent yet.
const LINGER: Duration = Duration::from_millis(200);

enum Item {
    Decision(Arc<Message>),
    Signal(Feed),
}

/// Never blocks: what does not fit in the queue is dropped.
pub struct Outlets {
    queue: Option<Sender<Item>>,
    eeg: bool,
    listeners: Arc<AtomicUsize>,
}

impl Outlets {
    /// The thread ends after the `stopped` decision. `address` tells this session's streams from another's.
    pub fn start(config: &Config, address: SocketAddr) -> Result<(Self, Option<JoinHandle<()>>)> {
        let (decisions, eeg) = (config.lsl.publish, config.lsl.publish_eeg);
        let listeners = Arc::<AtomicUsize>::default();
        if !decisions && !eeg {
            return Ok((Self { queue: None, eeg, listeners }, None));
        }
        let names = Names {
            prefix: config.lsl.prefix.clone(),
            session: format!("{}:{address}", identity::id(folder_of(&config.latch))),
        };
        let (queue, items) = crossbeam_channel::bounded(QUEUE);
        let (report, opened) = crossbeam_channel::bounded(1);
        let counted = listeners.clone();
        let thread = spawn("lsl-out", move || match decisions.then(|| DecisionOutlets::open(&names)).transpose() {
            Ok(outlets) => {
                let _ = report.send(Ok(()));
                serve(&items, outlets.as_ref(), &names, &counted);
            }
            Err(error) => drop(report.send(Err(error))),
        })?;
        opened
            .recv()
            .unwrap_or_else(|_| Err(Error::Output("LSL failed to start; set publish = false under [lsl].".into())))?;
        Ok((Self { queue: Some(queue), eeg, listeners }, Some(thread)))
    }

    /// How many of the streams of decisions had an inlet at the last decision.
    pub fn listeners(&self) -> usize {
        self.listeners.load(Ordering::Relaxed)
    }

    pub fn publish(&self, message: &Arc<Message>) {
        self.queue.as_ref().map(|queue| queue.try_send(Item::Decision(message.clone())));
    }

    pub fn republish(&self, feed: &Feed) {
        let room = |queue: &&Sender<Item>| queue.len() < QUEUE / 2 || matches!(feed, Feed::Opened(_));
        self.queue.as_ref().filter(|_| self.eeg).filter(room).map(|queue| queue.try_send(Item::Signal(feed.clone())));
    }
}

struct Names {
    prefix: String,
    /// Unlike that of any other session, here or on another computer.
    session: String,
}

impl Names {
    /// The name and the source id, which stays the same across restarts so that inlets reconnect.
    fn of(&self, stream: &str) -> (String, String) {
        (format!("{}-{stream}", self.prefix), format!("{OWN_ID_PREFIX}{}:{stream}", self.session))
    }
}

fn serve(items: &Receiver<Item>, decisions: Option<&DecisionOutlets>, names: &Names, listeners: &AtomicUsize) {
    let mut eeg: Option<(Arc<StreamInfo>, Outlet)> = None;
    for item in items {
        match item {
            Item::Decision(message) => {
                decisions.filter(|_| message.may_be_sent()).inspect(|outlets| outlets.push(&message));
                listeners.store(decisions.map_or(0, DecisionOutlets::listeners), Ordering::Relaxed);
                if message.is_last() {
                    return std::thread::sleep(LINGER);
                }
            }
            Item::Signal(Feed::Opened(stream)) if eeg.as_ref().is_none_or(|(known, _)| *known != stream) => {
                let (name, id) = names.of("eeg");
                let outlet = Outlet::eeg(&name, &id, &stream).inspect_err(|error| tracing::warn!("{error}"));
                eeg = outlet.ok().map(|outlet| (stream, outlet));
            }
            Item::Signal(Feed::Samples { chunk, .. }) => eeg.iter().for_each(|(_, outlet)| outlet.push_chunk(&chunk)),
            Item::Signal(_) => {}
        }
    }
}

struct DecisionOutlets {
    commands: Outlet,
    numbers: Outlet,
    switch: Outlet,
}

impl DecisionOutlets {
    fn open(names: &Names) -> Result<Self> {
        let [commands, numbers, switch] = ["commands", "decisions", "switch"].map(|stream| names.of(stream));
        Ok(Self {
            commands: Outlet::markers(&commands.0, &commands.1)?,
            numbers: Outlet::numbers(&numbers.0, "Control", &numbers.1, &DECISION_CHANNELS)?,
            switch: Outlet::numbers(&switch.0, "Switch", &switch.1, &SWITCH_CHANNELS)?,
        })
    }

    fn listeners(&self) -> usize {
        [&self.commands, &self.numbers, &self.switch].into_iter().filter(|outlet| outlet.has_consumers()).count()
    }

    fn push(&self, Message { decision, made_at, .. }: &Message) {
        let has_signal = !matches!(decision.state, State::NoSignal | State::Stopped);
        let time = decision.stamp.filter(|_| has_signal).unwrap_or(*made_at);
        let command = match decision.command {
            Command::Left => -1.0,
            Command::Right => 1.0,
            Command::Rest => 0.0,
        };
        let state = match decision.state {
            State::Active => 0.0,
            State::Unproven => 1.0,
            State::WarmingUp => 2.0,
            State::PoorSignal => 3.0,
            State::NoSignal => 4.0,
            State::Paused => 5.0,
            State::Stopped => 6.0,
        };
        let [left, right, rest] = decision.p_by_command.unwrap_or([f64::NAN; 3]);
        self.commands.push_marker(decision.command.as_str(), time);
        let (seq, t, valid_ms) = (decision.seq as f64, decision.t, decision.valid_ms.into());
        self.numbers.push_numbers(vec![command, state, left, right, rest, seq, t, valid_ms], time);
        self.switch.push_numbers(vec![f64::from(decision.switch == Some(true)), state, seq, t, valid_ms], time);
    }
}
