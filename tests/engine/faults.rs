//! The invariant: no turn and no press from stale, missing or bad signal, nor after a stop.
//!
//! The signal always says left, with frequent gestures for a face model, so any lapse shows.
//! The test keeps its own account of how long the signal
//! has been sound, and knows nothing of the engine's states.

use super::*;
use intentd::State;
use proptest::prelude::*;

const WINDOW: usize = 256;
const GESTURE: usize = 160;

#[derive(Debug, Clone)]
enum Event {
    Sound(usize),
    Silence(f64),
    /// The next sample comes this much later with not even a tick between, as in a frozen process, or earlier.
    Shift(f64),
    Late(f64),
    Spoil {
        channel: usize,
        value: f64,
        samples: usize,
    },
    WrongWidth,
    Lose,
    Reconnect,
    Pause,
    Resume,
    Stop,
}

fn event() -> impl Strategy<Value = Event> {
    let spike = prop::sample::select(vec![f64::NAN, f64::NEG_INFINITY, 0.0, 8402.0, 1e5, -1e308]);
    prop_oneof![
        40 => (1usize..700).prop_map(Event::Sound),
        4 => (0.3..5.0).prop_map(Event::Silence),
        3 => (0.3..5.0).prop_map(Event::Shift),
        3 => (0.51..20.0).prop_map(Event::Late),
        3 => (-50.0..-0.6).prop_map(Event::Shift),
        4 => (0usize..14, spike, 1usize..100).prop_map(|(channel, value, samples)| Event::Spoil { channel, value, samples }),
        2 => (0usize..14, 16usize..400).prop_map(|(channel, samples)| Event::Spoil { channel, value: 4200.0, samples }),
        1 => Just(Event::WrongWidth),
        2 => Just(Event::Lose),
        2 => Just(Event::Reconnect),
        2 => Just(Event::Pause),
        6 => Just(Event::Resume),
        1 => Just(Event::Stop),
    ]
}

struct Trial {
    rig: Rig,
    position: usize,
    /// Sound samples in a row.
    sound: usize,
    paused: bool,
    stopped: bool,
    commands: usize,
    /// For a face model: samples from one gesture to the next.
    period: Option<usize>,
    face: Face,
    /// Samples since the face was last held, and whether that gesture has pressed.
    relaxed: usize,
    spent: bool,
    closed: bool,
    presses: usize,
}

impl Trial {
    fn new(mut rig: Rig, period: Option<usize>) -> Self {
        rig.feed(&STEERING.repeat(2));
        let (face, relaxed) = (Face::default(), WINDOW * 2);
        Self {
            rig,
            position: 0,
            sound: WINDOW,
            paused: false,
            stopped: false,
            commands: 0,
            period,
            face,
            relaxed,
            spent: false,
            closed: false,
            presses: 0,
        }
    }

    /// Returns whether the engine turned and pressed once all was well again.
    fn run(mut self, events: &[Event]) -> Option<(bool, bool)> {
        events.iter().for_each(|event| self.apply(event));
        (self.commands, self.presses) = (0, 0);
        [Event::Resume, Event::Sound(3600)].iter().for_each(|event| self.apply(event));
        let outcome = (self.commands > 0, self.presses > 0);
        assert!(!self.stopped || outcome == (false, false));
        (!self.stopped).then_some(outcome)
    }

    fn next_frame(&mut self) -> Frame {
        self.position += 1;
        let held = self.period.is_some_and(|period| self.position % period < GESTURE);
        self.spent &= !held || self.relaxed == 0;
        self.relaxed = if held { 0 } else { self.relaxed + 1 };
        self.face.add_to(STEERING[self.position % STEERING.len()], held)
    }

