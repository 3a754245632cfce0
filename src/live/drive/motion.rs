//! The motion message. Its field names are a contract with controllers.

use crate::os::clock;
use crate::pilot::{Phase, VALID_MS, View};
use crate::source::config::SourceKind;
use axum::extract::ws::Utf8Bytes;
use schemars::JsonSchema;
use serde::Serialize;
use std::collections::VecDeque;
use tokio::sync::watch;

/// The least time between two messages that say the same.
pub const PERIOD_S: f64 = 0.05;
/// A move that could not be sent within this time is not sent at all.
const SHELF_LIFE_S: f64 = 0.1;
/// A screen that is further behind than this many messages is too late anyway.
const REMEMBERED: usize = 64;

/// What the wheels should do.
#[derive(Serialize, JsonSchema)]
pub struct Motion<'a> {
    /// The message's version: 1.
    v: u8,
    /// Always "motion".
    r#type: &'static str,
    /// Counts messages from 0.
    seq: u64,
    /// Unix time of sending.
    time: f64,
    #[serde(flatten)]
    view: &'a View,
    source: SourceKind,
    /// From -1 to 1, as a share of the controller's limit. Positive is forward.
    linear: f64,
    /// From -1 to 1. Positive is left.
    angular: f64,
    /// A controller that hears nothing newer for this long must stop.
    valid_ms: u32,
}

#[derive(Clone)]
pub struct Sent {
    json: Utf8Bytes,
    view: View,
    /// A test move. Only bridges get it: whoever else reads the motion was promised none while disarmed.
    test: Option<Utf8Bytes>,
    made_at: f64,
}

impl Sent {
    /// `None` for a move that has waited too long. Standing still is always safe to send.
    pub fn fresh_json(&self, for_bridge: bool) -> Option<Utf8Bytes> {
        let test = self.test.as_ref().filter(|_| for_bridge);
        let is_moving = test.is_some() || self.view.phase == Phase::Moving;
        (!is_moving || clock::since_boot() - self.made_at < SHELF_LIFE_S).then(|| test.unwrap_or(&self.json).clone())
    }
}

/// Keeps only the newest message, so a slow subscriber has no backlog.
#[derive(Default)]
pub struct MotionPublisher {
    latest: watch::Sender<Option<Sent>>,
    seq: u64,
    /// When the latest messages were made, newest first.
    made_at: VecDeque<f64>,
}

impl MotionPublisher {
    /// Sends on a change, or when the period is up. Returns whether the phase or its reason has changed.
    pub fn publish(&mut self, view: View, test: Option<View>, source: SourceKind, now: f64) -> bool {
        let before = self.latest.borrow().as_ref().map(|sent| (sent.view.clone(), sent.test.is_some(), sent.made_at));
        let is_test_news = before.as_ref().is_some_and(|(_, was_testing, _)| *was_testing != test.is_some());
        if !is_test_news
            && before.as_ref().is_some_and(|(before, _, at)| !view.differs_from(before) && now - at < PERIOD_S)
        {
            return false;
        }
        let is_news = is_test_news
            || before.as_ref().is_some_and(|(before, ..)| (before.phase, &before.reason) != (view.phase, &view.reason));
        let (seq, time) = (self.seq, (clock::unix() * 1e6).round() / 1e6);
        let json = |view: &View, source| -> Utf8Bytes {
            let [linear, angular] = view.speeds();
            let motion =
                Motion { v: 1, r#type: "motion", seq, time, view, source, linear, angular, valid_ms: VALID_MS };
            serde_json::to_string(&motion).unwrap_or_default().into()
        };
        // The attendant is behind a test move, whatever the signal is.
        let (test, json) = (test.map(|test| json(&test, SourceKind::Live)), json(&view, source));
        self.latest.send_replace(Some(Sent { json, view, test, made_at: now }));
        self.seq += 1;
        self.made_at.truncate(REMEMBERED);
        self.made_at.push_front(now);
        is_news
    }

    /// Long ago for a message that is forgotten, or has not been sent.
    pub fn made_at(&self, seq: u64) -> f64 {
        let age = self.seq.checked_sub(seq).and_then(|age| usize::try_from(age).ok()?.checked_sub(1));
        age.and_then(|age| self.made_at.get(age).copied()).unwrap_or(f64::NEG_INFINITY)
    }

    pub fn subscribe(&self) -> watch::Receiver<Option<Sent>> {
        self.latest.subscribe()
    }

    /// Subscribers get the last message, and then the end.
    pub fn close(&mut self) {
        self.latest = watch::Sender::default();
    }
}
