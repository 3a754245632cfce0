//! The engine: it keeps the time, notices silence and breaks, and sends each decision.

use super::lanes::Lanes;
use super::reasons::{self, LATE};
use super::status::Status;
use super::{Decision, Settings, State};
use crate::error::{Error, Result};
use crate::model::Model;
use crate::signal::continuity::{Break, Timeline};
use crate::signal::{Chunk, StreamInfo};

/// A sample may be older than the signal timeout by this much, for the link's own delay.
const TRANSIT_S: f64 = 0.2;
/// A decision is valid for one hop and this much more, for a bursty link.
const GRACE_MS: f64 = 250.0;

/// Turns samples into decisions.
///
/// Times are seconds on any steady clock, the same for `now` and for the samples. After each call,
/// collect what it produced with [`Engine::decisions`]. Call [`Engine::tick`] by [`Engine::deadline`],
/// whether or not samples arrive.
pub struct Engine {
    settings: Settings,
    lanes: Lanes,
    stream: Option<StreamInfo>,
    timeline: Timeline,
    status: Status,
    /// As last announced.
    state: State,
    seq: u64,
    now: f64,
    heard_at: f64,
    /// How much signal the last chunk held, in seconds.
    chunk_s: f64,
    sent_at: f64,
    outbox: Vec<Decision>,
}

impl Engine {
    /// An engine in `no_signal`. Without a model it watches the signal and always rests.
    pub fn new(model: Option<Model>, settings: Settings) -> Result<Self> {
        Self::with_switch(model, None, settings)
    }

    /// Like [`Engine::new`], with a second model whose presses go into the same decisions.
    /// That one must be a face or imagery switch.
    pub fn with_switch(model: Option<Model>, switch: Option<Model>, settings: Settings) -> Result<Self> {
        settings.validate()?;
        let (silence, allow_unproven) = (Some(reasons::WAITING.into()), settings.allow_unproven);
        Ok(Self {
            lanes: Lanes::new(model, switch, &settings)?,
            settings,
            stream: None,
            timeline: Timeline::default(),
            status: Status { stopped: None, paused: None, silence, broken_by: None, allow_unproven },
            state: State::NoSignal,
            seq: 0,
            now: f64::NEG_INFINITY,
            heard_at: f64::NEG_INFINITY,
            chunk_s: 0.0,
            sent_at: f64::NEG_INFINITY,
            outbox: Vec::with_capacity(8),
        })
    }

    /// Announces the layout of the chunks to come, at the start and after every reconnect.
    /// If the model cannot read it, the state is `no_signal` until a stream that it can read is opened.
    pub fn open(&mut self, stream: &StreamInfo, now: f64) -> Result<()> {
        self.open_advising(stream, now).map_err(Error::into_its_kind)
    }

    pub(crate) fn open_advising(&mut self, stream: &StreamInfo, now: f64) -> Result<()> {
        self.stream = Some(stream.clone());
        self.timeline.restart(stream.rate);
        let opened = self.lanes.open(stream);
        self.lose_signal(&opened.as_ref().map_or_else(Error::for_console, |()| reasons::opened(&stream.name)), now);
        opened
    }

    /// Takes live samples. Those that are too old by `now` are dropped.
    pub fn push(&mut self, chunk: &Chunk, now: f64) {
        if self.has_timed_out(now) {
            self.tick(now);
        }
        self.now = now;
        self.chunk_s = self.stream.as_ref().map_or(0.0, |stream| chunk.times.len() as f64 / stream.rate);
        self.consume(chunk, now - self.timeout_s() - TRANSIT_S);
    }

    /// Takes samples from a file, where nothing is late.
    pub(crate) fn push_recorded(&mut self, chunk: &Chunk) {
        if self.lanes.are_open() && self.status.silence.take().is_some() {
            self.state = State::WarmingUp;
        }
        self.consume(chunk, f64::NEG_INFINITY);
    }

    /// Lets time pass: notices silence, and keeps messages coming through it.
    pub fn tick(&mut self, now: f64) {
        self.now = now;
        if self.has_timed_out(now) {
            let reason = reasons::timed_out(self.settings.signal_timeout_ms, self.chunk_s > self.timeout_s());
            self.lose_signal(&reason, now);
        }
        if now >= self.heartbeat_at() {
            self.emit(false);
        }
    }

    /// When [`Engine::tick`] next has something to do.
    pub fn deadline(&self) -> f64 {
        let timeout = if self.status.silence.is_none() { self.heard_at + self.timeout_s() } else { f64::INFINITY };
        timeout.min(self.heartbeat_at())
    }

    /// Reports that the source has failed, without waiting for the timeout.
    pub fn lose_signal(&mut self, reason: &str, now: f64) {
        self.now = now;
        self.forget_signal(None);
        self.timeline.interrupt();
        self.status.silence = Some(reason.into());
        self.emit_if_changed();
    }

