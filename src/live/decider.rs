//! The engine's thread. It sleeps until there are samples, an order or a deadline, and does no I/O.

use super::Live;
use super::input::Feed;
use super::input::OnFailure;
use crate::engine::Engine;
use crate::error::{Error, Result};
use crate::model::Model;
use crate::os::clock;
use crate::os::threads::spawn;
use crossbeam_channel::{Receiver, Sender};
use ringbuf::HeapCons;
use ringbuf::traits::Consumer;
use std::sync::atomic::{AtomicU64, Ordering};
use std::sync::{Arc, OnceLock};
use std::thread::JoinHandle;
use std::time::Duration;
use tokio::sync::oneshot;

const LONGEST_SLEEP_S: f64 = 0.2;
const DRILL_AFTER_S: f64 = 5.0;

/// A fault on purpose, for proving that a controller stops.
#[derive(Debug, Clone, Copy, clap::ValueEnum)]
pub enum Drill {
    EnginePanic,
    EngineStall,
}

pub enum Order {
    /// Pause for this reason, or resume.
    Hold(Option<String>),
    /// The model and the switch model.
    Switch(Box<[Option<Model>; 2]>),
}

type Request = (Order, oneshot::Sender<Result<()>>);

/// How other threads reach the engine's.
#[derive(Clone)]
pub struct EngineHandle(Arc<Shared>);

struct Shared {
    orders: Sender<Request>,
    inbox: Receiver<Request>,
    thread: OnceLock<JoinHandle<()>>,
    turns: AtomicU64,
}

impl EngineHandle {
    pub fn new() -> Self {
        let (orders, inbox) = crossbeam_channel::unbounded();
        Self(Arc::new(Shared { orders, inbox, thread: OnceLock::new(), turns: AtomicU64::new(0) }))
    }

    pub fn wake(&self) {
        self.0.thread.get().inspect(|thread| thread.thread().unpark());
    }

    /// Sends the order at once. The future ends when its effect has been published.
    pub fn order(&self, order: Order) -> impl Future<Output = Result<()>> + use<> {
        let (reply, answer) = oneshot::channel();
        let _ = self.0.orders.send((order, reply));
        self.wake();
        async { answer.await.unwrap_or_else(|_| Err(Error::Output("The session is ending; start it again.".into()))) }
    }

    /// Grows for as long as the engine makes progress.
    pub fn turns(&self) -> u64 {
        self.0.turns.load(Ordering::Relaxed)
    }

    pub fn has_ended(&self) -> bool {
        self.0.thread.get().is_some_and(JoinHandle::is_finished)
    }
}

pub struct Decider {
    engine: Engine,
    live: Live,
    ring: HeapCons<Feed>,
    /// When the newest sample arrived.
    arrived: Option<f64>,
    suspended: f64,
}

impl Decider {
    pub fn new(engine: Engine, live: Live, ring: HeapCons<Feed>) -> Self {
        Self { engine, live, ring, arrived: None, suspended: clock::suspended() }
    }

    pub fn start(self, drill: Option<Drill>, on_failure: OnFailure) -> Result<()> {
        let handle = self.live.engine.clone();
        let _ = handle.0.thread.set(spawn("engine", move || self.run(drill, on_failure))?);
        Ok(())
    }

    fn run(mut self, drill: Option<Drill>, on_failure: OnFailure) {
        let started = clock::now();
        while self.live.shutdown.is_running() {
            let now = clock::now();
            match drill.filter(|_| now - started > DRILL_AFTER_S) {
                Some(Drill::EnginePanic) => panic!("this is a drill"),
                Some(Drill::EngineStall) => std::thread::sleep(Duration::MAX),
                None => {}
            }
            self.live.engine.0.turns.fetch_add(1, Ordering::Relaxed);
            self.notice_suspension(now);
            // Orders come first, so that a stop never waits behind samples.
            if let Ok((order, reply)) = self.live.engine.0.inbox.try_recv() {
                let outcome = self.obey(order, now);
                self.publish(now);
                let _ = reply.send(outcome);
            } else if let Some(feed) = self.ring.try_pop() {
                self.take(feed, now, on_failure);
                self.publish(now);
            } else {
                self.engine.tick(now);
                self.publish(now);
                std::thread::park_timeout(Duration::from_secs_f64(
                    (self.engine.deadline() - now).clamp(0.0, LONGEST_SLEEP_S),
                ));
            }
        }
    }

    /// The monotonic clock stands still while the machine sleeps, so old samples would look fresh.
    fn notice_suspension(&mut self, now: f64) {
        let suspended = clock::suspended();
        if suspended - std::mem::replace(&mut self.suspended, suspended) > LONGEST_SLEEP_S {
            self.engine.lose_signal("The computer was suspended.", now);
        }
    }

    fn obey(&mut self, order: Order, now: f64) -> Result<()> {
        match order {
            Order::Hold(Some(reason)) => self.engine.pause(&reason, now),
            Order::Hold(None) => self.engine.resume(now),
            Order::Switch(models) => {
                let [model, switch] = *models;
                return self.engine.set_models(model, switch, now);
            }
        }
        Ok(())
    }

    fn take(&mut self, feed: Feed, now: f64, on_failure: OnFailure) {
        match feed {
            Feed::Opened(stream) => {
                // At the start this is a mistake in the config. Later the stream says why, and may come right again.
                if let (Err(error), None, OnFailure::End) =
                    (self.engine.open_advising(&stream, now), self.arrived, on_failure)
                {
                    self.live.shutdown.end(Some(error));
                }
            }
            Feed::Samples { chunk, arrived } => {
                self.arrived = Some(arrived);
                self.engine.push(&chunk, now);
            }
            Feed::Lost(reason) => self.engine.lose_signal(&reason, now),
        }
    }

    fn publish(&mut self, made_at: f64) {
        for mut decision in self.engine.decisions() {
            decision.latency_us = Some(self.arrived.map_or(0.0, |arrived| (clock::now() - arrived) * 1e6) as u64);
            self.live.outputs.publish(decision, made_at);
        }
    }
}
