//! One short move at an attendant's request, to try a chair with its wheels off the ground. No rider has a part in it.

use super::events::{Event, Events, Happening};
use super::key::Hold;
use super::{Choice, Key, Phase, View};

/// Long enough to try a stop during it.
const LENGTH_S: f64 = 2.0;

const NO_KEY: &str = "Hold the attendant's key for as long as the wheels should turn.";
const UNDER_WAY: &str = "A test move is under way. Wait for its end.";
const ENDED: &str = "The test move ended.";
const TESTING: &str = "An attendant is testing the chair.";

#[derive(Default)]
pub struct WheelTest {
    hold: Hold,
    /// The move, and when it began.
    moving: Option<(Choice, f64)>,
    events: Events,
}

impl WheelTest {
    /// A move is never prolonged or replaced.
    pub fn start(&mut self, choice: Choice, now: f64) -> Result<(), &'static str> {
        self.tick(now);
        self.obstacle().or((!self.hold.is_down()).then_some(NO_KEY)).map_or(Ok(()), Err)?;
        self.moving = Some((choice, now));
        self.events.note(Happening::Move, Some(choice), TESTING);
        Ok(())
    }

    /// Why nothing else may start now.
    pub fn obstacle(&self) -> Option<&'static str> {
        self.moving.map(|_| UNDER_WAY)
    }

    pub fn report_key(&mut self, key: Key, now: f64) {
        self.tick(now);
        self.hold.report(key, now);
        self.tick(now);
    }

    pub fn tick(&mut self, now: f64) {
        self.hold.lapse(now);
        if self.moving.is_some_and(|(_, since)| !self.hold.is_down() || now >= since + LENGTH_S) {
            self.end_move();
        }
    }

    /// The key has to go down again before the next move.
    pub fn end(&mut self) {
        self.hold.let_go();
        self.end_move();
    }

    fn end_move(&mut self) {
        if let Some((choice, _)) = self.moving.take() {
            self.events.note(Happening::Stop, Some(choice), ENDED);
        }
    }

    /// Takes out what has happened so far, oldest first.
    pub fn events(&mut self) -> impl Iterator<Item = Event> + '_ {
        self.events.0.drain(..)
    }

    pub fn movement(&self) -> Option<Choice> {
        self.moving.map(|(choice, _)| choice)
    }

    /// `None` unless a move is under way.
    pub fn view(&self, now: f64) -> Option<View> {
        let (choice, since) = self.moving?;
        Some(View { reason: Some(TESTING.into()), ..View::timed(Phase::Moving, Some(choice), LENGTH_S, now - since) })
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn key(key: u64, held: bool) -> Key {
        Key { key, held, turns_only: false }
    }

    fn moving() -> WheelTest {
        let mut test = WheelTest::default();
        assert_eq!(test.start(Choice::Back, 0.0), Err(NO_KEY));
        test.report_key(key(1, true), 0.0);
        test.start(Choice::Back, 0.0).unwrap();
        assert_eq!(test.view(0.0).unwrap().speeds(), [-0.5, 0.0]);
        test
    }

    #[test]
    fn neither_the_key_nor_more_requests_prolong_the_move() {
        let mut test = moving();
        for now in (1..20).map(|step| f64::from(step) / 10.0) {
            test.report_key(key(1, true), now);
            assert_eq!((test.start(Choice::Left, now), test.movement()), (Err(UNDER_WAY), Some(Choice::Back)));
        }
        test.report_key(key(1, true), LENGTH_S);
        assert_eq!(test.view(LENGTH_S), None);
    }

    #[test]
    fn letting_go_a_lapse_and_a_stop_each_end_it_and_the_same_press_starts_no_other() {
        let endings: [fn(&mut WheelTest); 4] = [
            |test| test.report_key(key(1, false), 0.1),
            |test| test.tick(0.3),
            |test| test.report_key(key(1, true), 0.3),
            WheelTest::end,
        ];
        for ending in endings {
            let mut test = moving();
            ending(&mut test);
            assert_eq!(test.movement(), None);
            assert_eq!(test.events().map(|told| told.event).collect::<Vec<_>>(), [Happening::Move, Happening::Stop]);
            test.report_key(key(1, true), 0.3);
            assert_eq!(test.start(Choice::Left, 0.3), Err(NO_KEY));
            test.report_key(key(2, true), 0.4);
            assert_eq!((test.movement(), test.start(Choice::Left, 0.4)), (None, Ok(())));
        }
    }
}