    /// Holds the command at rest, and the switch open, until [`Engine::resume`].
    pub fn pause(&mut self, reason: &str, now: f64) {
        self.now = now;
        let has_new_reason = self.status.paused.replace(reason.into()).is_some_and(|earlier| earlier != reason);
        if has_new_reason && self.state == State::Paused {
            self.emit(false);
        }
        self.emit_if_changed();
    }

    /// Ends a pause. The window starts afresh, so that nothing imagined during the pause steers.
    pub fn resume(&mut self, now: f64) {
        self.now = now;
        if self.status.paused.take().is_some() {
            self.forget_signal(None);
        }
        self.emit_if_changed();
    }

    /// Ends the session for good, with a last `stopped` decision.
    pub fn stop(&mut self, reason: &str, now: f64) {
        (self.now, self.status.stopped) = (now, Some(reason.into()));
        self.emit_if_changed();
    }

    /// Changes both models at once. On an error the old ones go on undisturbed.
    pub(crate) fn set_models(&mut self, model: Option<Model>, switch: Option<Model>, now: f64) -> Result<()> {
        let mut lanes = Lanes::new(model, switch, &self.settings)?;
        self.stream.iter().try_for_each(|stream| lanes.open(stream))?;
        (self.now, self.lanes) = (now, lanes);
        self.forget_signal(None);
        self.emit_if_changed();
        Ok(())
    }

    /// Takes out the decisions made so far, oldest first.
    pub fn decisions(&mut self) -> impl Iterator<Item = Decision> + '_ {
        self.outbox.drain(..)
    }

    fn consume(&mut self, chunk: &Chunk, oldest_fresh: f64) {
        let Some(stream) = self.stream.as_ref().filter(|_| self.lanes.are_open()) else { return };
        if chunk.samples.len() != chunk.times.len() * stream.channels.len() {
            return self.lose_signal(reasons::WRONG_WIDTH, self.now);
        }
        if chunk.gap_before && self.timeline.newest().is_some() {
            self.timeline.interrupt();
            self.forget_signal(Some(Break::Gap));
        }
        for (time, frame) in chunk.frames() {
            // Once late, samples must be well within the limit, or a delay close to it would flicker.
            let margin = if self.status.silence.as_deref() == Some(LATE) { TRANSIT_S } else { 0.0 };
            if time < oldest_fresh + margin || !time.is_finite() {
                self.drop_late_sample();
                continue;
            }
            if let Some(found) = self.timeline.advance(time) {
                self.forget_signal(Some(found));
            }
            (self.status.silence, self.heard_at) = (None, self.now);
            if self.lanes.push(frame, &chunk.contact, self.timeline.elapsed()) {
                self.emit(true);
            } else if self.status.state(&self.lanes) != self.state && self.state != State::PoorSignal {
                // Trouble is announced at once, but recovery waits for a window to go with it.
                self.emit(false);
            }
        }
    }

    fn drop_late_sample(&mut self) {
        if self.status.silence.as_deref() != Some(LATE) {
            let announced = self.state == State::NoSignal;
            self.lose_signal(LATE, self.now);
            // A backlog is gone before the next heartbeat could mention it.
            if announced {
                self.emit(false);
            }
        }
    }

    fn forget_signal(&mut self, cause: Option<Break>) {
        self.lanes.reset();
        self.status.broken_by = cause;
    }

    fn emit_if_changed(&mut self) {
        if self.status.state(&self.lanes) != self.state {
            self.emit(false);
        }
    }

    /// The only place that makes a decision.
    fn emit(&mut self, after_hop: bool) {
        self.state = self.status.state(&self.lanes);
        let reason = reasons::for_state(self.state, &self.status, &self.lanes);
        let valid_ms = (1000.0 * self.lanes.hop_s() + GRACE_MS).round() as u32;
        let mut decision = Decision::resting(self.seq, self.timeline.elapsed(), self.state, reason, valid_ms);
        self.lanes.decide(&mut decision, after_hop);
        decision.stamp = self.timeline.newest();
        self.outbox.push(decision);
        (self.seq, self.sent_at) = (self.seq + 1, self.now);
    }

    fn has_timed_out(&self, now: f64) -> bool {
        self.status.silence.is_none() && now >= self.heard_at + self.timeout_s()
    }

    /// With signal, samples set the pace; the clock steps in only while a hop cannot complete.
    fn heartbeat_at(&self) -> f64 {
        let waiting = match self.state {
            _ if self.status.silence.is_some() => 0.0,
            // A break would have ended these, and a message without a window would cost the evidence.
            State::Active | State::Unproven => self.timeout_s() + TRANSIT_S,
            _ => GRACE_MS / 2000.0,
        };
        self.sent_at + self.lanes.hop_s() + waiting
    }

    fn timeout_s(&self) -> f64 {
        f64::from(self.settings.signal_timeout_ms) / 1000.0
    }
}
