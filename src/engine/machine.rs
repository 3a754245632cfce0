//! The states, and the rule that only `active` steers.

use super::judge::Judge;
use super::windows::Windower;
use super::{Decision, Scores, Settings, State};
use crate::error::Result;
use crate::model::Model;
use crate::model::pipeline::Shape;
use crate::signal::continuity::{Break, Timeline};
use crate::signal::{Chunk, StreamInfo, channels};

/// A sample may be older than the signal timeout by this much, for the link's own delay.
const TRANSIT_S: f64 = 0.2;
/// A decision is valid for one hop and this much more, for a bursty link.
const GRACE_MS: f64 = 250.0;
/// The rate at which hops are counted when there is no model.
const IDLE_RATE: f64 = 128.0;

const LATE: &str = "Samples arrive too late to act on, and are dropped. Check the link and the computer's load.";
const UNPROVEN: &str =
    "This model did not beat chance on held-out data, so it does not steer. Record more and train again.";

/// Turns samples into decisions.
///
/// Times are seconds on any steady clock, the same for `now` and for the samples. After each call,
/// collect what it produced with [`Engine::decisions`]. Call [`Engine::tick`] by [`Engine::deadline`],
/// whether or not samples arrive.
pub struct Engine {
    settings: Settings,
    judge: Option<Judge>,
    stream: Option<StreamInfo>,
    windower: Option<Windower>,
    timeline: Timeline,
    stopped: Option<String>,
    paused: Option<String>,
    /// Why there is no signal; `None` while fresh samples arrive.
    silence: Option<String>,
    /// What emptied the window, if it was a break in the signal.
    broken_by: Option<Break>,
    /// The model's objection to the latest window.
    doubt: Option<String>,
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
        settings.validate()?;
        Ok(Self {
            judge: model.map(|model| Judge::new(model, &settings)).transpose()?,
            settings,
            stream: None,
            windower: None,
            timeline: Timeline::default(),
            stopped: None,
            paused: None,
            silence: Some("Waiting for the first samples.".into()),
            broken_by: None,
            doubt: None,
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
        self.stream = Some(stream.clone());
        self.timeline.restart(stream.rate);
        let windower = self.windower_for(self.judge.as_ref(), stream);
        let reason =
            windower.as_ref().map_or_else(ToString::to_string, |_| format!("{} has sent no samples yet.", stream.name));
        self.windower = None;
        self.lose_signal(&reason, now);
        self.windower = Some(windower?);
        Ok(())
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
        if self.windower.is_some() && self.silence.take().is_some() {
            self.state = State::WarmingUp;
        }
        self.consume(chunk, f64::NEG_INFINITY);
    }

    /// Lets time pass: notices silence, and keeps messages coming through it.
    pub fn tick(&mut self, now: f64) {
        self.now = now;
        if self.has_timed_out(now) {
            let advice = match self.chunk_s > self.timeout_s() {
                true => "They come in larger chunks than that: choose smaller ones, or raise signal_timeout_ms.",
                false => "Check that the headset is on and in range.",
            };
            self.lose_signal(&format!("No samples for {} ms. {advice}", self.settings.signal_timeout_ms), now);
        }
        if now >= self.heartbeat_at() {
            self.emit(None);
        }
    }

    /// When [`Engine::tick`] next has something to do.
    pub fn deadline(&self) -> f64 {
        let timeout = if self.silence.is_none() { self.heard_at + self.timeout_s() } else { f64::INFINITY };
        timeout.min(self.heartbeat_at())
    }

    /// Reports that the source has failed, without waiting for the timeout.
    pub fn lose_signal(&mut self, reason: &str, now: f64) {
        self.now = now;
        self.forget_signal(None);
        self.timeline.interrupt();
        self.silence = Some(reason.into());
        self.emit_if_changed();
    }

    /// Holds the command at rest until [`Engine::resume`].
    pub fn pause(&mut self, reason: &str, now: f64) {
        (self.now, self.paused) = (now, Some(reason.into()));
        self.emit_if_changed();
    }

    /// Ends a pause. The window starts afresh, so that nothing imagined during the pause steers.
    pub fn resume(&mut self, now: f64) {
        self.now = now;
        if self.paused.take().is_some() {
            self.forget_signal(None);
        }
        self.emit_if_changed();
    }

    /// Ends the session for good, with a last `stopped` decision.
    pub fn stop(&mut self, reason: &str, now: f64) {
        (self.now, self.stopped) = (now, Some(reason.into()));
        self.emit_if_changed();
    }

    /// Changes the model. On an error the old one goes on undisturbed.
    pub(crate) fn switch_model(&mut self, model: Option<Model>, now: f64) -> Result<()> {
        let judge = model.map(|model| Judge::new(model, &self.settings)).transpose()?;
        self.windower = self.stream.as_ref().map(|stream| self.windower_for(judge.as_ref(), stream)).transpose()?;
        (self.now, self.judge) = (now, judge);
        self.forget_signal(None);
        self.emit_if_changed();
        Ok(())
    }

    /// Takes out the decisions made so far, oldest first.
    pub fn decisions(&mut self) -> impl Iterator<Item = Decision> + '_ {
        self.outbox.drain(..)
    }

    fn windower_for(&self, judge: Option<&Judge>, stream: &StreamInfo) -> Result<Windower> {
        if let Some(judge) = judge {
            return judge.windower(stream);
        }
        let shape =
            Shape { channels: channels::eeg_labels(&stream.labels()), rate: IDLE_RATE, window: 2 * IDLE_RATE as usize };
        Windower::new(stream, &shape, self.settings.hop, Vec::new())
    }

