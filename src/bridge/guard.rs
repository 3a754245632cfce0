//! Which motion messages may be obeyed, and until when. Pure; one guard serves one connection.

use super::Speeds;
use serde::Deserialize;

/// For the first message, which says how long the next may take.
const FIRST_PATIENCE_S: f64 = 1.0;
/// No message is obeyed for longer, whatever it says.
const LONGEST_VALID_S: f64 = 1.0;
/// How fast two computers' clocks may run apart, in seconds a second.
const DRIFT: f64 = 1e-3;

#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Order {
    speeds: Speeds,
    pub expires: f64,
    pub is_disarmed: bool,
    /// When this connection last said so.
    pub disarmed_at: f64,
}

impl Order {
    pub const STOP: Self =
        Self { speeds: [0.0; 2], expires: f64::NEG_INFINITY, is_disarmed: false, disarmed_at: f64::NEG_INFINITY };

    pub fn speeds_at(&self, now: f64) -> Speeds {
        if now < self.expires { self.speeds } else { [0.0; 2] }
    }
}

#[derive(Deserialize)]
#[serde(tag = "type", rename_all = "snake_case")]
enum Message {
    Motion {
        v: u8,
        time: f64,
        phase: String,
        linear: f64,
        angular: f64,
        valid_ms: u32,
        source: Option<String>,
    },
    #[serde(other)]
    Other,
}

pub struct Guard {
    pub order: Order,
    /// Whether this connection has seen the wheels at rest. A move that was under way before is never joined.
    has_stood: bool,
    live_only: bool,
    /// Whether the last message said that a person is behind the signal. The first release's do not say.
    pub is_live: bool,
    /// Our clock less the daemon's, by the quickest message so far, and when that was last updated.
    offset: Option<(f64, f64)>,
}

impl Guard {
    pub fn new(live_only: bool, now: f64) -> Self {
        let order = Order { expires: now + FIRST_PATIENCE_S, ..Order::STOP };
        Self { order, has_stood: false, live_only, is_live: true, offset: None }
    }

    /// After an error, whatever else is in the socket cannot be trusted either.
    pub fn read(&mut self, text: &str, now: f64) -> Result<(), String> {
        if now >= self.order.expires {
            return Err(RAN_OUT.into());
        }
        let message = serde_json::from_str(text).map_err(|error| format!("a message could not be read: {error}"))?;
        let Message::Motion { v, time, phase, linear, angular, valid_ms, source } = message else { return Ok(()) };
        if v != 1 || linear.abs() > 1.0 || angular.abs() > 1.0 {
            return Err("a message was of another version, or out of range".into());
        }
        let expires = now - self.lateness(time, now) + (f64::from(valid_ms) / 1000.0).min(LONGEST_VALID_S);
        if now >= expires {
            return Err("the messages arrive too late, or the daemon's clock was set".into());
        }
        let (is_moving, is_disarmed) = (phase == "moving", phase == "disarmed");
        self.is_live = source.as_deref() == Some("live");
        self.has_stood = !is_moving || (self.has_stood && (self.is_live || !self.live_only));
        let speeds = if is_moving && self.has_stood { [linear, angular] } else { [0.0; 2] };
        let disarmed_at = if is_disarmed { now } else { self.order.disarmed_at };
        self.order = Order { speeds, expires, is_disarmed, disarmed_at };
        Ok(())
    }

    /// How much longer this message took than the quickest. A queue that grows slowly never leaves a gap between
    /// messages, and shows only here. The two clocks need not agree.
    fn lateness(&mut self, sent: f64, now: f64) -> f64 {
        let best = self.offset.map_or(f64::INFINITY, |(offset, at)| offset + DRIFT * (now - at)).min(now - sent);
        self.offset = Some((best, now));
        now - sent - best
    }
}

pub const RAN_OUT: &str = "the last message ran out";

#[cfg(test)]
mod tests {
    use super::*;

    const STILL: Speeds = [0.0; 2];

    fn motion(phase: &str, sent: f64) -> String {
        let time = 1.8e9 + sent;
        format!(r#"{{"v":1,"type":"motion","time":{time},"phase":"{phase}","linear":1,"angular":-0.5,"valid_ms":250}}"#)
    }

    fn moving() -> Guard {
        let mut guard = Guard::new(false, 0.0);
        guard.read(&motion("choosing", 0.0), 0.0).unwrap();
        assert_eq!(guard.order.speeds_at(0.0), STILL);
        guard.read(&motion("moving", 0.1), 0.1).unwrap();
        guard
    }

    #[test]
    fn a_move_lasts_as_long_as_its_message_and_other_messages_do_not_prolong_it() {
        let mut guard = moving();
        guard.read(r#"{"type":"news"}"#, 0.3).unwrap();
        assert_eq!([0.34, 0.36].map(|now| guard.order.speeds_at(now)), [[1.0, -0.5], STILL]);
    }

    #[test]
    fn a_move_that_is_already_under_way_is_not_joined() {
        let mut guard = Guard::new(false, 0.0);
        guard.read(&motion("moving", 0.0), 0.0).unwrap();
        assert_eq!(guard.order.speeds_at(0.0), STILL);
    }

    #[test]
    fn live_only_obeys_no_other_source_nor_a_message_that_names_none_nor_the_rest_of_such_a_move() {
        let from = |source: &str, sent| motion("moving", sent).replace('{', &format!("{{{source}"));
        for (source, obeys) in [(r#""source":"live","#, true), (r#""source":"replay","#, false), ("", false)] {
            let mut guard = Guard::new(true, 0.0);
            guard.read(&motion("choosing", 0.0), 0.0).unwrap();
            for (source, now) in [(source, 0.1), (r#""source":"live","#, 0.2)] {
                guard.read(&from(source, now), now).unwrap();
                assert_eq!(guard.order.speeds_at(now) != STILL, obeys);
            }
        }
    }

    #[test]
    fn nothing_is_obeyed_after_a_stall_at_either_end() {
        assert!(moving().read(&motion("moving", 0.2), 0.4).is_err());
        assert!(moving().read(&motion("moving", 0.4), 0.4).is_err());
    }

    #[test]
    fn a_queue_that_grows_slowly_is_noticed_but_clock_drift_is_not() {
        let lasts = |slowdown: f64| {
            let mut guard = moving();
            let sent = (2..100_000).map(|step| f64::from(step) / 10.0);
            sent.take_while(|&sent| guard.read(&motion("moving", sent), sent * slowdown).is_ok()).count()
        };
        assert!(lasts(1.1) < 25);
        assert_eq!(lasts(1.0002), 99_998);
    }

    #[test]
    fn a_bad_message_is_an_error() {
        let good = motion("moving", 0.2);
        let changes = [("\"linear\":1", "\"linear\":7"), ("\"v\":1", "\"v\":2"), ("-0.5", "null"), ("250}", "")];
        for (from, to) in changes {
            assert!(moving().read(&good.replace(from, to), 0.2).is_err(), "{to}");
        }
    }
}
