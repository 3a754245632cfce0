//! What the threads and requests of one session share.

use super::clinic::calibration::Calibration;
use super::clinic::models::Selection;
use super::clinic::trainer::Trainer;
use super::config::Config;
use super::latch::Latch;
use super::live::Feed;
use super::live::decider::{EngineHandle, Order};
use super::live::electrodes::Electrodes;
use super::live::outlets::Outlets;
use super::live::publisher::Publisher;
use super::lock;
use super::metrics::Metrics;
use super::recorder::{Entry, Recorder};
use crate::engine::Decision;
use crate::error::{Error, Result};
use crate::source::simulator::Mind;
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Arc, Condvar, Mutex};
use std::time::Duration;
use tokio::sync::{Notify, broadcast, watch};

const STOPPED: &str = "The stop is on. Nothing steers until someone resumes.";
const CALIBRATING: &str = "Calibration is running.";

pub struct Session {
    pub config: Config,
    pub engine: EngineHandle,
    pub publisher: Publisher,
    pub outlets: Outlets,
    pub recorder: Option<Recorder>,
    pub metrics: Metrics,
    pub electrodes: Mutex<Electrodes>,
    /// The raw signal, for the console's traces.
    pub traces: broadcast::Sender<Feed>,
    /// Ticks when the status changes in a way that a console should show at once.
    pub changes: watch::Sender<()>,
    pub models: Selection,
    pub calibration: Calibration,
    pub trainer: Trainer,
    /// The simulated person, when the source is the simulator.
    pub mind: Option<Mind>,
    holds: Mutex<Holds>,
    latch: Latch,
    /// Held while the latch's file changes, so that it ends up matching the last request.
    latch_turn: tokio::sync::Mutex<()>,
    ending: Ending,
}

/// The reasons to pause.
struct Holds {
    stopped: bool,
    /// How often stop has been pressed.
    presses: u64,
    calibrating: bool,
    latch_trouble: Option<String>,
}

#[derive(Default)]
struct Ending {
    begun: AtomicBool,
    failure: Mutex<Option<Error>>,
    threads: Condvar,
    main: Notify,
}

impl Session {
    pub fn new(
        config: Config,
        outlets: Outlets,
        recorder: Option<Recorder>,
        models: Selection,
        mind: Option<Mind>,
    ) -> Self {
        let latch = Latch::new(&config.latch);
        let holds = Holds {
            stopped: latch.is_set(),
            presses: 0,
            calibrating: false,
            latch_trouble: latch.rehearse().err().map(latch_alarm),
        };
        let session = Self {
            config,
            engine: EngineHandle::new(),
            publisher: Publisher::new(),
            outlets,
            recorder,
            metrics: Metrics::new(),
            electrodes: Mutex::default(),
            traces: broadcast::Sender::new(256),
            changes: watch::Sender::new(()),
            models,
            calibration: Calibration::default(),
            trainer: Trainer::default(),
            mind,
            holds: Mutex::new(holds),
            latch,
            latch_turn: tokio::sync::Mutex::default(),
            ending: Ending::default(),
        };
        // Queued before the engine starts, so that its first message already honours the latch.
        drop(session.change_holds(|_| {}));
        session
    }

    pub fn publish(&self, decision: Decision, made_at: f64) {
        if let Some(message) = self.publisher.publish(decision, made_at) {
            self.outlets.publish(&message);
            self.metrics.count(&message.decision);
            self.record(Entry::Decision(message));
        }
    }

    pub fn record(&self, entry: Entry) {
        self.recorder.as_ref().inspect(|recorder| recorder.send(entry));
    }

    pub fn announce_change(&self) {
        self.changes.send_replace(());
    }

    /// Latches the stop. The engine hears first; the disk may take its time, or fail and raise an alarm.
    pub async fn stop(self: Arc<Self>) -> Result<()> {
        let held = self.change_holds(|holds| (holds.stopped, holds.presses) = (true, holds.presses + 1));
        let _turn = self.latch_turn.lock().await;
        let kept = self.with_latch(Latch::set).await;
        lock(&self.holds).latch_trouble = kept.err().map(latch_alarm);
        held.await
    }

    /// A stop that comes while this waits for the disk wins.
    pub async fn resume(self: Arc<Self>) -> Result<()> {
        let presses = lock(&self.holds).presses;
        let _turn = self.latch_turn.lock().await;
        self.with_latch(Latch::clear).await?;
        self.change_holds(|holds| holds.stopped &= holds.presses != presses).await
    }

    /// Imagery on cue is not meant to move anything.
    pub fn hold_for_calibration(&self, calibrating: bool) {
        drop(self.change_holds(|holds| holds.calibrating = calibrating));
    }

    pub fn is_stopped(&self) -> bool {
        lock(&self.holds).stopped
    }

    /// What needs a person's attention, as sentences.
    pub fn alarms(&self) -> Vec<String> {
        let latch = lock(&self.holds).latch_trouble.clone();
        self.recorder.as_ref().and_then(Recorder::alarm).into_iter().chain(latch).collect()
    }

    fn change_holds(&self, change: impl FnOnce(&mut Holds)) -> impl Future<Output = Result<()>> + 'static {
        let mut holds = lock(&self.holds);
        change(&mut holds);
        self.announce_change();
        let reason = holds.stopped.then_some(STOPPED).or(holds.calibrating.then_some(CALIBRATING));
        self.engine.order(Order::Hold(reason.map(String::from)))
    }

    async fn with_latch(self: &Arc<Self>, action: fn(&Latch) -> Result<()>) -> Result<()> {
        let session = self.clone();
        off_thread(move || action(&session.latch)).await
    }

    /// Begins the shutdown. The first call's `failure` becomes the program's error.
    pub fn end(&self, failure: Option<Error>) {
        let mut slot = lock(&self.ending.failure);
        if !self.ending.begun.swap(true, Ordering::SeqCst) {
            *slot = failure;
        }
        self.ending.threads.notify_all();
        self.ending.main.notify_one();
        self.engine.wake();
    }

    pub fn is_running(&self) -> bool {
        !self.ending.begun.load(Ordering::SeqCst)
    }

    /// Sleeps, waking early at the end. Returns whether the session is still running.
    pub fn wait(&self, duration: Duration) -> bool {
        if !duration.is_zero() {
            drop(self.ending.threads.wait_timeout_while(lock(&self.ending.failure), duration, |_| self.is_running()));
        }
        self.is_running()
    }

    /// Waits for [`Self::end`], and takes its failure.
    pub async fn ended(&self) -> Option<Error> {
        self.ending.main.notified().await;
        lock(&self.ending.failure).take()
    }
}

fn latch_alarm(error: Error) -> String {
    format!("A stop would be forgotten at a restart. {error} Or set state_dir under [session].")
}

/// Runs file work away from the server's thread, which also sends the decisions.
pub async fn off_thread<T: Send + 'static>(work: impl FnOnce() -> Result<T> + Send + 'static) -> Result<T> {
    outcome(tokio::task::spawn_blocking(work)).await
}

/// Finishes even if the client hangs up halfway.
pub async fn to_completion<T: Send + 'static>(work: impl Future<Output = Result<T>> + Send + 'static) -> Result<T> {
    outcome(tokio::spawn(work)).await
}

async fn outcome<T>(task: tokio::task::JoinHandle<Result<T>>) -> Result<T> {
    task.await.unwrap_or_else(|_| Err(Error::Output("The request crashed; please report this.".into())))
}
