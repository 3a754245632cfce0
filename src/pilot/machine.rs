//! The pilot's stages, and the rule that only a person's act starts a move.

use super::intent::{Act, Intent};
use super::key::{LAPSE_S, SeenKeys};
use super::scan::{Pace, Slot};
use super::{Choice, Controls, Key, Mode, Phase, Reading, Settings, VALID_MS, View, sentences};
use crate::engine::State;

/// A request to arm lapses, so that it cannot take effect long after whoever made it has turned away.
const ARMING_PATIENCE_S: f64 = 15.0;

enum Stage {
    Disarmed(String),
    /// Still disarmed: waiting for a moment of rest.
    Arming {
        until: f64,
    },
    /// Armed, but nothing counts until the person is at rest, and not before `until`.
    Settling {
        until: f64,
    },
    Scanning {
        since: f64,
    },
    Break {
        first_press: Option<f64>,
    },
    /// Waiting for a turn, a press or the key. A press before `deaf_until` was begun before this stage.
    Steering {
        deaf_until: f64,
    },
    Moving {
        choice: Choice,
        since: f64,
        length_s: f64,
        key: Option<HeldKey>,
    },
}

struct HeldKey {
    number: u64,
    lapses: f64,
}

/// Times are seconds on a steady clock. Call [`Pilot::tick`] several times within [`VALID_MS`]: a longer gap has
/// stopped the wheels, so it disarms.
pub struct Pilot {
    settings: Settings,
    controls: Option<Controls>,
    stage: Stage,
    intent: Intent,
    keys: SeenKeys,
    /// When the signal went bad, if the person has not had a clean rest since.
    troubled_since: Option<f64>,
    now: f64,
}

impl Pilot {
    pub fn new(settings: Settings, controls: Option<Controls>) -> Self {
        let (intent, keys) = Default::default();
        let stage = Stage::Disarmed(sentences::NEVER_ARMED.into());
        Self { settings, controls, stage, intent, keys, troubled_since: None, now: f64::NEG_INFINITY }
    }

    pub fn tick(&mut self, now: f64) {
        let held_up = now - self.now >= f64::from(VALID_MS) / 1000.0;
        self.now = now.max(self.now);
        if held_up {
            self.disarm(sentences::HELD_UP);
        }
        self.watch_signal();
        self.let_time_pass();
    }

    pub fn decide(&mut self, reading: Reading, now: f64) {
        self.tick(now);
        let act = self.intent.update(reading, self.now);
        self.watch_signal();
        if let Some(act) = act {
            self.obey(act);
        }
        self.let_time_pass();
    }

    /// Takes effect once the person is at rest. The error says why it cannot.
    pub fn arm(&mut self, now: f64) -> Result<(), String> {
        self.tick(now);
        if self.is_disarmed() {
            self.obstacle().map_or(Ok(()), Err)?;
            (self.stage, self.troubled_since) = (Stage::Arming { until: self.now + ARMING_PATIENCE_S }, None);
            self.let_time_pass();
        }
        Ok(())
    }

    /// Why it could not be armed now.
    pub fn obstacle(&self) -> Option<String> {
        match self.controls {
            None => Some(sentences::NO_MODEL.into()),
            Some(Controls { grade, mode, .. }) if grade < self.settings.min_grade => {
                Some(sentences::low_grade(grade, self.settings.min_grade, mode))
            }
            Some(_) => sentences::not_ready(self.intent.state(self.now)).map(String::from),
        }
    }

    /// If it is disarmed already, the first reason stands.
    pub fn disarm(&mut self, reason: &str) {
        if !self.is_disarmed() {
            self.stage = Stage::Disarmed(reason.into());
        }
    }

    pub fn set_controls(&mut self, controls: Option<Controls>) {
        self.disarm(sentences::NEW_MODEL);
        self.controls = controls;
    }

    pub fn report_key(&mut self, Key { key: number, held }: Key, now: f64) {
        self.tick(now);
        let (is_new, lapses) = (self.keys.insert(number), self.now + LAPSE_S);
        let by_attendant = self.mode() == Some(Mode::Steer);
        match &mut self.stage {
            Stage::Moving { key: Some(_), .. } if !held => self.end_move(),
            Stage::Moving { key: Some(key), .. } if key.number == number => key.lapses = lapses,
            Stage::Steering { .. } if held && is_new && by_attendant => {
                let (length_s, key) = (self.settings.hold_s, Some(HeldKey { number, lapses }));
                self.stage = Stage::Moving { choice: Choice::Forward, since: self.now, length_s, key };
            }
            _ => {}
        }
    }

    pub fn view(&self) -> View {
        let waiting = |reason| View::idle(Phase::Choosing, reason);
        match self.stage {
            Stage::Disarmed(ref reason) => View::idle(Phase::Disarmed, Some(reason)),
            Stage::Arming { .. } => View::idle(Phase::Disarmed, Some(sentences::ARMING)),
            Stage::Settling { .. } if !self.is_active() => waiting(Some(sentences::AWAITING_SIGNAL)),
            Stage::Settling { .. } => waiting(Some(sentences::AWAITING_REST)),
            Stage::Break { .. } => View { on_break: true, ..waiting(Some(sentences::ON_BREAK)) },
            Stage::Steering { .. } => waiting(None),
            Stage::Scanning { since } => match self.offer(since) {
                (choice, slot) if slot.is_shown => {
                    View::timed(Phase::Choosing, choice, self.pace().offer_s, slot.elapsed_s)
                }
                _ => waiting(None),
            },
            Stage::Moving { choice, since, length_s, .. } => {
                View::timed(Phase::Moving, choice, length_s, self.now - since)
            }
        }
    }