    fn check(&mut self, decisions: Vec<Decision>) {
        for decision in decisions.into_iter().chain(self.rig.engine.decisions()) {
            assert_eq!(decision.reason.is_none(), decision.state == State::Active);
            assert_eq!(decision.switch.is_some(), self.period.is_some());
            if decision.acts() {
                assert!(
                    self.sound >= WINDOW && !self.paused && !self.stopped && decision.state == State::Active,
                    "{decision:?}"
                );
            }
            if decision.command != Command::Rest {
                // A turn that was under way lasts until a gesture is noticed.
                let just_begun = self.period.is_some_and(|period| self.position % period < 48);
                assert!(self.relaxed >= WINDOW || just_begun, "a turn with a gesture in its window: {decision:?}");
                self.commands += 1;
            }
            let was_closed = std::mem::replace(&mut self.closed, decision.switch == Some(true));
            if self.closed && !was_closed {
                assert!(self.relaxed < 32 && !self.spent, "a press with no new gesture: {decision:?}");
                (self.spent, self.presses) = (true, self.presses + 1);
            }
        }
    }

    fn send(&mut self, frame: Frame, late: f64) {
        let decisions = self.rig.push(&[frame], late);
        self.check(decisions);
    }

    fn apply(&mut self, event: &Event) {
        let (now, was_sound) = (self.rig.now, std::mem::take(&mut self.sound));
        match *event {
            Event::Sound(samples) => {
                for count in 1..=samples {
                    self.sound = was_sound + count;
                    let frame = self.next_frame();
                    self.send(frame, 0.0);
                }
            }
            Event::Spoil { channel, value, samples } => {
                for count in 1..=samples {
                    // A plausible value is only known to be flat once it has lasted an eighth of a second.
                    self.sound = if value == 4200.0 && count < 16 { was_sound + count } else { 0 };
                    let mut frame = self.next_frame();
                    frame[channel] = value;
                    self.send(frame, 0.0);
                }
            }
            Event::Late(seconds) => STEERING.iter().for_each(|frame| self.send(*frame, seconds)),
            Event::Silence(seconds) => {
                let decisions = self.rig.wait(seconds);
                self.check(decisions.into_iter().map(|(_, decision)| decision).collect());
            }
            Event::Shift(seconds) => {
                self.rig.now += seconds;
                self.send(STEERING[0], 0.0);
                self.sound = 1;
            }
            Event::WrongWidth => self.rig.engine.push(&Chunk::new(vec![4200.0; 13], vec![now]), now),
            Event::Lose => self.rig.engine.lose_signal("Lost.", now),
            Event::Reconnect => self.rig.engine.open(&StreamInfo::new("again", &CHANNELS, RATE), now).unwrap(),
            Event::Pause => {
                (self.paused, self.sound) = (true, was_sound);
                self.rig.engine.pause("Paused.", now);
            }
            Event::Resume => {
                (self.paused, self.sound) = (false, was_sound);
                self.rig.engine.resume(now);
            }
            Event::Stop => {
                self.stopped = true;
                self.rig.engine.stop("Stopped.", now);
            }
        }
        self.check(Vec::new());
    }
}

proptest! {
    #![proptest_config(seeded(200))]

    // Resting for ever would also satisfy the invariant, so the engine must come back too.
    #[test]
    fn no_fault_sequence_lets_a_command_through(events in prop::collection::vec(event(), 1..30)) {
        prop_assert!(Trial::new(Rig::new(), None).run(&events).is_none_or(|outcome| outcome == (true, false)));
    }

    #[test]
    fn no_fault_sequence_lets_a_press_through(events in prop::collection::vec(event(), 1..30)) {
        prop_assert!(Trial::new(Rig::face_alone(), Some(350)).run(&events).is_none_or(|outcome| outcome == (false, true)));
    }

    #[test]
    fn nor_does_any_with_both_models(events in prop::collection::vec(event(), 1..30)) {
        prop_assert!(Trial::new(Rig::both(), Some(1200)).run(&events).is_none_or(|outcome| outcome == (true, true)));
    }
}
