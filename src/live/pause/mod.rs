//! The reasons to hold the command at rest. Whichever applies, the engine is paused and says so.

mod stop_file;

use super::decider::{EngineHandle, Order};
use super::status_changes::Changes;
use crate::error::{Error, Result};
use crate::os::threads::lock;
use crate::os::threads::{off_thread, to_completion};
use std::path::Path;
use std::sync::{Arc, Mutex};
use stop_file::StopFile;

const STOPPED: &str = "The stop is on. Nothing steers until someone resumes.";
const CHECK_DUE: &str = "Today's check is not done yet. Nothing steers or arms until it is.";
const CHECK_FAILED: &str = "Today's check found that the model does not work well today. Practise, and check again.";

/// What today's check allows the models in use to do.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, PartialOrd, Ord)]
pub enum Clearance {
    Due,
    PracticeOnly,
    #[default]
    Cleared,
}

#[derive(Clone)]
pub struct Holds(Arc<Shared>);

struct Shared {
    reasons: Mutex<Reasons>,
    latch: StopFile,
    /// Held while the latch's file changes, so that it ends up matching the last request.
    latch_turn: tokio::sync::Mutex<()>,
    engine: EngineHandle,
    changes: Changes,
}

#[derive(Default)]
struct Reasons {
    stopped: bool,
    /// Whether every stop since the last resuming was part of the work.
    is_routine: bool,
    /// How often stop has been pressed.
    presses: u64,
    cueing: Option<&'static str>,
    clearance: Clearance,
    latch_trouble: Option<String>,
}

impl Reasons {
    fn first(&self) -> Option<String> {
        self.stopped
            .then_some(STOPPED)
            .or(self.cueing)
            .or((self.clearance == Clearance::Due).then_some(CHECK_DUE))
            .map(String::from)
    }
}

impl Holds {
    pub fn new(latch: &Path, engine: EngineHandle, changes: Changes) -> Self {
        let latch = StopFile::new(latch);
        let latch_trouble = latch.rehearse().err().map(latch_alarm);
        let reasons = Mutex::new(Reasons {
            stopped: latch.is_set(),
            is_routine: latch.is_routine(),
            latch_trouble,
            ..Reasons::default()
        });
        let holds = Self(Arc::new(Shared { reasons, latch, latch_turn: Default::default(), engine, changes }));
        // Queued before the engine starts, so that its first message already honours the latch.
        drop(holds.change(|_| {}));
        holds
    }

    /// Latches the stop. The engine hears first; the disk may take its time, or fail and raise an alarm.
    pub async fn stop(&self) -> Result<()> {
        self.latch(false).await
    }

    /// The same as part of the work, such as after a calibration, which nobody should take for an emergency.
    pub async fn stop_routinely(&self) -> Result<()> {
        self.latch(true).await
    }

    async fn latch(&self, is_routine: bool) -> Result<()> {
        let held = self.change(|reasons| {
            reasons.is_routine = is_routine && (reasons.is_routine || !reasons.stopped);
            (reasons.stopped, reasons.presses) = (true, reasons.presses + 1);
        });
        let holds = self.clone();
        to_completion(async move {
            let _turn = holds.0.latch_turn.lock().await;
            let kept = holds
                .with_latch(if holds.is_routinely_stopped() { StopFile::set_routinely } else { StopFile::set })
                .await;
            lock(&holds.0.reasons).latch_trouble = kept.err().map(latch_alarm);
            held.await
        })
        .await
    }

    /// A stop that comes while this waits for the disk wins.
    pub async fn resume(&self) -> Result<()> {
        let (holds, presses) = (self.clone(), lock(&self.0.reasons).presses);
        to_completion(async move {
            let _turn = holds.0.latch_turn.lock().await;
            holds.with_latch(StopFile::clear).await?;
            holds.change(|reasons| reasons.stopped &= reasons.presses != presses).await
        })
        .await
    }

    /// Imagery on cue is not meant to move anything. `None` lets go.
    pub fn hold_for_cues(&self, reason: Option<&'static str>) {
        drop(self.change(|reasons| reasons.cueing = reason));
    }

    pub fn set_clearance(&self, clearance: Clearance) {
        drop(self.change(|reasons| reasons.clearance = clearance));
    }

    pub fn clearance(&self) -> Clearance {
        lock(&self.0.reasons).clearance
    }

    /// Why the pilot may not be armed. There is one reason more than for holding the command.
    pub fn arming_refusal(&self) -> Option<String> {
        self.reason().or_else(|| (self.clearance() == Clearance::PracticeOnly).then(|| CHECK_FAILED.into()))
    }

    pub fn is_stopped(&self) -> bool {
        lock(&self.0.reasons).stopped
    }

    pub fn is_cueing(&self) -> bool {
        lock(&self.0.reasons).cueing.is_some()
    }

    pub fn is_routinely_stopped(&self) -> bool {
        let reasons = lock(&self.0.reasons);
        reasons.stopped && reasons.is_routine
    }

    /// Why the command is held at rest, if it is.
    pub fn reason(&self) -> Option<String> {
        lock(&self.0.reasons).first()
    }

    pub fn alarm(&self) -> Option<String> {
        lock(&self.0.reasons).latch_trouble.clone()
    }

    fn change(&self, change: impl FnOnce(&mut Reasons)) -> impl Future<Output = Result<()>> + 'static {
        let mut reasons = lock(&self.0.reasons);
        change(&mut reasons);
        self.0.changes.announce();
        self.0.engine.order(Order::Hold(reasons.first()))
    }

    async fn with_latch(&self, action: fn(&StopFile) -> Result<()>) -> Result<()> {
        let shared = self.0.clone();
        off_thread(move || action(&shared.latch)).await
    }
}

fn latch_alarm(error: Error) -> String {
    format!("A stop would be forgotten at a restart. {error} Or set state_dir under [session].")
}