    fn consume(&mut self, chunk: &Chunk, oldest_fresh: f64) {
        let (Some(stream), Some(_)) = (&self.stream, &self.windower) else { return };
        if chunk.samples.len() != chunk.times.len() * stream.channels.len() {
            return self.lose_signal("The samples do not match the stream's channels.", self.now);
        }
        if chunk.gap_before && self.timeline.newest().is_some() {
            self.timeline.interrupt();
            self.forget_signal(Some(Break::Gap));
        }
        for (time, frame) in chunk.frames() {
            // Once late, samples must be well within the limit, or a delay close to it would flicker.
            let margin = if self.silence.as_deref() == Some(LATE) { TRANSIT_S } else { 0.0 };
            if time < oldest_fresh + margin || !time.is_finite() {
                self.drop_late_sample();
                continue;
            }
            if let Some(found) = self.timeline.advance(time) {
                self.forget_signal(Some(found));
            }
            (self.silence, self.heard_at) = (None, self.now);
            let Some(windower) = &mut self.windower else { return };
            if windower.push(frame, &chunk.contact) {
                let opinion = self.judge.as_mut().map(|judge| judge.assess(windower));
                let p;
                (p, self.doubt) = opinion.map_or((None, None), |opinion| (opinion.p, opinion.doubt));
                self.emit(p);
            } else if self.current_state() != self.state && self.state != State::PoorSignal {
                // Trouble is announced at once, but recovery waits for a window to go with it.
                self.emit(None);
            }
        }
    }

    fn drop_late_sample(&mut self) {
        if self.silence.as_deref() != Some(LATE) {
            let announced = self.state == State::NoSignal;
            self.lose_signal(LATE, self.now);
            // A backlog is gone before the next heartbeat could mention it.
            if announced {
                self.emit(None);
            }
        }
    }

    fn forget_signal(&mut self, cause: Option<Break>) {
        self.windower.iter_mut().for_each(Windower::reset);
        self.judge.iter_mut().for_each(Judge::reset);
        (self.broken_by, self.doubt) = (cause, None);
    }

    fn current_state(&self) -> State {
        let proven = |judge: &Judge| judge.model().card.proven || self.settings.allow_unproven;
        match &self.windower {
            _ if self.stopped.is_some() => State::Stopped,
            _ if self.paused.is_some() => State::Paused,
            None => State::NoSignal,
            _ if self.silence.is_some() => State::NoSignal,
            Some(windower) if !windower.is_clean() || self.doubt.is_some() => State::PoorSignal,
            Some(windower) if !windower.is_full() => State::WarmingUp,
            _ if self.judge.as_ref().is_some_and(|judge| !judge.is_ready()) => State::WarmingUp,
            _ if !self.judge.as_ref().is_some_and(proven) => State::Unproven,
            _ => State::Active,
        }
    }

    fn reason(&self) -> Option<String> {
        match self.state {
            State::Stopped => self.stopped.clone(),
            State::Paused => self.paused.clone(),
            State::NoSignal => self.silence.clone(),
            State::PoorSignal => {
                let faulty = self.windower.as_ref().filter(|windower| !windower.is_clean());
                let sentences: Vec<String> =
                    faulty.map(Windower::describe_faults).into_iter().chain(self.doubt.clone()).collect();
                Some(sentences.join(" "))
            }
            State::WarmingUp => {
                Some(match (self.judge.as_ref().and_then(Judge::describe_recentring), self.broken_by) {
                    (Some(recentring), _) => recentring,
                    (None, Some(cause)) => format!("{}; collecting a fresh window.", cause.describe()),
                    (None, None) => "Collecting the first window of signal.".into(),
                })
            }
            State::Unproven => Some(match &self.judge {
                Some(_) => UNPROVEN.into(),
                None => "There is no model yet. Calibrate and train one.".into(),
            }),
            State::Active => None,
        }
    }

    fn emit_if_changed(&mut self) {
        if self.current_state() != self.state {
            self.emit(None);
        }
    }

    /// The only place that makes a decision. A command needs `active` and a fresh window's `p`.
    fn emit(&mut self, p: Option<Scores>) {
        self.state = self.current_state();
        let valid_ms = (1000.0 * self.hop_s() + GRACE_MS).round() as u32;
        let mut decision = Decision::resting(self.seq, self.timeline.elapsed(), self.state, self.reason(), valid_ms);
        if let Some(judge) = &mut self.judge {
            decision.p_by_command = p.is_some().then(|| judge.p_by_command());
            if p.is_some() && matches!(self.state, State::Active | State::Unproven) {
                let (command, evidence) = judge.accumulate();
                decision.evidence = Some(evidence);
                if self.state == State::Active {
                    decision.command = command;
                }
            } else {
                judge.drop_evidence();
            }
        }
        (decision.p, decision.stamp) = (p, self.timeline.newest());
        self.outbox.push(decision);
        (self.seq, self.sent_at) = (self.seq + 1, self.now);
    }

    fn has_timed_out(&self, now: f64) -> bool {
        self.silence.is_none() && now >= self.heard_at + self.timeout_s()
    }

    /// With signal, samples set the pace; the clock steps in only while a hop cannot complete.
    fn heartbeat_at(&self) -> f64 {
        let waiting = match self.state {
            _ if self.silence.is_some() => 0.0,
            // A break would have ended these, and a message without a window would cost the evidence.
            State::Active | State::Unproven => self.timeout_s() + TRANSIT_S,
            _ => GRACE_MS / 2000.0,
        };
        self.sent_at + self.hop_s() + waiting
    }

    fn hop_s(&self) -> f64 {
        self.settings.hop as f64 / self.judge.as_ref().map_or(IDLE_RATE, |judge| judge.model().rate())
    }

    fn timeout_s(&self) -> f64 {
        f64::from(self.settings.signal_timeout_ms) / 1000.0
    }
}