    pub fn settings(&self) -> &Settings {
        &self.settings
    }

    pub fn mode(&self) -> Option<Mode> {
        self.controls.map(|controls| controls.mode)
    }

    pub fn is_arming(&self) -> bool {
        matches!(self.stage, Stage::Arming { .. })
    }

    pub(super) fn is_active(&self) -> bool {
        self.intent.state(self.now) == Some(State::Active)
    }

    /// Whether the last act has let go, so that a new one would be noticed.
    pub(super) fn is_at_rest(&self) -> bool {
        self.intent.has_rested(0.0, self.now)
    }

    /// Whether a press would be taken as meant for the last move.
    pub(super) fn is_deaf(&self) -> bool {
        matches!(self.stage, Stage::Steering { deaf_until } if self.now < deaf_until)
    }

    fn is_disarmed(&self) -> bool {
        matches!(self.stage, Stage::Disarmed(_))
    }

    fn watch_signal(&mut self) {
        match self.intent.state(self.now) {
            Some(State::Active) if self.intent.has_rested(self.settings.rest_s, self.now) => self.troubled_since = None,
            Some(State::Active) => {}
            Some(State::WarmingUp) if self.is_arming() => {}
            Some(State::PoorSignal | State::WarmingUp) => {
                if self.now - *self.troubled_since.get_or_insert(self.now) >= self.settings.poor_signal_s {
                    self.disarm(sentences::LASTING_POOR_SIGNAL);
                }
                match &mut self.stage {
                    Stage::Disarmed(_) | Stage::Arming { .. } => {}
                    Stage::Break { first_press } => *first_press = None,
                    stage => *stage = Stage::Settling { until: self.now },
                }
            }
            state => self.disarm(sentences::disarmed_by(state)),
        }
    }

    fn let_time_pass(&mut self) {
        let (now, has_rested) = (self.now, self.intent.has_rested(self.quiet_s(), self.now));
        match &self.stage {
            Stage::Arming { until } if now >= *until => self.disarm(sentences::NO_REST),
            Stage::Arming { .. } if has_rested => self.begin_choosing(),
            Stage::Settling { until } if has_rested && now >= *until => self.begin_choosing(),
            Stage::Moving { since, length_s, .. } if now >= since + length_s => self.end_move(),
            Stage::Moving { key: Some(key), .. } if now >= key.lapses => self.end_move(),
            _ => {}
        }
    }

    fn obey(&mut self, act: Act) {
        let (now, mode) = (self.now, self.mode());
        match (&self.stage, act) {
            (Stage::Moving { .. }, Act::Press) => self.settle(),
            (_, Act::Turn(_)) if mode == Some(Mode::Scan) => {}
            (Stage::Steering { .. } | Stage::Moving { choice: Choice::Forward, .. }, Act::Turn(side)) => {
                self.start(side)
            }
            (Stage::Moving { .. }, Act::Turn(_)) => self.settle(),
            (Stage::Steering { .. }, Act::Press) if self.is_deaf() => self.settle(),
            (Stage::Steering { .. }, Act::Press) if mode == Some(Mode::SteerAndSwitch) => self.start(Choice::Forward),
            (&Stage::Scanning { since }, Act::Press) => match self.offer(since) {
                (_, slot) if !slot.takes_press => {}
                (Choice::Break, _) => self.stage = Stage::Break { first_press: None },
                (choice, _) => self.start(choice),
            },
            (&Stage::Break { first_press }, Act::Press) => match first_press {
                Some(first) if now - first <= self.pace().double_press_s => self.settle(),
                _ => self.stage = Stage::Break { first_press: Some(now) },
            },
            _ => {}
        }
    }

    fn start(&mut self, choice: Choice) {
        self.stage = Stage::Moving { choice, since: self.now, length_s: self.settings.length_of(choice), key: None };
    }

    /// A press that was meant to stop the move may still be on its way, and must not start another.
    fn end_move(&mut self) {
        match self.mode() {
            Some(Mode::Scan) => self.settle(),
            _ => self.stage = Stage::Steering { deaf_until: self.now + self.quiet_s() },
        }
    }

    /// Someone who wants to stop presses again and again, so only rest ends this.
    fn settle(&mut self) {
        self.stage = Stage::Settling { until: self.now + self.pace().late_s };
    }

    fn begin_choosing(&mut self) {
        self.stage = match self.mode() {
            Some(Mode::Scan) => Stage::Scanning { since: self.now },
            _ => Stage::Steering { deaf_until: self.now + self.pace().too_soon_s },
        };
    }

    fn offer(&self, since: f64) -> (Choice, Slot) {
        let (slot, options) = (self.pace().slot(self.now - since), &self.settings.options);
        (options[slot.number % options.len()], slot)
    }

    /// Rest for this long shows that no press is on its way.
    fn quiet_s(&self) -> f64 {
        self.settings.rest_s.max(self.pace().late_s)
    }

    fn pace(&self) -> Pace {
        let measured = self.controls.map(|controls| controls.delay_s);
        Pace::new(self.settings.offer_s, self.settings.delay_s.or(measured).unwrap_or_default())
    }
}
