//! Hands each decision to every output without waiting for any.

use crate::engine::{Decision, State};
use crate::os::clock;
use crate::os::threads::lock;
use std::sync::{Arc, Mutex};
use tokio::sync::broadcast::{self, error::RecvError};

/// A subscriber that is further behind than this skips to the newest decision.
const BACKLOG: usize = 16;
/// A command that could not be sent within this time is not sent at all.
const SHELF_LIFE_S: f64 = 0.25;

pub struct Message {
    pub decision: Decision,
    pub json: axum::extract::ws::Utf8Bytes,
    /// The engine's time when it decided.
    pub made_at: f64,
}

impl Message {
    /// Rest is always safe to send; a command or a press that waited, in a queue or a suspended process, is not.
    pub fn may_be_sent(&self) -> bool {
        !self.decision.acts() || clock::now() - self.made_at < SHELF_LIFE_S
    }

    pub fn is_last(&self) -> bool {
        self.decision.state == State::Stopped
    }
}

pub struct Publisher {
    channel: broadcast::Sender<Arc<Message>>,
    latest: Mutex<Option<Arc<Message>>>,
}

impl Publisher {
    pub fn new() -> Self {
        Self { channel: broadcast::Sender::new(BACKLOG), latest: Mutex::new(None) }
    }

    /// Numbers, stamps and sends a decision. Nothing follows `stopped`, even from an engine that comes unstuck.
    pub fn publish(&self, mut decision: Decision, made_at: f64) -> Option<Arc<Message>> {
        let mut latest = lock(&self.latest);
        if latest.as_ref().is_some_and(|message| message.is_last()) {
            return None;
        }
        decision.seq = latest.as_ref().map_or(0, |message| message.decision.seq + 1);
        decision.time = Some((clock::unix() * 1e6).round() / 1e6);
        let message = Arc::new(Message { json: decision.to_json().into(), decision, made_at });
        // An error only means that nobody is subscribed.
        let _ = self.channel.send(message.clone());
        *latest = Some(message.clone());
        Some(message)
    }

    pub fn latest(&self) -> Option<Arc<Message>> {
        lock(&self.latest).clone()
    }

    pub fn subscribe(&self) -> Subscription {
        Subscription(self.channel.subscribe())
    }
}

pub struct Subscription(broadcast::Receiver<Arc<Message>>);

impl Subscription {
    /// The next decision that is still worth sending. Safe to cancel.
    pub async fn next(&mut self) -> Option<Arc<Message>> {
        let mut behind = false;
        loop {
            match self.0.recv().await {
                Ok(message) => {
                    behind |= clock::now() - message.made_at > SHELF_LIFE_S;
                    if message.may_be_sent() && (!behind || self.0.is_empty()) {
                        return Some(message);
                    }
                }
                Err(RecvError::Lagged(_)) => behind = true,
                Err(RecvError::Closed) => return None,
            }
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::engine::Command;
    use futures_util::FutureExt;

    fn decision(state: State, command: Command) -> Decision {
        Decision { command, ..Decision::resting(0, 0.0, state, None, 750) }
    }

    fn next_seq(subscription: &mut Subscription) -> Option<u64> {
        subscription.next().now_or_never().flatten().map(|message| message.decision.seq)
    }

    #[test]
    fn a_slow_subscriber_gets_the_newest_and_never_an_old_command() {
        let publisher = Publisher::new();
        let mut slow = publisher.subscribe();
        for _ in 0..100 {
            publisher.publish(decision(State::Active, Command::Rest), clock::now());
        }
        assert_eq!((next_seq(&mut slow), next_seq(&mut slow)), (Some(99), None));
        publisher.publish(decision(State::Active, Command::Left), clock::now() - 1.0);
        assert_eq!(next_seq(&mut slow), None);
    }

    #[test]
    fn a_press_is_never_sent_late() {
        let publisher = Publisher::new();
        let mut subscription = publisher.subscribe();
        let press = || Decision { switch: Some(true), ..decision(State::Active, Command::Rest) };
        assert!(!publisher.publish(press(), clock::now() - 1.0).unwrap().may_be_sent());
        assert_eq!(next_seq(&mut subscription), None);
    }

    #[test]
    fn nothing_follows_stopped() {
        let publisher = Publisher::new();
        assert!(publisher.publish(decision(State::Stopped, Command::Rest), 0.0).is_some());
        assert!(publisher.publish(decision(State::Active, Command::Left), clock::now()).is_none());
    }
}
